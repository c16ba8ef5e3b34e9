//! Types with unknowns, and making two of them equal. Inference and the generator both try one thing and then
//! another, so every change can be undone. A type is open while nothing has decided it.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::pattern::{Pattern, WORDS};
use crate::{Name, deep};

/// An index into the nodes of a `Unifier`.
pub type Type = usize;

#[derive(Clone, Copy)]
pub(super) enum Node {
    Open,
    /// It has been unified with this other type.
    Same(Type),
    /// A constructor, with the index of its first part in `Unifier::parts`, and the number of its parts.
    Apply(Name, usize, usize),
    /// An integer, for the side conditions of typing rules.
    Number(i64),
    /// A piece of the program whose type is sought, by its index in `Expr::nodes`.
    Tree(usize),
}

/// Why two types cannot be made equal.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mismatch {
    Clash,
    /// A type would have to be a part of itself.
    Cycle,
    TooLarge,
}

pub struct Unifier {
    nodes: Vec<Node>,
    /// The parts of all `Apply` nodes. Those of one node stand in a row.
    parts: Vec<Type>,
    /// Each node that has been changed, with what it was before.
    trail: Vec<(Type, Node)>,
    /// Whether an open type may become one of more than `LARGEST` nodes.
    takes_large_types: bool,
    /// How many nodes of large types have been walked, which counts toward the limit on steps.
    pub(super) work: u64,
}

/// A state to go back to: the lengths of `nodes`, `parts` and `trail`.
#[derive(Clone, Copy)]
pub struct UndoPoint([usize; 3]);

impl UndoPoint {
    /// Whether `t` was there at this point.
    pub(super) fn holds(self, t: Type) -> bool {
        t < self.0[0]
    }
}

/// A type of at most so many nodes is cheap to walk, even where its parts are shared.
const LARGEST: usize = 60;
/// No walk goes deeper into a type. That ends the walks over one which contains itself, as a mistake may allow.
pub(super) const DEEPEST: usize = 100_000;

impl Unifier {
    /// A unifier for the generator, which has no use for large types.
    pub fn of_small_types() -> Unifier {
        Unifier {
            nodes: Vec::with_capacity(512),
            parts: Vec::with_capacity(256),
            trail: Vec::with_capacity(256),
            takes_large_types: false,
            work: 0,
        }
    }

    pub(super) fn of_any_types() -> Unifier {
        Unifier { takes_large_types: true, ..Unifier::of_small_types() }
    }

    pub fn mark(&self) -> UndoPoint {
        UndoPoint([self.nodes.len(), self.parts.len(), self.trail.len()])
    }

    pub fn undo(&mut self, UndoPoint([nodes, parts, trail]): UndoPoint) {
        for (changed, before) in self.trail.drain(trail..).rev() {
            self.nodes[changed] = before;
        }
        self.nodes.truncate(nodes);
        self.parts.truncate(parts);
    }

    /// Whether a type that was open at `point` has been decided since.
    pub(super) fn has_decided_since(&self, UndoPoint([nodes, _, trail]): UndoPoint) -> bool {
        self.trail[trail..].iter().any(|(changed, before)| *changed < nodes && matches!(before, Node::Open))
    }

    /// Takes back the changes since `point`, but keeps the new types, so that `restore` can make the changes again.
    pub(super) fn set_aside(&mut self, UndoPoint([.., trail]): UndoPoint) -> Vec<(Type, Node)> {
        let changes = self.trail.drain(trail..).rev();
        changes
            .map(|(changed, before)| (changed, std::mem::replace(&mut self.nodes[changed], before)))
            .collect()
    }

    pub(super) fn restore(&mut self, changes: Vec<(Type, Node)>) {
        changes.into_iter().rev().for_each(|(changed, node)| self.change(changed, node));
    }

    pub(super) fn change(&mut self, t: Type, node: Node) {
        self.trail.push((t, std::mem::replace(&mut self.nodes[t], node)));
    }

    pub(super) fn add(&mut self, node: Node) -> Type {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Makes `count` new open types with consecutive numbers, and gives the first.
    pub fn open(&mut self, count: usize) -> Type {
        self.nodes.resize(self.nodes.len() + count, Node::Open);
        self.nodes.len() - count
    }

    /// Makes a type with no parts, such as `num`.
    pub fn constant(&mut self, name: Name) -> Type {
        self.add(Node::Apply(name, 0, 0))
    }

    pub fn apply(&mut self, name: Name, parts: &[Type]) -> Type {
        self.parts.extend_from_slice(parts);
        self.add(Node::Apply(name, self.parts.len() - parts.len(), parts.len()))
    }

    pub(super) fn list(&mut self, items: &[Type]) -> Type {
        let nil = self.constant(WORDS.nil);
        items.iter().rfold(nil, |rest, item| self.apply(WORDS.cons, &[*item, rest]))
    }

    /// The items of `list`, as far as they are known.
    pub(super) fn items(&self, mut list: Type) -> Vec<Type> {
        let mut items = Vec::new();
        while self.head(list) == Some(WORDS.cons) && items.len() < self.nodes.len() {
            items.push(self.parts(list)[0]);
            list = self.parts(list)[1];
        }
        items
    }

    /// Makes the type that `pattern` describes. Its variable number `n` stands for the type `first + n`.
    pub fn instance(&mut self, pattern: &Pattern, first: Type) -> Type {
        let (name, parts) = match pattern {
            Pattern::Variable(index) => return first + index,
            Pattern::Apply(name, parts) => (*name, parts),
        };
        let start = self.parts.len();
        self.parts.resize(start + parts.len(), 0);
        for (index, part) in parts.iter().enumerate() {
            self.parts[start + index] = self.part(part, first);
        }
        self.add(Node::Apply(name, start, parts.len()))
    }

    /// As `instance`, but quicker for a variable, since it is inlined.
    #[inline(always)]
    fn part(&mut self, pattern: &Pattern, first: Type) -> Type {
        if let Pattern::Variable(index) = pattern { first + index } else { self.instance(pattern, first) }
    }

    /// Follows the `Same` links from `t` to the type at their end.
    #[inline]
    pub(super) fn find(&self, mut t: Type) -> (Type, Node) {
        while let Node::Same(next) = self.nodes[t] {
            t = next;
        }
        (t, self.nodes[t])
    }

    /// The outermost constructor of `t`, as `list` is of `list(num)`. `None` while `t` is open.
    #[inline]
    pub fn head(&self, t: Type) -> Option<Name> {
        if let (_, Node::Apply(name, ..)) = self.find(t) { Some(name) } else { None }
    }

    #[inline]
    pub fn parts(&self, t: Type) -> &[Type] {
        if let (_, Node::Apply(_, start, count)) = self.find(t) {
            &self.parts[start..start + count]
        } else {
            &[]
        }
    }

    /// The number of nodes in `t`. `None` if that is more than `LARGEST`, or if `forbidden` holds of a node
    /// and its constructor.
    #[inline]
    pub fn size_unless(&self, t: Type, forbidden: &impl Fn(Type, Option<Name>) -> bool) -> Option<usize> {
        self.count_on(t, 0, forbidden)
    }

    /// Adds the nodes of `t` to the `size` so far.
    fn count_on(
        &self,
        t: Type,
        size: usize,
        forbidden: &impl Fn(Type, Option<Name>) -> bool,
    ) -> Option<usize> {
        let t = self.find(t).0;
        if size == LARGEST || forbidden(t, self.head(t)) {
            return None;
        }
        self.parts(t).iter().try_fold(size + 1, |size, part| self.count_on(*part, size, forbidden))
    }

    /// The open types inside `t`, from left to right. Each shared part is walked once.
    pub(super) fn unknowns(&mut self, t: Type) -> Vec<Type> {
        let mut seen = FxHashSet::default();
        let mut pending = vec![t];
        let mut unknowns = Vec::new();
        while let Some(next) = pending.pop() {
            let (next, node) = self.find(next);
            if seen.insert(next) {
                unknowns.extend(matches!(node, Node::Open).then_some(next));
                pending.extend(self.parts(next).iter().rev());
            }
        }
        self.work += seen.len() as u64;
        unknowns
    }

    /// Makes the two types equal. If that fails, some open types may have been decided all the same.
    #[inline]
    pub fn unify(&mut self, a: Type, b: Type) -> bool {
        self.equate(a, b, 0).is_ok()
    }

    /// As `unify`, with the reason for a failure. The two types stand `depth` levels inside those of the first call.
    pub(super) fn equate(&mut self, a: Type, b: Type, depth: usize) -> Result<(), Mismatch> {
        match (self.find(a), self.find(b)) {
            ((a, _), (b, _)) if a == b => {}
            // The younger one changes, so that `has_decided_since` does not count a mere renaming.
            ((a, Node::Open), (b, Node::Open)) => self.change(a.max(b), Node::Same(a.min(b))),
            ((open, Node::Open), (other, _)) | ((other, _), (open, Node::Open)) => {
                self.check_occurrence(open, other)?;
                self.change(open, Node::Same(other));
            }
            ((a, Node::Apply(name, these, count)), (b, Node::Apply(other, those, others)))
                if (name, count) == (other, others) =>
            {
                if depth == DEEPEST {
                    return Err(Mismatch::TooLarge);
                }
                for index in 0..count {
                    let (this, that) = (self.parts[these + index], self.parts[those + index]);
                    deep(|| self.equate(this, that, depth + 1))?;
                }
                // Once joined, two types that are shared many times over are not compared again.
                if count > 0 && self.find(b).0 != a {
                    self.change(a, Node::Same(b));
                }
            }
            ((_, Node::Number(a)), (_, Node::Number(b))) if a == b => {}
            ((_, Node::Tree(a)), (_, Node::Tree(b))) if a == b => {}
            _ => return Err(Mismatch::Clash),
        }
        Ok(())
    }

    /// The occurs check: whether `open` may become `other`.
    fn check_occurrence(&mut self, open: Type, other: Type) -> Result<(), Mismatch> {
        if self.size_unless(other, &|part, _| part == open).is_some() {
            Ok(())
        } else if !self.takes_large_types {
            Err(Mismatch::TooLarge)
        } else if self.unknowns(other).contains(&open) {
            Err(Mismatch::Cycle)
        } else {
            Ok(())
        }
    }

    /// Unifies `t` with an instance of `pattern`, or changes nothing.
    pub fn fit(&mut self, pattern: &Pattern, first: Type, t: Type) -> bool {
        let mark = self.mark();
        let fits = self.match_with(pattern, first, t);
        if !fits {
            self.undo(mark);
        }
        fits
    }

    /// As `unify` with an instance of `pattern`, but quicker: it builds only those parts of the instance that
    /// meet an open type.
    fn match_with(&mut self, pattern: &Pattern, first: Type, t: Type) -> bool {
        if let (Pattern::Apply(name, parts), (_, Node::Apply(head, start, count))) = (pattern, self.find(t)) {
            return (*name, parts.len()) == (head, count)
                && parts.iter().zip(start..).all(|(part, at)| self.match_with(part, first, self.parts[at]));
        }
        let instance = self.part(pattern, first);
        self.unify(instance, t)
    }

    /// `t` as a pattern. Its variables are numbered by their places in `variables`, to which new ones are added.
    /// Once `budget` nodes have been taken, each further part is the constant `…`.
    pub(super) fn pattern(&self, t: Type, variables: &mut Vec<Type>, budget: &mut usize) -> Pattern {
        let Some(rest) = budget.checked_sub(1) else { return Pattern::constant(Name::new("…")) };
        *budget = rest;
        match self.find(t) {
            (_, Node::Apply(name, ..)) => {
                let parts: SmallVec<[Type; 2]> = self.parts(t).into();
                let part = |part| deep(|| self.pattern(part, variables, budget));
                Pattern::Apply(name, parts.into_iter().map(part).collect())
            }
            (_, Node::Number(number)) => Pattern::constant(Name::new(&number.to_string())),
            (unknown, _) => {
                if !variables.contains(&unknown) {
                    variables.push(unknown);
                }
                Pattern::Variable(variables.iter().take_while(|other| **other != unknown).count())
            }
        }
    }
}
