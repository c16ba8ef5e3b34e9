//! Shapes of the core's generator for closures: what happens to a captured variable between the making of a
//! function and its call. The percentages are tuned, and have no other meaning.
//!
//! Sizes are counts of nodes. `outer` is the length of the scope before a shape binds anything, and so the
//! index of the shape's first variable. `apply` calls the variable at an index until the result has a given
//! type. The number that `any_type` and `signature` take is a chance in percent: that the type, or each
//! parameter, is a function.

use bigstep_spec::binding::free_variables;
use bigstep_spec::{Binding, ErrorKind, Expr, Feature, Form, Name};

use super::binders::{after_change, assign};
use super::builder::{Builder, size_left};
use super::calls::apply;
use super::scope::{INT, Role, Type};

/// A function captures a variable, which is bound again or assigned before the call or just after it.
pub(super) fn change_before_call(builder: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    let outer = builder.scope.len();
    let init = builder.literal();
    let x = builder.name(&[]);
    builder.scope.bind(x, INT);
    let ty = builder.any_type(100);
    let function = capturing(builder, ty, size.saturating_sub(8), outer);
    let f = builder.name(&[x]);
    builder.scope.bind(f, ty);
    let called = apply(builder, outer + 1, INT, size_left(size - 6, &function));
    let body = if builder.choose.percent(30) {
        // The result is kept across the change.
        let kept = builder.name(&[x, f]);
        Expr::let_one(kept, called, after_change(builder, x, Expr::var(kept)))
    } else {
        after_change(builder, x, called)
    };
    let body = builder.join_unread(body, outer);
    builder.scope.leave(outer);
    Some(Expr::let_one(x, init, Expr::let_one(f, function, body)))
}

/// A function whose innermost body uses the integer variable at `index`, and may assign it.
fn capturing(builder: &mut Builder, ty: Type, size: usize, index: usize) -> Expr {
    if ty == INT {
        let variable = builder.scope.variables[index];
        let used = if builder.has(Feature::Assign) && builder.choose.percent(45) {
            assign(builder, index, 4)
        } else {
            Expr::var(variable.name)
        };
        // `used` has more than one node if it assigns, and the new value then has to be read later.
        builder.scope.variables[index].unread = used.size() > 1;
        if size < used.size() + 2 {
            return used;
        }
        let other = builder.expression(INT, size_left(size - 1, &used));
        return if builder.choose.percent(50) {
            builder.join(used, other)
        } else {
            builder.join(other, used)
        };
    }
    if ty == INT {
        return builder.expression(ty, size);
    }
    let outer = builder.scope.len();
    let params = builder.parameters(ty, &[builder.scope.variables[index].name]);
    let result = builder.types.result(ty);
    let body = capturing(builder, result, size.saturating_sub(1 + 2 * params.len()), index);
    let body = if result == INT { builder.join_unread(body, index + 1) } else { body };
    builder.scope.leave(outer);
    Form::Fun(params, body).into()
}

/// A function that does the same as `function` by calling it as a local helper. The helper's name must not hide
/// the variable `used`.
fn through_helper(builder: &mut Builder, ty: Type, function: Expr, used: Name) -> Expr {
    let outer = builder.scope.len();
    let mut taken = free_variables(&function);
    taken.push(used);
    let helper = Binding { name: builder.name(&taken), init: function };
    let params = builder.parameters(ty, &[helper.name]);
    builder.scope.leave(outer);
    let call = Form::Call(Expr::var(helper.name), params.iter().map(|name| Expr::var(*name)).collect());
    let forwarding = Form::Fun(params, call.into()).into();
    let bind =
        if builder.has(Feature::Letrec) && builder.choose.percent(50) { Form::Letrec } else { Form::Let };
    bind(vec![helper], forwarding).into()
}

/// Two closures that one function, the maker, returns. Each has a variable of its own, and they are called in
/// turns after the maker has returned.
pub(super) fn two_closures(builder: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    let outer = builder.scope.len();
    let closure_type = builder.signature(INT, 0);
    let state = builder.name(&[]);
    builder.scope.bind(state, INT);
    let mut closure = capturing(builder, closure_type, size / 5, outer);
    if builder.choose.percent(30) {
        closure = through_helper(builder, closure_type, closure, state);
    }
    builder.scope.leave(outer);
    // The variable is a parameter or a local. A parameter must not hide what the closure reads further out.
    let mut param = builder.name(&[]);
    if builder.choose.percent(50)
        && (param == state || closure.nodes().all(|node| node.mention() != Some(param)))
    {
        closure = Expr::let_one(state, Expr::var(param), closure);
    } else {
        param = state;
    }
    let maker = Form::Fun(vec![param], closure).into();
    let maker_type = builder.types.function(&[INT], closure_type);
    let mut declared = vec![(builder.name(&[]), maker)];
    builder.scope.bind(declared[0].0, maker_type);
    for _ in 0..2 {
        let made = apply(builder, outer, closure_type, 1);
        let name = builder.name(&declared.iter().map(|(name, _)| *name).collect::<Vec<_>>());
        builder.scope.bind(name, closure_type);
        declared.push((name, made));
    }
    // The two closures are at `outer + 1` and `outer + 2`. The calls go to the first, the second, and perhaps
    // the first again.
    let mut body = apply(builder, outer + 1, INT, 1);
    for turn in 0..builder.choose.between(1, 2) {
        let next = apply(builder, outer + 2 - turn, INT, 1);
        body = builder.join(body, next);
    }
    let left = declared
        .iter()
        .fold(size_left(size, &body), |size, (_, init)| size_left(size, init).saturating_sub(1));
    if left > 2 {
        let more = builder.expression(INT, left - 1);
        body = builder.join(body, more);
    }
    builder.scope.leave(outer);
    Some(declared.into_iter().rfold(body, |body, (name, init)| Expr::let_one(name, init, body)))
}

/// A function reads a variable that only its caller binds. Under dynamic scope that is legal. Under lexical
/// scope it is an error, so it is written only as the one error that the program is to get on purpose.
pub(super) fn caller_supplies(builder: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    let planted = !builder.profile.caller_variables;
    if planted && !matches!(builder.error, Some((ErrorKind::UnboundVariable, _))) {
        return None;
    }
    let outer = builder.scope.len();
    let x = builder.name(&[]);
    if planted {
        builder.error.take_if(|_| builder.scope.find(x).is_none())?;
    } else if builder.choose.percent(80) {
        return None;
    }
    let ty = builder.signature(INT, 0);
    builder.scope.bind(x, INT);
    let function = capturing(builder, ty, size / 4, outer);
    builder.scope.leave(outer);
    let f = builder.name(&[x]);
    let init = builder.literal();
    builder.scope.bind(f, ty);
    if planted && builder.choose.percent(50) {
        // The function is then never called. Its free `x` still forces an interpreter that substitutes to
        // rename the binder of `x`.
        builder.scope.variables[outer].role = Role::Barred;
    }
    builder.scope.bind(x, INT);
    let mut bindings = vec![Binding { name: x, init }];
    if builder.has(Feature::MultiLet) && builder.choose.percent(60) {
        bindings.push(Binding { name: builder.name(&[x, f]), init: builder.literal() });
        builder.scope.bind(bindings[1].name, INT);
    }
    let body = builder.body(INT, size_left(size - 3, &function), outer);
    Some(Expr::let_one(f, function, Form::Let(bindings, body).into()))
}
