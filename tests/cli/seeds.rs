//! `fuzz --seeds`: the user's programs are varied, and the rules judge what comes of them.

use crate::support::{Folder, each, omitted};

/// With it, a difference is wrong where it has this number on its right, which no generator writes.
const RARE_FAULT: &str =
    "#!/bin/sh\nsed 's/- 73519/- 1/' \"$1\" > \"$1.lox\"\nexec bigstep eval --language lox \"$1.lox\"";

#[test]
#[ignore = "a slow sweep"]
fn a_piece_of_a_seed_comes_into_new_places() {
    let folder = Folder::new();
    folder.write("faulty.sh", RARE_FAULT).write("seeds/a.lox", "print 73519;");
    folder.write("seeds/b.lox", "var a = 4; print a - 2; print 9 - a;");
    let fuzz = "fuzz --language lox --level statements --no-errors --first";
    folder.run(&format!("{fuzz} --programs 100 -- sh faulty.sh {{}}")).exits(0);
    let report = folder.report(&format!("{fuzz} --programs 2000 --seeds seeds -- sh faulty.sh {{}}"), 1);
    assert!(each(&report, "program")[0].contains("- 73519"));
}

#[test]
fn seeds_work_in_a_language_of_expressions() {
    let folder = Folder::new();
    folder.write("seeds/a.simpl", "let x = 1 in let f = fun y => x + y in let x = 2 in f(x) end end end");
    folder.run("fuzz --seeds seeds --programs 300 --impl lexical").exits(0);
    folder.run("fuzz --seeds seeds --programs 300 --impl dynamic --first").exits(1);
}

#[test]
fn a_seed_that_cannot_be_read_is_named_and_a_folder_with_none_is_refused() {
    let folder = Folder::new();
    let fuzz = "fuzz --language lox --impl lox --programs 20 --seeds seeds";
    folder.run(fuzz).refuses("seeds");
    folder.write("seeds/notes.txt", "print 1;").run(fuzz).refuses("holds no seeds");
    folder
        .write("seeds/bad.lox", "print (;")
        .run(fuzz)
        .refuses("no seed in seeds can be read")
        .says("bad.lox:1");
    let report = folder.write("seeds/good.lox", "print 1;").report(fuzz, 0);
    assert_eq!(omitted(&report, "cases"), ["the seed `bad`"]);
}
