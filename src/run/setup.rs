//! The first programs, which tell a wrong set-up or a missing feature from a wrong answer.

use bigstep_spec::text::clip;
use bigstep_spec::{Error, Expr, Feature, Features, Halt, Limits, Op};

use super::judge::{Observation, ask_all};
use super::plan::Trial;
use crate::answer::{Answer, Reply, Trouble};
use crate::bounds::Names;
use crate::contract::Contract;
use crate::target::{Exchange, Pace, Target};

/// Programs that use `feature` in the plainest ways, and as little else as they can.
pub(crate) fn probes(feature: Feature) -> Vec<Expr> {
    let texts: &[&str] = match feature {
        Feature::If => &["if 1 then 2 else 3 end", "if 0 then 2 else 3 end", "if 1 then 2 else 2 end"],
        Feature::Let => &["let a = 3 in a end", "let a = 3 in 4 end"],
        Feature::MultiLet => &["let a = 3 and b = 4 in b end", "let a = 3 and b = 4 in 5 end"],
        Feature::Fun => &["(fun a => a)(3)", "let f = fun a => a in f(3) end", "(fun a => 4)(3)"],
        Feature::MultiArg => &["(fun a, b => b)(3, 4)", "(fun => 3)()"],
        Feature::Letrec => &["letrec f = fun a => a in f(3) end", "letrec f = fun a => a in 4 end"],
        Feature::MultiRec => &["letrec f = fun a => a and g = fun a => 4 in g(3) end"],
        Feature::Assign => &["let a = 3 in a := 4 end", "(fun a => a := 4)(3)", "let a = 0 in a := 0 end"],
        Feature::Seq => &["(3; 4)", "(3; 3)"],
        Feature::Negative => &["-3", "-1", "1 + -3"],
        operator => {
            let with =
                |op: Op| [(6, 2), (2, 2), (4, 8)].map(|(a, b)| Expr::binary(op, Expr::num(a), Expr::num(b)));
            return Op::ALL.into_iter().filter(|op| op.feature() == operator).flat_map(with).collect();
        }
    };
    texts.iter().map(|text| program(text)).collect()
}

/// Programs whose values are functions: small and large, with and without captured variables.
pub(crate) fn function_probes(contract: &Contract, working: Features) -> Vec<Expr> {
    let texts = [
        "fun a => a",
        "fun => 7",
        "fun q => 5",
        "fun x, y => x + y",
        "let n = 2 in fun m => m + n end",
        "(fun f => fun g => fun h => f(g(h + 1) + 2) + (h + (h + 3)))(fun k => k + (k + (k + 4)))",
    ];
    texts
        .into_iter()
        .map(program)
        .filter(|e| working.allows(e.features()) && contract.admit(e).is_ok())
        .collect()
}

/// A program that stands in this crate's source.
pub(crate) fn program(text: &str) -> Expr {
    text.parse().expect("the programs in the source are read by the tests")
}

#[derive(Default)]
pub(crate) struct Setup {
    /// The features that were not refused outright.
    pub working: Features,
    /// Each feature for which all probes were refused, with the first of them.
    pub missing: Vec<(Feature, Observation)>,
    /// The features for which all probes got wrong values.
    pub wrong: Features,
    pub names: Option<Names>,
    /// Whether programs whose values are functions are left out.
    pub spares_functions: bool,
}

/// The failures of `programs`, if none of them passes and some could be sent.
pub(crate) fn all_fail(
    contract: &Contract,
    target: &mut dyn Target,
    programs: Vec<Expr>,
) -> Option<Vec<Observation>> {
    let mut failures = Vec::new();
    for program in programs {
        let Ok(expected) = contract.admit(&program) else { continue };
        let reply = ask_all(target, std::slice::from_ref(&program), 0, 1, || true).pop()?;
        let seen = Observation::new(contract, Trial { program, expected }, reply, 0);
        match seen.reply {
            Reply::Unsent => {}
            _ if seen.passed => return None,
            // One program that hangs could be a fault like any other. Two are enough to wait for.
            Reply::Trouble(Trouble::Hang, _) if !failures.is_empty() => return Some(failures),
            _ => failures.push(seen),
        }
    }
    Some(failures).filter(|failures| !failures.is_empty())
}

/// Rules that loop or get stuck would have most programs skipped, and so pass any target.
fn try_rules(contract: &Contract) -> Result<(), Error> {
    let limits = Limits { steps: 100_000, depth: 10_000, ..Limits::DEFAULT };
    for probe in contract.features.iter().flat_map(probes).filter(|e| contract.features.allows(e.features()))
    {
        let why = match contract.rules.run(&probe, &limits) {
            Err(Halt::Limit(..)) => "its derivation does not end".to_owned(),
            Err(stuck @ Halt::Stuck(_)) => stuck.to_string(),
            _ => continue,
        };
        return Err(Error::new(format!(
            "the rules `{}` give no outcome for `{probe}`: {why}",
            contract.rules.name()
        )));
    }
    Ok(())
}

pub(crate) fn examine(contract: &Contract, target: &mut dyn Target) -> Result<Setup, Error> {
    try_rules(contract)?;
    target.calibrate()?;
    let mut setup = Setup { working: contract.features, ..Setup::default() };
    if let Some(failures) = all_fail(contract, target, ["1", "0", "25"].map(program).into()) {
        return blame_setup(&failures[0], target).map(|()| setup);
    }
    let (mut first_failure, mut any_works) = (None, false);
    for feature in contract.features.iter() {
        let mut probes = probes(feature);
        probes.retain(|probe| setup.working.allows(probe.features()));
        let tried = !probes.is_empty() && feature != Feature::Negative;
        let Some(mut failures) = all_fail(contract, target, probes) else {
            any_works |= tried;
            continue;
        };
        first_failure = first_failure.or_else(|| Some(failures[0].clone()));
        if failures.iter().all(|seen| seen.reply.is_error() || seen.reply.trouble().is_some()) {
            setup.working = setup.working.disable(feature);
            setup.missing.push((feature, failures.swap_remove(0)));
        } else {
            setup.wrong = setup.wrong.with(feature);
        }
    }
    if let Some(failure) = first_failure.filter(|_| !any_works && contract.features.iter().count() > 1) {
        blame_setup(&failure, target)?;
        return Ok(Setup { working: contract.features, ..Setup::default() });
    }
    // The host language does the arithmetic of an unquoted program itself, and fails at its first binder.
    let binder = setup.missing.iter().find(|(feature, _)| matches!(feature, Feature::Let | Feature::Fun));
    if let Some((_, failure)) = binder.filter(|_| !setup.working.has(Feature::Let) && target.is_unquoted()) {
        let exchange = show(&target.fresh(&[], &failure.program, 0), &failure.program);
        return Err(Error::new(format!(
            "the set-up is the likely cause: the call has PROGRAM with no quote, so the host language runs it.\n\
             {exchange}Write 'PROGRAM or \"PROGRAM\" in --call."
        )));
    }
    setup.names = narrower_names(contract, target);
    setup.spares_functions =
        target.pace() != Pace::InProcess && hides_functions(contract, target, setup.working);
    if setup.spares_functions {
        contract.spare_functions();
    }
    Ok(setup)
}

/// The rules do not say how a function is printed, or that it is printed at all.
fn hides_functions(contract: &Contract, target: &mut dyn Target, working: Features) -> bool {
    let (mut errors, mut asked) = (0, 0);
    for probe in &function_probes(contract, working) {
        match ask_all(target, std::slice::from_ref(probe), 0, 1, || true).pop() {
            Some(Reply::Trouble(Trouble::Unreadable | Trouble::Silence, _)) => return true,
            // Either a number inside a printed closure, or a wrong answer that looks like any other number.
            Some(Reply::Answer(Answer::Int(n))) => {
                let mut last_line =
                    |e: &Expr| target.fresh(&[], e, 0).stdout.lines().last().map(String::from);
                return last_line(probe) != last_line(&Expr::num(n));
            }
            Some(Reply::Answer(Answer::Error(_))) => errors += 1,
            Some(Reply::Answer(Answer::Function)) => {}
            // A crash or a hang is a finding.
            _ => return false,
        }
        asked += 1;
    }
    asked > 0 && errors == asked
}

/// The rules do not say how names are spelled, so a parser that takes fewer is not wrong.
pub(crate) fn narrower_names(contract: &Contract, target: &mut dyn Target) -> Option<Names> {
    let mut refuses = |name: &str| {
        let texts = [format!("let {name} = 3 in {name} end"), format!("(fun {name} => {name})(3)")];
        let probe = texts.iter().map(|text| program(text)).find(|probe| contract.admit(probe).is_ok());
        all_fail(contract, target, probe.into_iter().collect()).is_some_and(|failures| {
            failures[0].reply.is_error() || failures[0].reply.trouble() == Some(Trouble::Silence)
        })
    };
    let steps =
        [("a", Names::Any), ("qz", Names::OneLetter), ("q1_qZ", Names::Letters), ("Qz", Names::Lower)];
    steps
        .into_iter()
        .find(|(name, _)| refuses(name))
        .map(|(_, names)| names)
        .filter(|names| *names != Names::Any)
}

/// Gives the error that shows the exchange, unless the answer changes from run to run: that is a finding.
fn blame_setup(failure: &Observation, target: &mut dyn Target) -> Result<(), Error> {
    let exchange = match failure.reply.trouble() {
        Some(Trouble::Hang) => Exchange { sent: failure.program.to_string(), ..failure.reply.clone().into() },
        _ => target.fresh(&[], &failure.program, 0),
    };
    let is_value = |reply: &Reply| matches!(reply, Reply::Answer(Answer::Int(_)));
    if is_value(&failure.reply) && is_value(&exchange.reply) && exchange.reply != failure.reply {
        return Ok(());
    }
    Err(Error::new(format!(
        "the very first programs fail, so the set-up is the likely cause.\n{}  {:9}   {}, and read {}\n{}",
        show(&exchange, &failure.program),
        "expected:",
        failure.expected,
        failure.reply,
        target.advice(),
    )))
}

/// What went in and what came out, indented, with long output cut short.
pub(crate) fn show(exchange: &Exchange, program: &Expr) -> String {
    let sent = if exchange.sent.is_empty() { program.to_string() } else { exchange.sent.clone() };
    show_streams(&Exchange { sent, ..exchange.clone() })
}

pub(crate) fn show_streams(exchange: &Exchange) -> String {
    let parts = [
        ("sent:", &exchange.sent),
        ("stdout:", &exchange.stdout),
        ("stderr:", &exchange.stderr),
        ("ended:", &exchange.ending),
    ];
    let part = |(label, text): (&str, &String)| {
        let mut lines: Vec<String> = text.lines().map(|line| clip(line, 200)).collect();
        // Some languages put the message before the stack, and some after it.
        if lines.len() > 9 {
            lines.splice(3..lines.len() - 5, ["…".to_owned()]);
        }
        if lines.is_empty() {
            String::new()
        } else {
            format!("  {label:9} | {}\n", lines.join("\n            | "))
        }
    };
    parts.map(part).concat()
}
