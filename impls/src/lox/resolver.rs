//! Works out which declaration each use of a name in a Lox program means, and finds the errors that need no running.

use super::tree::{Expr, Function, Stmt, Use, Word};

/// A static error. The kinds are kept apart so that a planted fault can forgive some of them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Objection {
    /// A local variable is read in its own initialiser, as in `{ var a = a; }`.
    OwnInitialiser,
    RepeatedLocal,
    RepeatedParameter,
    LocalRepeatsParameter,
    ReturnOutside,
    /// A class's initialiser, which is its method `init`, returns a value.
    InitialiserValue,
    ThisOutside,
    /// `super` stands outside a class, or in a class with no superclass.
    SuperOutside,
    InheritsItself,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// The variable is declared, and its initialiser is still being resolved.
    Pending,
    Local,
    Parameter,
}

#[derive(Default)]
struct Resolver {
    /// The local scopes, innermost last. The globals are in none of them.
    scopes: Vec<Vec<(Word, State)>>,
    /// For each function around this place, whether it is a method `init`.
    functions: Vec<bool>,
    /// For each class around this place, whether it has a superclass.
    classes: Vec<bool>,
    objections: Vec<Objection>,
}

pub(super) fn resolve(program: &mut [Stmt]) -> Vec<Objection> {
    let mut resolver = Resolver::default();
    program.iter_mut().for_each(|statement| resolver.statement(statement));
    resolver.objections
}

impl Resolver {
    fn object_if(&mut self, holds: bool, objection: Objection) {
        self.objections.extend(holds.then_some(objection));
    }

    fn declare(&mut self, name: &Word, state: State) {
        let Some(scope) = self.scopes.last_mut() else { return };
        self.objections.extend(scope.iter().rfind(|(declared, _)| declared == name).map(
            |(_, earlier)| match (earlier, state) {
                (_, State::Parameter) => Objection::RepeatedParameter,
                (State::Parameter, _) => Objection::LocalRepeatsParameter,
                _ => Objection::RepeatedLocal,
            },
        ));
        scope.push((name.clone(), state));
    }

    /// Notes in `place` how many scopes out its name is declared. A name that no local scope has is taken for a
    /// global, which is one scope beyond the outermost.
    fn locate(&mut self, place: &mut Use) {
        let has = |scope: &Vec<(Word, State)>| scope.iter().any(|(declared, _)| *declared == place.name);
        place.distance = Some(self.scopes.iter().rev().position(has).unwrap_or(self.scopes.len()));
    }

    fn function(&mut self, function: &mut Function, is_initialiser: bool) {
        self.functions.push(is_initialiser);
        self.scopes.push(Vec::new());
        function.parameters.iter().for_each(|name| self.declare(name, State::Parameter));
        function.body.iter_mut().for_each(|statement| self.statement(statement));
        self.scopes.pop();
        self.functions.pop();
    }

    fn class(&mut self, name: &Word, superclass: &mut Option<Use>, methods: &mut [Function]) {
        let outer = self.scopes.len();
        self.declare(name, State::Local);
        self.classes.push(superclass.is_some());
        if let Some(superclass) = superclass {
            self.object_if(superclass.name == *name, Objection::InheritsItself);
            self.locate(superclass);
            self.scopes.push(vec![("super".into(), State::Local)]);
        }
        self.scopes.push(vec![("this".into(), State::Local)]);
        for method in methods {
            let is_initialiser = &*method.name == "init";
            self.function(method, is_initialiser);
        }
        self.scopes.truncate(outer);
        self.classes.pop();
    }

    fn statement(&mut self, statement: &mut Stmt) {
        match statement {
            Stmt::Expression(e) | Stmt::Print(e) => self.expression(e),
            Stmt::Var(name, value) => {
                self.declare(name, State::Pending);
                self.expression(value);
                self.scopes
                    .last_mut()
                    .and_then(|scope| scope.last_mut())
                    .into_iter()
                    .for_each(|variable| variable.1 = State::Local);
            }
            Stmt::Block(body) => {
                self.scopes.push(Vec::new());
                body.iter_mut().for_each(|statement| self.statement(statement));
                self.scopes.pop();
            }
            Stmt::If(condition, yes, no) => {
                self.expression(condition);
                [yes].into_iter().chain(no).for_each(|branch| self.statement(branch));
            }
            Stmt::While(condition, body, step) => {
                [condition].into_iter().chain(step).for_each(|e| self.expression(e));
                self.statement(body);
            }
            Stmt::Function(function) => {
                self.declare(&function.name, State::Local);
                self.function(function, false);
            }
            Stmt::Return(value) => {
                self.object_if(self.functions.is_empty(), Objection::ReturnOutside);
                self.object_if(
                    value.is_some() && self.functions.last() == Some(&true),
                    Objection::InitialiserValue,
                );
                value.iter_mut().for_each(|e| self.expression(e));
            }
            Stmt::Class(name, superclass, methods) => self.class(name, superclass, methods),
        }
    }

    fn expression(&mut self, e: &mut Expr) {
        match e {
            Expr::Literal(_) => {}
            Expr::Group(inner) | Expr::Negate(inner) | Expr::Not(inner) | Expr::Get(inner, _) => {
                self.expression(inner)
            }
            Expr::Binary(_, left, right) | Expr::Logical(_, left, right) | Expr::Set(left, _, right) => {
                self.expression(left);
                self.expression(right);
            }
            Expr::Call(callee, arguments) => {
                [&mut **callee].into_iter().chain(arguments).for_each(|e| self.expression(e))
            }
            Expr::Variable(place) => {
                let pending = (place.name.clone(), State::Pending);
                self.object_if(
                    self.scopes.last().is_some_and(|scope| scope.contains(&pending)),
                    Objection::OwnInitialiser,
                );
                self.locate(place);
            }
            Expr::Assign(place, value) => {
                self.expression(value);
                self.locate(place);
            }
            Expr::This(place) => {
                self.object_if(self.classes.is_empty(), Objection::ThisOutside);
                self.locate(place);
            }
            Expr::Super(class, instance, _) => {
                self.object_if(self.classes.last() != Some(&true), Objection::SuperOutside);
                self.locate(class);
                self.locate(instance);
            }
        }
    }
}
