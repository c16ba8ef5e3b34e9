//! The two ways in which a run is asked to end early: the user interrupts it, or its time is up.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

/// A signal comes to the whole process, so this is a static.
static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Whether the user has pressed Ctrl-C, or sent a signal like it.
pub(crate) fn by_user() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// When the `--time` of one run is up. The default is never.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Deadline(Option<Instant>);

impl Deadline {
    /// The deadline for a run that starts now, and that may take `time`.
    pub fn after(time: Option<Duration>) -> Deadline {
        Deadline(time.and_then(|time| Instant::now().checked_add(time)))
    }

    fn has_passed(self) -> bool {
        self.0.is_some_and(|end| Instant::now() >= end)
    }

    /// Whether the run has to end, for either reason.
    pub fn must_end(self) -> bool {
        by_user() || self.has_passed()
    }

    /// Whether it has to end only since its time is up.
    pub fn is_out_of_time(self) -> bool {
        !by_user() && self.has_passed()
    }
}

/// From now on, the signals that would end the process let it end its targets and report first.
#[cfg(feature = "cli")]
pub(crate) fn listen() {
    let signals = signal_hook::consts::TERM_SIGNALS.iter();
    #[cfg(unix)]
    let signals = signals.chain((!ignores_hang_ups()).then_some(&signal_hook::consts::SIGHUP));
    for signal in signals {
        // If this fails, the signal keeps its usual effect.
        let _ = signal_hook::flag::register(*signal, INTERRUPTED.clone());
    }
}

/// Under `nohup` a hang-up must stay ignored. Linux says whether it is, in a mask with a bit for each signal.
/// Elsewhere the sign is that `nohup` takes the terminal away.
#[cfg(all(feature = "cli", unix))]
fn ignores_hang_ups() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask =
        status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    let no_terminal = || !std::io::IsTerminal::is_terminal(&std::io::stderr());
    // The lowest bit is that of signal 1.
    mask.map_or_else(no_terminal, |mask| mask >> (signal_hook::consts::SIGHUP - 1) & 1 == 1)
}
