//! Small trees over a handful of leaves, so that parts are often equal, zero, one, or an effect.
//! Such coincidences are what a rewriting rule matches on.

use bigstep_spec::{Expr, Feature, Form, Name, Op};

use super::builder::Builder;
use super::errors;
use super::scope::{INT, Type};

struct Alphabet {
    leaves: [Expr; 6],
    /// The names of the leaves' variable, and of one that nothing reads.
    variable: Option<(Name, Name)>,
    /// The planted error, until it is used.
    error: Option<Expr>,
}

/// `let x = 3 in TREE + x end`, where the tree may read and assign x.
pub(super) fn coincidence(b: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    if size > 24 {
        return None;
    }
    let outer = b.scope.len();
    let variable = b.has(Feature::Let).then(|| b.name(&[])).map(|x| (x, b.name(&[x])));
    let (first, second) = (b.special_literal(true), b.special_literal(true));
    let init = if b.choose.percent(70) { b.special_literal(true) } else { b.literal() };
    let reading = variable.map_or_else(|| init.clone(), |(x, _)| Expr::var(x));
    let effect = match variable {
        Some((x, _)) if b.has(Feature::Assign) && b.choose.percent(75) => {
            let step = Expr::num(b.choose.one_of(&[1, 1, 1, 2, 3]));
            Form::Assign(x, if b.choose.percent(70) { b.join(Expr::var(x), step) } else { step }).into()
        }
        _ => reading.clone(),
    };
    for name in variable.iter().flat_map(|(x, unread)| [x, unread]) {
        b.scope.bind(*name, INT);
    }
    // The error may not use those two names, as one is not always bound and the other is not yet known.
    b.scope.variables[outer..].iter_mut().for_each(|variable| variable.role = super::scope::Role::Barred);
    let error = errors::plant(b).filter(|e| {
        variable.is_none_or(|(x, y)| e.nodes().all(|n| n.mention().is_none_or(|m| m != x && m != y)))
    });
    b.scope.leave(outer);
    let assigns = effect.size() > reading.size();
    let mut alphabet = Alphabet {
        leaves: [first.clone(), first, second, reading.clone(), effect.clone(), effect],
        variable,
        error,
    };
    let mut e = alphabet.tree(b, (size / 4).clamp(1, 3));
    if let Some(error) = alphabet.error {
        e = b.join(e, error);
    }
    let Some((x, unread)) = variable else { return Some(e) };
    if assigns || e.nodes().all(|node| node.mention() != Some(x)) {
        e = b.join(e, reading);
    }
    let e = Expr::let_one(x, init, e);
    if !b.has(Feature::Fun) || !b.choose.percent(12) {
        return Some(e);
    }
    // Run twice, it shows anything that the first run left behind.
    let params = if b.has(Feature::MultiArg) && b.choose.percent(50) { Vec::new() } else { vec![unread] };
    let call = Expr::from(Form::Call(Expr::var(x), params.iter().map(|_| Expr::num(0)).collect()));
    Some(Expr::let_one(x, Form::Fun(params, e).into(), b.join(call.clone(), call)))
}

impl Alphabet {
    fn leaf(&mut self, b: &mut Builder) -> Expr {
        self.error.take_if(|_| b.choose.percent(40)).unwrap_or_else(|| self.leaves[b.choose.below(6)].clone())
    }

    /// Now and then a branch asks the same `condition` again, which may go the other way by then.
    fn again(&mut self, b: &mut Builder, condition: &Expr, branch: Expr) -> Expr {
        let repeatable = condition.size() < 6
            && condition
                .nodes()
                .all(|node| node.mention().is_none_or(|x| Some(x) == self.variable.map(|v| v.0)));
        if repeatable && b.choose.percent(50) {
            Form::If(condition.clone(), branch, b.literal()).into()
        } else {
            branch
        }
    }

    /// A tree with this many inner nodes.
    fn tree(&mut self, b: &mut Builder, nodes: usize) -> Expr {
        let Some(below) = nodes.checked_sub(1) else { return self.leaf(b) };
        let share = b.choose.between(0, below);
        let (left, right) = (self.tree(b, share), self.tree(b, below - share));
        match (b.choose.below(18), self.variable) {
            (0 | 1 | 16, _) if b.has(Feature::If) => {
                let (other, leaf) = (self.again(b, &left, right), self.leaf(b));
                if b.choose.percent(60) { Form::If(left, other, leaf) } else { Form::If(left, leaf, other) }
                    .into()
            }
            (2 | 17, Some((_, unread))) if b.has(Feature::If) => Expr::let_one(
                unread,
                left,
                Form::If(self.leaf(b), b.join(Expr::var(unread), right), self.leaf(b)).into(),
            ),
            (3, _) if b.has(Feature::Seq) => Form::Seq(left, right).into(),
            (choice @ 4..=6, Some((x, unread))) => {
                let name = if b.choose.percent(50) { x } else { unread };
                if choice == 4 && b.has(Feature::Fun) {
                    Form::Call(Form::Fun(vec![name], right).into(), vec![left]).into()
                } else {
                    Expr::let_one(name, left, right)
                }
            }
            _ => match b.choose.one_of(&[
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
                // An error would hide all else that the program shows.
                Op::Div if right == Expr::num(0) && b.choose.percent(85) => b.join(left, right),
                op if b.has(op.feature()) => Expr::binary(op, left, right),
                _ => b.join(left, right),
            },
        }
    }
}
