//! Types with unknowns, and making two of them equal, for `infer.rs`. They are kept in a union-find
//! structure. A `place` is here the expression to blame for a type, as an index into `Expr::nodes`.

use std::sync::LazyLock;

use super::rules::Pattern;
use crate::{Name, deep};

/// An index into `Types::nodes`.
pub(super) type Type = usize;

#[derive(Clone)]
enum TypeNode {
    /// Nothing constrains it yet. In the end it stands for `int`.
    Unknown,
    /// It has been unified with this other type.
    Same(Type),
    /// A constructor, or `None` for a list of types; the range of `Types::parts` that has its parts; and the
    /// index of the expression that needs this type, for error messages.
    Apply(Option<Name>, std::ops::Range<usize>, usize),
}

#[derive(Default)]
pub(super) struct Types {
    nodes: Vec<TypeNode>,
    /// The parts of all `Apply` nodes, one node's after another's.
    parts: Vec<Type>,
}

static INT: LazyLock<Name> = LazyLock::new(|| Name::new("int"));
/// The constructor of function types. Its parts are the list of the parameters' types, and the result's type.
static ARROW: LazyLock<Name> = LazyLock::new(|| Name::new("arrow"));

impl Types {
    /// Makes `count` unknowns with consecutive indices, and gives the first.
    pub fn unknowns(&mut self, count: usize) -> Type {
        self.nodes.resize(self.nodes.len() + count, TypeNode::Unknown);
        self.nodes.len() - count
    }

    /// Makes the type with the constructor `name` and these parts. With `None` it makes a list of types.
    pub fn apply(&mut self, name: Option<Name>, parts: impl IntoIterator<Item = Type>, place: usize) -> Type {
        let start = self.parts.len();
        self.parts.extend(parts);
        self.nodes.push(TypeNode::Apply(name, start..self.parts.len(), place));
        self.nodes.len() - 1
    }

    /// Makes a type from `pattern`, in which the variable with the number `i` becomes the unknown `first + i`.
    pub fn instance(&mut self, pattern: &Pattern, first: Type, place: usize) -> Type {
        let (name, parts) = match pattern {
            Pattern::Variable(index) => return first + index,
            Pattern::Apply(name, parts) => (Some(*name), parts),
            Pattern::List(items) => (None, items),
        };
        let parts: Vec<Type> = parts.iter().map(|part| self.instance(part, first, place)).collect();
        self.apply(name, parts, place)
    }

    /// The type that stands for all that `t` has been unified with.
    fn find(&mut self, mut t: Type) -> Type {
        while let TypeNode::Same(next) = self.nodes[t] {
            // Skipping a link shortens the path for later searches.
            if let TypeNode::Same(after) = self.nodes[next] {
                self.nodes[t] = TypeNode::Same(after);
            }
            t = next;
        }
        t
    }

    /// Makes the two types equal, if that is possible.
    pub fn unify(&mut self, a: Type, b: Type) -> bool {
        let a = self.find(a);
        let b = self.find(b);
        match (self.nodes[a].clone(), self.nodes[b].clone()) {
            _ if a == b => {}
            (TypeNode::Unknown, _) => self.nodes[a] = TypeNode::Same(b),
            (_, TypeNode::Unknown) => self.nodes[b] = TypeNode::Same(a),
            (TypeNode::Apply(name, these, _), TypeNode::Apply(other, those, _))
                if name == other && these.len() == those.len() =>
            {
                // The two are joined before their parts, so that a cyclic type cannot make this loop. On
                // failure they are parted again, so that the error can show both.
                let before = std::mem::replace(&mut self.nodes[a], TypeNode::Same(b));
                if !these
                    .zip(those)
                    .all(|(this, that)| deep(|| self.unify(self.parts[this], self.parts[that])))
                {
                    self.nodes[a] = before;
                    return false;
                }
            }
            _ => return false,
        }
        true
    }

    /// The expression that needs a type which contains itself, if there is one. One search at the end takes
    /// linear time, which a search at each unification (an occurs check) would not.
    pub fn cycle(&mut self) -> Option<usize> {
        let mut finished = vec![None; self.nodes.len()];
        (0..finished.len()).find_map(|t| self.cycle_from(t, &mut finished))
    }

    /// A depth-first search. `finished` is `Some(false)` for the types on the present path, and `Some(true)`
    /// for those that have no cycle.
    fn cycle_from(&mut self, t: Type, finished: &mut [Option<bool>]) -> Option<usize> {
        let t = self.find(t);
        let TypeNode::Apply(_, mut parts, place) = self.nodes[t].clone() else { return None };
        if let Some(is_finished) = finished[t].or(parts.is_empty().then_some(true)) {
            return (!is_finished).then_some(place);
        }
        finished[t] = Some(false);
        let found = parts.find_map(|part| deep(|| self.cycle_from(self.parts[part], finished)));
        finished[t] = Some(true);
        found
    }

    /// `t` with `int` for each unknown, or `None` if that takes more than `budget` parts.
    pub fn pattern(&mut self, t: Type, budget: &mut usize) -> Option<Pattern> {
        *budget = budget.checked_sub(1)?;
        let t = self.find(t);
        let TypeNode::Apply(name, parts, _) = self.nodes[t].clone() else {
            return Some(Pattern::Apply(*INT, Vec::new()));
        };
        let parts = parts.map(|part| self.pattern(self.parts[part], budget)).collect::<Option<_>>()?;
        Some(if let Some(name) = name { Pattern::Apply(name, parts) } else { Pattern::List(parts) })
    }

    /// `t` as it is written, with the text `unknown` for each unknown, and cut short after `budget` parts.
    pub fn show(&mut self, t: Type, unknown: &str, budget: &mut usize) -> String {
        let t = self.find(t);
        let TypeNode::Apply(name, parts, _) = self.nodes[t].clone() else { return unknown.into() };
        let mut shown = Vec::new();
        for part in parts {
            let Some(rest) = budget.checked_sub(1) else {
                shown.push("…".to_owned());
                break;
            };
            *budget = rest;
            shown.push(deep(|| self.show(self.parts[part], unknown, budget)));
        }
        match name {
            Some(name) if name == *ARROW => shown.join(" -> "),
            Some(name) if shown.is_empty() => name.to_string(),
            _ => format!("{}({})", name.map_or("", Name::as_str), shown.join(", ")),
        }
    }
}
