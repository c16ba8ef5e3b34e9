//! What a transport takes and gives. Nothing here has been interpreted.

use bigstep_spec::{Error, Outcome};

use super::ending::Ending;
use super::process::{Output, take_text};
use crate::answer::Reply;
use crate::dialect::Style;
use crate::targets::exchange::Exchange;

/// How much of a stream a report keeps: so many bytes of its end, or characters of its start.
const KEPT: usize = 4000;

/// One program on its way to a target.
#[derive(Clone)]
pub(super) struct Request<'r> {
    pub text: String,
    pub style: Style,
    /// What the rules say, if the text is a program.
    pub expected: Option<&'r Outcome>,
    /// For a driver, a call to make in place of the usual one.
    pub call: Option<&'r str>,
}

impl<'r> Request<'r> {
    pub fn new(text: String, style: Style, expected: Option<&'r Outcome>) -> Request<'r> {
        Request { text, style, expected, call: None }
    }

    pub fn must_fail(&self) -> bool {
        self.expected.is_some_and(Outcome::is_error)
    }
}

/// All that came of one program.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Transcript {
    pub stdout: String,
    pub stderr: String,
    pub ending: Ending,
    /// What a driver's call gave, unless that was nothing.
    pub value: Option<String>,
    /// What a `jsonl` target said of the program.
    pub frame: Option<Frame>,
    /// What the compiler of `--through` made of the input.
    pub compiled: Option<String>,
}

/// A line of JSON that answers a program.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Frame {
    /// The program has run, with this output and perhaps the message of an error.
    Ran { output: String, error: Option<String> },
    /// The target does not support the program.
    Skipped { why: String },
    /// The line has a key of an answer, with a value of another type than a string.
    Malformed { key: &'static str, line: String },
}

impl Transcript {
    pub fn new(stdout: String, stderr: String, ending: Ending) -> Transcript {
        Transcript { stdout, stderr, ending, value: None, frame: None, compiled: None }
    }

    /// Takes all that is left of `output`.
    pub fn of(output: &mut Output, ending: Ending) -> Transcript {
        Transcript::new(take_text(&mut output.stdout), take_text(&mut output.stderr), ending)
    }

    /// For a program that did not reach the target. That says nothing of the target.
    pub fn unsent() -> Transcript {
        Transcript::new(String::new(), String::new(), Ending::Interrupted)
    }

    /// For a process that could not be started. The command has started before, so that is the machine's doing.
    pub fn unstarted(cause: Error) -> Box<Transcript> {
        Box::new(Transcript { stderr: cause.to_string(), ..Transcript::unsent() })
    }

    /// What a person is shown of this transcript. The result of a driver's call, or the error of a call or a frame,
    /// becomes the last line of standard output.
    pub fn to_exchange(&self, sent: String, reply: Reply) -> Exchange {
        let (output, error) = match (&self.frame, &self.ending) {
            (Some(Frame::Ran { output, error }), _) => (output, error.as_ref()),
            (Some(Frame::Malformed { line, .. }), _) => (line, None),
            (_, Ending::Raised(message)) => (&self.stdout, Some(message)),
            _ => (&self.stdout, None),
        };
        let stdout = match error.map(|message| format!("error: {message}")).or(self.value.clone()) {
            Some(result) => output.lines().chain([result.as_str()]).collect::<Vec<_>>().join("\n"),
            None => output.clone(),
        };
        // Of endless output, only the start says anything.
        let is_endless = matches!(self.ending, Ending::TimeOut(_) | Ending::Flood);
        Exchange {
            sent,
            stdout: if is_endless { stdout.chars().take(KEPT).collect() } else { tail(&stdout) },
            stderr: tail(&self.stderr),
            ending: self.ending.to_string(),
            status: if let Ending::Exit(status) = self.ending { Some(status) } else { None },
            is_over: !self.ending.goes_on(),
            raised: error.is_some(),
            compiled: self.compiled.clone(),
            ..reply.into()
        }
    }
}

fn tail(text: &str) -> String {
    String::from_utf8_lossy(&text.as_bytes()[text.len().saturating_sub(KEPT)..]).into_owned()
}

/// What came of some requests that were sent together.
#[derive(Default)]
pub(super) struct Delivery {
    /// The transcripts of the first few requests, in order. There is at least one.
    pub transcripts: Vec<Transcript>,
    /// What any of several programs may have written to standard error.
    pub shared_stderr: String,
    /// What the target wrote outside every answer, such as a greeting.
    pub stray: String,
}

impl From<Transcript> for Delivery {
    fn from(transcript: Transcript) -> Delivery {
        Delivery { transcripts: vec![transcript], ..Delivery::default() }
    }
}
