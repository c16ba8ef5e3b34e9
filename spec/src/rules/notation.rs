//! The syntax tree of a rule file, as it is written and before any name in it is resolved. `docs/rules.md`
//! describes the notation.

use std::ops::Range;

use crate::text::{Source, is_path};
use crate::{Failure, Int, Name};

/// A range of bytes in the text of a file.
pub(crate) type Span = Range<usize>;

/// An expression of the rule notation, with its place.
#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub kind: TermKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Constant {
    Text(&'static str),
    /// A variable of the program that is being run, written in backticks, such as `this`.
    Name(Name),
    Decimal(f64),
}

#[derive(Clone, Debug)]
pub(crate) enum TermKind {
    /// A variable of the rule, or a constructor with no parts.
    Word(String),
    Int(Int),
    Constant(Constant),
    /// A constructor, a built-in function, or an environment applied to a name.
    Apply(String, Vec<Term>),
    /// `+`, `-`, `*`, `/`, or `::`, which puts an item before a list.
    Infix(&'static str, Box<Term>, Box<Term>),
    List(Vec<Term>),
    Pair(Box<Term>, Box<Term>),
    /// `store[cell]`, the content of a cell.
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

/// `context |- subject => result`, read as "in this context, the subject gives the result". The result `R` is a
/// term in a premise, and in a conclusion may also be an error.
#[derive(Clone, Debug)]
pub(crate) struct Judgment<R> {
    /// Where it is left out, the context is passed on unchanged.
    pub context: Option<Term>,
    pub subject: Term,
    /// `=>`, or `:` in a typing rule.
    pub arrow: &'static str,
    pub result: R,
    pub flow: Flow,
}

/// The keyword of a judgment that changes where control goes: `tail`, `catching` or `raise`.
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
    /// A comparison (`=`, `!=`, `<`, `<=`, `>`, `>=`), a write to a cell (`:=`), a test of whether an
    /// environment binds a name (`in`, `not in`), or a test of a constructor (`is`, `is not`).
    Relation(Term, &'static str, Term),
    /// A built-in function that is called for its effect.
    Effect(Term),
    /// Holds where the conditions of the other rules for the form do not.
    Otherwise(Span),
}

impl Premise {
    pub fn span(&self) -> Span {
        match self {
            Premise::Judgment(Judgment { context, subject, result, .. }) => {
                context.as_ref().unwrap_or(subject).span.start..result.span.end
            }
            Premise::Relation(left, _, right) => left.span.start..right.span.end,
            Premise::Effect(term) => term.span.clone(),
            Premise::Otherwise(span) => span.clone(),
        }
    }
}

/// One named inference rule.
#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    /// The comment above it.
    pub sentence: String,
    /// Its premises, line and conclusion, as reports show them.
    pub text: String,
    /// Whether its line has `replaces` before its name.
    pub(crate) replaces: bool,
    /// Whether it gives a type, and not a value. A file of format 1 has no such rule.
    pub is_typing: bool,
    pub(crate) name_span: Span,
    pub(crate) premises: Vec<Premise>,
    pub(crate) conclusion: Judgment<Result<Term, Failure>>,
}

impl RuleFile {
    /// Whether it has enlargers and no rules.
    pub fn only_enlarges(&self) -> bool {
        self.rules.is_empty() && self.headings.iter().any(|(heading, _)| *heading == Heading::Enlarge)
    }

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

    /// Whether it is a user's file of format 1 or 2, which could not yet declare what format 3 does.
    pub(crate) fn is_older(&self) -> bool {
        !self.is_built_in() && self.format < 3
    }

    /// Whether it is a user's file of format 3, which has to say which rules it replaces, and may have no
    /// rule for an unknown form. A built-in file is not held to that, since a stored folder may combine
    /// built-in files in any way.
    pub(super) fn is_checked_strictly(&self) -> bool {
        !self.is_built_in() && self.format >= 3
    }

    /// The format whose notation its rules have, 1 or 2. Format 3 has added only directives, the lines outside rules.
    pub(crate) fn notation(&self) -> u32 {
        self.format.min(2)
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

    /// The variables of programs that it names in backticks.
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

    /// Whether it concludes with an error, or that the program is unspecified.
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

/// What a declared constructor is for.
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

/// The first word of a line that only a construct file may have. The rest of such a line is read by `language`,
/// and `docs/constructs.md` describes each kind.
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
    Measure,
    Enlarge,
    Sign,
    Spelling,
    Failure,
    Printer,
    Sample,
    /// It has no effect, and is accepted so that users' existing files still load.
    Pack,
}

/// One name on a `data`, `value`, `signal`, `form`, `helper` or `type` line.
#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub role: Role,
    pub name: String,
    pub arity: usize,
    /// The names of its parts.
    pub parts: Vec<String>,
    /// The `RuleFile::notation` of the file that declares it. A rule in an older notation may use the bare name
    /// for a variable.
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
    /// It runs unordered parts the other way round. This purpose has no effect, and is accepted so that users'
    /// existing files still load.
    ReversedOrder,
}

impl Purpose {
    pub(super) const NAMED: [(&str, Purpose); 3] = [
        ("same-values", Purpose::SameValues),
        ("earliest-errors", Purpose::EarliestErrors),
        ("reversed-order", Purpose::ReversedOrder),
    ];
}

/// What a `mark` line says of a form or a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// Nearly every program has it, so being in a failure says little.
    Literal,
    /// It makes a closure, in which a fault stays hidden until the closure is called.
    Closure,
    /// It uses a closure, so a fault in that first shows here.
    Use,
    /// It is judged before the program runs, so it is to blame only where a program is refused or should be.
    Static,
    /// It only decides whether a program is unspecified, so no target can break it.
    Guard,
    /// It is the signal as which a premise catches any error. Its part is the kind, as a string.
    Error,
    /// It is the record of a closure, whose first parts are its parameters, its body and its environment.
    Function,
    /// It is the construct that reads a variable.
    Read,
}

impl Mark {
    pub(super) const NAMED: [(&str, Mark); 8] = [
        ("literal", Mark::Literal),
        ("closure", Mark::Closure),
        ("use", Mark::Use),
        ("static", Mark::Static),
        ("guard", Mark::Guard),
        ("error", Mark::Error),
        ("function", Mark::Function),
        ("read", Mark::Read),
    ];
}

/// One `.rules` file: a family of constructs, a language's base rules, a variant or a mistake.
#[derive(Clone, Debug)]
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
    /// Constructors of types.
    pub(crate) types: Vec<Declaration>,
    /// Kinds of error, beyond the core's.
    pub(crate) errors: Vec<Name>,
    /// More kinds of error, which are found before a program runs.
    pub(crate) static_errors: Vec<Name>,
    /// The lines that start with a heading, each with the place of what follows that word.
    pub(crate) headings: Vec<(Heading, Span)>,
    /// What its `mark` lines say, each mark with the name of the form or the record that has it.
    pub(crate) marks: Vec<(Mark, String, Span)>,
    /// Nothing is claimed for a program with a literal wider than this.
    pub(crate) literal_bits: Option<u32>,
    /// The variants that are to be laid under this one.
    pub(crate) extends: Vec<(String, Span)>,
    /// The helpers that have had another name, each as the old and the new one.
    pub(crate) renamed: Vec<(String, String)>,
    /// The rules that its `remove` lines take out of force.
    pub(crate) removes: Vec<(String, Span)>,
    pub(crate) declarations: Vec<Declaration>,
    pub(crate) source: Source,
}
