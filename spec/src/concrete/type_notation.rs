//! How types are written, by the table `[types]` of a language or a dialect. `type_reading.rs` reads them back.
//!
//! A type's precedence follows from the shape of its template, so that no table is needed: an arrow binds most loosely
//! and groups to the right, any other infix comes next, and a word before or after a type binds most tightly.

use std::collections::BTreeMap;

use toml::Spanned;

use super::template::{Piece, Template};
use crate::signature::Signature;
use crate::text::Source;
use crate::types::{Pattern, ShowsTypes, WORDS};
use crate::{Error, Name, deep};

/// One stretch of the way to write a type. Its parts are counted as `Pattern::flat_parts` gives them.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum TypePiece {
    Text(String),
    Part(usize),
    Last,
    /// All parts but the last, each between two texts, and with a separator between two of them.
    Others {
        before: String,
        after: String,
        separator: String,
    },
}

/// How tightly a way to write a type binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Tightness {
    Arrow,
    Infix,
    Affix,
    Closed,
}

/// One way to write the types of one constructor.
#[derive(Clone, Debug)]
pub(super) struct TypeForm {
    pub name: Name,
    pub pieces: Vec<TypePiece>,
    /// Whether a template or a target has given it. Otherwise it is bigstep's own.
    pub is_stated: bool,
}

/// For each constructor of types, the ways to write it. The first that fits is used.
#[derive(Clone, Debug, Default)]
pub struct TypeNotation {
    pub(super) forms: Vec<TypeForm>,
}

const ARROWS: [&str; 3] = ["->", "→", "=>"];

fn text(text: &str) -> TypePiece {
    TypePiece::Text(text.to_owned())
}

impl TypeForm {
    pub fn new(name: Name, mut pieces: Vec<TypePiece>, is_stated: bool) -> TypeForm {
        pieces.retain(|piece| *piece != text(""));
        TypeForm { name, pieces, is_stated }
    }

    /// The form that a constructor with so many `parts` has without a template.
    fn usual(name: Name, parts: &[Name]) -> TypeForm {
        let others = |after: &str, separator: &str| TypePiece::Others {
            before: String::new(),
            after: after.into(),
            separator: separator.into(),
        };
        let pieces = match parts.len() {
            0 => vec![text(name.as_str())],
            _ if name == WORDS.arrow => vec![text("("), others("", ", "), text(") -> "), TypePiece::Last],
            _ => vec![text(&format!("{name}(")), others(", ", ""), TypePiece::Last, text(")")],
        };
        TypeForm::new(name, pieces, false)
    }

    fn is_part(&self, index: usize) -> bool {
        !matches!(self.pieces[index], TypePiece::Text(_))
    }

    pub fn starts_with_part(&self) -> bool {
        !self.pieces.is_empty() && self.is_part(0)
    }

    pub fn tightness(&self) -> Tightness {
        let is_arrow = |piece: &TypePiece| matches!(piece, TypePiece::Text(text) if ARROWS.iter().any(|arrow| text.contains(arrow)));
        let ends_with_part = !self.pieces.is_empty() && self.is_part(self.pieces.len() - 1);
        match (self.starts_with_part(), ends_with_part) {
            (_, true) if self.pieces.iter().any(is_arrow) => Tightness::Arrow,
            (true, true) => Tightness::Infix,
            (false, false) => Tightness::Closed,
            _ => Tightness::Affix,
        }
    }

    /// The loosest type that may stand with no brackets at the piece with this index.
    pub fn loosest_at(&self, index: usize) -> Tightness {
        match (self.tightness(), index == 0, index + 1 == self.pieces.len()) {
            (Tightness::Arrow, true, _) => Tightness::Infix,
            (Tightness::Arrow, ..) | (_, false, false) => Tightness::Arrow,
            _ => Tightness::Affix,
        }
    }

    /// Whether it can write a type with so many parts.
    fn takes(&self, count: usize) -> bool {
        let parts = (0..self.pieces.len()).filter(|index| self.is_part(*index)).count();
        let is_plural = self.pieces.iter().any(|piece| matches!(piece, TypePiece::Others { .. }));
        if is_plural { count > 0 } else { parts == count }
    }
}

impl ShowsTypes for TypeNotation {
    fn show(&self, ty: &Pattern) -> String {
        TypeNotation::show(self, ty)
    }
}

impl TypeNotation {
    /// The usual notation for these constructors, each with the names of its parts.
    pub fn usual(constructors: &[(Name, Vec<Name>)]) -> TypeNotation {
        TypeNotation {
            forms: constructors.iter().map(|(name, parts)| TypeForm::usual(*name, parts)).collect(),
        }
    }

    /// Takes the templates of a table `[types]`, which stands in `source`.
    pub fn overlay(
        &mut self,
        table: &BTreeMap<Spanned<String>, Spanned<String>>,
        constructors: &[(Name, Vec<Name>)],
        source: &Source,
    ) -> Result<(), Error> {
        for (key, template) in table {
            let known = constructors.iter().map(|(name, _)| name.as_str());
            let unknown = || Error::unknown("type", key.get_ref(), known).at(source, key.span());
            let (name, parts) =
                constructors.iter().find(|(name, _)| name.as_str() == key.get_ref()).ok_or_else(unknown)?;
            self.set(*name, parts, template.get_ref())
                .map_err(|message| source.error(template.span(), message))?;
        }
        Ok(())
    }

    /// Takes `template` for the constructor `name`. Its holes are the names of the `parts`, or else `$last` for the
    /// last part and `$part` for each of the others. An empty template takes an earlier one away.
    fn set(&mut self, name: Name, parts: &[Name], template: &str) -> Result<(), String> {
        self.forms.retain(|form| form.name != name || !form.is_stated);
        if template.is_empty() {
            return Ok(());
        }
        let mut once: Vec<&'static str> = parts.iter().map(|part| part.as_str()).collect();
        once.push("last");
        let piece = |piece: &Piece| match piece {
            Piece::Text(text) => Ok(TypePiece::Text(text.clone())),
            Piece::Hole { level: 0, name, .. } => Ok(parts
                .iter()
                .position(|part| part.as_str() == *name)
                .map_or(TypePiece::Last, TypePiece::Part)),
            Piece::Hole { .. } => Ok(TypePiece::Part(0)),
            Piece::Each { item, separator, .. } => match &item[..] {
                [Piece::Text(before), Piece::Hole { .. }, Piece::Text(after)] => Ok(TypePiece::Others {
                    before: before.clone(),
                    after: after.clone(),
                    separator: separator.clone(),
                }),
                _ => Err("a repetition in a type holds `$part` once"),
            },
            Piece::Type { .. } => Err("the template of a type writes no other type"),
        };
        let parsed = Template::parse(template, &[&once, &["part"], &[]])?;
        let pieces = parsed.pieces.iter().map(piece).collect::<Result<_, _>>()?;
        self.forms.insert(0, TypeForm::new(name, pieces, true));
        Ok(())
    }

    /// The template by which a program writes the type `name` with these `parts`, and how tightly that binds.
    pub(super) fn as_template(&self, name: Name, parts: &[Name]) -> Option<(String, Tightness)> {
        let form = self.forms.iter().find(|form| form.name == name && form.takes(parts.len()))?;
        let holes: Vec<String> = parts.iter().map(|part| format!("${{{part}}}")).collect();
        let escaped = |text: &str| text.replace('$', "$$");
        Some((fill(form, holes.len(), escaped, |part, _| Some(holes[part].clone()))?, form.tightness()))
    }

    /// The template of the construct by which a program writes a type, if `signature` is such a construct.
    pub fn template_of(&self, signature: &'static Signature) -> Option<Template> {
        let parts: Vec<Name> = signature.parts.iter().map(|part| part.name).collect();
        let (text, _) = self.as_template(signature.written_type?, &parts)?;
        Template::of_construct(signature, &text).ok()
    }

    /// `ty` for a target. `None` if it has parts, and no template says how those are written.
    pub fn write(&self, ty: &Pattern) -> Option<String> {
        self.phrase(ty, Tightness::Arrow, &|form| form.is_stated || form.takes(0))
    }

    /// `ty` for a person, or to be compared.
    pub fn show(&self, ty: &Pattern) -> String {
        self.phrase(ty, Tightness::Arrow, &|_| true).unwrap_or_else(|| "…".into())
    }

    /// The text of `ty` by those forms that `may_use`, in brackets if it is looser than `loosest`.
    fn phrase(
        &self,
        ty: &Pattern,
        loosest: Tightness,
        may_use: &impl Fn(&TypeForm) -> bool,
    ) -> Option<String> {
        let Some(name) = ty.head() else { return Some(self.show_other(ty)) };
        if self.forms.iter().all(|form| form.name != name) {
            return Some(self.show_other(ty));
        }
        let parts = ty.flat_parts();
        let form =
            self.forms.iter().find(|form| form.name == name && may_use(form) && form.takes(parts.len()))?;
        let part = |index: usize, loosest| deep(|| self.phrase(parts.get(index)?, loosest, may_use));
        let text = fill(form, parts.len(), str::to_owned, part)?;
        Some(if form.tightness() < loosest { format!("({text})") } else { text })
    }

    /// What is no constructor of types: a variable, a scheme, a list, a context or other data of the rules.
    fn show_other(&self, ty: &Pattern) -> String {
        let all = |parts: Vec<&Pattern>, separator| {
            parts.iter().map(|part| self.show(part)).collect::<Vec<_>>().join(separator)
        };
        let (name, parts) = match ty {
            Pattern::Variable(index) => {
                let letter = char::from(b'a' + (index % 26) as u8);
                return if *index < 26 { format!("'{letter}") } else { format!("'{letter}{}", index / 26) };
            }
            Pattern::Apply(name, parts) => (*name, parts),
        };
        match &parts[..] {
            _ if ty.is_list() => format!("[{}]", all(ty.flat_parts(), ", ")),
            [variables, body] if name == WORDS.forall => {
                format!("∀{}. {}", all(variables.flat_parts(), " "), self.show(body))
            }
            [variable, bound, _] if name == WORDS.binding => {
                format!("{{…, {} : {}}}", self.show(variable), self.show(bound))
            }
            [] if name == WORDS.empty => "{}".into(),
            [] => name.to_string(),
            _ if name == WORDS.pair => format!("({})", all(parts.iter().collect(), ", ")),
            _ => format!("{name}({})", all(parts.iter().collect(), ", ")),
        }
    }
}

/// The loosest type that may be one of several parts with these `texts` between them. A comma ends any type, but a
/// separator such as `*` could be taken for an infix.
pub(super) fn among_others(loosest: Tightness, texts: [&String; 2]) -> Tightness {
    if texts.iter().any(|text| text.contains(',')) { loosest } else { Tightness::Affix }
}

/// The text of `form` for a type with `count` parts. `part` writes the one with an index, where nothing looser may stand.
fn fill(
    form: &TypeForm,
    count: usize,
    fixed: impl Fn(&str) -> String,
    part: impl Fn(usize, Tightness) -> Option<String>,
) -> Option<String> {
    let mut out = String::new();
    for (index, piece) in form.pieces.iter().enumerate() {
        let loosest = form.loosest_at(index);
        out += &match piece {
            TypePiece::Text(text) => fixed(text),
            TypePiece::Part(number) => part(*number, loosest)?,
            TypePiece::Last => part(count.checked_sub(1)?, loosest)?,
            TypePiece::Others { before, after, separator } => {
                let loosest = among_others(loosest, [after, separator]);
                let item = |number| Some([fixed(before), part(number, loosest)?, fixed(after)].concat());
                (0..count.saturating_sub(1)).map(item).collect::<Option<Vec<_>>>()?.join(&fixed(separator))
            }
        };
    }
    Some(out)
}
