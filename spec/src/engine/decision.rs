//! Merges the rules for one form into a decision tree. Rules share the actions that they begin with, and part
//! at tests that exclude each other, so a run never backtracks.

use super::lower::{Action, Conclusion, Lowered, Operand, PremiseFlow, Test};

/// What to do next. A rule is named by its index among the rules in force.
#[derive(Debug)]
pub(crate) enum Decision {
    /// An action other than a test, the rules that are still possible, and what follows.
    Act(Action, Vec<usize>, Box<Decision>),
    /// Arms, each with a test, the result that the test must have, and what follows. At most one arm fits. If
    /// none does, the fallback applies, or else the run is stuck.
    Branch(Vec<(Test, bool, Decision)>, Option<Box<Fallback>>),
    /// This rule applies, and this is its result.
    Conclude(usize, Conclusion),
}

/// The rule whose first premise is `otherwise`. It applies where the tests of all other rules for the form fail.
#[derive(Debug)]
pub(crate) struct Fallback {
    /// How many values the rule starts from: the context and the parts of the subject, which is what is evaluated.
    pub known: usize,
    pub rest: Decision,
}

/// The indices of two rules that could both apply.
pub(crate) struct Overlap(pub usize, pub usize);

/// A rule with its index.
type Numbered<'l> = (usize, &'l Lowered);

impl Decision {
    /// `rules` is not empty.
    pub fn of(rules: &[Numbered]) -> Result<Decision, Overlap> {
        let (fallbacks, others): (Vec<Numbered>, Vec<Numbered>) =
            rules.iter().partition(|(_, rule)| rule.otherwise.is_some());
        match fallbacks[..] {
            [(first, _), (second, _), ..] => Err(Overlap(first, second)),
            _ if others.is_empty() => Decision::merge(&fallbacks, 0, None),
            _ => Decision::merge(&others, 0, fallbacks.first().copied()),
        }
    }

    /// The tree for `rules`, all of which share their first `done` actions. They are grouped by their next
    /// action.
    fn merge(rules: &[Numbered], done: usize, fallback: Option<Numbered>) -> Result<Decision, Overlap> {
        let mut groups: Vec<(Option<&Action>, Vec<_>)> = Vec::new();
        for &(index, rule) in rules {
            let next = rule.actions.get(done);
            if let Some((_, group)) = groups.iter_mut().find(|(action, _)| next.is_some() && *action == next)
            {
                group.push((index, rule));
            } else if let Some((_, group)) = groups.iter().find(|(action, _)| !exclusive(*action, next)) {
                return Err(Overlap(group[0].0, index));
            } else {
                groups.push((next, vec![(index, rule)]));
            }
        }
        let rest = |group: &[Numbered], fallback| crate::deep(|| Decision::merge(group, done + 1, fallback));
        let mut arms = Vec::new();
        for (action, group) in &groups {
            match action {
                None => return Ok(Decision::Conclude(group[0].0, group[0].1.result.clone())),
                Some(Action::Test(test, holds)) => arms.push((test.clone(), *holds, rest(group, fallback)?)),
                Some(action) => {
                    let open = group.iter().map(|(index, _)| *index).collect();
                    // A judgment may have had effects, so the `otherwise` rule cannot take over after it.
                    let fallback = if matches!(action, Action::Judge(..)) { None } else { fallback };
                    return Ok(Decision::Act((*action).clone(), open, Box::new(rest(group, fallback)?)));
                }
            }
        }
        let fallback = fallback.map(|case| {
            let known = case.1.otherwise.unwrap_or(0);
            Decision::merge(&[case], 0, None).map(|rest| Box::new(Fallback { known, rest }))
        });
        Ok(Decision::Branch(arms, fallback.transpose()?))
    }

    /// The decisions that may follow this one.
    fn next(&self) -> Vec<&Decision> {
        match self {
            Decision::Act(_, _, rest) => vec![rest],
            Decision::Branch(arms, fallback) => arms
                .iter()
                .map(|(_, _, rest)| rest)
                .chain(fallback.iter().map(|fallback| &fallback.rest))
                .collect(),
            Decision::Conclude(..) => Vec::new(),
        }
    }

    /// How many of the rules give a result rather than an error.
    pub fn results(&self) -> usize {
        let here = usize::from(matches!(self, Decision::Conclude(_, Conclusion::Value(_))));
        here + self.next().into_iter().map(Decision::results).sum::<usize>()
    }

    /// Whether some premise is marked `tail`, and so takes over the call frame of its rule.
    pub fn has_tail(&self) -> bool {
        matches!(self, Decision::Act(Action::Judge(_, _, PremiseFlow::Tail), ..))
            || self.next().into_iter().any(Decision::has_tail)
    }
}

/// Whether the two actions are tests that cannot both come out as they must. `None` is the end of a rule.
fn exclusive(a: Option<&Action>, b: Option<&Action>) -> bool {
    let (Some(Action::Test(a, a_holds)), Some(Action::Test(b, b_holds))) = (a, b) else {
        return false;
    };
    match (a, b) {
        _ if a == b => a_holds != b_holds,
        // Two different tests exclude each other only if both must hold. Then they ask for two constructors or
        // two constants of one value, or for two of `<`, `=` and `>` between the same two values.
        _ if !(*a_holds && *b_holds) => false,
        (Test::Is(x, _), Test::Is(y, _)) => x == y,
        (
            Test::Equal(x, Operand::Int(_) | Operand::Constant(_)),
            Test::Equal(y, Operand::Int(_) | Operand::Constant(_)),
        ) => x == y,
        (Test::Less(a, b) | Test::Equal(a, b), Test::Less(c, d) | Test::Equal(c, d)) => {
            (a, b) == (c, d) || (a, b) == (d, c)
        }
        _ => false,
    }
}
