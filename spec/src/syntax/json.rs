//! The `json` syntax, for interpreters that have no parser: `{"kind": "var", "name": "x"}`.

use std::fmt;

use rustc_hash::FxHashSet;
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::declared::write_part;
use super::kind::Syntax;
use super::lists::write_all;
use super::reader::{ONLY_FUNCTIONS, Reader, bound_twice, literal};
use crate::{Binding, Error, Expr, Form, Item, Limit, Limits, Name, Op, deep};

const KINDS: [&str; 10] = ["num", "var", "binary", "if", "let", "letrec", "fun", "call", "assign", "seq"];

pub(super) fn read(reader: &Reader) -> Result<Expr, Error> {
    let text = &reader.source.text()[reader.token.start..];
    // After an error, serde_json works out the line and column once for each open bracket. With `from_str` it
    // would count the lines anew each time, but with `from_reader` it keeps count as it goes.
    let mut input = serde_json::Deserializer::from_reader(text.as_bytes());
    // `JsonReader` applies bigstep's own limit on nesting instead.
    input.disable_recursion_limit();
    let part = JsonReader { limits: reader.limits, depth: 0 }.deserialize(&mut input);
    match part.and_then(|part| input.end().map(|()| part)) {
        Ok(part) => part.expression().map_err(|message| reader.error(message)),
        Err(error) => {
            // serde_json gives a line and a column, both from 1, and repeats them at the end of its message.
            // Here they become a byte offset.
            let lines = text.split_inclusive('\n').take(error.line().saturating_sub(1));
            let at = reader.token.start + lines.map(str::len).sum::<usize>() + error.column();
            let at = place_of(reader.source.text(), at, &error);
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
            Err(reader.source.error(at..at + 1, cause))
        }
    }
}

/// The place of `error`, which was found once the bytes of `text` before `end` had been read. To see that a number has
/// ended, serde_json reads one byte beyond it, and an error in the number's value does not belong to that byte.
fn place_of(text: &str, end: usize, error: &serde_json::Error) -> usize {
    match text.as_bytes().get(..end) {
        Some([.., digit, _])
            if error.is_data() && digit.is_ascii_digit() && error.to_string().starts_with("invalid type") =>
        {
            end - 2
        }
        _ => end.saturating_sub(1),
    }
}

/// A JSON value. An object becomes a node as soon as it closes, so that an error in the object is reported at
/// that point of the text.
enum JsonValue {
    /// A string, or the digits of an integer.
    Text(String),
    List(Vec<JsonValue>),
    Expr(Expr),
    Binding(Binding),
}

impl JsonValue {
    fn expression(self) -> Result<Expr, String> {
        if let JsonValue::Expr(e) = self { Ok(e) } else { Err("expected an object with a `kind`".into()) }
    }

    fn text(self) -> Result<String, String> {
        if let JsonValue::Text(text) = self { Ok(text) } else { Err("expected a string".into()) }
    }

    fn name(self) -> Result<Name, String> {
        let text = self.text()?;
        if Syntax::Json.spells(&text) {
            Ok(Name::new(&text))
        } else {
            Err(format!("`{text}` cannot be a name"))
        }
    }

    fn binding(self) -> Result<Binding, String> {
        if let JsonValue::Binding(b) = self {
            Ok(b)
        } else {
            Err("expected an object with `name` and `init`".into())
        }
    }

    fn list<T>(self, item: fn(JsonValue) -> Result<T, String>) -> Result<Vec<T>, String> {
        if let JsonValue::List(all) = self {
            all.into_iter().map(item).collect()
        } else {
            Err("expected a list".into())
        }
    }
}

/// The fields of one object that have not been used yet.
struct Fields(Vec<(String, JsonValue)>);

impl Fields {
    fn take<T>(
        &mut self,
        key: &str,
        convert: impl FnOnce(JsonValue) -> Result<T, String>,
    ) -> Result<T, String> {
        let at = self.0.iter().position(|(k, _)| k == key).ok_or(format!("the field `{key}` is missing"))?;
        convert(self.0.swap_remove(at).1).map_err(|cause| format!("in the field `{key}`: {cause}"))
    }

    fn child(&mut self, key: &str) -> Result<Expr, String> {
        self.take(key, JsonValue::expression)
    }

    fn form(&mut self, limits: &Limits) -> Result<Form, String> {
        Ok(match self.take("kind", JsonValue::text)?.as_str() {
            "num" => Form::Num(literal(&self.take("value", JsonValue::text)?, limits)?),
            "var" => Form::Var(self.take("name", JsonValue::name)?),
            "binary" => {
                let symbol = self.take("op", JsonValue::text)?;
                let op = Op::ALL.into_iter().find(|op| op.symbol() == symbol);
                let unknown = || Error::unknown("operator", &symbol, Op::ALL.map(Op::symbol)).to_string();
                Form::Binary(op.ok_or_else(unknown)?, self.child("left")?, self.child("right")?)
            }
            "if" => Form::If(self.child("cond")?, self.child("then")?, self.child("else")?),
            "seq" => Form::Seq(self.child("first")?, self.child("second")?),
            "fun" => Form::Fun(self.take("params", |p| p.list(JsonValue::name))?, self.child("body")?),
            "call" => {
                Form::Call(self.child("callee")?, self.take("args", |p| p.list(JsonValue::expression))?)
            }
            "assign" => Form::Assign(self.take("name", JsonValue::name)?, self.child("value")?),
            kind @ ("let" | "letrec") => match self.take("bindings", |p| p.list(JsonValue::binding))? {
                none if none.is_empty() => return Err(format!("a `{kind}` needs a binding")),
                all if kind == "let" => Form::Let(all, self.child("body")?),
                all if all.iter().all(|b| matches!(b.init.form(), Form::Fun(..))) => {
                    Form::Letrec(all, self.child("body")?)
                }
                _ => return Err(ONLY_FUNCTIONS.into()),
            },
            other => return Err(Error::unknown("kind", other, KINDS).to_string()),
        })
    }

    /// Turns the object into a binding or an expression. A field that is left over is an error.
    fn part(mut self, limits: &Limits) -> Result<JsonValue, String> {
        let part = if self.0.iter().any(|(key, _)| key == "init") {
            JsonValue::Binding(Binding {
                name: self.take("name", JsonValue::name)?,
                init: self.child("init")?,
            })
        } else {
            let e = Expr::from(self.form(limits)?);
            let mut seen = FxHashSet::default();
            if let Some(twice) = e.binders().into_iter().find(|name| !seen.insert(*name)) {
                return Err(bound_twice(twice));
            }
            JsonValue::Expr(e)
        };
        self.0.first().map_or(Ok(part), |(key, _)| Err(format!("the field `{key}` does not belong here")))
    }
}

/// Reads one JSON value, at this depth of nesting.
#[derive(Clone, Copy)]
struct JsonReader<'l> {
    limits: &'l Limits,
    depth: u64,
}

impl<'de> DeserializeSeed<'de> for JsonReader<'_> {
    type Value = JsonValue;

    fn deserialize<D: de::Deserializer<'de>>(self, input: D) -> Result<JsonValue, D::Error> {
        if self.depth > self.limits.nesting {
            return Err(de::Error::custom(self.limits.reached(Limit::Nesting)));
        }
        deep(|| input.deserialize_any(JsonReader { depth: self.depth + 1, ..self }))
    }
}

impl<'de> Visitor<'de> for JsonReader<'_> {
    type Value = JsonValue;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object, a list or a string (an integer goes in quotes, and there are no decimals)")
    }

    fn visit_str<E>(self, text: &str) -> Result<JsonValue, E> {
        Ok(JsonValue::Text(text.to_owned()))
    }

    fn visit_u64<E>(self, n: u64) -> Result<JsonValue, E> {
        Ok(JsonValue::Text(n.to_string()))
    }

    fn visit_i64<E>(self, n: i64) -> Result<JsonValue, E> {
        Ok(JsonValue::Text(n.to_string()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<JsonValue, A::Error> {
        let mut all = Vec::new();
        while let Some(item) = items.next_element_seed(self)? {
            if matches!(item, JsonValue::List(_)) {
                return Err(de::Error::custom("a list cannot hold a list"));
            }
            all.push(item);
        }
        Ok(JsonValue::List(all))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<JsonValue, A::Error> {
        let mut fields = Vec::new();
        while let Some(key) = entries.next_key()? {
            fields.push((key, entries.next_value_seed(self)?));
        }
        Fields(fields).part(self.limits).map_err(de::Error::custom)
    }
}

fn write_name(name: &Name, out: &mut String) {
    out.push_str(&serde_json::Value::from(name.as_str()).to_string());
}

pub(super) fn write(e: &Expr, out: &mut String) {
    let child = |before: &str, e: &Expr, out: &mut String| {
        out.push_str(before);
        deep(|| write(e, out));
    };
    out.push_str(r#"{"kind":"#);
    match e.form() {
        Form::Num(n) => out.extend([r#""num","value":""#, &n.to_string(), "\""]),
        Form::Var(name) => {
            out.push_str(r#""var","name":"#);
            write_name(name, out);
        }
        Form::Binary(op, left, right) => {
            out.extend([r#""binary","op":""#, op.symbol()]);
            child(r#"","left":"#, left, out);
            child(r#","right":"#, right, out);
        }
        Form::If(condition, yes, no) => {
            child(r#""if","cond":"#, condition, out);
            child(r#","then":"#, yes, out);
            child(r#","else":"#, no, out);
        }
        Form::Let(bindings, body) | Form::Letrec(bindings, body) => {
            out.extend([
                if matches!(e.form(), Form::Let(..)) { r#""let""# } else { r#""letrec""# },
                r#","bindings":["#,
            ]);
            write_all(bindings, ",", out, |binding, out| {
                out.push_str(r#"{"name":"#);
                write_name(&binding.name, out);
                child(r#","init":"#, &binding.init, out);
                out.push('}');
            });
            child(r#"],"body":"#, body, out);
        }
        Form::Fun(params, body) => {
            out.push_str(r#""fun","params":["#);
            write_all(params, ",", out, write_name);
            child(r#"],"body":"#, body, out);
        }
        Form::Call(callee, args) => {
            child(r#""call","callee":"#, callee, out);
            out.push_str(r#","args":["#);
            write_all(args, ",", out, |arg, out| child("", arg, out));
            out.push(']');
        }
        Form::Assign(name, value) => {
            out.push_str(r#""assign","name":"#);
            write_name(name, out);
            child(r#","value":"#, value, out);
        }
        Form::Other(construct) => {
            // A string is spelled with its quotes already. Names and numbers get quotes here.
            let quoted = |item: &Item| match item {
                Item::String(_) => item.spelling(),
                _ => Some(serde_json::Value::from(item.spelling()?).to_string()),
            };
            write_name(&construct.signature().name, out);
            for (part, items) in construct.signature().parts.iter().zip(construct.parts()) {
                out.extend([",\"", part.name.as_str(), "\":"]);
                write_part(part, items, ",", out, write, quoted);
            }
        }
        Form::Seq(first, second) => {
            child(r#""seq","first":"#, first, out);
            child(r#","second":"#, second, out);
        }
    }
    out.push('}');
}
