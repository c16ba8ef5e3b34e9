//! What some programs get besides their plain productions. One program may get a planted error. Another is
//! traced: many of its values are wrapped in an effect, which shows the order in which they are evaluated. A third
//! repeats itself, since an optimiser acts on parts that are alike. A program that is to be large gets an enlarger.

use bigstep_spec::productions::Production;

use crate::choices::Choices;
use crate::profile::Profile;

/// One in so many programs is traced.
const TRACED_ONE_IN: usize = 6;
/// The percentage of a traced program's values that are wrapped.
const TRACED_PERCENT: usize = 45;
/// The same for the expressions in the fixed text of a production, such as the step of a loop.
const TRACED_FIXED_PERCENT: usize = 15;
/// The percentage of programs that repeat themselves.
const REPETITIVE_PERCENT: usize = 30;
/// A language with productions has many more kinds of error than the core, and a program shows only one. So
/// it gets this many times the share of errors.
const ERROR_FACTOR: usize = 2;

/// How the one error of a program is chosen.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PlantedError {
    /// A production that raises an error, which its line marks with `fails`. It is chosen by its weight.
    Error,
    /// Any such production, each as likely as the next.
    AnyError,
    /// A value of any type, which the rules may refuse or convert.
    OtherType,
    /// A value whose type differs in one part.
    NearType,
    /// A variable, which may have another type or be out of scope.
    AnyName,
    /// A use of a variable at another instance of its type.
    OtherInstance,
}

/// The errors for a target that checks types, each as often as it is to be chosen.
const TYPE_ERRORS: [PlantedError; 8] = {
    use PlantedError::*;
    [OtherType, NearType, NearType, NearType, AnyName, OtherInstance, OtherInstance, AnyError]
};

/// When the planted error is to be written.
#[derive(Clone, Copy, PartialEq)]
enum Due {
    /// After so many more holes.
    After(usize),
    /// At a hole that is picked at random, the likelier the rarer its production is. By counting holes alone,
    /// rare productions would hardly ever get an error.
    Rarely,
}

/// The extras that one program gets.
#[derive(Clone, Copy)]
pub(super) struct Extras {
    /// The error that is still to be planted.
    coming: Option<(PlantedError, Due)>,
    pub is_traced: bool,
    /// Whether the next hole may be wrapped in an effect. The hole of such a wrapper is not wrapped again.
    may_trace: bool,
    /// Whether the program often repeats a part, and often uses the variable again that it has just used.
    pub is_repetitive: bool,
    /// The index of the enlarger that is still to be written, and the holes that come before it.
    enlarger: Option<(usize, usize)>,
}

impl Extras {
    /// `bias_seed` is a random number that holds for the whole program. It decides whether the program is
    /// traced, and how its error is chosen.
    pub fn new(
        profile: &Profile,
        bias_seed: usize,
        size: usize,
        has_slip: bool,
        choose: &mut Choices,
    ) -> Extras {
        let percent = if has_slip { 100 } else { profile.error_percent * ERROR_FACTOR };
        let holes = choose.percent(percent).then(|| choose.between(1, size));
        // Derived productions have hardly any errors of their own, and get them by wrong types too.
        let breaks_types =
            has_slip || (profile.untyped && profile.language.generation.productions.is_derived);
        // The remainder of `bias_seed` decides the tracing, so the quotient is used here to keep the two
        // independent.
        let error = |holes: usize| match bias_seed / TRACED_ONE_IN % 4 {
            // A program has fewer holes than nodes.
            _ if breaks_types => (
                TYPE_ERRORS[bias_seed / TRACED_ONE_IN % TYPE_ERRORS.len()],
                Due::After(holes.div_ceil(2) + 1),
            ),
            2 => (PlantedError::AnyError, Due::Rarely),
            3 if profile.untyped => (PlantedError::OtherType, Due::Rarely),
            _ => (PlantedError::Error, Due::After(holes)),
        };
        Extras {
            coming: holes.map(error),
            is_traced: bias_seed % TRACED_ONE_IN == 1,
            may_trace: false,
            is_repetitive: choose.percent(REPETITIVE_PERCENT),
            enlarger: None,
        }
    }

    /// These extras with no error, and with `enlarger` at the first hole that fits after so many `holes`.
    pub fn enlarging(self, enlarger: usize, holes: usize) -> Extras {
        Extras { coming: None, is_traced: false, enlarger: Some((enlarger, holes)), ..self }
    }

    /// The enlarger, if it is due.
    pub fn due_enlarger(&self) -> Option<usize> {
        self.enlarger.filter(|(_, holes)| *holes == 0).map(|(enlarger, _)| enlarger)
    }

    pub fn awaits_enlarger(&self) -> bool {
        self.enlarger.is_some()
    }

    pub fn drop_enlarger(&mut self) {
        self.enlarger = None;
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

    /// Counts a hole, which brings an error or an enlarger that is due after some holes one nearer.
    pub fn count(&mut self) {
        if let Some((_, holes)) = &mut self.enlarger {
            *holes = holes.saturating_sub(1);
        }
        if let Some((_, Due::After(holes))) = &mut self.coming {
            *holes = holes.saturating_sub(1);
        }
    }

    /// Whether the present hole is to be wrapped.
    pub fn traces(&mut self, choose: &mut Choices) -> bool {
        std::mem::take(&mut self.may_trace) && choose.percent(TRACED_PERCENT)
    }

    /// Whether an expression in the fixed text of `production` is to be wrapped.
    pub fn traces_fixed(&self, production: &Production, choose: &mut Choices) -> bool {
        self.is_traced && !production.traces && choose.percent(TRACED_FIXED_PERCENT)
    }

    /// The planted error, if it is due now. None is coming after this, so that its own holes get no second
    /// one.
    pub fn take(&mut self) -> Option<PlantedError> {
        self.coming.take_if(|(_, due)| *due == Due::After(0)).map(|(error, _)| error)
    }

    /// Leaves an error that did not fit to the next hole.
    pub fn put_off(&mut self, error: PlantedError) {
        self.coming = Some((error, Due::After(0)));
    }
}
