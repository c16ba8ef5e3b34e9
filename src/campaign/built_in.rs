//! The interpreters inside this program, as targets.

use std::sync::Arc;

use bigstep_impls::faulty::Faulty;
use bigstep_impls::lox::{self, Faults, Stop};
use bigstep_impls::{INTERPRETERS, Interpreter};
use bigstep_spec::{Error, Expr, Halt, Limits, Outcome, Rules, Syntax};

use crate::answer::{Answer, Finish, Reply, Trouble};
use crate::dialect::{Dialect, Writer};
use crate::judge::Contract;
use crate::targets::{InProcess, Pool, Target};
use crate::terms::{Reach, Terms};

/// The steps of the rules for which the built-in interpreters are sure to have fuel.
const BUILT_IN_STEPS: u64 = 500_000;
const LOX_STEPS: u64 = 100_000;

pub(super) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

pub(super) fn built_in(
    name: &str,
    terms: &Terms,
    syntax: Option<Dialect>,
    jobs: Option<usize>,
) -> Result<(Contract, Pool<'static>), Error> {
    let jobs = jobs.unwrap_or_else(cores);
    let dialect = syntax.unwrap_or_else(|| Dialect::of_syntax(Syntax::Simpl, terms.language()));
    let reach = dialect.reach();
    let writer = Writer::new(dialect.clone(), &dialect.bounds);
    let language = terms.language();
    let (implemented, pool) = if let Some(list) = name.strip_prefix("rules:") {
        let rules = Arc::new(Rules::chosen(language, list)?);
        let limits = Limits { steps: 4 * LOX_STEPS, ..Limits::DEFAULT };
        (
            rules.features(),
            copies(jobs, &writer, move |program| match rules.run(program, &limits) {
                Err(Halt::Stuck(_)) => Reply::Trouble(Trouble::Crash, "a crash".into()),
                result => reply(result.ok().map(|run| run.outcome)),
            }),
        )
    } else if dialect.extension == lox::NAME {
        let faults = name.strip_prefix("faulty:").or((name == lox::NAME).then_some(""));
        let faults = Faults::named(faults.ok_or_else(|| {
            Error::unknown("interpreter of Lox", name, [lox::NAME, "faulty:FAULT", "rules:NAME"])
        })?)?;
        let captured_writer = writer.clone();
        (
            language.features,
            copies(jobs, &writer, move |program| {
                captured_writer.write(program, 0).map_or(Reply::Unsent, |text| lox_reply(&text, faults))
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
            "faulty:FAULT",
            "rules:NAME",
        ]);
        let interpreter =
            Interpreter::named(name).ok_or_else(|| Error::unknown("interpreter", name, known))?;
        (interpreter.features(), copies(jobs, &writer, move |program| reply((interpreter.run)(program))))
    };
    // It gets trees, so nothing of the templates matters but which there are.
    let reach = Reach {
        syntax: reach.syntax,
        writable: reach.writable,
        implemented,
        most_steps: if language.has_core() { BUILT_IN_STEPS } else { LOX_STEPS },
        ..Reach::whole(terms.language())
    };
    Ok((Contract::new(terms, &reach)?, pool))
}

/// The reply of a built-in interpreter, which gives no outcome once its fuel has run out.
pub(crate) fn reply(outcome: Option<Outcome>) -> Reply {
    outcome.map_or_else(
        || Reply::Trouble(Trouble::Hang, "no end".into()),
        |outcome| Reply::Answer(outcome.into()),
    )
}

fn lox_reply(text: &str, faults: Faults) -> Reply {
    let (output, stop) = lox::run(text, faults);
    let finish = match stop {
        None => Finish::Normal,
        Some(Stop::Static) => Finish::StaticError,
        Some(Stop::Runtime) => Finish::RuntimeError,
        Some(Stop::Crash) => return Reply::Trouble(Trouble::Crash, "a crash".into()),
        Some(Stop::Fuel) => return reply(None),
    };
    Reply::Answer(Answer::Printed(output, finish))
}

fn copies(
    jobs: usize,
    writer: &Writer,
    run: impl Fn(&Expr) -> Reply + Clone + Send + 'static,
) -> Pool<'static> {
    let copy = |_| Box::new(InProcess { run: run.clone(), writer: writer.clone() }) as Box<dyn Target>;
    Pool::new((0..jobs).map(copy))
}
