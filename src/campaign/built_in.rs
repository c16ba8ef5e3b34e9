//! The interpreters inside this program, as targets.

use std::sync::Arc;

use bigstep_impls::faulty::Faulty;
use bigstep_impls::lox::{self, Lox, Stop};
use bigstep_impls::{INTERPRETERS, Interpreter};
use bigstep_spec::{Error, Expr, Halt, Limits, Outcome, Rules, Syntax};

use crate::answer::{Answer, Finish, Reply, Trouble};
use crate::dialect::{Dialect, Writer};
use crate::judge::{Contract, Sizing};
use crate::settings::{Capabilities, Settings};
use crate::targets::{InProcess, Pool, Target};

/// An interpreter that follows rules gives up after so many steps, and is then taken to hang.
const RULE_STEPS: u64 = 400_000;

pub(super) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// The target that `--impl` calls `name`: a hand-written interpreter, one with planted faults (`faulty:…`),
/// or the engine with other rules (`rules:…`). Its findings are shown in `syntax`.
pub(super) fn built_in(
    name: &str,
    settings: &Settings,
    syntax: Option<Dialect>,
    jobs: Option<usize>,
) -> Result<(Contract, Pool<'static>), Error> {
    let jobs = jobs.unwrap_or_else(cores);
    let dialect = syntax.unwrap_or_else(|| Dialect::of_syntax(Syntax::Simpl, settings.language()));
    let capabilities = dialect.capabilities();
    let writer = Writer::new(dialect.clone(), &dialect.bounds);
    let language = settings.language();
    let mut most_steps = Sizing::of(language).built_in_steps;
    // `implemented` holds the features that the interpreter has.
    let (implemented, pool) = if let Some(list) = name.strip_prefix("rules:") {
        let check = Contract::new(settings, &Capabilities::whole(language))?.rules.type_check().cloned();
        let rules = Arc::new(Rules::chosen(language, list)?.checking(check));
        let limits = Limits { steps: RULE_STEPS, ..Limits::DEFAULT };
        (
            rules.features(),
            copies(jobs, &writer, move |program| match rules.run(program, &limits) {
                // No rule applies, which is where a real interpreter would crash.
                Err(Halt::Stuck(_)) => Reply::Trouble(Trouble::Crash, "a crash".into()),
                result => reply(result.ok().map(|run| run.outcome)),
            }),
        )
    } else if settings.types {
        return Err(Error::new(format!(
            "`{name}` checks no types; with --types, a built-in target is `rules:NAME`"
        )));
    } else if dialect.extension == lox::NAME {
        // The dialect's file extension shows that the language is Lox.
        let interpreter = Lox::named(name)?;
        let captured_writer = writer.clone();
        most_steps = lox::MOST_STEPS;
        (
            language.features,
            copies(jobs, &writer, move |program| {
                // The Lox interpreters have a parser, so they get text, in style 0.
                captured_writer.write(program, 0).map_or(Reply::Unsent, |text| lox_reply(&text, interpreter))
            }),
        )
    } else if !language.has_core() {
        return Err(Error::unknown("interpreter of this language", name, ["rules:NAME"]));
    } else if let Some(faults) = name.strip_prefix("faulty:") {
        let faulty = Faulty::named(faults)?;
        (faulty.features(), copies(jobs, &writer, move |program| reply(faulty.run(program))))
    } else {
        let known = INTERPRETERS.iter().map(|interpreter| interpreter.name).chain([
            lox::NAME,
            lox::MACHINE_NAME,
            "faulty:FAULT",
            "rules:NAME",
        ]);
        let interpreter =
            Interpreter::named(name).ok_or_else(|| Error::unknown("interpreter", name, known))?;
        (interpreter.features(), copies(jobs, &writer, move |program| reply((interpreter.run)(program))))
    };
    // A built-in target is handed trees, so all that matters of the dialect is which features it can write.
    let capabilities = Capabilities {
        syntax: capabilities.syntax,
        writable: capabilities.writable,
        implemented,
        most_steps,
        ..Capabilities::whole(settings.language())
    };
    Ok((Contract::new(settings, &capabilities)?, pool))
}

/// The reply of a built-in interpreter, which gives no outcome once it has used up its steps (its fuel).
pub(crate) fn reply(outcome: Option<Outcome>) -> Reply {
    outcome.map_or_else(
        || Reply::Trouble(Trouble::Hang, "no end".into()),
        |outcome| Reply::Answer(outcome.into()),
    )
}

fn lox_reply(text: &str, interpreter: Lox) -> Reply {
    let (output, stop) = interpreter.run(text);
    let finish = match stop {
        None => Finish::Normal,
        Some(Stop::Static) => Finish::StaticError,
        Some(Stop::Runtime) => Finish::RuntimeError,
        Some(Stop::Crash) => return Reply::Trouble(Trouble::Crash, "a crash".into()),
        Some(Stop::Fuel) => return reply(None),
    };
    Reply::Answer(Answer::Printed(output, finish))
}

/// A pool with one copy of the interpreter `run` for each job.
fn copies(
    jobs: usize,
    writer: &Writer,
    run: impl Fn(&Expr) -> Reply + Clone + Send + 'static,
) -> Pool<'static> {
    let copy = |_| Box::new(InProcess::new(run.clone(), writer.clone())) as Box<dyn Target>;
    Pool::new((0..jobs).map(copy))
}
