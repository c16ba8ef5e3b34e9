//! What `init` tells the user about the target, once `steps.rs` has examined it. An exchange is one program as it
//! was sent, with all that the target wrote in reply. A number passed to `inline` is the most characters that are
//! kept.

use bigstep_spec::{Expr, Features, Sample};

use super::session::Session;
use super::survey::Survey;
use crate::judge::controls;
use crate::targets::command::launch::Mode;
use crate::targets::{Exchange, Target};
use crate::wording::inline;

/// The exchange for `program`, and how it is read.
pub(super) fn exchange(session: &mut Session, program: &Expr) -> String {
    let show = |said: Exchange| {
        format!("{}  {:9}   {}\n\n", said.to_text(), "read as:", inline(&said.reply.to_string(), 200))
    };
    session.send_program(program).map(show).unwrap_or_default()
}

/// The exchanges for the `first` program that the target has run, for some others, and for each broken feature.
pub(super) fn exchanges(session: &mut Session, first: &Expr, survey: &Survey) -> String {
    let contract = &session.contract;
    let samples = contract.language().samples.of(Sample::Shown).cloned();
    let samples: Vec<Expr> = samples
        .filter(|sample| survey.right.allows(sample.features()) && contract.admit(sample).is_ok())
        .collect();
    let mut out: String =
        [first].into_iter().chain(&samples).map(|sample| exchange(session, sample)).collect();
    for (feature, said) in &survey.broken {
        out += &format!(
            "`{}` is there but goes wrong, so it stays in the check:\n{}\n",
            feature.name(),
            said.to_text()
        );
    }
    out
}

/// The syntax, the level and the features.
pub(super) fn features(session: &Session, survey: &Survey) -> String {
    let mut out = String::new();
    if !session.draft.syntax.is_empty() {
        out += &format!("Syntax: {}\n", session.draft.syntax);
    }
    if let Some(level) = &survey.level {
        out += &format!("Level: {level}\n");
    }
    let broken: Features = survey.broken.iter().map(|(feature, _)| *feature).collect();
    for (label, features) in [
        ("Features that work", survey.right),
        ("Features that go wrong, and stay in the check", broken),
        ("Left out, as the target does not seem to have them", survey.absent),
        ("Left out, as they give booleans and not 0 or 1", survey.boolean),
        ("Left out and not tried, as they cannot be written with the rest", survey.untried),
    ] {
        if !features.is_empty() {
            out += &format!("{label}: {}\n", features.to_string().replace(',', ", "));
        }
    }
    out
}

/// How the target takes programs, spells values and reports errors, and what else it writes.
pub(super) fn conventions(session: &mut Session) -> String {
    let mut out = String::new();
    if session.draft.mode == Some(Mode::Lines) && session.draft.driver.is_none() {
        out += "It answers each line of its input, so it gets one program a line.\n";
    }
    for spelling in session
        .contract
        .learned
        .spellings
        .iter()
        .filter(|spelling| session.draft.settings.spellings.contains_key(&spelling.kind))
    {
        out += &format!(
            "It prints `{}` as `{}`. That is noted, and will be no finding.\n",
            spelling.usual, spelling.of_target
        );
    }
    let mut ways: Vec<String> = Vec::new();
    for failure in controls(&session.contract).failures {
        let Some(said) = session.send_program(&failure.program).filter(|said| said.reply.is_error()) else {
            continue;
        };
        let stream = if said.stderr.trim().is_empty() { "standard output" } else { "standard error" };
        // `ending` says in words how the process ended, and is empty if it goes on. `raised` is for a driver's call.
        let way = match said.ending.as_str() {
            "" if said.raised => "by raising them".into(),
            "" => format!("on {stream}"),
            ending => format!("on {stream} with {ending}"),
        };
        if !ways.contains(&way) {
            ways.push(way);
        }
    }
    if !ways.is_empty() {
        out += &format!("It reports errors {}.\n", ways.join(", or "));
    }
    let passed_over = session.command.passed_over();
    let lines: Vec<String> = passed_over
        .iter()
        .map(|(noise, line)| format!("`{}` ({})", inline(line, 60), noise.reason()))
        .collect();
    if !lines.is_empty() {
        out += &format!("Lines passed over: {}.\n", lines.join(", "));
    }
    out
}
