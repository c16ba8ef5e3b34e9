//! Derivations: recording them, and drawing them as text, LaTeX, HTML and JSON.

mod markup;
mod record;
mod term;
mod text;

use crate::{ErrorKind, Expr, Name, Syntax};
pub use markup::{HTML_STYLE, latex_document};
pub(crate) use record::Recorder;
pub use term::Term;

/// One judgment, and the rule that derived it.
#[derive(Clone, Debug)]
pub struct Step {
    /// The rule's name. If an error in a premise ended the rule before it was decided, all that were left.
    pub rules: Vec<String>,
    pub helper: bool,
    /// The innermost variables in scope, outermost first, with their values as the step began.
    pub context: Vec<(Name, Term)>,
    pub more_context: bool,
    pub subject: Term,
    pub result: Result<Term, ErrorKind>,
    /// Indices of steps.
    pub premises: Vec<usize>,
    /// A closed program that asks for the same judgment, where one can be written.
    pub alone: Option<Expr>,
}

/// A tree of steps, in the order in which they began. The first is the root.
#[derive(Clone, Debug)]
pub struct Derivation {
    pub steps: Vec<Step>,
    /// Whether the judgments give types, not values.
    pub typing: bool,
    /// The syntax in which expressions are drawn.
    pub syntax: Syntax,
    /// A step to draw attention to.
    pub marked: Option<usize>,
}

impl Derivation {
    /// The premises that are drawn. A helper gives way to its own, unless it is marked or raises the error.
    pub fn shown_premises(&self, index: usize) -> Vec<usize> {
        let mut pending: Vec<usize> = self.steps[index].premises.iter().rev().copied().collect();
        let mut shown = Vec::new();
        while let Some(next) = pending.pop() {
            let step = &self.steps[next];
            let raises = step.result.is_err()
                && step.premises.last().is_none_or(|last| self.steps[*last].result.is_ok());
            if step.helper && !raises && self.marked != Some(next) {
                pending.extend(step.premises.iter().rev());
            } else {
                shown.push(next);
            }
        }
        shown
    }

    /// The bindings, the subject and the result of a step.
    fn parts(&self, index: usize) -> (Vec<(String, String)>, String, String) {
        let step = &self.steps[index];
        let context = step.context.iter().map(|(name, value)| (name.to_string(), value.show(self.syntax)));
        let result = step
            .result
            .as_ref()
            .map_or_else(|kind| format!("error: {kind}"), |value| value.show(self.syntax));
        (context.collect(), step.subject.show(self.syntax), result)
    }

    /// A step's judgment on one line. `quote` prepares what came from a program; `symbols` spell ↦, ⊢ and ⇓.
    fn judgment(
        &self,
        index: usize,
        quote: impl Fn(&str) -> String,
        [maps, proves, gives]: [&str; 3],
    ) -> String {
        let (context, subject, result) = self.parts(index);
        let (maps, gives) = if self.typing { (":", ":") } else { (maps, gives) };
        let more = self.steps[index].more_context.then(|| quote("…"));
        let bindings = context.iter().map(|(name, value)| format!("{} {maps} {}", quote(name), quote(value)));
        let context = more.into_iter().chain(bindings).collect::<Vec<_>>().join(", ");
        let context = if context.is_empty() { context } else { format!("{context} {proves} ") };
        format!("{context}{} {gives} {}", quote(&subject), quote(&result))
    }

    fn label(&self, index: usize) -> String {
        self.steps[index].rules.join("/")
    }
}
