//! Makes a derivation of the solver's journal, and counts the rules in it.

use super::inference::TypeError;
use super::pattern::ShowsTypes;
use super::pattern::WORDS;
use super::solver::{Breach, Record, Solver, Stop};
use super::typing::Typing;
use super::unifier::Type;
use crate::binding::free_variables;
use crate::derivation::{Derivation, Snapshot, Step};
use crate::{Expr, Failure, Halt, Limit, Limits, Name};

/// The most variables that a step shows in its context, before the `|-`.
const MOST_BINDINGS: usize = 8;
/// The bindings of a context that are searched for variables to show.
const MOST_SEARCHED: usize = 256;
const PARTS_IN_DERIVATION: usize = 40;
/// A closed piece of at most so many nodes can be sent to a target by itself.
const LARGEST_ALONE: usize = 100;

/// The one premise that an ill-typed program is said to break.
pub struct BrokenPremise {
    /// The index of its rule among the typing rules.
    pub rule: usize,
    /// The index of the premise in that rule.
    pub premise: usize,
    /// The index of that rule's step in the derivation.
    pub step: usize,
    pub error: TypeError,
}

/// The outcome of a program that has no type.
pub fn ill_typed() -> Failure {
    Failure::Static(Name::new("ill-typed"))
}

impl Typing {
    /// How often the derivation of `program` uses each typing rule.
    pub(crate) fn uses(&self, program: &Expr, limits: &Limits) -> Vec<u32> {
        let (solver, _) = self.explain(program, limits, true);
        let mut counts = vec![0; self.rules().len()];
        solver.records().iter().filter_map(|record| record.rule).for_each(|rule| counts[rule] += 1);
        counts
    }

    /// The premise that `program` breaks, if it is ill typed.
    pub fn broken_premise(&self, program: &Expr, notation: &dyn ShowsTypes) -> Option<BrokenPremise> {
        let (solver, Err(Stop::Broken(breach))) = self.explain(program, &Limits::DEFAULT, true) else {
            return None;
        };
        let step = solver.step_of(breach)?;
        Some(BrokenPremise {
            rule: solver.records()[step].rule?,
            premise: breach.site.premise,
            step,
            error: solver.describe(breach, notation),
        })
    }

    /// The derivation of the type of `program`. If it has none, the step that breaks a premise ends in an error, and
    /// so do those below it. With `fills_in`, each unknown is shown as the default type.
    pub fn derive(
        &self,
        program: &Expr,
        limits: &Limits,
        notation: &dyn ShowsTypes,
        fills_in: bool,
    ) -> Result<Derivation, Halt> {
        if program.size() as u64 > limits.derivation_steps {
            return Err(limits.reached(Limit::Derivation));
        }
        let (solver, result) = self.explain(program, limits, true);
        let failure = match result {
            Err(Stop::Limit(limit)) => return Err(limits.reached(limit)),
            Err(Stop::Unspecified(why)) => Failure::Unspecified(why),
            _ => ill_typed(),
        };
        let records = solver.records();
        let mut drawer = Drawer { solver: &solver, notation, fills_in, variables: Vec::new() };
        let mut steps: Vec<Step> = records.iter().map(|record| drawer.step(record, failure)).collect();
        for (index, record) in records.iter().enumerate() {
            record.parent.into_iter().for_each(|parent| steps[parent].premises.push(index));
        }
        if let Err(Stop::Broken(breach)) = result {
            let below = std::iter::successors(solver.step_of(breach), |step| records[*step].parent);
            below.for_each(|step| steps[step].result = Err(failure));
        }
        Ok(Derivation { steps, typing: true })
    }
}

impl Solver<'_> {
    fn records(&self) -> &[Record] {
        self.journal.as_ref().map_or(&[], |journal| &journal.records)
    }

    /// The index of the judgment about the piece of program at which `breach` is.
    fn step_of(&self, breach: Breach) -> Option<usize> {
        self.records()
            .iter()
            .rposition(|record| self.position_of(record.subject) == Some(breach.site.position))
    }
}

/// Turns records into steps. An unknown has the same name in all of them.
struct Drawer<'d, 's> {
    solver: &'d Solver<'s>,
    notation: &'d dyn ShowsTypes,
    fills_in: bool,
    variables: Vec<Type>,
}

impl Drawer<'_, '_> {
    fn step(&mut self, record: &Record, failure: Failure) -> Step {
        let mut bindings = self.bindings(record.context);
        let more_context = bindings.len() > MOST_BINDINGS;
        bindings.truncate(MOST_BINDINGS);
        let rules = self.solver.typing.rules();
        let piece = self.solver.position_of(record.subject).map(|position| self.solver.nodes[position]);
        Step {
            rules: record.rule.iter().map(|rule| rules[*rule].rule.name.clone()).collect(),
            helper: piece.is_none(),
            result: record.result.map(|result| self.snapshot(result)).ok_or(failure),
            context: bindings.into_iter().rev().map(|(name, bound)| (name, self.snapshot(bound))).collect(),
            more_context,
            subject: self.subject(record.subject),
            premises: Vec::new(),
            alone: piece
                .filter(|piece| piece.size() <= LARGEST_ALONE && free_variables(piece).is_empty())
                .cloned(),
        }
    }

    /// The innermost binding of each name in `context`, innermost first.
    fn bindings(&self, context: Type) -> Vec<(Name, Type)> {
        let unifier = &self.solver.unifier;
        let is_binding = |context: &Type| unifier.head(*context) == Some(WORDS.binding);
        let chain = std::iter::successors(Some(context), |inner| unifier.parts(*inner).last().copied());
        let mut visible: Vec<(Name, Type)> = Vec::new();
        for parts in chain.take_while(is_binding).take(MOST_SEARCHED).map(|binding| unifier.parts(binding)) {
            // A name in brackets is the rules' own bookkeeping.
            if let Some(name) = unifier.head(parts[0])
                && !name.as_str().starts_with('(')
                && visible.iter().all(|(inner, _)| *inner != name)
            {
                visible.push((name, parts[1]));
            }
        }
        visible
    }

    fn subject(&mut self, subject: Type) -> Snapshot {
        let unifier = &self.solver.unifier;
        match unifier.head(subject) {
            Some(helper) => {
                let parts = unifier.parts(subject).iter().map(|part| self.snapshot(*part));
                Snapshot::Data(helper.to_string(), parts.collect())
            }
            None => self.snapshot(subject),
        }
    }

    fn snapshot(&mut self, value: Type) -> Snapshot {
        if let Some(position) = self.solver.position_of(value) {
            return Snapshot::Expr(self.solver.nodes[position].clone());
        }
        let pattern = self.solver.unifier.pattern(value, &mut self.variables, &mut { PARTS_IN_DERIVATION });
        let default = self.solver.typing.default_type;
        Snapshot::Text(self.notation.show(&if self.fills_in {
            pattern.with_default(default)
        } else {
            pattern
        }))
    }
}
