//! Features, and the levels that name sets of them.

use std::fmt;

use crate::Error;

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

    pub fn name(self) -> &'static str {
        NAMES[self as usize]
    }

    pub fn named(name: &str) -> Result<Feature, Error> {
        let known = Feature::ALL.into_iter().find(|f| f.name() == name.trim());
        known.ok_or_else(|| Error::unknown("feature", name, NAMES))
    }

    /// The feature without which this one cannot be written.
    pub fn base(self) -> Option<Feature> {
        match self {
            MultiLet => Some(Let),
            MultiArg | Letrec => Some(Fun),
            MultiRec => Some(Letrec),
            _ => None,
        }
    }
}

/// A set of features.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Features(u32);

const AE: Features = Features::of(&[Add, Sub]);
const TRIVL: Features = AE.union(Features::of(&[Mul, Div, Eq, Lt, If]));
const FUNS: Features = TRIVL.union(Features::of(&[Let, Fun, MultiArg]));

impl Features {
    pub const NONE: Features = Features(0);
    pub const ALL: Features = Features::of(&Feature::ALL);
    /// Variables are no feature of their own: a language has them exactly if it has a binder.
    pub(crate) const VARIABLES: Features = Features(1 << 31);
    pub const LEVELS: [(&'static str, Features); 9] = [
        ("ae", AE),
        ("wae", AE.with(Let)),
        ("fae", AE.with(Let).with(Fun)),
        ("nat", Features::of(&[Add, Mul, Let])),
        ("trivl", TRIVL),
        ("vars", TRIVL.with(Let)),
        ("funs", FUNS),
        ("rec", FUNS.union(Features::of(&[MultiLet, Letrec, MultiRec]))),
        ("full", Features::ALL),
    ];

    pub const fn of(features: &[Feature]) -> Features {
        match features {
            [] => Features::NONE,
            [first, rest @ ..] => Features::of(rest).with(*first),
        }
    }

    pub fn level(name: &str) -> Result<Features, Error> {
        let known = Features::LEVELS.iter().find(|(level, _)| *level == name).map(|(_, set)| *set);
        known.ok_or_else(|| Error::unknown("level", name, Features::LEVELS.map(|(level, _)| level)))
    }

    #[inline]
    pub const fn union(self, other: Features) -> Features {
        Features(self.0 | other.0)
    }

    pub const fn intersection(self, other: Features) -> Features {
        Features(self.0 & other.0)
    }

    #[inline]
    pub const fn with(self, feature: Feature) -> Features {
        Features(self.0 | 1 << feature as u32)
    }

    /// This set with `feature` and whatever that needs.
    pub fn enable(self, feature: Feature) -> Features {
        feature.base().map_or(self, |base| self.enable(base)).with(feature)
    }

    /// This set without `feature` and whatever needs that.
    pub fn disable(self, feature: Feature) -> Features {
        let dependants = Feature::ALL.into_iter().filter(|f| f.base() == Some(feature));
        dependants.fold(Features(self.0 & !(1 << feature as u32)), Features::disable)
    }

    /// This set without what `possible` lacks, and without whatever needs that.
    pub fn within(self, possible: Features) -> Features {
        self.beyond(possible).iter().fold(self, Features::disable)
    }

    #[inline]
    pub fn has(self, feature: Feature) -> bool {
        self.0 & 1 << feature as u32 != 0
    }

    #[inline]
    pub fn has_variables(self) -> bool {
        self.has(Let) || self.has(Fun)
    }

    /// Whether a language with these features can write a program that needs `needed`.
    #[inline]
    pub fn allows(self, needed: Features) -> bool {
        let variables = if self.has_variables() { Features::VARIABLES.0 } else { 0 };
        needed.0 & !(self.0 | variables) == 0
    }

    /// The features in this set that `other` lacks.
    pub const fn beyond(self, other: Features) -> Features {
        Features(self.0 & !other.0 & Features::ALL.0)
    }

    pub fn iter(self) -> impl Iterator<Item = Feature> {
        Feature::ALL.into_iter().filter(move |f| self.has(*f))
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
