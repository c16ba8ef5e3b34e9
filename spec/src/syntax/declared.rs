//! Reads and writes declared constructs inside the `simpl` syntax: `@pair(1, @true)`. A list stands in square
//! brackets.

use rustc_hash::FxHashSet;

use super::lists::write_all;
use super::reader::Reader;
use crate::signature::{Kind, Part};
use crate::{Construct, Error, Expr, Form, Item, Name, deep};

/// Reads one subexpression.
type ReadTree = fn(&mut Reader) -> Result<Expr, Error>;

/// Reads what follows the `@`.
pub(super) fn read(reader: &mut Reader, tree: ReadTree) -> Result<Form, Error> {
    let known = reader.grammar.into_iter().flat_map(|grammar| grammar.declared());
    let Some(signature) = known.clone().find(|signature| signature.name.as_str() == reader.peek()) else {
        return Err(match reader.grammar {
            Some(_) => {
                Error::unknown("construct", reader.peek(), known.map(|signature| signature.name.as_str()))
                    .at(reader.source, reader.token.clone())
            }
            None => reader.error("a construct with `@` needs a --language that declares it"),
        });
    };
    reader.advance();
    let mut parts = Vec::new();
    let mut seen = FxHashSet::default();
    let mut lengths = vec![None; signature.groups()];
    for (index, part) in signature.parts.iter().enumerate() {
        reader.expect(if index == 0 { "(" } else { "," })?;
        if !part.is_plural {
            parts.push(vec![item(reader, part, &mut seen, tree)?]);
            continue;
        }
        reader.expect("[")?;
        let mut items = Vec::new();
        while reader.peek() != "]" && (items.is_empty() || reader.eat(",")) {
            items.push(item(reader, part, &mut seen, tree)?);
        }
        if *lengths[part.group].get_or_insert(items.len()) != items.len() {
            return Err(reader.error(format!("the lists of `{}` must have the same length", signature.name)));
        }
        reader.expect("]")?;
        parts.push(items);
    }
    if !parts.is_empty() {
        reader.expect(")")?;
    }
    Ok(Construct::node(signature, parts).form().clone())
}

/// Reads one item of `part`. `seen` collects the binders of the construct, which must all differ.
fn item(reader: &mut Reader, part: &Part, seen: &mut FxHashSet<Name>, tree: ReadTree) -> Result<Item, Error> {
    Ok(match part.kind {
        Kind::Tree(_) => Item::Tree(tree(reader)?),
        Kind::Binder => Item::Name(reader.binder(seen)?),
        Kind::Declared | Kind::Variable | Kind::Label => Item::Name(reader.name()?),
        Kind::Integer => Item::Integer(reader.integer()?),
        Kind::Decimal => {
            let sign = if reader.eat("-") { -1.0 } else { 1.0 };
            let number = reader
                .peek()
                .parse::<f64>()
                .ok()
                .filter(|x| x.is_finite())
                .ok_or_else(|| reader.expected("a decimal"))?;
            reader.advance();
            Item::decimal(sign * number)
        }
        Kind::String | Kind::Source | Kind::Gap => {
            let text: String = serde_json::from_str(reader.peek())
                .map_err(|_| reader.error("expected a string in double quotes"))?;
            reader.advance();
            Item::String(Name::new(&text))
        }
    })
}

impl Item {
    /// The text of an item that is no tree.
    pub fn spelling(&self) -> Option<String> {
        Some(match self {
            Item::Tree(_) => return None,
            Item::Name(name) => name.to_string(),
            Item::Integer(n) => n.to_string(),
            Item::Decimal(_, spelling) => spelling.to_string(),
            Item::String(text) => serde_json::Value::from(text.as_str()).to_string(),
        })
    }
}

/// Writes the items of one part. `tree` writes an item that is a tree, and `other` spells any other item.
pub(super) fn write_part(
    part: &Part,
    items: &[Item],
    separator: &str,
    out: &mut String,
    tree: fn(&Expr, &mut String),
    other: fn(&Item) -> Option<String>,
) {
    out.extend(part.is_plural.then_some('['));
    write_all(items, separator, out, |item, out| match item {
        Item::Tree(child) => deep(|| tree(child, out)),
        _ => out.extend(other(item)),
    });
    out.extend(part.is_plural.then_some(']'));
}

pub(super) fn write(construct: &Construct, out: &mut String, tree: fn(&Expr, &mut String)) {
    let signature = construct.signature();
    out.extend(["@", signature.name.as_str()]);
    for (index, (part, items)) in signature.parts.iter().zip(construct.parts()).enumerate() {
        out.push_str(if index == 0 { "(" } else { ", " });
        write_part(part, items, ", ", out, tree, Item::spelling);
    }
    out.extend((!signature.parts.is_empty()).then_some(')'));
}
