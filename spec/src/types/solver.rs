//! Runs typing rules on one program. This file has the state and the judgment; `choice.rs` chooses among the rules
//! of a form, `premises.rs` meets their premises, and `functions.rs` works out their terms.
//!
//! Everything that a rule handles is a `Type` of the unifier: types, lists, names, contexts and pieces of program.
//! The position of a piece is its index in `Expr::nodes`.

use smallvec::SmallVec;

use super::shapes::{Holes, hole_index};
use super::typing::Typing;
use super::unifier::{Mismatch, Node, Type, Unifier};
use crate::signature::Signature;
use crate::{Expr, Item, Limit, Limits, Name, deep};

pub(super) type Parts = SmallVec<[Type; 4]>;

/// One use of a premise in a derivation.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Site {
    /// The position of the piece of program that the rule is about. For a helper it is that of the piece around.
    pub position: usize,
    pub rule: usize,
    /// The index of the premise. The patterns and the result of the conclusion count as one after the last.
    pub premise: usize,
    /// For a premise about a list, the index of the item. The length of the list counts as one after the last.
    pub item: usize,
}

/// Why a premise is not met.
#[derive(Clone, Copy)]
pub(super) enum Reason {
    /// The piece at `position` has the type `found`, where `wanted` is needed. If they differ only in their parts,
    /// `within` has their constructor. Unlike the types, that outlasts the undoing of the rule.
    Types {
        position: usize,
        found: Type,
        wanted: Type,
        mismatch: Mismatch,
        within: Option<Name>,
    },
    Length {
        found: usize,
        wanted: usize,
    },
    Unbound(Name),
    /// A side condition does not hold.
    Condition,
    /// No rule is for the subject.
    NoRule,
}

/// A premise that is not met.
#[derive(Clone, Copy)]
pub(super) struct Breach {
    pub site: Site,
    pub reason: Reason,
}

/// Why a judgment has no result.
#[derive(Clone, Copy)]
pub(super) enum Stop {
    Broken(Breach),
    Unspecified(Name),
    Limit(Limit),
}

/// The premises that are taken to be met, whether they are or not.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Waiver {
    None,
    One(Site),
    All,
}

/// One judgment of the derivation.
pub(super) struct Record {
    pub parent: Option<usize>,
    /// The index of the rule that is used, or was tried last.
    pub rule: Option<usize>,
    pub context: Type,
    pub subject: Type,
    /// `None` if the judgment has failed.
    pub result: Option<Type>,
}

/// What is kept of a run beyond its result.
#[derive(Default)]
pub(super) struct Journal {
    /// The judgments, in the order in which they began.
    pub records: Vec<Record>,
    /// Each demand on the type of a piece of program, with the depth of its rule in the derivation.
    pub demands: Vec<(u64, Site)>,
    /// The index of the innermost judgment that has not ended.
    pub open: Option<usize>,
    /// The first premise that has been waived.
    pub waived: Option<Breach>,
}

pub(super) struct Solver<'s> {
    pub typing: &'s Typing,
    pub unifier: Unifier,
    /// The pieces of the program, by their positions.
    pub nodes: Vec<&'s Expr>,
    pub waiver: Waiver,
    /// Without this, `generalise` leaves each type as it is.
    pub generalises: bool,
    pub journal: Option<Journal>,
    /// What is learned of the holes, if the program is one with holes.
    pub holes: Option<Holes>,
    /// Whether the rules for `unify` are running, and so must not be called again for their own premises.
    pub is_unifying: bool,
    /// The premise that is being met.
    pub site: Site,
    pub depth: u64,
    limits: &'s Limits,
    steps: u64,
}

impl<'s> Solver<'s> {
    pub fn new(typing: &'s Typing, program: &'s Expr, limits: &'s Limits) -> Solver<'s> {
        Solver {
            typing,
            unifier: Unifier::of_any_types(),
            nodes: program.nodes().collect(),
            waiver: Waiver::None,
            generalises: true,
            journal: None,
            holes: None,
            is_unifying: false,
            site: Site { position: 0, rule: 0, premise: 0, item: 0 },
            depth: 0,
            limits,
            steps: 0,
        }
    }

    /// The type of the whole program in `context`.
    pub fn solve(&mut self, context: Type) -> Result<Type, Stop> {
        let root = self.unifier.add(Node::Tree(0));
        self.judge(context, root)
    }

    /// The failure of the present premise.
    pub fn broken(&self, reason: Reason) -> Stop {
        Stop::Broken(Breach { site: self.site, reason })
    }

    pub fn position_of(&self, subject: Type) -> Option<usize> {
        if let (_, Node::Tree(position)) = self.unifier.find(subject) { Some(position) } else { None }
    }

    pub fn spend(&mut self, steps: u64) -> Result<(), Stop> {
        self.steps += steps;
        if self.steps + self.unifier.work / 8 > self.limits.steps {
            Err(Stop::Limit(Limit::Steps))
        } else {
            Ok(())
        }
    }

    /// The result of the judgment `context |- subject : ?`.
    pub fn judge(&mut self, context: Type, subject: Type) -> Result<Type, Stop> {
        self.spend(1)?;
        if self.depth >= self.limits.depth {
            return Err(Stop::Limit(Limit::Depth));
        }
        let position = self.position_of(subject);
        if let Some(hole) = position.and_then(|position| self.hole_at(position)) {
            return Ok(self.hole_type(hole, Some(context)));
        }
        let around = self.site;
        self.site.position = position.unwrap_or(around.position);
        self.depth += 1;
        let record = self.begin_record(context, subject);
        let result = match self.take_apart(subject) {
            Some((form, parts)) => deep(|| self.choose_rule(context, form, &parts)),
            None => Err(self.broken(Reason::NoRule)),
        };
        if let Some((journal, record)) = self.journal.as_mut().zip(record) {
            journal.records[record].result = result.ok();
            journal.open = journal.records[record].parent;
        }
        self.depth -= 1;
        self.site = around;
        result
    }

    fn begin_record(&mut self, context: Type, subject: Type) -> Option<usize> {
        let journal = self.journal.as_mut()?;
        journal.records.push(Record { parent: journal.open, rule: None, context, subject, result: None });
        journal.open = Some(journal.records.len() - 1);
        journal.open
    }

    fn hole_at(&self, position: usize) -> Option<usize> {
        self.holes.as_ref().and(hole_index(self.nodes[position]))
    }

    pub fn signature_at(&self, position: usize) -> Option<&'static Signature> {
        let node = self.nodes[position];
        match self.hole_at(position) {
            Some(_) => None,
            None => node.construct().map(|construct| construct.signature()).or(self.typing.grammar.of(node)),
        }
    }

    /// The name of the construct, the helper or the type at the top of `subject`.
    pub fn head_of(&self, subject: Type) -> Option<Name> {
        match self.position_of(subject) {
            Some(position) => Some(self.signature_at(position)?.name),
            None => self.unifier.head(subject),
        }
    }

    /// The name at the top of `subject`, and its parts.
    pub fn take_apart(&mut self, subject: Type) -> Option<(Name, Parts)> {
        let Some(position) = self.position_of(subject) else {
            return Some((self.unifier.head(subject)?, self.unifier.parts(subject).into()));
        };
        let signature = self.signature_at(position)?;
        let mut next = position + 1;
        let mut parts = Parts::new();
        for (part, items) in signature.parts.iter().zip(self.nodes[position].parts().iter()) {
            let items: Parts = items.iter().map(|item| self.item(item, &mut next)).collect();
            parts.push(if part.is_plural { self.unifier.list(&items) } else { items[0] });
        }
        Some((signature.name, parts))
    }

    /// What a rule sees of `item`. `next` is the position of the next tree, and is moved past this one.
    fn item(&mut self, item: &Item, next: &mut usize) -> Type {
        match item {
            Item::Tree(tree) => {
                let position = std::mem::replace(next, *next + tree.size());
                self.written_type(position).unwrap_or_else(|| self.unifier.add(Node::Tree(position)))
            }
            Item::Integer(n) => {
                let nearest = if n.sign() == dashu_int::Sign::Negative { i64::MIN } else { i64::MAX };
                self.unifier.add(Node::Number(n.try_into().unwrap_or(nearest)))
            }
            Item::Name(text) | Item::String(text) | Item::Decimal(_, text) => self.unifier.constant(*text),
        }
    }

    /// The type that the piece at `position` spells, if it is an annotation.
    fn written_type(&mut self, position: usize) -> Option<Type> {
        if let Some(hole) = self.hole_at(position) {
            return self.holes.as_ref()?.is_type(hole).then(|| self.hole_type(hole, None));
        }
        let name = self.signature_at(position)?.written_type?;
        let subject = self.unifier.add(Node::Tree(position));
        let (_, parts) = deep(|| self.take_apart(subject))?;
        Some(self.unifier.apply(name, &parts))
    }
}
