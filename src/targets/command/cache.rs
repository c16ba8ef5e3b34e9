//! The replies that a command has given, so that no process is started for the same program again.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use crate::answer::Reply;
use crate::dialect::Style;

/// The cache is emptied once its texts take this many bytes. Little is lost, since a diagnosis asks about recent
/// programs.
const MOST_BYTES: usize = 1 << 20;

#[derive(Default)]
struct Entries {
    replies: FxHashMap<(String, Style), Reply>,
    bytes: usize,
}

/// Replies by the text that was sent. All copies of a command share one.
#[derive(Default)]
pub(super) struct Cache(Mutex<Entries>);

impl Cache {
    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn recall(&self, text: &str, style: Style) -> Option<Reply> {
        self.entries().replies.get(&(text.to_owned(), style)).cloned()
    }

    /// Stores `reply`, unless it may be chance: a time-out, or a kill from outside, may be the machine's doing.
    pub fn keep(&self, text: &str, style: Style, reply: &Reply) {
        if self.entries().bytes > MOST_BYTES {
            self.forget();
        }
        if !reply.may_be_chance() && *reply != Reply::Unsent {
            let mut entries = self.entries();
            entries.bytes += text.len() + reply.printed().map_or(0, |(output, _)| output.len());
            entries.replies.insert((text.to_owned(), style), reply.clone());
        }
    }

    pub fn forget(&self) {
        *self.entries() = Entries::default();
    }
}
