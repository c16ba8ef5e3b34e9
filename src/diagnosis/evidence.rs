//! The answers on which a diagnosis rests. It keeps a bounded number, so that memory stays flat.

use bigstep_spec::Expr;
use rustc_hash::FxHashSet;

use crate::judge::Observation;

const MOST_FAILURES: usize = 1000;
/// There is room for this many nodes in all the programs that have passed, and as many in those that have failed.
const MOST_NODES: usize = 150_000;

#[derive(Default)]
pub(super) struct Evidence {
    pub passes: Vec<Observation>,
    /// Smallest first.
    pub failures: Vec<Observation>,
    nodes_of_passes: usize,
    nodes_of_failures: usize,
    /// The programs that the diagnosis has asked about.
    pub asked: FxHashSet<Expr>,
}

impl Evidence {
    /// Keeps `seen` if there is room.
    pub fn offer(&mut self, seen: Observation) {
        let has_room = if seen.passed {
            self.nodes_of_passes < MOST_NODES
        } else {
            self.nodes_of_failures < MOST_NODES && self.failures.len() < MOST_FAILURES
        };
        if has_room {
            self.keep(seen);
        }
    }

    /// Keeps `seen`, whether or not there is room.
    pub fn keep(&mut self, seen: Observation) {
        if seen.passed {
            self.nodes_of_passes += seen.program.size();
            self.passes.push(seen);
        } else {
            self.nodes_of_failures += seen.program.size();
            let at = self.failures.partition_point(|other| other.program.size() <= seen.program.size());
            self.failures.insert(at, seen);
        }
    }

    /// Keeps the answers to the diagnosis's own questions. Those are asked with a short time limit, so a
    /// time-out among them is dropped.
    pub fn learn(&mut self, answers: impl IntoIterator<Item = Observation>) {
        for seen in answers {
            if self.asked.insert(seen.program.clone()) && !seen.reply.may_be_chance() {
                self.keep(seen);
            }
        }
    }

    /// A copy with only the answers that are `wanted`, in which nothing counts as asked yet.
    pub fn filtered(&self, wanted: impl Fn(&Observation) -> bool) -> Evidence {
        let mut copy = Evidence::default();
        let kept = self.passes.iter().chain(&self.failures).filter(|seen| wanted(seen));
        kept.for_each(|seen| copy.keep(seen.clone()));
        copy
    }

    /// Takes back a failure that was not the target's doing.
    pub fn withdraw(&mut self, program: &Expr) {
        self.failures.retain(|seen| seen.program != *program);
    }

    /// The failures in which the target gave an answer. Rules cannot predict the others, such as crashes and
    /// time-outs.
    pub fn wrong_answers(&self) -> impl Iterator<Item = &Observation> {
        self.failures.iter().filter(|seen| seen.reply.trouble().is_none())
    }

    /// All answers, with those most likely to refute a hypothesis first: the wrong ones, and then the latest passes.
    pub fn answers(&self) -> impl Iterator<Item = &Observation> {
        self.wrong_answers().chain(self.passes.iter().rev())
    }
}
