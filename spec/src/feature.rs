//! Features and sets of them. The core has 17 fixed features, and a language may declare more.

use std::fmt;

use crate::Error;
use crate::bits::Bits;

/// The features that one language declares. Each feature has a number, which is its bit in a `Features` set.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct FeatureTable {
    /// Whether the language has the core's features too. Otherwise a feature called `if` is as new as any other.
    has_core: bool,
    /// Each declared feature's name, with the bit of its base, which is the feature that it needs. The first
    /// entry has the bit `FIRST_DECLARED`.
    entries: Vec<(String, Option<u8>)>,
}

/// A group of constructs that an interpreter may or may not have. `NAMES`, `ALL` and `bit` list the core's
/// features in one order, whose first seven are the operators as `Op` lists them.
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
    /// A `let` with more or fewer than one binding.
    MultiLet,
    Fun,
    /// A function or a call with more or fewer than one parameter or argument.
    MultiArg,
    Letrec,
    /// A `letrec` with more or fewer than one binding.
    MultiRec,
    Assign,
    Seq,
    /// Negative literals.
    Negative,
    /// A feature that a language declares: its bit in a set, and the table that has its name.
    Declared(u8, &'static FeatureTable),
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

    fn at(bit: u8, table: Option<&'static FeatureTable>) -> Option<Feature> {
        Feature::ALL.get(usize::from(bit)).copied().or(table.map(|table| Declared(bit, table)))
    }

    pub fn name(self) -> &'static str {
        match self {
            Declared(bit, table) => &table.entries[usize::from(bit - FIRST_DECLARED)].0,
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
                Feature::at(table.entries[usize::from(bit - FIRST_DECLARED)].1?, Some(table))
            }
            _ => None,
        }
    }

    /// Whether it only lets its base have more or fewer than one binding or argument.
    pub fn is_plural(self) -> bool {
        matches!(self, MultiLet | MultiArg | MultiRec)
    }
}

/// The bits of a set are the core's features, then this one for variables, and then the declared features.
const VARIABLES_BIT: u8 = NAMES.len() as u8;
const FIRST_DECLARED: u8 = VARIABLES_BIT + 1;
/// A set has 256 bits.
const MOST_DECLARED: usize = 256 - FIRST_DECLARED as usize;

impl FeatureTable {
    pub(crate) fn new(has_core: bool) -> FeatureTable {
        FeatureTable { has_core, entries: Vec::new() }
    }

    /// The name and the bit of each feature.
    fn known(&self) -> impl Iterator<Item = (&str, u8)> {
        let core = if self.has_core { &NAMES[..] } else { &[] };
        let declared = self.entries.iter().map(|(name, _)| name.as_str()).zip(FIRST_DECLARED..=u8::MAX);
        core.iter().copied().zip(0..).chain(declared)
    }

    fn bit_of(&self, name: &str) -> Result<u8, Error> {
        let found = self.known().find(|(known, _)| *known == name).map(|(_, bit)| bit);
        found.ok_or_else(|| Error::unknown("feature", name, self.known().map(|(known, _)| known)))
    }

    /// Adds a feature, unless the language has it already. `base` names an earlier one.
    pub(crate) fn declare(&mut self, name: &str, base: Option<&str>) -> Result<(), Error> {
        // A user's existing folder may name a base such as `fun`, spelled like one of the core's features,
        // before the line that declares it. Such a base is declared here, so that the folder still loads.
        if let Some(base) = base.filter(|base| NAMES.contains(base)) {
            self.declare(base, None)?;
        }
        let base = base.map(|base| self.bit_of(base)).transpose()?;
        if self.known().any(|(known, _)| known == name) {
            return Ok(());
        } else if self.entries.len() == MOST_DECLARED {
            return Err(Error::new(format!("a language can declare at most {MOST_DECLARED} features")));
        }
        self.entries.push((name.to_owned(), base));
        Ok(())
    }

    pub(crate) fn all(&'static self) -> Features {
        Features { bits: self.known().map(|(_, bit)| bit).fold(Bits::EMPTY, Bits::with), table: Some(self) }
    }
}

/// A set of features of one language.
#[derive(Clone, Copy, Debug, Default)]
pub struct Features {
    bits: Bits,
    /// What the bits beyond the core's stand for.
    table: Option<&'static FeatureTable>,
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
    pub const NONE: Features = Features { bits: Bits::EMPTY, table: None };
    /// All the features of the core.
    pub const ALL: Features = Features::of(&Feature::ALL);
    /// Variables are no feature of their own: a language has them exactly if it has `let` or functions.
    pub(crate) const VARIABLES: Features = Features { bits: Bits::EMPTY.with(VARIABLES_BIT), table: None };

    /// The features of the core that have no base.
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
            bits: self.bits.union(other.bits),
            table: if self.table.is_some() { self.table } else { other.table },
        }
    }

    pub const fn intersection(self, other: Features) -> Features {
        Features { bits: self.bits.intersection(other.bits), ..self }
    }

    #[inline]
    pub const fn with(self, feature: Feature) -> Features {
        let table = if let Declared(_, table) = feature { Some(table) } else { self.table };
        Features { bits: self.bits.with(feature.bit()), table }
    }

    /// This set with `feature` and whatever that needs.
    pub fn enable(self, feature: Feature) -> Features {
        feature.base().map_or(self, |base| self.enable(base)).with(feature)
    }

    /// This set without `feature` and whatever needs that.
    pub fn disable(self, feature: Feature) -> Features {
        // A feature comes after its base, so one pass finds them all.
        let add = |gone: Features, feature: Feature| {
            if feature.base().is_some_and(|base| gone.has(base)) { gone.with(feature) } else { gone }
        };
        self.beyond(self.beyond(Features::ROOTS).iter().fold(feature.into(), add))
    }

    /// This set without what `possible` lacks, and without whatever needs that.
    pub fn within(self, possible: Features) -> Features {
        self.beyond(possible).iter().fold(self, Features::disable)
    }

    #[inline]
    pub fn has(self, feature: Feature) -> bool {
        self.bits.has(feature.bit())
    }

    pub fn is_empty(self) -> bool {
        self.bits.without(Features::VARIABLES.bits) == Bits::EMPTY
    }

    #[inline]
    pub fn has_variables(self) -> bool {
        self.has(Let) || self.has(Fun)
    }

    /// Whether a language with these features can write a program that needs `needed`.
    #[inline]
    pub fn allows(self, needed: Features) -> bool {
        let variables = if self.has_variables() { Features::VARIABLES.bits } else { Bits::EMPTY };
        needed.bits.without(self.bits.union(variables)) == Bits::EMPTY
    }

    /// The features in this set that `other` lacks.
    pub const fn beyond(self, other: Features) -> Features {
        Features { bits: self.bits.without(other.bits).without(Features::VARIABLES.bits), ..self }
    }

    pub fn iter(self) -> impl Iterator<Item = Feature> {
        let mut left = self.bits.without(Features::VARIABLES.bits);
        std::iter::from_fn(move || Feature::at(left.pop_first()?, self.table))
    }
}

/// The core's features of a set, in the four bytes that a node of a tree has to spare. With more, making a
/// node is much slower. One bit says whether the set also has declared features.
#[derive(Clone, Copy)]
pub(crate) struct PackedFeatures(u32);

impl PackedFeatures {
    const CORE: u64 = (1 << FIRST_DECLARED) - 1;
    /// The bit that stands for all declared features. It lies above the bits of `CORE`.
    const DECLARED: u32 = 1 << 30;

    #[inline]
    pub fn of(features: Features) -> PackedFeatures {
        let declared = if features.table.is_some() { PackedFeatures::DECLARED } else { 0 };
        PackedFeatures((features.bits.low_word() & PackedFeatures::CORE) as u32 | declared)
    }

    #[inline]
    pub fn union(self, other: PackedFeatures) -> PackedFeatures {
        PackedFeatures(self.0 | other.0)
    }

    /// The whole set, unless it has declared features.
    #[inline]
    pub fn features(self) -> Option<Features> {
        let bits = Bits::of_low_word(self.0.into());
        (self.0 & PackedFeatures::DECLARED == 0).then_some(Features { bits, table: None })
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
