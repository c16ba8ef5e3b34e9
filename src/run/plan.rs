//! The programs of a run, by number: cases, then the smallest programs, then random ones.

use bigstep_generate::{Enumeration, Profile};
use bigstep_spec::{Expr, Int, Op, Outcome};

use crate::contract::{Contract, Skip};
use crate::target::Pace;

/// A program that may be sent, and what the rules say of it.
#[derive(Clone, Debug)]
pub(crate) struct Trial {
    pub program: Expr,
    pub expected: Outcome,
}

pub(crate) struct Plan {
    /// The cases and the smallest programs.
    pub listed: Vec<Expr>,
    /// How many random programs follow. `None` is no end.
    pub random: Option<u64>,
    pub seed: u64,
    pub profile: Profile,
    /// This run takes the numbers that leave the first remainder when divided by the second.
    pub shard: (u64, u64),
}

/// A random program that does not qualify is drawn again, so that a run judges as many as it was asked to.
const ATTEMPTS: u64 = 24;

/// A much larger program nearly always divides by zero or runs too long somewhere.
const LARGEST_PART: usize = 150;

impl Plan {
    pub fn random(contract: &Contract, count: Option<u64>, seed: u64, size: Option<usize>) -> Plan {
        let profile = Profile { size, ..contract.profile.clone() };
        Plan { listed: Vec::new(), random: count, seed, profile, shard: (0, 1) }
    }

    /// Puts `cases` first, and gives a part of the programs over to the smallest ones.
    pub fn with_cases(self, contract: &Contract, cases: Vec<Expr>) -> Plan {
        let total = self.random.unwrap_or(u64::MAX);
        let smallest = smallest(contract, (total / 5).min(1000) as usize);
        let random = self.random.map(|_| total - smallest.len() as u64);
        Plan { listed: [cases, smallest].concat(), random, ..self }
    }

    /// How many generated programs `check` sends unless it is told.
    pub fn usual_count(pace: Pace, is_batch: bool) -> u64 {
        match pace {
            Pace::InProcess => 20_000,
            Pace::Each => 400,
            _ if is_batch => 3000,
            _ => 10_000,
        }
    }

    /// The number of places in this shard.
    pub fn places(&self) -> u64 {
        let all = self.random.map_or(u64::MAX, |count| count.saturating_add(self.listed.len() as u64));
        all.saturating_sub(self.shard.0).div_ceil(self.shard.1)
    }

    /// The number of the program at a place of this shard.
    pub fn number(&self, place: u64) -> u64 {
        place * self.shard.1 + self.shard.0
    }

    pub fn trial(&self, number: u64, contract: &Contract, mut skipped: impl FnMut(Skip)) -> Option<Trial> {
        let mut admitted = |program: Expr| {
            contract.admit(&program).map(|expected| Trial { program, expected }).map_err(&mut skipped).ok()
        };
        match number.checked_sub(self.listed.len() as u64) {
            None => admitted(self.listed[number as usize].clone()),
            Some(k) => (0..ATTEMPTS).find_map(|attempt| admitted(self.draw(k ^ attempt << 56, contract)?)),
        }
    }

    /// Whether a random program is put together from parts that qualify each on its own.
    pub fn is_composite(&self) -> bool {
        self.profile.size.is_some_and(|size| size > LARGEST_PART)
    }

    pub fn draw(&self, index: u64, contract: &Contract) -> Option<Expr> {
        let Some(size) = self.profile.size.filter(|_| self.is_composite()) else {
            return Some(self.profile.numbered(self.seed, index));
        };
        let count = size.div_ceil(LARGEST_PART);
        let profile = Profile { size: Some(size / count - 1), error_percent: 0, ..self.profile.clone() };
        let has_integer = |part: &Expr| matches!(contract.admit(part), Ok(Outcome::Int(_)));
        let part = |position: u64| {
            let seed = self.seed ^ (position + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            (0..200).map(|attempt| profile.numbered(seed, index ^ attempt << 48)).find(has_integer)
        };
        let mut parts: Vec<Expr> = (0..count as u64).map(part).collect::<Option<_>>()?;
        let op = Op::ALL.into_iter().find(|op| contract.features.has(op.feature()))?;
        while parts.len() > 1 {
            let join = |pair: &[Expr]| {
                if let [a, b] = pair { Expr::binary(op, a.clone(), b.clone()) } else { pair[0].clone() }
            };
            parts = parts.chunks(2).map(join).collect();
        }
        parts.pop()
    }
}

/// Most tiny programs fail, and a failure can cost a target a restart, so only the first few of those stay.
fn smallest(contract: &Contract, count: usize) -> Vec<Expr> {
    let mut failures = 0;
    let worthwhile = |program: &Expr| match contract.admit(program) {
        Ok(Outcome::Error(_)) => {
            failures += 1;
            failures <= count / 5
        }
        other => other.is_ok(),
    };
    let all = Enumeration::new(contract.features, [0, 2, -1].map(Int::from)).smallest(7, count * 10);
    all.into_iter().filter(worthwhile).take(count).collect()
}
