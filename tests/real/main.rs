//! Tests that need other programs. `.ci/run` installs those, and runs these with `--ignored`.

#![cfg(unix)]

mod calling;
mod docs;
mod languages;
mod pages;
#[path = "../support/mod.rs"]
mod support;
mod unruly;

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
