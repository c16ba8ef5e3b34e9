//! Which replies meet the rules. This is the half of the `Contract` that judges a reply; `admission.rs` has the
//! half that says which programs may be sent.

use bigstep_spec::binding::free_variables;
use bigstep_spec::{ErrorKind, Expr, Form, Int, Observed, Outcome, Rules};

use super::contract::Contract;
use super::output::first_difference;
use crate::answer::{Answer, Finish, Reply, Trouble};

impl Contract {
    /// Whether `reply` meets the `expected` outcome of `program`. A target may refuse a program with a free variable.
    pub fn accepts(&self, program: &Expr, expected: &Outcome, reply: &Reply) -> bool {
        self.accepts_under(&self.rules, true, program, expected, reply)
    }

    /// The same for an outcome that other `rules` give, as when the diagnosis tries a mistake. With
    /// `may_refuse_open`, an error counts as right for a program with a free variable, even one that is never
    /// reached.
    pub fn accepts_under(
        &self,
        rules: &Rules,
        may_refuse_open: bool,
        program: &Expr,
        expected: &Outcome,
        reply: &Reply,
    ) -> bool {
        // Such a type is printed in any way, or without end.
        if expected.is_huge_type() {
            return !reply.is_error();
        }
        // In a language that prints, `observed` is the rules' output, and `printed` the target's with how it
        // finished. Unless exit statuses are compared, any error will do for any other.
        if let Some((observed, printed)) = self.outputs(expected, reply) {
            let wanted = Finish::of(observed);
            let finish = printed.1;
            let finishes = finish == wanted
                || (!self.learned.compares_statuses && finish != Finish::Normal && wanted != Finish::Normal);
            return finishes
                && first_difference(&self.learned.spellings, program, observed, printed).is_none();
        }
        // A value is decided here. What is left is an error, of this kind if the target has named one.
        let kind = match (reply, expected) {
            // A program that was not sent, or that the target declines, is no failure.
            (Reply::Unsent | Reply::Declined(_), _)
            | (Reply::Answer(Answer::Function), Outcome::Function) => return true,
            (Reply::Answer(Answer::Int(actual)), Outcome::Int(n)) => {
                return actual == n || (rules.rounds_to_doubles() && is_same_double(actual, n));
            }
            // A value of a declared kind is compared as text. `Foreign` is a text that the decoder did not know as
            // a value.
            (Reply::Answer(Answer::Value(actual)) | Reply::Foreign(actual), Outcome::Other(observed)) => {
                return observed.ending().is_ok_and(|value| without_spaces(value).eq(without_spaces(actual)));
            }
            (Reply::Answer(Answer::Error(kind)), _) => *kind,
            _ if reply.is_error() => None,
            // A compiler may find an error before the program runs, unless output has to come first.
            (Reply::Trouble(Trouble::Refusal, _), _) => {
                return expected.is_error()
                    && expected.observed().is_none_or(|observed| observed.output().is_empty());
            }
            _ => return false,
        };
        let meets = |other: ErrorKind| !self.settings.strict_errors || kind == Some(other);
        let meets_outcome = |outcome: &Outcome| {
            if let Outcome::Error(other) = outcome { meets(*other) } else { outcome.is_error() }
        };
        let early = |rules: &Rules| {
            rules.run(program, &self.given_allowance().limits).is_ok_and(|run| meets_outcome(&run.outcome))
        };
        // Besides the error that is due, a target may report one that it can see in the text, or the one that the
        // `early` rules give, which make every check as early as possible.
        meets_outcome(expected)
            || (self.may_refuse_free_variables
                && may_refuse_open
                && meets(ErrorKind::UnboundVariable)
                && !free_variables(program).is_empty())
            || program.nodes().filter_map(evident_error).any(meets)
            || (expected.is_error() && self.variations.early.as_deref().is_some_and(early))
    }

    /// The index of the first line of output that is wrong, in a language that prints.
    pub(super) fn wrong_line(&self, program: &Expr, expected: &Outcome, reply: &Reply) -> Option<usize> {
        let (observed, printed) = self.outputs(expected, reply)?;
        first_difference(&self.learned.spellings, program, observed, printed)
    }

    /// The output that is due and the output that came, where a reply is compared line by line.
    fn outputs<'o>(
        &self,
        expected: &'o Outcome,
        reply: &'o Reply,
    ) -> Option<(&'o Observed, (&'o str, Finish))> {
        self.language().output_of(expected).zip(reply.printed())
    }

    /// Whether a reply can name the kind of its error. One with output has only an exit status to tell errors apart.
    pub fn can_compare_kinds(&self) -> bool {
        !self.language().prints
    }

    /// Whether a target that gives `actual` would fail a test that expects `expected`.
    pub fn tells_apart(&self, program: &Expr, expected: &Outcome, actual: &Outcome) -> bool {
        expected != actual && !self.accepts(program, expected, &Reply::Answer(actual.clone().into()))
    }
}

fn without_spaces(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|c| !c.is_whitespace())
}

/// The error that shows in the text of this one node. A parser may refuse it even where it would never run.
fn evident_error(node: &Expr) -> Option<ErrorKind> {
    let is_function = |e: &Expr| matches!(e.form(), Form::Fun(..));
    match node.form() {
        Form::Call(callee, args) => match callee.form() {
            Form::Num(_) | Form::Binary(..) => Some(ErrorKind::NotAFunction),
            Form::Fun(params, _) if params.len() != args.len() => Some(ErrorKind::ArityMismatch),
            _ => None,
        },
        Form::Binary(_, left, right) if is_function(left) || is_function(right) => {
            Some(ErrorKind::NotANumber)
        }
        Form::If(condition, ..) if is_function(condition) => Some(ErrorKind::NotANumber),
        _ => None,
    }
}

/// JavaScript prints a large double with no more digits than identify it, and zeros for the rest.
fn is_same_double(printed: &Int, n: &Int) -> bool {
    printed.to_string() == n.to_f64().value().to_string()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::{Capabilities, Settings};

    #[test]
    fn only_what_the_text_shows_may_be_refused_unreached() {
        let contract =
            Contract::new(&Settings::default(), &Capabilities::whole(Settings::default().language()))
                .unwrap();
        let may_refuse = |dead: &str| {
            let program = format!("let n = 0 in if 1 then 2 else {dead} end end").parse().unwrap();
            contract.accepts(&program, &Outcome::Int(2.into()), &Reply::Answer(Answer::Error(None)))
        };
        assert_eq!(["y", "0()", "(n + 1)(2)", "1 + (fun => 1)", "(fun a => a)()"].map(may_refuse), [true; 5]);
        assert_eq!(["n", "n()", "1 / 0"].map(may_refuse), [false; 3]);
    }
}
