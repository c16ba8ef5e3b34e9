//! Calibration: before any program is judged, the controls are run to settle a command's protocol (how programs
//! reach it), its speed, and the conventions by which its output is read.
//!
//! A bare 0 or 1 as a style means expressions or statements. Only `try_second_style` sends statements.

use std::time::{Duration, Instant};

use bigstep_spec::Error;
use rustc_hash::FxHashMap;

use super::decode::{ControlRun, ControlRuns, Conventions, Decoder};
use super::ending::Ending;
use super::lateness;
use super::launch::{Mode, OUT};
use super::launcher::Launcher;
use super::raw::{Request, Transcript};
use super::transport::{Marker, Protocol, Transport};
use crate::answer::Reply;
use crate::targets::exchange::Exchange;
use crate::targets::interface::{Controls, Trial};
use crate::targets::noise::{Noise, PassedOver};

/// The time-out once one control has hung. The run will come upon that fault by itself, so it is not waited for again.
const CONTROL_TIMEOUT: Duration = Duration::from_secs(1);

/// What all the copies of a command know of it.
#[derive(Clone)]
pub(super) struct Calibration {
    pub protocol: Protocol,
    /// The time that the first program took, with the start of its process.
    pub startup: Duration,
    /// The least time that any control took in a process of its own.
    pub quickest_start: Duration,
    pub conventions: Conventions,
    pub marker: Option<Marker>,
    /// The first control, which is the plainest program that prints a number.
    pub plainest: Option<Trial>,
    /// Why the target is not sent its dialect's second style, the statements. `None` if nothing prevents that.
    pub unsent_style: Option<String>,
}

/// What the controls have given so far. `init` calibrates a command many times over, and so runs no control
/// twice.
#[derive(Default)]
pub(super) struct ControlRecords {
    pub protocol: Option<Protocol>,
    quickest_start: Option<Duration>,
    has_tried_late_stderr: bool,
    /// What came of each control, by the driver's call (empty without a driver) and the control's text.
    transcripts: FxHashMap<(String, String), Transcript>,
    /// The same for the controls of `type_answers.rs`, which are not sent by the command's own protocol.
    pub of_form: FxHashMap<(String, String), Option<Transcript>>,
}

impl ControlRecords {
    pub fn key(launcher: &Launcher, text: &str) -> (String, String) {
        let call = launcher.launch.driver.as_ref().map(|(.., call)| call.clone());
        (call.unwrap_or_default(), text.to_owned())
    }

    /// What came of the control with this text, where no driver is used.
    pub fn transcript(&self, text: &str) -> Option<&Transcript> {
        self.transcripts.get(&(String::new(), text.to_owned()))
    }
}

/// The parts of a command that calibration works on.
pub(super) struct Calibrator<'c> {
    pub launcher: &'c mut Launcher,
    pub transport: &'c mut Box<dyn Transport>,
    pub decoder: &'c mut Decoder,
    pub records: &'c mut ControlRecords,
    /// Collects the lines that were no part of any reply, for the report.
    pub passed_over: &'c mut PassedOver,
}

/// Why `transcript` shows that the target has not started.
pub(super) fn failure_to_start(transcript: &Transcript) -> Option<String> {
    match transcript.ending {
        Ending::Interrupted => Some("interrupted before the target had started".into()),
        Ending::TimeOut(waited) => Some(format!(
            "there is no answer within {} s of starting; --startup-timeout raises that limit",
            waited.as_secs_f64()
        )),
        _ => None,
    }
}

/// The error for a driver that has not loaded its file.
pub(super) fn not_loaded(transcript: &Transcript) -> Error {
    let why = failure_to_start(transcript).unwrap_or("the file could not be loaded.".into());
    Error::new(
        format!("{why}\n{}", transcript.to_exchange(String::new(), Reply::Unsent).to_text()).trim_end(),
    )
}

impl Calibrator<'_> {
    pub fn run(&mut self, controls: &Controls) -> Result<Calibration, Error> {
        self.launcher.sentinel = controls.sentinel.clone();
        let first = controls.numbers.first().and_then(|trial| self.request(trial));
        let protocol = match self.records.protocol {
            Some(protocol) => protocol,
            None => self.settle_protocol(first.as_ref(), controls)?,
        };
        let mut runs = ControlRuns::default();
        if let Some(request) = first {
            let first = self.run_first(request, protocol);
            self.launcher.short_timeout = None;
            runs.numbers.push(first?);
        }
        let startup = *self.launcher.startup.get_or_insert(self.launcher.launch.startup_timeout);
        let learned = if protocol == Protocol::Jsonl {
            // A frame is the line of JSON that answers one program. It keeps output and errors apart by itself.
            let failures = self.run_all(&controls.failures);
            self.decoder.learn_from_frames(&failures);
            Ok(())
        } else {
            self.run_failures(&mut runs, controls, protocol);
            if self.adapt_to_late_stderr(&runs, protocol) {
                // The controls so far have lost their messages, so they are run again with the new protocol.
                return self.run(controls);
            }
            self.learn(runs, controls, protocol)
        };
        let unsent_style = self.try_second_style(controls);
        self.launcher.short_timeout = None;
        learned?;
        Ok(Calibration {
            protocol,
            startup,
            quickest_start: self.records.quickest_start.unwrap_or(startup),
            conventions: self.decoder.conventions.clone(),
            marker: self.launcher.marker.clone(),
            plainest: controls.numbers.first().cloned(),
            unsent_style,
        })
    }

    fn request<'t>(&self, trial: &'t Trial) -> Option<Request<'t>> {
        Some(Request::new(self.launcher.text(&trial.program, 0)?, 0, Some(&trial.expected)))
    }

    /// The error that blames the set-up, with the exchange that shows `why`.
    fn refusal(&self, why: &str, sent: String, transcript: &Transcript, advice: &str) -> Error {
        let shown = transcript.to_exchange(sent, Reply::Unsent).to_text();
        Error::new(format!("the set-up is the likely cause: {why}.\n{shown}{advice}"))
    }

    fn settle_protocol(&mut self, first: Option<&Request>, controls: &Controls) -> Result<Protocol, Error> {
        self.try_compiler(first)?;
        let guess = Protocol::of(self.launcher);
        // The lines that a program prints could be those of a marker.
        if guess.has_sentinels() && !self.decoder.reads_free_text() {
            self.launcher.marker =
                controls.marker.as_ref().and_then(|trials| Marker::learn(self.launcher, trials));
        }
        let protocol = match first {
            _ if !guess.has_sentinels() => guess,
            // Nothing can mark the end of a reply, but the end of the process.
            _ if self.launcher.sentinel.is_none() && self.launcher.marker.is_none() => Protocol::Each,
            None => return Err(Error::new("in `lines` mode a program must fit on one line")),
            Some(first) => Protocol::settle(self.launcher, first).or_else(|unanswered| {
                // If the command cannot be started at all, this gives the reason.
                self.launcher.start(String::new())?;
                let why = failure_to_start(&unanswered.transcript)
                    .unwrap_or("it does not answer one line after another, or one program after another; try --mode each".into());
                Err(self.refusal(&why, unanswered.input, &unanswered.transcript, self.launcher.launch.advice()))
            })?,
        };
        if protocol != guess {
            *self.transport = protocol.transport();
        }
        self.records.protocol = Some(protocol);
        Ok(protocol)
    }

    /// Runs the compiler of `--through`, if there is one, on the `first` control. An error says that the compiler
    /// makes nothing of that program.
    fn try_compiler(&self, first: Option<&Request>) -> Result<(), Error> {
        let text = first.map_or("", |request| &request.text);
        let input =
            if self.launcher.launch.is_framed() { text.into() } else { self.launcher.file(&[text], 0) };
        let said = match self.launcher.compile(&input) {
            Ok(Some(made)) if made.trim().is_empty() => {
                Exchange { sent: input, ending: "no output".into(), ..Reply::Unsent.into() }
            }
            Ok(_) => return Ok(()),
            Err(failed) if failed.ending == Ending::Interrupted && !failed.stderr.is_empty() => {
                return Err(Error::new(failed.stderr).within("--through"));
            }
            Err(failed) => failed.to_exchange(input, Reply::Unsent),
        };
        Err(Error::new(format!(
            "the set-up is the likely cause: the compiler makes nothing of the plainest program.\n{}\
             In --through, `{{}}` stands for the file to read and `{OUT}` for the one to write. \
             Without them, standard input and output are used.",
            said.to_text()
        )))
    }

    /// Runs one control, unless it has been run before.
    fn run_control<'t>(&mut self, request: Request<'t>) -> ControlRun<'t> {
        let key = ControlRecords::key(self.launcher, &request.text);
        if let Some(transcript) = self.records.transcripts.get(&key) {
            return ControlRun { request, transcript: transcript.clone() };
        }
        let began = Instant::now();
        let is_new = !self.transport.has_process();
        let mut delivery = self.transport.run(self.launcher, std::slice::from_ref(&request));
        if is_new {
            let taken = began.elapsed();
            self.launcher.startup.get_or_insert(taken);
            self.records.quickest_start = Some(taken.min(self.records.quickest_start.unwrap_or(taken)));
        }
        delivery.stray.lines().for_each(|line| self.passed_over.add(Noise::OutsideAnswers, line));
        let mut transcript = delivery.transcripts.pop().unwrap_or_else(Transcript::unsent);
        self.launcher.hide_scratch(&mut transcript);
        if matches!(transcript.ending, Ending::TimeOut(_)) {
            self.launcher.short_timeout = Some(CONTROL_TIMEOUT);
        }
        if transcript.ending != Ending::Interrupted {
            self.records.transcripts.insert(key, transcript.clone());
        }
        ControlRun { request, transcript }
    }

    /// Runs the first control. An error says that the target does not start, or does not speak its protocol.
    fn run_first<'t>(&mut self, request: Request<'t>, protocol: Protocol) -> Result<ControlRun<'t>, Error> {
        if protocol == Protocol::Driver && self.launcher.startup.is_none() {
            let began = Instant::now();
            // An empty call runs no program, so the driver only loads the user's file.
            let nothing = Request { call: Some(""), ..Request::new(String::new(), 0, None) };
            let delivery = self.transport.run(self.launcher, &[nothing]);
            delivery.stray.lines().for_each(|line| self.passed_over.add(Noise::OutsideAnswers, line));
            if !self.transport.has_process() {
                self.launcher.start(String::new())?;
                return Err(not_loaded(&delivery.transcripts[0]));
            }
            self.launcher.startup = Some(began.elapsed());
        }
        let runs = self.run_control(request);
        // If the command cannot be started at all, this gives the reason.
        if runs.transcript.ending == Ending::Interrupted {
            self.launcher.start(String::new())?;
        }
        let why = match failure_to_start(&runs.transcript) {
            _ if protocol == Protocol::Jsonl && runs.transcript.frame.is_none() => {
                "no line of JSON comes back".into()
            }
            Some(why) if protocol != Protocol::Driver => why,
            _ => return Ok(runs),
        };
        let sent = self.transport.input(self.launcher, &[&runs.request.text], 0);
        Err(self.refusal(&why, sent, &runs.transcript, self.launcher.launch.advice()))
    }

    fn run_all<'t>(&mut self, trials: &'t [Trial]) -> Vec<ControlRun<'t>> {
        let requests: Vec<Request> = trials.iter().filter_map(|trial| self.request(trial)).collect();
        requests.into_iter().map(|request| self.run_control(request)).collect()
    }

    /// Adds the controls that fail to `runs`, which has the first control, and learns what can be learned so far.
    fn run_failures<'t>(&mut self, runs: &mut ControlRuns<'t>, controls: &'t Controls, protocol: Protocol) {
        if self.is_noisy(runs) {
            runs.numbers.extend(self.run_all(&controls.numbers[1..]));
        }
        runs.failures = self.run_all(&controls.failures);
        // Whether the output can be read is settled later, once all controls have run.
        let _ = self.decoder.learn(runs, protocol.has_sentinels());
    }

    /// Whether the first control has given more than its number.
    fn is_noisy(&self, runs: &ControlRuns) -> bool {
        runs.numbers.first().is_some_and(|first| !self.decoder.is_bare(first))
    }

    /// Runs the remaining controls as far as they can teach something, and settles the conventions.
    fn learn<'t>(
        &mut self,
        mut runs: ControlRuns<'t>,
        controls: &'t Controls,
        protocol: Protocol,
    ) -> Result<(), Error> {
        // Sentinels mean that the target takes one program after another, and so may print a prompt.
        let has_prompt = protocol.has_sentinels();
        if self.is_noisy(&runs) || self.decoder.reports_on_stdout() {
            runs.values = self.run_all(&controls.values);
        }
        let learned = self.decoder.learn(&runs, has_prompt);
        // The controls have names of their own, which later programs must not find.
        if has_prompt && self.launcher.shape().leaves_globals() {
            self.transport.end_process();
        }
        self.decoder.prompts().for_each(|prompt| self.passed_over.add(Noise::Prompt, prompt));
        for ControlRun { request, transcript } in runs.numbers.iter().take(1) {
            let passed_over = self.decoder.decode(request, transcript).passed_over;
            passed_over.iter().for_each(|(noise, line)| self.passed_over.add(*noise, line));
        }
        learned.map_err(|index| {
            let ControlRun { request, transcript } = &runs.numbers[index];
            let why = "among a program's output there are other lines, which differ from one program to the next";
            let advice = "They look like a disassembly or a trace, so turn that off: in clox, undefine DEBUG_PRINT_CODE and \
                          DEBUG_TRACE_EXECUTION in common.h. Or describe them by `ignore` under [stdout] in a target file.";
            self.refusal(why, request.text.clone(), transcript, advice)
        })
    }

    /// Changes from one lasting process to a process for each group, if the controls show that messages reach
    /// standard error late. Gives whether the protocol has changed. The change is tried only once.
    fn adapt_to_late_stderr(&mut self, runs: &ControlRuns, protocol: Protocol) -> bool {
        let waiting = protocol.for_late_stderr();
        if waiting == protocol || self.records.has_tried_late_stderr || runs.failures.is_empty() {
            return false;
        }
        self.records.has_tried_late_stderr = true;
        let launcher = &*self.launcher;
        let decoder = &*self.decoder;
        let is_late = lateness::comes_after_the_end(launcher, decoder, &*waiting.transport(), runs)
            || lateness::can_be_overtaken(launcher, decoder, &**self.transport, runs);
        if is_late {
            *self.transport = waiting.transport();
            self.records.protocol = Some(waiting);
            self.records.transcripts.clear();
            self.launcher.short_timeout = None;
        }
        is_late
    }

    /// Why the target cannot be sent its dialect's statements, if it cannot. The wrapper is the text that a dialect
    /// puts around programs in a file. `lines` mode has none, and statements may span lines or need what it defines.
    fn try_second_style(&mut self, controls: &Controls) -> Option<String> {
        let dialect = &self.launcher.writer.dialect;
        if self.launcher.launch.mode != Mode::Lines || dialect.styles().len() < 2 {
            return None;
        }
        let mut trials = controls.sequence.iter().chain(&controls.numbers);
        let trial = trials.find(|trial| self.launcher.writer.write(&trial.program, 1).is_some())?;
        let Some(text) = self.launcher.text(&trial.program, 1) else {
            return Some(
                "they span lines, and `lines` mode sends one; use another --mode, or a `separator`".into(),
            );
        };
        // Statements that fit on a line, and have no template (`item`) to stand in, need no trial run.
        if !dialect.has_statement_item() && !text.contains('\n') {
            return None;
        }
        let ControlRun { request, transcript } =
            self.run_control(Request::new(text, 1, Some(&trial.expected)));
        let is_right =
            self.decoder.decode(&request, &transcript).reply == Reply::Answer(trial.expected.clone().into());
        (!is_right)
            .then(|| "the target does not run them without the dialect's wrapper; use another --mode".into())
    }
}
