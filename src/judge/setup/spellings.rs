//! Learns how a target prints each kind of value, so that one odd spelling does not fail every program.

use bigstep_spec::signature::Kind;
use bigstep_spec::{Expr, Name};

use crate::answer::{Finish, echoes, numerals, without_addresses};
use crate::judge::examiner::Examiner;
use crate::judge::observation::Observation;
use crate::judge::output::{NAME, Spelling};

/// Each spelling that is not the language's, with the answer that shows it.
pub(crate) fn learn(examiner: &mut Examiner) -> Vec<(Spelling, Observation)> {
    let (contract, language) = (examiner.contract, examiner.contract.language());
    let mut samples: Vec<&(String, Expr)> =
        language.samples.spellings.iter().filter(|(_, e)| contract.admit(e).is_ok()).collect();
    samples.dedup_by_key(|(kind, _)| kind);
    let together = contract.together(samples.iter().map(|(_, e)| e));
    if together.and_then(|program| examiner.ask_one(&program)).is_some_and(|seen| seen.passed) {
        return Vec::new();
    }
    let all: Vec<(Spelling, Observation)> = samples
        .iter()
        .filter_map(|(kind, program)| {
            examiner.ask_one(program).and_then(|seen| Some((spelling(kind, &seen)?, seen)))
        })
        .collect();
    // Two values that print alike have lost a difference, and `false` for true is a wrong answer.
    let is_constant = |own: &Spelling| !own.usual.contains(NAME);
    let is_confusing = |own: &Spelling| {
        all.iter().any(|(other, _)| {
            other.kind != own.kind
                && is_constant(other)
                && (own.own == other.usual || (is_constant(own) && own.own == other.own))
        })
    };
    all.iter().filter(|(own, _)| own.own != own.usual && !is_confusing(own)).cloned().collect()
}

/// `None` if the answer is wrong in more than its spelling.
fn spelling(kind: &str, seen: &Observation) -> Option<Spelling> {
    let usual = seen.expected.observed()?.lines().next()?;
    let (own, _) = seen
        .reply
        .printed()
        .filter(|(text, finish)| *finish == Finish::Normal && text.lines().count() == 1)?;
    let (own, mut nodes) = (own.trim_end_matches('\n'), seen.program.nodes());
    let text = seen.program.nodes().find_map(|node| node.construct()?.text(Kind::String));
    let name = text.or_else(|| nodes.find_map(|node| node.declarations().next()).map(Name::as_str));
    let is_right = match (usual.parse::<f64>().is_ok(), text) {
        (true, _) => Spelling::is_numeric(usual, own) || echoes(own, usual),
        _ if numerals(usual).next().is_some() => numerals(usual).eq(numerals(own)),
        (_, Some(text)) => own.contains(text) && !own.replace(text, "").contains(char::is_alphanumeric),
        _ => !own.trim().is_empty(),
    };
    let general = |line: &str| name.map_or(line.to_owned(), |name| line.replace(name, NAME));
    is_right.then(|| Spelling {
        kind: kind.into(),
        usual: general(usual),
        own: without_addresses(&general(own)),
        is_text: text.is_some(),
    })
}
