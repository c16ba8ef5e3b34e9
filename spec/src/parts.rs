//! Any node as the parts of its signature, and back. Code that works from signatures then need not tell the core's
//! forms from declared constructs.

use std::borrow::Cow;

use smallvec::smallvec;

use crate::signature::{self as tags, Kind, Part, Signature};
use crate::{Binding, Construct, Expr, Form, Item, Items, Name, Op};

fn tree(e: &Expr) -> Items {
    smallvec![Item::Tree(e.clone())]
}

fn name(name: Name) -> Items {
    smallvec![Item::Name(name)]
}

#[doc(hidden)]
impl Expr {
    /// The items of each part, in the order of its signature.
    pub fn parts(&self) -> Cow<'_, [Items]> {
        Cow::Owned(match self.form() {
            Form::Other(construct) => return Cow::Borrowed(construct.parts()),
            Form::Num(n) => vec![smallvec![Item::Integer(n.clone())]],
            Form::Var(variable) => vec![name(*variable)],
            Form::Binary(..) | Form::If(..) | Form::Seq(..) => self.children().map(tree).collect(),
            Form::Let(bindings, body) | Form::Letrec(bindings, body) => vec![
                bindings.iter().map(|binding| Item::Name(binding.name)).collect(),
                bindings.iter().map(|binding| Item::Tree(binding.init.clone())).collect(),
                tree(body),
            ],
            Form::Fun(params, body) => vec![params.iter().copied().map(Item::Name).collect(), tree(body)],
            Form::Call(callee, args) => vec![tree(callee), args.iter().cloned().map(Item::Tree).collect()],
            Form::Assign(variable, value) => vec![name(*variable), tree(value)],
        })
    }

    /// The names that this node binds or declares, in the order of its parts.
    pub fn new_names(&self) -> Vec<Name> {
        let Some(construct) = self.construct() else { return self.binders() };
        let parts = construct.signature().parts.iter().zip(construct.parts());
        let naming = parts.filter(|(part, _)| matches!(part.kind, Kind::Binder | Kind::Declared));
        naming.flat_map(|(_, items)| items).filter_map(Item::name).collect()
    }

    /// The name of the variable that this node is, if it is nothing but one.
    pub fn bare_variable(&self) -> Option<Name> {
        let is_bare = self.construct().map_or(self.size() == 1, |construct| construct.parts().len() == 1);
        if is_bare { self.mention() } else { None }
    }

    /// The node of this `signature` with these `parts`. `None` if an item is of the wrong kind for a form of the core.
    pub fn of_parts(signature: &'static Signature, parts: Vec<Items>) -> Option<Expr> {
        if signature.is_declared() {
            return Some(Construct::of_items(signature, parts));
        }
        let trees =
            |part: usize| parts[part].iter().map(|item| item.tree().cloned()).collect::<Option<Vec<Expr>>>();
        let names = |part: usize| parts[part].iter().map(Item::name).collect::<Option<Vec<Name>>>();
        let tree = |part: usize| trees(part)?.pop();
        let bindings = || {
            Some(names(0)?.into_iter().zip(trees(1)?).map(|(name, init)| Binding { name, init }).collect())
        };
        Some(Expr::from(match signature.tag {
            tags::NUM => match parts[0].first()? {
                Item::Integer(n) => Form::Num(n.clone()),
                _ => return None,
            },
            tags::VAR => Form::Var(names(0)?.pop()?),
            tags::IF => Form::If(tree(0)?, tree(1)?, tree(2)?),
            tags::LET => Form::Let(bindings()?, tree(2)?),
            tags::LETREC => Form::Letrec(bindings()?, tree(2)?),
            tags::FUN => Form::Fun(names(0)?, tree(1)?),
            tags::CALL => Form::Call(tree(0)?, trees(1)?),
            tags::ASSIGN => Form::Assign(names(0)?.pop()?, tree(1)?),
            tags::SEQ => Form::Seq(tree(0)?, tree(1)?),
            operator => {
                Form::Binary(Op::ALL[usize::from(operator - tags::FIRST_OPERATOR)], tree(0)?, tree(1)?)
            }
        }))
    }
}

impl Signature {
    /// For each child of `node`, which is of this signature: the index of the child's part, and the child's index
    /// among the items of that part.
    pub fn places<'s>(&'s self, node: &'s Expr) -> impl Iterator<Item = (usize, usize)> + 's {
        let length = move |index: usize, part: &Part| match node.construct() {
            Some(construct) => construct.parts()[index].len(),
            None => part.length(&[node.count()]),
        };
        let trees = self.parts.iter().enumerate().filter(|(_, part)| part.is_tree());
        trees.flat_map(move |(index, part)| (0..length(index, part)).map(move |place| (index, place)))
    }
}
