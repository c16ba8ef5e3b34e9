//! The step of `init` that chooses the mode. One process for all programs is some hundred times as fast, where the
//! target can do it. In a command, `{}` stands for a file with the program, and `{program}` for its text.

use bigstep_spec::Expr;

use super::draft::Draft;
use super::session::Session;
use crate::judge::controls;
use crate::targets::command::decode::plain_lines;
use crate::targets::command::launch::Mode;
use crate::targets::command::program_shape::ProgramShape;
use crate::targets::{Controls, Pace, Target};

/// Takes `lines` or `batch` mode if none is given and the target answers several programs in that.
pub(super) fn try_one_process(session: &mut Session) {
    let draft = &session.draft;
    let has_word = |placeholder: &str| draft.command.iter().any(|word| word.contains(placeholder));
    // A wrapper is the text that a dialect puts around the programs of a file.
    let reads_file = has_word("{}") || session.writer().dialect.has_wrapper();
    let shape = ProgramShape::of(session.contract.language());
    let mode = match reads_file {
        _ if draft.driver.is_some() || draft.mode.is_some() || has_word("{program}") => return,
        // Scripts, the programs of a language that prints, share a file in packs, which need no setting.
        true if shape == ProgramShape::Script => return,
        true => Mode::Batch,
        false if draft.through.is_empty() => Mode::Lines,
        // Programs that go `through` a compiler are not sent line by line.
        false => return,
    };
    session.attempt(Draft { mode: Some(mode), prompt: String::new(), ..draft.clone() }, |session| {
        let Controls { numbers, failures, .. } = controls(&session.contract);
        let count = numbers.len();
        // These are the controls that print numbers, in style 0.
        let answers = session.examiner().ask(numbers, 0);
        answers.len() == count
            && answers.iter().all(|seen| seen.reply.is_value())
            // A prompt may drop the rest of its input after an error.
            && !failures.iter().any(|trial| session.reply(&trial.program).is_some_and(|reply| reply.is_hang()))
            && keeps_programs_apart(session)
    });
}

/// Whether the target takes each line as a program. One that reads all its input as one program may answer them all too.
pub(super) fn keeps_programs_apart(session: &mut Session) -> bool {
    !ProgramShape::of(session.contract.language()).leaves_globals()
        || session.command.pace() == Pace::Stream
        || goes_on_after_error(session)
}

/// Whether the process goes on after an error, as an interactive prompt does. A command that reads all its input as
/// one program does not.
fn goes_on_after_error(session: &mut Session) -> bool {
    let failure = controls(&session.contract).failures.into_iter().next();
    failure
        .and_then(|trial| session.send_program(&trial.program))
        .is_some_and(|said| said.reply.is_error() && !said.is_over)
}

/// The prompt of a target that gets a process for each program: what is left without a line end when the input runs
/// out, if it has stood before the answer to `program` too.
pub(super) fn prompt(session: &mut Session, program: &Expr) -> String {
    let output = session.send_program(program).map(|said| said.stdout).unwrap_or_default();
    let lines: Vec<_> = plain_lines(&output).collect();
    match lines.split_last().map(|(last, earlier)| (last.trim(), earlier)) {
        Some((last, earlier))
            if !output.ends_with('\n') && earlier.iter().any(|line| line.starts_with(last)) =>
        {
            last.into()
        }
        _ => String::new(),
    }
}
