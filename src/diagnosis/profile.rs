//! What kind of language a target implements, topic by topic, each with the program that shows it.

use bigstep_spec::Rules;
use bigstep_spec::rules::RuleFile;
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

/// A topic, the variants that it can come to with the words for each, and programs that tell them apart.
/// The first variant is the usual one.
type Topic = (&'static str, &'static [(&'static str, &'static str)], &'static [&'static str]);

#[rustfmt::skip]
const TOPICS: &[Topic] = &[
    ("scope", &[
        ("lexical", "lexical"), ("dynamic", "dynamic"), ("mixed", "mixed: lexical for functions, dynamic for the rest"),
        ("self-call", "lexical, and a function sees the name that it is called by"),
        ("caller-shadows-closure", "the caller's variables hide the captured ones"),
        ("closure-then-caller", "lexical, then the caller's variables"), ("parameters-only", "parameters only"),
        ("flat-environment", "one flat environment"), ("outermost-wins", "the outermost binding wins"),
    ], &[
        "let x = 0 in let f = fun a => x in let x = 1 in f(2) end end end",
        "let x = 1 in let x = 2 in x end - x end",
        "let g = fun a => 1 in let f = fun a => g(a) in let g = fun a => 2 in f(0) end end end",
        "let f = fun a => 5 in let f = fun a => if a then f(0) else 7 end in f(1) end end",
        "(fun a => fun b => a)(1)(2)",
        "let f = fun a => y in let y = 3 in f(0) end end",
        "let f = fun a => f in f(0) end",
    ]),
    ("strictness", &[("lexical", "strict: call by value"), ("by-name", "lazy: call by name"), ("lazy-let", "lazy `let`, strict calls")], &[
        "let x = 1 / 0 in 2 end", "(fun a => 2)(1 / 0)", "let x = y in 2 end", "(fun a => 2)(y)",
        "let n = 0 in let x = n := 1 in n end end", "let n = 0 in (fun a => n)(n := 1) end",
    ]),
    ("order", &[
        ("lexical", "left to right"), ("right-to-left", "right to left"),
        ("operands-right-to-left", "operands right to left, arguments left to right"),
        ("arguments-right-to-left", "operands left to right, arguments right to left"),
    ], &["let x = 1 in (x := 2) - (x := x + 5) end", "let x = 1 in (fun a, b => a - b)(x := 2, x := x + 5) end"]),
    ("capture", &[("lexical", "a closure shares its variables"), ("closure-copies", "a closure copies its variables")],
        &["let c = 4 in let f = fun a => c in if c := 9 then f(0) else 0 end end end"]),
    ("passing", &[("lexical", "by value"), ("parameter-aliases", "by reference"), ("by-name", "by name")],
        &["let a = 1 in if (fun p => p := 2)(a) then a else 0 end end", "let n = 0 in (fun a => a + a)(n := n + 1) end"]),
    ("division", &[
        ("lexical", "truncates toward zero"), ("floor-division", "floor division: rounds down"),
        ("euclidean-division", "Euclidean: the remainder is never negative"),
    ], &["-7 / 2", "7 / -2", "(0 - 7) / 2", "7 / (0 - 2)"]),
    ("integers", &[
        ("lexical", "unbounded"), ("wrap-32", "32-bit wrap"), ("wrap-64", "64-bit wrap"), ("doubles", "doubles: exact to 53 bits"),
    ], &["2147483647 + 1", "9007199254740991 + 2", "9223372036854775807 + 1"]),
    ("arity", &[
        ("lexical", "checked"), ("arity-unchecked", "not checked"), ("extra-arguments-ignored", "extra arguments are ignored"),
    ], &["(fun a => a)(1, 2)", "(fun a, b => a)(1)"]),
];

/// `known` names the variants and mistakes that the target is known to follow.
pub(crate) fn profile(examiner: &mut Examiner, known: &[&str]) -> Vec<Trait> {
    TOPICS.iter().map(|topic| examine(examiner, topic, known)).collect()
}

fn examine(examiner: &mut Examiner, (topic, options, programs): &Topic, known: &[&str]) -> Trait {
    let contract = examiner.contract;
    let trials = programs.iter().filter_map(|text| examiner.contract.trial(&program(text))).collect();
    let answers = examiner.ask_in_any_style(trials);
    let objection = |name: &str| {
        // What is known of other topics stays in force, or it would be taken for an answer to this one.
        let others = known.iter().filter(|other| options.iter().all(|(own, _)| own != *other));
        let rules = others.fold(Rules::named(name).expect("these are built in"), |rules, other| {
            RuleFile::load(other).and_then(|file| rules.with(&[file])).unwrap_or(rules)
        });
        let hypothesis = Hypothesis { members: Vec::new(), rules: rules.into(), may_refuse_open: true };
        answers.iter().find(|seen| hypothesis.fit(contract, seen) == Fit::Contradicted)
    };
    let objections: Vec<Option<&Observation>> = options.iter().map(|(name, _)| objection(name)).collect();
    let fitting: Vec<usize> = (0..options.len()).filter(|option| objections[*option].is_none()).collect();
    // The program to show is one that rules out the usual answer, or else one that rules out any.
    let widest = answers.last().filter(|_| *topic == "integers" && fitting == [0]);
    let shown = widest.or(objections.iter().find_map(|seen| *seen));
    let finding = shown.map(|_| match fitting[..] {
        [] => "none of the known kinds".to_owned(),
        // Where the level cannot show the rarer kinds, the commonest that fits is the answer.
        [0, _, ..] if *topic == "integers" => "wider than 32 bits; the limits in force hide more".into(),
        [first, ..] => options[first].1.into(),
    });
    let (program, answer) = shown.map(|seen| (seen.program.to_string(), seen.reply.to_string())).unzip();
    let shown = shown.map(|seen| examiner.writer().show(&seen.program, seen.style));
    let finding = finding.map(|finding| examiner.writer().dialect.reword(&finding));
    Trait { topic: (*topic).into(), finding, program, shown, answer }
}
