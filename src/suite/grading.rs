//! Grades cases by the mistakes and mutants that they catch, and proposes cases for the rest.

use std::path::Path;
use std::sync::Arc;

use bigstep_spec::rules::RuleFile;
use bigstep_spec::{Error, Expr, Halt, Limits, Mutant, Outcome, Rules, Syntax};

use super::selection::Suite;
use crate::corpus::{self, Case, CaseFormat};
use crate::diagnosis::{Catalogue, check_mistakes};
use crate::judge::{Trial, shrink_offline};
use crate::stored;
use crate::wording::inline;

/// How many generated programs are searched for one that shows a fault.
const CANDIDATES: u64 = 3000;

/// Rules that a suite should tell from the right ones.
struct Fault<'f> {
    name: &'f str,
    /// What the fault is, in words. It becomes the comment of a case that is proposed to catch the fault.
    sentence: String,
    /// The text of a mutant's changed rule, since a mutant's name says little. It is empty for a variant.
    rule: &'f str,
    /// Whether a target with this fault fails a program that has this right outcome.
    fails: Box<Test<'f>>,
}

type Test<'f> = dyn Fn(&Expr, &Outcome) -> bool + 'f;

/// `text` indented, with each line made printable and cut after 4000 characters.
fn indented(text: &str) -> String {
    text.lines().map(|line| format!("    {}\n", inline(line, 4000))).collect()
}

impl Suite {
    /// Says how many mistakes the cases catch, and proposes a case for each of the others. `mistakes` are the
    /// user's own, which count beside the built-in ones. `save` is a folder for the proposed cases.
    pub fn grade(
        &self,
        mistakes: &[Arc<RuleFile>],
        with_mutants: bool,
        save: Option<&Path>,
    ) -> Result<String, Error> {
        let Suite { contract, writer, .. } = self;
        check_mistakes(contract.language(), mistakes)?;
        // The catalogue lists the variants that suit these rules. `true` lets a target refuse a program with a
        // free variable before running it.
        let catalogue = Catalogue::new(contract, mistakes, true);
        save.map(stored::check_folder).transpose()?;
        // The seed is always 0, so that each run proposes the same cases.
        let random = (0..CANDIDATES).map(|number| contract.profile.numbered(0, number));
        let built_in = corpus::built_in(contract.language()).into_iter().map(|case| case.program);
        let candidates: Vec<Trial> = built_in.chain(random).filter_map(|e| contract.trial(&e)).collect();
        // A candidate of the catalogue is a variant, and its `single` is the rules with that variant laid over
        // them. A candidate with no file only takes one of the user's variants away, and is no fault.
        let named = catalogue.candidates.iter().zip(&catalogue.singles).filter_map(|(candidate, single)| {
            Some(Fault {
                name: &candidate.name,
                sentence: format!(
                    "Catches this mistake. {}",
                    writer.dialect.reword(&candidate.file.as_ref()?.says)
                ),
                rule: "",
                fails: Box::new(|e, expected| {
                    single
                        .predict(contract, e)
                        .is_some_and(|predicted| contract.tells_apart(e, expected, &predicted))
                }),
            })
        });
        let mut out = self.propose(named.collect(), "mistakes and variants", &candidates, save)?;
        if with_mutants {
            let mutants: Vec<Mutant> =
                contract.rules.mutants().filter(|mutant| !mutant.is_equivalent).collect();
            let faults = mutants.iter().map(|mutant| Fault {
                name: &mutant.file.name,
                sentence: format!("Catches this mutant. {}", mutant.file.says),
                rule: mutant.text(),
                fails: Box::new(|e, expected| self.is_failed_by(&mutant.rules, e, expected)),
            });
            out = out + "\n" + &self.propose(faults.collect(), "mutants", &candidates, save)?;
        }
        Ok(out)
    }

    /// Whether an interpreter that follows `rules` would fail `program`. Such an interpreter crashes where the
    /// rules get stuck, and hangs where they do not end within four times the usual limits. Where the rules say
    /// that they do not cover the program (`Unclaimed`), nothing is known.
    fn is_failed_by(&self, rules: &Rules, program: &Expr, expected: &Outcome) -> bool {
        let usual = self.contract.allowance_for(program).limits;
        match rules.run(program, &Limits { steps: 4 * usual.steps, depth: 4 * usual.depth, ..usual }) {
            Ok(run) => {
                !run.outcome.is_unspecified() && self.contract.tells_apart(program, expected, &run.outcome)
            }
            Err(halt) => !matches!(halt, Halt::Unclaimed(_)),
        }
    }

    /// Counts the `faults` that the cases catch, and makes cases for the rest out of the `candidates`. A fault that
    /// no program shows is not counted. `what` is the name of these faults in the summary.
    fn propose(
        &self,
        faults: Vec<Fault>,
        what: &str,
        candidates: &[Trial],
        save: Option<&Path>,
    ) -> Result<String, Error> {
        let Suite { cases, contract, writer, .. } = self;
        let mut caught = 0;
        // Each proposed case, with the faults that it would catch.
        let mut missed = Vec::<(Case, Vec<&Fault>)>::new();
        for fault in &faults {
            let shows = |e: &Expr| contract.admit(e).is_ok_and(|expected| (fault.fails)(e, &expected));
            if cases.iter().any(|(case, expected)| (fault.fails)(&case.program, expected)) {
                caught += 1;
            } else if let Some((_, others)) = missed.iter_mut().find(|(case, _)| shows(&case.program)) {
                others.push(fault);
            } else if let Some(found) =
                candidates.iter().find(|trial| (fault.fails)(&trial.program, &trial.expected))
            {
                // The shrinker needs no target here, and tries at most about 3000 programs.
                let program = shrink_offline(contract, &found.program, 3000, &shows);
                let expected = vec![(contract.rules.name(), contract.admit(&program).ok())];
                let case =
                    Case { name: fault.name.into(), sentence: fault.sentence.clone(), program, expected };
                missed.push((case, vec![fault]));
            }
        }
        let all = caught + missed.iter().map(|(_, faults)| faults.len()).sum::<usize>();
        let mut out = format!("They catch {caught} of the {all} {what} that this level can show.\n");
        for (case, faults) in &missed {
            let names: Vec<&str> = faults.iter().map(|fault| fault.name).collect();
            let language = contract.language();
            let expected = case.expected[0].1.as_ref();
            // The outcome, if this language's cases state it by marks: comments such as `// expect: 3`.
            let marks = match CaseFormat::of(language) {
                CaseFormat::Marks(_) => expected,
                CaseFormat::Header => None,
            };
            // The listing leaves the sentence out. `&[]` adds no further comments, and style 0 is expressions.
            let marked = marks.map(|outcome| {
                Case { sentence: String::new(), ..case.clone() }.to_marked(outcome, &[], language)
            });
            let plain = || {
                format!(
                    "{}\nexpect: {}",
                    writer.write(&case.program, 0).unwrap_or_default(),
                    expected.map(Outcome::to_string).unwrap_or_default()
                )
            };
            let lines = indented(&marked.unwrap_or_else(plain));
            out += &format!("\nNot caught: {}. Add:\n{lines}", inline(&names.join(", "), 1000));
            if !faults[0].rule.is_empty() {
                out += &format!(
                    "  {} has this rule:\n{}",
                    inline(faults[0].name, 100),
                    indented(faults[0].rule)
                );
            }
            if let Some(folder) = save {
                let syntax = self.syntax_with_comments().unwrap_or(Syntax::Simpl);
                let (extension, text) = match marks {
                    Some(outcome) => {
                        (writer.dialect.extension.as_str(), case.to_marked(outcome, &[], language))
                    }
                    None => (syntax.name(), case.to_text(syntax, language)),
                };
                stored::write(&folder.join(format!("{}.{extension}", case.name)), &text)?;
            }
        }
        Ok(out)
    }
}
