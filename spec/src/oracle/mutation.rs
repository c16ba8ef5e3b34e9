//! Mutants: the rules with one small mechanical change, such as a dropped premise. Nobody chooses them, so
//! they measure how well programs show faults. A change is made on the text of a rule, which is then read as
//! a variant.

use std::rc::Rc;
use std::sync::Arc;

use super::rules::Rules;
use crate::engine::{Claims, Prover};
use crate::rules::{Mark, Rule, RuleFile};
use crate::text::{Source, digest};

/// The rules with one change.
pub struct Mutant {
    /// The variant with the change. Its name is that of the changed rule, a `~` and a number.
    pub file: Arc<RuleFile>,
    pub rules: Rules,
    /// A hash of the changed rule. It is the same in all languages that share the rule.
    pub digest: u64,
    /// Whether it is proved to give every outcome that the rules specify. A mutant with no proof may still be
    /// equivalent.
    pub is_equivalent: bool,
}

impl Mutant {
    /// The text of the changed rule.
    pub fn text(&self) -> &str {
        let name = self.file.name.split('~').next();
        self.file.rules.iter().find(|rule| Some(&*rule.name) == name).map_or("", |rule| &rule.text)
    }

    /// Whether it is in the half of the mutants that is kept for measuring how well bigstep finds faults.
    /// Cases, generators and the diagnosis are tuned on the other half alone.
    pub fn is_held_out(&self) -> bool {
        // The lowest bit of this hash is only a parity of the text, so a higher one is used.
        self.digest >> 32 & 1 == 1
    }
}

/// Ways to move the boundary of a comparison. The second change of each pair is for the opposite test. Both
/// are made in all rules of a form, so that those go on excluding each other.
const COMPARISONS: [[(&str, &str); 2]; 2] =
    [[(" < ", " <= "), (" >= ", " > ")], [(" > ", " >= "), (" <= ", " < ")]];
/// Texts that are replaced, each with its replacement.
const OPERATORS: [(&str, &str); 6] = [
    (" + ", " - "),
    (" - ", " + "),
    (" * ", " + "),
    (" / ", " * "),
    ("=> true", "=> false"),
    ("=> false", "=> true"),
];

/// A rule as text, with its premises apart.
#[derive(Clone, PartialEq)]
struct RuleText {
    premises: Vec<String>,
    name: String,
    conclusion: String,
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter(|word| word.starts_with(char::is_alphabetic))
}

impl RuleText {
    fn of(rule: &Rule) -> RuleText {
        let lines: Vec<&str> = rule.text.lines().collect();
        // The bar is the line of dashes. Premises stand above it, with at least two spaces between them.
        let bar = lines.iter().position(|line| line.starts_with("---")).unwrap_or(0);
        let premises = lines[..bar]
            .iter()
            .flat_map(|line| line.split("  "))
            .map(str::trim)
            .filter(|premise| !premise.is_empty());
        RuleText {
            premises: premises.map(String::from).collect(),
            name: rule.name.clone(),
            conclusion: lines[bar + 1..].join(" "),
        }
    }

    fn text(&self) -> String {
        let premises = self.premises.join("    ");
        let line = "-".repeat(premises.len().max(self.conclusion.len()).max(3));
        format!("{premises}\n{line} replaces {}\n{}\n", self.name, self.conclusion)
    }

    fn digest(&self) -> u64 {
        digest(&format!("{}\n--- {}\n{}\n", self.premises.join("    "), self.name, self.conclusion))
    }

    /// This rule with the first of `changes` that fits made once in each premise and in the conclusion.
    fn replaced(&self, changes: &[(&str, &str)]) -> RuleText {
        let change = |text: &String| {
            changes
                .iter()
                .find(|(old, _)| text.contains(old))
                .map_or(text.clone(), |(old, new)| text.replacen(old, new, 1))
        };
        RuleText {
            premises: self.premises.iter().map(change).collect(),
            conclusion: change(&self.conclusion),
            ..self.clone()
        }
    }

    /// The variables that it uses as environments, and those that hold results. In `env |- e => v`, they stand
    /// before `|-` and after `=>`. The keyword `tail` and the function `extend` may stand before an
    /// environment.
    fn variables(&self) -> [Vec<&str>; 2] {
        let all = || self.premises.iter().chain([&self.conclusion]);
        let contexts = all().filter_map(|text| {
            words(text.split_once("|-")?.0).find(|word| *word != "tail" && *word != "extend")
        });
        let results = self
            .premises
            .iter()
            .filter_map(|text| text.split_once("=>"))
            .flat_map(|(_, result)| words(result));
        [contexts.collect(), results.collect()].map(|mut words: Vec<&str>| {
            words.sort_unstable();
            words.dedup();
            words
        })
    }

    /// Each way to change this one rule: a premise dropped or moved, a `catching` dropped so that a signal
    /// passes through, another environment, another result or another operator. Many of them do not compile.
    fn changes(&self) -> Vec<RuleText> {
        let [contexts, results] = self.variables();
        let mut all = Vec::new();
        let mut edit = |change: &dyn Fn(&mut RuleText)| {
            let mut other = self.clone();
            change(&mut other);
            all.push(other);
        };
        for (at, premise) in self.premises.iter().enumerate() {
            edit(&|draft| _ = draft.premises.remove(at));
            edit(&|draft| draft.premises.swap(at, at.saturating_sub(1)));
            edit(&|draft| draft.premises[at].truncate(premise.find(" catching ").unwrap_or(premise.len())));
            // The premise gets each of the rule's other environments.
            let Some((context, judgment)) = premise.trim_start_matches("tail ").split_once("|-") else {
                continue;
            };
            for other in contexts.iter().filter(|other| **other != context.trim()) {
                edit(&|draft| draft.premises[at] = format!("{other} |-{judgment}"));
            }
        }
        if let Some((subject, result)) = self.conclusion.rsplit_once("=>") {
            // No real interpreter would give an environment for a value, so a result is replaced only by one
            // of its own kind.
            let others = if contexts.contains(&result.trim()) { &contexts } else { &results };
            for other in others {
                edit(&|draft| draft.conclusion = format!("{subject}=> {other}"));
            }
        }
        all.extend(OPERATORS.iter().map(|change| self.replaced(&[*change])));
        all
    }

    /// `new` is another rule for the same form after a change, and `old` is that rule before. This rule gets
    /// the same change if it begins with the premises that were changed. Rules for one form have to begin
    /// alike, or the mutant would not compile.
    fn following(&self, old: &RuleText, new: &RuleText) -> RuleText {
        // The number of premises at the end that the change has left alone.
        let kept =
            old.premises.iter().rev().zip(new.premises.iter().rev()).take_while(|(a, b)| a == b).count();
        match self.premises.strip_prefix(&old.premises[..old.premises.len() - kept]) {
            Some(rest) => RuleText {
                premises: [&new.premises[..new.premises.len() - kept], rest].concat(),
                ..self.clone()
            },
            None => self.clone(),
        }
    }
}

impl Rules {
    /// The mutants of each rule that a target can break.
    pub fn mutants(&self) -> impl Iterator<Item = Mutant> {
        let marked = |mark| {
            let rules = (0..self.iter().len()).filter(|rule| self.is_marked(*rule, mark));
            rules.filter_map(|rule| self.compiled.constructors.find(self.form(rule))).collect()
        };
        let claims = Claims {
            guards: marked(Mark::Guard),
            static_checks: marked(Mark::Static),
            static_errors: self.files().flat_map(|file| &file.static_errors).copied().collect(),
        };
        let prover = Rc::new(Prover::new(&self.compiled, claims));
        (0..self.iter().len()).filter(|rule| self.can_be_broken(*rule)).flat_map(move |rule| {
            let prover = prover.clone();
            self.changed_files(rule).filter_map(move |(file, digest)| {
                let rules = self.with(std::slice::from_ref(&file)).ok()?;
                // The prover knows only the rules of evaluation.
                let is_equivalent = !self[rule].is_typing
                    && prover.agrees(&rules.compiled, self.compiled.constructors.find(self.form(rule))?);
                Some(Mutant { rules, file, digest, is_equivalent })
            })
        })
    }

    /// The rules of each mutant of the rule with this index, with no attempt to prove it equivalent.
    #[doc(hidden)]
    pub fn variations(&self, rule: usize) -> impl Iterator<Item = Rules> {
        self.changed_files(rule).filter_map(|(file, _)| self.with(&[file]).ok())
    }

    /// For each way to change `rule`, the new texts of its `family`, which is all the rules for its form.
    fn changed_families(rule: &RuleText, family: &[RuleText]) -> Vec<Vec<RuleText>> {
        let follows = |new: &RuleText| {
            family
                .iter()
                .map(|other| if other == rule { new.clone() } else { other.following(rule, new) })
                .collect()
        };
        let mut all: Vec<Vec<RuleText>> = rule.changes().iter().map(follows).collect();
        // A comparison is moved only from the rule with the first test of its pair, so that it is moved once.
        let is_first =
            |changes: &&[(&str, &str); 2]| rule.premises.iter().any(|text| text.contains(changes[0].0));
        let compared =
            |changes: &[(&str, &str); 2]| family.iter().map(|other| other.replaced(changes)).collect();
        all.extend(COMPARISONS.iter().filter(is_first).map(compared));
        // A change that changes nothing, or that repeats an earlier one, is dropped.
        let is_new = |at: &usize| all[*at] != family && !all[..*at].contains(&all[*at]);
        (0..all.len()).filter(is_new).map(|at| all[at].clone()).collect()
    }

    /// A file for each change of the rule with this index, with the digest of the changed rule.
    fn changed_files(&self, rule: usize) -> impl Iterator<Item = (Arc<RuleFile>, u64)> {
        let parts = RuleText::of(&self[rule]);
        let family: Vec<RuleText> = (0..self.iter().len())
            .filter(|other| self.first_of_form(*other) == self.first_of_form(rule))
            .map(|other| RuleText::of(&self[other]))
            .collect();
        Rules::changed_families(&parts, &family).into_iter().enumerate().filter_map(
            move |(number, changed)| {
                let name = format!("{}~{}", parts.name, number + 1);
                let texts: Vec<String> =
                    changed.iter().filter(|other| !family.contains(other)).map(RuleText::text).collect();
                let text = format!(
                    "format {}\nsays A mechanical change of {}.\n\n{}",
                    self.file_of(rule).format,
                    parts.name,
                    texts.join("\n")
                );
                let file = Arc::new(RuleFile::parse(&name, &Source::raw(&name, &text)).ok()?);
                Some((file, changed.iter().find(|other| other.name == parts.name)?.digest()))
            },
        )
    }
}
