//! Shapes of the core's generator for recursion. It always ends, since a counter falls at each call. The
//! weights and percentages are tuned.
//!
//! Sizes are counts of nodes. `apply` calls the variable at an index of the scope, and supplies the counter.
//! Marking a variable as `unread` makes a later expression use it.

use bigstep_spec::{Binding, Expr, Feature, Form, Name, Op};

use super::binders::effect;
use super::builder::{Builder, size_left};
use super::calls::apply;
use super::scope::{Caller, INT, Role, Type};

/// How a function comes to see itself.
#[derive(Clone, Copy, PartialEq)]
enum SelfReference {
    Letrec,
    /// It is assigned to a variable that it captured.
    Assignment,
    /// It is its own first argument.
    SelfPassing,
    /// The rules in force let a plain `let` do it.
    Let,
}

fn self_reference(builder: &mut Builder) -> Option<SelfReference> {
    let plain = builder.has(Feature::Let);
    // Each way with its weight, and whether this program can use it.
    let knots = [
        (SelfReference::Letrec, 8, builder.has(Feature::Letrec)),
        (SelfReference::Assignment, 1, plain && builder.has(Feature::Assign) && builder.has(Feature::Seq)),
        (SelfReference::SelfPassing, 1, plain && builder.has(Feature::MultiArg) && builder.profile.untyped),
        (SelfReference::Let, 6, plain && builder.profile.let_recursion),
    ];
    builder.choose.weighted(knots.len(), |i| if knots[i].2 { knots[i].1 } else { 0 }).map(|i| knots[i].0)
}

/// Tells the recursive functions at the indices `group` of the scope from where they are called next.
fn set_caller(builder: &mut Builder, group: std::ops::Range<usize>, caller: Caller) {
    for variable in &mut builder.scope.variables[group] {
        if let Role::Recursive { from, .. } = &mut variable.role {
            *from = caller;
        }
    }
}

/// One or two recursive functions that count down, and a body that calls them.
pub(super) fn counted(builder: &mut Builder, ty: Type, mut size: usize) -> Option<Expr> {
    let self_reference = self_reference(builder)?;
    let outer = builder.scope.len();
    let count = if self_reference == SelfReference::Letrec && builder.has(Feature::MultiRec) && size > 26 {
        builder.choose.between(1, 2)
    } else {
        1
    };
    // The numbers are the chances of a function type, for the result and for each other parameter. A function
    // that is passed on or returned may hold the variables of another turn of the recursion.
    let result = builder.any_type(12);
    let function_percent = builder.choose.one_of(&[10, 10, 70]);
    let mut names = Vec::new();
    for _ in 0..count {
        let others =
            if builder.has(Feature::MultiArg) { builder.choose.one_of(&[0, 0, 1, 1, 1, 2]) } else { 0 };
        let mut params: Vec<Type> = (0..others).map(|_| builder.any_type(function_percent)).collect();
        let position = builder.choose.between(0, others);
        params.insert(position, INT);
        let name = builder.name(&names);
        let function = builder.types.function(&params, result);
        names.push(name);
        builder.scope.bind(name, function);
        let role = Role::Recursive {
            position,
            passes_itself: self_reference == SelfReference::SelfPassing,
            from: Caller::Outside,
        };
        builder.scope.variables[outer + names.len() - 1].role = role;
    }
    let mut bindings = Vec::new();
    for member in 0..count {
        let init = recursive_function(builder, outer, &names, member, (size - size / 4) / (count - member));
        size = size_left(size, &init);
        bindings.push(Binding { name: names[member], init });
    }
    set_caller(builder, outer..outer + count, Caller::Outside);
    let function = builder.scope.variables[outer].ty;
    // A second call shows what the first has left behind.
    let first = (ty == INT && builder.choose.percent(30)).then(|| apply(builder, outer, INT, 4));
    builder.scope.variables[outer].unread = true;
    let body = builder.body(ty, size.saturating_sub(4), outer);
    let body = first.map_or(body.clone(), |first| builder.join(first, body));
    Some(match self_reference {
        SelfReference::Letrec => Form::Letrec(bindings, body).into(),
        SelfReference::Let | SelfReference::SelfPassing => Form::Let(bindings, body).into(),
        SelfReference::Assignment => {
            // The variable starts as a tiny function of the right type, and is then assigned the real one.
            let tied = Form::Seq(Form::Assign(names[0], bindings.remove(0).init).into(), body);
            Expr::let_one(names[0], builder.function(function, 1), tied.into())
        }
    })
}

/// The function at the index `member` of `names`. Those functions stand in the scope from the index `group` on,
/// and each calls the next in a circle.
fn recursive_function(
    builder: &mut Builder,
    group: usize,
    names: &[Name],
    member: usize,
    size: usize,
) -> Expr {
    let function = builder.scope.variables[group + member];
    let outer = builder.scope.len();
    let Role::Recursive { position, passes_itself, .. } = function.role else {
        unreachable!("`counted` set the role")
    };
    let mut params = builder.parameters(function.ty, names);
    let result = builder.types.result(function.ty);
    builder.scope.variables[outer + position].role = Role::Counter;
    let counter = Expr::var(builder.scope.read(outer + position));

    set_caller(builder, group..outer, Caller::BaseCase);
    let base = builder.expression(result, size / 6);
    let base = if result == INT { builder.join_unread(base, outer) } else { base };

    set_caller(builder, group..outer, Caller::Step(outer + position));
    let next = group + (member + 1) % names.len();
    let size = size_left(size, &base).saturating_sub(5);
    let step = match builder.choose.below(3) {
        0 => apply(builder, next, result, size),
        1 if result == INT => {
            // What is read after the call shows whether the call left this activation alone.
            let call = apply(builder, next, INT, size / 2);
            builder.scope.variables[outer + position].unread = true;
            let after = builder.expression(INT, size_left(size, &call).saturating_sub(1));
            builder.join(call, after)
        }
        _ => {
            builder.scope.variables[next].unread = true;
            let step = builder.expression(result, size.saturating_sub(4));
            if result == INT { builder.join_unread(step, next) } else { step }
        }
    };
    // What each turn changes shows how many there were, and which variables they share.
    let first = (builder.has(Feature::Seq) && builder.choose.percent(20)).then(|| effect(builder, 3));
    let step = first.map_or(step.clone(), |first| Form::Seq(first, step).into());
    builder.scope.leave(outer);
    // The test that ends the recursion. `Op::Sub` only stands for the last arm, which tests the counter itself.
    let body = match builder.choose.one_of(&[Op::Lt, Op::Lt, Op::Eq, Op::Gt, Op::Sub]) {
        Op::Lt if builder.has(Feature::Lt) => {
            Form::If(Expr::binary(Op::Lt, counter, Expr::num(1)), base, step)
        }
        Op::Eq if builder.has(Feature::Eq) => {
            Form::If(Expr::binary(Op::Eq, counter, Expr::num(0)), base, step)
        }
        Op::Gt if builder.has(Feature::Gt) => {
            Form::If(Expr::binary(Op::Gt, counter, Expr::num(0)), step, base)
        }
        _ => Form::If(counter, step, base),
    };
    if passes_itself {
        params.insert(0, function.name);
    }
    Form::Fun(params, body.into()).into()
}

/// A `letrec` whose functions call each other in one direction only, so that they are free to be
/// passed around and assigned like any other.
pub(super) fn acyclic(builder: &mut Builder, ty: Type, mut size: usize) -> Option<Expr> {
    let count = if builder.has(Feature::MultiRec) && size > 9 { builder.choose.between(1, 3) } else { 1 };
    let outer = builder.scope.len();
    let mut names = Vec::new();
    for index in 0..count {
        let name = builder.name(&names);
        let function = builder.any_type(100);
        names.push(name);
        builder.scope.bind(name, function);
        builder.scope.variables[outer + index].role = Role::Barred;
    }
    // Each function is barred until its own body is written, so it can call only those before it.
    let mut bindings = Vec::new();
    for (index, name) in names.into_iter().enumerate() {
        let init = builder.function(builder.scope.variables[outer + index].ty, size / (count - index + 1));
        builder.scope.variables[outer + index].role = Role::Plain;
        size = size_left(size, &init);
        bindings.push(Binding { name, init });
    }
    if builder.choose.percent(60) {
        bindings.reverse();
    }
    Some(Form::Letrec(bindings, builder.body(ty, size.saturating_sub(1), outer)).into())
}
