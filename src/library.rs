//! Checking a Rust interpreter from its own tests.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::sync::{Once, OnceLock};

use bigstep_spec::{Error, Expr, Syntax};

use crate::answer::{Answer, Reply, Trouble};
use crate::campaign::{self, Run, STACK};
use crate::dialect::Writer;
use crate::judge::{Contract, Plan};
use crate::languages;
use crate::report::Detail;
use crate::report::text::Paint;
use crate::settings::Settings;
use crate::targets::{InProcess, Pace, Pool, Target};
use crate::{corpus, diagnosis};

/// An interpreter under test. A panic in it is a finding; a loop in it hangs the test.
pub trait Interpreter: Send {
    /// What it runs: [`Expr`] for a syntax tree, or `str` for source text.
    type Input: Input + ?Sized;

    /// Runs one program from a clean state.
    fn run(&mut self, program: &Self::Input) -> Answer;
}

/// The forms in which an [`Interpreter`] can take a program: [`Expr`] and `str`.
pub trait Input: sealed::Input {}

impl Input for Expr {}
impl Input for str {}

/// This module is private, so that no other crate can add a form of input.
mod sealed {
    use bigstep_spec::Expr;

    /// Gives the text of a program, or `None` if the syntax cannot write it.
    pub type Write<'w> = &'w dyn Fn(&Expr) -> Option<String>;

    pub trait Input {
        /// Calls `to` with `program` in this form. `None` if the program cannot be written.
        fn lend<R>(program: &Expr, write: Write, to: impl FnOnce(&Self) -> R) -> Option<R>;
    }

    impl Input for Expr {
        fn lend<R>(program: &Expr, _: Write, to: impl FnOnce(&Expr) -> R) -> Option<R> {
            Some(to(program))
        }
    }

    impl Input for str {
        fn lend<R>(program: &Expr, write: Write, to: impl FnOnce(&str) -> R) -> Option<R> {
            write(program).map(|text| to(&text))
        }
    }
}

/// A conformance check: the corpus, the smallest programs, and then random ones from a fixed seed.
///
/// Each method that sets something stands for the flag of the same name. A wrong name in one of them is
/// reported when the check runs.
///
/// ```
/// use bigstep::{Answer, Check, Interpreter};
///
/// struct Guesser;
///
/// impl Interpreter for Guesser {
///     type Input = str;
///     fn run(&mut self, source: &str) -> Answer {
///         source.parse::<i64>().map_or(Answer::from(8), Answer::from)
///     }
/// }
///
/// let report = Check::new().level("ae").integers(64).programs(100).run(Guesser)?;
/// assert!(!report.passed());
/// # Ok::<(), bigstep::Error>(())
/// ```
#[derive(Default)]
pub struct Check {
    settings: Settings,
    language: Option<String>,
    syntax: Option<String>,
    corpora: Vec<PathBuf>,
    programs: Option<u64>,
    seed: u64,
    /// What the settings come to. It is worked out once, since `assert_bytes` is called for every input of a
    /// fuzzer.
    contract: OnceLock<Result<(Contract, Writer), Error>>,
}

impl Check {
    /// The whole language under the `lexical` rules.
    pub fn new() -> Check {
        Check::default()
    }

    /// Applies `change`, and forgets the contract that was worked out from the earlier settings.
    fn set(mut self, change: impl FnOnce(&mut Check)) -> Check {
        change(&mut self);
        Check { contract: OnceLock::new(), ..self }
    }

    /// A built-in language, or the path of a language's folder. The default is `simpl`.
    ///
    /// Its own constructs are opaque in an [`Expr`], so take programs as text. A language such as `"lox"` comes in its
    /// own syntax, and is answered with [`Answer::Printed`]. One that extends `simpl` comes in `simpl` or `json`.
    pub fn language(self, name: &str) -> Check {
        self.set(|check| check.language = Some(name.into()))
    }

    /// Keeps to a level, such as `"funs"`.
    pub fn level(self, level: &str) -> Check {
        self.set(|check| check.settings.level = Some(level.into()))
    }

    /// Adds features to the level, such as `"assign,seq"`.
    pub fn with(self, features: &str) -> Check {
        self.set(|check| check.settings.with.push(features.into()))
    }

    /// Leaves features out.
    pub fn without(self, features: &str) -> Check {
        self.set(|check| check.settings.without.push(features.into()))
    }

    /// Lays variants over the language's rules, such as `"dynamic,./mine.rules"`.
    pub fn rules(self, variants: &str) -> Check {
        self.set(|check| check.settings.rules = Some(variants.into()))
    }

    /// The syntax of source text: `"simpl"` (the default), `"plai"`, `"abt"` or `"json"`.
    pub fn syntax(self, syntax: &str) -> Check {
        self.set(|check| check.syntax = Some(syntax.into()))
    }

    /// Sends only programs whose integers fit this many bits.
    pub fn integers(self, bits: u32) -> Check {
        self.set(|check| check.settings.bounds.integers = Some(bits))
    }

    /// Sends no program that ends in an error.
    pub fn no_errors(self) -> Check {
        self.set(|check| check.settings.bounds.no_errors = Some(true))
    }

    /// Compares the kinds of errors too.
    pub fn strict_errors(self) -> Check {
        self.set(|check| check.settings.strict_errors = true)
    }

    /// Adds the cases in a folder.
    pub fn corpus(self, folder: impl Into<PathBuf>) -> Check {
        self.set(|check| check.corpora.push(folder.into()))
    }

    /// How many generated programs follow the corpus. The default is 20,000.
    pub fn programs(self, count: u64) -> Check {
        self.set(|check| check.programs = Some(count))
    }

    /// Chooses other random programs. Which ones a seed stands for may change from release to release.
    pub fn seed(self, seed: u64) -> Check {
        self.set(|check| check.seed = seed)
    }

    fn prepared(&self) -> Result<&(Contract, Writer), Error> {
        let prepare = || {
            let syntax = Syntax::named(self.syntax.as_deref().unwrap_or("simpl"))?;
            let language =
                self.language.as_ref().map(|name| languages::open(name, "".as_ref())).transpose()?;
            let settings = Settings { language, ..self.settings.clone() };
            let writer = Writer::of_syntax(syntax, settings.language());
            Ok((Contract::new(&settings, &writer.dialect.capabilities())?, writer))
        };
        self.contract.get_or_init(prepare).as_ref().map_err(Error::clone)
    }

    /// Runs the check. An error says that the settings are wrong, or that even the first programs fail.
    pub fn run(&self, interpreter: impl Interpreter) -> Result<Report, Error> {
        let (contract, _) = self.prepared()?;
        // `false` says that the target is not in batch mode, and `&[]` below that no filter picks among the cases.
        let count = self.programs.unwrap_or(Plan::usual_count(contract, Pace::InProcess, false));
        let cases = corpus::load_all(&self.corpora, contract.language())?;
        self.run_plan(
            interpreter,
            &Plan::conformance(contract, &cases, &[], count, self.seed)?.enlarged(contract),
        )
    }

    /// Runs the check, and panics with the report unless it passes.
    #[track_caller]
    pub fn assert(&self, interpreter: impl Interpreter) {
        assert_passed(self.run(interpreter));
    }

    /// Tests the one program that `bytes` stand for, as a libFuzzer target does. If the answer is wrong, it
    /// shrinks the program and panics with the report.
    #[track_caller]
    pub fn assert_bytes(&self, mut interpreter: impl Interpreter, bytes: &[u8]) {
        let (contract, writer) = self.prepared().unwrap_or_else(|error| panic!("{error}"));
        let program = contract.profile.generate(&mut arbitrary::Unstructured::new(bytes));
        let Ok(expected) = contract.admit(&program) else { return };
        let reply = ask(&mut interpreter, &program, writer);
        if !contract.accepts(&program, &expected, &reply) {
            assert_passed(Plan::only(contract, &program).and_then(|plan| self.run_plan(interpreter, &plan)));
            let program = contract.language().store(&program);
            panic!("{program}\nexpected {expected}, got {reply}, and then the right answer when asked again");
        }
    }

    fn run_plan(&self, mut interpreter: impl Interpreter, plan: &Plan) -> Result<Report, Error> {
        let (contract, writer) = self.prepared()?;
        let name = std::any::type_name_of_val(&interpreter);
        let target = InProcess::new(|e: &Expr| ask(&mut interpreter, e, writer), writer.clone());
        let pool = Pool::new([Box::new(target) as Box<dyn Target>]);
        let run = Run::new(contract, plan, &pool);
        let mut report = campaign::Report::new(name);
        // The run gets a thread with a large stack, for an interpreter that recurses. `()` is a watcher of progress
        // that does nothing.
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new()
                .stack_size(STACK)
                .spawn_scoped(scope, || run.run_plan(&mut report, &mut ()));
            let thread = thread.map_err(|cause| Error::new(format!("cannot start a thread: {cause}")))?;
            thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
        })?;
        // A run with no finding is still no pass if it judged nothing, or left a failure unexamined. The 0 says
        // that no programs come from a resumed run.
        match report.ledger.doubt(0) {
            Some(doubt) if report.findings.is_empty() => Err(Error::new(doubt)),
            _ => Ok(Report(report)),
        }
    }
}

#[track_caller]
fn assert_passed(result: Result<Report, Error>) {
    match result {
        Ok(report) => assert!(report.passed(), "\n{report}"),
        Err(error) => panic!("{error}"),
    }
}

/// Runs `program` on the user's interpreter. A panic becomes a crash, with its message.
fn ask<I: Interpreter>(interpreter: &mut I, program: &Expr, writer: &Writer) -> Reply {
    thread_local! {
        // Whether this thread is inside the user's interpreter.
        static LISTENING: Cell<bool> = const { Cell::new(false) };
        static MESSAGE: RefCell<String> = const { RefCell::new(String::new()) };
    }
    // Shrinking makes the interpreter panic thousands of times. Other panics go to the hook that was there.
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(
            move |info| if LISTENING.get() { MESSAGE.set(info.to_string()) } else { usual(info) },
        ));
    });
    LISTENING.set(true);
    // An interpreter that takes text gets it in style 0.
    let run = || {
        <I::Input as sealed::Input>::lend(program, &|e| writer.write(e, 0), |input| interpreter.run(input))
    };
    let result = panic::catch_unwind(AssertUnwindSafe(run));
    LISTENING.set(false);
    result.map_or_else(
        |_| Reply::Trouble(Trouble::Crash, format!("a panic: {}", MESSAGE.take().replace('\n', " "))),
        |answer| answer.map_or(Reply::Unsent, Reply::Answer),
    )
}

/// What a [`Check`] found. It displays as the command line prints it.
#[derive(Clone)]
pub struct Report(campaign::Report);

impl Report {
    /// Whether there is no finding.
    pub fn passed(&self) -> bool {
        self.0.findings.is_empty()
    }

    /// How many programs were judged.
    pub fn programs(&self) -> u64 {
        self.0.ledger.programs
    }

    /// The smallest set of variants and mistakes that fits every answer: empty on a pass, `None` if none does.
    pub fn explained_by(&self) -> Option<&[String]> {
        self.0.explained_by.as_deref()
    }

    /// One finding for each cause.
    pub fn findings(&self) -> Vec<Finding> {
        self.0.findings.iter().cloned().map(Finding).collect()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.to_text(Paint(false), Detail::Short))
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// One cause of failures, with the smallest program found to show it.
#[derive(Clone, Debug)]
pub struct Finding(diagnosis::Finding);

impl Finding {
    /// The program, in the language's own syntax or else in `simpl`.
    pub fn program(&self) -> &str {
        &self.0.witness().program
    }

    /// What the rules give.
    pub fn expected(&self) -> &str {
        &self.0.witness().expected
    }

    /// What the interpreter gave.
    pub fn actual(&self) -> &str {
        &self.0.witness().actual
    }

    /// The names of the rules to blame, most suspect first.
    pub fn rules(&self) -> &[String] {
        &self.0.rules
    }
}
