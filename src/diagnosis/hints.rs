//! What a witness suggests besides a broken rule: a fault in the parser, or a limit that was not declared.

use bigstep_spec::binding::respell_unless;
use bigstep_spec::{Expr, Form, Limits, Name, Outcome, signed_width};

use super::probe::Prober;
use crate::answer::{Answer, Reply, Trouble};
use crate::bounds::Names;
use crate::contract::Contract;
use crate::run::judge::Observation;

/// A fault in how the target reads programs or words its answers, which breaks no rule of evaluation.
pub(super) struct Misreading {
    pub cause: &'static str,
    pub sentence: &'static str,
    pub evidence: &'static str,
}

const GROUPING: Misreading = Misreading {
    cause: "parser-grouping",
    sentence: "Operators group by their precedence, and then to the left.",
    evidence: "With every part in brackets, the same program gives the right answer, so look at the parser.",
};

const SPELLING: Misreading = Misreading {
    cause: "parser-names",
    sentence: "A name is a whole word, even if it starts like a keyword.",
    evidence: "With names of one letter, the same program gives the right answer, so look at how names are read.",
};

const KINDLESS: Misreading = Misreading {
    cause: "error-kinds",
    sentence: "With --strict-errors, an error names its kind.",
    evidence: "The target reports an error, but not as `error: KIND`. If it is not meant to, leave out --strict-errors.",
};

fn long_names(program: &Expr) -> impl Iterator<Item = Name> {
    program
        .nodes()
        .flat_map(|e| e.binders().into_iter().chain(e.mention()))
        .filter(|name| name.as_str().len() > 1)
}

/// Asks whether the witness passes when it is written more plainly.
pub(super) fn misreading(prober: &mut Prober, seen: &Observation) -> Option<&'static Misreading> {
    if seen.reply.trouble() == Some(Trouble::Hang) {
        return None;
    } else if seen.reply == Reply::Answer(Answer::Error(None)) && matches!(seen.expected, Outcome::Error(_)) {
        return Some(&KINDLESS);
    }
    let (contract, program) = (prober.contract, &seen.program);
    let passes = |reply: Reply| reply != Reply::Unsent && contract.accepts(program, &seen.expected, &reply);
    if prober.target.bracketed(program).is_some_and(passes) {
        return Some(&GROUPING);
    }
    // Two long names may be confused with each other, which is no matter of reading.
    let name = long_names(program).next().filter(|_| seen.reply.is_error())?;
    let plain = respell_unless(program, |name| name.len() == 1, |name| Names::OneLetter.stand_ins(name))?;
    let has_keyword = ["let", "in", "if", "then", "else", "end", "fun", "and"]
        .iter()
        .any(|word| name.as_str().starts_with(word));
    (has_keyword
        && long_names(program).all(|other| other == name)
        && passes(prober.target.fresh(&[], &plain, seen.style).reply))
    .then_some(&SPELLING)
}

pub(super) fn order(contract: &Contract, witness: &Expr) -> Option<String> {
    (contract.rules.has_race(witness, &Limits::DEFAULT).ok()?)
        .then(|| "If the language leaves the order of evaluation open, pass --any-order.".into())
}

pub(super) fn width(contract: &Contract, witness: &Expr) -> Option<String> {
    let computed = contract.rules.run(witness, &Limits::DEFAULT).ok()?.usage.integer_bits;
    let literal = |e: &Expr| if let Form::Num(n) = e.form() { signed_width(n) } else { 0 };
    let widest = witness.nodes().map(literal).fold(computed, u64::max);
    let bits = [(64, 64), (54, 53), (32, 32)].into_iter().find(|(signed, _)| widest > *signed)?.1;
    Some(format!("If the language's integers have {bits} bits, pass --integers {bits}."))
}

/// The shrinker makes names plain wherever it can.
pub(super) fn names(witness: &Expr) -> Option<String> {
    let name = long_names(witness).next()?;
    Some(format!("The spelling of `{name}` may matter: see how names are read and compared."))
}
