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
    let signals = signals.chain(Some(&signal_hook::consts::SIGHUP).filter(|_| has_terminal()));
    for signal in signals {
        // If this fails, the signal keeps its usual effect.
        let _ = signal_hook::flag::register(*signal, REQUESTED.clone());
    }
}

/// `nohup` takes the terminal away, and then a hang-up must stay ignored.
#[cfg(all(feature = "cli", unix))]
fn has_terminal() -> bool {
    std::io::IsTerminal::is_terminal(&std::io::stderr())
}
