//! Reads the `make`, `use`, `draw` and `enlarge` lines of construct files, which `docs/constructs.md` describes. The first
//! two are written `make WEIGHT TYPE: TEXT where CLAUSES` and `use WEIGHT TYPE => TYPE: TEXT where CLAUSES`. A
//! type with a capital is a kind of phrase, such as a statement, and any other is a type of values.

use super::measure::Measure;
use super::production::{Filling, Hole, Home, Production, ProductionVariable, is_phrase};
use super::unfolding::{check_marks, depends_on_count};
use crate::concrete::{Concrete, Quoted};
use crate::signature::{Kind, NameReach};
use crate::types::Pattern;
use crate::{Error, Expr, Features, Item, Name};

const USUAL_WEIGHT: usize = 10;
const MOST_WEIGHT: usize = 1000;
const USAGE: &str = "expected a line like `make 10 num: $num + 1` or `use 10 num => Statement: print $it;`";

/// A letter, and perhaps digits. Such a word stands for a type, a name or a label that is chosen anew each time.
fn is_placeholder(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_alphabetic()) && word[1..].bytes().all(|b| b.is_ascii_digit())
}

/// The parts of `text` between the commas that are in no brackets.
fn listed(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let all = text.split(move |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth == 0
    });
    all.map(str::trim).filter(|item| !item.is_empty())
}

/// Splits off the weight that `text` may start with.
fn weighted(text: &str) -> (usize, &str) {
    let found = text.split_once(' ').and_then(|(weight, rest)| Some((weight.parse().ok()?, rest.trim())));
    found.map_or((USUAL_WEIGHT, text), |(weight, rest): (usize, _)| (weight.min(MOST_WEIGHT), rest))
}

/// The type variables of one production.
#[derive(Default)]
struct Variables(Vec<String>);

impl Variables {
    /// The number of the type variable `word`, which is added if it is new.
    fn index(&mut self, word: &str) -> usize {
        self.0.iter().position(|known| known == word).unwrap_or_else(|| {
            self.0.push(word.to_owned());
            self.0.len() - 1
        })
    }

    /// Reads a type, such as `fun1(num, t)`. The limit of 200 bytes keeps the recursion shallow.
    fn pattern(&mut self, text: &str) -> Result<Pattern, Error> {
        let text = text.trim();
        let (word, parts) =
            text.strip_suffix(')').and_then(|rest| rest.split_once('(')).unwrap_or((text, ""));
        if word.is_empty() || text.len() > 200 || !word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        {
            return Err(Error::new(format!(
                "`{text}` is no type; write one like `num`, `t` or `fun1(num, t)`"
            )));
        } else if is_placeholder(text) {
            return Ok(Pattern::Variable(self.index(text)));
        }
        Ok(Pattern::Apply(
            Name::new(word),
            listed(parts).map(|part| self.pattern(part)).collect::<Result<_, _>>()?,
        ))
    }
}

/// Reads a `draw` line, which lists types with their weights: `draw 3 num, 1 str`. These are chosen where any
/// type will do.
pub(crate) fn draw(text: &str) -> Result<Vec<(usize, Name)>, Error> {
    let one = |(weight, word): (usize, &str)| match Variables::default().pattern(word)? {
        Pattern::Apply(name, parts) if parts.is_empty() => Ok((weight, name)),
        _ => Err(Error::new("only a type with no parts can be drawn")),
    };
    listed(text).map(weighted).map(one).collect()
}

/// Reads a `make` or a `use` line. It gives one production for each alternative; ` | ` stands between those.
/// `program` is the sort of a whole program, and `features` are all those of the language.
pub(crate) fn productions(
    line: &str,
    is_use: bool,
    (syntax, program, features): (&Concrete, Name, Features),
) -> Result<Vec<Production>, Error> {
    let (weight, rest) = weighted(line);
    let (types, rest) = rest.split_once(':').ok_or_else(|| Error::new(USAGE))?;
    let (texts, clauses) = rest.rsplit_once(" where ").unwrap_or((rest, ""));
    let (takes, result) =
        types.split_once("=>").map_or((None, types), |(takes, result)| (Some(takes), result));
    if takes.is_some() != is_use {
        return Err(Error::new(USAGE));
    }
    let quoted = match result.trim() {
        sort if sort == program.as_str() => Quoted::Program,
        other if other.starts_with(char::is_uppercase) => Quoted::Phrase,
        _ => Quoted::Value,
    };
    let one = |text: &str| {
        // A production stands on one line, so a line end in it is written `\n`. Each hole is read as one node.
        let (body, holes) = syntax.read_with_holes(&text.replace("\\n", "\n"), quoted)?;
        let mut variables = Variables::default();
        let mut production = Production {
            weight,
            result: variables.pattern(result)?,
            takes: takes.map(|text| variables.pattern(text)).transpose()?,
            features: body.iter().fold(Features::NONE, |all, e| all.union(e.features())),
            size: body.iter().map(Expr::size).sum::<usize>() - holes.len(),
            names: names(&body),
            body,
            phrase: None,
            holes: Vec::new(),
            labels: Vec::new(),
            needs: Vec::new(),
            gives: Vec::new(),
            offers: Vec::new(),
            fails: false,
            traces: false,
            measure: None,
            variables: 0,
            least_size: 0,
        };
        production.holes =
            holes.iter().map(|text| hole(text, &production, &mut variables)).collect::<Result<_, _>>()?;
        listed(clauses)
            .try_for_each(|text| clause(text, &mut production, &mut variables, syntax, features))?;
        let trees = production.body.iter().chain(production.offers.iter().map(|(e, _)| e));
        let labels = trees
            .flat_map(Expr::nodes)
            .filter_map(Expr::construct)
            .flat_map(|construct| construct.names(Kind::Label));
        production.labels = labels
            .filter(|name| is_placeholder(name.as_str()))
            .map(|name| (name, variables.index(name.as_str())))
            .collect();
        Ok(Production {
            variables: variables.0.len(),
            phrase: production.result.head().filter(|head| is_phrase(*head)),
            ..production
        })
    };
    texts.split(" | ").map(one).collect()
}

/// Reads an `enlarge` line, which is the name of one of `measures` and then the rest of a `make` line.
pub(crate) fn enlargers(
    line: &str,
    measures: &[Measure],
    language: (&Concrete, Name, Features),
) -> Result<Vec<Production>, Error> {
    let (name, rest) = line.split_once(' ').unwrap_or((line, ""));
    let known = || measures.iter().map(|measure| measure.name);
    let measure = known().find(|measure| measure.as_str() == name);
    let measure = measure.ok_or_else(|| Error::unknown("measure", name, known().map(Name::as_str)))?;
    let all = productions(rest.trim(), false, language)?;
    for production in &all {
        production.body.iter().try_for_each(|tree| check_marks(tree, false))?;
        // A phrase may bring the count in.
        let has_phrase = production.holes.iter().any(|hole| hole.ty.head().is_some_and(is_phrase));
        if !has_phrase && !production.body.iter().any(depends_on_count) {
            return Err(Error::new("an enlarger needs `Count` or a `$[ … ]`"));
        }
    }
    Ok(all.into_iter().map(|production| Production { measure: Some(measure), ..production }).collect())
}

/// If `node` declares or binds `name`: where the name is in force, and whether it may be declared again in a
/// scope that has it already.
fn binding(node: &Expr, name: Name) -> Option<(NameReach, bool)> {
    let signature = node.construct()?.signature();
    let mut parts = signature.parts.iter().zip(node.construct()?.parts());
    let (part, _) = parts.find(|(part, items)| {
        matches!(part.kind, Kind::Declared | Kind::Binder) && items.contains(&Item::Name(name))
    })?;
    Some((part.reach, part.reach == NameReach::Function || signature.is_hoisted))
}

/// Whether `node` gives a value to the variable `name`.
fn assigns(node: &Expr, name: Name) -> bool {
    let Some(construct) = node.construct() else { return false };
    let parts = construct.signature().parts.iter().zip(construct.parts());
    let mut targets =
        parts.filter(|(part, _)| part.is_assigned).flat_map(|(_, items)| items).filter_map(Item::tree);
    // A node that mentions a variable and has a child, as `x = $t` does, is taken for an assignment.
    let has_value = node.size() > 1 && node.declarations().next().is_none();
    node.declares(name)
        || (has_value && node.mention() == Some(name))
        || targets.any(|target| target.mention() == Some(name))
}

/// The placeholders for variables in `body`, before any clause has given them a type.
fn names(body: &[Expr]) -> Vec<ProductionVariable> {
    let mut all: Vec<ProductionVariable> = Vec::new();
    let nodes = || body.iter().flat_map(Expr::nodes);
    let functions =
        || nodes().filter(|node| node.construct().is_some_and(|construct| construct.signature().is_function));
    for name in nodes().flat_map(Expr::own_names).filter(|name| is_placeholder(name.as_str())) {
        if all.iter().all(|local| local.name != name) {
            let (reach, may_repeat) = nodes().find_map(|node| binding(node, name)).unwrap_or_default();
            // A function's own name belongs to the scope outside it. Any other name that it binds is inner.
            let holds = |function: &Expr| {
                !function.declares(name) && function.nodes().any(|node| binding(node, name).is_some())
            };
            all.push(ProductionVariable {
                name,
                ty: None,
                is_new: true,
                is_changed: nodes().any(|node| assigns(node, name)),
                is_constant: false,
                is_late: false,
                home: Home::Any,
                reach,
                may_repeat,
                is_inner: functions().any(holds),
            });
        }
    }
    all
}

/// Reads a hole such as `$num` or `${list(t)}*`. A final `*` asks for as many items as there is room for, and a
/// `!` for one item for each unread variable. In a `use` line, `$it` is the value that is used.
/// `Productions::new` works out `is_large` and `least_size` later.
fn hole(text: &str, production: &Production, variables: &mut Variables) -> Result<Hole, Error> {
    let inside = text.trim_matches(['$', '{', '}', '*', '!']);
    let (ty, filling) = match text.chars().next_back() {
        _ if inside == "it" && production.takes.is_none() && production.size > 0 => {
            return Err(Error::new("in a `make` line, `$it` stands alone"));
        }
        _ if inside == "it" => (production.result.clone(), Filling::It),
        Some('*') => (variables.pattern(inside)?, Filling::Many),
        Some('!') => (variables.pattern(inside)?, Filling::Unused),
        _ => (variables.pattern(inside)?, Filling::One),
    };
    Ok(Hole { ty, filling, is_large: false, least_size: 0 })
}

/// Reads one of the clauses after `where`, and changes `production` as it says.
fn clause(
    text: &str,
    production: &mut Production,
    variables: &mut Variables,
    syntax: &Concrete,
    features: Features,
) -> Result<(), Error> {
    let (word, rest) = text.split_once(' ').unwrap_or((text, ""));
    let unknown = || {
        Error::new(format!(
            "`{text}` is no clause; write `NAME: TYPE`, or start with old, own, outer, global, const, late, in, gives, offers, with, fails or traces"
        ))
    };
    match word {
        "fails" => production.fails = true,
        "traces" => production.traces = true,
        "with" => production.features = production.features.with(features.named(rest)?),
        "in" => production.needs.push(variables.pattern(rest)?),
        "gives" => production.gives.push(variables.pattern(rest)?),
        "offers" => {
            let (phrase, ty) = rest.split_once(':').ok_or_else(unknown)?;
            let (trees, holes) = syntax.read_with_holes(phrase, Quoted::Value)?;
            if !holes.is_empty() {
                return Err(unknown());
            }
            let tree = trees.into_iter().next().ok_or_else(unknown)?;
            production.offers.push((tree, variables.pattern(ty)?));
        }
        _ => {
            // `NAME: TYPE` gives a variable its type. With one of these words before it, the variable must be
            // in scope already, and belong to the function that the `Home` names.
            let homes = [
                ("old", Home::Any),
                ("own", Home::Innermost),
                ("outer", Home::Outer),
                ("global", Home::Global),
            ];
            let home = homes.into_iter().find_map(|(keyword, home)| (keyword == word).then_some(home));
            let text = if home.is_some() || matches!(word, "const" | "late") { rest } else { text };
            let (name, ty) = text.split_once(':').ok_or_else(unknown)?;
            // Alternatives share their clauses, and need not all have every name.
            let Some(named) = production.names.iter_mut().find(|local| local.name.as_str() == name.trim())
            else {
                return Ok(());
            };
            let is_bound =
                production.body.iter().flat_map(Expr::nodes).any(|node| binding(node, named.name).is_some());
            named.is_new = home.is_none() && is_bound;
            named.home = home.unwrap_or_default();
            named.ty = Some(variables.pattern(ty)?);
            named.is_constant = word == "const";
            named.is_late = word == "late";
        }
    }
    Ok(())
}
