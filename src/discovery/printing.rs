//! `init` for a language that prints: how the command takes a file, how far it has got, and how it spells values.

use bigstep_spec::{Error, Expr, Feature, Features, Language, Limits, Rules};

use super::draft::Draft;
use super::study::Study;
use crate::answer::{Trouble, echoes};
use crate::interrupt;
use crate::judge::setup::spellings;
use crate::target::Exchange;
use crate::target::command::launch::Mode;
use crate::terms::Terms;

/// What may have to follow a command. The last two are what some courses ask for.
const PLACES: [&[&str]; 4] = [&["{}"], &[], &["run", "{}"], &["evaluate", "{}"]];

/// A command that has printed what one of `programs` should, with that program. Or else, what was tried.
pub(super) fn recognise(
    draft: &Draft,
    language: &'static Language,
    programs: &[Expr],
) -> Result<Result<(Study, Expr), Vec<Exchange>>, Error> {
    let is_placed = draft.driver.is_some()
        || draft.mode == Some(Mode::Jsonl)
        || draft.command.iter().any(|word| word.contains("{}") || word.contains("{program}"));
    let (rules, mut tried) = (Rules::compose(language, &[])?, Vec::new());
    for place in if is_placed { &PLACES[1..2] } else { &PLACES } {
        let command =
            draft.command.iter().cloned().chain(place.iter().map(|word| word.to_string())).collect();
        let mut study = Study::open(Draft {
            command,
            terms: Terms { language: Some(language), ..draft.terms.clone() },
            ..draft.clone()
        })?;
        for program in programs.iter().take_while(|_| !interrupt::requested()) {
            let expected = rules.run(program, &Limits::DEFAULT)?.outcome.to_string();
            let Some(exchange) = study.hear(program) else {
                study.command.starts()?;
                continue;
            };
            let is_stuck = matches!(exchange.reply.trouble(), Some(Trouble::Hang | Trouble::Flood));
            if !is_stuck && exchange.stdout.lines().any(|line| echoes(line, &expected)) {
                return Ok(Ok((study, program.clone())));
            }
            tried.push(exchange);
            if is_stuck {
                return Ok(Err(tried));
            }
        }
    }
    Ok(Err(tried))
}

/// For a language that the user has named, the plainest programs will do.
pub(super) fn insist(draft: &Draft) -> Result<(Study, Expr), Error> {
    let language = draft.terms.language();
    if draft.driver.is_some() && draft.call.is_empty() {
        return Err(Error::new(format!(
            "for `{}`, pass the call that runs a program with --call, or give a command",
            language.name
        )));
    }
    let plainest =
        language.in_order(language.features).into_iter().take(1).flat_map(|feature| language.probes(feature));
    let programs: Vec<Expr> = language.samples.signs.iter().take(1).cloned().chain(plainest).collect();
    recognise(draft, language, &programs)?.map_err(|tried| {
        let shown: String =
            tried.iter().take(2).map(|said| format!("It tried:\n{}", said.to_text())).collect();
        Error::new(format!(
            "the command does not run the plainest programs of `{}`, in a file or on standard input.\n{shown}\
             Put `{{}}` where the command takes a file. If it is slow to start, pass --startup-timeout.",
            language.name
        ))
    })
}

/// Gives the text of the target file and an account of it. The target has run `sign`.
pub(super) fn learn(mut study: Study, sign: &Expr) -> Result<(String, String), Error> {
    let (language, given) = (study.contract.language(), study.draft.terms.clone());
    let said = study.hear(sign).map(|own| own.to_text()).unwrap_or_default();
    let mut out = format!("{said}\nLanguage: {}, as the target has run that program.\n", language.name);
    // The levels of the first chapters may have programs of another form than the last has.
    let suits = |features: Features| features.allows(sign.features());
    let top = language.levels.iter().rfind(|(_, features)| suits(*features)).map(|(name, _)| name.clone());
    let mut draft = Draft { prompt: prompt(&mut study, sign), ..study.draft.clone() };
    draft.terms.level = given.level.clone().or(top.filter(|_| !suits(language.usual_features())));
    study.adopt(draft.clone())?;
    let own = spellings::learn(&mut study.examiner());
    study.contract.spellings = own.iter().map(|(own, _)| own.clone()).collect();
    let features = study.contract.features;
    let right = working(&mut study, features);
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
        out += &format!("Level: {}\n", draft.terms.level.as_deref().unwrap_or("full"));
    }
    for (label, some) in [
        ("Features that work", right.intersection(kept)),
        ("Features that go wrong, and stay in the check", kept.beyond(right)),
        ("Left out, as the target does not seem to have them", features.beyond(kept)),
    ] {
        out.extend((!some.is_empty()).then(|| format!("{label}: {}\n", some.to_string().replace(',', ", "))));
    }
    for (own, _) in own {
        out +=
            &format!("It prints `{}` as `{}`. That is noted, and will be no finding.\n", own.usual, own.own);
        draft.terms.spellings.insert(own.kind, own.own);
    }
    out += &ways_of_failing(&mut study, kept);
    Ok((draft.to_toml(), out))
}

/// A target refuses whatever it lacks, so a right error speaks for a feature only if those that it needs work.
fn working(study: &mut Study, features: Features) -> Features {
    let language = study.contract.language();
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

/// Those of `features` for which no probe gets so much as a wrong answer.
fn refused(study: &mut Study, features: Features) -> Features {
    let (language, allowed) = (study.contract.language(), study.contract.features);
    let mut is_answered = |probe: &Expr| {
        allowed.allows(probe.features()) && study.reply(probe).is_some_and(|own| own.is_value())
    };
    features.iter().filter(|feature| !language.probes(*feature).iter().any(&mut is_answered)).collect()
}

/// The last level of which a new feature works, with all its features and with its new ones.
fn reached(language: &Language, features: Features, right: Features) -> Option<(&str, Features, Features)> {
    let (mut earlier, mut best) = (Features::NONE, None);
    for (name, all) in language
        .levels
        .iter()
        .filter(|(_, all)| all.beyond(features).beyond(language.usual_features()).is_empty())
    {
        let newest = all.beyond(earlier);
        if !newest.intersection(right).is_empty() {
            best = Some((name.as_str(), *all, newest));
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
        let way = if said.ending.is_empty() {
            "by raising them".into()
        } else {
            format!("on {stream} with {}", said.ending)
        };
        ways.extend(Some(way).filter(|way| !ways.contains(way)));
    }
    if ways.is_empty() { String::new() } else { format!("It reports errors {}.\n", ways.join(", or ")) }
}
