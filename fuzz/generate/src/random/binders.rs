//! Declarations, assignments and sequences.

use bigstep_spec::{Binding, Expr, Feature, Form, Name};

use super::builder::{Builder, rest};
use super::calls;
use super::scope::{INT, Type};

pub(super) fn declaration(b: &mut Builder, ty: Type, size: usize) -> Option<Expr> {
    let count =
        if b.has(Feature::MultiLet) && size > 6 { b.choose.one_of(&[1, 1, 1, 1, 2, 2, 3]) } else { 1 };
    let (mut bindings, mut size) = (Vec::with_capacity(count), size - 1);
    let (mut names, mut types) = ([b.pool[0]; 3], [INT; 3]);
    for index in 0..count {
        let (ty, init) = initialiser(b, size / (count - index + 1));
        size = rest(size, &init);
        (names[index], types[index]) = (b.name(&names[..index]), ty);
        bindings.push(Binding { name: names[index], init });
    }
    let outer = b.scope.len();
    (0..count).for_each(|index| b.scope.bind(names[index], types[index]));
    Some(Form::Let(bindings, b.body(ty, size, outer)).into())
}

/// Another name for a variable, a closure that a function returns, or any expression of at most `most` nodes.
fn initialiser(b: &mut Builder, most: usize) -> (Type, Expr) {
    match b.choose.below(8) {
        0 => {
            if let Some(index) = b.pick(|_, variable| variable.is_value()) {
                return (b.scope.variables[index].ty, Expr::var(b.scope.read(index)));
            }
        }
        1 | 2 => {
            if let Some(index) =
                b.pick(|types, variable| variable.ty != INT && types.result(variable.ty) != INT)
            {
                let ty = b.types.result(b.scope.variables[index].ty);
                return (ty, calls::apply(b, index, ty, most.min(5)));
            }
        }
        _ => {}
    }
    match b.any_type(if most > 2 { 50 } else { 10 }) {
        INT => {
            let size = if b.choose.percent(45) { 1 } else { b.choose.between(1, most) };
            (INT, b.operand(size))
        }
        ty => {
            let size = b.choose.between(most / 2, most);
            (ty, b.expression(ty, size.max(2)))
        }
    }
}

fn assignable(b: &mut Builder, ty: Option<Type>) -> Option<usize> {
    b.pick(|_, variable| variable.can_be_assigned() && ty.is_none_or(|ty| ty == variable.ty))
}

pub(super) fn assignment(b: &mut Builder, ty: Type, size: usize) -> Option<Expr> {
    let index = assignable(b, Some(ty)).filter(|_| size < 16)?;
    Some(assign(b, index, size))
}

/// Assigns the variable at `index`, which then wants reading again.
pub(super) fn assign(b: &mut Builder, index: usize, size: usize) -> Expr {
    let (name, ty) = (b.scope.variables[index].name, b.scope.variables[index].ty);
    let value = if ty != INT {
        b.scope.too_new.push(index..b.scope.len());
        let value = b.expression(ty, size.saturating_sub(1));
        b.scope.too_new.pop();
        value
    } else if b.choose.percent(40) {
        // An update shows how often it ran, and in what order.
        let step = if size > 4 { b.expression(INT, size - 3) } else { b.literal() };
        b.join(Expr::var(name), step)
    } else if size < 3 && b.choose.percent(70) {
        b.literal()
    } else {
        b.expression(INT, size.saturating_sub(1))
    };
    b.scope.variables[index].unread = true;
    Form::Assign(name, value).into()
}

/// An expression whose value is to be dropped.
pub(super) fn effect(b: &mut Builder, size: usize) -> Expr {
    match assignable(b, None) {
        Some(index) if b.has(Feature::Assign) && b.choose.percent(55) => assign(b, index, size),
        _ => b.hazard(size),
    }
}

pub(super) fn sequence(b: &mut Builder, ty: Type, size: usize) -> Option<Expr> {
    let first_size = b.share(size - 1, 3);
    let first = effect(b, first_size);
    let second = b.expression(ty, rest(size - 1, &first));
    Some(Form::Seq(first, second).into())
}

/// A variable is read in one operand, argument or initialiser, and assigned in its neighbour.
pub(super) fn interference(b: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    let index = assignable(b, Some(INT)).filter(|_| size < 14)?;
    let reading = Expr::var(b.scope.read(index));
    let writing = assign(b, index, size - 2);
    let (first, second) = if b.choose.percent(65) { (reading, writing) } else { (writing, reading) };
    let x = b.name(&[]);
    let y = b.name(&[x]);
    let both = b.join(Expr::var(x), Expr::var(y));
    Some(match b.choose.below(6) {
        0 if b.has(Feature::MultiArg) => {
            Form::Call(Form::Fun(vec![x, y], both).into(), vec![first, second]).into()
        }
        1 if b.has(Feature::MultiLet) => {
            Form::Let(vec![Binding { name: x, init: first }, Binding { name: y, init: second }], both).into()
        }
        2 if b.has(Feature::Fun) && b.has(Feature::Let) => {
            let callee = Expr::let_one(x, first, Form::Fun(vec![y], both).into());
            Form::Call(callee, vec![second]).into()
        }
        _ => {
            let op = b.choose.one_of(&bigstep_spec::Op::ALL);
            if b.has(op.feature()) { Expr::binary(op, first, second) } else { b.join(first, second) }
        }
    })
}

/// The same expression before and after one of its variables is bound again or assigned.
pub(super) fn echo(b: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    let index = assignable(b, Some(INT)).filter(|_| size < 24)?;
    let name = b.scope.read(index);
    let other = b.repeatable((size - 7) / 2, 0);
    let e = b.join(Expr::var(name), other);
    let again = after_change(b, name, e.clone());
    Some(b.join(e, again))
}

/// `then`, after the integer variable `name` has been given another value or another binding.
pub(super) fn after_change(b: &mut Builder, name: Name, then: Expr) -> Expr {
    let value = b.literal();
    match b.choose.below(5) {
        0 | 1 if b.has(Feature::Assign) && b.has(Feature::Seq) => {
            Form::Seq(Form::Assign(name, value).into(), then).into()
        }
        0 | 1 if b.has(Feature::Assign) => b.join(Form::Assign(name, value).into(), then),
        choice => {
            let reads = then.nodes().any(|node| node.mention() == Some(name)) || b.choose.percent(30);
            let body = if reads { then } else { b.join(then, Expr::var(name)) };
            if choice == 2 && b.has(Feature::Fun) {
                Form::Call(Form::Fun(vec![name], body).into(), vec![value]).into()
            } else {
                Expr::let_one(name, value, body)
            }
        }
    }
}
