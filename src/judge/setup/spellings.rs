//! Learns how a target prints each kind of value, such as `12.0` for `12`, so that one odd spelling does not fail
//! every program. The language declares a sample that prints each kind.

use bigstep_spec::signature::Kind;
use bigstep_spec::{Expr, Name};

use crate::answer::{Finish, echoes, numerals, without_addresses};
use crate::judge::examiner::Examiner;
use crate::judge::observation::Observation;
use crate::judge::output::{NAME, Spelling};
use crate::judge::packs;

/// Each spelling that is not the language's, with the answer that shows it.
pub(crate) fn learn(examiner: &mut Examiner) -> Vec<(Spelling, Observation)> {
    let contract = examiner.contract;
    let language = examiner.contract.language();
    let mut samples: Vec<&(String, Expr)> =
        language.samples.spellings.iter().filter(|(_, e)| contract.admit(e).is_ok()).collect();
    samples.dedup_by_key(|(kind, _)| kind);
    // Most targets print as the rules do, and one program with all the samples shows that.
    let together = packs::together(contract, samples.iter().map(|(_, e)| e));
    if together.and_then(|program| examiner.ask_one(&program)).is_some_and(|seen| seen.passed) {
        return Vec::new();
    }
    let all: Vec<(Spelling, Observation)> = samples
        .iter()
        .filter_map(|(kind, program)| {
            examiner.ask_one(program).and_then(|seen| Some((spelling(kind, &seen)?, seen)))
        })
        .collect();
    // A spelling is refused if it makes two kinds of value print alike, or prints one as the rules print another,
    // such as `false` for true. `NAME` is the mark `$name`, which stands for the part of a value that varies.
    let is_constant = |spelling: &Spelling| !spelling.usual.contains(NAME);
    let is_confusing = |spelling: &Spelling| {
        all.iter().any(|(other, _)| {
            other.kind != spelling.kind
                && is_constant(other)
                && (spelling.of_target == other.usual
                    || (is_constant(spelling) && spelling.of_target == other.of_target))
        })
    };
    all.iter()
        .filter(|(spelling, _)| spelling.of_target != spelling.usual && !is_confusing(spelling))
        .cloned()
        .collect()
}

/// The spelling that the reply to a sample of this `kind` shows. `None` if it is wrong in more than its
/// spelling.
fn spelling(kind: &str, seen: &Observation) -> Option<Spelling> {
    let usual = seen.expected.observed()?.lines().next()?;
    let (printed, _) = seen
        .reply
        .printed()
        .filter(|(text, finish)| *finish == Finish::Normal && text.lines().count() == 1)?;
    let printed = printed.trim_end_matches('\n');
    let mut nodes = seen.program.nodes();
    let text = seen.program.nodes().find_map(|node| node.construct()?.text(Kind::String));
    // The part that varies is the text of the sample's string, or else the first name that the sample declares.
    let name = text.or_else(|| nodes.find_map(|node| node.declarations().next()).map(Name::as_str));
    // A number has to keep its value, a list its numbers, and a string its text. Any other value only has to show.
    let is_right = match (usual.parse::<f64>().is_ok(), text) {
        (true, _) => Spelling::is_numeric(usual, printed) || echoes(printed, usual),
        _ if numerals(usual).next().is_some() => numerals(usual).eq(numerals(printed)),
        (_, Some(text)) => {
            printed.contains(text) && !printed.replace(text, "").contains(char::is_alphanumeric)
        }
        _ => !printed.trim().is_empty(),
    };
    let general = |line: &str| name.map_or(line.to_owned(), |name| line.replace(name, NAME));
    is_right.then(|| Spelling {
        kind: kind.into(),
        usual: general(usual),
        of_target: without_addresses(&general(printed)),
        is_text: text.is_some(),
    })
}
