//! Lists every program in order of size. `fuzz --exhaustive` and the shrinker's search for the tiniest
//! failure use this.
//!
//! Programs are not collected but handed to a `visit` callback, which can stop the listing. `used` is always
//! the number of the names x, y and z that have occurred so far.

use std::ops::ControlFlow;

use bigstep_spec::signature::{Kind, Part, Signature};
use bigstep_spec::{Binding, Construct, Expr, Feature, Features, Form, Int, Item, Language, Name, Op};
use smallvec::SmallVec;

/// Makes a node from the names that it binds and its children. `None` if they make no valid node.
type Build<'b> = dyn Fn(&[Name], &[Expr]) -> Option<Form> + 'b;

/// The programs over some features and literals, closed or not. Of those that differ only by a consistent
/// change of names, one is listed: the one whose names first occur in the order x, y, z.
/// A binder has at most two names, and a call at most two arguments.
pub struct Enumeration {
    features: Features,
    /// Whether the language has the constructs of the core, beside any that it declares.
    has_core: bool,
    /// The sort of a whole program.
    sort: Name,
    declared: Vec<&'static Signature>,
    literals: Vec<Expr>,
    names: [Name; 3],
}

/// Whether the listing is to go on.
type Flow = ControlFlow<()>;
/// Takes a result, and how many names are in use after it.
type Visit<'v, T> = &'v mut dyn FnMut(T, usize) -> Flow;
/// As `Visit`, for a list of results.
type VisitAll<'v, T> = &'v mut dyn FnMut(&[T], usize) -> Flow;

/// After so many unwanted programs in a row, no more are looked at.
const MOST_UNWANTED: usize = 1_000_000;

impl Enumeration {
    pub fn new(
        language: &Language,
        features: Features,
        literals: impl IntoIterator<Item = Int>,
    ) -> Enumeration {
        let literals =
            literals.into_iter().map(Expr::num).filter(|n| features.allows(n.features())).collect();
        // Left out are the constructs that only lay out a program's text, and the deliberate syntax errors.
        let is_plain = |signature: &&Signature| {
            features.allows(signature.features) && !signature.is_layout() && !signature.is_wrong
        };
        let declared = language.grammar.declared().filter(is_plain).collect();
        let has_core = language.has_core();
        let sort = language.sort;
        Enumeration { features, has_core, sort, declared, literals, names: ["x", "y", "z"].map(Name::new) }
    }

    /// The first `most` programs of at most `largest` nodes.
    pub fn smallest(&self, largest: usize, most: usize) -> Vec<Expr> {
        self.smallest_where(largest, most, |_| true)
    }

    /// As `smallest`, of those that are `wanted`. It gives up after a long run of others.
    pub fn smallest_where(&self, largest: usize, most: usize, wanted: impl Fn(&Expr) -> bool) -> Vec<Expr> {
        let mut unwanted = 0;
        let mut all = Vec::new();
        let _ = (1..=largest).try_for_each(|size| {
            self.sized(self.sort, size, 0, &mut |e, _| {
                if all.len() == most || unwanted > MOST_UNWANTED {
                    return Flow::Break(());
                }
                unwanted += 1;
                if wanted(&e) {
                    all.push(e);
                    unwanted = 0;
                }
                Flow::Continue(())
            })
        });
        all
    }

    /// Visits each name that has occurred, and the first that has not.
    fn name(&self, used: usize, visit: Visit<Name>) -> Flow {
        self.names
            .iter()
            .take(used + 1)
            .enumerate()
            .try_for_each(|(index, name)| visit(*name, used.max(index + 1)))
    }

    /// Visits each list of `count` different names. The count is at most two.
    fn binders(&self, count: usize, used: usize, visit: VisitAll<Name>) -> Flow {
        match count {
            0 => visit(&[], used),
            1 => self.name(used, &mut |x, used| visit(&[x], used)),
            _ => self.name(used, &mut |x, used| {
                self.name(used, &mut |y, used| if x == y { Flow::Continue(()) } else { visit(&[x, y], used) })
            }),
        }
    }

    /// Visits each list that starts with `chosen` and goes on with a tree of each of `sorts`. The new trees
    /// have `size` nodes in all.
    fn parts(
        &self,
        chosen: &[Expr],
        sorts: &[Name],
        size: usize,
        used: usize,
        visit: VisitAll<Expr>,
    ) -> Flow {
        let count = sorts.len();
        if count == 0 {
            return visit(chosen, used);
        }
        let sizes = if count == 1 { size..=size } else { 1..=size.saturating_sub(count - 1) };
        sizes.into_iter().try_for_each(|first| {
            self.sized(sorts[0], first, used, &mut |e, used| {
                self.parts(&[chosen, &[e]].concat(), &sorts[1..], size - first, used, visit)
            })
        })
    }

    /// Visits each tree of `sort` with exactly `size` nodes.
    fn sized(&self, sort: Name, size: usize, used: usize, visit: Visit<Expr>) -> Flow {
        if self.has_core {
            self.of_the_core(size, used, visit)?;
        }
        for signature in self.declared.iter().filter(|signature| size > 0 && signature.is_of(sort)) {
            // Each group of lists has 0, 1 or 2 items, as a digit of `choice` says.
            let groups = signature.groups() as u32;
            for choice in 0..3usize.pow(groups) {
                let lengths: SmallVec<[usize; 2]> =
                    (0..groups).map(|group| choice / 3usize.pow(group) % 3).collect();
                let is_name =
                    |part: &&Part| matches!(part.kind, Kind::Binder | Kind::Declared | Kind::Variable);
                let names = signature.parts.iter().filter(is_name).map(|part| part.length(&lengths)).sum();
                let sorts_of = |part: &Part| match part.kind {
                    Kind::Tree(sort) => vec![sort; part.length(&lengths)],
                    _ => Vec::new(),
                };
                let children: Vec<Name> = signature.parts.iter().flat_map(sorts_of).collect();
                // A node has the size 1 exactly if it has no children, and `binders` lists at most two names.
                if children.is_empty() == (size == 1) && names <= 2 {
                    self.binders(names, used, &mut |xs, used| {
                        self.parts(&[], &children, size - 1, used, &mut |es, used| {
                            visit(node(signature, &lengths, xs, es), used)
                        })
                    })?;
                }
            }
        }
        Flow::Continue(())
    }

    /// As `sized`, for the constructs of the core.
    fn of_the_core(&self, size: usize, used: usize, visit: Visit<Expr>) -> Flow {
        let has = |feature| self.features.has(feature);
        if size == 0 {
            return Flow::Continue(());
        }
        if size == 1 {
            self.literals.iter().try_for_each(|literal| visit(literal.clone(), used))?;
            if self.features.has_variables() {
                self.name(used, &mut |x, used| visit(Expr::var(x), used))?;
            }
            return Flow::Continue(());
        }
        // Visits each node with `names` names and `count` children that `build` accepts.
        let mut nodes = |names: usize, count: usize, build: &Build| {
            self.binders(names, used, &mut |xs, used| {
                self.parts(&[], &[self.sort; 3][..count], size - 1, used, &mut |es, used| {
                    build(xs, es).map_or(Flow::Continue(()), |form| visit(form.into(), used))
                })
            })
        };
        // The lengths that a construct's list may have: none without the feature `base`, and only 1 without the
        // feature `plural`.
        let counts = |base, plural, all: std::ops::RangeInclusive<usize>| {
            all.filter(move |count| has(base) && (*count == 1 || has(plural)))
        };
        let bindings = |xs: &[Name], es: &[Expr]| -> Vec<Binding> {
            xs.iter().zip(es).map(|(name, init)| Binding { name: *name, init: init.clone() }).collect()
        };
        for op in Op::ALL.into_iter().filter(|op| has(op.feature())) {
            nodes(0, 2, &|_, es| Some(Form::Binary(op, es[0].clone(), es[1].clone())))?;
        }
        for count in counts(Feature::Let, Feature::MultiLet, 1..=2) {
            nodes(count, count + 1, &|xs, es| Some(Form::Let(bindings(xs, es), es[count].clone())))?;
        }
        if has(Feature::If) {
            nodes(0, 3, &|_, es| Some(Form::If(es[0].clone(), es[1].clone(), es[2].clone())))?;
        }
        if has(Feature::Seq) {
            nodes(0, 2, &|_, es| Some(Form::Seq(es[0].clone(), es[1].clone())))?;
        }
        for count in counts(Feature::Fun, Feature::MultiArg, 0..=2) {
            nodes(0, count + 1, &|_, es| Some(Form::Call(es[0].clone(), es[1..].to_vec())))?;
        }
        for count in counts(Feature::Letrec, Feature::MultiRec, 1..=2) {
            nodes(count, count + 1, &|xs, es| {
                let functions = es[..count].iter().all(|e| matches!(e.form(), Form::Fun(..)));
                functions.then(|| Form::Letrec(bindings(xs, es), es[count].clone()))
            })?;
        }
        if has(Feature::Assign) && self.features.has_variables() {
            nodes(1, 1, &|xs, es| Some(Form::Assign(xs[0], es[0].clone())))?;
        }
        for count in counts(Feature::Fun, Feature::MultiArg, 0..=2) {
            nodes(count, 1, &|xs, es| Some(Form::Fun(xs.to_vec(), es[0].clone())))?;
        }
        Flow::Continue(())
    }
}

/// A declared construct with these names and children, and with the plainest constants. Its groups of lists
/// have these `lengths`.
fn node(signature: &'static Signature, lengths: &[usize], names: &[Name], children: &[Expr]) -> Expr {
    let mut names = names.iter().copied();
    let mut children = children.iter().cloned();
    let mut item = |kind| match kind {
        Kind::Tree(_) => children.next().map(Item::Tree),
        Kind::Binder | Kind::Declared | Kind::Variable => names.next().map(Item::Name),
        Kind::Label => Some(Item::Name(Name::new("a"))),
        Kind::Integer => Some(Item::Integer(Int::ZERO)),
        Kind::Decimal => Some(Item::decimal(1.0)),
        Kind::String | Kind::Source | Kind::Gap => Some(Item::String(Name::new("a"))),
    };
    let parts = signature
        .parts
        .iter()
        .map(|part| (0..part.length(lengths)).filter_map(|_| item(part.kind)).collect());
    Construct::node(signature, parts.collect())
}
