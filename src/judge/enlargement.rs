//! The enlarged programs of a plan: which of its random programs they replace, and the enlarger and the count of each.
//!
//! The enlargers take turns, so that even a short run tries them all. A round is one turn of each.

use std::sync::OnceLock;

use bigstep_generate::Profile;
use bigstep_spec::productions::Measure;

use super::capacity::Capacity;
use super::contract::Contract;
use super::examiner::Examiner;
use super::folded::Folded;
use crate::targets::Trial;

/// An enlarger gets one turn in each round for this much of its weight.
const WEIGHT_OF_A_TURN: usize = 10;
/// The most nodes of the generated program around an enlarger.
const SIZE: usize = 40;
/// So many programs are drawn for one turn, until one has a place for the enlarger and runs it.
const ATTEMPTS: u64 = 60;
/// Smaller counts than this are left to the ordinary programs.
const LEAST_COUNT: usize = 7;
/// From one turn to the next, the count moves on by so many edges, which spreads a round over them.
const EDGE_STRIDE: usize = 7;
/// A count that is too large is first lowered by this part of it.
const ROOM_ONE_IN: usize = 10;
/// It keeps these programs apart from the ordinary ones of the same seed.
const SEED_OFFSET: u64 = 0x5eed_e71a_49e5;

/// Which random programs of a plan are enlarged.
#[derive(Clone, Copy)]
pub(super) enum Share {
    /// All from this index on.
    From(u64),
    /// The last `some` in each period `of` programs.
    Part { some: u64, of: u64 },
}

pub(crate) struct Enlargement {
    share: Share,
    /// The enlargers of one round, by their indices among the productions. It is empty if no program is enlarged.
    round: Vec<usize>,
    capacity: OnceLock<Capacity>,
}

/// The enlargers that the features of `contract` allow, in the order of their files.
fn enlargers(contract: &Contract) -> impl Iterator<Item = usize> {
    let table = &contract.language().generation.productions;
    table.enlargers.iter().copied().filter(|index| table.all[*index].is_within(contract.features))
}

/// The measures in which programs with the features of `contract` can be large.
pub(crate) fn measures(contract: &Contract) -> Vec<&'static Measure> {
    let table = &contract.language().generation.productions;
    let is_used = |measure: &&Measure| {
        enlargers(contract)
            .any(|index| table.measure_of(index).is_some_and(|own| std::ptr::eq(own, *measure)))
    };
    table.measures.iter().filter(is_used).collect()
}

/// The counts on both sides of each power of two up to `most`, and that itself, in rising order.
fn edges(most: usize) -> Vec<usize> {
    let around_powers =
        (0..usize::BITS - 1).flat_map(|power| [(1 << power) - 1, 1 << power, (1 << power) + 1]);
    around_powers.filter(|count| (LEAST_COUNT..most).contains(count)).chain([most]).collect()
}

impl Enlargement {
    pub(super) fn none() -> Enlargement {
        Enlargement { share: Share::From(0), round: Vec::new(), capacity: OnceLock::new() }
    }

    pub(super) fn new(contract: &Contract, share: Share) -> Enlargement {
        let table = &contract.language().generation.productions;
        let turns =
            |index: usize| std::iter::repeat_n(index, table.all[index].weight.div_ceil(WEIGHT_OF_A_TURN));
        let all: Vec<usize> = enlargers(contract).flat_map(turns).collect();
        let earlier_turns_of_its_measure = |position: &usize| {
            let measure = table.all[all[*position]].measure;
            all[..*position].iter().filter(|other| table.all[**other].measure == measure).count()
        };
        // Each measure has its first turn before any has its second, in case the run ends within a round.
        let mut positions: Vec<usize> = (0..all.len()).collect();
        positions.sort_by_cached_key(earlier_turns_of_its_measure);
        let round = positions.into_iter().map(|position| all[position]).collect();
        Enlargement { share, round, capacity: OnceLock::new() }
    }

    /// What the target can take. Until that has been measured, it is taken to have no limits.
    pub fn capacity(&self) -> Capacity {
        self.capacity.get().cloned().unwrap_or_default()
    }

    /// The turn of the random program with this `index`, if a target with no limits gets an enlarged one there.
    fn full_turn(&self, index: u64) -> Option<u64> {
        match self.share {
            _ if self.round.is_empty() => None,
            Share::From(first) => index.checked_sub(first),
            Share::Part { some, of } => {
                (index % of).checked_sub(of - some).map(|rest| index / of * some + rest)
            }
        }
    }

    pub(super) fn depends_on_speed(&self, index: u64) -> bool {
        self.full_turn(index).is_some() && self.capacity.get().is_some_and(Capacity::depends_on_speed)
    }

    /// The turn of the random program with this `index`, if that is an enlarged one.
    pub(super) fn turn(&self, index: u64) -> Option<u64> {
        let turn = self.full_turn(index)?;
        let one_in = self.capacity.get().map_or(1, Capacity::one_in);
        turn.is_multiple_of(one_in).then_some(turn / one_in)
    }

    pub fn is_measured(&self) -> bool {
        self.capacity.get().is_some()
    }

    /// Measures the target, unless that has been done. The workload is made by the language's first enlarger.
    pub fn measure(&self, examiner: &mut Examiner, uses_packs: bool) {
        self.capacity.get_or_init(|| {
            let contract = examiner.contract;
            let workload =
                enlargers(contract).find_map(|enlarger| candidates(contract, enlarger, 0, 0).next());
            Capacity::measure(examiner, workload.as_ref(), uses_packs)
        });
    }

    /// The program of this `turn`. Where the chosen count is beyond the limits of the language or of the target, one
    /// is taken that leaves some room for the rest of the program, or else the next that lies just above a power of two.
    pub(super) fn trial(&self, turn: u64, seed: u64, contract: &Contract) -> Option<(Trial, Folded)> {
        let turns_in_round = self.round.len() as u64;
        let capacity = self.capacity();
        let enlarger = self.round[(turn % turns_in_round) as usize];
        candidates(contract, enlarger, seed, turn).find_map(|folded| {
            let edges = edges(folded.count);
            // The largest count shows most faults, and has every second round. The others show a fault that needs
            // one exact count.
            let is_largest = (turn / turns_in_round).is_multiple_of(2);
            let chosen =
                if is_largest { folded.count } else { edges[turn as usize * EDGE_STRIDE % edges.len()] };
            let roomy = chosen - chosen / ROOM_ONE_IN;
            let smaller =
                edges.iter().rev().copied().filter(|count| *count < roomy && (count - 1).is_power_of_two());
            [chosen, roomy].into_iter().chain(smaller).find_map(|count| {
                let sized = folded.with_count(count);
                Some((sized.trial(contract, &capacity)?, sized))
            })
        })
    }
}

/// Folded programs that run `enlarger`, each with the largest count of its measure.
fn candidates(contract: &Contract, enlarger: usize, seed: u64, turn: u64) -> impl Iterator<Item = Folded> {
    let profile = Profile { size: Some(SIZE), features: contract.working, ..contract.profile.clone() };
    let candidate = move |attempt: u64| {
        let measure = contract.language().generation.productions.measure_of(enlarger)?;
        let count = if contract.settings.stress { measure.most_under_stress } else { measure.most };
        // The attempt takes the highest 8 bits of the index.
        let tree = profile.enlarged(enlarger, seed ^ SEED_OFFSET, turn ^ (attempt << 56))?;
        Some(Folded { tree, measure, count })
    };
    (0..ATTEMPTS).filter_map(candidate).filter(|folded| folded.steps_of_miniature(contract).is_some())
}

#[cfg(test)]
mod tests {
    use super::edges;

    #[test]
    fn counts_lie_on_both_sides_of_the_powers_of_two() {
        assert_eq!(edges(40), [7, 8, 9, 15, 16, 17, 31, 32, 33, 40]);
        assert_eq!(edges(16), [7, 8, 9, 15, 16]);
        assert_eq!(edges(3), [3]);
    }
}
