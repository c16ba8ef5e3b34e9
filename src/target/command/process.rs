//! A child process that can neither block the harness nor outlive it.

use std::io::{Read, Write};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use process_wrap::std::{ChildWrapper, CommandWrap};

use super::ceiling::Ceiling;
use super::ending::Ending;
use crate::interrupt;

enum Event {
    Stdout(Vec<u8>),
    Stderr(Vec<u8>),
    Closed,
}

/// Of standard error, only the end is kept.
const STDERR_KEPT: usize = 16 << 10;

/// How long to wait, and how much to take.
#[derive(Clone, Copy)]
pub(crate) struct Patience {
    pub first: Duration,
    /// For each further answer.
    pub next: Duration,
    pub bytes: usize,
    /// How long it may take once the run has to end.
    pub grace: Duration,
}

/// What a listener makes of the output so far.
pub(crate) enum Heard {
    Nothing,
    Progress,
    Enough,
}

pub(crate) struct Process {
    child: Box<dyn ChildWrapper>,
    input: Option<Sender<Vec<u8>>>,
    /// Writes into the pipe of its standard error, which so stays open for as long as this is kept.
    marker: Option<Sender<Vec<u8>>>,
    events: Receiver<Event>,
    open_streams: usize,
    ceiling: Option<Ceiling>,
    /// One that was started to confirm a finding has not been signalled with the run.
    started_after_interrupt: bool,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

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
    /// With `marks_errors`, it can be asked for all that it has written to standard error so far.
    pub fn start(
        mut command: Command,
        marks_errors: bool,
        megabytes: Option<u64>,
    ) -> std::io::Result<Process> {
        let (errors, into_errors) = std::io::pipe()?;
        let marker = marks_errors.then(|| feed(into_errors.try_clone()?, Arc::default())).transpose()?;
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(into_errors);
        let mut command = CommandWrap::from(command);
        #[cfg(unix)]
        command.wrap(process_wrap::std::ProcessGroup::leader());
        #[cfg(windows)]
        command.wrap(process_wrap::std::JobObject);
        // The queue is short, so that a target which prints without end waits for the harness.
        let ((sender, events), (stdout, stderr)) = (mpsc::sync_channel(64), Default::default());
        let (started_after_interrupt, child) = (interrupt::by_user(), command.spawn()?);
        let mut process = Process {
            ceiling: megabytes.map(|most| Ceiling::new(most, child.id())),
            child,
            input: None,
            marker,
            events,
            open_streams: 2,
            started_after_interrupt,
            stdout,
            stderr,
        };
        if let (Some(stdin), Some(stdout)) = (process.child.stdin().take(), process.child.stdout().take()) {
            let writing = Arc::new(AtomicBool::new(false));
            forward(stdout, sender.clone(), Event::Stdout, writing.clone())?;
            forward(errors, sender, Event::Stderr, writing.clone())?;
            process.input = Some(feed(stdin, writing)?);
        }
        Ok(process)
    }

    /// Waits for what it has written to standard error so far. The two streams arrive in no common order, so a mark
    /// is sent after that.
    pub fn catch_up(&mut self, patience: Patience) {
        const MARK: &[u8] = b"\0mark\0";
        let place = |bytes: &[u8]| bytes.windows(MARK.len()).position(|own| own == MARK);
        if self.marker.as_ref().is_some_and(|marker| marker.send(MARK.into()).is_ok()) {
            self.listen(
                patience,
                |_, stderr| if place(stderr).is_some() { Heard::Enough } else { Heard::Nothing },
            );
            self.stderr.truncate(place(&self.stderr).unwrap_or(usize::MAX));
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

    /// Collects output, and shows `listener` both streams whenever one grows.
    pub fn listen(&mut self, patience: Patience, mut listener: impl FnMut(&[u8], &[u8]) -> Heard) -> Ending {
        let (began, mut since, mut allowed) = (Instant::now(), Instant::now(), patience.first);
        let (mut exited, mut nap) = (None::<ExitStatus>, Duration::from_micros(50));
        loop {
            let event = if self.open_streams == 0 {
                thread::sleep(nap);
                nap = (nap * 2).min(Duration::from_millis(10));
                Err(RecvTimeoutError::Timeout)
            } else {
                self.events.recv_timeout(Duration::from_millis(20))
            };
            let quiet = event.is_err();
            match event {
                Ok(Event::Stdout(bytes)) => self.stdout.extend(bytes),
                Ok(Event::Stderr(bytes)) => {
                    self.stderr.extend(bytes);
                    self.stderr.drain(..self.stderr.len().saturating_sub(STDERR_KEPT));
                }
                Ok(Event::Closed) => (self.open_streams, self.marker) = (self.open_streams - 1, None),
                Err(_) => {}
            }
            match listener(&self.stdout, &self.stderr) {
                Heard::Enough => return Ending::Done,
                Heard::Progress => (since, allowed) = (Instant::now(), patience.next),
                Heard::Nothing => {}
            }
            let late = since.elapsed() > allowed;
            if exited.is_none() && (quiet || late || self.open_streams == 0) {
                exited = self.child.try_wait().ok().flatten();
                if exited.is_some() {
                    // What it left running would hold the pipes open.
                    let _ = self.child.start_kill();
                    (since, allowed) = (Instant::now(), Duration::from_secs(1));
                }
            }
            if let Some(ceiling) = self.ceiling.as_mut().filter(|_| exited.is_none())
                && ceiling.is_passed()
            {
                return Ending::Crash(format!("using more than {} MB", ceiling.megabytes));
            }
            match exited {
                _ if self.stdout.len() > patience.bytes => return Ending::Flood,
                // Whoever stops a run may stop its targets too.
                Some(status)
                    if !status.success() && interrupt::by_user() && !self.started_after_interrupt =>
                {
                    return Ending::Interrupted;
                }
                Some(status) if self.open_streams == 0 || since.elapsed() > allowed => return status.into(),
                None if late => return Ending::TimeOut(allowed),
                // A little time is left for confirming what was found.
                _ if interrupt::requested() && began.elapsed() > patience.grace => {
                    return Ending::Interrupted;
                }
                _ => {}
            }
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Either fails only if the group is gone already.
        let _ = self.child.start_kill();
        let _ = self.child.wait();
    }
}
