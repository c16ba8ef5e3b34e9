//! The keys of TOML files that take a list of strings. Each takes a single string too.

use std::fmt;

use serde::de::{SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use toml::Spanned;

/// The strings of one key, each with its place.
#[derive(Clone, Debug, Default)]
pub struct Strings(pub Vec<Spanned<String>>);

/// The value as it is written. A lone string gets its place from the `Spanned` around this.
enum Written {
    One(String),
    Many(Vec<Spanned<String>>),
}

struct WrittenVisitor;

impl<'de> Visitor<'de> for WrittenVisitor {
    type Value = Written;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a string or a list of strings")
    }

    fn visit_str<E>(self, text: &str) -> Result<Written, E> {
        Ok(Written::One(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Written, A::Error> {
        std::iter::from_fn(|| items.next_element().transpose()).collect::<Result<_, _>>().map(Written::Many)
    }
}

impl<'de> Deserialize<'de> for Written {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Written, D::Error> {
        deserializer.deserialize_any(WrittenVisitor)
    }
}

impl<'de> Deserialize<'de> for Strings {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Strings, D::Error> {
        let written = Spanned::<Written>::deserialize(deserializer)?;
        let span = written.span();
        Ok(Strings(match written.into_inner() {
            Written::One(text) => vec![Spanned::new(span, text)],
            Written::Many(all) => all,
        }))
    }
}

impl Strings {
    pub fn texts(&self) -> Vec<String> {
        self.0.iter().map(|text| text.get_ref().clone()).collect()
    }
}

/// For `deserialize_with`: the strings with their places.
pub fn one_or_many<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Spanned<String>>, D::Error> {
    Ok(Strings::deserialize(deserializer)?.0)
}

/// For `deserialize_with`: the strings.
pub fn texts<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    Ok(Strings::deserialize(deserializer)?.texts())
}

/// For `deserialize_with`: the words of all the strings.
pub fn words<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    Ok(texts(deserializer)?.iter().flat_map(|text| text.split_whitespace()).map(String::from).collect())
}
