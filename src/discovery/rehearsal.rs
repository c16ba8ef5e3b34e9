//! The last step of `init`: tries the finished draft of the target file on programs that the search has not used. A
//! correct program here is one that ends with no error by the rules.

use bigstep_spec::{Features, Sample};

use super::draft::Draft;
use super::session::Session;

use crate::judge::{Contract, Observation, Plan, Trial};
use crate::targets::command::launch::Mode;

const PROGRAMS: u64 = 24;
/// The mean number of nodes. The programs are small, so that one fault of the target shows in few of them.
const SIZE: usize = 12;
/// `check` starts from the seed 0, and so has other programs.
const SEED: u64 = 7919;
/// The set-up is in doubt unless more than one in this many correct programs passes.
const LEAST_SHARE: usize = 5;
/// So many failures are tried again in a process of their own.
const TRIED_ALONE: usize = 3;

/// The replies to the fresh programs.
pub(super) struct Rehearsal {
    pub answers: Vec<Observation>,
}

/// Fresh programs with the `working` features only.
fn trials(contract: &Contract, working: Features) -> Vec<Trial> {
    let mut contract = contract.clone();
    contract.working = contract.features.within(working);
    contract.profile.features = contract.working;
    let plan = Plan::random(&contract, Some(PROGRAMS), SEED, Some(SIZE));
    // The empty closure ignores the programs that are skipped.
    let mut trials: Vec<Trial> =
        (0..PROGRAMS).filter_map(|place| plan.trial(place, &contract, |_, _| {})).collect();
    // A target may keep its variables from line to line. That is no fault, but it then needs a process for each program.
    trials
        .extend(contract.language().samples.of(Sample::Leftover).filter_map(|sample| contract.trial(sample)));
    trials
}

impl Rehearsal {
    /// Sends the programs. If `may_change_mode`, and they disturb each other in one process, each gets its
    /// own from now on.
    pub fn hold(session: &mut Session, working: Features, may_change_mode: bool) -> Rehearsal {
        let trials = trials(&session.contract, working);
        let rehearsal = Rehearsal { answers: session.examiner().ask_in_any_style(trials.clone()) };
        let failures: Vec<&Observation> =
            rehearsal.failures().filter(|seen| !seen.reply.is_hang()).take(TRIED_ALONE).collect();
        let shares_process = session.draft.mode.is_some_and(|mode| mode != Mode::Each);
        let one_passes = |session: &mut Session| failures.iter().any(|seen| session.is_right(&seen.program));
        // With no mode, each program gets a process. `attempt` keeps that draft if one of the failures then passes.
        if may_change_mode
            && shares_process
            && !failures.is_empty()
            && session.attempt(Draft { mode: None, ..session.draft.clone() }, one_passes)
        {
            return Rehearsal { answers: session.examiner().ask_in_any_style(trials) };
        }
        rehearsal
    }

    pub fn failures(&self) -> impl Iterator<Item = &Observation> {
        self.answers.iter().filter(|seen| !seen.passed)
    }

    /// Whether so few correct programs pass that the set-up is more likely wrong than the target.
    pub fn went_badly(&self) -> bool {
        let correct: Vec<&Observation> =
            self.answers.iter().filter(|seen| seen.expected.ends_well()).collect();
        !correct.is_empty()
            && correct.iter().filter(|seen| seen.passed).count() * LEAST_SHARE <= correct.len()
    }

    /// The smallest correct program that has failed, or else the smallest of the other failures.
    pub fn plainest_failure(&self) -> Option<&Observation> {
        self.failures().min_by_key(|seen| (!seen.expected.ends_well(), seen.program.size()))
    }
}
