//! The first stage of a run, in a typed language or for a target that checks types: a program that has no type is
//! refused, and is never evaluated.

use super::rules::Rules;
use crate::concrete::TypeNotation;
use crate::engine::is_unspelled;
use crate::types::{Inferred, Pattern, ill_typed};
use crate::{Expr, Failure, Halt, Limits, Name, Observed, Outcome};

/// What a target that checks types does with a well-typed program. That decides the program's outcome.
#[derive(Clone, Debug)]
pub struct TypeCheck {
    pub shows_type: bool,
    /// Whether it evaluates the program.
    pub runs: bool,
    /// Whether its value is compared, which implies that it `runs`.
    pub shows_value: bool,
    /// Whether programs reach it with annotations that have been inferred. Those have the default type where any type
    /// would do.
    pub has_annotations: bool,
    /// How an outcome writes a type.
    pub notation: TypeNotation,
}

/// The outcome of a well-typed program, for a target that shows neither its type nor its value.
const ACCEPTED: &str = "well typed";
/// What stands between the value and the type in an outcome that has both.
const HAS_TYPE: &str = " : ";

/// What stands in such an outcome for a value that may be written in any way.
const ANY_VALUE: &str = "_";

const HUGE_TYPE: &str = "how a huge type is written";
/// What is predicted of a target that accepts a program with such a type.
const ENDLESS_TYPE: &str = "a huge type, or one that contains itself";

/// How the first stage has ended.
pub(super) enum Checked {
    /// The program is not evaluated.
    Ends(Outcome),
    /// It is evaluated. This is its type, if that is a part of the outcome.
    Runs(Option<Pattern>),
}

fn ending(ending: Result<String, Failure>) -> Outcome {
    Outcome::Other(Observed::new(Vec::new(), ending))
}

impl TypeCheck {
    /// Whether `value`, from `value_in`, stands for one that a target may write in any way.
    pub fn is_any_value(value: &str) -> bool {
        value == ANY_VALUE
    }

    /// What a target is held to say of a program with this type and this value, each as far as it shows them.
    pub fn answer(&self, ty: Option<&Pattern>, value: Option<&str>) -> String {
        let value = value.map(|text| text.split_whitespace().collect::<Vec<_>>().join(" "));
        let ty = ty.map(|ty| self.notation.show(ty));
        match (value, ty) {
            (Some(value), Some(ty)) => [value, ty].join(HAS_TYPE),
            (value, ty) => value.or(ty).unwrap_or_else(|| ACCEPTED.into()),
        }
    }

    /// The value in a text that `answer` has given.
    pub fn value_in<'a>(&self, answer: &'a str) -> &'a str {
        match answer.rsplit_once(HAS_TYPE) {
            Some((value, _)) if self.shows_type => value,
            _ => answer,
        }
    }

    /// The type in a text that `answer` has given.
    pub fn type_in<'a>(&self, answer: &'a str) -> Option<&'a str> {
        match (self.shows_type, self.shows_value) {
            (true, true) => answer.rsplit_once(HAS_TYPE).map(|(_, ty)| ty),
            (shows_type, _) => shows_type.then_some(answer),
        }
    }
}

impl Outcome {
    /// If it is unspecified only since the type is huge, the outcome which says that the program is accepted. No right
    /// rules have such an outcome, but a mistake that lets a type contain itself does.
    #[doc(hidden)]
    pub fn as_huge_type(&self) -> Option<Outcome> {
        (*self == ending(Err(Failure::Unspecified(Name::new(HUGE_TYPE)))))
            .then(|| ending(Ok(ENDLESS_TYPE.into())))
    }

    /// Whether it has come from `as_huge_type`.
    #[doc(hidden)]
    pub fn is_huge_type(&self) -> bool {
        self.observed().is_some_and(|observed| observed.ending() == Ok(ENDLESS_TYPE))
    }

    /// Whether it is that of a program which the typing rules refuse.
    #[doc(hidden)]
    pub fn is_ill_typed(&self) -> bool {
        self.is_static_error()
            && self.observed().is_some_and(|observed| observed.ending() == Err(ill_typed()))
    }
}

impl Rules {
    /// Whether the rules may get stuck on `program` without having a gap, since the typing rules refuse it.
    pub fn is_excused(&self, program: &Expr) -> bool {
        self.language().has_types()
            && self.typing().infer(program, &Limits::DEFAULT) == Ok(Inferred::IllTyped)
    }

    pub(super) fn check_types(&self, program: &Expr, limits: &Limits) -> Result<Checked, Halt> {
        let check = self.type_check();
        if check.is_none() && !self.language().is_typed {
            return Ok(Checked::Runs(None));
        }
        let typing = self.typing();
        let shown = check.filter(|check| check.shows_type);
        let has_annotations = check.is_some_and(|check| check.has_annotations);
        let inferred = if has_annotations {
            typing.infer_annotated(program, limits)
        } else {
            typing.infer(program, limits)
        };
        let ty = match (inferred?, shown) {
            (Inferred::IllTyped, _) => return Ok(Checked::Ends(ending(Err(ill_typed())))),
            (Inferred::Unspecified(why), _) => {
                return Ok(Checked::Ends(ending(Err(Failure::Unspecified(why)))));
            }
            (Inferred::Huge(_), Some(_)) => {
                return Ok(Checked::Ends(ending(Err(Failure::Unspecified(Name::new(HUGE_TYPE))))));
            }
            (Inferred::Type(ty), Some(check)) if check.has_annotations => {
                Some(ty.with_default(typing.default_type))
            }
            (Inferred::Type(ty), Some(_)) => Some(ty),
            (_, None) => None,
        };
        Ok(match check {
            Some(check) if !check.runs => Checked::Ends(ending(Ok(check.answer(ty.as_ref(), None)))),
            None if !self.language().is_run => Checked::Ends(ending(Ok(ACCEPTED.into()))),
            _ => Checked::Runs(ty),
        })
    }

    /// The outcome of a program of the type `ty`, whose evaluation has `ended` so.
    pub(super) fn with_type(&self, ended: Outcome, ty: Option<Pattern>) -> Outcome {
        let has_no_spelling =
            ended.observed().is_some_and(|observed| observed.ending().is_err_and(|why| is_unspelled(&why)));
        match self.type_check() {
            Some(check) if ended.ends_well() && (check.shows_type || !check.shows_value) => {
                let value = check.shows_value.then(|| ended.to_string());
                ending(Ok(check.answer(ty.as_ref(), value.as_deref())))
            }
            Some(check) if has_no_spelling && (check.shows_type || !check.shows_value) => {
                ending(Ok(check.answer(ty.as_ref(), check.shows_value.then_some(ANY_VALUE))))
            }
            _ => ended,
        }
    }
}
