//! A shape of the core's generator: a small tree over a handful of leaves, so that its parts are often equal,
//! zero, one, or an effect. Such coincidences are what an optimiser's rewriting rules match on. The weights
//! and percentages are tuned, and have no other meaning.

use bigstep_spec::{Expr, Feature, Form, Name, Op};

use super::builder::Builder;
use super::errors;
use super::scope::{INT, Type};

/// What one tree is made of.
struct Leaves {
    /// Two special literals such as 0, 1 or 2, a variable and an assignment to it. Some are there twice, to be
    /// likelier.
    leaves: [Expr; 6],
    /// The name of the variable that the leaves use, and a second name that they do not. `None` without
    /// `let`.
    variable: Option<(Name, Name)>,
    /// The one error that the program gets on purpose, until it has been used as a leaf.
    error: Option<Expr>,
}

/// `let x = 3 in TREE + x end`, where the tree may read and assign x.
pub(super) fn coincidence(builder: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    if size > 24 {
        return None;
    }
    let outer = builder.scope.len();
    let variable = builder.has(Feature::Let).then(|| builder.name(&[])).map(|x| (x, builder.name(&[x])));
    let first = builder.special_literal(true);
    let second = builder.special_literal(true);
    let init = if builder.choose.percent(70) { builder.special_literal(true) } else { builder.literal() };
    let reading = variable.map_or_else(|| init.clone(), |(x, _)| Expr::var(x));
    let effect = match variable {
        Some((x, _)) if builder.has(Feature::Assign) && builder.choose.percent(75) => {
            let step = Expr::num(builder.choose.one_of(&[1, 1, 1, 2, 3]));
            Form::Assign(x, if builder.choose.percent(70) { builder.join(Expr::var(x), step) } else { step })
                .into()
        }
        _ => reading.clone(),
    };
    for name in variable.iter().flat_map(|(x, unread)| [x, unread]) {
        builder.scope.bind(*name, INT);
    }
    // The planted error must not mention these two names. It may be an unbound variable, and would then be
    // bound by accident.
    builder.scope.variables[outer..]
        .iter_mut()
        .for_each(|variable| variable.role = super::scope::Role::Barred);
    let error = errors::plant(builder).filter(|e| {
        variable.is_none_or(|(x, y)| e.nodes().all(|n| n.mention().is_none_or(|m| m != x && m != y)))
    });
    builder.scope.leave(outer);
    let assigns = effect.size() > reading.size();
    let mut leaves = Leaves {
        leaves: [first.clone(), first, second, reading.clone(), effect.clone(), effect],
        variable,
        error,
    };
    let mut e = leaves.tree(builder, (size / 4).clamp(1, 3));
    if let Some(error) = leaves.error {
        e = builder.join(e, error);
    }
    let Some((x, unread)) = variable else { return Some(e) };
    // A last read of x shows what the tree has assigned, and keeps x from being unused.
    if assigns || e.nodes().all(|node| node.mention() != Some(x)) {
        e = builder.join(e, reading);
    }
    let e = Expr::let_one(x, init, e);
    if !builder.has(Feature::Fun) || !builder.choose.percent(12) {
        return Some(e);
    }
    // The expression becomes a function that is called twice, which shows anything that the first run left behind.
    let params =
        if builder.has(Feature::MultiArg) && builder.choose.percent(50) { Vec::new() } else { vec![unread] };
    let call = Expr::from(Form::Call(Expr::var(x), params.iter().map(|_| Expr::num(0)).collect()));
    Some(Expr::let_one(x, Form::Fun(params, e).into(), builder.join(call.clone(), call)))
}

impl Leaves {
    fn leaf(&mut self, builder: &mut Builder) -> Expr {
        self.error
            .take_if(|_| builder.choose.percent(40))
            .unwrap_or_else(|| self.leaves[builder.choose.below(6)].clone())
    }

    /// Now and then a branch asks the same `condition` again, which may go the other way by then.
    fn again(&mut self, builder: &mut Builder, condition: &Expr, branch: Expr) -> Expr {
        let repeatable = condition.size() < 6
            && condition
                .nodes()
                .all(|node| node.mention().is_none_or(|x| Some(x) == self.variable.map(|v| v.0)));
        if repeatable && builder.choose.percent(50) {
            Form::If(condition.clone(), branch, builder.literal()).into()
        } else {
            branch
        }
    }

    /// A tree with this many inner nodes.
    fn tree(&mut self, builder: &mut Builder, nodes: usize) -> Expr {
        let Some(below) = nodes.checked_sub(1) else { return self.leaf(builder) };
        let share = builder.choose.between(0, below);
        let left = self.tree(builder, share);
        let right = self.tree(builder, below - share);
        // The numbers are shares out of 18. What no other arm takes becomes an operator.
        match (builder.choose.below(18), self.variable) {
            (0 | 1 | 16, _) if builder.has(Feature::If) => {
                let other = self.again(builder, &left, right);
                let leaf = self.leaf(builder);
                if builder.choose.percent(60) {
                    Form::If(left, other, leaf)
                } else {
                    Form::If(left, leaf, other)
                }
                .into()
            }
            (2 | 17, Some((_, unread))) if builder.has(Feature::If) => Expr::let_one(
                unread,
                left,
                Form::If(self.leaf(builder), builder.join(Expr::var(unread), right), self.leaf(builder))
                    .into(),
            ),
            (3, _) if builder.has(Feature::Seq) => Form::Seq(left, right).into(),
            (choice @ 4..=6, Some((x, unread))) => {
                let name = if builder.choose.percent(50) { x } else { unread };
                if choice == 4 && builder.has(Feature::Fun) {
                    Form::Call(Form::Fun(vec![name], right).into(), vec![left]).into()
                } else {
                    Expr::let_one(name, left, right)
                }
            }
            _ => match builder.choose.one_of(&[
                Op::Add,
                Op::Sub,
                Op::Mul,
                Op::Mul,
                Op::Div,
                Op::Div,
                Op::Add,
                Op::Sub,
                Op::Eq,
                Op::Lt,
                Op::Gt,
            ]) {
                // A division by zero would hide all else that the program shows.
                Op::Div if right == Expr::num(0) && builder.choose.percent(85) => builder.join(left, right),
                op if builder.has(op.feature()) => Expr::binary(op, left, right),
                _ => builder.join(left, right),
            },
        }
    }
}
