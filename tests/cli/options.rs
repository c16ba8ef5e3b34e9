//! Every flag of `check` with every language: it has its effect, or the verdict says that it had none.

use bigstep_spec::{Language, Limits, Rules};
use serde_json::{Value, json};

use crate::support::{Folder, each, omitted};

const LANGUAGES: [&str; 9] = ["simpl", "lox", "monkey", "mal", "eopl", "ml", "javascript", "python", "lua"];

/// They name a source file for a driver, and `tests/real/drivers.rs` crosses them with the languages.
const FOR_DRIVERS: [&str; 4] = ["--racket", "--python", "--node", "--call"];

/// One language, with what the trials of the flags need to know of it.
struct Trial {
    folder: Folder,
    language: &'static Language,
    /// A mistake that any run finds, and one of the order of evaluation.
    mistake: &'static str,
    reordering: &'static str,
}

impl Trial {
    fn new(name: &str) -> Trial {
        let (mistake, reordering) = match name {
            "simpl" => ("dynamic", "right-to-left"),
            "mal" => ("let-leaks", "arguments-right-to-left"),
            "eopl" => ("difference-swapped", "right-operand-first"),
            "ml" => ("subtraction-swapped", "right-operand-first"),
            "lua" => ("subtraction-swapped", "./reversed.rules"),
            _ => ("subtraction-swapped", "operands-right-to-left"),
        };
        let folder = Folder::new();
        folder.write("reversed.rules", include_str!("../../spec/mistakes/operands-right-to-left.rules"));
        Trial { folder, language: Language::open(name, "".as_ref()).unwrap(), mistake, reordering }
    }

    fn line(&self, rules: &str, flags: &str) -> String {
        let count =
            if ["--programs", "-e "].iter().any(|flag| flags.contains(flag)) { "" } else { "--programs 20" };
        format!("check --language {} --impl rules:{rules} {count} {flags}", self.language.name)
    }

    #[track_caller]
    fn right(&self, flags: &str) -> Value {
        self.folder.report(&self.line(self.language.variants.base_name.as_str(), flags), 0)
    }

    #[track_caller]
    fn faulty(&self, flags: &str, status: i32) -> Value {
        self.folder.report(&self.line(self.mistake, flags), status)
    }

    fn generated(&self, flags: &str) -> Vec<bigstep_spec::Run> {
        let text = self.folder.run(&format!("gen --language {} --programs 2000 {flags}", self.language.name));
        let texts = text.exits(0).stdout;
        let rules = Rules::compose(self.language, &[]).unwrap();
        let programs = texts.split(if self.language.has_core() { "\n" } else { "\n\n" });
        let programs = programs.filter_map(|text| self.language.parse(text).ok());
        programs.filter_map(|program| rules.run(&program, &Limits::DEFAULT).ok()).collect()
    }

    /// Whether the verdict says that `flag` had no effect.
    fn is_idle(&self, flag: &str, value: &str) -> bool {
        let report = self.right(&format!("{flag} {value}"));
        report["no_effect"].as_array().unwrap().iter().any(|idle| idle["option"] == flag)
    }

    /// A limit leaves out all the programs that pass `test`, unless the language has none and the verdict says so.
    #[track_caller]
    fn limits(&self, flag: &str, value: &str, test: fn(&bigstep_spec::Run) -> bool) {
        // EOPL has no division, and mal leaves one with a remainder unspecified.
        let has_none = flag == "--exact-division" && ["eopl", "mal"].contains(&self.language.name.as_str());
        assert_eq!(self.is_idle(flag, value), has_none);
        assert_eq!(self.generated("--errors").iter().any(test), !has_none);
        assert!(!self.generated(&format!("{flag} {value}")).iter().any(test));
    }

    fn last_feature(&self) -> &'static str {
        let first_level = self.language.levels[0].1;
        self.language.in_order(self.language.usual_features().beyond(first_level)).pop().unwrap().name()
    }

    fn count(&self, flags: &str) -> u64 {
        self.right(flags)["programs"].as_u64().unwrap()
    }

    fn as_command(&self, flags: &str) -> Value {
        let name = &self.language.name;
        let program = &each(&self.faulty("--first", 1), "program")[0];
        let program = shlex::try_quote(program).unwrap();
        self.folder.report(&format!("check --language {name} -e {program} {flags}"), 0)
    }

    fn try_flag(&self, flag: &str) {
        let name = &self.language.name;
        let first_level = &self.language.levels[0].0;
        let has_feature = |report: Value| {
            report["features"].as_str().unwrap().split(',').any(|name| name == self.last_feature())
        };
        let eval = format!("bigstep eval --language {name} {{}}");
        match flag {
            "--language" | "--impl" => assert_eq!(each(&self.faulty("", 1), "cause"), [self.mistake]),
            "--programs" => assert_eq!(self.count("--programs 9") - self.count("--programs 0"), 9),
            "--filter" | "--corpus" | "--save" => {
                self.faulty("--first --save found", 1);
                let saved = std::fs::read_dir(self.folder.path("found")).unwrap().count() as u64;
                assert!(saved > 0);
                assert_eq!(
                    self.count(&format!("--programs 0 --corpus found --filter {}-", self.mistake)),
                    saved
                );
            }
            "-e" => assert_eq!(self.as_command(&format!("-- {eval}"))["programs"], 1),
            "--time" => {
                _ =
                    self.folder
                        .run(&self.line(
                            self.language.variants.base_name.as_str(),
                            "--programs 100000000 --time 0.2",
                        ))
                        .refuses("no")
            }
            "--seed" => assert_ne!(self.right("--seed 1")["coverage"], self.right("")["coverage"]),
            "--first" => assert!(self.faulty("--first", 1)["programs"].as_u64() < Some(self.count(""))),
            "--shard" => assert_eq!(self.count("--shard 1/2") + self.count("--shard 2/2"), self.count("")),
            "--resume" => {
                let fuzz = format!(
                    "fuzz --language {name} --impl rules:{} --resume r.json",
                    self.language.variants.base_name.as_str()
                );
                self.folder.run(&format!("{fuzz} --programs 5")).exits(0);
                self.folder.run(&format!("{fuzz} --programs 9")).exits(0).says("includes 5 programs");
            }
            "--baseline" | "--write-baseline" => {
                self.faulty("--write-baseline known.toml", 0);
                assert_eq!(each(&self.faulty("--baseline known.toml", 0), "known"), ["true"]);
            }
            "--mistakes" => {
                _ = self
                    .folder
                    .write("mine/bad.rules", "nonsense")
                    .run(&self.line(self.mistake, "--mistakes mine"))
                    .refuses("bad.rules")
            }
            "--target" => {
                self.folder.write("t.toml", format!("name = 'mine'\ncommand = '{eval}'"));
                assert_eq!(self.as_command("--target t.toml")["target"], "mine");
            }
            "--syntax" => {
                self.folder.write("d.toml", format!("extends = '{name}'"));
                assert_eq!(self.right("--syntax ./d.toml")["syntax"], "./d.toml");
            }
            "--through" => assert_eq!(self.as_command(&format!("--through cat -- {eval}"))["through"], "cat"),
            // `tests/habits` crosses the modes of a command with the languages.
            "--mode" => assert!(self.is_idle(flag, "lines")),
            "--timeout" | "--startup-timeout" | "--memory" => assert!(self.is_idle(flag, "100")),
            "--jobs" => assert_eq!(self.right("--jobs 1")["coverage"], self.right("--jobs 3")["coverage"]),
            "--level" => assert!(!has_feature(self.right(&format!("--level {first_level}")))),
            "--with" => assert!(has_feature(
                self.right(&format!("--level {first_level} --with {}", self.last_feature()))
            )),
            "--without" => assert!(!has_feature(self.right(&format!("--without {}", self.last_feature())))),
            "--rules" => {
                assert_eq!(self.faulty(&format!("--rules {}", self.mistake), 0)["rules"], self.mistake)
            }
            "--integers" => self.limits(flag, "16", |run| run.usage.integer_bits > 16),
            "--exact-division" => self.limits(flag, "", |run| run.usage.inexact_division),
            "--no-errors" => self.limits(flag, "", |run| run.outcome.is_error()),
            "--any-order" => {
                self.folder.run(&self.line(self.reordering, "--programs 1500 --first")).exits(1);
                let report =
                    self.folder.report(&self.line(self.reordering, "--programs 1500 --any-order"), 0);
                assert!(omitted(&report, "programs").contains(&"the order of evaluation".into()));
            }
            "--well-typed" => {
                let leaves_some_out = self.right(flag)["skipped"]["not well typed"].is_number();
                assert_ne!(self.is_idle(flag, ""), leaves_some_out);
            }
            "--types" if self.language.has_types() => {
                self.folder
                    .run(&self.line(self.language.variants.base_name.as_str(), flag))
                    .exits(0)
                    .says("with its typing rules");
            }
            "--types" => _ = self.folder.run(&self.line(self.mistake, flag)).refuses("has none"),
            "--strict-errors" => {
                assert_eq!(self.is_idle(flag, ""), !["simpl", "lox", "ml"].contains(&name.as_str()))
            }
            "--stress" => assert_eq!(self.is_idle(flag, ""), ["mal", "eopl", "ml"].contains(&name.as_str())),
            "--json" => assert_eq!(self.right("")["verdict"], json!("pass")),
            "--junit" | "--html" => {
                self.faulty(&format!("--first {flag} report"), 1);
                assert!(self.folder.read("report").contains(self.mistake));
            }
            "--verbose" => {
                _ = self
                    .folder
                    .run(&self.line(self.language.variants.base_name.as_str(), flag))
                    .exits(0)
                    .says(self.last_feature())
            }
            _ => panic!("`{flag}` has no trial"),
        }
    }
}

fn flags_of_check() -> Vec<String> {
    let help = Folder::new().run("check --help").exits(0).stdout;
    let headings = help.lines().filter(|line| line.starts_with("  -") || line.starts_with("      --"));
    let flags = headings.filter_map(|line| line.split_whitespace().find(|word| !word.ends_with(',')));
    flags.filter(|flag| *flag != "--help" && !FOR_DRIVERS.contains(flag)).map(String::from).collect()
}

#[test]
#[ignore = "a slow sweep"]
fn every_flag_works_in_every_language_or_is_said_to_have_had_no_effect() {
    let flags = flags_of_check();
    assert!(flags.len() > 30 && LANGUAGES.len() == Language::built_in().len(), "{flags:?}");
    let mut failed = Vec::new();
    for name in LANGUAGES {
        let trial = std::panic::AssertUnwindSafe(Trial::new(name));
        let fails = |flag: &&String| std::panic::catch_unwind(|| trial.try_flag(flag)).is_err();
        failed.extend(flags.iter().filter(fails).map(|flag| format!("{flag} in {name}")));
    }
    assert_eq!(failed, [""; 0]);
}

#[test]
#[ignore = "a slow sweep"]
fn identify_gives_a_profile_in_every_language() {
    for (language, variant) in [
        ("lox", "zero-is-false"),
        ("monkey", "dynamic"),
        ("mal", "parallel-let"),
        ("eopl", "dynamic"),
        ("javascript", "no-dead-zone"),
        ("python", "late-defaults"),
        ("lua", "wrap-32"),
    ] {
        let folder = Folder::new();
        folder.run(&format!("identify --language {language} --impl rules:{variant} --json r.json"));
        let report = folder.json("r.json");
        let is_followed =
            |topic: &&Value| topic["finding"].as_str().is_some_and(|finding| finding.starts_with("yes"));
        let followed: Vec<&Value> = report["profile"]
            .as_array()
            .unwrap()
            .iter()
            .filter(is_followed)
            .map(|topic| &topic["topic"])
            .collect();
        assert_eq!(followed, [variant], "{:#}", report["profile"]);
    }
}

#[test]
fn a_feature_goes_with_what_it_needs_whatever_its_name() {
    for (language, without, gone) in
        [("javascript", "variables", "let"), ("eopl", "zero", "if"), ("monkey", "booleans", "if")]
    {
        let report = Trial::new(language).right(&format!("--without {without}"));
        assert!(omitted(&report, "features").contains(&gone.into()), "{report:#}");
    }
}

#[test]
fn a_language_may_have_more_than_63_features() {
    let folder = Folder::new();
    folder.copy("tests/formats/2/tiny", "tiny");
    let features: String =
        (0..150).map(|number| format!("feature f{number} needs add\nprobe show 1 plus 2\n")).collect();
    folder.write("tiny/tiny.rules", folder.read("tiny/tiny.rules") + "\n" + &features);
    let report =
        folder.report("check --language ./tiny --impl rules:standard --programs 20 --without f149", 0);
    assert_eq!(omitted(&report, "features"), ["f149"]);
}

#[test]
#[ignore = "a slow sweep"]
fn any_order_accepts_every_mistake_of_order() {
    for (language, mistakes) in [
        ("simpl", "arguments-right-to-left operands-right-to-left"),
        ("lox", "arguments-right-to-left"),
        ("monkey", "arguments-right-to-left"),
        ("javascript", "arguments-right-to-left right-side-first"),
        ("python", "arguments-right-to-left"),
        // In the other order, an unbound name is read in a way that the rules leave unspecified.
        ("python --no-errors", "right-side-first"),
    ] {
        for mistake in mistakes.split(' ') {
            let check = format!("check --language {language} --impl rules:{mistake} --programs 1500 --first");
            Folder::new().run(&check).exits(1);
            Folder::new().run(&format!("{check} --any-order")).exits(0);
        }
    }
}

#[test]
fn the_order_matters_in_parts_that_a_helper_runs() {
    let lua = Language::open("lua", "".as_ref()).unwrap();
    let rules = Rules::compose(lua, &[]).unwrap();
    let depends_on_order = |statement: &str| {
        let functions = "local function p(x) print(x) return x end local function f(a, b) return a end";
        let program = lua.parse(&format!("{functions} {statement}")).unwrap();
        rules.depends_on_order(&program, &Limits::DEFAULT).unwrap()
    };
    for statement in ["f(@)", "local z = f(@)", "pcall(f, @)", "local t = {@}", "local a, b = @"] {
        assert!(depends_on_order(&statement.replace('@', "p(1), p(2)")), "{statement}");
        assert!(!depends_on_order(&statement.replace('@', "1, p(2)")), "{statement}");
    }
}

#[test]
fn exact_division_leaves_out_no_program_that_does_not_divide() {
    for name in LANGUAGES {
        let language = Language::open(name, "".as_ref()).unwrap();
        let rules = Rules::compose(language, &[]).unwrap();
        let said = Folder::new().run(&format!("gen --language {name} --programs 300")).exits(0).stdout;
        let texts = said.split(if language.has_core() { "\n" } else { "\n\n" });
        let divides = |text: &str| text.contains(['/', '%']) || text.contains(" mod ");
        let programs = texts.filter(|text| !divides(text)).filter_map(|text| language.parse(text).ok());
        let runs: Vec<_> =
            programs.filter_map(|program| rules.run(&program, &Limits::DEFAULT).ok()).collect();
        assert!(runs.len() > 20 && !runs.iter().any(|run| run.usage.inexact_division), "{name}");
    }
}
