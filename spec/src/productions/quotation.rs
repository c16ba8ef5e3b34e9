//! Reads the text of a production, in a language's own syntax or in that of `simpl`.
//!
//! In the trees of a production, a hole is an integer literal of the core. So every other node, even one of the core's
//! forms, is a `Construct` with its signature until the generator writes it out.

use crate::concrete::{Concrete, Quoted};
use crate::text::Source;
use crate::{Construct, Error, Expr, Grammar, Item, Limits, Name, Syntax};

/// The syntax in which a language's productions are written.
#[derive(Clone, Copy)]
pub(crate) enum Quotation<'q> {
    Concrete(&'q Concrete),
    Core(&'q Grammar),
}

/// No program has a variable that starts so.
const HOLE: &str = "hole'";

impl Quotation<'_> {
    /// The trees of `text`, and the texts of its holes.
    pub fn read(self, text: &str, quoted: Quoted) -> Result<(Vec<Expr>, Vec<String>), Error> {
        match self {
            Quotation::Concrete(syntax) => syntax.read_with_holes(text, quoted),
            Quotation::Core(grammar) => {
                let (tree, holes) = with_variables_for_holes(text, grammar)?;
                Ok((vec![as_constructs(&tree, grammar)?], holes))
            }
        }
    }
}

/// The variable that stands for the hole with this index.
pub(super) fn hole_variable(index: usize) -> Name {
    Name::new(&format!("{HOLE}{index}"))
}

/// Reads `text` in the syntax of `simpl`, with a variable in place of each hole. Gives the texts of the holes too.
pub(super) fn with_variables_for_holes(text: &str, grammar: &Grammar) -> Result<(Expr, Vec<String>), Error> {
    let mut after_dollars = text.split('$');
    let mut plain = after_dollars.next().unwrap_or_default().to_owned();
    let mut holes = Vec::new();
    for rest in after_dollars {
        let braced = rest.starts_with('{').then(|| rest.find('}')).flatten().map(|end| end + 1);
        let word = rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(rest.len());
        let (hole, after) = rest.split_at(braced.unwrap_or(word));
        plain.extend([hole_variable(holes.len()).as_str(), after]);
        holes.push(format!("${hole}"));
    }
    let limits = Limits { nesting: 100, ..Limits::DEFAULT };
    Ok((Syntax::Simpl.read_in(grammar, &Source::new("", &plain), &limits)?, holes))
}

/// `tree`, which has variables for its holes, as a tree of a production.
pub(super) fn as_constructs(tree: &Expr, grammar: &Grammar) -> Result<Expr, Error> {
    if let Some(index) =
        tree.mention().and_then(|name| name.as_str().strip_prefix(HOLE)?.parse::<usize>().ok())
    {
        return Ok(Expr::num(index));
    }
    let signature =
        grammar.of(tree).ok_or_else(|| Error::new("this has a construct that the language lacks"))?;
    let item = |item: &Item| {
        item.tree().map_or(Ok(item.clone()), |child| as_constructs(child, grammar).map(Item::Tree))
    };
    let parts =
        tree.parts().iter().map(|items| items.iter().map(item).collect()).collect::<Result<_, Error>>()?;
    Ok(Construct::of_items(signature, parts))
}

/// The tree of a production with the core's forms as they are in a program. Its holes stay literals.
pub(super) fn as_program(tree: &Expr) -> Expr {
    let inner = tree.map(|_, child| as_program(child));
    let real = inner
        .construct()
        .and_then(|construct| Expr::of_parts(construct.signature(), construct.parts().to_vec()));
    real.unwrap_or(inner)
}
