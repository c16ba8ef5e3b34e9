//! Chooses the programs from which a target's conventions are learned.

use std::mem::{Discriminant, discriminant};

use bigstep_spec::{Expr, Form, Limits, Name};
use rustc_hash::FxHashSet;

use super::contract::Contract;
use super::probes;
use crate::targets::{Controls, SENTINEL, Trial};

/// A number of another length than the sentinel.
const OTHER: u32 = 407;
/// So many controls bring in other constructs, since a disassembly shows only in how their lines differ.
const VARIED: usize = 3;

fn lines(trial: &Trial) -> Vec<String> {
    trial.expected.lines().lines().map(String::from).collect()
}

fn prints_numbers(trial: &Trial) -> bool {
    !lines(trial).is_empty() && lines(trial).iter().all(|line| line.parse::<u32>().is_ok())
}

/// The kinds of node in `trial`. The forms of the core have no name.
fn constructs(trial: &Trial) -> FxHashSet<(Discriminant<Form>, Option<Name>)> {
    let name = |node: &Expr| node.construct().map(|construct| construct.signature().name);
    trial.program.nodes().map(|node| (discriminant(node.form()), name(node))).collect()
}

/// The first few of `trials` that print numbers, each with a construct that neither `simplest` nor one before it has.
fn varied(simplest: &[Trial], trials: &[Trial]) -> Vec<Trial> {
    let mut seen: FxHashSet<_> = simplest.iter().flat_map(constructs).collect();
    let mut chosen = Vec::new();
    for trial in trials.iter().filter(|trial| prints_numbers(trial)) {
        if chosen.len() < VARIED && !constructs(trial).is_subset(&seen) {
            seen.extend(constructs(trial));
            chosen.push(trial.clone());
        }
    }
    chosen
}

impl Contract {
    pub fn controls(&self) -> Controls {
        let language = self.language();
        let admitted = |programs: Vec<Expr>| {
            programs.iter().filter_map(|program| self.trial(program)).collect::<Vec<_>>()
        };
        let spellings =
            admitted(language.samples.spellings.iter().map(|(_, program)| program.clone()).collect());
        let in_order = language.in_order(self.features).into_iter();
        let plain = admitted(
            language
                .samples
                .signs
                .iter()
                .cloned()
                .chain(in_order.flat_map(|feature| language.probes(feature)))
                .collect(),
        );
        let with_number =
            |number| spellings.iter().chain(&plain).find_map(|model| self.with_number(model, number));
        let [sentinel, other] = [SENTINEL, OTHER].map(|number| match language.has_core() {
            true => self.ruled(Expr::num(number)),
            false => with_number(number),
        });
        let mut numbers: Vec<Trial> = sentinel.iter().chain(&other).cloned().collect();
        // Noise may depend on the length of a program, or on the number of lines that it prints.
        let twice = self.together(numbers.iter().map(|trial| &trial.program));
        numbers.extend(varied(&numbers, &plain));
        numbers.extend(twice.and_then(|program| self.trial(&program)));
        let (values, failures) = match language.has_core() {
            true => (
                admitted(probes::functions(self).into_iter().take(1).collect()),
                probes::errors().map(|(_, program)| program).into(),
            ),
            false => (
                spellings.iter().filter(|trial| !prints_numbers(trial)).cloned().collect(),
                language.samples.failures.clone(),
            ),
        };
        Controls {
            sentinel: sentinel.map(|trial| trial.program),
            numbers,
            values,
            failures: admitted(failures),
            sequence: language.has_core().then(|| self.ruled(probes::program("(3; 31)"))).flatten(),
        }
    }

    /// `program` with what the rules say of it, whether or not the target is held to that.
    pub fn ruled(&self, program: Expr) -> Option<Trial> {
        let expected = self
            .rules
            .run(&program, &Limits { steps: self.allowance.limits.steps, ..Limits::DEFAULT })
            .ok()?
            .outcome;
        Some(Trial { program, expected })
    }

    /// `model`, with `number` in place of the one number that it prints.
    fn with_number(&self, model: &Trial, number: u32) -> Option<Trial> {
        let [printed] = &lines(model)[..] else { return None };
        let text = self.language().store(&model.program).replace(printed, &number.to_string());
        let trial = self.ruled(self.language().parse(&text).ok()?)?;
        (lines(&trial) == [number.to_string()] && trial.expected.ends_well()).then_some(trial)
    }
}
