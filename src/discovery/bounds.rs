//! The step of `init` that finds a target's bounds: what its language leaves out by design, such as wide integers,
//! fractions or some names. They go into the draft, which is the target file so far.

use bigstep_spec::binding::{names, respell};
use bigstep_spec::{Error, Expr, Features, Int, Name, Op, Sample};

use super::session::Session;
use crate::answer::Reply;
use crate::bounds::Bounds;

use crate::judge::setup::narrower_names;

/// Each width that a target file can state, with the power of two at which such integers end. 63 is OCaml's,
/// and 53 a double's.
const WIDTHS: [(u32, usize); 4] = [(32, 31), (53, 53), (63, 62), (64, 63)];

/// Names that programs use, and that an initial environment or a host may bind.
const LIKELY_BOUND: [&str; 18] = [
    "a", "b", "c", "e", "f", "i", "n", "v", "x", "y", "z", "inf", "nan", "length", "env", "args", "self",
    "result",
];

/// Writes the limits into the draft, and gives a sentence on each. `right` holds the features that work.
pub(super) fn learn(session: &mut Session, right: Features) -> Result<Vec<String>, Error> {
    let mut notes = Vec::new();
    let mut found = by_samples(session, right, &mut notes);
    let keywords = keywords(session, right);
    if !keywords.is_empty() {
        notes.push(format!("These names are keywords, and will not be used: {}.", keywords.join(", ")));
        found.reserved.extend(keywords);
    }
    let mut draft = session.draft.clone();
    draft.settings.bounds = draft.settings.bounds.over(&found);
    session.adopt(draft).map(|()| notes)
}

/// The bounds that a course may choose, as far as the language has samples to find them by. A sentence on each is
/// added to `notes`.
fn by_samples(session: &mut Session, right: Features, notes: &mut Vec<String>) -> Bounds {
    let mut found = Bounds { names: narrower_names(&mut session.examiner()), ..Bounds::default() };
    notes.extend(
        found
            .names
            .and_then(|names| names.others())
            .map(|others| format!("The parser refuses {others}, so none will be sent.")),
    );
    let samples = &session.contract.language().samples;
    let reply = |session: &mut Session, probe: &Expr| {
        let can_be_sent = right.allows(probe.features()) && session.contract.admit(probe).is_ok();
        if can_be_sent { session.reply(probe) } else { None }
    };
    let reply_to = |session: &mut Session, purpose| reply(session, samples.of(purpose).next()?);
    // This sample is `7 / 2`. It is sent even if division is not in `right`, as one that gives fractions is not.
    let half = samples.of(Sample::Half).next().filter(|half| session.contract.admit(half).is_ok());
    let half = half.and_then(|half| session.reply(half));
    if matches!(half, Some(Reply::Foreign(text)) if text == "3.5" || text == "7/2") {
        found.exact_division = Some(true);
        notes.push("Division gives fractions, so only exact divisions will be sent.".into());
    }
    found.integers = width(session, right, found.exact_division.is_some());
    notes.extend(
        found
            .integers
            .map(|bits| format!("Integers are exact to {bits} bits only, so no wider ones will be sent.")),
    );
    if reply_to(session, Sample::NoParameters).is_some_and(|reply| !reply.is_value()) {
        found.min_parameters = Some(1);
        notes.push("A function needs a parameter, so none without will be sent.".into());
    }
    // This sample is `(fun a, b => b)(3)(4)`, which is an error by the rules.
    if reply_to(session, Sample::Curried).is_some_and(|reply| reply == Reply::Answer(4.into())) {
        found.well_typed = Some(true);
        found.min_parameters = Some(1);
        notes.push(
            "Functions take their arguments one at a time, so only well-typed programs will be sent.".into(),
        );
    }
    // Where many free names have a value, that is a fault. Where fewer than a third have, they are predefined.
    let bound: Vec<&str> = LIKELY_BOUND
        .into_iter()
        .filter(|name| reply(session, &Expr::var(Name::new(name))).is_some_and(|reply| reply.is_value()))
        .collect();
    if !bound.is_empty() && bound.len() < LIKELY_BOUND.len() / 3 {
        found.reserved = bound.iter().map(|name| name.to_string()).collect();
        notes.push(format!("These names are predefined, and will not be used: {}.", bound.join(", ")));
    }
    found
}

/// Those of the language's possible keywords that cannot be bound and read, where other words can.
fn keywords(session: &mut Session, right: Features) -> Vec<String> {
    let language = session.contract.language();
    let probes = language.in_order(right).into_iter().flat_map(|feature| language.probes(feature));
    let has_one_name =
        |probe: &Expr| matches!(names(probe)[..], [only] if !language.predefined.contains(&only));
    let binds = |probe: &Expr| {
        has_one_name(probe) && session.contract.trial(probe).is_some_and(|trial| trial.is_valid())
    };
    // The model is a correct probe with one variable, which is then given each name in turn.
    let Some(model) = probes.filter(|probe| right.allows(probe.features())).find(binds) else {
        return Vec::new();
    };
    let mut is_refused = |name: &str| !session.is_right(&respell(&model, &|_| Name::new(name)));
    // Two harmless names are tried first. A parser that cuts `inlet` at `in` has a fault, and its refusing
    // `inner` shows no keyword.
    if language.implementations.possible_keywords.is_empty() || is_refused("total") || is_refused("inlet") {
        return Vec::new();
    }
    language.implementations.possible_keywords.iter().filter(|name| is_refused(name)).cloned().collect()
}

/// The first width at which arithmetic goes wrong, provided that it is right with one bit less. With `fractions`,
/// each sum is also divided by 1, since such a division may work in doubles where all else is exact.
fn width(session: &mut Session, right: Features, fractions: bool) -> Option<u32> {
    let op = [Op::Add, Op::Sub].into_iter().find(|op| right.has(op.feature()))?;
    // This asks for `n + 2`, or for `0 - n - 2` if only subtraction works. The first `n` below makes the result
    // pass the power of two by 1, and the second makes it stop 1 short of half that power.
    let mut is_wrong = |n: Int| {
        let left = if op == Op::Add { Expr::num(n) } else { Expr::binary(op, Expr::num(0), Expr::num(n)) };
        let sum = Expr::binary(op, left, Expr::num(2));
        let sum = if fractions { Expr::binary(Op::Div, sum, Expr::num(1)) } else { sum };
        session.contract.admit(&sum).is_ok() && !session.is_right(&sum)
    };
    let (bits, power) = WIDTHS.into_iter().find(|(_, power)| is_wrong((Int::ONE << *power) - 1))?;
    (!is_wrong((Int::ONE << (power - 1)) - 3)).then_some(bits)
}
