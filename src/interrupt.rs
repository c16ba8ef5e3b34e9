//! Whether the user has asked the run to end.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

pub(crate) fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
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
