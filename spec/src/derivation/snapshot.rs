//! Values as a derivation shows them. They are copied out of the engine, whose own values end with the run.

use crate::engine::constructors::{NIL, PAIR};
use crate::engine::{Compiled, Value};
use crate::text::clip;
use crate::{Expr, Form};

/// One value, cut down to what can be drawn.
#[derive(Clone, Debug, PartialEq)]
pub enum Snapshot {
    /// A number, a string, a name or a constant, as it is shown.
    Text(String),
    /// A piece of program. It stays a tree, so that it can be written in the target's syntax later.
    Expr(Expr),
    /// A closure, shown as its function without its environment.
    Closure(Expr),
    List(Vec<Snapshot>),
    /// A record of the rules, with its constructor's name. A pair has an empty name.
    Data(String, Vec<Snapshot>),
}

/// Characters of one expression that are drawn.
const MOST_SHOWN: usize = 200;
/// A wider integer is not worth turning into digits.
const MOST_SHOWN_BITS: u64 = 4000;

impl Snapshot {
    /// A cell shows as its content. `budget` bounds the parts copied, as values can be huge or cyclic.
    pub(crate) fn of(value: Value, compiled: &Compiled, budget: &mut usize) -> Snapshot {
        let Some(rest) = budget.checked_sub(1) else { return Snapshot::Text("…".into()) };
        *budget = rest;
        let Compiled { constructors, spellings, .. } = compiled;
        // A value that has a template under `[values]` in `language.toml` is shown as the language prints it.
        let spelled = spellings.has(value.tag()).then(|| spellings.write(value).ok()).flatten();
        if let Some(text) = spelled.filter(|text| !text.is_empty()) {
            return Snapshot::Text(clip(&text, MOST_SHOWN));
        }
        let mut all = |values: &mut dyn Iterator<Item = Value>| -> Vec<Snapshot> {
            values.take(rest + 1).map(|value| crate::deep(|| Snapshot::of(value, compiled, budget))).collect()
        };
        if let Some((params, body, _)) = compiled.closures.parts(value) {
            return Snapshot::Closure(
                Form::Fun(params.items().filter_map(Value::name).collect(), body.clone()).into(),
            );
        }
        match value {
            Value::Small(n) => Snapshot::Text(n.to_string()),
            Value::Large(n) if crate::signed_width(n) > MOST_SHOWN_BITS => Snapshot::Text("…".into()),
            Value::Large(n) => Snapshot::Text(n.to_string()),
            Value::Decimal(x) => Snapshot::Text(x.to_string()),
            Value::Text(text) => Snapshot::Text(format!("{:?}", clip(text, MOST_SHOWN))),
            Value::Name(name) => Snapshot::Text(name.to_string()),
            Value::Expr(e) => Snapshot::Expr(e.clone()),
            Value::Env(_) => Snapshot::Text("env".into()),
            Value::Cell(cell) => all(&mut [cell.get()].into_iter()).remove(0),
            // An atom is a constructor with no parts. `NIL` is the empty list, and `Cons` is a list with items.
            Value::Atom(_) if value.tag() != NIL => Snapshot::Text(constructors[value.tag()].name.clone()),
            Value::Atom(_) | Value::Cons(_) => Snapshot::List(all(&mut value.items())),
            Value::Data(record) => {
                let tag = record.tag;
                let parts = &record.parts;
                let name = if tag == PAIR { String::new() } else { constructors[tag].name.clone() };
                Snapshot::Data(name, all(&mut parts[..constructors[tag].arity].iter().copied()))
            }
        }
    }

    pub fn expression(&self) -> Option<&Expr> {
        if let Snapshot::Expr(e) = self { Some(e) } else { None }
    }

    /// The value as text, with each piece of program as `write` spells it.
    pub fn show(&self, write: &dyn Fn(&Expr) -> String) -> String {
        let all = |parts: &[Snapshot]| {
            parts.iter().map(|part| crate::deep(|| part.show(write))).collect::<Vec<_>>().join(", ")
        };
        match self {
            Snapshot::Text(text) => text.clone(),
            Snapshot::Expr(e) => clip(&write(&pruned(e, &mut { MOST_SHOWN })), MOST_SHOWN),
            Snapshot::Closure(e) => format!("<{}>", Snapshot::Expr(e.clone()).show(write)),
            Snapshot::List(items) => format!("[{}]", all(items)),
            Snapshot::Data(name, parts) => format!("{name}({})", all(parts)),
        }
    }
}

/// `e` with each subtree after its first `budget` nodes replaced by `_`, so that drawing a step costs the same
/// in any program.
fn pruned(e: &Expr, budget: &mut usize) -> Expr {
    if let Some(rest) = budget.checked_sub(e.size()) {
        *budget = rest;
        return e.clone();
    }
    let Some(rest) = budget.checked_sub(1) else { return Expr::var(crate::Name::new("_")) };
    *budget = rest;
    e.map(|_, child| pruned(child, budget))
}
