//! Small programs of a language, from which probes and controls are chosen where its files name none.

use std::sync::{Arc, Mutex, PoisonError};

use bigstep_spec::{Expr, Features, Int, Language};
use rustc_hash::FxHashSet;

use crate::{Enumeration, Profile};

/// So many of the smallest programs are taken, with at most so many nodes.
const SMALLEST: usize = 1500;
const MOST_NODES: usize = 6;
/// So many programs are generated, for each of these mean sizes.
const GENERATED: u64 = 250;
const SIZES: [usize; 2] = [6, 14];

type Collection = (&'static Language, Features, Arc<[Expr]>);

/// Distinct programs within `features`, the smallest first. The rules have not judged them. They depend on nothing
/// but the language and the features.
pub fn small_programs(language: &'static Language, features: Features) -> Arc<[Expr]> {
    // `init` asks again for each spelling that it tries.
    static KNOWN: Mutex<Vec<Collection>> = Mutex::new(Vec::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    let is_same = |(other, within, _): &&Collection| std::ptr::eq(*other, language) && *within == features;
    if let Some((.., programs)) = known.iter().find(is_same) {
        return programs.clone();
    }
    let programs: Arc<[Expr]> = collect(language, features).into();
    known.push((language, features, programs.clone()));
    programs
}

fn collect(language: &'static Language, features: Features) -> Vec<Expr> {
    let probes = features.iter().flat_map(|feature| language.probes(feature));
    let smallest = Enumeration::new(language, features, [3, 4].map(Int::from)).smallest(MOST_NODES, SMALLEST);
    let generated = SIZES.into_iter().flat_map(|size| {
        let profile = Profile { language, features, size: Some(size), ..Profile::default() };
        (0..GENERATED).map(move |number| profile.numbered(0, number))
    });
    let mut seen = FxHashSet::default();
    let mut all: Vec<Expr> =
        probes.chain(smallest).chain(generated).filter(|program| seen.insert(program.clone())).collect();
    all.retain(|program| {
        features.allows(program.features()) && language.grammar.check(program, language.sort).is_ok()
    });
    all.sort_by_key(Expr::size);
    all
}
