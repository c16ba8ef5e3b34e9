//! Watches a run for anything that another order of operands, arguments or items could change. With
//! `--any-order`, a program for which the order matters is not sent.
//!
//! Parts that a `syntax` line marks `unordered` are treated like threads, and this is a race detector for them.
//! Time is counted in judgments. A jump is a signal, such as that of `return` or `break`.

use std::cell::Cell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::engine::constructors::Constructors;
use crate::engine::{Stop, Trace, Value};
use crate::{Expr, Failure, Grammar, Name};

/// Something that one part of a program can change, and another can see.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Resource {
    /// A cell, by its address.
    Cell(usize),
    /// What a name means, in whatever environment.
    Name(Name),
    Output,
}

/// The times of the last write to a resource, and of one read. If any earlier access is unordered with a new
/// one, then one of these two is, or the order is known to matter already. (This is the argument of Feng and
/// Leiserson's race detector.)
#[derive(Clone, Copy, Default)]
struct Accesses {
    write: Option<u32>,
    read: Option<u32>,
}

/// A judgment that has begun and not ended.
struct OpenJudgment<'a> {
    /// The piece of program that it runs. Most helpers have none.
    node: Option<&'a Expr>,
    is_helper: bool,
    /// The time at which it began.
    began: u32,
    /// The indices of the node's children that have been reached.
    children_reached: Vec<usize>,
    /// Whether the node is an unordered part of another.
    is_unordered: bool,
}

/// The order matters if one unordered part of a node changes what another uses, or if an error or a jump in one of them
/// keeps another from having its effect.
pub(super) struct OrderWatcher<'a> {
    grammar: &'a Grammar,
    constructors: &'a Constructors,
    order_matters: bool,
    clock: u32,
    open: Vec<OpenJudgment<'a>>,
    /// For each open judgment that is an unordered part, the span of time in which its earlier siblings ran.
    earlier_parts: Vec<Range<u32>>,
    uses: FxHashMap<Resource, Accesses>,
    /// The times of all changes, in order.
    changes: Vec<u32>,
    /// When each environment, by its address, was first the context of a judgment.
    first_used: FxHashMap<usize, u32>,
}

fn address(environment: Value) -> Option<usize> {
    if let Value::Env(scope) = environment { Some(std::ptr::from_ref(scope).addr()) } else { None }
}

/// Whether `inner` runs as a part of `outer`. The body of a function does not. Only declared constructs are
/// searched, so a node of the core has no part but itself.
fn is_part_of(inner: &Expr, outer: &Expr) -> bool {
    let is_function = outer.construct().is_none_or(|construct| construct.signature().is_function);
    std::ptr::eq(inner, outer)
        || (!is_function && outer.children().any(|child| crate::deep(|| is_part_of(inner, child))))
}

impl<'a> OrderWatcher<'a> {
    pub fn new(grammar: &'a Grammar, constructors: &'a Constructors) -> OrderWatcher<'a> {
        OrderWatcher {
            grammar,
            constructors,
            order_matters: false,
            clock: 0,
            open: Vec::new(),
            earlier_parts: Vec::new(),
            uses: FxHashMap::default(),
            changes: Vec::new(),
            first_used: FxHashMap::default(),
        }
    }

    /// The verdict, once the run is over. Any judgment that is still open was ended by an error.
    pub fn order_matters(mut self) -> bool {
        while !self.open.is_empty() {
            self.end_abruptly();
        }
        self.order_matters
    }

    /// Each child of `node`, with whether it is unordered.
    fn children(&self, node: &'a Expr) -> impl Iterator<Item = (&'a Expr, bool)> + use<'a> {
        let unordered = self.grammar.of(node).into_iter().flat_map(move |signature| {
            signature.places(node).map(|(part, _)| signature.parts[part].is_unordered)
        });
        node.children().zip(unordered)
    }

    /// The node that a judgment runs: its subject, or the one part of a helper such as `values(e)`.
    fn node_of(&self, subject: Value<'a>) -> Option<&'a Expr> {
        let part = match subject {
            Value::Data(helper) if self.constructors[helper.tag].arity == 1 => helper.parts[0],
            _ => subject,
        };
        if let Value::Expr(node) = part { Some(node) } else { None }
    }

    /// The node of the innermost judgment that has one, with the index of that judgment.
    fn innermost_node(&self) -> Option<(usize, &'a Expr)> {
        self.open.iter().enumerate().rev().find_map(|(at, judgment)| Some((at, judgment.node?)))
    }

    /// Notes that `node` has been reached. If it is in an unordered part, gives the times of the parts before that.
    fn reach(&mut self, node: &'a Expr) -> Option<Range<u32>> {
        let (at, outer) = self.innermost_node()?;
        // Most nodes are reached from their parent, which spares the search of whole subtrees.
        let index = outer
            .children()
            .position(|child| std::ptr::eq(node, child))
            .or_else(|| outer.children().position(|child| is_part_of(node, child)))?;
        let (_, is_unordered) = self.children(outer).nth(index)?;
        let parent = &mut self.open[at];
        parent.children_reached.push(index);
        is_unordered.then_some(parent.began..self.clock)
    }

    fn has_change_in(&self, times: Range<u32>) -> bool {
        let first = self.changes.partition_point(|time| *time < times.start);
        self.changes.get(first).is_some_and(|time| *time < times.end)
    }

    /// Whether `time` lies in a part that could as well have run after the present one.
    fn is_unordered_with(&self, time: Option<u32>) -> bool {
        time.is_some_and(|time| {
            let at = self.earlier_parts.partition_point(|times| times.end <= time);
            self.earlier_parts.get(at).is_some_and(|times| times.contains(&time))
        })
    }

    /// Ends the innermost judgment. If it is unordered, it comes with the times of the parts before it.
    fn close(&mut self) -> Option<(OpenJudgment<'a>, Option<Range<u32>>)> {
        let judgment = self.open.pop()?;
        let earlier_parts = if judgment.is_unordered { self.earlier_parts.pop() } else { None };
        Some((judgment, earlier_parts))
    }

    /// Ends the innermost judgment by an error or a jump, and checks whether another order would have run
    /// other effects.
    fn end_abruptly(&mut self) {
        let Some((judgment, earlier_parts)) = self.close() else { return };
        // Had this part come first, the earlier ones would have changed nothing.
        let follows_change = earlier_parts.is_some_and(|times| self.has_change_in(times));
        // An unbound variable is an error too, and had it come first it would have prevented this change.
        let has_changed = self.has_change_in(judgment.began..u32::MAX);
        // A child of size 1, such as a literal or a variable, has no effect of its own.
        let could_matter = |child: &Expr| child.size() > 1 || (has_changed && child.mention().is_some());
        let skips_part = judgment.node.is_some_and(|node| {
            self.children(node).enumerate().any(|(index, (child, is_unordered))| {
                is_unordered && !judgment.children_reached.contains(&index) && could_matter(child)
            })
        });
        self.order_matters |= follows_change || skips_part;
    }

    /// Notes a read or a write of `resource`, and checks whether it races with an earlier one.
    fn touch(&mut self, resource: Resource, writes: bool) {
        if self.order_matters {
            return;
        }
        let mut uses = self.uses.get(&resource).copied().unwrap_or_default();
        let races_with_read = self.is_unordered_with(uses.read);
        self.order_matters = self.is_unordered_with(uses.write) || (writes && races_with_read);
        // An earlier read that is unordered with this one is kept, since a later write may still race with it.
        if writes {
            uses.write = Some(self.clock);
        } else if !races_with_read {
            uses.read = Some(self.clock);
        }
        self.uses.insert(resource, uses);
        if writes {
            self.changes.push(self.clock);
        }
    }
}

impl<'a> Trace<'a> for OrderWatcher<'a> {
    fn enter(&mut self, _: &[usize], context: Value, subject: Value<'a>) -> Result<(), Stop> {
        self.clock += 1;
        if let Some(environment) = address(context) {
            self.first_used.entry(environment).or_insert(self.clock);
        }
        let is_helper = !matches!(subject, Value::Expr(_));
        // A node that is passed to or from a helper is still the same evaluation. If it is reached again in
        // any other way, that is a recursion.
        let is_under_way = |node: &Expr| {
            self.innermost_node()
                .is_some_and(|(at, open)| std::ptr::eq(node, open) && (is_helper || self.open[at].is_helper))
        };
        let node = self.node_of(subject).filter(|node| !is_under_way(node));
        let earlier_parts = node.and_then(|node| self.reach(node));
        let is_unordered = earlier_parts.is_some();
        self.earlier_parts.extend(earlier_parts);
        self.open.push(OpenJudgment {
            node,
            began: self.clock,
            children_reached: Vec::new(),
            is_helper,
            is_unordered,
        });
        Ok(())
    }

    fn conclude(&mut self, _: usize, result: Result<Value, Failure>) {
        // After an error the judgments stay open, and `order_matters` ends them.
        if result.is_ok() {
            self.close();
        }
    }

    fn raise(&mut self, _: usize, _: Value) {
        self.end_abruptly();
    }

    fn pass(&mut self, _: Value) {
        self.end_abruptly();
    }

    fn access(&mut self, cell: &'a Cell<Value<'a>>, writes: bool) {
        self.touch(Resource::Cell(std::ptr::from_ref(cell).addr()), writes);
    }

    fn look_up(&mut self, name: Name) {
        self.touch(Resource::Name(name), false);
    }

    fn define(&mut self, environment: Value<'a>, name: Name) {
        // An environment that was first used inside the present unordered part is hidden from the other parts.
        // So only a definition in an older environment counts as a write. `earlier.end` is when this part
        // began.
        let innermost_part = self.earlier_parts.last();
        let first_used = address(environment).and_then(|environment| self.first_used.get(&environment));
        if first_used.zip(innermost_part).is_some_and(|(time, earlier)| *time <= earlier.end) {
            self.touch(Resource::Name(name), true);
        }
    }

    fn print(&mut self) {
        self.touch(Resource::Output, true);
    }
}
