//! Shapes of the core's generator for `let`, assignments and sequences. The weights and percentages are tuned,
//! and have no other meaning.
//!
//! Sizes are counts of nodes. `join` combines two integer expressions with an operator, and a hazard is an
//! integer expression that assigns, fails or calls.

use bigstep_spec::{Binding, Expr, Feature, Form, Name};

use super::builder::{Builder, size_left};
use super::calls;
use super::scope::{INT, Type};

/// A `let` with up to three bindings.
pub(super) fn declaration(builder: &mut Builder, ty: Type, size: usize) -> Option<Expr> {
    let count = if builder.has(Feature::MultiLet) && size > 6 {
        builder.choose.one_of(&[1, 1, 1, 1, 2, 2, 3])
    } else {
        1
    };
    let mut bindings = Vec::with_capacity(count);
    let mut size = size - 1;
    // Both arrays start with fillers, which the loop overwrites.
    let mut names = [builder.pool[0]; 3];
    let mut types = [INT; 3];
    for index in 0..count {
        let (ty, init) = initialiser(builder, size / (count - index + 1));
        size = size_left(size, &init);
        names[index] = builder.name(&names[..index]);
        types[index] = ty;
        bindings.push(Binding { name: names[index], init });
    }
    // The names come into scope only now, since no initialiser sees them. `body` ends their scope.
    let outer = builder.scope.len();
    (0..count).for_each(|index| builder.scope.bind(names[index], types[index]));
    Some(Form::Let(bindings, builder.body(ty, size, outer)).into())
}

/// Another name for a variable, a closure that a function returns, or any expression of at most `most` nodes.
fn initialiser(builder: &mut Builder, most: usize) -> (Type, Expr) {
    match builder.choose.below(8) {
        0 => {
            if let Some(index) = builder.pick(|_, variable| variable.is_value()) {
                return (builder.scope.variables[index].ty, Expr::var(builder.scope.read(index)));
            }
        }
        1 | 2 => {
            if let Some(index) =
                builder.pick(|types, variable| variable.ty != INT && types.result(variable.ty) != INT)
            {
                let ty = builder.types.result(builder.scope.variables[index].ty);
                return (ty, calls::apply(builder, index, ty, most.min(5)));
            }
        }
        _ => {}
    }
    // The argument is the chance of a function type, in percent.
    match builder.any_type(if most > 2 { 50 } else { 10 }) {
        INT => {
            let size = if builder.choose.percent(45) { 1 } else { builder.choose.between(1, most) };
            (INT, builder.operand(size))
        }
        ty => {
            let size = builder.choose.between(most / 2, most);
            (ty, builder.expression(ty, size.max(2)))
        }
    }
}

/// The index of a variable in scope that may be assigned, and that has the type `ty` if one is given.
fn assignable(builder: &mut Builder, ty: Option<Type>) -> Option<usize> {
    builder.pick(|_, variable| variable.can_be_assigned() && ty.is_none_or(|ty| ty == variable.ty))
}

pub(super) fn assignment(builder: &mut Builder, ty: Type, size: usize) -> Option<Expr> {
    let index = assignable(builder, Some(ty))?;
    if size >= 16 {
        return None;
    }
    Some(assign(builder, index, size))
}

/// Assigns the variable at `index`, and marks it unread, so that a later expression shows the new value.
pub(super) fn assign(builder: &mut Builder, index: usize, size: usize) -> Expr {
    let name = builder.scope.variables[index].name;
    let ty = builder.scope.variables[index].ty;
    let value = if ty != INT {
        // The new function must not call this variable or a later one, or it could call itself for ever.
        builder.scope.too_new.push(index..builder.scope.len());
        let value = builder.expression(ty, size.saturating_sub(1));
        builder.scope.too_new.pop();
        value
    } else if builder.choose.percent(40) {
        // An update shows how often it ran, and in what order.
        let step = if size > 4 { builder.expression(INT, size - 3) } else { builder.literal() };
        builder.join(Expr::var(name), step)
    } else if size < 3 && builder.choose.percent(70) {
        builder.literal()
    } else {
        builder.expression(INT, size.saturating_sub(1))
    };
    builder.scope.variables[index].unread = true;
    Form::Assign(name, value).into()
}

/// An expression whose value is to be dropped.
pub(super) fn effect(builder: &mut Builder, size: usize) -> Expr {
    match assignable(builder, None) {
        Some(index) if builder.has(Feature::Assign) && builder.choose.percent(55) => {
            assign(builder, index, size)
        }
        _ => builder.hazard(size),
    }
}

pub(super) fn sequence(builder: &mut Builder, ty: Type, size: usize) -> Option<Expr> {
    let first_size = builder.share(size - 1, 3);
    let first = effect(builder, first_size);
    let second = builder.expression(ty, size_left(size - 1, &first));
    Some(Form::Seq(first, second).into())
}

/// A variable is read in one operand, argument or initialiser, and assigned in its neighbour.
pub(super) fn interference(builder: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    let index = assignable(builder, Some(INT))?;
    if size >= 14 {
        return None;
    }
    let reading = Expr::var(builder.scope.read(index));
    let writing = assign(builder, index, size - 2);
    let (first, second) = if builder.choose.percent(65) { (reading, writing) } else { (writing, reading) };
    let x = builder.name(&[]);
    let y = builder.name(&[x]);
    let both = builder.join(Expr::var(x), Expr::var(y));
    Some(match builder.choose.below(6) {
        0 if builder.has(Feature::MultiArg) => {
            Form::Call(Form::Fun(vec![x, y], both).into(), vec![first, second]).into()
        }
        1 if builder.has(Feature::MultiLet) => {
            Form::Let(vec![Binding { name: x, init: first }, Binding { name: y, init: second }], both).into()
        }
        2 if builder.has(Feature::Fun) && builder.has(Feature::Let) => {
            let callee = Expr::let_one(x, first, Form::Fun(vec![y], both).into());
            Form::Call(callee, vec![second]).into()
        }
        _ => {
            let op = builder.choose.one_of(&bigstep_spec::Op::ALL);
            if builder.has(op.feature()) {
                Expr::binary(op, first, second)
            } else {
                builder.join(first, second)
            }
        }
    })
}

/// The same expression before and after one of its variables is bound again or assigned.
pub(super) fn echo(builder: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    let index = assignable(builder, Some(INT))?;
    if size >= 24 {
        return None;
    }
    let name = builder.scope.read(index);
    // The expression is written twice, so it gets half the room. The 0 is its chance of being made a hazard.
    let other = builder.repeatable((size - 7) / 2, 0);
    let e = builder.join(Expr::var(name), other);
    let again = after_change(builder, name, e.clone());
    Some(builder.join(e, again))
}

/// `then`, after the integer variable `name` has been given another value or another binding.
pub(super) fn after_change(builder: &mut Builder, name: Name, then: Expr) -> Expr {
    let value = builder.literal();
    match builder.choose.below(5) {
        0 | 1 if builder.has(Feature::Assign) && builder.has(Feature::Seq) => {
            Form::Seq(Form::Assign(name, value).into(), then).into()
        }
        0 | 1 if builder.has(Feature::Assign) => builder.join(Form::Assign(name, value).into(), then),
        choice => {
            let reads = then.nodes().any(|node| node.mention() == Some(name)) || builder.choose.percent(30);
            let body = if reads { then } else { builder.join(then, Expr::var(name)) };
            if choice == 2 && builder.has(Feature::Fun) {
                Form::Call(Form::Fun(vec![name], body).into(), vec![value]).into()
            } else {
                Expr::let_one(name, value, body)
            }
        }
    }
}
