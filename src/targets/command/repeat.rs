//! The command line that shows a finding again, without bigstep. In a command, `{}` stands for a file with the
//! program, and `{program}` for its text. With neither, the program goes to standard input.

use std::path::Path;

use super::launch::{Launch, Mode};
use super::shell::Shell;

/// A longer program is not put into a command line.
const LONGEST: usize = 16_000;

impl Launch {
    /// A line that gives `input` to the target. `None` where there is none that could be pasted. `keeps_layout`
    /// says that white space is under test, so that every character has to arrive as it is.
    pub fn repeat(&self, input: &str, extension: &str, keeps_layout: bool) -> Option<String> {
        let shell = Shell::of_user();
        let out = format!("bigstep-compiled.{extension}");
        // With `--through`, the user's compiler first writes the file `out`, and the target then runs that.
        let steps = match self.compiler(&out) {
            None => self.steps(shell, input, extension, keeps_layout)?,
            // The compiled text would have to go into a JSON request or into an argument, which no simple
            // line can do.
            Some(_) if self.mode == Mode::Jsonl || self.mentions("{program}") => return None,
            Some(compiler) => {
                let mut steps = compiler.steps(shell, input, extension, keeps_layout)?;
                let compile = steps.pop()?;
                steps.push(if self.compiles_to_file() { compile } else { shell.into_file(&compile, &out) });
                let run = self.call(shell, &out, "");
                steps.push(if self.mentions("{}") { run } else { shell.out_of_file(&run, &out) });
                steps
            }
        };
        let folder = self
            .directory
            .as_ref()
            .filter(|directory| *directory != Path::new("."))
            .map(|directory| directory.to_string_lossy());
        // The steps are joined into one line. PowerShell sets the environment once for the line, and a POSIX
        // shell for each call.
        Some(shell.prepared(&steps, &self.environment, folder.as_deref()))
    }

    /// The commands that give `input` to this command, as a file, as an argument or on standard input.
    fn steps(&self, shell: Shell, input: &str, extension: &str, keeps_layout: bool) -> Option<Vec<String>> {
        // A plain `echo` adds a line end, and tabs and carriage returns may not survive pasting. An exact
        // text is written with escapes instead.
        let is_exact = keeps_layout && (!input.ends_with('\n') || input.contains(['\r', '\t']));
        let bare = input.trim_end();
        let file = format!("bigstep-finding.{extension}");
        if bare.len() > LONGEST || (bare.contains('\n') && self.mentions("{program}")) {
            return None;
        }
        let call = self.call(shell, &file, bare);
        Some(match (self.mentions("{}"), self.mentions("{program}")) {
            (true, _) => vec![shell.write(input, is_exact, &file), call],
            (_, true) => vec![call],
            _ => vec![shell.feed(input, is_exact, &call)],
        })
    }

    /// The command itself, with `file` and `program` in their places.
    fn call(&self, shell: Shell, file: &str, program: &str) -> String {
        shell.call(&self.words(file, program), &self.environment, self.memory_megabytes)
    }
}
