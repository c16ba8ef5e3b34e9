//! Turns one rule into a list of actions on numbered values, and checks its names on the way.
//!
//! Values are numbered in the order in which they become known. Rules that begin with the same premises
//! therefore begin with equal actions, whatever they call their variables.
//!
//! In the judgment `env |- add(e1, e2) => v`, the context is `env` and the subject is `add(e1, e2)`. Among
//! terms, `a :: rest` is a list (`CONS`), `[]` is the empty one (`NIL`), `env(x)` looks a name up, `store[c]`
//! reads a cell, and the pattern `_` matches anything.

use super::builtin::Builtin;
use super::constructors::{CONS, Constructors, INTEGER, MISSING, MOST_PARTS, NIL, PAIR, Tag};
use crate::rules::notation::{Constant, Flow, Judgment, Premise, Role, Rule, RuleFile, Term, TermKind};
use crate::text::Source;
use crate::{Error, Failure, Int};

/// What an action works on.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Operand {
    /// The value with this number. The context is value 0, and the parts of the subject follow it.
    Value(usize),
    Int(Int),
    /// A string, a decimal, or a name in backticks.
    Constant(Constant),
    /// A record or a list, with its constructor and its parts.
    Built(Tag, Vec<Operand>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Test {
    /// Whether the value has this constructor.
    Is(Operand, Tag),
    Equal(Operand, Operand),
    Less(Operand, Operand),
}

/// One step of a rule.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Action {
    /// The rule applies only if the test comes out this way.
    Test(Test, bool),
    /// Makes one value known for each part.
    Unpack(Operand, Tag),
    /// Makes one value known.
    Compute(Builtin, Vec<Operand>),
    /// Derives a judgment from a context and a subject, and makes its result known.
    Judge(Operand, Operand, PremiseFlow),
}

/// How a premise that is a judgment is run.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum PremiseFlow {
    Plain,
    /// As the last thing that the rule does, so that it needs no frame of its own.
    Tail,
    /// With these signals caught, and taken for its result.
    Catching(Vec<Tag>),
}

/// How a rule ends.
#[derive(Clone, Debug)]
pub(crate) enum Conclusion {
    Value(Operand),
    Signal(Operand),
    Failure(Failure),
}

/// One rule, as the actions that lead to its conclusion.
pub(crate) struct Lowered {
    pub form: Tag,
    pub actions: Vec<Action>,
    pub result: Conclusion,
    /// For a rule that begins with `otherwise`, and so applies where no other does: how many values it starts from.
    pub otherwise: Option<usize>,
}

/// The state of lowering one rule.
struct Lowering<'r> {
    source: &'r Source,
    /// The format of the rule's notation, which decides the built-in functions and constants that it can name.
    format: u32,
    constructors: &'r Constructors,
    /// The rule's variables that are known so far.
    variables: Vec<(&'r str, Operand)>,
    actions: Vec<Action>,
    /// How many values are known so far.
    values: usize,
    /// Pure computations since the last effect, so that `x in env` and `env(x)` search once.
    computed: Vec<(Action, Operand)>,
}

pub(crate) fn lower(rule: &Rule, file: &RuleFile, constructors: &Constructors) -> Result<Lowered, Error> {
    let mut lowering = Lowering {
        source: &file.source,
        format: file.notation(),
        constructors,
        variables: vec![],
        actions: vec![],
        values: 0,
        computed: vec![],
    };
    let Judgment { context, subject, result, flow, .. } = &rule.conclusion;
    let (form, parts) = lowering
        .constructor(subject)?
        .filter(|(form, _)| constructors[*form].role.is_judged())
        .ok_or_else(|| {
            lowering.error(
                subject,
                "a conclusion must be about a form, such as `add(e1, e2)` or a declared helper",
            )
        })?;
    lowering.values = 1 + constructors.slots(form);
    if let Some(context) = context {
        lowering.pattern(context, Operand::Value(0))?;
    }
    let slots = (1..=constructors.slots(form)).map(Operand::Value).collect();
    lowering.patterns(parts, slots)?;
    let is_fallback =
        lowering.actions.is_empty() && matches!(rule.premises.first(), Some(Premise::Otherwise(_)));
    let otherwise = is_fallback.then_some(lowering.values);
    rule.premises.iter().skip(usize::from(is_fallback)).try_for_each(|premise| lowering.premise(premise))?;
    let result = match result {
        Ok(term) if matches!(flow, Flow::Raising) => match lowering.term(term)? {
            Operand::Built(tag, _) if constructors[tag].role != Role::Signal => {
                return Err(lowering.error(term, "only a declared `signal` can be raised"));
            }
            signal => Conclusion::Signal(signal),
        },
        Ok(term) => Conclusion::Value(lowering.term(term)?),
        Err(failure) => Conclusion::Failure(*failure),
    };
    let tail =
        lowering.actions.iter().position(|action| matches!(action, Action::Judge(_, _, PremiseFlow::Tail)));
    let gives_last =
        matches!(result, Conclusion::Value(Operand::Value(number)) if number + 1 == lowering.values);
    if tail.is_some_and(|at| at + 1 < lowering.actions.len() || !gives_last) {
        return Err(file
            .error(rule, "a `tail` premise must be the last one, and its result must be that of the rule"));
    }
    Ok(Lowered { form, actions: lowering.actions, result, otherwise })
}

impl<'r> Lowering<'r> {
    fn error(&self, term: &Term, message: impl Into<String>) -> Error {
        self.source.error(term.span.clone(), message)
    }

    fn variable(&self, word: &str) -> Option<Operand> {
        self.variables.iter().find(|(name, _)| *name == word).map(|(_, value)| value.clone())
    }

    /// Adds an action that gives one value, and returns that value.
    fn perform(&mut self, action: Action) -> Operand {
        if let Some((_, value)) = self.computed.iter().find(|(earlier, _)| *earlier == action) {
            return value.clone();
        }
        let value = Operand::Value(self.values);
        self.values += 1;
        match &action {
            Action::Compute(builtin, _) if builtin.is_pure() => {
                self.computed.push((action.clone(), value.clone()))
            }
            _ => self.computed.clear(),
        }
        self.actions.push(action);
        value
    }

    /// Adds a test that must come out as `holds` says, unless the rule has it already.
    fn test(&mut self, test: Test, holds: bool) {
        // `a = b` and `b != a` must be seen to be opposites.
        let test = match test {
            Test::Equal(a, b) if rank(&b) < rank(&a) => Test::Equal(b, a),
            other => other,
        };
        let action = Action::Test(test, holds);
        if !self.actions.contains(&action) {
            self.actions.push(action);
        }
    }

    /// Looks `name` up, and requires that it is `found`, or that it is not.
    fn lookup(&mut self, env: Operand, name: Operand, found: bool) -> Operand {
        let value = self.perform(Action::Compute(Builtin::Find, vec![env, name]));
        self.test(Test::Is(value.clone(), MISSING), !found);
        value
    }

    /// The tag and parts of `term`, if it applies a constructor. A list in square brackets is left to the
    /// caller.
    fn constructor(&self, term: &'r Term) -> Result<Option<(Tag, Vec<&'r Term>)>, Error> {
        let (name, parts) = match &term.kind {
            TermKind::Pair(a, b) => return Ok(Some((PAIR, vec![a, b]))),
            TermKind::Infix("::", a, b) => return Ok(Some((CONS, vec![a, b]))),
            TermKind::Word(name) => match self.constructors.find(name) {
                // A constant that a file of a newer notation declares must not capture a variable of an older
                // one.
                Some(tag)
                    if self.constructors[tag].arity == 0 && self.constructors[tag].format <= self.format =>
                {
                    (name, &[][..])
                }
                _ => return Ok(None),
            },
            TermKind::Apply(name, parts) => (name, &parts[..]),
            _ => return Ok(None),
        };
        match self.constructors.find(name) {
            Some(INTEGER) => Err(self.error(term, "`integer` can only follow `is`")),
            Some(tag) if self.constructors[tag].arity == parts.len() => {
                Ok(Some((tag, parts.iter().collect())))
            }
            Some(tag) => Err(self.miscount(term, name, self.constructors[tag].arity)),
            None if Builtin::named(name, self.format).is_some() || self.variable(name).is_some() => Ok(None),
            None => {
                let known =
                    self.constructors.names().chain(Builtin::all(self.format).map(|(name, ..)| *name));
                Err(Error::unknown("name", name, known).at(self.source, term.span.clone()))
            }
        }
    }

    fn miscount(&self, term: &Term, name: &str, arity: usize) -> Error {
        self.error(term, format!("`{name}` takes {arity} part{}", if arity == 1 { "" } else { "s" }))
    }

    fn terms(&mut self, terms: impl IntoIterator<Item = &'r Term>) -> Result<Vec<Operand>, Error> {
        terms.into_iter().map(|term| crate::deep(|| self.term(term))).collect()
    }

    /// Adds the actions that compute `term`, all of whose variables must be known.
    fn term(&mut self, term: &'r Term) -> Result<Operand, Error> {
        if let Some((tag, parts)) = self.constructor(term)? {
            let mut parts = self.terms(parts)?;
            while parts.len() > MOST_PARTS {
                let last_two = parts.split_off(parts.len() - 2);
                parts.push(Operand::Built(PAIR, last_two));
            }
            return Ok(Operand::Built(tag, parts));
        }
        let (builtin, operands) = match &term.kind {
            TermKind::Int(n) => return Ok(Operand::Int(n.clone())),
            TermKind::Constant(constant) => return Ok(Operand::Constant(*constant)),
            TermKind::Word(word) => {
                let unknown =
                    || self.error(term, format!("the variable `{word}` is used before it is known"));
                return self.variable(word).ok_or_else(unknown);
            }
            TermKind::List(items) => {
                let cons = |rest, item| Operand::Built(CONS, vec![item, rest]);
                return Ok(self.terms(items)?.into_iter().rfold(Operand::Built(NIL, vec![]), cons));
            }
            TermKind::Apply(name, parts) => match (self.variable(name), Builtin::named(name, self.format)) {
                (Some(env), _) if parts.len() == 1 => {
                    let name = self.term(&parts[0])?;
                    return Ok(self.lookup(env, name, true));
                }
                (_, Some((builtin, arity))) if arity == parts.len() => (builtin, self.terms(parts)?),
                (_, builtin) => return Err(self.miscount(term, name, builtin.map_or(1, |(_, arity)| arity))),
            },
            TermKind::Store(cell) => (Builtin::Read, self.terms([&**cell])?),
            // A division of a decimal that the rule writes, as in `1.0 / x`, does not count as one by the program.
            TermKind::Infix("/", a, b) if matches!(a.kind, TermKind::Constant(_)) => {
                (Builtin::ConstantDiv, self.terms([&**a, &**b])?)
            }
            TermKind::Infix(op, a, b) => (Builtin::operator(op), self.terms([&**a, &**b])?),
            TermKind::Pair(..) => unreachable!("a pair is a constructor"),
        };
        Ok(self.perform(Action::Compute(builtin, operands)))
    }

    /// Requires that `value` has the constructor `tag`, and gives its parts.
    fn unpack(&mut self, value: Operand, tag: Tag) -> Vec<Operand> {
        self.test(Test::Is(value.clone(), tag), true);
        let parts = self.values..self.values + self.constructors.slots(tag);
        if !parts.is_empty() {
            self.values = parts.end;
            self.actions.push(Action::Unpack(value, tag));
        }
        parts.map(Operand::Value).collect()
    }

    /// Matches the `terms` for the parts of a constructor against its `slots`.
    fn patterns(&mut self, terms: Vec<&'r Term>, mut slots: Vec<Operand>) -> Result<(), Error> {
        while slots.len() < terms.len()
            && let Some(later) = slots.pop()
        {
            slots.extend(self.unpack(later, PAIR));
        }
        terms.into_iter().zip(slots).try_for_each(|(term, slot)| self.pattern(term, slot))
    }

    /// Makes the new variables of `term` known, and tests the rest of it against `value`.
    fn pattern(&mut self, term: &'r Term, mut value: Operand) -> Result<(), Error> {
        if let Some((tag, terms)) = self.constructor(term)? {
            let parts = self.unpack(value, tag);
            return self.patterns(terms, parts);
        }
        match &term.kind {
            TermKind::Word(word) if word == "_" => {}
            TermKind::Word(word) if self.variable(word).is_none() => {
                // `Same` builds the record once and numbers it. Otherwise each use of the name would copy the
                // whole term, and terms could double in size with each premise.
                if matches!(value, Operand::Built(..)) {
                    value = self.perform(Action::Compute(Builtin::Same, vec![value]));
                }
                self.variables.push((word, value));
            }
            TermKind::List(items) => {
                for item in items {
                    let parts = self.unpack(value, CONS);
                    self.pattern(item, parts[0].clone())?;
                    value = parts[1].clone();
                }
                self.unpack(value, NIL);
            }
            _ => {
                let known = self.term(term)?;
                self.test(Test::Equal(value, known), true);
            }
        }
        Ok(())
    }

    fn has_new_variable(&self, term: &'r Term) -> bool {
        match (&term.kind, self.constructor(term).ok().flatten()) {
            (_, Some((_, parts))) => parts.into_iter().any(|part| self.has_new_variable(part)),
            (TermKind::List(items), _) => items.iter().any(|item| self.has_new_variable(item)),
            (TermKind::Word(word), _) => self.variable(word).is_none(),
            _ => false,
        }
    }

    fn premise(&mut self, premise: &'r Premise) -> Result<(), Error> {
        match premise {
            Premise::Otherwise(place) => Err(self.source.error(
                place.clone(),
                "`otherwise` must be the first premise, in a rule with a plain variable for each part",
            )),
            Premise::Effect(term) => self.term(term).map(drop),
            Premise::Relation(left, relation, right) => self.relation(left, relation, right),
            Premise::Judgment(Judgment { context, subject, result, flow, .. }) => {
                let context = context.as_ref().map_or(Ok(Operand::Value(0)), |term| self.term(term))?;
                let judged = self.term(subject)?;
                if matches!(judged, Operand::Built(tag, _) if !self.constructors[tag].role.is_judged()) {
                    return Err(
                        self.error(subject, "this is data, and only a form or a helper can be judged")
                    );
                }
                let passing = match flow {
                    Flow::Catching(signals) => PremiseFlow::Catching(
                        signals.iter().map(|term| self.signal(term)).collect::<Result<_, _>>()?,
                    ),
                    Flow::Tail => PremiseFlow::Tail,
                    _ => PremiseFlow::Plain,
                };
                let value = self.perform(Action::Judge(context, judged, passing));
                self.pattern(result, value)
            }
        }
    }

    fn signal(&self, term: &Term) -> Result<Tag, Error> {
        let tag = self.constructors.find(&self.source.text()[term.span.clone()]);
        tag.filter(|tag| self.constructors[*tag].role == Role::Signal)
            .ok_or_else(|| self.error(term, "expected the name of a declared `signal`"))
    }

    fn relation(&mut self, left: &'r Term, relation: &str, right: &'r Term) -> Result<(), Error> {
        match (&left.kind, relation, &right.kind) {
            (_, "=", _) if self.has_new_variable(left) || self.has_new_variable(right) => {
                let (pattern, known) =
                    if self.has_new_variable(left) { (left, right) } else { (right, left) };
                let value = self.term(known)?;
                self.pattern(pattern, value)?;
            }
            (TermKind::Store(cell), ":=", _) => {
                let operands = self.terms([&**cell, right])?;
                self.perform(Action::Compute(Builtin::Write, operands));
            }
            (_, ":=", _) => return Err(self.error(left, "only `store[cell]` can be assigned")),
            (_, "is" | "is not", kind) => {
                let word = if let TermKind::Word(word) = kind {
                    word
                } else {
                    &self.source.text()[right.span.clone()]
                };
                let unknown = || {
                    Error::unknown("form", word, self.constructors.names())
                        .at(self.source, right.span.clone())
                };
                let tag = self
                    .constructors
                    .find(word)
                    // `is string` and `is decimal` mean the constructors `(string)` and `(decimal)`.
                    .or_else(|| self.constructors.find(&format!("({word})")))
                    .ok_or_else(unknown)?;
                let value = self.term(left)?;
                self.test(Test::Is(value, tag), relation == "is");
            }
            _ => {
                let a = self.term(left)?;
                let b = self.term(right)?;
                match relation {
                    "in" | "not in" => drop(self.lookup(b, a, relation == "in")),
                    "=" | "!=" => self.test(Test::Equal(a, b), relation == "="),
                    "<" | ">=" => self.test(Test::Less(a, b), relation == "<"),
                    _ => self.test(Test::Less(b, a), relation == ">"),
                }
            }
        }
        Ok(())
    }
}

/// An order for the two sides of `=`: earlier values first, and constants last.
fn rank(operand: &Operand) -> usize {
    if let Operand::Value(number) = operand { *number } else { usize::MAX }
}
