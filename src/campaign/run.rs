//! A run on one target: the set-up, and then the judging of its plan. The judging is done again with one copy
//! of the target if several may have disturbed each other.

use std::time::{Duration, Instant};

use bigstep_spec::Error;

use super::judging::{Judged, judge};
use super::record::Report;
use super::scope::{Aspect, RunScope};
use crate::diagnosis::{DiagnosisOptions, EarlierFailure, check_mistakes};
use crate::interrupt::{self, Deadline};
use crate::judge::setup::{self, Setup};
use crate::judge::{Contract, IdleOption, Plan, controls};
use crate::targets::Pool;

/// All that one run needs.
pub(crate) struct Run<'r, 't> {
    pub options: DiagnosisOptions<'r>,
    pub pool: &'r Pool<'t>,
    /// How long it may take.
    pub time: Option<Duration>,
    /// Programs that failed in an earlier run. They are asked first, and not counted.
    pub recalled: Vec<EarlierFailure>,
    /// The flags for running a command that this target has no use for.
    pub idle_options: &'r [IdleOption],
}

/// Hears of a run while it goes on. A checkpoint is the unfinished report, which a watcher may save for `--resume`.
pub(crate) trait Watcher {
    fn progress(&mut self, _report: &Report) {}
    fn wants_checkpoints(&self) -> bool {
        false
    }
    /// Called when the findings have changed, and every few seconds. An error ends the run.
    fn checkpoint(&mut self, _report: &Report) -> Result<(), Error> {
        Ok(())
    }
}

/// The watcher that ignores everything.
impl Watcher for () {}

/// When a run has begun, and when it has to end.
#[derive(Clone, Copy)]
pub(super) struct Clock {
    pub began: Instant,
    pub deadline: Deadline,
}

impl<'r, 't> Run<'r, 't> {
    pub fn new(contract: &'r Contract, plan: &'r Plan, pool: &'r Pool<'t>) -> Run<'r, 't> {
        let options = DiagnosisOptions { contract, plan, mistakes: &[], first: false, exhaustive: false };
        Run { options, pool, time: None, recalled: Vec::new(), idle_options: &[] }
    }

    /// Runs the plan, and writes the results into `report`, which is empty unless the run is resumed. Gives
    /// the contract as the set-up has narrowed it. An error means a wrong set-up or rules that get stuck, and
    /// never a wrong answer.
    pub fn run_plan(&self, report: &mut Report, watcher: &mut dyn Watcher) -> Result<Contract, Error> {
        let clock = Clock { began: Instant::now(), deadline: Deadline::after(self.time) };
        self.pool.set_deadline(clock.deadline);
        let result = self.go_by(clock, report, watcher);
        // What is asked of the target after the run, as for a baseline, is not bound by its time.
        self.pool.set_deadline(Deadline::default());
        result
    }

    /// The work of `run_plan`, within the time of `clock`.
    fn go_by(&self, clock: Clock, report: &mut Report, watcher: &mut dyn Watcher) -> Result<Contract, Error> {
        let setup = self.set_up(report).map_err(|error| self.out_of_time(clock).unwrap_or(error))?;
        let before = report.clone();
        if judge(self, &setup, clock, report, watcher)? == Judged::WhileCrowded {
            self.judge_with_one_copy(&setup, clock, before, report, watcher)?;
        }
        if interrupt::by_user() {
            report.note("The run was interrupted.");
        } else if let Some(error) = self.out_of_time(clock)
            && report.ledger.is_empty()
            && report.findings.is_empty()
        {
            return Err(error);
        }
        Ok(setup.contract)
    }

    /// Starts again from `before`, since copies of the target may have disturbed each other in the run of `report`.
    fn judge_with_one_copy(
        &self,
        setup: &Setup,
        clock: Clock,
        before: Report,
        report: &mut Report,
        watcher: &mut dyn Watcher,
    ) -> Result<(), Error> {
        const CHANGED: &str = "An answer changed while copies of the target ran side by side";
        self.pool.keep_to_one();
        let crowded = std::mem::replace(report, before);
        report.note(&format!("{CHANGED}, so the run was made again with one."));
        judge(self, setup, clock, report, watcher)?;
        // The first pass has confirmed its findings while no other copy ran, so they are kept if there is no
        // time to find them again.
        let has_lost_findings = report.findings.len() < crowded.findings.len();
        if clock.deadline.must_end() && (has_lost_findings || report.ledger.is_empty()) {
            *report = Report { seconds: report.seconds, is_late: report.is_late, ..crowded };
            report.run.complete = false;
            report.note(&format!("{CHANGED}, and the run ended before that was looked into. Try --jobs 1."));
        }
        Ok(())
    }

    /// The error for a run whose time is up before it has judged anything.
    fn out_of_time(&self, clock: Clock) -> Option<Error> {
        if !clock.deadline.is_out_of_time() {
            return None;
        }
        let time = self.time?.as_secs_f64();
        Some(Error::new(format!(
            "the time of {time} s ran out during start-up, before any program was judged; raise --time, \
             or lower --timeout if the target hangs"
        )))
    }

    /// Sends the controls and the probes, and writes into `report` what the run will not check.
    fn set_up(&self, report: &mut Report) -> Result<Setup, Error> {
        let DiagnosisOptions { contract, plan, .. } = self.options;
        report.rules = contract.rules.name();
        report.features = contract.features.to_string();
        report.language = contract.language().stored_name().map(String::from);
        check_mistakes(contract.language(), self.options.mistakes)?;
        let mut setup = self.pool.alone(|target| setup::examine(contract, target))?;
        if plan.random == Some(0) {
            // A plan with no random programs has only chosen ones. A missing feature then counts only if one
            // of them uses it.
            setup
                .missing
                .retain(|(feature, _)| plan.listed.programs.iter().any(|e| e.features().has(*feature)));
        }
        // A target's own way to print a kind of value is a finding, unless the language leaves that open or
        // the target file allows it.
        setup.spellings.retain(|(spelling, _)| {
            !contract.language().implementations.has_any_spelling
                && contract.settings.spellings.get(&spelling.kind) != Some(&spelling.of_target)
        });
        // The plan is one program of the user's, which is sent exactly as it is, with no names respelled.
        if plan.listed.is_verbatim {
            setup.spellings.clear();
            setup.names = None;
        }
        self.prepare_copies(&setup, report)?;
        self.write_scope(&setup, report);
        Ok(setup)
    }

    /// Tells each copy of the target what the first has learned, and finds out whether they can run side by side.
    fn prepare_copies(&self, setup: &Setup, report: &mut Report) -> Result<(), Error> {
        let controls = controls(self.options.contract);
        for worker in 0..self.pool.jobs() {
            let mut target = self.pool.take(worker);
            target.calibrate(&controls)?;
            // The set-up has seen that the parser takes only some names, so programs keep to those.
            if let Some(names) = setup.names {
                target.narrow(names);
            }
        }
        if !(1..self.pool.jobs()).all(|worker| self.pool.take(worker).starts_beside_others(&controls)) {
            self.pool.keep_to_one();
            report.note("The target does not start beside a copy of itself, so only one ran.");
        }
        Ok(())
    }

    /// Writes into `report` what is left out before any program of the plan is sent.
    fn write_scope(&self, setup: &Setup, report: &mut Report) {
        let target = self.pool.take(0);
        let mut scope = RunScope::of(&setup.contract, setup.names, &target.writer().dialect.bounds);
        scope.no_effect.extend(self.idle_options.iter().cloned());
        let styles = target.writer().dialect.styles();
        scope.styles = styles[..target.styles()].iter().map(|style| style.to_string()).collect();
        if let Some(why) = target.unsent_style() {
            scope.omit(Aspect::Styles, &format!("programs written as {}", styles[1]), &why);
        }
        for (what, why) in &self.options.plan.listed.left_out {
            scope.omit(Aspect::Cases, what, why);
        }
        // No program has used a feature yet, so this lists them all as unused.
        scope.add_used("", &report.features);
        // A resumed run keeps what its earlier part has covered.
        if report.ledger.programs > 0 {
            scope.join(&report.scope, &report.features);
        }
        report.scope = scope;
    }
}
