//! The cases that the user's settings allow, and the rules that they cover.

use std::path::PathBuf;

use bigstep_spec::signature::Kind;
use bigstep_spec::{Error, Limits, Outcome};

use crate::corpus::{self, Case, CaseFormat};
use crate::dialect::Writer;
use crate::judge::{Contract, Skip, setup};
use crate::settings::Settings;
use crate::wording::{inline, plural};

/// The contract for programs that are only written, and sent to no target.
pub(crate) fn contract_for(writer: &Writer, settings: &Settings) -> Result<Contract, Error> {
    // A suite is written in the style of expressions, so features that need statements are taken out.
    let mut capabilities = writer.dialect.capabilities();
    capabilities.writable = capabilities.writable.beyond(capabilities.statements_only);
    Contract::new(&settings.within(&writer.dialect.bounds), &capabilities)
}

/// Some cases, each with its outcome.
pub(crate) struct Suite {
    pub(super) writer: Writer,
    pub(super) contract: Contract,
    pub(super) cases: Vec<(Case, Outcome)>,
    /// How many more cases were left out, since they are beyond the features or the limits.
    beyond: usize,
    /// The names of the cases that were left out, since they expect another outcome than the rules give.
    disagreeing: Vec<String>,
}

impl Suite {
    /// The cases in `folders`, or else the built-in ones. If there are `filters`, a case's name must contain one.
    pub fn select(
        folders: &[PathBuf],
        filters: &[String],
        writer: Writer,
        settings: &Settings,
    ) -> Result<Suite, Error> {
        let contract = contract_for(&writer, settings)?;
        let all = if folders.is_empty() {
            corpus::of_language(settings.language())?
        } else {
            corpus::load_all(folders, settings.language())?
        };
        let allowance = if folders.is_empty() { contract.allowance } else { contract.given_allowance() };
        let mut matching = corpus::matching(&all, filters);
        let mut cases = Vec::new();
        corpus::insist_on_some(matching.len(), filters)?;
        matching.sort_by(|a, b| a.name.cmp(&b.name));
        let mut disagreeing = Vec::new();
        let evaluating_rules = contract.evaluating_rules()?;
        for case in &matching {
            // `fitted` takes a program's special layout away, if the contract lacks the feature for that layout.
            let case = Case { program: contract.fitted(&case.program), ..(*case).clone() };
            let admitted = contract.admit_within(&case.program, &allowance);
            // A case that disagrees with the rules is an error. In a foreign format it is only left out, since it
            // was probably written for another test runner.
            if !CaseFormat::of(contract.language()).is_foreign() {
                case.agrees_with(&evaluating_rules)?;
            } else if admitted.is_ok() && case.agrees_with(&evaluating_rules).is_err() {
                disagreeing.push(case.name);
                continue;
            }
            match admitted {
                Ok(outcome) => cases.push((case, outcome)),
                // No rule applies at some point of the program, so the rules themselves are at fault.
                Err(Skip::Stuck) => return Err(setup::gap(&contract, &case.program)),
                Err(_) => {}
            }
        }
        Ok(Suite {
            writer,
            contract,
            beyond: matching.len() - cases.len() - disagreeing.len(),
            cases,
            disagreeing,
        })
    }

    /// How many cases there are and which rules they use, with a line for each case or each rule if that is wanted.
    pub fn listing(&self, by_case: bool, by_rule: bool) -> String {
        let row = |(case, _): &(Case, Outcome)| {
            format!("{:44} {}\n", inline(&case.name, 100), inline(&case.sentence, 200))
        };
        let rows: String = if by_case { self.cases.iter().map(row).collect() } else { String::new() };
        let beyond = match self.beyond {
            0 => String::new(),
            count => format!(", and {count} more beyond these features or limits"),
        };
        let count = plural(self.cases.len() as u64, "case");
        let coverage = coverage(&self.cases, &self.contract, by_rule);
        let disagreeing = match &self.disagreeing[..] {
            [] => String::new(),
            names => format!(
                "Left out, as the rules give another outcome than they expect: {}.\n",
                inline(&names.join(", "), 2000)
            ),
        };
        format!("{rows}\n{count}{beyond}.\n{disagreeing}{coverage}").trim_start().to_owned()
    }
}

/// A sentence on how many of the rules the `cases` use. With `each`, a table of the cases per rule comes first.
fn coverage(cases: &[(Case, Outcome)], contract: &Contract, each: bool) -> String {
    let uses = |case: &Case| contract.rules.uses(&case.program, &Limits::DEFAULT).ok();
    let counts: Vec<Vec<u32>> = cases.iter().filter_map(|(case, _)| uses(case)).collect();
    // For each built-in case: whether these features allow it, and how often it uses each rule.
    let built_in: Vec<(bool, Vec<u32>)> = corpus::built_in(contract.language())
        .iter()
        .filter_map(|case| Some((contract.features.allows(case.program.features()), uses(case)?)))
        .collect();
    // A rule is out of reach if the built-in corpus uses it, but only in cases that need other features.
    let in_reach = |index: usize| {
        // A gap is white space or a comment between every two tokens. Only generated programs have one.
        if contract
            .language()
            .grammar
            .find(contract.rules.form(index))
            .is_some_and(|signature| signature.has(Kind::Gap))
        {
            return false;
        }
        let mut users = built_in.iter().filter(|(_, uses)| uses[index] > 0);
        users.clone().next().is_none() || users.any(|(allowed, _)| *allowed)
    };
    let used = contract.rules.iter().enumerate().filter_map(|(index, rule)| {
        let count = counts.iter().filter(|uses| uses[index] > 0).count();
        (contract.rules.can_be_broken(index) && (count > 0 || in_reach(index)))
            .then_some((&*rule.name, count))
    });
    let table: String = if each {
        used.clone().map(|(name, count)| format!("  {name:20}{count:5}\n")).collect()
    } else {
        String::new()
    };
    let all = used.clone().count();
    let unused: Vec<&str> = used.filter(|(_, count)| *count == 0).map(|(name, _)| name).collect();
    let rest = if unused.is_empty() { String::new() } else { format!("; not {}", unused.join(", ")) };
    format!("{table}Rule coverage: they use {} of {all} rules{rest}.\n", all - unused.len())
}
