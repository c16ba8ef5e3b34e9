//! Tells which records are closures. A derivation draws those as functions, and `functions(env)` keeps them.

use super::constructors::{CONS, Constructors, NIL, Tag};
use super::value::{Environment, Record, Value};
use crate::Expr;
use crate::rules::{Mark, RuleFile};

/// The tags of the records that may be closures.
pub(crate) struct Closures(Vec<Tag>);

impl Closures {
    /// A line `mark function: NAME` declares such a record. A user's file of format 1 or 2 `is_older`, and
    /// could not say that, so any of its records counts whose parts are of the right kinds.
    pub(super) fn of<'f>(files: impl Iterator<Item = &'f RuleFile>, constructors: &Constructors) -> Closures {
        let mut names: Vec<&str> = Vec::new();
        for file in files {
            names.extend(
                file.marks
                    .iter()
                    .filter(|(mark, ..)| *mark == Mark::Function)
                    .map(|(_, name, _)| name.as_str()),
            );
            if file.is_older() {
                names.extend(file.declarations.iter().map(|declaration| declaration.name.as_str()));
            }
        }
        Closures(names.into_iter().filter_map(|name| constructors.find(name)).collect())
    }

    /// The list of parameters, the body and the environment of `value`, if it is a closure.
    pub fn parts<'a>(&self, value: Value<'a>) -> Option<(Value<'a>, &'a Expr, &'a Environment<'a>)> {
        let Value::Data(Record { tag, parts: [params, Value::Expr(body), Value::Env(env), _] }) = value
        else {
            return None;
        };
        // The parameters must be a list: `CONS` is one with items, and `NIL` is the empty one.
        (self.0.contains(tag) && [CONS, NIL].contains(&params.tag())).then_some((*params, body, env))
    }
}
