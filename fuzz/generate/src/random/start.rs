//! The choices that hold for a whole program, and its outermost part.

use bigstep_spec::{Expr, Feature, Features, Op};

use super::arithmetic::{boundary, chain};
use super::builder::{Build, Builder, rest};
use super::coincidence::coincidence;
use super::literals::Literals;
use super::scope::INT;
use super::shapes::SHAPES;
use super::{declared, errors, order, scale};
use crate::choices::{Choices, Totals};
use crate::names;
use crate::profile::Profile;

pub(crate) fn program(profile: &Profile, mut choose: Choices) -> Expr {
    let size = match profile.size {
        Some(mean) => choose.between(mean.div_ceil(2), mean + mean / 2),
        None => {
            let (least, most) = choose.one_of(&[
                (6, 16),
                (15, 35),
                (25, 55),
                (25, 55),
                (40, 80),
                (40, 80),
                (60, 110),
                (80, 150),
            ]);
            choose.between(least, most)
        }
    };
    // Switching features off, and making some shapes likelier, lets the rest crowd in.
    let mut features = profile.features;
    if choose.percent(50) {
        for feature in profile.features.iter() {
            if choose.percent(if matches!(feature, Feature::Let | Feature::Fun) { 12 } else { 25 }) {
                features = features.disable(feature);
            }
        }
        if ![Op::Add, Op::Sub, Op::Mul].iter().any(|op| features.has(op.feature())) {
            features =
                features.union(profile.features.intersection(Features::of(&[Feature::Add, Feature::Sub])));
        }
    }
    let language = profile.language;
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
    let (scope, types) = Default::default();
    let mut builder = Builder {
        choose,
        profile,
        features,
        scope,
        types,
        literals,
        error: None,
        pool,
        rows: if language.is_core() { &[] } else { language.typing.rules() }
            .iter()
            .filter(|rule| rule.signature.is_declared() && features.allows(rule.signature.features))
            .collect(),
        contexts: Vec::new(),
        weights,
        to_read: usize::MAX,
    };
    if profile.stress && builder.choose.percent(10) {
        return scale::stress(&mut builder);
    }
    builder.error = errors::plan(&mut builder, size);
    if profile.any_order && builder.error.is_some() {
        // An error hides whether what comes after it needs an order.
        builder.features = builder.features.disable(Feature::Assign);
    }
    let ty = if builder.error.is_none() && builder.choose.percent(2) { builder.any_type(100) } else { INT };
    // The target has to write declared values too.
    let shows_value = builder.error.is_none() && !builder.rows.is_empty() && builder.choose.percent(15);
    let ty = shows_value.then(|| declared::any_type(&mut builder, 20)).flatten().unwrap_or(ty);
    // Reading what would stay unread adds nodes that no budget foresaw.
    let e = match (ty == INT).then(|| focus(&mut builder, size)).flatten() {
        Some(e) => e,
        None => builder.expression(ty, if features.has_variables() { size - size / 8 } else { size }),
    };
    let e = match errors::plant(&mut builder) {
        Some(error) => builder.join(e, error),
        None => e,
    };
    let may_race =
        profile.any_order && e.features().has(Feature::Assign) && profile.features.has(Feature::Let);
    if may_race { order::settled(&language.grammar, &e) } else { e }
}

/// Now and then a program has one delicate shape over and over, at its top, where nothing hides a result.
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
    if rest(size, &e) > 8 {
        let usual = builder.expression(INT, rest(size, &e) * 7 / 8);
        e = builder.join(usual, e);
    }
    Some(e)
}
