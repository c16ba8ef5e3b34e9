//! The steps of `init`, in order: find the command and the language, learn to read replies, survey the
//! features, find the limits, and rehearse on fresh programs.

use bigstep_spec::text::printable;
use bigstep_spec::{Error, Expr, Feature, Language};

use super::approach::approach;
use super::draft::Draft;
use super::rehearsal::Rehearsal;
use super::session::Session;
use super::survey::Survey;
use super::{account, bounds, calls, checking, levels, modes, nearest, patterns, search};
use crate::interrupt;
use crate::judge::setup;
use crate::settings::Settings;
use crate::targets::command::launch::Mode;
use crate::wording::inline;

/// Fills in `given`, the draft of a target file with only what the user has given. Gives the text of the finished
/// file, and an account for the user of what was found.
pub(crate) fn discover(given: &Draft) -> Result<(String, String), Error> {
    let found = learn(given);
    if interrupt::by_user() { Err(Error::new("interrupted; no file was written")) } else { found }
}

/// What has been found out about a target.
struct Findings {
    session: Session,
    /// The first program that the target has answered, by which its language was known.
    first: Expr,
    survey: Survey,
    /// Whether the mode was chosen for its speed alone, so that the rehearsal may go back to a process for each
    /// program.
    may_change_mode: bool,
}

fn learn(given: &Draft) -> Result<(String, String), Error> {
    let mut given = given.clone();
    if given.syntax.is_empty()
        && let Some(usual) = &given.settings.language().dialects.usual
    {
        given.syntax.clone_from(usual);
    }
    let given = &given;
    let rivals = rivals(given)?;
    let (session, first) = match given.driver {
        Some((driver, _)) => calls::find(given, driver, &rivals)?,
        None => search::find(given, &rivals)?,
    };
    let found = session.draft.clone();
    let mut findings = examine(session, given, first)?;
    // A target that does sums but binds no variable may be for another language, whose signs it has got
    // wrong.
    if findings.session.contract.language().features.has_variables()
        && !findings.survey.usable.has_variables()
        && let Some((language, probe)) = nearest::rival_with_names(&found, &rivals)
    {
        let settings = Settings { language: Some(language), ..given.settings.clone() };
        let draft =
            Draft { settings, syntax: String::new(), expressions: Default::default(), ..found.clone() };
        findings = examine(Session::open(draft)?, given, probe)?;
    }
    // One that does sums, but has no functions or takes no number for a condition, may be for a language whose
    // functions it spells in another way. That language has to write the sum as the target does.
    let sum = findings.session.writer().write(&findings.first, 0).unwrap_or_default();
    let alike: Vec<&Language> = rivals.iter().copied().filter(|rival| rival.parse(&sum).is_ok()).collect();
    let Survey { usable, right, .. } = findings.survey;
    if findings.session.contract.language().is_core()
        && !(usable.has(Feature::Fun) && right.has(Feature::If))
        && let Some((session, sign)) = search::respelled_rival(&found, &alike)?
    {
        findings = examine(session, given, sign)?;
    }
    let Findings { mut session, first, survey, may_change_mode } = findings;
    let checking = checking::learn(&mut session, survey.right)?;
    checking::confirm_reading(&mut session, &first)?;
    let notes = bounds::learn(&mut session, survey.right)?;
    let rehearsal = Rehearsal::hold(&mut session, survey.right, may_change_mode);
    let verdict = verdict(&mut session, given, &rehearsal)?;
    if !rehearsal.went_badly() {
        // `check` starts with this set-up, and a file that it would refuse is of no use. It has to learn for itself
        // how the target prints values, so what `init` has learned of that is cleared.
        let mut unlearned = session.contract.clone();
        unlearned.learned.spellings.clear();
        setup::examine(&unlearned, &mut session.command)?;
    }
    let account = [
        account::exchanges(&mut session, &first, &survey),
        language_line(session.contract.language(), given, &first, &rivals),
        account::features(&session, &survey),
        checking.iter().chain(&notes).map(|note| format!("{note}\n")).collect(),
        account::conventions(&mut session),
        verdict,
    ];
    Ok((session.draft.to_toml(), printable(&account.concat())))
}

/// The languages that the target may be for, of those that are recognised by signs. A flag that names a
/// syntax, a level or a feature is taken to mean `simpl`, and rules them out.
fn rivals(given: &Draft) -> Result<Vec<&'static Language>, Error> {
    let Settings { language, level, rules, with, without, .. } = &given.settings;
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
    let suits = |language: &&Language| {
        approach(language).goes_by_signs() && (language.has_types() || !given.settings.types)
    };
    Ok(candidates.into_iter().filter(suits).collect())
}

/// Settles how the target is talked to, and surveys its features. The target has already answered `first`.
fn examine(mut session: Session, given: &Draft, first: Expr) -> Result<Findings, Error> {
    let language = session.contract.language();
    let may_change_mode = session.draft.mode.is_none();
    let mut draft = session.draft.clone();
    draft.settings.level = given.settings.level.clone().or_else(|| levels::for_program(language, &first));
    approach(language).learn_to_read(&mut session, draft, given, &first)?;
    modes::try_one_process(&mut session);
    let survey = Survey::in_best_syntax(&mut session, given)?;
    patterns::learn_functions(&mut session);
    Ok(Findings { session, first, survey, may_change_mode })
}

/// The sentence that says which language was chosen, and why.
fn language_line(language: &Language, given: &Draft, first: &Expr, rivals: &[&Language]) -> String {
    let why = if language.samples.signs.contains(first) {
        "the target has run the first program above, which no other built-in language would".to_owned()
    } else if given.settings.language.is_some() || rivals.is_empty() {
        "you have named it or its options, and the target has run the first program above".to_owned()
    } else if rivals.iter().any(|rival| std::ptr::eq(*rival, language)) {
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
fn verdict(session: &mut Session, given: &Draft, rehearsal: &Rehearsal) -> Result<String, Error> {
    let count = rehearsal.answers.len();
    if count == 0 && session.contract.settings.checks_types() {
        return Err(Error::new("no feature works, so the target's answers are probably misread"));
    }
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
        account::exchange(session, &failure.program).trim_end(),
        "expected:",
        inline(&failure.expected.to_string(), 200)
    );
    let name = &session.contract.language().name;
    if given.settings.language.is_some() {
        return Ok(format!(
            "It passes only {passed} of {count} fresh programs, so the set-up may be wrong. One is:\n{shown}"
        ));
    }
    Err(Error::new(printable(&format!(
        "the nearest language is {name}, but the target passes only {passed} of {count} fresh programs of it. One is:\n{shown}\
         If the target is meant to run that language, pass --language {name}, and the file is written all the same."
    ))))
}
