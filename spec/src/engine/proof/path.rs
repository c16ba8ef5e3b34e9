//! Runs rules on unknown values, along one path through their tests, for the proof that a mutant is equivalent.
//! The same path is run twice, by the old rules and then by the mutant's. A judgment is *closed* if it is not
//! followed into its rules.

use super::effects::{EffectTable, Escape, OUTPUT, StateParts, touches};
use super::symbolic::{Effects, Operation, SymbolId, SymbolicValue, SymbolicValues};
use crate::engine::builtin::Builtin;
use crate::engine::compile::Compiled;
use crate::engine::constructors::{DECIMAL, INTEGER, OPAQUE, STRING, Tag};
use crate::engine::decision::Decision;
use crate::engine::lower::{Action, Conclusion, Operand, PremiseFlow, Test};
use crate::rules::notation::Constant;

/// How a judgment ends on this path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ending {
    Value(SymbolId),
    Signal(SymbolId),
    /// An error that nothing can catch. The flag says whether it is static, that is, found before the program runs.
    Error(bool),
    /// It is unspecified, or no rule applies. No target is sent such a program.
    Unspecified,
}

/// A test on unknown values. The path has to choose its answer.
#[derive(Clone, Copy, PartialEq)]
enum Question {
    Is(SymbolId, Tag),
    Equal(SymbolId, SymbolId),
    Less(SymbolId, SymbolId),
    /// Whether a closed judgment ends in this way.
    Escapes(SymbolId, Escape),
}

/// Which premises are followed into their rules. The others stay closed: they give an unknown result, and
/// have the effects of their form.
#[derive(Clone, Copy)]
pub(super) struct Unfolding {
    /// How many premises deep they are followed.
    pub depth: usize,
    /// Whether guards are followed too, and the helpers that look only at the program's text. A guard is a form
    /// that only decides whether a program is unspecified.
    pub into_checks: bool,
}

/// One path, and what has been learned along it.
pub(super) struct SymbolicRun<'s> {
    form_effects: &'s EffectTable,
    unfolding: Unfolding,
    symbols: SymbolicValues,
    /// The answers to the first questions, which name this path. Every later question is answered no.
    choices: Vec<bool>,
    /// The questions that have come up, in order.
    answers: Vec<(Question, bool)>,
    /// Whether this is the second run, by the mutant's rules.
    is_second_run: bool,
    /// Whether the second run has done something that the first did not, and that might get stuck or never
    /// end.
    has_done_more: bool,
    /// The changes to the state in the run that is under way.
    effects: Effects,
    /// The operations of the run under way that may give something new each time, such as a new cell.
    made: Vec<Operation>,
    /// The forms that are being followed, outermost first.
    open: Vec<Tag>,
}

impl<'s> SymbolicRun<'s> {
    pub fn new(form_effects: &'s EffectTable, choices: Vec<bool>, unfolding: Unfolding) -> SymbolicRun<'s> {
        SymbolicRun {
            form_effects,
            unfolding,
            choices,
            symbols: SymbolicValues::default(),
            answers: Vec::new(),
            is_second_run: false,
            has_done_more: false,
            effects: Effects::default(),
            made: Vec::new(),
            open: Vec::new(),
        }
    }

    /// The choices for the next path, if there is one: the last no becomes a yes.
    pub fn next_choices(self) -> Option<Vec<bool>> {
        let last = self.answers.iter().rposition(|(_, answer)| !answer)?;
        Some(self.answers[..last].iter().map(|(_, answer)| *answer).chain([true]).collect())
    }

    /// Starts the second run. An operation may get stuck or never end, so only those of the first run are known
    /// to be safe. From here on, any other that is not always safe sets `has_done_more`.
    pub fn allow_nothing_new(&mut self) {
        self.is_second_run = true;
    }

    pub fn has_done_more(&self) -> bool {
        self.has_done_more
    }

    /// Runs a judgment of `form` on an unknown context and unknown parts.
    pub fn run(&mut self, rules: &Compiled, form: Tag) -> (Ending, Effects) {
        self.made.clear();
        let given = (0..=rules.constructors.slots(form))
            .map(|index| self.symbols.id(SymbolicValue::Given(index)))
            .collect();
        (self.follow(rules, form, given), std::mem::take(&mut self.effects))
    }

    /// Whether the two are the same value. A record that is built from all the parts of another is the same
    /// as that.
    pub fn is_same(&self, a: SymbolId, b: SymbolId) -> bool {
        let is_made_of = |built: SymbolId, other: SymbolId| {
            let SymbolicValue::Built(tag, parts) = &self.symbols[built] else { return false };
            let part = |at| match &self.symbols[other] {
                SymbolicValue::Built(_, parts) => Some(parts[at]),
                _ => self.symbols.find(&SymbolicValue::Part(other, at)),
            };
            self.tag(other) == Some(*tag)
                && parts
                    .iter()
                    .enumerate()
                    .all(|(at, built_part)| part(at).is_some_and(|part| self.is_same(*built_part, part)))
        };
        a == b || is_made_of(a, b) || is_made_of(b, a)
    }

    /// The constructor of the value `id`, if it is known from the value itself or from an earlier answer.
    fn tag(&self, id: SymbolId) -> Option<Tag> {
        match self.symbols[id] {
            SymbolicValue::Built(tag, _) => Some(tag),
            SymbolicValue::Int(_) => Some(INTEGER),
            SymbolicValue::Constant(Constant::Text(_)) | SymbolicValue::Kind(_) => Some(STRING),
            SymbolicValue::Constant(Constant::Decimal(_)) => Some(DECIMAL),
            SymbolicValue::Constant(Constant::Name(_)) => Some(OPAQUE),
            _ => self.answers.iter().find_map(|answer| match *answer {
                (Question::Is(asked, tag), true) if asked == id => Some(tag),
                _ => None,
            }),
        }
    }

    /// Answers `question` from what is known already, or else as this path has chosen.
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
                // `<` gets stuck on values that have no order, so a new comparison is not safe.
                self.has_done_more |= self.is_second_run && matches!(question, Question::Less(..));
                let answer = self.choices.get(self.answers.len()).is_some_and(|choice| *choice);
                self.answers.push((question, answer));
                answer
            },
        )
    }

    fn value(&mut self, operand: &Operand, values: &[SymbolId]) -> SymbolId {
        let term = match operand {
            Operand::Value(number) => return values[*number],
            Operand::Int(n) => SymbolicValue::Int(n.clone()),
            Operand::Constant(constant) => SymbolicValue::Constant(*constant),
            Operand::Built(tag, parts) => {
                SymbolicValue::Built(*tag, parts.iter().map(|part| self.value(part, values)).collect())
            }
        };
        self.symbols.id(term)
    }

    fn test(&mut self, rules: &Compiled, test: &Test, values: &[SymbolId]) -> bool {
        let question = match test {
            Test::Is(a, tag) => Question::Is(self.value(a, values), *tag),
            Test::Less(a, b) => Question::Less(self.value(a, values), self.value(b, values)),
            Test::Equal(a, b) => {
                let a = self.value(a, values);
                let b = self.value(b, values);
                // An atom is the only value with its tag, as `[]` is, so equality with one is a test of the tag.
                let atom = |id| self.tag(id).filter(|tag| rules.constructors.is_atom(*tag));
                match (atom(a), atom(b), &self.symbols[a], &self.symbols[b]) {
                    (Some(tag), ..) => Question::Is(b, tag),
                    (_, Some(tag), ..) => Question::Is(a, tag),
                    (.., SymbolicValue::Int(m), SymbolicValue::Int(n)) => return m == n,
                    _ => Question::Equal(a.min(b), a.max(b)),
                }
            }
        };
        self.ask(question)
    }

    /// The unknown result of a built-in function, or with `None` of a closed judgment. The same operation on
    /// the same state gives the same value in both runs.
    fn perform(
        &mut self,
        builtin: Option<Builtin>,
        operands: Vec<SymbolId>,
        (reads, writes): (StateParts, StateParts),
    ) -> SymbolId {
        use Builtin::{Define, Empty, Extend, Find, New, Overlay, Reserve};
        let claims = &self.form_effects.claims;
        // Only a judgment has a subject. For a built-in function, this id is not used.
        let subject = operands.first().copied().unwrap_or(0);
        let operation = Operation { builtin, operands, after: self.effects.on(reads) };
        let earlier = self.made.iter().filter(|made| **made == operation).count();
        if !builtin.is_some_and(Builtin::is_pure) {
            self.made.push(operation.clone());
        }
        let term = SymbolicValue::Result(operation, earlier);
        // An operation is safe if the prover trusts it neither to get stuck nor to run for ever.
        let is_safe = match (builtin, &self.symbols[subject]) {
            (None, SymbolicValue::Built(form, _)) => {
                claims.guards.contains(form) || claims.static_checks.contains(form)
            }
            _ => matches!(builtin, Some(New | Empty | Extend | Define | Reserve | Overlay | Find)),
        };
        self.has_done_more |= self.is_second_run && !is_safe && self.symbols.find(&term).is_none();
        let id = self.symbols.id(term);
        self.effects.add(writes, id, |old| self.symbols.commute(old, id));
        id
    }

    /// Runs the rules of `form`. `values` holds the context and then the parts of the subject. Each step
    /// appends its results, and operands refer to them all by index.
    fn follow(&mut self, rules: &Compiled, form: Tag, values: Vec<SymbolId>) -> Ending {
        let Some(decision) = &rules.decisions[usize::from(form)] else { return Ending::Unspecified };
        self.open.push(form);
        let ending = self.decide(rules, decision, values);
        self.open.pop();
        ending
    }

    fn decide(&mut self, rules: &Compiled, mut decision: &Decision, mut values: Vec<SymbolId>) -> Ending {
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
                        (None, None) => return Ending::Unspecified,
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

    fn conclude(&mut self, rules: &Compiled, conclusion: &Conclusion, values: &[SymbolId]) -> Ending {
        match conclusion {
            Conclusion::Value(operand) => Ending::Value(self.value(operand, values)),
            Conclusion::Signal(operand) => Ending::Signal(self.value(operand, values)),
            Conclusion::Failure(failure) => match self.form_effects.escape(rules, *failure) {
                None => Ending::Unspecified,
                Some(Escape::Error(is_static)) => Ending::Error(is_static),
                Some(Escape::Signal(tag)) => {
                    let kind = self.symbols.id(SymbolicValue::Kind(*failure));
                    Ending::Signal(self.symbols.id(SymbolicValue::Built(tag, vec![kind])))
                }
            },
        }
    }

    /// Runs one step of a rule. An `Err` means that a premise has ended the whole rule in that way.
    fn act(&mut self, rules: &Compiled, action: &Action, values: &mut Vec<SymbolId>) -> Result<(), Ending> {
        match action {
            Action::Test(..) => unreachable!("a test is a branch"),
            Action::Unpack(whole, tag) => {
                let whole = self.value(whole, values);
                values
                    .extend((0..rules.constructors.slots(*tag)).map(|index| self.symbols.part(whole, index)));
            }
            Action::Compute(builtin, operands) => {
                let operands: Vec<SymbolId> =
                    operands.iter().map(|operand| self.value(operand, values)).collect();
                values.push(match builtin {
                    Builtin::Same => operands[0],
                    _ => self.perform(Some(*builtin), operands, touches(*builtin)),
                });
            }
            Action::Judge(context, subject, passing) => {
                let context = self.value(context, values);
                let subject = self.value(subject, values);
                let caught = if let PremiseFlow::Catching(signals) = passing { &signals[..] } else { &[] };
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

    /// Whether a premise about `form` is followed into its rules. A recursive one always stays closed.
    fn is_followed(&self, form: Tag, reads_only_text: bool) -> bool {
        self.open.len() <= self.unfolding.depth
            && !self.open.contains(&form)
            && (self.unfolding.into_checks
                || !(reads_only_text || self.form_effects.claims.guards.contains(&form)))
    }

    /// Whether `id` holds nothing but constants and parts of the construct whose rules are compared.
    fn is_text(&self, rules: &Compiled, id: SymbolId) -> bool {
        match &self.symbols[id] {
            SymbolicValue::Given(index) => *index > 0 && rules.constructors.is_syntax(self.open[0]),
            SymbolicValue::Int(_) | SymbolicValue::Constant(_) => true,
            SymbolicValue::Built(_, parts) => parts.iter().all(|part| self.is_text(rules, *part)),
            SymbolicValue::Part(whole, _) => self.is_text(rules, *whole),
            SymbolicValue::Kind(_) | SymbolicValue::Result(..) | SymbolicValue::Raised(_) => false,
        }
    }

    fn judge(&mut self, rules: &Compiled, context: SymbolId, subject: SymbolId) -> Ending {
        let summary = match self.symbols[subject] {
            SymbolicValue::Built(form, _) => &self.form_effects[form],
            _ => &self.form_effects.any,
        };
        // A judgment that gets only a piece of the program, and ignores its context, can reach no existing cell
        // or scope. Of its effects only the output is then visible.
        let reads_only_text = !summary.uses_context && self.is_text(rules, subject);
        if let SymbolicValue::Built(form, parts) = self.symbols[subject].clone()
            && self.is_followed(form, reads_only_text)
        {
            return self.follow(rules, form, [vec![context], parts].concat());
        }
        let operands = [subject].into_iter().chain(summary.uses_context.then_some(context)).collect();
        let (reads, writes) = summary.touches();
        let result = self.perform(
            None,
            operands,
            if reads_only_text { (0, writes & OUTPUT) } else { (reads, writes) },
        );
        match summary.escapes.iter().find(|escape| self.ask(Question::Escapes(result, **escape))) {
            None => Ending::Value(result),
            Some(Escape::Error(is_static)) => Ending::Error(*is_static),
            Some(Escape::Signal(tag)) => {
                let raised = self.symbols.id(SymbolicValue::Raised(result));
                let parts = (0..rules.constructors.slots(*tag))
                    .map(|index| self.symbols.part(raised, index))
                    .collect();
                Ending::Signal(self.symbols.id(SymbolicValue::Built(*tag, parts)))
            }
        }
    }
}
