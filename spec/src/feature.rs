//! Features and sets of them. Those of the core are fixed, and a language may declare more.

use std::fmt;

use crate::Error;

/// The features that one language declares, beyond the core's.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct Table {
    /// Each name, with the bit of the feature that it needs.
    entries: Vec<(String, Option<u8>)>,
}

/// A construct that an interpreter may or may not have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Feature {
    Add,
    Sub,
    Mul,
    Div,
    Eq,
    Lt,
    Gt,
    If,
    Let,
    MultiLet,
    Fun,
    MultiArg,
    Letrec,
    MultiRec,
    Assign,
    Seq,
    Negative,
    /// With its bit in a set.
    Declared(u8, &'static Table),
}

use Feature::*;

#[rustfmt::skip]
const NAMES: [&str; 17] = [
    "add", "sub", "mul", "div", "eq", "lt", "gt", "if", "let", "multi-let", "fun", "multi-arg", "letrec",
    "multi-rec", "assign", "seq", "negative",
];

impl Feature {
    #[rustfmt::skip]
    pub const ALL: [Feature; 17] = [
        Add, Sub, Mul, Div, Eq, Lt, Gt, If, Let, MultiLet, Fun, MultiArg, Letrec, MultiRec, Assign, Seq, Negative,
    ];

    #[inline]
    #[rustfmt::skip]
    const fn bit(self) -> u8 {
        match self {
            Add => 0, Sub => 1, Mul => 2, Div => 3, Eq => 4, Lt => 5, Gt => 6, If => 7, Let => 8, MultiLet => 9, Fun => 10,
            MultiArg => 11, Letrec => 12, MultiRec => 13, Assign => 14, Seq => 15, Negative => 16,
            Declared(bit, _) => bit,
        }
    }

    fn at(bit: u8, table: Option<&'static Table>) -> Option<Feature> {
        Feature::ALL.get(usize::from(bit)).copied().or(table.map(|table| Declared(bit, table)))
    }

    pub fn name(self) -> &'static str {
        match self {
            Declared(bit, table) => &table.entries[usize::from(bit) - NAMES.len()].0,
            core => NAMES[usize::from(core.bit())],
        }
    }

    /// The feature without which this one cannot be written.
    pub fn base(self) -> Option<Feature> {
        match self {
            MultiLet => Some(Let),
            MultiArg | Letrec => Some(Fun),
            MultiRec => Some(Letrec),
            Declared(bit, table) => {
                Feature::at(table.entries[usize::from(bit) - NAMES.len()].1?, Some(table))
            }
            _ => None,
        }
    }

    /// Whether it only lets another take more or fewer parts than one.
    pub fn is_plural(self) -> bool {
        matches!(self, MultiLet | MultiArg | MultiRec)
    }
}

/// The last bit of a set is for variables.
const MOST_FEATURES: usize = 63;

impl Table {
    /// Adds a feature, unless it is one of the core. `base` names an earlier one.
    pub(crate) fn declare(&mut self, name: &str, base: Option<&str>) -> Result<(), Error> {
        let known: Vec<&str> = NAMES.into_iter().chain(self.entries.iter().map(|(own, _)| &**own)).collect();
        let bit = |base: &str| {
            known.iter().position(|own| *own == base).ok_or_else(|| Error::unknown("feature", base, &known))
        };
        let base = base.map(bit).transpose()?.map(|bit| bit as u8);
        if known.len() == MOST_FEATURES {
            return Err(Error::new(format!("a language has a limit of {MOST_FEATURES} features")));
        } else if !known.contains(&name) {
            self.entries.push((name.to_owned(), base));
        }
        Ok(())
    }

    /// Its features, and those of the core.
    pub(crate) fn all(&'static self) -> Features {
        Features { bits: (1 << (NAMES.len() + self.entries.len())) - 1, table: Some(self) }
    }
}

/// A set of features of one language.
#[derive(Clone, Copy, Debug, Default)]
pub struct Features {
    bits: u64,
    /// What the bits beyond the core's stand for.
    table: Option<&'static Table>,
}

impl PartialEq for Features {
    fn eq(&self, other: &Features) -> bool {
        self.bits == other.bits
    }
}

impl std::cmp::Eq for Features {}

impl std::hash::Hash for Features {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.bits.hash(state);
    }
}

impl Features {
    pub const NONE: Features = Features { bits: 0, table: None };
    /// Those of the core.
    pub const ALL: Features = Features::of(&Feature::ALL);
    /// Variables are no feature of their own: a language has them exactly if it has `let` or functions.
    pub(crate) const VARIABLES: Features = Features { bits: 1 << MOST_FEATURES, table: None };

    /// Those of the core that need no other.
    const ROOTS: Features = Features::ALL.beyond(Features::of(&[MultiLet, MultiArg, Letrec, MultiRec]));

    pub const fn of(features: &[Feature]) -> Features {
        match features {
            [] => Features::NONE,
            [first, rest @ ..] => Features::of(rest).with(*first),
        }
    }

    /// The member called `name`.
    pub fn named(self, name: &str) -> Result<Feature, Error> {
        let known = self.iter().find(|feature| feature.name() == name.trim());
        known.ok_or_else(|| Error::unknown("feature", name, self.iter().map(Feature::name)))
    }

    #[inline]
    pub const fn union(self, other: Features) -> Features {
        Features {
            bits: self.bits | other.bits,
            table: if self.table.is_some() { self.table } else { other.table },
        }
    }

    pub const fn intersection(self, other: Features) -> Features {
        Features { bits: self.bits & other.bits, ..self }
    }

    #[inline]
    pub const fn with(self, feature: Feature) -> Features {
        let table = if let Declared(_, table) = feature { Some(table) } else { self.table };
        Features { bits: self.bits | 1 << feature.bit(), table }
    }

    /// This set with `feature` and whatever that needs.
    pub fn enable(self, feature: Feature) -> Features {
        feature.base().map_or(self, |base| self.enable(base)).with(feature)
    }

    /// This set without `feature` and whatever needs that.
    pub fn disable(self, feature: Feature) -> Features {
        // A feature comes after its base, so one pass finds them all.
        let add = |gone: Features, own: Feature| {
            if own.base().is_some_and(|base| gone.has(base)) { gone.with(own) } else { gone }
        };
        self.beyond(self.beyond(Features::ROOTS).iter().fold(feature.into(), add))
    }

    /// This set without what `possible` lacks, and without whatever needs that.
    pub fn within(self, possible: Features) -> Features {
        self.beyond(possible).iter().fold(self, Features::disable)
    }

    #[inline]
    pub fn has(self, feature: Feature) -> bool {
        self.bits & 1 << feature.bit() != 0
    }

    pub fn is_empty(self) -> bool {
        self.bits & !Features::VARIABLES.bits == 0
    }

    #[inline]
    pub fn has_variables(self) -> bool {
        self.has(Let) || self.has(Fun)
    }

    /// Whether a language with these features can write a program that needs `needed`.
    #[inline]
    pub fn allows(self, needed: Features) -> bool {
        let variables = if self.has_variables() { Features::VARIABLES.bits } else { 0 };
        needed.bits & !(self.bits | variables) == 0
    }

    /// The features in this set that `other` lacks.
    pub const fn beyond(self, other: Features) -> Features {
        Features { bits: self.bits & !other.bits & !Features::VARIABLES.bits, ..self }
    }

    pub fn iter(self) -> impl Iterator<Item = Feature> {
        let mut left = self.bits & !Features::VARIABLES.bits;
        std::iter::from_fn(move || {
            let bit = (left != 0).then(|| left.trailing_zeros() as u8)?;
            left &= left - 1;
            Feature::at(bit, self.table)
        })
    }
}

/// The core's share of a set, in the four bytes that a node of a tree has to spare. With more, making a node is much slower.
#[derive(Clone, Copy)]
pub(crate) struct Summary(u32);

impl Summary {
    const DECLARED: u32 = 1 << 30;

    #[inline]
    pub fn of(features: Features) -> Summary {
        let declared = if features.table.is_some() { Summary::DECLARED } else { 0 };
        Summary(
            (features.bits & Features::ALL.bits) as u32
                | (features.bits >> MOST_FEATURES << 31) as u32
                | declared,
        )
    }

    #[inline]
    pub fn union(self, other: Summary) -> Summary {
        Summary(self.0 | other.0)
    }

    /// The whole set, unless it has declared features.
    #[inline]
    pub fn features(self) -> Option<Features> {
        let bits = u64::from(self.0) & Features::ALL.bits | u64::from(self.0 >> 31) << MOST_FEATURES;
        (self.0 & Summary::DECLARED == 0).then_some(Features { bits, table: None })
    }
}

impl From<Feature> for Features {
    #[inline]
    fn from(feature: Feature) -> Features {
        Features::NONE.with(feature)
    }
}

impl FromIterator<Feature> for Features {
    fn from_iter<I: IntoIterator<Item = Feature>>(features: I) -> Features {
        features.into_iter().fold(Features::NONE, Features::with)
    }
}

/// The names, as `--with` and `--without` take them.
impl fmt::Display for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.iter().map(Feature::name).collect::<Vec<_>>().join(","))
    }
}
