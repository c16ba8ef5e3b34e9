//! Joins the reports of a run's shards into the report of the whole run.

use bigstep_spec::{Error, Limits, Rules};

use super::record::{Report, Verdict};
use crate::diagnosis::{Finding, FindingKind};

/// Gives the whole report on each target. Each of `files` is the name of a shard's file, with its report on
/// each target. The targets are in the same order in all of them.
pub(crate) fn merge(files: Vec<(String, Vec<Report>)>) -> Result<Vec<Report>, Error> {
    let mut by_target: Vec<Vec<(String, Report)>> = Vec::new();
    for (name, reports) in files {
        if reports.is_empty() || (!by_target.is_empty() && by_target.len() != reports.len()) {
            return Err(Error::new(format!("{name} is not of the same targets as the other shards")));
        }
        by_target.resize_with(reports.len(), Vec::new);
        by_target.iter_mut().zip(reports).for_each(|(shards, report)| shards.push((name.clone(), report)));
    }
    by_target.into_iter().map(merge_shards).collect()
}

fn merge_shards(mut shards: Vec<(String, Report)>) -> Result<Report, Error> {
    // `run.shard` is the number of a shard, from 1, and then the number of shards.
    shards.sort_by_key(|(_, report)| report.run.shard.0);
    check(&shards)?;
    let mut reports = shards.into_iter().map(|(_, report)| report);
    let mut whole = reports.next().ok_or_else(|| Error::new("there is no report to merge"))?;
    let language = whole.open_language()?;
    let rules = Rules::chosen(language, &whole.rules).ok();
    // The name of the language's rules with no variant. In a list of rules it stands for the empty list.
    let base = language.variants.base_name.as_str();
    for shard in reports {
        whole.ledger.join(shard.ledger);
        whole.run.done = whole.run.done.saturating_add(shard.run.done);
        whole.seconds = whole.seconds.max(shard.seconds);
        for (total, in_shard) in whole.coverage.iter_mut().zip(&shard.coverage) {
            total.programs = total.programs.saturating_add(in_shard.programs);
        }
        whole.scope.join(&shard.scope, &whole.features);
        shard.notes.iter().for_each(|note| whole.note(note));
        whole
            .fixed
            .extend(shard.fixed.into_iter().filter(|fixed| !whole.fixed.contains(fixed)).collect::<Vec<_>>());
        // A rival explanation must fit every shard. The whole is explained only if each shard is.
        whole.also_fit.retain(|rival| shard.also_fit.contains(rival));
        whole.explained_by = whole.explained_by.zip(shard.explained_by).map(|(a, b)| union(a, b));
        let names = |list: Option<String>| {
            list.map(|list| list.split(',').filter(|name| *name != base).map(String::from).collect())
        };
        let fit =
            names(whole.rules_that_fit).zip(names(shard.rules_that_fit)).map(|(a, b)| union(a, b).join(","));
        whole.rules_that_fit = fit.map(|list| if list.is_empty() { base.to_owned() } else { list });
        join_findings(&mut whole.findings, shard.findings, rules.as_ref());
        if shard.verdict == Verdict::Fail {
            whole.verdict = Verdict::Fail;
        }
    }
    whole.run.shard = (1, 1);
    match whole.ledger.doubt(0) {
        Some(doubt) if whole.verdict == Verdict::Pass => Err(Error::new(doubt)),
        _ => Ok(whole),
    }
}

/// Adds the findings of one shard. That shard has told its own findings apart, so no two of them join the
/// same one. A finding has `instead` if a variant or a mistake names its cause.
fn join_findings(whole: &mut Vec<Finding>, of_shard: Vec<Finding>, rules: Option<&Rules>) {
    let mut unjoined: Vec<usize> = (0..whole.len()).collect();
    for mut finding in of_shard {
        let is_same = |index: &usize| same_cause(&whole[*index], &finding, rules);
        let shares_program = |index: &usize| is_same(index) && whole[*index].shares_program_with(&finding);
        let Some(position) =
            unjoined.iter().position(shares_program).or_else(|| unjoined.iter().position(is_same))
        else {
            finding.cause = unused_cause(whole, &finding.cause);
            whole.push(finding);
            continue;
        };
        let kept = &mut whole[unjoined.remove(position)];
        // The finding with the smaller witness is kept. Unless a mistake names it, it takes over the earlier
        // name, which is unique in `whole`.
        if finding.witness().size < kept.witness().size {
            if finding.instead.is_none() {
                finding.cause.clone_from(&kept.cause);
            }
            std::mem::swap(kept, &mut finding);
        }
        kept.found_after = kept.found_after.min(finding.found_after);
        kept.known &= finding.known;
        if finding.instead.is_some() {
            continue;
        }
        // With no mistake to name the cause, the other shard's programs are kept as further evidence.
        for example in finding.examples() {
            if kept.examples().all(|other| other.program != example.program) {
                kept.others.push(example.clone());
            }
        }
    }
}

/// `cause`, with a number if one of `findings` has that cause already.
fn unused_cause(findings: &[Finding], cause: &str) -> String {
    let mut name = cause.to_owned();
    let mut number = 1;
    while findings.iter().any(|finding| finding.cause == name) {
        number += 1;
        name = format!("{cause}-{number}");
    }
    name
}

fn union(mut all: Vec<String>, more: Vec<String>) -> Vec<String> {
    all.extend(more.into_iter().filter(|name| !all.contains(name)).collect::<Vec<_>>());
    all
}

/// Whether two findings of different shards have one cause. Shards that saw different programs may rank the
/// rules of one fault differently, so it is enough that each witness uses the form that the other blames.
fn same_cause(a: &Finding, b: &Finding, rules: Option<&Rules>) -> bool {
    let unnamed = |finding: &Finding| {
        finding.instead.is_none() && matches!(finding.kind, FindingKind::WrongAnswer | FindingKind::Crash)
    };
    // `Some` if the witness of `finding` runs a rule of the same form as the rule that `other` blames first.
    let involves_blamed = |finding: &Finding, other: &Finding| {
        let rules = rules?;
        let blamed = other.rules.first()?;
        let form = rules.form(rules.iter().position(|rule| rule.name == *blamed)?);
        let counts = rules
            .involves(&rules.language().parse(&finding.witness().program).ok()?, &Limits::DEFAULT)
            .ok()?;
        (0..counts.len()).find(|rule| counts[*rule] > 0 && rules.form(*rule) == form)
    };
    let alike =
        || a.shares_program_with(b) || (involves_blamed(a, b).is_some() && involves_blamed(b, a).is_some());
    a.kind == b.kind && (a.cause == b.cause || (unnamed(a) && unnamed(b) && alike()))
}

/// Checks that `shards` are all the parts of one run, and that each is complete.
fn check(shards: &[(String, Report)]) -> Result<(), Error> {
    let Some((first_name, first)) = shards.first() else { return Ok(()) };
    let refuse = |message: String| Err(Error::new(message));
    for (index, (name, shard)) in shards.iter().enumerate() {
        let run = &first.run;
        let shard_run = &shard.run;
        let differences = [
            ("target", first.target != shard.target),
            ("compiler", first.through != shard.through),
            ("command", run.command != shard_run.command),
            ("seed", run.seed != shard_run.seed),
            ("number of shards", run.shard.1 != shard_run.shard.1),
            ("number of programs", run.planned != shard_run.planned),
            ("rules", first.rules != shard.rules),
            ("features", first.feature_set() != shard.feature_set()),
            ("options, cases or version of bigstep", run.fingerprint != shard_run.fingerprint),
        ];
        if let Some(error) = &shard.error {
            return refuse(format!("{name} has no verdict: {error}"));
        } else if let Some((what, _)) = differences.iter().find(|(_, differs)| *differs) {
            return refuse(format!(
                "{first_name} and {name} are not shards of one run: they differ in their {what}"
            ));
        } else if !shard_run.complete {
            return refuse(format!("{name} is of a run that did not finish; go on with it by --resume"));
        } else if let Some((other, _)) =
            shards[..index].iter().find(|(_, other)| other.run.shard.0 == shard_run.shard.0)
        {
            return refuse(format!(
                "shard {}/{} is repeated: {other} and {name}",
                shard_run.shard.0, shard_run.shard.1
            ));
        }
    }
    let total = first.run.shard.1;
    match (1..=total).find(|number| shards.iter().all(|(_, shard)| shard.run.shard.0 != *number)) {
        Some(missing) => refuse(format!("shard {missing}/{total} is missing")),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnosis::{Example, Exhibit};

    /// Shard `number` of 2, which has judged ten programs. Each finding is a broken rule and its witness.
    fn shard(number: u64, findings: &[(&str, &str)]) -> (String, Vec<Report>) {
        let mut report = Report::new("mine");
        report.rules = "lexical".into();
        report.run.shard = (number, 2);
        report.run.complete = true;
        report.ledger.programs = 10;
        report.verdict = if findings.is_empty() { Verdict::Pass } else { Verdict::Fail };
        for (rule, program) in findings {
            let size = program.parse::<bigstep_spec::Expr>().unwrap().size();
            let example = Example { program: program.to_string(), size, ..Example::default() };
            let smallest = Exhibit { example, ..Exhibit::default() };
            let rules = vec![rule.to_string()];
            report.findings.push(Finding { smallest, rules, cause: rule.to_string(), ..Finding::default() });
        }
        (format!("{number}.json"), vec![report])
    }

    fn witnesses(report: &Report) -> Vec<(&str, &str)> {
        report.findings.iter().map(|finding| (&*finding.cause, &*finding.witness().program)).collect()
    }

    #[test]
    fn the_counts_add_up_and_one_failing_shard_fails_the_run() {
        let whole = &merge(vec![shard(2, &[("E-Add", "1 + 1")]), shard(1, &[])]).unwrap()[0];
        assert_eq!(whole.ledger.programs, 20);
        assert!(whole.verdict == Verdict::Fail);
    }

    #[test]
    fn one_cause_keeps_its_smaller_witness_and_another_cause_stays_apart() {
        let shards =
            vec![shard(1, &[("E-Add", "1 + 2 + 3")]), shard(2, &[("E-Mul", "2 * 2"), ("E-Add", "1 + 1")])];
        assert_eq!(witnesses(&merge(shards).unwrap()[0]), [("E-Add", "1 + 1"), ("E-Mul", "2 * 2")]);
    }

    #[test]
    fn two_rankings_of_one_fault_are_joined() {
        let shards = vec![shard(1, &[("E-Add", "1 + 2 * 3")]), shard(2, &[("E-Mul", "(1 + 2) * (3 * 4)")])];
        assert_eq!(witnesses(&merge(shards).unwrap()[0]), [("E-Add", "1 + 2 * 3")]);
    }

    #[test]
    fn shards_that_are_not_one_whole_run_are_refused() {
        let refusal = |shards| merge(shards).err().unwrap().to_string();
        let with_change = |change: fn(&mut Report)| {
            let mut second = shard(2, &[]);
            change(&mut second.1[0]);
            refusal(vec![shard(1, &[]), second])
        };
        assert!(refusal(vec![shard(1, &[])]).contains("shard 2/2 is missing"));
        assert!(refusal(vec![shard(1, &[]), shard(1, &[])]).contains("shard 1/2 is repeated"));
        assert!(with_change(|report| report.run.seed = 1).contains("differ in their seed"));
        assert!(with_change(|report| report.run.complete = false).contains("did not finish"));
    }
}
