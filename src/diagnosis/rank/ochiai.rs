//! Ranks rules by Ochiai's formula, which favours a rule that is in all of the failures and in few of the passes.
//!
//! A rule is scored on two sets of programs: those of the `run`, and the witness with its neighbours (`nearby`).
//! `counts` gives the failures and passes in a set that have all the given properties, so `&[]` counts the whole set.

use std::collections::BTreeSet;

use crate::diagnosis::group::{Counts, ProgramSet, Property, WitnessSamples};

/// The best rule is clearly to blame if every rule of another form scores less than this share of its score.
const CLEAR_LEAD: f64 = 0.8;
/// The weights below multiply a rule's score. A helper counts less, since an interpreter has code for each
/// construct, but need have none for a helper of the rules.
const HELPER_WEIGHT: f64 = 0.75;
/// The rule for a literal counts less, since nearly every program has literals.
const LITERAL_WEIGHT: f64 = 0.75;
/// A rule counts more if an experiment has shown that the target goes wrong at its step.
const WRONG_STEP_WEIGHT: f64 = 1.3;
/// A rule counts less if a similar program fails without it. That does not clear it wholly, as one fault may
/// be in several rules.
const DISPENSABLE_WEIGHT: f64 = 0.7;
/// In a witness with more forms than this, one rule comes first by chance. It is then clearly to blame only
/// if at least the share `OFTEN` of the programs that use it fail.
const FEW_FORMS: usize = 5;
const OFTEN: f64 = 0.05;
/// At most this many rules are reported, or tested by their mutants.
const MOST_SUSPECTS: usize = 3;

/// A rule that the witness uses, with what the ranking needs to know of it.
pub(in crate::diagnosis) struct Suspect {
    pub rule: usize,
    /// The property by which a program counts as using the rule.
    pub sign: Property,
    /// The index of the first rule for the same form. An interpreter mostly has one piece of code for all the
    /// rules of a form.
    pub form: usize,
    pub is_helper: bool,
    pub is_literal: bool,
    /// Whether the rule is used at the step of the witness's derivation at which the target goes wrong.
    pub is_at_wrong_step: bool,
}

#[derive(Debug, Default, PartialEq)]
pub(in crate::diagnosis) struct Blame {
    /// Indices of rules, most suspect first.
    pub rules: Vec<usize>,
    /// Whether the evidence sets the first of them apart.
    pub is_clear: bool,
}

/// Ochiai's score for `property`: failures with it / sqrt(all failures × all programs with it).
fn ochiai(sample: &ProgramSet, property: Property) -> f64 {
    // The witness is added as one more failure with the property, since the run need not have had such a failure.
    let all_failures = sample.counts(&[]).failures + 1;
    let Counts { failures, passes } = sample.counts(&[property]);
    (failures + 1) as f64 / ((all_failures * (failures + 1 + passes)) as f64).sqrt()
}

impl Suspect {
    fn weight(&self) -> f64 {
        let factors = [
            (self.is_helper, HELPER_WEIGHT),
            (self.is_literal, LITERAL_WEIGHT),
            (self.is_at_wrong_step, WRONG_STEP_WEIGHT),
        ];
        factors.into_iter().filter_map(|(applies, factor)| applies.then_some(factor)).product()
    }

    /// Two scores. The first is the better of the rule's own and that of its whole form. The second is the
    /// rule's own, which orders the rules of one form.
    fn scores(&self, evidence: WitnessSamples) -> (f64, f64) {
        let score = |property| {
            let is_dispensable =
                evidence.nearby.counts(&[property]).failures < evidence.nearby.counts(&[]).failures;
            let weight = self.weight() * if is_dispensable { DISPENSABLE_WEIGHT } else { 1.0 };
            ochiai(evidence.run, property) * ochiai(evidence.nearby, property) * weight
        };
        let alone = score(self.sign);
        (alone.max(score(Property::Form(self.form))), alone)
    }
}

/// Ranks the `suspects` of one cause, whose failures are those in `evidence`. `has_mutant` says whether some
/// small change of a rule predicts those failures, which settles a close race.
pub(in crate::diagnosis) fn rank(
    suspects: &[Suspect],
    evidence: WitnessSamples,
    has_mutant: &dyn Fn(usize) -> bool,
) -> Blame {
    let mut ranked: Vec<((f64, f64), &Suspect)> =
        suspects.iter().map(|suspect| (suspect.scores(evidence), suspect)).collect();
    ranked.sort_by(|(a, _), (b, _)| b.0.total_cmp(&a.0).then(b.1.total_cmp(&a.1)));
    let Some(&((best, _), leader)) = ranked.first() else { return Blame::default() };
    ranked.truncate(MOST_SUSPECTS);
    let is_rival = |score: f64, suspect: &Suspect| {
        suspect.form != leader.form && score > CLEAR_LEAD * best && !suspect.is_helper
    };
    let mut is_clear = !ranked.iter().any(|((score, _), suspect)| is_rival(*score, suspect));
    // In a witness of many constructs one comes first by chance, unless programs with it often fail.
    let forms: BTreeSet<usize> =
        suspects.iter().filter(|suspect| !suspect.is_helper).map(|suspect| suspect.form).collect();
    let often_fails = evidence.run.counts(&[leader.sign]).precision() >= OFTEN;
    is_clear &= forms.len() <= FEW_FORMS || often_fails;
    // An experiment has pointed to the wrong step, so its rule gets a hearing even if it is behind.
    let is_contender = |score: f64, suspect: &Suspect| score > CLEAR_LEAD * best || suspect.is_at_wrong_step;
    let is_disputed = !leader.is_at_wrong_step && ranked.iter().any(|(_, suspect)| suspect.is_at_wrong_step);
    if !is_clear || is_disputed {
        let contenders =
            ranked.iter().enumerate().filter(|(_, ((score, _), suspect))| is_contender(*score, suspect));
        let confirmed: Vec<usize> =
            contenders.filter(|(_, (_, suspect))| has_mutant(suspect.rule)).map(|(place, _)| place).collect();
        if let [only] = confirmed[..] {
            // The only rule with such a mutant moves to the front.
            ranked[..=only].rotate_right(1);
            is_clear = true;
        }
    }
    Blame { rules: ranked.into_iter().map(|(_, suspect)| suspect.rule).collect(), is_clear }
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::*;
    use crate::diagnosis::group::FailureMode;

    /// Ranks rules 0 to 2. Each row has the rules of a program, and how many like it have failed and passed.
    fn blame(rows: &[(&[usize], usize, usize)], with_mutant: Option<usize>) -> Blame {
        let mut programs = Vec::new();
        for (rules, failures, passes) in rows {
            let properties = Rc::new(
                rules
                    .iter()
                    .flat_map(|rule| [Property::Rule(*rule), Property::Form(*rule)])
                    .collect::<Vec<_>>(),
            );
            programs.extend(vec![(properties.clone(), Some(FailureMode::WrongAnswer)); *failures]);
            programs.extend(vec![(properties, None); *passes]);
        }
        let suspects = [0, 1, 2].map(|rule| Suspect {
            rule,
            sign: Property::Rule(rule),
            form: rule,
            is_helper: false,
            is_literal: false,
            is_at_wrong_step: false,
        });
        let sample = &ProgramSet::new(&programs);
        rank(&suspects, WitnessSamples { run: sample, nearby: sample }, &|rule| Some(rule) == with_mutant)
    }

    #[test]
    fn a_rule_in_all_failures_and_few_passes_is_set_apart() {
        let rows: [(&[usize], _, _); 4] =
            [(&[0, 1, 2], 2, 0), (&[0, 1], 8, 2), (&[0], 0, 90), (&[0, 2], 0, 5)];
        assert_eq!(blame(&rows, None), Blame { rules: vec![1, 0, 2], is_clear: true });
    }

    #[test]
    fn rules_that_always_come_together_are_told_apart_only_by_a_mutant() {
        let rows: [(&[usize], _, _); 2] = [(&[0, 1, 2], 10, 2), (&[0], 0, 90)];
        assert_eq!(blame(&rows, None), Blame { rules: vec![1, 2, 0], is_clear: false });
        assert_eq!(blame(&rows, Some(2)), Blame { rules: vec![2, 1, 0], is_clear: true });
    }
}
