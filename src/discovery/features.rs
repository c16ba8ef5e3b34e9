//! Finds the features that a target has, and how it spells them. What is there but broken stays in the check.

use bigstep_spec::{Error, Expr, Feature, Features, Language, Op};

use super::draft::Draft;
use super::patterns::learn_value_of;
use super::presence::{knows, parses};
use super::spellings::{self, Needs, Spelling};
use super::study::Study;
use crate::answer::{Reply, Trouble};
use crate::interrupt;
use crate::judge::probes::program;
use crate::target::Exchange;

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
    /// Those that give some integer, and so can be used in the probes for others.
    pub usable: Features,
}

/// How one spelling fares.
#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Right,
    /// Some probe gives an integer, and not as it would with any keyword.
    Answers,
    Boolean,
    Fails,
}

struct Attempt {
    spelling: Spelling,
    keyword: Option<String>,
    probes: Vec<Expr>,
    fate: Fate,
}

/// The probes of `feature` that need no other features than the `usable` ones.
fn probes_for(language: &Language, feature: Feature, usable: Features) -> Vec<Expr> {
    let mut all = language.probes(feature);
    all.retain(|probe| usable.with(feature).allows(probe.features()));
    // A parser that ignores extra parts passes the others, which do not use their last part.
    if feature.is_plural() {
        all.truncate(1);
    }
    all
}

impl Survey {
    pub fn make(study: &mut Study) -> Result<Survey, Error> {
        let (mut survey, mut failing) = (Survey::default(), Vec::new());
        for feature in study.draft.terms.wanted()?.iter().take_while(|_| !interrupt::requested()) {
            if feature.base().is_some_and(|base| !survey.usable.has(base)) {
                survey.untried = survey.untried.with(feature);
                continue;
            }
            let attempts = survey.attempts(study, feature)?;
            match choose(&attempts) {
                Some(best) => survey.take(study, feature, best)?,
                None => failing.push((feature, attempts)),
            }
        }
        // Telling what is broken from what is absent may need the features that work.
        for (feature, attempts) in failing {
            survey.settle(study, feature, &attempts)?;
        }
        let mut draft = study.draft.clone();
        let kept = survey.broken.iter().fold(survey.right, |all, (feature, _)| all.with(*feature));
        draft
            .terms
            .without
            .extend(study.contract.features.beyond(kept).iter().map(|own| own.name().to_owned()));
        draft.terms.with.retain(|list| list.split(',').all(|name| kept.named(name).is_ok()));
        study.adopt(draft).map(|()| survey)
    }

    /// Tries the spellings of `feature`, up to the first that is right.
    fn attempts(&self, study: &mut Study, feature: Feature) -> Result<Vec<Attempt>, Error> {
        let mut all: Vec<Attempt> = Vec::new();
        for spelling in spellings::of(&study.draft.syntax, feature) {
            let extra = spelling.probe.as_deref().map(program);
            let is_settled = all.iter().any(|attempt| attempt.fate == Fate::Right);
            if (is_settled && extra.is_none())
                || extra.as_ref().is_some_and(|own| !self.usable.with(feature).allows(own.features()))
            {
                continue;
            }
            let expressions = study.draft.expressions.clone();
            study.adopt(study.draft.spelled(&spelling.templates))?;
            let mut probes = probes_for(study.contract.language(), feature, self.usable);
            probes.extend(extra);
            if study.contract.reach.writable.has(feature) && !probes.is_empty() {
                let keyword = study.writer().dialect.keyword(feature);
                let fate = self.fate(study, feature, &spelling, keyword.as_deref(), &probes);
                all.push(Attempt { spelling, keyword, probes, fate });
            }
            study.adopt(Draft { expressions, ..study.draft.clone() })?;
        }
        Ok(all)
    }

    fn fate(
        &self,
        study: &mut Study,
        feature: Feature,
        spelling: &Spelling,
        keyword: Option<&str>,
        probes: &[Expr],
    ) -> Fate {
        let is_right = |study: &mut Study, probe: &Expr| {
            learn_value_of(study, probe);
            study.is_right(probe)
        };
        if probes.iter().all(|probe| is_right(study, probe)) {
            return if self.is_no_integer(study, feature, &probes[0]) { Fate::Boolean } else { Fate::Right };
        }
        // Most other spellings are not the target's, and one probe shows that.
        let asked = if spelling.templates.is_empty() { probes } else { &probes[..1] };
        let replies: Vec<Reply> = asked.iter().filter_map(|probe| study.reply(probe)).collect();
        let is_truth = |reply: &Reply| matches!(reply, Reply::Foreign(text) if text.to_lowercase().trim_start_matches('#').starts_with(['t', 'f']));
        if spelling.needs == Needs::Right {
            Fate::Fails
        } else if is_comparison(feature) && replies.iter().all(is_truth) {
            Fate::Boolean
        } else if replies.iter().any(Reply::is_integer)
            && keyword.is_none_or(|keyword| knows(study, keyword, asked))
        {
            Fate::Answers
        } else {
            Fate::Fails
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
        study.adopt(study.draft.spelled(&attempt.spelling.templates))?;
        if attempt.fate != Fate::Fails {
            self.usable = self.usable.with(feature);
        }
        match attempt.probes.iter().find(|probe| !study.is_right(probe)) {
            None => self.right = self.right.with(feature),
            Some(wrong) => self.broken.extend(study.hear(wrong).map(|exchange| (feature, exchange))),
        }
        Ok(())
    }

    /// Decides on a feature of which no spelling gives an integer.
    fn settle(&mut self, study: &mut Study, feature: Feature, attempts: &[Attempt]) -> Result<(), Error> {
        if attempts.is_empty() {
            self.untried = self.untried.with(feature);
            return Ok(());
        } else if attempts.iter().any(|attempt| attempt.fate == Fate::Boolean) {
            self.boolean = self.boolean.with(feature);
            return Ok(());
        }
        let (expressions, right) = (study.draft.expressions.clone(), self.right);
        for attempt in attempts.iter().filter(|attempt| attempt.spelling.needs == Needs::Keyword) {
            study.adopt(study.draft.spelled(&attempt.spelling.templates))?;
            let asked = if attempt.spelling.templates.is_empty() {
                &attempt.probes[..]
            } else {
                &attempt.probes[..1]
            };
            let is_there = match &attempt.keyword {
                Some(keyword) => {
                    knows(study, keyword, asked)
                        || parses(study, keyword, &asked[0], &|e| right.allows(e.features()))
                }
                // With no keyword to compare, only a refusal says that it is not there.
                None => study
                    .reply(&asked[0])
                    .is_some_and(|reply| reply.is_value() || reply.trouble() == Some(Trouble::Unreadable)),
            };
            if is_there {
                return self.take(study, feature, attempt);
            }
            study.adopt(Draft { expressions: expressions.clone(), ..study.draft.clone() })?;
        }
        self.absent = self.absent.with(feature);
        Ok(())
    }
}

fn is_comparison(feature: Feature) -> bool {
    matches!(feature, Feature::Eq | Feature::Lt | Feature::Gt)
}

/// The first spelling that gives integers, unless another with its keyword is right. One that had more to get right
/// comes before the rest.
fn choose(attempts: &[Attempt]) -> Option<&Attempt> {
    let right = || attempts.iter().filter(|attempt| attempt.fate == Fate::Right);
    let first = attempts.iter().find(|attempt| matches!(attempt.fate, Fate::Right | Fate::Answers))?;
    let is_stand_in = |own: &Attempt| own.spelling.needs == Needs::Right && own.spelling.probe.is_none();
    let same = right()
        .filter(|own| own.keyword == first.keyword && (first.fate == Fate::Right || !is_stand_in(own)));
    Some(same.rev().max_by_key(|own| own.probes.len()).unwrap_or(first))
}
