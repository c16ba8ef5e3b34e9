//! One conversation with a process: texts go in, and replies come out.

use std::time::Duration;

use bigstep_spec::Error;

use super::ending::Ending;
use super::launch::{Mode, request};
use super::process::{Heard, Patience, Process};
use super::reading::{Reader, error};
use super::state::Command;
use crate::answer::{Reply, Trouble};
use crate::dialect::Style;
use crate::target::exchange::Exchange;

/// Output beyond this, and 4 kB for each program, counts as endless.
const MOST_OUTPUT: usize = 1 << 20;

/// The bytes of an output that a report keeps.
const KEPT: usize = 4000;

pub(super) struct Transcript {
    /// One for each line that is an answer, after the banner.
    pub replies: Vec<Reply>,
    pub ending: Ending,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    /// What a compiler made of the input.
    pub compiled: Option<String>,
}

impl Transcript {
    /// The command started before, so this is the machine's doing and not the target's.
    pub fn unstarted(cause: Error) -> Box<Transcript> {
        let (replies, stdout, stderr) = (Vec::new(), Vec::new(), cause.to_string().into());
        Box::new(Transcript { replies, ending: Ending::Interrupted, stdout, stderr, compiled: None })
    }

    /// What to say if this is all that came of starting the target.
    pub fn failure_to_start(&self) -> Option<String> {
        match self.ending {
            Ending::Interrupted => Some("interrupted before the target had started".into()),
            Ending::TimeOut(waited) => Some(format!(
                "there is no answer within {} s of starting; --startup-timeout raises that limit",
                waited.as_secs_f64()
            )),
            _ => None,
        }
    }
}

/// The end of an output, which is all that a report keeps.
pub(super) fn tail(bytes: &[u8]) -> String {
    String::from_utf8_lossy(&bytes[bytes.len().saturating_sub(KEPT)..]).into_owned()
}

impl Transcript {
    /// Drops what came after the last answer to the sentinel, which follows `count` others. A prompt that loops at the end
    /// of its input may have said much by then, and how much is a matter of chance.
    fn end_at(&mut self, sentinel: &Reply, count: usize) {
        let Some(last) =
            self.replies.iter().rposition(|reply| reply == sentinel).filter(|last| *last >= count)
        else {
            return;
        };
        self.replies.truncate(last + 1);
        let number = super::state::SENTINEL.to_string();
        let lines: Vec<&[u8]> = self.stdout.split_inclusive(|byte| *byte == b'\n').collect();
        if let Some(last) = lines.iter().rposition(|line| String::from_utf8_lossy(line).contains(&number)) {
            self.stdout.truncate(lines[..=last].iter().map(|line| line.len()).sum());
        }
    }
}

/// Reads the lines of standard output as they become whole.
struct Lines<'r> {
    reader: &'r Reader,
    banner: usize,
    consumed: usize,
    replies: Vec<Reply>,
}

impl Lines<'_> {
    fn feed(&mut self, stdout: &[u8], to_the_end: bool) {
        let new = &stdout[self.consumed..];
        let length = if to_the_end {
            new.len()
        } else {
            new.iter().rposition(|byte| *byte == b'\n').map_or(0, |at| at + 1)
        };
        self.consumed += length;
        for reply in self.reader.lines(&new[..length]).filter_map(|line| self.reader.line(&line)) {
            if self.banner > 0 { self.banner -= 1 } else { self.replies.push(reply) }
        }
    }
}

impl Command {
    pub(super) fn input(&self, texts: &[&str], style: Style) -> String {
        if let Some((.., call)) = &self.launch.driver {
            return texts.iter().map(|text| request(call, text)).collect();
        } else if self.launch.mode == Mode::Jsonl {
            return texts
                .iter()
                .map(|text| format!("{}\n", serde_json::json!({ "program": text })))
                .collect();
        } else if self.launch.mode != Mode::Lines && self.writer.dialect.has_wrapper() {
            return self.writer.dialect.wrap(texts, style);
        }
        let end = if self.launch.printing.is_some() && !self.launch.is_prompt() { "" } else { "\n" };
        texts.iter().flat_map(|text| [*text, end]).collect()
    }

    /// `starting` says whether the process has yet to start up.
    pub(super) fn patience(&self, count: usize, starting: bool) -> Patience {
        let next = if self.hurried {
            self.launch.timeout.min(Duration::from_millis(250))
        } else {
            self.launch.timeout
        };
        let startup = self.habits.get().map_or(self.launch.startup_timeout, |habits| habits.startup * 3);
        Patience {
            first: next + if starting { startup } else { Duration::ZERO },
            next,
            bytes: MOST_OUTPUT + (count << 12),
            grace: Duration::from_secs(1) + self.habits.get().map_or(Duration::ZERO, |habits| habits.startup),
        }
    }

    pub(super) fn start(&self, input: String) -> Result<Process, Error> {
        let (process, rest) =
            self.launch.start(input, self.scratch.path(), &self.writer.dialect.extension)?;
        process.send(rest.unwrap_or_default());
        Ok(process)
    }

    /// Listens until `enough` holds of the replies and the two streams. Each of the first `count` renews the time-out.
    pub(super) fn hear(
        &self,
        process: &mut Process,
        patience: Patience,
        (banner, count): (usize, usize),
        enough: impl Fn(&[Reply], [&[u8]; 2]) -> bool,
    ) -> Transcript {
        let mut lines = Lines { reader: &self.launch.reader, banner, consumed: 0, replies: Vec::new() };
        let ending = process.listen(patience, |stdout, stderr| {
            let before = lines.replies.len();
            lines.feed(stdout, false);
            match lines.replies.len() {
                _ if enough(&lines.replies, [stdout, stderr]) => Heard::Enough,
                now if now > before && before < count => Heard::Progress,
                _ => Heard::Nothing,
            }
        });
        lines.feed(&process.stdout, matches!(ending, Ending::Exit(_)));
        let rest = process.stdout.split_off(if ending == Ending::Done {
            lines.consumed
        } else {
            process.stdout.len()
        });
        let stdout = std::mem::replace(&mut process.stdout, rest);
        Transcript {
            replies: lines.replies,
            ending,
            stdout,
            stderr: std::mem::take(&mut process.stderr),
            compiled: None,
        }
    }

    /// Gives a new process `texts` and the sentinel, and then the end of its input.
    pub(super) fn closed(&self, texts: &[&str], style: Style) -> Transcript {
        if self.launch.is_prompt() {
            return self.at_new_prompt(texts);
        }
        let (habits, count) = (self.habits(), texts.len());
        let sentinel = self.sentinel(style).filter(|_| self.launch.mode != Mode::Each);
        let all: Vec<&str> = texts.iter().copied().chain(sentinel.as_deref()).collect();
        let input = self.input(&all, style);
        let started = self.compile(&input).and_then(|compiled| {
            Ok((self.start(compiled.clone().unwrap_or(input)).map_err(Transcript::unstarted)?, compiled))
        });
        let (mut process, compiled) = match started {
            Ok(both) => both,
            Err(transcript) => return *transcript,
        };
        process.close_input();
        let renewals = if sentinel.is_some() { count } else { 0 };
        let ends = |replies: &[Reply], _: [&[u8]; 2]| {
            sentinel.is_some() && replies.get(count..).is_some_and(|rest| rest.contains(&habits.sentinel))
        };
        let mut transcript =
            self.hear(&mut process, self.patience(count, true), (habits.banner, renewals), ends);
        transcript.compiled = compiled;
        if transcript.ending == Ending::Done {
            transcript.end_at(&habits.sentinel, count);
        }
        transcript
    }

    /// What an ending says of the program that was running, if it says anything.
    pub(super) fn reply_of(&self, transcript: &Transcript) -> Option<Reply> {
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        let trouble = |trouble, what: String| Some(Reply::Trouble(trouble, what));
        match &transcript.ending {
            Ending::Done | Ending::Exit(0) => None,
            Ending::Exit(_) if self.launch.mode == Mode::Each => {
                Some(error(&(text(&transcript.stdout) + &text(&transcript.stderr))))
            }
            Ending::Exit(_) => Some(error(&text(&transcript.stderr))),
            Ending::Refusal(_, words) => trouble(Trouble::Refusal, words.clone()),
            Ending::Crash(_) => trouble(Trouble::Crash, transcript.ending.to_string()),
            Ending::Killed(_) => trouble(Trouble::Killed, transcript.ending.to_string()),
            Ending::TimeOut(_) => {
                trouble(Trouble::Hang, format!("a time-out after {} s", self.launch.timeout.as_secs_f64()))
            }
            Ending::Flood => trouble(Trouble::Flood, "endless output".into()),
            Ending::Interrupted => Some(Reply::Unsent),
        }
    }

    /// One program in a process of its own.
    pub(super) fn single(&self, text: &str, style: Style) -> Exchange {
        self.told_by(text, style, &self.closed(&[text], style))
    }

    /// What a process has made of `text`, which was its only program or its last.
    pub(super) fn told_by(&self, text: &str, style: Style, transcript: &Transcript) -> Exchange {
        let reader = &self.launch.reader;
        let reply = match (&transcript.replies[..], &transcript.ending) {
            _ if self.launch.printing.is_some() => {
                self.printed(text, transcript).or_else(|| self.reply_of(transcript))
            }
            _ if self.launch.mode == Mode::Each => {
                self.reply_of(transcript).or_else(|| reader.whole(&transcript.stdout, &transcript.stderr))
            }
            (_, Ending::Done) | ([_, ..], Ending::Exit(_)) => self.before_sentinel(transcript),
            _ => self.reply_of(transcript).or_else(|| self.before_sentinel(transcript)),
        };
        let silence = || Reply::Trouble(Trouble::Silence, "no answer".into());
        self.exchange(text, style, reply.unwrap_or_else(silence), transcript)
    }

    /// The reply to one program that the sentinel followed. It may have taken several lines, or none.
    pub(super) fn before_sentinel(&self, transcript: &Transcript) -> Option<Reply> {
        let (reader, sentinel) = (&self.launch.reader, self.habits().sentinel);
        let all = &transcript.replies[..];
        let own = match all.iter().skip(1).position(|reply| *reply == sentinel) {
            Some(last) => &all[..=last],
            None if all == [sentinel] => &[],
            None => &all[..all.len().min(1)],
        };
        let on_stderr = reader.on_stderr(&transcript.stderr);
        let error = own.iter().chain(&on_stderr).find(|reply| reply.is_error());
        error.or(own.last()).or(on_stderr.as_ref()).cloned().or_else(|| reader.complaint(&transcript.stdout))
    }

    /// The last of `texts`, run after the others in one process.
    pub(super) fn last_of(&self, texts: &[&str], style: Style) -> Exchange {
        let (mut transcript, last) = (self.closed(texts, style), texts.len() - 1);
        let reply = match (&transcript.ending, transcript.replies.len()) {
            (Ending::Done, _) if transcript.replies[last + 1] == self.habits().sentinel => {
                transcript.replies[last].clone()
            }
            (Ending::Exit(_), count) if count == last + 2 => transcript.replies[last].clone(),
            (Ending::Crash(_) | Ending::Killed(_) | Ending::TimeOut(_) | Ending::Exit(_), count)
                if count <= last && self.exits_on_error == Some(0) =>
            {
                let early =
                    || Reply::Trouble(Trouble::Silence, format!("no answer, and {}", transcript.ending));
                self.reply_of(&transcript).filter(|reply| !reply.is_error()).unwrap_or_else(early)
            }
            // The answers cannot be matched with the programs.
            _ => Reply::Unsent,
        };
        transcript.stdout.clear();
        self.exchange(texts[last], style, reply, &transcript)
    }

    pub(super) fn exchange(
        &self,
        text: &str,
        style: Style,
        reply: Reply,
        transcript: &Transcript,
    ) -> Exchange {
        // Of endless output, only the start says anything. A slow target runs out of time before it has printed too much.
        let is_endless = match transcript.ending {
            Ending::TimeOut(_) => self.launch.mode == Mode::Each,
            _ => transcript.ending == Ending::Flood,
        };
        let shown = if is_endless { KEPT } else { usize::MAX };
        let mut stdout = tail(&transcript.stdout[..transcript.stdout.len().min(shown)]);
        if self.launch.mode != Mode::Each && transcript.replies.last() == Some(&self.habits().sentinel) {
            let (reader, number) = (&self.launch.reader, super::state::SENTINEL.to_string());
            // The sentinel's answer is cut off, with its echo if there is one.
            let lines: Vec<&str> = stdout.trim_end().lines().collect();
            let is_sentinels =
                |line: &&&str| reader.lines(line.as_bytes()).all(|line| line.contains(&number));
            let own = lines.len() - lines.iter().rev().take_while(is_sentinels).count();
            let is_value = reply == self.habits().sentinel;
            stdout = lines[..if is_value { lines.len().saturating_sub(1) } else { own }].join("\n");
        }
        // The folder's name is new each time, and reports should not be.
        let stderr = tail(&transcript.stderr).replace(&*self.scratch.path().to_string_lossy(), ".");
        let is_wrapped = matches!(self.launch.mode, Mode::Each | Mode::Batch) && !text.is_empty();
        let mut sent = if is_wrapped { self.input(&[text], style) } else { text.to_owned() };
        if self.launch.printing.is_none() {
            sent.truncate(sent.trim_end().len());
        }
        let status = if let Ending::Exit(status) = transcript.ending { Some(status) } else { None };
        let (ending, is_over) = (transcript.ending.to_string(), transcript.ending != Ending::Done);
        Exchange {
            sent,
            stdout,
            stderr,
            ending,
            status,
            is_over,
            compiled: transcript.compiled.clone(),
            ..reply.into()
        }
    }
}
