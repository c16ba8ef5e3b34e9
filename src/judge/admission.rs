//! Which programs may be sent to a target. Most guards against a false alarm, which is a finding in a right target,
//! are here. `skip.rs` lists the reasons for not sending a program.

use bigstep_spec::text::Source;
use bigstep_spec::types::Inferred;
use bigstep_spec::{
    Expr, Feature, Features, Form, Int, Item, Language, Limits, Outcome, Rules, signed_width, whole_width,
};

use super::allowance::Allowance;
use super::contract::Contract;
use super::skip::Skip;
use crate::targets::Trial;

fn skip_if(condition: bool, why: Skip) -> Result<(), Skip> {
    if condition { Err(why) } else { Ok(()) }
}

impl Contract {
    /// The outcome that the target must give for `program`, or the reason why the program is not sent.
    pub fn admit(&self, program: &Expr) -> Result<Outcome, Skip> {
        self.admit_within(program, &self.allowance)
    }

    /// `program` with its outcome, if it may be sent.
    pub fn trial(&self, program: &Expr) -> Option<Trial> {
        self.admit(program).ok().map(|expected| Trial { program: program.clone(), expected })
    }

    /// As `admit`, with another allowance than the usual one.
    pub fn admit_within(&self, program: &Expr, allowance: &Allowance) -> Result<Outcome, Skip> {
        let bounds = self.bounds();
        let language = self.language();
        let features = program.features();
        skip_if(!self.features.allows(features), Skip::OtherFeatures)?;
        skip_if(!self.working.allows(features), Skip::FailingFeature)?;
        skip_if(bounds.max_size.is_some_and(|most| program.size() > most), Skip::TooLarge)?;
        skip_if(bounds.min_parameters.is_some_and(|least| has_fewer(program, least)), Skip::NoParameters)?;
        skip_if(language.grammar.check(program, language.sort).is_err(), Skip::IllFormed)?;
        let run = allowance.run(&self.rules, program)?;
        skip_if(run.outcome.is_unspecified(), Skip::Unspecified)?;
        skip_if(run.outcome.is_ill_typed() && !self.settings.checks_types(), Skip::IllTyped)?;
        skip_if(run.outcome.is_static_error() && is_right_by_chance(language, program), Skip::IllFormed)?;
        let missing = language.features.beyond(self.working);
        skip_if(self.relies_on(program, &run.outcome, missing).next().is_some(), Skip::OtherFeatures)?;
        let has_error = (run.outcome.is_error() && !run.outcome.is_ill_typed()) || run.usage.caught_error;
        skip_if(has_error && bounds.no_errors == Some(true), Skip::EndsInError)?;
        skip_if(run.outcome == Outcome::Function && !self.learned.shows_functions, Skip::GivesFunction)?;
        skip_if(run.usage.inexact_division && bounds.exact_division == Some(true), Skip::InexactDivision)?;
        if let Ok(Some(bits)) = bounds.signed_bits() {
            // A template that negates or subtracts on its own needs a bit to spare.
            let computes = features.intersection(self.capabilities.computing) != Features::NONE;
            let bits = u64::from(bits) - u64::from(computes);
            skip_if(widest_literal(program).max(run.usage.integer_bits) > bits, Skip::TooWide)?;
        }
        let needs_type = bounds.well_typed == Some(true) && language.has_types();
        // The limit is there for targets that need annotations, which polymorphism would make wrong.
        let has_type = || {
            matches!(
                self.rules.typing().infer_annotated(program, &Limits::DEFAULT),
                Ok(Inferred::Type(_) | Inferred::Huge(_))
            )
        };
        skip_if(needs_type && !has_type(), Skip::IllTyped)?;
        skip_if(
            run.outcome.ends_well() && self.stops_follower(program, &run.outcome, allowance),
            Skip::Unsendable,
        )?;
        let needs_order = || self.rules.depends_on_order(program, &allowance.limits).unwrap_or(true);
        skip_if(bounds.any_order == Some(true) && needs_order(), Skip::NeedsOrder)?;
        Ok(run.outcome)
    }

    /// Whether `program` would keep the sentinel after it from printing, as a `return` at the top level does.
    fn stops_follower(&self, program: &Expr, alone: &Outcome, allowance: &Allowance) -> bool {
        let both = self
            .learned
            .follower
            .as_ref()
            .and_then(|next| self.language().joined(&[program.clone(), next.clone()]));
        both.and_then(|both| self.rules.run(&both, &allowance.limits).ok())
            .is_some_and(|run| !run.outcome.ends_well() || run.outcome == *alone)
    }

    /// Those of `features` that have no construct, such as a built-in function, and without which `program`
    /// would have another `outcome`.
    pub fn relies_on(
        &self,
        program: &Expr,
        outcome: &Outcome,
        features: Features,
    ) -> impl Iterator<Item = Feature> {
        // `lacking` holds the rules without each such feature. Under those the program may never end, so the run
        // gets only a few times the usual limits.
        let usual = std::cell::LazyCell::new(|| self.allowance_for(program).limits);
        let differs = move |rules: &Rules| {
            let limits = Limits { steps: 4 * usual.steps, depth: 4 * usual.depth, ..*usual };
            !rules.run(program, &limits).is_ok_and(|run| run.outcome == *outcome)
        };
        self.variations
            .lacking
            .iter()
            .filter(move |(feature, rules)| features.has(*feature) && differs(rules))
            .map(|(feature, _)| *feature)
    }

    /// `program` without the node at its root that fixes its exact text or spacing, if the target's features do not
    /// include such layout.
    pub fn fitted(&self, program: &Expr) -> Expr {
        let has_unwanted_layout = program.construct().is_some_and(|construct| {
            construct.signature().is_layout() && !self.features.allows(construct.signature().features)
        });
        match program.children().next() {
            Some(plain) if has_unwanted_layout => plain.clone(),
            _ => program.clone(),
        }
    }

    /// The usual allowance or, for a program of the user's that needs more, enough for it and for programs like it.
    pub fn allowance_for(&self, program: &Expr) -> Allowance {
        if self.allowance.run(&self.rules, program).is_ok() {
            return self.allowance;
        }
        let mut larger = self.given_allowance();
        let Ok(run) = larger.run(&self.rules, program) else { return self.allowance };
        // The usual steps and twice what the program takes leave room for its variations, and still stop one that
        // loops.
        larger.limits.steps = larger.limits.steps.min(self.allowance.limits.steps + 2 * run.usage.steps);
        larger
    }
}

/// The bits of the widest number in the text of `program`. Of a number with a fraction, the whole part counts.
fn widest_literal(program: &Expr) -> u64 {
    // A parser may read the digits before the sign, so the most negative literal does not fit.
    let of_integer = |n: &Int| signed_width(&(n * n.signum()));
    let of_item = |item: &Item| match item {
        Item::Integer(n) => of_integer(n),
        Item::Decimal(bits, _) => whole_width(f64::from_bits(*bits)),
        _ => 0,
    };
    let of_node = |node: &Expr| match node.form() {
        Form::Num(n) => Some(of_integer(n)),
        Form::Other(construct) => construct.parts().iter().flatten().map(of_item).max(),
        _ => None,
    };
    program.nodes().filter_map(of_node).max().unwrap_or(0)
}

/// Whether `program` has a syntax error that was written on purpose, and yet its text parses as something else.
fn is_right_by_chance(language: &Language, program: &Expr) -> bool {
    let is_wrong =
        program.nodes().filter_map(Expr::construct).any(|construct| construct.signature().is_wrong);
    is_wrong && language.read_any(None, &Source::raw("", &language.store(program)), &Limits::DEFAULT).is_ok()
}

/// Whether a function or a call has fewer than `least` parameters or arguments.
fn has_fewer(program: &Expr, least: usize) -> bool {
    program.nodes().any(|node| match node.form() {
        Form::Fun(params, _) => params.len() < least,
        Form::Call(_, args) => args.len() < least,
        _ => false,
    })
}
