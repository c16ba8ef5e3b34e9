//! The failures that no name explains, each shrunk to a witness and grouped by the rule to blame.

use bigstep_generate::complexity;
use bigstep_spec::{Expr, Feature, Features, Name};

use super::blame::{Clues, Involved, Spectrum, Suspects};
use super::catalogue::{Fit, Hypothesis};
use super::misreading::{Misreading, long_names};
use super::needs::{Background, Marks, Needs, marks_by, rule_counts};
use super::shown::Shown;
use super::symptom::Symptom;
use crate::answer::Trouble;
use crate::judge::{Contract, Observation};

pub(super) struct Witness {
    pub smallest: Shown,
    pub clearest: Option<Shown>,
    pub clues: Clues,
    pub misread: Option<&'static Misreading>,
    /// Rules that predict it, though not all that the target does. What else they predict most likely has the same cause.
    pub lookalike: Option<Hypothesis>,
}

/// Failures of one kind that all involve one suspect.
pub(super) struct Cluster {
    pub trouble: Option<Trouble>,
    symptom: Symptom,
    lookalike: Option<Hypothesis>,
    /// In a language that prints, this decides what it covers. In the others, the suspect does.
    pub needs: Option<Needs>,
    /// A name that the target gets wrong. Any failure with it is covered, whatever construct it stands in.
    name: Option<Name>,
    /// Whether nearly every program that it covers fails.
    pub is_certain: bool,
    /// `None` covers every failure of the kind.
    pub suspect: Option<usize>,
    /// Those of the simplest witness.
    features: Features,
    /// Indices of witnesses, simplest first.
    pub witnesses: Vec<usize>,
    /// Indices of rules, most suspect first.
    pub rules: Vec<usize>,
    pub found_after: u64,
}

/// A larger program does so many things that the way in which it fails says little of the cause.
const FOCUSED: usize = 25;

/// What clusters look at in a failure.
pub(super) struct Traces {
    involved: Involved,
    marks: Marks,
    symptom: Symptom,
}

impl Traces {
    pub fn of(suspects: &Suspects, seen: &Observation) -> Traces {
        Traces {
            symptom: Symptom::of(suspects.contract, seen),
            ..Traces::of_program(suspects, &seen.program)
        }
    }

    pub fn of_program(suspects: &Suspects, program: &Expr) -> Traces {
        let (contract, counts) = (suspects.contract, rule_counts(suspects.contract, program));
        let marks =
            if contract.language().prints { marks_by(contract, program, &counts) } else { Vec::new() };
        Traces { involved: suspects.involved_by(program, &counts), marks, symptom: Symptom::NoError }
    }
}

impl Cluster {
    pub fn covers(&self, contract: &Contract, seen: &Observation, traces: &Traces) -> bool {
        if self.lookalike.as_ref().is_some_and(|own| own.fit(contract, seen) == Fit::Predicted)
            || self
                .name
                .is_some_and(|name| long_names(contract.language(), &seen.program).any(|own| own == name))
        {
            return true;
        }
        self.needs.as_ref().map_or_else(
            || self.shares_suspect(seen, &traces.involved),
            |needs| {
                // What follows from a fault looks different each time, so a certain cause covers any symptom.
                needs.are_in(&traces.marks)
                    && (self.symptom == traces.symptom || (self.is_certain && seen.program.size() > FOCUSED))
            },
        )
    }

    /// Whether a program with these traces could fail for its cause.
    pub fn touches(&self, traces: &Traces) -> bool {
        self.needs
            .as_ref()
            .map_or(self.suspect.is_some_and(|own| traces.involved[own]), |needs| needs.are_in(&traces.marks))
    }

    fn shares_suspect(&self, seen: &Observation, involved: &Involved) -> bool {
        // A fault that gives wrong values can also keep a recursion from ending.
        let loops =
            self.trouble.is_none() && seen.reply.is_hang() && seen.program.features().has(Feature::Fun);
        // A reader or a compiler can crash or hang on a construct that is never evaluated.
        let holds_it = matches!(self.trouble, Some(Trouble::Crash | Trouble::Killed | Trouble::Hang))
            && self.features.iter().next().is_some()
            && seen.program.features().allows(self.features);
        (loops || self.trouble == seen.reply.trouble())
            && (holds_it || self.suspect.is_none_or(|suspect| involved[suspect]))
    }
}

/// Takes the simplest witness, blames a rule, sets aside all that involves that rule, and starts again.
pub(super) fn group(
    suspects: &Suspects,
    witnesses: &[Witness],
    failures: &[&Observation],
    (passes, background): (&Spectrum, Option<&Background>),
) -> Vec<Cluster> {
    let mut left: Vec<usize> = (0..witnesses.len()).collect();
    let hangs = |seen: &Observation| seen.reply.is_hang();
    left.sort_by_cached_key(|index| {
        (hangs(&witnesses[*index].smallest.seen), complexity(&witnesses[*index].smallest.seen.program))
    });
    let mut failures: Vec<(&Observation, Traces)> =
        failures.iter().map(|seen| (*seen, Traces::of(suspects, seen))).collect();
    let traces: Vec<Traces> = witnesses.iter().map(|own| Traces::of(suspects, &own.smallest.seen)).collect();
    let mut clusters = Vec::new();
    while let Some(first) = left.first().map(|index| &witnesses[*index]) {
        let trouble = first.smallest.seen.reply.trouble();
        let own = &traces[left[0]];
        let needs = background.map(|background| background.needs(&first.clues.essential, &own.symptom));
        let alike = |other: &Traces| {
            other.symptom == own.symptom && needs.as_ref().is_none_or(|needs| needs.are_in(&other.marks))
        };
        let peers = || left.iter().filter(|index| alike(&traces[**index])).map(|index| &witnesses[*index]);
        let rank = |counts: &dyn Fn(&Involved) -> bool| {
            let mut spectrum = suspects.spectrum([]);
            for (_, other) in failures.iter().filter(|(_, other)| alike(other) && counts(&other.involved)) {
                spectrum.add(&other.involved, 1.0);
            }
            // A witness holds nothing by chance, so it says more than a failure as it came.
            let weight = (failures.len() as f64 / 4.0).max(2.0);
            for witness in peers().filter(|witness| counts(&witness.clues.involved)) {
                spectrum.add(&witness.clues.involved, weight);
            }
            suspects.rank(&first.clues, &spectrum, passes)
        };
        let mut ranked = rank(&|_| true);
        // Two faults share nothing but a rule that most programs use, which would take the blame for both.
        if ranked.first().is_some_and(|(_, suspect)| passes.share(*suspect) > 0.5)
            && let Some(own) = suspects.likeliest(&first.clues, passes)
            && peers().any(|other| {
                let theirs = suspects.likeliest(&other.clues, passes);
                !other.clues.involved[own] && theirs.is_some_and(|theirs| !first.clues.involved[theirs])
            })
        {
            ranked = rank(&|involved| involved[own]);
        }
        // Answers that are missing or cannot be read have one cure.
        let by_rule = matches!(
            trouble,
            None | Some(Trouble::Refusal | Trouble::Crash | Trouble::Killed | Trouble::Hang)
        );
        let suspect = ranked.first().map(|(_, suspect)| *suspect).filter(|_| by_rule);
        let rules = ranked.into_iter().map(|(rule, _)| rule).take(3).collect();
        let features = first.smallest.seen.program.features();
        let is_certain =
            background.zip(needs.as_ref()).is_some_and(|(background, needs)| background.is_telling(needs));
        let mut cluster = Cluster {
            trouble,
            symptom: own.symptom.clone(),
            lookalike: first.lookalike.clone(),
            needs,
            name: first
                .misread
                .and_then(|own| own.name_in(suspects.contract.language(), &first.smallest.seen.program)),
            is_certain,
            suspect,
            features,
            witnesses: Vec::new(),
            rules,
            found_after: 0,
        };
        (cluster.witnesses, left) = left.iter().partition(|index| {
            cluster.covers(suspects.contract, &witnesses[**index].smallest.seen, &traces[**index])
        });
        let covered: Vec<_> =
            failures.extract_if(.., |(seen, own)| cluster.covers(suspects.contract, seen, own)).collect();
        let all = covered
            .iter()
            .map(|(seen, _)| *seen)
            .chain(cluster.witnesses.iter().map(|index| &witnesses[*index].smallest.seen));
        cluster.found_after = first_seen(all);
        clusters.push(cluster);
    }
    clusters
}

/// How many programs the run had judged when it met the first of these, or else when the diagnosis did.
pub(super) fn first_seen<'o>(all: impl Iterator<Item = &'o Observation>) -> u64 {
    all.map(|seen| (seen.place.is_none(), seen.after)).min().map_or(0, |(_, after)| after)
}
