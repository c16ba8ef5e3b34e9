//! Which template and which holes each form of the core has in a dialect. A declared construct needs none of
//! this, since its signature names its holes.
//!
//! A `Row` holds the texts for a template's holes, and `with` adds a row for each binding, parameter or
//! argument. A `Phrase` is a text with its precedence. `None` means that the dialect cannot write the node.

use super::node_types::NodeTypes;
use super::precedence::Phrase;
use super::template::{Row, Template, Templates};
use super::writing::TemplateWriter;
use crate::binding::free_variables;
use crate::{Expr, Form, Int, Name};

/// The template for a construct with `count` bindings, parameters or arguments. Beside `call`, a dialect may have
/// `call_none` and `call_many`, and likewise for the others. A template `is_plural` if it takes any count.
pub fn template_for<'t>(templates: &'t Templates, base: &str, count: usize) -> Option<&'t Template> {
    let special = |end: &str| templates.get(&*format!("{base}_{end}"));
    match count {
        1 => templates.get(base),
        0 if special("none").is_some() => special("none"),
        _ => special("many").or(templates.get(base)).filter(|template| template.is_plural()),
    }
}

/// A row with the hole `$param` for each parameter of a function whose node has these `types`.
pub fn parameter_rows(names: &[Name], types: &NodeTypes) -> impl Iterator<Item = Row> {
    names
        .iter()
        .enumerate()
        .map(|(index, name)| Row::of([("param", Phrase::binder(name.to_string(), types, index))]))
}

/// Whether an initialiser of this `let` uses an outer variable with one of the names being bound. A declaration
/// would hide that variable too early.
pub fn initialiser_uses_bound_name(node: &Expr) -> bool {
    let names = node.binders();
    node.children().take(names.len()).any(|init| free_variables(init).iter().any(|name| names.contains(name)))
}

/// The text of a form that binds no name, given the texts of its `children`.
pub(super) fn fill_core_node(templates: &Templates, node: &Expr, children: Vec<Phrase>) -> Option<Phrase> {
    let mut children = children.into_iter();
    let mut row = |holes: &[&'static str]| Row {
        texts: holes.iter().copied().zip(children.by_ref()).collect(),
        items: Vec::new(),
    };
    let (key, row) = match node.form() {
        Form::Num(n) if *n < Int::ZERO => {
            ("negative", Row::of([("value", n.to_string()), ("digits", (-n).to_string())]))
        }
        Form::Num(n) => ("num", Row::of([("value", n.to_string())])),
        Form::Var(name) => ("var", Row::of([("name", name.to_string())])),
        Form::Binary(op, ..) => (op.feature().name(), row(&["left", "right"])),
        Form::If(..) => ("if", row(&["cond", "then", "else"])),
        Form::Seq(..) => ("seq", row(&["first", "second"])),
        Form::Assign(name, _) => {
            ("assign", Row::of([("name", name.to_string().into()), ("value", children.next()?)]))
        }
        Form::Call(_, args) => {
            let row = row(&["callee"]).with(children.map(|arg| Row::of([("arg", arg)])));
            return template_for(templates, "call", args.len())?.phrase(&row);
        }
        _ => return None,
    };
    templates.get(key)?.phrase(&row)
}

impl TemplateWriter<'_> {
    /// The text of a `fun`, a `let` or a `letrec`.
    pub(super) fn core_binder(&self, node: &Expr, types: &NodeTypes) -> Option<Phrase> {
        // The `alternatives` are templates that use the target's own declarations, such as Scheme's `define`.
        let template = |base, count, alternatives: Option<_>| {
            alternatives
                .and_then(|templates| template_for(templates, base, count))
                .or_else(|| template_for(self.templates, base, count))
        };
        let (template, bindings, body) = match node.form() {
            Form::Fun(names, body) => {
                let template = template("fun", names.len(), self.alternatives)?;
                return template
                    .phrase(&Row::of([("body", self.phrase(body)?)]).with(parameter_rows(names, types)));
            }
            Form::Let(bindings, body) => {
                let may_declare = self.alternatives.is_some() && !initialiser_uses_bound_name(node);
                (
                    template("let", bindings.len(), if may_declare { self.alternatives } else { None })?,
                    bindings,
                    body,
                )
            }
            Form::Letrec(bindings, body) => {
                (template("letrec", bindings.len(), self.alternatives)?, bindings, body)
            }
            _ => return None,
        };
        let mut rows = Vec::new();
        for (index, binding) in bindings.iter().enumerate() {
            let name = ("name", Phrase::binder(binding.name.to_string(), types, index));
            rows.push(match binding.init.form() {
                // The template writes the function itself, as in `letrec f(x) = x`.
                Form::Fun(names, result) if template.has("result") => {
                    // The node of the `fun` does not go through `phrase`, so its types are taken off the stack here.
                    let types = self.types.next_node();
                    Row::of([name, ("result", self.phrase(result)?)]).with(parameter_rows(names, &types))
                }
                _ => Row::of([name, ("init", self.bound_value(&binding.init)?)]),
            });
        }
        template.phrase(&Row::of([("body", self.phrase(body)?)]).with(rows))
    }
}
