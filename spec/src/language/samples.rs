//! The programs that a language declares for getting to know a target, before any other is sent.

use std::sync::OnceLock;

use crate::binding::respell;
use crate::{Expr, Feature, Form, Name};

/// What the program on a `sample` line is for; in each variant, "it" is that program. A language declares those
/// that make sense in it, and a question with no sample is not asked. A word in capitals is a placeholder,
/// which `fill` replaces.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sample {
    /// It is so plain that a target which fails it is not set up rightly.
    First,
    /// It gives `NUMBER`.
    Number,
    /// It has two steps, and so needs statements in a dialect that has those.
    Sequence,
    /// Its result depends on the results of both `LEFT` and `RIGHT`.
    Join,
    /// It is one operator between two numbers.
    Arithmetic,
    /// It gives a function.
    Function,
    /// It runs `BODY` with the variable `NAME` bound.
    Binder,
    /// It gives a value, and never runs `DEAD`.
    Unreached,
    /// It ends well only if a function can read its caller's variables.
    CallerVariable,
    /// It ends well only if a function that a plain declaration binds can see itself.
    LetRecursion,
    /// It gives the same number as those for `Arithmetic`, and only with a working environment.
    WithNames,
    /// It divides 7 by 2.
    Half,
    /// It calls a function with no parameters.
    NoParameters,
    /// It gives a function of two parameters its arguments one at a time. Its value is 4 if the target allows that.
    Curried,
    /// Sent in this order to one process, these show whether a variable outlives its program.
    Leftover,
    /// `init` shows the user how the reply to it is read.
    Shown,
}

impl Sample {
    pub(super) const NAMED: &[(&str, Sample)] = &[
        ("first", Sample::First),
        ("number", Sample::Number),
        ("sequence", Sample::Sequence),
        ("join", Sample::Join),
        ("arithmetic", Sample::Arithmetic),
        ("function", Sample::Function),
        ("binder", Sample::Binder),
        ("unreached", Sample::Unreached),
        ("caller-variable", Sample::CallerVariable),
        ("let-recursion", Sample::LetRecursion),
        ("with-names", Sample::WithNames),
        ("half", Sample::Half),
        ("no-parameters", Sample::NoParameters),
        ("curried", Sample::Curried),
        ("leftover", Sample::Leftover),
        ("shown", Sample::Shown),
    ];
}

/// The programs that a language's construct files quote, in the order of their lines.
#[derive(Debug, Default)]
pub struct Samples {
    /// The `probe` lines, each with the feature that it tests.
    pub(super) probes: Vec<(Feature, Expr)>,
    /// The probes that have been found for the features with no such line.
    pub(super) found_probes: OnceLock<Vec<(Feature, Expr)>>,
    /// Plain programs that print one line, and that no other language would run. `init` tells a target's
    /// language by them.
    pub signs: Vec<Expr>,
    /// Programs that each print one kind of value, with the name of that kind.
    pub spellings: Vec<(String, Expr)>,
    /// Programs that end in an error.
    pub failures: Vec<Expr>,
    /// The program on the last `printer` line.
    pub(super) printer: Option<Expr>,
    /// The `sample` lines.
    pub(super) others: Vec<(Sample, Expr)>,
}

impl Samples {
    pub(super) fn probes(&self) -> impl Iterator<Item = &(Feature, Expr)> {
        self.probes.iter().chain(self.found_probes.get().into_iter().flatten())
    }

    /// Adds probes for the features that have none. Finding them takes the generator, which is built on this crate.
    pub fn supply_probes(&self, probes: Vec<(Feature, Expr)>) {
        self.found_probes.get_or_init(|| probes);
    }

    /// The programs that the language declares for this purpose.
    pub fn of(&self, purpose: Sample) -> impl Iterator<Item = &Expr> + Clone {
        self.others.iter().filter(move |(declared, _)| *declared == purpose).map(|(_, program)| program)
    }

    /// The `Number` sample with this `number`, if the language has one.
    pub fn number(&self, number: u32) -> Option<Expr> {
        Some(fill(self.of(Sample::Number).next()?, &[("NUMBER", &Expr::num(number))]))
    }

    /// The `Binder` samples, with `name` bound around `body`.
    pub fn binding(&self, name: Name, body: &Expr) -> impl Iterator<Item = Expr> {
        let named = move |sample| respell(sample, &|old| if old.as_str() == "NAME" { name } else { old });
        self.of(Sample::Binder).map(move |sample| fill(&named(sample), &[("BODY", body)]))
    }
}

/// `sample` with an expression for each of its placeholders. Nothing is renamed, so a name that the sample
/// binds is in scope in the expressions that are put in.
pub fn fill(sample: &Expr, placeholders: &[(&str, &Expr)]) -> Expr {
    if let Form::Var(name) = sample.form()
        && let Some((_, value)) = placeholders.iter().find(|(word, _)| *word == name.as_str())
    {
        return (*value).clone();
    }
    sample.map(|_, child| fill(child, placeholders))
}
