//! The scope of a run: what it checked, and what it did not and why. Every verdict carries this. It has
//! nothing to do with the scope of a variable.

use bigstep_spec::Features;
use bigstep_spec::rules::Rule;
use serde::{Deserialize, Serialize};

use super::sizes::Size;
use crate::bounds::{Bounds, NameClass};
use crate::judge::{Contract, IdleOption, Skip, idle_options};
use crate::settings::{Settings, names};
use crate::wording::inline;

// A report lists at most so many reserved names, reasons for which the target skips programs, and lines that
// were passed over for one reason.
const MOST_NAMES: usize = 5;
const MOST_REASONS: usize = 10;
const MOST_LINES_FOR_A_REASON: usize = 3;

/// The reasons for skipping a program that the user's settings do not show. Each has the words for what is
/// then not checked, and why.
const SKIPS: [(Skip, Aspect, &str, &str); 6] = [
    (
        Skip::TooSlow,
        Aspect::Sizes,
        "some enlarged programs",
        "the target is too slow for them; raise --timeout",
    ),
    (Skip::LikeTimeOut, Aspect::Programs, "programs like one that timed out", "each would cost a time-out"),
    (Skip::LikeFinding, Aspect::Programs, "programs like those of a finding", "they could hide another"),
    (Skip::Unspecified, Aspect::Programs, "some programs", "the rules leave their outcome unspecified"),
    (Skip::OneStyle, Aspect::Styles, "some programs in the second style", "they cannot be sent in it"),
    (Skip::Unsendable, Aspect::Programs, "some programs", "they cannot be written or sent in this way"),
];

/// The kind of thing that a run has not checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Aspect {
    Features,
    /// Features that were allowed, and that no program used.
    UnusedFeatures,
    Styles,
    Names,
    /// Programs whose value is a function.
    FunctionResults,
    /// The usual way to print some kind of value, where the target is allowed its own.
    Spellings,
    Programs,
    Cases,
    /// Programs that the target itself has skipped.
    Skipped,
    /// A second fault that a known finding could hide.
    Baseline,
    /// Programs that are large in some measure.
    Sizes,
}

/// Something that the verdict says nothing of.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Omission {
    pub kind: Aspect,
    pub what: Vec<String>,
    pub why: String,
}

impl Omission {
    /// Whether the ledger's counts of skipped programs tell of this omission already.
    pub fn is_among_skipped(&self) -> bool {
        SKIPS.iter().any(|(.., why)| *why == self.why)
    }
}

/// A line that the target wrote, and that no verdict rests on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PassedOverLine {
    pub line: String,
    pub why: String,
}

/// The part of a report that says what its verdict covers.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct RunScope {
    /// The level in words, with what is added to it. `None` in a report of the first two releases.
    pub level: Option<String>,
    /// The features that the judged programs used. `None` in a report of the first release.
    pub checked: Option<Vec<String>>,
    pub syntax: String,
    /// The styles in which programs were sent.
    pub styles: Vec<String>,
    /// How large the enlarged programs were.
    pub sizes: Vec<Size>,
    pub not_checked: Vec<Omission>,
    /// What the language's rules say nothing about.
    pub never_covered: Option<String>,
    pub passed_over: Vec<PassedOverLine>,
    /// The options that the user gave, and that could not apply.
    pub no_effect: Vec<IdleOption>,
}

fn level_in_words(settings: &Settings) -> String {
    let added: Vec<&str> = names(&settings.with).collect();
    let level = format!("the level `{}`", settings.level.as_deref().unwrap_or("full"));
    let level = if added.is_empty() { level } else { format!("{level} with {}", added.join(", ")) };
    if settings.checks_types() { format!("{level}, with its typing rules") } else { level }
}

impl RunScope {
    /// What is left out before any program is sent. `narrower` is the class of names that the target's parser
    /// takes, if the set-up has seen it refuse others. `of_dialect` holds the limits that come from the
    /// dialect, and not from the user.
    pub fn of(contract: &Contract, narrower: Option<NameClass>, of_dialect: &Bounds) -> RunScope {
        let mut scope = RunScope {
            level: Some(level_in_words(&contract.settings)),
            checked: Some(Vec::new()),
            syntax: contract.capabilities.syntax.clone(),
            never_covered: contract.language().never_covers.clone(),
            no_effect: idle_options(contract),
            ..RunScope::default()
        };
        scope.omit_features(contract);
        scope.omit_by_limits(contract);
        scope.no_effect.retain(|idle| !of_dialect.has_flag(&idle.option));
        scope.omit_names(contract.bounds(), narrower);
        scope.omit_kinds_of_error(contract);
        scope.omit_types(contract);
        scope.omit_spellings(contract);
        scope.omit_sizes(contract);
        scope
    }

    fn omit_names(&mut self, bounds: &Bounds, narrower: Option<NameClass>) {
        match (narrower.and_then(NameClass::others), bounds.names.and_then(NameClass::others)) {
            (Some(others), _) => self.omit(Aspect::Names, others, "the target's parser refuses them"),
            (_, Some(others)) => self.omit(Aspect::Names, others, "left out by `names`"),
            _ => {}
        }
        if !bounds.reserved.is_empty() {
            let more = if bounds.reserved.len() > MOST_NAMES { " and others" } else { "" };
            let some = bounds.reserved[..bounds.reserved.len().min(MOST_NAMES)].join(", ");
            self.omit(Aspect::Names, &format!("the names {some}{more}"), "they are reserved");
        }
    }

    fn omit_kinds_of_error(&mut self, contract: &Contract) {
        let is_strict = contract.settings.strict_errors;
        // A language may have one exit status for static errors and another for the rest, as Lox has.
        match contract.language().implementations.statuses {
            Some(statuses)
                if !contract.learned.compares_statuses && contract.bounds().no_errors != Some(true) =>
            {
                let advice = if is_strict { "" } else { ", unless you pass --strict-errors" };
                let what = format!("the exit statuses {} and {}", statuses.static_error, statuses.error);
                self.omit(Aspect::Programs, &what, &format!("any error meets any other{advice}"));
            }
            None if is_strict
                && contract.can_compare_kinds()
                && contract.rules.iter().any(Rule::raises_declared_error) =>
            {
                self.omit(Aspect::Programs, "the kinds of the language's own errors", "any error meets them");
            }
            _ => {}
        }
    }

    fn omit_types(&mut self, contract: &Contract) {
        let language = contract.language();
        let Some(check) = contract.rules.type_check() else {
            if language.is_typed {
                self.omit(Aspect::Programs, "types and ill-typed programs", "pass --types for those");
            }
            return;
        };
        if !check.shows_type {
            self.omit(
                Aspect::Programs,
                "which type a program has",
                "no type was found in the target's answers",
            );
        }
        if !check.shows_value && language.is_run {
            let why = if check.runs {
                "their spellings cannot be told beside a type"
            } else {
                "the target prints none"
            };
            self.omit(Aspect::Programs, "values", why);
        }
    }

    fn omit_spellings(&mut self, contract: &Contract) {
        for spelling in &contract.learned.spellings {
            if contract.settings.spellings.get(&spelling.kind) == Some(&spelling.of_target) {
                self.omit(
                    Aspect::Spellings,
                    &format!("the spelling `{}`", spelling.usual),
                    "the target file gives the target's own",
                );
            }
        }
        if !contract.learned.shows_functions {
            let why = "the target's functions cannot be read as such; a `function` pattern in a target file can say how they look";
            self.omit(Aspect::FunctionResults, "programs whose value is a function", why);
        }
    }

    /// Notes that `what` is not checked. Things with the same reason are listed together.
    pub fn omit(&mut self, kind: Aspect, what: &str, why: &str) {
        match self.not_checked.iter_mut().find(|known| known.kind == kind && known.why == why) {
            Some(known) if known.what.iter().any(|named| named == what) => {}
            Some(known) => known.what.push(what.into()),
            None => self.not_checked.push(Omission { kind, what: vec![what.into()], why: why.into() }),
        }
    }

    /// Names the programs that were skipped, if the reason is one of `SKIPS`.
    pub fn omit_skipped(&mut self, skip: Skip) {
        if let Some((_, kind, what, why)) = SKIPS.iter().find(|(known, ..)| *known == skip) {
            self.omit(*kind, what, why);
        }
    }

    pub fn pass_over(&mut self, line: &str, why: &str) {
        let new = PassedOverLine { line: inline(line, 200), why: why.into() };
        let count = self.passed_over.iter().filter(|known| known.why == why).count();
        if count < MOST_LINES_FOR_A_REASON && !self.passed_over.contains(&new) {
            self.passed_over.push(new);
        }
    }

    /// Names a reason for which the target has skipped programs. It may give another for each, so only the first few are kept.
    pub fn omit_declined(&mut self, why: &str) {
        let count = self.not_checked.iter().filter(|omission| omission.kind == Aspect::Skipped).count();
        let why = if count < MOST_REASONS { inline(why, 200) } else { "for other reasons".into() };
        self.omit(Aspect::Skipped, "programs that the target skips", &why);
    }

    fn omit_features(&mut self, contract: &Contract) {
        let settings = &contract.settings;
        let capabilities = &contract.capabilities;
        // Each set of features narrows the one before it. A feature is listed with the first reason that leaves it out.
        let reasons = [
            (
                settings.offered().unwrap_or_default(),
                format!("beyond the level `{}`", settings.level.as_deref().unwrap_or("")),
            ),
            (settings.wanted().unwrap_or_default(), "left out by `without`".into()),
            (capabilities.writable, format!("the syntax `{}` has no template", capabilities.syntax)),
            (capabilities.implemented, "not in this interpreter".into()),
            (contract.features, format!("not in the rules `{}`", contract.rules.name())),
            (contract.working, "the target refuses every such program".into()),
        ];
        let mut left = contract.language().usual_features().union(contract.features);
        for (kept, why) in reasons {
            left.beyond(kept).iter().for_each(|feature| self.omit(Aspect::Features, feature.name(), &why));
            left = left.intersection(kept);
        }
    }

    fn omit_by_limits(&mut self, contract: &Contract) {
        let bounds = contract.bounds();
        let has_effect = |option: &str| self.no_effect.iter().all(|idle| idle.option != option);
        let on = |option: &str, what: &str| {
            (bounds.has_flag(option) && has_effect(option)).then(|| what.to_owned())
        };
        // A template that does arithmetic of its own could overflow, so programs with its feature keep a bit to spare.
        let spare = contract.capabilities.computing.intersection(contract.working);
        let spare =
            if spare == Features::NONE { String::new() } else { format!(" (one bit less with {spare})") };
        let all = [
            bounds
                .integers
                .filter(|bits| *bits > 0)
                .map(|bits| format!("integers beyond {bits} bits{spare}")),
            on("--exact-division", "divisions with a remainder"),
            on("--any-order", "the order of evaluation"),
            on("--no-errors", "errors"),
            on("--well-typed", "ill-typed programs"),
            bounds
                .min_parameters
                .filter(|least| *least > 0)
                .map(|least| format!("functions with parameters fewer than {least}")),
            bounds.max_size.map(|most| format!("programs of more than {most} nodes")),
        ];
        all.iter().flatten().for_each(|what| self.omit(Aspect::Programs, what, "beyond the target's limits"));
        if let Some(bits) = contract.rules.literal_bits() {
            self.omit(
                Aspect::Programs,
                &format!("literals beyond {bits} bits"),
                "the rules claim nothing of them",
            );
        }
    }

    /// Whether programs are known to have used all of `features`.
    pub fn covers(&self, features: Features) -> bool {
        features.iter().all(|feature| self.checked.iter().flatten().any(|name| name == feature.name()))
    }

    /// Notes that programs have used `more`, and names those of the `allowed` features that none has used yet. Both are
    /// lists with commas, as reports store them.
    pub fn add_used(&mut self, more: &str, allowed: &str) {
        let is_used = |name: &&str| {
            more.split(',')
                .chain(self.checked.iter().flatten().map(String::as_str))
                .any(|checked| checked == *name)
        };
        let (used, mut unused): (Vec<&str>, Vec<&str>) =
            allowed.split(',').filter(|name| !name.is_empty()).partition(is_used);
        self.checked = Some(used.into_iter().map(String::from).collect());
        self.not_checked.retain(|omission| omission.kind != Aspect::UnusedFeatures);
        let named: Vec<&String> = self
            .not_checked
            .iter()
            .filter(|omission| omission.kind == Aspect::Features)
            .flat_map(|omission| &omission.what)
            .collect();
        unused.retain(|name| named.iter().all(|omitted| omitted != name));
        unused
            .iter()
            .for_each(|name| self.omit(Aspect::UnusedFeatures, name, "no program of this run used them"));
    }

    /// Adds the scope of another part of the same run.
    pub fn join(&mut self, other: &RunScope, allowed: &str) {
        for Omission { kind, what, why } in &other.not_checked {
            what.iter().for_each(|what| self.omit(*kind, what, why));
        }
        // A measure that either part has reached is no longer an omission.
        for size in [self.sizes.clone(), other.sizes.clone()].concat() {
            self.add_size(size);
        }
        other.passed_over.iter().for_each(|noise| self.pass_over(&noise.line, &noise.why));
        if self.checked.is_some() {
            // An old report does not say which features were used, and is taken to have used all that were allowed.
            self.add_used(&other.checked.as_ref().map_or(allowed.into(), |names| names.join(",")), allowed);
        }
    }
}
