//! Finds the features that a target has, and how it spells them. What is there but broken stays in the check.

use bigstep_spec::{Error, Expr, Feature, Features, Op};

use super::draft::Draft;
use super::levels::{self, Reached};
use super::patterns::learn_value_of;
use super::presence::{knows, parses};
use super::spellings::{self, Needs, Spelling};
use super::study::Study;
use crate::answer::{Reply, Trouble};
use crate::interrupt;
use crate::judge::probes::program;
use crate::judge::setup::spellings as printed_values;
use crate::targets::Exchange;

#[derive(Default)]
pub(super) struct Survey {
    /// Those that gave the right answer to every probe.
    pub right: Features,
    /// Those that are there but fail, each with a failure.
    pub broken: Vec<(Feature, Exchange)>,
    pub absent: Features,
    /// Comparisons that give booleans, which the core language does not have.
    pub boolean: Features,
    /// Those that need one which is absent or never works.
    pub untried: Features,
    /// Those that work at least in part, and so can be used in the probes for others.
    pub usable: Features,
    /// The level that the target has reached, where the language goes by levels and the user has named none.
    pub level: Option<String>,
}

/// How one spelling fares.
#[derive(Clone, Copy, PartialEq)]
enum Showing {
    Right,
    /// Some probe is right, or gives an integer and not as it would with any keyword.
    Answers,
    Boolean,
    Fails,
}

struct Attempt {
    spelling: Spelling,
    keyword: Option<String>,
    probes: Vec<Expr>,
    showing: Showing,
}

/// The probes of `feature` that can be sent, and that need no other features than the `usable` ones.
fn probes_for(study: &Study, feature: Feature, usable: Features) -> Vec<Expr> {
    let language = study.contract.language();
    let within = |features: Features| -> Vec<Expr> {
        let probes = language.probes(feature).into_iter();
        probes.filter(|probe| features.allows(probe.features()) && study.can_send(probe)).collect()
    };
    let mut probes = within(usable.with(feature));
    if probes.is_empty() && language.concrete.is_some() {
        // Its syntax is known, so it can be tried beside what is broken. A target refuses whatever it lacks, though, so
        // here a right error says nothing.
        probes = within(study.contract.features);
        probes.retain(|probe| {
            study.contract.ruled(probe.clone()).is_some_and(|trial| trial.expected.ends_well())
        });
    }
    // A parser that ignores extra parts passes the others, which do not use their last part.
    if feature.is_plural() {
        probes.truncate(1);
    }
    probes
}

impl Survey {
    /// Surveys the target in the syntax of its language in which most features work, and writes that into the draft.
    pub fn in_best_syntax(study: &mut Study, given: &Draft) -> Result<Survey, Error> {
        let open = study.draft.clone();
        let mut best = (Survey::make(study, given)?, study.draft.clone());
        let is_whole = best.0.usable == open.terms.wanted()?;
        for (name, _) in
            study.contract.language().syntaxes.iter().filter(|_| open.syntax.is_empty() && !is_whole)
        {
            if study.adopt(Draft { syntax: name.clone(), ..open.clone() }).is_ok()
                && let Ok(survey) = Survey::make(study, given)
                && survey.usable.iter().count() > best.0.usable.iter().count()
            {
                best = (survey, study.draft.clone());
            }
        }
        study.adopt(best.1)?;
        learn_spellings(study);
        let mut draft = study.draft.clone();
        for spelling in
            study.contract.spellings.iter().filter(|_| !study.contract.language().has_any_spelling)
        {
            draft.terms.spellings.insert(spelling.kind.clone(), spelling.of_target.clone());
        }
        study.adopt(draft).map(|()| best.0)
    }

    fn make(study: &mut Study, given: &Draft) -> Result<Survey, Error> {
        let language = study.contract.language();
        let offered = study.draft.terms.wanted()?;
        learn_spellings(study);
        let mut survey = Survey::default();
        let mut failing = Vec::new();
        for feature in language.in_order(offered).into_iter().take_while(|_| !interrupt::requested()) {
            let lacks_base = feature.base().is_some_and(|base| !survey.usable.has(base));
            let attempts = if lacks_base && language.concrete.is_none() {
                Vec::new()
            } else {
                survey.attempts(study, feature)?
            };
            match choose(&attempts) {
                Some(best) => survey.take(study, feature, best)?,
                None => failing.push((feature, attempts)),
            }
        }
        // The levels of the core are choices of a course, and no steps on a way.
        let goes_by_levels = !language.has_core() && given.terms.level.is_none();
        let reached = levels::reached(language, offered, survey.usable).filter(|_| goes_by_levels);
        // Telling what is broken from what is absent may need the features that work.
        for (feature, attempts) in failing {
            survey.settle(study, feature, &attempts, reached.as_ref())?;
        }
        let present = survey.broken.iter().fold(survey.right, |all, (feature, _)| all.with(*feature));
        let kept = offered.within(present);
        survey.absent = survey.absent.union(present.beyond(kept));
        survey.excuse(study, kept);
        let mut draft = study.draft.clone();
        let level = reached.as_ref().map_or(study.contract.features, |level| level.features);
        if let Some(Reached { name, features, .. }) = reached {
            draft.terms.level = (features != language.usual_features()).then(|| name.to_owned());
            survey.level = Some(draft.terms.level.clone().unwrap_or("full".into()));
        }
        let names = |features: Features| features.iter().map(|feature| feature.name().to_owned());
        draft.terms.without.extend(names(level.intersection(offered).beyond(kept)));
        draft.terms.with.retain(|list| list.split(',').all(|name| kept.named(name).is_ok()));
        draft.terms.with.extend(names(kept.beyond(level)));
        study.adopt(draft).map(|()| survey)
    }

    /// Keeps to the `kept` features. A probe that relies on one which is left out says nothing against another.
    fn excuse(&mut self, study: &mut Study, kept: Features) {
        let left_out = study.contract.features.beyond(kept);
        self.right = self.right.intersection(kept);
        for (feature, exchange) in
            std::mem::take(&mut self.broken).into_iter().filter(|(feature, _)| kept.has(*feature))
        {
            let is_fair = |probe: &Expr| {
                let trial = study.contract.ruled(probe.clone());
                trial.is_some_and(|trial| {
                    study.contract.relies_on(probe, &trial.expected, left_out).next().is_none()
                })
            };
            let (fair, unfair): (Vec<Expr>, Vec<Expr>) =
                probes_for(study, feature, self.usable).into_iter().partition(is_fair);
            if !unfair.is_empty()
                && self.usable.has(feature)
                && fair.iter().all(|probe| study.is_right(probe))
            {
                self.right = self.right.with(feature);
            } else {
                self.broken.push((feature, exchange));
            }
        }
    }

    /// Tries the spellings of `feature`, up to the first that is right.
    fn attempts(&self, study: &mut Study, feature: Feature) -> Result<Vec<Attempt>, Error> {
        let mut all: Vec<Attempt> = Vec::new();
        for spelling in spellings::of(&study.draft.syntax, feature) {
            let extra = spelling.probe.as_deref().map(program);
            let is_settled = all.iter().any(|attempt| attempt.showing == Showing::Right);
            if (is_settled && extra.is_none())
                || extra.as_ref().is_some_and(|program| !self.usable.with(feature).allows(program.features()))
            {
                continue;
            }
            let expressions = study.draft.expressions.clone();
            study.respell(&spelling.templates)?;
            let mut probes = probes_for(study, feature, self.usable);
            probes.extend(extra);
            if study.contract.reach.writable.has(feature) && !probes.is_empty() {
                // Where the syntax is the language's own, an unknown word is a name, and so no control.
                let keyword =
                    study.writer().dialect.keyword(feature).filter(|_| study.contract.language().has_core());
                let showing = self.showing(study, feature, &spelling, keyword.as_deref(), &probes);
                all.push(Attempt { spelling, keyword, probes, showing });
            }
            study.restore_spelling(&expressions)?;
        }
        Ok(all)
    }

    fn showing(
        &self,
        study: &mut Study,
        feature: Feature,
        spelling: &Spelling,
        keyword: Option<&str>,
        probes: &[Expr],
    ) -> Showing {
        let is_right = |study: &mut Study, probe: &Expr| {
            learn_value_of(study, probe);
            study.is_right(probe)
        };
        if probes.iter().all(|probe| is_right(study, probe)) {
            return if self.is_no_integer(study, feature, &probes[0]) {
                Showing::Boolean
            } else {
                Showing::Right
            };
        }
        // Most other spellings are not the target's, and one probe shows that.
        let asked = if spelling.templates.is_empty() { probes } else { &probes[..1] };
        let replies: Vec<Reply> = asked.iter().filter_map(|probe| study.reply(probe)).collect();
        let is_truth = |reply: &Reply| matches!(reply, Reply::Foreign(text) if text.to_lowercase().trim_start_matches('#').starts_with(['t', 'f']));
        if spelling.needs == Needs::Right {
            Showing::Fails
        } else if is_comparison(feature) && replies.iter().all(is_truth) {
            Showing::Boolean
        } else if (study.contract.language().prints
            && probes.iter().any(|probe| works_without_error(study, probe)))
            || (replies.iter().any(Reply::is_integer)
                && keyword.is_none_or(|keyword| knows(study, keyword, asked)))
        {
            Showing::Answers
        } else {
            Showing::Fails
        }
    }

    /// A comparison may print as 0 or 1 and yet be a boolean, which arithmetic refuses.
    fn is_no_integer(&self, study: &mut Study, feature: Feature, probe: &Expr) -> bool {
        let op = [Op::Add, Op::Sub]
            .into_iter()
            .find(|op| self.right.has(op.feature()))
            .filter(|_| is_comparison(feature));
        op.and_then(|op| study.reply(&Expr::binary(op, probe.clone(), Expr::num(5))))
            .is_some_and(|reply| reply.is_error())
    }

    fn take(&mut self, study: &mut Study, feature: Feature, attempt: &Attempt) -> Result<(), Error> {
        study.respell(&attempt.spelling.templates)?;
        if attempt.showing != Showing::Fails {
            self.usable = self.usable.with(feature);
        }
        match attempt.probes.iter().find(|probe| !study.is_right(probe)) {
            None => self.right = self.right.with(feature),
            Some(wrong) => self.broken.extend(study.hear(wrong).map(|exchange| (feature, exchange))),
        }
        Ok(())
    }

    /// Decides on a feature of which no spelling works at all.
    fn settle(
        &mut self,
        study: &mut Study,
        feature: Feature,
        attempts: &[Attempt],
        reached: Option<&Reached>,
    ) -> Result<(), Error> {
        let language = study.contract.language();
        if attempts.is_empty() {
            self.untried = self.untried.with(feature);
            return Ok(());
        } else if attempts.iter().any(|attempt| attempt.showing == Showing::Boolean) {
            self.boolean = self.boolean.with(feature);
            return Ok(());
        }
        let expressions = study.draft.expressions.clone();
        let right = self.right;
        for attempt in attempts.iter().filter(|attempt| attempt.spelling.needs == Needs::Keyword) {
            study.respell(&attempt.spelling.templates)?;
            let asked = if attempt.spelling.templates.is_empty() {
                &attempt.probes[..]
            } else {
                &attempt.probes[..1]
            };
            let is_answer = |reply: Reply| reply.is_value() || reply.trouble() == Some(Trouble::Unreadable);
            let is_there = match (&attempt.keyword, reached) {
                (Some(keyword), _) => {
                    knows(study, keyword, asked)
                        || parses(study, keyword, &asked[0], &|e| right.allows(e.features()))
                }
                (None, _) if crashes_only_here(study, asked) => true,
                (None, Some(level)) if !level.features.has(feature) => false,
                // A reader of a book has all that comes before the last chapter begun.
                (None, Some(level)) if !language.has_subsets => !level.newest.has(feature),
                // The user has named a level of such a language, and so has said what is there.
                (None, None) if !language.has_core() => true,
                // With no keyword to compare, only a refusal says that it is not there.
                (None, _) => asked.iter().any(|probe| study.reply(probe).is_some_and(is_answer)),
            };
            if is_there {
                return self.take(study, feature, attempt);
            }
            study.restore_spelling(&expressions)?;
        }
        self.absent = self.absent.with(feature);
        Ok(())
    }
}

/// Learns how the target prints each kind of value.
fn learn_spellings(study: &mut Study) {
    study.contract.spellings.clear();
    let learned = printed_values::learn(&mut study.examiner());
    study.contract.spellings = learned.into_iter().map(|(spelling, _)| spelling).collect();
}

/// Whether one of `probes` crashes a target that can refuse a program without a crash. Such a crash is no refusal.
fn crashes_only_here(study: &mut Study, probes: &[Expr]) -> bool {
    let controls = study.contract.controls().failures;
    let mut crashes =
        |program: &Expr| study.reply(program).is_some_and(|reply| reply.trouble() == Some(Trouble::Crash));
    probes.iter().any(&mut crashes) && !controls.iter().any(|control| crashes(&control.program))
}

/// Whether `probe` is right, and not merely by failing as a target does for whatever it lacks.
fn works_without_error(study: &mut Study, probe: &Expr) -> bool {
    study.is_right(probe) && study.reply(probe).is_some_and(|reply| !reply.is_error())
}

fn is_comparison(feature: Feature) -> bool {
    matches!(feature, Feature::Eq | Feature::Lt | Feature::Gt)
}

/// The first spelling that gives integers, unless another with its keyword is right. One that had more to get right
/// comes before the rest.
fn choose(attempts: &[Attempt]) -> Option<&Attempt> {
    let right = || attempts.iter().filter(|attempt| attempt.showing == Showing::Right);
    let first =
        attempts.iter().find(|attempt| matches!(attempt.showing, Showing::Right | Showing::Answers))?;
    let is_stand_in =
        |attempt: &Attempt| attempt.spelling.needs == Needs::Right && attempt.spelling.probe.is_none();
    let same = right().filter(|attempt| {
        attempt.keyword == first.keyword && (first.showing == Showing::Right || !is_stand_in(attempt))
    });
    Some(same.rev().max_by_key(|attempt| attempt.probes.len()).unwrap_or(first))
}
