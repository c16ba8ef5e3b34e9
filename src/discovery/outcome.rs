//! The steps of `init` in order, and what it tells the user of them.

use bigstep_spec::text::printable;
use bigstep_spec::{Error, Expr, Features, Language};

use super::draft::Draft;
use super::features::Survey;
use super::study::Study;
use super::{bounds, calls, commands, patterns, printing, questions, signs};
use crate::interrupt;
use crate::judge::probes::program;
use crate::target::command::launch::Mode;
use crate::terms::Terms;

/// The programs whose exchanges are shown, so that the user can see how answers are read.
const SAMPLES: [&str; 5] = ["30 - 7", "let a = 3 in a end", "(fun a => a)(5)", "fun a => a", "q"];

/// Fills in `draft`, which holds what the user has given. Gives the text of the target file, and an account of it.
pub(crate) fn discover(draft: &Draft) -> Result<(String, String), Error> {
    let found = learn(draft);
    if interrupt::requested() { Err(Error::new("interrupted; no file was written")) } else { found }
}

fn learn(draft: &Draft) -> Result<(String, String), Error> {
    let usual = draft.terms.language().syntax.clone().filter(|_| draft.syntax.is_empty());
    let draft = &Draft { syntax: usual.unwrap_or(draft.syntax.clone()), ..draft.clone() };
    let rivals = printing_languages(draft)?;
    let (study, program) = match draft.driver {
        Some((driver, _)) => calls::find(draft, driver, &rivals)?,
        None => find_command(draft, &rivals)?,
    };
    let (file, account) = match study.contract.language().prints {
        true => printing::learn(study, &program)?,
        false => learn_values(study, draft, &program, &rivals)?,
    };
    Ok((file, printable(&account)))
}

/// The languages that print which the target may be for. Flags that only the core has rule them out.
fn printing_languages(draft: &Draft) -> Result<Vec<&'static Language>, Error> {
    let Terms { language, level, rules, with, without, .. } = &draft.terms;
    let is_bare = draft.syntax.is_empty()
        && level.is_none()
        && rules.is_none()
        && with.is_empty()
        && without.is_empty();
    match language {
        None if is_bare && draft.mode != Some(Mode::Batch) => signs::languages(),
        _ => Ok(language.iter().copied().filter(|own| own.prints).collect()),
    }
}

/// The target with a program that it has run. A sum would pass in many languages, so their signs come first.
fn find_command(draft: &Draft, rivals: &[&'static Language]) -> Result<(Study, Expr), Error> {
    let mut trials = signs::Trials::default();
    for language in rivals {
        if let Some(found) = trials.recognise(draft, language)? {
            return Ok(found);
        }
    }
    match draft.terms.language() {
        named if named.prints => Err(trials.refusal(named)),
        _ => commands::find(draft),
    }
}

fn learn_values(
    mut study: Study,
    draft: &Draft,
    sum: &Expr,
    rivals: &[&Language],
) -> Result<(String, String), Error> {
    patterns::learn_values(&mut study, sum)?;
    questions::reconsider_syntax(&mut study, draft, sum)?;
    let was_alone = study.draft.mode.is_none();
    patterns::learn_errors(&mut study, |probe| probe.size() == 1);
    commands::try_one_process(&mut study);
    patterns::learn_errors(&mut study, |probe| probe.size() == 1);
    let survey = Survey::make(&mut study)?;
    if was_alone
        && study.draft.mode.is_some_and(|mode| mode != Mode::Each)
        && commands::keeps_variables(&mut study)
    {
        study.adopt(Draft { mode: None, ..study.draft.clone() })?;
    }
    patterns::learn_functions(&mut study);
    patterns::learn_errors(&mut study, |probe| survey.right.allows(probe.features()));
    let notes = bounds::learn(&mut study, survey.right)?;
    Ok((study.draft.to_toml(), account(&mut study, &survey, rivals, &notes)))
}

fn account(study: &mut Study, survey: &Survey, rivals: &[&Language], notes: &[String]) -> String {
    let mut out = String::new();
    for sample in SAMPLES.map(program) {
        let exchange = (survey.right.allows(sample.features()) && study.contract.admit(&sample).is_ok())
            .then(|| study.hear(&sample));
        out.extend(
            exchange.flatten().map(|own| format!("{}  {:9}   {}\n\n", own.to_text(), "read as:", own.reply)),
        );
    }
    for (feature, exchange) in &survey.broken {
        out += &format!(
            "`{}` is there but goes wrong, so it stays in the check:\n{}\n",
            feature.name(),
            exchange.to_text()
        );
    }
    let line = |label: &str, features: Features| match features.is_empty() {
        true => String::new(),
        false => format!("{label}: {}\n", features.to_string().replace(',', ", ")),
    };
    if !rivals.is_empty() {
        let names: Vec<&str> = rivals.iter().map(|own| own.name.as_str()).collect();
        out += &format!(
            "Language: simpl, as the target works out a sum, and fails the sample programs of each other language ({}).\n\
             If it is meant to run one of those, name that with --language.\n",
            names.join(", ")
        );
    }
    out += &format!("Syntax: {}\n", study.draft.syntax);
    out.extend([
        line("Features that work", survey.right),
        line("Features that go wrong", survey.broken.iter().map(|(feature, _)| *feature).collect()),
        line("Left out, as the target does not seem to have them", survey.absent),
        line("Left out, as they give booleans and not 0 or 1", survey.boolean),
        line("Left out and not tried, as they cannot be written with the rest", survey.untried),
    ]);
    out.extend(notes.iter().map(|note| format!("{note}\n")));
    out
}
