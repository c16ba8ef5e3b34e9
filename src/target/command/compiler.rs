//! A compiler or minifier that each program goes through before the target runs it.

use std::time::{Duration, Instant};

use bigstep_spec::Error;

use super::ending::Ending;
use super::launch::{Launch, Mode};
use super::printing::gist;
use super::process::{Heard, Patience};
use super::session::{Transcript, tail};
use super::shell::quote;
use super::state::Command;
use crate::answer::{Reply, is_headline, names_error};
use crate::dialect::Style;
use crate::target::exchange::{Compilation, Exchange};

/// In a compiler's command: the file that it writes.
const OUT: &str = "{out}";
/// A compiler may add a run-time library of its own.
const MOST_BYTES: usize = 64 << 20;

impl Launch {
    /// How the compiler is started, so that it writes to `out` if it writes a file.
    pub(super) fn compiler(&self, out: &str) -> Option<Launch> {
        let command = self.through.as_ref()?.iter().map(|word| word.replace(OUT, out)).collect();
        Some(Launch { command, driver: None, mode: Mode::Each, through: None, ..self.clone() })
    }

    pub(super) fn compiles_to_file(&self) -> bool {
        self.through.iter().flatten().any(|word| word.contains(OUT))
    }
}

/// The words with which a compiler has refused `program`, as they would be for any program like it.
fn refusal(said: &[u8], program: &str) -> String {
    let said = String::from_utf8_lossy(said);
    let lines = || said.lines().filter(|line| !line.trim().is_empty());
    let message = lines()
        .find(|line| is_headline(line.trim()))
        .or_else(|| lines().find(|line| names_error(line)))
        .or(lines().next());
    match gist(message.unwrap_or(""), program) {
        words if words.is_empty() => "a refusal to compile".into(),
        words => format!("a refusal to compile ({words})"),
    }
}

impl Command {
    /// What the compiler makes of `input`, if there is a compiler. An error holds all that came of it instead.
    pub(super) fn compile(&self, input: &str) -> Result<Option<String>, Box<Transcript>> {
        let extension = &self.writer.dialect.extension;
        let out = self.scratch.path().join(format!("compiled.{extension}"));
        let Some(compiler) = self.launch.compiler(&out.to_string_lossy()) else { return Ok(None) };
        // An old file must not pass for the new one.
        let _ = std::fs::remove_file(&out);
        let (mut process, rest) =
            compiler.start(input.into(), self.scratch.path(), extension).map_err(Transcript::unstarted)?;
        process.send(rest.unwrap_or_default());
        process.close_input();
        // A compiler is not hurried: it takes its time even for a program that would run at once.
        let first = self.launch.timeout + self.launch.startup_timeout;
        let patience = Patience { first, bytes: MOST_BYTES, ..self.patience(1, true) };
        let ending = process.listen(patience, |_, _| Heard::Nothing);
        let (stdout, stderr) = (std::mem::take(&mut process.stdout), std::mem::take(&mut process.stderr));
        let made =
            if self.launch.compiles_to_file() { std::fs::read(&out).ok() } else { Some(stdout.clone()) };
        let ending = match (ending, made) {
            (Ending::Exit(0), Some(text)) => return Ok(Some(String::from_utf8_lossy(&text).into_owned())),
            (Ending::Exit(status), _) => {
                Ending::Refusal(status, refusal(if stderr.is_empty() { &stdout } else { &stderr }, input))
            }
            (other, _) => other,
        };
        Err(Box::new(Transcript { replies: Vec::new(), ending, stdout, stderr, compiled: None }))
    }

    /// How long the compiler takes for the plainest program. An error says that it makes nothing of that.
    pub(super) fn try_compiler(&self) -> Result<Duration, Error> {
        let plain = self.plainest().and_then(|plain| self.text(&plain, 0));
        let (began, text) = (Instant::now(), plain.unwrap_or_default());
        let input = if self.launch.is_framed() { text } else { self.input(&[&text], 0) };
        let said = match self.compile(&input) {
            Ok(None) => return Ok(Duration::ZERO),
            Ok(Some(made)) if !made.trim().is_empty() => return Ok(began.elapsed()),
            Ok(Some(_)) => Exchange { ending: "no output".into(), ..Reply::Unsent.into() },
            Err(failed) if failed.ending == Ending::Interrupted && !failed.stderr.is_empty() => {
                return Err(Error::new(String::from_utf8_lossy(&failed.stderr)).within("--through"));
            }
            Err(failed) => {
                Exchange { stdout: tail(&failed.stdout), ..self.exchange("", 0, Reply::Unsent, &failed) }
            }
        };
        Err(Error::new(format!(
            "the set-up is the likely cause: the compiler makes nothing of the plainest program.\n{}\
             In --through, `{{}}` stands for the file to read and `{OUT}` for the one to write. \
             Without them, standard input and output are used.",
            Exchange { sent: input, ..said }.to_text()
        )))
    }

    /// `exchange`, with what the last of `texts` gives when it is not compiled.
    pub(super) fn beside_uncompiled(&mut self, exchange: Exchange, texts: &[&str], style: Style) -> Exchange {
        let Some(words) = self.launch.through.take() else { return exchange };
        let command = words.iter().map(|word| if word.contains('{') { word.clone() } else { quote(word) });
        let compilation = Compilation {
            command: command.collect::<Vec<_>>().join(" "),
            uncompiled: self.alone(texts, style).reply,
            passes_uncompiled: false,
        };
        self.launch.through = Some(words);
        Exchange { compilation: Some(compilation), ..exchange }
    }
}
