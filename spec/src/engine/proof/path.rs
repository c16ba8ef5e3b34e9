//! Runs rules on unknown values, along one path through their tests.

use super::effects::{Escape, OUTPUT, Parts, Survey, touches};
use super::symbolic::{Effects, Id, Operation, SymbolicValues, Term};
use crate::engine::builtin::Builtin;
use crate::engine::compile::Compiled;
use crate::engine::constructors::{DECIMAL, INTEGER, OPAQUE, STRING, Tag};
use crate::engine::decision::Decision;
use crate::engine::lower::{Action, Conclusion, Operand, Passing, Test};
use crate::rules::notation::Constant;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ending {
    Value(Id),
    Signal(Id),
    /// One that nothing can catch, and whether it is static.
    Error(bool),
    /// It is unspecified, or no rule applies. No target is sent such a program.
    Open,
}

/// What a path has to know to go on.
#[derive(Clone, Copy, PartialEq)]
enum Question {
    Is(Id, Tag),
    Equal(Id, Id),
    Less(Id, Id),
    /// Whether a closed judgment ends in this way.
    Escapes(Id, Escape),
}

/// Which judgments are followed into their rules.
#[derive(Clone, Copy)]
pub(super) struct Sight {
    pub depth: usize,
    /// Whether that goes for guards too, and for what looks only at the program's text.
    pub into_checks: bool,
}

pub(super) struct Path<'s> {
    survey: &'s Survey,
    sight: Sight,
    terms: SymbolicValues,
    /// The answers that it has to give first. All later ones are no.
    choices: Vec<bool>,
    answers: Vec<(Question, bool)>,
    /// Whether it keeps to what the first run has done, and whether it has failed to.
    is_following: bool,
    has_done_more: bool,
    /// Of the run that is under way.
    effects: Effects,
    made: Vec<Operation>,
    open: Vec<Tag>,
}

impl<'s> Path<'s> {
    pub fn new(survey: &'s Survey, choices: Vec<bool>, sight: Sight) -> Path<'s> {
        let (terms, answers, is_following, has_done_more, effects, made, open) = Default::default();
        Path { survey, sight, terms, choices, answers, is_following, has_done_more, effects, made, open }
    }

    /// The choices for the next path, if there is one.
    pub fn next_choices(self) -> Option<Vec<bool>> {
        let last = self.answers.iter().rposition(|(_, answer)| !answer)?;
        Some(self.answers[..last].iter().map(|(_, answer)| *answer).chain([true]).collect())
    }

    /// An operation may get stuck or never end, so only those of the first run are known to be safe.
    pub fn allow_nothing_new(&mut self) {
        self.is_following = true;
    }

    pub fn has_done_more(&self) -> bool {
        self.has_done_more
    }

    pub fn run(&mut self, rules: &Compiled, form: Tag) -> (Ending, Effects) {
        self.made.clear();
        let given =
            (0..=rules.constructors[form].arity).map(|index| self.terms.id(Term::Given(index))).collect();
        (self.follow(rules, form, given), std::mem::take(&mut self.effects))
    }

    pub fn is_same(&self, a: Id, b: Id) -> bool {
        let is_made_of = |built: Id, other: Id| {
            let Term::Built(tag, parts) = &self.terms[built] else { return false };
            let part = |at| match &self.terms[other] {
                Term::Built(_, parts) => Some(parts[at]),
                _ => self.terms.find(&Term::Part(other, at)),
            };
            self.tag(other) == Some(*tag)
                && parts
                    .iter()
                    .enumerate()
                    .all(|(at, built_part)| part(at).is_some_and(|part| self.is_same(*built_part, part)))
        };
        a == b || is_made_of(a, b) || is_made_of(b, a)
    }

    fn tag(&self, id: Id) -> Option<Tag> {
        match self.terms[id] {
            Term::Built(tag, _) => Some(tag),
            Term::Int(_) => Some(INTEGER),
            Term::Constant(Constant::Text(_)) | Term::Kind(_) => Some(STRING),
            Term::Constant(Constant::Decimal(_)) => Some(DECIMAL),
            Term::Constant(Constant::Name(_)) => Some(OPAQUE),
            _ => self.answers.iter().find_map(|answer| match *answer {
                (Question::Is(asked, tag), true) if asked == id => Some(tag),
                _ => None,
            }),
        }
    }

    fn ask(&mut self, question: Question) -> bool {
        if let Question::Is(id, wanted) = question
            && let Some(tag) = self.tag(id)
        {
            return tag == wanted;
        } else if let Question::Less(a, b) = question
            && self.answers.contains(&(Question::Less(b, a), true))
        {
            return false;
        }
        self.answers.iter().find(|(asked, _)| *asked == question).map(|(_, answer)| *answer).unwrap_or_else(
            || {
                self.has_done_more |= self.is_following && matches!(question, Question::Less(..));
                let answer = self.choices.get(self.answers.len()).is_some_and(|choice| *choice);
                self.answers.push((question, answer));
                answer
            },
        )
    }

    fn value(&mut self, operand: &Operand, values: &[Id]) -> Id {
        let term = match operand {
            Operand::Value(number) => return values[*number],
            Operand::Int(n) => Term::Int(n.clone()),
            Operand::Constant(constant) => Term::Constant(*constant),
            Operand::Built(tag, parts) => {
                Term::Built(*tag, parts.iter().map(|part| self.value(part, values)).collect())
            }
        };
        self.terms.id(term)
    }

    fn test(&mut self, rules: &Compiled, test: &Test, values: &[Id]) -> bool {
        let question = match test {
            Test::Is(a, tag) => Question::Is(self.value(a, values), *tag),
            Test::Less(a, b) => Question::Less(self.value(a, values), self.value(b, values)),
            Test::Equal(a, b) => {
                let a = self.value(a, values);
                let b = self.value(b, values);
                let atom = |id| self.tag(id).filter(|tag| rules.constructors.is_atom(*tag));
                match (atom(a), atom(b), &self.terms[a], &self.terms[b]) {
                    (Some(tag), ..) => Question::Is(b, tag),
                    (_, Some(tag), ..) => Question::Is(a, tag),
                    (.., Term::Int(m), Term::Int(n)) => return m == n,
                    _ => Question::Equal(a.min(b), a.max(b)),
                }
            }
        };
        self.ask(question)
    }

    fn perform(
        &mut self,
        builtin: Option<Builtin>,
        operands: Vec<Id>,
        (reads, writes): (Parts, Parts),
    ) -> Id {
        use Builtin::{Define, Empty, Extend, Find, New, Overlay, Reserve};
        let claims = &self.survey.claims;
        let subject = operands.first().copied().unwrap_or(0);
        let operation = Operation { builtin, operands, after: self.effects.on(reads) };
        let earlier = self.made.iter().filter(|made| **made == operation).count();
        if !builtin.is_some_and(Builtin::is_pure) {
            self.made.push(operation.clone());
        }
        let term = Term::Result(operation, earlier);
        let is_safe = match (builtin, &self.terms[subject]) {
            (None, Term::Built(form, _)) => {
                claims.guards.contains(form) || claims.static_checks.contains(form)
            }
            _ => matches!(builtin, Some(New | Empty | Extend | Define | Reserve | Overlay | Find)),
        };
        self.has_done_more |= self.is_following && !is_safe && self.terms.find(&term).is_none();
        let id = self.terms.id(term);
        self.effects.add(writes, id, |old| self.terms.commute(old, id));
        id
    }

    fn follow(&mut self, rules: &Compiled, form: Tag, values: Vec<Id>) -> Ending {
        let Some(decision) = &rules.decisions[usize::from(form)] else { return Ending::Open };
        self.open.push(form);
        let ending = self.decide(rules, decision, values);
        self.open.pop();
        ending
    }

    fn decide(&mut self, rules: &Compiled, mut decision: &Decision, mut values: Vec<Id>) -> Ending {
        loop {
            decision = match decision {
                Decision::Conclude(_, conclusion) => return self.conclude(rules, conclusion, &values),
                Decision::Branch(arms, fallback) => {
                    match (
                        arms.iter().find(|(test, holds, _)| self.test(rules, test, &values) == *holds),
                        fallback,
                    ) {
                        (Some((.., rest)), _) => rest,
                        (None, Some(fallback)) => {
                            values.truncate(fallback.known);
                            &fallback.rest
                        }
                        (None, None) => return Ending::Open,
                    }
                }
                Decision::Act(action, _, rest) => {
                    if let Err(ending) = self.act(rules, action, &mut values) {
                        return ending;
                    }
                    rest
                }
            }
        }
    }

    fn conclude(&mut self, rules: &Compiled, conclusion: &Conclusion, values: &[Id]) -> Ending {
        match conclusion {
            Conclusion::Value(operand) => Ending::Value(self.value(operand, values)),
            Conclusion::Signal(operand) => Ending::Signal(self.value(operand, values)),
            Conclusion::Failure(failure) => match self.survey.escape(rules, *failure) {
                None => Ending::Open,
                Some(Escape::Error(is_static)) => Ending::Error(is_static),
                Some(Escape::Signal(tag)) => {
                    let kind = self.terms.id(Term::Kind(*failure));
                    Ending::Signal(self.terms.id(Term::Built(tag, vec![kind])))
                }
            },
        }
    }

    fn act(&mut self, rules: &Compiled, action: &Action, values: &mut Vec<Id>) -> Result<(), Ending> {
        match action {
            Action::Test(..) => unreachable!("a test is a branch"),
            Action::Unpack(whole, tag) => {
                let whole = self.value(whole, values);
                values.extend((0..rules.constructors[*tag].arity).map(|index| self.terms.part(whole, index)));
            }
            Action::Compute(builtin, operands) => {
                let operands: Vec<Id> = operands.iter().map(|operand| self.value(operand, values)).collect();
                values.push(match builtin {
                    Builtin::Same => operands[0],
                    _ => self.perform(Some(*builtin), operands, touches(*builtin)),
                });
            }
            Action::Judge(context, subject, passing) => {
                let context = self.value(context, values);
                let subject = self.value(subject, values);
                let caught = if let Passing::Catching(signals) = passing { &signals[..] } else { &[] };
                values.push(match self.judge(rules, context, subject) {
                    Ending::Value(value) => value,
                    Ending::Signal(signal)
                        if caught.iter().any(|tag| self.ask(Question::Is(signal, *tag))) =>
                    {
                        signal
                    }
                    other => return Err(other),
                });
            }
        }
        Ok(())
    }

    fn is_followed(&self, form: Tag, is_apart: bool) -> bool {
        self.open.len() <= self.sight.depth
            && !self.open.contains(&form)
            && (self.sight.into_checks || !(is_apart || self.survey.claims.guards.contains(&form)))
    }

    /// Whether `id` holds nothing but constants and parts of the construct whose rules are compared.
    fn is_text(&self, rules: &Compiled, id: Id) -> bool {
        match &self.terms[id] {
            Term::Given(index) => *index > 0 && rules.constructors.is_syntax(self.open[0]),
            Term::Int(_) | Term::Constant(_) => true,
            Term::Built(_, parts) => parts.iter().all(|part| self.is_text(rules, *part)),
            Term::Part(whole, _) => self.is_text(rules, *whole),
            Term::Kind(_) | Term::Result(..) | Term::Raised(_) => false,
        }
    }

    fn judge(&mut self, rules: &Compiled, context: Id, subject: Id) -> Ending {
        let summary = match self.terms[subject] {
            Term::Built(form, _) => &self.survey[form],
            _ => &self.survey.any,
        };
        // What is given only a piece of the program can reach no cell or scope that is there already.
        let is_apart = !summary.uses_context && self.is_text(rules, subject);
        if let Term::Built(form, parts) = self.terms[subject].clone()
            && self.is_followed(form, is_apart)
        {
            return self.follow(rules, form, [vec![context], parts].concat());
        }
        let operands = [subject].into_iter().chain(summary.uses_context.then_some(context)).collect();
        let (reads, writes) = summary.touches();
        let result =
            self.perform(None, operands, if is_apart { (0, writes & OUTPUT) } else { (reads, writes) });
        match summary.escapes.iter().find(|escape| self.ask(Question::Escapes(result, **escape))) {
            None => Ending::Value(result),
            Some(Escape::Error(is_static)) => Ending::Error(*is_static),
            Some(Escape::Signal(tag)) => {
                let raised = self.terms.id(Term::Raised(result));
                let parts =
                    (0..rules.constructors[*tag].arity).map(|index| self.terms.part(raised, index)).collect();
                Ending::Signal(self.terms.id(Term::Built(*tag, parts)))
            }
        }
    }
}
