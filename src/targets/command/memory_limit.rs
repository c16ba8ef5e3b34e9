//! Holds the processes of a target to `--memory`.
//!
//! Only Linux can be asked to refuse an allocation, and it does not count shared memory. So on every system the
//! processes are watched too.

use std::time::{Duration, Instant};

use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

/// The time between two looks at the system's processes. A look takes some milliseconds, and most programs have
/// ended before the first one.
const BETWEEN_LOOKS: Duration = Duration::from_millis(50);

/// The shell command by which a process lowers its own limit, where that has an effect. `ulimit` counts kilobytes.
pub(super) fn kernel_limit(megabytes: u64) -> Option<String> {
    cfg!(target_os = "linux").then(|| format!("ulimit -d {}", megabytes.saturating_mul(1024)))
}

/// Watches the process `root`, and those that it starts.
pub(super) struct MemoryWatch {
    pub megabytes: u64,
    root: Pid,
    looked: Instant,
}

impl MemoryWatch {
    pub fn new(megabytes: u64, root: u32) -> MemoryWatch {
        MemoryWatch { megabytes, root: Pid::from_u32(root), looked: Instant::now() }
    }

    /// Whether the process, or one that it has started, holds more than it may.
    pub fn is_exceeded(&mut self) -> bool {
        if self.looked.elapsed() < BETWEEN_LOOKS {
            return false;
        }
        let mut system = System::new();
        let wanted = ProcessRefreshKind::nothing().without_tasks().with_memory();
        // `true` leaves out the processes that have ended.
        system.refresh_processes_specifics(ProcessesToUpdate::All, true, wanted);
        self.looked = Instant::now();
        let all = system.processes();
        // Windows reuses the numbers of processes, so the parents may form a circle, and the walk needs a limit.
        let is_ours = |pid: Pid| {
            let ancestors = std::iter::successors(Some(pid), |pid| all.get(pid)?.parent());
            ancestors.take(all.len()).any(|pid| pid == self.root)
        };
        all.values().any(|process| {
            process.memory() > self.megabytes.saturating_mul(1 << 20) && is_ours(process.pid())
        })
    }
}
