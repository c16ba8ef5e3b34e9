//! What `language.toml` says of the implementations that people write of a language. None of it changes the
//! meaning of a program.

use serde::Deserialize;

use super::manifest::Manifest;

/// The table `[limits]` of a language with its own syntax: what its implementations differ in, so that none is held
/// to it. A dialect or a target file can set each otherwise.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CommonLimits {
    pub integers: Option<u32>,
    pub any_order: Option<bool>,
}

/// The table `[statuses]`: the exit statuses with which an implementation reports an error.
#[derive(Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ExitStatuses {
    /// For an error that is found before the program runs.
    pub static_error: i32,
    /// For any other error.
    pub error: i32,
}

/// What the harness may expect of a target in this language.
pub struct Implementations {
    pub limits: CommonLimits,
    /// The exit statuses that the language prescribes, if it does.
    pub statuses: Option<ExitStatuses>,
    /// The words that some implementations want before the name of a file, such as `run`.
    pub subcommands: Vec<String>,
    /// What some implementations want after a program, such as `;;`.
    pub terminators: Vec<String>,
    /// Whether each implementation may print values in its own way.
    pub has_any_spelling: bool,
    /// Names that generated programs use, and that an implementation with more features may have as keywords.
    pub possible_keywords: Vec<String>,
    /// The kinds of error that the reference implementation leaves to the language in which it is written. A
    /// stack trace for one of them is no crash.
    pub host_errors: Vec<String>,
    /// Whether an implementation may have any subset of the features, and not only those of a level.
    pub has_subsets: bool,
    /// Whether the language's compilers take for granted that a program has no error.
    pub compilers_drop_errors: bool,
}

impl Implementations {
    /// `manifests` has the language's own first, and then those that it extends. Lists are joined, and of any
    /// other key the first that is given counts.
    pub(super) fn of(manifests: &[&Manifest]) -> Implementations {
        let joined = |list: fn(&Manifest) -> &[String]| {
            manifests.iter().flat_map(|manifest| list(manifest)).cloned().collect()
        };
        let holds = |flag: fn(&Manifest) -> Option<bool>| {
            manifests.iter().find_map(|manifest| flag(manifest)) == Some(true)
        };
        Implementations {
            limits: manifests.iter().find_map(|manifest| manifest.limits).unwrap_or_default(),
            statuses: manifests.iter().find_map(|manifest| manifest.statuses),
            subcommands: joined(|manifest| &manifest.subcommands),
            terminators: joined(|manifest| &manifest.terminators),
            has_any_spelling: holds(|manifest| manifest.any_spelling),
            possible_keywords: joined(|manifest| &manifest.possible_keywords),
            host_errors: joined(|manifest| &manifest.host_errors),
            has_subsets: holds(|manifest| manifest.subsets),
            compilers_drop_errors: holds(|manifest| manifest.compilers_drop_errors),
        }
    }
}
