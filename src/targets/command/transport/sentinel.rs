//! The sentinel protocol. A program that prints a number goes before the first program and after each one, so all that
//! stands between two such numbers is the output of one program.

use std::borrow::Cow;

use super::marker::{MARKER_LINES, Marker};
use crate::dialect::Style;
use crate::targets::command::ending::Ending;
use crate::targets::command::launcher::Launcher;
use crate::targets::command::process::{Arrival, Output, Process, WaitLimits, take_text};
use crate::targets::command::raw::{Delivery, Request, Transcript};
use crate::targets::interface::SENTINEL;

/// Sentinels count up from `SENTINEL`, and go round after this many, so that they fit in 16 bits.
const NUMBERS: u32 = 500;

/// Whether `number` stands in `line`, and is no part of a longer one.
pub(super) fn has_number(line: &[u8], number: &str) -> bool {
    let is_at = |start: usize| {
        let (before, rest) = line.split_at(start);
        let goes_on = rest.get(number.len()).is_some_and(u8::is_ascii_digit);
        let is_tail = matches!(before, [.., b'0'..=b'9'] | [.., b'0'..=b'9', b'.']);
        rest.starts_with(number.as_bytes()) && !goes_on && !is_tail
    };
    (0..line.len()).any(|start| line[start] == number.as_bytes()[0] && is_at(start))
}

/// Gives out the sentinels of one target. Each has another number than the last, so one that is lost is noticed.
#[derive(Clone, Copy)]
pub(super) struct Sentinels {
    /// On how many lines the target shows each number. One that echoes its input has two.
    lines_each: usize,
    /// How far the latest number is above `SENTINEL`.
    count: u32,
}

/// The sentinels that stand among some programs.
pub(super) struct Script {
    numbers: Vec<String>,
    /// Whether the first sentinel stands before the first program, as it does in a new process.
    opens: bool,
    lines_each: usize,
    /// What stands in place of each number, if the target prints none.
    marker: Option<Marker>,
}

/// What a process has made of a script.
pub(super) struct ScriptResult {
    /// What it wrote before the first sentinel, if it has come to that.
    pub greeting: Option<String>,
    /// The output of each program whose sentinel has come back.
    pub outputs: Vec<String>,
    /// All else: the output of the program that was under way, standard error and the ending.
    pub rest: Transcript,
}

impl Sentinels {
    pub fn new(lines_each: usize) -> Sentinels {
        Sentinels { lines_each, count: 0 }
    }

    /// A number that is in none of the `taken` texts.
    fn next_number(&mut self, taken: [&str; 2]) -> String {
        let mut next = || {
            self.count = (self.count + 1) % NUMBERS;
            (SENTINEL + self.count).to_string()
        };
        (0..NUMBERS)
            .map(|_| next())
            .find(|number| !taken.iter().any(|text| text.contains(number)))
            .unwrap_or_default()
    }

    /// The input that has `requests` with their sentinels, and the script by which to cut the output. `opens` says
    /// that the process is new, so that a sentinel goes first. `None` if no sentinel can be written.
    pub fn script(
        &mut self,
        launcher: &Launcher,
        requests: &[Request],
        style: Style,
        opens: bool,
    ) -> Option<(String, Script)> {
        // Each sentinel is the text of one model program, with another number in the place of `SENTINEL`.
        let model = match &launcher.marker {
            Some(marker) => marker.texts(launcher, style)?,
            None => vec![launcher.text(launcher.sentinel.as_ref()?, style)?],
        };
        let usual = SENTINEL.to_string();
        let mut numbers = Vec::new();
        let mut texts = Vec::new();
        // `None` stands for the opening sentinel, which follows no program.
        for request in opens.then_some(None).into_iter().chain(requests.iter().map(Some)) {
            let text = request.map_or("", |request| &request.text);
            let expected = request.and_then(|request| request.expected).map(ToString::to_string);
            let number = self.next_number([&expected.unwrap_or_default(), text]);
            texts.extend(request.map(|_| Cow::Borrowed(text)));
            texts.extend(model.iter().map(|text| Cow::Owned(text.replacen(&usual, &number, 1))));
            numbers.push(number);
        }
        let input = launcher.file(&texts.iter().map(Cow::as_ref).collect::<Vec<_>>(), style);
        let marker = launcher.marker.clone();
        let lines_each = if marker.is_some() { MARKER_LINES } else { self.lines_each };
        Some((input, Script { numbers, opens, lines_each, marker }))
    }
}

/// Cuts standard output at the sentinels, as it arrives.
struct Cutter<'s> {
    script: &'s Script,
    /// The output before each sentinel that has come.
    pieces: Vec<String>,
    /// How much of the output has been searched.
    searched: usize,
    /// Where the first line with the present number starts, and how many such lines there have been.
    sighting: Option<(usize, usize)>,
    /// Whether a sentinel has come before the one that was due.
    is_out_of_step: bool,
}

impl Cutter<'_> {
    /// Searches the whole lines that are new in `output`, and takes out each piece whose sentinel has come.
    fn hear(&mut self, output: &mut Output) -> Arrival {
        let Script { numbers, lines_each, marker, .. } = self.script;
        let pieces_before = self.pieces.len();
        let mut taken = 0;
        while let Some(number) = numbers.get(self.pieces.len())
            && !self.is_out_of_step
            && let Some(length) = output.stdout[self.searched..].iter().position(|byte| *byte == b'\n')
        {
            let line = &output.stdout[self.searched..=self.searched + length];
            if let Some(marker) = marker {
                self.sighting = marker.follow(self.sighting, line, self.searched);
            } else if has_number(line, number) {
                let (start, count) = self.sighting.unwrap_or((self.searched, 0));
                self.sighting = Some((start, count + 1));
            } else if let Some(next) = numbers.get(self.pieces.len() + 1) {
                self.is_out_of_step = has_number(line, next);
            }
            self.searched += line.len();
            if let Some((start, _)) = self.sighting.take_if(|(_, count)| count == lines_each) {
                self.pieces.push(String::from_utf8_lossy(&output.stdout[taken..start]).into_owned());
                taken = self.searched;
            }
        }
        output.stdout.drain(..taken);
        self.searched -= taken;
        self.sighting = self.sighting.map(|(start, count)| (start - taken, count));
        match self.pieces.len() {
            count if count == numbers.len() || self.is_out_of_step => Arrival::Enough,
            count if count > pieces_before => Arrival::Progress,
            _ => Arrival::Nothing,
        }
    }
}

impl Script {
    /// How many programs it has.
    pub fn programs(&self) -> usize {
        self.numbers.len() - usize::from(self.opens)
    }

    /// This script and then `later`, as one.
    pub fn followed_by(mut self, later: Script) -> Script {
        self.numbers.extend(later.numbers);
        self
    }

    /// Listens until the last sentinel has come back. What follows that stays with the process.
    pub fn listen(&self, process: &mut Process, wait_limits: WaitLimits) -> ScriptResult {
        let mut cutter =
            Cutter { script: self, pieces: Vec::new(), searched: 0, sighting: None, is_out_of_step: false };
        let ending = process.listen(wait_limits, |output| cutter.hear(output));
        let mut outputs = cutter.pieces;
        let is_whole = outputs.len() == self.numbers.len();
        let greeting = match self.opens {
            true => (!outputs.is_empty()).then(|| outputs.remove(0)),
            false => Some(String::new()),
        };
        let stdout = if is_whole { String::new() } else { take_text(&mut process.output.stdout) };
        ScriptResult { greeting, outputs, rest: Transcript::new(stdout, String::new(), ending) }
    }

    /// On how many lines of `output` the first number stands, once the second has come.
    pub fn count_lines(&self, output: &Output) -> Option<usize> {
        let lines = || output.stdout.split_inclusive(|byte| *byte == b'\n');
        if let Some(marker) = &self.marker {
            let sightings = lines().scan(None, |sighting, line| {
                *sighting = marker.follow(*sighting, line, 0);
                Some(sighting.take_if(|(_, count)| *count == MARKER_LINES))
            });
            return sightings.flatten().nth(1).map(|_| MARKER_LINES);
        }
        let second = lines().position(|line| has_number(line, &self.numbers[1]))?;
        Some(lines().take(second).filter(|line| has_number(line, &self.numbers[0])).count())
    }
}

impl ScriptResult {
    pub fn failed(failure: Transcript) -> ScriptResult {
        ScriptResult { greeting: None, outputs: Vec::new(), rest: failure }
    }

    /// The transcripts of the programs that have ended, and then of the one that was under way, of `count` in all.
    /// If several programs have all ended, nothing says whose standard error is, so it is given as shared.
    pub fn into_delivery(self, count: usize) -> Delivery {
        let ScriptResult { greeting, outputs, rest } = self;
        let ended = |stdout| Transcript::new(stdout, String::new(), Ending::Done);
        let mut transcripts: Vec<Transcript> = outputs.into_iter().map(ended).collect();
        let mut shared_stderr = String::new();
        match &mut transcripts[..] {
            all if all.len() < count => transcripts.push(rest),
            [only] => *only = Transcript { stderr: rest.stderr, compiled: rest.compiled, ..only.clone() },
            _ => shared_stderr = rest.stderr,
        }
        Delivery { transcripts, shared_stderr, stray: greeting.unwrap_or_default() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The pieces, if `stdout` arrives one byte at a time, and whether the cutter has had enough.
    fn cut(stdout: &str, lines_each: usize) -> (Vec<String>, bool) {
        let numbers = ["29174", "29175", "29176"].map(String::from).into();
        let script = &Script { numbers, opens: true, lines_each, marker: None };
        let mut cutter =
            Cutter { script, pieces: Vec::new(), searched: 0, sighting: None, is_out_of_step: false };
        let mut output = Output::default();
        let is_done = stdout.bytes().any(|byte| {
            output.stdout.push(byte);
            matches!(cutter.hear(&mut output), Arrival::Enough)
        });
        (cutter.pieces, is_done)
    }

    #[test]
    fn output_is_cut_at_the_sentinels() {
        let (pieces, is_done) = cut("Hello\n> 29174\n> 1\n129175\n0.29175\n> 29175.0\n> > 29176\n", 1);
        assert_eq!(pieces, ["Hello\n", "> 1\n129175\n0.29175\n", ""]);
        assert!(is_done);
    }

    #[test]
    fn an_echo_of_a_sentinel_is_no_output() {
        let (pieces, is_done) = cut("> p(29174)\n29174\n> p(1)\n1\n> p(29175)\n29175\n> p(29176)\n", 2);
        assert_eq!(pieces, ["", "> p(1)\n1\n"]);
        assert!(!is_done);
    }

    #[test]
    fn a_lost_sentinel_gives_no_program_the_output_of_another() {
        assert_eq!(cut("29174\n1\n2\n29176\n", 1), (vec![String::new()], true));
    }
}
