//! Runs programs by the rules.

use super::rules::Rules;
use super::watchers::{Races, Results, Uses};
use crate::engine::{Compiled, Machine, Stop, Trace, Usage, Value, signed_width, with_heap};
use crate::{Expr, Form, Halt, Int, Limits, Outcome};

#[derive(Clone, Debug)]
pub struct Run {
    pub outcome: Outcome,
    pub usage: Usage,
}

impl Rules {
    /// The outcome of `program`, as quickly as possible.
    pub fn run(&self, program: &Expr, limits: &Limits) -> Result<Run, Halt> {
        with_heap(|heap| self.drive(&mut Machine::new(heap, limits, ()), program))
    }

    /// How often the derivation of `program` uses each rule. A rule that an error ends counts too.
    pub fn uses(&self, program: &Expr, limits: &Limits) -> Result<Vec<u32>, Halt> {
        self.count(program, limits, 1)
    }

    /// As `uses`, and where an error came before one of several rules was chosen, each of them counts.
    pub fn involves(&self, program: &Expr, limits: &Limits) -> Result<Vec<u32>, Halt> {
        self.count(program, limits, usize::MAX)
    }

    fn count(&self, program: &Expr, limits: &Limits, most_undecided: usize) -> Result<Vec<u32>, Halt> {
        with_heap(|heap| {
            let trace = Uses { counts: vec![0; self.iter().len()], open: Vec::new() };
            let mut machine = Machine::new(heap, limits, trace);
            self.drive(&mut machine, program)?;
            let Uses { mut counts, open } = machine.trace;
            let ended = open.into_iter().map(|rules| self.fruitful(rules));
            ended.filter(|rules| rules.len() <= most_undecided).flatten().for_each(|rule| counts[rule] += 1);
            Ok(counts)
        })
    }

    /// Each expression that gave an integer in the run, with that integer, in the order in which they ended.
    pub fn results(&self, program: &Expr, limits: &Limits) -> Result<Vec<(Expr, Int)>, Halt> {
        with_heap(|heap| {
            let mut machine = Machine::new(heap, limits, Results::default());
            self.drive(&mut machine, program).map(|_| machine.trace.found)
        })
    }

    /// Whether the run assigns a variable in one operand, initialiser or argument and uses it in another.
    pub fn has_race(&self, program: &Expr, limits: &Limits) -> Result<bool, Halt> {
        with_heap(|heap| {
            let mut machine = Machine::new(heap, limits, Races::default());
            self.drive(&mut machine, program).map(|_| machine.trace.found)
        })
    }

    /// Those of `rules` that raise no error themselves, or all if each does.
    pub(crate) fn fruitful(&self, rules: &[usize]) -> Vec<usize> {
        let fruitful: Vec<usize> = rules.iter().copied().filter(|rule| !self[*rule].raises()).collect();
        if fruitful.is_empty() { rules.to_vec() } else { fruitful }
    }

    pub(crate) fn drive<'a, T: Trace<'a>>(
        &'a self,
        machine: &mut Machine<'a, T>,
        program: &'a Expr,
    ) -> Result<Run, Halt> {
        let outcome = match self.derive_value(machine, program)? {
            Ok(value) => value.int().map_or(Outcome::Function, Outcome::Int),
            Err(kind) => Outcome::Error(kind),
        };
        Ok(Run { outcome, usage: machine.usage() })
    }

    pub(crate) fn derive_value<'a, T: Trace<'a>>(
        &'a self,
        machine: &mut Machine<'a, T>,
        program: &'a Expr,
    ) -> Result<Result<Value<'a>, crate::ErrorKind>, Halt> {
        self.claims(program)?;
        let Compiled { constructors, fast, traced, .. } = &self.compiled;
        match machine.run(if T::WATCHING { traced } else { fast }, constructors, program) {
            Ok(value) => Ok(Ok(value)),
            Err(Stop::Raised(kind)) => Ok(Err(kind)),
            Err(Stop::Limit(limit)) => Err(machine.limits.reached(limit)),
            Err(Stop::NoRule(form)) => {
                Err(Halt::Stuck(format!("none of those for `{}` fits", constructors[form].name)))
            }
            Err(Stop::Misuse(builtin)) => {
                Err(Halt::Stuck(format!("`{builtin:?}` got a value that it does not take").to_lowercase()))
            }
        }
    }

    fn claims(&self, program: &Expr) -> Result<(), Halt> {
        let beyond = program.features().beyond(self.features());
        if beyond != crate::Features::NONE {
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
