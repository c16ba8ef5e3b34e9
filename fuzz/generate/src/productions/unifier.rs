//! Unification of the generator's types, with a way to undo it when a production turns out not to fit. A type
//! is open while nothing has decided it.

use bigstep_spec::Name;
use bigstep_spec::types::Pattern;

/// An index into the nodes of a `Unifier`.
pub(super) type Type = usize;

#[derive(Clone, Copy)]
enum Node {
    Open,
    /// It has been unified with this other type.
    Same(Type),
    /// A constructor, with the index of its first part in `Unifier::parts`, and the number of its parts.
    Apply(Name, usize, usize),
}

pub(super) struct Unifier {
    nodes: Vec<Node>,
    /// The parts of all `Apply` nodes. Those of one node stand in a row.
    parts: Vec<Type>,
    /// The nodes that were open once, in the order in which they were bound.
    trail: Vec<Type>,
}

/// A state to go back to: the lengths of `nodes`, `parts` and `trail`.
#[derive(Clone, Copy)]
pub(super) struct UndoPoint([usize; 3]);

/// The most nodes of a type that an open type may become, so that walking a type is cheap even where its parts
/// are shared.
const LARGEST: usize = 60;

impl Default for Unifier {
    fn default() -> Unifier {
        Unifier {
            nodes: Vec::with_capacity(512),
            parts: Vec::with_capacity(256),
            trail: Vec::with_capacity(256),
        }
    }
}

impl Unifier {
    pub fn mark(&self) -> UndoPoint {
        UndoPoint([self.nodes.len(), self.parts.len(), self.trail.len()])
    }

    pub fn undo(&mut self, UndoPoint([nodes, parts, trail]): UndoPoint) {
        self.trail[trail..].iter().for_each(|t| self.nodes[*t] = Node::Open);
        self.trail.truncate(trail);
        self.nodes.truncate(nodes);
        self.parts.truncate(parts);
    }

    /// Makes `count` new open types with consecutive numbers, and gives the first.
    pub fn open(&mut self, count: usize) -> Type {
        self.nodes.resize(self.nodes.len() + count, Node::Open);
        self.nodes.len() - count
    }

    /// Makes a type with no parts, such as `num`.
    pub fn constant(&mut self, name: Name) -> Type {
        self.nodes.push(Node::Apply(name, 0, 0));
        self.nodes.len() - 1
    }

    /// Makes the type that `pattern` describes. A pattern is a type as a production writes it, and its variable
    /// number `n` stands for the type `first + n`.
    pub fn instance(&mut self, pattern: &Pattern, first: Type) -> Type {
        let (name, parts) = match pattern {
            Pattern::Variable(index) => return first + index,
            Pattern::Apply(name, parts) => (*name, parts),
            // Only typing rules have lists of types, and no production does.
            Pattern::List(_) => return self.open(1),
        };
        let start = self.parts.len();
        self.parts.resize(start + parts.len(), 0);
        for (index, part) in parts.iter().enumerate() {
            self.parts[start + index] = self.part(part, first);
        }
        self.nodes.push(Node::Apply(name, start, parts.len()));
        self.nodes.len() - 1
    }

    /// As `instance`, but quicker for a variable, since it is inlined.
    #[inline(always)]
    fn part(&mut self, pattern: &Pattern, first: Type) -> Type {
        if let Pattern::Variable(index) = pattern { first + index } else { self.instance(pattern, first) }
    }

    /// Follows the `Same` links from `t` to the type at their end.
    fn find(&self, mut t: Type) -> (Type, Node) {
        while let Node::Same(next) = self.nodes[t] {
            t = next;
        }
        (t, self.nodes[t])
    }

    /// The outermost constructor of `t`, as `list` is of `list(num)`. `None` while `t` is open.
    pub fn head(&self, t: Type) -> Option<Name> {
        if let (_, Node::Apply(name, ..)) = self.find(t) { Some(name) } else { None }
    }

    /// The number of nodes in `t`. `None` if that is more than `LARGEST`, or if `forbidden` holds of a node
    /// and its constructor.
    #[inline(always)]
    pub fn size_unless(&self, t: Type, forbidden: &impl Fn(Type, Option<Name>) -> bool) -> Option<usize> {
        match self.find(t) {
            (t, Node::Apply(name, _, 0)) if !forbidden(t, Some(name)) => Some(1),
            (t, Node::Apply(name, start, count)) if !forbidden(t, Some(name)) => {
                self.size_around(&self.parts[start..start + count], forbidden)
            }
            (t, Node::Open) if !forbidden(t, None) => Some(1),
            _ => None,
        }
    }

    #[inline(never)]
    fn size_around(&self, parts: &[Type], forbidden: &impl Fn(Type, Option<Name>) -> bool) -> Option<usize> {
        let add = |size, part: &Type| Some(size + self.size_unless(*part, forbidden)?);
        parts.iter().try_fold(1, |size, part| add(size, part).filter(|size| *size <= LARGEST))
    }

    /// Makes the two types equal. If that fails, some open types may have been bound all the same.
    pub fn unify(&mut self, a: Type, b: Type) -> bool {
        match (self.find(a), self.find(b)) {
            ((a, _), (b, _)) if a == b => true,
            ((open, Node::Open), (other, _)) | ((other, _), (open, Node::Open)) => {
                // The occurs check: a type must not become a part of itself. A type above `LARGEST` fails too.
                let is_finite = self.size_unless(other, &|part, _| part == open).is_some();
                if is_finite {
                    self.nodes[open] = Node::Same(other);
                    self.trail.push(open);
                }
                is_finite
            }
            ((_, Node::Apply(name, these, count)), (_, Node::Apply(other, those, others))) => {
                (name, count) == (other, others)
                    && (0..count).all(|at| self.unify(self.parts[these + at], self.parts[those + at]))
            }
            _ => false,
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
}
