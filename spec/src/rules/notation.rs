//! A rule file as it is written, before any name in it is resolved.

use std::ops::Range;

use crate::text::{Source, is_path};
use crate::{Failure, Int, Name};

pub(crate) type Span = Range<usize>;

#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub kind: TermKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Constant {
    Text(&'static str),
    /// A name of the program's, such as `this`.
    Name(Name),
    Decimal(f64),
}

#[derive(Clone, Debug)]
pub(crate) enum TermKind {
    Word(String),
    Int(Int),
    Constant(Constant),
    /// A constructor, a built-in function, or an environment applied to a name.
    Apply(String, Vec<Term>),
    /// `+`, `-`, `*`, `/` or `::`.
    Infix(&'static str, Box<Term>, Box<Term>),
    List(Vec<Term>),
    Pair(Box<Term>, Box<Term>),
    Store(Box<Term>),
}

impl Term {
    fn visit<'t>(&'t self, see: &mut impl FnMut(&'t Term)) {
        see(self);
        match &self.kind {
            TermKind::Apply(_, parts) | TermKind::List(parts) => {
                parts.iter().for_each(|part| part.visit(see))
            }
            TermKind::Infix(_, a, b) | TermKind::Pair(a, b) => {
                [a, b].into_iter().for_each(|part| part.visit(see))
            }
            TermKind::Store(cell) => cell.visit(see),
            _ => {}
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Judgment<R> {
    /// Where it is left out, the context is passed on unchanged.
    pub context: Option<Term>,
    pub subject: Term,
    /// `=>` or `:`, which differ only in print.
    pub arrow: &'static str,
    pub result: R,
    pub flow: Flow,
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Flow {
    #[default]
    Plain,
    /// A last premise whose result is the rule's, so that it needs no frame of its own.
    Tail,
    /// A premise that takes these signals for its result.
    Catching(Vec<Term>),
    /// A conclusion whose result is a signal, which ends each rule up to one that catches it.
    Raising,
}

#[derive(Clone, Debug)]
pub(crate) enum Premise {
    Judgment(Judgment<Term>),
    /// `=`, `!=`, `<`, `<=`, `>`, `>=`, `:=`, `in`, `not in`, `is` or `is not`.
    Relation(Term, &'static str, Term),
    /// A built-in function that is called for its effect.
    Effect(Term),
    /// Holds where the conditions of the other rules for the form do not.
    Otherwise(Span),
}

/// One named inference rule.
#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    /// The comment above it.
    pub sentence: String,
    /// Its premises, line and conclusion, as they stand in the file.
    pub text: String,
    pub(crate) name_span: Span,
    pub(crate) premises: Vec<Premise>,
    pub(crate) conclusion: Judgment<Result<Term, Failure>>,
}

impl RuleFile {
    /// The file as it was read.
    pub fn text(&self) -> &str {
        self.source.text()
    }

    /// An error at the name of one of its rules.
    pub fn error(&self, rule: &Rule, message: impl Into<String>) -> crate::Error {
        self.source.error(rule.name_span.clone(), message)
    }

    /// The place of the line that declares the construct called `name`.
    pub(crate) fn syntax_line(&self, name: &str) -> Option<Span> {
        let declares = |span: &Span| self.text()[span.clone()].split(['(', ' ', ':']).next() == Some(name);
        let lines = self.headings.iter().filter(|(heading, _)| *heading == Heading::Syntax);
        lines.map(|(_, span)| span.clone()).find(declares)
    }

    /// Whether it is inside the program, and not a file of the user's.
    pub fn is_built_in(&self) -> bool {
        !is_path(&self.name)
    }
}

impl Rule {
    /// The form that it is about, such as `let` or `apply`.
    pub fn form(&self) -> &str {
        match &self.conclusion.subject.kind {
            TermKind::Apply(name, _) | TermKind::Word(name) => name,
            _ => "",
        }
    }

    /// Calls `see` on each of its terms, and on each part of those.
    pub(crate) fn visit<'r>(&'r self, see: &mut impl FnMut(&'r Term)) {
        for premise in &self.premises {
            match premise {
                Premise::Judgment(judgment) => judgment
                    .context
                    .iter()
                    .chain([&judgment.subject, &judgment.result])
                    .for_each(|term| term.visit(see)),
                Premise::Relation(a, _, b) => [a, b].into_iter().for_each(|term| term.visit(see)),
                Premise::Effect(term) => term.visit(see),
                Premise::Otherwise(_) => {}
            }
        }
        let Judgment { context, subject, result, .. } = &self.conclusion;
        context.iter().chain([subject]).chain(result).for_each(|term| term.visit(see));
    }

    /// The strings that it holds.
    pub fn texts(&self) -> Vec<&'static str> {
        self.constants(|constant| if let Constant::Text(text) = constant { Some(*text) } else { None })
    }

    /// The names of the program's that it mentions.
    pub(crate) fn names(&self) -> Vec<Name> {
        self.constants(|constant| if let Constant::Name(name) = constant { Some(*name) } else { None })
    }

    fn constants<T>(&self, pick: impl Fn(&Constant) -> Option<T>) -> Vec<T> {
        let mut all = Vec::new();
        self.visit(&mut |term| {
            if let TermKind::Constant(constant) = &term.kind {
                all.extend(pick(constant));
            }
        });
        all
    }

    pub fn raises(&self) -> bool {
        self.conclusion.result.is_err()
    }

    pub(crate) fn prints(&self) -> bool {
        let is_print = |term: &Term| matches!(&term.kind, TermKind::Apply(name, _) if name == "print");
        self.premises.iter().any(|premise| matches!(premise, Premise::Effect(term) if is_print(term)))
    }

    pub fn is_unspecified(&self) -> bool {
        matches!(self.conclusion.result, Err(Failure::Unspecified(_)))
    }

    pub fn raises_declared_error(&self) -> bool {
        matches!(self.conclusion.result, Err(Failure::Declared(_)))
    }

    /// What it concludes about, if that is a form over plain variables: `if` and `e1`, `e2`, `e3`.
    pub fn subject(&self) -> Option<(&str, Vec<&str>)> {
        let (form, parts) = match &self.conclusion.subject.kind {
            TermKind::Apply(form, parts) => (form, &parts[..]),
            TermKind::Word(form) => (form, &[][..]),
            _ => return None,
        };
        let words =
            parts.iter().map(|part| if let TermKind::Word(word) = &part.kind { Some(&**word) } else { None });
        Some((form, words.collect::<Option<_>>()?))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Built and matched, never judged.
    Data,
    /// Data that a program can come to, and that the language says how to write.
    Value,
    /// Data that a rule can raise.
    Signal,
    /// Judged, and drawn as a step of a derivation.
    Form,
    /// Judged, and drawn as its premises.
    Helper,
}

impl Role {
    pub fn is_judged(self) -> bool {
        matches!(self, Role::Form | Role::Helper)
    }
}

/// A line that only a construct file may have, which the language reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Heading {
    Sort,
    Feature,
    Syntax,
    Probe,
    Idiom,
    Make,
    Use,
    Draw,
    Sign,
    Spelling,
    Failure,
    /// Stored files may have such a line, and it has no effect.
    Pack,
}

#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub role: Role,
    pub name: String,
    pub arity: usize,
    /// The names of its parts.
    pub parts: Vec<String>,
    /// The format of the file that declares it.
    pub format: u32,
    pub span: Span,
}

/// What a variant is good for, beyond being chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// It gives the values that the base gives, so it can explain no wrong one.
    SameValues,
    /// It raises each error as early as it can, which tells when a program has two.
    EarliestErrors,
    /// It runs unordered parts the other way round, which tells when their order matters.
    /// Stored files may declare this, and it has no effect.
    ReversedOrder,
}

impl Purpose {
    pub(super) const NAMED: [(&str, Purpose); 3] = [
        ("same-values", Purpose::SameValues),
        ("earliest-errors", Purpose::EarliestErrors),
        ("reversed-order", Purpose::ReversedOrder),
    ];
}

/// What the diagnosis should know of a form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// Nearly every program has it, so being in a failure says little.
    Literal,
    /// It makes a closure, in which a fault stays hidden.
    Closure,
    /// A fault in a closure first shows here.
    Use,
    /// It is judged before the program runs, so it is to blame only where a program is refused or should be.
    Static,
    /// It only decides whether a program is unspecified, so no target can break it.
    Guard,
    /// It is the signal as which a premise catches any error. Its part is the kind, as a string.
    Error,
}

impl Mark {
    pub(super) const NAMED: [(&str, Mark); 6] = [
        ("literal", Mark::Literal),
        ("closure", Mark::Closure),
        ("use", Mark::Use),
        ("static", Mark::Static),
        ("guard", Mark::Guard),
        ("error", Mark::Error),
    ];
}

/// A family of constructs, a variant or a mistake.
#[derive(Debug)]
pub struct RuleFile {
    /// What `--rules` calls it.
    pub name: String,
    /// What these rules do, in a sentence.
    pub says: String,
    /// Where to look in an interpreter. Only a mistake has this.
    pub look: Option<String>,
    pub rules: Vec<Rule>,
    /// Features for which nothing is claimed.
    pub(crate) without: Vec<(String, Span)>,
    pub purposes: Vec<Purpose>,
    pub(crate) format: u32,
    /// In format 2, the rules that give types.
    pub(crate) typing: Vec<Rule>,
    /// Constructors of types.
    pub(crate) types: Vec<Declaration>,
    /// Kinds of error, beyond the core's.
    pub(crate) errors: Vec<Name>,
    /// Those of them that are found before a program runs.
    pub(crate) static_errors: Vec<Name>,
    /// Each with the place of what follows its first word.
    pub(crate) headings: Vec<(Heading, Span)>,
    /// Each with the name of a form.
    pub(crate) marks: Vec<(Mark, String, Span)>,
    /// Nothing is claimed for a program with a literal wider than this.
    pub(crate) literal_bits: Option<u32>,
    pub(crate) extends: Vec<(String, Span)>,
    pub(crate) removes: Vec<(String, Span)>,
    pub(crate) declarations: Vec<Declaration>,
    pub(crate) source: Source,
}
