//! Runs programs by the rules. Each kind of run gives the engine its own watcher, a `Trace`, or `()` for none.

use super::evaluations::{Evaluation, EvaluationWatcher};
use super::order::OrderWatcher;
use super::rules::Rules;
use super::type_check::Checked;
use super::watchers::{ResultCollector, RuleCounter};
use crate::engine::{Compiled, Heap, Machine, Stop, Trace, Usage, Value, signed_width, with_heap};
use crate::{Expr, Failure, Form, Halt, Item, Limits, Name, Observed, Outcome};

/// What a program came to, and what it needed on the way.
#[derive(Clone, Debug)]
pub struct Run {
    pub outcome: Outcome,
    pub usage: Usage,
}

impl Rules {
    /// The outcome of `program`, as quickly as possible.
    pub fn run(&self, program: &Expr, limits: &Limits) -> Result<Run, Halt> {
        with_heap(|heap| self.drive(&mut self.machine(heap, limits, ()), program))
    }

    /// Whether `program` would end well if nothing checked its types.
    pub fn ends_well_unchecked(&self, program: &Expr, limits: &Limits) -> bool {
        with_heap(|heap| self.evaluate(&mut self.machine(heap, limits, ()), program))
            .is_ok_and(|outcome| outcome.ends_well())
    }

    /// How often the derivation of `program` uses each rule, by the rule's index. A rule that was cut short
    /// by an error in a premise counts too, if it was the only one still possible.
    pub fn uses(&self, program: &Expr, limits: &Limits) -> Result<Vec<u32>, Halt> {
        self.count(program, limits, 1)
    }

    /// As `uses`, but where an error came while several rules were still possible, each of them counts.
    pub fn involves(&self, program: &Expr, limits: &Limits) -> Result<Vec<u32>, Halt> {
        self.count(program, limits, usize::MAX)
    }

    /// Counts the uses of each rule. Where an error cuts a judgment short, the rules that were still possible
    /// count only if there are at most `most_undecided` of them.
    fn count(&self, program: &Expr, limits: &Limits, most_undecided: usize) -> Result<Vec<u32>, Halt> {
        with_heap(|heap| {
            let trace = RuleCounter { counts: vec![0; self.iter().len()], open: Vec::new() };
            let mut machine = self.machine(heap, limits, trace);
            self.drive(&mut machine, program)?;
            let RuleCounter { mut counts, open } = machine.trace;
            let ended = open.into_iter().map(|rules| self.non_raising(rules));
            ended.filter(|rules| rules.len() <= most_undecided).flatten().for_each(|rule| counts[rule] += 1);
            if self.type_check().is_some() {
                counts[self.first_typing_rule..].copy_from_slice(&self.typing().uses(program, limits));
            }
            Ok(counts)
        })
    }

    /// Each expression that gave a number or a string in the run, with that constant, in the order in which they ended.
    pub fn results(&self, program: &Expr, limits: &Limits) -> Result<Vec<(Expr, Item)>, Halt> {
        with_heap(|heap| {
            let mut machine = self.machine(heap, limits, ResultCollector::default());
            self.drive(&mut machine, program).map(|_| machine.trace.found)
        })
    }

    /// Each time that an expression or a statement was run, in the order in which they ended.
    pub fn evaluations(&self, program: &Expr, limits: &Limits) -> Result<Vec<Evaluation>, Halt> {
        with_heap(|heap| {
            let mut machine = self.machine(heap, limits, EvaluationWatcher::default());
            self.drive(&mut machine, program).map(|_| machine.trace.evaluations())
        })
    }

    /// Whether another order of operands, arguments or items could give `program` another outcome.
    pub fn depends_on_order(&self, program: &Expr, limits: &Limits) -> Result<bool, Halt> {
        with_heap(|heap| {
            let mut machine = self.machine(
                heap,
                limits,
                OrderWatcher::new(&self.language().grammar, &self.compiled.constructors),
            );
            self.drive(&mut machine, program).map(|_| machine.trace.order_matters())
        })
    }

    /// For a program that gets stuck, the first rule for the form that no rule fitted, or else for the program's own form.
    pub fn stuck_near(&self, program: &Expr, limits: &Limits) -> Option<usize> {
        let Compiled { constructors, fast, .. } = &self.compiled;
        let stop = with_heap(|heap| self.machine(heap, limits, ()).run(fast, constructors, program).err());
        let form = if let Some(Stop::NoRule(form)) = stop { form } else { program.tag() };
        (0..self.iter().len()).find(|rule| self.form(*rule) == constructors[form].name)
    }

    /// Those of `rules` that conclude with no error, or all of them if each has one. When a premise fails,
    /// these are the rules that were cut short.
    pub(crate) fn non_raising(&self, rules: &[usize]) -> Vec<usize> {
        let non_raising: Vec<usize> = rules.iter().copied().filter(|rule| !self[*rule].raises()).collect();
        if non_raising.is_empty() { rules.to_vec() } else { non_raising }
    }

    pub(super) fn machine<'a, T>(
        &'a self,
        heap: &'a Heap<'a>,
        limits: &'a Limits,
        trace: T,
    ) -> Machine<'a, T> {
        Machine::new(heap, limits, &self.compiled, trace)
    }

    /// The outcome of `program`. If it is evaluated, that is done on `machine`.
    pub(super) fn drive<'a, T: Trace<'a>>(
        &'a self,
        machine: &mut Machine<'a, T>,
        program: &'a Expr,
    ) -> Result<Run, Halt> {
        self.claims(program)?;
        match self.check_types(program, machine.limits)? {
            Checked::Ends(outcome) => Ok(Run { outcome, usage: Usage::default() }),
            Checked::Runs(ty) => {
                let outcome = self.with_type(self.evaluate(machine, program)?, ty);
                Ok(Run { outcome, usage: machine.usage() })
            }
        }
    }

    /// Runs `program` on `machine`, and turns the way in which it ends into an outcome.
    fn evaluate<'a, T: Trace<'a>>(
        &'a self,
        machine: &mut Machine<'a, T>,
        program: &'a Expr,
    ) -> Result<Outcome, Halt> {
        let Compiled { constructors, fast, traced, spellings, .. } = &self.compiled;
        let stuck = |why: String| Err(Halt::Stuck(why));
        // The `fast` code has its helpers inlined, so only the `traced` code can report every judgment.
        let ending = match machine.run(if T::WATCHING { traced } else { fast }, constructors, program) {
            Ok(value) => Ok(value),
            Err(Stop::Failed(failure)) => Err(self.language().classify(failure)),
            Err(Stop::Limit(limit)) => return Err(machine.limits.reached(limit)),
            Err(Stop::NoRule(form)) => {
                return stuck(format!("none of those for `{}` fits", constructors[form].name));
            }
            Err(Stop::Uncaught(signal)) => {
                return stuck(format!("none catches `{}`", constructors[signal].name));
            }
            Err(Stop::Misuse(builtin)) => {
                return stuck(format!("`{builtin:?}` got a value that it does not take").to_lowercase());
            }
        };
        let is_declared =
            |value: Value| matches!(value, Value::Text(_) | Value::Decimal(_)) || spellings.has(value.tag());
        let prints = self.language().prints;
        // The core's integers, functions and errors each have a variant of `Outcome`. Any other ending is kept
        // as text, with the output.
        Ok(match (ending, std::mem::take(&mut machine.output)) {
            (Ok(Value::Expr(e)), _) if e.construct().is_some() => match self.term_as_value(e) {
                Some(outcome) => outcome,
                None => {
                    return stuck(format!(
                        "the result is the construct `{}`, and no value",
                        constructors[e.tag()].name
                    ));
                }
            },
            (Ok(value), _) if !prints && !is_declared(value) => {
                value.int().map_or(Outcome::Function, Outcome::Int)
            }
            (Err(Failure::Error(kind)), _) if !prints => Outcome::Error(kind),
            (ending, output) => match ending.and_then(|value| spellings.write(value)) {
                Ok(text) if !prints && text == Outcome::Function.to_string() => Outcome::Function,
                ending => Outcome::Other(Observed::new(output, ending)),
            },
        })
    }

    /// The outcome of a program whose value is a piece of program, as under rules that substitute. A term that binds a
    /// name is a function, and any other is written in the language's syntax. `None` if the language has none, or prints.
    fn term_as_value(&self, term: &Expr) -> Option<Outcome> {
        let language = self.language();
        let text = if language.prints { None } else { language.concrete.as_ref()?.write(term) }?;
        let ending = match term.nodes().position(|node| !node.binders().is_empty()) {
            Some(0) => return Some(Outcome::Function),
            Some(_) => Err(Failure::Unspecified(Name::new("how a function is written"))),
            None => Ok(text),
        };
        let integer = ending.as_ref().ok().and_then(|text| crate::text::integer(text));
        Some(integer.map_or(Outcome::Other(Observed::new(Vec::new(), ending)), Outcome::Int))
    }

    /// Refuses a program of which these rules say nothing.
    fn claims(&self, program: &Expr) -> Result<(), Halt> {
        let beyond = program.features().beyond(self.features());
        if !beyond.is_empty() {
            return Err(Halt::Unclaimed(format!("`{}` has no `{beyond}`", self.name())));
        }
        let too_wide = |bits| {
            program.nodes().any(|e| matches!(e.form(), Form::Num(n) if signed_width(n) > u64::from(bits)))
        };
        match self.literal_bits() {
            Some(bits) if too_wide(bits) => {
                Err(Halt::Unclaimed(format!("a literal needs more than {bits} bits")))
            }
            _ => Ok(()),
        }
    }
}
