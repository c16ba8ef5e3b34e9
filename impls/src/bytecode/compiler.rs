//! Translates a program of the core to instructions for the stack machine, and each name to a `Place`: a slot
//! of the frame, or a cell of the closure. Slot 0 of a frame holds the closure, and the arguments follow.

use bigstep_spec::{Expr, Form, Int, Name, deep};

use super::code::Instruction::{self, *};
use super::code::{Function, Place};
use crate::runtime::UNKNOWN;

/// A function whose body is being compiled.
#[derive(Default)]
struct Open {
    code: Vec<Instruction>,
    /// The variables in scope, with their slots.
    locals: Vec<(Name, usize)>,
    /// What it captures, as places of the function around it.
    captures: Vec<Place>,
}

#[derive(Default)]
struct Compiler {
    current: Open,
    /// The functions around `current`, outermost first.
    enclosing: Vec<Open>,
    finished: Vec<Function>,
}

/// The last function is the program itself.
pub fn compile(program: &Expr) -> Vec<Function> {
    let mut compiler = Compiler::default();
    compiler.function(&[], program);
    compiler.finished
}

impl Compiler {
    /// Appends `instruction`, and gives its index.
    fn emit(&mut self, instruction: Instruction) -> usize {
        self.current.code.push(instruction);
        self.current.code.len() - 1
    }

    /// Compiles a function, and emits the instruction that makes its closure in the function around it.
    fn function(&mut self, params: &[Name], body: &Expr) {
        let inner = Open { locals: params.iter().copied().zip(1..).collect(), ..Open::default() };
        self.enclosing.push(std::mem::replace(&mut self.current, inner));
        self.expression(body, 1 + params.len(), true);
        self.emit(Return);
        let inner = std::mem::replace(&mut self.current, self.enclosing.pop().unwrap_or_default());
        self.finished.push(Function { arity: params.len(), code: inner.code });
        self.emit(Close(self.finished.len() - 1, inner.captures));
    }

    /// Finds the function that declares `name`, and makes each function from there to here capture it.
    fn resolve(&mut self, name: Name) -> Option<Place> {
        let slot = |open: &Open| open.locals.iter().rfind(|(local, _)| *local == name).map(|(_, slot)| *slot);
        if let Some(slot) = slot(&self.current) {
            return Some(Place::Local(slot));
        }
        let (owner, slot) =
            self.enclosing.iter().enumerate().rev().find_map(|(i, open)| Some((i, slot(open)?)))?;
        let between = self.enclosing[owner + 1..].iter_mut().chain([&mut self.current]);
        Some(between.fold(Place::Local(slot), |place, open| {
            if !open.captures.contains(&place) {
                open.captures.push(place);
            }
            Place::Captured(open.captures.iter().take_while(|captured| **captured != place).count())
        }))
    }

    /// Emits code that puts the value of `e` into the slot `top`, which is the first free one. `tail` says that
    /// the value is the function's result, so that a call may reuse the frame.
    fn expression(&mut self, e: &Expr, top: usize, tail: bool) {
        deep(|| match e.form() {
            Form::Num(n) => drop(self.emit(Push(n.clone()))),
            Form::Var(name) => {
                let load = self.resolve(*name).map_or(Unbound, Load);
                self.emit(load);
            }
            Form::Assign(name, value) => {
                self.expression(value, top, false);
                let store = self.resolve(*name).map_or(Unbound, Store);
                self.emit(store);
            }
            Form::Binary(op, ..) => {
                e.children().zip(top..).for_each(|(operand, slot)| self.expression(operand, slot, false));
                self.emit(Operate(*op));
            }
            Form::Call(_, args) => {
                e.children().zip(top..).for_each(|(part, slot)| self.expression(part, slot, false));
                self.emit(if tail { TailCall(args.len()) } else { Call(args.len()) });
            }
            Form::If(condition, yes, no) => {
                self.expression(condition, top, false);
                // Each jump gets the target 0 until the real one is known.
                let to_no = self.emit(JumpIfZero(0));
                self.expression(yes, top, tail);
                let to_end = self.emit(Jump(0));
                self.expression(no, top, tail);
                self.current.code[to_no] = JumpIfZero(to_end + 1);
                self.current.code[to_end] = Jump(self.current.code.len());
            }
            Form::Let(bindings, body) => {
                bindings
                    .iter()
                    .zip(top..)
                    .for_each(|(binding, slot)| self.expression(&binding.init, slot, false));
                self.current.locals.extend(e.binders().into_iter().zip(top..));
                self.scope(body, top, bindings.len(), tail);
            }
            Form::Letrec(bindings, body) => {
                // The slots are filled with zeros first, so that the functions can capture each other.
                self.current.code.extend(bindings.iter().map(|_| Push(Int::ZERO)));
                self.current.locals.extend(e.binders().into_iter().zip(top..));
                for (binding, slot) in bindings.iter().zip(top..) {
                    self.expression(&binding.init, top + bindings.len(), false);
                    self.current.code.extend([Store(Place::Local(slot)), Pop]);
                }
                self.scope(body, top, bindings.len(), tail);
            }
            Form::Fun(params, body) => self.function(params, body),
            Form::Seq(first, second) => {
                self.expression(first, top, false);
                self.emit(Pop);
                self.expression(second, top, tail);
            }
            _ => unreachable!("{UNKNOWN}"),
        });
    }

    /// Compiles the body of `count` locals that start at the slot `top`, and then forgets them.
    fn scope(&mut self, body: &Expr, top: usize, count: usize, tail: bool) {
        self.expression(body, top + count, tail);
        self.current.locals.truncate(self.current.locals.len() - count);
        self.emit(Slide(count));
    }
}
