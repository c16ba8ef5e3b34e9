//! The calls that `init` tries through a driver (see `calls.rs`), made of what the user's file defines. Only
//! functions whose names speak of reading or running a program are ever called.
//!
//! A definition's `arities` are the numbers of arguments that it takes, and are empty if it is no function. A
//! method is named with its class, as in `Parser().parse`.

use regex::Regex;

use crate::targets::command::Definition;
use crate::targets::command::launch::Driver;

/// Of each kind of definition, this many are tried.
const MOST_NAMES: usize = 8;
/// At most this many lists of further arguments, such as an empty environment, are tried for one function.
const MOST_FILLINGS: usize = 48;

/// Makes calls as texts in the driver's language, with the word PROGRAM where the program goes.
pub(super) struct Candidates<'d> {
    pub driver: Driver,
    pub definitions: &'d [Definition],
}

impl Candidates<'_> {
    /// The definitions that `fits` holds of and whose names match the pattern `wanted`, shortest first.
    fn named(&self, wanted: &str, fits: impl Fn(&Definition) -> bool) -> Vec<&Definition> {
        let unwanted = r"test|repl\b|loop|print|file|main|_all|-all|error|exception|[?!]$|^(make|set)-";
        let [wanted, unwanted] =
            [wanted, unwanted].map(|text| Regex::new(text).expect("the tests use these patterns"));
        let is_wanted = |definition: &&Definition| {
            let name = definition.name.rsplit('.').next().unwrap_or("").to_lowercase();
            wanted.is_match(&name) && !unwanted.is_match(&name) && fits(definition)
        };
        let mut found: Vec<&Definition> = self.definitions.iter().filter(is_wanted).collect();
        found.sort_by_key(|definition| (definition.name.len(), &definition.name));
        found.truncate(MOST_NAMES);
        found
    }

    fn apply(&self, name: &str, arguments: &[&str]) -> String {
        match self.driver {
            Driver::Racket => format!("({})", [&[name], arguments].concat().join(" ")),
            _ => format!("{name}({})", arguments.join(", ")),
        }
    }

    /// The ways of giving the program itself: as a string, as quoted data in Racket, or bare. A program that
    /// `looks_like_code` is never bare, since the driver's own language would work it out.
    pub fn sources(&self, looks_like_code: bool) -> Vec<String> {
        let quoted: &[&str] =
            if self.driver == Driver::Racket { &["'PROGRAM", "\"PROGRAM\""] } else { &["\"PROGRAM\""] };
        quoted.iter().chain((!looks_like_code).then_some(&"PROGRAM")).map(|text| text.to_string()).collect()
    }

    /// The stages before evaluation, in order, each as a pattern for its names.
    pub const STAGES: [&'static str; 3] =
        ["lex|token|scan|read", "pars", "desugar|pre-?_?process|translat|compile"];

    /// Each function of `stage` applied to each of `inputs`. For a method, the class takes the input, as in
    /// `Parser(input).parse()`.
    pub fn staged(&self, stage: &str, inputs: &[String]) -> Vec<String> {
        let mut all = Vec::new();
        for input in inputs {
            all.extend(
                self.named(stage, |definition| definition.arities.contains(&1))
                    .iter()
                    .map(|definition| self.apply(&definition.name, &[input])),
            );
            let methods = self.named(stage, |definition| {
                definition.arities.contains(&0) && definition.name.contains("().")
            });
            all.extend(
                methods
                    .iter()
                    .map(|definition| definition.name.replacen("()", &format!("({input})"), 1) + "()"),
            );
        }
        all
    }

    /// What might be an empty environment, store or list of definitions. One that is made anew comes first, as a
    /// shared one could carry variables from program to program.
    fn empty_arguments(&self) -> Vec<String> {
        let pattern = r"env|sub$|subst$|sto$|store|ds$|context|scope|^mt|^empty";
        let made = self
            .named(pattern, |definition| definition.arities.contains(&0) && !definition.name.contains("()."));
        let literals: &[&str] = match self.driver {
            Driver::Racket => &["'()", "(hash)"],
            Driver::Python => &["{}", "[]", "None"],
            Driver::Node => &["{}", "[]", "new Map()", "null"],
        };
        let shared = self.named(pattern, |definition| definition.arities.is_empty());
        let made = made.into_iter().take(4).map(|definition| self.apply(&definition.name, &[]));
        made.chain(literals.iter().map(|text| text.to_string()))
            .chain(shared.into_iter().take(3).map(|definition| definition.name.clone()))
            .collect()
    }

    /// Each function that might evaluate, applied to each of `inputs` and to empty arguments for the rest. Each
    /// pair is the function's name and the call.
    pub fn runs(&self, inputs: &[String]) -> Vec<(String, String)> {
        let empty_arguments = self.empty_arguments();
        let mut all = Vec::new();
        for runner in self.named("run|interp|eval|calc|exec|value.?of", |definition| {
            definition.arities.iter().any(|n| *n > 0)
        }) {
            // The fewest arguments that the function needs after the program.
            let least = runner.arities.iter().find(|count| **count > 0).map_or(0, |count| count - 1);
            let mut fillings: Vec<Vec<&str>> = vec![Vec::new()];
            for _ in 0..least {
                let longer = fillings.iter().flat_map(|filling| {
                    empty_arguments.iter().map(move |blank| [&filling[..], &[blank.as_str()]].concat())
                });
                fillings = longer.take(MOST_FILLINGS).collect();
            }
            for (input, rest) in
                inputs.iter().flat_map(|input| fillings.iter().map(move |rest| (input, rest)))
            {
                all.push((
                    runner.name.clone(),
                    self.apply(&runner.name, &[&[input.as_str()], &rest[..]].concat()),
                ));
            }
        }
        all
    }

    /// Ways of taking a number out of the result of `call`, for one that does not print it.
    pub fn unwrapped(&self, call: &str) -> Vec<String> {
        let accessors =
            self.named(r"-(val|value|n|num)$|->num|to_(num|int)", |accessor| accessor.arities.contains(&1));
        let fields: &[&str] = if self.driver != Driver::Racket { &["value", "val", "n", "num"] } else { &[] };
        let applied = accessors.iter().map(|accessor| self.apply(&accessor.name, &[call]));
        applied.chain(fields.iter().map(|field| format!("{call}.{field}"))).collect()
    }
}
