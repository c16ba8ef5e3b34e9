//! `eval`, `type`, `convert` and `gen`.

use serde_json::Value;

use crate::support::{Folder, run};

#[test]
fn eval_prints_each_kind_of_outcome() {
    run("eval -e '-7 / 2'").prints("-3");
    run("eval -e 'fun x => x'").prints("<fun>");
    run("eval -e '1(2)'").prints("error: not-a-function");
    run("eval -e '{with* {{x 1} {y {+ x 1}}} {{fun z {* z y}} 4}}'").prints("8");
    run("eval --syntax abt -e 'let(num(3), x.plus(x, times(x, num(2))))'").prints("9");
    run(r#"eval -e '{"kind":"num","value":"-7"}'"#).prints("-7");
}

#[test]
fn a_syntax_error_is_marked_and_what_the_language_lacks_is_named() {
    run("eval -e 'let x = 1 in x +* 2 end'").refuses("-e:1:17").says("^");
    run("eval -e '1.5 + 2'").refuses("decimal");
    run("eval -e '{+ 1 2 3}'").refuses("two operands");
    run("eval -e 'fun x, x => x'").refuses("twice");
    run("eval missing.simpl").refuses("cannot read missing.simpl");
}

#[test]
fn unknown_names_list_the_known_ones() {
    run("gen --level fun").refuses("ae, wae, fae");
    run("gen --without lambda").refuses("multi-let");
    run("gen --syntax cobol").refuses("javascript");
    run("eval -e 1 --rules static").refuses("dynamic");
    run("check --impl quick").refuses("bytecode");
    run("check -- no-such-command").refuses("cannot start `no-such-command`");
    run("check --through no-such-tool -- bigstep eval -").refuses("--through: cannot start `no-such-tool`");
    run("check --python interp.py").refuses("`bigstep init` with the same file finds the call");
}

#[test]
fn files_as_people_save_them_read_the_same() {
    let text = "// café\r\nlet x = 9\u{a0}in\r\n  x \u{2212} 2 end\r\n";
    let utf16 = |unit: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(unit).collect::<Vec<u8>>()
    };
    let files = [
        ("mark.simpl", format!("\u{feff}{text}").into_bytes()),
        ("little.simpl", utf16(u16::to_le_bytes)),
        ("big.simpl", utf16(u16::to_be_bytes)),
        ("windows.simpl", b"// caf\xe9\rlet x = 9\xa0in x \x96 2 end".to_vec()),
        ("UPPER.RKT", b"#lang plai\r\n'(with ([x 9]) (- x 2))".to_vec()),
    ];
    for (name, bytes) in files {
        Folder::new().write(name, bytes).run(&format!("eval {name}")).prints("7");
    }
}

fn shape(step: &Value) -> String {
    let premises: Vec<String> = step["premises"].as_array().unwrap().iter().map(shape).collect();
    format!("{}({})", step["rule"].as_str().unwrap(), premises.join(" "))
}

fn derivation(arguments: &str) -> String {
    shape(
        &serde_json::from_str(&run(&format!("eval --derivation json {arguments}")).exits(0).stdout).unwrap(),
    )
}

#[test]
fn derivations_have_the_shapes_that_dunfield_draws() {
    assert_eq!(
        derivation("-e '{- {+ 20 2} {- 7 6}}'"),
        "E-Sub(E-Add(E-Num() E-Num()) E-Sub(E-Num() E-Num()))"
    );
    assert_eq!(
        derivation("--rules substitution -e '{with {x 1} {+ x x}}'"),
        "E-Let(E-Num() E-Add(E-Num() E-Num()))"
    );
    assert_eq!(derivation("-e '{+ y 3}'"), "E-Add(E-Unbound())");
    let tree =
        "───── E-Num   ───── E-Num\n7 ⇓ 7         6 ⇓ 6\n─────────────────── E-Sub\n    {- 7 6} ⇓ 1\n\n1";
    run("eval --derivation text -e '{- 7 6}'").prints(tree);
}

#[test]
fn a_wide_derivation_becomes_an_outline() {
    let output =
        run("eval --derivation text -e 'letrec f = fun n => if n then n * f(n - 1) else 1 end in f(3) end'");
    assert!(!output.says("by E-IfFalse").stdout.contains('─'));
}

#[test]
fn type_prints_a_type_or_marks_the_place() {
    run("type -e 'fun f, x => f(x + 1) + 1'").prints("((int) -> int, int) -> int");
    run("type -e 'fun f => f(1) + f'").exits(1).says("-e:1:17");
    run("type -e 'fun f => f(f)'").exits(1);
    run("type -e 'let x = 1 in x end' --derivation text").exits(0).says("T-Let");
}

#[test]
fn convert_goes_between_all_syntaxes() {
    run("convert -e 'let x = 1 in if x then 2 else 3 end end' --to plai").prints("{with {x 1} {if0 x 3 2}}");
    run("convert -e '{with {x 1} {+ x x}}' --to abt").prints("let(num(1), x.plus(x, x))");
    run("convert -e 'f(1)' --to json")
        .prints(r#"{"kind":"call","callee":{"kind":"var","name":"f"},"args":[{"kind":"num","value":"1"}]}"#);
    run("convert -e '2 * 3' --to eopl").refuses("no `mul`");
}

#[test]
fn the_templates_of_a_syntax_write_what_its_reader_reads() {
    for syntax in ["simpl", "plai", "abt"] {
        let folder = Folder::new();
        folder.write("copy.toml", format!("extends = '{syntax}'"));
        folder
            .run(&format!(
                "check --programs 60 --filter order --syntax ./copy.toml -- bigstep eval --syntax {syntax} -"
            ))
            .exits(0);
    }
}

#[test]
fn a_dialect_changes_one_template_and_is_checked() {
    let folder = Folder::new();
    folder.write(
        "d.toml",
        "extends = 'plai'\n[expressions]\nadd = '{plus $left $right}'\nfun = '{fun $param $body}'",
    );
    folder.run("convert -e 'fun plus => plus + 1' --to ./d.toml").prints("{fun plus_ {plus plus_ 1}}");
    folder.run("convert -e 'fun a, b => a' --to ./d.toml").refuses("multi-arg");
    folder
        .write("d.toml", "extends = 'plai'\n[expressions]\nadd = '{plus $left $rihgt}'")
        .run("gen --syntax ./d.toml")
        .refuses("d.toml:3")
        .says("$right");
    folder
        .write("d.toml", "extends = 'plai'\n[expressions]\nadd = '{plus $left}'")
        .run("gen --syntax ./d.toml")
        .refuses("leaves out `$right`");
}

#[test]
fn gen_keeps_to_its_size_level_and_seed() {
    for size in [8, 30, 100, 1000] {
        let programs =
            run(&format!("gen --programs 300 --size {size} --level funs --seed 3")).exits(0).stdout;
        let sizes: Vec<usize> =
            programs.lines().map(|line| line.parse::<bigstep::Expr>().unwrap().size()).collect();
        let mean = sizes.iter().sum::<usize>() as f64 / 300.0;
        assert!(
            sizes.len() == 300 && (0.8..1.25).contains(&(mean / f64::from(size))),
            "mean {mean} for {size}"
        );
        assert!(!programs.contains(":=") && !programs.contains("letrec"));
    }
    assert_eq!(run("gen --seed 1").stdout, run("gen --seed 1").stdout);
    assert_ne!(run("gen --seed 1").stdout, run("gen --seed 2").stdout);
    run("gen --smallest --level ae --programs 4").prints("0\n1\n0 + 0\n0 + 1");
}

#[test]
fn generated_programs_read_their_bindings_and_differ() {
    let stats = run("gen --stats --size 30").exits(0).stdout;
    let figure = |label: &str| -> f64 {
        stats
            .lines()
            .find_map(|line| line.strip_prefix(label))
            .unwrap()
            .trim()
            .trim_end_matches('%')
            .parse()
            .unwrap()
    };
    assert!(figure("bindings read") >= 85.0 && figure("distinct") >= 95.0, "{stats}");
}

#[test]
fn an_error_in_a_json_program_is_marked_at_its_value() {
    let folder = Folder::new();
    folder.write("p.json", "{\"kind\":\"num\",\n\"value\":1.5\n}").run("eval p.json").refuses("p.json:2:11");
    folder.write("p.json", "{\"kind\":\"num\",\n\"value\":true\n}").run("eval p.json").refuses("p.json:2:12");
}
