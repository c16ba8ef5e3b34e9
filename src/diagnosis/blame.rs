//! Ranks rules by the derivations that use them, and groups failures by the rule that they share.

use bigstep_generate::mutants;
use bigstep_spec::binding::free_variables;
use bigstep_spec::derivation::Derivation;
use bigstep_spec::rules::Mark;
use bigstep_spec::{Expr, Form, Limits, Outcome};

use rustc_hash::FxHashSet;

use super::needs::{Marks, essential, rule_counts};
use super::symptom::Symptom;
use crate::judge::{Contract, Examiner, Observation};

/// The similar programs that are asked about where each costs a process.
const SLOW_COUNTERPARTS: usize = 12;

/// What can be blamed: each rule, and after those each form, whose rules share one case of an interpreter.
pub(super) struct Suspects<'c> {
    pub contract: &'c Contract,
    /// For each rule, the index of its form among the suspects.
    forms: Vec<usize>,
    function_rule: Option<usize>,
}

/// For each suspect, whether a derivation involves it.
pub(super) type Involved = Vec<bool>;

/// How many of some derivations involve each suspect.
#[derive(Clone)]
pub(super) struct Spectrum {
    counts: Vec<f64>,
    total: f64,
}

impl Spectrum {
    pub fn add(&mut self, involved: &Involved, weight: f64) {
        self.counts.iter_mut().zip(involved).filter(|(_, is)| **is).for_each(|(count, _)| *count += weight);
        self.total += weight;
    }

    pub fn share(&self, suspect: usize) -> f64 {
        (self.counts[suspect] + 0.5) / (self.total + 1.0)
    }
}

impl<'c> Suspects<'c> {
    pub fn new(contract: &'c Contract) -> Suspects<'c> {
        let (rules, count) = (&contract.rules, contract.rules.iter().len());
        let first_of_form =
            |rule| (0..rule).find(|other| rules.form(*other) == rules.form(rule)).unwrap_or(rule);
        Suspects {
            contract,
            function_rule: (0..count).find(|rule| rules.is_marked(*rule, Mark::Closure)),
            forms: (0..count).map(|rule| count + first_of_form(rule)).collect(),
        }
    }

    pub fn involved(&self, program: &Expr) -> Involved {
        self.involved_by(program, &rule_counts(self.contract, program))
    }

    pub fn involved_by(&self, program: &Expr, counts: &[u32]) -> Involved {
        let mut involved = vec![false; 2 * self.forms.len()];
        for (rule, _) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
            (involved[rule], involved[self.forms[rule]]) = (true, true);
        }
        // Making a function says little unless it captures something. Its form counts either way.
        let captures = |node: &Expr| matches!(node.form(), Form::Fun(..)) && !free_variables(node).is_empty();
        if let Some(rule) = self.function_rule.filter(|rule| involved[*rule]) {
            involved[rule] = program.nodes().any(captures);
        }
        involved
    }

    pub fn spectrum<'o>(&self, all: impl IntoIterator<Item = &'o Observation>) -> Spectrum {
        let mut spectrum = Spectrum { counts: vec![0.0; 2 * self.forms.len()], total: 0.0 };
        all.into_iter().for_each(|seen| spectrum.add(&self.involved(&seen.program), 1.0));
        spectrum
    }

    /// The suspect that one witness points to, with no other failure to go by.
    pub fn likeliest(&self, clues: &Clues, passes: &Spectrum) -> Option<usize> {
        let mut alone = self.spectrum([]);
        alone.add(&clues.involved, 1.0);
        self.rank(clues, &alone, passes).first().map(|(_, suspect)| *suspect)
    }

    /// The rules that the witness involves, most suspect first, each with the suspect that speaks against it.
    pub fn rank(&self, clues: &Clues, failures: &Spectrum, passes: &Spectrum) -> Vec<(usize, usize)> {
        // A broken rule is in every failure, and the rarer it is among the passes, the more that says.
        let weigh = |failures: &Spectrum, passes: &Spectrum, suspect: usize| {
            let recall = (failures.counts[suspect] / failures.total.max(1.0)).max(0.01);
            4.0 * recall.ln() - passes.share(suspect).ln()
        };
        let score = |suspect: usize| {
            let dispensable = clues.failures.counts[suspect] < clues.failures.total;
            weigh(failures, passes, suspect) + 0.5 * weigh(&clues.failures, &clues.passes, suspect)
                - if dispensable { 2.0 } else { 0.0 }
        };
        let rules = &self.contract.rules;
        let is_use = |name: &str| {
            rules
                .iter()
                .position(|rule| rule.name == name)
                .is_some_and(|rule| rules.is_marked(rule, Mark::Use))
        };
        let mut ranked: Vec<(f64, usize, usize)> = Vec::new();
        for rule in (0..self.forms.len()).filter(|rule| {
            let is_in = clues.involved[*rule]
                || (Some(*rule) == self.function_rule && clues.involved[self.forms[*rule]]);
            is_in && rules.can_be_broken(*rule) && (clues.is_unrun || !rules.is_marked(*rule, Mark::Static))
        }) {
            let suspect = if clues.involved[rule] && score(rule) > score(self.forms[rule]) + 0.01 {
                rule
            } else {
                self.forms[rule]
            };
            let local = if clues.local.contains(&rules[rule].name) {
                1.0
            } else if Some(suspect) == self.function_rule && clues.local.iter().any(|name| is_use(name)) {
                // A function alone gives only `<fun>`, so what goes wrong in making it first shows at its call.
                1.2
            } else if rules.is_marked(rule, Mark::Literal) && !self.contract.language().prints {
                // Nearly no expression does without a literal. A program of statements has commoner rules still.
                -0.6
            } else {
                0.0
            };
            let helper =
                if rules.is_helper(rule) && !(rules[rule].raises() && self.contract.language().prints) {
                    1.0
                } else {
                    0.0
                };
            ranked.push((score(suspect) + 0.01 * score(rule) + local - helper, rule, suspect));
        }
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        // Rules that always occur together say the same, so the first of them stands for the rest.
        let twins = |a: usize, b: usize| {
            (passes.share(a) / passes.share(b) - 1.0).abs() < 0.02 && failures.counts[a] == failures.counts[b]
        };
        let is_echo = |at: usize| ranked[..at].iter().any(|(_, _, earlier)| twins(*earlier, ranked[at].2));
        let mut order: Vec<usize> = (0..ranked.len()).collect();
        order.sort_by_key(|at| is_echo(*at));
        order.into_iter().map(|at| ranked[at]).map(|(_, rule, suspect)| (rule, suspect)).collect()
    }
}

/// What one witness says about its cause.
pub(super) struct Clues {
    pub involved: Involved,
    /// In a language that prints, what no failure around it does without.
    pub essential: Marks,
    /// The programs around it that fail, and those that pass.
    failures: Spectrum,
    passes: Spectrum,
    /// The smallest part of its derivation that the target gets wrong when asked alone, and the rules there.
    pub step: usize,
    local: Vec<String>,
    /// Whether the rules refuse it before it runs, so that only their checks can be at fault.
    is_unrun: bool,
}

impl Clues {
    /// `shows` tells the failures that may have the same cause.
    pub fn gather(
        examiner: &mut Examiner,
        suspects: &Suspects,
        witness: &Observation,
        nearby: &[Observation],
        shows: &dyn Fn(&Observation) -> bool,
    ) -> Clues {
        let mut nearby = [nearby, &counterparts(examiner, suspects, witness)].concat();
        nearby.retain(|seen| seen.passed || shows(seen));
        let derivation = examiner.contract.rules.derive(&witness.program, &Limits::DEFAULT).ok();
        let step = derivation.as_ref().and_then(|derivation| match examiner.contract.language().prints {
            // No part of a program of statements can be asked alone, but an error that is missed has its step.
            true => derivation
                .steps
                .iter()
                .rposition(|own| own.result.is_err())
                .filter(|_| Symptom::of(examiner.contract, witness) == Symptom::NoError),
            false => Some(wrong_step(examiner, derivation, witness)),
        });
        // An error hides what came before it, so a pass speaks only if it ends as the witness should.
        let fails = |outcome: &Outcome| outcome.is_error();
        let (contract, failing) = (examiner.contract, nearby.iter().filter(|seen| !seen.passed));
        Clues {
            essential: if contract.language().prints {
                essential(contract, &witness.program, failing.clone())
            } else {
                Vec::new()
            },
            involved: suspects.involved(&witness.program),
            failures: suspects.spectrum(failing),
            passes: suspects.spectrum(
                nearby.iter().filter(|seen| seen.passed && fails(&seen.expected) == fails(&witness.expected)),
            ),
            local: derivation
                .zip(step)
                .map(|(derivation, step)| derivation.steps[step].rules.clone())
                .unwrap_or_default(),
            step: step.unwrap_or(0),
            is_unrun: witness.expected.is_static_error(),
        }
    }
}

/// For each suspect in the witness, asks about similar programs that do without it. If one fails, that clears it.
fn counterparts(examiner: &mut Examiner, suspects: &Suspects, witness: &Observation) -> Vec<Observation> {
    let is_slow = examiner.is_slow() || examiner.restarts_for(&witness.program);
    let (own, each) = (suspects.involved(&witness.program), if is_slow { 1 } else { 60 });
    let count = if witness.reply.is_hang() || witness.program.size() > 100 { 0 } else { 3000 };
    let (mut asked, mut seen, mut trials) = (vec![0; own.len()], FxHashSet::default(), Vec::new());
    let similar = mutants(&examiner.contract.rules, &witness.program, 0)
        .take(count)
        .filter(|e| e.size() + 1 >= witness.program.size() && seen.insert(e.clone()));
    for trial in similar.filter_map(|e| examiner.contract.trial(&e)) {
        let involved = suspects.involved(&trial.program);
        let absent: Vec<usize> =
            (0..own.len()).filter(|suspect| own[*suspect] && !involved[*suspect]).collect();
        // One that lacks much has most likely lost the fault too.
        if absent.len() <= 10 && absent.iter().any(|suspect| asked[*suspect] < each) {
            absent.into_iter().for_each(|suspect| asked[suspect] += 1);
            trials.push(trial);
        }
    }
    trials.truncate(if is_slow { SLOW_COUNTERPARTS } else { usize::MAX });
    examiner.ask(trials, witness.style)
}

/// Walks down from the root for as long as a premise goes wrong on its own.
fn wrong_step(examiner: &mut Examiner, derivation: &Derivation, witness: &Observation) -> usize {
    let (mut step, mut budget) = (0, if witness.reply.trouble().is_some() { 0 } else { 16 });
    'down: loop {
        let mut pending = derivation.shown_premises(step, None);
        while let Some(premise) = pending.pop().filter(|_| budget > 0) {
            let Some(alone) = &derivation.steps[premise].alone else {
                pending.extend(derivation.shown_premises(premise, None));
                continue;
            };
            budget -= 1;
            let trials = examiner.contract.trial(alone).into_iter().collect();
            if examiner.ask(trials, witness.style).iter().any(|seen| !seen.passed) {
                step = premise;
                continue 'down;
            }
        }
        return step;
    }
}
