//! Replaces the sequences of instructions that a run spends most of its time in by single instructions.
//! `Instruction` says what each stands for.
//!
//! A fused instruction takes the place of the first of its sequence, and leaves the others where they are.
//! When its common case does not hold it acts as that first one, so fusing changes the meaning of no rule.
//!
//! In a frame, slot 0 holds the context, and the parts of what is evaluated start at slot 1. So slot 1 has the
//! integer of a literal (`NUM`), or the name of a variable (`VAR`).

use super::code::Code;
use super::constructors::{CONS, MISSING, NIL, NUM, Tag, VAR};
use super::instruction::Instruction::{self, *};
use super::instruction::Leaves;

impl Code {
    /// The same code, but quicker. It skips steps, so it is not for a run that records a derivation or counts
    /// rules.
    pub(super) fn fused(mut self) -> Code {
        self.leaves = Leaves {
            literals: matches!(self.entry(NUM), [Return { from: 1, .. }, ..]),
            variables: reads_variable(self.entry(VAR)),
        };
        for at in 0..self.instructions.len() {
            // A premise that catches signals is not fused, since its rule has to keep its frame to catch them.
            let catches = !self.caught_at(at as u32 + 1).is_empty();
            if let Some(joined) = joined(&self.instructions[at..])
                && !catches
            {
                self.instructions[at] = joined;
            }
        }
        let mapped: Vec<_> = (0..self.entries.len() as Tag).map(|form| self.mapped_part(form)).collect();
        for instruction in &mut self.instructions {
            if let Call { form, parts, list, .. } = instruction {
                *list = mapped[usize::from(*form)].map(|part| parts[part]);
            }
        }
        self
    }

    /// The instructions from the start of the code for `form` on.
    fn entry(&self, form: Tag) -> &[Instruction] {
        &self.instructions[self.entries[usize::from(form)] as usize..]
    }

    /// For a helper that maps over a list, the index of that list among its parts. Such a helper first splits
    /// the list, and gives the empty list for the empty list, so a caller can skip it then.
    fn mapped_part(&self, form: Tag) -> Option<usize> {
        let [Split { list, skip, .. }, ..] = *self.entry(form) else { return None };
        let gives_empty = matches!(
            self.instructions[skip as usize..],
            [IsAtom { value, tag: NIL, holds: true, .. }, Give { tag: NIL }, ..] if value == list
        );
        // The part with index 0 is in slot 1.
        if gives_empty { usize::from(list).checked_sub(1) } else { None }
    }
}

/// Whether this code for a variable only finds its name in the context, and gives what is in the cell.
fn reads_variable(sequence: &[Instruction]) -> bool {
    matches!(
        *sequence,
        [
            Find { to: found, env: 0, name: 1 },
            IsAtom { value, tag: MISSING, holds: false, .. },
            Read { to, cell },
            Return { from, .. },
            ..
        ] if value == found && cell == found && from == to
    )
}

/// The one instruction that stands for the start of `sequence`, if there is one.
fn joined(sequence: &[Instruction]) -> Option<Instruction> {
    match *sequence {
        [Atom { to, tag }, Return { from, .. }, ..] if from == to => Some(Give { tag }),
        [Data { to, tag: form, parts }, Tail { context, subject }, ..] if subject == to && context != to => {
            Some(Jump { context, form, parts, deepens: false })
        }
        [Call { to, context, form, parts, .. }, Return { from, .. }, ..] if from == to => {
            Some(Jump { context, form, parts, deepens: true })
        }
        [Find { to, env, name }, IsAtom { value, tag: MISSING, holds, skip }, ..] if value == to => {
            Some(Look { to, env, name, holds, skip })
        }
        [Is { value, tag: CONS, holds: true, skip }, Unpack { to, from }, ..] if from == value => {
            Some(Split { to, list: value, skip })
        }
        [
            IsInteger { value: a, holds: true, skip },
            IsInteger { value: b, holds: true, .. },
            ref rest @ ..,
        ] => {
            let builtin = match *rest {
                [Arithmetic { to, builtin, a: left, b: right }, Return { from, .. }, ..] => {
                    (left == a && right == b && from == to).then_some(builtin)
                }
                _ => None,
            };
            Some(Operands { a, b, builtin, skip })
        }
        _ => None,
    }
}
