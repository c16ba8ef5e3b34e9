//! Recursion that ends, because a counter falls at each call.

use bigstep_spec::{Binding, Expr, Feature, Form, Name, Op};

use super::binders::effect;
use super::builder::{Builder, rest};
use super::calls::apply;
use super::scope::{Caller, INT, Role, Type};

/// How a function comes to see itself.
#[derive(Clone, Copy, PartialEq)]
enum Knot {
    Letrec,
    /// It is assigned to a variable that it captured.
    Assignment,
    /// It is its own first argument.
    SelfPassing,
    /// The rules in force let a plain `let` do it.
    Let,
}

fn knot(b: &mut Builder) -> Option<Knot> {
    let plain = b.has(Feature::Let);
    let knots = [
        (Knot::Letrec, 8, b.has(Feature::Letrec)),
        (Knot::Assignment, 1, plain && b.has(Feature::Assign) && b.has(Feature::Seq)),
        (Knot::SelfPassing, 1, plain && b.has(Feature::MultiArg) && b.profile.untyped),
        (Knot::Let, 6, plain && b.profile.let_recursion),
    ];
    b.choose.weighted(knots.len(), |i| if knots[i].2 { knots[i].1 } else { 0 }).map(|i| knots[i].0)
}

fn set_caller(b: &mut Builder, group: std::ops::Range<usize>, caller: Caller) {
    for variable in &mut b.scope.variables[group] {
        if let Role::Recursive { from, .. } = &mut variable.role {
            *from = caller;
        }
    }
}

pub(super) fn counted(b: &mut Builder, ty: Type, mut size: usize) -> Option<Expr> {
    let (knot, outer) = (knot(b)?, b.scope.len());
    let count = if knot == Knot::Letrec && b.has(Feature::MultiRec) && size > 26 {
        b.choose.between(1, 2)
    } else {
        1
    };
    // In a recursion that passes functions on, each may hold the variables of another turn.
    let (result, function_percent, mut names) = (b.any_type(12), b.choose.one_of(&[10, 10, 70]), Vec::new());
    for _ in 0..count {
        let others = if b.has(Feature::MultiArg) { b.choose.one_of(&[0, 0, 1, 1, 1, 2]) } else { 0 };
        let mut params: Vec<Type> = (0..others).map(|_| b.any_type(function_percent)).collect();
        let position = b.choose.between(0, others);
        params.insert(position, INT);
        let (name, function) = (b.name(&names), b.types.function(&params, result));
        names.push(name);
        b.scope.bind(name, function);
        let role =
            Role::Recursive { position, passes_itself: knot == Knot::SelfPassing, from: Caller::Outside };
        b.scope.variables[outer + names.len() - 1].role = role;
    }
    let mut bindings = Vec::new();
    for member in 0..count {
        let init = recursive_function(b, outer, &names, member, (size - size / 4) / (count - member));
        size = rest(size, &init);
        bindings.push(Binding { name: names[member], init });
    }
    set_caller(b, outer..outer + count, Caller::Outside);
    let function = b.scope.variables[outer].ty;
    // A second call shows what the first has left behind.
    let first = (ty == INT && b.choose.percent(30)).then(|| apply(b, outer, INT, 4));
    b.scope.variables[outer].unread = true;
    let body = b.body(ty, size.saturating_sub(4), outer);
    let body = first.map_or(body.clone(), |first| b.join(first, body));
    Some(match knot {
        Knot::Letrec => Form::Letrec(bindings, body).into(),
        Knot::Let | Knot::SelfPassing => Form::Let(bindings, body).into(),
        Knot::Assignment => {
            let tied = Form::Seq(Form::Assign(names[0], bindings.remove(0).init).into(), body);
            Expr::let_one(names[0], b.function(function, 1), tied.into())
        }
    })
}

/// One function of the group that starts at the index `group` of the scope.
fn recursive_function(b: &mut Builder, group: usize, names: &[Name], member: usize, size: usize) -> Expr {
    let (function, outer) = (b.scope.variables[group + member], b.scope.len());
    let Role::Recursive { position, passes_itself, .. } = function.role else {
        unreachable!("`counted` set the role")
    };
    let (mut params, result) = (b.parameters(function.ty, names), b.types.result(function.ty));
    b.scope.variables[outer + position].role = Role::Counter;
    let counter = Expr::var(b.scope.read(outer + position));

    set_caller(b, group..outer, Caller::BaseCase);
    let base = b.expression(result, size / 6);
    let base = if result == INT { b.settle(base, outer) } else { base };

    set_caller(b, group..outer, Caller::Step(outer + position));
    let (next, size) = (group + (member + 1) % names.len(), rest(size, &base).saturating_sub(5));
    let step = match b.choose.below(3) {
        0 => apply(b, next, result, size),
        1 if result == INT => {
            // What is read after the call shows whether the call left this activation alone.
            let call = apply(b, next, INT, size / 2);
            b.scope.variables[outer + position].unread = true;
            let after = b.expression(INT, rest(size, &call).saturating_sub(1));
            b.join(call, after)
        }
        _ => {
            b.scope.variables[next].unread = true;
            let step = b.expression(result, size.saturating_sub(4));
            if result == INT { b.settle(step, next) } else { step }
        }
    };
    // What each turn changes shows how many there were, and which variables they share.
    let first = (b.has(Feature::Seq) && b.choose.percent(20)).then(|| effect(b, 3));
    let step = first.map_or(step.clone(), |first| Form::Seq(first, step).into());
    b.scope.leave(outer);
    let body = match b.choose.one_of(&[Op::Lt, Op::Lt, Op::Eq, Op::Gt, Op::Sub]) {
        Op::Lt if b.has(Feature::Lt) => Form::If(Expr::binary(Op::Lt, counter, Expr::num(1)), base, step),
        Op::Eq if b.has(Feature::Eq) => Form::If(Expr::binary(Op::Eq, counter, Expr::num(0)), base, step),
        Op::Gt if b.has(Feature::Gt) => Form::If(Expr::binary(Op::Gt, counter, Expr::num(0)), step, base),
        _ => Form::If(counter, step, base),
    };
    if passes_itself {
        params.insert(0, function.name);
    }
    Form::Fun(params, body.into()).into()
}

/// A `letrec` whose functions call each other in one direction only, so that they are free to be
/// passed around and assigned like any other.
pub(super) fn acyclic(b: &mut Builder, ty: Type, mut size: usize) -> Option<Expr> {
    let count = if b.has(Feature::MultiRec) && size > 9 { b.choose.between(1, 3) } else { 1 };
    let (outer, mut names) = (b.scope.len(), Vec::new());
    for index in 0..count {
        let (name, function) = (b.name(&names), b.any_type(100));
        names.push(name);
        b.scope.bind(name, function);
        b.scope.variables[outer + index].role = Role::Barred;
    }
    let mut bindings = Vec::new();
    for (index, name) in names.into_iter().enumerate() {
        let init = b.function(b.scope.variables[outer + index].ty, size / (count - index + 1));
        b.scope.variables[outer + index].role = Role::Plain;
        size = rest(size, &init);
        bindings.push(Binding { name, init });
    }
    if b.choose.percent(60) {
        bindings.reverse();
    }
    Some(Form::Letrec(bindings, b.body(ty, size.saturating_sub(1), outer)).into())
}
