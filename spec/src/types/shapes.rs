//! Runs typing rules on a piece of program with holes, to find the type of the piece and those that its holes and
//! variables must have. That is all that the generator needs to know of a typing rule. Side conditions that cannot
//! be met yet are passed over, since the rules judge each generated program anyway.
//!
//! As in a production, a hole is an integer literal of the core that gives the hole's index.

use super::pattern::Pattern;
use super::solver::{Journal, Solver, Waiver};
use super::typing::Typing;
use super::unifier::{Type, UndoPoint};
use crate::signature::{Kind, type_sort};
use crate::{Expr, Form, Limits, Name};

/// The types of a piece of program with holes. They share their variables.
pub(crate) struct Shape {
    pub result: Pattern,
    /// By the index of the hole. `None` if no premise is about it.
    pub holes: Vec<Option<Pattern>>,
    /// The variables that the piece binds, declares or uses, if the rules give them a type.
    pub names: Vec<(Name, Pattern)>,
    /// How many type variables there are.
    pub variables: usize,
}

/// What the solver has learned of the holes so far.
#[derive(Default)]
pub(super) struct Holes {
    /// The rule that the first judgment has to use.
    pub first_rule: Option<usize>,
    /// The indices of the holes that stand for a written type.
    annotations: Vec<usize>,
    /// Each hole that has been met: its index, its type, and the context in which it is judged.
    met: Vec<(usize, Type, Option<Type>)>,
    /// The variables that the piece uses and does not bind.
    free: Vec<(Name, Type)>,
}

/// A type in a shape has at most so many nodes.
const LARGEST_TYPE: usize = 60;
/// Enough for any one construct, and little enough for a helper that never ends.
const LIMITS: Limits = Limits { steps: 5000, depth: 200, ..Limits::DEFAULT };

pub(super) fn hole_index(node: &Expr) -> Option<usize> {
    if let Form::Num(index) = node.form() { index.try_into().ok() } else { None }
}

impl Holes {
    pub fn is_type(&self, hole: usize) -> bool {
        self.annotations.contains(&hole)
    }

    /// Forgets what was learned after `point`, as its types are gone.
    pub fn forget_since(&mut self, point: UndoPoint) {
        self.met.retain(|(_, of_hole, _)| point.holds(*of_hole));
        self.free.retain(|(_, of_variable)| point.holds(*of_variable));
    }
}

impl Solver<'_> {
    /// The type of the hole with this index, which is judged in `context`.
    pub fn hole_type(&mut self, hole: usize, context: Option<Type>) -> Type {
        let holes = self.holes.get_or_insert_default();
        if let Some((_, known, _)) = holes.met.iter().find(|(other, ..)| *other == hole) {
            return *known;
        }
        let unknown = self.unifier.open(1);
        holes.met.push((hole, unknown, context));
        unknown
    }

    /// The type of a variable that the piece does not bind.
    pub fn free_variable(&mut self, name: Name) -> Type {
        let holes = self.holes.get_or_insert_default();
        if let Some((_, known)) = holes.free.iter().find(|(other, _)| *other == name) {
            return *known;
        }
        let unknown = self.unifier.open(1);
        holes.free.push((name, unknown));
        unknown
    }
}

/// The indices of the holes of `piece` that stand where a type is written.
fn annotation_holes(piece: &Expr) -> Vec<usize> {
    let mut all = Vec::new();
    for construct in piece.nodes().filter_map(Expr::construct) {
        let parts = construct.signature().parts.iter().zip(construct.parts());
        let types =
            parts.filter(|(part, _)| part.kind == Kind::Tree(type_sort())).flat_map(|(_, items)| items);
        all.extend(types.filter_map(|item| hole_index(item.tree()?)));
    }
    all
}

impl Typing {
    /// The shape that the rule with this index gives to `piece`, which is one construct with holes for its trees.
    pub(crate) fn shape(&self, piece: &Expr, rule: usize) -> Option<Shape> {
        let mut solver = Solver::new(self, piece, &LIMITS);
        solver.waiver = Waiver::All;
        solver.journal = Some(Journal::default());
        solver.holes =
            Some(Holes { first_rule: Some(rule), annotations: annotation_holes(piece), ..Holes::default() });
        let around = solver.unifier.open(1);
        let result = solver.solve(around).ok()?;
        let Holes { met, free, .. } = solver.holes.take()?;

        // A binder has its type in the context of a hole, and a declared name in the context that the piece gives.
        let contexts: Vec<Type> = met.iter().filter_map(|(.., context)| *context).chain([result]).collect();
        let mut names = free;
        for name in piece.new_names() {
            let word = solver.unifier.constant(name);
            let bound = contexts.iter().find_map(|context| solver.look_up(*context, word).ok());
            names.extend(bound.map(|bound| (name, bound)));
        }
        let mut variables = Vec::new();
        let mut pattern = |t: Type| solver.unifier.pattern(t, &mut variables, &mut { LARGEST_TYPE });
        let count = piece.nodes().filter_map(hole_index).count();
        let of_hole = |index: usize| met.iter().find(|(hole, ..)| *hole == index).map(|(_, t, _)| *t);
        Some(Shape {
            result: pattern(result),
            holes: (0..count).map(|index| of_hole(index).map(&mut pattern)).collect(),
            names: names.into_iter().map(|(name, t)| (name, pattern(t))).collect(),
            variables: variables.len(),
        })
    }
}
