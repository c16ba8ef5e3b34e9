//! Shapes of the core's generator for operators and conditionals, in the forms that tempt an optimiser. The
//! weights and percentages are tuned, and have no other meaning.
//!
//! Sizes are counts of nodes. A hazard is an integer expression that assigns, fails or calls, and so must not
//! be dropped, repeated or moved.

use bigstep_spec::{ErrorKind, Expr, Feature, Form, Int, Op};

use super::builder::{Builder, size_left};
use super::scope::{INT, Type};

impl Builder<'_, '_, '_> {
    /// A literal near the power of two that this program has chosen.
    fn edge_literal(&mut self) -> Expr {
        let (n, negative) = self.literals.near_edge(&mut self.choose);
        self.signed(n, negative)
    }

    /// A literal for which some operator has an algebraic law or a cheaper instruction. It is 0 only if
    /// `may_be_zero`.
    pub fn special_literal(&mut self, may_be_zero: bool) -> Expr {
        const SPECIAL: [i32; 15] = [1, 1, 2, 2, 2, -1, -1, 4, 8, 3, -2, 0, 0, 0, 0];
        // The zeros come last in `SPECIAL`, after this many others.
        const NOT_ZERO: usize = 11;
        let n = self.choose.one_of(if may_be_zero { &SPECIAL } else { &SPECIAL[..NOT_ZERO] });
        self.signed(n.abs().into(), n < 0)
    }

    /// An operator that the target has, drawn with these weights for `+ - * / == < >`.
    fn operator(&mut self, weights: [usize; 7]) -> Option<Op> {
        let features = self.features;
        self.choose
            .weighted(7, |i| if features.has(Op::ALL[i].feature()) { weights[i] } else { 0 })
            .map(|i| Op::ALL[i])
    }

    /// `left op right`. For a target whose divisions must be exact, `a / b` becomes `a * b / b`.
    fn operate(&mut self, op: Op, left: Expr, right: Expr) -> Expr {
        let exact =
            op == Op::Div && self.profile.exact_division && self.has(Feature::Mul) && right.size() == 1;
        Expr::binary(op, if exact { Expr::binary(Op::Mul, left, right.clone()) } else { left }, right)
    }

    /// An expression that may be written twice. A planted error other than a division is kept out of it,
    /// since the program would then have two. With the chance `hazard_percent`, it assigns, fails or calls.
    pub fn repeatable(&mut self, size: usize, hazard_percent: usize) -> Expr {
        let waiting = self.error.take_if(|(kind, _)| *kind != ErrorKind::DivisionByZero);
        let e =
            if self.choose.percent(hazard_percent) { self.hazard(size) } else { self.expression(INT, size) };
        self.error = self.error.or(waiting);
        e
    }

    /// The condition of an `if`: a comparison, a special literal, or any integer expression.
    fn condition(&mut self, size: usize) -> Expr {
        match self.operator([0, 0, 0, 0, 1, 2, 1]) {
            Some(op) if size > 2 && self.choose.percent(50) => operands(self, op, size),
            _ if self.choose.percent(20) => self.special_literal(true),
            _ => self.operand(size),
        }
    }
}

/// Weights for `+ - * / == < >`: those of everyday programs, and nearly even ones.
const USUAL: [usize; 7] = [8, 8, 5, 4, 1, 1, 1];
const EVEN: [usize; 7] = [3, 3, 4, 4, 2, 2, 2];

/// `a op b`, of about `size` nodes.
fn operands(builder: &mut Builder, op: Op, size: usize) -> Expr {
    // A computed divisor is too often zero.
    let literal_divisor = op == Op::Div && builder.choose.percent(75);
    let left_size = if literal_divisor { size - 2 } else { builder.share(size - 1, 2) };
    let left = builder.operand(left_size);
    let right = if literal_divisor {
        builder.special_literal(false)
    } else {
        builder.operand(size_left(size - 1, &left))
    };
    builder.operate(op, left, right)
}

/// The plain shape `a op b`.
pub(super) fn operation(builder: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    let op = builder.operator(USUAL)?;
    Some(operands(builder, op, size))
}

/// `e * 0`, `1 / e`, `e - 1` and the like. They can hide the value of `e`, so `e` stays small.
pub(super) fn literal_operand(builder: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    let op = builder.operator(EVEN)?;
    if size >= 12 {
        return None;
    }
    let other =
        if builder.choose.percent(50) { builder.hazard(size - 2) } else { builder.expression(INT, size - 2) };
    Some(if builder.choose.percent(45) {
        Expr::binary(op, builder.special_literal(true), other)
    } else {
        let literal = builder.special_literal(op != Op::Div);
        builder.operate(op, other, literal)
    })
}

/// One expression twice: `e - e`, `(e * k) / e`, `(k + e) - e`, `if c then e else e end`, `if e then e else k end`.
pub(super) fn repetition(builder: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    let op = builder.operator(EVEN)?;
    if size >= 16 {
        return None;
    }
    let e = builder.repeatable((size - 1) / 2, 50);
    Some(match builder.choose.below(7) {
        0 if builder.has(Feature::If) => Form::If(builder.hazard(1), e.clone(), e).into(),
        1 if builder.has(Feature::If) => Form::If(e.clone(), e, builder.special_literal(true)).into(),
        2 | 3 if size > 4 => {
            let inner = builder.operator(EVEN).unwrap_or(op);
            let other = builder.leaf(INT);
            let (left, right) =
                if builder.choose.percent(50) { (e.clone(), other) } else { (other, e.clone()) };
            Expr::binary(op, Expr::binary(inner, left, right), e)
        }
        _ => Expr::binary(op, e.clone(), e),
    })
}

/// An integer at the edge of a machine type meets itself, a neighbour, its opposite, or a small one.
pub(super) fn boundary(builder: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    let op = builder.operator([3, 3, 3, 4, 3, 3, 3])?;
    if size >= 8 {
        return None;
    }
    // The target's largest integer is one less than 2 to this power.
    let widest = builder.profile.integer_bits.map_or(usize::MAX, |bits| bits as usize - 1);
    // The integers will be near 2 to this power.
    let edge = builder.choose.one_of(&[builder.literals.edge, 31, 31, 31, 32, 53, 63, 63, 64]).min(widest);
    let near = |builder: &mut Builder| {
        let negative = builder.choose.percent(40);
        let offset = builder.choose.one_of(&[0, 0, 0, -1, -1, 1]);
        let n = (Int::ONE << edge) + if edge == widest { offset.min(0) - 1 } else { offset };
        if negative && edge == widest && offset == 0 && builder.has(Feature::Sub) {
            // The most negative integer is no literal of such a target.
            return Expr::binary(Op::Sub, builder.signed(n, true), Expr::num(1));
        }
        builder.signed(n, negative)
    };
    let left = if builder.choose.percent(15) { builder.edge_literal() } else { near(builder) };
    let right = match builder.choose.below(8) {
        0 => left.clone(),
        1 | 2 => near(builder),
        3 => builder.edge_literal(),
        4 | 5 => builder.signed(Int::ONE, true),
        _ => builder.special_literal(op != Op::Div),
    };
    Some(match builder.choose.below(12) {
        0 | 1 => Expr::binary(op, right, left),
        2 if builder.has(Feature::If) => Form::If(left, Expr::num(1), Expr::num(2)).into(),
        // In a variable, the left operand gets past constant folding.
        3 | 4 if builder.has(Feature::Let) => {
            let name = builder.name(&[]);
            Expr::let_one(name, left, builder.operate(op, Expr::var(name), right))
        }
        _ => builder.operate(op, left, right),
    })
}

/// Two related operators with literals, which invite regrouping: `(e * 2) / 2`, `1 - (e - 3)`, `(a < b) == 0`.
pub(super) fn chain(builder: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    // Each row has the weights of `+ - * / == < >` for the inner operator, and for the outer one.
    let (inner_family, outer_family) = builder.choose.one_of(&[
        ([1, 2, 0, 0, 0, 0, 0], [1, 2, 0, 0, 0, 0, 0]),
        ([0, 0, 1, 1, 0, 0, 0], [0, 0, 1, 1, 0, 0, 0]),
        ([0, 0, 1, 2, 0, 0, 0], [0, 0, 2, 1, 0, 0, 0]),
        ([1, 1, 0, 0, 0, 0, 0], [0, 0, 1, 1, 0, 0, 0]),
        ([1, 1, 2, 1, 0, 0, 0], [0, 0, 0, 0, 1, 1, 1]),
        ([0, 0, 0, 0, 1, 2, 2], [0, 1, 0, 0, 4, 1, 1]),
    ]);
    let inner = builder.operator(inner_family)?;
    let outer = builder.operator(outer_family)?;
    let mut literal = builder.special_literal(inner != Op::Div && outer != Op::Div);
    // A comparison is most often wrong where its operands are equal.
    let compares = matches!(inner, Op::Eq | Op::Lt | Op::Gt);
    let mut e = if compares && size < 8 && builder.choose.percent(40) {
        literal.clone()
    } else {
        builder.expression(INT, size - 4)
    };
    for op in [inner, outer] {
        e = if builder.choose.percent(if op == Op::Div { 10 } else { 35 }) {
            Expr::binary(op, literal.clone(), e)
        } else {
            builder.operate(op, e, literal.clone())
        };
        if compares {
            literal = Expr::num(builder.choose.below(2));
        } else if builder.choose.percent(55) {
            literal = builder.special_literal(outer != Op::Div);
        }
    }
    Some(e)
}

/// An `if`. Some have the branches 1 and 0, which an optimiser may take for the condition itself.
pub(super) fn conditional(builder: &mut Builder, ty: Type, size: usize) -> Option<Expr> {
    if ty == INT && size < 10 && builder.choose.percent(25) {
        let condition = builder.condition(size - 3);
        let first = builder.choose.below(2);
        return Some(Form::If(condition, Expr::num(1 - first), Expr::num(first)).into());
    }
    let condition_size = builder.share(size - 1, 3);
    let condition = builder.condition(condition_size);
    let size = size_left(size - 1, &condition);
    let branch = |builder: &mut Builder, size| {
        if ty == INT { builder.operand(size) } else { builder.expression(ty, size) }
    };
    let yes_size = builder.share(size, 2);
    let yes = branch(builder, yes_size);
    let no = branch(builder, size_left(size, &yes));
    Some(Form::If(condition, yes, no).into())
}
