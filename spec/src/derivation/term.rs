//! Values as a derivation shows them, copied out of the engine.

use crate::engine::value::Value;
use crate::rules::shapes::{ARROW_TYPE, NIL, PAIR, Shapes};
use crate::text::clip;
use crate::{Expr, Form};

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Text(String),
    Expr(Expr),
    Closure(Expr),
    List(Vec<Term>),
    Arrow(Vec<Term>, Box<Term>),
    Data(String, Vec<Term>),
}

/// Characters of one expression that are drawn.
const MOST_SHOWN: usize = 200;

impl Term {
    /// A cell shows as its content. `budget` bounds the parts copied, as values can be huge or cyclic.
    pub(crate) fn of(value: Value, shapes: &Shapes, budget: &mut usize) -> Term {
        let Some(rest) = budget.checked_sub(1) else { return Term::Text("…".into()) };
        *budget = rest;
        let mut all = |values: &mut dyn Iterator<Item = Value>| -> Vec<Term> {
            values.take(rest + 1).map(|value| crate::deep(|| Term::of(value, shapes, budget))).collect()
        };
        if let Some((params, body, _)) = value.closure() {
            return Term::Closure(
                Form::Fun(params.items().filter_map(Value::name).collect(), body.clone()).into(),
            );
        }
        match value {
            Value::Small(n) => Term::Text(n.to_string()),
            Value::Large(n) if crate::signed_width(n) > 4000 => Term::Text("…".into()),
            Value::Large(n) => Term::Text(n.to_string()),
            Value::Name(name) => Term::Text(name.to_string()),
            Value::Expr(e) => Term::Expr(e.clone()),
            Value::Env(_) => Term::Text("env".into()),
            Value::Cell(cell) => all(&mut [cell.get()].into_iter()).remove(0),
            Value::Atom(NIL) | Value::Cons(_) => Term::List(all(&mut value.items())),
            Value::Atom(shape) => Term::Text(shapes[shape].name.clone()),
            Value::Data(ARROW_TYPE, [params, result, ..]) => {
                Term::Arrow(all(&mut params.items()), all(&mut [*result].into_iter()).remove(0).into())
            }
            Value::Data(shape, parts) => {
                let name = if shape == PAIR { String::new() } else { shapes[shape].name.clone() };
                Term::Data(name, all(&mut parts[..shapes[shape].arity].iter().copied()))
            }
        }
    }

    pub fn expression(&self) -> Option<&Expr> {
        if let Term::Expr(e) = self { Some(e) } else { None }
    }

    pub fn show(&self, write: &dyn Fn(&Expr) -> String) -> String {
        let all = |terms: &[Term]| {
            terms.iter().map(|term| crate::deep(|| term.show(write))).collect::<Vec<_>>().join(", ")
        };
        match self {
            Term::Text(text) => text.clone(),
            Term::Expr(e) => clip(&write(&pruned(e, &mut { MOST_SHOWN })), MOST_SHOWN),
            Term::Closure(e) => format!("<{}>", Term::Expr(e.clone()).show(write)),
            Term::List(items) => format!("[{}]", all(items)),
            Term::Arrow(params, result) => {
                format!("({}) -> {}", all(params), all(std::slice::from_ref(result)))
            }
            Term::Data(name, parts) => format!("{name}({})", all(parts)),
        }
    }
}

/// `e` with all after its first `budget` nodes cut off, so that drawing a step costs the same in any program.
fn pruned(e: &Expr, budget: &mut usize) -> Expr {
    if let Some(rest) = budget.checked_sub(e.size()) {
        *budget = rest;
        return e.clone();
    }
    let Some(rest) = budget.checked_sub(1) else { return Expr::var(crate::Name::new("_")) };
    *budget = rest;
    e.map(|_, child| pruned(child, budget))
}
