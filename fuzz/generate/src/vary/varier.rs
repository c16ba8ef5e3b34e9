//! The random edits: a graft, which makes one given pair, and a variation, which is any small change or a splice.
//! The host is the program that is edited, and the donor is one from which a piece is taken.

use bigstep_spec::binding::{free_variables, respell};
use bigstep_spec::{Expr, Language, Name};
use oorandom::Rand64;

use super::pairs::Pair;
use super::places::{Place, places};
use super::stock::Stock;
use crate::tree::is_readable;

/// The most nodes of a piece that is moved from a donor, unless it is a run of statements.
const LARGEST_PIECE: usize = 30;
/// The most statements in such a run.
const LONGEST_RUN: usize = 4;

/// The kinds of variation.
#[derive(Clone, Copy)]
enum Edit {
    /// A piece of the donor takes the place of a node.
    Replace,
    /// A piece of the host itself does, so that two of its parts are alike.
    Copy,
    /// A node becomes a part of a piece of the donor.
    Wrap,
    /// Some items of a list of the donor go into a list of the host.
    Insert,
    Repeat,
    Drop,
}

const EDITS: [Edit; 8] = [
    Edit::Replace,
    Edit::Replace,
    Edit::Copy,
    Edit::Wrap,
    Edit::Insert,
    Edit::Insert,
    Edit::Repeat,
    Edit::Drop,
];

/// Each edit gives `None` if its random choices do not fit together.
pub struct Varier {
    language: &'static Language,
    random: Rand64,
}

impl Varier {
    /// Its choices depend only on `seed` and `index`.
    pub fn new(language: &'static Language, seed: u64, index: u64) -> Varier {
        Varier { language, random: Rand64::new(u128::from(!seed) << 64 | u128::from(index)) }
    }

    /// A number below `count`, or 0.
    pub fn below(&mut self, count: usize) -> usize {
        self.random.rand_range(0..count.max(1) as u64) as usize
    }

    pub fn one_of<'o, T>(&mut self, options: &'o [T]) -> Option<&'o T> {
        options.get(self.below(options.len()))
    }

    /// One of the places of `program` for which `suits` holds.
    fn place(&mut self, program: &Expr, suits: impl Fn(&Place) -> bool) -> Option<Place> {
        let mut suitable = places(program, &self.language.grammar);
        suitable.retain(suits);
        let index = self.below(suitable.len());
        suitable.into_iter().nth(index)
    }

    fn fits(language: &Language, piece: &Expr, place: &Place) -> bool {
        language.grammar.of(piece).is_some_and(|signature| signature.is_of(place.sort))
    }

    /// `pieces` with variables that are in scope at `place` of `host` for those that they lack.
    fn adapted(&mut self, pieces: &[Expr], host: &Expr, place: &Place) -> Vec<Expr> {
        let in_scope = place.variables(host);
        let declared: Vec<Name> = pieces.iter().flat_map(Expr::declarations).collect();
        let mut changes: Vec<(Name, Name)> = Vec::new();
        for name in pieces.iter().flat_map(free_variables) {
            if !declared.contains(&name) && !self.language.predefined.contains(&name) {
                changes.extend(self.one_of(&in_scope).map(|new| (name, *new)));
            }
        }
        let change = |name: Name| changes.iter().find(|(old, _)| *old == name).map_or(name, |(_, new)| *new);
        pieces.iter().map(|piece| respell(piece, &change)).collect()
    }

    /// `host` with `piece` at `place`. In a list of statements it goes before the one that is there.
    fn put(&mut self, piece: &Expr, host: &Expr, place: &Place) -> Option<Expr> {
        let piece = self.adapted(std::slice::from_ref(piece), host, place).pop()?;
        if place.is_in_free_list() && place.sort != bigstep_spec::expression_sort() {
            place.spliced(host, &[piece, place.node.clone()])
        } else {
            Some(place.replaced(host, &piece))
        }
    }

    /// A program of `stock` in which `pair` can be grafted.
    pub fn host_for(&mut self, pair: Pair, stock: &Stock) -> Option<Expr> {
        self.one_of(stock.holders(pair.parent)).cloned()
    }

    /// `host` with `pair` in it. The child comes from `stock`, and so does the parent if `host` has none.
    pub fn graft(&mut self, host: &Expr, pair: Pair, stock: &Stock) -> Option<Expr> {
        let language = self.language;
        let is_of_pair = |place: &Place| place.parent == pair.parent && place.part == pair.part;
        let child = self.one_of(stock.pieces(pair.child))?;
        // A new parent is tried now and then in any case, since the host's own may all run, and not bear the child.
        if self.below(2) == 0
            && let Some(place) = self.place(host, is_of_pair)
        {
            return self.put(child, host, &place).filter(is_readable);
        }
        let parent = self.one_of(stock.pieces(pair.parent))?;
        let whole = self.place(parent, is_of_pair)?.replaced(parent, child);
        let place = self.place(host, |place| Varier::fits(language, &whole, place))?;
        self.put(&whole, host, &place).filter(is_readable)
    }

    /// `host` after one random edit, which may take a piece of `donor`.
    pub fn vary(&mut self, host: &Expr, donor: &Expr) -> Option<Expr> {
        let edited = match self.one_of(&EDITS)? {
            Edit::Replace => self.replace(host, donor),
            Edit::Copy => self.replace(host, host),
            Edit::Wrap => self.wrap(host, donor),
            Edit::Insert => self.insert(host, donor),
            Edit::Repeat => {
                let place = self.place(host, Place::is_in_free_list)?;
                place.spliced(host, &[place.node.clone(), place.node.clone()])
            }
            Edit::Drop => self.place(host, Place::is_in_free_list)?.spliced(host, &[]),
        };
        edited.filter(is_readable)
    }

    fn replace(&mut self, host: &Expr, donor: &Expr) -> Option<Expr> {
        let language = self.language;
        // A program of one node has no place, and is a piece itself.
        let piece = self
            .place(donor, |place| place.node.size() <= LARGEST_PIECE)
            .map_or(donor.clone(), |place| place.node);
        let place = self.place(host, |place| Varier::fits(language, &piece, place))?;
        let piece = self.adapted(&[piece], host, &place).pop()?;
        Some(place.replaced(host, &piece))
    }

    fn wrap(&mut self, host: &Expr, donor: &Expr) -> Option<Expr> {
        let language = self.language;
        let outer = self.place(donor, |place| (2..=LARGEST_PIECE).contains(&place.node.size()))?.node;
        let place = self.place(host, |place| Varier::fits(language, &outer, place))?;
        let outer = self.adapted(&[outer], host, &place).pop()?;
        let inner = self.place(&outer, |inner| Varier::fits(language, &place.node, inner))?;
        Some(place.replaced(host, &inner.replaced(&outer, &place.node)))
    }

    fn insert(&mut self, host: &Expr, donor: &Expr) -> Option<Expr> {
        let place = self.place(host, Place::is_in_free_list)?;
        let first = self.place(donor, |other| other.is_in_free_list() && other.sort == place.sort)?;
        let length = 1 + self.below(LONGEST_RUN);
        let run: Vec<Expr> = first.onward(donor).take(length).cloned().collect();
        let mut pieces = self.adapted(&run, host, &place);
        pieces.insert(self.below(2) * pieces.len(), place.node.clone());
        place.spliced(host, &pieces)
    }
}
