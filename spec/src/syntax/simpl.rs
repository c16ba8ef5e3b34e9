//! Reads and writes the `simpl` syntax: `let x = 1 in x + x end`. `(a; b)` is a sequence, `x := e` assigns,
//! and `@` starts a declared construct.

use rustc_hash::FxHashSet;

use super::declared;
use super::kind::Syntax;
use super::lists::write_all;
use super::reader::Reader;
use crate::{Binding, Error, Expr, Form, Op, deep};

/// How tightly a call binds: more than any operator.
const CALL: u8 = 4;

/// The precedence of `op`: a higher number binds more tightly. 0 is for `fun` and `:=`, which reach as far to
/// the right as they can.
fn tightness(op: Op) -> u8 {
    match op {
        Op::Eq | Op::Lt | Op::Gt => 1,
        Op::Add | Op::Sub => 2,
        Op::Mul | Op::Div => 3,
    }
}

pub(super) fn read(reader: &mut Reader) -> Result<Expr, Error> {
    reader.nested(|reader| operators(reader, 1))
}

/// Reads an operand with its calls, and then each operator that binds at least as tightly as `loosest`.
fn operators(reader: &mut Reader, loosest: u8) -> Result<Expr, Error> {
    let start = reader.token.start;
    let mut left = atom(reader)?;
    while reader.eat("(") {
        let args = if reader.peek() == ")" { Vec::new() } else { separated(reader, ",", read)? };
        reader.expect(")")?;
        left = reader.node(start, Form::Call(left, args));
    }
    while let Some(op) =
        Op::ALL.into_iter().find(|op| op.symbol() == reader.peek() && tightness(*op) >= loosest)
    {
        reader.advance();
        // Operators group to the left, so the right operand takes only tighter ones.
        let right = operators(reader, tightness(op) + 1)?;
        left = reader.node(start, Form::Binary(op, left, right));
    }
    Ok(left)
}

fn separated<T>(
    reader: &mut Reader,
    separator: &str,
    mut item: impl FnMut(&mut Reader) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    let mut items = vec![item(reader)?];
    while reader.eat(separator) {
        items.push(item(reader)?);
    }
    Ok(items)
}

fn read_until(reader: &mut Reader, closer: &str) -> Result<Expr, Error> {
    let e = read(reader)?;
    reader.expect(closer)?;
    Ok(e)
}

/// Reads an operand, without the calls that may follow it.
fn atom(reader: &mut Reader) -> Result<Expr, Error> {
    let start = reader.token.start;
    let mut seen = FxHashSet::default();
    let form = if reader.eat("(") {
        let mut parts = separated(reader, ";", read)?;
        reader.expect(")")?;
        let last = parts.remove(parts.len() - 1);
        return Ok(parts.into_iter().rfold(last, |rest, first| reader.node(start, Form::Seq(first, rest))));
    } else if reader.eat("@") {
        declared::read(reader, read)?
    } else if reader.eat("if") {
        Form::If(read_until(reader, "then")?, read_until(reader, "else")?, read_until(reader, "end")?)
    } else if reader.eat("fun") {
        let params = if reader.peek() == "=>" {
            Vec::new()
        } else {
            separated(reader, ",", |reader| reader.binder(&mut seen))?
        };
        reader.expect("=>")?;
        Form::Fun(params, read(reader)?)
    } else if matches!(reader.peek(), "let" | "letrec") {
        let recursive = reader.advance() == "letrec";
        let bindings = separated(reader, "and", |reader| {
            let name = reader.binder(&mut seen)?;
            reader.expect("=")?;
            let start = reader.token.start;
            let init = read(reader)?;
            Ok(Binding { name, init: if recursive { reader.recursive(start, init)? } else { init } })
        })?;
        reader.expect("in")?;
        (if recursive { Form::Letrec } else { Form::Let })(bindings, read_until(reader, "end")?)
    } else if reader.peek().starts_with(|c: char| c.is_ascii_digit() || c == '-') {
        Form::Num(reader.integer()?)
    } else if Syntax::Simpl.spells(reader.peek()) {
        let name = reader.name()?;
        if reader.eat(":=") { Form::Assign(name, read(reader)?) } else { Form::Var(name) }
    } else {
        return Err(reader.expected("an expression"));
    };
    Ok(reader.node(start, form))
}

/// Writes `e`, in brackets if it binds less tightly than `needed`. With 0, nothing needs brackets.
pub(super) fn write(e: &Expr, needed: u8, out: &mut String) {
    let level = match e.form() {
        Form::Fun(..) | Form::Assign(..) => 0,
        Form::Binary(op, ..) => tightness(*op),
        _ => CALL,
    };
    let bracket = level < needed;
    let inner = |before: &str, e: &Expr, needed: u8, out: &mut String| {
        out.push_str(before);
        deep(|| write(e, needed, out));
    };
    if bracket {
        out.push('(');
    }
    match e.form() {
        Form::Num(n) => out.push_str(&n.to_string()),
        Form::Other(construct) => declared::write(construct, out, |e, out| write(e, 0, out)),
        Form::Var(name) => out.push_str(name.as_str()),
        Form::Binary(op, left, right) => {
            inner("", left, level, out);
            out.extend([" ", op.symbol()]);
            inner(" ", right, level + 1, out);
        }
        Form::If(condition, yes, no) => {
            inner("if ", condition, 0, out);
            inner(" then ", yes, 0, out);
            inner(" else ", no, 0, out);
            out.push_str(" end");
        }
        Form::Let(bindings, body) | Form::Letrec(bindings, body) => {
            out.push_str(if matches!(e.form(), Form::Let(..)) { "let " } else { "letrec " });
            write_all(bindings, " and ", out, |binding, out| {
                out.push_str(binding.name.as_str());
                inner(" = ", &binding.init, 0, out);
            });
            inner(" in ", body, 0, out);
            out.push_str(" end");
        }
        Form::Fun(params, body) => {
            out.push_str("fun ");
            write_all(params, ", ", out, |name, out| out.push_str(name.as_str()));
            inner(if params.is_empty() { "=> " } else { " => " }, body, 0, out);
        }
        Form::Call(callee, args) => {
            // `end(` is correct, but hard to read, so such a callee gets brackets.
            let ends = matches!(callee.form(), Form::Let(..) | Form::Letrec(..) | Form::If(..));
            inner("", callee, CALL + u8::from(ends), out);
            out.push('(');
            write_all(args, ", ", out, |arg, out| inner("", arg, 0, out));
            out.push(')');
        }
        Form::Assign(name, value) => {
            out.push_str(name.as_str());
            inner(" := ", value, 0, out);
        }
        Form::Seq(..) => {
            let mut rest = e;
            let mut before = "(";
            while let Form::Seq(first, second) = rest.form() {
                inner(before, first, 0, out);
                rest = second;
                before = "; ";
            }
            inner(before, rest, 0, out);
            out.push(')');
        }
    }
    if bracket {
        out.push(')');
    }
}
