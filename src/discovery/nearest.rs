//! For `init`, when no language fits the target: which one came nearest, and what went wrong there.

use bigstep_spec::binding::names;
use bigstep_spec::{Error, Expr, Language};

use super::approach::approach;
use super::draft::Draft;
use super::session::Session;
use crate::answer::Trouble;
use crate::settings::Settings;
use crate::targets::Exchange;
use crate::targets::command::decode::has_host_trace;
use crate::targets::command::launch::Mode;

/// A language is tried on this many probes that have no names, and on as many that have some.
const PROBES: usize = 4;
/// At most this many attempts are shown if none came nearer than another.
const SHOWN: usize = 3;

/// A guess that has not worked.
pub(super) struct Attempt {
    pub draft: Draft,
    /// The words that were added to the command to give it the program, such as `{}` for a file.
    pub place: String,
    pub exchange: Exchange,
    /// Whether the answer was there, although the command did not end well.
    pub is_answered: bool,
}

impl Attempt {
    fn language(&self) -> &'static Language {
        self.draft.settings.language()
    }

    /// A stack trace of the language in which the target is written counts as a crash too.
    fn has_crashed(&self) -> bool {
        self.exchange.reply.trouble() == Some(Trouble::Crash) || has_host_trace(&self.exchange.stderr)
    }

    fn to_text(&self) -> String {
        let how = if self.place.is_empty() {
            String::new()
        } else {
            format!(", with {} added to the command", self.place)
        };
        format!("It tried{how}:\n{}", self.exchange.to_text())
    }
}

/// The probes of `language` that the target of `draft` gets right. One that a mere echo would pass does not count.
fn right_probes(draft: &Draft, language: &'static Language) -> Vec<Expr> {
    let settings = Settings { language: Some(language), ..draft.settings.clone() };
    let plain = Draft {
        settings,
        syntax: String::new(),
        expressions: Default::default(),
        patterns: Default::default(),
        ..draft.clone()
    };
    let Ok(mut session) = Session::open(plain) else { return Vec::new() };
    if draft.mode.is_some_and(|mode| mode != Mode::Each) && session.calibrate().is_err() {
        return Vec::new();
    }
    let is_telling = |probe: &Expr| {
        let outcome = session.contract.admit(probe).ok().filter(|outcome| outcome.ends_well());
        outcome.is_some_and(|outcome| outcome.to_string() != language.store(probe).trim())
    };
    let features = language.in_order(language.usual_features()).into_iter();
    let (named, plainest): (Vec<Expr>, Vec<Expr>) = features
        .filter_map(|feature| language.probes(feature).into_iter().find(is_telling))
        .partition(|probe| !names(probe).is_empty());
    let probes = plainest.into_iter().take(PROBES).chain(named.into_iter().take(PROBES));
    probes.filter(|probe| session.shows_outcome(probe)).collect()
}

/// The one of `rivals` in which the target of `draft` gets most probes right, and one of those probes that
/// has a variable. A language with no such probe does not count.
pub(super) fn rival_with_names(
    draft: &Draft,
    rivals: &[&'static Language],
) -> Option<(&'static Language, Expr)> {
    let scored = rivals.iter().map(|language| (*language, right_probes(draft, language)));
    let with_names = scored.filter_map(|(language, right)| {
        Some((right.len(), language, right.into_iter().find(|probe| !names(probe).is_empty())?))
    });
    with_names.max_by_key(|(count, ..)| *count).map(|(_, language, probe)| (language, probe))
}

/// The attempt that came nearest, with a phrase on how near that was. A right answer is nearest, then the language
/// with most right probes, and then the language with most crashes.
fn nearest(attempts: &[Attempt]) -> Option<(&Attempt, String)> {
    if let Some(attempt) = attempts.iter().find(|attempt| attempt.is_answered) {
        return Some((attempt, "the target gave the right answer, and then did not end well".into()));
    }
    let is_first_of_its_kind = |(index, attempt): &(usize, &Attempt)| {
        let is_alike = |other: &Attempt| {
            std::ptr::eq(other.language(), attempt.language()) && other.place == attempt.place
        };
        approach(attempt.language()).goes_by_signs()
            && !attempt.exchange.reply.is_hang()
            && !attempts[..*index].iter().any(is_alike)
    };
    // Probes cost processes, so each language is scored once for each way of giving the program.
    let candidates = attempts.iter().enumerate().filter(is_first_of_its_kind);
    let scored =
        candidates.map(|(_, attempt)| (right_probes(&attempt.draft, attempt.language()).len(), attempt));
    if let Some((count, attempt)) =
        scored.rev().max_by_key(|(count, _)| *count).filter(|(count, _)| *count > 0)
    {
        return Some((attempt, format!("the target ran {count} of its plainest programs, but not this one")));
    }
    // A target's parser refuses the other languages cleanly, so a crash suggests that the program was parsed. That
    // holds only if some attempt with the same command did not crash.
    let is_telling =
        |crash: &&Attempt| attempts.iter().any(|other| other.place == crash.place && !other.has_crashed());
    let crashes: Vec<&Attempt> =
        attempts.iter().filter(|attempt| attempt.has_crashed()).filter(is_telling).collect();
    let in_its_language = |crash: &&Attempt| {
        crashes.iter().filter(|other| std::ptr::eq(other.language(), crash.language())).count()
    };
    let crash = crashes.iter().copied().rev().max_by_key(in_its_language)?;
    Some((crash, "the target crashes on its program, and not on those of every language".into()))
}

/// The error for a command on which no guess has worked.
pub(super) fn refusal(draft: &Draft, attempts: &[Attempt]) -> Error {
    let what = match draft.settings.language {
        Some(language) if approach(language).goes_by_signs() => {
            format!("the plainest programs of `{}`", language.name)
        }
        _ if draft.syntax.is_empty() => {
            "a sum such as 500 minus 127 in any language or syntax that bigstep knows".into()
        }
        _ => format!("500 minus 127 in the syntax `{}`", draft.syntax),
    };
    let always_crashes = attempts.iter().all(Attempt::has_crashed);
    let shown = match (nearest(attempts), attempts.first()) {
        (Some((attempt, how_near)), _) => {
            format!("The nearest language is {}: {how_near}.\n{}", attempt.language().name, attempt.to_text())
        }
        (None, Some(crash)) if always_crashes => {
            format!("It crashes whatever the language is.\n{}", crash.to_text())
        }
        (None, _) => {
            let is_first_in_its_place = |(index, attempt): &(usize, &Attempt)| {
                attempts[..*index].iter().all(|other| other.place != attempt.place)
            };
            attempts
                .iter()
                .enumerate()
                .filter(is_first_in_its_place)
                .take(SHOWN)
                .map(|(_, attempt)| attempt.to_text())
                .collect()
        }
    };
    Error::new(format!(
        "the command does not run {what}, in a file, on standard input or as an argument.\n{shown}\
         Put `{{}}` where the command takes a file, and name the language with --language. If it has a syntax of its \
         own, write a dialect and pass that with --syntax. If it is slow to start, pass --startup-timeout."
    ))
}
