//! Questions that the diagnosis puts to the target, within what the contract allows.

use std::time::{Duration, Instant};

use bigstep_generate::{Judge, Shrinker};
use bigstep_spec::{Expr, Features};

use crate::answer::{Reply, Trouble};
use crate::contract::Contract;
use crate::interrupt;
use crate::run::judge::Observation;
use crate::run::plan::Trial;
use crate::target::{Exchange, Pace, Style, Target};

pub(crate) struct Prober<'p> {
    pub contract: &'p Contract,
    pub target: &'p mut dyn Target,
    /// The features that the target was seen to have.
    pub working: Features,
    /// How many programs the run has judged.
    pub after: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effort {
    /// To a local minimum.
    Quick,
    Thorough,
}

/// A failure made smaller, and some of the answers met on the way.
pub(crate) struct Shrunk {
    pub smallest: Observation,
    pub nearby: Vec<Observation>,
}

impl Prober<'_> {
    pub fn admit(&self, program: &Expr) -> Option<Trial> {
        let expected =
            self.contract.admit(program).ok().filter(|_| self.working.allows(program.features()))?;
        Some(Trial { program: program.clone(), expected })
    }

    pub fn is_slow(&self) -> bool {
        self.target.pace() == Pace::Each
    }

    /// The observations for those of `trials` that could be sent, up to a second time-out.
    pub fn ask(&mut self, trials: Vec<Trial>, style: Style) -> Vec<Observation> {
        self.ask_until(trials, style, &|all| {
            all.iter().filter(|seen| seen.reply.trouble() == Some(Trouble::Hang)).count() >= 2
        })
    }

    /// Each time that the target has to be started again, `enough` may spare it the rest.
    fn ask_until(
        &mut self,
        trials: Vec<Trial>,
        style: Style,
        enough: &dyn Fn(&[Observation]) -> bool,
    ) -> Vec<Observation> {
        let programs: Vec<Expr> = trials.iter().map(|trial| trial.program.clone()).collect();
        let (mut trials, mut all) = (trials.into_iter(), Vec::new());
        self.target.hurry(true);
        while trials.len() > 0 && !enough(&all) && !interrupt::requested() {
            let replies = self.target.ask(&programs[programs.len() - trials.len()..], style);
            for (reply, trial) in
                replies.into_iter().zip(trials.by_ref()).filter(|(reply, _)| *reply != Reply::Unsent)
            {
                all.push(Observation {
                    after: self.after,
                    ..Observation::new(self.contract, trial, reply, style)
                });
            }
        }
        self.target.hurry(false);
        all
    }

    /// Asks again about the program of `seen`, after `earlier`, in a fresh process.
    pub fn fresh(&mut self, earlier: &[Expr], seen: &Observation) -> (Observation, Exchange) {
        let exchange = self.target.fresh(earlier, &seen.program, seen.style);
        let again = Observation::new(self.contract, seen.trial(), exchange.reply.clone(), seen.style);
        (Observation { place: seen.place, after: seen.after, ..again }, exchange)
    }

    /// Shrinks `seen` through programs that are `wanted` and whose answers still show the failure.
    pub fn shrink(
        &mut self,
        seen: &Observation,
        effort: Effort,
        wanted: &dyn Fn(&Trial) -> bool,
        shows: &dyn Fn(&Observation) -> bool,
    ) -> Shrunk {
        // Counts keep the result the same from run to run. The deadline is for a target that is slow or hangs.
        let (budget, overhead) = match self.target.pace() {
            Pace::InProcess => (30_000, 0),
            Pace::Stream => (10_000, 4),
            Pace::Batch => (6000, 40),
            Pace::Each => (300, 0),
        };
        let seconds = if seen.reply.trouble() == Some(Trouble::Hang) { 8 } else { 40 };
        let (contract, working, deadline) =
            (self.contract, self.working, Instant::now() + Duration::from_secs(seconds));
        let (shown, nearby) = (vec![seen.clone()], Vec::new());
        let mut asking =
            Asking { prober: self, wanted, shows, budget, overhead, deadline, hangs: 0, shown, nearby };
        let mut shrinker = Shrinker::new(&contract.rules, working, &mut asking);
        let program = match effort {
            Effort::Quick => shrinker.descend(seen.program.clone()),
            Effort::Thorough => shrinker.minimise(&seen.program),
        };
        let Asking { shown, mut nearby, .. } = asking;
        let smallest = shown.iter().rfind(|other| other.program == program).unwrap_or(seen).clone();
        nearby.extend(shown);
        Shrunk { smallest: Observation { place: seen.place, after: seen.after, ..smallest }, nearby }
    }
}

struct Asking<'a, 'p> {
    prober: &'a mut Prober<'p>,
    wanted: &'a dyn Fn(&Trial) -> bool,
    shows: &'a dyn Fn(&Observation) -> bool,
    budget: usize,
    /// What one call of the target costs, in programs.
    overhead: usize,
    deadline: Instant,
    /// Time-outs met while shrinking something else.
    hangs: usize,
    shown: Vec<Observation>,
    nearby: Vec<Observation>,
}

impl Judge for Asking<'_, '_> {
    fn first_failure(&mut self, candidates: &[Expr]) -> Option<usize> {
        let (style, seeks_hang) = (self.shown[0].style, self.shown[0].reply.trouble() == Some(Trouble::Hang));
        let together = if matches!(self.prober.target.pace(), Pace::Stream | Pace::Batch) {
            candidates.len()
        } else {
            1
        };
        for (index, group) in candidates.chunks(together).enumerate() {
            if self.budget() == 0 {
                break;
            }
            let trials: Vec<Trial> =
                group.iter().filter_map(|e| self.prober.admit(e)).filter(self.wanted).collect();
            if trials.is_empty() {
                continue;
            }
            self.budget = self.budget.saturating_sub(trials.len() + self.overhead);
            let enough = |all: &[Observation]| {
                all.iter().any(|seen| (self.shows)(seen) || seen.reply.trouble() == Some(Trouble::Hang))
            };
            for seen in self.prober.ask_until(trials, style, &enough) {
                if (self.shows)(&seen) {
                    let position = group.iter().position(|e| e.is(&seen.program))?;
                    self.shown.push(seen);
                    return Some(index * together + position);
                } else if seen.passed && self.nearby.len() < 1000 {
                    self.nearby.push(seen);
                } else if seen.reply.trouble() == Some(Trouble::Hang) && !seeks_hang {
                    self.hangs += 1;
                }
            }
        }
        None
    }

    fn budget(&self) -> usize {
        if interrupt::requested() || self.hangs > 10 || Instant::now() > self.deadline {
            0
        } else {
            self.budget
        }
    }
}

/// Shrinks by a test that needs no target.
pub(crate) fn shrink_offline(
    contract: &Contract,
    working: Features,
    program: &Expr,
    budget: usize,
    shows: &dyn Fn(&Expr) -> bool,
) -> Expr {
    struct Offline<'a>(&'a dyn Fn(&Expr) -> bool, usize);
    impl Judge for Offline<'_> {
        fn first_failure(&mut self, candidates: &[Expr]) -> Option<usize> {
            let found = candidates.iter().position(self.0);
            self.1 = self.1.saturating_sub(found.map_or(candidates.len(), |index| index + 1));
            found
        }

        fn budget(&self) -> usize {
            self.1
        }
    }
    Shrinker::new(&contract.rules, working, &mut Offline(shows, budget)).minimise(program)
}
