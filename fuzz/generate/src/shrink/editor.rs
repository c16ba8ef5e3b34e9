//! Chooses the edits that suit a language: those that are tuned for the core, or those that follow from
//! signatures.

use bigstep_spec::binding::{free_variables, names};
use bigstep_spec::productions::has_repetition;
use bigstep_spec::signature::Kind;
use bigstep_spec::text::Source;
use bigstep_spec::{Expr, Features, Form, Int, Limits, Rules};
use oorandom::Rand32;

use super::declared_edits::{self, Cut};
use super::vocabulary::Vocabulary;
use super::{core_edits, core_neighbours, coupled, declared_neighbours, polish, tree};

/// A key that orders programs by how hard they are to read: by size, then by their constructs, then by the size
/// of their literals, and last by their names. The small numbers in it are penalties, and a lower key is
/// better.
pub fn complexity(e: &Expr) -> (usize, usize, Int, usize) {
    let mut clutter = 2 * free_variables(e).len();
    let mut magnitude = Int::ZERO;
    for node in e.nodes() {
        clutter += match node.form() {
            Form::Num(n) => {
                // This orders the literals 0, 1, -1, 2, -2 and so on.
                magnitude += n * n.signum() * 2u8 + u8::from(*n < Int::ZERO);
                0
            }
            // An operator that comes earlier in `Op` counts as plainer.
            Form::Binary(op, ..) => 1 + *op as usize,
            Form::Letrec(bindings, _) => 2 + 2 * bindings.len(),
            Form::Other(construct) => 1 + declared_edits::clutter(construct),
            _ => 1 + 2 * node.binders().len(),
        };
    }
    let spelling = names(e).into_iter().enumerate().map(|(index, name)| polish::oddness(index, name)).sum();
    (e.size(), clutter, magnitude, spelling)
}

/// Makes candidates for the shrinker.
pub(crate) struct Editor<'e> {
    rules: &'e Rules,
    /// What edits of declared constructs may bring in. `None` for a language with the core, which has edits
    /// of its own.
    vocabulary: Option<Vocabulary>,
}

/// The text of a program that is sent as someone wrote it. Edits of its tree would not change that text. If the
/// text parses, its tree is the only child of `e`.
fn source(e: &Expr) -> Option<&'static str> {
    e.construct()?.text(Kind::Source)
}

impl<'e> Editor<'e> {
    pub fn new(rules: &'e Rules, features: Features) -> Editor<'e> {
        let language = rules.language();
        Editor { rules, vocabulary: (!language.has_core()).then(|| Vocabulary::new(language, features)) }
    }

    /// Whether the text of `e` could be read back. An edit may have made a keyword into a name, or bound one
    /// name twice.
    pub fn is_readable(&self, e: &Expr) -> bool {
        match &self.rules.language().concrete {
            Some(syntax) => {
                e.nodes().flat_map(Expr::own_names).all(|name| !syntax.lexicon.is_keyword(name.as_str()))
            }
            None => tree::is_readable(e),
        }
    }

    /// The smaller programs that differ from `e` at the node at `position` in `Expr::nodes`. With
    /// `Cut::Items` only items of lists are dropped. `None` beyond the last node, and always for the core,
    /// whose edits are not made node by node.
    pub fn smaller_at(&self, e: &Expr, position: usize, cut: Cut) -> Option<Vec<Expr>> {
        let vocabulary = self.vocabulary.as_ref()?;
        if let Some(text) = source(e) {
            return (position == 0).then(|| e.children().cloned().chain(self.shortened(text)).collect());
        }
        let (node, sort) = *declared_edits::places(e, self.rules.language().sort).get(position)?;
        let options = if cut == Cut::Items {
            declared_edits::shorter(node)
        } else {
            // The constants that the node gives when the program runs, which may take its place. A folded program
            // cannot be run.
            let values = (node.size() > 1 && !has_repetition(e))
                .then(|| core_edits::values(e, self.rules).remove(&std::ptr::from_ref(node.form())));
            declared_edits::options(node, sort, &values.flatten().unwrap_or_default(), vocabulary)
        };
        Some(options.iter().map(|option| tree::replace(e, position, option)).collect())
    }

    /// The programs whose text is `text` without some consecutive lines, or else words. For each number of
    /// those, at most 40 places are tried.
    fn shortened(&self, text: &str) -> Vec<Expr> {
        let language = self.rules.language();
        let parts: [Vec<&str>; 2] =
            [text.split_inclusive('\n').collect(), text.split_inclusive([' ', '\n']).collect()];
        let texts = parts
            .iter()
            .flat_map(|parts| tree::cuts(parts.len(), 40).map(|cut| tree::without(parts, cut).concat()));
        texts
            .filter_map(|text| language.read_exactly(&Source::raw("", &text), &Limits::DEFAULT).ok())
            .collect()
    }

    /// The programs that one edit gives and that have fewer nodes, smallest first.
    pub fn smaller(&self, e: &Expr) -> Vec<Expr> {
        let mut all = match &self.vocabulary {
            None => core_edits::smaller(e, self.rules),
            Some(vocabulary) => {
                // The edits of one node come first, and then the coupled ones, which change several places
                // together.
                let local = (0..).map_while(|position| self.smaller_at(e, position, Cut::Any)).flatten();
                local
                    .chain(source(e).is_none().then(|| coupled::edits(e, vocabulary)).into_iter().flatten())
                    .collect()
            }
        };
        all.retain(|candidate| candidate.size() < e.size());
        all.sort_by_key(Expr::size);
        all
    }

    /// The programs of `smaller`, and then those of the same size that are easier to read.
    pub fn simpler(&self, e: &Expr) -> Vec<Expr> {
        let plainer = match &self.vocabulary {
            None => polish::plainer(e),
            // A text has no tree to polish, and a large program would take too long.
            Some(_) if source(e).is_some() || e.size() > polish::LARGEST => Vec::new(),
            Some(vocabulary) => [
                coupled::edits(e, vocabulary),
                polish::renamed(e),
                declared_edits::plainer(e, self.rules.language().sort, vocabulary),
            ]
            .concat(),
        };
        let to_beat = complexity(e);
        let mut all = self.smaller(e);
        all.extend(plainer.into_iter().filter(|candidate| complexity(candidate) < to_beat));
        all
    }

    /// A program that differs a little from `e`, at random.
    pub fn neighbour(&self, e: &Expr, random: &mut Rand32) -> Expr {
        let Some(vocabulary) = &self.vocabulary else { return core_neighbours::neighbour(e, random) };
        let plain = if source(e).is_some() { e.children().next().unwrap_or(e) } else { e };
        declared_neighbours::neighbour(plain, self.rules.language().sort, vocabulary, random)
    }
}

/// Programs that differ a little from `e`, at random.
pub fn neighbours<'m>(rules: &'m Rules, e: &'m Expr, seed: u64) -> impl Iterator<Item = Expr> + 'm {
    let editor = Editor::new(rules, rules.features());
    let mut random = Rand32::new(seed);
    std::iter::repeat_with(move || {
        Some(editor.neighbour(e, &mut random)).filter(|neighbour| editor.is_readable(neighbour))
    })
    .flatten()
}

/// The programs that one edit makes of `e` and that have fewer nodes, smallest first.
pub fn reductions(rules: &Rules, e: &Expr) -> Vec<Expr> {
    let editor = Editor::new(rules, rules.features());
    editor.smaller(e).into_iter().filter(|smaller| editor.is_readable(smaller)).collect()
}
