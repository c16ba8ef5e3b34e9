//! Why a program is not sent.

/// A reason why a program is not sent, or not judged. The verdict counts each, and `reason` has its words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Skip {
    /// It needs a feature that is not asked for.
    OtherFeatures,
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
    IllFormed,
    TooMuchOutput,
    NeedsOrder,
    /// It has a function or a call with fewer parameters than the target allows.
    NoParameters,
    /// It cannot be written in the dialect, or sent in this mode.
    Unsendable,
    /// It was sent, but in the first style only.
    OneStyle,
    /// It would never end on a target with the mistake that has been found.
    RunsAway,
    LikeTimeOut,
    LikeFinding,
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
            Skip::Declined => "skipped by the target",
        }
    }
}
