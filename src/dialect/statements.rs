//! Writes a program of the core with the declarations, blocks and returns of the target's language. An
//! expression that needs statements is moved ahead of its place and kept in a temporary, in such a way that
//! scope and order stay the same. Each function gives `None` if a template is missing or the names run out.
//!
//! This is style 1, which `writer.rs` calls for. A key such as `"block"` or `"declare"` names a template in the
//! dialect's table `[statements]`, which `docs/dialects.md` describes. A `Row` holds the texts for a template's
//! holes, and a `Phrase` is a text that knows its precedence.

use bigstep_spec::binding::{free_variables, names, rename_bound};
use bigstep_spec::concrete::{
    NodeTypes, Phrase, Row, fill_node, initialiser_uses_bound_name, parameter_rows,
};
use bigstep_spec::{Binding, Expr, Form, Item, Name, deep};
use rustc_hash::{FxHashMap, FxHashSet};

use super::definition::Dialect;
use crate::bounds::NameClass;

/// Where the value of a statement goes.
#[derive(Clone, Copy)]
enum Destination<'t> {
    Return,
    Variable(&'t str),
    /// The value is discarded, and the statement runs only for its effects.
    Nowhere,
}

type Lines = Vec<String>;

/// Writes one program, and keeps track of the names that it has used.
pub(super) struct Flattener<'d> {
    dialect: &'d Dialect,
    /// The names that the target takes, and the test for one of them.
    names: NameClass,
    allows: Box<dyn Fn(&str) -> bool + 'd>,
    /// The names that the program has, and those that `fresh` has given out.
    taken: FxHashSet<String>,
    /// For each stem, the first number that may still be free.
    numbers: FxHashMap<String, usize>,
}

impl<'d> Flattener<'d> {
    pub fn new(
        dialect: &'d Dialect,
        names: NameClass,
        allows: Box<dyn Fn(&str) -> bool + 'd>,
    ) -> Flattener<'d> {
        Flattener { dialect, names, allows, taken: FxHashSet::default(), numbers: FxHashMap::default() }
    }

    pub fn program(mut self, program: &Expr) -> Option<String> {
        self.taken = names(program).iter().map(Name::to_string).collect();
        let mut program = program.clone();
        let mut has_enough_names = true;
        if !self.has("block") {
            // All variables of a function share one scope, so no two may share a name.
            let mut used: FxHashSet<Name> = free_variables(&program).into_iter().collect();
            // The second `x` becomes `x_2`.
            program = rename_bound(&program, &mut |name| {
                let other = if used.insert(name) { return name } else { self.fresh(name.as_str(), 2) };
                has_enough_names &= other.is_some();
                other.map_or(name, |other| Name::new(&other))
            });
        }
        if !has_enough_names {
            return None;
        }
        let body = self.body(&program, Destination::Return, Vec::new())?;
        self.fill("program", Row::of([("body", body)]))
    }

    /// A part of a program: an expression if it can be one, and statements if not.
    pub fn fragment(mut self, part: &Expr) -> Option<String> {
        self.taken = names(part).iter().map(Name::to_string).collect();
        if self.needs_statements(part) {
            self.body(part, Destination::Return, Vec::new())
        } else {
            self.value(part, &mut Vec::new()).map(|phrase| phrase.text)
        }
    }

    fn has(&self, key: &str) -> bool {
        self.dialect.statements.contains_key(key)
    }

    fn fill(&self, key: &str, row: Row) -> Option<String> {
        self.dialect.statements.get(key)?.fill(&row)
    }

    /// The expression `node`, around the texts of its children.
    fn around(&self, node: &Expr, children: Vec<Phrase>) -> Option<Phrase> {
        fill_node(&self.dialect.expressions, node, &NodeTypes::default(), children, Item::spelling)
    }

    /// An unused name like `stem_2`, numbered from `first` on, or any unused one if the target takes no such
    /// names.
    fn fresh(&mut self, stem: &str, first: usize) -> Option<String> {
        let next = self.numbers.entry(stem.to_owned()).or_insert(first);
        let mut numbered =
            std::iter::repeat_with(|| format!("{stem}_{}", std::mem::replace(next, *next + 1)));
        let mut is_free = |name: &String| (self.allows)(name) && self.taken.insert(name.clone());
        if self.names.allow(&format!("{stem}_1")) {
            numbered.find(is_free)
        } else {
            self.names.stand_ins(stem).find(&mut is_free)
        }
    }

    fn temporary(&mut self) -> Option<String> {
        self.fresh("t", 1)
    }

    /// Declares a variable that is assigned later. With no template `reserve`, it is declared with the value 0,
    /// unless the language writes a declaration just as an assignment.
    fn reserve(&self, name: &str, out: &mut Lines) -> Option<()> {
        if self.has("reserve") {
            return self.fill("reserve", Row::of([("name", name.to_owned())])).map(|line| out.push(line));
        }
        let zero = self.around(&Expr::num(0), Vec::new())?;
        let mut assignment = Vec::new();
        let mut declaration = Vec::new();
        self.assign(name, zero.clone(), &mut assignment)?;
        self.declare(name, zero, &mut declaration)?;
        if declaration != assignment {
            out.extend(declaration);
        }
        Some(())
    }

    fn join(&self, lines: &[String]) -> String {
        lines.join(&self.fill("separator", Row::default()).unwrap_or_else(|| "\n".into()))
    }

    fn declare(&self, name: &str, init: Phrase, out: &mut Lines) -> Option<()> {
        self.fill("declare", Row::of([("name", name.to_owned().into()), ("init", init)]))
            .map(|line| out.push(line))
    }

    fn assign(&self, name: &str, value: Phrase, out: &mut Lines) -> Option<()> {
        self.fill("assign", Row::of([("name", name.to_owned().into()), ("value", value)]))
            .map(|line| out.push(line))
    }

    /// The statements of `e` as one text, after `lines`.
    fn body(&mut self, e: &Expr, destination: Destination, mut lines: Lines) -> Option<String> {
        self.statement(e, destination, &mut lines).map(|()| self.join(&lines))
    }

    /// The holes of a function: its parameters and its body.
    fn function(&mut self, e: &Expr) -> Option<Row> {
        let Form::Fun(names, body) = e.form() else { return None };
        let assigns = |name: &Name| {
            body.nodes().any(|node| matches!(node.form(), Form::Assign(assigned, _) if assigned == name))
        };
        // Python has to be told with `nonlocal` which outer variables a function assigns.
        let outer = if self.has("outer") { free_variables(e) } else { Vec::new() };
        let outer = outer
            .into_iter()
            .filter(assigns)
            .filter_map(|name| self.fill("outer", Row::of([("name", name.to_string())])));
        Some(
            Row::of([("body", self.body(body, Destination::Return, outer.collect())?)])
                .with(parameter_rows(names, &NodeTypes::default())),
        )
    }

    /// Appends a named function.
    fn define(&mut self, name: &str, function: &Expr, out: &mut Lines) -> Option<()> {
        let mut row = self.function(function)?;
        row.texts.push(("name", name.to_owned().into()));
        self.fill("function", row).map(|line| out.push(line))
    }

    /// Appends the statements that run `e`, and send its value to `destination`.
    fn statement(&mut self, e: &Expr, destination: Destination, out: &mut Lines) -> Option<()> {
        deep(|| match (e.form(), destination) {
            (Form::Let(bindings, body) | Form::Letrec(bindings, body), _) => {
                let mut inner = self.declarations(e, bindings, out)?;
                if !self.has("block") {
                    out.extend(inner);
                    return self.statement(body, destination, out);
                }
                self.statement(body, destination, &mut inner)?;
                self.fill("block", Row::of([("body", self.join(&inner))])).map(|line| out.push(line))
            }
            (Form::If(condition, yes, no), _) => {
                let condition = self.value(condition, out)?;
                let yes = self.body(yes, destination, Vec::new())?;
                let no = self.body(no, destination, Vec::new())?;
                self.fill("if", Row::of([("cond", condition.text), ("then", yes), ("else", no)]))
                    .map(|line| out.push(line))
            }
            (Form::Seq(first, second), _) => self
                .statement(first, Destination::Nowhere, out)
                .and_then(|()| self.statement(second, destination, out)),
            (Form::Assign(name, value), Destination::Nowhere) => {
                self.value(value, out).and_then(|value| self.assign(name.as_str(), value, out))
            }
            (_, Destination::Variable(name)) => {
                self.value(e, out).and_then(|value| self.assign(name, value, out))
            }
            _ => {
                let row = Row::of([("value", self.value(e, out)?)]);
                self.fill(if matches!(destination, Destination::Return) { "return" } else { "discard" }, row)
                    .map(|line| out.push(line))
            }
        })
    }

    /// The first statements of a binder's block. What has to run outside the block goes to `out`.
    fn declarations(&mut self, e: &Expr, bindings: &[Binding], out: &mut Lines) -> Option<Lines> {
        let mut inner = Vec::new();
        let recursive = matches!(e.form(), Form::Letrec(..));
        // A forward declaration lets each function call those that are defined after it.
        if recursive {
            inner.extend(
                bindings.iter().filter_map(|b| self.fill("forward", Row::of([("name", b.name.to_string())]))),
            );
        }
        // In `let x = x + 1`, the new `x` would hide the outer one too early. So the initialisers of such a `let`
        // run before the block, into temporaries.
        let outside = !recursive && initialiser_uses_bound_name(e);
        for Binding { name, init } in bindings {
            if outside {
                let value = self.value(init, out)?;
                let temporary = self.temporary()?;
                self.declare(&temporary, value, out)?;
                self.declare(name.as_str(), temporary.into(), &mut inner)?;
            } else if recursive || (matches!(init.form(), Form::Fun(..)) && !self.has("fun")) {
                self.define(name.as_str(), init, &mut inner)?;
            } else {
                let value = self.value(init, &mut inner)?;
                self.declare(name.as_str(), value, &mut inner)?;
            }
        }
        Some(inner)
    }

    fn needs_statements(&self, e: &Expr) -> bool {
        match e.form() {
            Form::Let(..) | Form::Letrec(..) | Form::Seq(..) => true,
            Form::Fun(..) => !self.has("fun"),
            Form::Assign(..) if !self.has("assign_value") => true,
            Form::If(..) if !self.dialect.expressions.contains_key("if") => true,
            _ => e.children().any(|child| deep(|| self.needs_statements(child))),
        }
    }

    /// An expression for the value of `e`, to be used once the statements added to `out` have run.
    fn value(&mut self, e: &Expr, out: &mut Lines) -> Option<Phrase> {
        deep(|| match e.form() {
            // It is not known here which parts of a declared construct run, so none can be moved ahead of it.
            Form::Other(_) if self.needs_statements(e) || !e.binders().is_empty() => None,
            Form::Fun(..) if self.has("fun") => {
                self.function(e).and_then(|row| self.fill("fun", row)).map(Phrase::from)
            }
            Form::Fun(..) => {
                let name = self.temporary()?;
                self.define(&name, e, out).map(|()| name.into())
            }
            Form::Seq(first, second) => {
                self.statement(first, Destination::Nowhere, out).and_then(|()| self.value(second, out))
            }
            Form::Assign(name, value) => {
                let value = self.value(value, out)?;
                if self.has("assign_value") {
                    return self
                        .fill("assign_value", Row::of([("name", name.to_string()), ("value", value.text)]))
                        .map(Phrase::from);
                }
                self.assign(name.as_str(), value, out).map(|()| name.to_string().into())
            }
            Form::Let(..) | Form::Letrec(..) | Form::If(..) if self.needs_statements(e) => {
                let name = self.temporary()?;
                self.reserve(&name, out)?;
                self.statement(e, Destination::Variable(&name), out).map(|()| name.into())
            }
            _ => {
                // A child that needs statements is moved ahead of `e`. The children before it are saved in
                // temporaries, so that they still run first. A number or a function needs no saving, and a binder's
                // value is in a temporary already.
                let last = e.children().enumerate().filter(|(_, child)| self.needs_statements(child)).last();
                let last = last.map_or(0, |(index, _)| index);
                let mut texts = Vec::new();
                for (index, child) in e.children().enumerate() {
                    let mut text = self.value(child, out)?;
                    if index < last
                        && !matches!(
                            child.form(),
                            Form::Num(_) | Form::Fun(..) | Form::Let(..) | Form::Letrec(..)
                        )
                    {
                        let name = self.temporary()?;
                        self.declare(&name, std::mem::replace(&mut text, name.clone().into()), out)?;
                    }
                    texts.push(text);
                }
                self.around(e, texts)
            }
        })
    }
}
