//! Talks to a driver, or to a command in `jsonl` mode. Each response is one line of JSON, so no answer can be taken for another's.

use bigstep_spec::Error;
use serde::Deserialize;
use serde_json::json;

use super::ending::Ending;
use super::launch::{Driver, request};
use super::process::{Heard, Process};
use super::reading::error;
use super::session::{Transcript, tail};
use super::state::Command;
use crate::answer::{Reply, Trouble, echoes};
use crate::interrupt;
use crate::target::exchange::Exchange;

/// Something that the loaded file can name.
#[derive(Clone, Debug, Deserialize)]
pub(crate) struct Definition {
    /// An expression for it, such as `run` or `Parser().parse`.
    pub name: String,
    /// The numbers of arguments, up to four, that it can be called with. None for a plain value.
    pub arities: Vec<usize>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Response {
    /// What the call printed.
    output: Option<String>,
    /// What it gave, unless that was nothing.
    value: Option<String>,
    error: Option<String>,
    /// Why the target does not run the program.
    skip: Option<String>,
    definitions: Option<Vec<Definition>>,
}

impl Response {
    /// `None` for a line that is something else, such as a banner or a log.
    fn of(line: &[u8]) -> Option<Response> {
        let own: Response =
            serde_json::from_slice(line).ok().filter(|_| line.trim_ascii_start().starts_with(b"{"))?;
        (own.output.is_some() || own.error.is_some() || own.skip.is_some() || own.definitions.is_some())
            .then_some(own)
    }

    fn output(&self) -> &str {
        self.output.as_deref().unwrap_or("")
    }
}

impl Command {
    /// Hears `count` responses, or as many as come.
    fn responses(&self, process: &mut Process, count: usize, starting: bool) -> (Vec<Response>, Transcript) {
        let (mut responses, mut consumed) = (Vec::new(), 0);
        let ending = process.listen(self.patience(count, starting), |stdout, _| {
            let before = responses.len();
            for line in
                stdout[consumed..].split_inclusive(|byte| *byte == b'\n').filter(|line| line.ends_with(b"\n"))
            {
                consumed += line.len();
                responses.extend(Response::of(line));
            }
            match responses.len() {
                now if now >= count => Heard::Enough,
                now if now > before => Heard::Progress,
                _ => Heard::Nothing,
            }
        });
        process.stdout.clear();
        (
            responses,
            Transcript {
                replies: Vec::new(),
                ending,
                stdout: Vec::new(),
                stderr: std::mem::take(&mut process.stderr),
                compiled: None,
            },
        )
    }

    /// Sends `requests` to the process that is kept, which has `count` to answer with those that it got before.
    fn converse_with(
        &mut self,
        requests: String,
        count: usize,
    ) -> Result<(Vec<Response>, Transcript), Error> {
        let starting = self.live.is_none();
        let mut process = self.live.take().map_or_else(|| self.start(String::new()), Ok)?;
        process.send(requests);
        let (responses, transcript) = self.responses(&mut process, count, starting);
        self.live = (transcript.ending == Ending::Done).then_some(process);
        Ok((responses, transcript))
    }

    /// What a process would have done that ran only the program of `response`.
    fn as_if_alone(&self, response: &Response) -> Transcript {
        let value = response.value.as_ref().filter(|_| self.habits.get().is_some_and(|own| own.gives_value));
        Transcript {
            replies: Vec::new(),
            ending: Ending::Exit(response.error.is_some().into()),
            stdout: value
                .map_or(response.output().into(), |value| format!("{}{value}\n", response.output()).into()),
            stderr: response.error.clone().unwrap_or_default().into(),
            compiled: None,
        }
    }

    /// Runs `texts` in a process other than the one that is kept.
    pub(super) fn drive_apart(&self, texts: &[String]) -> Vec<Transcript> {
        let texts: Vec<&str> = texts.iter().map(String::as_str).collect();
        let Ok(mut process) = self.start(self.input(&texts, 0)) else { return Vec::new() };
        self.responses(&mut process, texts.len(), true).0.iter().map(|own| self.as_if_alone(own)).collect()
    }

    /// Whether the call gives what the plainest program is to print, and does not print it.
    pub(super) fn gives_value(&mut self) -> bool {
        let printing = self.launch.printing.clone();
        let Some((text, expected)) = printing.as_ref().and_then(|own| self.greeting(own)) else {
            return false;
        };
        let holds = |text: &str| text.lines().any(|line| echoes(line, expected));
        let responses =
            self.converse_with(self.input(&[&text], 0), 1).map(|(all, _)| all).unwrap_or_default();
        responses.iter().any(|own| !holds(own.output()) && own.value.as_deref().is_some_and(holds))
    }

    fn read(&self, program: &str, response: &Response) -> Reply {
        if let Some(why) = &response.skip {
            return Reply::Declined(why.clone());
        } else if self.launch.printing.is_some() {
            return self.printed(program, &self.as_if_alone(response)).unwrap_or(Reply::Unsent);
        }
        match &response.error {
            Some(message) => error(message),
            None => self.launch.reader.called(response.output(), response.value.as_deref()),
        }
    }

    /// The reply of the program that was running when the driver stopped answering.
    fn broken_off(&self, transcript: &Transcript) -> Reply {
        let silence = || Reply::Trouble(Trouble::Silence, format!("no answer, and {}", transcript.ending));
        self.reply_of(transcript).unwrap_or_else(silence)
    }

    fn told(&self, text: &str, call: &str, response: Option<&Response>, transcript: &Transcript) -> Exchange {
        let reply =
            response.map_or_else(|| self.broken_off(transcript), |response| self.read(text, response));
        let stdout = response.map_or(String::new(), |own @ Response { value, error, .. }| {
            let last = error.as_ref().map(|message| format!("error: {message}")).or(value.clone());
            own.output().lines().map(String::from).chain(last).collect::<Vec<_>>().join("\n")
        });
        let call = self.launch.driver.as_ref().map(|(driver, ..)| filled(*driver, call, text));
        let raised = response.is_some_and(|response| response.error.is_some());
        Exchange {
            stdout: tail(stdout.as_bytes()),
            call,
            raised,
            ..self.exchange(text, 0, reply, transcript)
        }
    }

    fn call(&self) -> String {
        self.launch.driver.as_ref().map(|(.., call)| call.clone()).unwrap_or_default()
    }

    /// The replies to `texts`, up to the first that ends the process.
    pub(super) fn drive_group(&mut self, texts: &[&str]) -> Vec<Reply> {
        let unsent = &texts[std::mem::take(&mut self.sent_ahead)..];
        // It started before, so a failure to start is the machine's doing and not the target's.
        let Ok((responses, transcript)) = self.converse_with(self.input(unsent, 0), texts.len()) else {
            return vec![Reply::Unsent];
        };
        let mut replies: Vec<Reply> =
            texts.iter().zip(&responses).map(|(text, response)| self.read(text, response)).collect();
        if replies.len() < texts.len() {
            replies.push(self.broken_off(&transcript));
        }
        replies
    }

    pub(super) fn drive_one(&mut self, text: &str) -> Exchange {
        self.try_calls(&[(&self.call(), text)]).pop().unwrap_or_else(|| Reply::Unsent.into())
    }

    pub(super) fn drive_alone(&mut self, texts: &[&str]) -> Exchange {
        let [earlier @ .., last] = texts else { return Reply::Unsent.into() };
        let compiled = match self.compile(last) {
            Ok(compiled) => compiled,
            Err(transcript) => return Exchange { call: None, ..self.told(last, "", None, &transcript) },
        };
        let input = self.input(&[earlier, &[compiled.as_deref().unwrap_or(last)]].concat(), 0);
        let Ok(mut process) = self.start(input) else { return Reply::Unsent.into() };
        let (responses, transcript) = self.responses(&mut process, texts.len(), true);
        let exchange = self.told(last, &self.call(), responses.get(earlier.len()), &transcript);
        // The call that was made has the compiled text.
        Exchange { call: exchange.call.clone().filter(|_| compiled.is_none()), compiled, ..exchange }
    }

    /// Makes each call on its text, up to the first that ends the process.
    pub fn try_calls(&mut self, trials: &[(&str, &str)]) -> Vec<Exchange> {
        let requests = trials.iter().map(|(call, text)| {
            if self.launch.driver.is_some() { request(call, text) } else { self.input(&[text], 0) }
        });
        let Ok((responses, transcript)) = self.converse_with(requests.collect(), trials.len()) else {
            return Vec::new();
        };
        let answered =
            trials.iter().enumerate().take(responses.len() + 1).filter(|_| !interrupt::requested());
        answered
            .map(|(index, (call, text))| self.told(text, call, responses.get(index), &transcript))
            .collect()
    }

    /// What the file defines or imports from the user's other files. An error says that it could not be loaded.
    pub fn definitions(&mut self) -> Result<Vec<Definition>, Error> {
        let (mut responses, transcript) = self.converse_with(request("", "definitions"), 1)?;
        responses.pop().and_then(|response| response.definitions).ok_or_else(|| self.not_loaded(&transcript))
    }

    /// Starts the process that is kept, and waits until the file is loaded.
    pub(super) fn load(&mut self) -> Result<(), Error> {
        let (responses, transcript) = self.converse_with(request("", ""), 1)?;
        if responses.is_empty() { Err(self.not_loaded(&transcript)) } else { Ok(()) }
    }

    fn not_loaded(&self, transcript: &Transcript) -> Error {
        let said = self.exchange("", 0, Reply::Unsent, transcript).to_text();
        transcript.failure_to_start().map_or_else(
            || Error::new(format!("the file could not be loaded.\n{}", said.trim_end())),
            |why| Error::new(format!("{why}\n{said}").trim_end()),
        )
    }
}

/// `call` as a person would type it, with `text` for the word PROGRAM.
fn filled(driver: Driver, call: &str, text: &str) -> String {
    let quoted = json!(text).to_string();
    let call =
        if driver != Driver::Racket { call.replace("'PROGRAM'", "\"PROGRAM\"") } else { call.to_owned() };
    call.split("\"PROGRAM\"").map(|part| part.replace("PROGRAM", text)).collect::<Vec<_>>().join(&quoted)
}
