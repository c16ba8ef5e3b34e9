//! The profile that `identify` prints: what kind of language a target implements, topic by topic, each with a
//! program that shows it. A topic is a question such as "which scope?", and its options are variants of the
//! rules.

use bigstep_spec::{Expr, Rules};
use serde::{Deserialize, Serialize};

use super::name::{Fit, Hypothesis};
use crate::corpus;
use crate::judge::{Contract, Examiner, Observation, shrink_offline};
use crate::wording::continuing;

/// This many generated programs are searched for one that shows a variant, and the shrinker may try as many.
const SEARCHED: u64 = 500;

/// One line of `identify`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ProfileLine {
    pub topic: String,
    /// The words for the option that fits. `None` if no program that the target can be sent tells the options apart.
    pub finding: Option<String>,
    pub program: Option<String>,
    /// The program in the target's syntax.
    #[serde(default)]
    pub shown: Option<String>,
    pub answer: Option<String>,
}

/// One question about a target. Those of the core are in `topics.toml`.
#[derive(Deserialize)]
struct Topic {
    name: String,
    /// Only for a topic whose programs reach ever further, such as the width of integers. These are the words for a
    /// target whose limits let other options fit beside the usual one.
    undecided: Option<String>,
    /// The options: each is the name of a variant, and the words for it. The usual one comes first, as option 0.
    variants: Vec<(String, String)>,
    /// Programs that tell the options apart.
    programs: Vec<String>,
}

#[derive(Deserialize)]
struct Topics {
    topic: Vec<Topic>,
}

/// `known` names the variants and mistakes that the target is known to follow.
pub(crate) fn profile(examiner: &mut Examiner, known: &[&str]) -> Vec<ProfileLine> {
    let language = examiner.contract.language();
    let mut topics = Vec::new();
    if language.has_core() {
        let of_core: Topics = toml::from_str(include_str!("topics.toml")).expect("the tests read this file");
        topics = of_core.topic;
    }
    topics.extend(language.variants.profile.iter().filter_map(|name| variant_topic(examiner.contract, name)));
    topics.iter().map(|topic| examine(examiner, topic, known)).collect()
}

/// The question whether the target follows the variant `name`, with the smallest cases that tell.
fn variant_topic(contract: &Contract, name: &str) -> Option<Topic> {
    let language = contract.language();
    let says = continuing(language.variants.open(name).ok()?.says.trim_end_matches('.'));
    // The empty list of variants gives the language's plain rules.
    let rivals = [Rules::chosen(language, "").ok()?, Rules::chosen(language, name).ok()?];
    let tells = |program: &Expr| {
        let [usual, varied] = rivals.each_ref().map(|rules| contract.allowance.run(rules, program).ok());
        contract.admit(program).is_ok()
            && usual.zip(varied).is_some_and(|(usual, varied)| {
                !usual.outcome.is_unspecified()
                    && !varied.outcome.is_unspecified()
                    && contract.tells_apart(program, &usual.outcome, &varied.outcome)
            })
    };
    let cases = corpus::built_in(language).into_iter().map(|case| case.program);
    let generated = (0..SEARCHED).map(|number| contract.profile.numbered(0, number));
    let telling = cases.chain(generated).find(tells);
    let smallest = telling.map(|program| shrink_offline(contract, &program, SEARCHED as usize, &tells));
    Some(Topic {
        name: name.to_owned(),
        undecided: None,
        variants: vec![
            (language.variants.base_name.as_str().into(), "no".into()),
            (name.into(), format!("yes: {says}")),
        ],
        programs: smallest.iter().map(|program| language.store(program)).collect(),
    })
}

/// Sends the programs of `topic`, and says which of its options fits the answers.
fn examine(examiner: &mut Examiner, topic: &Topic, known: &[&str]) -> ProfileLine {
    let Topic { name: topic, undecided, variants: options, programs } = topic;
    let contract = examiner.contract;
    let trials =
        programs.iter().filter_map(|text| contract.trial(&contract.language().parse(text).ok()?)).collect();
    let answers = examiner.ask_in_any_style(trials);
    // An answer that rules out the variant `name`, if there is one.
    let objection = |name: &str| {
        // What is known of other topics stays in force, or it would be taken for an answer to this one.
        let others = known.iter().filter(|other| options.iter().all(|(option, _)| option != **other));
        // A language may have changed a rule so that the variant does not combine with it.
        let Ok(chosen) = Rules::chosen(contract.language(), name) else { return answers.first() };
        let rules = others.fold(chosen, |rules, other| {
            contract.language().variants.open(other).and_then(|file| rules.with(&[file])).unwrap_or(rules)
        });
        // Only the rules matter here. The target may refuse a program with a free variable before running it.
        let hypothesis = Hypothesis { members: Vec::new(), rules: rules.into(), may_refuse_open: true };
        answers.iter().find(|seen| hypothesis.fit(contract, seen) == Fit::Contradicted)
    };
    let objections: Vec<Option<&Observation>> = options.iter().map(|(name, _)| objection(name)).collect();
    let fitting: Vec<usize> = (0..options.len()).filter(|option| objections[*option].is_none()).collect();
    // The program to show is one that rules out the usual option, or else one that rules out any. Where programs reach
    // ever further and only the usual option fits, the last of them is shown.
    let widest = if undecided.is_some() && fitting == [0] { answers.last() } else { None };
    let shown = widest.or(objections.iter().find_map(|seen| *seen));
    let finding = shown.map(|_| match (&fitting[..], undecided) {
        ([], _) => "none of the known kinds".to_owned(),
        ([0, _, ..], Some(words)) => words.clone(),
        // Where the level cannot show the rarer kinds, the commonest that fits is the answer.
        ([first, ..], _) => options[*first].1.clone(),
    });
    let (program, answer) =
        shown.map(|seen| (contract.language().store(&seen.program), seen.reply.to_string())).unzip();
    let shown = shown.map(|seen| examiner.writer().show(&seen.program, seen.style));
    let finding = finding.map(|finding| examiner.writer().dialect.reword(&finding));
    ProfileLine { topic: topic.clone(), finding, program, shown, answer }
}
