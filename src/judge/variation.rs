//! The varied programs of a plan, which are edits of other programs that the rules have then judged.
//!
//! Some are grafts, which put a construct into a part in which the generator seldom or never has it. The others are
//! variations of seeds, which are the user's programs or else the corpus.

use std::sync::OnceLock;

use bigstep_generate::{Pair, Profile, Stock, Varier};
use bigstep_spec::Expr;

use super::contract::Contract;
use crate::corpus;
use crate::targets::Trial;

/// One in so many random programs is a variation of a seed, where the user has given those and where not.
const ONE_IN_WITH_SEEDS: usize = 2;
const ONE_IN_WITH_CORPUS: usize = 32;
/// One in so many variations starts from a generated program, and takes only its pieces from the seeds.
const GENERATED_HOST_ONE_IN: usize = 4;
/// A variation has up to this many edits.
const MOST_EDITS: usize = 4;
/// So many generated programs give the pieces for grafts, and show which pairs are common.
const STOCKED: u64 = 300;
/// The grafts are as frequent as it takes to try each missing pair `TRIES_FOR_A_PAIR` times in this many programs,
/// but at most one in `LEAST_PERIOD` programs has them.
const PROGRAMS_FOR_ALL_PAIRS: u64 = 20_000;
const TRIES_FOR_A_PAIR: u64 = 3;
const LEAST_PERIOD: u64 = 6;
const GRAFTS_IN_A_PROGRAM: u64 = 2;
/// So often is one edit tried, until the program ends well.
const ATTEMPTS: usize = 12;
/// One in so many varied programs may end in an error. More would cost many restarts, and hide what follows the error.
const FAILS_ONE_IN: usize = 6;

pub(super) struct Variation {
    /// The user's programs. Without any, the corpus serves.
    pub seeds: Vec<Expr>,
    /// It is made at the first use, when the set-up has shown which features work.
    material: OnceLock<Material>,
}

struct Material {
    /// The seeds that may be sent as they are, and so can be edited. Any seed can give a piece.
    hosts: Vec<Expr>,
    stock: Stock,
    /// One in so many random programs has grafts.
    graft_period: u64,
}

impl Variation {
    pub fn new(seeds: Vec<Expr>) -> Variation {
        Variation { seeds, material: OnceLock::new() }
    }

    fn material(&self, contract: &Contract) -> &Material {
        self.material.get_or_init(|| {
            let ends_well = |program: &Expr| contract.admit(program).is_ok_and(|outcome| outcome.ends_well());
            let cases =
                corpus::built_in(contract.language()).into_iter().map(|case| without_layout(case.program));
            let cases: Vec<Expr> = cases.filter(ends_well).collect();
            let generated = (0..STOCKED).map(|number| without_layout(contract.profile.numbered(0, number)));
            let stocked: Vec<Expr> = generated.filter(ends_well).collect();
            let stock = Stock::new(contract.language(), contract.working, &stocked, &cases);
            let programs_with_grafts =
                stock.missing_pairs.len() as u64 * TRIES_FOR_A_PAIR / GRAFTS_IN_A_PROGRAM;
            let graft_period = (PROGRAMS_FOR_ALL_PAIRS / programs_with_grafts.max(1)).max(LEAST_PERIOD);
            let hosts = if self.seeds.is_empty() {
                cases
            } else {
                self.seeds.iter().filter(|seed| contract.admit(seed).is_ok()).cloned().collect()
            };
            Material { hosts, stock, graft_period }
        })
    }

    /// The program that takes the place of the random one with this `index`, if a varied one does.
    pub fn trial(&self, index: u64, seed: u64, profile: &Profile, contract: &Contract) -> Option<Trial> {
        let material = self.material(contract);
        let has_grafts = index % material.graft_period == material.graft_period - 1;
        let mut varier = Varier::new(contract.language(), seed, index);
        let one_in = if self.seeds.is_empty() { ONE_IN_WITH_CORPUS } else { ONE_IN_WITH_SEEDS };
        if !has_grafts && varier.below(one_in) != 0 {
            return None;
        }
        let generated = without_layout(Profile { error_percent: 0, ..profile.clone() }.numbered(seed, index));
        let may_fail = varier.below(FAILS_ONE_IN) == 0;
        let mut editing = Editing { contract, varier, may_fail };
        if has_grafts {
            // Each seed starts at other pairs.
            let turn =
                seed.wrapping_mul(PROGRAMS_FOR_ALL_PAIRS - 1).wrapping_add(index / material.graft_period);
            editing.grafted(generated, turn, &material.stock)
        } else {
            let donors = if self.seeds.is_empty() { &material.hosts } else { &self.seeds };
            editing.varied(generated, &material.hosts, donors)
        }
    }
}

/// `program` without a root that only fixes its text or its spacing.
fn without_layout(program: Expr) -> Expr {
    let is_layout = program.construct().is_some_and(|construct| construct.signature().is_layout());
    match program.children().next() {
        Some(plain) if is_layout => plain.clone(),
        _ => program.clone(),
    }
}

/// The making of one varied program.
struct Editing<'e> {
    contract: &'e Contract,
    varier: Varier,
    may_fail: bool,
}

impl Editing<'_> {
    /// The first result of `edit` that may be sent, and that ends well unless this program may fail.
    fn first_fit(&mut self, mut edit: impl FnMut(&mut Varier) -> Option<Expr>) -> Option<Trial> {
        let mut trials = (0..ATTEMPTS).filter_map(|_| self.contract.trial(&edit(&mut self.varier)?));
        trials.find(|trial| self.may_fail || trial.expected.ends_well())
    }

    /// `host` with `pair` in it, or else a stocked program with that.
    fn with_graft(&mut self, host: &Expr, pair: Pair, stock: &Stock) -> Option<Trial> {
        self.first_fit(|varier| varier.graft(host, pair, stock)).or_else(|| {
            self.first_fit(|varier| {
                let stocked = varier.host_for(pair, stock)?;
                varier.graft(&stocked, pair, stock)
            })
        })
    }

    /// `generated` with the next few of the missing pairs.
    fn grafted(&mut self, generated: Expr, turn: u64, stock: &Stock) -> Option<Trial> {
        let missing = stock.missing_pairs.len() as u64;
        let mut grafted: Option<Trial> = None;
        // Each graft goes through all the pairs from a start of its own, since a later one may change the host.
        for graft in 0..GRAFTS_IN_A_PROGRAM {
            let number = turn.wrapping_add(graft * missing / GRAFTS_IN_A_PROGRAM).checked_rem(missing)?;
            let pair = stock.missing_pairs[number as usize];
            let host = grafted.as_ref().map_or(generated.clone(), |trial| trial.program.clone());
            let mut result = self.with_graft(&host, pair, stock);
            // Some pairs can only end in an error, such as a function as the bound of a loop.
            if result.is_none() && !self.may_fail {
                self.may_fail = true;
                result = self.with_graft(&host, pair, stock);
            }
            grafted = result.or(grafted);
        }
        grafted
    }

    /// One of `hosts` with pieces of `donors` or of `generated`, or else `generated` with pieces of `donors`.
    fn varied(&mut self, generated: Expr, hosts: &[Expr], donors: &[Expr]) -> Option<Trial> {
        let edits_generated = hosts.is_empty() || self.varier.below(GENERATED_HOST_ONE_IN) == 0;
        let start = if edits_generated { generated.clone() } else { self.varier.one_of(hosts)?.clone() };
        let mut varied: Option<Trial> = None;
        for _ in 0..=self.varier.below(MOST_EDITS) {
            let host = varied.as_ref().map_or(start.clone(), |trial| trial.program.clone());
            let result = self.first_fit(|varier| {
                let takes_generated = !edits_generated && varier.below(2) == 0;
                let donor = if takes_generated { &generated } else { varier.one_of(donors)? };
                varier.vary(&host, donor).filter(|edited| *edited != host)
            });
            varied = result.or(varied);
        }
        varied
    }
}
