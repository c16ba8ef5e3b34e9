//! Runs the commands that the README and the manual show.
//!
//! Each page runs in a folder with the example interpreters. A block whose first line is a comment that names a
//! file is written to that file. Each line of an `sh` block must succeed, unless it says `# exits with 1`. In a
//! `console` block, the output must be as shown. `.ci/run` has the lines that build and install.

use crate::support::repository;
use crate::with_script;

/// The text without the time that a run took.
fn timeless(text: &str) -> Vec<&str> {
    text.trim_end()
        .lines()
        .map(|line| if line.ends_with(" s)") { line.rsplit_once(", ").unwrap().0 } else { line })
        .collect()
}

#[test]
#[ignore = "needs the languages"]
fn the_commands_in_the_docs_work() {
    let manual = std::fs::read_dir(repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut commands = 0;
    for page in
        manual.chain([repository("README.md")]).filter(|path| path.extension().is_some_and(|end| end == "md"))
    {
        let (text, folder) = (std::fs::read_to_string(&page).unwrap(), with_script(""));
        for name in ["tests", "examples"] {
            std::os::unix::fs::symlink(repository(name), folder.path(name)).unwrap();
        }
        for (language, body) in
            text.split("\n```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
        {
            let name =
                body.lines().next().and_then(|line| line.strip_prefix("# ").or(line.strip_prefix("// ")));
            if let Some(name) = name.filter(|name| name.contains('.') && !name.contains(' ')) {
                folder.write(name, body.split_once('\n').unwrap().1.to_owned() + "\n");
            } else if language == "console" {
                for (line, shown) in body.split("$ ").skip(1).filter_map(|part| part.split_once('\n')) {
                    assert_eq!(timeless(&folder.shell(line).stdout), timeless(shown), "{line}");
                    commands += 1;
                }
            } else if language == "sh" {
                for line in body
                    .replace("\\\n", "")
                    .lines()
                    .filter(|line| line.contains("bigstep ") && !line.starts_with("cargo"))
                {
                    let output = folder.shell(line).exits(i32::from(line.ends_with("# exits with 1")));
                    assert!(!output.stderr.contains("error:"), "{line}\n{}", output.stderr);
                    commands += 1;
                }
            }
        }
    }
    assert!(commands >= 30, "only {commands} commands were found");
}
