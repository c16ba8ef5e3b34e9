//! `init` on a target that needs nothing but Rust. The tests in `tests/real` try it on other people's interpreters.

use crate::support::{Folder, each};

#[test]
fn init_writes_a_target_file_with_which_check_finds_the_fault() {
    let folder = Folder::new();
    folder.run("init --language simpl --level funs -- bigstep eval --rules dynamic {}").exits(0);
    assert_eq!(each(&folder.report("check --first", 1), "cause"), ["dynamic"]);
}
