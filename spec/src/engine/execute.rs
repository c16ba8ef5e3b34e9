//! The loop that runs compiled rules.
//!
//! Each open judgment has a frame of slots, and the frames lie one after the other in an array on the heap,
//! so no depth of derivation can overflow the stack. A premise's frame starts just after the slot that gets
//! its result.
//!
//! Slot 0 of a frame holds the judgment's context, and the next slots hold the parts of its subject, which is
//! what is evaluated. `instruction.rs` says what each instruction does. A fused instruction stands for a
//! sequence whose later instructions are still in the code, so it skips those that it has done.
//!
//! `trace` is told of each judgment, for derivations and coverage. `step`, `descend` and `spend(steps, bytes)`
//! charge the run's limits on steps, depth and memory.

use super::builtin::Builtin;
use super::code::Code;
use super::constructors::{Constructors, MISSING, MOST_PARTS, NIL, Tag};
use super::instruction::{FRAME_SLOTS, Instruction, Leaves};
use super::machine::Machine;
use super::stop::Stop;
use super::trace::Trace;
use super::value::{Environment, Record, Value, build_syntax};
use crate::rules::notation::Constant;
use crate::{Expr, Failure, Form, Name, deep};

/// The slots that an instruction can reach: one frame, and the start of the next. It is a power of two, so
/// that a mask replaces each bounds check.
const WINDOW: usize = 128;
/// The slots that a run starts with, on the stack.
const FIRST_SLOTS: usize = WINDOW + 48;
// A window must hold a full frame, and after it the context and the parts of a premise.
const _: () = assert!(FRAME_SLOTS + 2 + 2 * MOST_PARTS <= WINDOW);

/// A rule that waits for the result of a premise: the address at which it goes on, where its frame starts,
/// and how many rules are around it.
struct Waiting {
    next: u32,
    base: u32,
    depth: u64,
}

impl<'a, T: Trace<'a>> Machine<'a, T> {
    /// Runs `program` in an empty environment. It is one long function, since its state has to stay in
    /// registers.
    pub fn run(
        &mut self,
        code: &'a Code,
        constructors: &Constructors,
        program: &'a Expr,
    ) -> Result<Value<'a>, Stop> {
        // Most runs never leave the first slots, and need no allocation for them.
        let mut first = [Value::Small(0); FIRST_SLOTS];
        let mut slots = &mut first[..];
        let mut grown = Vec::new();
        let mut returns: Vec<Waiting> = Vec::with_capacity(32);
        let mut parts = [Value::EMPTY; MOST_PARTS];
        let form = self.heap.unpack(Value::Expr(program), &mut parts);
        slots[0] = Value::Env(Environment::empty(self.heap.bump));
        slots[1..=MOST_PARTS].copy_from_slice(&parts);
        // The first argument lists the rules of which the judgment may be a premise. The root has none.
        self.trace.enter(&[], slots[0], Value::Expr(program))?;
        // `next` is the address of the next instruction, and `base` is the first slot of the present frame.
        let mut next = code.entries[usize::from(form)] as usize;
        let mut base = 0;
        let mut depth = 0;
        loop {
            let window: &mut [Value<'a>; WINDOW] =
                slots[base..].first_chunk_mut().expect("a frame has a window");
            macro_rules! slot {
                ($index:expr) => {
                    window[usize::from($index) % WINDOW]
                };
            }
            macro_rules! parts_from {
                ($index:expr) => {
                    window[usize::from($index).min(WINDOW - MOST_PARTS)..]
                        .first_chunk_mut()
                        .expect("four slots")
                };
            }
            // Ends the present judgment with a value, and goes on with the rule that waits for it.
            macro_rules! give {
                ($value:expr) => {{
                    let value = $value;
                    let Some(outer) = returns.pop() else { return Ok(value) };
                    slots[base - 1] = value;
                    next = outer.next as usize;
                    base = outer.base as usize;
                    depth = outer.depth;
                    (RETURNED, 0)
                }};
            }
            // Ends judgments up to the premise that catches the signal, and gives the signal to that as its
            // result.
            macro_rules! raise {
                ($signal:expr, $rule:expr) => {{
                    let signal = $signal;
                    self.trace.raise($rule.into(), signal);
                    let (outer, inner) = self.unwind(code, signal, &mut returns, base)?;
                    slots[inner - 1] = signal;
                    next = outer.next as usize;
                    base = outer.base as usize;
                    depth = outer.depth;
                    (RETURNED, 0)
                }};
            }
            // This loop runs within one frame. It ends when the judgment returns, or with a premise to start:
            // the slot for its result, and its form. After `RETURNED` the form means nothing.
            let (to, form) = loop {
                let instruction = &code.instructions[next];
                next += 1;
                match *instruction {
                    Instruction::Small { to, value } => slot!(to) = Value::Small(value.into()),
                    Instruction::Large { to, index } => {
                        let n = &code.integers[index as usize];
                        slot!(to) = i64::try_from(n).map_or(Value::Large(n), Value::Small);
                    }
                    Instruction::Atom { to, tag } => slot!(to) = Value::atom(tag),
                    Instruction::Cons { to, first, rest } => {
                        slot!(to) = Value::Cons(self.heap.bump.alloc([slot!(first), slot!(rest)]));
                    }
                    Instruction::Data { to, tag, parts: [a, b, c, d] } => {
                        slot!(to) = self.heap.data(tag, [slot!(a), slot!(b), slot!(c), slot!(d)]);
                    }
                    Instruction::Syntax { to, tag, parts } => {
                        slot!(to) =
                            self.build_expression(constructors, tag, parts.map(|part| slot!(part)))?;
                    }
                    Instruction::Unpack { to, from } => {
                        self.heap.unpack(slot!(from), parts_from!(to));
                    }
                    Instruction::Split { to, list, skip } => match slot!(list) {
                        Value::Cons([first, rest]) => {
                            slot!(to) = *first;
                            slot!(to + 1) = *rest;
                            next += 1;
                        }
                        _ => next = skip as usize,
                    },
                    Instruction::Find { to, env, name } => {
                        slot!(to) = self.find(&slot!(env), &slot!(name))?
                    }
                    Instruction::Look { to, env, name, holds, skip } => {
                        let found = self.find(&slot!(env), &slot!(name))?;
                        slot!(to) = found;
                        next = if found.is_atom(MISSING) == holds { next + 1 } else { skip as usize };
                    }
                    Instruction::Read { to, cell } => {
                        let Value::Cell(cell) = slot!(cell) else { return Err(Stop::Misuse(Builtin::Read)) };
                        // `false` says that the cell is read, not written.
                        self.trace.access(cell, false);
                        slot!(to) = cell.get();
                    }
                    Instruction::New { to, value } => slot!(to) = self.heap.cell(slot!(value)),
                    Instruction::Arithmetic { to, builtin, a, b } => {
                        slot!(to) = self.arithmetic(builtin, &slot!(a), &slot!(b))?;
                    }
                    Instruction::Compute { to, builtin, operands: [a, b, c, _] } => {
                        slot!(to) = self.compute(builtin, &slot!(a), &slot!(b), &slot!(c))?;
                    }
                    Instruction::Switch { value, table } => {
                        next = code.jumps[table as usize + usize::from(slot!(value).tag())] as usize;
                    }
                    Instruction::IsInteger { value, holds, skip } => {
                        if matches!(slot!(value), Value::Small(_) | Value::Large(_)) != holds {
                            next = skip as usize;
                        }
                    }
                    Instruction::Operands { a, b, builtin, skip } => match (slot!(a), slot!(b)) {
                        (Value::Small(a), Value::Small(b)) => {
                            match builtin.and_then(|builtin| self.small_arithmetic(builtin, a, b)) {
                                Some(n) => break give!(Value::Small(n)),
                                None => next += 1,
                            }
                        }
                        // Only the test of `a` is done, and the next instruction tests `b`.
                        (Value::Small(_) | Value::Large(_), _) => {}
                        _ => next = skip as usize,
                    },
                    Instruction::IsAtom { value, tag, holds, skip } => {
                        if slot!(value).is_atom(tag) != holds {
                            next = skip as usize;
                        }
                    }
                    Instruction::Is { value, tag, holds, skip } => {
                        if (slot!(value).tag() == tag) != holds {
                            next = skip as usize;
                        }
                    }
                    Instruction::Equal { a, b, holds, skip } => {
                        let equal = match (slot!(a), slot!(b)) {
                            (Value::Small(a), Value::Small(b)) => a == b,
                            (a, b) => self.equal(constructors, a, b)?,
                        };
                        if equal != holds {
                            next = skip as usize;
                        }
                    }
                    Instruction::Less { a, b, holds, skip } => {
                        let less = match (slot!(a), slot!(b)) {
                            (Value::Small(a), Value::Small(b)) => a < b,
                            (Value::Decimal(a), Value::Decimal(b)) => a < b,
                            (Value::Text(a), Value::Text(b)) => a < b,
                            (a, b) => {
                                // `<` has no `Builtin` of its own, so wrong operands count as a misuse of `-`.
                                a.int().zip(b.int()).map(|(a, b)| a < b).ok_or(Stop::Misuse(Builtin::Sub))?
                            }
                        };
                        if less != holds {
                            next = skip as usize;
                        }
                    }
                    Instruction::Judge { to, context, subject, open } => {
                        if T::WATCHING {
                            self.trace.enter(&code.open[open as usize], slot!(context), slot!(subject))?;
                        }
                        let Value::Expr(e) = slot!(subject) else {
                            slot!(to + 1) = slot!(context);
                            break (to, self.heap.unpack(slot!(subject), parts_from!(to + 2)));
                        };
                        if let Some(value) = leaf(code.leaves, e, &slot!(context)) {
                            slot!(to) = value;
                            self.descend(depth + 1)?;
                            continue;
                        }
                        slot!(to + 1) = slot!(context);
                        break (to, self.heap.unpack_expression(e, parts_from!(to + 2)));
                    }
                    Instruction::Call { to, context, form, parts: [a, b, c, d], open, list } => {
                        // A helper that maps over a list gives the empty list for the empty list, so it need not run.
                        if list.is_some_and(|list| slot!(list).is_atom(NIL)) {
                            slot!(to) = Value::EMPTY;
                            self.descend(depth + 1)?;
                            continue;
                        }
                        let a = slot!(a);
                        let b = slot!(b);
                        let c = slot!(c);
                        let d = slot!(d);
                        if T::WATCHING {
                            let subject = self.heap.data(form, [a, b, c, d]);
                            self.trace.enter(&code.open[open as usize], slot!(context), subject)?;
                        }
                        slot!(to + 1) = slot!(context);
                        slot!(to + 2) = a;
                        slot!(to + 3) = b;
                        slot!(to + 4) = c;
                        slot!(to + 5) = d;
                        break (to, form);
                    }
                    Instruction::Return { from, rule } => {
                        let value = slot!(from);
                        self.trace.conclude(rule.into(), Ok(value));
                        break give!(value);
                    }
                    Instruction::Give { tag } => break give!(Value::atom(tag)),
                    Instruction::Jump { context, form, parts: [a, b, c, d], deepens } => {
                        let frame = [slot!(context), slot!(a), slot!(b), slot!(c), slot!(d)];
                        window[..=MOST_PARTS].copy_from_slice(&frame);
                        next = code.entries[usize::from(form)] as usize;
                        depth += u64::from(deepens);
                        self.descend(depth)?;
                    }
                    Instruction::Constant { to, index } => {
                        slot!(to) = match &code.constants[index as usize] {
                            Constant::Text(text) => Value::Text(text),
                            Constant::Name(name) => Value::Name(*name),
                            Constant::Decimal(x) => Value::Decimal(x),
                        }
                    }
                    Instruction::Tail { context, subject } => {
                        let context = slot!(context);
                        let subject = slot!(subject);
                        slot!(0u8) = context;
                        next =
                            code.entries[usize::from(self.heap.unpack(subject, parts_from!(1u8)))] as usize;
                        self.step()?;
                    }
                    Instruction::Signal { from, rule } => break raise!(slot!(from), rule),
                    Instruction::Fail { index, rule } => {
                        let failure = code.failures[index as usize];
                        if let Some(signal) = self.catchable(code, failure, &returns) {
                            break raise!(signal, rule);
                        }
                        self.trace.conclude(rule.into(), Err(failure));
                        return Err(Stop::Failed(failure));
                    }
                    Instruction::Stuck { form } => return Err(Stop::NoRule(form)),
                }
            };
            if to == RETURNED {
                continue;
            }
            returns.push(Waiting { next: next as u32, base: base as u32, depth });
            depth += 1;
            next = code.entries[usize::from(form)] as usize;
            base += usize::from(to) + 1;
            self.descend(depth)?;
            if base + WINDOW > slots.len() {
                // The slots grow by about half, and move to the heap the first time.
                self.spend(0, size_of_val(slots) as u64 / 2)?;
                if slots.len() == FIRST_SLOTS {
                    grown = slots.to_vec();
                }
                grown.resize((base + WINDOW) * 3 / 2, Value::EMPTY);
                slots = &mut grown;
            }
        }
    }

    /// Drops frames up to a premise that catches `signal`. Gives the rule that waits for that premise, and
    /// where the premise's frame started. If none catches it, the run ends.
    #[inline(never)]
    fn unwind(
        &mut self,
        code: &Code,
        signal: Value<'a>,
        returns: &mut Vec<Waiting>,
        mut base: usize,
    ) -> Result<(Waiting, usize), Stop> {
        while let Some(outer) = returns.pop() {
            if code.caught_at(outer.next).contains(&signal.tag()) {
                return Ok((outer, base));
            }
            self.trace.pass(signal);
            base = outer.base as usize;
        }
        // An error that has become a signal holds its kind as a string. Uncaught, it is that error again.
        Err(match signal {
            Value::Data(Record { tag, parts: [Value::Text(kind), ..] })
                if Some(*tag) == code.error_signal =>
            {
                Stop::Failed(kind.parse().map_or_else(|_| Failure::Declared(Name::new(kind)), Failure::Error))
            }
            _ => Stop::Uncaught(signal.tag()),
        })
    }

    /// `failure` as a signal, if it is an error and an open premise catches those.
    #[inline(never)]
    fn catchable(&mut self, code: &Code, failure: Failure, returns: &[Waiting]) -> Option<Value<'a>> {
        let is_caught = |tag: &Tag| returns.iter().any(|outer| code.caught_at(outer.next).contains(tag));
        let tag = code.error_signal.filter(is_caught)?;
        let kind = match failure {
            Failure::Error(kind) => kind.to_string(),
            Failure::Declared(kind) => kind.to_string(),
            _ => return None,
        };
        self.usage.caught_error = true;
        Some(self.heap.data(tag, [self.heap.text(&kind); MOST_PARTS]))
    }

    /// Builds a piece of program from values, as rules that substitute do.
    #[inline(never)]
    fn build_expression(
        &mut self,
        constructors: &Constructors,
        tag: Tag,
        parts: [Value<'a>; MOST_PARTS],
    ) -> Result<Value<'a>, Stop> {
        let signature = constructors.grammar.with_tag(tag);
        let e = signature.and_then(|signature| build_syntax(signature, parts)).ok_or(Stop::NoRule(tag))?;
        let width = (e.children().count() + e.binders().len()) as u64;
        // The bytes are an estimate: 96 for the node, and 16 for each child or name.
        self.spend(width / 4, 96 + 16 * width)?;
        Ok(self.heap.expr(e))
    }

    /// Cells and environments are equal only to themselves; all else is compared part by part.
    #[inline(never)]
    fn equal(&mut self, constructors: &Constructors, a: Value<'a>, b: Value<'a>) -> Result<bool, Stop> {
        let (a, b) = match (a, b) {
            (Value::Cons(a), Value::Cons(b)) => (&a[..], &b[..]),
            (Value::Data(a), Value::Data(b)) if a.tag == b.tag => {
                (&a.parts[..constructors[a.tag].arity], &b.parts[..constructors[a.tag].arity])
            }
            (Value::Small(a), Value::Small(b)) => return Ok(a == b),
            (Value::Large(a), Value::Large(b)) => return Ok(a == b),
            (Value::Decimal(a), Value::Decimal(b)) => return Ok(a == b),
            (Value::Text(a), Value::Text(b)) => return Ok(a == b),
            (Value::Name(a), Value::Name(b)) => return Ok(a == b),
            (Value::Atom(a), Value::Atom(b)) => return Ok(a == b),
            (Value::Expr(a), Value::Expr(b)) => return self.spend(a.size() as u64, 0).map(|()| a == b),
            (Value::Cell(a), Value::Cell(b)) => return Ok(std::ptr::eq(a, b)),
            (Value::Env(a), Value::Env(b)) => return Ok(std::ptr::eq(a, b)),
            _ => return Ok(false),
        };
        if !std::ptr::eq(a, b) {
            // The bytes stand for the stack that this recursion takes.
            self.spend(1, 256)?;
            for (a, b) in a.iter().zip(b) {
                if !deep(|| self.equal(constructors, *a, *b))? {
                    return Ok(false);
                }
            }
            self.other_bytes -= 256;
        }
        Ok(true)
    }
}

/// The value of `e`, if it is a literal or a variable whose rule is so plain that it needs no frame.
#[inline(always)]
fn leaf<'a>(leaves: Leaves, e: &'a Expr, context: &Value<'a>) -> Option<Value<'a>> {
    match (e.form(), context) {
        (Form::Num(n), _) if leaves.literals => i64::try_from(n).ok().map(Value::Small),
        (Form::Var(name), Value::Env(env)) if leaves.variables => match env.find_near(*name) {
            Ok(Value::Cell(cell)) => Some(cell.get()),
            _ => None,
        },
        _ => None,
    }
}

/// Stands in place of a slot to say that a judgment has returned, and no premise is to start. No frame has
/// this slot.
const RETURNED: u8 = u8::MAX;
