//! Compiles the tree of a program to instructions. An expression leaves its value on the stack, and a statement leaves
//! only the local that it declares.

use std::cell::Cell;
use std::rc::Rc;

use super::code::{Function, Op};
use super::faults::{MachineFault, MachineFaults};
use super::heap::Heap;
use super::object::{Handle, Object, Value};
use super::scopes::{Home, Unit, as_operand, home};
use crate::lox::tree::{self, Expr, Stmt, Use};
use crate::lox::value::{Operator, Stop, Value as Literal};

struct Compiler<'h> {
    heap: &'h mut Heap,
    faults: MachineFaults,
    /// The function that code is being written for, and those around it with the outermost first.
    unit: Unit,
    outer: Vec<Unit>,
}

/// The function that runs `program`.
pub(super) fn compile(program: &[Stmt], heap: &mut Heap, faults: MachineFaults) -> Result<Handle, Stop> {
    let mut compiler = Compiler { heap, faults, unit: Unit::default(), outer: Vec::new() };
    compiler.unit.add_local("")?;
    program.iter().try_for_each(|statement| compiler.statement(statement))?;
    compiler.return_nothing();
    let script = std::mem::take(&mut compiler.unit);
    Ok(compiler.finish("script", 0, script))
}

/// Writing instructions.
impl Compiler<'_> {
    fn emit(&mut self, op: Op, operands: &[u8]) {
        self.unit.code.push(op as u8);
        self.unit.code.extend(operands);
    }

    /// Writes `op` with the index of a new constant.
    fn emit_constant(&mut self, op: Op, constant: Value) -> Result<(), Stop> {
        let index = as_operand(self.unit.constants.len())?;
        self.unit.constants.push(constant);
        self.emit(op, &[index]);
        Ok(())
    }

    fn emit_text(&mut self, op: Op, text: &str) -> Result<(), Stop> {
        let string = self.heap.intern(text).string;
        self.emit_constant(op, Value::Object(string))
    }

    /// Writes a jump whose distance is not known yet. Gives the address after it, for `land`.
    fn jump(&mut self, op: Op) -> usize {
        self.emit(op, &[0, 0]);
        self.unit.code.len()
    }

    /// Makes the jump that ends at `from` go to the next instruction that is written.
    fn land(&mut self, from: usize) -> Result<(), Stop> {
        let distance = self.distance(from)?;
        self.unit.code[from - 2..from].copy_from_slice(&distance);
        Ok(())
    }

    fn jump_back(&mut self, to: usize) -> Result<(), Stop> {
        let from = self.jump(Op::JumpBack);
        let distance = self.distance(to)?;
        self.unit.code[from - 2..from].copy_from_slice(&distance);
        Ok(())
    }

    /// The two bytes for the distance between `address` and the end of the code so far.
    fn distance(&self, address: usize) -> Result<[u8; 2], Stop> {
        let [high, low] =
            u16::try_from(self.unit.code.len() - address).map_err(|_| Stop::Static)?.to_be_bytes();
        Ok(if self.faults.has(MachineFault::JumpLosesHighByte) { [0, low] } else { [high, low] })
    }

    fn return_nothing(&mut self) {
        if self.unit.is_initialiser {
            self.emit(Op::GetLocal, &[0]);
        } else {
            self.emit(Op::Nil, &[]);
        }
        self.emit(Op::Return, &[]);
    }

    fn finish(&mut self, name: &str, arity: usize, unit: Unit) -> Handle {
        let function = Function {
            name: self.heap.intern(name).string,
            arity,
            upvalue_count: unit.captures.len(),
            heat: vec![Cell::new(0); unit.code.len()],
            code: unit.code,
            constants: unit.constants,
        };
        self.heap.add(Object::Function(Rc::new(function)))
    }
}

/// Variables.
impl Compiler<'_> {
    /// Writes the one of these three instructions that suits the place where `name` lives.
    fn access(&mut self, name: &str, [local, upvalue, global]: [Op; 3]) -> Result<(), Stop> {
        match home(name, &mut self.unit, &mut self.outer)? {
            Home::Local(slot) => self.emit(local, &[slot]),
            Home::Upvalue(index) => self.emit(upvalue, &[index]),
            Home::Global => self.emit_text(global, name)?,
        }
        Ok(())
    }

    fn read(&mut self, name: &str) -> Result<(), Stop> {
        self.access(name, [Op::GetLocal, Op::GetUpvalue, Op::GetGlobal])
    }

    /// Declares `name` with the value that `initialise` leaves on the stack. A local is in scope there already, so that
    /// a function can call itself.
    fn declare(
        &mut self,
        name: &str,
        initialise: impl FnOnce(&mut Self) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        if self.unit.depth > 0 {
            self.unit.add_local(name)?;
            return initialise(self);
        }
        initialise(self)?;
        self.emit_text(Op::DefineGlobal, name)
    }

    /// Compiles `inside` in a new scope, and then takes its locals off the stack.
    fn scope(&mut self, inside: impl FnOnce(&mut Self) -> Result<(), Stop>) -> Result<(), Stop> {
        let outer_locals = self.unit.locals.len();
        self.unit.depth += 1;
        inside(self)?;
        self.unit.depth -= 1;
        for local in self.unit.locals.split_off(outer_locals).into_iter().rev() {
            self.emit(if local.is_captured { Op::CloseUpvalue } else { Op::Pop }, &[]);
        }
        Ok(())
    }
}

/// Statements and expressions.
impl Compiler<'_> {
    fn statement(&mut self, statement: &Stmt) -> Result<(), Stop> {
        match statement {
            Stmt::Expression(value) => self.operands_and(&[value], Op::Pop),
            Stmt::Print(value) => self.operands_and(&[value], Op::Print),
            Stmt::Var(name, value) => self.declare(name, |compiler| compiler.expression(value)),
            Stmt::Block(body) => {
                self.scope(|compiler| body.iter().try_for_each(|inner| compiler.statement(inner)))
            }
            Stmt::If(condition, yes, no) => self.branch(condition, yes, no.as_deref()),
            Stmt::While(condition, body, step) => self.repeat(condition, body, step.as_ref()),
            Stmt::Function(function) => {
                self.declare(&function.name, |compiler| compiler.closure(function, false))
            }
            Stmt::Class(name, superclass, methods) => self.class(name, superclass.as_ref(), methods),
            Stmt::Return(Some(value)) => self.operands_and(&[value], Op::Return),
            Stmt::Return(None) => {
                self.return_nothing();
                Ok(())
            }
        }
    }

    fn branch(&mut self, condition: &Expr, yes: &Stmt, no: Option<&Stmt>) -> Result<(), Stop> {
        self.expression(condition)?;
        let to_no = self.jump(Op::JumpIfFalse);
        self.emit(Op::Pop, &[]);
        self.statement(yes)?;
        let to_end = self.jump(Op::Jump);
        self.land(to_no)?;
        self.emit(Op::Pop, &[]);
        if let Some(no) = no {
            self.statement(no)?;
        }
        self.land(to_end)
    }

    fn repeat(&mut self, condition: &Expr, body: &Stmt, step: Option<&Expr>) -> Result<(), Stop> {
        let start = self.unit.code.len();
        self.expression(condition)?;
        let to_end = self.jump(Op::JumpIfFalse);
        self.emit(Op::Pop, &[]);
        self.statement(body)?;
        if let Some(step) = step {
            self.operands_and(&[step], Op::Pop)?;
        }
        self.jump_back(start)?;
        self.land(to_end)?;
        self.emit(Op::Pop, &[]);
        Ok(())
    }

    /// Compiles `function` as a unit of its own, and writes the instruction that makes a closure of it.
    fn closure(&mut self, function: &tree::Function, is_method: bool) -> Result<(), Stop> {
        let inner =
            Unit { depth: 1, is_initialiser: is_method && &*function.name == "init", ..Unit::default() };
        self.outer.push(std::mem::replace(&mut self.unit, inner));
        self.unit.add_local(if is_method { "this" } else { "" })?;
        function.parameters.iter().try_for_each(|name| self.unit.add_local(name))?;
        function.body.iter().try_for_each(|statement| self.statement(statement))?;
        self.return_nothing();
        let inner = std::mem::replace(&mut self.unit, self.outer.pop().unwrap_or_default());
        let captures = inner.captures.clone();
        let compiled = self.finish(&function.name, function.parameters.len(), inner);
        self.emit_constant(Op::Closure, Value::Object(compiled))?;
        self.unit
            .code
            .extend(captures.iter().flat_map(|capture| [u8::from(capture.is_local), capture.index]));
        Ok(())
    }

    fn class(
        &mut self,
        name: &str,
        superclass: Option<&Use>,
        methods: &[tree::Function],
    ) -> Result<(), Stop> {
        self.declare(name, |compiler| compiler.emit_text(Op::Class, name))?;
        self.scope(|compiler| {
            if let Some(superclass) = superclass {
                // The methods capture `super` as they would any other local.
                compiler.read(&superclass.name)?;
                compiler.unit.add_local("super")?;
            }
            compiler.read(name)?;
            if superclass.is_some() {
                compiler.emit(Op::Inherit, &[]);
            }
            for method in methods {
                compiler.closure(method, true)?;
                compiler.emit_text(Op::Method, &method.name)?;
            }
            compiler.emit(Op::Pop, &[]);
            Ok(())
        })
    }

    fn operands_and(&mut self, operands: &[&Expr], op: Op) -> Result<(), Stop> {
        operands.iter().try_for_each(|operand| self.expression(operand))?;
        self.emit(op, &[]);
        Ok(())
    }

    fn expression(&mut self, expression: &Expr) -> Result<(), Stop> {
        match expression {
            Expr::Literal(Literal::Number(number)) => {
                self.emit_constant(Op::Constant, Value::Number(*number))
            }
            Expr::Literal(Literal::Text(text)) => self.emit_text(Op::Constant, text),
            Expr::Literal(Literal::Bool(truth)) => {
                self.operands_and(&[], if *truth { Op::True } else { Op::False })
            }
            Expr::Literal(_) => self.operands_and(&[], Op::Nil),
            Expr::Group(inner) => self.expression(inner),
            Expr::Variable(variable) | Expr::This(variable) => self.read(&variable.name),
            Expr::Assign(variable, value) => {
                self.expression(value)?;
                self.access(&variable.name, [Op::SetLocal, Op::SetUpvalue, Op::SetGlobal])
            }
            Expr::Negate(operand) => self.operands_and(&[operand], Op::Negate),
            Expr::Not(operand) => self.operands_and(&[operand], Op::Not),
            Expr::Binary(operator, left, right) => self.binary(*operator, left, right),
            Expr::Logical(is_or, left, right) => self.logical(*is_or, left, right),
            Expr::Call(callee, arguments) => {
                self.expression(callee)?;
                arguments.iter().try_for_each(|argument| self.expression(argument))?;
                self.emit(Op::Call, &[as_operand(arguments.len())?]);
                Ok(())
            }
            Expr::Get(object, name) => {
                self.expression(object)?;
                self.emit_text(Op::GetProperty, name)
            }
            Expr::Set(object, name, value) => {
                self.expression(object)?;
                self.expression(value)?;
                self.emit_text(Op::SetProperty, name)
            }
            Expr::Super(superclass, this, name) => {
                self.read(&this.name)?;
                self.read(&superclass.name)?;
                self.emit_text(Op::GetSuper, name)
            }
        }
    }

    fn binary(&mut self, operator: Operator, left: &Expr, right: &Expr) -> Result<(), Stop> {
        let op = match operator {
            Operator::Add => Op::Add,
            Operator::Subtract => Op::Subtract,
            Operator::Multiply => Op::Multiply,
            Operator::Divide => Op::Divide,
            Operator::Less => Op::Less,
            Operator::LessEqual => Op::LessEqual,
            Operator::Greater => Op::Greater,
            Operator::GreaterEqual => Op::GreaterEqual,
            Operator::Equal | Operator::NotEqual => Op::Equal,
        };
        self.operands_and(&[left, right], op)?;
        if operator == Operator::NotEqual {
            self.emit(Op::Not, &[]);
        }
        Ok(())
    }

    /// Where the left operand decides, it stays on the stack as the result.
    fn logical(&mut self, is_or: bool, left: &Expr, right: &Expr) -> Result<(), Stop> {
        self.expression(left)?;
        let mut to_end = self.jump(Op::JumpIfFalse);
        if is_or {
            let to_right = std::mem::replace(&mut to_end, self.jump(Op::Jump));
            self.land(to_right)?;
        }
        self.emit(Op::Pop, &[]);
        self.expression(right)?;
        self.land(to_end)
    }
}
