//! The lives of closures: what happens to a captured variable between the making of a function and its call.

use bigstep_spec::binding::free_variables;
use bigstep_spec::{Binding, ErrorKind, Expr, Feature, Form, Name};

use super::binders::{after_change, assign};
use super::builder::{Builder, rest};
use super::calls::apply;
use super::scope::{INT, Role, Type};

/// A function captures a variable, which is bound again or assigned before the call or just after it.
pub(super) fn change_before_call(b: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    let (outer, init, x) = (b.scope.len(), b.literal(), b.name(&[]));
    b.scope.bind(x, INT);
    let ty = b.any_type(100);
    let function = capturing(b, ty, size.saturating_sub(8), outer);
    let f = b.name(&[x]);
    b.scope.bind(f, ty);
    let called = apply(b, outer + 1, INT, rest(size - 6, &function));
    let body = if b.choose.percent(30) {
        // The result is kept across the change.
        let kept = b.name(&[x, f]);
        Expr::let_one(kept, called, after_change(b, x, Expr::var(kept)))
    } else {
        after_change(b, x, called)
    };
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
    if !b.types.is_function(ty) {
        return b.expression(ty, size);
    }
    let outer = b.scope.len();
    let params = b.parameters(ty, &[b.scope.variables[index].name]);
    let result = b.types.result(ty);
    let body = capturing(b, result, size.saturating_sub(1 + 2 * params.len()), index);
    let body = if result == INT { b.settle(body, index + 1) } else { body };
    b.scope.leave(outer);
    Form::Fun(params, body).into()
}

/// A function that does the same as `function` by calling it as a local helper. `used` must not be hidden from it.
fn through_helper(b: &mut Builder, ty: Type, function: Expr, used: Name) -> Expr {
    let (outer, mut taken) = (b.scope.len(), free_variables(&function));
    taken.push(used);
    let helper = Binding { name: b.name(&taken), init: function };
    let params = b.parameters(ty, &[helper.name]);
    b.scope.leave(outer);
    let call = Form::Call(Expr::var(helper.name), params.iter().map(|name| Expr::var(*name)).collect());
    let forwarding = Form::Fun(params, call.into()).into();
    let bind = if b.has(Feature::Letrec) && b.choose.percent(50) { Form::Letrec } else { Form::Let };
    bind(vec![helper], forwarding).into()
}

/// Two closures from one maker, each with a variable of its own, used in turns after the maker has returned.
pub(super) fn two_closures(b: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    let (outer, product, state) = (b.scope.len(), b.signature(INT, 0), b.name(&[]));
    b.scope.bind(state, INT);
    let mut closure = capturing(b, product, size / 5, outer);
    if b.choose.percent(30) {
        closure = through_helper(b, product, closure, state);
    }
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
    let (outer, x) = (!planted || matches!(b.error, Some((ErrorKind::UnboundVariable, _))))
        .then(|| (b.scope.len(), b.name(&[])))?;
    if planted {
        b.error.take_if(|_| b.scope.find(x).is_none())?;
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
