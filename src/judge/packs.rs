//! Many programs in one, for a target that is slow to start.
//!
//! The programs of a pack stay at the top level, with their names kept apart. A pack that passes speaks for each of them.
//! A pack that fails proves nothing, and only says where to look.

use bigstep_spec::{Expr, Outcome};

use super::contract::Contract;
use crate::answer::Reply;
use crate::targets::{Apart, Globals, Trial};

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

    /// The indices of up to `most` of `trials` that can share a file with the first of them. All of them `can_join`.
    pub fn choose_members<'t>(
        &self,
        mut trials: impl Iterator<Item = (usize, &'t Trial)>,
        most: usize,
    ) -> Vec<usize> {
        let language = self.language();
        let Some((index, first)) = trials.next() else { return Vec::new() };
        let mut globals = Globals::default();
        let opening = globals.admit(language, &first.program);
        let mut chosen = vec![index];
        for (index, trial) in trials {
            if chosen.len() >= most {
                break;
            } else if globals.clashes_with(language, &trial.program) {
                continue;
            }
            // One member that needs its own names, or the first place, would make the whole pack invalid.
            let apart = globals.apart(language, &trial.program);
            if self.join(&[(first, &opening), (trial, &apart)]).is_some() {
                globals.record(language, &apart);
                chosen.push(index);
            }
        }
        chosen
    }

    /// `None` if the members would not each print what they print alone, or the language has no room for them all.
    pub fn pack(&self, members: &[&Trial]) -> Option<Pack> {
        let mut globals = Globals::default();
        let renamings: Vec<Apart> =
            members.iter().map(|trial| globals.admit(self.language(), &trial.program)).collect();
        let whole = self.join(&members.iter().copied().zip(&renamings).collect::<Vec<_>>())?;
        let line_counts = members.iter().map(|trial| lines(&trial.expected).count()).collect();
        Some(Pack { whole, line_counts })
    }

    /// The renamed `members` as one program, if each prints there what it prints alone.
    fn join(&self, members: &[(&Trial, &Apart)]) -> Option<Trial> {
        let programs: Vec<Expr> = members.iter().map(|(_, apart)| apart.program.clone()).collect();
        let program = self.language().joined(&programs)?;
        let expected =
            self.admit_within(&program, &self.given_allowance()).ok().filter(Outcome::ends_well)?;
        let mut printed = lines(&expected);
        let is_as_alone = members.iter().all(|(trial, apart)| {
            lines(&trial.expected)
                .all(|alone| printed.next().is_some_and(|line| apart.restored(line.into()) == alone))
        });
        let is_as_alone = is_as_alone && printed.next().is_none();
        drop(printed);
        is_as_alone.then_some(Trial { program, expected })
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
