//! One program put to a target, with all that a person would want to see of it.

use bigstep_spec::text::clip;

use crate::answer::Reply;

/// What was sent, what came back, and how that was read.
#[derive(Clone, Debug)]
pub(crate) struct Exchange {
    pub reply: Reply,
    /// The exact text that the target got.
    pub sent: String,
    pub stdout: String,
    pub stderr: String,
    /// How the process ended, in words.
    pub ending: String,
    /// The exit status, if the process ended by itself.
    pub status: Option<i32>,
    /// Whether the process is gone or has stopped answering.
    pub is_over: bool,
    /// Whether a driver's call raised an error, or a `jsonl` target answered with one.
    pub raised: bool,
    /// If a line is all that shows an error, a sentence on why it was taken for one.
    pub why_error: Option<String>,
    /// A shell command that does the same.
    pub repeat: Option<String>,
    /// The call that a driver made, with the program in it.
    pub call: Option<String>,
    /// What the compiler of `--through` made of the text, which the target then got in its place.
    pub compiled: Option<String>,
    pub compilation: Option<Compilation>,
    pub crash_site: Option<CrashSite>,
}

/// The innermost frames of the stack trace of a crash, each as its file and line.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct CrashSite(pub Vec<String>);

/// With `--through`: what it takes to say whether the compiler is at fault, and not the target behind it.
#[derive(Clone, Debug)]
pub(crate) struct Compilation {
    /// The compiler's command, as a person would type it.
    pub command: String,
    /// The reply to the program as it was written. `None` if the target runs no program in that form.
    pub uncompiled: Option<Reply>,
    /// Whether that reply meets the rules.
    pub passes_uncompiled: bool,
}

impl From<Reply> for Exchange {
    fn from(reply: Reply) -> Exchange {
        Exchange {
            reply,
            sent: String::new(),
            stdout: String::new(),
            stderr: String::new(),
            ending: String::new(),
            status: None,
            is_over: false,
            raised: false,
            why_error: None,
            repeat: None,
            call: None,
            compiled: None,
            compilation: None,
            crash_site: None,
        }
    }
}

impl Exchange {
    /// What went in and what came out, indented, with long output cut short.
    pub fn to_text(&self) -> String {
        let none = String::new();
        let parts = [
            ("sent:", self.call.as_ref().unwrap_or(&self.sent)),
            ("compiled:", self.compiled.as_ref().unwrap_or(&none)),
            ("stdout:", &self.stdout),
            ("stderr:", &self.stderr),
            ("ended:", &self.ending),
        ];
        let part = |(label, text): (&str, &String)| {
            let mut lines: Vec<String> = text.lines().map(|line| clip(line, 200)).collect();
            // The first three lines and the last five are kept, since some languages put the message before the
            // stack and some after it.
            if lines.len() > 9 {
                lines.splice(3..lines.len() - 5, ["…".to_owned()]);
            }
            if lines.is_empty() {
                String::new()
            } else {
                format!("  {label:9} | {}\n", lines.join("\n            | "))
            }
        };
        parts.map(part).concat()
    }
}
