//! Proposes a type for each binder, by unification. The typing rules have the last word.

use crate::binding::Scopes;
use crate::{Expr, Form, deep};

/// Why a program has no type.
#[derive(Clone, Debug)]
pub struct TypeError {
    /// The place, as an index into `Expr::nodes`.
    pub node: usize,
    pub message: String,
}

/// An index into `Inference::types`.
pub(super) type Type = usize;

#[derive(Clone)]
pub(super) enum Node {
    /// Nothing constrains it yet. In the end it stands for `int`.
    Unknown,
    Same(Type),
    Int,
    /// The parameters and then the result, and the expression that called for them.
    Arrow(Vec<Type>, usize),
}

const INT: Type = 0;

pub(super) struct Inference<'e> {
    pub types: Vec<Node>,
    /// Each body of a `fun` or `letrec`, with the types of the names bound over it.
    pub binders: Vec<(&'e Expr, Vec<Type>)>,
    scopes: Scopes<Type>,
    /// The expressions met so far, in the order of `Expr::nodes`.
    visited: usize,
}

impl<'e> Inference<'e> {
    /// Gives the inference and its function types, each after those that it contains.
    pub fn run(program: &'e Expr) -> Result<(Inference<'e>, Vec<Type>), TypeError> {
        let mut inference =
            Inference { types: vec![Node::Int], binders: Vec::new(), scopes: Scopes::default(), visited: 0 };
        inference.infer(program)?;
        // One search for cycles at the end is linear, where an occurs check at each step is not.
        let (mut state, mut order) = (vec![None; inference.types.len()], Vec::new());
        (0..state.len()).try_for_each(|t| inference.sort(t, &mut state, &mut order))?;
        Ok((inference, order))
    }

    fn sort(
        &mut self,
        t: Type,
        finished: &mut [Option<bool>],
        order: &mut Vec<Type>,
    ) -> Result<(), TypeError> {
        let t = self.find(t);
        let Node::Arrow(parts, node) = self.types[t].clone() else { return Ok(()) };
        match finished[t] {
            Some(true) => return Ok(()),
            Some(false) => {
                return Err(TypeError { node, message: "this needs a type that contains itself".into() });
            }
            None => finished[t] = Some(false),
        }
        parts.into_iter().try_for_each(|part| deep(|| self.sort(part, finished, order)))?;
        finished[t] = Some(true);
        order.push(t);
        Ok(())
    }

    fn add(&mut self, node: Node) -> Type {
        self.types.push(node);
        self.types.len() - 1
    }

    pub fn find(&mut self, mut t: Type) -> Type {
        while let Node::Same(next) = self.types[t] {
            if let Node::Same(after) = self.types[next] {
                self.types[t] = Node::Same(after);
            }
            t = next;
        }
        t
    }

    fn unify(&mut self, a: Type, b: Type) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        match (&self.types[a], &self.types[b]) {
            _ if a == b => {}
            (Node::Unknown, _) => self.types[a] = Node::Same(b),
            (_, Node::Unknown) => self.types[b] = Node::Same(a),
            (Node::Arrow(these, _), Node::Arrow(those, _)) if these.len() == those.len() => {
                let pairs: Vec<_> = these.iter().copied().zip(those.iter().copied()).collect();
                // Joined first, so that a cyclic type cannot loop; parted again for the message.
                let before = std::mem::replace(&mut self.types[a], Node::Same(b));
                if !pairs.into_iter().all(|(this, that)| deep(|| self.unify(this, that))) {
                    self.types[a] = before;
                    return false;
                }
            }
            _ => return false,
        }
        true
    }

    fn show(&mut self, t: Type, depth: usize) -> String {
        let t = self.find(t);
        match self.types[t].clone() {
            Node::Arrow(..) if depth == 3 => "…".into(),
            Node::Arrow(parts, _) if parts.len() > 9 => {
                format!("a function of {} parameters", parts.len() - 1)
            }
            Node::Arrow(parts, _) => {
                let mut parts: Vec<String> =
                    parts.into_iter().map(|part| self.show(part, depth + 1)).collect();
                let result = parts.pop().unwrap_or_default();
                format!("({}) -> {result}", parts.join(", "))
            }
            Node::Int => "int".into(),
            _ => "_".into(),
        }
    }

    fn check(&mut self, e: &'e Expr, wanted: Type) -> Result<Type, TypeError> {
        let (node, found) = (self.visited, self.infer(e)?);
        self.require(node, found, wanted)
    }

    fn require(&mut self, node: usize, found: Type, wanted: Type) -> Result<Type, TypeError> {
        if self.unify(found, wanted) {
            return Ok(wanted);
        }
        let message =
            format!("this has the type {}, where {} is needed", self.show(found, 0), self.show(wanted, 0));
        Err(TypeError { node, message })
    }

    fn infer(&mut self, e: &'e Expr) -> Result<Type, TypeError> {
        let node = self.visited;
        self.visited += 1;
        let names = e.binders();
        let t = deep(|| match e.form() {
            Form::Num(_) => Ok(INT),
            Form::Var(name) | Form::Assign(name, _) => {
                let unbound = || TypeError { node, message: format!("the variable `{name}` is not bound") };
                let t = *self.scopes.get(*name).ok_or_else(unbound)?;
                e.children().try_fold(t, |t, value| self.check(value, t))
            }
            Form::Binary(..) => e.children().try_fold(INT, |_, operand| self.check(operand, INT)),
            Form::If(condition, yes, no) => {
                self.check(condition, INT)?;
                let t = self.infer(yes)?;
                self.check(no, t)
            }
            Form::Seq(first, second) => self.infer(first).and_then(|_| self.infer(second)),
            Form::Let(bindings, body) => {
                let types = bindings.iter().map(|b| self.infer(&b.init)).collect::<Result<Vec<_>, _>>()?;
                names.iter().zip(types).for_each(|(name, t)| self.scopes.enter(*name, t));
                self.infer(body)
            }
            Form::Fun(_, body) | Form::Letrec(_, body) => {
                let mut types: Vec<Type> = names.iter().map(|_| self.add(Node::Unknown)).collect();
                names.iter().zip(&types).for_each(|(name, t)| self.scopes.enter(*name, *t));
                self.binders.push((body, types.clone()));
                if let Form::Letrec(bindings, _) = e.form() {
                    bindings.iter().zip(types).try_for_each(|(b, t)| self.check(&b.init, t).map(drop))?;
                    return self.infer(body);
                }
                types.push(self.infer(body)?);
                Ok(self.add(Node::Arrow(types, node)))
            }
            Form::Call(callee, args) => {
                let parts: Vec<Type> = (0..=args.len()).map(|_| self.add(Node::Unknown)).collect();
                let wanted = self.add(Node::Arrow(parts.clone(), node));
                self.check(callee, wanted)?;
                args.iter().zip(&parts).try_for_each(|(arg, t)| self.check(arg, *t).map(drop))?;
                Ok(parts[args.len()])
            }
        });
        self.scopes.leave(&names);
        t
    }
}
