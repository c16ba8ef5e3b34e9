//! A session with the target during `init`: the draft of its file, and its running command. Trying another
//! draft keeps the process wherever that can be done.

use std::collections::BTreeMap;

use bigstep_spec::{Error, Expr, Features, Outcome};
use rustc_hash::FxHashMap;

use super::draft::Draft;
use crate::answer::{Reply, echoes, names_error};
use crate::dialect::Writer;
use crate::judge::{Contract, Examiner, answer_form, controls, reading_answers};
use crate::targets::command::Command;
use crate::targets::command::decode::{AnswerForm, plain_lines};
use crate::targets::command::file::Description;
use crate::targets::{Exchange, Target};

pub(super) struct Session {
    pub draft: Draft,
    pub contract: Contract,
    pub command: Command,
    /// The form of the target's answers, once it is known that those hold types.
    pub form: Option<AnswerForm>,
    /// The exchange for each text that was sent, kept for as long as the target is run and read in the same way.
    replies: FxHashMap<String, Option<Exchange>>,
}

/// Whether a line of `output` is `answer`, after whatever prompt. A number may also end a longer line. A word
/// may not, since a message may end in it.
pub(super) fn shows(output: &str, answer: &str) -> bool {
    plain_lines(output).any(|line| {
        let after_prompt = line.rsplit_once('>').map_or(&*line, |(_, rest)| rest);
        let ends_in_number = answer.contains(char::is_numeric)
            && !names_error(&line)
            && line.split_whitespace().next_back() == Some(answer);
        echoes(&line, answer) || echoes(after_prompt, answer) || ends_in_number
    })
}

impl Session {
    /// A session under `draft`. The target is not started yet.
    pub fn open(draft: Draft) -> Result<Session, Error> {
        let Description { launch, dialect, settings, .. } = draft.open()?;
        let contract = Contract::new(&settings, &dialect.capabilities())?;
        // The empty text is the command for repeating a driver's call, which only the reports of `check` show.
        let command =
            Command::new(launch, Writer::new(dialect, &settings.bounds), &contract.rules, String::new())?;
        Ok(Session { draft, contract, command, form: None, replies: FxHashMap::default() })
    }

    /// Makes the command run and write programs as `draft` says, and gives the contract of that draft.
    fn retune(&mut self, draft: &Draft) -> Result<Contract, Error> {
        let Description { launch, dialect, settings, .. } = draft.open()?;
        let contract = Contract::new(&settings, &dialect.capabilities())?;
        self.command.retune(launch, Writer::new(dialect, &settings.bounds), &contract.rules)?;
        Ok(contract)
    }

    /// Goes on with `draft`, and runs its controls.
    pub fn adopt(&mut self, draft: Draft) -> Result<(), Error> {
        let contract = self.retune(&draft)?;
        let spellings = std::mem::take(&mut self.contract.learned.spellings);
        self.contract = reading_answers(contract, &mut self.command, self.form.clone())?;
        self.contract.learned.spellings = spellings;
        // The keys that decide how the target is run and read. If one changes, the kept replies no longer hold.
        let way = |draft: &Draft| {
            (
                draft.call.clone(),
                draft.mode,
                draft.syntax.clone(),
                draft.prompt.clone(),
                draft.patterns.clone(),
                draft.settings.types,
            )
        };
        if way(&draft) != way(&self.draft) {
            self.replies.clear();
        }
        self.draft = draft;
        self.calibrate()
    }

    /// Finds out whether the answers hold types, and goes on with `draft`. A target that prints types is held to the
    /// typing rules. It is known to have the `certain` features.
    pub fn adopt_with_form(&mut self, mut draft: Draft, certain: Features) -> Result<(), Error> {
        let contract = self.retune(&draft)?;
        self.form = answer_form(&contract, &mut self.command, contract.features.intersection(certain))?;
        draft.settings.types |= self.form.is_some();
        self.replies.clear();
        self.adopt(draft)
    }

    /// Makes the command ready to answer `first`. The controls of a type checker depend on the form of its answers.
    pub fn prepare(&mut self, first: &Expr) -> Result<(), Error> {
        if self.draft.settings.types {
            self.adopt_with_form(self.draft.clone(), first.features())
        } else {
            self.calibrate()
        }
    }

    /// Runs the controls, to learn which of the target's lines are greetings, prompts or error messages.
    pub fn calibrate(&mut self) -> Result<(), Error> {
        self.command.calibrate(&controls(&self.contract))
    }

    /// Adds `templates` to the draft.
    pub fn respell(&mut self, templates: &BTreeMap<String, String>) -> Result<(), Error> {
        self.restore_spelling(&self.draft.spelled(templates).expressions)
    }

    /// Takes `templates` in place of those of the draft.
    pub fn restore_spelling(&mut self, templates: &BTreeMap<String, String>) -> Result<(), Error> {
        if *templates == self.draft.expressions {
            return Ok(());
        }
        self.adopt(Draft { expressions: templates.clone(), ..self.draft.clone() })
    }

    /// Adopts `draft` if the target starts with it and then passes `test`. Otherwise it goes back to the earlier draft.
    pub fn attempt(&mut self, draft: Draft, test: impl FnOnce(&mut Session) -> bool) -> bool {
        let before = self.draft.clone();
        let holds = self.adopt(draft).is_ok() && test(self);
        if !holds {
            // If the earlier draft does not start either, nothing is lost.
            let _ = self.adopt(before);
        }
        holds
    }

    pub fn examiner(&mut self) -> Examiner<'_> {
        // The 0 is the number of programs that a run has judged, and `init` has no run.
        Examiner::new(&self.contract, &mut self.command, 0)
    }

    pub fn writer(&self) -> &Writer {
        self.command.writer()
    }

    /// What the target says of a text, which need not be a program.
    pub fn send(&mut self, text: &str, expected: Option<&Outcome>, style: usize) -> Option<Exchange> {
        let ask = || self.command.send(text, expected, style).filter(|exchange| !exchange.reply.is_void());
        self.replies.entry(text.to_owned()).or_insert_with(ask).clone()
    }

    pub fn can_send(&self, program: &Expr) -> bool {
        self.writer().write_somehow(program).is_some_and(|(text, style)| self.command.takes(text, style))
    }

    pub fn send_program(&mut self, program: &Expr) -> Option<Exchange> {
        let (text, style) = self.writer().write_somehow(program)?;
        let trial = self.contract.ruled(program.clone());
        self.send(&text, trial.as_ref().map(|trial| &trial.expected), style)
    }

    /// Whether the last line of the outcome of `program` is among the output, with whatever around it.
    pub fn shows_outcome(&mut self, program: &Expr) -> bool {
        let outcome =
            self.contract.ruled(program.clone()).map(|trial| trial.expected.to_string()).unwrap_or_default();
        let last = outcome.lines().last();
        last.zip(self.send_program(program))
            .is_some_and(|(last, said)| !said.reply.is_error() && shows(&said.stdout, last))
    }

    pub fn reply(&mut self, program: &Expr) -> Option<Reply> {
        self.send_program(program).map(|exchange| exchange.reply)
    }

    /// Whether the target's answer is the very one that the rules give.
    pub fn is_right(&mut self, program: &Expr) -> bool {
        let expected =
            self.contract.rules.run(program, &self.contract.allowance.limits).map(|run| run.outcome);
        match (expected, self.reply(program)) {
            // Where a reply is one value, any kind of error will do.
            (Ok(outcome), Some(reply))
                if outcome.is_error() && self.contract.language().output_of(&outcome).is_none() =>
            {
                reply.is_error()
            }
            (Ok(outcome @ Outcome::Other(_)), Some(reply)) => {
                self.contract.accepts(program, &outcome, &reply)
            }
            (Ok(outcome), Some(reply)) => reply == Reply::Answer(outcome.into()),
            _ => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::shows;

    #[test]
    fn an_answer_may_follow_a_prompt() {
        assert!(shows("Welcome!\nlisp> 42\n", "42"));
        assert!(shows("lisp> true\n", "true"));
    }

    #[test]
    fn a_number_may_end_a_sentence_unless_that_is_a_message() {
        assert!(shows("the value is 42", "42"));
        assert!(!shows("error near 42", "42"));
        assert!(!shows("cannot find true", "true"));
    }
}
