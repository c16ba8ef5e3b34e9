//! Asks about programs that are like a witness but for one property, to learn which properties matter. A property is
//! something that a program has or does, such as a rule or a construct.

use bigstep_generate::neighbours;
use rustc_hash::FxHashSet;

use crate::diagnosis::group::{Properties, Property, properties};
use crate::judge::{Examiner, Observation, Trial};
use crate::targets::Pace;

/// This many random changes of the witness are made, to choose the questions from.
const DRAWN: usize = 800;
/// A larger witness has too many properties to try one by one.
const LARGEST_WITNESS: usize = 100;
/// How many neighbours are sent for one witness: `FEW` where each costs a process, `SOME` where each costs a
/// request, and `MANY` to an interpreter in this process.
const FEW: usize = 12;
const SOME: usize = 60;
const MANY: usize = 400;
/// How many are sent where each costs a process and only one finding is wanted. There is then nothing to
/// group, so they only serve to rank the rules.
const FEWEST: usize = 4;

struct Neighbour {
    trial: Trial,
    /// The properties of the witness that it does not have.
    lacks: Vec<Property>,
}

/// Chooses up to `most` programs, and gives their indices. `lacking` says which of the witness's `properties`
/// each program lacks. In each round, every property gets the first program not yet chosen that lacks it.
fn choose(properties: &[Property], lacking: &[&[Property]], most: usize) -> Vec<usize> {
    let mut chosen = Vec::new();
    loop {
        let before = chosen.len();
        let mut served: FxHashSet<Property> = FxHashSet::default();
        for property in properties {
            let is_suited = |index: &usize| !chosen.contains(index) && lacking[*index].contains(property);
            if chosen.len() < most
                && !served.contains(property)
                && let Some(index) = (0..lacking.len()).find(is_suited)
            {
                served.extend(lacking[index]);
                chosen.push(index);
            }
        }
        if chosen.len() == before {
            return chosen;
        }
    }
}

/// How many neighbours of `witness` are worth asking about. `is_only` says that the run wants one finding.
pub(in crate::diagnosis) fn affordable_neighbours(
    examiner: &Examiner,
    witness: &Observation,
    is_only: bool,
) -> usize {
    let costs_processes = examiner.is_slow() || examiner.restarts_for(&witness.program);
    match examiner.pace() {
        _ if witness.reply.is_hang() || witness.program.size() > LARGEST_WITNESS => 0,
        Pace::InProcess => MANY,
        _ if costs_processes && is_only => FEWEST,
        _ if costs_processes => FEW,
        _ => SOME,
    }
}

/// The answers to up to `most` similar programs that `is_wanted` lets through.
pub(in crate::diagnosis) fn ask_neighbours(
    examiner: &mut Examiner,
    witness: &Observation,
    most: usize,
    is_wanted: &dyn Fn(&Properties) -> bool,
) -> Vec<Observation> {
    if most == 0 {
        return Vec::new();
    }
    let contract = examiner.contract;
    let program = &witness.program;
    let of_witness = properties(contract, program);
    let mut drawn = FxHashSet::from_iter([program.clone()]);
    // The shrinker has tried the smaller programs already. An error hides what came before it, so a neighbour
    // has to end in an error just when the witness does. The 0 is the seed of the random changes.
    let similar = neighbours(&contract.rules, program, 0)
        .take(DRAWN)
        .filter(|changed| changed.size() + 1 >= program.size() && drawn.insert(changed.clone()))
        .filter_map(|changed| contract.trial(&changed))
        .filter(|trial| trial.expected.is_error() == witness.expected.is_error());
    let describe = |trial: Trial| {
        let has = properties(contract, &trial.program);
        let lacks = of_witness.iter().copied().filter(|property| !has.contains(property)).collect();
        is_wanted(&has).then_some(Neighbour { trial, lacks })
    };
    let mut neighbours: Vec<Neighbour> = similar.filter_map(describe).collect();
    // A program that lacks much has probably lost the fault, whatever that needs.
    neighbours.sort_by_key(|neighbour| neighbour.lacks.len());
    let lacking: Vec<&[Property]> = neighbours.iter().map(|neighbour| &neighbour.lacks[..]).collect();
    let chosen = choose(&of_witness, &lacking, most);
    examiner.ask(chosen.into_iter().map(|index| neighbours[index].trial.clone()).collect(), witness.style)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_property_is_left_out_once_before_any_is_left_out_twice() {
        let [a, b, c] = [0, 1, 2].map(Property::Rule);
        let lacking: [&[Property]; 5] = [&[], &[a], &[a], &[a, b], &[c]];
        assert_eq!(choose(&[a, b, c], &lacking, 3), [1, 3, 4]);
        assert_eq!(choose(&[a, b, c], &lacking, 9), [1, 3, 4, 2]);
    }
}
