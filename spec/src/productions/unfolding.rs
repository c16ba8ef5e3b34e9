//! Turns a folded program, which holds an enlarger, into the real program for some count.
//!
//! A folded program may have repetitions, which an enlarger writes as `$[ … ]` in a list, and marks. A mark is the end
//! of a name or of a string, and becomes a number: `aNth` is `a1`, `a2` and so on. Alone, it becomes a number literal.

use crate::concrete::Concrete;
use crate::signature::{Kind, Part};
use crate::{Construct, Error, Expr, Grammar, Item, Name, deep};

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    /// The number of the copy, from 1 up to the count.
    Nth,
    /// The same from the count down to 1.
    Back,
    Count,
}

const MARKS: [(&str, Mark); 3] = [("Nth", Mark::Nth), ("Back", Mark::Back), ("Count", Mark::Count)];
/// A word that no program has. It holds the place of the copies that an abridged text leaves out.
const GAP: &str = "zqGap";
/// An abridged text shows this many copies before its gap, and one after it.
const FIRST_SHOWN: usize = 2;

/// `text` as what stands before its mark, and that mark.
fn marked(text: Name) -> Option<(&'static str, Mark)> {
    MARKS.iter().find_map(|(ending, mark)| Some((text.as_str().strip_suffix(ending)?, *mark)))
}

/// Whether `tree` has a repetition. The rules cannot run such a tree.
pub fn has_repetition(tree: &Expr) -> bool {
    tree.nodes().filter_map(Expr::construct).any(|construct| construct.signature().is_repetition())
}

/// Whether `tree` has a repetition, or a mark that stands for a number or a variable.
pub(super) fn depends_on_count(tree: &Expr) -> bool {
    has_repetition(tree) || tree.nodes().flat_map(Expr::own_names).any(|name| marked(name).is_some())
}

/// An error if `tree` could not be unfolded. `is_copied` says that it is inside a repetition.
pub(super) fn check_marks(tree: &Expr, is_copied: bool) -> Result<(), Error> {
    let is_repetition = tree.construct().is_some_and(|construct| construct.signature().is_repetition());
    if is_repetition && is_copied {
        return Err(Error::new("one `$[ … ]` cannot stand inside another"));
    }
    if !is_copied && tree.mention().and_then(marked).is_some_and(|(_, mark)| mark != Mark::Count) {
        return Err(Error::new(
            "`Nth` and `Back` number the copies of a `$[ … ]`, and have no meaning outside one",
        ));
    }
    tree.children().try_for_each(|child| deep(|| check_marks(child, is_copied || is_repetition)))
}

/// A real program.
pub struct Unfolded {
    pub program: Expr,
    /// Its nodes that stand for the count: the copies that repetitions have made, and the literals for `Count`.
    pub counting_nodes: Vec<Expr>,
}

/// Unfolds one program.
pub struct Unfolder<'u> {
    grammar: &'u Grammar,
    syntax: &'u Concrete,
    count: usize,
    /// Whether most copies are left out.
    abridges: bool,
    counting_nodes: Vec<Expr>,
}

impl<'u> Unfolder<'u> {
    pub fn new(grammar: &'u Grammar, syntax: &'u Concrete, count: usize) -> Unfolder<'u> {
        Unfolder { grammar, syntax, count, abridges: false, counting_nodes: Vec::new() }
    }

    /// `None` if a mark or a repetition stands where it has no meaning, as it may once `tree` has been edited.
    pub fn unfold(mut self, tree: &Expr) -> Option<Unfolded> {
        Some(Unfolded { program: self.node(tree, None)?, counting_nodes: self.counting_nodes })
    }

    /// The text of the program for a person, with `… 97 more …` in place of most copies.
    pub fn abridged(mut self, tree: &Expr) -> Option<String> {
        self.abridges = self.count > 2 * FIRST_SHOWN;
        let text = self.syntax.write(&self.node(tree, None)?)?;
        let gap = format!("… {} more …", self.count.saturating_sub(FIRST_SHOWN + 1));
        Some(text.replace(&format!("{GAP};"), &gap).replace(GAP, &gap))
    }

    /// The numbers of the copies to make. `None` stands for the gap.
    fn copies(&self) -> Vec<Option<usize>> {
        if self.abridges {
            (1..=FIRST_SHOWN).map(Some).chain([None, Some(self.count)]).collect()
        } else {
            (1..=self.count).map(Some).collect()
        }
    }

    /// `copy` is the number of the copy that `node` is in, if it is in a repetition.
    fn node(&mut self, node: &Expr, copy: Option<usize>) -> Option<Expr> {
        let construct = node.construct().filter(|construct| !construct.signature().is_repetition())?;
        if let Some(("", mark)) = node.mention().and_then(marked)
            && node.size() == 1
        {
            let literal = self.literal(self.number(mark, copy)?)?;
            self.counting_nodes.push(literal.clone());
            return Some(literal);
        }
        let mut parts = Vec::new();
        for (part, items) in construct.signature().parts.iter().zip(construct.parts()) {
            let mut unfolded = Vec::new();
            for item in items {
                deep(|| self.add_item(item, part, copy, &mut unfolded))?;
            }
            parts.push(unfolded);
        }
        Some(Construct::node(construct.signature(), parts))
    }

    /// Appends to `out` what `item` of `part` becomes.
    fn add_item(&mut self, item: &Item, part: &Part, copy: Option<usize>, out: &mut Vec<Item>) -> Option<()> {
        let may_repeat = part.is_plural && copy.is_none();
        let Some(repeated) = may_repeat.then(|| repeated_items(item)).flatten() else {
            out.push(self.item(item, copy)?);
            return Some(());
        };
        for copy in self.copies() {
            if copy.is_none() {
                out.push(gap(part.kind));
                continue;
            }
            for item in repeated {
                let unfolded = self.item(item, copy)?;
                self.counting_nodes.extend(unfolded.tree().cloned());
                out.push(unfolded);
            }
        }
        Some(())
    }

    fn item(&mut self, item: &Item, copy: Option<usize>) -> Option<Item> {
        Some(match item {
            Item::Tree(tree) => Item::Tree(self.node(tree, copy)?),
            Item::Name(name) => Item::Name(self.numbered(*name, copy)?),
            Item::String(text) => Item::String(self.numbered(*text, copy)?),
            constant => constant.clone(),
        })
    }

    fn number(&self, mark: Mark, copy: Option<usize>) -> Option<usize> {
        match mark {
            Mark::Nth => copy,
            Mark::Back => Some(self.count + 1 - copy?),
            Mark::Count => Some(self.count),
        }
    }

    /// `text` with a number for its mark, if it has one. Where names have no digits, capitals stand for them.
    fn numbered(&self, text: Name, copy: Option<usize>) -> Option<Name> {
        let Some((stem, mark)) = marked(text) else { return Some(text) };
        let mut number = self.number(mark, copy)?.to_string();
        if !self.syntax.lexicon.is_word("a1") {
            number = number.bytes().map(|digit| char::from(digit - b'0' + b'A')).collect();
        }
        Some(Name::new(&format!("{stem}{number}")))
    }

    /// The literal for `number`: an integer if the language has those, and otherwise a decimal.
    fn literal(&self, number: usize) -> Option<Expr> {
        let holding = |kind: Kind| {
            let mut right = self.grammar.declared().filter(|signature| !signature.is_wrong);
            right.find(|signature| matches!(&signature.parts[..], [only] if only.kind == kind))
        };
        let (signature, item) = match holding(Kind::Integer) {
            Some(signature) => (signature, Item::Integer(number.into())),
            None => (holding(Kind::Decimal)?, Item::decimal(number as f64)),
        };
        Some(Construct::node(signature, vec![vec![item]]))
    }
}

/// What is to be repeated, if `item` is a repetition, or a name that is numbered by its copy.
fn repeated_items(item: &Item) -> Option<&[Item]> {
    match item {
        Item::Tree(tree) => {
            let construct = tree.construct().filter(|construct| construct.signature().is_repetition())?;
            Some(&construct.parts()[0])
        }
        Item::Name(name) if marked(*name).is_some_and(|(_, mark)| mark != Mark::Count) => {
            Some(std::slice::from_ref(item))
        }
        _ => None,
    }
}

/// The item that holds the place of the gap in a list of this `kind`. A variable of the core is written as its bare
/// name, and the `;` gives it a line of its own among statements.
fn gap(kind: Kind) -> Item {
    match kind {
        Kind::Tree(_) => Item::Tree(Expr::var(Name::new(&format!("{GAP};")))),
        _ => Item::Name(Name::new(GAP)),
    }
}
