//! Why a program is not sent.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Skip {
    OtherFeatures,
    FailingFeature,
    TooLarge,
    TooDeep,
    TooManySteps,
    TooWide,
    Unclaimed,
    Unspecified,
    /// The rules have a gap. That is a fault in them, and ends a run.
    Stuck,
    EndsInError,
    GivesFunction,
    InexactDivision,
    IllTyped,
    IllFormed,
    TooMuchOutput,
    NeedsOrder,
    NoParameters,
    Unsendable,
    /// It was sent, but in the first style only.
    OneStyle,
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
