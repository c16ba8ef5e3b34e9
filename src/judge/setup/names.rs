//! The rules do not say how names are spelled, so a parser that takes fewer is not wrong. A lookup that fails on a
//! name which the parser has taken is wrong.

use bigstep_spec::{Expr, Name, Op};

use crate::answer::Trouble;
use crate::bounds::Names;
use crate::judge::examiner::Examiner;
use crate::judge::probes::{self, program};
use crate::targets::Complaint;

/// Each name, with the names to keep to if it is the first that is refused.
const STEPS: [(&str, Names); 3] = [("qz", Names::OneLetter), ("q1_qZ", Names::Letters), ("Qz", Names::Lower)];

/// `body` with `name` bound, in the first way that the target has.
fn bound(examiner: &Examiner, name: &str, body: &Expr) -> Option<Expr> {
    let texts = [format!("let {name} = 3 in {body} end"), format!("(fun {name} => {body})(3)")];
    texts.iter().map(|text| program(text)).find(|e| examiner.contract.admit(e).is_ok())
}

fn refuses(examiner: &mut Examiner, name: &str, body: &Expr) -> Option<bool> {
    let seen = examiner.ask_one(&bound(examiner, name, body)?)?;
    Some(!seen.passed && (seen.reply.is_error() || seen.reply.trouble() == Some(Trouble::Silence)))
}

pub(crate) fn narrower_names(examiner: &mut Examiner) -> Option<Names> {
    let variable = |name: &str| Expr::var(Name::new(name));
    // Most parsers take every name, and one program shows that.
    let all = STEPS.into_iter().try_fold(Expr::num(4), |body, (name, _)| {
        bound(examiner, name, &Expr::binary(Op::Add, variable(name), body))
    });
    if all.and_then(|all| examiner.ask_one(&all)).is_some_and(|seen| seen.passed)
        || refuses(examiner, "a", &variable("a"))?
    {
        return None;
    }
    let limited = |(name, _): &(&str, Names)| {
        refuses(examiner, name, &variable(name)) == Some(true) && is_parser(examiner, name)
    };
    STEPS.into_iter().find(limited).map(|(_, names)| names)
}

/// Whether it is the parser that refuses `name`: it does so where the name is never looked up, or in the words that
/// it has for bad syntax.
fn is_parser(examiner: &mut Examiner, name: &str) -> bool {
    let [long, short] = [name, "a"].map(|name| Expr::var(Name::new(name)));
    let mut unused = probes::unreached(&long).into_iter().zip(probes::unreached(&short));
    if refuses(examiner, name, &Expr::num(4)) == Some(true)
        || unused.any(|(long, short)| {
            refuses(examiner, name, &long) == Some(true) && refuses(examiner, "a", &short) == Some(false)
        })
    {
        return true;
    }
    let both = [bound(examiner, name, &long), Some(program("q"))];
    let [Some(complaint), Some(unbound)] = both.map(|e| examiner.hear(&e?).as_ref().map(Complaint::of))
    else {
        return false;
    };
    let bad_syntax = probes::malformed(examiner.writer());
    let mut refusals = bad_syntax.iter().filter_map(|text| examiner.send(text, 0));
    refusals
        .any(|refusal| complaint.likeness(&Complaint::of(&refusal)) > complaint.likeness(&unbound).max(0.5))
}
