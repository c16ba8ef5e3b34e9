//! Reads the `make`, `use`, `draw`, `idiom` and `enlarge` lines of construct files, which `docs/constructs.md` describes. The first
//! two are written `make WEIGHT TYPE: TEXT where CLAUSES` and `use WEIGHT TYPE => TYPE: TEXT where CLAUSES`. A
//! type with a capital is a kind of phrase, such as a statement, and any other is a type of values.

use super::measure::Measure;
use super::production::{Filling, Hole, Home, Production, ProductionVariable, is_phrase};
use super::quotation::{Quotation, as_constructs, as_program, hole_variable, with_variables_for_holes};
use super::unfolding::{check_marks, depends_on_count};
use crate::concrete::Quoted;
use crate::signature::{Kind, NameReach};
use crate::types::{Inferred, Pattern, Typing, WORDS};
use crate::{Error, Expr, Features, Item, Limits, Name};

pub(super) const USUAL_WEIGHT: usize = 10;
const MOST_WEIGHT: usize = 1000;
/// The phrase that `$small` stands for in an idiom.
pub(super) const SMALL: &str = "Small";
const USAGE: &str = "expected a line like `make 10 num: $num + 1` or `use 10 num => Statement: print $it;`";

/// A letter, and perhaps digits. Such a word stands for a type, a name or a label that is chosen anew each time.
fn is_placeholder(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_alphabetic()) && word[1..].bytes().all(|b| b.is_ascii_digit())
}

/// The parts of `text` between the commas that are in no brackets.
fn listed(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let all = text.split(move |c| {
        depth += i32::from(c == '(' || c == '[') - i32::from(c == ')' || c == ']');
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
        if let Some(items) = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'))
            && text.len() <= 200
        {
            let items: Vec<Pattern> =
                listed(items).map(|item| self.pattern(item)).collect::<Result<_, _>>()?;
            return Ok(Pattern::list(items.into_iter()));
        }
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
pub(crate) fn draw(text: &str) -> Result<Vec<(usize, Pattern)>, Error> {
    let one = |(weight, word): (usize, &str)| match Variables::default().pattern(word)? {
        Pattern::Variable(_) => {
            Err(Error::new(format!("`{word}` stands for any type, and so cannot be drawn")))
        }
        ty => Ok((weight, ty)),
    };
    listed(text).map(weighted).map(one).collect()
}

impl Production {
    /// The production that gives `result` by the trees in `body`, which have these `holes`. Its variables have no types
    /// yet, and it has no clauses.
    pub(super) fn plain(weight: usize, result: Pattern, body: Vec<Expr>, holes: Vec<Hole>) -> Production {
        Production {
            weight,
            phrase: result.head().filter(|head| is_phrase(*head)),
            result,
            takes: None,
            features: body.iter().fold(Features::NONE, |all, e| all.union(as_program(e).features())),
            size: body.iter().map(Expr::size).sum::<usize>() - holes.len(),
            names: names(&body),
            body,
            holes,
            labels: Vec::new(),
            needs: Vec::new(),
            gives: Vec::new(),
            offers: Vec::new(),
            fails: false,
            traces: false,
            measure: None,
            variables: 0,
            least_size: 0,
        }
    }
}

/// What it takes to read the lines of one language.
pub(crate) struct ProductionReader<'r> {
    pub quotation: Quotation<'r>,
    /// The sort of a whole program.
    pub program: Name,
    /// All the features of the language.
    pub features: Features,
}

impl ProductionReader<'_> {
    /// Reads a `make` or a `use` line. It gives one production for each alternative; ` | ` stands between those.
    pub fn productions(&self, line: &str, is_use: bool) -> Result<Vec<Production>, Error> {
        let (weight, rest) = weighted(line);
        let (types, rest) = rest.split_once(':').ok_or_else(|| Error::new(USAGE))?;
        let (texts, clauses) = rest.rsplit_once(" where ").unwrap_or((rest, ""));
        let (takes, result) =
            types.split_once("=>").map_or((None, types), |(takes, result)| (Some(takes), result));
        if takes.is_some() != is_use {
            return Err(Error::new(USAGE));
        }
        let quoted = match result.trim() {
            sort if sort == self.program.as_str() => Quoted::Program,
            other if other.starts_with(char::is_uppercase) => Quoted::Phrase,
            _ => Quoted::Value,
        };
        let one = |text: &str| {
            // A production stands on one line, so a line end in it is written `\n`, and a bar between spaces `\|`.
            let (body, holes) =
                self.quotation.read(&text.replace("\\n", "\n").replace(" \\| ", " | "), quoted)?;
            let mut variables = Variables::default();
            let result = variables.pattern(result)?;
            let takes = takes.map(|text| variables.pattern(text)).transpose()?;
            let may_have_it = is_use || body.iter().map(Expr::size).sum::<usize>() == holes.len();
            let holes = holes.iter().map(|text| hole(text, &result, may_have_it, &mut variables));
            let holes = holes.collect::<Result<_, _>>()?;
            let mut production = Production { takes, ..Production::plain(weight, result, body, holes) };
            listed(clauses).try_for_each(|text| self.clause(text, &mut production, &mut variables))?;
            let trees = production.body.iter().chain(production.offers.iter().map(|(e, _)| e));
            let labels = trees
                .flat_map(Expr::nodes)
                .filter_map(Expr::construct)
                .flat_map(|construct| construct.names(Kind::Label));
            production.labels = labels
                .filter(|name| is_placeholder(name.as_str()))
                .map(|name| (name, variables.index(name.as_str())))
                .collect();
            Ok(Production { variables: variables.0.len(), ..production })
        };
        texts.split(" | ").map(one).collect()
    }

    /// Reads an `enlarge` line, which is the name of one of `measures` and then the rest of a `make` line.
    pub fn enlargers(&self, line: &str, measures: &[Measure]) -> Result<Vec<Production>, Error> {
        if matches!(self.quotation, Quotation::Core(_)) {
            return Err(Error::new("only a language with its own syntax can have enlargers"));
        }
        let (name, rest) = line.split_once(' ').unwrap_or((line, ""));
        let known = || measures.iter().map(|measure| measure.name);
        let measure = known().find(|measure| measure.as_str() == name);
        let measure = measure.ok_or_else(|| Error::unknown("measure", name, known().map(Name::as_str)))?;
        let all = self.productions(rest.trim(), false)?;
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

    /// Reads an `idiom` line. That is a `make` line whose type is inferred, and whose holes cannot see its variables.
    pub fn idiom(&self, text: &str, typing: &Typing) -> Result<Production, Error> {
        let Quotation::Core(grammar) = self.quotation else {
            return Err(Error::new(
                "an `idiom` line is for a language that extends `simpl`; write a `make` line",
            ));
        };
        let (tree, texts) = with_variables_for_holes(text, grammar)?;
        let mut given = Vec::new();
        let mut holes = Vec::new();
        for (index, text) in texts.iter().enumerate() {
            let is_named =
                |(name, parts): &&(Name, Vec<Name>)| parts.is_empty() && name.as_str() == &text[1..];
            let (ty, of_hole) = match typing.constructors().iter().find(is_named) {
                Some((name, _)) => (*name, *name),
                None if text == "$small" => (WORDS.int, Name::new(SMALL)),
                None => {
                    let advice = "write `$small`, or a type with no parts such as `$int`";
                    return Err(Error::new(format!("`{text}` is no hole; {advice}")));
                }
            };
            given.push((hole_variable(index), ty));
            holes.push(Hole::new(Pattern::constant(of_hole), Filling::One));
        }
        let Ok(Inferred::Type(result)) = typing.infer_open(&tree, &Limits::DEFAULT, &given) else {
            return Err(Error::new("this idiom has no type by the typing rules"));
        };
        // A longer name is no placeholder, and a hole could use a variable that it hides.
        let mut count = 0;
        let tree = crate::binding::rename_bound(&tree, &mut |_| {
            count += 1;
            Name::new(&format!("v{count}"))
        });
        let body = vec![as_constructs(&tree, grammar)?];
        Ok(Production::plain(USUAL_WEIGHT, result.with_default(typing.default_type), body, holes))
    }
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
                may_hide: false,
            });
        }
    }
    all
}

/// Reads a hole such as `$num` or `${list(t)}*`. A final `*` asks for as many items as there is room for, and a
/// `!` for one item for each unread variable. In a `use` line, `$it` is the value that is used.
fn hole(text: &str, result: &Pattern, may_be_it: bool, variables: &mut Variables) -> Result<Hole, Error> {
    let inside = text.trim_matches(['$', '{', '}', '*', '!']);
    Ok(match text.chars().next_back() {
        _ if inside == "it" && !may_be_it => return Err(Error::new("in a `make` line, `$it` stands alone")),
        _ if inside == "it" => Hole::new(result.clone(), Filling::It),
        Some('*') => Hole::new(variables.pattern(inside)?, Filling::Many),
        Some('!') => Hole::new(variables.pattern(inside)?, Filling::Unused),
        _ => Hole::new(variables.pattern(inside)?, Filling::One),
    })
}

impl ProductionReader<'_> {
    /// Reads one of the clauses after `where`, and changes `production` as it says.
    fn clause(
        &self,
        text: &str,
        production: &mut Production,
        variables: &mut Variables,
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
            "with" => production.features = production.features.with(self.features.named(rest)?),
            "in" => production.needs.push(variables.pattern(rest)?),
            "gives" => production.gives.push(variables.pattern(rest)?),
            "offers" => {
                let (phrase, ty) = rest.split_once(':').ok_or_else(unknown)?;
                let (trees, holes) = self.quotation.read(phrase, Quoted::Value)?;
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
                let Some(named) =
                    production.names.iter_mut().find(|local| local.name.as_str() == name.trim())
                else {
                    return Ok(());
                };
                let is_bound = production
                    .body
                    .iter()
                    .flat_map(Expr::nodes)
                    .any(|node| binding(node, named.name).is_some());
                named.is_new = home.is_none() && is_bound;
                named.home = home.unwrap_or_default();
                named.ty = Some(variables.pattern(ty)?);
                named.is_constant = word == "const";
                named.is_late = word == "late";
            }
        }
        Ok(())
    }
}
