//! Decides which programs of a run share a pack, and runs them alone where a pack fails.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use bigstep_spec::Name;
use rustc_hash::FxHashSet;

use crate::answer::{Answer, Reply};
use crate::interrupt::Deadline;
use crate::judge::{Contract, Plan, Trial, packs};
use crate::wording::{inline, plural};

/// The most programs in one pack.
const LARGEST: usize = 80;
/// One in this many generated programs goes alone, since the start and the end of a file are under test too.
const ALONE_EVERY: u64 = 100;

/// What the workers of a run share about packs.
pub(super) struct Packer<'p> {
    contract: &'p Contract,
    plan: &'p Plan,
    deadline: Deadline,
    /// The most programs in the next pack. It doubles after a pack that passes. It falls by a quarter after
    /// one that fails, since splitting a failed pack costs several starts of the target.
    size: AtomicUsize,
    /// The kinds of statement that have stood first or last in a file. A parser may go wrong only there, so a
    /// program that has a new kind at an edge must be at that edge of its pack.
    edges: Mutex<FxHashSet<(Edge, Name)>>,
    /// What the target gave for each pack that failed although all its programs pass alone.
    unexplained: Mutex<Vec<Reply>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Edge {
    Start,
    End,
}

/// Where a program has to stand in its pack, to keep its first or last statement at the edge of the file.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    Alone,
    First,
    Last,
    Anywhere,
}

impl Edge {
    /// This edge, with the kind of statement that `trial` has there.
    fn of(self, trial: &Trial) -> Option<(Edge, Name)> {
        let mut statements = trial.program.children();
        let statement = if self == Edge::Start { statements.next() } else { statements.last() };
        Some((self, statement?.construct()?.signature().name))
    }
}

/// Asks about one program in a process of its own.
pub(super) type Ask<'a> = &'a mut dyn FnMut(&Trial) -> Reply;

impl<'p> Packer<'p> {
    pub fn new(contract: &'p Contract, plan: &'p Plan, deadline: Deadline) -> Packer<'p> {
        Packer {
            contract,
            plan,
            deadline,
            size: (LARGEST / 4).into(),
            edges: Mutex::default(),
            unexplained: Mutex::default(),
        }
    }

    /// A sentence on the packs that have failed for no fault of a program.
    pub fn note(&self) -> Option<String> {
        let replies = self.unexplained.lock().unwrap_or_else(PoisonError::into_inner);
        Some(format!(
            "The target failed {} with many programs, each of which passes alone. The first gave {}.",
            plural(replies.len() as u64, "file"),
            inline(&replies.first()?.to_string(), 80)
        ))
    }

    pub fn size(&self) -> usize {
        self.size.load(Relaxed)
    }

    /// The indices of the next programs to run together. `waiting` must not be empty, and has each program's
    /// index, place and trial.
    pub fn next_members(&self, waiting: &[(usize, u64, &Trial)]) -> Vec<usize> {
        let may_share = |(_, place, trial): &&(usize, u64, &Trial)| {
            let is_sample =
                !self.plan.is_listed(*place) && self.plan.number(*place).is_multiple_of(ALONE_EVERY);
            // A case that the user has given always goes alone. So does an enlarged program, since what it shows depends
            // on the state of the target's heap and tables.
            let goes_alone = is_sample || self.plan.given(*place).is_some() || self.plan.is_enlarged(*place);
            !goes_alone && packs::can_join(self.contract, trial)
        };
        if !may_share(&&waiting[0]) {
            return vec![waiting[0].0];
        }
        let mut tried = self.edges.lock().unwrap_or_else(PoisonError::into_inner);
        let is_new = |edge: Edge, trial: &Trial| edge.of(trial).is_some_and(|key| !tried.contains(&key));
        let position_of = |trial: &Trial| match (is_new(Edge::Start, trial), is_new(Edge::End, trial)) {
            (true, true) => Position::Alone,
            (true, false) => Position::First,
            (false, true) => Position::Last,
            (false, false) => Position::Anywhere,
        };
        let positioned = |position: Position| {
            let candidates = waiting.iter().filter(move |(.., trial)| position_of(trial) == position);
            candidates.filter(may_share).map(|(index, _, trial)| (*index, *trial))
        };
        let members = match positioned(Position::Alone).next() {
            Some((alone, _)) => vec![alone],
            None => {
                let in_order = positioned(Position::First)
                    .take(1)
                    .chain(positioned(Position::Anywhere))
                    .chain(positioned(Position::Last).take(1));
                packs::choose_members(self.contract, in_order, self.size())
            }
        };
        for (index, _, trial) in waiting {
            if members.first() == Some(index) {
                tried.extend(Edge::Start.of(trial));
            }
            if members.last() == Some(index) {
                tried.extend(Edge::End.of(trial));
            }
        }
        members
    }

    /// The replies to `members`, up to the first time-out. Each that fails has failed in a process of its own.
    pub fn judge(&self, members: &[&Trial], ask: Ask) -> Vec<Reply> {
        let pack = match members {
            [] => return Vec::new(),
            [only] => return vec![ask(only)],
            _ => packs::pack(self.contract, members),
        };
        // Programs that cannot be joined into one are tried in two halves.
        let Some(pack) = pack else { return self.judge_parts(halves(members), ask) };
        let reply = ask(&pack.whole);
        if reply == Reply::Unsent && self.deadline.must_end() {
            return vec![Reply::Unsent; members.len()];
        } else if self.passes(&pack.whole, &reply) && !reply.is_void() {
            self.size.store((self.size() * 2).min(LARGEST), Relaxed);
            return members.iter().map(right_reply).collect();
        }
        self.size.store((self.size() * 3 / 4).max(2), Relaxed);
        // The members before the first wrong line are run again too, since one of them may have written a
        // message or caused a crash.
        let parts = match packs::first_wrong(self.contract, &pack, &reply) {
            Some(index) => vec![&members[..index], &members[index..=index], &members[index + 1..]],
            None => halves(members),
        };
        let mut replies = self.judge_parts(parts, ask);
        let all_pass = replies.len() == members.len()
            && members
                .iter()
                .zip(&replies)
                .all(|(trial, alone)| !alone.is_void() && self.passes(trial, alone));
        if all_pass && !reply.is_void() {
            self.unexplained.lock().unwrap_or_else(PoisonError::into_inner).push(reply.clone());
        }
        // With no time left to find the program that hangs, the time-out is kept, and will stay unresolved.
        if let Some(unanswered) =
            replies.iter_mut().find(|part| **part == Reply::Unsent && reply.may_be_chance())
        {
            *unanswered = reply;
        }
        replies
    }

    fn judge_parts(&self, parts: Vec<&[&Trial]>, ask: Ask) -> Vec<Reply> {
        let mut replies: Vec<Reply> = Vec::new();
        for part in parts {
            // The rest may hang too, so it waits until this time-out has been looked into.
            if replies.iter().any(Reply::is_hang) {
                break;
            }
            replies.extend(self.judge(part, ask));
        }
        replies
    }

    fn passes(&self, trial: &Trial, reply: &Reply) -> bool {
        self.contract.accepts(&trial.program, &trial.expected, reply)
    }
}

fn halves<'m, 't>(members: &'m [&'t Trial]) -> Vec<&'m [&'t Trial]> {
    members.chunks(members.len().div_ceil(2)).collect()
}

/// The reply that the rules expect, with which each member of a pack that passes is credited.
fn right_reply(trial: &&Trial) -> Reply {
    Reply::Answer(Answer::from(trial.expected.clone()))
}
