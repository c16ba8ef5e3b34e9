//! Shares programs out among the processes of a command.

use super::raw::{Request, Transcript};
use super::state::Command;
use crate::answer::Reply;
use crate::dialect::Style;
use crate::targets::exchange::Exchange;
use crate::targets::globals::{Globals, Renamed};
use crate::targets::interface::{Pace, Trial};
use crate::targets::noise::Noise;

/// The next group of programs is this many times as large as what the last process answered, and
/// `SMALLEST_GROUP` more. So little is sent in vain to a target that stops often.
const GROWTH: usize = 4;
const SMALLEST_GROUP: usize = 16;
/// So many programs keep a process busy while the rest of their group is written.
const SENT_AHEAD: usize = 128;

/// Programs that go to one process together.
#[derive(Default)]
struct Group<'g> {
    /// For each program, whether it can be sent. The other two lists have entries only for those that can.
    can_be_sent: Vec<bool>,
    requests: Vec<Request<'g>>,
    /// The names that keep each program apart from earlier ones. `None` where no globals outlive a program.
    renamings: Vec<Option<Renamed>>,
}

impl Command {
    /// The replies to the first few of `trials`, each from a process of its own. Several run at once only while
    /// a diagnosis has shortened the time-out ("hurries"), since the other workers are idle then.
    pub(super) fn ask_each(&mut self, trials: &[Trial], style: Style) -> Vec<Reply> {
        let is_hurried = self.launcher.short_timeout.is_some();
        let width = if is_hurried && !self.is_isolated { self.width } else { 1 };
        let mut requests = Vec::new();
        for trial in trials.iter().take(width) {
            let text = self.launcher.text(&trial.program, style);
            let known = match &text {
                None => Some(Reply::Unsent),
                Some(_) if self.is_isolated => None,
                Some(text) => self.shared.cache.recall(text, style),
            };
            // A reply that needs no process is given by itself, or else is left for the next call.
            match (known, text) {
                (Some(reply), _) if requests.is_empty() => return vec![reply],
                (None, Some(text)) => requests.push(Request::new(text, style, Some(&trial.expected))),
                _ => break,
            }
        }
        let replies = self.run_side_by_side(&requests);
        for (request, reply) in requests.iter().zip(&replies) {
            self.shared.cache.keep(&request.text, style, reply);
        }
        replies
    }

    /// Runs each request in a process of its own, all at once. This command runs the first, and copies of it
    /// (`helpers`) run the others.
    fn run_side_by_side(&mut self, requests: &[Request]) -> Vec<Reply> {
        while self.helpers.len() + 1 < requests.len()
            && let Ok(twin) = self.twin()
        {
            self.helpers.push(twin);
        }
        let mut helpers = std::mem::take(&mut self.helpers);
        let replies = std::thread::scope(|scope| {
            let mut others = Vec::new();
            for (helper, request) in helpers.iter_mut().zip(requests.chunks(1).skip(1)) {
                helper.launcher.short_timeout = self.launcher.short_timeout;
                helper.launcher.deadline = self.launcher.deadline;
                others.push(scope.spawn(move || helper.run_fresh(request).reply));
            }
            let first = self.run_fresh(&requests[..1]).reply;
            let others = others.into_iter().map(|other| other.join().unwrap_or(Reply::Unsent));
            [first].into_iter().chain(others).collect()
        });
        self.helpers = helpers;
        replies
    }

    /// The replies to some of the first of `trials`, from a process that they share.
    pub(super) fn ask_together(&mut self, trials: &[Trial], style: Style) -> Vec<Reply> {
        let reply = |command: &Command, request: &Request, mut transcript| {
            command.decode(request, &mut transcript).reply
        };
        self.deliver(trials, style, reply).into_iter().map(|reply| reply.unwrap_or(Reply::Unsent)).collect()
    }

    /// All that comes of one request. It goes to the process that is kept running between programs, if there is one
    /// and that is safe.
    pub(super) fn send_request(&mut self, request: Request) -> Exchange {
        let requests = std::slice::from_ref(&request);
        if self.current_pace() != Pace::Stream {
            return self.run_fresh(requests);
        } else if !self.keeps_globals() {
            let transcript = self.transport.run(&self.launcher, requests).transcripts.remove(0);
            return self.exchange(&request, transcript);
        }
        // Only for a text that is a program is it known which names it leaves behind. Any other gets a fresh
        // process.
        let program = self.launcher.writer.dialect.language().parse(&request.text).ok();
        let is_as_sent =
            |program: &_| self.launcher.text(program, request.style).as_ref() == Some(&request.text);
        let trial = program.filter(is_as_sent).zip(request.expected.cloned());
        let in_kept_process = trial.and_then(|(program, expected)| {
            self.deliver(&[Trial { program, expected }], request.style, Command::exchange).pop()?
        });
        in_kept_process.unwrap_or_else(|| self.run_fresh(requests))
    }

    /// How many of the first of `trials` may go together. Where standard error alone shows an error, a program that has
    /// to fail goes by itself, so that it is known whose the message is.
    fn group_length(&self, trials: &[Trial]) -> usize {
        let needs_stderr = self.decoder.conventions.fails_on_stderr_alone()
            || self.launcher.launch.patterns.stderr.error.is_some();
        let most = if self.goes_in_step { 1 } else { self.group_size };
        trials
            .iter()
            .take(most)
            .take_while(|trial| !(needs_stderr && trial.expected.is_error()))
            .count()
            .max(1)
    }

    /// The first few of `trials`, as many as can go to one process together.
    fn next_group<'t>(&mut self, trials: &'t [Trial], style: Style) -> Group<'t> {
        let language = self.launcher.writer.dialect.language();
        let keeps_globals = self.keeps_globals();
        if keeps_globals
            && (!self.transport.has_process() || self.globals.clashes_with(language, &trials[0].program))
        {
            self.transport.end_process();
            self.globals = Globals::default();
        }
        let mut group = Group::default();
        for trial in &trials[..self.group_length(trials)] {
            if keeps_globals && self.globals.clashes_with(language, &trial.program) {
                break;
            }
            let renaming = keeps_globals.then(|| self.globals.admit(language, &trial.program));
            let program = renaming.as_ref().map_or(&trial.program, |renamed| &renamed.program);
            let text = self.launcher.text(program, style);
            group.can_be_sent.push(text.is_some());
            if let Some(text) = text {
                group.requests.push(Request::new(text, style, Some(&trial.expected)));
                group.renamings.push(renaming);
                if group.requests.len() == SENT_AHEAD {
                    self.transport.send_ahead(&self.launcher, &group.requests);
                }
            }
        }
        group
    }

    /// Sends the first few of `trials`, and gives what `read` makes of each transcript. A program that cannot
    /// be sent gives `None`.
    fn deliver<R>(
        &mut self,
        trials: &[Trial],
        style: Style,
        read: fn(&Command, &Request, Transcript) -> R,
    ) -> Vec<Option<R>> {
        let Group { can_be_sent, requests, renamings } = self.next_group(trials, style);
        if requests.is_empty() {
            return can_be_sent.iter().map(|_| None).collect();
        }
        let delivery = self.transport.run(&self.launcher, &requests);
        if !delivery.shared_stderr.is_empty() && self.decoder.is_significant(&delivery.shared_stderr) {
            // Standard error matters, and nothing says which program has written there. So they are run again
            // in smaller groups.
            self.transport.end_process();
            self.goes_in_step = self.protocol.pace() == Pace::Stream;
            self.group_size = requests.len().div_ceil(GROWTH);
            return self.deliver(trials, style, read);
        }
        self.pass_over(Noise::OutsideAnswers, &delivery.stray);
        for (noise, line) in self.decoder.shared_noise(&delivery.shared_stderr) {
            self.pass_over(noise, &line);
        }
        let fitting_size = delivery.transcripts.len() * GROWTH + SMALLEST_GROUP;
        let is_whole = delivery.transcripts.len() == requests.len();
        self.group_size = if is_whole { self.group_size.max(fitting_size) } else { fitting_size };
        // A renamed program gets its own names back, in its text and its output, before the reply is read.
        let mut answered = requests.into_iter().zip(renamings).zip(delivery.transcripts);
        let mut read_next = || {
            let ((mut request, renaming), mut transcript) = answered.next()?;
            if let Some(renamed) = renaming {
                for text in [&mut request.text, &mut transcript.stdout, &mut transcript.stderr] {
                    *text = renamed.restored(std::mem::take(text));
                }
            }
            Some(read(self, &request, transcript))
        };
        can_be_sent
            .into_iter()
            .map_while(|is_sent| if is_sent { read_next().map(Some) } else { Some(None) })
            .collect()
    }

    /// Notes that the lines of `text` were no part of any reply, so that the report can show them.
    fn pass_over(&self, noise: Noise, text: &str) {
        text.lines().for_each(|line| self.shared.passed_over().add(noise, line));
    }
}
