//! What a dialect or a target file says that its language cannot be held to.

use bigstep_spec::Error;
use serde::{Deserialize, Serialize};

/// The `[limits]` of a dialect or a target file. What is left out is inherited.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Bounds {
    /// The width of integers in bits, or 0 for no bound.
    pub integers: Option<u32>,
    pub exact_division: Option<bool>,
    pub any_order: Option<bool>,
    pub no_errors: Option<bool>,
    pub well_typed: Option<bool>,
    pub max_size: Option<usize>,
    pub max_nesting: Option<usize>,
    pub max_depth: Option<u64>,
    /// 1 for a language in which a function or a call cannot be empty.
    pub min_parameters: Option<usize>,
    pub names: Option<Names>,
    #[serde(default)]
    pub reserved: Vec<String>,
    /// Whether the language predefines more names than `reserved` can list.
    pub library: Option<bool>,
}

impl Bounds {
    pub fn over(self, base: &Bounds) -> Bounds {
        Bounds {
            integers: self.integers.or(base.integers),
            exact_division: self.exact_division.or(base.exact_division),
            any_order: self.any_order.or(base.any_order),
            no_errors: self.no_errors.or(base.no_errors),
            well_typed: self.well_typed.or(base.well_typed),
            max_size: self.max_size.or(base.max_size),
            max_nesting: self.max_nesting.or(base.max_nesting),
            max_depth: self.max_depth.or(base.max_depth),
            min_parameters: self.min_parameters.or(base.min_parameters),
            names: self.names.or(base.names),
            reserved: [&base.reserved[..], &self.reserved].concat(),
            library: self.library.or(base.library),
        }
    }

    /// Whether the limit is on that the flag `option` sets.
    pub fn has_flag(&self, option: &str) -> bool {
        let flags = [
            ("--exact-division", self.exact_division),
            ("--any-order", self.any_order),
            ("--no-errors", self.no_errors),
            ("--well-typed", self.well_typed),
        ];
        flags.contains(&(option, Some(true)))
    }

    /// The widest integer in two's complement. A double holds 53 bits and a sign.
    pub fn signed_bits(&self) -> Result<Option<u32>, Error> {
        match self.integers {
            None | Some(0) => Ok(None),
            Some(53) => Ok(Some(54)),
            Some(bits @ 16..=1024) => Ok(Some(bits)),
            Some(bits) => Err(Error::new(format!(
                "integers of {bits} bits: give a width from 16 to 1024, such as 32, 53 or 64"
            ))),
        }
    }
}

/// The names that a parser takes, from the fewest to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Names {
    OneLetter,
    /// Up to eight small letters.
    Letters,
    /// A small letter, and then letters, digits and `_`.
    Lower,
    Any,
}

impl Names {
    pub fn allow(self, name: &str) -> bool {
        let starts_small = name.starts_with(|c: char| c.is_ascii_lowercase());
        let word = name.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_');
        match self {
            Names::OneLetter => starts_small && name.len() == 1,
            Names::Letters => name.len() <= 8 && name.bytes().all(|b| b.is_ascii_lowercase()),
            Names::Lower => starts_small && word,
            Names::Any => word && name.starts_with(|c: char| c.is_ascii_alphabetic()),
        }
    }

    /// The names that it leaves out.
    pub fn others(self) -> Option<&'static str> {
        match self {
            Names::OneLetter => Some("names of more than one letter"),
            Names::Letters => Some("names with capitals, digits, `_` or more than eight letters"),
            Names::Lower => Some("names that start with a capital"),
            Names::Any => None,
        }
    }

    /// Names to try in place of one that is not allowed.
    pub fn stand_ins(self, name: &str) -> impl Iterator<Item = String> + use<> {
        let letters = || ('a'..='z').rev();
        let similar = format!("{}_", name.to_ascii_lowercase());
        let longer = (self > Names::OneLetter)
            .then(|| letters().flat_map(move |a| letters().map(move |b| format!("q{a}{b}"))));
        [similar].into_iter().chain(letters().map(String::from)).chain(longer.into_iter().flatten())
    }
}
