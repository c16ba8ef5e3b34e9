//! Operators and conditionals, in the forms that tempt an optimiser.

use bigstep_spec::{ErrorKind, Expr, Feature, Form, Int, Op};

use super::builder::{Builder, rest};
use super::scope::{INT, Type};

impl Builder<'_, '_, '_> {
    fn edge_literal(&mut self) -> Expr {
        let (n, negative) = self.literals.near_edge(&mut self.choose);
        self.signed(n, negative)
    }

    /// A literal for which some operator has an algebraic law or a cheaper instruction.
    pub fn special_literal(&mut self, zero: bool) -> Expr {
        let n: i32 = self
            .choose
            .one_of(&[1, 1, 2, 2, 2, -1, -1, 4, 8, 3, -2, 0, 0, 0, 0][..if zero { 15 } else { 11 }]);
        self.signed(n.abs().into(), n < 0)
    }

    /// An operator, with these weights in the order of `Op::ALL`.
    fn operator(&mut self, weights: [usize; 7]) -> Option<Op> {
        let features = self.features;
        self.choose
            .weighted(7, |i| if features.has(Op::ALL[i].feature()) { weights[i] } else { 0 })
            .map(|i| Op::ALL[i])
    }

    fn operate(&mut self, op: Op, left: Expr, right: Expr) -> Expr {
        let exact =
            op == Op::Div && self.profile.exact_division && self.has(Feature::Mul) && right.size() == 1;
        Expr::binary(op, if exact { Expr::binary(Op::Mul, left, right.clone()) } else { left }, right)
    }

    /// An expression that may be written twice. A planted error other than a division waits, to stay single.
    pub fn repeatable(&mut self, size: usize, hazard_percent: usize) -> Expr {
        let waiting = self.error.take_if(|(kind, _)| *kind != ErrorKind::DivisionByZero);
        let e =
            if self.choose.percent(hazard_percent) { self.hazard(size) } else { self.expression(INT, size) };
        self.error = self.error.or(waiting);
        e
    }

    fn condition(&mut self, size: usize) -> Expr {
        match self.operator([0, 0, 0, 0, 1, 2, 1]) {
            Some(op) if size > 2 && self.choose.percent(50) => operands(self, op, size),
            _ if self.choose.percent(20) => self.special_literal(true),
            _ => self.operand(size),
        }
    }
}

const USUAL: [usize; 7] = [8, 8, 5, 4, 1, 1, 1];
const EVEN: [usize; 7] = [3, 3, 4, 4, 2, 2, 2];

fn operands(b: &mut Builder, op: Op, size: usize) -> Expr {
    // A computed divisor is too often zero.
    let literal_divisor = op == Op::Div && b.choose.percent(75);
    let left_size = if literal_divisor { size - 2 } else { b.share(size - 1, 2) };
    let left = b.operand(left_size);
    let right = if literal_divisor { b.special_literal(false) } else { b.operand(rest(size - 1, &left)) };
    b.operate(op, left, right)
}

pub(super) fn operation(b: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    let op = b.operator(USUAL)?;
    Some(operands(b, op, size))
}

/// `e * 0`, `1 / e`, `e - 1` and the like. They can hide the value of `e`, so `e` stays small.
pub(super) fn literal_operand(b: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    let op = b.operator(EVEN).filter(|_| size < 12)?;
    let other = if b.choose.percent(50) { b.hazard(size - 2) } else { b.expression(INT, size - 2) };
    Some(if b.choose.percent(45) {
        Expr::binary(op, b.special_literal(true), other)
    } else {
        let literal = b.special_literal(op != Op::Div);
        b.operate(op, other, literal)
    })
}

/// One expression twice: `e - e`, `(e * k) / e`, `(k + e) - e`, `if c then e else e end`, `if e then e else k end`.
pub(super) fn repetition(b: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    let op = b.operator(EVEN).filter(|_| size < 16)?;
    let e = b.repeatable((size - 1) / 2, 50);
    Some(match b.choose.below(7) {
        0 if b.has(Feature::If) => Form::If(b.hazard(1), e.clone(), e).into(),
        1 if b.has(Feature::If) => Form::If(e.clone(), e, b.special_literal(true)).into(),
        2 | 3 if size > 4 => {
            let (inner, other) = (b.operator(EVEN).unwrap_or(op), b.leaf(INT));
            let (left, right) = if b.choose.percent(50) { (e.clone(), other) } else { (other, e.clone()) };
            Expr::binary(op, Expr::binary(inner, left, right), e)
        }
        _ => Expr::binary(op, e.clone(), e),
    })
}

/// An integer at the edge of a machine type meets itself, a neighbour, its opposite, or a small one.
pub(super) fn boundary(b: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    let op = b.operator([3, 3, 3, 4, 3, 3, 3]).filter(|_| size < 8)?;
    let widest = b.profile.integer_bits.map_or(usize::MAX, |bits| bits as usize - 1);
    let edge = b.choose.one_of(&[b.literals.edge, 31, 31, 31, 32, 53, 63, 63, 64]).min(widest);
    let near = |b: &mut Builder| {
        let (negative, offset) = (b.choose.percent(40), b.choose.one_of(&[0, 0, 0, -1, -1, 1]));
        let n = (Int::ONE << edge) + if edge == widest { offset.min(0) - 1 } else { offset };
        if negative && edge == widest && offset == 0 && b.has(Feature::Sub) {
            // The most negative integer is no literal of such a target.
            return Expr::binary(Op::Sub, b.signed(n, true), Expr::num(1));
        }
        b.signed(n, negative)
    };
    let left = if b.choose.percent(15) { b.edge_literal() } else { near(b) };
    let right = match b.choose.below(8) {
        0 => left.clone(),
        1 | 2 => near(b),
        3 => b.edge_literal(),
        4 | 5 => b.signed(Int::ONE, true),
        _ => b.special_literal(op != Op::Div),
    };
    Some(match b.choose.below(12) {
        0 | 1 => Expr::binary(op, right, left),
        2 if b.has(Feature::If) => Form::If(left, Expr::num(1), Expr::num(2)).into(),
        // In a variable, it gets past constant folding.
        3 | 4 if b.has(Feature::Let) => {
            let name = b.name(&[]);
            Expr::let_one(name, left, b.operate(op, Expr::var(name), right))
        }
        _ => b.operate(op, left, right),
    })
}

/// Two related operators with literals, which invite regrouping: `(e * 2) / 2`, `1 - (e - 3)`, `(a < b) == 0`.
pub(super) fn chain(b: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    let (inner_family, outer_family) = b.choose.one_of(&[
        ([1, 2, 0, 0, 0, 0, 0], [1, 2, 0, 0, 0, 0, 0]),
        ([0, 0, 1, 1, 0, 0, 0], [0, 0, 1, 1, 0, 0, 0]),
        ([0, 0, 1, 2, 0, 0, 0], [0, 0, 2, 1, 0, 0, 0]),
        ([1, 1, 0, 0, 0, 0, 0], [0, 0, 1, 1, 0, 0, 0]),
        ([1, 1, 2, 1, 0, 0, 0], [0, 0, 0, 0, 1, 1, 1]),
        ([0, 0, 0, 0, 1, 2, 2], [0, 1, 0, 0, 4, 1, 1]),
    ]);
    let (inner, outer) = (b.operator(inner_family)?, b.operator(outer_family)?);
    let mut literal = b.special_literal(inner != Op::Div && outer != Op::Div);
    // A comparison is most often wrong where its operands are equal.
    let compares = matches!(inner, Op::Eq | Op::Lt | Op::Gt);
    let mut e = if compares && size < 8 && b.choose.percent(40) {
        literal.clone()
    } else {
        b.expression(INT, size - 4)
    };
    for op in [inner, outer] {
        e = if b.choose.percent(if op == Op::Div { 10 } else { 35 }) {
            Expr::binary(op, literal.clone(), e)
        } else {
            b.operate(op, e, literal.clone())
        };
        if compares {
            literal = Expr::num(b.choose.below(2));
        } else if b.choose.percent(55) {
            literal = b.special_literal(outer != Op::Div);
        }
    }
    Some(e)
}

pub(super) fn conditional(b: &mut Builder, ty: Type, size: usize) -> Option<Expr> {
    if ty == INT && size < 10 && b.choose.percent(25) {
        let (condition, first) = (b.condition(size - 3), b.choose.below(2));
        return Some(Form::If(condition, Expr::num(1 - first), Expr::num(first)).into());
    }
    let condition_size = b.share(size - 1, 3);
    let condition = b.condition(condition_size);
    let size = rest(size - 1, &condition);
    let branch = |b: &mut Builder, size| if ty == INT { b.operand(size) } else { b.expression(ty, size) };
    let yes_size = b.share(size, 2);
    let yes = branch(b, yes_size);
    let no = branch(b, rest(size, &yes));
    Some(Form::If(condition, yes, no).into())
}
