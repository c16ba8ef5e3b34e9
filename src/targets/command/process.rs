//! A child process that can neither block the harness nor outlive it. One thread feeds its input, and one
//! reads each of its streams.

use std::io::{Read, Write};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use process_wrap::std::{ChildWrapper, CommandWrap};

use super::ending::Ending;
use super::lingering::{Aftermath, SHORT_WAIT};
use super::memory_limit::MemoryWatch;
use crate::interrupt::{self, Deadline};

enum Event {
    Stdout(Vec<u8>),
    Stderr(Vec<u8>),
    /// One of the two streams has ended.
    Closed,
}

/// Of standard error, only so many bytes at the end are kept.
const STDERR_KEPT: usize = 16 << 10;

/// How long to wait, and how much to take.
#[derive(Clone, Copy)]
pub(crate) struct WaitLimits {
    /// For the first answer.
    pub first: Duration,
    /// For each further answer.
    pub next: Duration,
    /// More output than this counts as endless.
    pub bytes: usize,
    /// When the run has to end.
    pub run_deadline: Deadline,
    /// How long a program may take once the run has to end. It counts from the start of the wait.
    pub grace: Duration,
    /// Whether `run_deadline` also cuts short a program that began before it.
    pub ends_with_run: bool,
    /// How long the children of the process may go on writing after the process has exited.
    pub linger: Duration,
}

/// What a listener makes of the output so far.
pub(crate) enum Arrival {
    Nothing,
    /// An answer has come, so the time-out starts again.
    Progress,
    /// All that was wanted has come.
    Enough,
}

impl Arrival {
    pub fn enough_if(condition: bool) -> Arrival {
        if condition { Arrival::Enough } else { Arrival::Nothing }
    }
}

/// What a process has written, and no listener has taken yet.
#[derive(Default)]
pub(crate) struct Output {
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

impl Output {
    fn len(&self) -> usize {
        self.stdout.len() + self.stderr.len()
    }
}

/// Takes all of `bytes`, as text.
pub(crate) fn take_text(bytes: &mut Vec<u8>) -> String {
    String::from_utf8_lossy(&std::mem::take(bytes)).into_owned()
}

pub(crate) struct Process {
    child: Box<dyn ChildWrapper>,
    input: Option<Sender<Vec<u8>>>,
    /// Lets the harness itself write into the pipe of the child's standard error. That pipe stays open for as
    /// long as this is kept.
    marker: Option<Sender<Vec<u8>>>,
    events: Receiver<Event>,
    /// How many of standard output and standard error have not ended yet.
    open_streams: usize,
    is_stderr_blocked: Arc<AtomicBool>,
    memory_limit: Option<MemoryWatch>,
    /// Whether the process was started after the user's Ctrl-C, to confirm a finding. If so, that Ctrl-C cannot be
    /// what has ended the process.
    started_after_interrupt: bool,
    /// Whether children have held the streams open after the exit, and whether they have written.
    pub(super) aftermath: Aftermath,
    pub output: Output,
}

/// A stream that is not read for as long as `is_paused` holds.
struct PausableReader<S> {
    stream: S,
    is_paused: Arc<AtomicBool>,
}

impl<S: Read> Read for PausableReader<S> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        while self.is_paused.load(Relaxed) {
            thread::sleep(Duration::from_millis(10));
        }
        self.stream.read(buffer)
    }
}

/// Reads `stream` on a thread of its own, and sends what comes as events. `writing` says that the harness is
/// still writing input.
fn forward(
    mut stream: impl Read + Send + 'static,
    events: SyncSender<Event>,
    event: fn(Vec<u8>) -> Event,
    writing: Arc<AtomicBool>,
) -> std::io::Result<()> {
    let work = move || {
        let mut buffer = vec![0; 32 << 10];
        while let Ok(count @ 1..) = stream.read(&mut buffer) {
            if events.send(event(buffer[..count].to_vec())).is_err() {
                return;
            }
            // Waking this thread for each line slows the target. While input is backed up, answers can wait.
            if count < 4096 && writing.load(Relaxed) {
                thread::sleep(Duration::from_millis(1));
            }
        }
        let _ = events.send(Event::Closed);
    };
    thread::Builder::new().spawn(work).map(drop)
}

/// Writes what it is sent on a thread of its own. A target that stops reading ends that with an error, which its
/// answers will show.
fn feed(
    mut stream: impl Write + Send + 'static,
    writing: Arc<AtomicBool>,
) -> std::io::Result<Sender<Vec<u8>>> {
    let (sender, texts) = mpsc::channel::<Vec<u8>>();
    let write = move |text: Vec<u8>| {
        writing.store(true, Relaxed);
        let result = stream.write_all(&text);
        writing.store(false, Relaxed);
        result
    };
    thread::Builder::new().spawn(move || texts.iter().try_for_each(write)).map(|_| sender)
}

impl Process {
    /// Starts `command` in a group of its own, so that its children can be ended with it. With `can_mark_stderr`,
    /// `catch_up` can wait for all that the process has written to standard error. `megabytes` is its limit of memory.
    pub fn start(
        mut command: Command,
        can_mark_stderr: bool,
        megabytes: Option<u64>,
    ) -> std::io::Result<Process> {
        let (errors, into_errors) = std::io::pipe()?;
        let marker = can_mark_stderr.then(|| feed(into_errors.try_clone()?, Arc::default())).transpose()?;
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(into_errors);
        let mut command = CommandWrap::from(command);
        #[cfg(unix)]
        command.wrap(process_wrap::std::ProcessGroup::leader());
        #[cfg(windows)]
        command.wrap(process_wrap::std::JobObject);
        // The queue is short, so that a target which prints without end waits for the harness.
        let (sender, events) = mpsc::sync_channel(64);
        let started_after_interrupt = interrupt::by_user();
        let child = command.spawn()?;
        let mut process = Process {
            memory_limit: megabytes.map(|most| MemoryWatch::new(most, child.id())),
            child,
            input: None,
            marker,
            events,
            open_streams: 2,
            is_stderr_blocked: Arc::default(),
            started_after_interrupt,
            aftermath: Aftermath::Nothing,
            output: Output::default(),
        };
        if let (Some(stdin), Some(stdout)) = (process.child.stdin().take(), process.child.stdout().take()) {
            let writing = Arc::new(AtomicBool::new(false));
            forward(stdout, sender.clone(), Event::Stdout, writing.clone())?;
            let errors = PausableReader { stream: errors, is_paused: process.is_stderr_blocked.clone() };
            forward(errors, sender, Event::Stderr, writing.clone())?;
            process.input = Some(feed(stdin, writing)?);
        }
        Ok(process)
    }

    /// Waits for all that the process has written to standard error so far. The two streams arrive in no common
    /// order, so the harness writes a mark into the same pipe, and waits for that.
    pub fn catch_up(&mut self, wait_limits: WaitLimits) {
        const MARK: &[u8] = b"\0mark\0";
        let place = |bytes: &[u8]| bytes.windows(MARK.len()).position(|window| window == MARK);
        if self.marker.as_ref().is_some_and(|marker| marker.send(MARK.into()).is_ok()) {
            self.listen(wait_limits, |output| Arrival::enough_if(place(&output.stderr).is_some()));
            if let Some(start) = place(&self.output.stderr) {
                self.output.stderr.drain(start..start + MARK.len());
            }
        }
    }

    /// Fills the pipe of standard error and stops reading it, so that whoever writes there has to wait. That shows
    /// whether the target writes there itself, or through another process.
    pub fn block_stderr(&self) {
        const MORE_THAN_A_PIPE: usize = 2 << 20;
        const TIME_TO_FILL: Duration = Duration::from_millis(10);
        self.is_stderr_blocked.store(true, Relaxed);
        if self.marker.as_ref().is_some_and(|marker| marker.send(vec![b'\n'; MORE_THAN_A_PIPE]).is_ok()) {
            thread::sleep(TIME_TO_FILL);
        }
    }

    pub fn send(&self, text: String) {
        if let Some(input) = &self.input {
            let _ = input.send(text.into_bytes());
        }
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    /// Takes in one event, and gives false if none comes for a while. Once both streams are closed it only
    /// sleeps for `nap`, which doubles each time.
    fn receive(&mut self, nap: &mut Duration) -> bool {
        if self.open_streams == 0 {
            thread::sleep(*nap);
            *nap = (*nap * 2).min(Duration::from_millis(10));
            return false;
        }
        match self.events.recv_timeout(Duration::from_millis(20)) {
            Ok(Event::Stdout(bytes)) => self.output.stdout.extend(bytes),
            Ok(Event::Stderr(bytes)) => self.output.stderr.extend(bytes),
            Ok(Event::Closed) => {
                self.open_streams -= 1;
                // The harness closes its own end of standard error, or else that stream could never end.
                self.marker = None;
            }
            Err(_) => return false,
        }
        true
    }

    /// Collects output, and shows it to `listener` whenever it grows. The listener takes out what it has dealt with.
    pub fn listen(
        &mut self,
        wait_limits: WaitLimits,
        mut listener: impl FnMut(&mut Output) -> Arrival,
    ) -> Ending {
        let began = Instant::now();
        let mut deadline = began + wait_limits.first;
        let mut may_be_cut = wait_limits.ends_with_run || wait_limits.run_deadline.must_end();
        let mut nap = Duration::from_micros(50);
        loop {
            let is_quiet = !self.receive(&mut nap);
            match listener(&mut self.output) {
                Arrival::Enough => return Ending::Done,
                Arrival::Progress => {
                    deadline = Instant::now() + wait_limits.next;
                    may_be_cut |= wait_limits.run_deadline.must_end();
                }
                Arrival::Nothing => {}
            }
            self.output.stderr.drain(..self.output.stderr.len().saturating_sub(STDERR_KEPT));
            let is_late = Instant::now() > deadline;
            if self.output.stdout.len() > wait_limits.bytes {
                return Ending::Flood;
            } else if (is_quiet || is_late || self.open_streams == 0)
                && let Ok(Some(status)) = self.child.try_wait()
            {
                return self.finish(status, wait_limits, listener);
            } else if let Some(memory_limit) = &mut self.memory_limit
                && memory_limit.is_exceeded()
            {
                return Ending::Crash(format!("using more than {} MB", memory_limit.megabytes));
            } else if is_late {
                return Ending::TimeOut(wait_limits.first);
            }
            // The grace leaves a little time for confirming what was found.
            let has_to_end = interrupt::by_user() || (may_be_cut && wait_limits.run_deadline.must_end());
            if has_to_end && began.elapsed() > wait_limits.grace {
                return Ending::Interrupted;
            }
        }
    }

    /// Collects the last output of a process that has exited with `status`.
    fn finish(
        &mut self,
        status: ExitStatus,
        wait_limits: WaitLimits,
        mut listener: impl FnMut(&mut Output) -> Arrival,
    ) -> Ending {
        const MOST_DRAINING: Duration = Duration::from_secs(1);
        let exited = Instant::now();
        self.marker = None;
        while self.open_streams > 0 && exited.elapsed() < wait_limits.linger + MOST_DRAINING {
            if exited.elapsed() >= wait_limits.linger {
                // What it left running would hold the pipes open.
                let _ = self.child.start_kill();
            }
            let length_before = self.output.len();
            self.receive(&mut Duration::default());
            if exited.elapsed() > SHORT_WAIT && self.aftermath != Aftermath::Writing {
                self.aftermath =
                    if self.output.len() > length_before { Aftermath::Writing } else { Aftermath::Silence };
            }
            if matches!(listener(&mut self.output), Arrival::Enough) {
                return Ending::Done;
            } else if self.output.stdout.len() > wait_limits.bytes {
                return Ending::Flood;
            }
            self.output.stderr.drain(..self.output.stderr.len().saturating_sub(STDERR_KEPT));
        }
        // Whoever stops a run may stop its targets too.
        let is_stopped = !status.success() && interrupt::by_user() && !self.started_after_interrupt;
        if is_stopped { Ending::Interrupted } else { status.into() }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.is_stderr_blocked.store(false, Relaxed);
        // Either fails only if the group is gone already.
        let _ = self.child.start_kill();
        let _ = self.child.wait();
    }
}
