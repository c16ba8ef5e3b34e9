//! How a process has ended, on any system.

use std::process::ExitStatus;
use std::time::Duration;

/// Why the harness stopped listening.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Ending {
    /// The process has said all that was wanted, and may still be running.
    Done,
    /// The process has exited with this status.
    Exit(i32),
    /// A driver's call has raised an exception with this message.
    Raised(String),
    /// The compiler of `--through` has ended with this status, and with a refusal that these words describe.
    Refusal(i32, String),
    /// Death by its own fault, with the cause.
    Crash(String),
    /// Death by something that comes from outside the process.
    Killed(String),
    /// No answer has come. This holds the time that was allowed for the first answer.
    TimeOut(Duration),
    /// The process has written more than any program should.
    Flood,
    /// The run was stopped, or the program never reached the target. This says nothing of the target.
    Interrupted,
}

impl std::fmt::Display for Ending {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Ending::Done | Ending::Raised(_) => Ok(()),
            Ending::Exit(code) => write!(f, "exit status {code}"),
            Ending::Refusal(code, _) => write!(f, "exit status {code} of the compiler"),
            Ending::Crash(cause) | Ending::Killed(cause) => write!(f, "death by {cause}"),
            Ending::TimeOut(_) => f.write_str("a time-out"),
            Ending::Flood => f.write_str("too much output"),
            Ending::Interrupted => f.write_str("an interruption"),
        }
    }
}

/// The signals that a person, a scheduler or the system sends. Any other is the process's own fault.
#[cfg(unix)]
const FROM_OUTSIDE: [i32; 7] = {
    use signal_hook::consts::*;
    [SIGHUP, SIGINT, SIGQUIT, SIGKILL, SIGTERM, SIGUSR1, SIGUSR2]
};

impl From<ExitStatus> for Ending {
    fn from(status: ExitStatus) -> Ending {
        // The status displays as `signal: 11 (SIGSEGV)`.
        let signal = || status.to_string().replace(" (core dumped)", "").replace("signal:", "signal");
        #[cfg(unix)]
        if std::os::unix::process::ExitStatusExt::signal(&status)
            .is_some_and(|number| FROM_OUTSIDE.contains(&number))
        {
            return Ending::Killed(signal());
        }
        status.code().map_or_else(|| Ending::Crash(signal()), Ending::of_code)
    }
}

impl Ending {
    /// Windows has no signals. A process that dies there ends with the code of its exception, which is far above the
    /// 255 that other systems allow and far below the small negative numbers that programs return.
    fn of_code(code: i32) -> Ending {
        let name = match code.cast_unsigned() {
            0xC000_013A | 0x4001_0004 => return Ending::Killed("Ctrl-C or a closed console".into()),
            0xC000_0005 => " (access violation)",
            0xC000_0094 => " (integer division by zero)",
            0xC000_00FD => " (stack overflow)",
            0xC000_0374 => " (heap corruption)",
            0xC000_0409 | 0x4000_0015 => " (abort)",
            0xE06D_7363 | 0xE043_4352 => " (uncaught exception)",
            // The other exceptions of Windows, which get no name here.
            0x8000_0001..=0x8000_0004 | 0xC000_0000..=0xC0FF_FFFF => "",
            _ => return Ending::Exit(code),
        };
        Ending::Crash(format!("exception {code:#010X}{name}"))
    }

    /// Whether the process is still there, and answers.
    pub fn goes_on(&self) -> bool {
        matches!(self, Ending::Done | Ending::Raised(_))
    }

    pub fn is_death(&self) -> bool {
        matches!(self, Ending::Crash(_) | Ending::Killed(_))
    }
}

#[cfg(test)]
mod tests {
    use super::Ending;

    #[test]
    fn an_exception_on_windows_is_a_crash_and_no_error() {
        let of = |code: u32| Ending::of_code(code.cast_signed());
        assert_eq!(of(0xC000_0005).to_string(), "death by exception 0xC0000005 (access violation)");
        for code in [0xC000_001D, 0xC000_0094, 0xC000_00FD, 0xC000_0409, 0x8000_0003, 0xE06D_7363] {
            assert!(matches!(of(code), Ending::Crash(_)), "{code:x}");
        }
        assert!(matches!(of(0xC000_013A), Ending::Killed(_)));
        for code in [0, 1, 3, 65, 70, 101, 255, -1, -70] {
            assert_eq!(Ending::of_code(code), Ending::Exit(code));
        }
    }
}
