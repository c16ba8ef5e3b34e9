//! Finds what a target's language leaves out by design: wide integers, fractions, some names.

use bigstep_spec::binding::{names, respell};
use bigstep_spec::{Error, Expr, Features, Int, Name, Op};

use super::study::Study;
use crate::answer::Reply;
use crate::bounds::Bounds;
use crate::judge::probes::program;
use crate::judge::setup::narrower_names;

/// Each width, with the power of two at which it ends.
const WIDTHS: [(u32, usize); 4] = [(32, 31), (53, 53), (63, 62), (64, 63)];

/// Names that programs use, and that an initial environment or a host may bind.
const LIKELY_BOUND: [&str; 18] = [
    "a", "b", "c", "e", "f", "i", "n", "v", "x", "y", "z", "inf", "nan", "length", "env", "args", "self",
    "result",
];

/// Writes the limits into the draft, and gives a sentence on each. `right` holds the features that work.
pub(super) fn learn(study: &mut Study, right: Features) -> Result<Vec<String>, Error> {
    let mut notes = Vec::new();
    let mut found = if study.contract.language().has_core() {
        of_core(study, right, &mut notes)
    } else {
        Bounds::default()
    };
    let keywords = keywords(study, right);
    if !keywords.is_empty() {
        notes.push(format!("These names are keywords, and will not be used: {}.", keywords.join(", ")));
        found.reserved.extend(keywords);
    }
    let mut draft = study.draft.clone();
    draft.terms.bounds = draft.terms.bounds.over(&found);
    study.adopt(draft).map(|()| notes)
}

/// The limits that the rules of the core leave to a course.
fn of_core(study: &mut Study, right: Features, notes: &mut Vec<String>) -> Bounds {
    let mut found = Bounds { names: narrower_names(&mut study.examiner()), ..Bounds::default() };
    notes.extend(
        found
            .names
            .and_then(|names| names.others())
            .map(|others| format!("The parser refuses {others}, so none will be sent.")),
    );
    let reply = |study: &mut Study, text: &str| {
        let probe =
            Some(program(text)).filter(|e| right.allows(e.features()) && study.contract.admit(e).is_ok())?;
        study.reply(&probe)
    };
    let half = study.contract.admit(&program("7 / 2")).ok().and_then(|_| study.reply(&program("7 / 2")));
    if matches!(half, Some(Reply::Foreign(text)) if text == "3.5" || text == "7/2") {
        found.exact_division = Some(true);
        notes.push("Division gives fractions, so only exact divisions will be sent.".into());
    }
    found.integers = width(study, right, found.exact_division.is_some());
    notes.extend(
        found
            .integers
            .map(|bits| format!("Integers are exact to {bits} bits only, so no wider ones will be sent.")),
    );
    if reply(study, "(fun => 3)()").is_some_and(|reply| !reply.is_value()) {
        found.min_parameters = Some(1);
        notes.push("A function needs a parameter, so none without will be sent.".into());
    }
    if reply(study, "(fun a, b => b)(3)(4)").is_some_and(|reply| reply == Reply::Answer(4.into())) {
        found.well_typed = Some(true);
        found.min_parameters = Some(1);
        notes.push(
            "Functions take their arguments one at a time, so only well-typed programs will be sent.".into(),
        );
    }
    // Where every free name has a value, that is a fault. Where a few have, they are predefined.
    let bound: Vec<&str> = LIKELY_BOUND
        .into_iter()
        .filter(|name| reply(study, name).is_some_and(|reply| reply.is_value()))
        .collect();
    if !bound.is_empty() && bound.len() < LIKELY_BOUND.len() / 3 {
        found.reserved = bound.iter().map(|name| name.to_string()).collect();
        notes.push(format!("These names are predefined, and will not be used: {}.", bound.join(", ")));
    }
    found
}

/// Those of the language's possible keywords that cannot be bound and read, where other words can.
fn keywords(study: &mut Study, right: Features) -> Vec<String> {
    let language = study.contract.language();
    let probes = language.in_order(right).into_iter().flat_map(|feature| language.probes(feature));
    let has_one_name =
        |probe: &Expr| matches!(names(probe)[..], [only] if !language.predefined.contains(&only));
    let binds = |probe: &Expr| {
        has_one_name(probe) && study.contract.trial(probe).is_some_and(|trial| trial.is_valid())
    };
    let Some(model) = probes.filter(|probe| right.allows(probe.features())).find(binds) else {
        return Vec::new();
    };
    let mut is_refused = |name: &str| !study.is_right(&respell(&model, &|_| Name::new(name)));
    // A reader that cuts `inner` at `in` has a fault, and no keyword `inner`.
    if language.possible_keywords.is_empty() || is_refused("total") || is_refused("inlet") {
        return Vec::new();
    }
    language.possible_keywords.iter().filter(|name| is_refused(name)).cloned().collect()
}

/// The width at which arithmetic goes wrong, if it is right just below that. A division that gives `fractions` may
/// work in doubles where all else is exact.
fn width(study: &mut Study, right: Features, fractions: bool) -> Option<u32> {
    let op = [Op::Add, Op::Sub].into_iter().find(|op| right.has(op.feature()))?;
    let mut is_wrong = |n: Int| {
        let left = if op == Op::Add { Expr::num(n) } else { Expr::binary(op, Expr::num(0), Expr::num(n)) };
        let sum = Expr::binary(op, left, Expr::num(2));
        let sum = if fractions { Expr::binary(Op::Div, sum, Expr::num(1)) } else { sum };
        study.contract.admit(&sum).is_ok() && !study.is_right(&sum)
    };
    let (bits, power) = WIDTHS.into_iter().find(|(_, power)| is_wrong((Int::ONE << *power) - 1))?;
    (!is_wrong((Int::ONE << (power - 1)) - 3)).then_some(bits)
}
