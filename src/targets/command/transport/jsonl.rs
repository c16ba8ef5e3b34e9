//! The transport for `jsonl` mode: one line of JSON each way, so that no answer can be taken for that of another
//! program. A line that answers is called a frame.

use serde_json::{Map, Value, json};

use super::interface::{Transport, run_framed};
use crate::dialect::Style;
use crate::targets::command::ending::Ending;
use crate::targets::command::launcher::Launcher;
use crate::targets::command::process::{Arrival, Output, Process, take_text};
use crate::targets::command::raw::{Delivery, Frame, Request, Transcript};

#[derive(Default)]
pub(super) struct Jsonl {
    process: Option<Process>,
}

/// `None` for a line that is no answer, such as a banner or a log.
fn frame(line: &str) -> Option<Frame> {
    let object: Map<String, Value> = serde_json::from_str(line).ok()?;
    let field = |key| match object.get(key) {
        None | Some(Value::Null) => Ok(None),
        Some(Value::String(text)) => Ok(Some(text.clone())),
        Some(_) => Err(Frame::Malformed { key, line: line.trim().to_owned() }),
    };
    match (field("skip"), field("output"), field("error")) {
        (Err(malformed), _, _) | (_, Err(malformed), _) | (_, _, Err(malformed)) => Some(malformed),
        (Ok(Some(why)), _, _) => Some(Frame::Skipped { why }),
        (_, Ok(None), Ok(None)) => None,
        (_, Ok(output), Ok(error)) => Some(Frame::Ran { output: output.unwrap_or_default(), error }),
    }
}

/// Moves the whole lines of `output` into `transcripts`. Those that are no answer wait in `others` for the next answer.
fn take_frames(output: &mut Output, others: &mut String, transcripts: &mut Vec<Transcript>) {
    let Some(last) = output.stdout.iter().rposition(|byte| *byte == b'\n') else { return };
    for line in String::from_utf8_lossy(&output.stdout[..=last]).split_inclusive('\n') {
        match frame(line) {
            None => others.push_str(line),
            frame => {
                let before = Transcript::new(std::mem::take(others), String::new(), Ending::Done);
                transcripts.push(Transcript { frame, ..before });
            }
        }
    }
    output.stdout.drain(..=last);
}

impl Transport for Jsonl {
    fn run(&mut self, launcher: &Launcher, requests: &[Request]) -> Delivery {
        let (mut process, wait_limits) = match launcher.resume(self.process.take()) {
            Ok(running) => running,
            Err(unstarted) => return Delivery::from(*unstarted),
        };
        let texts: Vec<&str> = requests.iter().map(|request| request.text.as_str()).collect();
        // `input` ignores the style here, so any will do.
        process.send(self.input(launcher, &texts, 0));
        let mut transcripts = Vec::new();
        let mut others = String::new();
        let ending = process.listen(wait_limits, |output| {
            let before = transcripts.len();
            take_frames(output, &mut others, &mut transcripts);
            match transcripts.len() {
                count if count >= requests.len() || others.len() > wait_limits.bytes => Arrival::Enough,
                count if count > before => Arrival::Progress,
                _ => Arrival::Nothing,
            }
        });
        if transcripts.len() < requests.len() {
            // `Done` with answers missing means that the listener has stopped at too many other lines.
            let ending = if ending == Ending::Done { Ending::Flood } else { ending };
            let rest = Transcript::of(&mut process.output, ending);
            transcripts.push(Transcript { stdout: others + &rest.stdout, ..rest });
            return Delivery { transcripts, ..Delivery::default() };
        }
        // Standard error may arrive later than the answers, so this waits for the rest of it.
        process.catch_up(wait_limits);
        let mut shared_stderr = take_text(&mut process.output.stderr);
        // A process that has answered more than it was asked is out of step.
        self.process = (transcripts.len() == requests.len()).then_some(process);
        transcripts.truncate(requests.len());
        if let [only] = &mut transcripts[..] {
            only.stderr = std::mem::take(&mut shared_stderr);
        }
        Delivery { transcripts, shared_stderr, stray: others }
    }

    fn run_fresh(&self, launcher: &Launcher, requests: &[Request]) -> Transcript {
        run_framed(Jsonl::default(), launcher, requests)
    }

    fn input(&self, _: &Launcher, texts: &[&str], _: Style) -> String {
        texts.iter().map(|text| format!("{}\n", json!({ "program": text }))).collect()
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
    fn a_line_is_an_answer_a_malformed_one_or_none() {
        let ran = |output: &str, error: Option<&str>| {
            Some(Frame::Ran { output: output.into(), error: error.map(String::from) })
        };
        assert_eq!(frame(r#"{"output": "1\n", "error": null, "took": 3}"#), ran("1\n", None));
        assert_eq!(frame(r#"{"error": ""}"#), ran("", Some("")));
        assert_eq!(frame(r#"{"skip": "later", "output": ""}"#), Some(Frame::Skipped { why: "later".into() }));
        let line = r#"{"output": "", "error": {"message": "no"}}"#;
        assert_eq!(frame(line), Some(Frame::Malformed { key: "error", line: line.into() }));
        assert_eq!(["ready", r#"{"level": "info"}"#, "[1]", "3"].map(frame), [None, None, None, None]);
    }
}
