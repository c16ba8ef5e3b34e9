//! Planted faults of Lox that no mistake describes, so that the diagnosis has to group and blame them by experiment.

use super::faults::Plant::{self, Expression, Statement};
use super::faults::{Fault, native, operator};
use super::tree::{Expr, Stmt};
use super::value::{Native, Operator, Stop, Value};

const fn fault(
    name: &'static str,
    witness: &'static str,
    breaks: &'static [&'static str],
    plant: Plant,
) -> Fault {
    Fault { name, witness, breaks, plant }
}

/// The rules of Lox that a fault in a call may be blamed on.
const CALL: &[&str] = &["E-Call", "E-Arguments", "E-Apply", "E-Parameters"];

/// Each row has a name, a program that shows the fault, the rules that it breaks, and how it is planted.
/// `operator!` gives one operator another meaning. `Expression` and `Statement` apply a function to every node
/// of that kind, and an expression stays as it is where the function gives `None`.
#[rustfmt::skip]
pub static UNCATALOGUED: &[Fault] = &[
    fault("product-loses-sign", "print -1 * 2;", &["E-Multiply"], operator!(Multiply, product_loses_sign)),
    fault("difference-stops-at-zero", "print 1 - 2;", &["E-Subtract"], operator!(Subtract, difference_stops_at_zero)),
    fault("long-sum-is-cut", "print \"abc\" + \"de\";", &["E-AddStrings", "E-Add"], operator!(Add, long_sum_is_cut)),
    fault("strings-equal-by-length", "print \"a\" == \"b\";", &["E-Equal", "E-Different", "E-Same"], operator!(Equal, strings_equal_by_length)),
    fault("greater-ignores-fractions", "print 0.5 > 0;", &["E-Greater", "E-Below", "E-Comparable"], operator!(Greater, greater_ignores_fractions)),
    fault("quotient-of-zero-crashes", "print 0 / 1;", &["E-Divide", "E-Quotient"], operator!(Divide, quotient_of_zero_crashes)),
    fault("double-not-dropped", "print !!1;", &["E-Not", "E-NotTrue", "E-NotFalse"], Expression(double_not_dropped)),
    fault("third-argument-repeats-second", "fun f(a, b, c) { print c; } f(1, 2, 3);", CALL, Expression(third_argument_repeats_second)),
    fault("negated-group-loses-sign", "print -(1);", &["E-Negate", "E-Group"], Expression(negated_group_loses_sign)),
    fault("else-block-loses-last", "if (false) {} else { print 1; }", &["E-Else", "E-Block"], Statement(else_block_loses_last)),
    fault("while-runs-once", "var a = 0; while (a < 2) { a = a + 1; } print a;", &["E-While", "E-WhileTrue", "E-WhileFalse", "E-For", "E-ForTrue"], Statement(while_runs_once)),
    fault("third-method-lost", "class A { a() {} b() {} c() {} } A().c();", &["E-Methods", "E-Method", "E-Class", "E-Subclass", "E-GetMethod"], Statement(third_method_lost)),
];

fn on_number(result: Result<Value, Stop>, change: fn(f64) -> f64) -> Result<Value, Stop> {
    result.map(|value| if let Value::Number(x) = value { Value::Number(change(x)) } else { value })
}

fn product_loses_sign(operands: &[Value]) -> Result<Value, Stop> {
    on_number(Operator::Multiply.apply(&operands[0], &operands[1]), f64::abs)
}

fn difference_stops_at_zero(operands: &[Value]) -> Result<Value, Stop> {
    on_number(Operator::Subtract.apply(&operands[0], &operands[1]), |x| if x < 0.0 { 0.0 } else { x })
}

fn long_sum_is_cut(operands: &[Value]) -> Result<Value, Stop> {
    Ok(match Operator::Add.apply(&operands[0], &operands[1])? {
        Value::Text(text) => Value::Text(text.chars().take(4).collect::<String>().into()),
        number => number,
    })
}

fn strings_equal_by_length(operands: &[Value]) -> Result<Value, Stop> {
    Ok(Value::Bool(match operands {
        [Value::Text(left), Value::Text(right)] => left.len() == right.len(),
        _ => operands[0] == operands[1],
    }))
}

fn greater_ignores_fractions(operands: &[Value]) -> Result<Value, Stop> {
    let whole = |value: &Value| on_number(Ok(value.clone()), f64::trunc);
    Operator::Greater.apply(&whole(&operands[0])?, &whole(&operands[1])?)
}

fn quotient_of_zero_crashes(operands: &[Value]) -> Result<Value, Stop> {
    let quotient = Operator::Divide.apply(&operands[0], &operands[1])?;
    if operands[0] == Value::Number(0.0) { Err(Stop::Crash) } else { Ok(quotient) }
}

fn double_not_dropped(expression: &Expr) -> Option<Expr> {
    let Expr::Not(operand) = expression else { return None };
    let Expr::Not(inner) = &**operand else { return None };
    Some((**inner).clone())
}

fn third_argument_repeats_second(expression: &Expr) -> Option<Expr> {
    let Expr::Call(callee, arguments) = expression else { return None };
    let [first, second, _] = &arguments[..] else { return None };
    Some(Expr::Call(callee.clone(), vec![first.clone(), second.clone(), second.clone()]))
}

fn negated_group_loses_sign(expression: &Expr) -> Option<Expr> {
    let Expr::Negate(operand) = expression else { return None };
    matches!(**operand, Expr::Group(_)).then(|| Expr::Negate(expression.clone().into()))
}

fn else_block_loses_last(statement: &mut Stmt) {
    if let Stmt::If(_, _, Some(otherwise)) = statement
        && let Stmt::Block(statements) = &mut **otherwise
    {
        statements.pop();
    }
}

fn while_runs_once(statement: &mut Stmt) {
    if let Stmt::While(condition, body, None) = statement {
        *statement = Stmt::If(condition.clone(), body.clone(), None);
    }
}

fn third_method_lost(statement: &mut Stmt) {
    if let Stmt::Class(_, _, methods) = statement {
        methods.truncate(2);
    }
}
