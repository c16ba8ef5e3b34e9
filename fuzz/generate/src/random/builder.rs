//! The state of generating one program of the core, and the steps that all shapes share. Sizes are counts of
//! nodes, and percentages are tuned.

use bigstep_spec::{ErrorKind, Expr, Feature, Features, Form, Int, Name, Op, deep};

use super::literals::Literals;
use super::scope::{INT, Scope, Type, Types, Variable};
use super::shapes::SHAPES;
use super::{arithmetic, binders, calls, errors};
use crate::choices::{Choices, Totals};
use crate::names;
use crate::profile::Profile;

/// Builds an expression of a type and of about a size, or declines if the scope lacks what it needs.
pub(super) type Build = fn(&mut Builder, Type, usize) -> Option<Expr>;

/// One kind of expression that the generator can write.
pub(super) struct Shape {
    /// The features without which it cannot be written.
    pub needs: Features,
    /// Whether it gives only integers, and no value of another type.
    pub only_int: bool,
    pub least_size: usize,
    pub weight: usize,
    pub build: Build,
}

/// How many weights `Builder::weights` has room for. `SHAPES` must not be longer.
pub(super) const MOST_SHAPES: usize = 24;

/// How many shapes are drawn for one expression before it gets a plain one. Few shapes fit into two nodes.
const SHAPE_DRAWS: usize = 12;
const SHAPE_DRAWS_WHEN_TINY: usize = 2;

/// All that is known while one program is generated.
pub(super) struct Builder<'p, 'u, 'b> {
    pub choose: Choices<'u, 'b>,
    pub profile: &'p Profile,
    /// The features of the target, less any that this program does without.
    pub features: Features,
    pub scope: Scope,
    pub types: Types,
    pub literals: Literals,
    /// The error that is still to be planted, and how many integer expressions come before it.
    pub error: Option<(ErrorKind, usize)>,
    /// The names that this program's variables take.
    pub pool: &'static [Name],
    /// The weights of the shapes in this program.
    pub weights: Totals<MOST_SHAPES>,
    /// The unread variables from this index of the scope on are to be read by the next body that has an integer
    /// value. `usize::MAX` means none.
    pub to_read: usize,
}

impl Builder<'_, '_, '_> {
    #[inline]
    pub fn has(&self, feature: Feature) -> bool {
        self.features.has(feature)
    }

    /// An expression of the type `ty`, with about `size` nodes.
    pub fn expression(&mut self, ty: Type, size: usize) -> Expr {
        if let (INT, Some((_, wait))) = (ty, &mut self.error) {
            *wait = wait.saturating_sub(1);
            if let Some(error) = (*wait == 0 && size < 6).then(|| errors::plant(self)).flatten() {
                return error;
            }
        }
        if size > 1 && !self.choose.is_spent() {
            if ty != INT && self.choose.percent(60) {
                return self.function(ty, size);
            }
            let draws = if size > 2 { SHAPE_DRAWS } else { SHAPE_DRAWS_WHEN_TINY };
            for _ in 0..draws {
                let shape = self.weights.draw(&mut self.choose).map(|index| &SHAPES[index]);
                let fits = shape.filter(|shape| size >= shape.least_size && (ty == INT || !shape.only_int));
                let mut attempt = || fits.and_then(|shape| (shape.build)(self, ty, size));
                // Only a large expression can nest deeply enough to fill the stack.
                if let Some(e) = if size > 200 { deep(attempt) } else { attempt() } {
                    return e;
                }
            }
            if ty != INT {
                return self.function(ty, size);
            } else if let Some(e) = (size > 2).then(|| arithmetic::operation(self, ty, size)).flatten() {
                return e;
            }
        }
        self.leaf(ty)
    }

    /// An integer literal: a small one, or one near the program's edge, which is a power of two at which a
    /// machine type overflows.
    pub fn literal(&mut self) -> Expr {
        if self.literals.takes_edge(&mut self.choose) {
            let (n, negative) = self.literals.near_edge(&mut self.choose);
            return self.signed(n, negative);
        }
        match self.literals.small(&mut self.choose) {
            (n, true) => self.signed(n.into(), true),
            (n, false) => Expr::num(n),
        }
    }

    /// `n`, or its negative if that is asked for and can be written.
    pub fn signed(&mut self, n: Int, negative: bool) -> Expr {
        match negative {
            true if self.has(Feature::Negative) => Expr::num(-n),
            true if self.has(Feature::Sub) => Expr::binary(Op::Sub, Expr::num(0), Expr::num(n)),
            _ => Expr::num(n),
        }
    }

    /// A variable of the type `ty`, or else a literal or a tiny function.
    pub fn leaf(&mut self, ty: Type) -> Expr {
        match self.pick(|_, variable| variable.ty == ty && variable.is_value()) {
            Some(index) if self.scope.variables[index].unread || self.choose.percent(65) => {
                Expr::var(self.scope.read(index))
            }
            _ if ty == INT => self.literal(),
            _ => self.function(ty, 2),
        }
    }

    /// A hazard: an integer expression that assigns, fails or calls, and so must not be dropped, repeated or
    /// moved by an optimiser.
    pub fn hazard(&mut self, size: usize) -> Expr {
        let special = match self.choose.below(4) {
            0 | 1 if self.error.is_some() => errors::plant(self),
            0..=2 if self.has(Feature::Assign) => binders::assignment(self, INT, size.min(4)),
            _ => calls::call_variable(self, INT, size),
        };
        special.unwrap_or_else(|| self.expression(INT, size))
    }

    /// An integer expression, now and then a hazard.
    pub fn operand(&mut self, size: usize) -> Expr {
        if size < 6 && self.choose.percent(12) { self.hazard(size) } else { self.expression(INT, size) }
    }

    /// The index in the scope of a usable variable that is `wanted`, most likely one that is still unread.
    #[inline]
    pub fn pick(&mut self, wanted: impl Fn(&Types, &Variable) -> bool) -> Option<usize> {
        let scope = &self.scope;
        let types = &self.types;
        self.choose.weighted(scope.len(), |index| match &scope.variables[index] {
            variable if !wanted(types, variable) || !scope.is_usable(index) => 0,
            variable if variable.unread => 6,
            _ => 1,
        })
    }

    /// A name for a binder that is none of `taken`. It often hides another, but seldom one that is still unread.
    pub fn name(&mut self, taken: &[Name]) -> Name {
        let scope = &self.scope;
        let pool = self.pool;
        // One bit for each name of the pool: a single pass with no branches is quicker than a search for each.
        let bit = |name: Name| pool.iter().rfold(0u32, |bits, pooled| bits << 1 | u32::from(*pooled == name));
        let is_unread = |variable: &Variable| u32::from(variable.unread & !variable.hidden);
        let unread = scope
            .variables
            .iter()
            .fold(0, |bits, variable| bits | (bit(variable.name) * is_unread(variable)));
        let barred = taken.iter().fold(0, |bits, name| bits | bit(*name));
        // A free name has the weight 4, one that would hide an unread variable 1, and one that is taken 0.
        let weight = |index: usize| [4, 1, 0, 0][(unread >> index & 1 | (barred >> index & 1) << 1) as usize];
        let index = self.choose.weighted(pool.len(), weight);
        let spare = || names::spare().iter().copied().find(|name| !taken.contains(name)).unwrap_or(pool[0]);
        index.map_or_else(spare, |index| pool[index])
    }

    /// `int`, or with the chance `function_percent` a function type.
    pub fn any_type(&mut self, function_percent: usize) -> Type {
        if !self.has(Feature::Fun) || !self.choose.percent(function_percent) {
            return INT;
        }
        let result = self.any_type(function_percent.min(50) / 2);
        self.signature(result, function_percent.min(40) / 3)
    }

    /// A function type with this result; it is no signature of a construct. Each parameter is a function with
    /// the given chance.
    pub fn signature(&mut self, result: Type, function_percent: usize) -> Type {
        let arity = if self.has(Feature::MultiArg) {
            self.choose.one_of(&[1, 1, 1, 1, 0, 0, 0, 2, 2, 2, 3])
        } else {
            1
        };
        let params: [Type; 3] =
            std::array::from_fn(|index| if index < arity { self.any_type(function_percent) } else { INT });
        self.types.function(&params[..arity], result)
    }

    /// Binds a new name for each parameter of `function`, and gives those names. None is in `avoid`.
    pub fn parameters(&mut self, function: Type, avoid: &[Name]) -> Vec<Name> {
        let mut names = avoid.to_vec();
        for index in 0..self.types.params(function).len() {
            names.push(self.name(&names));
            self.scope.bind(names[names.len() - 1], self.types.params(function)[index]);
        }
        names.drain(..avoid.len());
        names
    }

    /// A `fun` of the type `ty`.
    pub fn function(&mut self, ty: Type, size: usize) -> Expr {
        let outer = self.scope.len();
        let params = self.parameters(ty, &[]);
        if size > params.len() + 2 && self.choose.percent(8) {
            // A function that only passes its parameters on, as in `fun x => e(x)`.
            return calls::forwarding(self, ty, params, size, outer);
        }
        Form::Fun(params, self.body(self.types.result(ty), size.saturating_sub(1), outer)).into()
    }

    /// An expression that reads the variables from the index `outer` on, and then ends their scope.
    pub fn body(&mut self, ty: Type, size: usize, outer: usize) -> Expr {
        let to_read = self.to_read;
        let from = self.to_read.min(outer);
        // Only an integer can be joined with the unread variables. A function value leaves them to its own body.
        self.to_read = if ty == INT { usize::MAX } else { from };
        // Reading a variable afterwards takes two nodes: the variable and an operator.
        let reserve = (self.scope.len() - outer).saturating_sub(1) * 2;
        let e = self.expression(ty, size.saturating_sub(reserve));
        let e = if ty == INT { self.join_unread(e, from) } else { e };
        self.to_read = to_read;
        self.scope.leave(outer);
        e
    }

    /// Joins the integer expression `e` with a use of each unread variable from the index `from` on.
    /// A few stay unread, since an optimiser treats those in a way of their own.
    pub fn join_unread(&mut self, mut e: Expr, from: usize) -> Expr {
        for index in from..self.scope.len() {
            if self.scope.variables[index].unread && self.scope.is_usable(index) && self.choose.percent(93) {
                let used = calls::apply(self, index, INT, 1);
                e = if self.choose.percent(15) { self.join(used, e) } else { self.join(e, used) };
            }
        }
        e
    }

    /// Combines two integer expressions with some operator, so that the result depends on both if the
    /// features allow.
    pub fn join(&mut self, left: Expr, right: Expr) -> Expr {
        let first = self.choose.one_of(&[Op::Add, Op::Add, Op::Add, Op::Sub, Op::Sub, Op::Sub, Op::Mul]);
        match [first].into_iter().chain(Op::ALL).find(|op| self.has(op.feature())) {
            Some(op) => Expr::binary(op, left, right),
            None if self.has(Feature::Seq) => Form::Seq(left, right).into(),
            None => right,
        }
    }

    /// A part of `size` for the first of `parts` expressions, which leaves something for each of the others.
    pub fn share(&mut self, size: usize, parts: usize) -> usize {
        match parts {
            0 | 1 => size,
            _ => self
                .choose
                .between(1, (2 * size / parts).saturating_sub(1).min(size.saturating_sub(parts - 1))),
        }
    }
}

/// What is left of `size` after `spent`.
pub(super) fn size_left(size: usize, spent: &Expr) -> usize {
    size.saturating_sub(spent.size())
}
