//! What is held against a target: which programs may be sent, and which replies meet the rules.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bigstep_generate::{ERROR_PERCENT, Profile};
use bigstep_spec::binding::free_variables;
use bigstep_spec::rules::RuleFile;
use bigstep_spec::{
    Error, ErrorKind, Expr, Feature, Features, Form, Halt, Int, Limit, Limits, Outcome, Rules, deep,
    signed_width, types,
};

use crate::answer::{Answer, Reply};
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

impl Terms {
    /// The chosen features, of those that are `possible`.
    pub fn features(&self, possible: Features) -> Result<Features, Error> {
        let mut features = self.level.as_deref().map_or(Ok(Features::ALL), Features::level)?;
        for name in self.with.iter().flat_map(|list| list.split(',')) {
            let feature = Feature::named(name)?;
            if !possible.has(feature) {
                return Err(Error::new(format!(
                    "`{name}` is asked for, but the syntax or the rules lack it"
                )));
            }
            features = features.enable(feature);
        }
        for name in self.without.iter().flat_map(|list| list.split(',')) {
            features = features.disable(Feature::named(name)?);
        }
        Ok(Features::ALL.beyond(possible).iter().fold(features, Features::disable))
    }
}

/// Why a program is not sent.
pub(crate) type Skip = &'static str;

pub(crate) struct Contract {
    pub rules: Rules,
    pub features: Features,
    pub limits: Limits,
    pub profile: Profile,
    pub strict_errors: bool,
    pub bounds: Bounds,
    nesting: usize,
    /// Under lexical rules a free variable is wrong wherever it stands, so a target may refuse it unreached.
    refuses_free: bool,
    /// The rules with checks made as early as possible, which tell when a program has two faults.
    early: Option<Rules>,
    /// The rules in the opposite order, for a target that promises no order.
    reversed: Option<Rules>,
    /// Set during the set-up, for a target whose functions cannot be told from its other answers.
    spares_functions: AtomicBool,
}

/// A plain recursive interpreter in Python has room for this.
const MODEST: Limits = Limits { steps: 20_000, depth: 160, integer_bits: 256, ..Limits::DEFAULT };
const MODEST_NESTING: usize = 48;
const STRESS: Limits = Limits { steps: 200_000, depth: 20_000, integer_bits: 8192, ..Limits::DEFAULT };
const STRESS_NESTING: usize = 700;

impl Contract {
    /// `writable` holds the features that the target's syntax has.
    pub fn new(terms: &Terms, writable: Features) -> Result<Contract, Error> {
        let rules = Rules::named(terms.rules.as_deref().unwrap_or("lexical"))?;
        let (features, bounds) =
            (terms.features(writable.intersection(rules.features()))?, terms.bounds.clone());
        let (mut limits, nesting) =
            if terms.stress { (STRESS, STRESS_NESTING) } else { (MODEST, MODEST_NESTING) };
        limits.depth = limits.depth.min(bounds.max_depth.unwrap_or(u64::MAX));
        let gives_value = |text: &str| {
            let run = text.parse().ok().and_then(|program| rules.run(&program, &MODEST).ok());
            run.is_some_and(|run| !matches!(run.outcome, Outcome::Error(_)))
        };
        let caller_variables = gives_value("let f = fun a => x in let x = 1 in f(0) end end");
        let let_recursion = gives_value("let f = fun a => f in f(0) end");
        let (typed, no_errors) = (bounds.well_typed == Some(true), bounds.no_errors == Some(true));
        let profile = Profile {
            features,
            size: None,
            error_percent: if no_errors { 0 } else { ERROR_PERCENT },
            untyped: !typed,
            integer_bits: bounds.signed_bits()?.into_iter().chain(rules.literal_bits()).min(),
            exact_division: bounds.exact_division == Some(true),
            stress: terms.stress,
            caller_variables: caller_variables && !typed,
            let_recursion: let_recursion && !typed,
        };
        // Where the variant does not combine with the chosen rules, they have settled the matter themselves.
        let varied = |name, wanted: bool| wanted.then(|| rules.with(&[RuleFile::load(name).ok()?]).ok())?;
        Ok(Contract {
            early: varied("early-checks", terms.strict_errors),
            reversed: varied("right-to-left", bounds.any_order == Some(true)),
            nesting: nesting.min(bounds.max_nesting.unwrap_or(usize::MAX)),
            refuses_free: !caller_variables && !let_recursion,
            strict_errors: terms.strict_errors,
            spares_functions: false.into(),
            rules,
            features,
            limits,
            profile,
            bounds,
        })
    }

    /// From now on, no program whose value is a function is admitted.
    pub fn spare_functions(&self) {
        self.spares_functions.store(true, Relaxed);
    }

    /// The outcome that a target is held to, if it is held to any.
    pub fn admit(&self, program: &Expr) -> Result<Outcome, Skip> {
        let bounds = &self.bounds;
        let unless = |bad: bool, why: Skip| if bad { Err(why) } else { Ok(()) };
        unless(!self.features.allows(program.features()), "other features")?;
        unless(bounds.max_size.is_some_and(|most| program.size() > most), "too large")?;
        unless(is_deeper(program, self.nesting), "too deep")?;
        let run = self.rules.run(program, &self.limits).map_err(|halt| match halt {
            Halt::Limit(Limit::Depth, _) => "too deep",
            Halt::Limit(Limit::IntegerSize, _) => "integers too wide",
            Halt::Limit(..) => "too many steps",
            Halt::Unclaimed(_) => "the rules claim nothing",
            Halt::Stuck(_) => "no rule applies",
        })?;
        let fails = matches!(run.outcome, Outcome::Error(_));
        unless(fails && bounds.no_errors == Some(true), "ends in an error")?;
        unless(run.outcome == Outcome::Function && self.spares_functions.load(Relaxed), "gives a function")?;
        unless(run.usage.inexact_division && bounds.exact_division == Some(true), "inexact division")?;
        if let Ok(Some(bits)) = bounds.signed_bits() {
            // A parser may read the digits before the sign, so the most negative literal does not fit.
            let too_wide = |n: &Int| signed_width(&(n * n.signum())) > bits.into();
            let literal = program.nodes().any(|node| matches!(node.form(), Form::Num(n) if too_wide(n)));
            unless(literal || run.usage.integer_bits > bits.into(), "integers too wide")?;
        }
        unless(bounds.well_typed == Some(true) && !types::is_well_typed(program), "not well typed")?;
        unless(
            bounds.any_order == Some(true) && self.needs_order(program, &run.outcome),
            "depends on order",
        )?;
        Ok(run.outcome)
    }

    fn needs_order(&self, program: &Expr, outcome: &Outcome) -> bool {
        // An error hides the races that come after it.
        let fails = matches!(outcome, Outcome::Error(_));
        let races = || fails || self.rules.has_race(program, &self.limits).unwrap_or(true);
        let differs =
            |rules: &Rules| !rules.run(program, &self.limits).is_ok_and(|run| run.outcome == *outcome);
        (program.features().has(Feature::Assign) && races())
            || (fails && self.reversed.as_ref().is_some_and(differs))
    }

    /// Whether `reply` meets the `expected` outcome of `program`.
    pub fn accepts(&self, program: &Expr, expected: &Outcome, reply: &Reply) -> bool {
        self.accepts_under(&self.rules, program, expected, reply)
    }

    /// The same for an outcome that other `rules` give.
    pub fn accepts_under(&self, rules: &Rules, program: &Expr, expected: &Outcome, reply: &Reply) -> bool {
        let kind = match (reply, expected) {
            (Reply::Unsent, _) | (Reply::Answer(Answer::Function), Outcome::Function) => return true,
            (Reply::Answer(Answer::Int(actual)), Outcome::Int(n)) => {
                return actual == n || is_same_double(rules, actual, n);
            }
            (Reply::Answer(Answer::Error(kind)), _) => *kind,
            _ => return false,
        };
        let meets = |other: ErrorKind| !self.strict_errors || kind == Some(other);
        let meets_outcome = |outcome: &Outcome| matches!(outcome, Outcome::Error(other) if meets(*other));
        let early =
            |rules: &Rules| rules.run(program, &self.limits).is_ok_and(|run| meets_outcome(&run.outcome));
        meets_outcome(expected)
            || (self.refuses_free && meets(ErrorKind::UnboundVariable) && !free_variables(program).is_empty())
            || (matches!(expected, Outcome::Error(_)) && self.early.as_ref().is_some_and(early))
    }
}

/// JavaScript prints a large double with no more digits than identify it, and zeros for the rest.
fn is_same_double(rules: &Rules, printed: &Int, n: &Int) -> bool {
    rules.variants().iter().any(|file| file.name == "doubles")
        && printed.to_string() == n.to_f64().value().to_string()
}

fn is_deeper(e: &Expr, most: usize) -> bool {
    e.size() > most && (most == 0 || e.children().any(|child| deep(|| is_deeper(child, most - 1))))
}
