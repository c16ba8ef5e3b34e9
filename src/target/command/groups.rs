//! Many programs through one process, with each answer tied to the right one.
//!
//! A literal, the sentinel, follows each group. If its value comes back in its place, no answer was missing
//! or extra. If not, the group is run again in smaller parts, down to one program in a process.

use std::time::Duration;

use super::ending::Ending;
use super::launch::Mode;
use super::session::Transcript;
use super::state::{Command, Habits};
use crate::answer::{Reply, Trouble};
use crate::dialect::Style;
use crate::interrupt;
use crate::target::exchange::Exchange;

/// Each level of splitting can cost a time-out, so there are few levels.
const PARTS: usize = 16;

/// After this many errors that each ended the target on the spot, the next is believed without a second run.
const TRUSTED: u32 = 5;

fn stops(replies: &[Reply]) -> bool {
    replies.last().is_some_and(|reply| reply.is_hang()) || interrupt::requested()
}

impl Command {
    /// The replies to `texts`, up to the first time-out, or in a hurry up to the first restart.
    pub(super) fn group(&mut self, texts: &[&str], style: Style) -> Vec<Reply> {
        let (mut replies, mut at_once) = (Vec::with_capacity(texts.len()), texts.len());
        while replies.len() < texts.len() && (replies.is_empty() || !(self.hurried || stops(&replies))) {
            let rest = &texts[replies.len()..texts.len().min(replies.len() + at_once)];
            let more = match self.habits().flushes {
                true if self.goes_in_step() => vec![self.in_step(rest[0], style).reply],
                true => self.streamed(rest, style),
                false => self.settle(rest, style),
            };
            // A target that stops often is not handed thousands of programs each time.
            at_once = more.len() * 4 + 16;
            replies.extend(more);
        }
        replies
    }

    /// Talks to the process that is kept. `enough` sees the replies and the two streams.
    fn converse(
        &mut self,
        texts: &[&str],
        style: Style,
        enough: impl Fn(&[Reply], [&[u8]; 2]) -> bool,
    ) -> Option<Transcript> {
        let (sentinel, starting) = (self.sentinel(style)?, self.live.is_none());
        let mut process = self.live.take().or_else(|| self.start(String::new()).ok())?;
        let unsent = &texts[std::mem::take(&mut self.sent_ahead)..];
        process.send(self.input(unsent, style) + &sentinel + "\n");
        // Only a program alone is held to the time-out, so there is no need to wait as long here.
        let mut patience = self.patience(texts.len(), starting);
        let saved = patience.next.saturating_sub(Duration::from_secs(1));
        (patience.first, patience.next) = (patience.first - saved, patience.next - saved);
        let banner = if starting { self.habits().banner } else { 0 };
        let transcript = self.hear(&mut process, patience, (banner, texts.len() + 1), enough);
        self.live = (transcript.ending == Ending::Done).then_some(process);
        Some(transcript)
    }

    fn streamed(&mut self, texts: &[&str], style: Style) -> Vec<Reply> {
        let sentinel = self.habits().sentinel;
        let Some(mut transcript) = self.converse(texts, style, |replies, _| replies.len() > texts.len())
        else {
            return self.settle(texts, style);
        };
        if transcript.replies.get(texts.len()..) == Some(&[sentinel.clone()][..]) {
            transcript.replies.pop();
            return transcript.replies;
        }
        self.live = None;
        let is_short =
            transcript.replies.last() == Some(&sentinel) && matches!(transcript.ending, Ending::TimeOut(_));
        let mut unread = transcript.stdout.split(|byte| *byte == b'\n').filter(|line| {
            self.launch.reader.lines(line).any(|line| self.launch.reader.line(&line).is_none())
        });
        if transcript.ending == Ending::Done
            || (is_short && unread.any(|line| self.launch.reader.complaint(line).is_some()))
        {
            self.habits = std::sync::Arc::new(Habits { is_wordy: true, ..self.habits() }.into());
            return vec![self.in_step(texts[0], style).reply];
        } else if is_short {
            // It leaves some programs unanswered. The end of its input shows that at once, and waiting does not.
            self.habits = std::sync::Arc::new(Habits { flushes: false, ..self.habits() }.into());
        }
        if let Some(replies) = self.culprit(texts, style, &transcript) {
            return replies;
        }
        let (mut replies, at) = (self.settle(texts, style), transcript.replies.len());
        // A fresh process gets past the place where the kept one died, so earlier groups are to blame.
        if transcript.ending.is_death()
            && at < replies.len()
            && transcript.replies == replies[..at]
            && replies.iter().all(|reply| reply.trouble().is_none())
        {
            replies.truncate(at);
            replies.extend(self.reply_of(&transcript));
        }
        replies
    }

    /// One program at a time, with all that it makes the target print. The answer may come on standard error.
    pub(super) fn in_step(&mut self, text: &str, style: Style) -> Exchange {
        let (sentinel, reader) = (self.habits().sentinel, self.launch.reader.clone());
        // A sentinel alone may be the program's own value, unless the program has answered in another way.
        let transcript = self.converse(&[text], style, |replies, [stdout, stderr]| {
            replies.last() == Some(&sentinel)
                && (replies.len() > 1
                    || reader.on_stderr(stderr).or_else(|| reader.complaint(stdout)).is_some())
        });
        let exchange =
            transcript.filter(|transcript| transcript.ending == Ending::Done).and_then(|transcript| {
                Some(self.exchange(text, style, self.before_sentinel(&transcript)?, &transcript))
            });
        exchange.unwrap_or_else(|| {
            self.live = None;
            self.single(text, style)
        })
    }

    /// Runs `texts` in a fresh process, and says whether the first of them was reached. A compiler refuses a whole
    /// file for one program anywhere in it, so a file starts with the sentinel too.
    fn opened(&self, texts: &[&str], style: Style) -> (Transcript, bool) {
        let Some(first) = self.sentinel(style).filter(|_| self.launch.mode == Mode::Batch) else {
            return (self.closed(texts, style), true);
        };
        let mut transcript = self.closed(&[&[first.as_str()], texts].concat(), style);
        let ran = transcript.replies.first() == Some(&self.habits().sentinel);
        transcript.replies.drain(..usize::from(ran));
        // Output that was still in a buffer is lost with a process that is ended.
        let was_ended = !matches!(transcript.ending, Ending::Exit(_) | Ending::Done);
        (transcript, ran || was_ended)
    }

    /// Runs `texts` in a fresh process. Gives the replies to some of the first of them, or to all.
    fn settle(&mut self, texts: &[&str], style: Style) -> Vec<Reply> {
        if let [only] = texts {
            return vec![self.single(only, style).reply];
        }
        let (mut transcript, ran) = self.opened(texts, style);
        let count = texts.len();
        let in_place = transcript.replies.get(count) == Some(&self.habits().sentinel);
        let is_whole = matches!(transcript.ending, Ending::Exit(_)) && transcript.replies.len() == count + 1;
        if ran && (in_place || is_whole) {
            transcript.replies.truncate(count);
            return transcript.replies;
        } else if let Some(replies) = ran.then(|| self.culprit(texts, style, &transcript)).flatten() {
            return replies;
        }
        let (mut replies, exits) = (Vec::new(), self.exits_on_error);
        for mut part in texts.chunks(count.div_ceil(PARTS)) {
            while !part.is_empty() {
                let more = self.settle(part, style);
                part = &part[more.len()..];
                replies.extend(more);
                if stops(&replies) {
                    return replies;
                }
            }
        }
        // The whole went wrong and no part does, so earlier programs are to blame. A large file, though, or a
        // long wait for a buffer to fill, is the harness's doing.
        let innocent = replies.iter().all(|reply| reply.trouble().is_none())
            && exits == Some(0)
            && exits == self.exits_on_error;
        let died = transcript.ending.is_death()
            || (matches!(transcript.ending, Ending::Exit(_))
                && transcript.replies.last() != Some(&self.habits().sentinel))
            || (matches!(transcript.ending, Ending::TimeOut(_)) && self.habits().flushes);
        let explained = |reply: &Reply| reply.is_error() && transcript.ending != Ending::Exit(0);
        let at = transcript.replies.len();
        if innocent
            && died
            && self.launch.mode == Mode::Lines
            && at < count
            && transcript.replies == replies[..at]
            && !explained(&replies[at])
        {
            let early = || Reply::Trouble(Trouble::Silence, format!("no answer, and {}", transcript.ending));
            replies.truncate(at);
            replies.push(self.reply_of(&transcript).filter(|reply| !reply.is_error()).unwrap_or_else(early));
        }
        replies
    }

    /// If the program at which the output stops ends a process of its own in the same way, the replies up to it.
    fn culprit(&mut self, texts: &[&str], style: Style, transcript: &Transcript) -> Option<Vec<Reply>> {
        let (mut replies, verdict) = (transcript.replies.clone(), self.reply_of(transcript)?);
        if verdict == Reply::Unsent {
            return Some(vec![verdict]);
        }
        let next = texts.get(replies.len());
        if !verdict.is_error() {
            replies.push(Some(self.single(next?, style).reply).filter(|alone| alone.repeats(&verdict))?);
            return Some(replies);
        }
        // Some targets print the error as an answer before they exit.
        let ends_it = |this: &Command, text: &str| this.closed(&[text], style).ending == transcript.ending;
        let last_is_error = replies.last().is_some_and(Reply::is_error) && replies.len() <= texts.len();
        if !(last_is_error && ends_it(self, texts[replies.len() - 1])) {
            let next = next?;
            if !(self.exits_on_error >= Some(TRUSTED) || ends_it(self, next)) {
                self.exits_on_error = self.exits_on_error.filter(|seen| *seen == 0);
                return None;
            }
            replies.push(verdict);
        }
        self.exits_on_error =
            self.exits_on_error.map(|seen| seen + u32::from(replies.len() > 1 || seen == 0));
        Some(replies)
    }
}
