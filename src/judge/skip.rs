//! Why a program is not sent.

/// A reason why a program is not sent, or not judged. The verdict counts each, and `reason` has its words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Skip {
    /// It needs a feature that is not asked for.
    OtherFeatures,
    /// It uses a feature that the target has refused in the set-up.
    FailingFeature,
    TooLarge,
    TooDeep,
    TooManySteps,
    TooWide,
    /// The rules in force say that they do not cover it.
    Unclaimed,
    Unspecified,
    /// The rules have a gap. That is a fault in them, and ends a run.
    Stuck,
    EndsInError,
    /// Its value is a function, and this target's functions cannot be told from other answers.
    GivesFunction,
    InexactDivision,
    IllTyped,
    /// It breaks the language's grammar, or has a syntax error on purpose that happens to parse.
    IllFormed,
    TooMuchOutput,
    /// Its outcome depends on the order of evaluation, which the target's bounds leave open.
    NeedsOrder,
    /// It has a function or a call with fewer parameters than the target allows.
    NoParameters,
    /// It cannot be written in the dialect, or sent in this mode.
    Unsendable,
    /// It was sent as expressions, but cannot be sent in the dialect's second style.
    OneStyle,
    /// It would never end on a target with the mistake that has been found.
    RunsAway,
    /// It has the properties of programs that have timed out, and would cost another time-out.
    LikeTimeOut,
    /// It has the properties that make programs fail for a cause that has been found.
    LikeFinding,
    /// It is an enlarged program, and the target is too slow for such a one.
    TooSlow,
    /// The target has replied that it does not support the program.
    Declined,
}

impl Skip {
    pub fn reason(self) -> &'static str {
        match self {
            Skip::OtherFeatures => "other features",
            Skip::FailingFeature => "a feature that always fails",
            Skip::TooLarge => "too large",
            Skip::TooDeep => "too deep",
            Skip::TooManySteps => "too many steps",
            Skip::TooWide => "integers too wide",
            Skip::Unclaimed => "the rules claim nothing",
            Skip::Unspecified => "unspecified",
            Skip::Stuck => "no rule applies",
            Skip::EndsInError => "ends in an error",
            Skip::GivesFunction => "gives a function",
            Skip::InexactDivision => "inexact division",
            Skip::IllTyped => "not well typed",
            Skip::IllFormed => "not well formed",
            Skip::TooMuchOutput => "too much output",
            Skip::NeedsOrder => "depends on order",
            Skip::NoParameters => "too few parameters",
            Skip::Unsendable => "cannot be sent",
            Skip::OneStyle => "cannot be sent in the second style",
            Skip::RunsAway => "would not end, given the cause found",
            Skip::LikeTimeOut => "like a program that timed out",
            Skip::LikeFinding => "would show a known finding again",
            Skip::TooSlow => "too slow for the time-out",
            Skip::Declined => "skipped by the target",
        }
    }
}
