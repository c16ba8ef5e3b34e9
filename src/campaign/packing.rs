//! Decides which programs of a run share a pack, and finds the one to blame where a pack fails.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use bigstep_spec::Expr;

use crate::answer::{Answer, Reply};
use crate::judge::{Contract, Member, Plan, Trial};

/// The most programs in one pack.
pub(super) const LARGEST: usize = 80;
/// A run sends about this many of the programs that have to go alone, however long it is, and at least one in `SPARSEST`.
const ALONE: u64 = 400;
const SPARSEST: u64 = 40;

pub(super) enum Route {
    Alone,
    /// As this program, which has the same outcome.
    Packed(Expr),
    Unsent,
}

pub(super) struct Packer<'p> {
    contract: &'p Contract,
    plan: &'p Plan,
    /// It falls while packs fail, since each failure costs starts to split.
    size: AtomicUsize,
}

/// Asks about one program in a process of its own.
pub(super) type Ask<'a> = &'a mut dyn FnMut(&Expr) -> Reply;

impl<'p> Packer<'p> {
    pub fn new(contract: &'p Contract, plan: &'p Plan) -> Packer<'p> {
        Packer { contract, plan, size: (LARGEST / 4).into() }
    }

    pub fn size(&self) -> usize {
        self.size.load(Relaxed)
    }

    pub fn route(&self, place: u64, trial: &Trial) -> Route {
        let number = self.plan.number(place);
        let stride = self.plan.random.map_or(SPARSEST, |count| (count / ALONE).clamp(1, SPARSEST));
        if self.plan.is_listed(place) {
            // A case stays at the top level, since that may be what it is about.
            let is_packed = self.plan.given(place).is_none() && self.contract.can_join(trial, &trial.program);
            return if is_packed { Route::Packed(trial.program.clone()) } else { Route::Alone };
        }
        match self.contract.enclosed(trial) {
            // The top level is under test too.
            Some(_) if number % (4 * stride) == 1 => Route::Alone,
            Some(enclosed) => Route::Packed(enclosed),
            None if number.is_multiple_of(stride) || !self.has_packs() => Route::Alone,
            None => Route::Unsent,
        }
    }

    /// Whether the level has what packing takes, and packs do not keep failing.
    fn has_packs(&self) -> bool {
        let language = self.contract.language();
        let plain = language.samples.signs.first().and_then(|sign| language.enclosed(sign));
        self.size() > 2 && plain.is_some_and(|own| self.contract.working.allows(own.features()))
    }

    /// Judges `members`. A trial is replaced if only another program shows a failure.
    pub fn judge(&self, members: &[Member], ask: Ask) -> Vec<(Trial, Reply)> {
        let passed =
            |(trial, _): &Member| (trial.clone(), Reply::Answer(Answer::from(trial.expected.clone())));
        let whole = match members {
            [] => return Vec::new(),
            [(only, _)] => return vec![(only.clone(), ask(&only.program))],
            _ => self.contract.pack(members).map(|trial| (trial.clone(), ask(&trial.program))),
        };
        if whole.as_ref().is_some_and(|own| self.passes(own) && !own.1.is_void()) {
            self.size.store((self.size() * 2).min(LARGEST), Relaxed);
            return members.iter().map(passed).collect();
        } else if whole.is_some() {
            self.size.store((self.size() * 3 / 4).max(2), Relaxed);
        }
        let suspect =
            whole.as_ref().and_then(|(pack, reply)| self.contract.first_wrong(members, pack, reply));
        if let Some((at, failure)) = suspect.and_then(|at| Some((at, self.failure(&members[at], ask)?))) {
            let rest = self.judge(&members[at + 1..], ask);
            return members[..at].iter().map(passed).chain([failure]).chain(rest).collect();
        }
        let (first, second) = members.split_at(members.len() / 2);
        let mut all = [self.judge(first, ask), self.judge(second, ask)].concat();
        // A failure that only the whole pack shows is still a finding.
        if let Some(whole) = whole.filter(|own| !own.1.is_void() && all.iter().all(|own| self.passes(own))) {
            all[0] = whole;
        }
        all
    }

    fn passes(&self, (trial, reply): &(Trial, Reply)) -> bool {
        self.contract.accepts(&trial.program, &trial.expected, reply)
    }

    /// A failure of one member: as it is, or else in the form that it has in a pack.
    fn failure(&self, (trial, form): &Member, ask: Ask) -> Option<(Trial, Reply)> {
        let forms = [&trial.program].into_iter().chain(Some(form).filter(|form| **form != trial.program));
        let mut answers =
            forms.map(|program| (Trial { program: program.clone(), ..trial.clone() }, ask(program)));
        answers.find(|own| !self.passes(own))
    }
}
