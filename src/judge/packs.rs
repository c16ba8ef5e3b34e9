//! Many programs in one, for a target that is slow to start.
//!
//! A pack is a program like any other: the rules say what it prints, and whether it may be sent. So packing can raise no
//! false alarm.

use bigstep_spec::{Expr, Outcome};

use super::contract::Contract;
use super::observation::Trial;
use crate::answer::Reply;

/// A trial, and the form in which it goes into a pack.
pub(crate) type Member = (Trial, Expr);

fn lines(outcome: &Outcome) -> impl Iterator<Item = &str> {
    outcome.observed().into_iter().flat_map(|own| own.lines())
}

impl Contract {
    /// Whether `form` can stand for `trial` among other statements.
    pub fn can_join(&self, trial: &Trial, form: &Expr) -> bool {
        trial.expected.ends_well() && self.language().joined(std::slice::from_ref(form)).is_some()
    }

    /// The program of `trial` in a form whose names stay its own, if that has the same outcome.
    pub fn enclosed(&self, trial: &Trial) -> Option<Expr> {
        let is_same = |own: &Expr| {
            self.can_join(trial, own) && self.admit(own).is_ok_and(|outcome| outcome == trial.expected)
        };
        self.language().enclosed(&trial.program).filter(is_same)
    }

    /// `None` if the members would not each print what they print alone, or the language has no room for them all.
    pub fn pack(&self, members: &[Member]) -> Option<Trial> {
        let program =
            self.language().joined(&members.iter().map(|(_, form)| form.clone()).collect::<Vec<_>>())?;
        let expected = self.admit_within(&program, &self.given_room()).ok().filter(Outcome::ends_well)?;
        let is_same = lines(&expected).eq(members.iter().flat_map(|(trial, _)| lines(&trial.expected)));
        is_same.then_some(Trial { program, expected })
    }

    /// One program that prints all that `programs` print, if there is one.
    pub fn together<'e>(&self, programs: impl Iterator<Item = &'e Expr>) -> Option<Expr> {
        let members = programs.map(|e| Some((self.trial(e)?, e.clone()))).collect::<Option<Vec<Member>>>()?;
        self.pack(&members).map(|own| own.program)
    }

    /// The index of the member that was to print the first line which is wrong in the `reply` to their `pack`.
    pub fn first_wrong(&self, members: &[Member], pack: &Trial, reply: &Reply) -> Option<usize> {
        let mut line = self.wrong_line(&pack.program, &pack.expected, reply)?;
        members.iter().position(|(trial, _)| {
            line.checked_sub(lines(&trial.expected).count()).map(|rest| line = rest).is_none()
        })
    }
}
