//! What some programs get besides their productions: one slip, or a trace of the order in which their parts run.

use bigstep_spec::productions::Production;

use crate::choices::Choices;
use crate::profile::Profile;

/// One in so many programs is traced, and so many of the values in it.
const TRACED_ONE_IN: usize = 6;
const TRACED_PERCENT: usize = 45;
/// Such a language has many more kinds of error than the core, and a program shows only one.
const ERROR_FACTOR: usize = 2;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Slip {
    /// A production that is marked as one, by its weight.
    Error,
    /// Any such production, each as likely as the next.
    AnyError,
    /// A value of any type, which the rules may refuse or convert.
    OtherType,
}

#[derive(Clone, Copy, PartialEq)]
enum Due {
    /// After so many more holes.
    After(usize),
    /// At a hole of a rare production. By counting alone, those would hardly ever get a slip.
    Rarely,
}

#[derive(Clone, Copy)]
pub(super) struct Slips {
    coming: Option<(Slip, Due)>,
    pub is_traced: bool,
    /// Whether the next hole is one that a tracer may be put around.
    may_trace: bool,
}

impl Slips {
    /// `bias_seed` is any number that holds for the whole program.
    pub fn new(profile: &Profile, bias_seed: usize, size: usize, choose: &mut Choices) -> Slips {
        let holes = choose.percent(profile.error_percent * ERROR_FACTOR).then(|| choose.between(1, size));
        let slip = |holes| match bias_seed / TRACED_ONE_IN % 4 {
            2 => (Slip::AnyError, Due::Rarely),
            3 if profile.untyped => (Slip::OtherType, Due::Rarely),
            _ => (Slip::Error, Due::After(holes)),
        };
        Slips { coming: holes.map(slip), is_traced: bias_seed % TRACED_ONE_IN == 1, may_trace: false }
    }

    /// Notes that a hole of `production` comes next.
    pub fn come_to(&mut self, production: &Production, choose: &mut Choices) {
        self.may_trace = self.is_traced && !production.traces;
        if let Some((_, due @ Due::Rarely)) = &mut self.coming
            && choose.below(production.weight + 2) == 0
        {
            *due = Due::After(0);
        }
    }

    /// Counts a hole.
    pub fn count(&mut self) {
        if let Some((_, Due::After(holes))) = &mut self.coming {
            *holes = holes.saturating_sub(1);
        }
    }

    pub fn traces(&mut self, choose: &mut Choices) -> bool {
        std::mem::take(&mut self.may_trace) && choose.percent(TRACED_PERCENT)
    }

    /// The slip that is due. The holes of a slip must not get another, so none is coming after this.
    pub fn take(&mut self) -> Option<Slip> {
        self.coming.take_if(|(_, due)| *due == Due::After(0)).map(|(slip, _)| slip)
    }

    /// Leaves a slip that did not fit to the next hole.
    pub fn put_off(&mut self, slip: Slip) {
        self.coming = Some((slip, Due::After(0)));
    }
}
