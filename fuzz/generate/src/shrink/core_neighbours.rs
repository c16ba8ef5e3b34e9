//! Random small changes of a program of the core. They lead the shrinker from one local minimum, which no
//! single edit can shrink, towards another, and give the diagnosis programs near a failure. The numbers in the
//! matches only set how likely each change is.

use bigstep_spec::binding::{names, respell};
use bigstep_spec::{Binding, Expr, Form, Name, Op};
use oorandom::Rand32;

use super::core_edits::restructured;
use super::tree::{literals, rebind, replace, without};

/// `e` after up to three changes.
pub(super) fn neighbour(e: &Expr, random: &mut Rand32) -> Expr {
    let mut names = names(e);
    let spare = ["x", "y", "z", "a"].into_iter().map(Name::new).find(|name| !names.contains(name));
    names.extend(spare);
    let numbers = literals(e).into_iter().chain([0, 1, 2].map(Into::into)).map(Expr::num);
    let declared: Vec<Expr> =
        e.nodes().filter(|node| matches!(node.form(), Form::Other(_))).cloned().collect();
    let constants = declared.iter().filter(|node| node.size() == 1).cloned();
    // The names are there twice, to make variables likelier.
    let leaves =
        numbers.chain(names.iter().chain(&names).map(|name| Expr::var(*name))).chain(constants).collect();
    let mut mutator = Mutator { random, names, leaves, declared };
    (0..=mutator.below(3)).fold(e.clone(), |e, _| mutator.change(&e))
}

/// What the changes of one program may use. It changes programs, and has nothing to do with mutants of rules.
struct Mutator<'r> {
    random: &'r mut Rand32,
    names: Vec<Name>,
    leaves: Vec<Expr>,
    /// The nodes of declared constructs in the program, as models for more.
    declared: Vec<Expr>,
}

impl Mutator<'_> {
    fn below(&mut self, count: usize) -> usize {
        self.random.rand_range(0..count.max(1) as u32) as usize
    }

    fn name(&mut self) -> Name {
        let index = self.below(self.names.len());
        self.names[index]
    }

    fn leaf(&mut self) -> Expr {
        let index = self.below(self.leaves.len());
        self.leaves[index].clone()
    }

    /// A random node of `e`, with its position in `Expr::nodes`.
    fn node<'e>(&mut self, e: &'e Expr) -> (usize, &'e Expr) {
        let position = self.below(e.size());
        (position, e.nodes().nth(position).unwrap_or(e))
    }

    /// Some construct with two children.
    fn pair(&mut self, a: Expr, b: Expr) -> Expr {
        match self.below(6) {
            0 => Form::Seq(a, b).into(),
            1 => Form::Call(a, vec![b]).into(),
            2 | 3 => Expr::let_one(self.name(), a, b),
            _ => Expr::binary(Op::ALL[self.below(Op::ALL.len())], a, b),
        }
    }

    /// Some construct with `e` as one of its children.
    fn wrap(&mut self, e: Expr) -> Expr {
        if !self.declared.is_empty() && self.below(3) == 0 {
            let index = self.below(self.declared.len());
            let model = self.declared[index].clone();
            let place = self.below(model.children().count());
            return model.map(|index, _| if index == place { e.clone() } else { self.leaf() });
        }
        match self.below(7) {
            0 => Form::Fun(Vec::new(), e).into(),
            1 => Form::Fun(vec![self.name()], e).into(),
            2 => Form::Call(e, Vec::new()).into(),
            3 => Form::Assign(self.name(), e).into(),
            choice => {
                let leaf = self.leaf();
                if choice == 4 { self.pair(e, leaf) } else { self.pair(leaf, e) }
            }
        }
    }

    /// `e` with one node replaced, wrapped, renamed, reordered or restructured.
    fn change(&mut self, e: &Expr) -> Expr {
        let (position, node) = self.node(e);
        let children: Vec<Expr> = node.children().cloned().collect();
        let new = match (self.below(12), &children[..]) {
            (0, _) => self.leaf(),
            (1, _) => {
                let leaf = self.leaf();
                self.wrap(leaf)
            }
            (2, _) => self.wrap(node.clone()),
            (3, _) => self.node(e).1.clone(),
            (4, [_, ..]) => self.node(node).1.clone(),
            // This arm renames in the node alone, and the next one changes a name in the node's whole subtree.
            (5, _) => node.with_names(|_| self.name()),
            (6, _) => {
                let old = self.name();
                let new = self.name();
                respell(node, &|name| if name == old { new } else { name })
            }
            (7, [a, b]) if self.below(2) == 0 => self.pair(a.clone(), b.clone()),
            (7, [_, _, ..]) => node.map(|index, _| children[(index + 1) % children.len()].clone()),
            (8, [_, ..]) => {
                // Rotation: a child takes this node's place, and this node takes one of the child's own children.
                let index = self.below(children.len());
                let inner = self.below(children[index].children().count());
                let lowered = |grandchild: &Expr| {
                    node.map(|i, child| if i == index { grandchild } else { child }.clone())
                };
                children[index]
                    .map(|i, grandchild| if i == inner { lowered(grandchild) } else { grandchild.clone() })
            }
            (9, [_, ..]) => {
                let mut options = restructured(node);
                options.push(node.clone());
                options.swap_remove(self.below(options.len()))
            }
            _ => self.reshape(node),
        };
        replace(e, position, &new)
    }

    /// `e` with one parameter, argument or binding more or less, or as a related construct, such as a `letrec`
    /// for a `let`.
    fn reshape(&mut self, e: &Expr) -> Expr {
        let choice = self.below(4);
        let at = self.below(3);
        match e.form() {
            Form::Fun(params, body) if choice < 2 => {
                Form::Fun(without(params, at..at + 1), body.clone()).into()
            }
            Form::Fun(params, body) => Form::Fun([&params[..], &[self.name()]].concat(), body.clone()).into(),
            Form::Call(callee, args) => {
                Form::Call(callee.clone(), [&args[..], &[self.leaf()]].concat()).into()
            }
            Form::Let(bindings, body) | Form::Letrec(bindings, body) => match choice {
                0 => Form::Let(bindings.clone(), body.clone()).into(),
                1 => Form::Letrec(bindings.clone(), body.clone()).into(),
                2 => Form::Call(
                    Form::Fun(e.binders(), body.clone()).into(),
                    bindings.iter().map(|b| b.init.clone()).collect(),
                )
                .into(),
                _ => rebind(
                    e,
                    [&bindings[..], &[Binding { name: self.name(), init: self.leaf() }]].concat(),
                    body.clone(),
                ),
            },
            Form::Num(n) if choice < 2 => Expr::num([-n, n + 1u8, n - 1u8][at].clone()),
            _ if e.size() == 1 => self.leaf(),
            _ => self.wrap(e.clone()),
        }
    }
}
