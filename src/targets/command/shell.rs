//! Command lines for the user's shell, each on one line and ready to paste.

use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shell {
    Posix,
    /// Only what version 5.1 has, since that comes with Windows.
    PowerShell,
}

use Shell::{Posix, PowerShell};

/// `word` as one word of the user's shell.
pub(crate) fn quote(word: &str) -> String {
    Shell::of_user().quote(word)
}

impl Shell {
    /// The shell that bigstep was probably started from. PowerShell and Windows set `PSModulePath`, and Git
    /// Bash sets `MSYSTEM`.
    pub fn of_user() -> Shell {
        let is_set = |name| std::env::var_os(name).is_some();
        if is_set("PSModulePath") && !is_set("MSYSTEM") { PowerShell } else { Posix }
    }

    pub fn quote(self, word: &str) -> String {
        let is_plain = |more: &str| {
            !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || more.contains(c))
        };
        match self {
            Posix if is_plain("+-./:@_,") => word.to_owned(),
            Posix => format!("'{}'", word.replace('\'', r"'\''")),
            // PowerShell splits a flag at a point, and reads `1e3` as a number, so fewer words are plain
            // there.
            PowerShell if is_plain("-_") && word.starts_with('-') => word.to_owned(),
            PowerShell if is_plain(r"-./\_") && word.starts_with(char::is_alphabetic) => word.to_owned(),
            // Within single quotes a quote is written twice, and PowerShell counts curly quotes as quotes too.
            PowerShell => {
                let doubled = |c| std::iter::repeat_n(c, if "'‘’‚‛".contains(c) { 2 } else { 1 });
                format!("'{}'", word.chars().flat_map(doubled).collect::<String>())
            }
        }
    }

    /// What gives `text`: a command, or in PowerShell a string. With `is_exact`, every character is kept. Otherwise
    /// the white space at the end may become one line end.
    fn source(self, text: &str, is_exact: bool) -> String {
        // `sign` is the character that starts an escape, and `special` has the others that need one.
        let escaped = |sign: char, special: &str| {
            let escape = |c: char| match c {
                '\n' => format!("{sign}n"),
                '\r' => format!("{sign}r"),
                '\t' => format!("{sign}t"),
                _ if c == sign || special.contains(c) => format!("{sign}{c}"),
                _ => c.into(),
            };
            text.chars().map(escape).collect::<String>()
        };
        match self {
            PowerShell => format!("\"{}\"", escaped('`', "$\"“”„")),
            Posix if is_exact => format!("printf %b {}", self.quote(&escaped('\\', ""))),
            Posix => {
                let text = text.trim_end();
                let echo = if text.contains(['\\', '\n']) { r"printf '%s\n'" } else { "echo" };
                format!("{echo} {}", text.lines().map(|line| self.quote(line)).collect::<Vec<_>>().join(" "))
            }
        }
    }

    /// The command that writes `text` into `file`.
    pub fn write(self, text: &str, is_exact: bool, file: &str) -> String {
        match self {
            Posix => format!("{} > {file}", self.source(text, is_exact)),
            // PowerShell's own `>` would write UTF-16. A string there is always exact, hence the `true`.
            PowerShell => format!("[IO.File]::WriteAllText(\"$PWD/{file}\", {})", self.source(text, true)),
        }
    }

    /// `command` with `text` on its standard input.
    pub fn feed(self, text: &str, is_exact: bool, command: &str) -> String {
        // PowerShell ends the last line by itself.
        let text = if self == PowerShell { text.strip_suffix('\n').unwrap_or(text) } else { text };
        format!("{} | {command}", self.source(text, is_exact))
    }

    /// `command` with its output going into `file`.
    pub fn into_file(self, command: &str, file: &str) -> String {
        match self {
            Posix => format!("{command} > {file}"),
            PowerShell => format!("[IO.File]::WriteAllLines(\"$PWD/{file}\", [string[]]@({command}))"),
        }
    }

    /// `command` with `file` on its standard input.
    pub fn out_of_file(self, command: &str, file: &str) -> String {
        match self {
            Posix => format!("{command} < {file}"),
            PowerShell => format!("Get-Content {file} | {command}"),
        }
    }

    /// One command. In PowerShell it gets its `environment` from `prepared`, and memory is not capped.
    pub fn call(
        self,
        words: &[String],
        environment: &BTreeMap<String, String>,
        megabytes: Option<u64>,
    ) -> String {
        let words = words.iter().map(|word| self.quote(word)).collect::<Vec<_>>().join(" ");
        if self == PowerShell {
            return format!("& {words}");
        }
        let variables: String =
            environment.iter().map(|(name, value)| self.quote(&format!("{name}={value}")) + " ").collect();
        let command = if variables.is_empty() { words } else { format!("env {variables}{words}") };
        match megabytes.and_then(super::memory_limit::kernel_limit) {
            Some(limit) => format!("({limit} && {command})"),
            None => command,
        }
    }

    /// One line that runs `steps` in turn, perhaps in another `folder`. Only PowerShell sets the `environment` here.
    pub fn prepared(
        self,
        steps: &[String],
        environment: &BTreeMap<String, String>,
        folder: Option<&str>,
    ) -> String {
        let string = |text: &str| self.source(text, true);
        match (self, folder) {
            (Posix, None) => steps.join(" && "),
            (Posix, Some(folder)) => format!("(cd {} && {})", self.quote(folder), steps.join(" && ")),
            (PowerShell, _) => {
                let set = |(name, value): (&String, &String)| {
                    format!("Set-Item -LiteralPath {} {}", string(&format!("env:{name}")), string(value))
                };
                let enter = folder.map(|folder| format!("Push-Location -LiteralPath {}", string(folder)));
                let all = environment.iter().map(set).chain(enter).chain(steps.iter().cloned());
                all.chain(folder.map(|_| "Pop-Location".into())).collect::<Vec<_>>().join("; ")
            }
        }
    }
}
