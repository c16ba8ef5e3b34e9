//! `init` for a language that prints: how far the target has got, and how it spells values.

use bigstep_spec::{Error, Expr, Feature, Features, Language, Limits};

use super::draft::Draft;
use super::study::Study;
use crate::judge::setup::spellings;
use crate::target::command::launch::Mode;
use crate::target::{Pace, Target};

/// Gives the text of the target file and an account of it. The target has run `sign`.
pub(super) fn learn(mut study: Study, sign: &Expr) -> Result<(String, String), Error> {
    let (language, given) = (study.contract.language(), study.draft.terms.clone());
    let said = study.hear(sign).map(|own| own.to_text()).unwrap_or_default();
    let why = match language.samples.signs.contains(sign) {
        true => "the target has run that program, which no other built-in language would",
        false => "you have named it, and the target has run that program",
    };
    let mut out = format!("{said}\nLanguage: {}, as {why}.\n", language.name);
    // The levels of the first chapters may have programs of another form than the last has.
    let suits = |features: Features| features.allows(sign.features());
    let top = language.levels.iter().rfind(|(_, features)| suits(*features)).map(|(name, _)| name.clone());
    let mut draft = Draft { prompt: prompt(&mut study, sign), ..study.draft.clone() };
    draft.terms.level = given.level.clone().or(top.filter(|_| !suits(language.usual_features())));
    let ends_badly = study.hear(sign).is_some_and(|said| said.status != Some(0));
    study.adopt(draft)?;
    out += try_prompt(&mut study, ends_badly);
    let features = study.contract.features;
    let right = best_syntax(&mut study, features);
    let mut draft = study.draft.clone();
    out.extend((!draft.syntax.is_empty()).then(|| format!("Syntax: {}\n", draft.syntax)));
    let reached = reached(language, features, right).filter(|_| given.level.is_none());
    let mut kept = features;
    if let Some((name, all, newest)) = reached {
        // A book's feature that fails is broken, unless it is of the last level, and so may be still to come.
        let absent =
            if language.has_subsets { refused(&mut study, all.beyond(right)) } else { newest.beyond(right) };
        kept = all.intersection(features).within(all.beyond(absent));
        draft.terms.level = (all != language.usual_features()).then(|| name.to_owned());
        draft
            .terms
            .without
            .extend(all.intersection(features).beyond(kept).iter().map(|own| own.name().to_owned()));
        let further = features.within(kept.union(right)).beyond(kept);
        draft.terms.with.extend(further.iter().map(|own| own.name().to_owned()));
        kept = kept.union(further);
        out += &format!("Level: {}\n", draft.terms.level.as_deref().unwrap_or("full"));
    }
    let right = flawless(&mut study, right.intersection(kept), features.beyond(kept));
    for (label, some) in [
        ("Features that work", right),
        ("Features that go wrong, and stay in the check", kept.beyond(right)),
        ("Left out, as the target does not seem to have them", features.beyond(kept)),
    ] {
        out.extend((!some.is_empty()).then(|| format!("{label}: {}\n", some.to_string().replace(',', ", "))));
    }
    for own in study.contract.spellings.iter().filter(|_| !language.has_any_spelling) {
        out +=
            &format!("It prints `{}` as `{}`. That is noted, and will be no finding.\n", own.usual, own.own);
        draft.terms.spellings.insert(own.kind.clone(), own.own.clone());
    }
    out += &ways_of_failing(&mut study, kept);
    Ok((draft.to_toml(), out))
}

/// One process can take all the programs of a command that answers each line of its input. One that `ends_badly`, by
/// failing or going round at the end of its input, can be run in no other way.
fn try_prompt(study: &mut Study, ends_badly: bool) -> &'static str {
    let Draft { driver, mode, command, through, .. } = &study.draft;
    let reads_input = driver.is_none()
        && through.is_empty()
        && !command.iter().any(|word| word.contains("{}") || word.contains("{program}"));
    let lines = Draft { mode: Some(Mode::Lines), prompt: String::new(), ..study.draft.clone() };
    match reads_input
        && mode.is_none()
        && study.attempt(lines, |study| ends_badly || study.command.pace() == Pace::Stream || goes_on(study))
    {
        true => "It is a prompt, so it gets one program a line.\n",
        false => "",
    }
}

/// Whether the target answers the line after an error, as one that reads its input as a single program does not.
fn goes_on(study: &mut Study) -> bool {
    let failures = &study.contract.language().samples.failures;
    failures
        .first()
        .and_then(|own| study.hear(own))
        .is_some_and(|said| said.reply.is_error() && !said.is_over)
}

/// Takes another syntax of the language if more of `features` work in that, and gives those that work.
fn best_syntax(study: &mut Study, features: Features) -> Features {
    let (right, is_open) = (working(study, features), study.draft.syntax.is_empty());
    for (name, _) in study.contract.language().syntaxes.iter().filter(|_| is_open && right != features) {
        let (other, spellings) =
            (Draft { syntax: name.clone(), ..study.draft.clone() }, study.contract.spellings.clone());
        let mut own = Features::NONE;
        if study.attempt(other, |study| {
            own = working(study, features);
            own.iter().count() > right.iter().count()
        }) {
            return own;
        }
        study.contract.spellings = spellings;
    }
    right
}

/// Learns how the target spells values, and gives the features that then work.
///
/// A target refuses whatever it lacks, so a right error speaks for a feature only if those that it needs work.
fn working(study: &mut Study, features: Features) -> Features {
    let language = study.contract.language();
    study.contract.spellings.clear();
    study.contract.spellings =
        spellings::learn(&mut study.examiner()).into_iter().map(|(own, _)| own).collect();
    let mut shown = |features: Features, by_error: bool| -> Features {
        let works = |feature: &Feature| {
            language.probes(*feature).iter().any(|probe| {
                let run = study.contract.rules.run(probe, &Limits::DEFAULT);
                study.contract.features.allows(probe.features())
                    && run.is_ok_and(|run| run.outcome.is_error() == by_error)
                    && study.is_right(probe)
            })
        };
        features.iter().filter(works).collect()
    };
    let by_output = shown(features, false);
    let all = by_output.union(shown(features.beyond(by_output), true));
    by_output.union(features.within(all))
}

/// Those of the `working` features for which every probe is right, and not just one. A probe that relies on a feature
/// which is `left_out` says nothing against another.
fn flawless(study: &mut Study, working: Features, left_out: Features) -> Features {
    let language = study.contract.language();
    let mut is_right = |probe: &Expr| {
        let run = study.contract.rules.run(probe, &Limits::DEFAULT);
        let is_unfair =
            run.is_ok_and(|run| study.contract.relies_on(probe, &run.outcome, left_out).next().is_some());
        is_unfair || !working.allows(probe.features()) || study.is_right(probe)
    };
    working.iter().filter(|feature| language.probes(*feature).iter().all(&mut is_right)).collect()
}

/// Those of `features` for which no probe gets so much as a wrong answer.
fn refused(study: &mut Study, features: Features) -> Features {
    let (language, allowed) = (study.contract.language(), study.contract.features);
    let mut is_answered = |probe: &Expr| {
        allowed.allows(probe.features()) && study.reply(probe).is_some_and(|own| own.is_value())
    };
    features.iter().filter(|feature| !language.probes(*feature).iter().any(&mut is_answered)).collect()
}

/// The last level of which a new feature works, with all its features and with its new ones. What only `full` has may
/// come at any time, and so goes with the level before that.
fn reached(language: &Language, features: Features, right: Features) -> Option<(&str, Features, Features)> {
    let (mut earlier, mut best, mut follows) = (Features::NONE, None, true);
    for (name, all) in language
        .levels
        .iter()
        .filter(|(_, all)| all.beyond(features).beyond(language.usual_features()).is_empty())
    {
        let newest = all.beyond(earlier);
        let is_full = language.levels.last().is_some_and(|(last, _)| last == name);
        follows = !newest.intersection(right).is_empty() && (follows || !is_full);
        if follows {
            let before = best.filter(|_| is_full).map_or(Features::NONE, |(_, _, own)| own);
            best = Some((name.as_str(), *all, newest.union(before)));
        }
        earlier = earlier.union(*all);
    }
    best
}

/// What is left without a line end when the input runs out.
fn prompt(study: &mut Study, sign: &Expr) -> String {
    let output = study.hear(sign).map(|own| own.stdout).unwrap_or_default();
    let last = output.rsplit('\n').next().unwrap_or("").trim();
    if output.matches(last).count() > 1 { last.into() } else { String::new() }
}

fn ways_of_failing(study: &mut Study, features: Features) -> String {
    let mut ways: Vec<String> = Vec::new();
    for program in
        study.contract.language().samples.failures.iter().filter(|own| features.allows(own.features()))
    {
        let Some(said) = study.hear(program).filter(|said| said.reply.is_error()) else { continue };
        let stream = if said.stderr.trim().is_empty() { "standard output" } else { "standard error" };
        let way = match said.ending.as_str() {
            "" if said.raised => "by raising them".into(),
            "" => format!("on {stream}"),
            ending => format!("on {stream} with {ending}"),
        };
        ways.extend(Some(way).filter(|way| !ways.contains(way)));
    }
    if ways.is_empty() { String::new() } else { format!("It reports errors {}.\n", ways.join(", or ")) }
}
