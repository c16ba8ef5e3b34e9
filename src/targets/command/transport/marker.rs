//! What stands in for a sentinel where no program prints a number, as with a type checker. It is one program and then
//! another twice, whose answers are known. The answer to a single program cannot be taken for those three.

use bigstep_spec::Expr;

use super::each::run_at_prompt;
use crate::targets::command::decode::{bare_lines, outline};
use crate::targets::command::launcher::Launcher;
use crate::targets::command::raw::Request;
use crate::targets::interface::Trial;

#[derive(Clone)]
pub(in crate::targets::command) struct Marker {
    programs: [Expr; 2],
    /// For each program, the outline of a line of its answer that the other's does not have.
    lines: [String; 2],
}

/// The outlines of the lines of `output`. A number in an answer may be a counter, as in `t12 list`.
fn outlines(output: &str) -> Vec<String> {
    bare_lines(output).iter().map(|line| outline(line)).collect()
}

impl Marker {
    /// Runs each of `trials` in a process of its own. `None` if their answers cannot be told apart.
    pub fn learn(launcher: &Launcher, trials: &[Trial; 2]) -> Option<Marker> {
        let answer = |trial: &Trial| {
            let request = Request::new(launcher.text(&trial.program, 0)?, 0, Some(&trial.expected));
            Some(outlines(&run_at_prompt(launcher, &request).stdout))
        };
        let (first, second) = (answer(&trials[0])?, answer(&trials[1])?);
        let telling =
            |lines: &[String], others: &[String]| lines.iter().rfind(|line| !others.contains(line)).cloned();
        let lines = [telling(&first, &second)?, telling(&second, &first)?];
        Some(Marker { programs: trials.clone().map(|trial| trial.program), lines })
    }

    pub(super) fn texts(&self, launcher: &Launcher, style: usize) -> Option<Vec<String>> {
        [0, 1, 1].into_iter().map(|index| launcher.text(&self.programs[index], style)).collect()
    }

    /// Follows the marker through one more `line` of output, which starts at the byte `start`. `sighting` is where the
    /// marker seems to start, and how many of its three answers have come.
    pub(super) fn follow(
        &self,
        sighting: Option<(usize, usize)>,
        line: &[u8],
        start: usize,
    ) -> Option<(usize, usize)> {
        let seen = outlines(&String::from_utf8_lossy(line));
        match self.lines.iter().position(|known| seen.contains(known)) {
            Some(0) => Some((start, 1)),
            Some(_) => sighting.map(|(start, count)| (start, count + 1)),
            None => sighting,
        }
    }
}

/// On so many lines a marker shows.
pub(super) const MARKER_LINES: usize = 3;
