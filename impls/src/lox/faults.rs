//! Faults that real implementations of Lox have had, for `pipeline.rs` to plant. Most rewrite the tokens or the
//! resolved tree. None shares any code with the mistake of the same name, which has to recognise it.

use super::resolver::{Objection, resolve};
use super::scanner::{KEYWORDS, Token};
use super::tree::{Expr, Stmt, Use, Word};
use super::value::{Native, Operator, Stop, Value};

pub struct Fault {
    /// The cause under which the fault should be reported. No mistake describes a fault whose name starts with
    /// `parser-`.
    pub name: &'static str,
    /// A short program that shows it.
    pub witness: &'static str,
    /// The rules that the fault breaks. The list is empty for a fault of the parser, and for a fault with a
    /// mistake, whose file names those rules.
    pub breaks: &'static [&'static str],
    pub(super) plant: Plant,
}

/// How a fault is put into the interpreter.
pub(super) enum Plant {
    /// Changes the tokens before they are parsed. The first argument is the source text.
    Tokens(fn(&str, &mut Vec<Token>)),
    /// Ignores these errors of the resolver.
    Forgives(&'static [Objection]),
    /// Changes the whole program after it is resolved, or refuses it.
    Program(fn(&mut [Stmt]) -> Result<(), Stop>),
    /// Is called on every statement, inner ones first.
    Statement(fn(&mut Stmt)),
    /// Is called on every expression, inner ones first, and gives its replacement or `None` to keep it.
    Expression(fn(&Expr) -> Option<Expr>),
}

/// A Lox expression that evaluates the operands in order, and then calls the Rust function `run` with their values.
macro_rules! native {
    ([$($operand:expr),*], $run:expr) => {{
        static NATIVE: Native = Native { arity: [$(stringify!($operand)),*].len(), run: $run };
        Expr::Call(Expr::Literal(Value::Native(&NATIVE)).into(), vec![$(Expr::clone($operand)),*])
    }};
}

/// Gives one operator another meaning.
macro_rules! operator {
    ($operator:ident, $run:expr) => {
        Plant::Expression(|e| match e {
            Expr::Binary(Operator::$operator, left, right) => Some(native!([left, right], $run)),
            _ => None,
        })
    };
}
pub(super) use {native, operator};

const fn fault(name: &'static str, witness: &'static str, plant: Plant) -> Fault {
    Fault { name, witness, breaks: &[], plant }
}

use Plant::{Expression, Forgives, Program, Statement, Tokens};

#[rustfmt::skip]
pub static FAULTS: &[Fault] = &[
    fault("host-equality", "print 0 == false;", Expression(host_equality)),
    fault("functions-never-equal", "fun f() {} print f == f;", Expression(functions_never_equal)),
    fault("or-gives-left", "print false or 2;", Expression(or_gives_left)),
    fault("bare-return-goes-on", "fun f() { return; print 1; } f();", Statement(|s| if let Stmt::Return(None) = s { *s = Stmt::Block(Vec::new()) })),
    fault("assignment-gives-nil", "var a; print a = 3;", Expression(|e| matches!(e, Expr::Assign(..)).then(|| native!([e], |_| Ok(Value::Nil))))),
    fault("early-globals", "fun f() { return g(); } fun g() { return 1; } print f();", Program(early_globals)),
    fault("global-declared-once", "var a = 1; var a = 2; print a;", Program(global_declared_once)),
    fault("body-in-loop-scope", "for (var i = 0; i < 1; i = i + 1) { var i = 5; print i; }", Program(body_in_loop_scope)),
    fault("step-in-body-scope", "for (var i = 0; i < 1; i = a) { var a = 1; }", Program(step_in_body_scope)),
    fault("parser-not-before-call", "fun f() {} print !f();", Expression(not_before_call)),
    fault("single-precision", "print 16777217 == 16777216;", Program(single_precision)),
    fault("local-repeats-parameter", "fun f(a) { var a; }", Forgives(&[Objection::LocalRepeatsParameter])),
    fault("bracketed-assignment", "var a; (a) = 1;", Tokens(bracketed_assignment)),
    fault("this-only-in-method", "class A { m() { fun g() { return this; } return g; } }", Program(this_only_in_method)),
    fault("local-subclass-is-superclass", "{ class A {} class B < A {} print B == A; }", Statement(local_subclass_is_superclass)),
    fault("string-sum-crashes", "\"a\" + nil;", operator!(Add, string_sum_crashes)),
    fault("no-resolver", "var a = 1; { fun f() { print a; } var a = 2; f(); }", Expression(unresolved)),
    fault("less-includes-equal", "print 1 < 1;", operator!(Less, |v| Operator::LessEqual.apply(&v[0], &v[1]))),
    fault("integer-division", "print 1 / 2;", operator!(Divide, integer_division)),
    fault("logic-gives-boolean", "print 1 and 2;", Expression(|e| matches!(e, Expr::Logical(..)).then(|| Expr::Not(Expr::Not(e.clone().into()).into())))),
    fault("no-short-circuit", "false and a;", Expression(no_short_circuit)),
    fault("set-gives-nil", "class A {} print A().x = 1;", Expression(|e| matches!(e, Expr::Set(..)).then(|| native!([e], |_| Ok(Value::Nil))))),
    fault("repeated-local-allowed", "{ var a; var a; }", Forgives(&[Objection::RepeatedLocal, Objection::RepeatedParameter, Objection::LocalRepeatsParameter])),
    fault("init-may-return-value", "class A { init() { return 1; } }", Forgives(&[Objection::InitialiserValue])),
    fault("top-level-return", "return;", Forgives(&[Objection::ReturnOutside])),
    fault("first-method-wins", "class A { m() { print 1; } m() {} } A().m();", Statement(|s| if let Stmt::Class(_, _, methods) = s { methods.reverse() })),
    fault("super-is-this", "class A {} class B < A { m() { super.m; } } B().m();", Expression(super_is_this)),
    fault("parser-groups-right", "print 1 - 1 - 1;", Expression(groups_right)),
    fault("parser-outer-else", "if (false) if (true) {} else print 1;", Statement(outer_else)),
    fault("parser-keyword-prefix", "var orchid;", Tokens(keyword_prefix)),
    fault("parser-last-comment", "print 1; // a note", Tokens(last_comment)),
];

/// Rewrites `==` and `!=`. `same` makes the expression that compares two operands.
fn equality(e: &Expr, same: impl FnOnce(&Expr, &Expr) -> Expr) -> Option<Expr> {
    match e {
        Expr::Binary(Operator::Equal, left, right) => Some(same(left, right)),
        Expr::Binary(Operator::NotEqual, left, right) => Some(Expr::Not(same(left, right).into())),
        _ => None,
    }
}

fn host_equality(e: &Expr) -> Option<Expr> {
    fn counted(value: &Value) -> Value {
        if let Value::Bool(b) = value { Value::Number(u8::from(*b).into()) } else { value.clone() }
    }
    equality(e, |left, right| native!([left, right], |v| Ok(Value::Bool(counted(&v[0]) == counted(&v[1])))))
}

fn functions_never_equal(e: &Expr) -> Option<Expr> {
    equality(e, |left, right| {
        native!([left, right], |v| Ok(Value::Bool(v[0] == v[1] && !matches!(v[0], Value::Function(_)))))
    })
}

/// The first field of `Logical` is true for `or`, and false for `and`.
fn or_gives_left(e: &Expr) -> Option<Expr> {
    if let Expr::Logical(true, left, _) = e { Some((**left).clone()) } else { None }
}

fn no_short_circuit(e: &Expr) -> Option<Expr> {
    match e {
        Expr::Logical(true, left, right) => {
            Some(native!([left, right], |v| Ok(v[usize::from(!v[0].is_true())].clone())))
        }
        Expr::Logical(false, left, right) => {
            Some(native!([left, right], |v| Ok(v[usize::from(v[0].is_true())].clone())))
        }
        _ => None,
    }
}

fn declared(statement: &Stmt) -> Option<Word> {
    match statement {
        Stmt::Var(name, _) | Stmt::Class(name, ..) => Some(name.clone()),
        Stmt::Function(function) => Some(function.name.clone()),
        _ => None,
    }
}

/// Visits each place where a variable is read or assigned, or is named as a superclass.
fn each_use(statement: &mut Stmt, visit: &mut dyn FnMut(&mut Use)) {
    statement.each_expression(&mut |e| {
        if let Expr::Variable(place) | Expr::Assign(place, _) = e {
            visit(place);
        }
    });
    statement.each_statement(&mut |statement| {
        if let Stmt::Class(_, Some(superclass), _) = statement {
            visit(superclass);
        }
    });
}

/// A global that nothing has declared by the end of a top-level statement is never found from there.
fn early_globals(program: &mut [Stmt]) -> Result<(), Stop> {
    let mut globals: Vec<Word> = vec!["clock".into()];
    for statement in program {
        // A copy of the statement is resolved inside a block. The uses whose distance to their scope then
        // changes are those of the globals that other statements declare.
        let mut enclosed = [Stmt::Block(vec![statement.clone()])];
        let mut distances = Vec::new();
        resolve(&mut enclosed);
        each_use(&mut enclosed[0], &mut |place| distances.push(place.distance));
        let mut distances = distances.into_iter();
        each_use(statement, &mut |place| {
            if distances.next() != Some(place.distance) && !globals.contains(&place.name) {
                // No program can declare this name.
                place.name = "?".into();
            }
        });
        globals.extend(declared(statement));
    }
    Ok(())
}

fn global_declared_once(program: &mut [Stmt]) -> Result<(), Stop> {
    let mut known = Vec::new();
    for statement in program {
        let name = declared(statement);
        if name.is_some() && known.contains(&name) {
            // Calling `nil` raises the error. The initialiser is the argument, so that it still runs first.
            let first = if let Stmt::Var(_, e) = statement { vec![e.clone()] } else { Vec::new() };
            *statement = Stmt::Expression(Expr::Call(Expr::Literal(Value::Nil).into(), first));
        }
        known.push(name);
    }
    Ok(())
}

/// Refuses a `for` whose body declares the loop's variable again. The parser has made each `for` into a block
/// with its first clause and a `While` that has a step.
fn body_in_loop_scope(program: &mut [Stmt]) -> Result<(), Stop> {
    let mut repeats = false;
    let mut look = |statement: &mut Stmt| {
        if let Stmt::Block(parts) = statement
            && let [Stmt::Var(name, _), Stmt::While(_, body, Some(_))] = &parts[..]
            && let Stmt::Block(body) = &**body
        {
            repeats |= body.iter().any(|statement| declared(statement).as_ref() == Some(name));
        }
    };
    program.iter_mut().for_each(|statement| statement.each_statement(&mut look));
    if repeats { Err(Stop::Static) } else { Ok(()) }
}

fn step_in_body_scope(program: &mut [Stmt]) -> Result<(), Stop> {
    let mut merge = |statement: &mut Stmt| {
        if let Stmt::While(_, body, step) = statement
            && let Stmt::Block(body) = &mut **body
        {
            body.extend(step.take().map(Stmt::Expression));
        }
    };
    program.iter_mut().for_each(|statement| statement.each_statement(&mut merge));
    resolve(program);
    Ok(())
}

fn not_before_call(e: &Expr) -> Option<Expr> {
    let Expr::Not(operand) = e else { return None };
    let Expr::Call(callee, arguments) = &**operand else { return None };
    Some(Expr::Call(Expr::Not(callee.clone()).into(), arguments.clone()))
}

fn single_precision(program: &mut [Stmt]) -> Result<(), Stop> {
    fn converted(value: &Value, change: fn(f32) -> f64) -> Result<Value, Stop> {
        Ok(if let Value::Number(x) = value { Value::Number(change(*x as f32)) } else { value.clone() })
    }
    for statement in program {
        statement.each_expression(&mut |e| *e = native!([e], |v| converted(&v[0], f64::from)));
        // A number is printed with only the digits that tell it from other 32-bit floats.
        statement.each_statement(&mut |statement| {
            if let Stmt::Print(e) = statement {
                *e = native!([e], |v| converted(&v[0], |x| x.to_string().parse().unwrap_or(f64::NAN)));
            }
        });
    }
    Ok(())
}

fn bracketed_assignment(_: &str, tokens: &mut Vec<Token>) {
    let is_target = |four: &[Token]| {
        matches!(four, [Token::Fixed("("), Token::Name(_), Token::Fixed(")"), Token::Fixed("=")])
    };
    while let Some(at) = tokens.windows(4).position(is_target) {
        tokens.remove(at + 2);
        tokens.remove(at);
    }
}

fn this_only_in_method(program: &mut [Stmt]) -> Result<(), Stop> {
    fn is_refused(statement: &mut Stmt, in_function: bool) -> bool {
        let in_function =
            matches!(statement, Stmt::Function(_)) || (in_function && !matches!(statement, Stmt::Class(..)));
        // The copy has its inner statements blanked out, so that only the statement's own expressions are searched.
        let mut copy = statement.clone();
        copy.inner().into_iter().for_each(|inner| *inner = Stmt::Return(None));
        let mut has_this = false;
        copy.each_expression(&mut |e| has_this |= matches!(e, Expr::This(_)));
        (in_function && has_this) || statement.inner().into_iter().any(|inner| is_refused(inner, in_function))
    }
    if program.iter_mut().any(|statement| is_refused(statement, false)) { Err(Stop::Static) } else { Ok(()) }
}

fn local_subclass_is_superclass(statement: &mut Stmt) {
    for inner in statement.inner() {
        if let Stmt::Class(name, Some(superclass), _) = inner {
            *inner = Stmt::Var(name.clone(), Expr::Variable(superclass.clone()));
        }
    }
}

fn string_sum_crashes(operands: &[Value]) -> Result<Value, Stop> {
    let sum = Operator::Add.apply(&operands[0], &operands[1]);
    sum.map_err(|stop| if matches!(operands[0], Value::Text(_)) { Stop::Crash } else { stop })
}

fn integer_division(operands: &[Value]) -> Result<Value, Stop> {
    let quotient = Operator::Divide.apply(&operands[0], &operands[1])?;
    Ok(if let Value::Number(x) = quotient { Value::Number(x.trunc()) } else { quotient })
}

/// Forgets which scope the resolver has found for a variable, so that the nearest one of that name is taken at
/// run time.
fn unresolved(e: &Expr) -> Option<Expr> {
    match e {
        Expr::Variable(place) => Some(Expr::Variable(Use::of(place.name.clone()))),
        Expr::Assign(place, value) => Some(Expr::Assign(Use::of(place.name.clone()), value.clone())),
        _ => None,
    }
}

fn super_is_this(e: &Expr) -> Option<Expr> {
    if let Expr::Super(_, instance, name) = e {
        Some(Expr::Get(Expr::This(instance.clone()).into(), name.clone()))
    } else {
        None
    }
}

fn groups_right(e: &Expr) -> Option<Expr> {
    let Expr::Binary(outer @ (Operator::Add | Operator::Subtract), left, c) = e else { return None };
    let Expr::Binary(inner @ (Operator::Add | Operator::Subtract), a, b) = &**left else { return None };
    Some(Expr::Binary(*inner, a.clone(), Expr::Binary(*outer, b.clone(), c.clone()).into()))
}

fn outer_else(statement: &mut Stmt) {
    if let Stmt::If(_, yes, outer @ None) = statement
        && let Stmt::If(_, _, inner) = &mut **yes
    {
        *outer = inner.take();
    }
}

fn keyword_prefix(_: &str, tokens: &mut Vec<Token>) {
    for token in tokens {
        if let Token::Name(name) = token
            && let Some(keyword) = KEYWORDS.into_iter().find(|keyword| name.starts_with(keyword))
        {
            *token = Token::Fixed(keyword);
        }
    }
}

/// A comment with no line end after it leaves a stray `/` before the final token `End`.
fn last_comment(text: &str, tokens: &mut Vec<Token>) {
    let last = text.rsplit('\n').next().unwrap_or("");
    // Every second piece between quotes is outside a string.
    if last.split('"').step_by(2).any(|code| code.contains("//")) {
        tokens.insert(tokens.len() - 1, Token::Fixed("/"));
    }
}
