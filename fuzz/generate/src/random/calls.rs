//! Calls, and the lives of closures.

use bigstep_spec::{Binding, ErrorKind, Expr, Feature, Form, Name, Op};

use super::binders::{assign, meddle};
use super::builder::{Builder, rest};
use super::scope::{Caller, INT, Role, Type};

/// Reads the variable at `index`, and calls it and then its results until the type is `wanted`.
pub(super) fn apply(b: &mut Builder, index: usize, wanted: Type, size: usize) -> Expr {
    let (callee, variable) = (Expr::var(b.scope.read(index)), b.scope.variables[index]);
    let Role::Recursive { position, passes_itself, from } = variable.role else {
        return call(b, callee, variable.ty, wanted, size);
    };
    let counter = match from {
        Caller::Step(counter) => {
            Expr::binary(Op::Sub, Expr::var(b.scope.variables[counter].name), Expr::num(1))
        }
        _ => Expr::num(b.choose.one_of(&[1, 2, 2, 2, 3, 3, 4, 0])),
    };
    let mut args = arguments(b, variable.ty, size.saturating_sub(4), Some((position, counter)));
    if passes_itself {
        args.insert(0, callee.clone());
    }
    call(b, Form::Call(callee, args).into(), b.types.result(variable.ty), wanted, size)
}

fn call(b: &mut Builder, mut e: Expr, mut ty: Type, wanted: Type, size: usize) -> Expr {
    while ty != wanted {
        let room = rest(size, &e).saturating_sub(1);
        let args = arguments(b, ty, if b.types.result(ty) == wanted { room } else { room / 2 }, None);
        (e, ty) = (Form::Call(e, args).into(), b.types.result(ty));
    }
    e
}

fn arguments(
    b: &mut Builder,
    function: Type,
    mut size: usize,
    mut given: Option<(usize, Expr)>,
) -> Vec<Expr> {
    let arity = b.types.params(function).len();
    let argument = |index| {
        if let Some((_, e)) = given.take_if(|(position, _)| *position == index) {
            return e;
        }
        let (ty, share) = (b.types.params(function)[index], b.share(size, arity - index));
        let e = if ty == INT { b.operand(share) } else { b.expression(ty, share) };
        size = rest(size, &e);
        e
    };
    (0..arity).map(argument).collect()
}

pub(super) fn call_variable(b: &mut Builder, ty: Type, size: usize) -> Option<Expr> {
    let index = b.pick(|types, variable| types.yields(variable.ty, ty))?;
    // A call with no arguments cannot use up a large size.
    (size < 8 || !b.types.params(b.scope.variables[index].ty).is_empty()).then(|| apply(b, index, ty, size))
}

/// A callee that is no name: a `fun`, or whatever gives one.
pub(super) fn call_expression(b: &mut Builder, ty: Type, size: usize) -> Option<Expr> {
    let mut function = b.signature(ty, 20);
    if size > 7 && b.choose.percent(25) {
        function = b.signature(function, 10);
    }
    let arity = b.types.params(function).len();
    let callee_size =
        if arity == 0 { size - 1 } else { b.choose.between(size / 2, size.saturating_sub(1 + arity)) };
    let callee = b.expression(function, callee_size);
    Some(call(b, callee, function, ty, size))
}

/// `fun x => e(x)`, which is not `e` if that has an effect or changes. The parameters are bound from `outer` on.
pub(super) fn forwarding(b: &mut Builder, ty: Type, params: Vec<Name>, size: usize, outer: usize) -> Expr {
    b.scope.variables[outer..].iter_mut().for_each(|variable| variable.role = Role::Barred);
    let mut callee = b.expression(ty, size - params.len() - 2);
    if b.has(Feature::Seq) && b.choose.percent(60) {
        callee = Form::Seq(b.hazard(4), callee).into();
    }
    b.scope.leave(outer);
    let args = params.iter().map(|name| Expr::var(*name)).collect();
    Form::Fun(params, Form::Call(callee, args).into()).into()
}

/// `f(a) + f(b)`, `f(a) + f(a)`, or `f(f(a))`.
pub(super) fn call_twice(b: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    let index = b.pick(|_, variable| variable.ty != INT).filter(|_| size < 24)?;
    let variable = b.scope.variables[index];
    let waiting = b.mistake.take();
    let first = apply(b, index, INT, size / 2);
    b.mistake = waiting;
    let slot = b.types.params(variable.ty).iter().rposition(|ty| *ty == INT).filter(|_| variable.is_value());
    Some(match (b.choose.below(3), slot) {
        (0, Some(position)) => {
            let args = arguments(b, variable.ty, size / 3, Some((position, first)));
            call(b, Form::Call(Expr::var(variable.name), args).into(), b.types.result(variable.ty), INT, 1)
        }
        (1, _) => b.join(first.clone(), first),
        _ => {
            let second = apply(b, index, INT, rest(size - 1, &first));
            b.join(first, second)
        }
    })
}

/// A function captures a variable, which is bound again or assigned before the call.
pub(super) fn meddle_before_call(b: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    let (outer, init, x) = (b.scope.len(), b.literal(), b.name(&[]));
    b.scope.bind(x, INT);
    let ty = b.any_type(100);
    let function = capturing(b, ty, size.saturating_sub(8), outer);
    let f = b.name(&[x]);
    b.scope.bind(f, ty);
    let called = apply(b, outer + 1, INT, rest(size - 6, &function));
    let body = meddle(b, x, called);
    let body = b.settle(body, outer);
    b.scope.leave(outer);
    Some(Expr::let_one(x, init, Expr::let_one(f, function, body)))
}

/// A function whose innermost body uses the integer variable at `index`, and may assign it.
fn capturing(b: &mut Builder, ty: Type, size: usize, index: usize) -> Expr {
    if ty == INT {
        let variable = b.scope.variables[index];
        let used = if b.has(Feature::Assign) && b.choose.percent(45) {
            assign(b, index, 4)
        } else {
            Expr::var(variable.name)
        };
        b.scope.variables[index].unread = used.size() > 1;
        if size < used.size() + 2 {
            return used;
        }
        let other = b.expression(INT, rest(size - 1, &used));
        return if b.choose.percent(50) { b.join(used, other) } else { b.join(other, used) };
    }
    let outer = b.scope.len();
    let params = b.parameters(ty, &[b.scope.variables[index].name]);
    let result = b.types.result(ty);
    let body = capturing(b, result, size.saturating_sub(1 + 2 * params.len()), index);
    let body = if result == INT { b.settle(body, index + 1) } else { body };
    b.scope.leave(outer);
    Form::Fun(params, body).into()
}

/// Two closures from one maker, each with a variable of its own, used in turns after the maker has returned.
pub(super) fn two_closures(b: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    let (outer, product, state) = (b.scope.len(), b.signature(INT, 0), b.name(&[]));
    b.scope.bind(state, INT);
    let mut closure = capturing(b, product, size / 5, outer);
    b.scope.leave(outer);
    // The variable is a parameter or a local. A parameter must not hide what the closure reads further out.
    let mut param = b.name(&[]);
    if b.choose.percent(50) && (param == state || closure.nodes().all(|node| node.mention() != Some(param))) {
        closure = Expr::let_one(state, Expr::var(param), closure);
    } else {
        param = state;
    }
    let (maker, maker_type) = (Form::Fun(vec![param], closure).into(), b.types.function(&[INT], product));
    let mut declared = vec![(b.name(&[]), maker)];
    b.scope.bind(declared[0].0, maker_type);
    for _ in 0..2 {
        let made = apply(b, outer, product, 1);
        let name = b.name(&declared.iter().map(|(name, _)| *name).collect::<Vec<_>>());
        b.scope.bind(name, product);
        declared.push((name, made));
    }
    let mut body = apply(b, outer + 1, INT, 1);
    for turn in 0..b.choose.between(1, 2) {
        let next = apply(b, outer + 2 - turn, INT, 1);
        body = b.join(body, next);
    }
    let left = declared.iter().fold(rest(size, &body), |size, (_, init)| rest(size, init).saturating_sub(1));
    if left > 2 {
        let more = b.expression(INT, left - 1);
        body = b.join(body, more);
    }
    b.scope.leave(outer);
    Some(declared.into_iter().rfold(body, |body, (name, init)| Expr::let_one(name, init, body)))
}

/// A function reads a variable that only its caller binds. Under lexical rules this is the planted error.
pub(super) fn caller_supplies(b: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    let planted = !b.profile.caller_variables;
    let (outer, x) = (!planted || matches!(b.mistake, Some((ErrorKind::UnboundVariable, _))))
        .then(|| (b.scope.len(), b.name(&[])))?;
    if planted {
        b.mistake.take_if(|_| b.scope.find(x).is_none())?;
    } else if b.choose.percent(80) {
        return None;
    }
    let ty = b.signature(INT, 0);
    b.scope.bind(x, INT);
    let function = capturing(b, ty, size / 4, outer);
    b.scope.leave(outer);
    let (f, init) = (b.name(&[x]), b.literal());
    b.scope.bind(f, ty);
    if planted && b.choose.percent(50) {
        // Never called, it still makes a substitution rename the binders that it passes.
        b.scope.variables[outer].role = Role::Barred;
    }
    b.scope.bind(x, INT);
    let mut bindings = vec![Binding { name: x, init }];
    if b.has(Feature::MultiLet) && b.choose.percent(60) {
        bindings.push(Binding { name: b.name(&[x, f]), init: b.literal() });
        b.scope.bind(bindings[1].name, INT);
    }
    let body = b.body(INT, rest(size - 3, &function), outer);
    Some(Expr::let_one(f, function, Form::Let(bindings, body).into()))
}
