//! Finds out whether a target's messages reach standard error late, as they do through a relay: another process
//! that passes them on. Calibration asks this, since a late message would be taken for that of the next program.

use std::slice::from_ref;

use rustc_hash::FxHashSet;

use super::decode::{ControlRun, ControlRuns, Decoder, outline};
use super::ending::Ending;
use super::launcher::Launcher;
use super::raw::Transcript;
use super::transport::Transport;

/// So many controls that show no error are run again. A fault of the target may explain the first of them.
const MOST_RETRIES: usize = 2;

fn shows_no_error(decoder: &Decoder, control: &ControlRun, transcript: &Transcript) -> bool {
    matches!(transcript.ending, Ending::Done | Ending::Exit(0))
        && !decoder.decode(&control.request, transcript).reply.is_error()
}

/// The lines of standard error, each with all its numbers made the same.
fn stderr_outlines(transcript: &Transcript) -> FxHashSet<String> {
    transcript.stderr.lines().map(outline).collect()
}

/// Whether a control that has shown no error does write a message, when `transport` waits for the end of its process.
/// `heard` has the controls as they have run so far.
pub(super) fn comes_after_the_end(
    launcher: &Launcher,
    decoder: &Decoder,
    transport: &dyn Transport,
    heard: &ControlRuns,
) -> bool {
    let in_the_end =
        |control: &ControlRun| stderr_outlines(&transport.run_fresh(launcher, from_ref(&control.request)));
    let missed =
        heard.failures.iter().filter(|control| shows_no_error(decoder, control, &control.transcript));
    missed.take(MOST_RETRIES).any(|control| {
        let new_lines = &in_the_end(control) - &stderr_outlines(&control.transcript);
        // A greeting or a farewell on standard error comes with a control that ends well too.
        !new_lines.is_empty()
            && !new_lines.is_subset(&heard.numbers.first().map(in_the_end).unwrap_or_default())
    })
}

/// Whether a control whose error shows on standard error alone can end before its message is written. A quick relay,
/// such as `tee`, is seldom late by itself, so the transport blocks standard error to find out.
pub(super) fn can_be_overtaken(
    launcher: &Launcher,
    decoder: &Decoder,
    transport: &dyn Transport,
    heard: &ControlRuns,
) -> bool {
    let is_on_stderr_alone = |control: &&ControlRun| {
        let without_stderr = Transcript { stderr: String::new(), ..control.transcript.clone() };
        shows_no_error(decoder, control, &without_stderr)
            && !shows_no_error(decoder, control, &control.transcript)
    };
    let control = heard.failures.iter().find(is_on_stderr_alone);
    control.is_some_and(|control| transport.overtakes_stderr(launcher, &control.request))
}
