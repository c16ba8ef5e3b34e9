//! Reads and writes the `abt` syntax of abstract binding trees: `let(num(1), x.plus(x, x))`. The word before
//! a bracket is the head, and `x.e` is the operand `e` with the name `x` bound in it.

use rustc_hash::FxHashSet;

use super::declared;
use super::kind::Syntax;
use super::reader::Reader;
use crate::{Binding, Error, Expr, Form, Name, Op, deep};

/// In the order of `Op::ALL`.
const OPERATORS: [&str; 7] = ["plus", "minus", "times", "div", "eq", "lt", "gt"];
/// The other heads, each with an example for error messages.
const OTHERS: [(&str, &str); 8] = [
    ("num", "num(7)"),
    ("if", "if(e, e, e)"),
    ("let", "let(e, x.e)"),
    ("letrec", "letrec(f.fun(x.e), f.e)"),
    ("fun", "fun(x.e)"),
    ("app", "app(e, e)"),
    ("set", "set(x, e)"),
    ("seq", "seq(e, e)"),
];

/// An operand, with the names bound over it.
type BoundOperand = (Vec<Name>, Expr);

pub(super) fn read(reader: &mut Reader) -> Result<Expr, Error> {
    let head_place = reader.token.clone();
    if !Syntax::Abt.spells(reader.peek()) {
        return Err(reader.expected("a name or an operator such as `num(1)`"));
    }
    let head = reader.advance();
    if !reader.eat("(") {
        return Ok(reader.node(head_place.start, Form::Var(Name::new(head))));
    }
    let form = if head == "num" {
        Form::Num(reader.integer()?)
    } else {
        let mut operands = vec![reader.nested(operand)?];
        while reader.eat(",") {
            operands.push(reader.nested(operand)?);
        }
        build(head, &operands)
            .ok_or_else(|| misuse(head, operands.len()).at(reader.source, head_place.clone()))?
    };
    reader.expect(")")?;
    Ok(reader.node(head_place.start, form))
}

fn operand(reader: &mut Reader) -> Result<BoundOperand, Error> {
    let mut names = Vec::new();
    let mut seen = FxHashSet::default();
    while reader.ahead().trim_start().starts_with('.') {
        names.push(reader.binder(&mut seen)?);
        reader.expect(".")?;
    }
    Ok((names, read(reader)?))
}

/// The form that `head(operands)` stands for, if the operands are the right ones for it.
fn build(head: &str, operands: &[BoundOperand]) -> Option<Form> {
    // A `let` or `letrec` has one operand for each initialiser, and then the body, which binds all the names.
    let ((names, last), before) = operands.split_last()?;
    let plain = operands.iter().all(|(names, _)| names.is_empty());
    let parts: Vec<Expr> = operands.iter().map(|(_, e)| e.clone()).collect();
    let binds_each = !before.is_empty() && names.len() == before.len();
    let bindings =
        || names.iter().zip(&parts).map(|(name, init)| Binding { name: *name, init: init.clone() });
    // Each initialiser of a `letrec` is a function, and binds the same names as the body.
    let recursive = |(bound, init): &BoundOperand| bound == names && matches!(init.form(), Form::Fun(..));
    Some(match (head, &parts[..]) {
        ("fun", [body]) => Form::Fun(names.clone(), body.clone()),
        ("let", _) if binds_each && before.iter().all(|(bound, _)| bound.is_empty()) => {
            Form::Let(bindings().collect(), last.clone())
        }
        ("letrec", _) if binds_each && before.iter().all(recursive) => {
            Form::Letrec(bindings().collect(), last.clone())
        }
        _ if !plain => return None,
        ("if", [a, b, c]) => Form::If(a.clone(), b.clone(), c.clone()),
        ("app", [callee, args @ ..]) => Form::Call(callee.clone(), args.to_vec()),
        // The first operand must be a bare variable, which is a tree of one node.
        ("set", [x, value]) if x.size() == 1 => Form::Assign(x.mention()?, value.clone()),
        ("seq", [a, b]) => Form::Seq(a.clone(), b.clone()),
        (_, [a, b]) => {
            Form::Binary(Op::ALL[OPERATORS.iter().position(|op| *op == head)?], a.clone(), b.clone())
        }
        _ => return None,
    })
}

/// The error for a `head` that `build` has refused.
fn misuse(head: &str, count: usize) -> Error {
    match OTHERS.iter().find(|(name, _)| *name == head) {
        Some((_, usage)) => Error::new(format!("`{head}` is written like `{usage}`")),
        None if !OPERATORS.contains(&head) => {
            Error::unknown("operator", head, OPERATORS.into_iter().chain(OTHERS.map(|(name, _)| name)))
        }
        None if count == 2 => Error::new(format!("`{head}` binds no names")),
        None => Error::new(format!("`{head}` takes two operands, not {count}")),
    }
}

pub(super) fn write(e: &Expr, out: &mut String) {
    match e.form() {
        Form::Num(n) => return out.push_str(&format!("num({n})")),
        Form::Other(construct) => return declared::write(construct, out, write),
        Form::Var(name) => return out.push_str(name.as_str()),
        Form::Binary(op, ..) => out.extend([OPERATORS[*op as usize], "("]),
        Form::If(..) => out.push_str("if("),
        Form::Let(..) => out.push_str("let("),
        Form::Letrec(..) => out.push_str("letrec("),
        Form::Fun(..) => out.push_str("fun("),
        Form::Call(..) => out.push_str("app("),
        Form::Assign(name, _) => out.extend(["set(", name.as_str(), ", "]),
        Form::Seq(..) => out.push_str("seq("),
    }
    for (index, child) in e.children().enumerate() {
        if index > 0 {
            out.push_str(", ");
        }
        // The children from this index on are in the scope of the node's binders.
        if index >= e.scope_start() {
            out.extend(e.binders().into_iter().flat_map(|name| [name.as_str(), "."]));
        }
        deep(|| write(child, out));
    }
    out.push(')');
}
