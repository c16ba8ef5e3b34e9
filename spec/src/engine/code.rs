//! Compiles the decision tree of each form to instructions over numbered slots.
//!
//! A judgment runs in a frame of slots. Slot 0 holds its context, the next ones the parts of its subject, and
//! the rest what its premises compute. For speed, a small helper may be inlined into the rule that uses it.
//!
//! In the judgment `env |- add(e1, e2) => v`, the context is `env` and the subject is `add(e1, e2)`. The
//! actions of a rule come from `lower.rs`, which numbers the rule's values in the order in which they become
//! known.

use super::builtin::Builtin;
use super::constructors::{CONS, Constructors, INTEGER, Tag};
use super::decision::{Decision, Fallback};
use super::instruction::{FRAME_SLOTS, Instruction, Leaves, PartSlots, Slot};
use super::lower::{Action, Conclusion, Operand, PremiseFlow, Test};
use crate::rules::notation::Constant;
use crate::{Failure, Int};

/// The compiled rules of all forms, with the tables that instructions refer to by index.
#[derive(Default)]
pub(crate) struct Code {
    pub(super) instructions: Vec<Instruction>,
    /// Where the code for each tag starts.
    pub(super) entries: Vec<u32>,
    /// The jump tables of the `Switch` instructions, one after the other. Each has an address for every tag.
    pub(super) jumps: Vec<u32>,
    pub(super) integers: Vec<Int>,
    pub(super) constants: Vec<Constant>,
    pub(super) failures: Vec<Failure>,
    /// For each premise, the rules that are still possible while it runs. A derivation names these if the
    /// premise raises an error.
    pub(super) open: Vec<Vec<usize>>,
    /// For each premise that catches signals: the address at which its rule goes on, and those signals.
    /// Sorted by address.
    catches: Vec<(u32, Vec<Tag>)>,
    /// The signal that an error becomes where a premise catches it, in a language with exceptions.
    pub(super) error_signal: Option<Tag>,
    /// Whether literals and variables can be evaluated without a frame. `fusion.rs` sets this.
    pub(super) leaves: Leaves,
}

/// For each numbered value of a rule, what the compiler knows of it: a constant, a record that is not built
/// yet, or `Operand::Value` with the slot that holds it.
type Values = Vec<Operand>;

/// What remains of a rule after the present action. While a helper is inlined, `outer` is what remains of the
/// rule that uses the helper.
struct Resume<'c> {
    form: Tag,
    rest: &'c Decision,
    values: &'c Values,
    outer: Option<&'c Resume<'c>>,
}

struct Compiler<'c> {
    code: Code,
    decisions: &'c [Option<Decision>],
    constructors: &'c Constructors,
    /// How many more helpers may be inlined into the present form.
    inlinings: usize,
    /// Whether a premise marked `tail`, whose result is that of its rule, reuses the rule's frame. A run that
    /// records a derivation or counts rules needs every frame.
    drops_frames: bool,
    /// The first slot that is not in use.
    free: usize,
}

/// How many helpers may be inlined into the code of one form.
const MOST_INLINED: usize = 12;

impl Code {
    /// `decisions` has the tree of each form, by its tag. With `inline`, helpers are inlined and frames are
    /// reused. The error is a form whose rules need more slots than a frame has.
    pub(crate) fn compile(
        decisions: &[Option<Decision>],
        constructors: &Constructors,
        error_signal: Option<Tag>,
        inline: bool,
    ) -> Result<Code, Tag> {
        let mut compiler = Compiler {
            code: Code { error_signal, ..Code::default() },
            decisions,
            constructors,
            inlinings: 0,
            drops_frames: inline,
            free: 0,
        };
        for (form, decision) in (0..).zip(decisions) {
            let start = compiler.code.instructions.len();
            compiler.code.entries.push(start as u32);
            let Some(decision) = decision else {
                compiler.push(Instruction::Stuck { form });
                continue;
            };
            let mut attempt = |inlinings| {
                compiler.code.instructions.truncate(start);
                compiler.code.catches.retain(|(place, _)| (*place as usize) < start);
                compiler.inlinings = inlinings;
                compiler.free = 1 + constructors.slots(form);
                compiler.emit(form, decision, (0..compiler.free).map(Operand::Value).collect(), None)
            };
            // Inlining takes slots, so a form that runs out of them is tried again without it.
            attempt(if inline { MOST_INLINED } else { 0 }).or_else(|| attempt(0)).ok_or(form)?;
        }
        Ok(compiler.code)
    }

    /// The signals that are caught by the premise whose rule goes on at `place`.
    pub(super) fn caught_at(&self, place: u32) -> &[Tag] {
        self.catches
            .binary_search_by_key(&place, |(catch_place, _)| *catch_place)
            .map_or(&[], |at| &self.catches[at].1)
    }
}

/// `operand` with each numbered value replaced by what is known of it.
fn resolved(operand: &Operand, values: &Values) -> Operand {
    match operand {
        Operand::Value(number) => values[*number].clone(),
        Operand::Int(_) | Operand::Constant(_) => operand.clone(),
        Operand::Built(tag, parts) => {
            Operand::Built(*tag, parts.iter().map(|p| resolved(p, values)).collect())
        }
    }
}

/// Each method gives `None` when the slots run out.
impl<'c> Compiler<'c> {
    fn push(&mut self, instruction: Instruction) {
        self.code.instructions.push(instruction);
    }

    fn allocate(&mut self, count: usize) -> Option<Slot> {
        self.free += count;
        (self.free < FRAME_SLOTS).then_some((self.free - count) as Slot)
    }

    /// Puts a value into a slot. Integers and built values wait until this is needed, as it often is not.
    fn slot(&mut self, value: &Operand) -> Option<Slot> {
        let instruction = match value {
            Operand::Value(slot) => return Some(*slot as Slot),
            Operand::Built(tag, parts) => {
                let tag = *tag;
                let parts = self.slots(parts)?;
                let to = self.allocate(1)?;
                match tag {
                    CONS => Instruction::Cons { to, first: parts[0], rest: parts[1] },
                    _ if self.constructors.is_syntax(tag) => Instruction::Syntax { to, tag, parts },
                    _ if self.constructors[tag].arity == 0 => Instruction::Atom { to, tag },
                    _ => Instruction::Data { to, tag, parts },
                }
            }
            Operand::Constant(constant) => {
                self.code.constants.push(*constant);
                Instruction::Constant { to: self.allocate(1)?, index: self.code.constants.len() as u32 - 1 }
            }
            Operand::Int(n) => match i32::try_from(n) {
                Ok(value) => Instruction::Small { to: self.allocate(1)?, value },
                Err(_) => {
                    self.code.integers.push(n.clone());
                    Instruction::Large { to: self.allocate(1)?, index: self.code.integers.len() as u32 - 1 }
                }
            },
        };
        self.push(instruction);
        Some(self.free as Slot - 1)
    }

    fn slots(&mut self, values: &[Operand]) -> Option<PartSlots> {
        let mut slots = PartSlots::default();
        for (slot, value) in slots.iter_mut().zip(values) {
            *slot = self.slot(value)?;
        }
        Some(slots)
    }

    /// As `resolved`, for a value that goes into or out of a helper. Records inside it are built now, since
    /// inlining could otherwise double them at each level.
    fn handed_over(&mut self, operand: &Operand, values: &Values) -> Option<Operand> {
        let Operand::Built(tag, mut parts) = resolved(operand, values) else {
            return Some(resolved(operand, values));
        };
        for part in parts.iter_mut().filter(|part| matches!(part, Operand::Built(..))) {
            *part = Operand::Value(self.slot(part)?.into());
        }
        Some(Operand::Built(tag, parts))
    }

    /// Emits the code for `decision`. With a `resume` it is the body of an inlined helper, and its result
    /// goes on into that.
    fn emit(
        &mut self,
        form: Tag,
        decision: &Decision,
        values: Values,
        resume: Option<&Resume>,
    ) -> Option<()> {
        crate::deep(|| match decision {
            Decision::Act(action, open, rest) => {
                self.act(action, open, Resume { form, rest, values: &values, outer: resume })
            }
            Decision::Branch(arms, fallback) => {
                self.branch(form, (arms, fallback.as_deref()), &values, resume)
            }
            Decision::Conclude(rule, Conclusion::Failure(failure)) => {
                self.push(Instruction::Fail { index: self.code.failures.len() as u32, rule: *rule as u16 });
                self.code.failures.push(*failure);
                Some(())
            }
            Decision::Conclude(rule, Conclusion::Signal(signal)) => {
                let from = self.slot(&resolved(signal, &values))?;
                self.push(Instruction::Signal { from, rule: *rule as u16 });
                Some(())
            }
            Decision::Conclude(rule, Conclusion::Value(result)) => {
                let result = self.handed_over(result, &values)?;
                if let Some(resume) = resume {
                    return self.go_on(resume, [result]);
                }
                let from = self.slot(&result)?;
                self.push(Instruction::Return { from, rule: *rule as u16 });
                Some(())
            }
        })
    }

    /// Emits the rest of a rule, now that the `new` values are known.
    fn go_on(&mut self, then: &Resume, new: impl IntoIterator<Item = Operand>) -> Option<()> {
        self.emit(then.form, then.rest, then.values.iter().cloned().chain(new).collect(), then.outer)
    }

    /// Emits each arm behind its test. A test that fails skips to the next arm, and after the last to the
    /// fallback.
    fn branch(
        &mut self,
        form: Tag,
        (arms, fallback): (&[(Test, bool, Decision)], Option<&Fallback>),
        values: &Values,
        resume: Option<&Resume>,
    ) -> Option<()> {
        let free = self.free;
        let switch = self.switch(arms, values);
        for (index, (test, holds, rest)) in arms.iter().enumerate() {
            if let (Some(table), Test::Is(_, tag)) = (switch, test) {
                self.code.jumps[table + usize::from(*tag)] = self.code.instructions.len() as u32;
                self.free = free;
                self.emit(form, rest, values.clone(), resume)?;
                continue;
            }
            self.free = free;
            // No instruction is needed where the result of the test is known: its opposite has just failed,
            // or the record is built here.
            let opposite_failed = arms[..index].iter().any(|(earlier, ..)| earlier == test);
            let holds = *holds;
            // The address to skip to is filled in below, once the code of the arm has been emitted.
            let skip = 0;
            let instruction = match test {
                _ if opposite_failed => None,
                Test::Is(value, tag) => match resolved(value, values) {
                    Operand::Built(built, _) if (built == *tag) == holds => None,
                    value => {
                        let value = self.slot(&value)?;
                        let tag = *tag;
                        Some(match tag {
                            INTEGER => Instruction::IsInteger { value, holds, skip },
                            _ if self.constructors.is_atom(tag) => {
                                Instruction::IsAtom { value, tag, holds, skip }
                            }
                            _ => Instruction::Is { value, tag, holds, skip },
                        })
                    }
                },
                Test::Equal(a, b) | Test::Less(a, b) => {
                    let [a, b, ..] = self.slots(&[resolved(a, values), resolved(b, values)])?;
                    let equal = matches!(test, Test::Equal(..));
                    Some(if equal {
                        Instruction::Equal { a, b, holds, skip }
                    } else {
                        Instruction::Less { a, b, holds, skip }
                    })
                }
            };
            let Some(instruction) = instruction else {
                return self.emit(form, rest, values.clone(), resume);
            };
            let at = self.code.instructions.len();
            self.push(instruction);
            self.emit(form, rest, values.clone(), resume)?;
            let end = self.code.instructions.len() as u32;
            if let Instruction::Is { skip, .. }
            | Instruction::IsInteger { skip, .. }
            | Instruction::IsAtom { skip, .. }
            | Instruction::Equal { skip, .. }
            | Instruction::Less { skip, .. } = &mut self.code.instructions[at]
            {
                *skip = end;
            }
        }
        self.free = free;
        if let Some(table) = switch {
            let row = table..table + self.constructors.all.len();
            let here = self.code.instructions.len() as u32;
            self.code.jumps[row].iter_mut().filter(|jump| **jump == u32::MAX).for_each(|jump| *jump = here);
        }
        if let Some(Fallback { known, rest }) = fallback {
            return self.emit(form, rest, values[..*known].to_vec(), resume);
        }
        self.push(Instruction::Stuck { form });
        Some(())
    }

    /// If more than two arms each ask for one tag of the same slot, emits a `Switch`. Gives the start of its
    /// jump table, which the caller fills. Until then each entry is `u32::MAX`.
    fn switch(&mut self, arms: &[(Test, bool, Decision)], values: &Values) -> Option<usize> {
        let [(Test::Is(subject, _), ..), _, _, ..] = arms else { return None };
        let Operand::Value(slot) = resolved(subject, values) else { return None };
        arms.iter()
            .all(|(test, holds, _)| *holds && matches!(test, Test::Is(tested, _) if tested == subject))
            .then(|| {
                let table = self.code.jumps.len();
                self.code.jumps.resize(table + self.constructors.all.len(), u32::MAX);
                self.push(Instruction::Switch { value: slot as Slot, table: table as u32 });
                table
            })
    }

    /// Emits one action, and then the rest of its rule. `open` lists the rules that are still possible.
    fn act(&mut self, action: &Action, open: &[usize], then: Resume) -> Option<()> {
        let values = then.values;
        // `count` is the number of values that the instruction makes known, in the slots allocated last.
        let (instruction, count) = match action {
            Action::Test(..) => unreachable!("a test is a branch"),
            Action::Unpack(value, tag) => match resolved(value, values) {
                Operand::Built(built, parts) if built == *tag => return self.go_on(&then, parts),
                value => {
                    let count = self.constructors.slots(*tag);
                    (Instruction::Unpack { from: self.slot(&value)?, to: self.allocate(count)? }, count)
                }
            },
            Action::Compute(builtin, operands) => {
                let operands =
                    self.slots(&operands.iter().map(|o| resolved(o, values)).collect::<Vec<_>>())?;
                let to = self.allocate(1)?;
                let builtin = *builtin;
                let [a, b, ..] = operands;
                let instruction = match builtin {
                    Builtin::Find => Instruction::Find { to, env: a, name: b },
                    Builtin::Read => Instruction::Read { to, cell: a },
                    Builtin::New => Instruction::New { to, value: a },
                    Builtin::Add | Builtin::Sub | Builtin::Mul | Builtin::Div | Builtin::ConstantDiv => {
                        Instruction::Arithmetic { to, builtin, a, b }
                    }
                    _ => Instruction::Compute { to, builtin, operands },
                };
                (instruction, 1)
            }
            Action::Judge(context, subject, PremiseFlow::Tail) if self.drops_frames => {
                let [context, subject, ..] =
                    self.slots(&[resolved(context, values), resolved(subject, values)])?;
                self.push(Instruction::Tail { context, subject });
                return Some(());
            }
            Action::Judge(context, subject, passing) => {
                let context = self.slot(&resolved(context, values))?;
                self.code.open.push(open.to_vec());
                let open = self.code.open.len() as u32 - 1;
                match self.handed_over(subject, values)? {
                    // The subject is no piece of program, so its parts can be passed without building it. The
                    // `list` of a `Call` is left for `fusion.rs` to set.
                    Operand::Built(form, parts) if !self.constructors.is_syntax(form) => {
                        if let Some(body) =
                            (*passing == PremiseFlow::Plain).then(|| self.inlinable(form, &then)).flatten()
                        {
                            let values = [Operand::Value(context.into())].into_iter().chain(parts).collect();
                            return self.emit(form, body, values, Some(&then));
                        }
                        (
                            Instruction::Call {
                                parts: self.slots(&parts)?,
                                to: self.allocate(1)?,
                                context,
                                form,
                                open,
                                list: None,
                            },
                            1,
                        )
                    }
                    subject => (
                        Instruction::Judge {
                            subject: self.slot(&subject)?,
                            to: self.allocate(1)?,
                            context,
                            open,
                        },
                        1,
                    ),
                }
            }
        };
        if let Action::Judge(_, _, PremiseFlow::Catching(signals)) = action {
            // The rule goes on just after the instruction that is pushed next.
            self.code.catches.push((self.code.instructions.len() as u32 + 1, signals.clone()));
        }
        self.push(instruction);
        self.go_on(&then, (self.free - count..self.free).map(Operand::Value))
    }

    /// The decision tree of `form`, if it may be inlined here. Only a form with one way to succeed may, since
    /// the rest of the rule would be copied for each.
    fn inlinable(&mut self, form: Tag, then: &Resume) -> Option<&'c Decision> {
        let body = self.decisions[usize::from(form)].as_ref()?;
        let recursive =
            std::iter::successors(Some(then), |resume| resume.outer).any(|resume| resume.form == form);
        if self.inlinings == 0 || recursive || body.results() != 1 || body.has_tail() {
            return None;
        }
        self.inlinings -= 1;
        Some(body)
    }
}
