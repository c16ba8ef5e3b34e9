//! Many programs in one, for a target that is slow to start.
//!
//! The programs of a pack stay at the top level, with their names kept apart. A pack that passes speaks for each of them.
//! A pack that fails proves nothing, and only says where to look.

use bigstep_spec::{Expr, Outcome};

use super::contract::Contract;
use crate::answer::Reply;
use crate::target::{Globals, Trial};

pub(crate) struct Pack {
    pub whole: Trial,
    /// How many lines each of its programs prints.
    line_counts: Vec<usize>,
}

fn lines(outcome: &Outcome) -> impl Iterator<Item = &str> {
    outcome.observed().into_iter().flat_map(|observed| observed.lines())
}

impl Contract {
    /// Whether `trial` can stand among the statements of other programs.
    pub fn can_join(&self, trial: &Trial) -> bool {
        trial.expected.ends_well() && self.language().joined(std::slice::from_ref(&trial.program)).is_some()
    }

    /// The indices of up to `most` of `trials` whose names can be kept apart, from the first on.
    pub fn choose_members<'t>(
        &self,
        trials: impl Iterator<Item = (usize, &'t Trial)>,
        most: usize,
    ) -> Vec<usize> {
        let mut globals = Globals::default();
        let is_admitted = |(_, trial): &(usize, &Trial)| {
            let fits = self.can_join(trial) && !globals.clashes_with(self.language(), &trial.program);
            if fits {
                globals.admit(self.language(), &trial.program);
            }
            fits
        };
        trials.filter(is_admitted).map(|(index, _)| index).take(most).collect()
    }

    /// `None` if the members would not each print what they print alone, or the language has no room for them all.
    pub fn pack(&self, members: &[&Trial]) -> Option<Pack> {
        let mut globals = Globals::default();
        let renamings: Vec<_> =
            members.iter().map(|trial| globals.admit(self.language(), &trial.program)).collect();
        let program = self
            .language()
            .joined(&renamings.iter().map(|apart| apart.program.clone()).collect::<Vec<_>>())?;
        let expected = self.admit_within(&program, &self.given_room()).ok().filter(Outcome::ends_well)?;
        let mut printed = lines(&expected);
        let is_as_alone = members.iter().zip(&renamings).all(|(trial, apart)| {
            lines(&trial.expected)
                .all(|alone| printed.next().is_some_and(|line| apart.restored(line.into()) == alone))
        });
        let is_as_alone = is_as_alone && printed.next().is_none();
        drop(printed);
        let line_counts = members.iter().map(|trial| lines(&trial.expected).count()).collect();
        is_as_alone.then_some(Pack { whole: Trial { program, expected }, line_counts })
    }

    /// One program that prints all that `programs` print, if there is one.
    pub fn together<'e>(&self, programs: impl Iterator<Item = &'e Expr>) -> Option<Expr> {
        let trials = programs.map(|program| self.trial(program)).collect::<Option<Vec<Trial>>>()?;
        self.pack(&trials.iter().collect::<Vec<_>>()).map(|pack| pack.whole.program)
    }

    /// The index of the member that was to print the first line which is wrong in the `reply` to `pack`.
    pub fn first_wrong(&self, pack: &Pack, reply: &Reply) -> Option<usize> {
        let wrong_line = self.wrong_line(&pack.whole.program, &pack.whole.expected, reply)?;
        let mut lines_so_far = 0;
        pack.line_counts.iter().position(|count| {
            lines_so_far += count;
            wrong_line < lines_so_far
        })
    }
}
