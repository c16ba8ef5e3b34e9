//! The built-in functions on lists, environments, cells and pieces of program, as `docs/rules.md` and
//! `docs/constructs.md` describe them. `a`, `b` and `c` are the operands in order. Work that grows with an
//! operand is charged to the run's limits.
//!
//! `spend(steps, bytes)` makes that charge, and `spend_little(items)` charges for a list only if it is long.
//! The numbers in those calls are rough rates, such as 96 bytes for a node of a tree. `trace` is told of each
//! effect. `Stop::Misuse` says that a rule gave a function operands that it does not take.

use super::builtin::Builtin::{self, *};
use super::constructors::{MISSING, UNSET};
use super::conversions::conversion;
use super::machine::Machine;
use super::stop::Stop;
use super::trace::Trace;
use super::value::{Environment, Value};
use crate::binding::{free_variables, substitute};
use crate::{Expr, Form, Item, Name};

type Bindings<'a> = Vec<(Name, Value<'a>)>;

impl<'a, T: Trace<'a>> Machine<'a, T> {
    /// Looks `name` up in `env`. Gives `MISSING`, a constructor with no parts, if the name is not bound.
    #[inline(always)]
    pub(super) fn find(&mut self, env: &Value<'a>, name: &Value<'a>) -> Result<Value<'a>, Stop> {
        let (&Value::Env(env), &Value::Name(name)) = (env, name) else { return Err(Stop::Misuse(Find)) };
        self.trace.look_up(name);
        match env.find_near(name) {
            Ok(value) => Ok(value),
            Err(None) => Ok(Value::atom(MISSING)),
            // `find_near` searches only the innermost links, and `far` is the link at which it gave up.
            Err(Some(far)) => self.find_far(far, name),
        }
    }

    /// Calls `builtin`. The functions that nearly every run needs are here, to be inlined, and the others in
    /// `compute_rare`.
    #[inline(always)]
    pub(super) fn compute(
        &mut self,
        builtin: Builtin,
        a: &Value<'a>,
        b: &Value<'a>,
        c: &Value<'a>,
    ) -> Result<Value<'a>, Stop> {
        Ok(match (builtin, a, b) {
            (Length, Value::Text(text), _) => Value::Small(text.chars().count() as i64),
            (Length, Value::Expr(e), _) => Value::Small(e.size() as i64),
            (Depth, Value::Env(env), _) => Value::Small(env.depth as i64),
            (Length, ..) => {
                let length = a.items().count();
                self.spend_little(length)?;
                Value::Small(length as i64)
            }
            (Extend, Value::Env(env), _) => return self.extend(env, *b, c.items()),
            _ => return self.compute_rare(builtin, *a, *b, *c),
        })
    }

    #[inline(always)]
    fn extend(
        &mut self,
        env: &'a Environment<'a>,
        names: Value<'a>,
        values: impl Iterator<Item = Value<'a>>,
    ) -> Result<Value<'a>, Stop> {
        let mut inner = env;
        let mut count = 0;
        for (name, value) in names.items().zip(values) {
            inner = Environment::new(
                self.heap.bump,
                Some(inner),
                Some(name.name().ok_or(Stop::Misuse(Extend))?),
                value,
            );
            count += 1;
        }
        self.spend_little(count)?;
        // A scope with no names is still a scope of its own for `define`.
        Ok(Value::Env(if count == 0 {
            Environment::new(self.heap.bump, Some(env), None, Value::EMPTY)
        } else {
            inner
        }))
    }

    #[inline(never)]
    fn find_far(&mut self, from: &'a Environment<'a>, name: Name) -> Result<Value<'a>, Stop> {
        let mut work = 0;
        let mut stored = 0;
        let found = self.shortcuts.find(from, name, &mut work, &mut stored);
        self.spend(work / 8 + stored, stored * 64)?;
        Ok(found.unwrap_or(Value::atom(MISSING)))
    }

    /// A new environment with `bindings`, which are listed innermost first, in front of `outer`.
    fn rebuild(&mut self, outer: Option<&'a Environment<'a>>, bindings: Bindings<'a>) -> Value<'a> {
        let bump = self.heap.bump;
        let inner = |outer, (name, value)| Environment::new(bump, Some(outer), Some(name), value);
        Value::Env(bindings.into_iter().rfold(Environment::new(bump, outer, None, Value::EMPTY), inner))
    }

    #[inline(never)]
    fn compute_rare(
        &mut self,
        builtin: Builtin,
        a: Value<'a>,
        b: Value<'a>,
        c: Value<'a>,
    ) -> Result<Value<'a>, Stop> {
        let heap = self.heap;
        let misuse = Stop::Misuse(builtin);
        let content = |value: Value<'a>| if let Value::Cell(cell) = value { cell.get() } else { value };
        // The links, items or bytes that the function will visit.
        let walked = match (builtin, a, b) {
            (Overlay, _, Value::Env(env))
            | (Reverse | Functions | Copy | Keep | Frames, Value::Env(env), _) => env.bindings().count(),
            (Take | Reverse | Drop | Append, ..) => a.items().count(),
            (Letters | Numeral | Quoted, Value::Text(text), _) => text.len(),
            (Define, ..) => b.items().count(),
            _ => 0,
        };
        if walked > 0 {
            self.spend(walked as u64, 0)?;
        }
        Ok(match (builtin, a, b) {
            (Mod | Wrap | Double, ..) => return self.large_arithmetic(builtin, a, b),
            // The compiler adds `Same` to have a record built once.
            (Same, ..) => a,
            (Write, Value::Cell(cell), _) => {
                // `true` says that the cell is written, not read.
                self.trace.access(cell, true);
                cell.set(b);
                b
            }
            (Take, _, Value::Small(count)) => {
                heap.list(a.items().take(count.max(0) as usize).collect::<Vec<_>>().into_iter())
            }
            (Drop, _, Value::Small(count)) => {
                let rest =
                    |list: &Value<'a>| if let Value::Cons([_, rest]) = list { Some(*rest) } else { None };
                std::iter::successors(Some(a), rest).nth(count.max(0) as usize).unwrap_or(Value::EMPTY)
            }
            (Append, ..) => {
                let items: Vec<Value> = a.items().collect();
                // The second list is shared, and counting it each time would make a long one slow to build.
                self.allow_length(items.len())?;
                items.into_iter().rfold(b, |rest, item| Value::Cons(heap.bump.alloc([item, rest])))
            }
            (Reverse, Value::Env(env), _) => {
                self.rebuild(None, env.bindings().collect::<Vec<_>>().into_iter().rev().collect())
            }
            (Reverse, ..) => heap.list(a.items().collect::<Vec<_>>().into_iter().rev()),
            (Empty, ..) => Value::Env(Environment::empty(heap.bump)),
            (Reserve, Value::Env(env), _) => {
                return self.extend(env, b, std::iter::repeat_with(|| heap.cell(Value::atom(UNSET))));
            }
            (Define, Value::Env(env), _) => {
                // `define` changes an environment in place, so the tables that speed up long searches go stale.
                self.shortcuts.unusable = true;
                for (name, value) in b.items().zip(c.items()) {
                    let name = name.name().ok_or(misuse)?;
                    self.trace.define(a, name);
                    env.define(heap.bump, name, value);
                }
                a
            }
            (Overlay, Value::Env(under), Value::Env(over)) => {
                self.rebuild(Some(under), over.visible(usize::MAX).collect())
            }
            (Functions, Value::Env(env), _) => self.rebuild(
                None,
                env.visible(usize::MAX)
                    .filter(|(_, cell)| self.closures.parts(content(*cell)).is_some())
                    .collect(),
            ),
            (Copy, Value::Env(env), _) => {
                // A cell that is still unset stays shared, or no recursive function could see itself.
                let copy = |cell| if content(cell).tag() == UNSET { cell } else { heap.cell(content(cell)) };
                self.rebuild(None, env.visible(usize::MAX).map(|(name, cell)| (name, copy(cell))).collect())
            }
            (Keep, Value::Env(env), _) => {
                let wanted: rustc_hash::FxHashSet<Name> = b.items().filter_map(Value::name).collect();
                self.rebuild(
                    None,
                    env.visible(usize::MAX).filter(|(name, _)| wanted.contains(name)).collect(),
                )
            }
            (Frames, Value::Env(env), Value::Small(count)) => {
                self.rebuild(None, env.innermost(count.max(0) as usize).collect())
            }
            (Subst, Value::Expr(e), _) => {
                let pairs = b.items().zip(c.items()).map(|(name, value)| Some((name.name()?, value.expr()?)));
                let pairs = pairs.collect::<Option<Vec<_>>>().ok_or(misuse)?;
                let visited = e.size() * pairs.len().div_ceil(8)
                    + pairs.iter().map(|(_, new)| new.size()).sum::<usize>();
                self.spend(visited as u64, 0)?;
                let result = substitute(e, &pairs);
                self.spend(0, rebuilt_nodes(e, &result) * 96)?;
                heap.expr(result)
            }
            (Uses, Value::Expr(e), _) => {
                self.spend(e.size() as u64, 0)?;
                heap.list(free_variables(&without_functions(e)).into_iter().map(Value::Name))
            }
            (Leaves, Value::Expr(e), _) => {
                let items = e.construct().into_iter().flat_map(|construct| construct.parts()).flatten();
                Value::Small(items.filter(|item| item.tree().is_none()).count() as i64)
            }
            (Children, Value::Expr(e), _) => match e.construct() {
                Some(construct) => {
                    heap.list(construct.parts().iter().flatten().filter_map(Item::tree).map(Value::Expr))
                }
                None => heap.list(e.children().collect::<Vec<_>>().into_iter().map(Value::Expr)),
            },
            (Text | Print, ..) => {
                let text = self.spellings.write(a).map_err(Stop::Failed)?;
                self.spend(text.len() as u64 / 16, text.len() as u64 + 32)?;
                if builtin == Print {
                    self.trace.print();
                    self.print(&text)?;
                }
                heap.text(&text)
            }
            _ => return conversion(heap, builtin, a, b).ok_or(misuse),
        })
    }
}

/// How many nodes of `old` were made anew in `new`. The rest are shared, and cost no memory.
fn rebuilt_nodes(old: &Expr, new: &Expr) -> u64 {
    if old.is(new) {
        return 0;
    }
    1 + old
        .children()
        .zip(new.children())
        .map(|(old, new)| crate::deep(|| rebuilt_nodes(old, new)))
        .sum::<u64>()
}

/// `e` with each function replaced by a literal, so that the variables inside functions do not count as used.
fn without_functions(e: &Expr) -> Expr {
    if matches!(e.form(), Form::Fun(..)) { Expr::num(0) } else { e.map(|_, child| without_functions(child)) }
}
