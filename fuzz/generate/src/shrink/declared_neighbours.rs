//! Random small changes of a program, for a language with its own syntax. They lead the shrinker from one local
//! minimum, which no single edit can shrink, towards another, and give the diagnosis programs near a failure.
//! The numbers in the matches only set how likely each change is.

use bigstep_spec::binding::names;
use bigstep_spec::signature::Kind;
use bigstep_spec::{Construct, Expr, Item, Name, expression_sort};
use oorandom::Rand32;

use super::declared_edits::{is_of, list, places, with_part};
use super::tree::{replace, without};
use super::vocabulary::Vocabulary;

/// `e` after one or two changes. Each is tried a few times, since many do not fit the node that they land on.
pub(super) fn neighbour(e: &Expr, sort: Name, vocabulary: &Vocabulary, random: &mut Rand32) -> Expr {
    let mut changer = Changer { random, vocabulary, names: names(e) };
    (0..=changer.below(2)).fold(e.clone(), |e, _| (0..8).find_map(|_| changer.change(&e, sort)).unwrap_or(e))
}

/// What the changes of one program may use.
struct Changer<'c> {
    random: &'c mut Rand32,
    vocabulary: &'c Vocabulary,
    names: Vec<Name>,
}

impl Changer<'_> {
    fn below(&mut self, count: usize) -> usize {
        self.random.rand_range(0..count.max(1) as u32) as usize
    }

    fn one_of<T>(&mut self, options: impl IntoIterator<Item = T>) -> Option<T> {
        let all: Vec<T> = options.into_iter().collect();
        let index = self.below(all.len());
        all.into_iter().nth(index)
    }

    /// One of the program's names, or `z`.
    fn name(&mut self) -> Name {
        let index = self.below(self.names.len() + 1);
        self.names.get(index).copied().unwrap_or_else(|| Name::new("z"))
    }

    /// A tree of this sort: a small subtree of `whole`, or for an expression also a constant or a variable.
    fn tree(&mut self, whole: &Expr, sort: Name) -> Option<Expr> {
        let vocabulary = self.vocabulary;
        match self.below(if sort == expression_sort() { 4 } else { 1 }) {
            1 | 2 => self.one_of(&vocabulary.constants).cloned(),
            3 => Some(Construct::node(vocabulary.variable?, vec![vec![Item::Name(self.name())]])),
            _ => self.one_of(whole.nodes().filter(|node| is_of(node, sort) && node.size() <= 8)).cloned(),
        }
    }

    /// Any construct of this sort, with `inner` as one of its parts if that fits.
    fn around(&mut self, whole: &Expr, sort: Name, mut inner: Option<Expr>) -> Option<Expr> {
        let signature =
            self.one_of(self.vocabulary.signatures.iter().filter(|signature| signature.is_of(sort)))?;
        let item = |kind| match kind {
            Kind::Tree(sort) => {
                inner.take_if(|tree| is_of(tree, sort)).or_else(|| self.tree(whole, sort)).map(Item::Tree)
            }
            // These four kinds of part each hold a name.
            Kind::Binder | Kind::Declared | Kind::Variable | Kind::Label => Some(Item::Name(self.name())),
            _ => None,
        };
        let parts =
            signature.parts.iter().map(|part| part.kind).map(item).map(|item| item.map(|item| vec![item]));
        Some(Construct::node(signature, parts.collect::<Option<_>>()?))
    }

    /// `e` with one node replaced, wrapped or renamed, or with an item of a list dropped, copied, moved or
    /// added.
    fn change(&mut self, e: &Expr, sort: Name) -> Option<Expr> {
        // Any node, with its position in the tree and the sort that is needed there.
        let (position, (node, sort)) = self.one_of(places(e, sort).into_iter().enumerate())?;
        let construct = node.construct()?;
        let new = match self.below(8) {
            0 | 1 => self.tree(e, sort)?,
            // Another construct that is made of the same parts, as `a + b` is for `a * b`.
            2 => self.one_of(self.vocabulary.relatives(construct, sort))?,
            3 => self.around(e, sort, Some(node.clone()))?,
            4 => self.one_of(node.nodes().skip(1).filter(|part| is_of(part, sort)))?.clone(),
            // New names for this node alone, and not for its children.
            5 => node.with_names(|_| self.name()),
            _ => {
                // The node's part that is a list, if it has exactly one.
                let (index, items) = list(node)?;
                let from = self.below(items.len());
                let to = self.below(items.len() + 1);
                let added = match (construct.signature().parts[index].kind, self.below(4)) {
                    (_, 0) => None,
                    (Kind::Tree(sort), 1) => self.around(e, sort, None).map(Item::Tree),
                    _ => items.get(from).cloned(),
                };
                // With nothing added, the item at `from` is dropped. Otherwise it goes half of the time, which
                // makes a copy into a move.
                let mut items = if added.is_none() || self.below(2) == 0 {
                    without(items, from..from + 1)
                } else {
                    items.to_vec()
                };
                added.into_iter().for_each(|item| items.insert(to.min(items.len()), item));
                with_part(node, index, items)
            }
        };
        Some(replace(e, position, &new)).filter(|new| new != e)
    }
}
