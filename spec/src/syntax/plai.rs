//! Reads and writes the `plai` syntax, from the textbook PLAI: `{with {x 1} {+ x x}}`. Any kind of bracket
//! may be used.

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

/// Whether `token` ends a list. The empty token is the end of the text.
fn closes(token: &str) -> bool {
    matches!(token, "}" | ")" | "]" | "")
}

/// Takes an opening bracket, and gives the bracket that must close it. `what` tells an error what was expected.
fn open(reader: &mut Reader, what: &str) -> Result<&'static str, Error> {
    let close = closer(reader.peek()).ok_or_else(|| reader.expected(what))?;
    reader.advance();
    Ok(close)
}

fn until_close<T>(
    reader: &mut Reader,
    mut item: impl FnMut(&mut Reader) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    let mut items = Vec::new();
    while !closes(reader.peek()) {
        items.push(item(reader)?);
    }
    Ok(items)
}

pub(super) fn read(reader: &mut Reader) -> Result<Expr, Error> {
    // A program that is copied from Racket code may have a quote or a backquote before it.
    let _quoted = reader.eat("'") || reader.eat("`");
    expression(reader)
}

fn expression(reader: &mut Reader) -> Result<Expr, Error> {
    let start = reader.token.start;
    let form = if is_number(reader.peek()) {
        Form::Num(reader.integer()?)
    } else if is_name(reader.peek()) {
        Form::Var(reader.name()?)
    } else if matches!(reader.peek(), "#t" | "#f" | "#true" | "#false") {
        return Err(reader.error("the language has no booleans"));
    } else {
        let close = open(reader, "an expression")?;
        let form = reader.nested(|reader| compound(reader, start))?;
        reader.expect(close)?;
        form
    };
    Ok(reader.node(start, form))
}

/// Reads what stands between two brackets, the first of which was at `start`.
fn compound(reader: &mut Reader, start: usize) -> Result<Form, Error> {
    let head = reader.peek();
    if let Some(op) = operator(head) {
        reader.advance();
        let place = reader.token.clone();
        return match <[Expr; 2]>::try_from(until_close(reader, expression)?) {
            Ok([left, right]) => Ok(Form::Binary(op, left, right)),
            Err(all) => Err(reader
                .source
                .error(start..place.end, format!("`{head}` takes two operands, not {}", all.len()))),
        };
    }
    Ok(if reader.eat("if0") {
        // `if0` takes its first branch for zero, and `Form::If` its second.
        let condition = expression(reader)?;
        let zero = expression(reader)?;
        let other = expression(reader)?;
        Form::If(condition, other, zero)
    } else if reader.eat("with") {
        Form::Let(bindings(reader, head)?, expression(reader)?)
    } else if reader.eat("rec") {
        Form::Letrec(bindings(reader, head)?, expression(reader)?)
    } else if reader.eat("with*") {
        // `with*` binds one name after the other, so it becomes nested `let`s.
        let mut all = bindings(reader, head)?;
        let body = expression(reader)?;
        let body =
            all.split_off(1).into_iter().rfold(body, |body, b| reader.node(start, Form::Let(vec![b], body)));
        Form::Let(all, body)
    } else if reader.eat("fun") {
        let params = if is_name(reader.peek()) {
            vec![reader.name()?]
        } else {
            let close = open(reader, "parameters in brackets")?;
            let mut seen = FxHashSet::default();
            let params = until_close(reader, |reader| reader.binder(&mut seen))?;
            reader.expect(close)?;
            params
        };
        Form::Fun(params, expression(reader)?)
    } else if reader.eat("set") {
        Form::Assign(reader.name()?, expression(reader)?)
    } else if reader.eat("seqn") {
        Form::Seq(expression(reader)?, expression(reader)?)
    } else {
        Form::Call(expression(reader)?, until_close(reader, expression)?)
    })
}

/// Reads `{x e}` or `{{x e} …}`: one binding at least. `head` is the keyword before them. Only `with*` may
/// bind a name twice, and `rec` binds only functions.
fn bindings(reader: &mut Reader, head: &str) -> Result<Vec<Binding>, Error> {
    let mut seen = FxHashSet::default();
    let mut binding = |reader: &mut Reader, close| {
        let name = if head == "with*" { reader.name()? } else { reader.binder(&mut seen)? };
        let start = reader.token.start;
        let init = expression(reader)?;
        let init = if head == "rec" { reader.recursive(start, init)? } else { init };
        reader.expect(close)?;
        Ok(Binding { name, init })
    };
    let close = open(reader, "a binding in brackets")?;
    if closer(reader.peek()).is_none() {
        return Ok(vec![binding(reader, close)?]);
    }
    let all = until_close(reader, |reader| {
        open(reader, "a binding in brackets").and_then(|close| binding(reader, close))
    })?;
    reader.expect(close)?;
    Ok(all)
}

pub(super) fn write(e: &Expr, out: &mut String) {
    // Writes `head`, which has any opening brace, then the parts, and then a closing brace.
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
