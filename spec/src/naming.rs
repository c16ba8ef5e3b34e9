//! The names in one node: those that it binds, declares or mentions. `binding.rs` follows them through a tree.

use smallvec::SmallVec;

use crate::signature::{Kind, Signature};
use crate::{Construct, Expr, Form, Item, Name, deep};

#[doc(hidden)]
impl Expr {
    /// The names that this node binds for its own children, as a function binds its parameters.
    pub fn binders(&self) -> Vec<Name> {
        match self.form() {
            Form::Let(bindings, _) | Form::Letrec(bindings, _) => bindings.iter().map(|b| b.name).collect(),
            Form::Fun(params, _) => params.clone(),
            Form::Other(construct) => construct.names(Kind::Binder).collect(),
            _ => Vec::new(),
        }
    }

    /// The names that this node declares for itself and for the statements after it, as `var x;` declares `x`. Those
    /// of its `exported` parts are among them.
    pub fn declarations(&self) -> impl Iterator<Item = Name> {
        let mut exported = Vec::new();
        self.add_exported(&mut exported);
        self.declared_here().chain(exported)
    }

    fn add_exported(&self, names: &mut Vec<Name>) {
        let Some(construct) = self.construct() else { return };
        let exporting =
            construct.signature().parts.iter().zip(construct.parts()).filter(|(part, _)| part.is_exported);
        for child in exporting.flat_map(|(_, items)| items).filter_map(Item::tree) {
            names.extend(child.declared_here());
            deep(|| child.add_exported(names));
        }
    }

    /// The names in its own parts of the kind `declared`.
    pub fn declared_here(&self) -> impl Iterator<Item = Name> {
        self.construct().into_iter().flat_map(|construct| construct.names(Kind::Declared))
    }

    /// The names that its `child`, which has this `index`, declares for the later children, and that end with this node.
    pub fn declared_inside(&self, index: usize, child: &Expr) -> SmallVec<[Name; 2]> {
        let is_exported = |signature: &&Signature| {
            signature.parts.iter().any(|part| part.is_exported)
                && signature
                    .places(self)
                    .nth(index)
                    .is_some_and(|(part, _)| signature.parts[part].is_exported)
        };
        match self.construct().map(Construct::signature).filter(is_exported) {
            Some(_) => SmallVec::new(),
            None => child.declarations().collect(),
        }
    }

    pub fn declares(&self, name: Name) -> bool {
        self.declarations().any(|declared| declared == name)
    }

    /// The names that this node declares, binds or mentions.
    pub fn own_names(&self) -> impl Iterator<Item = Name> {
        self.declared_here().chain(self.binders()).chain(self.mention())
    }

    /// The index of the first child that sees this node's binders. All later children see them too.
    pub fn scope_start(&self) -> usize {
        match self.form() {
            Form::Let(bindings, _) => bindings.len(),
            Form::Other(construct) => {
                let signature = construct.signature();
                signature.places(self).take_while(|(part, _)| !signature.parts[*part].is_scoped).count()
            }
            _ => 0,
        }
    }

    /// The name that this node reads or assigns.
    pub fn mention(&self) -> Option<Name> {
        match self.form() {
            Form::Var(name) | Form::Assign(name, _) => Some(*name),
            Form::Other(construct) => construct.names(Kind::Variable).next(),
            _ => None,
        }
    }

    /// This node with the names that it binds or mentions changed, and its children as they are.
    pub fn with_names(&self, mut change: impl FnMut(Name) -> Name) -> Expr {
        let mut form = self.form().clone();
        match &mut form {
            Form::Var(name) | Form::Assign(name, _) => *name = change(*name),
            Form::Fun(params, _) => params.iter_mut().for_each(|name| *name = change(*name)),
            Form::Let(bindings, _) | Form::Letrec(bindings, _) => {
                bindings.iter_mut().for_each(|b| b.name = change(b.name));
            }
            Form::Other(construct) => {
                *construct = construct.changed(|kind, item| match (kind, item) {
                    (Kind::Binder | Kind::Declared | Kind::Variable, Item::Name(name)) => {
                        Some(Item::Name(change(*name)))
                    }
                    _ => None,
                });
            }
            _ => return self.clone(),
        }
        form.into()
    }
}
