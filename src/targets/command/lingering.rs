//! How long to wait for the children of a process that has exited. A child may still be passing on its error
//! messages, as `tee` does. Or it may be a helper that holds the streams open and never writes, and then
//! waiting is in vain.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::time::Duration;

const FULL_WAIT: Duration = Duration::from_millis(500);
/// What happens within this time of the exit has not kept anyone waiting.
pub(super) const SHORT_WAIT: Duration = Duration::from_millis(10);
/// Waiting is given up once silent children have earned this many points. Each earns one.
const ENOUGH_EVIDENCE: u32 = 8;
/// The points for a silent child after a program that had to fail. A child that passes messages on would have
/// written then.
const EVIDENCE_OF_FAILURE: u32 = 4;

/// What has happened on the streams of a process after its exit.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aftermath {
    /// They were closed at once.
    Nothing,
    /// A child has held them open, and has written nothing.
    Silence,
    /// A child has written to them.
    Writing,
}

/// What the processes of one command have shown.
#[derive(Default)]
pub(super) struct Lingering {
    /// Whether a child has ever written after the exit.
    has_paid_off: AtomicBool,
    /// The points that silent children have earned.
    evidence_against: AtomicU32,
}

impl Lingering {
    pub fn wait(&self) -> Duration {
        let is_in_vain =
            !self.has_paid_off.load(Relaxed) && self.evidence_against.load(Relaxed) >= ENOUGH_EVIDENCE;
        if is_in_vain { SHORT_WAIT } else { FULL_WAIT }
    }

    /// `had_to_fail` says that the process was to report an error.
    pub fn learn(&self, aftermath: Aftermath, had_to_fail: bool) {
        match aftermath {
            Aftermath::Writing => self.has_paid_off.store(true, Relaxed),
            Aftermath::Silence if self.evidence_against.load(Relaxed) < ENOUGH_EVIDENCE => {
                self.evidence_against.fetch_add(if had_to_fail { EVIDENCE_OF_FAILURE } else { 1 }, Relaxed);
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wait_after(processes: &[(Aftermath, bool)]) -> Duration {
        let lingering = Lingering::default();
        processes.iter().for_each(|(aftermath, had_to_fail)| lingering.learn(*aftermath, *had_to_fail));
        lingering.wait()
    }

    #[test]
    fn waiting_ends_only_where_children_stay_and_never_write() {
        let silent = (Aftermath::Silence, true);
        assert_eq!(wait_after(&[(Aftermath::Nothing, true); 9]), FULL_WAIT);
        assert_eq!(wait_after(&[(Aftermath::Silence, false); 6]), FULL_WAIT);
        assert_eq!(wait_after(&[silent, silent]), SHORT_WAIT);
        assert_eq!(wait_after(&[(Aftermath::Writing, true), silent, silent]), FULL_WAIT);
    }
}
