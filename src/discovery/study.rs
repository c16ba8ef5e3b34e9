//! A draft with its running target. Trying another draft keeps the process wherever that can be done.

use bigstep_spec::{Error, Expr};
use rustc_hash::FxHashMap;

use super::draft::Draft;
use crate::answer::Reply;
use crate::dialect::Writer;
use crate::judge::{Contract, Examiner};
use crate::target::command::Command;
use crate::target::command::file::Description;
use crate::target::{Exchange, Target};

pub(super) struct Study {
    pub draft: Draft,
    pub contract: Contract,
    pub command: Command,
    /// What each text has got, for as long as the target is run and read in the same way.
    heard: FxHashMap<String, Option<Exchange>>,
}

impl Study {
    /// The target is not started yet.
    pub fn open(draft: Draft) -> Result<Study, Error> {
        let Description { launch, dialect, terms, .. } = draft.open()?;
        let contract = Contract::new(&terms, &dialect.reach())?;
        let command = Command::new(
            launch.reading(&contract.rules, contract.features),
            Writer::new(dialect, &terms.bounds),
            String::new(),
        )?;
        Ok(Study { draft, contract, command, heard: FxHashMap::default() })
    }

    pub fn adopt(&mut self, draft: Draft) -> Result<(), Error> {
        let Description { launch, dialect, terms, .. } = draft.open()?;
        let spellings = std::mem::take(&mut self.contract.spellings);
        self.contract = Contract::new(&terms, &dialect.reach())?;
        self.contract.spellings = spellings;
        self.command.retune(
            launch.reading(&self.contract.rules, self.contract.features),
            Writer::new(dialect, &terms.bounds),
        )?;
        let way = |own: &Draft| {
            (own.call.clone(), own.mode, own.syntax.clone(), own.prompt.clone(), own.patterns.clone())
        };
        if way(&draft) != way(&self.draft) {
            self.heard.clear();
        }
        self.draft = draft;
        self.command.calibrate()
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

    pub fn send(&mut self, text: &str, style: usize) -> Option<Exchange> {
        let ask = || self.command.send(text, style).filter(|exchange| !exchange.reply.is_void());
        self.heard.entry(text.to_owned()).or_insert_with(ask).clone()
    }

    pub fn hear(&mut self, program: &Expr) -> Option<Exchange> {
        let (text, style) = self.writer().write_somehow(program)?;
        self.send(&text, style)
    }

    pub fn reply(&mut self, program: &Expr) -> Option<Reply> {
        self.hear(program).map(|exchange| exchange.reply)
    }

    /// Whether the target's answer is the very one that the rules give.
    pub fn is_right(&mut self, program: &Expr) -> bool {
        let expected = self.contract.rules.run(program, &self.contract.room.limits).map(|run| run.outcome);
        match (expected, self.reply(program)) {
            (Ok(outcome), Some(reply)) if outcome.is_error() && !self.contract.language().prints => {
                reply.is_error()
            }
            (Ok(outcome @ bigstep_spec::Outcome::Other(_)), Some(reply)) => {
                self.contract.accepts(program, &outcome, &reply)
            }
            (Ok(outcome), Some(reply)) => reply == Reply::Answer(outcome.into()),
            _ => false,
        }
    }
}
