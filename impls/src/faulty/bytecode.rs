//! Faults of a compiler, planted by changing what the right one in `crate::bytecode` emits. `Slide` frees the
//! slots of a `let`, and `Close` makes a closure that captures the listed variables.

use bigstep_spec::{Expr, Outcome};

use crate::bytecode::code::Instruction::{self, *};
use crate::bytecode::code::Place;
use crate::bytecode::{compiler, machine};
use crate::runtime::Fuel;

/// Compiles `program`, changes its code and runs it. `change` sees the code from one instruction on, and may
/// give another instruction in that one's place. The result is `None` if the run is out of fuel.
pub(super) fn patched(program: &Expr, change: fn(&[Instruction]) -> Option<Instruction>) -> Option<Outcome> {
    let mut functions = compiler::compile(program);
    for function in &mut functions {
        let code = &function.code;
        function.code =
            (0..code.len()).map(|at| change(&code[at..]).unwrap_or_else(|| code[at].clone())).collect();
    }
    machine::run(&functions, Fuel(300_000))
}

/// A call that ends the first branch of any `if` is taken for a tail call.
pub(super) fn branch_call_is_tail_call(program: &Expr) -> Option<Outcome> {
    patched(program, |code| if let [Call(count), Jump(_), ..] = code { Some(TailCall(*count)) } else { None })
}

/// A `let` does not free its slots.
pub(super) fn let_leaves_slot(program: &Expr) -> Option<Outcome> {
    patched(program, |code| matches!(code[0], Slide(_)).then_some(Slide(0)))
}

/// A `let` with several bindings frees only one slot.
pub(super) fn let_frees_one_slot(program: &Expr) -> Option<Outcome> {
    patched(program, |code| matches!(code[0], Slide(_)).then_some(Slide(1)))
}

/// An instruction that reads a local has only one byte for the slot.
pub(super) fn slot_cut_to_byte(program: &Expr) -> Option<Outcome> {
    patched(program, |code| {
        if let Load(Place::Local(slot)) = code[0] { Some(Load(Place::Local(slot % 256))) } else { None }
    })
}

/// Captured variables are stored in the order of their slots, but read in the order of their first use.
pub(super) fn captures_sorted(program: &Expr) -> Option<Outcome> {
    patched(program, |code| {
        let Close(function, mut places) = code[0].clone() else { return None };
        places.sort_by_key(|(Place::Local(index) | Place::Captured(index))| *index);
        Some(Close(function, places))
    })
}

/// A variable that the enclosing function captured is taken for its local of the same number. Locals start at
/// slot 1, after the closure.
pub(super) fn capture_taken_for_local(program: &Expr) -> Option<Outcome> {
    patched(program, |code| {
        let Close(function, places) = &code[0] else { return None };
        let local =
            |place: &Place| if let Place::Captured(index) = place { Place::Local(index + 1) } else { *place };
        Some(Close(*function, places.iter().map(local).collect()))
    })
}
