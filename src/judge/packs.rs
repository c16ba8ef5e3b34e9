//! Packs: many programs in one, for a target that is slow to start.
//!
//! The members of a pack are its programs. Their statements stay at the top level, and `Globals` renames a member
//! whose variables an earlier one has declared. If a pack passes, each member counts as passed. A pack that fails
//! proves nothing, and only says where to look.

use bigstep_spec::{Expr, Language, Outcome};

use super::contract::Contract;
use crate::answer::Reply;
use crate::targets::{Globals, Renamed, Trial};

pub(crate) struct Pack {
    /// The program that is sent.
    pub whole: Trial,
    /// How many lines each member prints.
    line_counts: Vec<usize>,
}

fn lines(outcome: &Outcome) -> impl Iterator<Item = &str> {
    outcome.observed().into_iter().flat_map(|observed| observed.lines())
}

/// Whether the replies of `language` are such that one could speak for many programs.
pub(crate) fn are_possible(language: &Language) -> bool {
    language.prints
}

/// Whether `trial` can stand among the statements of other programs.
pub(crate) fn can_join(contract: &Contract, trial: &Trial) -> bool {
    // The type of a pack says nothing of its members.
    let is_output = contract.rules.type_check().is_none_or(|check| check.shows_value && !check.shows_type);
    is_output
        && trial.expected.ends_well()
        && contract.language().joined(std::slice::from_ref(&trial.program)).is_some()
}

/// The indices of up to `most` of `trials` that can share a file with the first of them. Each trial comes with its
/// index, and `can_join` must hold of them all.
pub(crate) fn choose_members<'t>(
    contract: &Contract,
    mut trials: impl Iterator<Item = (usize, &'t Trial)>,
    most: usize,
) -> Vec<usize> {
    let language = contract.language();
    let Some((index, first)) = trials.next() else { return Vec::new() };
    let mut globals = Globals::default();
    // `admit` renames a program and records its globals. `renamed` and `record` below do the two steps apart.
    let opening = globals.admit(language, &first.program);
    let mut chosen = vec![index];
    for (index, trial) in trials {
        if chosen.len() >= most {
            break;
        } else if globals.clashes_with(language, &trial.program) {
            continue;
        }
        // Each member is tried after the first alone. One whose output changes when it is renamed, or when it does
        // not come first, would spoil the whole pack.
        let renamed = globals.renamed(language, &trial.program);
        if join(contract, &[(first, &opening), (trial, &renamed)]).is_some() {
            globals.record(language, &renamed);
            chosen.push(index);
        }
    }
    chosen
}

/// The pack of `members`. `None` if they would not each print what they print alone, or if the pack is
/// beyond the language's limits.
pub(crate) fn pack(contract: &Contract, members: &[&Trial]) -> Option<Pack> {
    let mut globals = Globals::default();
    let renamings: Vec<Renamed> =
        members.iter().map(|trial| globals.admit(contract.language(), &trial.program)).collect();
    let whole = join(contract, &members.iter().copied().zip(&renamings).collect::<Vec<_>>())?;
    let line_counts = members.iter().map(|trial| lines(&trial.expected).count()).collect();
    Some(Pack { whole, line_counts })
}

/// The renamed `members` as one program, if each prints there what it prints alone.
fn join(contract: &Contract, members: &[(&Trial, &Renamed)]) -> Option<Trial> {
    let programs: Vec<Expr> = members.iter().map(|(_, renamed)| renamed.program.clone()).collect();
    let program = contract.language().joined(&programs)?;
    let expected =
        contract.admit_within(&program, &contract.given_allowance()).ok().filter(Outcome::ends_well)?;
    let mut printed = lines(&expected);
    let is_as_alone = members.iter().all(|(trial, renamed)| {
        lines(&trial.expected)
            .all(|alone| printed.next().is_some_and(|line| renamed.restored(line.into()) == alone))
    });
    let is_as_alone = is_as_alone && printed.next().is_none();
    drop(printed);
    is_as_alone.then_some(Trial { program, expected })
}

/// One program that prints all that `programs` print, if there is one.
pub(crate) fn together<'e>(contract: &Contract, programs: impl Iterator<Item = &'e Expr>) -> Option<Expr> {
    let trials = programs.map(|program| contract.trial(program)).collect::<Option<Vec<Trial>>>()?;
    pack(contract, &trials.iter().collect::<Vec<_>>()).map(|pack| pack.whole.program)
}

/// The index of the member that was to print the first line which is wrong in the `reply` to `pack`.
pub(crate) fn first_wrong(contract: &Contract, pack: &Pack, reply: &Reply) -> Option<usize> {
    let wrong_line = contract.wrong_line(&pack.whole.program, &pack.whole.expected, reply)?;
    let mut lines_so_far = 0;
    pack.line_counts.iter().position(|count| {
        lines_so_far += count;
        wrong_line < lines_so_far
    })
}
