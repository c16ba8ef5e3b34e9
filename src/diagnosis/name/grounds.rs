//! Whether the evidence sets a cause apart. Any error meets an expected one, so a parser that refuses a program fits
//! every mistake that predicts an error for it. The target's own words tell those apart.

use bigstep_spec::{ErrorKind, Expr, Outcome};

use super::catalogue::{Fit, Hypothesis};
use super::explanation::Named;
use crate::answer::{Answer, Reply};
use crate::diagnosis::evidence::Evidence;
use crate::judge::{Examiner, probes};
use crate::target::{Complaint, Pace};

/// `fits_all` says that `whole` predicts every answer, and not just some failures.
pub(in crate::diagnosis) fn is_grounded(
    examiner: &mut Examiner,
    evidence: &Evidence,
    whole: &Hypothesis,
    named: &Named,
    fits_all: bool,
) -> bool {
    let (contract, seen) = (examiner.contract, &named.smallest.seen);
    if contract.language().prints {
        // Output tells a refusal from an error, as each program that a mistake changes has to print what it predicts.
        return true;
    }
    let own = Complaint::of(&named.smallest.exchange);
    if let Outcome::Error(kind) = seen.expected {
        // A target that reports the error and goes on has not skipped the code that raises it.
        let usual = examiner.hear(&Expr::num(61)).as_ref().map(Complaint::of);
        let reports =
            usual.zip(complaint(examiner, kind)).is_some_and(|(usual, error)| own.holds(&error, &usual));
        return examiner.pace() == Pace::InProcess || !reports;
    }
    let mut all =
        evidence.wrong_answers().chain(named.clearest.iter().map(|shown| &shown.seen)).chain([seen]);
    let by_value = all.any(|other| {
        other.reply.is_value()
            && whole.fit(contract, other) == Fit::Predicted
            && named.accounts_for(contract, whole, other)
    });
    let Some(Outcome::Error(kind)) = whole.predict(contract, &seen.program).filter(|_| !by_value) else {
        return true;
    };
    if let Reply::Answer(Answer::Error(Some(said))) = seen.reply {
        return said == kind || fits_all;
    }
    let Some(predicted) = complaint(examiner, kind) else { return fits_all };
    let texts = probes::malformed(examiner.writer());
    let refusals = texts.iter().filter_map(|text| examiner.send(text, 0)).map(|said| Complaint::of(&said));
    // A refusal in the very words of the predicted error tells nothing.
    let rivals =
        refusals.filter(|refusal| refusal.likeness(&predicted) < 1.0).map(|refusal| own.likeness(&refusal));
    match rivals.reduce(f64::max) {
        Some(rival) if fits_all => own.likeness(&predicted) >= rival,
        Some(rival) => own.likeness(&predicted) > rival,
        None => fits_all,
    }
}

/// The target's words for an error of this kind.
fn complaint(examiner: &mut Examiner, kind: ErrorKind) -> Option<Complaint> {
    let (_, program) = probes::errors().into_iter().find(|(own, _)| *own == kind)?;
    let exchange =
        examiner.contract.working.allows(program.features()).then(|| examiner.hear(&program))??;
    exchange.reply.is_error().then(|| Complaint::of(&exchange))
}
