//! The interpreters with planted faults, each as a `jsonl` command that counts its requests.

use std::io::{BufRead, Write};
use std::process::{Command, Stdio};

use bigstep_impls::faulty::{self, Faulty};
use bigstep_impls::lox::{self, Faults, Stop};
use bigstep_spec::{Features, Language, Rules};
use serde_json::{Value, json};

/// Each request adds a byte to this file, in the folder where the target runs.
pub const REQUESTS: &str = "requests";
const PYTHON: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/diagnosis/faulty.py");

#[derive(Clone)]
pub struct Fault {
    pub name: String,
    pub witness: String,
    /// The names of the rules that it breaks.
    pub breaks: Vec<String>,
}

/// The rules that the variant or mistake `name` replaces or removes, if there is one.
fn changed_by(language: &str, name: &str) -> Vec<String> {
    let language = Language::open(language, "".as_ref()).unwrap();
    let usual = Rules::chosen(language, "").unwrap();
    let Ok(faulty) = Rules::chosen(language, name) else { return Vec::new() };
    let is_changed = |name: &str, text: &str| faulty.find(name).is_ok_and(|rule| rule.text != text);
    let changed =
        usual.iter().filter(|rule| is_changed(&rule.name, &rule.text) || faulty.find(&rule.name).is_err());
    let changed: Vec<String> = changed.map(|rule| rule.name.clone()).collect();
    if !changed.is_empty() {
        return changed;
    }
    // A rule that is only added takes programs away from the others of its form.
    let added: Vec<_> = faulty.iter().filter(|rule| usual.find(&rule.name).is_err()).collect();
    let displaced = usual.iter().filter(|rule| added.iter().any(|new| new.form() == rule.form()));
    displaced.map(|rule| rule.name.clone()).collect()
}

pub fn faults(language: &str) -> Vec<Fault> {
    let fault = |name: &str, witness: &str, breaks: &[&str]| Fault {
        name: name.into(),
        witness: witness.into(),
        breaks: match breaks {
            [] => changed_by(language, name),
            _ => breaks.iter().map(|rule| rule.to_string()).collect(),
        },
    };
    match language {
        "simpl" => {
            // A fault with no witness needs --stress, and one that substitutes has no assignment.
            let suits = |planted: &&faulty::Fault| {
                !planted.witness.is_empty()
                    && Faulty::named(planted.name).unwrap().features() == Features::ALL
            };
            let all = faulty::FAULTS.iter().filter(suits);
            all.map(|planted| fault(planted.name, planted.witness, planted.breaks)).collect()
        }
        "lox" => {
            let all = lox::FAULTS.iter().chain(lox::UNCATALOGUED);
            all.map(|planted| fault(planted.name, planted.witness, planted.breaks)).collect()
        }
        _ => {
            let listed = Command::new("python3").args([PYTHON, "list"]).output().expect("python3 starts");
            let all: Vec<(String, String, Vec<&str>)> = serde_json::from_slice(&listed.stdout).unwrap();
            all.iter().map(|(name, witness, breaks)| fault(name, witness, breaks)).collect()
        }
    }
}

/// One interpreter with some faults.
pub struct Target<'t> {
    pub language: &'t str,
    pub faults: Vec<&'t Fault>,
}

impl<'t> Target<'t> {
    pub fn names(&self) -> String {
        self.faults.iter().map(|fault| &*fault.name).collect::<Vec<_>>().join(",")
    }

    /// Whether the faults fit into one interpreter.
    pub fn exists(&self) -> bool {
        self.language != "simpl" || Faulty::named(&self.names()).is_ok()
    }

    pub fn keeping(&self, stays: impl Fn(&Fault) -> bool) -> Target<'t> {
        Target { faults: self.faults.iter().copied().filter(|fault| stays(fault)).collect(), ..*self }
    }

    pub fn command(&self) -> Vec<String> {
        if self.language == "python" {
            return ["python3", "-S", PYTHON, "serve", &self.names()].map(String::from).into();
        }
        let me = std::env::current_exe().unwrap();
        [me.to_str().unwrap(), "serve", self.language, &self.names()].map(String::from).into()
    }

    /// Its reply to `program` in a fresh process, which is empty after a crash.
    pub fn reply(&self, program: &str) -> String {
        let folder = tempfile::tempdir().unwrap();
        let words = self.command();
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).current_dir(&folder).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        writeln!(child.stdin.take().unwrap(), "{}", json!({ "program": program })).unwrap();
        String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap()
    }
}

fn simpl_reply(faults: &str, program: &str) -> Value {
    let interpreter = if faults.is_empty() { Faulty::default() } else { Faulty::named(faults).unwrap() };
    let Ok(program) = program.parse() else { return json!({ "error": "syntax error" }) };
    match interpreter.run(&program) {
        Some(outcome) if outcome.is_error() => json!({ "error": outcome.to_string() }),
        Some(outcome) => json!({ "output": outcome.to_string() }),
        None => json!({ "error": "stack overflow" }),
    }
}

fn lox_reply(faults: &str, program: &str) -> Value {
    match lox::run(program, Faults::named(faults).unwrap()) {
        (output, None) => json!({ "output": output }),
        (_, Some(Stop::Crash)) => std::process::abort(),
        (output, Some(stop)) => json!({ "output": output, "error": format!("{stop:?} error") }),
    }
}

pub fn serve(language: &str, faults: &str) {
    let mut requests = std::fs::File::options().append(true).create(true).open(REQUESTS).unwrap();
    let reply = if language == "lox" { lox_reply } else { simpl_reply };
    for line in std::io::stdin().lock().lines() {
        requests.write_all(b".").unwrap();
        let request: Value = serde_json::from_str(&line.unwrap()).unwrap();
        if writeln!(std::io::stdout(), "{}", reply(faults, request["program"].as_str().unwrap())).is_err() {
            return;
        }
    }
}
