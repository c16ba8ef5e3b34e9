//! Chooses the mode. One process for all programs is some hundred times as fast, where the target can do it.

use bigstep_spec::Expr;

use super::draft::Draft;
use super::study::Study;
use crate::targets::command::decode::plain_lines;
use crate::targets::command::launch::Mode;
use crate::targets::{Pace, Target};

/// Takes `lines` or `batch` mode if none is given and the target answers several programs in that.
pub(super) fn try_one_process(study: &mut Study) {
    let draft = &study.draft;
    let has_word = |placeholder: &str| draft.command.iter().any(|word| word.contains(placeholder));
    let reads_file = has_word("{}") || study.writer().dialect.has_wrapper();
    let prints = study.contract.language().prints;
    let mode = match reads_file {
        _ if draft.driver.is_some() || draft.mode.is_some() || has_word("{program}") => return,
        // The programs of such a language share a file in packs, which need no setting.
        true if prints => return,
        true => Mode::Batch,
        false if draft.through.is_empty() => Mode::Lines,
        false => return,
    };
    study.attempt(Draft { mode: Some(mode), prompt: String::new(), ..draft.clone() }, |study| {
        let numbers = study.contract.controls().numbers;
        let count = numbers.len();
        let answers = study.examiner().ask(numbers, 0);
        answers.len() == count
            && answers.iter().all(|seen| seen.reply.is_value())
            && keeps_programs_apart(study)
    });
}

/// Whether the target takes each line as a program. One that reads all its input as one program may answer them all too.
pub(super) fn keeps_programs_apart(study: &mut Study) -> bool {
    !study.contract.language().prints || study.command.pace() == Pace::Stream || goes_on_after_error(study)
}

/// A prompt answers the line after an error. A command that reads all its input as one program does not.
fn goes_on_after_error(study: &mut Study) -> bool {
    let failure = study.contract.controls().failures.into_iter().next();
    failure
        .and_then(|trial| study.hear(&trial.program))
        .is_some_and(|said| said.reply.is_error() && !said.is_over)
}

/// The prompt of a target that gets a process for each program: what is left without a line end when the input runs
/// out, if it has stood before the answer to `program` too.
pub(super) fn prompt(study: &mut Study, program: &Expr) -> String {
    let output = study.hear(program).map(|said| said.stdout).unwrap_or_default();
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
