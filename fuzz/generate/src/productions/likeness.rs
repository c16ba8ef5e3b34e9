//! Parts that are alike. An optimiser looks for an expression that stands twice, and for two branches that differ in
//! one place, and by chance alone those hardly ever come about. A repetitive program gets many.

use bigstep_spec::binding::free_variables;
use bigstep_spec::productions::is_phrase;
use bigstep_spec::types::Type;
use bigstep_spec::{Expr, Item, Name};

use super::generator::Generator;
use crate::tree::replace;

/// How often a hole copies an earlier hole of its production, as in `e == e`.
const SIBLING_PERCENT: usize = 35;
/// How often a hole takes an expression of its type from earlier in the program.
const EARLIER_PERCENT: usize = 15;
/// How often a statement is written a second time.
const AGAIN_PERCENT: usize = 15;
/// How often a copy differs in one place.
const NEAR_PERCENT: usize = 35;
/// The most nodes of a copy. Without a limit, copies of copies would double a program again and again.
const LARGEST_COPY: usize = 24;

impl Generator<'_, '_> {
    fn repeats(&mut self, percent: usize) -> bool {
        self.extras.is_repetitive && self.choose.percent(percent)
    }

    /// Now and then, a copy of `sibling`, which has filled a hole of the same type in the same production.
    pub fn like_sibling(&mut self, sibling: &Expr) -> Option<Expr> {
        (can_stand_twice(sibling) && self.repeats(SIBLING_PERCENT) && self.keeps_type(sibling))
            .then(|| self.copy(sibling))
    }

    /// Now and then, a copy of the `statement` that has just been written, to follow it.
    pub fn again(&mut self, statement: &Expr) -> Option<Expr> {
        (can_stand_twice(statement) && self.repeats(AGAIN_PERCENT)).then(|| self.copy(statement))
    }

    /// Now and then, a copy of an earlier expression of the type `goal`.
    pub fn like_earlier(&mut self, goal: Type) -> Option<Expr> {
        if !self.repeats(EARLIER_PERCENT) {
            return None;
        }
        let wanted = self.unifier.head(goal)?;
        let (earlier, _) = self.scope.expressions.iter().rfind(|(_, ty)| *ty == wanted)?.clone();
        self.keeps_type(&earlier).then(|| self.copy(&earlier))
    }

    /// Whether `tree` is sure to have its type here too, where that is promised. A later binder may have taken the
    /// name of one of its variables.
    fn keeps_type(&self, tree: &Expr) -> bool {
        let is_bound_once =
            |name: &Name| self.scope.entries.iter().filter(|entry| entry.name == *name).count() <= 1;
        !self.table.is_derived || free_variables(tree).iter().all(is_bound_once)
    }

    /// Keeps `written` for `like_earlier`, if it is an expression with parts. Its type `ty` must have none, so that
    /// its name says all.
    pub fn remember(&mut self, written: &[Expr], ty: Type) {
        if self.extras.is_repetitive
            && let ([expression], Some(head)) = (written, self.unifier.head(ty))
            && (2..=LARGEST_COPY).contains(&expression.size())
            && !is_phrase(head)
            && self.unifier.size_unless(ty, &|_, _| false) == Some(1)
        {
            self.scope.expressions.push((expression.clone(), head));
        }
    }

    /// `tree`, or now and then `tree` with another number in one place.
    fn copy(&mut self, tree: &Expr) -> Expr {
        if !self.choose.percent(NEAR_PERCENT) {
            return tree.clone();
        }
        let numbers: Vec<(usize, Expr)> = tree
            .nodes()
            .enumerate()
            .filter_map(|(position, node)| Some((position, next_number(node)?)))
            .collect();
        match numbers.get(self.choose.below(numbers.len())) {
            Some((position, number)) => replace(tree, *position, number),
            None => tree.clone(),
        }
    }
}

/// A second declaration of one name is an error in many languages.
fn can_stand_twice(tree: &Expr) -> bool {
    tree.size() <= LARGEST_COPY && tree.declarations().next().is_none()
}

/// The literal that is larger by one, if `node` is a number.
fn next_number(node: &Expr) -> Option<Expr> {
    let construct = node.construct()?;
    let larger = match construct.parts().first()?.first()? {
        Item::Integer(number) => Item::Integer(number + 1u8),
        Item::Decimal(bits, _) => Item::decimal(f64::from_bits(*bits) + 1.0),
        _ => return None,
    };
    Some(
        bigstep_spec::Form::Other(construct.changed(|_, item| item.tree().is_none().then(|| larger.clone())))
            .into(),
    )
}
