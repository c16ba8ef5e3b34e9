//! The steps of `init`, in order.

use bigstep_spec::text::printable;
use bigstep_spec::{Error, Expr, Language};

use super::draft::Draft;
use super::rehearsal::Rehearsal;
use super::study::Study;
use super::survey::Survey;
use super::{account, bounds, calls, levels, modes, nearest, patterns, questions, search};
use crate::interrupt;
use crate::judge::setup;
use crate::targets::command::launch::Mode;
use crate::terms::Terms;
use crate::wording::inline;

/// Fills in `given`, which holds what the user has given. Gives the text of the target file, and an account of it.
pub(crate) fn discover(given: &Draft) -> Result<(String, String), Error> {
    let found = learn(given);
    if interrupt::requested() { Err(Error::new("interrupted; no file was written")) } else { found }
}

/// What has been found out about a target.
struct Findings {
    study: Study,
    /// The program by which its language was known.
    first: Expr,
    survey: Survey,
    /// Whether the mode was chosen for its speed alone.
    may_change_mode: bool,
}

fn learn(given: &Draft) -> Result<(String, String), Error> {
    let usual = given.terms.language().syntax.clone().filter(|_| given.syntax.is_empty());
    let given = &Draft { syntax: usual.unwrap_or(given.syntax.clone()), ..given.clone() };
    let rivals = rivals(given)?;
    let (study, first) = match given.driver {
        Some((driver, _)) => calls::find(given, driver, &rivals)?,
        None => search::find(given, &rivals)?,
    };
    let found = study.draft.clone();
    let mut findings = examine(study, given, first)?;
    // A target that binds no name in the core may be one of another language, whose signs it gets wrong.
    if findings.study.contract.language().has_core()
        && !findings.survey.usable.has_variables()
        && let Some((language, probe)) = nearest::rival_with_names(&found, &rivals)
    {
        let terms = Terms { language: Some(language), ..given.terms.clone() };
        let draft = Draft { terms, syntax: String::new(), expressions: Default::default(), ..found };
        findings = examine(Study::open(draft)?, given, probe)?;
    }
    let Findings { mut study, first, survey, may_change_mode } = findings;
    let notes = bounds::learn(&mut study, survey.right)?;
    let rehearsal = Rehearsal::hold(&mut study, survey.right, may_change_mode);
    let verdict = verdict(&mut study, given, &rehearsal)?;
    if !rehearsal.went_badly() {
        // `check` starts with this, and a file that it would refuse is of no use.
        let mut unlearned = study.contract.clone();
        unlearned.spellings.clear();
        setup::examine(&unlearned, &mut study.command)?;
    }
    let account = [
        account::exchanges(&mut study, &first, &survey),
        language_line(study.contract.language(), given, &first, &rivals),
        account::features(&study, &survey),
        notes.iter().map(|note| format!("{note}\n")).collect(),
        account::conventions(&mut study),
        verdict,
    ];
    Ok((study.draft.to_toml(), printable(&account.concat())))
}

/// The languages that print which the target may be for. Flags that only the core has rule them out.
fn rivals(given: &Draft) -> Result<Vec<&'static Language>, Error> {
    let Terms { language, level, rules, with, without, .. } = &given.terms;
    let is_bare = given.syntax.is_empty()
        && level.is_none()
        && rules.is_none()
        && with.is_empty()
        && without.is_empty();
    let candidates = match language {
        None if is_bare && given.mode != Some(Mode::Batch) => Language::built_in()
            .iter()
            .map(|name| Language::open(name, "".as_ref()))
            .collect::<Result<_, _>>()?,
        _ => Vec::from_iter(*language),
    };
    Ok(candidates.into_iter().filter(|language| language.prints).collect())
}

/// Settles how the target is talked to, and surveys its features. It has run `first`.
fn examine(mut study: Study, given: &Draft, first: Expr) -> Result<Findings, Error> {
    let language = study.contract.language();
    let may_change_mode = study.draft.mode.is_none();
    let mut draft = study.draft.clone();
    draft.terms.level = given.terms.level.clone().or_else(|| levels::for_program(language, &first));
    if language.prints && may_change_mode && draft.driver.is_none() {
        draft.prompt = modes::prompt(&mut study, &first);
    }
    study.adopt(draft)?;
    if !language.prints {
        patterns::learn_values(&mut study, &first)?;
        questions::reconsider_syntax(&mut study, given, &first)?;
    }
    modes::try_one_process(&mut study);
    let survey = Survey::in_best_syntax(&mut study, given)?;
    if !language.prints {
        patterns::learn_functions(&mut study);
    }
    Ok(Findings { study, first, survey, may_change_mode })
}

fn language_line(language: &Language, given: &Draft, first: &Expr, rivals: &[&Language]) -> String {
    let why = if language.samples.signs.contains(first) {
        "the target has run the first program above, which no other built-in language would".to_owned()
    } else if given.terms.language.is_some() || rivals.is_empty() {
        "you have named it or its options, and the target has run the first program above".to_owned()
    } else if language.prints {
        "the target gets more of its programs right than of any other".to_owned()
    } else {
        let names: Vec<&str> = rivals.iter().map(|rival| rival.name.as_str()).collect();
        format!(
            "the target works out a sum, and fails the sample programs of each other language ({}).\n\
             If it is meant to run one of those, name that with --language",
            names.join(", ")
        )
    };
    format!("Language: {}, as {why}.\n", language.name)
}

/// A sentence on the rehearsal. An error says that it went so badly that the choice of the language is in doubt.
fn verdict(study: &mut Study, given: &Draft, rehearsal: &Rehearsal) -> Result<String, Error> {
    let count = rehearsal.answers.len();
    let passed = count - rehearsal.failures().count();
    let Some(failure) = rehearsal.plainest_failure() else {
        return Ok(format!("It passes all of {count} fresh programs with the features that work.\n"));
    };
    if !rehearsal.went_badly() {
        return Ok(format!(
            "It passes {passed} of {count} fresh programs; `bigstep check` will say what is wrong.\n"
        ));
    }
    let shown = format!(
        "{}\n  {:9}   {}\n",
        account::exchange(study, &failure.program).trim_end(),
        "expected:",
        inline(&failure.expected.to_string(), 200)
    );
    let name = &study.contract.language().name;
    if given.terms.language.is_some() {
        return Ok(format!(
            "It passes only {passed} of {count} fresh programs, so the set-up may be wrong. One is:\n{shown}"
        ));
    }
    Err(Error::new(printable(&format!(
        "the nearest language is {name}, but the target passes only {passed} of {count} fresh programs of it. One is:\n{shown}\
         If the target is meant to run that language, pass --language {name}, and the file is written all the same."
    ))))
}
