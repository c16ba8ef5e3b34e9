//! Writes a program by templates: each node's template is filled with the texts of its parts. This one walk
//! serves the dialects of the core and the languages with their own syntax.

use super::annotations::Annotations;
use super::core_forms::fill_core_node;
use super::node_types::NodeTypes;
use super::precedence::Phrase;
use super::template::{Row, Template, Templates};
use super::tokens::Lexicon;
use crate::{Expr, Feature, Form, Item, deep};

/// What one program is written with.
pub struct TemplateWriter<'w> {
    pub(super) templates: &'w Templates,
    /// Templates that are tried first, for the style that uses the target's own declarations, such as Scheme's
    /// `define`.
    pub(super) alternatives: Option<&'w Templates>,
    /// The tokens of a language with its own syntax, which say how strings and numbers are spelled.
    lexicon: Option<&'w Lexicon>,
    /// The template that makes a cell, if the dialect's variables cannot be assigned and the program assigns.
    /// Every variable then holds a cell, and the template `read` gets its content.
    pub(super) cell: Option<&'w Template>,
    /// The inferred types of the nodes, in the order in which the nodes are written.
    pub(super) types: &'w Annotations,
}

/// The text of `node`, given the texts of its `children`. `None` if it has no template, or is a form of the core
/// that binds names.
pub fn fill_node(
    templates: &Templates,
    node: &Expr,
    types: &NodeTypes,
    children: Vec<Phrase>,
    spell: impl Fn(&Item) -> Option<String>,
) -> Option<Phrase> {
    let Form::Other(construct) = node.form() else { return fill_core_node(templates, node, children) };
    let row = Row::of_construct(construct, children.into_iter(), types, spell)?;
    templates.get(construct.signature().name.as_str())?.phrase(&row)
}

impl<'w> TemplateWriter<'w> {
    /// A writer of `program` in a dialect of the core.
    pub fn for_dialect(
        templates: &'w Templates,
        alternatives: Option<&'w Templates>,
        types: &'w Annotations,
        program: &Expr,
    ) -> TemplateWriter<'w> {
        let cell = if program.features().has(Feature::Assign) { templates.get("cell") } else { None };
        TemplateWriter { templates, alternatives, lexicon: None, cell, types }
    }

    pub(super) fn for_language(
        templates: &'w Templates,
        lexicon: &'w Lexicon,
        types: &'w Annotations,
    ) -> TemplateWriter<'w> {
        TemplateWriter { templates, alternatives: None, lexicon: Some(lexicon), cell: None, types }
    }

    /// The text of `node` and all below it. `None` if a template is missing, or a name or a string cannot be spelled.
    pub fn phrase(&self, node: &Expr) -> Option<Phrase> {
        // A report explains a rule by writing its construct with the rule's variables for the parts. Those are
        // variables of the core, for which the language has no template, so their names are written.
        if self.lexicon.is_some() && node.construct().is_none() {
            return Some(node.mention()?.to_string().into());
        }
        let types = self.types.next_node();
        let phrase = deep(|| match node.form() {
            Form::Var(name) if self.cell.is_some() => {
                self.templates.get("read")?.phrase(&Row::of([("name", name.to_string())]))
            }
            // Nothing says how a declared construct would put its variables into cells.
            Form::Other(_)
                if self.cell.is_some() && (node.mention().is_some() || !node.binders().is_empty()) =>
            {
                None
            }
            Form::Fun(..) | Form::Let(..) | Form::Letrec(..) => self.core_binder(node, &types),
            _ => self.around_children(node, &types),
        });
        Some(phrase?.typed(&types))
    }

    fn around_children(&self, node: &Expr, types: &NodeTypes) -> Option<Phrase> {
        let child = |(index, child)| match self.lexicon {
            // `folded` puts a short block on one line.
            Some(lexicon) => self.phrase(child).map(|phrase| lexicon.folded(phrase)),
            // Child 0 of a call is the callee, and the others are its arguments.
            None if index > 0 && matches!(node.form(), Form::Call(..)) => self.bound_value(child),
            None => self.phrase(child),
        };
        let children: Vec<Phrase> = node.children().enumerate().map(child).collect::<Option<_>>()?;
        let spell = |item: &Item| self.lexicon.map_or_else(|| item.spelling(), |lexicon| lexicon.spell(item));
        self.alternatives
            .and_then(|alternatives| fill_node(alternatives, node, types, children.clone(), spell))
            .or_else(|| fill_node(self.templates, node, types, children, spell))
    }

    /// The text of an argument or an initialiser, in a new cell if variables hold those.
    pub(super) fn bound_value(&self, value: &Expr) -> Option<Phrase> {
        let text = self.phrase(value)?;
        match self.cell {
            Some(cell) => cell.phrase(&Row::of([("value", text)])),
            None => Some(text),
        }
    }
}
