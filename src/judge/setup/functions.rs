//! Finds out whether a target's functions can be told from its other answers. The rules do not say how a
//! function is printed, or that it is printed at all.

use bigstep_spec::Expr;

use crate::answer::{Answer, Reply, Trouble};
use crate::judge::examiner::Examiner;
use crate::judge::probes;
use crate::targets::Pace;

/// Whether the target can be held to programs whose values are functions.
pub(super) fn shows_functions(examiner: &mut Examiner) -> bool {
    // A target within this process returns a function as such, so nothing has to be asked.
    let all =
        if examiner.pace() == Pace::InProcess { Vec::new() } else { probes::functions(examiner.contract) };
    for probe in &all {
        match examiner.ask_one(probe).map(|seen| seen.reply) {
            None | Some(Reply::Answer(Answer::Function)) => {}
            // This is either a number inside a printed closure, or a wrong answer. If the line is exactly what the
            // target prints for that number, it is a wrong answer, so such programs stay in the run to be reported.
            Some(Reply::Answer(Answer::Int(n))) => {
                let mut last_line =
                    |e: &Expr| examiner.send_program(e)?.stdout.lines().last().map(String::from);
                return last_line(probe) == last_line(&Expr::num(n));
            }
            // The target prints functions in a way that cannot be read, or not at all.
            Some(
                Reply::Trouble(Trouble::Unreadable | Trouble::Silence, _)
                | Reply::Foreign(_)
                | Reply::Answer(_),
            ) => {
                return false;
            }
            // A crash or a hang is a finding.
            Some(_) => return true,
        }
    }
    true
}
