//! Finds out which names of variables a target's parser takes. The rules do not say how names are spelled, so
//! a parser that takes fewer is not wrong. A lookup that fails on a name which the parser has taken is wrong.

use bigstep_spec::{Expr, Name, Sample, fill};

use crate::answer::Trouble;
use crate::bounds::NameClass;
use crate::judge::examiner::Examiner;
use crate::judge::probes;
use crate::targets::ErrorWords;

/// Names to try, each with the class of names to keep to if it is the first that is refused. They test several
/// letters, then digits, `_` and capitals inside a name, and then a capital at the start.
const STEPS: [(&str, NameClass); 3] =
    [("qz", NameClass::OneLetter), ("q1_qZ", NameClass::Letters), ("Qz", NameClass::Lower)];

/// `body` with `name` bound, in the first way that the target has.
fn bound(examiner: &Examiner, name: &str, body: &Expr) -> Option<Expr> {
    let mut programs = examiner.contract.language().samples.binding(Name::new(name), body);
    programs.find(|program| examiner.contract.admit(program).is_ok())
}

/// Whether the target gives an error or no answer for `body` with `name` bound. `None` if that cannot be
/// asked.
fn refuses(examiner: &mut Examiner, name: &str, body: &Expr) -> Option<bool> {
    let seen = examiner.ask_one(&bound(examiner, name, body)?)?;
    Some(!seen.passed && (seen.reply.is_error() || seen.reply.trouble() == Some(Trouble::Silence)))
}

/// The names to keep to, if the parser takes fewer than all.
pub(crate) fn narrower_names(examiner: &mut Examiner) -> Option<NameClass> {
    let variable = |name: &str| Expr::var(Name::new(name));
    let join = examiner.contract.language().samples.of(Sample::Join).next()?;
    // Most parsers take every name, and one program that binds them all and adds them to some number shows that. If
    // even `a` is refused, the cause is not the form of names.
    let all = STEPS.into_iter().try_fold(Expr::num(4), |body, (name, _)| {
        bound(examiner, name, &fill(join, &[("LEFT", &variable(name)), ("RIGHT", &body)]))
    });
    if all.and_then(|all| examiner.ask_one(&all)).is_some_and(|seen| seen.passed)
        || refuses(examiner, "a", &variable("a"))?
    {
        return None;
    }
    let limited = |(name, _): &(&str, NameClass)| {
        refuses(examiner, name, &variable(name)) == Some(true) && is_parser(examiner, name)
    };
    STEPS.into_iter().find(limited).map(|(_, names)| names)
}

/// Whether it is the parser that refuses `name`: it does so where the name is never looked up, or in the words that
/// it has for bad syntax.
fn is_parser(examiner: &mut Examiner, name: &str) -> bool {
    let [long, short] = [name, "a"].map(|name| Expr::var(Name::new(name)));
    let language = examiner.contract.language();
    let mut unused = probes::unreached(language, &long).into_iter().zip(probes::unreached(language, &short));
    // First `name` is bound and never used, with any number as the body. Then it is used where it never runs.
    if refuses(examiner, name, &Expr::num(4)) == Some(true)
        || unused.any(|(long, short)| {
            refuses(examiner, name, &long) == Some(true) && refuses(examiner, "a", &short) == Some(false)
        })
    {
        return true;
    }
    // Otherwise its message has to be more like that for bad syntax than like that for an unbound variable,
    // which is the first of the language's failures.
    let both = [bound(examiner, name, &long), language.samples.failures.first().cloned()];
    let [Some(error_words), Some(unbound)] =
        both.map(|e| examiner.send_program(&e?).as_ref().map(ErrorWords::of))
    else {
        return false;
    };
    let bad_syntax = probes::malformed(examiner.writer());
    // The texts are in style 0. A likeness is the share of words that two messages have in common, from 0 to 1.
    let mut refusals = bad_syntax.iter().filter_map(|text| examiner.send(text, 0));
    refusals.any(|refusal| {
        error_words.likeness(&ErrorWords::of(&refusal)) > error_words.likeness(&unbound).max(0.5)
    })
}
