//! The example language, with its Python interpreter and faults planted in that.

use crate::support::{Folder, each, omitted};

const CHECK: &str = "check --language . --mode lines --programs 2000";

fn example() -> Folder {
    let folder = Folder::new();
    folder.copy("examples/own-language", ".");
    folder
}

#[test]
#[ignore = "needs python3"]
fn the_interpreter_passes_after_init_with_nothing_left_out() {
    let folder = example();
    folder.run("init --language . -- python3 interp.py").exits(0).says("negative, booleans, pairs, boxes");
    assert_eq!(omitted(&folder.report("check --programs 5000", 0), "features"), [""; 0]);
}

#[test]
#[ignore = "needs python3"]
fn each_planted_fault_is_found_shrunk_and_blamed() {
    let faults = [
        ("return part(1, bool) and part(2, bool)", "return part(1, bool) & part(2, bool)", "E-BothFalse"),
        ("return part(1, int) == 0", "return part(1, int) <= 0", "E-ZeroFalse"),
        ("return (part(1), part(2))", "return (part(2), part(1))[::-1]", "E-Pair"),
        ("box = part(1, Box)", "box = Box(part(1, Box).content)", "E-SetBox"),
        ("return Box(part(1))", "return BOXES.setdefault(id(e), (e, Box(part(1))))[1]", "E-Box"),
    ];
    for (old, new, rule) in faults {
        let folder = example();
        folder.edit("interp.py", old, new).edit("interp.py", "LEVELS = ", "BOXES = {}\nLEVELS = ");
        let finding = folder.report(&format!("{CHECK} -- python3 interp.py"), 1)["findings"][0].clone();
        let is_blamed = finding["rules"].as_array().unwrap().iter().take(3).any(|name| name == rule);
        assert!(
            is_blamed && finding["size"].as_u64().unwrap() <= 10,
            "{rule}: {} in {}",
            finding["rules"],
            finding["program"]
        );
    }
}

#[test]
#[ignore = "needs python3"]
fn findings_in_the_language_are_stored_and_read_back() {
    let folder = example();
    folder.edit("interp.py", "tuple)[1]", "tuple)[0]");
    let check = |flags: &str| format!("{CHECK} --level week2 {flags} -- python3 interp.py");
    let report = folder.report(&check("--save found --html r.html"), 1);
    assert_eq!(
        [each(&report, "program"), each(&report, "shown")],
        [["@snd(@pair(0, 1))"], ["snd(pair(0, 1))"]]
    );
    folder.run("corpus found --language .").exits(0).says("1 case");
    folder.run(&check("--write-baseline known.toml")).exits(0);
    folder.run(&check("--baseline known.toml")).exits(0).says("KNOWN E-Snd");
}

#[test]
#[ignore = "needs python3"]
fn a_parser_with_the_wrong_precedence_gets_the_blame() {
    let folder = example();
    folder.edit("interp.py", "[[\"||\"], [\"&&\"],", "[[\"&&\"], [\"||\"],");
    assert_eq!(
        each(&folder.report(&format!("{CHECK} --level week1 -- python3 interp.py"), 1), "cause"),
        ["parser-grouping"]
    );
}
