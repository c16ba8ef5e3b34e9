//! Runs the binary in a folder of its own.

#![allow(dead_code, reason = "each test crate uses a part")]

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

pub const BIGSTEP: &str = env!("CARGO_BIN_EXE_bigstep");

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub struct Folder(tempfile::TempDir);

/// What stands before each error message of the command.
pub const ERROR_LABEL: &str = "error:";

pub struct Output {
    pub call: String,
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Folder {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    /// Copies a folder of the repository to `name`.
    pub fn copy(&self, folder: &str, name: &str) -> &Folder {
        let files = walkdir::WalkDir::new(repository(folder)).into_iter().map(Result::unwrap);
        for path in files.map(walkdir::DirEntry::into_path).filter(|path| path.is_file()) {
            let inside = path.strip_prefix(repository(folder)).unwrap();
            self.write(&format!("{name}/{}", inside.display()), std::fs::read(&path).unwrap());
        }
        self
    }

    /// Replaces `old`, which must be there, in a file.
    #[track_caller]
    pub fn edit(&self, name: &str, old: &str, new: &str) -> &Folder {
        assert!(self.read(name).contains(old), "{name} has no `{old}`");
        self.write(name, self.read(name).replace(old, new))
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// A command with `bigstep` on its path, and with nothing of the CI around these tests.
    pub fn command(&self, program: &str) -> Command {
        let path = std::env::var_os("PATH").unwrap_or_default();
        let folders =
            [Path::new(BIGSTEP).parent().unwrap().to_owned()].into_iter().chain(std::env::split_paths(&path));
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env("PATH", std::env::join_paths(folders).unwrap())
            .env("COLUMNS", "120");
        for name in ["GITHUB_ACTIONS", "GITHUB_STEP_SUMMARY", "CLICOLOR_FORCE", "NO_COLOR", "PSModulePath"] {
            command.env_remove(name);
        }
        command
    }

    /// Runs `bigstep` with the words of `line`, which may be quoted as for a shell.
    pub fn run(&self, line: &str) -> Output {
        Output::of(self.command(BIGSTEP).args(shlex::split(line).unwrap()))
    }

    pub fn shell(&self, line: &str) -> Output {
        Output::of(self.command("bash").args(["-c", line]))
    }

    /// The JSON report of a run that must end with `code`.
    #[track_caller]
    pub fn report(&self, line: &str, code: i32) -> Value {
        let (command, rest) = line.split_once(' ').unwrap();
        self.run(&format!("{command} --json report.json {rest}")).exits(code);
        self.json("report.json")
    }
}

pub fn run(line: &str) -> Output {
    Folder::new().run(line)
}

#[track_caller]
pub fn report(line: &str, code: i32) -> Value {
    Folder::new().report(line, code)
}

/// One field of each finding.
pub fn each(report: &Value, field: &str) -> Vec<String> {
    let text =
        |finding: &Value| finding[field].as_str().map_or_else(|| finding[field].to_string(), String::from);
    report["findings"].as_array().unwrap().iter().map(text).collect()
}

/// What a report names as not checked, of one kind.
pub fn omitted(report: &Value, kind: &str) -> Vec<String> {
    let of_kind =
        report["not_checked"].as_array().unwrap().iter().filter(|omission| omission["kind"] == kind);
    of_kind
        .flat_map(|omission| omission["what"].as_array().unwrap())
        .map(|what| what.as_str().unwrap().into())
        .collect()
}

impl Output {
    pub fn of(command: &mut Command) -> Output {
        let output = command.output().unwrap_or_else(|cause| panic!("{command:?}: {cause}"));
        let text = |bytes| String::from_utf8(bytes).expect("the output is UTF-8");
        let call = format!("{:?}", command.get_args().collect::<Vec<_>>());
        Output { call, code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Output {
        assert_eq!(self.code, Some(code), "{:.500}\n{:.4000}{:.4000}", self.call, self.stdout, self.stderr);
        self
    }

    /// The words after `lead` must start with the same number twice, as in "39 of 39" or "61 of the 61".
    #[track_caller]
    pub fn says_full_count(self, lead: &str) -> Output {
        let (_, rest) =
            self.stdout.split_once(lead).unwrap_or_else(|| panic!("no `{lead}` in {}", self.stdout));
        let counts: Vec<u32> = rest.split(' ').take(4).filter_map(|word| word.parse().ok()).collect();
        assert!(matches!(counts[..], [part, whole] if part == whole && whole > 0), "{}", self.stdout);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Output {
        assert!(
            self.stdout.contains(text) || self.stderr.contains(text),
            "no `{text}` from {:.500}\n{:.4000}{:.4000}",
            self.call,
            self.stdout,
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn prints(self, line: &str) {
        assert_eq!(self.exits(0).stdout, format!("{line}\n"));
    }

    #[track_caller]
    pub fn refuses(self, text: &str) -> Output {
        self.exits(2).says(ERROR_LABEL).says(text)
    }
}
