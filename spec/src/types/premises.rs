//! Applies one typing rule: matches its conclusion against the subject, and meets its premises in order.

use smallvec::{SmallVec, smallvec};

use super::pattern::WORDS;
use super::rules::{Goal, Term, Walk};
use super::solver::{Reason, Site, Solver, Stop, Waiver};
use super::unifier::{Mismatch, Node, Type};
use crate::{Limit, Name};

/// One application of a rule.
pub(super) struct Frame<'f> {
    context: Type,
    parts: &'f [Type],
    /// The parts that have been judged already, each with its type.
    judged: &'f [(Type, Type)],
    /// What each variable of the rule stands for, once it has been met.
    pub variables: SmallVec<[Option<Type>; 12]>,
    /// How far the rule has come: 0 while its conclusion is matched, and one more for each premise that it has begun.
    pub progress: usize,
    /// Whether a pattern of the conclusion has met an unknown, so that the rule might fit once more is known.
    pub has_met_unknown: bool,
}

impl<'f> Frame<'f> {
    pub fn new(context: Type, parts: &'f [Type], judged: &'f [(Type, Type)]) -> Frame<'f> {
        Frame { context, parts, judged, variables: SmallVec::new(), progress: 0, has_met_unknown: false }
    }

    fn is_new(&self, term: &Term) -> bool {
        matches!(term, Term::Variable(index) if self.variables[*index].is_none())
    }
}

impl Solver<'_> {
    /// The result of the rule with this `index`.
    pub fn apply_rule(&mut self, index: usize, frame: &mut Frame) -> Result<Type, Stop> {
        let rule = &self.typing.rules()[index];
        let position = self.site.position;
        let site = |premise| Site { position, rule: index, premise, item: 0 };
        self.note_rule(index);
        frame.variables = smallvec![None; rule.variables];
        frame.variables[0] = Some(frame.context);
        self.site = site(rule.goals.len());
        for (pattern, part) in rule.parts.iter().zip(frame.parts) {
            if !self.matches(pattern, *part, frame)? {
                self.waive(self.broken(Reason::NoRule))?;
            }
        }
        for (premise, goal) in rule.goals.iter().enumerate() {
            self.site = site(premise);
            frame.progress += 1;
            self.meet(goal, frame).or_else(|stop| self.waive(stop))?;
        }
        self.site = site(rule.goals.len());
        let result = rule.result.as_ref().map_err(|why| Stop::Unspecified(*why));
        result
            .and_then(|result| self.build(result, frame))
            .or_else(|stop| self.waive(stop).map(|()| self.unifier.open(1)))
    }

    /// Passes over `stop`, if the waiver covers it.
    fn waive(&mut self, stop: Stop) -> Result<(), Stop> {
        match (stop, self.waiver) {
            (Stop::Broken(breach), Waiver::All) => {
                self.journal.iter_mut().for_each(|journal| _ = journal.waived.get_or_insert(breach));
                Ok(())
            }
            (Stop::Unspecified(_), Waiver::All) => Ok(()),
            _ => Err(stop),
        }
    }

    /// Whether `value` fits a `pattern` of a conclusion. A constructor there decides no unknown.
    fn matches(&mut self, pattern: &Term, value: Type, frame: &mut Frame) -> Result<bool, Stop> {
        match pattern {
            Term::Variable(index) if frame.is_new(pattern) => frame.variables[*index] = Some(value),
            Term::Data(name, patterns) => {
                frame.has_met_unknown |= matches!(self.unifier.find(value), (_, Node::Open));
                let parts = self
                    .take_apart(value)
                    .filter(|(head, parts)| head == name && parts.len() == patterns.len());
                let Some((_, parts)) = parts else { return Ok(false) };
                for (pattern, part) in patterns.iter().zip(parts) {
                    if !self.matches(pattern, part, frame)? {
                        return Ok(false);
                    }
                }
            }
            _ => {
                let wanted = self.build(pattern, frame)?;
                return Ok(self.unifier.unify(value, wanted));
            }
        }
        Ok(true)
    }

    fn meet(&mut self, goal: &Goal, frame: &mut Frame) -> Result<(), Stop> {
        let is_met = match goal {
            Goal::Judge { context, walk, subject, result } => {
                let context = self.build(context, frame)?;
                let subject = self.build(subject, frame)?;
                return self.walk(*walk, context, subject, result, frame);
            }
            Goal::Equal(left, right) => return self.equal(left, right, frame),
            Goal::Differ(left, right) => {
                let pair = (self.build(left, frame)?, self.build(right, frame)?);
                self.differ(pair)?
            }
            Goal::Assign(unknown, value) => {
                let (unknown, value) = (self.build(unknown, frame)?, self.build(value, frame)?);
                self.assign(unknown, value)
            }
            Goal::Less { left, right, holds } => {
                (self.number(left, frame)? < self.number(right, frame)?) == *holds
            }
            Goal::Binds { name, context, holds } => {
                let (name, context) = (self.build(name, frame)?, self.build(context, frame)?);
                match self.look_up(context, name) {
                    Err(Stop::Broken(_)) if !*holds => true,
                    found => found.map(|_| *holds)?,
                }
            }
            Goal::Is { term, constructor, holds } => {
                let value = self.build(term, frame)?;
                self.is(value, *constructor, *holds) == *holds
            }
        };
        if is_met { Ok(()) } else { Err(self.broken(Reason::Condition)) }
    }

    /// Meets `left = right`. A piece of program on one side is taken apart by a pattern on the other.
    fn equal(&mut self, left: &Term, right: &Term, frame: &mut Frame) -> Result<(), Stop> {
        let (pattern, known) = match (left, right) {
            (Term::Variable(_), Term::Data(..)) if !frame.is_new(left) => (right, left),
            _ => (left, right),
        };
        let value = self.build(known, frame)?;
        if self.position_of(value).is_none() {
            return self.require(self.site.position, value, pattern, frame);
        }
        if self.matches(pattern, value, frame)? { Ok(()) } else { Err(self.broken(Reason::Condition)) }
    }

    /// Whether the two can never be equal. It is unspecified while that depends on an unknown.
    fn differ(&mut self, (a, b): (Type, Type)) -> Result<bool, Stop> {
        let before = self.unifier.mark();
        let can_be_equal = self.unifier.unify(a, b);
        let depends_on_unknown = can_be_equal && self.unifier.has_decided_since(before);
        self.unifier.undo(before);
        if depends_on_unknown {
            return Err(Stop::Unspecified(Name::new(
                "whether two types differ depends on one that is not known yet",
            )));
        }
        Ok(!can_be_equal)
    }

    fn assign(&mut self, unknown: Type, value: Type) -> bool {
        let (unknown, Node::Open) = self.unifier.find(unknown) else { return false };
        if self.unifier.find(value).0 != unknown {
            self.unifier.change(unknown, Node::Same(value));
        }
        true
    }

    /// Whether `value` has this `constructor`, or is unknown if there is none. The type of a hole is for the
    /// generator to choose, so it becomes what the rule asks for, if the rule `wants` the test to hold.
    fn is(&mut self, value: Type, constructor: Option<Name>, wants: bool) -> bool {
        let is_unknown = matches!(self.unifier.find(value), (_, Node::Open));
        let Some(name) = constructor else { return is_unknown };
        let of_type = self.typing.constructors().iter().find(|(known, _)| *known == name);
        if let Some((_, parts)) = of_type
            && is_unknown
            && wants
            && self.holes.is_some()
        {
            let first = self.unifier.open(parts.len());
            let wanted = self.unifier.apply(name, &(first..first + parts.len()).collect::<Vec<_>>());
            self.unifier.unify(value, wanted);
        }
        self.head_of(value) == Some(name)
    }

    /// Meets a premise that is a judgment.
    fn walk(
        &mut self,
        walk: Walk,
        context: Type,
        subject: Type,
        result: &Term,
        frame: &mut Frame,
    ) -> Result<(), Stop> {
        if walk == Walk::One {
            let is_shared = |(part, _): &&(Type, Type)| *part == subject && context == frame.context;
            let shared = frame.judged.iter().find(is_shared).map(|(_, found)| Ok(*found));
            let found = shared.unwrap_or_else(|| self.judge(context, subject))?;
            return self.demand(subject, found, result, frame);
        }
        let items = self.unifier.items(subject);
        match walk {
            Walk::InTurn => {
                let last = items.into_iter().try_fold(context, |context, item| self.judge(context, item))?;
                self.require(self.site.position, last, result, frame)
            }
            Walk::Each => self.each(context, &items, result, frame),
            _ => items.into_iter().enumerate().try_for_each(|(index, item)| {
                self.site.item = index;
                let found = self.judge(context, item)?;
                self.demand(item, found, result, frame)
            }),
        }
    }

    fn each(&mut self, context: Type, items: &[Type], result: &Term, frame: &mut Frame) -> Result<(), Stop> {
        let found: Vec<Type> =
            items.iter().map(|item| self.judge(context, *item)).collect::<Result<_, _>>()?;
        if let (Term::Variable(index), true) = (result, frame.is_new(result)) {
            frame.variables[*index] = Some(self.unifier.list(&found));
            return Ok(());
        }
        let list = self.build(result, frame)?;
        self.site.item = items.len();
        self.note_demand();
        let wanted = match self.with_length(list, items.len()) {
            Err(Stop::Broken(breach)) if self.waiver == Waiver::One(self.site) => {
                self.journal.iter_mut().for_each(|journal| journal.waived = Some(breach));
                return Ok(());
            }
            wanted => wanted?,
        };
        for (index, ((item, found), wanted)) in items.iter().zip(found).zip(wanted).enumerate() {
            self.site.item = index;
            self.demand_type(*item, found, wanted)?;
        }
        Ok(())
    }

    /// Requires that `found`, the result of a judgment about `subject`, fits the `pattern` of the premise.
    fn demand(&mut self, subject: Type, found: Type, pattern: &Term, frame: &mut Frame) -> Result<(), Stop> {
        if frame.is_new(pattern) {
            return self.require(self.site.position, found, pattern, frame);
        }
        let wanted = self.build(pattern, frame)?;
        self.demand_type(subject, found, wanted)
    }

    /// Requires that `subject`, whose type is `found`, has the type `wanted`, unless this very demand is waived.
    fn demand_type(&mut self, subject: Type, found: Type, wanted: Type) -> Result<(), Stop> {
        let position = self.position_of(subject).unwrap_or(self.site.position);
        self.note_demand();
        if self.waiver != Waiver::One(self.site) {
            return self.unify(position, found, wanted);
        }
        let before = self.unifier.mark();
        let mismatch = self.unifier.equate(found, wanted, 0).err().unwrap_or(Mismatch::Clash);
        self.unifier.undo(before);
        let reason = self.mismatch(position, [found, wanted], mismatch);
        if let (Stop::Broken(breach), Some(journal)) = (self.broken(reason), &mut self.journal) {
            journal.waived = Some(breach);
        }
        Ok(())
    }

    fn mismatch(&self, position: usize, [found, wanted]: [Type; 2], mismatch: Mismatch) -> Reason {
        let within = self.unifier.head(found).filter(|head| self.unifier.head(wanted) == Some(*head));
        Reason::Types { position, found, wanted, mismatch, within }
    }

    fn note_demand(&mut self) {
        if let Some(journal) = &mut self.journal
            && !self.is_unifying
        {
            journal.demands.push((self.depth, self.site));
        }
    }

    /// Requires that `found` fits `pattern`. A failure blames the piece at `position`.
    fn require(
        &mut self,
        position: usize,
        found: Type,
        pattern: &Term,
        frame: &mut Frame,
    ) -> Result<(), Stop> {
        if let (Term::Variable(index), true) = (pattern, frame.is_new(pattern)) {
            frame.variables[*index] = Some(found);
            return Ok(());
        }
        let wanted = self.build(pattern, frame)?;
        self.unify(position, found, wanted)
    }

    /// Makes the two types equal, by the rules for `unify` if there are any.
    fn unify(&mut self, position: usize, found: Type, wanted: Type) -> Result<(), Stop> {
        let before = self.unifier.mark();
        let result = if self.is_unifying || !self.typing.by_form.contains_key(&WORDS.unify) {
            self.unifier.equate(found, wanted, 0)
        } else {
            self.unify_by_rules(found, wanted)?
        };
        match result {
            Ok(()) => Ok(()),
            Err(Mismatch::TooLarge) => Err(Stop::Limit(Limit::Depth)),
            Err(mismatch) => {
                // A message then shows both types as they were.
                self.unifier.undo(before);
                Err(self.broken(self.mismatch(position, [found, wanted], mismatch)))
            }
        }
    }

    fn unify_by_rules(&mut self, found: Type, wanted: Type) -> Result<Result<(), Mismatch>, Stop> {
        let subject = self.unifier.apply(WORDS.unify, &[found, wanted]);
        let context = self.unifier.constant(WORDS.empty);
        // These judgments stand for one built-in step, so the derivation leaves them out.
        let journal = self.journal.take();
        let waiver = std::mem::replace(&mut self.waiver, Waiver::None);
        self.is_unifying = true;
        let result = self.judge(context, subject);
        self.is_unifying = false;
        self.waiver = waiver;
        self.journal = journal;
        match result {
            Ok(_) => Ok(Ok(())),
            Err(Stop::Broken(_)) => Ok(Err(Mismatch::Clash)),
            Err(stop) => Err(stop),
        }
    }
}
