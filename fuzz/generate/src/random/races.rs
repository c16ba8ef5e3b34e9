//! Makes a program safe for a target that promises no order of operands, arguments and initialisers. Two of
//! those race if one may assign a variable that the other reads or assigns. A `let` around them then runs the
//! earlier one first: `x + (x := 1)` becomes `let p = x in p + (x := 1) end`.

use bigstep_spec::{Expr, Form, Grammar, Name};

use crate::names;

/// What running an expression may do to the variables that are assigned somewhere, with a bit for each.
#[derive(Clone, Copy, Default)]
struct Effects {
    reads: u64,
    writes: u64,
    calls: bool,
}

impl Effects {
    fn union(self, other: Effects) -> Effects {
        Effects {
            reads: self.reads | other.reads,
            writes: self.writes | other.writes,
            calls: self.calls || other.calls,
        }
    }

    fn without(self, bound: u64) -> Effects {
        Effects { reads: self.reads & !bound, writes: self.writes & !bound, ..self }
    }
}

struct RaceRemover<'g> {
    grammar: &'g Grammar,
    /// The variables that are assigned anywhere. The index of each, modulo 64, gives its bit.
    assigned: Vec<Name>,
    /// What any call may do: all that functions do to variables from outside them.
    of_functions: Effects,
    /// Names that the program does not use, for the new `let`s. Each part of a node that has to run first takes
    /// one. While there are none, a walk changes nothing.
    spare: Vec<Name>,
}

/// `program`, with the same value, and with no two unordered parts that race for a variable.
pub(super) fn without_races(grammar: &Grammar, program: &Expr) -> Expr {
    let assigns = |node: &&Expr| matches!(node.form(), Form::Assign(..));
    let assigned = program.nodes().filter(assigns).filter_map(Expr::mention).collect();
    let mut remover = RaceRemover { grammar, assigned, of_functions: Effects::default(), spare: Vec::new() };
    // The first walk only learns what functions do.
    remover.walk(program);
    let used: Vec<Name> = program.nodes().flat_map(Expr::own_names).collect();
    remover.spare = names::spare().iter().copied().filter(|name| !used.contains(name)).take(8).collect();
    remover.walk(program).0
}

impl RaceRemover<'_> {
    fn bit(&self, name: Name) -> u64 {
        self.assigned.iter().position(|assigned| *assigned == name).map_or(0, |index| 1 << (index % 64))
    }

    /// Whether one may write what the other reads or writes.
    fn clash(&self, a: Effects, b: Effects) -> bool {
        let [a, b] =
            [a, b].map(|effects| if effects.calls { effects.union(self.of_functions) } else { effects });
        a.writes & (b.reads | b.writes) != 0 || b.writes & a.reads != 0
    }

    /// Gives `e` without races, and its effects.
    fn walk(&mut self, e: &Expr) -> (Expr, Effects) {
        let (mut children, effects): (Vec<Expr>, Vec<Effects>) =
            e.children().map(|child| bigstep_spec::deep(|| self.walk(child))).unzip();
        let places = self
            .grammar
            .of(e)
            .into_iter()
            .flat_map(|signature| signature.places(e).map(|(part, _)| &signature.parts[part]));
        let unordered: Vec<usize> =
            places.enumerate().filter(|(_, part)| part.is_unordered).map(|(index, _)| index).collect();
        let goes_first = |index: &&usize| {
            unordered.iter().any(|later| later > index && self.clash(effects[**index], effects[*later]))
        };
        let early: Vec<(Name, Expr)> = (unordered.iter().filter(goes_first).zip(&self.spare))
            .map(|(index, name)| (*name, std::mem::replace(&mut children[*index], Expr::var(*name))))
            .collect();
        let is_same = e.children().zip(&children).all(|(old, new)| old.is(new));
        let inner = if is_same { e.clone() } else { e.map(|index, _| children[index].clone()) };
        (
            early.into_iter().rfold(inner, |body, (name, init)| Expr::let_one(name, init, body)),
            self.effects(e, &effects),
        )
    }

    /// The effects of `e`, given those of its children.
    fn effects(&mut self, e: &Expr, of_children: &[Effects]) -> Effects {
        let bound = e.binders().into_iter().fold(0, |all, name| all | self.bit(name));
        // The children from this index on see the node's binders. What they do to those variables stays inside.
        let scope_start = e.scope_start();
        let outside = |(index, effects): (usize, &Effects)| {
            effects.without(if index >= scope_start { bound } else { 0 })
        };
        let all = of_children.iter().enumerate().map(outside).fold(Effects::default(), Effects::union);
        match e.form() {
            Form::Var(name) => Effects { reads: self.bit(*name), ..all },
            Form::Assign(name, _) => Effects { writes: all.writes | self.bit(*name), ..all },
            Form::Call(..) => Effects { calls: true, ..all },
            Form::Fun(..) => {
                // Making a function does nothing. The effects of its body count for every call instead.
                self.of_functions = self.of_functions.union(all);
                Effects::default()
            }
            _ => all,
        }
    }
}
