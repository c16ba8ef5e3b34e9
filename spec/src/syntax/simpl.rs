//! The `simpl` syntax: `let x = 1 in x + x end`.

use rustc_hash::FxHashSet;

use super::declared;
use super::kind::Syntax;
use super::lists::write_all;
use super::reader::Reader;
use crate::{Binding, Error, Expr, Form, Op, deep};

/// How tightly a call binds: more than any operator.
const CALL: u8 = 4;

fn tightness(op: Op) -> u8 {
    match op {
        Op::Eq | Op::Lt | Op::Gt => 1,
        Op::Add | Op::Sub => 2,
        Op::Mul | Op::Div => 3,
    }
}

pub(super) fn read(r: &mut Reader) -> Result<Expr, Error> {
    r.nested(|r| operators(r, 1))
}

fn operators(r: &mut Reader, loosest: u8) -> Result<Expr, Error> {
    let start = r.token.start;
    let mut left = atom(r)?;
    while r.eat("(") {
        let args = if r.peek() == ")" { Vec::new() } else { separated(r, ",", read)? };
        r.expect(")")?;
        left = r.node(start, Form::Call(left, args));
    }
    while let Some(op) = Op::ALL.into_iter().find(|op| op.symbol() == r.peek() && tightness(*op) >= loosest) {
        r.advance();
        let right = operators(r, tightness(op) + 1)?;
        left = r.node(start, Form::Binary(op, left, right));
    }
    Ok(left)
}

fn separated<T>(
    r: &mut Reader,
    separator: &str,
    mut item: impl FnMut(&mut Reader) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    let mut items = vec![item(r)?];
    while r.eat(separator) {
        items.push(item(r)?);
    }
    Ok(items)
}

fn read_until(r: &mut Reader, closer: &str) -> Result<Expr, Error> {
    let e = read(r)?;
    r.expect(closer)?;
    Ok(e)
}

fn atom(r: &mut Reader) -> Result<Expr, Error> {
    let start = r.token.start;
    let mut seen = FxHashSet::default();
    let form = if r.eat("(") {
        let mut parts = separated(r, ";", read)?;
        r.expect(")")?;
        let last = parts.remove(parts.len() - 1);
        return Ok(parts.into_iter().rfold(last, |rest, first| r.node(start, Form::Seq(first, rest))));
    } else if r.eat("@") {
        declared::read(r, read)?
    } else if r.eat("if") {
        Form::If(read_until(r, "then")?, read_until(r, "else")?, read_until(r, "end")?)
    } else if r.eat("fun") {
        let params = if r.peek() == "=>" { Vec::new() } else { separated(r, ",", |r| r.binder(&mut seen))? };
        r.expect("=>")?;
        Form::Fun(params, read(r)?)
    } else if matches!(r.peek(), "let" | "letrec") {
        let recursive = r.advance() == "letrec";
        let bindings = separated(r, "and", |r| {
            let name = r.binder(&mut seen)?;
            r.expect("=")?;
            let start = r.token.start;
            let init = read(r)?;
            Ok(Binding { name, init: if recursive { r.recursive(start, init)? } else { init } })
        })?;
        r.expect("in")?;
        (if recursive { Form::Letrec } else { Form::Let })(bindings, read_until(r, "end")?)
    } else if r.peek().starts_with(|c: char| c.is_ascii_digit() || c == '-') {
        Form::Num(r.integer()?)
    } else if Syntax::Simpl.spells(r.peek()) {
        let name = r.name()?;
        if r.eat(":=") { Form::Assign(name, read(r)?) } else { Form::Var(name) }
    } else {
        return Err(r.expected("an expression"));
    };
    Ok(r.node(start, form))
}

/// Writes `e` where only what binds at least as tightly as `needed` may stand without brackets.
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
            // `end(` is correct, but hard to read.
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
