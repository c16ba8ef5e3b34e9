//! A draft with its running target. Trying another draft keeps the process wherever that can be done.

use std::collections::BTreeMap;

use bigstep_spec::{Error, Expr, Outcome};
use rustc_hash::FxHashMap;

use super::draft::Draft;
use crate::answer::{Reply, echoes, names_error};
use crate::dialect::Writer;
use crate::judge::{Contract, Examiner};
use crate::targets::command::Command;
use crate::targets::command::decode::plain_lines;
use crate::targets::command::file::Description;
use crate::targets::{Exchange, Target};

pub(super) struct Study {
    pub draft: Draft,
    pub contract: Contract,
    pub command: Command,
    /// What each text has got, for as long as the target is run and read in the same way.
    heard: FxHashMap<String, Option<Exchange>>,
}

/// Whether a line of `output` has `answer`, after whatever prompt. A word needs a plainer place than a number does, since a
/// message may end in it.
pub(super) fn shows(output: &str, answer: &str) -> bool {
    plain_lines(output).any(|line| {
        let after_prompt = line.rsplit_once('>').map_or(&*line, |(_, rest)| rest);
        let last_word = line
            .split_whitespace()
            .next_back()
            .filter(|_| answer.contains(char::is_numeric) && !names_error(&line));
        echoes(&line, answer) || echoes(after_prompt, answer) || last_word == Some(answer)
    })
}

impl Study {
    /// The target is not started yet.
    pub fn open(draft: Draft) -> Result<Study, Error> {
        let Description { launch, dialect, terms, .. } = draft.open()?;
        let contract = Contract::new(&terms, &dialect.reach())?;
        let command =
            Command::new(launch, Writer::new(dialect, &terms.bounds), &contract.rules, String::new())?;
        Ok(Study { draft, contract, command, heard: FxHashMap::default() })
    }

    pub fn adopt(&mut self, draft: Draft) -> Result<(), Error> {
        let Description { launch, dialect, terms, .. } = draft.open()?;
        let spellings = std::mem::take(&mut self.contract.spellings);
        self.contract = Contract::new(&terms, &dialect.reach())?;
        self.contract.spellings = spellings;
        self.command.retune(launch, Writer::new(dialect, &terms.bounds), &self.contract.rules)?;
        let way = |draft: &Draft| {
            (
                draft.call.clone(),
                draft.mode,
                draft.syntax.clone(),
                draft.prompt.clone(),
                draft.patterns.clone(),
            )
        };
        if way(&draft) != way(&self.draft) {
            self.heard.clear();
        }
        self.draft = draft;
        self.calibrate()
    }

    pub fn calibrate(&mut self) -> Result<(), Error> {
        self.command.calibrate(&self.contract.controls())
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

    /// Adopts `draft` if the target starts with it and then passes `test`.
    pub fn attempt(&mut self, draft: Draft, test: impl FnOnce(&mut Study) -> bool) -> bool {
        let before = self.draft.clone();
        let holds = self.adopt(draft).is_ok() && test(self);
        if !holds {
            // If that one did not start either, nothing is lost.
            let _ = self.adopt(before);
        }
        holds
    }

    pub fn examiner(&mut self) -> Examiner<'_> {
        Examiner::new(&self.contract, &mut self.command, 0)
    }

    pub fn writer(&self) -> &Writer {
        self.command.writer()
    }

    /// What the target says of a text that need be no program.
    pub fn send(&mut self, text: &str, expected: Option<&Outcome>, style: usize) -> Option<Exchange> {
        let ask = || self.command.send(text, expected, style).filter(|exchange| !exchange.reply.is_void());
        self.heard.entry(text.to_owned()).or_insert_with(ask).clone()
    }

    pub fn can_send(&self, program: &Expr) -> bool {
        self.writer().write_somehow(program).is_some_and(|(text, style)| self.command.takes(text, style))
    }

    pub fn hear(&mut self, program: &Expr) -> Option<Exchange> {
        let (text, style) = self.writer().write_somehow(program)?;
        let trial = self.contract.ruled(program.clone());
        self.send(&text, trial.as_ref().map(|trial| &trial.expected), style)
    }

    /// Whether the last line of the outcome of `program` is among the output, with whatever around it.
    pub fn shows_outcome(&mut self, program: &Expr) -> bool {
        let outcome =
            self.contract.ruled(program.clone()).map(|trial| trial.expected.to_string()).unwrap_or_default();
        let last = outcome.lines().last();
        last.zip(self.hear(program))
            .is_some_and(|(last, said)| !said.reply.is_error() && shows(&said.stdout, last))
    }

    pub fn reply(&mut self, program: &Expr) -> Option<Reply> {
        self.hear(program).map(|exchange| exchange.reply)
    }

    /// Whether the target's answer is the very one that the rules give.
    pub fn is_right(&mut self, program: &Expr) -> bool {
        let expected =
            self.contract.rules.run(program, &self.contract.allowance.limits).map(|run| run.outcome);
        match (expected, self.reply(program)) {
            (Ok(outcome), Some(reply)) if outcome.is_error() && !self.contract.language().prints => {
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
