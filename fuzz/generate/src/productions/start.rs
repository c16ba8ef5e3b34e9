//! The choices that hold for a whole program.

use bigstep_spec::productions::Production;
use bigstep_spec::signature::{Kind, Signature};
use bigstep_spec::{Construct, Expr, Features, Item, Name};

use super::search::fill;
use super::slips::Slips;
use super::writer::{Odds, Writer};
use crate::choices::Choices;
use crate::names;
use crate::profile::Profile;

/// The least and the most nodes, before the statements that show what is still unused.
const SIZES: [(usize, usize); 6] = [(4, 12), (10, 25), (20, 45), (20, 45), (35, 70), (50, 100)];
/// How often a program has other names than the usual ones, and another layout.
const ODD_NAMES_PERCENT: usize = 15;
const SPACED_PERCENT: usize = 10;

pub(crate) fn program(profile: &Profile, mut choose: Choices) -> Expr {
    let language = profile.language;
    let (least, most) = profile.size.map_or_else(|| choose.one_of(&SIZES), |mean| (mean.div_ceil(3), mean));
    let size = choose.between(least, most);
    let usual = names::pools()[..names::USUAL_POOLS].iter();
    let odd = names::pools()[names::USUAL_POOLS..].iter().chain(&language.names).chain(&language.names);
    let pools: Vec<&[Name]> = if choose.percent(ODD_NAMES_PERCENT) {
        let lexicon = language.concrete.as_ref().map(|concrete| &concrete.lexicon);
        let is_name = |name: &Name| {
            lexicon.is_none_or(|lexicon| lexicon.is_word(name.as_str()) && !lexicon.is_keyword(name.as_str()))
        };
        odd.filter(|pool| pool.iter().all(is_name)).map(Vec::as_slice).collect()
    } else {
        usual.map(Vec::as_slice).collect()
    };
    let reads =
        |signature: &&Signature| matches!(&signature.parts[..], [only] if only.kind == Kind::Variable);
    let bias_seed = choose.below(1 << 16);
    let pool = choose.one_of(&pools);
    let slips = Slips::new(profile, bias_seed, size, &mut choose);
    // A trace takes up about half of a program.
    let size = if slips.is_traced { 2 * size } else { size };
    let mut writer = Writer {
        table: &language.productions,
        reading: language.grammar.declared().find(reads),
        unifier: Default::default(),
        scope: Default::default(),
        odds: odds(profile, bias_seed),
        pool,
        slips,
        fuel: 200 + 20 * size,
        choose,
    };
    let goal = writer.unifier.constant(language.sort);
    let mut out = Vec::new();
    fill(&mut writer, goal, size, &mut out);
    // With no program to be had from these features, this one is refused as ill formed.
    let program = out.pop().unwrap_or_else(|| Expr::num(0));
    spaced(profile, &mut writer.choose, &program).unwrap_or(program)
}

/// Making some productions far likelier in each program lets them meet each other.
fn odds(profile: &Profile, bias_seed: usize) -> Vec<Odds> {
    let bias_seed = (bias_seed as u64).wrapping_mul(0x2545_f491_4f6c_dd1d);
    let one = |(index, production): (u64, &Production)| {
        let liking = (bias_seed ^ index).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 61;
        let is_allowed = profile.features.allows(production.features.beyond(Features::NONE));
        let weight =
            u32::from(is_allowed) * production.weight as u32 * [4, 4, 4, 4, 4, 1, 1, 16][liking as usize];
        let usual = weight * u32::from(!production.fails && !production.traces);
        Odds {
            weight,
            by_room: [0, usual, usual.div_ceil(6)],
            phrase: production.phrase,
            least_size: production.least_size as u32,
            wasteful_from: if production.holes.is_empty() { production.size as u32 + 3 } else { u32::MAX },
            fails: production.fails,
        }
    };
    (0..).zip(&profile.language.productions.all).map(one).collect()
}

fn spaced(profile: &Profile, choose: &mut Choices, program: &Expr) -> Option<Expr> {
    let gaps = &profile.language.concrete.as_ref()?.lexicon.gaps;
    let is_spacing =
        |signature: &&Signature| signature.has(Kind::Gap) && profile.features.allows(signature.features);
    let signature =
        profile.language.grammar.declared().find(is_spacing).filter(|_| choose.percent(SPACED_PERCENT))?;
    let gap = Item::String(Name::new(gaps.get(choose.below(gaps.len()))?));
    let parts = signature
        .parts
        .iter()
        .map(|part| vec![if part.is_tree() { Item::Tree(program.clone()) } else { gap.clone() }]);
    Some(Construct::node(signature, parts.collect()))
}
