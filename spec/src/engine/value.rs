//! The engine's values. Their contents live in an arena for the length of one run, so a `Value` is cheap to
//! copy and needs no freeing.

use std::cell::{Cell, OnceCell, RefCell};

use bumpalo::Bump;
use smallvec::SmallVec;
use typed_arena::Arena;

use super::constructors::*;
use crate::{Binding, Construct, Expr, Form, Int, Item, Items, Name, Op};

/// An environment whose names stand for the engine's values, which mostly are cells.
pub(crate) type Environment<'a> = super::env::Environment<'a, Value<'a>>;

/// A value that a rule can hold.
///
/// Each variant holds one word or one pointer, so that a value is copied as two registers. With any other
/// layout it goes through memory in pieces of unequal size, and the processor stalls on each copy.
#[derive(Clone, Copy)]
pub(crate) enum Value<'a> {
    /// An integer that fits a machine word.
    Small(i64),
    /// An integer outside the range of `Small`.
    Large(&'a Int),
    Decimal(&'a f64),
    /// A string. A `&str` is two words, so it stands behind one more pointer.
    Text(&'a &'a str),
    Name(Name),
    /// A piece of program.
    Expr(&'a Expr),
    Cell(&'a Cell<Value<'a>>),
    Env(&'a Environment<'a>),
    /// The tag of a constructor with no parts.
    Atom(usize),
    /// A list's first item and its rest.
    Cons(&'a [Value<'a>; 2]),
    Data(&'a Record<'a>),
}

/// A constructor with its parts. The slots of `parts` beyond the constructor's number of parts mean nothing.
pub(crate) struct Record<'a> {
    pub tag: Tag,
    pub parts: [Value<'a>; MOST_PARTS],
}

impl Default for Value<'_> {
    fn default() -> Self {
        Value::EMPTY
    }
}

impl<'a> Value<'a> {
    /// The empty list.
    pub const EMPTY: Value<'a> = Value::atom(NIL);

    #[inline(always)]
    pub const fn atom(tag: Tag) -> Value<'a> {
        Value::Atom(tag as usize)
    }

    #[inline(always)]
    pub fn is_atom(self, tag: Tag) -> bool {
        matches!(self, Value::Atom(atom) if atom == usize::from(tag))
    }

    #[inline(always)]
    pub fn tag(self) -> Tag {
        match self {
            Value::Small(_) | Value::Large(_) => INTEGER,
            Value::Atom(tag) => tag as Tag,
            Value::Data(record) => record.tag,
            Value::Cons(_) => CONS,
            Value::Name(_) | Value::Cell(_) | Value::Env(_) => OPAQUE,
            Value::Decimal(_) => DECIMAL,
            Value::Text(_) => STRING,
            Value::Expr(e) => e.tag(),
        }
    }

    /// The items of a list. Anything else has none.
    #[inline]
    pub fn items(mut self) -> impl Iterator<Item = Value<'a>> {
        std::iter::from_fn(move || {
            let Value::Cons([first, rest]) = self else { return None };
            self = *rest;
            Some(*first)
        })
    }

    pub fn int(self) -> Option<Int> {
        match self {
            Value::Small(n) => Some(n.into()),
            Value::Large(n) => Some(n.clone()),
            _ => None,
        }
    }

    #[inline]
    pub fn name(self) -> Option<Name> {
        if let Value::Name(name) = self { Some(name) } else { None }
    }

    /// The expression that stands for this value in a program.
    pub fn expr(self) -> Option<Expr> {
        if let Value::Expr(e) = self { Some(e.clone()) } else { self.int().map(Expr::num) }
    }
}

/// Owns everything that a run makes.
pub(crate) struct Heap<'h> {
    pub bump: &'h Bump,
    /// `bump` runs no destructors, so large integers and trees have arenas of their own. Most runs need
    /// neither, so each is made at its first use.
    integers: OnceCell<Arena<Int>>,
    expressions: OnceCell<Arena<Expr>>,
}

/// In bytes.
const LARGEST_KEPT_ARENA: usize = 1 << 20;

/// Runs `run` with the arena of this thread. The arena keeps its memory for the next run, unless it has grown
/// large.
pub(crate) fn with_heap<R>(run: impl FnOnce(&Heap) -> R) -> R {
    thread_local!(static BUMP: RefCell<Bump> = RefCell::default());
    BUMP.with_borrow_mut(|bump| {
        let result = run(&Heap::new(bump));
        if bump.allocated_bytes() > LARGEST_KEPT_ARENA {
            *bump = Bump::new()
        } else {
            bump.reset()
        }
        result
    })
}

impl<'h> Heap<'h> {
    pub fn new(bump: &'h Bump) -> Heap<'h> {
        Heap { bump, integers: OnceCell::new(), expressions: OnceCell::new() }
    }

    pub fn int(&self, n: Int) -> Value<'_> {
        i64::try_from(&n)
            .map_or_else(|_| Value::Large(self.integers.get_or_init(Arena::new).alloc(n)), Value::Small)
    }

    pub fn expr(&self, e: Expr) -> Value<'_> {
        Value::Expr(self.expressions.get_or_init(Arena::new).alloc(e))
    }

    #[inline(always)]
    pub fn cell<'a>(&'a self, value: Value<'a>) -> Value<'a> {
        Value::Cell(self.bump.alloc(Cell::new(value)))
    }

    #[inline(always)]
    pub fn list<'a>(&'a self, items: impl DoubleEndedIterator<Item = Value<'a>>) -> Value<'a> {
        items.rfold(Value::EMPTY, |rest, item| Value::Cons(self.bump.alloc([item, rest])))
    }

    /// Writes the parts of `value` to the start of `parts`, and gives its tag.
    #[inline(always)]
    pub fn unpack<'a>(&'a self, value: Value<'a>, parts: &mut [Value<'a>; MOST_PARTS]) -> Tag {
        match value {
            Value::Expr(e) => self.unpack_expression(e, parts),
            Value::Cons(pair) => {
                parts[0] = pair[0];
                parts[1] = pair[1];
                CONS
            }
            Value::Data(record) => {
                *parts = record.parts;
                record.tag
            }
            other => other.tag(),
        }
    }

    #[inline(always)]
    pub fn unpack_expression<'a>(&'a self, e: &'a Expr, parts: &mut [Value<'a>; MOST_PARTS]) -> Tag {
        match e.form() {
            Form::Num(n) => {
                parts[0] = i64::try_from(n).map_or(Value::Large(n), Value::Small);
                NUM
            }
            Form::Var(name) => {
                parts[0] = Value::Name(*name);
                VAR
            }
            Form::Binary(op, a, b) => {
                parts[0] = Value::Expr(a);
                parts[1] = Value::Expr(b);
                FIRST_OPERATOR + *op as Tag
            }
            Form::If(a, b, c) => {
                parts[0] = Value::Expr(a);
                parts[1] = Value::Expr(b);
                parts[2] = Value::Expr(c);
                IF
            }
            Form::Let(bindings, body) | Form::Letrec(bindings, body) => {
                parts[0] = self.list(bindings.iter().map(|b| Value::Name(b.name)));
                parts[1] = self.list(bindings.iter().map(|b| Value::Expr(&b.init)));
                parts[2] = Value::Expr(body);
                if matches!(e.form(), Form::Let(..)) { LET } else { LETREC }
            }
            Form::Fun(params, body) => {
                parts[0] = self.list(params.iter().map(|name| Value::Name(*name)));
                parts[1] = Value::Expr(body);
                FUN
            }
            Form::Call(callee, args) => {
                parts[0] = Value::Expr(callee);
                parts[1] = self.list(args.iter().map(Value::Expr));
                CALL
            }
            Form::Assign(name, value) => {
                parts[0] = Value::Name(*name);
                parts[1] = Value::Expr(value);
                ASSIGN
            }
            Form::Seq(a, b) => {
                parts[0] = Value::Expr(a);
                parts[1] = Value::Expr(b);
                SEQ
            }
            Form::Other(construct) => self.unpack_declared(construct, parts),
        }
    }

    #[inline(never)]
    fn unpack_declared<'a>(&'a self, construct: &'a Construct, parts: &mut [Value<'a>; MOST_PARTS]) -> Tag {
        let value = |item: &'a Item| match item {
            Item::Tree(e) => Value::Expr(e),
            Item::Name(name) => Value::Name(*name),
            Item::Integer(n) => i64::try_from(n).map_or(Value::Large(n), Value::Small),
            Item::Decimal(bits, _) => self.decimal(f64::from_bits(*bits)),
            Item::String(text) => Value::Text(self.bump.alloc(text.as_str())),
        };
        let of_part = |(part, items): (&Part, &'a Items)| {
            if part.is_plural { self.list(items.iter().map(value)) } else { value(&items[0]) }
        };
        let mut values = construct.signature().parts.iter().zip(construct.parts()).map(of_part);
        let [first @ .., last] = parts;
        first.iter_mut().zip(&mut values).for_each(|(slot, value)| *slot = value);
        if let Some(later) = values.rev().reduce(|rest, value| self.data(PAIR, [value, rest, rest, rest])) {
            *last = later;
        }
        construct.signature().tag
    }

    #[inline(always)]
    pub fn decimal(&self, x: f64) -> Value<'_> {
        Value::Decimal(self.bump.alloc(x))
    }

    #[inline(always)]
    pub fn data<'a>(&'a self, tag: Tag, parts: [Value<'a>; MOST_PARTS]) -> Value<'a> {
        Value::Data(self.bump.alloc(Record { tag, parts }))
    }

    pub fn text(&self, text: &str) -> Value<'_> {
        Value::Text(self.bump.alloc(&*self.bump.alloc_str(text)))
    }
}

/// The piece of program with this `signature` and the parts in these slots, if they are of the right kinds and lengths.
pub(super) fn build_syntax(signature: &'static Signature, slots: [Value; MOST_PARTS]) -> Option<Expr> {
    let mut values: SmallVec<[Value; MOST_PARTS]> = slots.into();
    while values.len() < signature.parts.len() {
        let Value::Data(later) = values.pop()? else { return None };
        values.extend_from_slice(&later.parts[..2]);
    }
    let item = |kind, value: Value| match (kind, value) {
        (Kind::Tree(_), _) => value.expr().map(Item::Tree),
        (Kind::Integer, _) => value.int().map(Item::Integer),
        (Kind::Decimal, Value::Decimal(x)) => Some(Item::decimal(*x)),
        (Kind::String | Kind::Source | Kind::Gap, Value::Text(text)) => Some(Item::String(Name::new(text))),
        (Kind::Binder | Kind::Declared | Kind::Variable | Kind::Label, Value::Name(name)) => {
            Some(Item::Name(name))
        }
        _ => None,
    };
    let part = |(part, value): (&Part, Value)| match part.is_plural {
        true => value.items().map(|element| item(part.kind, element)).collect(),
        false => item(part.kind, value).map(|only| smallvec::smallvec![only]),
    };
    let parts: Vec<Items> = signature.parts.iter().zip(values).map(part).collect::<Option<_>>()?;
    if signature.takes_lengths(|part| parts[part].len()) { Expr::of_parts(signature, parts) } else { None }
}

/// The construct `tag` with one of `names` for each part, as in `if e1 then e2 else e3 end`. A report shows
/// it to explain a rule. A `letrec` has none, as it binds only functions.
pub(crate) fn schematic(constructors: &Constructors, tag: Tag, names: &[Name]) -> Option<Expr> {
    if let Some(signature) = constructors.signature(tag) {
        let item = |(part, name): (&Part, &Name)| {
            vec![if part.is_tree() { Item::Tree(Expr::var(*name)) } else { Item::Name(*name) }]
        };
        return Some(Construct::node(signature, signature.parts.iter().zip(names).map(item).collect()));
    }
    let part = |at: usize| names.get(at).copied().map(Expr::var);
    let first = *names.first()?;
    Some(Expr::from(match tag {
        IF => Form::If(part(0)?, part(1)?, part(2)?),
        LET => Form::Let(vec![Binding { name: first, init: part(1)? }], part(2)?),
        FUN => Form::Fun(vec![first], part(1)?),
        CALL => Form::Call(part(0)?, vec![part(1)?]),
        ASSIGN => Form::Assign(first, part(1)?),
        SEQ => Form::Seq(part(0)?, part(1)?),
        FIRST_OPERATOR..IF => Form::Binary(Op::ALL[usize::from(tag - FIRST_OPERATOR)], part(0)?, part(1)?),
        _ => return None,
    }))
}
