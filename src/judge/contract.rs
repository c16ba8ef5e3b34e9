//! What a target is held to: the rules, the features and the limits, from the user's terms.

use std::sync::Arc;

use bigstep_generate::{ERROR_PERCENT, Profile};
use bigstep_spec::rules::Purpose;
use bigstep_spec::{Error, Expr, Feature, Features, Language, Limits, Rules};
use rustc_hash::FxHashMap;

use super::output::Spelling;
use crate::bounds::Bounds;
use crate::terms::{Reach, Terms};

/// How much a program may ask of a target.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Allowance {
    pub limits: Limits,
    /// Levels of syntax.
    pub nesting: usize,
}

/// A target that prints four times as much as a program may is taken to print without end.
const SENT: Limits = Limits { output_bytes: 256 << 10, ..Limits::DEFAULT };

impl Allowance {
    /// A plain recursive interpreter in Python can run this.
    const MODEST: Allowance =
        Allowance { limits: Limits { steps: 20_000, depth: 160, integer_bits: 256, ..SENT }, nesting: 48 };
    const STRESS: Allowance = Allowance {
        limits: Limits { steps: 200_000, depth: 20_000, integer_bits: 8192, ..SENT },
        nesting: 700,
    };
    /// For programs that the user gives. Beyond this, a right interpreter could well time out or overflow its stack.
    pub const GIVEN: Allowance = Allowance {
        limits: Limits { steps: 10_000_000, depth: 20_000, integer_bits: 1 << 16, ..SENT },
        nesting: 700,
    };

    /// Rules for statements go through a list by recursion, so they need more depth for the same work of a target.
    const STATEMENTS: Allowance = Allowance {
        limits: Limits { steps: 40_000, depth: 600, ..Allowance::MODEST.limits },
        ..Allowance::MODEST
    };

    fn within(mut self, bounds: &Bounds, reach: &Reach) -> Allowance {
        self.limits.depth = self.limits.depth.min(bounds.max_depth.unwrap_or(u64::MAX));
        self.limits.steps = self.limits.steps.min(reach.most_steps);
        Allowance { nesting: self.nesting.min(bounds.max_nesting.unwrap_or(usize::MAX)), ..self }
    }
}

#[derive(Clone)]
pub(crate) struct Contract {
    pub terms: Terms,
    pub reach: Reach,
    pub rules: Arc<Rules>,
    pub features: Features,
    /// Those of the features that the target was not seen to refuse.
    pub working: Features,
    /// Whether the target's functions can be told from its other answers.
    pub shows_functions: bool,
    /// Whether the exit status of an error is compared.
    pub compares_statuses: bool,
    /// The sentinel, if it follows each program as further statements would.
    pub follower: Option<Expr>,
    /// The kinds of value that the target prints in its own way.
    pub spellings: Vec<Spelling>,
    pub allowance: Allowance,
    pub profile: Profile,
    /// Under lexical rules a free variable is wrong wherever it stands.
    pub(super) is_lexical: bool,
    /// The rules with checks made as early as possible, which tell when a program has two faults.
    pub(super) early: Option<Arc<Rules>>,
    /// For each feature that is no matter of constructs, the rules of a language without it.
    pub(super) lacking: Vec<(Feature, Arc<Rules>)>,
    /// For each rule, the index of the first rule for the same form.
    pub first_of_form: Arc<[usize]>,
}

fn first_of_form(rules: &Rules) -> Arc<[usize]> {
    let mut firsts = FxHashMap::default();
    (0..rules.iter().len()).map(|rule| *firsts.entry(rules.form(rule)).or_insert(rule)).collect()
}

impl Contract {
    pub fn new(terms: &Terms, reach: &Reach) -> Result<Contract, Error> {
        Contract::with_rules(
            terms,
            reach,
            Rules::chosen(terms.language(), terms.rules.as_deref().unwrap_or(""))?.into(),
        )
    }

    fn with_rules(terms: &Terms, reach: &Reach, rules: Arc<Rules>) -> Result<Contract, Error> {
        let possible = reach.writable.intersection(reach.implemented).intersection(rules.features());
        let features = terms.features(possible)?;
        let bounds = &terms.bounds;
        let gives_value = |text: &str| {
            let run =
                text.parse().ok().and_then(|program| rules.run(&program, &Allowance::MODEST.limits).ok());
            run.is_some_and(|run| !run.outcome.is_error())
        };
        let caller_variables = gives_value("let f = fun a => x in let x = 1 in f(0) end end");
        let let_recursion = gives_value("let f = fun a => f in f(0) end");
        let typed = bounds.well_typed == Some(true) && terms.language().has_types();
        let no_errors = bounds.no_errors == Some(true);
        let profile = Profile {
            language: terms.language(),
            features,
            size: None,
            error_percent: if no_errors { 0 } else { ERROR_PERCENT },
            untyped: !typed,
            integer_bits: bounds.signed_bits()?.into_iter().chain(rules.literal_bits()).min(),
            exact_division: bounds.exact_division == Some(true),
            any_order: bounds.any_order == Some(true),
            stress: terms.stress,
            caller_variables: caller_variables && !typed,
            let_recursion: let_recursion && !typed,
        };
        // Where the variant does not combine with the chosen rules, they have settled the matter themselves.
        let varied = |purpose, wanted: bool| {
            wanted.then(|| rules.with(&[terms.language().serving(purpose)?]).ok().map(Arc::new))?
        };
        let lacking = terms.language().lacking.iter().filter_map(|(feature, file)| {
            Some((*feature, Arc::new(rules.with(std::slice::from_ref(file)).ok()?)))
        });
        let allowance = match terms.language().has_core() {
            _ if terms.stress => Allowance::STRESS,
            true => Allowance::MODEST,
            false => Allowance::STATEMENTS,
        };
        Ok(Contract {
            lacking: lacking.collect(),
            first_of_form: first_of_form(&rules),
            spellings: Vec::new(),
            early: varied(Purpose::EarliestErrors, terms.strict_errors),
            allowance: allowance.within(bounds, reach),
            is_lexical: terms.language().has_core() && !caller_variables && !let_recursion,
            terms: terms.clone(),
            reach: reach.clone(),
            working: features,
            shows_functions: true,
            follower: None,
            compares_statuses: terms.strict_errors && terms.language().statuses.is_some(),
            rules,
            features,
            profile,
        })
    }

    /// This contract as it would be with more limits.
    pub fn with_bounds(&self, more: Bounds) -> Result<Contract, Error> {
        let terms = Terms { bounds: more.over(self.bounds()), ..self.terms.clone() };
        let narrower = Contract::with_rules(&terms, &self.reach, self.rules.clone())?;
        Ok(Contract {
            working: self.working,
            shows_functions: self.shows_functions,
            compares_statuses: self.compares_statuses,
            follower: self.follower.clone(),
            spellings: self.spellings.clone(),
            ..narrower
        })
    }

    pub fn language(&self) -> &'static Language {
        self.rules.language()
    }

    pub fn bounds(&self) -> &Bounds {
        &self.terms.bounds
    }

    /// The allowance for a program that the user gives.
    pub fn given_allowance(&self) -> Allowance {
        Allowance::GIVEN.within(self.bounds(), &self.reach)
    }
}
