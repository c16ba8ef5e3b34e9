//! Signatures: what a construct is made of, as the `syntax` line in its construct file says, such as
//! `syntax while(cond: expr, body: expr provides loop)`. `language/headings.rs` reads those lines. All code
//! that walks, builds or checks a tree of declared constructs works from the signatures.

use std::sync::{LazyLock, Mutex, PoisonError};

use crate::{Features, Name};

/// The number of a construct, or of any other constructor that rules know.
pub(crate) type Tag = u16;

/// A record has at most this many parts, since the engine keeps parts in arrays of this fixed length.
pub(crate) const MOST_PARTS: usize = 4;

// The tags of the core's constructs. Each is an index into `CORE`.
pub(crate) const NUM: Tag = 0;
pub(crate) const VAR: Tag = 1;
/// The operators follow in the order of `Op::ALL`.
pub(crate) const FIRST_OPERATOR: Tag = 2;
pub(crate) const IF: Tag = 9;
pub(crate) const LET: Tag = 10;
pub(crate) const LETREC: Tag = 11;
pub(crate) const FUN: Tag = 12;
pub(crate) const CALL: Tag = 13;
pub(crate) const ASSIGN: Tag = 14;
/// The last tag of the core.
pub(crate) const SEQ: Tag = 15;
/// The first tag of a declared construct. Those between `SEQ` and this are the engine's own, for lists,
/// integers and the like.
pub(crate) const FIRST_DECLARED: Tag = 27;

/// The tag of a repetition. No grammar and no rule knows it.
const REPETITION: Tag = Tag::MAX;

/// The constructs that have a variant of `Form` to themselves, by their tags, each with its number of parts.
#[rustfmt::skip]
pub(crate) const CORE: [(&str, usize); 16] = [
    ("num", 1), ("var", 1), ("add", 2), ("sub", 2), ("mul", 2), ("div", 2), ("eq", 2), ("lt", 2), ("gt", 2),
    ("if", 3), ("let", 3), ("letrec", 3), ("fun", 2), ("call", 2), ("assign", 2), ("seq", 2),
];

/// What one part holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A tree of this sort, such as `expr`.
    Tree(Name),
    /// A name that the construct binds in those of its parts that are `is_scoped`, as a function binds a parameter.
    Binder,
    /// A name that the construct declares, as `var a = 1;` does. The name is in scope inside the construct,
    /// and in the later children of the parent node. This has nothing to do with `Signature::is_declared`.
    Declared,
    /// The name of a variable that the construct reads or assigns.
    Variable,
    /// A name that is no variable, such as that of a field.
    Label,
    Integer,
    Decimal,
    String,
    /// The exact text of a program, which is written instead of its tree. A target thus gets the spacing and
    /// comments of a case, or a text that does not parse.
    Source,
    /// White space or a comment that is written between every two tokens of a program, to test that a target skips it.
    Gap,
}

/// How far a declared name or a binder is in force in the real language. Walks over a tree ignore this, and
/// use the scopes that `Kind` describes. The generator reads it, to avoid a name that would capture an
/// earlier use of an outer variable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum NameReach {
    /// Only from the declaration on.
    #[default]
    Onward,
    /// In the whole list of statements around the declaration, as with JavaScript's `let`.
    Block,
    /// In the whole function around the declaration, as with JavaScript's `var`.
    Function,
}

/// One part of a construct, such as the condition of an `if`.
#[derive(Clone, Debug)]
pub struct Part {
    pub name: Name,
    pub kind: Kind,
    /// Whether the part is a list of items.
    pub is_plural: bool,
    /// The lists of one node that are in the same group have the same length. Groups count from 0.
    pub group: usize,
    /// Whether the names that this part declares are declared by its construct too, as in a nested pattern.
    pub is_exported: bool,
    /// Whether the construct's binders are in scope in this part. In a signature, the scoped parts come after
    /// all other parts that are trees.
    pub is_scoped: bool,
    /// Whether a language that promises no order may run it before or after its unordered siblings.
    pub is_unordered: bool,
    /// Whether the construct gives a value to the variable that stands here.
    pub is_assigned: bool,
    /// It matters only for a part of the kind `Declared` or `Binder`.
    pub reach: NameReach,
    /// The contexts that begin at this part, as `loop` does at the body of a `while`.
    pub provides: Vec<Name>,
    /// The contexts that end at this part, as `loop` does at the body of a function.
    pub cuts: Vec<Name>,
}

impl Part {
    /// A part with none of the marks that a signature may give it.
    pub(crate) fn plain(name: Name, kind: Kind, is_plural: bool) -> Part {
        Part {
            name,
            kind,
            is_plural,
            group: 0,
            is_exported: false,
            is_scoped: false,
            is_unordered: false,
            is_assigned: false,
            reach: NameReach::Onward,
            provides: Vec::new(),
            cuts: Vec::new(),
        }
    }

    pub fn is_tree(&self) -> bool {
        matches!(self.kind, Kind::Tree(_))
    }

    /// The contexts inside this part, given those around its node.
    pub fn inside(&self, around: &[Name]) -> Vec<Name> {
        let kept =
            around.iter().filter(|context| !self.cuts.contains(context) && !self.provides.contains(context));
        kept.chain(&self.provides).copied().collect()
    }

    /// How many items it has in a node whose groups of lists have these `lengths`.
    pub fn length(&self, lengths: &[usize]) -> usize {
        if self.is_plural { lengths[self.group] } else { 1 }
    }
}

/// One construct of a language.
#[derive(Debug)]
pub struct Signature {
    pub name: Name,
    pub(crate) tag: Tag,
    pub parts: Vec<Part>,
    /// Its sort, and then each wider sort that holds that one.
    pub sorts: Vec<Name>,
    /// The contexts that must be in force where the construct stands: `break` needs `loop`. These are not the
    /// needs of a cause.
    pub needs: Vec<Name>,
    /// Whether the construct is marked as one that can run for ever. The core's generator then writes it only
    /// as part of an idiom, which is known to end. The other generator ignores the mark: its loops come from
    /// productions, whose text has the counter or the exit.
    pub is_endless: bool,
    /// Whether it is a syntax error, written on purpose to see that a parser refuses it.
    pub is_wrong: bool,
    /// Whether it makes a function, whose body is its last part. No context around the function holds inside it.
    pub is_function: bool,
    /// Whether it means the same wherever it stands in its list of statements, as JavaScript's function
    /// declaration does.
    pub is_hoisted: bool,
    /// Whether it declares a class. A report then calls that class `A` or `B`.
    pub is_class: bool,
    /// The features that a program uses by having this construct. Mostly that is the one whose `feature` line
    /// stands above the `syntax` line. The core's `num` has none.
    pub features: Features,
    /// If it is how a program writes a type, as in an annotation, the constructor of that type.
    pub written_type: Option<Name>,
}

/// The sort of the types that a program writes. Its constructs come from the `type` lines.
pub fn type_sort() -> Name {
    static SORT: LazyLock<Name> = LazyLock::new(|| Name::new("type"));
    *SORT
}

impl Signature {
    /// A construct with none of the marks that a `syntax` line may give it, and of no feature.
    pub(crate) fn plain(name: Name, tag: Tag, parts: Vec<Part>, sorts: Vec<Name>) -> Signature {
        Signature {
            name,
            tag,
            parts,
            sorts,
            needs: Vec::new(),
            is_endless: false,
            is_wrong: false,
            is_function: false,
            is_hoisted: false,
            is_class: false,
            features: Features::NONE,
            written_type: None,
        }
    }

    /// The construct that an enlarger writes as `$[ … ]` in a list of this `sort`. It holds the items that are to be
    /// repeated. It belongs to no language, and is gone once a program has been unfolded.
    pub(crate) fn repetition(sort: Name) -> &'static Signature {
        static BY_SORT: Mutex<Vec<&'static Signature>> = Mutex::new(Vec::new());
        let mut known = BY_SORT.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(signature) = known.iter().find(|signature| signature.is_of(sort)) {
            return signature;
        }
        let items = Part::plain(Name::new("repeated"), Kind::Tree(sort), true);
        let signature =
            Box::leak(Box::new(Signature::plain(Name::new("$["), REPETITION, vec![items], vec![sort])));
        known.push(signature);
        signature
    }

    pub fn is_repetition(&self) -> bool {
        self.tag == REPETITION
    }

    /// Whether the construct is beyond the core, so that its nodes are `Form::Other`.
    pub fn is_declared(&self) -> bool {
        self.tag >= FIRST_DECLARED
    }

    /// How many declared constructs come before it. Files declare the plainer ones first, so the shrinker
    /// prefers a lower number.
    pub fn order(&self) -> usize {
        self.tag.saturating_sub(FIRST_DECLARED).into()
    }

    pub fn is_of(&self, sort: Name) -> bool {
        self.sorts.contains(&sort)
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.parts.iter().any(|part| part.kind == kind)
    }

    /// Whether it only says how a program is laid out, and so needs no template.
    pub fn is_layout(&self) -> bool {
        self.has(Kind::Source) || self.has(Kind::Gap)
    }

    pub fn is_plural(&self) -> bool {
        self.parts.iter().any(|part| part.is_plural)
    }

    /// How many groups of lists it has.
    pub fn groups(&self) -> usize {
        self.parts.iter().rfind(|part| part.is_plural).map_or(0, |part| part.group + 1)
    }

    /// Whether the lists of each group are equally long, where `length` gives that of each part by its index.
    pub fn takes_lengths(&self, length: impl Fn(usize) -> usize) -> bool {
        let lists = || self.parts.iter().enumerate().filter(|(_, part)| part.is_plural);
        lists()
            .zip(lists().skip(1))
            .all(|((this, a), (next, b))| a.group != b.group || length(this) == length(next))
    }

    /// Whether the part at `index` is a list that can grow or shrink alone.
    pub fn is_free_list(&self, index: usize) -> bool {
        let is_beside = |other: &&Part| other.is_plural && other.group == self.parts[index].group;
        self.parts[index].is_plural && self.parts.iter().filter(is_beside).count() == 1
    }
}

/// A language has one signature for each name.
impl PartialEq for Signature {
    fn eq(&self, other: &Signature) -> bool {
        self.name == other.name
    }
}

impl Eq for Signature {}

impl std::hash::Hash for Signature {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}
