//! The productions that follow from a language's signatures and typing rules, so that it needs no `make` lines.
//!
//! Each construct is written with holes for its trees, and each of its typing rules then says which types the holes
//! and the variables have. Without typing rules, all expressions have the one type `any`. A sort other than `expr` is a
//! kind of phrase, called by its name with a capital.

use super::production::{Filling, Hole, Production};
use super::reading::{SMALL, USUAL_WEIGHT};
use crate::signature::{Kind, Part, Signature, type_sort};
use crate::types::{Pattern, Shape, Typing};
use crate::{Construct, Expr, Grammar, Item, Name, expression_sort};

/// The lengths that a list is written with, each with its share of the construct's weight in tenths.
const LENGTHS: [(usize, usize); 4] = [(1, 6), (2, 3), (0, 1), (3, 1)];
const INTEGERS: [u8; 7] = [1, 2, 3, 0, 5, 7, 10];
const DECIMALS: [f64; 5] = [1.0, 0.0, 2.0, 0.5, 10.0];
const STRINGS: [&str; 4] = ["a", "b", "", "ab"];
/// Two letters, since a single one would be a placeholder.
const LABELS: [&str; 2] = ["aa", "bb"];
/// The weight of a construct, which its productions share.
const WEIGHT: usize = 3 * USUAL_WEIGHT;
/// Variables and what binds them are likelier, since most faults are about those.
const VARIABLE_WEIGHT: usize = 5 * WEIGHT;
const BINDER_WEIGHT: usize = 2 * WEIGHT;
/// A construct that takes a value of a type with parts is the way to use a variable of that type.
const ELIMINATION_WEIGHT: usize = 3 * WEIGHT;
/// Where any type will do, those with no parts share the first weight, and the others the second.
const TYPE_WEIGHTS: [usize; 2] = [70, 30];

/// What has been derived for one language.
pub(crate) struct Derived {
    pub productions: Vec<Production>,
    /// The types to draw, with their weights.
    pub types: Vec<(usize, Pattern)>,
    /// Whether the language has variables, and no way to bind or declare one.
    pub has_free_variables: bool,
}

pub(crate) struct Deriver<'d> {
    pub grammar: &'d Grammar,
    pub typing: &'d Typing,
    /// The construct that reads a variable.
    pub variable: Option<&'static Signature>,
    /// The sort of a whole program.
    pub program: Name,
}

fn phrase(sort: Name) -> Pattern {
    let (first, rest) = sort.as_str().split_at(1);
    Pattern::constant(Name::new(&format!("{}{rest}", first.to_uppercase())))
}

/// The production whose text is one hole.
fn passing(weight: usize, result: Pattern, hole: Hole) -> Production {
    Production { variables: 1, ..Production::plain(weight, result, vec![Expr::num(0)], vec![hole]) }
}

impl Deriver<'_> {
    pub fn derive(&self) -> Derived {
        let is_made = |signature: &&Signature| {
            !signature.is_layout()
                && !signature.is_wrong
                && !signature.is_endless
                && signature.written_type.is_none()
        };
        let mut productions: Vec<Production> =
            self.grammar.iter().filter(is_made).flat_map(|signature| self.of_construct(signature)).collect();
        let types = self.types_made_by(&productions);
        let any = Pattern::Variable(0);
        let whole = if self.is_value(self.program) { any.clone() } else { phrase(self.program) };
        productions.push(passing(WEIGHT, Pattern::constant(self.program), Hole::new(whole, Filling::One)));
        if let Some(variable) = self.variable.filter(|variable| variable.is_of(expression_sort())) {
            productions.push(passing(VARIABLE_WEIGHT, any.clone(), Hole::new(any.clone(), Filling::It)));
            let unbound = Construct::node(variable, vec![vec![Item::Name(Name::new("zq"))]]);
            let plain = Production::plain(WEIGHT, any, vec![unbound], Vec::new());
            productions.push(Production { fails: true, variables: 1, ..plain });
        }
        if let Some(literal) = self
            .grammar
            .iter()
            .find(|signature| matches!(&signature.parts[..], [only] if only.kind == Kind::Integer))
        {
            let small = |number: u8| {
                let body = vec![Construct::node(literal, vec![vec![Item::Integer(number.into())]])];
                Production::plain(WEIGHT, Pattern::constant(Name::new(SMALL)), body, Vec::new())
            };
            productions.extend([2, 3, 1, 4, 0].map(small));
        }
        let binds = |signature: &Signature| signature.has(Kind::Binder) || signature.has(Kind::Declared);
        Derived { productions, types, has_free_variables: !self.grammar.iter().any(binds) }
    }

    /// Whether trees of `sort` have a value, and so a type.
    fn is_value(&self, sort: Name) -> bool {
        let expressions = || self.grammar.iter().filter(|signature| signature.sorts[0] == expression_sort());
        sort == expression_sort()
            || (expressions().next().is_some() && expressions().all(|signature| signature.is_of(sort)))
    }

    /// The types of the values that `productions` make, each with variables for its parts.
    fn types_made_by(&self, productions: &[Production]) -> Vec<(usize, Pattern)> {
        let mut types: Vec<&Pattern> = Vec::new();
        for production in productions.iter().filter(|production| production.phrase.is_none()) {
            if production.result.head().is_some()
                && types.iter().all(|known| known.head() != production.result.head())
            {
                types.push(&production.result);
            }
        }
        if types.is_empty() {
            return vec![(1, any())];
        }
        let class = |ty: &Pattern| usize::from(ty.has_variables());
        let weight = |ty: &Pattern| {
            TYPE_WEIGHTS[class(ty)].div_ceil(types.iter().filter(|other| class(other) == class(ty)).count())
        };
        types.iter().map(|ty| (weight(ty), (*ty).clone())).collect()
    }

    fn of_construct(&self, signature: &'static Signature) -> Vec<Production> {
        // A lone list of phrases, such as the statements of a block, takes as many as there is room for.
        let lists: Vec<&Part> = signature.parts.iter().filter(|part| part.is_plural).collect();
        let has_run = matches!(lists[..], [only] if matches!(only.kind, Kind::Tree(sort) if !self.is_value(sort) && sort != type_sort()));
        let lengths = if has_run { vec![(vec![1], 10)] } else { list_lengths(signature.groups()) };
        let spellings =
            signature.parts.iter().map(|part| constants(part.kind).len()).max().unwrap_or(0).max(1);
        let binds = signature.has(Kind::Binder) || signature.has(Kind::Declared);
        let weight = if binds { BINDER_WEIGHT } else { WEIGHT };
        let mut all = Vec::new();
        // A `let` of the core binds at least one name.
        let may_be_empty = signature.is_declared() || lists.len() < 2;
        for (lists, tenths) in
            lengths.into_iter().filter(|(lengths, _)| may_be_empty || !lengths.contains(&0))
        {
            for spelling in 0..spellings {
                let (piece, kinds) = with_holes(signature, &lists, spelling);
                let shapes = self.shapes(&piece, signature, kinds.len());
                let weight = (weight * tenths).div_ceil(10 * spellings * shapes.len().max(1));
                for shape in shapes {
                    let production = self.production(weight, &piece, &kinds, has_run, shape);
                    all.extend(self.in_each_sort(signature, &production));
                }
            }
        }
        all
    }

    /// A shape for each typing rule of the construct. Where there is none, all its parts have the same type.
    fn shapes(&self, piece: &Expr, signature: &Signature, holes: usize) -> Vec<Shape> {
        let rules = self.typing.rules_for(signature);
        if rules.is_empty() {
            let (result, variables) =
                if self.typing.rules().is_empty() { (any(), 0) } else { (Pattern::Variable(0), 1) };
            return vec![Shape { result, holes: vec![None; holes], names: Vec::new(), variables }];
        }
        let specified = rules.iter().filter(|rule| !self.typing.rules()[**rule].rule.is_unspecified());
        specified.filter_map(|rule| self.typing.shape(piece, *rule)).collect()
    }

    /// The production of `piece`, whose holes are in these `parts`. With `has_run`, its list is one hole.
    fn production(
        &self,
        weight: usize,
        piece: &Expr,
        parts: &[&Part],
        has_run: bool,
        shape: Shape,
    ) -> Production {
        let Shape { result, holes, names, mut variables } = shape;
        let mut any_type = || {
            variables += 1;
            Pattern::Variable(variables - 1)
        };
        let hole = |(part, ty): (&&Part, Option<Pattern>)| match part.kind {
            Kind::Tree(sort) if !self.is_value(sort) && sort != type_sort() => {
                Hole::new(phrase(sort), if has_run && part.is_plural { Filling::Many } else { Filling::One })
            }
            _ => Hole::new(ty.unwrap_or_else(&mut any_type), Filling::One),
        };
        let holes = parts.iter().zip(holes).map(hole).collect();
        let mut production = Production::plain(weight, result, vec![piece.clone()], holes);
        for variable in &mut production.names {
            let known = names.iter().find(|(name, _)| *name == variable.name).map(|(_, ty)| ty.clone());
            variable.ty = Some(known.unwrap_or_else(&mut any_type));
            variable.is_new = piece.mention() != Some(variable.name);
        }
        let signature = piece.construct().map(Construct::signature);
        production.needs =
            signature.iter().flat_map(|signature| &signature.needs).copied().map(Pattern::constant).collect();
        production.gives =
            parts.iter().flat_map(|part| &part.provides).copied().map(Pattern::constant).collect();
        Production { variables, ..production }
    }

    /// `production` as a phrase of each sort that holds its construct, and as a value if that is an expression.
    fn in_each_sort(&self, signature: &Signature, production: &Production) -> Vec<Production> {
        let as_phrase = |sort: &Name| Production {
            result: phrase(*sort),
            phrase: phrase(*sort).head(),
            ..production.clone()
        };
        let mut all: Vec<Production> =
            signature.sorts.iter().filter(|sort| !self.is_value(**sort)).map(as_phrase).collect();
        // Variables are read by the production `$it`, which also applies the uses below.
        if signature.is_of(expression_sort()) && Some(signature) != self.variable {
            all.push(production.clone());
            all.extend(uses(signature, production));
        }
        all
    }
}

/// The lengths for so many `groups` of lists, each choice with its share in tenths. Lists that may differ in length
/// mostly do not.
fn list_lengths(groups: usize) -> Vec<(Vec<usize>, usize)> {
    if groups == 0 {
        return vec![(Vec::new(), 10)];
    }
    let alike = LENGTHS.map(|(length, tenths)| (vec![length; groups], tenths));
    let one_longer = |longer: usize| ((0..groups).map(|group| 1 + usize::from(group == longer)).collect(), 2);
    if groups == 1 { alike.into() } else { alike.into_iter().chain((0..groups).map(one_longer)).collect() }
}

/// The one type of a language with no typing rules.
fn any() -> Pattern {
    Pattern::constant(Name::new("any"))
}

/// `production` as a `use` line, if its first hole asks for a particular type and is outside its binders.
fn uses(signature: &Signature, production: &Production) -> Option<Production> {
    let first_part = signature.parts.iter().find(|part| part.is_tree())?;
    let takes = &production.holes.first()?.ty;
    if first_part.kind != Kind::Tree(expression_sort())
        || first_part.is_scoped
        || takes.head().is_none()
        || *takes == any()
    {
        return None;
    }
    let weight = if takes.has_variables() {
        production.weight * ELIMINATION_WEIGHT / WEIGHT
    } else {
        production.weight
    };
    let mut as_use = Production { takes: Some(takes.clone()), weight, ..production.clone() };
    as_use.holes[0].filling = Filling::It;
    Some(as_use)
}

/// The constants that a part of this kind is written with.
fn constants(kind: Kind) -> Vec<Item> {
    match kind {
        Kind::Integer => INTEGERS.map(|number| Item::Integer(number.into())).into(),
        Kind::Decimal => DECIMALS.map(Item::decimal).into(),
        Kind::String => STRINGS.map(|text| Item::String(Name::new(text))).into(),
        Kind::Label => LABELS.map(|text| Item::Name(Name::new(text))).into(),
        _ => Vec::new(),
    }
}

/// The construct with holes for its trees, placeholders for its names, and lists of these `lengths`. Its constants start
/// from the one with the index `spelling`. The second result has the part of each hole.
fn with_holes(
    signature: &'static Signature,
    lengths: &[usize],
    spelling: usize,
) -> (Expr, Vec<&'static Part>) {
    let mut parts_of_holes = Vec::new();
    let mut names = 0;
    let mut item = |part: &'static Part, index: usize| match (part.kind, &constants(part.kind)[..]) {
        (Kind::Tree(_), _) => {
            parts_of_holes.push(part);
            Item::Tree(Expr::num(parts_of_holes.len() - 1))
        }
        (_, []) => {
            names += 1;
            Item::Name(Name::new(&format!("x{names}")))
        }
        (_, constants) => constants[(spelling + index) % constants.len()].clone(),
    };
    let parts =
        signature.parts.iter().map(|part| (0..part.length(lengths)).map(|index| item(part, index)).collect());
    (Construct::node(signature, parts.collect()), parts_of_holes)
}
