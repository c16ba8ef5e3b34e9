//! The limits of a target: what it cannot be held to, such as wide integers. A dialect, a target file or a
//! flag states them, and programs beyond them are not sent.

use bigstep_spec::Error;
use serde::{Deserialize, Serialize};

/// The `[limits]` of a dialect or a target file. What is left out is inherited.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Bounds {
    /// The width of integers in bits, or 0 for no bound.
    pub integers: Option<u32>,
    /// Whether only divisions with no remainder are sent.
    pub exact_division: Option<bool>,
    /// Whether only programs are sent whose outcome is the same in any order of operands and arguments.
    pub any_order: Option<bool>,
    /// Whether only programs without an error are sent.
    pub no_errors: Option<bool>,
    /// Whether only programs that have a type are sent.
    pub well_typed: Option<bool>,
    /// The most nodes of a program.
    pub max_size: Option<usize>,
    /// The most levels of nesting in a program's syntax.
    pub max_nesting: Option<usize>,
    /// The most rules that are under way at once while a program runs, which bounds its recursion.
    pub max_depth: Option<u64>,
    /// The fewest parameters of a function, and arguments of a call. It is 1 for a language that needs at least one.
    pub min_parameters: Option<usize>,
    /// The names of variables that the target's parser takes.
    pub names: Option<NameClass>,
    /// Words that cannot name a variable.
    #[serde(default)]
    #[serde(deserialize_with = "bigstep_spec::text::words")]
    pub reserved: Vec<String>,
    /// Whether the language predefines more names than `reserved` can list. A program's free variables are
    /// then respelled, so that they stay unbound.
    pub library: Option<bool>,
}

impl Bounds {
    /// These limits, with those that they leave open taken from `base`.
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

    /// Whether the limit that the flag `option` sets, such as `--no-errors`, is in force.
    pub fn has_flag(&self, option: &str) -> bool {
        let flags = [
            ("--exact-division", self.exact_division),
            ("--any-order", self.any_order),
            ("--no-errors", self.no_errors),
            ("--well-typed", self.well_typed),
        ];
        flags.contains(&(option, Some(true)))
    }

    /// The width of the target's integers in two's complement, or `None` for no bound. `integers = 53` stands
    /// for doubles, which hold 53 bits and a sign.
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

/// The names that a parser takes. The variants are compared by their order, from the fewest names to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum NameClass {
    OneLetter,
    /// Up to eight small letters.
    Letters,
    /// A small letter, and then letters, digits and `_`.
    Lower,
    /// As `Lower`, but the first letter may be a capital.
    Any,
}

impl NameClass {
    pub fn allow(self, name: &str) -> bool {
        let starts_small = name.starts_with(|c: char| c.is_ascii_lowercase());
        let word = name.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_');
        match self {
            NameClass::OneLetter => starts_small && name.len() == 1,
            NameClass::Letters => name.len() <= 8 && name.bytes().all(|b| b.is_ascii_lowercase()),
            NameClass::Lower => starts_small && word,
            NameClass::Any => word && name.starts_with(|c: char| c.is_ascii_alphabetic()),
        }
    }

    /// The names that this class leaves out, in words for a report.
    pub fn others(self) -> Option<&'static str> {
        match self {
            NameClass::OneLetter => Some("names of more than one letter"),
            NameClass::Letters => Some("names with capitals, digits, `_` or more than eight letters"),
            NameClass::Lower => Some("names that start with a capital"),
            NameClass::Any => None,
        }
    }

    /// Names to try in place of one that is not allowed: `name_`, then `z` to `a`, then `qzz` to `qaa`. The
    /// caller takes the first that is allowed and unused.
    pub fn stand_ins(self, name: &str) -> impl Iterator<Item = String> + use<> {
        let letters = || ('a'..='z').rev();
        let similar = format!("{}_", name.to_ascii_lowercase());
        let longer = (self > NameClass::OneLetter)
            .then(|| letters().flat_map(move |a| letters().map(move |b| format!("q{a}{b}"))));
        [similar].into_iter().chain(letters().map(String::from)).chain(longer.into_iter().flatten())
    }
}
