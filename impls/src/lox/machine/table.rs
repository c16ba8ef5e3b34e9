//! A hash table from strings to values. An entry whose place is taken goes to the next free one.

use super::object::{Handle, Value};

const LEAST_CAPACITY: usize = 8;

/// A string, with its hash.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Key {
    pub string: Handle,
    pub hash: u32,
}

#[derive(Clone, Copy)]
enum Entry {
    Empty,
    /// An entry was here. A search has to go on, since later ones may have been pushed past it.
    Tombstone,
    Full(Key, Value),
}

#[derive(Clone, Default)]
pub(super) struct Table {
    entries: Vec<Entry>,
    /// The entries that are not empty, tombstones too. They are at most three quarters, so that every search ends.
    used: usize,
}

impl Table {
    /// The places at which a key with this hash is looked for, in order.
    fn places(&self, hash: u32) -> impl Iterator<Item = usize> + use<> {
        let capacity = self.entries.len();
        (0..capacity).map(move |step| (hash as usize + step) % capacity)
    }

    /// The place and the entry of the key with this `hash` for which `is_wanted` holds.
    fn find(&self, hash: u32, is_wanted: impl Fn(Handle) -> bool) -> Option<(usize, Key, Value)> {
        for place in self.places(hash) {
            match self.entries[place] {
                Entry::Empty => return None,
                Entry::Full(key, value) if key.hash == hash && is_wanted(key.string) => {
                    return Some((place, key, value));
                }
                Entry::Full(..) | Entry::Tombstone => {}
            }
        }
        None
    }

    pub fn find_key(&self, hash: u32, is_wanted: impl Fn(Handle) -> bool) -> Option<Key> {
        self.find(hash, is_wanted).map(|(_, key, _)| key)
    }

    pub fn get(&self, key: Key) -> Option<Value> {
        self.find(key.hash, |string| string == key.string).map(|(.., value)| value)
    }

    pub fn set(&mut self, key: Key, value: Value) {
        if let Some((place, ..)) = self.find(key.hash, |string| string == key.string) {
            self.entries[place] = Entry::Full(key, value);
            return;
        }
        if 4 * (self.used + 1) > 3 * self.entries.len() {
            self.grow();
        }
        if let Some(free) =
            self.places(key.hash).find(|place| !matches!(self.entries[*place], Entry::Full(..)))
        {
            self.used += usize::from(matches!(self.entries[free], Entry::Empty));
            self.entries[free] = Entry::Full(key, value);
        }
    }

    /// Moves the entries to a table of twice the size, and leaves the tombstones behind.
    fn grow(&mut self) {
        let capacity = (2 * self.entries.len()).max(LEAST_CAPACITY);
        let old = std::mem::replace(self, Table { entries: vec![Entry::Empty; capacity], used: 0 });
        for (key, value) in old.iter() {
            self.set(key, value);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (Key, Value)> {
        self.entries.iter().filter_map(|entry| match entry {
            Entry::Full(key, value) => Some((*key, *value)),
            Entry::Empty | Entry::Tombstone => None,
        })
    }

    /// Deletes each entry whose key `is_dead`. Without `leaves_tombstones`, other entries can no longer be found.
    pub fn delete(&mut self, is_dead: impl Fn(Handle) -> bool, leaves_tombstones: bool) {
        for entry in &mut self.entries {
            if matches!(entry, Entry::Full(key, _) if is_dead(key.string)) {
                *entry = if leaves_tombstones { Entry::Tombstone } else { Entry::Empty };
            }
        }
    }
}
