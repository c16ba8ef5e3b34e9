//! Starts a program: makes the choices that hold for all of it, such as its size, its names and the weights
//! of the productions.

use bigstep_spec::productions::{Filling, Production};
use bigstep_spec::signature::{Kind, Signature};
use bigstep_spec::types::Unifier;
use bigstep_spec::{Construct, Expr, Item, Name, expression_sort};

use super::aims::Aim;
use super::expansion::new_entry;
use super::extras::Extras;
use super::generator::{Generator, Weights};
use super::search::fill;
use crate::choices::Choices;
use crate::names;
use crate::profile::Profile;

/// Ranges of sizes in nodes, of which a program draws one. The statements that read unused variables come on
/// top.
const SIZES: [(usize, usize); 6] = [(4, 12), (10, 25), (20, 45), (20, 45), (35, 70), (50, 100)];
/// How often a program has other names than the usual ones.
const ODD_NAMES_PERCENT: usize = 15;
/// How often a program has unusual white space or comments between its tokens.
const SPACED_PERCENT: usize = 10;

/// Where expressions are what makes a program large, a variable and its uses would waste this much room.
const ROOM_FOR_A_VARIABLE: u32 = 8;

/// What a weight is multiplied by: most productions are as usual, some rarer, and one in eight far likelier.
const BIAS_FACTORS: [u32; 8] = [4, 4, 4, 4, 4, 1, 1, 16];

const MOST_REDRAWS: usize = 6;

pub(crate) fn program(profile: &Profile, mut choose: Choices) -> Expr {
    let (program, mut choose) = match Aim::draw(profile, &mut choose) {
        Some(aim) => aim.program(profile, choose),
        None => well_typed(profile, choose),
    };
    spaced(profile, &mut choose, &program).unwrap_or(program)
}

/// A derived production does not keep to the side conditions of its typing rule. So where programs are to have a type,
/// one that has none is drawn again.
pub(super) fn well_typed<'u, 'b>(profile: &Profile, choose: Choices<'u, 'b>) -> (Expr, Choices<'u, 'b>) {
    let language = profile.language;
    let needs_type = !profile.untyped && language.has_types() && language.generation.productions.is_derived;
    let mut drawn = draw(profile, choose, false);
    for _ in 0..MOST_REDRAWS {
        if !needs_type || language.typing.is_well_typed(&drawn.0) {
            break;
        }
        drawn = draw(profile, drawn.1, false);
    }
    drawn
}

/// One program, and the choices that are left. With `has_slip`, a hole of it gets something of the wrong type.
pub(super) fn draw<'u, 'b>(
    profile: &Profile,
    choose: Choices<'u, 'b>,
    has_slip: bool,
) -> (Expr, Choices<'u, 'b>) {
    let (mut generator, size) = start(profile, choose, has_slip);
    // If these features allow no program at all, this stand-in is later refused as ill formed.
    (write(profile, &mut generator, size).unwrap_or_else(|| Expr::num(0)), generator.choose)
}

/// A folded program that holds the enlarger with this index once. `None` if no place in it suits that.
pub(crate) fn enlarged(profile: &Profile, enlarger: usize, choose: Choices) -> Option<Expr> {
    let (mut generator, size) = start(profile, choose, false);
    let is_whole_program = generator.table.all[enlarger].result.head() == Some(profile.language.sort);
    let holes = if is_whole_program { 0 } else { generator.choose.below(size) };
    generator.extras = generator.extras.enlarging(enlarger, holes);
    let program = write(profile, &mut generator, size)?;
    (!generator.extras.awaits_enlarger()).then_some(program)
}

fn write(profile: &Profile, generator: &mut Generator, size: usize) -> Option<Expr> {
    // The type to generate is the sort of a whole program.
    let goal = generator.unifier.constant(profile.language.sort);
    let mut out = Vec::new();
    fill(generator, goal, size, &mut out);
    out.pop()
}

/// The generator for one program, and the size of that program.
fn start<'u, 'b>(
    profile: &Profile,
    mut choose: Choices<'u, 'b>,
    has_slip: bool,
) -> (Generator<'u, 'b>, usize) {
    let language = profile.language;
    let (least, most) = profile.size.map_or_else(|| choose.one_of(&SIZES), |mean| (mean.div_ceil(3), mean));
    let size = choose.between(least, most);
    let usual = names::pools()[..names::USUAL_POOLS].iter();
    // The language's own pools are there twice, to make them likelier.
    let odd = names::pools()[names::USUAL_POOLS..]
        .iter()
        .chain(&language.generation.names)
        .chain(&language.generation.names);
    let pools: Vec<&[Name]> = if choose.percent(ODD_NAMES_PERCENT) {
        let lexicon = language.concrete.as_ref().map(|concrete| &concrete.lexicon);
        let is_name = |name: &Name| {
            lexicon.is_none_or(|lexicon| lexicon.is_word(name.as_str()) && !lexicon.is_keyword(name.as_str()))
        };
        odd.filter(|pool| pool.iter().all(is_name)).map(Vec::as_slice).collect()
    } else {
        usual.map(Vec::as_slice).collect()
    };

    // This one number decides which productions the program favours, and which extras it gets.
    let bias_seed = choose.below(1 << 16);
    let pool = choose.one_of(&pools);
    let extras = Extras::new(profile, bias_seed, size, has_slip, &mut choose);
    // A traced program wraps many values in an effect that shows their order. Those effects take up about half
    // of it.
    let size = if extras.is_traced { 2 * size } else { size };
    let any_expression = language.grammar.iter().find(|signature| signature.sorts[0] == expression_sort());
    let mut generator = Generator {
        table: &language.generation.productions,
        typing: &language.typing,
        grammar: &language.grammar,
        program: language.sort,
        reading: language.roles.variable,
        value_sorts: any_expression.map_or(&[], |signature| &signature.sorts),
        unifier: Unifier::of_small_types(),
        scope: Default::default(),
        weights_of: production_weights(profile, bias_seed, extras.is_traced),
        pool,
        extras,
        fuel: 200 + 20 * size,
        choose,
    };
    if generator.table.has_free_variables {
        for name in pool {
            let ty = generator.unifier.open(1);
            generator.draw(ty);
            generator.scope.entries.push(new_entry(&generator, *name, Some(ty), false));
        }
    }
    (generator, size)
}

/// The weight of each production in this program. Each program favours a few productions, so that even rare
/// ones sometimes meet each other.
fn production_weights(profile: &Profile, bias_seed: usize, is_traced: bool) -> Vec<Weights> {
    let table = &profile.language.generation.productions;
    let bias_seed = (bias_seed as u64).wrapping_mul(0x2545_f491_4f6c_dd1d);
    let one = |(index, production): (u64, &Production)| {
        // Three bits of a hash of the seed and the index pick one of the eight factors.
        let liking = (bias_seed ^ index).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 61;
        let is_allowed = production.is_within(profile.features);
        let weight = u32::from(is_allowed) * production.weight as u32 * BIAS_FACTORS[liking as usize];
        // A production that raises an error or traces a value is chosen only on purpose. `by_room` has the
        // weights for a hole that is too small, large enough, and so large that a production with no holes
        // would waste it.
        let is_untimely = production.traces && (!is_traced || table.tracers.contains(&(index as usize)));
        let usual = weight * u32::from(!production.fails && !is_untimely);
        Weights {
            weight,
            by_room: [0, usual, usual.div_ceil(6)],
            phrase: production.phrase,
            least_size: production.least_size as u32,
            wasteful_from: match &production.holes[..] {
                [] => production.size as u32 + 3,
                [only] if table.is_derived && only.filling == Filling::It && production.takes.is_none() => {
                    ROOM_FOR_A_VARIABLE
                }
                _ => u32::MAX,
            },
            fails: production.fails,
        }
    };
    (0..).zip(&table.all).map(one).collect()
}

/// Now and then, `program` with an unusual gap between all its tokens, to test the target's scanner.
fn spaced(profile: &Profile, choose: &mut Choices, program: &Expr) -> Option<Expr> {
    let gaps = &profile.language.concrete.as_ref()?.lexicon.gaps;
    let is_spacing =
        |signature: &&Signature| signature.has(Kind::Gap) && profile.features.allows(signature.features);
    let signature = profile.language.grammar.declared().find(is_spacing)?;
    if !choose.percent(SPACED_PERCENT) {
        return None;
    }
    let gap = Item::String(Name::new(gaps.get(choose.below(gaps.len()))?));
    let parts = signature
        .parts
        .iter()
        .map(|part| vec![if part.is_tree() { Item::Tree(program.clone()) } else { gap.clone() }]);
    Some(Construct::node(signature, parts.collect()))
}
