//! `corpus`: lists cases, grades them by the mistakes that they catch, and exports them.

use std::path::{Path, PathBuf};

use bigstep_spec::{Error, Expr, Features, Limits, Outcome, Syntax};
use clap::Args;
use serde_json::json;

use super::options::{Language, Mistakes, load_cases, select};
use super::programs::writer;
use super::terminal::say;
use crate::contract::{Contract, Terms};
use crate::corpus::{self, Case};
use crate::diagnosis::catalogue::{Catalogue, fails};
use crate::diagnosis::probe::shrink_offline;
use crate::dialect::Writer;
use crate::report::text::{inline, plural};
use crate::stored;

#[derive(Args)]
pub(super) struct Corpus {
    /// Folders of cases [default: the built-in corpus]
    #[arg(value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The same, as `check` spells it
    #[arg(long, value_name = "DIR")]
    corpus: Vec<PathBuf>,
    /// Take only the cases with this in their names
    #[arg(long, value_name = "TEXT")]
    filter: Vec<String>,
    /// Show how many cases use each rule, not the cases
    #[arg(long)]
    coverage: bool,
    /// Write a case to this folder for each mistake that is not caught
    #[arg(long, value_name = "DIR", conflicts_with_all = ["export", "json"])]
    save: Option<PathBuf>,
    /// Write the cases to this folder, one a file
    #[arg(long, value_name = "DIR")]
    export: Option<PathBuf>,
    /// Write the cases to one JSON file; `-` is standard output
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// The syntax or dialect in which to write programs
    #[arg(long, value_name = "NAME|FILE", default_value = "simpl")]
    syntax: String,
    #[command(flatten)]
    mistakes: Mistakes,
    #[command(flatten)]
    language: Language,
}

impl Corpus {
    pub fn run(self) -> Result<(), Error> {
        let (writer, folders) = (writer(&self.syntax)?, [&self.folders[..], &self.corpus].concat());
        let terms = self.language.over(&Terms { bounds: writer.dialect.bounds.clone(), ..Terms::default() });
        let contract = Contract::new(&terms, writer.dialect.features())?;
        let mut all = select(
            if folders.is_empty() { corpus::built_in() } else { load_cases(&folders)? },
            &self.filter,
        )?;
        all.iter().try_for_each(|case| case.agrees_with(&contract.rules))?;
        all.sort_by(|a, b| a.name.cmp(&b.name));
        let total = all.len();
        let cases: Vec<(Case, Outcome)> = all
            .into_iter()
            .filter_map(|case| contract.admit(&case.program).ok().map(|o| (case, o)))
            .collect();
        if self.export.is_some() || self.json.is_some() {
            self.export.as_deref().map(|folder| export(folder, &cases, &writer)).transpose()?;
            return self
                .json
                .map_or(Ok(()), |path| stored::write(&path, &to_json(&cases, &contract, &writer)));
        }
        let mut out = String::new();
        for (case, _) in cases.iter().filter(|_| !self.coverage) {
            out += &format!("{:44} {}\n", inline(&case.name, 100), inline(&case.sentence, 200));
        }
        out += &format!("\n{}", plural(cases.len() as u64, "case"));
        out += &if total > cases.len() {
            format!(", and {} more beyond these features or limits.\n", total - cases.len())
        } else {
            ".\n".into()
        };
        out += &coverage(&cases, &contract, self.coverage);
        say(out.trim_start())?;
        say(&self.grade(&cases, &contract, &writer)?).map(drop)
    }

    fn grade(
        &self,
        cases: &[(Case, Outcome)],
        contract: &Contract,
        writer: &Writer,
    ) -> Result<String, Error> {
        let catalogue = Catalogue::new(contract, contract.features, &self.mistakes.load()?);
        self.save.as_deref().map(stored::check_folder).transpose()?;
        let random = (0..3000).map(|number| contract.profile.numbered(0, number));
        let stock: Vec<Expr> =
            corpus::built_in().into_iter().map(|case| case.program).chain(random).collect();
        let (mut caught, mut missed, mut also) = (0, Vec::new(), Vec::new());
        for (candidate, single) in catalogue.candidates.iter().zip(&catalogue.singles) {
            let Some(file) = &candidate.file else { continue };
            let shows = |e: &Expr, expected: &Outcome| {
                single.predict(contract, e).is_some_and(|own| fails(contract, e, expected, &own))
            };
            let admitted_shows = |e: &Expr| contract.admit(e).is_ok_and(|expected| shows(e, &expected));
            if cases.iter().any(|(case, expected)| shows(&case.program, expected)) {
                caught += 1;
            } else if let Some(found) = stock.iter().find(|e| admitted_shows(e)) {
                if let Some(earlier) = missed.iter().position(|case: &Case| admitted_shows(&case.program)) {
                    also.push((earlier, candidate.name.as_str()));
                    continue;
                }
                let program = shrink_offline(contract, contract.features, found, 3000, &admitted_shows);
                let expected = vec![(contract.rules.name(), contract.admit(&program).ok())];
                missed.push(Case {
                    name: candidate.name.clone(),
                    sentence: format!("Catches this mistake. {}", file.says),
                    program,
                    expected,
                });
            }
        }
        let mut out = format!(
            "They catch {caught} of the {} mistakes and variants that this level can show.\n",
            caught + missed.len() + also.len()
        );
        for (index, case) in missed.iter().enumerate() {
            let others = also.iter().filter(|(earlier, _)| *earlier == index).map(|(_, name)| *name);
            let names: Vec<&str> = [case.name.as_str()].into_iter().chain(others).collect();
            let (text, expected) =
                (writer.write(&case.program, 0).unwrap_or_default(), case.expected[0].1.as_ref());
            let expected = expected.map(Outcome::to_string).unwrap_or_default();
            out += &format!(
                "\nNot caught: {}. Add:\n    {text}\n    expect: {expected}\n",
                inline(&names.join(", "), 1000)
            );
            if let Some(folder) = &self.save {
                let syntax = headed(&self.syntax).unwrap_or(Syntax::Simpl);
                stored::write(
                    &folder.join(format!("{}.{}", case.name, syntax.name())),
                    &case.to_text(syntax),
                )?;
            }
        }
        Ok(out)
    }
}

/// The syntaxes that have comments, and so can hold a whole case.
fn headed(name: &str) -> Option<Syntax> {
    Syntax::named(name).ok().filter(|syntax| *syntax != Syntax::Json)
}

fn coverage(cases: &[(Case, Outcome)], contract: &Contract, each: bool) -> String {
    let uses = |case: &Case| contract.rules.uses(&case.program, &Limits::DEFAULT).ok();
    let counts: Vec<Vec<u32>> = cases.iter().filter_map(|(case, _)| uses(case)).collect();
    // Only a rule that the built-in corpus reaches with all features, and not with these, is out of reach.
    let built_in: Vec<(bool, Vec<u32>)> = corpus::built_in()
        .iter()
        .filter_map(|case| Some((contract.features.allows(case.program.features()), uses(case)?)))
        .collect();
    let in_reach = |index: usize| {
        let mut users = built_in.iter().filter(|(_, own)| own[index] > 0);
        users.clone().next().is_none() || users.any(|(allowed, _)| *allowed)
    };
    let used = contract.rules.iter().enumerate().filter_map(|(index, rule)| {
        let count = counts.iter().filter(|own| own[index] > 0).count();
        (count > 0 || in_reach(index)).then_some((&*rule.name, count))
    });
    let table: String =
        used.clone().filter(|_| each).map(|(name, count)| format!("  {name:20}{count:5}\n")).collect();
    let all = used.clone().count();
    let unused: Vec<&str> = used.filter(|(_, count)| *count == 0).map(|(name, _)| name).collect();
    let rest = if unused.is_empty() { String::new() } else { format!("; not {}", unused.join(", ")) };
    format!("{table}Rule coverage: they use {} of {all} rules{rest}.\n", all - unused.len())
}

fn export(folder: &Path, cases: &[(Case, Outcome)], writer: &Writer) -> Result<(), Error> {
    for (case, expected) in cases {
        let path = folder.join(format!("{}.{}", case.name, writer.dialect.extension));
        stored::check_folder(path.parent().unwrap_or(folder))?;
        if let Some(syntax) = headed(&writer.dialect.name) {
            stored::write(&path, &case.to_text(syntax))?;
        } else if let Some(text) = writer.write(&case.program, 0) {
            stored::write(&path, &writer.dialect.wrap(&[&text], 0))?;
            stored::write(&path.with_extension("expected"), &format!("{expected}\n"))?;
        }
    }
    Ok(())
}

fn to_json(cases: &[(Case, Outcome)], contract: &Contract, writer: &Writer) -> String {
    let one = |(case, expected): &(Case, Outcome)| {
        let features: Vec<&str> = case
            .program
            .features()
            .intersection(Features::ALL)
            .iter()
            .map(|feature| feature.name())
            .collect();
        let program = writer.write(&case.program, 0)?;
        Some(
            json!({"name": case.name, "sentence": case.sentence, "program": program, "expected": expected.to_string(), "features": features}),
        )
    };
    let cases: Vec<_> = cases.iter().filter_map(one).collect();
    format!(
        "{:#}\n",
        json!({"format": 1, "rules": contract.rules.name(), "syntax": writer.dialect.name, "cases": cases})
    )
}
