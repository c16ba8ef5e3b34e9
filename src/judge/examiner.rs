//! Puts programs to a target, and judges the replies by the contract. The set-up, `init` and the diagnosis
//! ask through this; only a run's own loop holds a target directly.

use std::time::{Duration, Instant};

use bigstep_spec::Expr;

use super::contract::Contract;
use super::observation::Observation;
use super::reply_cache::ReplyCache;
use crate::answer::Reply;
use crate::dialect::{Style, Writer};
use crate::interrupt::Deadline;
use crate::targets::{Exchange, Pace, Target, Trial};

/// How often a question is put again when a busy machine may have cost its answer.
const RETRIES: usize = 2;
/// The time-out of a question whose time-out would prove nothing, as while a failure is shrunk.
pub(crate) const HURRIED: Duration = Duration::from_millis(250);

/// One copy of a target, with the contract that it is held to.
pub(crate) struct Examiner<'e> {
    pub contract: &'e Contract,
    /// How many programs the run has judged so far. Each observation records this, so that a report can say
    /// when a fault was found.
    pub after: u64,
    target: &'e mut dyn Target,
    cache: Option<&'e ReplyCache>,
}

impl<'e> Examiner<'e> {
    pub fn new(contract: &'e Contract, target: &'e mut dyn Target, after: u64) -> Examiner<'e> {
        Examiner { contract, after, target, cache: None }
    }

    /// This examiner with a `cache`. It asks nothing that the cache has, and counts its requests there.
    pub fn remembering(self, cache: &'e ReplyCache) -> Examiner<'e> {
        Examiner { cache: Some(cache), ..self }
    }

    /// The requests that its cache has counted. They are what a diagnosis spends of its budget.
    pub fn requests(&self) -> u64 {
        self.cache.map_or(0, ReplyCache::requests)
    }

    /// Counts requests. A call of a target within this process is nearly free, and is not counted.
    fn count(&self, requests: usize) {
        if let Some(cache) = self.cache
            && self.pace() != Pace::InProcess
        {
            cache.count(requests);
        }
    }

    pub fn deadline(&self) -> Deadline {
        self.target.deadline()
    }

    /// Whether the user has interrupted the run, or its time is up.
    pub fn must_end(&self) -> bool {
        self.deadline().must_end()
    }

    /// Whether one process of the target answers several programs.
    pub fn shares_process(&self) -> bool {
        matches!(self.pace(), Pace::Stream | Pace::Batch)
    }

    /// The replies to the first few of `trials`, and at least to one. After a time-out the target may leave the rest.
    fn replies(&mut self, trials: &[Trial], style: Style) -> Vec<Reply> {
        // The cache is only for a shared process. A fresh one may answer otherwise, and the target itself
        // remembers those answers.
        let cache = if self.shares_process() { self.cache } else { None };
        let recall = |trial: &Trial| cache?.recall(&trial.program, style);
        if let Some(reply) = recall(&trials[0]) {
            return vec![reply];
        }
        let unknown: Vec<Trial> = trials.iter().filter(|trial| recall(trial).is_none()).cloned().collect();
        let mut answers = self.target.ask(&unknown, style).into_iter();
        self.count(answers.len());
        let replies: Vec<Reply> =
            trials.iter().map_while(|trial| recall(trial).or_else(|| answers.next())).collect();
        if let Some(cache) = cache {
            trials.iter().zip(&replies).for_each(|(trial, reply)| cache.keep(&trial.program, style, reply));
        }
        replies
    }

    /// The replies to up to `times` copies of the program of `seen`, in one process, with short time-outs.
    pub fn repeat(&mut self, seen: &Observation, times: usize) -> Vec<Reply> {
        let cache = self.cache.take();
        let answers = self.ask(vec![seen.trial(); times], seen.style);
        self.cache = cache;
        self.count(answers.len());
        answers.into_iter().map(|again| again.reply).collect()
    }

    pub fn pace(&self) -> Pace {
        self.target.pace()
    }

    /// Whether each program costs a process.
    pub fn is_slow(&self) -> bool {
        self.pace() == Pace::Each
    }

    pub fn is_slow_to_start(&self) -> bool {
        self.target.is_slow_to_start()
    }

    pub fn takes_lines(&self) -> bool {
        self.target.takes_lines()
    }

    pub fn timeout(&self) -> Duration {
        self.target.timeout()
    }

    /// Whether programs like this one each cost a new process, although the target usually keeps one. That is so
    /// where they leave a global behind that cannot be renamed.
    pub fn restarts_for(&self, program: &Expr) -> bool {
        !self.is_slow() && self.target.restarts_for(program)
    }

    pub fn writer(&self) -> &Writer {
        self.target.writer()
    }

    /// In how many styles the target gets programs: 1 or 2.
    pub fn styles(&self) -> usize {
        self.target.styles()
    }

    /// Does `work` with a process for each program, if `wanted`.
    pub fn isolated<R>(&mut self, wanted: bool, work: impl FnOnce(&mut Self) -> R) -> R {
        self.target.isolate(wanted);
        let result = work(self);
        self.target.isolate(false);
        result
    }

    /// The observations for those of `trials` that could be sent. Time-outs are short, and the second one
    /// ends the asking.
    pub fn ask(&mut self, trials: Vec<Trial>, style: Style) -> Vec<Observation> {
        self.ask_until(trials, style, &|all| all.iter().filter(|seen| seen.reply.is_hang()).count() >= 2)
    }

    /// As `ask`, with each in the first style that can write it.
    pub fn ask_in_any_style(&mut self, mut trials: Vec<Trial>) -> Vec<Observation> {
        let mut all = Vec::new();
        for style in 0..self.styles() {
            let writable =
                trials.extract_if(.., |trial| self.writer().write(&trial.program, style).is_some()).collect();
            all.extend(self.ask(writable, style));
        }
        all
    }

    /// Asks with short time-outs. After each group of replies, `enough` may end the asking.
    pub(super) fn ask_until(
        &mut self,
        trials: Vec<Trial>,
        style: Style,
        enough: &dyn Fn(&[Observation]) -> bool,
    ) -> Vec<Observation> {
        let mut trials = trials.into_iter();
        let mut all = Vec::new();
        // While the target hurries, its time-outs are short. A void reply is that of a program unsent or declined.
        self.target.hurry(Some(HURRIED));
        while trials.len() > 0 && !enough(&all) && !self.must_end() {
            let replies = self.replies(trials.as_slice(), style);
            for (reply, trial) in
                replies.into_iter().zip(trials.by_ref()).filter(|(reply, _)| !reply.is_void())
            {
                all.push(Observation {
                    after: self.after,
                    ..Observation::new(self.contract, trial, reply, style)
                });
            }
        }
        self.target.hurry(None);
        all
    }

    /// Asks about one program with the whole time-out, in the first style in which it can be sent.
    pub fn ask_one(&mut self, program: &Expr) -> Option<Observation> {
        let trial = self.contract.trial(program)?;
        (0..self.styles()).find_map(|style| {
            let mut ask = || self.replies(std::slice::from_ref(&trial), style).pop();
            // A time-out or a killed process may be the machine's doing, so the program is then sent once more.
            let reply = ask().filter(|reply| !reply.may_be_chance()).or_else(ask)?;
            (!reply.is_void()).then(|| Observation::new(self.contract, trial.clone(), reply, style))
        })
    }

    /// Asks about `trial` in a process of its own, and gives the time that this has taken too. The time-out is the
    /// user's, or `short_timeout` if that is less. `None` if the program could not be sent.
    pub fn ask_alone(
        &mut self,
        trial: Trial,
        style: Style,
        short_timeout: Option<Duration>,
    ) -> Option<(Observation, Duration)> {
        let began = Instant::now();
        self.target.hurry(short_timeout);
        let reply =
            self.isolated(true, |examiner| examiner.replies(std::slice::from_ref(&trial), style).pop());
        self.target.hurry(None);
        let time = began.elapsed();
        let seen = Observation::new(self.contract, trial, reply.filter(|reply| !reply.is_void())?, style);
        Some((Observation { after: self.after, ..seen }, time))
    }

    /// Asks again about the program of `seen`, in a fresh process. Gives the new observation, and all that
    /// the target wrote.
    pub fn fresh(&mut self, seen: &Observation) -> (Observation, Exchange) {
        self.fresh_after(&[], seen)
    }

    /// As `fresh`, after the same process has run the `earlier` programs.
    pub fn fresh_after(&mut self, earlier: &[Expr], seen: &Observation) -> (Observation, Exchange) {
        let mut exchange = self.target.fresh(earlier, &seen.trial(), seen.style);
        self.count(1);
        // A program that has been answered before gets more than one chance to be answered again.
        let was_answered = !seen.reply.is_void() && !seen.reply.may_be_chance();
        for _ in 0..RETRIES {
            if was_answered && exchange.reply.may_be_chance() && !self.must_end() {
                exchange = self.target.fresh(earlier, &seen.trial(), seen.style);
            }
        }
        // With `--through`, the program was also sent uncompiled. If it passes so, the compiler is at fault.
        if let Some(compilation) = &mut exchange.compilation {
            let passes = |reply: &Reply| self.contract.accepts(&seen.program, &seen.expected, reply);
            compilation.passes_uncompiled = compilation.uncompiled.as_ref().is_some_and(passes);
        }
        let again = Observation::new(self.contract, seen.trial(), exchange.reply.clone(), seen.style);
        (Observation { place: seen.place, after: seen.after, ..again }, exchange)
    }

    /// All that the target says of `text`, which need not be a program.
    pub fn send(&mut self, text: &str, style: Style) -> Option<Exchange> {
        self.target.send(text, None, style).filter(|exchange| !exchange.reply.is_void())
    }

    /// All that the target says of `text`, which is another way to write the program of `seen`.
    pub fn send_rewritten(&mut self, text: &str, seen: &Observation) -> Option<Exchange> {
        self.target.send(text, Some(&seen.expected), seen.style).filter(|exchange| !exchange.reply.is_void())
    }

    /// All that the target says of `program`, even if the contract would not admit the program.
    pub fn send_program(&mut self, program: &Expr) -> Option<Exchange> {
        let trial = self.contract.ruled(program.clone())?;
        let exchange = match self.pace() {
            // A target within this process has no `send`, so it gets the trial, with no earlier programs, in style 0.
            Pace::InProcess => Some(self.target.fresh(&[], &trial, 0)),
            _ => (0..self.styles()).find_map(|style| {
                let text = self.writer().write(program, style)?;
                self.target.send(&text, Some(&trial.expected), style)
            }),
        };
        exchange.filter(|exchange| !exchange.reply.is_void())
    }
}
