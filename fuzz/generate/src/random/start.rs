//! Starts a program of the core: makes the choices that hold for all of it, and writes its outermost part.
//! The weights and percentages are tuned.

use bigstep_spec::{Expr, Feature, Features, Op};

use super::arithmetic::{boundary, chain};
use super::builder::{Build, Builder, size_left};
use super::coincidence::coincidence;
use super::literals::Literals;

use super::scope::{INT, Scope, Types};
use super::shapes::SHAPES;
use super::{errors, races, scale};
use crate::choices::{Choices, Totals};
use crate::names;
use crate::profile::Profile;

/// Ranges of sizes in nodes, of which a program draws one.
const SIZES: [(usize, usize); 8] =
    [(6, 16), (15, 35), (25, 55), (25, 55), (40, 80), (40, 80), (60, 110), (80, 150)];

fn draw_size(profile: &Profile, choose: &mut Choices) -> usize {
    let (least, most) = match profile.size {
        Some(mean) => (mean.div_ceil(2), mean + mean / 2),
        None => choose.one_of(&SIZES),
    };
    choose.between(least, most)
}

/// Half of the programs do without some features, so that the others meet each other more often.
fn draw_features(profile: &Profile, choose: &mut Choices) -> Features {
    let mut features = profile.features;
    if !choose.percent(50) {
        return features;
    }
    for feature in profile.features.iter() {
        if choose.percent(if matches!(feature, Feature::Let | Feature::Fun) { 12 } else { 25 }) {
            features = features.disable(feature);
        }
    }
    // Some operator has to stay, to join values into the result.
    if ![Op::Add, Op::Sub, Op::Mul].iter().any(|op| features.has(op.feature())) {
        features = features.union(profile.features.intersection(Features::of(&[Feature::Add, Feature::Sub])));
    }
    features
}

/// The program that `choose` decides on.
pub(crate) fn program(profile: &Profile, mut choose: Choices) -> Expr {
    let size = draw_size(profile, &mut choose);
    let features = draw_features(profile, &mut choose);
    let language = profile.language;
    // Each program favours some shapes, and leaves some out.
    let mut weights = Totals::default();
    for (index, shape) in SHAPES.iter().enumerate() {
        let times = if features.allows(shape.needs) { choose.one_of(&[1, 1, 1, 1, 1, 1, 4, 0]) } else { 0 };
        weights.set(index, shape.weight * times);
    }
    let pools = if choose.percent(15) {
        &names::pools()[names::USUAL_POOLS..]
    } else {
        &names::pools()[..names::USUAL_POOLS]
    };
    let pool = &pools[choose.below(pools.len())];
    let literals = Literals::draw(profile, &mut choose);

    let mut builder = Builder {
        choose,
        profile,
        features,
        scope: Scope::default(),
        types: Types::default(),
        literals,
        error: None,
        pool,
        weights,
        to_read: usize::MAX,
    };
    if profile.stress && builder.choose.percent(10) {
        return scale::stress(&mut builder);
    }
    builder.error = errors::plan(&mut builder, size);
    if profile.any_order && builder.error.is_some() {
        // An error ends the run, which would hide whether the assignments after it depend on the order of
        // evaluation.
        builder.features = builder.features.disable(Feature::Assign);
    }
    // A few programs give a function. The argument of `any_type` is the chance of a function type, in percent.
    let ty = if builder.error.is_none() && builder.choose.percent(2) { builder.any_type(100) } else { INT };
    // A little of the size is kept back, since reading the unread variables adds nodes.
    let e = match (ty == INT).then(|| focus(&mut builder, size)).flatten() {
        Some(e) => e,
        None => builder.expression(ty, if features.has_variables() { size - size / 8 } else { size }),
    };
    // An error that has found no place by now goes at the end.
    let e = match errors::plant(&mut builder) {
        Some(error) => builder.join(e, error),
        None => e,
    };
    // Two operands race if one assigns a variable that the other uses, so that their order matters.
    let may_race =
        profile.any_order && e.features().has(Feature::Assign) && profile.features.has(Feature::Let);
    if may_race { races::without_races(&language.grammar, &e) } else { e }
}

/// About a quarter of the programs repeat one shape that tempts an optimiser, at the top, where nothing hides
/// its result. The others get `None`. `each` is the size of one repetition.
fn focus(builder: &mut Builder, size: usize) -> Option<Expr> {
    let (build, each): (Build, usize) = match builder.choose.below(100) {
        71..=76 => (chain, 6),
        77..=91 => (coincidence, 14),
        92..=97 => (boundary, 4),
        _ => return None,
    };
    builder.features = builder.profile.features;
    let mut e = build(builder, INT, each)?;
    while e.size() + each / 2 < size.min(40) && !builder.choose.is_spent() {
        let part_size = builder.choose.between(each.min(5), each + each / 4);
        let part = build(builder, INT, part_size)?;
        e = if builder.has(Feature::Add) {
            Expr::binary(Op::Add, e, part)
        } else {
            return Some(builder.join(e, part));
        };
    }
    if size_left(size, &e) > 8 {
        let usual = builder.expression(INT, size_left(size, &e) * 7 / 8);
        e = builder.join(usual, e);
    }
    Some(e)
}
