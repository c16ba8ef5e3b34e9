//! Writes a program as one nested expression.

use bigstep_spec::binding::free_variables;
use bigstep_spec::concrete::{Annotations, NodeTypes, Phrase, Row, Template, Templates};
use bigstep_spec::{Expr, Feature, Form, Int, Item, Name, deep};

use super::table::{Dialect, choose};

pub(super) fn params(names: &[Name], types: &NodeTypes) -> impl Iterator<Item = Row> {
    names
        .iter()
        .enumerate()
        .map(|(index, name)| Row::of([("param", Phrase::binder(name.to_string(), types, index))]))
}

/// A literal, a variable, an operator, an `if` or a call, around the texts of its children.
pub(super) fn around(
    templates: &Templates,
    e: &Expr,
    types: &NodeTypes,
    children: Vec<Phrase>,
) -> Option<Phrase> {
    let mut children = children.into_iter();
    let mut row = |holes: &[&'static str]| Row {
        texts: holes.iter().copied().zip(children.by_ref()).collect(),
        items: Vec::new(),
    };
    let (key, row) = match e.form() {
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
            return choose(templates, "call", args.len())?.phrase(&row);
        }
        Form::Other(construct) => (
            construct.signature().name.as_str(),
            Row::of_construct(construct, children, types, Item::spelling)?,
        ),
        _ => return None,
    };
    templates.get(key)?.phrase(&row)
}

struct Nested<'d> {
    dialect: &'d Dialect,
    alternative: bool,
    /// Where variables cannot be assigned, every variable of a program that assigns holds a cell.
    cell: Option<&'d Template>,
    types: Annotations,
}

pub(super) fn write(dialect: &Dialect, program: &Expr, alternative: bool) -> Option<String> {
    let cell = dialect.expressions.get("cell").filter(|_| program.features().has(Feature::Assign));
    Nested { dialect, alternative, cell, types: dialect.annotations(program) }
        .text(program)
        .map(|phrase| phrase.text)
}

impl Nested<'_> {
    fn bound(&self, e: &Expr) -> Option<Phrase> {
        let value = self.text(e)?;
        if let Some(cell) = self.cell { cell.phrase(&Row::of([("value", value)])) } else { Some(value) }
    }

    fn template(&self, base: &str, count: usize, may_differ: bool) -> Option<&Template> {
        let other =
            choose(&self.dialect.alternatives, base, count).filter(|_| self.alternative && may_differ);
        other.or_else(|| choose(&self.dialect.expressions, base, count))
    }

    fn text(&self, e: &Expr) -> Option<Phrase> {
        let types = self.types.next_node();
        Some(self.untyped(e, &types)?.typed(&types))
    }

    fn untyped(&self, e: &Expr, types: &NodeTypes) -> Option<Phrase> {
        deep(|| match e.form() {
            Form::Var(name) if self.cell.is_some() => {
                self.dialect.expressions.get("read")?.phrase(&Row::of([("name", name.to_string())]))
            }
            Form::Other(_) if self.cell.is_some() && (e.mention().is_some() || !e.binders().is_empty()) => {
                None
            }
            Form::Fun(names, body) => self
                .template("fun", names.len(), true)?
                .phrase(&Row::of([("body", self.text(body)?)]).with(params(names, types))),
            Form::Let(bindings, body) | Form::Letrec(bindings, body) => {
                let template = match e.form() {
                    Form::Let(..) => {
                        self.template("let", bindings.len(), self.alternative && !sees_own_names(e))?
                    }
                    _ => self.template("letrec", bindings.len(), true)?,
                };
                let mut rows = Vec::new();
                for (index, binding) in bindings.iter().enumerate() {
                    let name = ("name", Phrase::binder(binding.name.to_string(), types, index));
                    rows.push(match binding.init.form() {
                        Form::Fun(names, result) if template.has("result") => {
                            let types = self.types.next_node();
                            Row::of([name, ("result", self.text(result)?)]).with(params(names, &types))
                        }
                        _ => Row::of([name, ("init", self.bound(&binding.init)?)]),
                    });
                }
                template.phrase(&Row::of([("body", self.text(body)?)]).with(rows))
            }
            form => {
                let child = |(index, child)| {
                    if index > 0 && matches!(form, Form::Call(..)) {
                        self.bound(child)
                    } else {
                        self.text(child)
                    }
                };
                let key = if let Form::Binary(op, ..) = form { op.feature().name() } else { "" };
                let children: Vec<Phrase> = e.children().enumerate().map(child).collect::<Option<_>>()?;
                let other = (self.alternative
                    && (key.is_empty() || self.dialect.alternatives.contains_key(key)))
                .then(|| around(&self.dialect.alternatives, e, types, children.clone()));
                other.flatten().or_else(|| around(&self.dialect.expressions, e, types, children))
            }
        })
    }
}

/// Whether an initialiser of this `let` uses an outer variable with one of the names being bound.
/// A declaration would hide that variable too early.
pub(super) fn sees_own_names(e: &Expr) -> bool {
    let names = e.binders();
    e.children().take(names.len()).any(|init| free_variables(init).iter().any(|name| names.contains(name)))
}
