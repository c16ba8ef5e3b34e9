//! Programs that aim at the typing rules: those that break one premise, and those that need polymorphism.
//!
//! Inference makes up for most slips of the generator, and most others break one of a few premises. So many candidates
//! are made, and sorted by how they fare with the rules. Each kind that turns up is as likely to be chosen as the next.

use bigstep_spec::types::TypingKind;
use bigstep_spec::{Expr, expression_sort};

use super::start::{draw, well_typed};
use crate::choices::Choices;
use crate::profile::Profile;
use crate::tree::{is_readable, replace};

/// For a target that checks types, the percentage of programs that aim at any kind.
const ANY_KIND_PERCENT: usize = 55;
/// Where the rules generalise, the percentage of the other programs that aim at polymorphism.
const POLYMORPHIC_PERCENT: usize = 25;
/// So many programs are generated with a slip, and each of them is changed in so many ways.
const DRAWN: usize = 3;
const CHANGES: usize = 12;

#[derive(Clone, Copy)]
pub(super) enum Aim {
    AnyKind,
    Polymorphic,
}

impl Aim {
    /// The aim of the next program, if it has one.
    pub fn draw(profile: &Profile, choose: &mut Choices) -> Option<Aim> {
        if profile.checks_types && profile.error_percent > 0 && choose.percent(ANY_KIND_PERCENT) {
            Some(Aim::AnyKind)
        } else {
            (profile.language.typing.is_polymorphic && choose.percent(POLYMORPHIC_PERCENT))
                .then_some(Aim::Polymorphic)
        }
    }

    /// A program with this aim, or a plain one if none turns up. The second result has the choices that are left.
    pub fn program<'u, 'b>(self, profile: &Profile, mut choose: Choices<'u, 'b>) -> (Expr, Choices<'u, 'b>) {
        let language = profile.language;
        let mut chosen: Vec<(TypingKind, Expr)> = Vec::new();
        for _ in 0..DRAWN {
            let drawn;
            (drawn, choose) = draw(profile, choose, true);
            let changed: Vec<Expr> =
                (0..CHANGES).filter_map(|_| with_moved_part(&drawn, &mut choose)).collect();
            for candidate in [drawn].into_iter().chain(changed) {
                let is_new =
                    |kind: &TypingKind| self.takes(*kind) && chosen.iter().all(|(other, _)| other != kind);
                if let Some(kind) = language.typing.kind_of(&candidate).filter(is_new)
                    && is_readable(&candidate)
                    && language.grammar.check(&candidate, language.sort).is_ok()
                {
                    chosen.push((kind, candidate));
                }
            }
        }
        if chosen.is_empty() {
            return well_typed(profile, choose);
        }
        (chosen.swap_remove(choose.below(chosen.len())).1, choose)
    }

    fn takes(self, kind: TypingKind) -> bool {
        matches!(self, Aim::AnyKind) || kind == TypingKind::Polymorphic
    }
}

/// `program` with a copy of one of its expressions in the place of another. A variable is the likeliest to be copied.
fn with_moved_part(program: &Expr, choose: &mut Choices) -> Option<Expr> {
    let is_expression =
        |node: &Expr| node.construct().is_none_or(|construct| construct.signature().is_of(expression_sort()));
    let expressions: Vec<(usize, &Expr)> =
        program.nodes().enumerate().filter(|(_, node)| is_expression(node)).collect();
    let weight = |index: usize| if expressions[index].1.bare_variable().is_some() { 4 } else { 1 };
    let (_, copied) = expressions[choose.weighted(expressions.len(), weight)?];
    let (position, _) = expressions[choose.below(expressions.len())];
    Some(replace(program, position, copied))
}
