//! The state of one program's generation, and the steps that all shapes share.

use bigstep_spec::{ErrorKind, Expr, Feature, Features, Form, Name, Op, deep};

use super::arithmetic::{Literals, boundary, chain};
use super::choices::Choices;
use super::coincidence::coincidence;
use super::scope::{INT, Scope, Type, Types, Variable};
use super::shapes::{Build, SHAPES};
use super::{Profile, calls, mistakes, names, scale};

pub(super) struct Builder<'p, 'u, 'b> {
    pub choose: Choices<'u, 'b>,
    pub profile: &'p Profile,
    pub features: Features,
    pub scope: Scope,
    pub types: Types,
    pub literals: Literals,
    /// The error that is still to be planted, and how many integer expressions come before it.
    pub mistake: Option<(ErrorKind, usize)>,
    pub pool: &'static [Name],
    /// The running total of the weights of `SHAPES` in this program.
    weights: [usize; SHAPES.len()],
    /// Variables from this index on are to be read by the next body that has an integer value.
    owed: usize,
}

pub(super) fn program(profile: &Profile, mut choose: Choices) -> Expr {
    let size = match profile.size {
        Some(mean) => choose.between(mean.div_ceil(2), mean + mean / 2),
        None => {
            let (least, most) = choose.one_of(&[
                (6, 16),
                (15, 35),
                (25, 55),
                (25, 55),
                (40, 80),
                (40, 80),
                (60, 110),
                (80, 150),
            ]);
            choose.between(least, most)
        }
    };
    // Switching features off, and making some shapes likelier, lets the rest crowd in.
    let mut features = profile.features;
    if choose.percent(50) {
        for feature in profile.features.iter() {
            if choose.percent(if matches!(feature, Feature::Let | Feature::Fun) { 12 } else { 25 }) {
                features = features.disable(feature);
            }
        }
        if ![Op::Add, Op::Sub, Op::Mul].iter().any(|op| features.has(op.feature())) {
            features =
                features.union(profile.features.intersection(Features::of(&[Feature::Add, Feature::Sub])));
        }
    }
    let mut total = 0;
    let weights = std::array::from_fn(|index| {
        if features.allows(SHAPES[index].needs) {
            total += SHAPES[index].weight * choose.one_of(&[1, 1, 1, 1, 1, 1, 4, 0]);
        }
        total
    });
    let pools = if choose.percent(15) {
        &names::pools()[names::USUAL_POOLS..]
    } else {
        &names::pools()[..names::USUAL_POOLS]
    };
    let (pool, literals) = (&pools[choose.below(pools.len())], Literals::draw(profile, &mut choose));
    let (scope, types) = Default::default();
    let mut b = Builder {
        choose,
        profile,
        features,
        scope,
        types,
        literals,
        mistake: None,
        pool,
        weights,
        owed: usize::MAX,
    };
    if profile.stress && b.choose.percent(10) {
        return scale::stress(&mut b);
    }
    b.mistake = mistakes::plan(&mut b, size);
    let ty = if b.mistake.is_none() && b.choose.percent(2) { b.any_type(100) } else { INT };
    // Reading what would stay unread adds nodes that no budget foresaw.
    let e = match (ty == INT).then(|| b.focus(size)).flatten() {
        Some(e) => e,
        None => b.expression(ty, if features.has_variables() { size - size / 8 } else { size }),
    };
    match mistakes::plant(&mut b) {
        Some(mistake) => b.join(e, mistake),
        None => e,
    }
}

impl Builder<'_, '_, '_> {
    #[inline]
    pub fn has(&self, feature: Feature) -> bool {
        self.features.has(feature)
    }

    /// Now and then a program has one delicate shape over and over, at its top, where nothing hides a result.
    fn focus(&mut self, size: usize) -> Option<Expr> {
        let (build, each): (Build, usize) = match self.choose.below(100) {
            71..=76 => (chain, 6),
            77..=91 => (coincidence, 14),
            92..=97 => (boundary, 4),
            _ => return None,
        };
        self.features = self.profile.features;
        let mut e = build(self, INT, each)?;
        while e.size() + each / 2 < size.min(40) && !self.choose.is_spent() {
            let part_size = self.choose.between(each.min(5), each + each / 4);
            let part = build(self, INT, part_size)?;
            e = if self.has(Feature::Add) {
                Expr::binary(Op::Add, e, part)
            } else {
                return Some(self.join(e, part));
            };
        }
        if rest(size, &e) > 8 {
            let usual = self.expression(INT, rest(size, &e) * 7 / 8);
            e = self.join(usual, e);
        }
        Some(e)
    }

    pub fn expression(&mut self, ty: Type, size: usize) -> Expr {
        if let (INT, Some((_, wait))) = (ty, &mut self.mistake) {
            *wait = wait.saturating_sub(1);
            if let Some(mistake) = (*wait == 0 && size < 6).then(|| mistakes::plant(self)).flatten() {
                return mistake;
            }
        }
        if size > 1 && !self.choose.is_spent() {
            if ty != INT && self.choose.percent(60) {
                return self.function(ty, size);
            }
            for _ in 0..if size > 2 { 12 } else { 2 } {
                let point = self.choose.below(self.weights[SHAPES.len() - 1]);
                let shape = SHAPES.get(self.weights.partition_point(|total| *total <= point));
                let fits = shape.filter(|shape| size >= shape.least_size && (ty == INT || !shape.only_int));
                let mut attempt = || fits.and_then(|shape| (shape.build)(self, ty, size));
                if let Some(e) = if size > 200 { deep(attempt) } else { attempt() } {
                    return e;
                }
            }
            if ty != INT {
                return self.function(ty, size);
            } else if let Some(e) = (size > 2).then(|| super::arithmetic::operation(self, ty, size)).flatten()
            {
                return e;
            }
        }
        self.leaf(ty)
    }

    pub fn leaf(&mut self, ty: Type) -> Expr {
        match self.pick(|_, variable| variable.ty == ty && variable.is_value()) {
            Some(index) if self.scope.variables[index].unread || self.choose.percent(65) => {
                Expr::var(self.scope.read(index))
            }
            _ if ty == INT => self.literal(),
            _ => self.function(ty, 2),
        }
    }

    /// An integer expression that should not be dropped, repeated or moved: it assigns, fails or calls.
    pub fn hazard(&mut self, size: usize) -> Expr {
        let special = match self.choose.below(4) {
            0 | 1 if self.mistake.is_some() => mistakes::plant(self),
            0..=2 if self.has(Feature::Assign) => super::binders::assignment(self, INT, size.min(4)),
            _ => calls::call_variable(self, INT, size),
        };
        special.unwrap_or_else(|| self.expression(INT, size))
    }

    /// An integer expression, now and then a hazard.
    pub fn operand(&mut self, size: usize) -> Expr {
        if size < 6 && self.choose.percent(12) { self.hazard(size) } else { self.expression(INT, size) }
    }

    /// A usable variable that is `wanted`, most likely one that is still unread.
    #[inline]
    pub fn pick(&mut self, wanted: impl Fn(&Types, &Variable) -> bool) -> Option<usize> {
        let (scope, types) = (&self.scope, &self.types);
        self.choose.weighted(scope.len(), |index| match &scope.variables[index] {
            variable if !wanted(types, variable) || !scope.is_usable(index) => 0,
            variable if variable.unread => 6,
            _ => 1,
        })
    }

    /// A name for a binder. It often hides another, but seldom one that is still unread.
    pub fn name(&mut self, taken: &[Name]) -> Name {
        let (scope, pool) = (&self.scope, self.pool);
        let index = self.choose.weighted(pool.len(), |index| match scope.find(pool[index]) {
            _ if taken.contains(&pool[index]) => 0,
            Some(hidden) if scope.variables[hidden].unread => 1,
            _ => 4,
        });
        let spare = || names::spare().iter().copied().find(|name| !taken.contains(name)).unwrap_or(pool[0]);
        index.map_or_else(spare, |index| pool[index])
    }

    /// `int`, or with this chance a function type.
    pub fn any_type(&mut self, function_percent: usize) -> Type {
        if !self.has(Feature::Fun) || !self.choose.percent(function_percent) {
            return INT;
        }
        let result = self.any_type(function_percent.min(50) / 2);
        self.signature(result, function_percent.min(40) / 3)
    }

    /// A function type with this result. Each parameter is a function with the given chance.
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

    /// Binds a new name for each parameter of `function`.
    pub fn parameters(&mut self, function: Type, avoid: &[Name]) -> Vec<Name> {
        let mut names = avoid.to_vec();
        for index in 0..self.types.params(function).len() {
            names.push(self.name(&names));
            self.scope.bind(names[names.len() - 1], self.types.params(function)[index]);
        }
        names.drain(..avoid.len());
        names
    }

    pub fn function(&mut self, ty: Type, size: usize) -> Expr {
        let outer = self.scope.len();
        let params = self.parameters(ty, &[]);
        if size > params.len() + 2 && self.choose.percent(8) {
            return calls::forwarding(self, ty, params, size, outer);
        }
        Form::Fun(params, self.body(self.types.result(ty), size.saturating_sub(1), outer)).into()
    }

    /// An expression that reads the variables from the index `outer` on, and then ends their scope.
    pub fn body(&mut self, ty: Type, size: usize, outer: usize) -> Expr {
        let (owed, from) = (self.owed, self.owed.min(outer));
        // A function value cannot be joined with anything, so it passes the debt on to its own body.
        self.owed = if ty == INT { usize::MAX } else { from };
        let reserve = (self.scope.len() - outer).saturating_sub(1) * 2;
        let e = self.expression(ty, size.saturating_sub(reserve));
        let e = if ty == INT { self.settle(e, from) } else { e };
        self.owed = owed;
        self.scope.leave(outer);
        e
    }

    /// Joins the integer expression `e` with a use of each unread variable from the index `from` on.
    /// A few stay unread, since an optimiser treats those in a way of their own.
    pub fn settle(&mut self, mut e: Expr, from: usize) -> Expr {
        for index in from..self.scope.len() {
            if self.scope.variables[index].unread && self.scope.is_usable(index) && self.choose.percent(93) {
                let used = calls::apply(self, index, INT, 1);
                e = if self.choose.percent(15) { self.join(used, e) } else { self.join(e, used) };
            }
        }
        e
    }

    /// Combines two integer expressions so that, if the features allow, the result depends on both.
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
pub(super) fn rest(size: usize, spent: &Expr) -> usize {
    size.saturating_sub(spent.size())
}
