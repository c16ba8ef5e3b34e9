//! The steps of `init` in order, and what it tells the user of them.

use bigstep_spec::text::printable;
use bigstep_spec::{Error, Expr, Features, Language};

use super::draft::Draft;
use super::features::Survey;
use super::study::Study;
use super::{bounds, calls, commands, patterns, printing, questions};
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
    match printing_language(draft)? {
        Some((study, sign)) => {
            printing::learn(study, &sign).map(|(file, account)| (file, printable(&account)))
        }
        None => learn_values(draft),
    }
}

/// The target with a program that it has run, if it is for a language that prints. Flags that only the core has rule that out.
fn printing_language(draft: &Draft) -> Result<Option<(Study, Expr)>, Error> {
    if let Some(language) = draft.terms.language {
        return language.prints.then(|| printing::insist(draft)).transpose();
    }
    let Terms { level, rules, with, without, .. } = &draft.terms;
    let is_bare = draft.driver.is_none() && draft.syntax.is_empty() && draft.mode.is_none();
    if !is_bare || level.is_some() || rules.is_some() || !with.is_empty() || !without.is_empty() {
        return Ok(None);
    }
    for name in Language::built_in() {
        let language = Language::open(&name, "".as_ref())?;
        if let Ok(found) = printing::recognise(draft, language, &language.samples.signs)? {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

fn learn_values(draft: &Draft) -> Result<(String, String), Error> {
    let usual = draft.terms.language().syntax.clone().filter(|_| draft.syntax.is_empty());
    let draft = &Draft { syntax: usual.unwrap_or(draft.syntax.clone()), ..draft.clone() };
    let (mut study, sum) = match draft.driver {
        Some((driver, _)) => calls::find(draft, driver)?,
        None => commands::find(draft)?,
    };
    patterns::learn_values(&mut study, &sum)?;
    questions::reconsider_syntax(&mut study, draft, &sum)?;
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
    Ok((study.draft.to_toml(), printable(&account(&mut study, &survey, &notes))))
}

fn account(study: &mut Study, survey: &Survey, notes: &[String]) -> String {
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
