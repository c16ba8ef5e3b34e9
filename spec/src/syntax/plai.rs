//! The `plai` syntax: `{with {x 1} {+ x x}}`.

use rustc_hash::FxHashSet;

use super::atoms::*;
use super::declared;
use super::lists::write_all;
use super::reader::Reader;
use crate::{Binding, Error, Expr, Form, deep};

/// The bracket that closes `token`, if it opens one.
fn closer(token: &str) -> Option<&'static str> {
    [("{", "}"), ("(", ")"), ("[", "]")].into_iter().find(|(open, _)| *open == token).map(|(_, close)| close)
}

fn closes(token: &str) -> bool {
    matches!(token, "}" | ")" | "]" | "")
}

fn open(r: &mut Reader, what: &str) -> Result<&'static str, Error> {
    let close = closer(r.peek()).ok_or_else(|| r.expected(what))?;
    r.advance();
    Ok(close)
}

fn until_close<T>(
    r: &mut Reader,
    mut item: impl FnMut(&mut Reader) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    let mut items = Vec::new();
    while !closes(r.peek()) {
        items.push(item(r)?);
    }
    Ok(items)
}

pub(super) fn read(r: &mut Reader) -> Result<Expr, Error> {
    let _quoted = r.eat("'") || r.eat("`");
    expression(r)
}

fn expression(r: &mut Reader) -> Result<Expr, Error> {
    let start = r.token.start;
    let form = if is_number(r.peek()) {
        Form::Num(r.integer()?)
    } else if is_name(r.peek()) {
        Form::Var(r.name()?)
    } else if matches!(r.peek(), "#t" | "#f" | "#true" | "#false") {
        return Err(r.error("the language has no booleans"));
    } else {
        let close = open(r, "an expression")?;
        let form = r.nested(|r| compound(r, start))?;
        r.expect(close)?;
        form
    };
    Ok(r.node(start, form))
}

fn compound(r: &mut Reader, start: usize) -> Result<Form, Error> {
    let head = r.peek();
    if let Some(op) = operator(head) {
        r.advance();
        let place = r.token.clone();
        return match <[Expr; 2]>::try_from(until_close(r, expression)?) {
            Ok([left, right]) => Ok(Form::Binary(op, left, right)),
            Err(all) => Err(r
                .source
                .error(start..place.end, format!("`{head}` takes two operands, not {}", all.len()))),
        };
    }
    Ok(if r.eat("if0") {
        let condition = expression(r)?;
        let zero = expression(r)?;
        let other = expression(r)?;
        Form::If(condition, other, zero)
    } else if r.eat("with") {
        Form::Let(bindings(r, head)?, expression(r)?)
    } else if r.eat("rec") {
        Form::Letrec(bindings(r, head)?, expression(r)?)
    } else if r.eat("with*") {
        let mut all = bindings(r, head)?;
        let body = expression(r)?;
        let body =
            all.split_off(1).into_iter().rfold(body, |body, b| r.node(start, Form::Let(vec![b], body)));
        Form::Let(all, body)
    } else if r.eat("fun") {
        let params = if is_name(r.peek()) {
            vec![r.name()?]
        } else {
            let close = open(r, "parameters in brackets")?;
            let mut seen = FxHashSet::default();
            let params = until_close(r, |r| r.binder(&mut seen))?;
            r.expect(close)?;
            params
        };
        Form::Fun(params, expression(r)?)
    } else if r.eat("set") {
        Form::Assign(r.name()?, expression(r)?)
    } else if r.eat("seqn") {
        Form::Seq(expression(r)?, expression(r)?)
    } else {
        Form::Call(expression(r)?, until_close(r, expression)?)
    })
}

/// `{x e}` or `{{x e} …}`: one binding at least.
fn bindings(r: &mut Reader, head: &str) -> Result<Vec<Binding>, Error> {
    let mut seen = FxHashSet::default();
    let mut binding = |r: &mut Reader, close| {
        let name = if head == "with*" { r.name()? } else { r.binder(&mut seen)? };
        let start = r.token.start;
        let init = expression(r)?;
        let init = if head == "rec" { r.recursive(start, init)? } else { init };
        r.expect(close)?;
        Ok(Binding { name, init })
    };
    let close = open(r, "a binding in brackets")?;
    if closer(r.peek()).is_none() {
        return Ok(vec![binding(r, close)?]);
    }
    let all = until_close(r, |r| open(r, "a binding in brackets").and_then(|close| binding(r, close)))?;
    r.expect(close)?;
    Ok(all)
}

pub(super) fn write(e: &Expr, out: &mut String) {
    let list = |head: &str, parts: &[&Expr], out: &mut String| {
        out.push_str(head);
        write_all(parts, " ", out, |part, out| deep(|| write(part, out)));
        out.push('}');
    };
    match e.form() {
        Form::Num(n) => out.push_str(&n.to_string()),
        Form::Other(construct) => declared::write(construct, out, write),
        Form::Var(name) => out.push_str(name.as_str()),
        Form::Binary(op, left, right) => list(&format!("{{{} ", symbol(*op)), &[left, right], out),
        Form::If(condition, yes, no) => list("{if0 ", &[condition, no, yes], out),
        Form::Let(bindings, body) | Form::Letrec(bindings, body) => {
            let (open, close) = if bindings.len() == 1 { ("", " ") } else { ("{", "} ") };
            out.extend([if matches!(e.form(), Form::Let(..)) { "{with " } else { "{rec " }, open]);
            write_all(bindings, " ", out, |b, out| list(&format!("{{{} ", b.name), &[&b.init], out));
            list(close, &[body], out);
        }
        Form::Fun(params, body) => {
            out.push_str("{fun {");
            write_all(params, " ", out, |name, out| out.push_str(name.as_str()));
            list("} ", &[body], out);
        }
        Form::Call(..) => list("{", &e.children().collect::<Vec<_>>(), out),
        Form::Assign(name, value) => list(&format!("{{set {name} "), &[value], out),
        Form::Seq(first, second) => list("{seqn ", &[first, second], out),
    }
}
