//! Whether the run has to end, since the user has asked for that or its time is up.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

static IS_LATE: AtomicBool = AtomicBool::new(false);

pub(crate) fn requested() -> bool {
    by_user() || IS_LATE.load(Ordering::Relaxed)
}

pub(crate) fn by_user() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

/// Does `work`, which is asked to end once `time` is up.
pub(crate) fn within<R>(time: Option<Duration>, work: impl FnOnce() -> R) -> R {
    let Some(time) = time else { return work() };
    let (sender, done) = mpsc::channel::<()>();
    let result = std::thread::scope(|scope| {
        scope.spawn(move || {
            IS_LATE.store(done.recv_timeout(time) == Err(RecvTimeoutError::Timeout), Ordering::Relaxed)
        });
        let _keeps_timer = sender;
        work()
    });
    IS_LATE.store(false, Ordering::Relaxed);
    result
}

/// From now on, the signals that would end the process let it end its targets and report first.
#[cfg(feature = "cli")]
pub(crate) fn listen() {
    let signals = signal_hook::consts::TERM_SIGNALS.iter();
    #[cfg(unix)]
    let signals = signals.chain(Some(&signal_hook::consts::SIGHUP).filter(|_| !ignores_hang_ups()));
    for signal in signals {
        // If this fails, the signal keeps its usual effect.
        let _ = signal_hook::flag::register(*signal, REQUESTED.clone());
    }
}

/// Under `nohup` a hang-up must stay ignored. Linux says whether it is. Elsewhere the sign is that `nohup` takes
/// the terminal away.
#[cfg(all(feature = "cli", unix))]
fn ignores_hang_ups() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask =
        status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    let no_terminal = || !std::io::IsTerminal::is_terminal(&std::io::stderr());
    mask.map_or_else(no_terminal, |mask| mask >> (signal_hook::consts::SIGHUP - 1) & 1 == 1)
}
