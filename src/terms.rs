//! What the user asks for, and what a target can be asked.

use bigstep_spec::{Error, Feature, Features};

use crate::bounds::Bounds;

/// The user's choices, from flags, a target file or the library.
#[derive(Clone, Debug, Default)]
pub(crate) struct Terms {
    pub rules: Option<String>,
    pub level: Option<String>,
    pub with: Vec<String>,
    pub without: Vec<String>,
    pub strict_errors: bool,
    pub stress: bool,
    pub bounds: Bounds,
}

/// The names in lists that commas part.
pub(crate) fn names(lists: &[String]) -> impl Iterator<Item = &str> {
    lists.iter().flat_map(|list| list.split(',')).map(str::trim)
}

impl Terms {
    /// These choices over those of a target file. A level starts afresh, and a feature that is asked for here is
    /// not left out again.
    pub fn over(&self, file: &Terms) -> Result<Terms, Error> {
        let file_features = if self.level.is_some() { &Terms::default() } else { file };
        let mut asked = Features::NONE;
        for name in names(&self.with) {
            asked = asked.enable(Feature::named(name)?);
        }
        let is_asked = |name: &&str| Feature::named(name).is_ok_and(|feature| asked.has(feature));
        let without = names(&file_features.without).filter(|name| !is_asked(name)).map(String::from);
        Ok(Terms {
            rules: self.rules.clone().or(file.rules.clone()),
            level: self.level.clone().or(file.level.clone()),
            with: [&file_features.with[..], &self.with].concat(),
            without: without.chain(self.without.iter().cloned()).collect(),
            strict_errors: self.strict_errors || file.strict_errors,
            stress: self.stress,
            bounds: self.bounds.clone().over(&file.bounds),
        })
    }

    /// These choices, with the limits that they leave open taken from a dialect.
    pub fn within(&self, dialect: &Bounds) -> Terms {
        Terms { bounds: self.bounds.clone().over(dialect), ..self.clone() }
    }

    /// The level's features, with those that are added.
    pub fn offered(&self) -> Result<Features, Error> {
        let level = self.level.as_deref().map_or(Ok(Features::ALL), Features::level)?;
        names(&self.with).try_fold(level, |features, name| Ok(features.enable(Feature::named(name)?)))
    }

    pub fn wanted(&self) -> Result<Features, Error> {
        names(&self.without).try_fold(self.offered()?, |all, name| Ok(all.disable(Feature::named(name)?)))
    }

    /// The wanted features, of those that are `possible`.
    pub fn features(&self, possible: Features) -> Result<Features, Error> {
        let wanted = self.wanted()?;
        let is_possible = |name: &&str| Feature::named(name).is_ok_and(|feature| possible.has(feature));
        if let Some(name) = names(&self.with).find(|name| !is_possible(name)) {
            return Err(Error::new(format!("`{name}` is asked for, but the syntax or the rules lack it")));
        }
        Ok(wanted.within(possible))
    }
}

/// What can be put to a target at all, whatever the user asks for.
#[derive(Clone, Debug)]
pub(crate) struct Reach {
    /// The name of its syntax, and the features that this can write.
    pub syntax: String,
    pub writable: Features,
    /// The features that a built-in interpreter has.
    pub implemented: Features,
    /// Those that only its statements can write.
    pub statements_only: Features,
    /// Of these, the ones whose expression template was removed. The author of the dialect may have meant that the
    /// language lacks them.
    pub doubtful: Features,
    /// Those whose templates do arithmetic of their own, which could overflow where the program does not.
    pub computing: Features,
    /// A built-in interpreter runs out of fuel not far beyond this.
    pub most_steps: u64,
}

impl Default for Reach {
    fn default() -> Reach {
        Reach {
            syntax: "simpl".into(),
            writable: Features::ALL,
            implemented: Features::ALL,
            statements_only: Features::NONE,
            doubtful: Features::NONE,
            computing: Features::NONE,
            most_steps: u64::MAX,
        }
    }
}
