//! The contract: what one target is held to. It is made of the user's settings, and of the capabilities, which say
//! what the target's dialect can write and what a built-in interpreter can run.
//!
//! `admission.rs` uses the contract to say which programs may be sent, and `acceptance.rs` which replies are right.

use std::sync::Arc;

use bigstep_generate::{ERROR_PERCENT, Profile};
use bigstep_spec::rules::Purpose;
use bigstep_spec::{Error, Expr, Feature, Features, Language, Rules, Sample, TypeCheck};

use super::allowance::Allowance;
use super::output::Spelling;
use super::sizing::Sizing;
use crate::bounds::Bounds;
use crate::settings::{Capabilities, Settings};

/// What the first programs have shown of a target, beyond its features.
#[derive(Clone)]
pub(crate) struct Learned {
    /// Whether the target's functions can be told from its other answers.
    pub shows_functions: bool,
    /// Whether the exit status of an error is compared.
    pub compares_statuses: bool,
    /// The sentinel, if it follows each program in the same file or at the same prompt, as more statements would.
    pub follower: Option<Expr>,
    /// The kinds of value that the target prints in its own way.
    pub spellings: Vec<Spelling>,
}

/// Other rules than those in force, by which a doubtful program or reply is decided.
#[derive(Clone)]
pub(super) struct Variations {
    /// The rules with every check made as early as possible. A program with two errors may end in the other one
    /// under these. They are needed only where kinds of error are compared.
    pub early: Option<Arc<Rules>>,
    /// For each feature that has no construct, such as a built-in function, the rules of the language without it.
    pub lacking: Vec<(Feature, Arc<Rules>)>,
}

/// The rules, features and limits that hold for one target.
#[derive(Clone)]
pub(crate) struct Contract {
    pub settings: Settings,
    pub capabilities: Capabilities,
    pub rules: Arc<Rules>,
    /// The features that are asked for and possible.
    pub features: Features,
    /// Those of the features that the target was not seen to refuse.
    pub working: Features,
    pub learned: Learned,
    /// How much a generated program may ask of the target.
    pub allowance: Allowance,
    /// What kind of programs are generated.
    pub profile: Profile,
    /// Whether a free variable is wrong wherever it stands, so that a target may refuse it before the program runs.
    pub(super) may_refuse_free_variables: bool,
    pub(super) variations: Variations,
}

impl Variations {
    /// A variant that does not combine with `rules` is left out, since `rules` then already decide what it would
    /// change.
    fn of(rules: &Rules, settings: &Settings) -> Variations {
        let language = rules.language();
        let varied = |file| rules.with(&[file]).ok().map(Arc::new);
        let early =
            if settings.strict_errors { language.variants.serving(Purpose::EarliestErrors) } else { None };
        Variations {
            early: early.and_then(varied),
            lacking: language
                .lacking
                .iter()
                .filter_map(|(feature, file)| Some((*feature, varied(file.clone())?)))
                .collect(),
        }
    }
}

/// Whether the language's sample for `purpose` ends well under `rules`. `None` if it has no such sample.
fn ends_well(rules: &Rules, purpose: Sample) -> Option<bool> {
    let sample = rules.language().samples.of(purpose).next()?;
    Some(rules.run(sample, &Allowance::MODEST.limits).is_ok_and(|run| !run.outcome.is_error()))
}

impl Contract {
    pub fn new(settings: &Settings, capabilities: &Capabilities) -> Result<Contract, Error> {
        if settings.types && !settings.language().has_types() {
            return Err(Error::new(format!(
                "--types needs typing rules, and `{}` has none",
                settings.language().name
            )));
        }
        // Until a target has shown what it prints, it is taken to print all that the rules give.
        let check = TypeCheck {
            shows_type: true,
            runs: settings.language().is_run,
            shows_value: settings.language().is_run,
            has_annotations: capabilities.has_annotations,
            notation: capabilities.type_notation.clone(),
        };
        Contract::checking(settings, capabilities, check)
    }

    /// As `new`, for a target that does what `check` says if it is held to the typing rules.
    pub fn checking(
        settings: &Settings,
        capabilities: &Capabilities,
        check: TypeCheck,
    ) -> Result<Contract, Error> {
        let rules = Rules::chosen(settings.language(), settings.rules.as_deref().unwrap_or(""))?;
        let mut settings = settings.clone();
        if settings.checks_types() {
            // A dialect with annotations sets this limit for the targets that check no types.
            settings.bounds.well_typed = None;
        }
        Contract::with_rules(
            &settings,
            capabilities,
            rules.checking(settings.checks_types().then_some(check)).into(),
        )
    }

    /// Its rules as they evaluate programs, whatever the target is held to. A case states its outcome by these.
    pub fn evaluating_rules(&self) -> Result<Arc<Rules>, Error> {
        match self.rules.type_check() {
            None => Ok(self.rules.clone()),
            Some(_) => Rules::compose(self.language(), self.rules.variants()).map(Arc::new),
        }
    }

    fn with_rules(
        settings: &Settings,
        capabilities: &Capabilities,
        rules: Arc<Rules>,
    ) -> Result<Contract, Error> {
        let language = settings.language();
        let bounds = &settings.bounds;
        let possible =
            capabilities.writable.intersection(capabilities.implemented).intersection(rules.features());
        let features = settings.features(possible)?;
        // Two samples show whether a function can read its caller's variables, and whether one that a plain `let`
        // binds can see itself. If either holds, a variable that is free in the text may still have a value.
        let caller_variables = ends_well(&rules, Sample::CallerVariable);
        let let_recursion = ends_well(&rules, Sample::LetRecursion);
        // Whether programs that have no type may be generated.
        let needs_types = bounds.well_typed == Some(true) || language.is_typed || settings.types;
        let untyped = !needs_types || !language.has_types();
        let profile = Profile {
            language,
            features,
            size: None,
            error_percent: if bounds.no_errors == Some(true) { 0 } else { ERROR_PERCENT },
            untyped,
            checks_types: settings.checks_types(),
            integer_bits: bounds.signed_bits()?.into_iter().chain(rules.literal_bits()).min(),
            exact_division: bounds.exact_division == Some(true),
            any_order: bounds.any_order == Some(true),
            stress: settings.stress,
            caller_variables: untyped && caller_variables == Some(true),
            let_recursion: untyped && let_recursion == Some(true),
        };
        let allowance = if settings.stress { Allowance::STRESS } else { Sizing::of(language).allowance };
        Ok(Contract {
            settings: settings.clone(),
            capabilities: capabilities.clone(),
            features,
            working: features,
            learned: Learned {
                shows_functions: true,
                compares_statuses: settings.strict_errors && language.implementations.statuses.is_some(),
                follower: None,
                spellings: Vec::new(),
            },
            allowance: allowance.within(bounds, capabilities),
            profile,
            may_refuse_free_variables: caller_variables == Some(false) && let_recursion == Some(false),
            variations: Variations::of(&rules, settings),
            rules,
        })
    }

    /// This contract as it would be with more limits.
    pub fn with_bounds(&self, more: Bounds) -> Result<Contract, Error> {
        let settings = Settings { bounds: more.over(self.bounds()), ..self.settings.clone() };
        let narrower = Contract::with_rules(&settings, &self.capabilities, self.rules.clone())?;
        Ok(Contract { working: self.working, learned: self.learned.clone(), ..narrower })
    }

    pub fn language(&self) -> &'static Language {
        self.rules.language()
    }

    pub fn bounds(&self) -> &Bounds {
        &self.settings.bounds
    }

    pub fn enlarged_allowance(&self) -> Allowance {
        let allowance =
            if self.settings.stress { Allowance::ENLARGED_UNDER_STRESS } else { Allowance::ENLARGED };
        allowance.within(self.bounds(), &self.capabilities)
    }

    /// The allowance for a program that the user gives.
    pub fn given_allowance(&self) -> Allowance {
        Allowance::GIVEN.within(self.bounds(), &self.capabilities)
    }
}
