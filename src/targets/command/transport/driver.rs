//! The transport for a driver: a script that loads a source file once, and makes a call in it for each program.
//!
//! A request is a call and a program, each a JSON string on a line. Racket reads those as they are, and so is spared
//! its JSON library, which takes as long to load as Racket itself. The call writes to the real streams. After the
//! call, the script writes `MARK` and a line end to each stream. On standard output, a `CallResult` in JSON stands
//! between the mark and the line end.

use std::collections::VecDeque;

use serde::Deserialize;
use serde_json::json;

use super::interface::{Transport, run_framed};
use crate::targets::command::ending::Ending;
use crate::targets::command::launcher::Launcher;
use crate::targets::command::process::{Arrival, Output, Process};
use crate::targets::command::raw::{Delivery, Request, Transcript};

const MARK: &[u8] = b"\0bigstep";

/// How a call has ended.
#[derive(Default, Deserialize)]
#[serde(default)]
struct CallResult {
    /// What it gave, unless that was nothing.
    value: Option<String>,
    /// The message of an exception that it raised.
    error: Option<String>,
    /// The status with which it asked to exit.
    status: Option<i32>,
}

/// Keeps the script's process from one group of programs to the next.
#[derive(Default)]
pub(super) struct DriverTransport {
    process: Option<Process>,
}

/// Takes each call's share out of `stream`: what it wrote, and the rest of the line with its mark.
fn take_marked(stream: &mut Vec<u8>) -> Vec<(String, String)> {
    let mut shares = Vec::new();
    let mut rest = &stream[..];
    while let Some(start) = (0..rest.len()).find(|at| rest[*at] == MARK[0] && rest[*at..].starts_with(MARK))
        && let Some(length) = rest[start..].iter().position(|byte| *byte == b'\n')
    {
        let written = String::from_utf8_lossy(&rest[..start]).into_owned();
        let result = String::from_utf8_lossy(&rest[start + MARK.len()..start + length]).into_owned();
        shares.push((written, result));
        rest = &rest[start + length + 1..];
    }
    let taken = stream.len() - rest.len();
    stream.drain(..taken);
    shares
}

/// Pairs the shares of the two streams, which arrive in no common order.
#[derive(Default)]
struct Collector {
    stdouts: VecDeque<(String, String)>,
    stderrs: VecDeque<(String, String)>,
    transcripts: Vec<Transcript>,
}

impl Collector {
    fn collect(&mut self, output: &mut Output) {
        self.stdouts.extend(take_marked(&mut output.stdout));
        self.stderrs.extend(take_marked(&mut output.stderr));
        let count = self.stdouts.len().min(self.stderrs.len());
        for ((stdout, result), (stderr, _)) in self.stdouts.drain(..count).zip(self.stderrs.drain(..count)) {
            let result: CallResult = serde_json::from_str(&result).unwrap_or_default();
            let ending = result.error.map(Ending::Raised).or(result.status.map(Ending::Exit));
            let transcript = Transcript::new(stdout, stderr, ending.unwrap_or(Ending::Done));
            self.transcripts.push(Transcript { value: result.value, ..transcript });
        }
    }
}

impl Transport for DriverTransport {
    fn run(&mut self, launcher: &Launcher, requests: &[Request]) -> Delivery {
        let is_new = self.process.is_none();
        let (mut process, wait_limits) = match launcher.resume(self.process.take()) {
            Ok(running) => running,
            Err(unstarted) => return Delivery::from(*unstarted),
        };
        let usual_call = launcher.launch.driver.as_ref().map_or("", |(.., call)| call);
        let calls =
            requests.iter().map(|request| (request.call.unwrap_or(usual_call), request.text.as_str()));
        // A new process first gets an empty request, whose reply collects what the file writes while it loads.
        let calls: Vec<(&str, &str)> = is_new.then_some(("", "")).into_iter().chain(calls).collect();
        process
            .send(calls.iter().map(|(call, text)| format!("{}\n{}\n", json!(call), json!(text))).collect());
        let mut collector = Collector::default();
        let ending = process.listen(wait_limits, |output| {
            let before = collector.transcripts.len();
            collector.collect(output);
            match collector.transcripts.len() {
                count if count >= calls.len() => Arrival::Enough,
                count if count > before => Arrival::Progress,
                _ => Arrival::Nothing,
            }
        });
        let mut transcripts = collector.transcripts;
        let loading = (is_new && !transcripts.is_empty()).then(|| transcripts.remove(0));
        transcripts.truncate(requests.len());
        if ending == Ending::Done {
            self.process = Some(process);
        } else {
            transcripts.push(Transcript::of(&mut process.output, ending));
        }
        let stray = loading.map(|loading| loading.stdout + &loading.stderr).unwrap_or_default();
        Delivery { transcripts, stray, ..Delivery::default() }
    }

    fn run_fresh(&self, launcher: &Launcher, requests: &[Request]) -> Transcript {
        run_framed(DriverTransport::default(), launcher, requests)
    }

    fn has_process(&self) -> bool {
        self.process.is_some()
    }

    fn end_process(&mut self) {
        self.process = None;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_call_gets_its_share_of_each_stream_once_both_have_come() {
        let stdout = b"1\n2\0bigstep{\"value\":\"3\"}\n\0bigstep{\"status\":70}\nmore".to_vec();
        let mut output = Output { stdout, stderr: b"\0bigstep\noops\n\0big".to_vec() };
        let mut collector = Collector::default();
        collector.collect(&mut output);
        let first = Transcript::new("1\n2".into(), String::new(), Ending::Done);
        assert_eq!(collector.transcripts, [Transcript { value: Some("3".into()), ..first }]);
        output.stderr.extend(b"step\n");
        collector.collect(&mut output);
        assert_eq!(
            collector.transcripts[1],
            Transcript::new(String::new(), "oops\n".into(), Ending::Exit(70))
        );
        assert_eq!(output.stdout, b"more");
    }
}
