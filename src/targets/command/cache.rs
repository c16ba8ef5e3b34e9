//! The replies that a command has given, so that no start is spent on the same program again.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use crate::answer::Reply;
use crate::dialect::Style;

/// A diagnosis asks about what is recent, so all is forgotten once the texts take this many bytes.
const MOST_BYTES: usize = 1 << 20;

#[derive(Default)]
struct Known {
    replies: FxHashMap<(String, Style), Reply>,
    bytes: usize,
}

#[derive(Default)]
pub(super) struct Cache(Mutex<Known>);

impl Cache {
    fn known(&self) -> MutexGuard<'_, Known> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn recall(&self, text: &str, style: Style) -> Option<Reply> {
        self.known().replies.get(&(text.to_owned(), style)).cloned()
    }

    pub fn keep(&self, text: &str, style: Style, reply: &Reply) {
        if self.known().bytes > MOST_BYTES {
            self.forget();
        }
        if !reply.may_be_chance() && *reply != Reply::Unsent {
            let mut known = self.known();
            known.bytes += text.len() + reply.printed().map_or(0, |(output, _)| output.len());
            known.replies.insert((text.to_owned(), style), reply.clone());
        }
    }

    pub fn forget(&self) {
        *self.known() = Known::default();
    }
}
