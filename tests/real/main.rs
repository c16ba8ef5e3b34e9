//! Tests that need other programs. `.ci/run` installs those, and runs these with `--ignored`.

#![cfg(unix)]

mod alarms;
mod bugs;
mod calling;
mod course;
mod discovery;
mod docs;
mod drivers;
mod languages;
mod learners;
mod lox;
mod machinery;
mod manual;
mod omissions;
mod own_language;
mod pages;
mod powershell;
mod prompts;
mod scripts;
mod slurm;
mod starts;
#[path = "../support/mod.rs"]
mod support;
mod through;
mod typing;
mod unruly;
mod verdicts;

use support::{Folder, repository};

/// A folder with the example interpreters, and with `main.py`: the Python one behind `script`.
fn with_script(script: &str) -> Folder {
    let folder = Folder::new();
    for entry in std::fs::read_dir(repository("impls/examples"))
        .unwrap()
        .map(Result::unwrap)
        .filter(|entry| entry.path().is_file())
    {
        folder.write(entry.file_name().to_str().unwrap(), std::fs::read(entry.path()).unwrap());
    }
    folder.write("main.py", format!("import os, random, sys, time\nfrom interp import run\n{script}\n"));
    folder
}

#[track_caller]
fn wait_for(what: &str, done: impl Fn() -> bool) {
    let pause = || std::thread::sleep(std::time::Duration::from_millis(50));
    assert!((0..1200).inspect(|_| pause()).any(|_| done()), "{what}");
}
