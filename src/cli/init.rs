//! `init`: finds out by experiment how to talk to an interpreter, and writes that down as a target file.
//! `discovery` does the work.

use std::path::PathBuf;

use bigstep_spec::Error;
use clap::Args;

use super::options::SettingFlags;
use super::targets::ProcessFlags;
use super::terminal::say;
use crate::campaign::prepare::USUAL_FILE;
use crate::discovery::{Draft, discover};
use crate::targets::command::launch::Driver;
use crate::targets::command::shell::quote;
use crate::wording::inline;
use crate::{interrupt, stored};

#[derive(Args)]
#[command(group(clap::ArgGroup::new("interpreter").required(true).args(["racket", "python", "node", "command"])))]
pub(super) struct Init {
    /// A Racket file to load
    #[arg(long, value_name = "FILE")]
    racket: Option<PathBuf>,
    /// A Python file to load
    #[arg(long, value_name = "FILE")]
    python: Option<PathBuf>,
    /// A JavaScript file to load in Node
    #[arg(long, value_name = "FILE")]
    node: Option<PathBuf>,
    /// The expression that runs a program, with the word PROGRAM in its place [default: the usual ones are tried]
    #[arg(long, value_name = "EXPRESSION", conflicts_with = "command")]
    call: Option<String>,
    /// A syntax, a built-in dialect or a dialect file [default: the usual ones are tried]
    #[arg(long, value_name = "NAME|FILE")]
    syntax: Option<String>,
    /// The target file to write
    #[arg(long, short, value_name = "FILE", default_value = USUAL_FILE)]
    output: PathBuf,
    /// Replace the file if it is there
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    process_flags: ProcessFlags,
    #[command(flatten)]
    language: SettingFlags,
    /// A command, run without a shell. `{}` stands for a file with the program, `{program}` for its text
    #[arg(last = true, value_name = "COMMAND")]
    command: Vec<String>,
}

impl Init {
    pub fn run(self) -> Result<(), Error> {
        // The path as messages show it: on one line, and cut to 300 characters.
        let path = inline(&self.output.to_string_lossy(), 300);
        // A stream, such as `/dev/stdout`, has nothing to overwrite.
        if self.output.exists() && !self.force && !stored::is_stream(&self.output) {
            return Err(Error::new(format!("{path} is there already; pass --force, or another --output")));
        }
        stored::check_writable(&self.output)?;
        // From here on, Ctrl-C lets bigstep end the target's processes first.
        interrupt::listen();
        let ProcessFlags { mode, through, timeout, startup_timeout, memory } = self.process_flags;
        // The draft holds what the user has said, with an empty text for what is left to find out. `file` is
        // the text of the target file, and `account` tells the user what was found.
        let (file, account) = discover(&Draft {
            path: self.output.clone(),
            command: self.command,
            driver: self
                .racket
                .map(|file| (Driver::Racket, file))
                .or(self.python.map(|file| (Driver::Python, file)))
                .or(self.node.map(|file| (Driver::Node, file))),
            call: self.call.unwrap_or_default(),
            syntax: self.syntax.unwrap_or_default(),
            settings: self.language.settings()?,
            mode,
            through: through.unwrap_or_default(),
            timeout,
            startup_timeout,
            memory,
            ..Draft::default()
        })?;
        stored::write(&self.output, &file)?;
        let target = if path == USUAL_FILE { String::new() } else { format!(" --target {}", quote(&path)) };
        say(&format!("{account}\nWrote {path}. Next:  bigstep check{target}\n")).map(drop)
    }
}
