//! The replies that a target has given to a diagnosis, so that nothing is asked twice.

use std::cell::{Cell, RefCell};

use bigstep_spec::Expr;
use rustc_hash::FxHashMap;

use crate::answer::Reply;
use crate::dialect::Style;

/// All is forgotten beyond so many programs, so that memory stays flat.
const MOST_PROGRAMS: usize = 50_000;

#[derive(Default)]
pub(crate) struct ReplyCache {
    replies: RefCell<FxHashMap<(Expr, Style), Reply>>,
    requests: Cell<u64>,
}

impl ReplyCache {
    pub(super) fn recall(&self, program: &Expr, style: Style) -> Option<Reply> {
        self.replies.borrow().get(&(program.clone(), style)).cloned()
    }

    /// Remembers `reply`, unless it is a time-out or a killed process, which may be the machine's doing, or nothing
    /// was sent.
    pub fn keep(&self, program: &Expr, style: Style, reply: &Reply) {
        let mut replies = self.replies.borrow_mut();
        if replies.len() >= MOST_PROGRAMS {
            replies.clear();
        }
        if !reply.may_be_chance() && *reply != Reply::Unsent {
            replies.insert((program.clone(), style), reply.clone());
        }
    }

    /// How many requests the diagnosis has made.
    pub fn requests(&self) -> u64 {
        self.requests.get()
    }

    pub(super) fn count(&self, requests: usize) {
        self.requests.set(self.requests.get() + requests as u64);
    }
}
