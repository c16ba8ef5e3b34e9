//! What the typing rules say of a whole program.

use super::pattern::{Pattern, ShowsTypes, WORDS};
use super::solver::{Breach, Journal, Reason, Solver, Stop, Waiver};
use super::typing::Typing;
use super::unifier::{Mismatch, Type};
use crate::{Expr, Halt, Limits, Name};

#[derive(Clone, Debug, PartialEq)]
pub enum Inferred {
    Type(Pattern),
    /// The program has a type that is too large to compare. This is its start.
    Huge(Pattern),
    IllTyped,
    /// Checkers may differ on the program, for this reason.
    Unspecified(Name),
}

/// Why a program has no type.
#[derive(Clone, Debug)]
pub struct TypeError {
    /// The expression at fault, as an index into `Expr::nodes`.
    pub node: usize,
    /// What is wrong with that expression, as a sentence with no subject: "has the type …".
    complaint: String,
}

impl TypeError {
    /// The sentence on what is wrong, in which `subject` stands for the expression at fault.
    pub fn about(&self, subject: &str) -> String {
        format!("{subject} {}", self.complaint)
    }
}

/// How a program fares with the typing rules. Programs that fare alike test the same lines of a checker.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TypingKind {
    WellTyped,
    /// It has a type only since some variable is used at two.
    Polymorphic,
    /// It breaks this premise of this rule. Where two types differ only in their parts, `within` has their constructor.
    Broken {
        rule: usize,
        premise: usize,
        is_cycle: bool,
        within: Option<Name>,
    },
}

// A type can be exponentially larger than its program, so each use of one takes at most so many parts.
const PARTS_IN_ANSWER: usize = 1000;
const PARTS_IN_ANNOTATION: usize = 200;
const PARTS_IN_ERROR: usize = 16;
/// So many demands are tried as the one that an ill-typed program breaks.
const MOST_SUSPECTS: usize = 200;

impl Typing {
    fn solver<'s>(
        &'s self,
        program: &'s Expr,
        limits: &'s Limits,
        given: &[(Name, Name)],
    ) -> (Solver<'s>, Type) {
        let mut solver = Solver::new(self, program, limits);
        let mut context = solver.unifier.constant(WORDS.empty);
        for (name, constant) in given {
            let binding = [solver.unifier.constant(*name), solver.unifier.constant(*constant), context];
            context = solver.unifier.apply(WORDS.binding, &binding);
        }
        (solver, context)
    }

    pub fn infer(&self, program: &Expr, limits: &Limits) -> Result<Inferred, Halt> {
        self.infer_open(program, limits, &[])
    }

    /// As `infer`, for a program that is sent with the annotations of `of_nodes`. An annotation has no variables, so
    /// nothing is generalised.
    pub fn infer_annotated(&self, program: &Expr, limits: &Limits) -> Result<Inferred, Halt> {
        let (mut solver, context) = self.solver(program, limits, &[]);
        solver.generalises = false;
        solver.infer(context, limits)
    }

    /// As `infer`, where each of the `given` free variables has a type with no parts.
    pub(crate) fn infer_open(
        &self,
        program: &Expr,
        limits: &Limits,
        given: &[(Name, Name)],
    ) -> Result<Inferred, Halt> {
        let (mut solver, context) = self.solver(program, limits, given);
        solver.infer(context, limits)
    }

    pub fn is_well_typed(&self, program: &Expr) -> bool {
        matches!(self.infer(program, &Limits::DEFAULT), Ok(Inferred::Type(_) | Inferred::Huge(_)))
    }

    /// `None` if the rules leave that unspecified, or reach a limit.
    pub fn kind_of(&self, program: &Expr) -> Option<TypingKind> {
        let (mut solver, context) = self.solver(program, &Limits::DEFAULT, &[]);
        let Breach { site, reason } = match solver.solve(context) {
            Ok(_)
                if self.is_polymorphic
                    && self.infer_annotated(program, &Limits::DEFAULT) == Ok(Inferred::IllTyped) =>
            {
                return Some(TypingKind::Polymorphic);
            }
            Ok(_) => return Some(TypingKind::WellTyped),
            Err(Stop::Broken(breach)) => breach,
            Err(_) => return None,
        };
        let (is_cycle, within) = match reason {
            Reason::Types { mismatch, within, .. } => (matches!(mismatch, Mismatch::Cycle), within),
            _ => (false, None),
        };
        Some(TypingKind::Broken { rule: site.rule, premise: site.premise, is_cycle, within })
    }

    /// Runs the rules with a journal.
    fn record<'s>(
        &'s self,
        program: &'s Expr,
        limits: &'s Limits,
        waiver: Waiver,
        generalises: bool,
    ) -> (Solver<'s>, Result<Type, Stop>) {
        let (mut solver, context) = self.solver(program, limits, &[]);
        solver.waiver = waiver;
        solver.generalises = generalises;
        solver.journal = Some(Journal::default());
        let result = solver.solve(context);
        (solver, result)
    }

    /// The first place at which `program` is seen to have no type, if there is one.
    pub fn first_error(&self, program: &Expr, notation: &dyn ShowsTypes) -> Option<TypeError> {
        match self.record(program, &Limits::DEFAULT, Waiver::None, true) {
            (solver, Err(Stop::Broken(breach))) => Some(solver.describe(breach, notation)),
            _ => None,
        }
    }

    /// The run that reports show, and how it has ended. Of an ill-typed program it is one in which a single demand is
    /// waived, if one is enough, and the outermost such. A checker that lacks an inner demand fails on a smaller
    /// program anyway, while an outer one shows only if the types inside are written as they would be without it.
    pub(super) fn explain<'s>(
        &'s self,
        program: &'s Expr,
        limits: &'s Limits,
        generalises: bool,
    ) -> (Solver<'s>, Result<Type, Stop>) {
        let (mut solver, result) = self.record(program, limits, Waiver::None, generalises);
        let (Err(Stop::Broken(_)), Some(journal)) = (result, &mut solver.journal) else {
            return (solver, result);
        };
        let mut suspects = std::mem::take(&mut journal.demands);
        suspects.reverse();
        suspects.sort_by_key(|(depth, _)| *depth);
        for (_, site) in suspects.into_iter().take(MOST_SUSPECTS) {
            if let (lenient, Ok(_)) = self.record(program, limits, Waiver::One(site), generalises)
                && let Some(breach) = lenient.journal.as_ref().and_then(|journal| journal.waived)
            {
                return (lenient, Err(Stop::Broken(breach)));
            }
        }
        (solver, result)
    }

    /// For each of `Expr::nodes`, its type and those of the names that it binds or declares, for templates that write
    /// types. An ill-typed program gets the types that it would have but for the premises that it breaks.
    pub(crate) fn of_nodes(&self, program: &Expr) -> Vec<(Option<Pattern>, Vec<Option<Pattern>>)> {
        let (mut solver, _) = self.explain(program, &Limits::DEFAULT, false);
        if solver.journal.as_ref().is_some_and(|journal| journal.records[0].result.is_none()) {
            solver = self.record(program, &Limits::DEFAULT, Waiver::All, false).0;
        }
        let records = solver.journal.take().unwrap_or_default().records;
        let mut types = vec![None; solver.nodes.len()];
        // The contexts in which the names of a node can be seen: those of its premises, and the one that it gives.
        let mut contexts = vec![Vec::new(); solver.nodes.len()];
        for record in &records {
            let Some(position) = solver.position_of(record.subject) else { continue };
            types[position] = record.result;
            contexts[position].extend(record.result);
            let mut ancestors = std::iter::successors(record.parent, |parent| records[*parent].parent);
            if let Some(parent) = ancestors.find_map(|parent| solver.position_of(records[parent].subject)) {
                contexts[parent].push(record.context);
            }
        }
        let of_node = |position: usize| {
            let node = solver.nodes[position];
            let mut bound = |name: Name| {
                let word = solver.unifier.constant(name);
                contexts[position].iter().rev().find_map(|context| solver.look_up(*context, word).ok())
            };
            let binders: Vec<Option<Type>> = node.new_names().into_iter().map(&mut bound).collect();
            let annotation = |t: Option<Type>| solver.annotation(t);
            (types[position].and_then(|t| annotation(Some(t))), binders.into_iter().map(annotation).collect())
        };
        (0..types.len()).map(of_node).collect()
    }
}

impl Solver<'_> {
    fn infer(&mut self, context: Type, limits: &Limits) -> Result<Inferred, Halt> {
        match self.solve(context) {
            Ok(found) => {
                let mut budget = PARTS_IN_ANSWER;
                let pattern = self.unifier.pattern(found, &mut Vec::new(), &mut budget);
                Ok(if budget == 0 { Inferred::Huge(pattern) } else { Inferred::Type(pattern) })
            }
            Err(Stop::Broken(_)) => Ok(Inferred::IllTyped),
            Err(Stop::Unspecified(why)) => Ok(Inferred::Unspecified(why)),
            Err(Stop::Limit(limit)) => Err(limits.reached(limit)),
        }
    }

    /// `t` with the default type for all that is unknown. `None` if it is huge.
    fn annotation(&self, t: Option<Type>) -> Option<Pattern> {
        let Some(t) = t else { return Some(Pattern::constant(self.typing.default_type)) };
        let mut budget = PARTS_IN_ANNOTATION;
        let pattern = self.unifier.pattern(t, &mut Vec::new(), &mut budget);
        (budget > 0).then(|| pattern.with_default(self.typing.default_type))
    }

    /// What is wrong at `breach`.
    pub fn describe(&self, Breach { site, reason }: Breach, notation: &dyn ShowsTypes) -> TypeError {
        let mut node = site.position;
        let complaint = match reason {
            Reason::Types { position, found, wanted, mismatch, .. } => {
                node = position;
                let mut variables = Vec::new();
                let [found, wanted] = [found, wanted].map(|t| {
                    notation.show(&self.unifier.pattern(t, &mut variables, &mut { PARTS_IN_ERROR }))
                });
                match mismatch {
                    Mismatch::Cycle => "needs a type that contains itself".to_owned(),
                    _ => format!("has the type {found}, where {wanted} is needed"),
                }
            }
            Reason::Length { found, wanted } => {
                format!("has a list of length {found}, where the types call for {wanted}")
            }
            Reason::Unbound(name) => format!("needs the variable `{name}`, which is not bound"),
            Reason::NoRule => "fits no typing rule".to_owned(),
            Reason::Condition => {
                let rule = &self.typing.rules()[site.rule];
                let premise =
                    rule.goal_texts.get(site.premise).map_or("a premise".into(), |text| format!("`{text}`"));
                format!("does not meet {premise} of {}", rule.rule.name)
            }
        };
        TypeError { node, complaint }
    }
}
