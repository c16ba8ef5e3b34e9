//! The plan of a run: its programs in order. These are the cases, which someone has written as tests, then the
//! smallest programs of the language, and then random ones. Some of those give their place to a varied program or to
//! an enlarged one.
//!
//! A program has a number, which says which one it is and never changes. It also has a place, which says when this
//! shard asks it. `order` maps the first places to numbers, so that the most telling programs, those that show most
//! faults, come first.

use bigstep_generate::{Enumeration, Profile};
use bigstep_spec::{Error, Expr, Int, Op, Outcome};

use super::allowance::Allowance;
use super::contract::Contract;
use super::enlargement::{Enlargement, Share, measures};
use super::folded::Folded;
use super::sizing::Sizing;
use super::skip::Skip;
use super::variation::Variation;
use crate::corpus::{self, Case, CaseFormat, Seeds};
use crate::targets::Pace;
use crate::targets::Trial;
use crate::wording::count;

/// The programs that come before the random ones.
#[derive(Default)]
pub(crate) struct Listing {
    /// The user's, then the built-in cases, then the smallest programs.
    pub programs: Vec<Expr>,
    /// The names of the user's programs.
    pub given: Vec<String>,
    /// How many built-in cases follow the user's, if that is the whole corpus in its order. Otherwise 0.
    pub built_in: usize,
    /// Whether it is one program that is to be sent exactly as it is.
    pub is_verbatim: bool,
    /// The user's cases and seeds that are not used, each in words and with the reason.
    pub left_out: Vec<(String, String)>,
}

pub(crate) struct Plan {
    pub listed: Listing,
    /// How many random programs follow. `None` is no end.
    pub random: Option<u64>,
    pub seed: u64,
    pub profile: Profile,
    /// The index of this shard and the number of shards. They take the programs in turns.
    pub shard: (u64, u64),
    /// The first numbers, in the order in which they are asked. The others follow as they are numbered.
    pub order: Vec<u64>,
    pub enlargement: Enlargement,
    /// `None` if no program is varied.
    variation: Option<Variation>,
}

/// A check ends with this many enlarged programs, but with no more than a third of its generated ones.
const MOST_ENLARGED: u64 = 200;
/// The enlarged programs of a run with no cases. The periods are primes, so that each shard gets its part.
const SHARE: Share = Share::Part { some: 1, of: 101 };
const SHARE_UNDER_STRESS: Share = Share::Part { some: 11, of: 23 };
/// The ordinary generated programs of a check whose target needs a process for each.
const FOR_A_PROCESS_EACH: u64 = 400;

/// A random program that may not be sent is drawn again up to this often, so that a run judges as many as it
/// was asked to.
const ATTEMPTS: u64 = 24;

/// Of the programs that are generated from signatures alone, one in so many may end in an error.
const BLIND_FAILS_ONE_IN: u64 = 5;

/// After so many listed programs comes a random one.
const LISTED_IN_A_ROW: usize = 3;
/// Of the smallest programs, no more than this are listed.
const MOST_SMALLEST: u64 = 1000;
/// Attempts at one part of a very large program.
const PART_ATTEMPTS: u64 = 200;

/// A much larger program nearly always divides by zero or runs too long somewhere, so it is made of parts of
/// this size.
const LARGEST_PART: usize = 150;

impl Plan {
    /// A plan of `count` random programs only, with `size` as their mean number of nodes. `None` for `count` is no
    /// end, and for `size` a wide range of sizes.
    pub fn random(contract: &Contract, count: Option<u64>, seed: u64, size: Option<usize>) -> Plan {
        let profile = Profile { size, ..contract.profile.clone() };
        Plan {
            listed: Listing::default(),
            random: count,
            seed,
            profile,
            shard: (0, 1),
            order: Vec::new(),
            enlargement: Enlargement::none(),
            variation: None,
        }
    }

    /// This plan for part `index` of `count`, which counts from 0.
    pub fn for_shard(self, index: u64, count: u64) -> Plan {
        Plan { shard: (index, count), ..self }
    }

    /// This plan with varied programs among the random ones. They are made from `seeds`, or else from the corpus. A
    /// plan with a given size keeps to that, unless there are seeds.
    pub fn varied(mut self, contract: &Contract, seeds: Seeds) -> Plan {
        for (name, why) in seeds.unreadable {
            self.listed.left_out.push((format!("the seed `{name}`"), why));
        }
        for (name, program) in &seeds.programs {
            if let Err(why) = contract.admit(program) {
                self.listed.left_out.push((format!("the seed `{name}` as a whole"), why.reason().into()));
            }
        }
        if self.profile.size.is_none() || !seeds.programs.is_empty() {
            self.variation =
                Some(Variation::new(seeds.programs.into_iter().map(|(_, program)| program).collect()));
        }
        self
    }

    /// This plan with enlarged programs among the random ones. In a check they come last, so that a fault which needs no
    /// size is found on a small program. A plan with a given size keeps to that, except under `--stress`.
    pub fn enlarged(self, contract: &Contract) -> Plan {
        let is_check = !self.listed.programs.is_empty();
        let share = match (self.random, contract.settings.stress) {
            (Some(count), true) if is_check => Share::From(count / 3),
            (Some(count), false) if is_check => Share::From(count - (count / 3).min(MOST_ENLARGED)),
            (_, true) => SHARE_UNDER_STRESS,
            (_, false) if self.profile.size.is_some() => return self,
            (_, false) => SHARE,
        };
        Plan { enlargement: Enlargement::new(contract, share), ..self }
    }

    /// The user's programs that are varied.
    pub fn seeds(&self) -> &[Expr] {
        self.variation.as_ref().map_or(&[], |variation| &variation.seeds)
    }

    /// One program of the user's.
    pub fn only(contract: &Contract, program: &Expr) -> Result<Plan, Error> {
        let program = &contract.fitted(program);
        refuse_beyond_allowance(contract, program, "this program")?;
        let refuse =
            |why: Skip| Error::new(format!("the target cannot be held to this program: {}", why.reason()));
        contract.admit_within(program, &contract.given_allowance()).map_err(refuse)?;
        let programs = vec![program.clone()];
        let given = vec!["the program".into()];
        let listed = Listing { programs, given, is_verbatim: true, ..Listing::default() };
        Ok(Plan { listed, ..Plan::random(contract, Some(0), 0, None) })
    }

    /// The user's cases and the built-in ones whose names hold one of `filters`, and then `count` generated programs,
    /// of which a part is given over to the smallest ones.
    pub fn conformance(
        contract: &Contract,
        users_cases: &[Case],
        filters: &[String],
        count: u64,
        seed: u64,
    ) -> Result<Plan, Error> {
        // Cases in such a format were probably written for another test runner, so one that does not suit is left
        // out and is no error.
        let is_lenient = CaseFormat::of(contract.language()).is_foreign();
        let evaluating_rules = contract.evaluating_rules()?;
        if !is_lenient {
            users_cases.iter().try_for_each(|case| case.agrees_with(&evaluating_rules))?;
        }
        let built_in = corpus::of_language(contract.language())?;
        let mut users_cases = corpus::matching(users_cases, filters);
        let chosen = corpus::matching(&built_in, filters);
        corpus::insist_on_some(users_cases.len() + chosen.len(), filters)?;
        let disagrees = |case: &mut &Case| {
            is_lenient
                && contract.given_allowance().run(&contract.rules, &case.program).is_ok()
                && case.agrees_with(&evaluating_rules).is_err()
        };
        let left_out = users_cases
            .extract_if(.., disagrees)
            .map(|case| {
                (format!("the case `{}`", case.name), "the rules give another outcome than it expects".into())
            })
            .collect();
        for case in users_cases.iter().filter(|case| !is_lenient && !case.is_endless(&contract.rules)) {
            refuse_beyond_allowance(contract, &case.program, &format!("the case `{}`", case.name))?;
        }
        let share = Sizing::of(contract.language()).smallest_one_in;
        let smallest = smallest(contract, (count / share).min(MOST_SMALLEST) as usize);
        let random = count - smallest.len() as u64;
        let listed = Listing {
            programs: users_cases
                .iter()
                .chain(&chosen)
                .map(|case| contract.fitted(&case.program))
                .chain(smallest)
                .collect(),
            given: users_cases.iter().map(|case| case.name.clone()).collect(),
            built_in: if filters.is_empty() { chosen.len() } else { 0 },
            is_verbatim: false,
            left_out,
        };
        let telling = corpus::telling(contract.language())
            .into_iter()
            .filter_map(|name| chosen.iter().position(|case| case.name == name));
        let order =
            most_telling_first(&listed, telling.map(|at| (users_cases.len() + at) as u64).collect(), random);
        Ok(Plan { listed, order, ..Plan::random(contract, Some(random), seed, None) }
            .varied(contract, Seeds::default()))
    }

    /// How many generated programs `check` sends unless it is told: fewer where each costs more. `is_batch` says
    /// that the target's mode is `batch`.
    pub fn usual_count(contract: &Contract, pace: Pace, is_batch: bool) -> u64 {
        match pace {
            Pace::InProcess => 20_000,
            Pace::Each if measures(contract).is_empty() => FOR_A_PROCESS_EACH,
            Pace::Each if contract.settings.stress => 3 * FOR_A_PROCESS_EACH,
            Pace::Each => FOR_A_PROCESS_EACH + MOST_ENLARGED,
            _ if is_batch => 3000,
            _ => 10_000,
        }
    }

    /// The number of places in this shard.
    pub fn places(&self) -> u64 {
        let all =
            self.random.map_or(u64::MAX, |count| count.saturating_add(self.listed.programs.len() as u64));
        all.saturating_sub(self.shard.0).div_ceil(self.shard.1)
    }

    /// The first place of this shard after the last case.
    pub fn corpus_end(&self) -> u64 {
        let Listing { given, built_in, programs, .. } = &self.listed;
        let cases = if *built_in > 0 { given.len() + built_in } else { programs.len() } as u64;
        let last = self.order.iter().rposition(|number| *number < cases);
        last.map_or(cases, |position| position as u64 + 1).div_ceil(self.shard.1)
    }

    /// The number of the program at a place of this shard.
    pub fn number(&self, place: u64) -> u64 {
        let position = place * self.shard.1 + self.shard.0;
        usize::try_from(position).ok().and_then(|at| self.order.get(at)).copied().unwrap_or(position)
    }

    /// Whether the program at `place` is no random one.
    pub fn is_listed(&self, place: u64) -> bool {
        self.number(place) < self.listed.programs.len() as u64
    }

    /// The name of the user's program at `place`, if it is one.
    pub fn given(&self, place: u64) -> Option<&str> {
        self.listed.given.get(usize::try_from(self.number(place)).ok()?).map(String::as_str)
    }

    /// The index of the random program at `place`, unless a listed one is there.
    fn random_index(&self, place: u64) -> Option<u64> {
        self.number(place).checked_sub(self.listed.programs.len() as u64)
    }

    /// Whether `place` is meant for an enlarged program.
    pub fn is_enlarged(&self, place: u64) -> bool {
        self.random_index(place).and_then(|index| self.enlargement.turn(index)).is_some()
    }

    /// Whether the program at `place` was chosen by the target's speed, and so may be another one in another run.
    pub fn depends_on_speed(&self, place: u64) -> bool {
        self.random_index(place).is_some_and(|index| self.enlargement.depends_on_speed(index))
    }

    /// The program at `place`. `skipped` hears of each that was passed over for it.
    pub fn trial(&self, place: u64, contract: &Contract, skipped: impl FnMut(Skip, &Expr)) -> Option<Trial> {
        self.trial_and_folded(place, contract, skipped).map(|(trial, _)| trial)
    }

    /// The program at `place`, unless that is meant for an enlarged one. Those suit no question with a short time-out.
    pub fn trial_unless_enlarged(&self, place: u64, contract: &Contract) -> Option<Trial> {
        if self.is_enlarged(place) { None } else { self.trial(place, contract, |_, _| {}) }
    }

    /// As `trial`, and for an enlarged program also what it was unfolded from.
    pub fn trial_and_folded(
        &self,
        place: u64,
        contract: &Contract,
        skipped: impl FnMut(Skip, &Expr),
    ) -> Option<(Trial, Option<Folded>)> {
        if let Some(index) = self.random_index(place) {
            let turn = self.enlargement.turn(index);
            if let Some((trial, folded)) =
                turn.and_then(|turn| self.enlargement.trial(turn, self.seed, contract))
            {
                return Some((trial, Some(folded)));
            }
            let variation = self.variation.as_ref();
            if let Some(trial) =
                variation.and_then(|all| all.trial(index, self.seed, &self.profile, contract))
            {
                return Some((trial, None));
            }
        }
        self.ordinary_trial(place, contract, skipped).map(|trial| (trial, None))
    }

    /// The listed or the plainly generated program for `place`.
    fn ordinary_trial(
        &self,
        place: u64,
        contract: &Contract,
        mut skipped: impl FnMut(Skip, &Expr),
    ) -> Option<Trial> {
        let allowance =
            if self.given(place).is_some() { contract.given_allowance() } else { contract.allowance };
        let mut admitted = |program: Expr| match contract.admit_within(&program, &allowance) {
            Ok(expected) => Some(Trial { program, expected }),
            Err(why) => {
                skipped(why, &program);
                None
            }
        };
        // This is the `k`th random program, if it is not a listed one. Each attempt at it has an index of its own,
        // with the attempt in the highest 8 bits.
        match self.random_index(place) {
            None => admitted(self.listed.programs[self.number(place) as usize].clone()),
            Some(k) => {
                let mut trials =
                    (0..ATTEMPTS).filter_map(|attempt| admitted(self.draw(k ^ attempt << 56, contract)?));
                let first = trials.next()?;
                // With no types to follow, most programs end in an error, which hides all that comes after it.
                let is_blind =
                    contract.language().generation.productions.is_derived && !contract.language().has_types();
                if is_blind && first.expected.is_error() && k % BLIND_FAILS_ONE_IN != 0 {
                    return trials.find(|trial| trial.expected.ends_well()).or(Some(first));
                }
                Some(first)
            }
        }
    }

    /// Whether a random program is put together from parts that qualify each on its own.
    pub fn is_composite(&self) -> bool {
        Sizing::of(self.profile.language).sums_large_programs
            && self.profile.size.is_some_and(|size| size > LARGEST_PART)
    }

    /// The random program with this `index`.
    pub fn draw(&self, index: u64, contract: &Contract) -> Option<Expr> {
        if !self.is_composite() {
            return Some(self.profile.numbered(self.seed, index));
        }
        let size = self.profile.size?;
        let count = size.div_ceil(LARGEST_PART);
        // Each part leaves one node for the operator that joins it to the others.
        let profile = Profile { size: Some(size / count - 1), error_percent: 0, ..self.profile.clone() };
        let has_integer = |part: &Expr| matches!(contract.admit(part), Ok(Outcome::Int(_)));
        let part = |position: u64| {
            // An odd constant spreads the positions over all seeds.
            let seed = self.seed ^ (position + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            // These attempts take the 8 bits of the index below those of `trial`.
            (0..PART_ATTEMPTS).map(|attempt| profile.numbered(seed, index ^ attempt << 48)).find(has_integer)
        };
        let mut parts: Vec<Expr> = (0..count as u64).map(part).collect::<Option<_>>()?;
        let op = Op::ALL.into_iter().find(|op| contract.features.has(op.feature()))?;
        // Joining in pairs keeps the tree shallow.
        while parts.len() > 1 {
            let join = |pair: &[Expr]| {
                if let [a, b] = pair { Expr::binary(op, a.clone(), b.clone()) } else { pair[0].clone() }
            };
            parts = parts.chunks(2).map(join).collect();
        }
        parts.pop()
    }
}

/// The user's cases, then the `telling` ones, and then the other listed programs with random ones among them. A random
/// program shows more faults than a case does, but takes longer to shrink.
fn most_telling_first(listed: &Listing, telling: Vec<u64>, random: u64) -> Vec<u64> {
    let given = listed.given.len() as u64;
    let count = listed.programs.len() as u64;
    let others: Vec<u64> = (given..count).filter(|number| !telling.contains(number)).collect();
    let mut random = count..count + random;
    let mixed =
        others.chunks(LISTED_IN_A_ROW).flat_map(|some| random.next().into_iter().chain(some.iter().copied()));
    (0..given).chain(telling.iter().copied()).chain(mixed).collect()
}

/// An error if a program of the user's, called `name`, is too much for any target.
fn refuse_beyond_allowance(contract: &Contract, program: &Expr, name: &str) -> Result<(), Error> {
    let Allowance { limits, nesting } = Allowance::GIVEN;
    let limit = match Allowance::GIVEN.run(&contract.rules, program) {
        _ if !contract.features.allows(program.features()) => return Ok(()),
        Err(Skip::TooDeep) => {
            format!("{} nested judgments, or {nesting} levels of syntax", count(limits.depth))
        }
        Err(Skip::TooManySteps) => format!("{} steps", count(limits.steps)),
        Err(Skip::TooWide) => format!("integers of {} bits", count(limits.integer_bits)),
        _ => return Ok(()),
    };
    Err(Error::new(format!("{name} is too much to ask of a target: it needs more than {limit}")))
}

/// Up to `count` of the smallest programs. Most of those end in an error, which can cost a target a restart,
/// so errors get at most a fifth of the count, or half of it where they are what is tested.
fn smallest(contract: &Contract, count: usize) -> Vec<Expr> {
    let mut failures = 0;
    let worthwhile = |program: &Expr| match contract.admit(program) {
        Ok(outcome) if outcome.is_error() => {
            failures += 1;
            failures <= if contract.settings.checks_types() { count / 2 } else { count / 5 }
        }
        other => other.is_ok(),
    };
    // These have the literals 0, 2 and -1, and at most 7 nodes. Ten times the count is made, as many are dropped.
    let all = Enumeration::new(contract.language(), contract.features, [0, 2, -1].map(Int::from))
        .smallest(7, count * 10);
    all.into_iter().filter(worthwhile).take(count).collect()
}
