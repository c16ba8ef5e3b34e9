//! Shapes of the core's generator for calls. The weights and percentages are tuned, and have no other meaning.
//! Sizes are counts of nodes.

use bigstep_spec::{Expr, Feature, Form, Name, Op};

use super::builder::{Builder, size_left};
use super::scope::{Caller, INT, Role, Type};

/// Reads the variable at `index`, and calls it and then its results until the type is `wanted`.
pub(super) fn apply(builder: &mut Builder, index: usize, wanted: Type, size: usize) -> Expr {
    let callee = Expr::var(builder.scope.read(index));
    let variable = builder.scope.variables[index];
    let Role::Recursive { position, passes_itself, from } = variable.role else {
        return call(builder, callee, variable.ty, wanted, size);
    };
    // A recursive function calls itself with its counter less one. Anything else calls it with a small
    // number.
    let counter = match from {
        Caller::Step(counter) => {
            Expr::binary(Op::Sub, Expr::var(builder.scope.variables[counter].name), Expr::num(1))
        }
        _ => Expr::num(builder.choose.one_of(&[1, 2, 2, 2, 3, 3, 4, 0])),
    };
    let mut args = arguments(builder, variable.ty, size.saturating_sub(4), Some((position, counter)));
    if passes_itself {
        args.insert(0, callee.clone());
    }
    call(builder, Form::Call(callee, args).into(), builder.types.result(variable.ty), wanted, size)
}

/// Calls `e`, which has the type `ty`, and then each result, until the type is `wanted`.
pub(super) fn call(builder: &mut Builder, mut e: Expr, mut ty: Type, wanted: Type, size: usize) -> Expr {
    while ty != wanted {
        let room = size_left(size, &e).saturating_sub(1);
        let args =
            arguments(builder, ty, if builder.types.result(ty) == wanted { room } else { room / 2 }, None);
        e = Form::Call(e, args).into();
        ty = builder.types.result(ty);
    }
    e
}

/// Arguments for a function of the type `function`. `given` is one that is fixed already, with its position.
fn arguments(
    builder: &mut Builder,
    function: Type,
    mut size: usize,
    mut given: Option<(usize, Expr)>,
) -> Vec<Expr> {
    let arity = builder.types.params(function).len();
    let argument = |index| {
        if let Some((_, e)) = given.take_if(|(position, _)| *position == index) {
            return e;
        }
        let ty = builder.types.params(function)[index];
        let share = builder.share(size, arity - index);
        let e = if ty == INT { builder.operand(share) } else { builder.expression(ty, share) };
        size = size_left(size, &e);
        e
    };
    (0..arity).map(argument).collect()
}

/// Calls a function that is in scope.
pub(super) fn call_variable(builder: &mut Builder, ty: Type, size: usize) -> Option<Expr> {
    let index = builder.pick(|types, variable| types.yields(variable.ty, ty))?;
    // A call with no arguments cannot use up a large size.
    (size < 8 || !builder.types.params(builder.scope.variables[index].ty).is_empty())
        .then(|| apply(builder, index, ty, size))
}

/// A callee that is no name: a `fun`, or whatever gives one.
pub(super) fn call_expression(builder: &mut Builder, ty: Type, size: usize) -> Option<Expr> {
    // A function type with the result `ty`. The number is the chance, in percent, that a parameter is a function.
    let mut function = builder.signature(ty, 20);
    if size > 7 && builder.choose.percent(25) {
        function = builder.signature(function, 10);
    }
    let arity = builder.types.params(function).len();
    let callee_size =
        if arity == 0 { size - 1 } else { builder.choose.between(size / 2, size.saturating_sub(1 + arity)) };
    let callee = builder.expression(function, callee_size);
    Some(call(builder, callee, function, ty, size))
}

/// `fun x => e(x)`. An optimiser may reduce that to `e`, which is wrong if `e` has an effect or its value
/// changes. The parameters are in the scope from the index `outer` on, and are barred so that `e` does not use
/// them.
pub(super) fn forwarding(
    builder: &mut Builder,
    ty: Type,
    params: Vec<Name>,
    size: usize,
    outer: usize,
) -> Expr {
    builder.scope.variables[outer..].iter_mut().for_each(|variable| variable.role = Role::Barred);
    let mut callee = builder.expression(ty, size - params.len() - 2);
    if builder.has(Feature::Seq) && builder.choose.percent(60) {
        callee = Form::Seq(builder.hazard(4), callee).into();
    }
    builder.scope.leave(outer);
    let args = params.iter().map(|name| Expr::var(*name)).collect();
    Form::Fun(params, Form::Call(callee, args).into()).into()
}

/// `f(a) + f(b)`, `f(a) + f(a)`, or `f(f(a))`.
pub(super) fn call_twice(builder: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    let index = builder.pick(|_, variable| variable.ty != INT)?;
    if size >= 24 {
        return None;
    }
    let variable = builder.scope.variables[index];
    // The first call may be written twice, so the planted error is kept out of it.
    let waiting = builder.error.take();
    let first = apply(builder, index, INT, size / 2);
    builder.error = waiting;
    // The position of an integer parameter, which can take the first call's result.
    let slot = if variable.is_value() {
        builder.types.params(variable.ty).iter().rposition(|ty| *ty == INT)
    } else {
        None
    };
    Some(match (builder.choose.below(3), slot) {
        (0, Some(position)) => {
            let args = arguments(builder, variable.ty, size / 3, Some((position, first)));
            call(
                builder,
                Form::Call(Expr::var(variable.name), args).into(),
                builder.types.result(variable.ty),
                INT,
                1,
            )
        }
        (1, _) => builder.join(first.clone(), first),
        _ => {
            let second = apply(builder, index, INT, size_left(size - 1, &first));
            builder.join(first, second)
        }
    })
}
