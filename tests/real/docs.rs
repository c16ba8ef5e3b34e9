//! Runs the commands that the README and the manual show.
//!
//! Each page runs in a folder with the example interpreters, and a block that names a file is written to that file.
//! A command must succeed, unless it says `# exits with N`. In a `console` block, its output must be as shown too.

use crate::manual::{Piece, file, pages, pieces, text};
use crate::support::{ERROR_LABEL, Folder, Output, repository};
use crate::with_script;

/// The text without the time that a run took.
fn timeless(text: &str) -> Vec<&str> {
    text.trim_end()
        .lines()
        .map(|line| if line.ends_with(" s)") { line.rsplit_once(", ").unwrap().0 } else { line })
        .collect()
}

#[track_caller]
fn run(folder: &Folder, line: &str) -> Output {
    let status = line.split_once("# exits with ").map_or(0, |(_, status)| status.parse().unwrap());
    let tools = repository("tests/real/node_modules/.bin");
    let output =
        folder.shell(&format!("set -o pipefail; PATH=$PATH:'{}'; {line}", tools.display())).exits(status);
    // A slow run shows its findings early, and those may speak of errors too.
    assert!(!output.stderr.lines().any(|line| line.starts_with(ERROR_LABEL)), "{line}\n{}", output.stderr);
    output
}

/// A command with a part for the reader to fill in cannot be run, so it is held against the help.
fn check_pattern(folder: &Folder, line: &str) {
    let words: Vec<&str> = line.split(' ').take_while(|word| *word != "--").collect();
    let help = folder.run(&format!("{} --help", words[1])).exits(0).stdout;
    for flag in words.iter().filter(|word| word.starts_with("--")) {
        assert!(help.split_whitespace().any(|word| word == *flag), "{line}");
    }
}

fn is_pattern(line: &str) -> bool {
    let is_place = |word: &str| word == "…" || word.chars().all(|c| c.is_ascii_uppercase());
    line.split(' ').count() < 3 || line.split(' ').any(is_place)
}

/// Gives the number of commands.
fn check_block(folder: &Folder, language: &str, body: &str) -> usize {
    let joined = body.replace("\\\n", "");
    match (file(body), language) {
        (Some((name, content)), _) => {
            folder.write(name, content);
            0
        }
        (None, "console") => {
            let shown = body.split("$ ").skip(1).map(|part| part.split_once('\n').unwrap_or((part, "")));
            shown
                .map(|(line, shown)| {
                    assert_eq!(timeless(&run(folder, line).stdout), timeless(shown), "{line}")
                })
                .count()
        }
        (None, "sh") => joined.lines().map(|line| check_line(folder, line)).count(),
        _ => {
            let is_command =
                |line: &str| ["bigstep ", "cargo ", "pip "].iter().any(|tool| line.starts_with(tool));
            assert!(
                language == "toml" || !body.lines().any(is_command),
                "a block that is not run has a command:\n{body}"
            );
            0
        }
    }
}

/// What builds or installs bigstep is run by `.ci/run`, which ends at the first failure.
fn check_line(folder: &Folder, line: &str) {
    if line.starts_with("cargo ") || line.starts_with("pip ") {
        let command = line.split(" #").next().unwrap().trim_end();
        assert!(text(".ci/run").contains(command), ".ci/run does not have `{command}`");
    } else {
        run(folder, line);
    }
}

#[test]
#[ignore = "needs the languages"]
fn the_commands_in_the_docs_work() {
    let mut commands = 0;
    for page in pages() {
        let folder = with_script("");
        for name in ["tests", "examples"] {
            std::os::unix::fs::symlink(repository(name), folder.path(name)).unwrap();
        }
        for piece in pieces(&page) {
            match piece {
                Piece::Block(language, body) => commands += check_block(&folder, &language, &body),
                Piece::Span(line) if !line.starts_with("bigstep ") => {}
                Piece::Span(line) if is_pattern(&line) => check_pattern(&folder, &line),
                Piece::Span(line) => check_line(&folder, &line),
            }
        }
    }
    assert!(commands >= 60, "only {commands} commands were found");
}

#[test]
#[ignore = "needs actionlint"]
fn the_workflows_pass_actionlint_and_use_flags_that_exist() {
    let folder = Folder::new();
    for workflow in ["examples/github-workflow.yml", "examples/github-shards.yml"] {
        folder.write("w.yml", text(workflow)).shell("actionlint w.yml").exits(0);
        let steps = text(workflow);
        let commands = steps.lines().filter_map(|line| line.trim().strip_prefix("- run: "));
        assert!(
            commands
                .filter(|line| line.starts_with("bigstep "))
                .map(|line| check_pattern(&folder, line))
                .count()
                > 0
        );
    }
}
