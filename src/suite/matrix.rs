//! `bigstep matrix`: each built-in interpreter against the rules of each of the others, as a table.

use bigstep_impls::{INTERPRETERS, Interpreter};
use bigstep_spec::{Error, Expr};

use crate::campaign::built_in::reply;
use crate::corpus;
use crate::judge::{Contract, shrink_offline};
use crate::settings::{Capabilities, Settings};

/// The smallest program found on which `interpreter` breaks `contract`, with a sentence on both answers.
fn smallest_difference(
    interpreter: &Interpreter,
    contract: &Contract,
    cases: &[Expr],
) -> Option<(Expr, String)> {
    // This gives `None` if the program may not be sent, or if the interpreter gives up or is right.
    let answers = |e: &Expr| {
        let expected = contract.admit(e).ok()?;
        let actual = (interpreter.run)(e)?;
        (!contract.accepts(e, &expected, &reply(Some(actual.clone()))))
            .then(|| format!("the rules give {expected}, the interpreter {actual}"))
    };
    // After the cases come 2000 generated programs, always from seed 0.
    let random = (0..2000).map(|number| contract.profile.numbered(0, number));
    let first = cases.iter().cloned().chain(random).find(|e| answers(e).is_some())?;
    // The shrinker tries at most about 5000 programs.
    let smallest = shrink_offline(contract, &first, 5000, &|e| answers(e).is_some());
    answers(&smallest).map(|answers| (smallest, answers))
}

/// The table, with a row for each interpreter and a column for each set of rules. Numbered notes below it show
/// a program for each difference.
pub(crate) fn matrix(level: Option<&str>) -> Result<String, Error> {
    let cases: Vec<Expr> =
        corpus::built_in(bigstep_spec::Language::core()).into_iter().map(|case| case.program).collect();
    let mut all_rules: Vec<&str> = Vec::new();
    for interpreter in &INTERPRETERS {
        all_rules.extend(Some(interpreter.rules).filter(|rules| !all_rules.contains(rules)));
    }
    let mut table = all_rules
        .iter()
        .fold(format!("{:21}", "interpreter \\ rules"), |row, rules| row + &format!("{rules:14}"));
    let mut notes = String::new();
    let mut count = 0;
    for interpreter in &INTERPRETERS {
        table = format!("{}\n{:21}", table.trim_end(), interpreter.name);
        let capabilities = Capabilities {
            implemented: interpreter.features(),
            ..Capabilities::whole(bigstep_spec::Language::core())
        };
        for rules in &all_rules {
            let settings = Settings {
                rules: Some(rules.to_string()),
                level: level.map(String::from),
                ..Settings::default()
            };
            let cell = smallest_difference(interpreter, &Contract::new(&settings, &capabilities)?, &cases)
                .map(|(program, answers)| {
                    count += 1;
                    notes += &format!(
                        "\n[{count}] `{}` against the rules `{rules}`: {answers}\n    {program}\n",
                        interpreter.name
                    );
                    format!("differs [{count}]")
                });
            table += &format!("{:14}", cell.unwrap_or("agrees".into()));
        }
    }
    Ok(format!("{}\n{notes}", table.trim_end()))
}
