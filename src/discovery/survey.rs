//! The step of `init` that finds the features that a target has, and how it spells them. A feature that is there
//! but broken stays in the target file, so that `check` reports it. A spelling is one way to write a construct,
//! such as `plus` for `+`; only `learn_spellings` is about how the target prints values.

use bigstep_spec::{Error, Expr, Feature, Features, Language, Op};

use super::approach::approach;
use super::draft::Draft;
use super::levels::{self, Reached};
use super::patterns::learn_value_of;
use super::presence::{ignores, is_like_made_up, knows, parses};
use super::session::Session;
use super::spellings::{self, Needs, Spelling};
use crate::answer::{Reply, Trouble};
use crate::interrupt;
use crate::judge::controls;
use crate::judge::setup::spellings as printed_values;
use crate::targets::Exchange;

/// The features of the target's language, sorted by what their probes have shown.
#[derive(Default)]
pub(super) struct Survey {
    /// The features that gave the right answer to every probe.
    pub right: Features,
    /// Those that are there but fail, each with a failure.
    pub broken: Vec<(Feature, Exchange)>,
    /// Those that the target does not seem to have.
    pub absent: Features,
    /// Comparisons that give booleans, which the core language does not have.
    pub boolean: Features,
    /// Those for which no probe could be sent, as when they need a feature that is absent or never works.
    pub untried: Features,
    /// Those that work at least in part, and so can be used in the probes for others.
    pub usable: Features,
    /// The level that the target has reached, where the language goes by levels and the user has named none.
    pub level: Option<String>,
}

/// What has come of the probes of one feature, in one spelling.
#[derive(Clone, Copy, PartialEq)]
enum SpellingResult {
    /// Every probe is right.
    Right,
    /// The feature is there, but is not right: some probe passes, or gives an integer that a made-up keyword
    /// would not.
    Answers,
    /// The target answers as it would without the construct's text.
    Ignored,
    /// It is a comparison that gives booleans, and not 0 or 1.
    Boolean,
    /// Nothing has shown the feature to be there. `decide_on_failing` looks further.
    Fails,
}

/// One spelling of a feature that has been tried.
struct Attempt {
    spelling: Spelling,
    /// The token that marks the construct, if a made-up one in its place can tell anything.
    keyword: Option<String>,
    probes: Vec<Expr>,
    result: SpellingResult,
}

/// What is known beforehand of a target in some language.
struct Foreknowledge {
    /// Whether its syntax is the language's own. If not, a course may spell each construct in its own way.
    has_fixed_syntax: bool,
    /// Whether the levels are steps on one way, as the chapters of a book are. If not, they are choices of a course.
    levels_are_steps: bool,
}

impl Foreknowledge {
    fn of(language: &Language) -> Foreknowledge {
        let stands_alone = !language.has_core();
        Foreknowledge { has_fixed_syntax: stands_alone, levels_are_steps: stands_alone }
    }
}

/// The probes of `feature` that can be sent, and that need no other features than the `usable` ones.
fn probes_for(session: &Session, feature: Feature, usable: Features) -> Vec<Expr> {
    let language = session.contract.language();
    let within = |features: Features| -> Vec<Expr> {
        let probes = language.probes(feature).into_iter();
        probes.filter(|probe| features.allows(probe.features()) && session.can_send(probe)).collect()
    };
    let mut probes = within(usable.with(feature));
    if probes.is_empty() && Foreknowledge::of(language).has_fixed_syntax {
        // Its syntax is known, so it can be tried beside what is broken. A target refuses whatever it lacks, though, so
        // here a right error says nothing.
        probes = within(session.contract.features);
        probes.retain(|probe| {
            session.contract.ruled(probe.clone()).is_some_and(|trial| trial.expected.ends_well())
        });
    }
    // A plural feature, such as `multi-let`, allows several bindings or arguments. Only its first probe uses the
    // last of them, so a parser that ignores extra ones would pass the other probes.
    if feature.is_plural() {
        probes.truncate(1);
    }
    probes
}

impl Survey {
    /// Surveys the target in the syntax of its language in which most features work, and writes that into the draft.
    pub fn in_best_syntax(session: &mut Session, given: &Draft) -> Result<Survey, Error> {
        let open = session.draft.clone();
        let mut best = (Survey::make(session, given)?, session.draft.clone());
        let is_whole = best.0.usable == open.settings.wanted()?;
        let may_try_others = open.syntax.is_empty() && !is_whole;
        let others = if may_try_others { &session.contract.language().dialects.others[..] } else { &[] };
        for (name, _) in others {
            if session.adopt(Draft { syntax: name.clone(), ..open.clone() }).is_ok()
                && let Ok(survey) = Survey::make(session, given)
                && survey.usable.iter().count() > best.0.usable.iter().count()
            {
                best = (survey, session.draft.clone());
            }
        }
        session.adopt(best.1)?;
        learn_spellings(session);
        let mut draft = session.draft.clone();
        // Unless the language lets a target print values as it likes, the file has to list the target's own ways.
        if !session.contract.language().implementations.has_any_spelling {
            let learned = session.contract.learned.spellings.iter();
            draft
                .settings
                .spellings
                .extend(learned.map(|spelling| (spelling.kind.clone(), spelling.of_target.clone())));
        }
        session.adopt(draft).map(|()| best.0)
    }

    /// Surveys the target in the syntax of the present draft, and writes the level and the features into
    /// that.
    fn make(session: &mut Session, given: &Draft) -> Result<Survey, Error> {
        let language = session.contract.language();
        let offered = session.draft.settings.wanted()?;
        learn_spellings(session);
        let mut survey = Survey::default();
        let mut failing = Vec::new();
        for feature in language.in_order(offered).into_iter().take_while(|_| !interrupt::by_user()) {
            let lacks_base = feature.base().is_some_and(|base| !survey.usable.has(base));
            let attempts = if lacks_base && !Foreknowledge::of(language).has_fixed_syntax {
                Vec::new()
            } else {
                survey.attempts(session, feature)?
            };
            match choose(&attempts) {
                Some(best) => survey.take(session, feature, best)?,
                None => failing.push((feature, attempts)),
            }
        }
        let goes_by_levels = Foreknowledge::of(language).levels_are_steps && given.settings.level.is_none();
        let reached = if goes_by_levels { levels::reached(language, offered, survey.usable) } else { None };
        // Telling what is broken from what is absent may need the features that work.
        for (feature, attempts) in failing {
            survey.decide_on_failing(session, feature, &attempts, reached.as_ref())?;
        }
        let present = survey.broken.iter().fold(survey.right, |all, (feature, _)| all.with(*feature));
        // `within` also drops each feature whose base is not present. `beyond` is the difference of two sets.
        let kept = offered.within(present);
        survey.absent = survey.absent.union(present.beyond(kept));
        survey.forgive_missing(session, kept);
        let mut draft = session.draft.clone();
        let level = reached.as_ref().map_or(session.contract.features, |level| level.features);
        if let Some(Reached { name, features, .. }) = reached {
            draft.settings.level = (features != language.usual_features()).then(|| name.to_owned());
            survey.level = Some(draft.settings.level.clone().unwrap_or("full".into()));
        }
        let names = |features: Features| features.iter().map(|feature| feature.name().to_owned());
        // The file states the kept features as a level, `without` some of its features and `with` some others.
        draft.settings.without.extend(names(level.intersection(offered).beyond(kept)));
        draft.settings.with.retain(|list| list.split(',').all(|name| kept.named(name).is_ok()));
        draft.settings.with.extend(names(kept.beyond(level)));
        session.adopt(draft).map(|()| survey)
    }

    /// Keeps to the `kept` features. A feature is not broken if its only failing probes rely on one that is
    /// left out.
    fn forgive_missing(&mut self, session: &mut Session, kept: Features) {
        let left_out = session.contract.features.beyond(kept);
        self.right = self.right.intersection(kept);
        for (feature, exchange) in
            std::mem::take(&mut self.broken).into_iter().filter(|(feature, _)| kept.has(*feature))
        {
            let is_fair = |probe: &Expr| {
                let trial = session.contract.ruled(probe.clone());
                trial.is_some_and(|trial| {
                    session.contract.relies_on(probe, &trial.expected, left_out).next().is_none()
                })
            };
            let (fair, unfair): (Vec<Expr>, Vec<Expr>) =
                probes_for(session, feature, self.usable).into_iter().partition(is_fair);
            if !unfair.is_empty()
                && self.usable.has(feature)
                && fair.iter().all(|probe| session.is_right(probe))
            {
                self.right = self.right.with(feature);
            } else {
                self.broken.push((feature, exchange));
            }
        }
    }

    /// Tries the spellings of `feature`, up to the first that is right. After that, only spellings with a further
    /// probe of their own are tried.
    fn attempts(&self, session: &mut Session, feature: Feature) -> Result<Vec<Attempt>, Error> {
        let mut all: Vec<Attempt> = Vec::new();
        for spelling in spellings::of(&session.draft.family(), feature) {
            let extra = spelling.extra_probe();
            let is_settled = all.iter().any(|attempt| attempt.result == SpellingResult::Right);
            if (is_settled && extra.is_none())
                || extra.as_ref().is_some_and(|program| !self.usable.with(feature).allows(program.features()))
            {
                continue;
            }
            let expressions = session.draft.expressions.clone();
            session.respell(&spelling.templates)?;
            let mut probes = probes_for(session, feature, self.usable);
            probes.extend(extra);
            if session.contract.capabilities.writable.has(feature) && !probes.is_empty() {
                // In a language's own syntax a made-up keyword would be read as a variable, so nothing is
                // learned by comparing with one.
                let has_fixed_syntax = Foreknowledge::of(session.contract.language()).has_fixed_syntax;
                let keyword = if has_fixed_syntax { None } else { session.writer().dialect.keyword(feature) };
                let mut result = self.result(session, feature, &spelling, keyword.as_deref(), &probes);
                let may_lack_it = has_fixed_syntax && session.contract.language().implementations.has_subsets;
                let is_answered = session.reply(&probes[0]).is_some_and(|reply| reply.is_value());
                if may_lack_it && is_answered && ignores(session, feature, self.usable) {
                    result = SpellingResult::Ignored;
                }
                all.push(Attempt { spelling, keyword, probes, result });
            }
            session.restore_spelling(&expressions)?;
        }
        Ok(all)
    }

    fn result(
        &self,
        session: &mut Session,
        feature: Feature,
        spelling: &Spelling,
        keyword: Option<&str>,
        probes: &[Expr],
    ) -> SpellingResult {
        let is_right = |session: &mut Session, probe: &Expr| {
            learn_value_of(session, probe);
            session.is_right(probe)
        };
        if probes.iter().all(|probe| is_right(session, probe)) {
            return if self.is_no_integer(session, feature, &probes[0]) {
                SpellingResult::Boolean
            } else {
                SpellingResult::Right
            };
        }
        // Most other spellings are not the target's, and one probe shows that.
        let asked = if spelling.templates.is_empty() { probes } else { &probes[..1] };
        let replies: Vec<Reply> = asked.iter().filter_map(|probe| session.reply(probe)).collect();
        // A foreign value is one that the language lacks, here such as `true`, `False` or `#t`.
        let is_truth = |reply: &Reply| matches!(reply, Reply::Foreign(text) if text.to_lowercase().trim_start_matches('#').starts_with(['t', 'f']));
        if spelling.needs == Needs::Right {
            SpellingResult::Fails
        } else if is_comparison(feature) && replies.iter().all(is_truth) {
            SpellingResult::Boolean
        } else if (approach(session.contract.language()).goes_by_signs()
            && probes.iter().any(|probe| works_without_error(session, probe)))
            || (replies.iter().any(Reply::is_integer)
                && keyword.is_none_or(|keyword| knows(session, keyword, asked)))
        {
            SpellingResult::Answers
        } else {
            SpellingResult::Fails
        }
    }

    /// Whether `probe` is a comparison whose result the target refuses in a sum with some number. Such a result may
    /// print as 0 or 1, and yet is a boolean.
    fn is_no_integer(&self, session: &mut Session, feature: Feature, probe: &Expr) -> bool {
        if !is_comparison(feature) {
            return false;
        }
        let op = [Op::Add, Op::Sub].into_iter().find(|op| self.right.has(op.feature()));
        op.and_then(|op| session.reply(&Expr::binary(op, probe.clone(), Expr::num(5))))
            .is_some_and(|reply| reply.is_error())
    }

    /// Adopts the spelling of `attempt`, and enters `feature` as right or as broken.
    fn take(&mut self, session: &mut Session, feature: Feature, attempt: &Attempt) -> Result<(), Error> {
        session.respell(&attempt.spelling.templates)?;
        if attempt.result != SpellingResult::Fails {
            self.usable = self.usable.with(feature);
        }
        match attempt.probes.iter().find(|probe| !session.is_right(probe)) {
            None => self.right = self.right.with(feature),
            Some(wrong) => {
                self.broken.extend(session.send_program(wrong).map(|exchange| (feature, exchange)))
            }
        }
        Ok(())
    }

    /// Enters a feature of which no spelling works at all as untried, boolean, broken or absent. It is broken if
    /// the target shows that it knows the construct, or if the level implies that.
    fn decide_on_failing(
        &mut self,
        session: &mut Session,
        feature: Feature,
        attempts: &[Attempt],
        reached: Option<&Reached>,
    ) -> Result<(), Error> {
        let language = session.contract.language();
        if attempts.is_empty() {
            self.untried = self.untried.with(feature);
            return Ok(());
        } else if attempts.iter().any(|attempt| attempt.result == SpellingResult::Boolean) {
            self.boolean = self.boolean.with(feature);
            return Ok(());
        }
        let expressions = session.draft.expressions.clone();
        let right = self.right;
        let may_be_broken = |attempt: &&Attempt| {
            attempt.spelling.needs == Needs::Keyword && attempt.result != SpellingResult::Ignored
        };
        for attempt in attempts.iter().filter(may_be_broken) {
            session.respell(&attempt.spelling.templates)?;
            let asked = if attempt.spelling.templates.is_empty() {
                &attempt.probes[..]
            } else {
                &attempt.probes[..1]
            };
            let is_answer = |reply: Reply| reply.is_value() || reply.trouble() == Some(Trouble::Unreadable);
            let is_there = match (&attempt.keyword, reached) {
                (Some(keyword), _) => {
                    knows(session, keyword, asked)
                        || parses(session, keyword, &asked[0], &|e| right.allows(e.features()))
                }
                (None, _) if fares_as_made_up(session, feature, asked) => false,
                (None, _) if crashes_only_here(session, asked) => true,
                (None, Some(level)) if !level.features.has(feature) => false,
                // Unless targets may pick features freely, a target has all that comes before its last chapter.
                (None, Some(level)) if !language.implementations.has_subsets => !level.newest.has(feature),
                // The user has named a level of such a language, and so has said what is there.
                (None, None) if Foreknowledge::of(language).levels_are_steps => true,
                // With no keyword to compare, only a refusal says that it is not there.
                (None, _) => asked.iter().any(|probe| session.reply(probe).is_some_and(is_answer)),
            };
            if is_there {
                return self.take(session, feature, attempt);
            }
            session.restore_spelling(&expressions)?;
        }
        self.absent = self.absent.with(feature);
        Ok(())
    }
}

/// Learns how the target prints each kind of value.
fn learn_spellings(session: &mut Session) {
    session.contract.learned.spellings.clear();
    let learned = printed_values::learn(&mut session.examiner());
    session.contract.learned.spellings = learned.into_iter().map(|(spelling, _)| spelling).collect();
}

/// Whether a target that may lack `feature` answers its `probes`, or crashes on them, just as it does with a made-up
/// keyword.
fn fares_as_made_up(session: &mut Session, feature: Feature, probes: &[Expr]) -> bool {
    let keyword = session.writer().dialect.keyword(feature);
    session.contract.language().implementations.has_subsets
        && probes.iter().any(|probe| session.reply(probe).is_some_and(|reply| !reply.is_error()))
        && keyword.is_some_and(|keyword| is_like_made_up(session, &keyword, probes))
}

/// Whether one of `probes` crashes a target that can refuse a program without a crash. Such a crash is no refusal.
fn crashes_only_here(session: &mut Session, probes: &[Expr]) -> bool {
    let controls = controls(&session.contract).failures;
    let mut crashes =
        |program: &Expr| session.reply(program).is_some_and(|reply| reply.trouble() == Some(Trouble::Crash));
    probes.iter().any(&mut crashes) && !controls.iter().any(|control| crashes(&control.program))
}

/// Whether `probe` is right, and not merely by failing as a target does for whatever it lacks.
fn works_without_error(session: &mut Session, probe: &Expr) -> bool {
    session.is_right(probe) && session.reply(probe).is_some_and(|reply| !reply.is_error())
}

fn is_comparison(feature: Feature) -> bool {
    matches!(feature, Feature::Eq | Feature::Lt | Feature::Gt)
}

/// The spelling to adopt: the first that shows the feature to be there, unless another with the same keyword
/// is right. Of those that are right, one with more probes wins.
fn choose(attempts: &[Attempt]) -> Option<&Attempt> {
    let right = || attempts.iter().filter(|attempt| attempt.result == SpellingResult::Right);
    let first = attempts
        .iter()
        .find(|attempt| matches!(attempt.result, SpellingResult::Right | SpellingResult::Answers))?;
    // A stand-in writes the construct by means of others, as `{if {< a b} 1 0}` does for `<`. It must not hide a
    // construct that is there but wrong.
    let is_stand_in =
        |attempt: &Attempt| attempt.spelling.needs == Needs::Right && attempt.spelling.probe.is_none();
    let same = right().filter(|attempt| {
        attempt.keyword == first.keyword && (first.result == SpellingResult::Right || !is_stand_in(attempt))
    });
    Some(same.rev().max_by_key(|attempt| attempt.probes.len()).unwrap_or(first))
}
