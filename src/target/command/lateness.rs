//! Finds out whether a target's messages reach standard error late, as they do through another process.

use std::slice::from_ref;
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::decode::{Decoder, Heard, HeardControls, outline};
use super::ending::Ending;
use super::launcher::Launcher;
use super::raw::Transcript;
use super::transport::{Protocol, Transport};

/// So many controls that show no error are run again. A fault of the target may explain the first of them.
const MOST_RETRIES: usize = 2;
/// A quick relay, such as `tee`, is late for only a few messages in a hundred.
const REPEATS: usize = 300;
const MOST_TIME_FOR_REPEATS: Duration = Duration::from_millis(300);

fn shows_no_error(decoder: &Decoder, control: &Heard, transcript: &Transcript) -> bool {
    matches!(transcript.ending, Ending::Done | Ending::Exit(0))
        && !decoder.decode(&control.request, transcript).reply.is_error()
}

fn stderr_outlines(transcript: &Transcript) -> FxHashSet<String> {
    transcript.stderr.lines().map(outline).collect()
}

/// Whether a control that has shown no error does write a message, if its process is waited for to the very end.
pub(super) fn comes_after_the_end(
    launcher: &mut Launcher,
    decoder: &Decoder,
    protocol: Protocol,
    heard: &HeardControls,
) -> bool {
    let transport = protocol.for_late_stderr().transport();
    // The launcher waits for a process's children only while this is set.
    launcher.has_late_stderr = true;
    let in_the_end =
        |control: &Heard| stderr_outlines(&transport.run_fresh(launcher, from_ref(&control.request)));
    let missed =
        heard.failures.iter().filter(|control| shows_no_error(decoder, control, &control.transcript));
    let is_late = missed.take(MOST_RETRIES).any(|control| {
        let new_lines = &in_the_end(control) - &stderr_outlines(&control.transcript);
        // A greeting or a farewell on standard error comes with a control that ends well too.
        !new_lines.is_empty()
            && !new_lines.is_subset(&heard.numbers.first().map(in_the_end).unwrap_or_default())
    });
    launcher.has_late_stderr = false;
    is_late
}

/// Whether a process that is kept, and that has only standard error to show an error, does not always show it in time.
pub(super) fn is_sometimes_missed(
    launcher: &Launcher,
    decoder: &Decoder,
    transport: &mut dyn Transport,
    heard: &HeardControls,
) -> bool {
    let is_on_stderr_alone = |control: &&Heard| {
        let without_stderr = Transcript { stderr: String::new(), ..control.transcript.clone() };
        shows_no_error(decoder, control, &without_stderr)
            && !shows_no_error(decoder, control, &control.transcript)
    };
    let Some(control) = heard.failures.iter().find(is_on_stderr_alone) else { return false };
    let began = Instant::now();
    for _ in 0..REPEATS {
        if !transport.has_process() || began.elapsed() > MOST_TIME_FOR_REPEATS {
            break;
        }
        let delivery = transport.run(launcher, from_ref(&control.request));
        if delivery.transcripts.iter().any(|transcript| shows_no_error(decoder, control, transcript)) {
            return true;
        }
    }
    false
}
