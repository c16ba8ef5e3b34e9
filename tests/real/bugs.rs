//! Each wrong result that the manual lists comes again from its program and its command.

use crate::manual::{spans, text};
use crate::support::{Folder, Output, repository};

/// What a run came to, in the words of the manual.
fn result(output: &Output) -> String {
    let is_error = |word: &&str| word.ends_with("Error") && word.chars().all(char::is_alphabetic);
    let error = output.stderr.lines().filter_map(|line| line.split(':').next()).find(is_error);
    let failure = (output.code != Some(0)).then(|| error.unwrap_or("an error"));
    output.stdout.split_whitespace().chain(failure).collect::<Vec<_>>().join(", ")
}

/// Node quotes the line that threw, which in a minified tool is more than a pipe holds, and exits without waiting for
/// the reader. A file loses nothing.
fn run(folder: &Folder, command: &str) -> Output {
    let output = folder.shell(&format!("{command} 2> errors"));
    Output { stderr: folder.read("errors"), ..output }
}

#[test]
#[ignore = "needs `npm install` in tests/real"]
fn the_listed_bugs_come_again() {
    let page = text("docs/bugs.md");
    let folder = Folder::new();
    std::os::unix::fs::symlink(repository("tests/real/node_modules"), folder.path("node_modules")).unwrap();
    let rows: Vec<Vec<&str>> = page
        .lines()
        .filter_map(|line| Some(line.strip_prefix("| ")?.strip_suffix(" |")?.split(" | ").collect()))
        .collect();
    let code = |cell: &str| spans(cell).next().map(String::from);
    let mut count = 0;
    for row in rows.iter().filter(|row| row.len() == 4) {
        let command =
            rows.iter().find(|other| other.len() == 2 && other[0] == row[0]).and_then(|other| code(other[1]));
        let Some((command, program)) = command.zip(code(row[1])) else { continue };
        let is_compiler = page.find(&command) < page.find("## Embedded");
        let reference = if row[0].starts_with("Skulpt") { "python3 p" } else { "node p" };
        folder.write("p", program.replace('⏎', "\n").replace('→', "    ") + "\n");
        let stated = |cell: &str| if cell.starts_with("No ") { String::new() } else { cell.to_owned() };
        assert_eq!(result(&run(&folder, reference)), stated(row[2]), "{program}");
        let output = run(&folder, &format!("{command} < p"));
        let output =
            if is_compiler { run(folder.write("q", output.exits(0).stdout), "node q") } else { output };
        assert_eq!(result(&output), stated(row[3]), "{}: {program}\n{:.1000}", row[0], output.stderr);
        count += 1;
    }
    assert_eq!(count, 26);
}
