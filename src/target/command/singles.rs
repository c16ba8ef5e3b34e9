//! Programs that each get a process: several at once, and none twice.

use super::state::Command;
use crate::answer::Reply;
use crate::dialect::Style;
use crate::target::exchange::Exchange;

impl Command {
    /// The last of `texts`, after the others, in a process of their own.
    pub(super) fn alone(&mut self, texts: &[&str], style: Style) -> Exchange {
        match texts {
            _ if self.launch.is_framed() => self.drive_alone(texts),
            [only] => self.single(only, style),
            [.., last] if self.launch.is_prompt() => self.told_by(last, style, &self.at_new_prompt(texts)),
            _ => self.last_of(texts, style),
        }
    }

    /// The replies to some of the first of `texts`. Only a diagnosis hurries, and only that has cores to spare.
    pub(super) fn singles(&mut self, texts: &[&str], style: Style) -> Vec<Reply> {
        let recall = |text: &&str| self.memory.recall(text, style).filter(|_| !self.isolated);
        let known: Vec<Reply> = texts.iter().map_while(recall).collect();
        if !known.is_empty() {
            return known;
        }
        let width = if self.hurried && !self.isolated { self.width } else { 1 };
        let count = texts.iter().take(width).take_while(|text| recall(text).is_none()).count();
        while self.helpers.len() + 1 < count
            && let Ok(twin) = self.twin()
        {
            self.helpers.push(twin);
        }
        let mut helpers = std::mem::take(&mut self.helpers);
        let replies: Vec<Reply> = std::thread::scope(|scope| {
            let others: Vec<_> = helpers
                .iter_mut()
                .zip(&texts[1..count])
                .map(|(helper, text)| {
                    helper.hurried = true;
                    scope.spawn(move || helper.alone(&[text], style).reply)
                })
                .collect();
            let first = self.alone(&texts[..1], style).reply;
            [first]
                .into_iter()
                .chain(others.into_iter().map(|other| other.join().unwrap_or(Reply::Unsent)))
                .collect()
        });
        self.helpers = helpers;
        texts.iter().zip(&replies).for_each(|(text, reply)| self.memory.keep(text, style, reply));
        replies
    }
}
