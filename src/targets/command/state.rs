//! One copy of a command, with its transport and its decoder. Each job, which is one worker of a run, has a copy.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use bigstep_spec::{Error, Rules};

use super::cache::Cache;
use super::calibration::{Calibration, Calibrator, ControlRecords};
use super::decode::{Decoded, Decoder, crash_site};
use super::launch::{Launch, Mode};
use super::launcher::Launcher;
use super::raw::{Request, Transcript};
use super::transport::{Protocol, Transport};
use crate::answer::{Reply, Trouble};
use crate::dialect::{Style, Writer};
use crate::targets::exchange::Exchange;
use crate::targets::globals::Globals;
use crate::targets::interface::{Controls, Pace};
use crate::targets::noise::PassedOver;

/// What the copies of a command share.
#[derive(Default)]
pub(super) struct Shared {
    /// What the controls have shown. The first copy that is calibrated sets it.
    pub calibration: OnceLock<Calibration>,
    pub cache: Cache,
    /// With the compiler of `--through`, whether the target also runs programs that have not been compiled.
    pub runs_uncompiled_text: OnceLock<bool>,
    /// The lines that were no part of any reply, for the report.
    passed_over: Mutex<PassedOver>,
}

impl Shared {
    pub fn passed_over(&self) -> MutexGuard<'_, PassedOver> {
        self.passed_over.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A target that is another program.
pub(crate) struct Command {
    pub(super) transport: Box<dyn Transport>,
    pub(super) protocol: Protocol,
    pub(super) decoder: Decoder,
    pub(super) shared: Arc<Shared>,
    /// What each control has given, so that none is run twice.
    pub(super) records: ControlRecords,
    /// A call of `bigstep check` on this target. With a program added, it lets a person repeat what a driver did.
    pub(super) again: String,
    /// What earlier programs may have left in the process that is kept running between programs.
    pub(super) globals: Globals,
    /// The most programs that go to the transport at once. It falls where a process stops often.
    pub(super) group_size: usize,
    /// Whether the process that is kept gets one program at a time, so that it is known which has written to
    /// standard error.
    pub(super) goes_in_step: bool,
    /// Whether each program gets a process of its own for now.
    pub(super) is_isolated: bool,
    /// How many processes this copy may run at once.
    pub(super) width: usize,
    /// The further copies that run those processes beside its own.
    pub(super) helpers: Vec<Command>,
    /// Fields are dropped in order. This one is last, so that its temporary folder outlasts the process that uses it.
    pub(super) launcher: Launcher,
}

impl Command {
    pub fn new(launch: Launch, writer: Writer, rules: &Rules, again: String) -> Result<Command, Error> {
        launch.check()?;
        Command::with_decoder(Decoder::new(&launch, rules), Launcher::new(launch, writer)?, again)
    }

    fn with_decoder(decoder: Decoder, launcher: Launcher, again: String) -> Result<Command, Error> {
        let protocol = Protocol::of(&launcher);
        Ok(Command {
            transport: protocol.transport(),
            protocol,
            decoder,
            shared: Arc::default(),
            records: ControlRecords::default(),
            again,
            globals: Globals::default(),
            group_size: usize::MAX,
            goes_in_step: false,
            is_isolated: false,
            width: 1,
            helpers: Vec::new(),
            launcher,
        })
    }

    /// Another copy, for another job.
    pub fn twin(&self) -> Result<Command, Error> {
        let launcher = Launcher::new(self.launcher.launch.clone(), self.launcher.writer.clone())?;
        let mut twin = Command::with_decoder(self.decoder.clone(), launcher, self.again.clone())?;
        twin.launcher.lingering = self.launcher.lingering.clone();
        twin.launcher.deadline = self.launcher.deadline;
        twin.shared = self.shared.clone();
        twin.launcher.sentinel = self.launcher.sentinel.clone();
        twin.adopt_calibration();
        Ok(twin)
    }

    /// Takes other settings, and then has to be calibrated again. The process is kept if it is started in the same way.
    pub fn retune(&mut self, launch: Launch, writer: Writer, rules: &Rules) -> Result<(), Error> {
        launch.check()?;
        let old = &self.launcher.launch;
        let is_same_start =
            (&launch.command, launch.mode, &launch.after) == (&old.command, old.mode, &old.after);
        if !is_same_start {
            *self = Command::new(launch, writer, rules, String::new())?;
            return Ok(());
        }
        self.decoder = Decoder::new(&launch, rules);
        self.launcher.launch = launch;
        self.launcher.writer = writer;
        self.shared = Arc::default();
        Ok(())
    }

    /// Whether `text` can be sent in the command's mode.
    pub fn takes(&self, text: String, style: Style) -> bool {
        self.launcher.finished(text, style).is_some()
    }

    /// An error if the command cannot be started at all.
    pub fn starts(&self) -> Result<(), Error> {
        self.launcher.start(String::new()).map(drop)
    }

    pub(super) fn calibrate_once(&mut self, controls: &Controls) -> Result<(), Error> {
        self.launcher.sentinel = controls.sentinel.clone();
        if self.shared.calibration.get().is_none() {
            let Command { launcher, transport, decoder, records, shared, .. } = self;
            let calibration =
                Calibrator { launcher, transport, decoder, records, passed_over: &mut shared.passed_over() }
                    .run(controls)?;
            self.protocol = calibration.protocol;
            self.shared.calibration.get_or_init(|| calibration);
            if self.protocol == Protocol::Each {
                self.remember(controls);
            }
        }
        self.adopt_calibration();
        Ok(())
    }

    /// Puts the replies to the controls into the cache, since some controls are cases or probes too and need no
    /// second process. The controls were sent in style 0, as expressions.
    fn remember(&self, controls: &Controls) {
        for trial in controls.values.iter().chain(&controls.failures) {
            let Some(text) = self.launcher.text(&trial.program, 0) else { continue };
            if let Some(transcript) = self.records.transcript(&text) {
                let request = Request::new(text, 0, Some(&trial.expected));
                self.shared.cache.keep(&request.text, 0, &self.decoder.decode(&request, transcript).reply);
            }
        }
    }

    /// Takes over what another copy has found out.
    fn adopt_calibration(&mut self) {
        let Some(calibration) = self.shared.calibration.get() else { return };
        if self.protocol != calibration.protocol {
            self.protocol = calibration.protocol;
            self.transport = self.protocol.transport();
        }
        self.launcher.startup = Some(calibration.startup);
        self.launcher.marker = calibration.marker.clone();
        self.decoder.conventions = calibration.conventions.clone();
    }

    pub(super) fn current_pace(&self) -> Pace {
        let launch = &self.launcher.launch;
        // A compiler takes one program at a time, unless they share a file. With a driver or `jsonl`, none do.
        let compiles_each = launch.through.is_some() && launch.is_framed();
        if self.is_isolated || compiles_each { Pace::Each } else { self.protocol.pace() }
    }

    /// Whether the globals of one program reach the next in the same process.
    pub(super) fn keeps_globals(&self) -> bool {
        self.protocol.has_sentinels() && self.launcher.shape().leaves_globals()
    }

    pub(super) fn decode(&self, request: &Request, transcript: &mut Transcript) -> Decoded {
        self.launcher.hide_scratch(transcript);
        let decoded = self.decoder.decode(request, transcript);
        if !decoded.passed_over.is_empty() {
            let mut passed_over = self.shared.passed_over();
            decoded.passed_over.iter().for_each(|(noise, line)| passed_over.add(*noise, line));
        }
        decoded
    }

    /// All that a person would want to see of `transcript`.
    pub(super) fn exchange(&self, request: &Request, mut transcript: Transcript) -> Exchange {
        let Decoded { reply, why_error, .. } = self.decode(request, &mut transcript);
        let is_file = matches!(self.protocol, Protocol::Each) || self.launcher.launch.mode == Mode::Batch;
        let mut sent =
            if is_file { self.launcher.file(&[&request.text], request.style) } else { request.text.clone() };
        if !self.launcher.shape().has_exact_layout() {
            sent.truncate(sent.trim_end().len());
        }
        // With a compiler, the call that was made has the compiled text.
        let is_call_as_sent = self.launcher.launch.through.is_none();
        let driver = if is_call_as_sent { self.launcher.launch.driver.as_ref() } else { None };
        let call =
            driver.map(|(driver, _, usual)| driver.filled(request.call.unwrap_or(usual), &request.text));
        let exchange = transcript.to_exchange(sent, reply);
        let crash_site = match exchange.reply.trouble() {
            Some(Trouble::Crash) => crash_site(&exchange.stderr),
            _ => None,
        };
        Exchange { why_error, call, crash_site, ..exchange }
    }

    /// Runs `requests` in a process of their own, and gives all that came of the last.
    pub(super) fn run_fresh(&self, requests: &[Request]) -> Exchange {
        let Some(last) = requests.last() else { return Reply::Unsent.into() };
        self.exchange(last, self.transport.run_fresh(&self.launcher, requests))
    }
}
