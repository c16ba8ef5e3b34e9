//! Faults in how a target reads programs or words its errors.

use bigstep_spec::binding::respell_unless;
use bigstep_spec::{Expr, Name, Outcome};

use crate::answer::{Answer, Reply};
use crate::bounds::Names;
use crate::judge::{Examiner, Observation};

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

pub(super) fn long_names(program: &Expr) -> impl Iterator<Item = Name> {
    program
        .nodes()
        .flat_map(|e| e.binders().into_iter().chain(e.mention()))
        .filter(|name| name.as_str().len() > 1)
}

/// Asks whether the witness passes when it is written more plainly.
pub(super) fn misreading(examiner: &mut Examiner, seen: &Observation) -> Option<&'static Misreading> {
    if seen.reply.is_hang() {
        return None;
    } else if seen.reply == Reply::Answer(Answer::Error(None)) && matches!(seen.expected, Outcome::Error(_)) {
        return Some(&KINDLESS);
    }
    let (contract, program) = (examiner.contract, &seen.program);
    let bracketed = examiner.writer().bracketed().and_then(|writer| writer.write(program, 0));
    let answer = bracketed.and_then(|text| examiner.send(&text, 0));
    if answer.is_some_and(|answer| contract.accepts(program, &seen.expected, &answer.reply)) {
        return Some(&GROUPING);
    }
    // Two long names may be confused with each other, which is no matter of reading.
    let name = long_names(program).next().filter(|_| seen.reply.is_error())?;
    let plain = respell_unless(program, |name| name.len() == 1, |name| Names::OneLetter.stand_ins(name))?;
    let starts_with_keyword =
        examiner.writer().dialect.words().iter().any(|word| name.as_str().starts_with(word));
    let mut passes_plainly = || {
        let (again, _) = examiner.fresh(&Observation { program: plain.clone(), ..seen.clone() });
        again.passed && again.reply != Reply::Unsent
    };
    (starts_with_keyword && long_names(program).all(|other| other == name) && passes_plainly())
        .then_some(&SPELLING)
}
