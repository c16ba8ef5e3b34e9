//! The tree of a program. The core's constructs each have a variant of `Form`, and every other construct is a
//! `Construct` that carries its signature.

use std::hash::{Hash, Hasher};

use smallvec::SmallVec;
// This `Arc` keeps no count of weak references, which saves an atomic operation as each node is freed.
use triomphe::Arc;

use crate::feature::PackedFeatures;
use crate::signature::{self as tags, Kind, Signature, Tag};
use crate::{Feature, Features, Int, Name, deep};

// The order matters: `ALL`, `symbol`, the first seven of `Feature::ALL` and the operators' tags all follow it.
/// A binary operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op {
    /// `+`
    Add,
    /// `-`
    Sub,
    /// `*`
    Mul,
    /// `/`, which truncates toward zero.
    Div,
    /// `==`, which gives 0 or 1.
    Eq,
    /// `<`, which gives 0 or 1.
    Lt,
    /// `>`, which gives 0 or 1.
    Gt,
}

impl Op {
    #[doc(hidden)]
    pub const ALL: [Op; 7] = [Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Eq, Op::Lt, Op::Gt];

    /// Its spelling in the `simpl` and `json` syntaxes.
    pub fn symbol(self) -> &'static str {
        ["+", "-", "*", "/", "==", "<", ">"][self as usize]
    }

    #[doc(hidden)]
    pub fn feature(self) -> Feature {
        Feature::ALL[self as usize]
    }
}

/// One `name = init` of a `let` or a `letrec`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Binding {
    /// The name that is bound.
    pub name: Name,
    /// Its initialiser.
    pub init: Expr,
}

/// The outermost construct of an expression, with its parts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
// With a discriminant of one byte, a `Form` is copied in pieces that straddle its words, and the processor stalls.
#[repr(u64)]
pub enum Form {
    /// A literal.
    Num(Int),
    /// A variable.
    Var(Name),
    /// `left op right`
    Binary(Op, Expr, Expr),
    /// `if condition then yes else no end`
    If(Expr, Expr, Expr),
    /// `let bindings in body end`
    Let(Vec<Binding>, Expr),
    /// `fun parameters => body`
    Fun(Vec<Name>, Expr),
    /// `callee(arguments)`
    Call(Expr, Vec<Expr>),
    /// `letrec bindings in body end`, where each initialiser is a `fun`.
    Letrec(Vec<Binding>, Expr),
    /// `name := value`
    Assign(Name, Expr),
    /// `(first; second)`
    Seq(Expr, Expr),
    /// A construct that a language declares. No program of the core holds one.
    Other(Construct),
}

/// One item of a part of a declared construct. A part that is a list has many, and any other has one.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Tree(Expr),
    Name(Name),
    Integer(Int),
    /// The bits of a double, and how it is written. An `f64` would be neither `Eq` nor `Hash`.
    Decimal(u64, Name),
    /// The text of a string, which is interned like a name.
    String(Name),
}

impl Item {
    pub fn decimal(x: f64) -> Item {
        Item::Decimal(x.to_bits(), Name::new(&x.to_string()))
    }

    pub fn tree(&self) -> Option<&Expr> {
        if let Item::Tree(e) = self { Some(e) } else { None }
    }

    pub fn name(&self) -> Option<Name> {
        if let Item::Name(name) = self { Some(*name) } else { None }
    }
}

/// The items of one part. Most parts have one, and that needs no allocation.
pub type Items = SmallVec<[Item; 1]>;

/// A declared construct with its parts. It is opaque: write it in some syntax to look inside.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Construct {
    signature: &'static Signature,
    parts: Box<[Items]>,
    /// The features that it and its subtrees need. They are kept here since `PackedFeatures` has room only
    /// for the core's.
    features: Features,
}

#[doc(hidden)]
impl Construct {
    /// `parts` has the items for each part of `signature`.
    pub fn node(signature: &'static Signature, parts: Vec<Vec<Item>>) -> Expr {
        Construct::of_items(signature, parts.into_iter().map(Items::from_vec).collect())
    }

    pub fn of_items(signature: &'static Signature, parts: Vec<Items>) -> Expr {
        Form::Other(Construct::new(signature, parts.into())).into()
    }

    fn new(signature: &'static Signature, parts: Box<[Items]>) -> Construct {
        let children = parts.iter().flatten().filter_map(Item::tree);
        let features = children.fold(signature.features, |all, child| all.union(child.features()));
        Construct { signature, parts, features }
    }

    pub fn signature(&self) -> &'static Signature {
        self.signature
    }

    pub fn parts(&self) -> &[Items] {
        &self.parts
    }

    /// The text of its part of this kind.
    pub fn text(&self, kind: Kind) -> Option<&'static str> {
        let index = self.signature.parts.iter().position(|part| part.kind == kind)?;
        if let Item::String(text) = self.parts[index].first()? { Some(text.as_str()) } else { None }
    }

    pub fn names(&self, kind: Kind) -> impl Iterator<Item = Name> {
        let of_kind = self.signature.parts.iter().zip(&self.parts).filter(move |(part, _)| part.kind == kind);
        of_kind.flat_map(|(_, items)| items).filter_map(Item::name)
    }

    /// A copy of this construct in which `change` may replace each item. An item stays where `change` gives `None`.
    pub fn changed(&self, mut change: impl FnMut(Kind, &Item) -> Option<Item>) -> Construct {
        let parts = self.signature.parts.iter().zip(&self.parts);
        let parts = parts.map(|(part, items)| {
            items.iter().map(|item| change(part.kind, item).unwrap_or_else(|| item.clone())).collect()
        });
        Construct::new(self.signature, parts.collect())
    }
}

impl Form {
    /// Gives the child at `place`, and steps `place` on. For a form of the core only the second number
    /// counts, as the index of the child. For a declared construct the two are a part and an item in it.
    #[inline(always)]
    fn next_child(&self, place: &mut (usize, usize)) -> Option<&Expr> {
        let index = place.1;
        place.1 += 1;
        match self {
            Form::Num(_) | Form::Var(_) => None,
            Form::Other(construct) => loop {
                match construct.parts.get(place.0)?.get(place.1 - 1) {
                    Some(Item::Tree(child)) => return Some(child),
                    _ => *place = (place.0 + 1, 1),
                }
            },
            Form::Fun(_, only) | Form::Assign(_, only) => (index == 0).then_some(only),
            Form::Binary(_, a, b) | Form::Seq(a, b) => [a, b].get(index).copied(),
            Form::If(a, b, c) => [a, b, c].get(index).copied(),
            Form::Call(callee, _) if index == 0 => Some(callee),
            Form::Call(_, args) => args.get(index - 1),
            Form::Let(bindings, body) | Form::Letrec(bindings, body) => {
                bindings.get(index).map(|b| &b.init).or((index == bindings.len()).then_some(body))
            }
        }
    }

    /// The features that this construct needs, its parts aside.
    #[inline(always)]
    fn features(&self) -> Features {
        /// A list with any `count` but one needs the feature `more` too.
        #[inline(always)]
        fn plural(base: Feature, more: Feature, count: usize) -> Features {
            if count == 1 { base.into() } else { Features::from(base).with(more) }
        }
        match self {
            Form::Num(n) if *n < Int::ZERO => Feature::Negative.into(),
            Form::Num(_) => Features::NONE,
            Form::Var(_) => Features::VARIABLES,
            Form::Binary(op, ..) => op.feature().into(),
            Form::If(..) => Feature::If.into(),
            Form::Let(bindings, _) => plural(Feature::Let, Feature::MultiLet, bindings.len()),
            Form::Fun(params, _) => plural(Feature::Fun, Feature::MultiArg, params.len()),
            Form::Call(_, args) => plural(Feature::Fun, Feature::MultiArg, args.len()),
            Form::Letrec(bindings, _) => plural(Feature::Letrec, Feature::MultiRec, bindings.len()),
            Form::Assign(..) => Features::VARIABLES.with(Feature::Assign),
            Form::Seq(..) => Feature::Seq.into(),
            Form::Other(construct) => construct.signature.features,
        }
    }
}

/// A form, with two facts about its whole subtree that are asked for too often to work out each time.
struct Node {
    form: Form,
    size: u32,
    /// The core's features that the subtree needs, and whether it also needs declared ones.
    features: PackedFeatures,
}

/// An immutable expression, cheap to clone. It displays in the `simpl` syntax and parses from it.
#[derive(Clone)]
pub struct Expr(Arc<Node>);

impl From<Form> for Expr {
    // The caller mostly knows the form, and then all the matching is compiled away.
    #[inline(always)]
    fn from(form: Form) -> Expr {
        let mut size = 1u32;
        let mut features = PackedFeatures::of(form.features());
        let mut place = (0, 0);
        let mut add = |child: &Expr| {
            size = size.saturating_add(child.0.size);
            features = features.union(child.0.features);
        };
        // The loop would serve an operator too; this branch is only a shortcut.
        if let Form::Binary(_, left, right) = &form {
            add(left);
            add(right);
        } else {
            while let Some(child) = form.next_child(&mut place) {
                add(child);
            }
        }
        Expr(Arc::new(Node { form, size, features }))
    }
}

impl Expr {
    /// The outermost construct, to match on.
    #[inline]
    pub fn form(&self) -> &Form {
        &self.0.form
    }

    /// The number of expression nodes. Binder names and brackets do not count.
    #[inline]
    pub fn size(&self) -> usize {
        self.0.size as usize
    }
}

/// What the other crates of the workspace need, beyond the documented interface.
#[doc(hidden)]
impl Expr {
    #[inline(always)]
    pub fn num(n: impl Into<Int>) -> Expr {
        Form::Num(n.into()).into()
    }

    pub fn var(name: Name) -> Expr {
        Form::Var(name).into()
    }

    pub fn binary(op: Op, left: Expr, right: Expr) -> Expr {
        Form::Binary(op, left, right).into()
    }

    pub fn let_one(name: Name, init: Expr, body: Expr) -> Expr {
        Form::Let(vec![Binding { name, init }], body).into()
    }

    /// The features that this tree needs.
    #[inline]
    pub fn features(&self) -> Features {
        // The packed set is the whole answer unless the tree has a declared construct. Such a construct stores
        // its own set, and a node of the core above one has to ask its children.
        self.0
            .features
            .features()
            .or_else(|| Some(self.construct()?.features))
            .unwrap_or_else(|| self.gather_features())
    }

    #[inline(never)]
    fn gather_features(&self) -> Features {
        let add = |all: Features, child: &Expr| all.union(child.features());
        let all = || self.children().fold(self.form().features(), add);
        if self.0.size > SHALLOW { deep(all) } else { all() }
    }

    /// Whether both are the very same node, not merely equal.
    pub fn is(&self, other: &Expr) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The direct subexpressions, in the order in which they are written.
    pub fn children(&self) -> impl Iterator<Item = &Expr> {
        let mut place = (0, 0);
        std::iter::from_fn(
            #[inline(always)]
            move || self.form().next_child(&mut place),
        )
    }

    /// Every subexpression, this one first.
    pub fn nodes(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            let end = pending.len();
            pending.extend(next.children());
            pending[end..].reverse();
            Some(next)
        })
    }

    /// The same construct around new children. `change` gets each child's index too.
    pub fn map(&self, mut change: impl FnMut(usize, &Expr) -> Expr) -> Expr {
        let mut index = 0;
        let mut next = |child: &Expr| {
            index += 1;
            deep(|| change(index - 1, child))
        };
        let mut rebind = |bindings: &[Binding], body| {
            let bindings = bindings.iter().map(|b| Binding { name: b.name, init: next(&b.init) }).collect();
            (bindings, next(body))
        };
        Expr::from(match self.form() {
            Form::Num(_) | Form::Var(_) => return self.clone(),
            Form::Let(bindings, body) => {
                let (bindings, body) = rebind(bindings, body);
                Form::Let(bindings, body)
            }
            Form::Letrec(bindings, body) => {
                let (bindings, body) = rebind(bindings, body);
                Form::Letrec(bindings, body)
            }
            Form::Binary(op, a, b) => Form::Binary(*op, next(a), next(b)),
            Form::If(a, b, c) => Form::If(next(a), next(b), next(c)),
            Form::Fun(params, body) => Form::Fun(params.clone(), next(body)),
            Form::Call(callee, args) => Form::Call(next(callee), args.iter().map(next).collect()),
            Form::Assign(name, value) => Form::Assign(*name, next(value)),
            Form::Seq(a, b) => Form::Seq(next(a), next(b)),
            Form::Other(construct) => Form::Other(construct.changed(|_, item| {
                if let Item::Tree(child) = item { Some(Item::Tree(next(child))) } else { None }
            })),
        })
    }

    pub fn construct(&self) -> Option<&Construct> {
        if let Form::Other(construct) = self.form() { Some(construct) } else { None }
    }

    /// The length of this node's lists of bindings, parameters or arguments. Where it has several groups of lists,
    /// this is about the first.
    pub fn count(&self) -> usize {
        match self.form() {
            Form::Let(bindings, _) | Form::Letrec(bindings, _) => bindings.len(),
            Form::Fun(params, _) => params.len(),
            Form::Call(_, args) => args.len(),
            Form::Other(Construct { signature, parts, .. }) => {
                signature.parts.iter().position(|part| part.is_plural).map_or(0, |at| parts[at].len())
            }
            _ => 0,
        }
    }

    #[inline(always)]
    pub(crate) fn tag(&self) -> Tag {
        match self.form() {
            Form::Num(_) => tags::NUM,
            Form::Var(_) => tags::VAR,
            Form::Binary(op, ..) => tags::FIRST_OPERATOR + *op as Tag,
            Form::If(..) => tags::IF,
            Form::Let(..) => tags::LET,
            Form::Letrec(..) => tags::LETREC,
            Form::Fun(..) => tags::FUN,
            Form::Call(..) => tags::CALL,
            Form::Assign(..) => tags::ASSIGN,
            Form::Seq(..) => tags::SEQ,
            Form::Other(construct) => construct.signature.tag,
        }
    }
}

/// A tree of fewer nodes cannot be deep enough to fill the stack.
const SHALLOW: u32 = 64;

/// Frees a deep tree without overflowing the stack.
impl Drop for Node {
    #[inline]
    fn drop(&mut self) {
        if self.size > SHALLOW {
            deep(|| self.form = Form::Num(Int::ZERO));
        }
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Expr) -> bool {
        self.is(other) || (self.size() == other.size() && deep(|| self.form() == other.form()))
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        deep(|| self.form().hash(state));
    }
}
