//! Walks over the tree of a Lox program in order to change it, which is how faults are planted.

use super::tree::{Expr, Function, Stmt};

impl Stmt {
    /// The function or the methods that this statement declares.
    pub(super) fn functions(&mut self) -> &mut [Function] {
        match self {
            Stmt::Function(function) => std::slice::from_mut(function),
            Stmt::Class(_, _, methods) => methods,
            _ => &mut [],
        }
    }

    /// The statements directly inside this one, which include those in the bodies of its functions.
    pub(super) fn inner(&mut self) -> Vec<&mut Stmt> {
        match self {
            Stmt::Block(body) => body.iter_mut().collect(),
            Stmt::If(_, yes, no) => [yes].into_iter().chain(no).map(|branch| &mut **branch).collect(),
            Stmt::While(_, body, _) => vec![body],
            other => other.functions().iter_mut().flat_map(|function| &mut function.body).collect(),
        }
    }

    /// Calls `change` on each statement inside this one, at any depth, and then on this one.
    pub(super) fn each_statement(&mut self, change: &mut dyn FnMut(&mut Stmt)) {
        self.inner().into_iter().for_each(|inner| inner.each_statement(change));
        change(self);
    }

    /// Calls `change` on each expression in this statement, at any depth. An expression comes after its parts.
    pub(super) fn each_expression(&mut self, change: &mut dyn FnMut(&mut Expr)) {
        self.each_statement(&mut |statement| match statement {
            Stmt::Expression(e)
            | Stmt::Print(e)
            | Stmt::Var(_, e)
            | Stmt::If(e, ..)
            | Stmt::Return(Some(e)) => e.each(change),
            Stmt::While(condition, _, step) => {
                [condition].into_iter().chain(step).for_each(|e| e.each(change))
            }
            _ => {}
        });
    }
}

impl Expr {
    fn each(&mut self, change: &mut dyn FnMut(&mut Expr)) {
        match self {
            Expr::Group(e) | Expr::Negate(e) | Expr::Not(e) | Expr::Get(e, _) | Expr::Assign(_, e) => {
                e.each(change)
            }
            Expr::Binary(_, a, b) | Expr::Logical(_, a, b) | Expr::Set(a, _, b) => {
                [a, b].into_iter().for_each(|e| e.each(change))
            }
            Expr::Call(callee, arguments) => {
                [&mut **callee].into_iter().chain(arguments).for_each(|e| e.each(change))
            }
            _ => {}
        }
        change(self);
    }
}
