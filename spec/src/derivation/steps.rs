//! A derivation as the engine found it, with every helper and with programs as trees.

use super::drawing::{Drawing, DrawnJudgment};
use super::snapshot::Snapshot;
use crate::{Expr, Failure, Name};

/// One judgment, and the rule that derived it.
#[derive(Clone, Debug)]
pub struct Step {
    /// The name of the rule that derived it. If an error in a premise ended the judgment before one rule was
    /// chosen, these are all the rules that were still possible.
    pub rules: Vec<String>,
    /// Whether it is about a helper of the rules, and not about a construct. Such steps are mostly left out
    /// of drawings.
    pub helper: bool,
    /// The innermost variables in scope, outermost first, with their values as the step began.
    pub context: Vec<(Name, Snapshot)>,
    /// Whether more variables are in scope than `context` holds.
    pub more_context: bool,
    /// What is evaluated.
    pub subject: Snapshot,
    pub result: Result<Snapshot, Failure>,
    /// The indices of the premises in `Derivation::steps`, in the order in which they ran.
    pub premises: Vec<usize>,
    /// The subject under a `let` for each of its free variables, where that can be written. A target can be
    /// asked this program, to see whether it gets this one step right.
    pub alone: Option<Expr>,
}

/// A tree of steps, in the order in which they began. The first is the root.
#[derive(Clone, Debug)]
pub struct Derivation {
    pub steps: Vec<Step>,
    /// Whether the judgments give types, not values.
    pub typing: bool,
}

impl Derivation {
    /// The premises of the step at `index` that are drawn. A helper is replaced by its premises, unless it is
    /// the `marked` step or the one that raises the error.
    pub fn shown_premises(&self, index: usize, marked: Option<usize>) -> Vec<usize> {
        let mut pending: Vec<usize> = self.steps[index].premises.iter().rev().copied().collect();
        let mut shown = Vec::new();
        while let Some(next) = pending.pop() {
            let step = &self.steps[next];
            // An error starts at this step if it has not come from the last premise.
            let raises = step.result.is_err()
                && step.premises.last().is_none_or(|last| self.steps[*last].result.is_ok());
            if step.helper && !raises && marked != Some(next) {
                pending.extend(step.premises.iter().rev());
            } else {
                shown.push(next);
            }
        }
        shown
    }

    /// The steps that are shown, with each program as `write` spells it. `marked` is the index of a step to
    /// draw attention to.
    pub fn draw(&self, marked: Option<usize>, write: &dyn Fn(&Expr) -> String) -> Drawing {
        let mut lines = Vec::new();
        // Each entry is the index of a step and its depth, starting with the root.
        let mut pending = vec![(0, 0)];
        while let Some((index, depth)) = pending.pop() {
            let step = &self.steps[index];
            lines.push(DrawnJudgment {
                depth,
                rule: step.rules.join("/"),
                context: step.context.iter().map(|(name, v)| (name.to_string(), v.show(write))).collect(),
                more_context: step.more_context,
                subject: step.subject.show(write),
                result: step.result.as_ref().map_or_else(|failure| failure.to_string(), |v| v.show(write)),
                marked: marked == Some(index),
            });
            pending.extend(
                self.shown_premises(index, marked).into_iter().rev().map(|premise| (premise, depth + 1)),
            );
        }
        Drawing { typing: self.typing, lines }
    }
}
