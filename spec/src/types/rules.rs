//! Reads each typing rule as the type that a construct has, and the types that it asks of its parts.
//!
//! In a rule, `types |- e : t` says that `e` has the type `t` in the context `types`, which gives each
//! variable its type. `extend(types, xs, ts)` is that context with the names `xs` added. For a part that is a
//! list, `each(es) : ts` gives each item a type of its own, and `all(es) : t` gives them all the same one.

use std::sync::Arc;

use crate::rules::notation::{Judgment, Premise, Term, TermKind};
use crate::rules::{Rule, RuleFile};
use crate::signature::{Kind, Signature};
use crate::{Error, Expr, Grammar, Name};

/// A type with variables. A list of types is a type too, for the parameters of a function.
#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    /// A type variable, by its number within the rule, from 0.
    Variable(usize),
    /// A constructor of types with its parts. `int` has none, and a function's type is `arrow(parameters, result)`.
    Apply(Name, Vec<Pattern>),
    List(Vec<Pattern>),
}

impl Pattern {
    /// The constructor at its top.
    pub fn head(&self) -> Option<Name> {
        if let Pattern::Apply(name, _) = self { Some(*name) } else { None }
    }
}

/// What the typing rule of one construct says.
#[derive(Debug)]
pub struct TypingRule {
    pub rule: Rule,
    pub signature: &'static Signature,
    /// How many type variables it has.
    pub variables: usize,
    pub result: Pattern,
    /// For each part of the construct: its type, and whether that is a list of types with one for each item.
    /// `None` for a constant, a label or a declared name.
    pub parts: Vec<Option<(Pattern, bool)>>,
}

/// The typing rules of a language.
#[derive(Debug, Default)]
pub struct Typing {
    rules: Vec<TypingRule>,
    /// The index of each construct's rule, by its tag.
    by_tag: Vec<Option<usize>>,
    /// Each constructor of types, with its number of parts.
    constructors: Vec<(Name, usize)>,
}

impl Typing {
    /// A later rule for a construct replaces an earlier one.
    pub(crate) fn new(files: &[Arc<RuleFile>], grammar: &Grammar) -> Result<Typing, Error> {
        let declared = files
            .iter()
            .flat_map(|file| &file.types)
            .map(|declaration| (Name::new(&declaration.name), declaration.arity));
        let built_in = [("int", 0), ("arrow", 2)].map(|(name, arity)| (Name::new(name), arity));
        let constructors = built_in.into_iter().chain(declared).collect();
        let mut typing = Typing { constructors, ..Typing::default() };
        for (file, rule) in files.iter().flat_map(|file| file.typing.iter().map(move |rule| (file, rule))) {
            let new = RuleReader::rule(&typing, file, rule, grammar)?;
            typing.rules.retain(|old| old.signature != new.signature);
            typing.rules.push(new);
        }
        // The core's rules come first, which `declared_rules` relies on.
        typing.rules.sort_by_key(|rule| rule.signature.is_declared());
        let tags = grammar.iter().map(|signature| signature.tag).max().unwrap_or(0);
        typing.by_tag =
            (0..=tags).map(|tag| typing.rules.iter().position(|rule| rule.signature.tag == tag)).collect();
        Ok(typing)
    }

    pub fn rules(&self) -> &[TypingRule] {
        &self.rules
    }

    /// The typing rules of the constructs beyond the core's.
    pub fn declared_rules(&self) -> &[TypingRule] {
        &self.rules[self.rules.partition_point(|rule| !rule.signature.is_declared())..]
    }

    pub(super) fn of(&self, e: &Expr) -> Option<&TypingRule> {
        Some(&self.rules[(*self.by_tag.get(usize::from(e.tag()))?)?])
    }

    /// The names of the types.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.constructors.iter().map(|(name, _)| name.as_str())
    }

    pub(crate) fn arity(&self, name: &str) -> Option<usize> {
        self.constructors
            .iter()
            .find(|(constructor, _)| constructor.as_str() == name)
            .map(|(_, arity)| *arity)
    }
}

const PREMISES: &str = "a premise of a typing rule is `types |- e : t`, with `each(es) : ts` or `all(es) : t` for a list; \
                        `x in types`; `t = types(x)`; or `inner = extend(types, xs, ts)`";

/// The state of reading one typing rule.
struct RuleReader<'r> {
    typing: &'r Typing,
    file: &'r RuleFile,
    signature: &'static Signature,
    /// What the rule calls each part of the construct.
    part_names: Vec<&'r str>,
    /// What the rule calls the context of its conclusion, usually `types`.
    outer: &'r str,
    /// What the rule calls that context once the binders are added, if it gives that a name.
    inner: Option<&'r str>,
    /// The type variables that the rule has named so far.
    variables: Vec<(&'r str, Pattern)>,
    /// How many type variables there are so far.
    count: usize,
    parts: Vec<Option<(Pattern, bool)>>,
}

/// The text of a term that is a single word. Any other term gives the empty text.
fn word(term: &Term) -> &str {
    if let TermKind::Word(word) = &term.kind { word } else { "" }
}

impl<'r> RuleReader<'r> {
    fn rule(
        typing: &'r Typing,
        file: &'r RuleFile,
        rule: &'r Rule,
        grammar: &Grammar,
    ) -> Result<TypingRule, Error> {
        let Judgment { context, result, .. } = &rule.conclusion;
        let subject = rule.subject().and_then(|(name, parts)| Some((grammar.find(name)?, parts)));
        let subject = subject.filter(|(signature, parts)| signature.parts.len() == parts.len());
        let (Some((signature, part_names)), Ok(result)) = (subject, result) else {
            return Err(file.error(
                rule,
                "a typing rule gives a type to a declared construct, with a variable for each part",
            ));
        };
        let outer = context.as_ref().map_or("", word);
        let parts = vec![None; part_names.len()];
        let mut reading = RuleReader {
            typing,
            file,
            signature,
            part_names,
            outer,
            inner: None,
            variables: Vec::new(),
            count: 0,
            parts,
        };
        rule.premises.iter().try_for_each(|premise| reading.premise(premise))?;
        let result = reading.pattern(result)?;
        let needs_type = |kind| matches!(kind, Kind::Tree(_) | Kind::Binder | Kind::Variable);
        match signature
            .parts
            .iter()
            .zip(&reading.parts)
            .find(|(part, typed)| needs_type(part.kind) && typed.is_none())
        {
            Some((part, _)) => {
                Err(file.error(rule, format!("this rule gives no type to the part `{}`", part.name)))
            }
            None => Ok(TypingRule {
                rule: rule.clone(),
                signature,
                variables: reading.count,
                result,
                parts: reading.parts,
            }),
        }
    }

    fn error(&self, term: &Term, message: &str) -> Error {
        self.file.source.error(term.span.clone(), message)
    }

    /// The index of the part that `term` names. The part's kind must pass `fits`, and it must be a list
    /// exactly if `is_plural`.
    fn part(&self, term: &Term, is_plural: bool, fits: impl Fn(Kind) -> bool) -> Result<usize, Error> {
        let found = self.part_names.iter().position(|name| *name == word(term));
        let found = found.filter(|at| {
            fits(self.signature.parts[*at].kind) && self.signature.parts[*at].is_plural == is_plural
        });
        found.ok_or_else(|| self.error(term, "this is no part of the construct that can stand here"))
    }

    /// Records that `part` must have the type `pattern`. `is_list` is as in `TypingRule::parts`, and an error
    /// points at the term `place`.
    fn demand(&mut self, place: &Term, part: usize, pattern: Pattern, is_list: bool) -> Result<(), Error> {
        match self.parts[part].replace((pattern.clone(), is_list)) {
            Some((earlier, _)) if earlier != pattern => {
                Err(self.error(place, "this part has another type already"))
            }
            _ => Ok(()),
        }
    }

    fn fresh(&mut self) -> Pattern {
        self.count += 1;
        Pattern::Variable(self.count - 1)
    }

    fn pattern(&mut self, term: &'r Term) -> Result<Pattern, Error> {
        let (name, parts) = match &term.kind {
            TermKind::List(items) => return self.patterns(items).map(Pattern::List),
            // `types(x)` is the type of the construct's variable.
            TermKind::Apply(name, parts) if name == self.outer && parts.len() == 1 => {
                let part = self.part(&parts[0], false, |kind| kind == Kind::Variable)?;
                let pattern = self.parts[part].clone().map_or_else(|| self.fresh(), |(known, _)| known);
                return self.demand(term, part, pattern.clone(), false).map(|()| pattern);
            }
            // A word of one or two letters, as in `ts` or `t1`, is a type variable. A longer one is far
            // likelier to be a misspelt type.
            TermKind::Word(name)
                if self.typing.arity(name).is_none()
                    && name.trim_end_matches(|c: char| !c.is_alphabetic()).len() <= 2 =>
            {
                let known = self
                    .variables
                    .iter()
                    .find(|(variable, _)| variable == name)
                    .map(|(_, known)| known.clone());
                let pattern = known.unwrap_or_else(|| self.fresh());
                self.variables.push((name, pattern.clone()));
                return Ok(pattern);
            }
            TermKind::Word(name) => (name, &[][..]),
            TermKind::Apply(name, parts) => (name, &parts[..]),
            _ => return Err(self.error(term, "expected a type")),
        };
        match self.typing.arity(name) {
            Some(arity) if arity == parts.len() => Ok(Pattern::Apply(Name::new(name), self.patterns(parts)?)),
            Some(arity) => Err(self.error(term, &format!("the type `{name}` has {arity} parts"))),
            None => Err(Error::unknown(
                "type",
                name,
                self.typing.constructors.iter().map(|(word, _)| word.as_str()),
            )
            .at(&self.file.source, term.span.clone())),
        }
    }

    fn patterns(&mut self, terms: &'r [Term]) -> Result<Vec<Pattern>, Error> {
        terms.iter().map(|term| self.pattern(term)).collect()
    }

    /// Whether `context` is the one with the binders added. If it is a call of `extend`, this also records
    /// the binders' types.
    fn is_inner(&mut self, context: &'r Term) -> Result<bool, Error> {
        let (names, types) = match &context.kind {
            TermKind::Word(word) if word == self.outer || Some(&**word) == self.inner => {
                return Ok(word != self.outer);
            }
            TermKind::Apply(name, parts) if name == "extend" && parts.len() == 3 => (&parts[1], &parts[2]),
            _ => {
                return Err(
                    self.error(context, "expected the context of the conclusion, or `extend` of that")
                );
            }
        };
        // A single binder is written `extend(types, [x], [t])`, and a list of them `extend(types, xs, ts)`.
        let (name, ty, is_plural) = match (&names.kind, &types.kind) {
            (TermKind::List(name), TermKind::List(ty)) if name.len() == 1 && ty.len() == 1 => {
                (&name[0], &ty[0], false)
            }
            _ => (names, types, true),
        };
        let part = self.part(name, is_plural, |kind| kind == Kind::Binder)?;
        let pattern = self.pattern(ty)?;
        self.demand(name, part, pattern, is_plural).map(|()| true)
    }

    fn premise(&mut self, premise: &'r Premise) -> Result<(), Error> {
        match premise {
            // `x in types` asks for no type, and inference refuses an unbound variable anyway.
            Premise::Relation(name, "in", _) => {
                self.part(name, false, |kind| kind == Kind::Variable).map(drop)
            }
            // Either `t = types(x)`, or `inner = extend(types, xs, ts)`, which names the extended context.
            Premise::Relation(left, "=", right) => match &right.kind {
                TermKind::Apply(name, parts) if name == self.outer && parts.len() == 1 => {
                    let part = self.part(&parts[0], false, |kind| kind == Kind::Variable)?;
                    let pattern = self.pattern(left)?;
                    self.demand(right, part, pattern, false)
                }
                _ => self.is_inner(right).map(|_| self.inner = Some(word(left))),
            },
            Premise::Judgment(Judgment { context, subject, result, .. }) => {
                let is_inner = context.as_ref().map_or(Ok(false), |context| self.is_inner(context))?;
                let (name, is_plural, is_list) = match &subject.kind {
                    TermKind::Apply(how, parts) if matches!(&**how, "each" | "all") && parts.len() == 1 => {
                        (&parts[0], true, how == "each")
                    }
                    _ => (subject, false, false),
                };
                let part = self.part(name, is_plural, |kind| matches!(kind, Kind::Tree(_)))?;
                let pattern = self.pattern(result)?;
                if self.signature.parts[part].is_scoped != is_inner {
                    return Err(self.error(
                        name,
                        "a part gets the extended context exactly if its `syntax` line calls it `scoped`",
                    ));
                }
                self.demand(name, part, pattern, is_list)
            }
            Premise::Otherwise(place) => Err(self.file.source.error(place.clone(), PREMISES)),
            Premise::Relation(term, ..) | Premise::Effect(term) => Err(self.error(term, PREMISES)),
        }
    }
}
