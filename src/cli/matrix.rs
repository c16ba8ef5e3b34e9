//! `matrix`: each built-in interpreter against each scoping rule set.

use bigstep_impls::{INTERPRETERS, Interpreter};
use bigstep_spec::{Error, Expr};
use clap::Args;

use super::targets::reply;
use super::terminal::say;
use crate::contract::{Contract, Terms};
use crate::corpus;
use crate::diagnosis::probe::shrink_offline;

const RULES: [&str; 5] = ["lexical", "substitution", "dynamic", "self-call", "mixed"];

#[derive(Args)]
pub(super) struct Matrix {
    /// A set of features [default: full]
    #[arg(long)]
    level: Option<String>,
}

/// The smallest program found on which they part, with both answers.
fn parting(interpreter: &Interpreter, contract: &Contract, cases: &[Expr]) -> Option<(Expr, String)> {
    let answers = |e: &Expr| {
        let (expected, actual) = (contract.admit(e).ok()?, (interpreter.run)(e)?);
        (!contract.accepts(e, &expected, &reply(Some(actual.clone()))))
            .then(|| format!("the rules give {expected}, the interpreter {actual}"))
    };
    let random = (0..2000).map(|number| contract.profile.numbered(0, number));
    let first = cases.iter().cloned().chain(random).find(|e| answers(e).is_some())?;
    let smallest = shrink_offline(contract, contract.features, &first, 5000, &|e| answers(e).is_some());
    answers(&smallest).map(|answers| (smallest, answers))
}

impl Matrix {
    pub fn run(self) -> Result<(), Error> {
        let cases: Vec<Expr> = corpus::built_in().into_iter().map(|case| case.program).collect();
        let mut table = RULES
            .iter()
            .fold(format!("{:21}", "interpreter \\ rules"), |row, rules| row + &format!("{rules:14}"));
        let (mut notes, mut count) = (String::new(), 0);
        for interpreter in &INTERPRETERS {
            table = format!("{}\n{:21}", table.trim_end(), interpreter.name);
            for rules in RULES {
                let terms =
                    Terms { rules: Some(rules.into()), level: self.level.clone(), ..Terms::default() };
                let cell = parting(interpreter, &Contract::new(&terms, interpreter.features())?, &cases).map(
                    |(program, answers)| {
                        count += 1;
                        notes += &format!(
                            "\n[{count}] `{}` against the rules `{rules}`: {answers}\n    {program}\n",
                            interpreter.name
                        );
                        format!("differs [{count}]")
                    },
                );
                table += &format!("{:14}", cell.unwrap_or("agrees".into()));
            }
        }
        say(&format!("{}\n{notes}", table.trim_end())).map(drop)
    }
}
