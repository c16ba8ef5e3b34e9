//! Sends many programs in one file, to a target that is slow to start.
//!
//! A pack is a program like any other: the rules say what it prints, and whether it may be sent. So packing can raise no
//! false alarm, and a failure that only the whole pack shows is still a finding.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use bigstep_spec::{Expr, Outcome};

use crate::answer::{Answer, Reply};
use crate::judge::{Contract, Plan, Trial};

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

fn lines(outcome: &Outcome) -> impl Iterator<Item = &str> {
    outcome.observed().into_iter().flat_map(|own| own.lines())
}

impl<'p> Packer<'p> {
    pub fn new(contract: &'p Contract, plan: &'p Plan) -> Packer<'p> {
        Packer { contract, plan, size: (LARGEST / 4).into() }
    }

    pub fn size(&self) -> usize {
        self.size.load(Relaxed)
    }

    pub fn route(&self, place: u64, trial: &Trial) -> Route {
        let (language, number) = (self.contract.language(), self.plan.number(place));
        let stride = self.plan.random.map_or(SPARSEST, |count| (count / ALONE).clamp(1, SPARSEST));
        let can_join = |program: &Expr| {
            trial.expected.ends_well() && language.joined(std::slice::from_ref(program)).is_some()
        };
        if self.plan.is_listed(place) {
            // A case stays at the top level, since that may be what it is about.
            let is_packed = self.plan.given(place).is_none() && can_join(&trial.program);
            return if is_packed { Route::Packed(trial.program.clone()) } else { Route::Alone };
        }
        let is_same = |own: &Expr| {
            can_join(own) && self.contract.admit(own).is_ok_and(|outcome| outcome == trial.expected)
        };
        let can_pack = language.enclosed(&trial.program).filter(is_same);
        match can_pack {
            // The top level is under test too.
            Some(_) if number % (4 * stride) == 1 => Route::Alone,
            Some(enclosed) => Route::Packed(enclosed),
            None if number % stride == 0 || !self.has_packs() => Route::Alone,
            None => Route::Unsent,
        }
    }

    /// Whether the level has what packing takes, and packs do not keep failing.
    fn has_packs(&self) -> bool {
        let language = self.contract.language();
        let plain = language.samples.signs.first().and_then(|sign| language.enclosed(sign));
        self.size() > 2 && plain.is_some_and(|own| self.contract.working.allows(own.features()))
    }

    /// Judges `members`, each a trial and its form in a pack. A trial is replaced if only another program shows a failure.
    pub fn judge(&self, members: &[(Trial, Expr)], ask: Ask) -> Vec<(Trial, Reply)> {
        let passes =
            |(trial, reply): &(Trial, Reply)| self.contract.accepts(&trial.program, &trial.expected, reply);
        if let [(only, _)] = members {
            return vec![(only.clone(), ask(&only.program))];
        }
        let whole = self.pack(members).map(|trial| (trial.clone(), ask(&trial.program)));
        if whole.as_ref().is_some_and(|own| passes(own) && !own.1.is_void()) {
            self.size.store((self.size() * 2).min(LARGEST), Relaxed);
            return members
                .iter()
                .map(|(trial, _)| (trial.clone(), Reply::Answer(Answer::from(trial.expected.clone()))))
                .collect();
        } else if whole.is_some() {
            self.size.store((members.len() / 2).max(2), Relaxed);
        }
        let (first, second) = members.split_at(members.len() / 2);
        let mut all = [self.judge(first, ask), self.judge(second, ask)].concat();
        if let Some(whole) = whole.filter(|own| !own.1.is_void() && all.iter().all(passes)) {
            all[0] = whole;
        }
        all
    }

    /// `None` if the members would not each print what they print alone, or the language has no room for them all.
    fn pack(&self, members: &[(Trial, Expr)]) -> Option<Trial> {
        let program = self
            .contract
            .language()
            .joined(&members.iter().map(|(_, form)| form.clone()).collect::<Vec<_>>())?;
        let expected = self
            .contract
            .admit_within(&program, &self.contract.given_room())
            .ok()
            .filter(Outcome::ends_well)?;
        lines(&expected)
            .eq(members.iter().flat_map(|(trial, _)| lines(&trial.expected)))
            .then(|| Trial { program, expected: expected.clone() })
    }
}
