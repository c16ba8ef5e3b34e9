//! Merges the rules for one form into a tree that shares their common beginning and never backtracks.

use super::lower::{Action, Conclusion, Lowered, Operand, Passing, Test};

#[derive(Debug)]
pub(crate) enum Decision {
    /// An action other than a test, the rules that are still open, and what follows.
    Act(Action, Vec<usize>, Box<Decision>),
    /// Tests of which at most one comes out as stated. If none does, no rule applies.
    Branch(Vec<(Test, bool, Decision)>),
    Conclude(usize, Conclusion),
}

/// Two rules that could both apply.
pub(crate) struct Overlap(pub usize, pub usize);

impl Decision {
    /// `rules` is not empty, and all of them share their first `done` actions.
    pub fn merge(rules: &[(usize, &Lowered)], done: usize) -> Result<Decision, Overlap> {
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
        let rest = |group: &[(usize, &Lowered)]| crate::deep(|| Decision::merge(group, done + 1));
        let mut arms = Vec::new();
        for (action, group) in &groups {
            match action {
                None => return Ok(Decision::Conclude(group[0].0, group[0].1.result.clone())),
                Some(Action::Test(test, holds)) => arms.push((test.clone(), *holds, rest(group)?)),
                Some(action) => {
                    let open = group.iter().map(|(index, _)| *index).collect();
                    return Ok(Decision::Act((*action).clone(), open, Box::new(rest(group)?)));
                }
            }
        }
        Ok(Decision::Branch(arms))
    }

    /// How many of the rules give a result rather than an error.
    pub fn results(&self) -> usize {
        match self {
            Decision::Act(_, _, rest) => rest.results(),
            Decision::Branch(arms) => arms.iter().map(|(_, _, rest)| rest.results()).sum(),
            Decision::Conclude(_, result) => usize::from(matches!(result, Conclusion::Value(_))),
        }
    }

    pub fn has_tail(&self) -> bool {
        match self {
            Decision::Act(action, _, rest) => {
                matches!(action, Action::Judge(_, _, Passing::Tail)) || rest.has_tail()
            }
            Decision::Branch(arms) => arms.iter().any(|(_, _, rest)| rest.has_tail()),
            Decision::Conclude(..) => false,
        }
    }
}

fn exclusive(a: Option<&Action>, b: Option<&Action>) -> bool {
    let (Some(Action::Test(a, a_holds)), Some(Action::Test(b, b_holds))) = (a, b) else {
        return false;
    };
    match (a, b) {
        _ if a == b => a_holds != b_holds,
        _ if !(*a_holds && *b_holds) => false,
        (Test::Is(x, _), Test::Is(y, _)) => x == y,
        (
            Test::Equal(x, Operand::Int(_) | Operand::Text(_)),
            Test::Equal(y, Operand::Int(_) | Operand::Text(_)),
        ) => x == y,
        (Test::Less(a, b) | Test::Equal(a, b), Test::Less(c, d) | Test::Equal(c, d)) => {
            (a, b) == (c, d) || (a, b) == (d, c)
        }
        _ => false,
    }
}
