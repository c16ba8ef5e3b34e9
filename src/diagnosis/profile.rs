//! What kind of language a target implements, topic by topic, each with the program that shows it.

use bigstep_spec::Rules;
use serde::{Deserialize, Serialize};

use super::catalogue::{Fit, Hypothesis};
use crate::judge::probes::program;
use crate::judge::{Examiner, Observation};

/// One line of `identify`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Trait {
    pub topic: String,
    /// `None` where no program that the target can be sent tells.
    pub finding: Option<String>,
    pub program: Option<String>,
    /// The program in the target's syntax.
    #[serde(default)]
    pub shown: Option<String>,
    pub answer: Option<String>,
}

/// `topics.toml` explains the fields.
#[derive(Deserialize)]
struct Topic {
    name: String,
    undecided: Option<String>,
    variants: Vec<(String, String)>,
    programs: Vec<String>,
}

#[derive(Deserialize)]
struct Topics {
    topic: Vec<Topic>,
}

/// `known` names the variants and mistakes that the target is known to follow.
pub(crate) fn profile(examiner: &mut Examiner, known: &[&str]) -> Vec<Trait> {
    let all: Topics = toml::from_str(include_str!("topics.toml")).expect("the tests read this file");
    all.topic.iter().map(|topic| examine(examiner, topic, known)).collect()
}

fn examine(examiner: &mut Examiner, topic: &Topic, known: &[&str]) -> Trait {
    let Topic { name: topic, undecided, variants: options, programs } = topic;
    let contract = examiner.contract;
    let trials = programs.iter().filter_map(|text| examiner.contract.trial(&program(text))).collect();
    let answers = examiner.ask_in_any_style(trials);
    let objection = |name: &str| {
        // What is known of other topics stays in force, or it would be taken for an answer to this one.
        let others = known.iter().filter(|other| options.iter().all(|(own, _)| own != **other));
        // A language may have changed a rule so that the variant does not combine with it.
        let Ok(own) = Rules::chosen(contract.language(), name) else { return answers.first() };
        let rules = others.fold(own, |rules, other| {
            contract.language().rule_file(other).and_then(|file| rules.with(&[file])).unwrap_or(rules)
        });
        let hypothesis = Hypothesis { members: Vec::new(), rules: rules.into(), may_refuse_open: true };
        answers.iter().find(|seen| hypothesis.fit(contract, seen) == Fit::Contradicted)
    };
    let objections: Vec<Option<&Observation>> = options.iter().map(|(name, _)| objection(name)).collect();
    let fitting: Vec<usize> = (0..options.len()).filter(|option| objections[*option].is_none()).collect();
    // The program to show is one that rules out the usual answer, or else one that rules out any.
    let widest = answers.last().filter(|_| undecided.is_some() && fitting == [0]);
    let shown = widest.or(objections.iter().find_map(|seen| *seen));
    let finding = shown.map(|_| match (&fitting[..], undecided) {
        ([], _) => "none of the known kinds".to_owned(),
        ([0, _, ..], Some(words)) => words.clone(),
        // Where the level cannot show the rarer kinds, the commonest that fits is the answer.
        ([first, ..], _) => options[*first].1.clone(),
    });
    let (program, answer) = shown.map(|seen| (seen.program.to_string(), seen.reply.to_string())).unzip();
    let shown = shown.map(|seen| examiner.writer().show(&seen.program, seen.style));
    let finding = finding.map(|finding| examiner.writer().dialect.reword(&finding));
    Trait { topic: topic.clone(), finding, program, shown, answer }
}
