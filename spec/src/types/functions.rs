//! Works out the terms of a typing rule, with its built-in functions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::pattern::WORDS;
use super::premises::Frame;
use super::rules::{Function, Term};
use super::solver::{Parts, Reason, Solver, Stop};
use super::unifier::{DEEPEST, Node, Type};
use crate::{Limit, deep};

impl Solver<'_> {
    /// What `term` stands for. A variable that has not been met yet becomes a new unknown.
    pub fn build(&mut self, term: &Term, frame: &mut Frame) -> Result<Type, Stop> {
        let mut build_all = |terms: &[Term]| {
            terms.iter().map(|term| self.build(term, frame)).collect::<Result<Parts, Stop>>()
        };
        match term {
            Term::Data(name, parts) => build_all(parts).map(|parts| self.unifier.apply(*name, &parts)),
            Term::Call(function, operands) => {
                build_all(operands).and_then(|operands| self.call(*function, &operands))
            }
            Term::Variable(index) => Ok(*frame.variables[*index].get_or_insert_with(|| self.unifier.open(1))),
            Term::Number(number) => Ok(self.unifier.add(Node::Number(*number))),
        }
    }

    pub fn number(&mut self, term: &Term, frame: &mut Frame) -> Result<i64, Stop> {
        let value = self.build(term, frame)?;
        self.as_number(value)
    }

    fn as_number(&self, value: Type) -> Result<i64, Stop> {
        match self.unifier.find(value) {
            (_, Node::Number(number)) => Ok(number),
            _ => Err(self.broken(Reason::Condition)),
        }
    }

    fn call(&mut self, function: Function, operands: &[Type]) -> Result<Type, Stop> {
        let items = |index: usize| self.unifier.items(operands[index]);
        let list = match function {
            Function::LookUp => return self.look_up(operands[0], operands[1]),
            Function::Empty => return Ok(self.unifier.constant(WORDS.empty)),
            Function::Extend => return self.extend(operands[0], operands[1], operands[2]),
            Function::Generalise => return self.generalise(operands[0], operands[1]),
            Function::Instance => return self.instance(operands[0]),
            Function::Length => {
                let length = items(0).len() as i64;
                return Ok(self.unifier.add(Node::Number(length)));
            }
            Function::Add | Function::Subtract => {
                let (a, b) = (self.as_number(operands[0])?, self.as_number(operands[1])?);
                let result =
                    if function == Function::Add { a.saturating_add(b) } else { a.saturating_sub(b) };
                return Ok(self.unifier.add(Node::Number(result)));
            }
            Function::Append => [items(0), items(1)].concat(),
            Function::Reverse => items(0).into_iter().rev().collect(),
            Function::Unknowns => self.unifier.unknowns(operands[0]),
        };
        self.spend(list.len() as u64)?;
        Ok(self.unifier.list(&list))
    }

    /// What the innermost binding of `name` in `context` holds.
    pub fn look_up(&mut self, mut context: Type, name: Type) -> Result<Type, Stop> {
        let name = self.unifier.head(name).ok_or(self.broken(Reason::Condition))?;
        while self.unifier.head(context) == Some(WORDS.binding) {
            self.unifier.work += 1;
            let parts = self.unifier.parts(context);
            if self.unifier.head(parts[0]) == Some(name) {
                return Ok(parts[1]);
            }
            context = parts[2];
        }
        match self.unifier.find(context) {
            (_, Node::Open) if self.holes.is_some() => Ok(self.free_variable(name)),
            _ => Err(self.broken(Reason::Unbound(name))),
        }
    }

    /// The items of `list`, which must have this `length`. What is not known of it yet is filled with unknowns.
    pub fn with_length(&mut self, list: Type, length: usize) -> Result<Vec<Type>, Stop> {
        let known = self.unifier.items(list).len();
        let first = self.unifier.open(length);
        let items: Vec<Type> = (first..first + length).collect();
        let wanted = self.unifier.list(&items);
        let before = self.unifier.mark();
        if self.unifier.unify(wanted, list) {
            return Ok(items);
        }
        self.unifier.undo(before);
        Err(self.broken(Reason::Length { found: length, wanted: known }))
    }

    fn extend(&mut self, context: Type, names: Type, types: Type) -> Result<Type, Stop> {
        let names = self.unifier.items(names);
        let known = self.unifier.items(types);
        let types = if known.len() == names.len() && !known.is_empty() {
            known
        } else {
            self.with_length(types, names.len())?
        };
        let bind = |outer, (name, bound)| self.unifier.apply(WORDS.binding, &[name, bound, outer]);
        Ok(names.into_iter().zip(types).fold(context, bind))
    }

    /// The scheme of `t` in which each unknown that `context` does not hold stands for any type.
    fn generalise(&mut self, t: Type, context: Type) -> Result<Type, Stop> {
        let mut unknowns = self.unifier.unknowns(t);
        // The generator chooses one type for each variable of a production.
        if unknowns.is_empty() || self.holes.is_some() || !self.generalises {
            return Ok(t);
        }
        let fixed: FxHashSet<Type> = self.unifier.unknowns(context).into_iter().collect();
        unknowns.retain(|unknown| !fixed.contains(unknown));
        if unknowns.is_empty() {
            return Ok(t);
        }
        let (variables, body) = self.renamed(&unknowns, t)?;
        let variables = self.unifier.list(&variables);
        Ok(self.unifier.apply(WORDS.forall, &[variables, body]))
    }

    /// The type of `scheme` with new unknowns for its variables. A type that is no scheme stays as it is.
    fn instance(&mut self, scheme: Type) -> Result<Type, Stop> {
        let &[variables, body] = self.unifier.parts(scheme) else { return Ok(scheme) };
        if self.unifier.head(scheme) != Some(WORDS.forall) {
            return Ok(scheme);
        }
        Ok(self.renamed(&self.unifier.items(variables), body)?.1)
    }

    /// A new unknown for each of `variables`, and a copy of `t` with those.
    fn renamed(&mut self, variables: &[Type], t: Type) -> Result<(Vec<Type>, Type), Stop> {
        let first = self.unifier.open(variables.len());
        let mut copies =
            variables.iter().map(|variable| self.unifier.find(*variable).0).zip(first..).collect();
        Ok(((first..first + variables.len()).collect(), self.copy(t, &mut copies, 0)?))
    }

    /// `t` with the replacements in `copies`, to which it adds each part that it copies.
    fn copy(&mut self, t: Type, copies: &mut FxHashMap<Type, Type>, depth: usize) -> Result<Type, Stop> {
        let (t, node) = self.unifier.find(t);
        if let Some(copy) = copies.get(&t) {
            return Ok(*copy);
        }
        let Node::Apply(name, _, 1..) = node else { return Ok(t) };
        self.spend(1)?;
        if depth == DEEPEST {
            return Err(Stop::Limit(Limit::Depth));
        }
        let mut parts: Parts = self.unifier.parts(t).into();
        for part in &mut parts {
            *part = deep(|| self.copy(*part, copies, depth + 1))?;
        }
        let copy = self.unifier.apply(name, &parts);
        copies.insert(t, copy);
        Ok(copy)
    }
}
