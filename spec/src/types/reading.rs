//! Turns the text of a typing rule into goals, and checks its names on the way.

use super::pattern::WORDS;
use super::rules::{CONTEXT, FUNCTIONS, Function, Goal, Term, TypingRule, WALKS, Walk};
use crate::rules::notation::{self, Constant, Flow, Judgment, Premise, TermKind};
use crate::rules::{Rule, RuleFile};
use crate::{Error, Failure, Grammar, Name};

/// What a name in a typing rule can stand for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Meaning {
    Type,
    Data,
    /// A construct or a helper, which can be the subject of a judgment.
    Form,
}

/// A name that typing rules can use, with its number of parts. A type and a construct may have the same name.
pub(super) type Known = (Name, usize, Meaning);

/// A longer word is far likelier to be a misspelt type than a type variable.
const LONGEST_TYPE_VARIABLE: usize = 2;

/// The state of reading one typing rule.
struct RuleReader<'r> {
    file: &'r RuleFile,
    known: &'r [Known],
    /// The rule's variables by their numbers. The first is its context, and each `_` has a number of its own.
    variables: Vec<&'r str>,
    /// Whether a new variable may have a name of any length, as it may where it cannot be meant for a type.
    takes_long_names: bool,
}

pub(super) fn read(
    rule: &Rule,
    file: &RuleFile,
    known: &[Known],
    grammar: &Grammar,
) -> Result<TypingRule, Error> {
    let Judgment { context, subject, result, flow, .. } = &rule.conclusion;
    let context_name = match context.as_ref().map(|term| &term.kind) {
        None => "_",
        Some(TermKind::Word(word)) => word,
        Some(_) => return Err(file.error(rule, "the context of a conclusion is a variable, such as `types`")),
    };
    let mut reader = RuleReader { file, known, variables: vec![context_name], takes_long_names: true };
    let Term::Data(form, parts) = reader.subject(subject)? else {
        return Err(reader.error(subject, "a typing rule is about a construct or a declared helper"));
    };
    // A premise may name a context before the premise that uses it.
    for premise in &rule.premises {
        if let Premise::Judgment(Judgment { context: Some(context), .. }) = premise
            && matches!(context.kind, TermKind::Word(_))
            && names_result(rule, context)
        {
            reader.term(context)?;
        }
    }
    reader.takes_long_names = false;
    let is_fallback = matches!(rule.premises.first(), Some(Premise::Otherwise(_)));
    let premises = &rule.premises[usize::from(is_fallback)..];
    let goals = premises.iter().map(|premise| reader.goal(premise)).collect::<Result<_, _>>()?;
    let result = match (result, flow) {
        (Ok(term), Flow::Plain) => Ok(reader.term(term)?),
        (Err(Failure::Unspecified(why)), _) => Err(*why),
        _ => {
            let message = "a typing rule gives a type; a program that no rule fits is ill typed without one";
            return Err(file.error(rule, message));
        }
    };
    let read = TypingRule {
        rule: rule.clone(),
        form,
        parts,
        goals,
        goal_texts: premises.iter().map(|premise| file.text()[premise.span()].to_owned()).collect(),
        result,
        variables: reader.variables.len(),
        is_fallback,
    };
    check_parts(&read, grammar).map_err(|message| file.error(rule, message))?;
    Ok(read)
}

/// Whether the word `name` is what a premise of `rule` gives, or stands alone on the left of `=`.
fn names_result(rule: &Rule, name: &notation::Term) -> bool {
    let is_same = |term: &notation::Term| matches!((&term.kind, &name.kind), (TermKind::Word(this), TermKind::Word(that)) if this == that);
    rule.premises.iter().any(|premise| match premise {
        Premise::Judgment(judgment) => is_same(&judgment.result),
        Premise::Relation(left, "=", _) => is_same(left),
        _ => false,
    })
}

/// Refuses a rule of a user's that judges a `scoped` part in the context of the conclusion, where its binder is
/// missing. A mistake may do that on purpose.
fn check_parts(rule: &TypingRule, grammar: &Grammar) -> Result<(), String> {
    let Some(signature) = grammar.find(rule.form.as_str()) else { return Ok(()) };
    let is_forgotten = |index: &usize| signature.parts[*index].is_scoped && rule.judges_plainly(*index);
    match (0..rule.parts.len()).find(is_forgotten) {
        Some(index) if !rule.rule.replaces => Err(format!(
            "the part `{}` is `scoped`, so it needs a context with the binder, as in `extend(types, [x], [t])`",
            signature.parts[index].name
        )),
        _ => Ok(()),
    }
}

impl<'r> RuleReader<'r> {
    fn error(&self, term: &notation::Term, message: impl Into<String>) -> Error {
        self.file.source.error(term.span.clone(), message)
    }

    fn unknown(&self, what: &str, name: &str, term: &notation::Term, meanings: &[Meaning]) -> Error {
        let fitting = self.known.iter().filter(|(.., meaning)| meanings.contains(meaning));
        Error::unknown(what, name, fitting.map(|(known, ..)| known.as_str()))
            .at(&self.file.source, term.span.clone())
    }

    fn named(&self, name: &str) -> impl Iterator<Item = &'r Known> + use<'r> {
        let name = Name::new(name);
        self.known.iter().filter(move |(known, ..)| *known == name)
    }

    fn variable(&self, word: &str) -> Option<Term> {
        self.variables.iter().position(|name| *name == word && word != "_").map(Term::Variable)
    }

    /// The subject of a judgment. There a word is a construct with no parts, if there is one by that name.
    fn subject(&mut self, term: &'r notation::Term) -> Result<Term, Error> {
        let (name, parts) = match &term.kind {
            TermKind::Word(word) if self.variable(word).is_none() => (word, &[][..]),
            TermKind::Apply(name, parts) => (name, &parts[..]),
            _ => return self.term(term),
        };
        match self.named(name).find(|(.., meaning)| *meaning == Meaning::Form) {
            Some((form, arity, _)) if *arity == parts.len() => Ok(Term::Data(*form, self.terms(parts)?)),
            Some((_, arity, _)) => Err(self.error(term, format!("`{name}` has {arity} parts"))),
            None => Err(self.unknown("construct, helper or part", name, term, &[Meaning::Form])),
        }
    }

    fn terms(&mut self, terms: &'r [notation::Term]) -> Result<Vec<Term>, Error> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn term(&mut self, term: &'r notation::Term) -> Result<Term, Error> {
        Ok(match &term.kind {
            TermKind::Word(word) => return self.word(word, term),
            TermKind::Apply(name, parts) => return self.applied(name, parts, term),
            TermKind::Int(n) => {
                Term::Number(n.try_into().map_err(|_| self.error(term, "this number has more than 64 bits"))?)
            }
            TermKind::Constant(Constant::Name(name)) => Term::Data(*name, Vec::new()),
            TermKind::Constant(Constant::Text(text)) => Term::Data(Name::new(text), Vec::new()),
            TermKind::List(items) => {
                let cons = |rest, item| Term::Data(WORDS.cons, vec![item, rest]);
                self.terms(items)?.into_iter().rfold(Term::Data(WORDS.nil, Vec::new()), cons)
            }
            TermKind::Pair(a, b) => Term::Data(WORDS.pair, vec![self.term(a)?, self.term(b)?]),
            TermKind::Infix("::", a, b) => Term::Data(WORDS.cons, vec![self.term(a)?, self.term(b)?]),
            TermKind::Infix("+", a, b) => Term::Call(Function::Add, vec![self.term(a)?, self.term(b)?]),
            TermKind::Infix("-", a, b) => Term::Call(Function::Subtract, vec![self.term(a)?, self.term(b)?]),
            _ => return Err(self.error(term, "a typing rule has no store, no decimals, and no `*` or `/`")),
        })
    }

    fn word(&mut self, word: &'r str, term: &notation::Term) -> Result<Term, Error> {
        if let Some(variable) = self.variable(word) {
            return Ok(variable);
        }
        // In formats 1 and 2, only a type could be a constant, and the name of a part was never one.
        let is_constant = |(_, arity, meaning): &&Known| {
            *arity == 0 && (!self.file.is_older() || (*meaning == Meaning::Type && !self.takes_long_names))
        };
        if let Some((name, ..)) = self.named(word).find(is_constant) {
            return Ok(Term::Data(*name, Vec::new()));
        }
        if !self.takes_long_names
            && word.trim_end_matches(|c: char| !c.is_alphabetic()).len() > LONGEST_TYPE_VARIABLE
        {
            return Err(match self.named(word).find(|(.., meaning)| *meaning == Meaning::Type) {
                Some((_, arity, _)) => self.error(term, format!("the type `{word}` has {arity} parts")),
                None => self.unknown("type", word, term, &[Meaning::Type]),
            });
        }
        self.variables.push(word);
        Ok(Term::Variable(self.variables.len() - 1))
    }

    fn applied(
        &mut self,
        name: &str,
        parts: &'r [notation::Term],
        term: &notation::Term,
    ) -> Result<Term, Error> {
        if let (Some(context), [variable]) = (self.variable(name), parts) {
            return Ok(Term::Call(Function::LookUp, vec![context, self.term(variable)?]));
        }
        if let Some((constructor, ..)) = self.named(name).find(|(_, arity, _)| *arity == parts.len()) {
            return Ok(Term::Data(*constructor, self.terms(parts)?));
        }
        match (FUNCTIONS.iter().find(|(word, ..)| *word == name), self.named(name).next()) {
            (Some((_, function, arity)), _) if *arity == parts.len() => {
                Ok(Term::Call(*function, self.terms(parts)?))
            }
            (Some((.., arity)), _) => Err(self.error(term, format!("`{name}` takes {arity} operands"))),
            (_, Some((_, arity, _))) => Err(self.error(term, format!("the type `{name}` has {arity} parts"))),
            _ => Err(self.unknown("type", name, term, &[Meaning::Type])),
        }
    }

    fn goal(&mut self, premise: &'r Premise) -> Result<Goal, Error> {
        let refuse = |message| Err(self.file.source.error(premise.span(), message));
        match premise {
            Premise::Judgment(Judgment { flow: Flow::Plain, context, subject, result, arrow }) => {
                if *arrow != ":" && !self.file.is_older() {
                    return refuse(
                        "the premises of a typing rule are written with `:`, also those about a helper",
                    );
                }
                let context = context.as_ref().map_or(Ok(CONTEXT), |term| self.term(term))?;
                let (walk, subject) = walk_of(subject);
                Ok(Goal::Judge { context, walk, subject: self.subject(subject)?, result: self.term(result)? })
            }
            Premise::Relation(left, relation, right) => self.relation(left, relation, right),
            Premise::Otherwise(_) => refuse("`otherwise` must be the first premise"),
            _ => refuse("a typing rule has no effects, no signals and no `tail`"),
        }
    }

    fn relation(
        &mut self,
        left: &'r notation::Term,
        relation: &str,
        right: &'r notation::Term,
    ) -> Result<Goal, Error> {
        self.takes_long_names = relation == "="
            && matches!(&left.kind, TermKind::Word(word) if self.named(word).next().is_none());
        let first = self.term(left);
        self.takes_long_names = false;
        let first = first?;
        if let "is" | "is not" = relation {
            let word = &self.file.text()[right.span.clone()];
            let constructor = self.named(word).next().map(|(name, ..)| *name);
            if constructor.is_none() && word != "unknown" {
                return Err(self.unknown("type or construct", word, right, &[Meaning::Type, Meaning::Form]));
            }
            return Ok(Goal::Is { term: first, constructor, holds: relation == "is" });
        }
        let second = self.term(right)?;
        Ok(match relation {
            "=" => Goal::Equal(first, second),
            "!=" => Goal::Differ(first, second),
            ":=" => Goal::Assign(first, second),
            "in" | "not in" => Goal::Binds { name: first, context: second, holds: relation == "in" },
            "<" | ">=" => Goal::Less { left: first, right: second, holds: relation == "<" },
            _ => Goal::Less { left: second, right: first, holds: relation == ">" },
        })
    }
}

/// How a premise goes through its `subject`, and what it goes through.
fn walk_of(subject: &notation::Term) -> (Walk, &notation::Term) {
    if let TermKind::Apply(name, parts) = &subject.kind
        && let ([list], Some((_, walk))) = (&parts[..], WALKS.iter().find(|(word, _)| word == name))
    {
        return (*walk, list);
    }
    (Walk::One, subject)
}
