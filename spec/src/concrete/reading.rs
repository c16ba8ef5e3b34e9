//! Reads a text by the templates. At each place the longest match wins, and operators go by their precedence.

use rustc_hash::FxHashMap;

use super::layout::{described, with_indentation};
use super::phrases::{Pattern, Step};
use super::tokens::{Class, END, Layout, Lexicon, Token};
use crate::signature::Kind;
use crate::text::{Source, clip};
use crate::{Construct, Error, Expr, Item, Limit, Limits, Name, deep, expression_sort};

/// What has been read, and the index of the token after it.
#[derive(Clone)]
struct Match {
    tree: Expr,
    rank: usize,
    end: usize,
}

pub(super) struct Reader<'r> {
    lexicon: &'r Lexicon,
    patterns: Vec<&'r Pattern>,
    brackets: [Vec<String>; 2],
    source: &'r Source,
    limits: &'r Limits,
    tokens: Vec<Token>,
    /// By the token, the sort and the least rank. Without it, templates with a common start would take exponential time.
    known: FxHashMap<(usize, Name, usize), Option<Match>>,
    /// The furthest token at which reading failed, and what could have stood there.
    furthest: (usize, Vec<String>),
    nesting: u64,
    /// The sorts for which a hole with a type of values may stand.
    pub value_sorts: &'r [Name],
    /// Those of some expressions only, such as the ones that can be assigned.
    pub narrow_sorts: &'r [Name],
    /// A text with holes is laid out as the templates are.
    layout: Layout,
    /// The token at which the limit on nesting was reached.
    too_deep: Option<usize>,
}

type Parts = Vec<Vec<Item>>;

/// A hole fits anywhere.
fn fits(tree: &Expr, sort: Name) -> bool {
    tree.construct().is_none_or(|construct| construct.signature().is_of(sort))
}

impl<'r> Reader<'r> {
    pub fn new(
        (lexicon, patterns, brackets): (&'r Lexicon, Vec<&'r Pattern>, &(String, String)),
        source: &'r Source,
        limits: &'r Limits,
        has_holes: bool,
    ) -> Reader<'r> {
        let layout = if has_holes { Layout::Semicolons } else { lexicon.layout };
        let tokens = lexicon.tokens(source.text(), has_holes);
        Reader {
            tokens: if layout == Layout::Indented { with_indentation(source.text(), tokens) } else { tokens },
            layout,
            narrow_sorts: &[],
            brackets: [lexicon.fixed(&brackets.0), lexicon.fixed(&brackets.1)],
            lexicon,
            patterns,
            source,
            limits,
            known: FxHashMap::default(),
            furthest: (0, Vec::new()),
            nesting: 0,
            value_sorts: &[],
            too_deep: None,
        }
    }

    /// The texts of the holes. Each is read as the literal that gives its index here.
    pub fn holes(&self) -> Vec<&'r str> {
        let all = self.tokens.iter().filter(|(class, _)| *class == Class::Hole);
        all.map(|(_, span)| &self.source.text()[span.clone()]).collect()
    }

    pub fn is_too_deep(&self) -> bool {
        self.too_deep.is_some()
    }

    /// The whole text as one tree, which is no mere hole. Of two that fit, it is the later unless that needs more features.
    pub fn whole(&mut self, sort: Name) -> Result<Expr, Error> {
        let mut all = Vec::new();
        for pattern in self.patterns.clone().into_iter().filter(|pattern| pattern.signature.is_of(sort)).rev()
        {
            let found = self.attempt(0, pattern, None).filter(|found| self.is_end(found.end));
            all.extend(found.map(|found| found.tree));
        }
        let best = all.into_iter().min_by_key(|tree| tree.features().iter().count());
        best.or_else(|| {
            self.compound(0, sort, 0, None).filter(|found| self.is_end(found.end)).map(|found| found.tree)
        })
        .ok_or_else(|| self.error())
    }

    /// The whole text as at most `most` trees in a row.
    pub fn several(&mut self, (sort, most): (Name, usize)) -> Result<Vec<Expr>, Error> {
        let mut all = Vec::new();
        let mut at = 0;
        while !self.is_end(at) {
            let next = self.tree(at, sort, 0).filter(|found| found.end > at && all.len() < most);
            let next = next.ok_or_else(|| self.error())?;
            at = next.end;
            all.push(next.tree);
        }
        Ok(all)
    }

    fn is_end(&mut self, at: usize) -> bool {
        self.reach(at);
        self.tokens[at].0 == Class::End && self.too_deep.is_none()
    }

    fn text(&self, at: usize) -> &'r str {
        match &self.tokens[at] {
            (Class::Implied(token), _) => token,
            (_, span) => &self.source.text()[span.clone()],
        }
    }

    /// Whether a statement may end before the token `at`, which is no `;`.
    fn may_end(&self, at: usize) -> bool {
        let gap = self.tokens[at.saturating_sub(1)].1.end..self.tokens[at].1.start;
        self.layout.ends_at(self.source.text().get(gap).unwrap_or(""), self.text(at))
    }

    fn described(&self, token: &str) -> String {
        match described(token) {
            Some(words) => words.into(),
            None if token == END && self.layout == Layout::Indented => "the end of the line".into(),
            // These look like plain spaces and quotes in the line that is shown.
            None if token == "\u{a0}" => {
                "a non-breaking space, as in text that is copied from a web page".into()
            }
            None => match token.chars().next().filter(|c| !c.is_ascii_graphic() && !c.is_alphanumeric()) {
                Some(c) => format!("the character `{}` (U+{:04X})", clip(token, 30), c as u32),
                None => format!("`{}`", clip(token, 30)),
            },
        }
    }

    fn reach(&mut self, at: usize) {
        if at > self.furthest.0 {
            self.furthest = (at, Vec::new());
        }
    }

    fn expected<T>(&mut self, at: usize, what: impl FnOnce(&Self) -> String) -> Option<T> {
        self.reach(at);
        if at == self.furthest.0 {
            let what = what(self);
            self.furthest.1.push(what);
        }
        None
    }

    fn error(&self) -> Error {
        if let Some(at) = self.too_deep {
            return self
                .source
                .error(self.tokens[at].1.clone(), self.limits.reached(Limit::Nesting).to_string());
        }
        let (at, mut options) = self.furthest.clone();
        options.sort();
        options.dedup();
        let found = match self.text(at) {
            "" => "the end of the text".to_owned(),
            "\"" => "a string that is never closed".to_owned(),
            token => self.described(token),
        };
        let message = match options.len() {
            1..=4 => format!("expected {}, found {found}", options.join(" or ")),
            _ => format!("{found} cannot stand here"),
        };
        self.source.error(self.tokens[at].1.clone(), message)
    }

    fn tree(&mut self, at: usize, sort: Name, least: usize) -> Option<Match> {
        if self.narrow_sorts.contains(&sort) {
            return self.tree(at, expression_sort(), least).filter(|found| fits(&found.tree, sort));
        } else if let Some(known) = self.known.get(&(at, sort, least)) {
            return known.clone();
        } else if self.nesting > self.limits.nesting || self.too_deep.is_some() {
            self.too_deep.get_or_insert(at);
            return None;
        }
        // A sort that starts with itself finds this, and so ends.
        self.known.insert((at, sort, least), None);
        let listed = if self.furthest.0 == at { self.furthest.1.len() } else { 0 };
        let hole = self.hole(at, sort);
        self.nesting += 1;
        let found = deep(|| self.compound(at, sort, least, hole));
        self.nesting -= 1;
        if self.furthest.0 == at {
            self.furthest.1.truncate(listed);
            let name = sort.as_str();
            let is_expression = self.value_sorts.contains(&sort);
            self.furthest.1.push(if is_expression { "an expression".into() } else { format!("a {name}") });
        }
        self.known.insert((at, sort, least), found.clone());
        found
    }

    fn hole(&self, at: usize, sort: Name) -> Option<Match> {
        let is_hole = |(class, _): &&Token| *class == Class::Hole;
        let is_value = self.text(at).trim_start_matches(['$', '{']).starts_with(char::is_lowercase);
        (is_hole(&&self.tokens[at]) && (!is_value || self.value_sorts.contains(&sort))).then(|| Match {
            tree: Expr::num(self.tokens[..at].iter().filter(is_hole).count()),
            rank: usize::MAX,
            end: at + 1,
        })
    }

    /// The longest start, and then each longest continuation of it.
    fn compound(&mut self, at: usize, sort: Name, least: usize, hole: Option<Match>) -> Option<Match> {
        let mut best = self.longest(at, sort, least, None, hole).or_else(|| self.bracketed(at, sort))?;
        while let Some(longer) =
            self.longest(best.end, sort, least, Some(&best), None).filter(|found| found.end > best.end)
        {
            best = longer;
        }
        Some(best)
    }

    fn longest(
        &mut self,
        at: usize,
        sort: Name,
        least: usize,
        left: Option<&Match>,
        mut best: Option<Match>,
    ) -> Option<Match> {
        for index in 0..self.patterns.len() {
            let pattern = self.patterns[index];
            if pattern.continues != left.is_some() || pattern.rank < least || !pattern.signature.is_of(sort) {
                continue;
            }
            // Where a list has no brackets, a hole stands for its items and not for the list.
            let beats = |found: &Match, best: &Match| {
                best.end < found.end
                    || (best.end == found.end && best.tree.construct().is_none() && pattern.is_bare_list())
            };
            let found = self.attempt(at, pattern, left);
            best = found.filter(|new| best.as_ref().is_none_or(|best| beats(new, best))).or(best);
        }
        best
    }

    /// `pattern` from the token `at` on, after its first part if that is the tree on the `left`.
    fn attempt(&mut self, at: usize, pattern: &Pattern, left: Option<&Match>) -> Option<Match> {
        let Pattern { signature, steps, rank, .. } = pattern;
        let (first, steps) = steps.split_at(usize::from(left.is_some()));
        // Any operator may follow an operand, so naming them all would not help.
        if matches!(steps.first(), Some(Step::Token(token)) if left.is_some() && token != self.text(at)) {
            return None;
        }
        let mut parts: Parts = vec![Vec::new(); signature.parts.len()];
        if let (Some(left), [Step::Item(part, needed)]) = (left, first) {
            let Kind::Tree(sort) = signature.parts[*part].kind else { return None };
            if left.rank < *needed || !fits(&left.tree, sort) {
                return None;
            }
            parts[*part].push(Item::Tree(left.tree.clone()));
        }
        let end = self.follow(at, pattern, steps, &mut parts)?;
        Some(Match { tree: Construct::node(signature, parts), rank: *rank, end })
    }

    /// Brackets that are no construct.
    fn bracketed(&mut self, at: usize, sort: Name) -> Option<Match> {
        let skip = |this: &Self, at: usize, side: usize| {
            let mut tokens = this.brackets[side].iter();
            tokens.try_fold(at, |at, token| (token == this.text(at)).then_some(at + 1))
        };
        let start = skip(self, at, 0).filter(|start| *start > at && self.value_sorts.contains(&sort))?;
        let inner = self.tree(start, sort, 0)?;
        Some(Match { end: skip(self, inner.end, 1)?, rank: usize::MAX, ..inner })
    }

    fn follow(
        &mut self,
        mut at: usize,
        pattern: &Pattern,
        steps: &[Step],
        parts: &mut Parts,
    ) -> Option<usize> {
        for step in steps {
            at = match step {
                Step::Token(token) if token == self.text(at) => at + 1,
                Step::Token(token)
                    if token == END
                        && std::ptr::eq(step, &pattern.steps[pattern.steps.len() - 1])
                        && self.may_end(at) =>
                {
                    at
                }
                Step::Token(token) => return self.expected(at, |this| this.described(token)),
                Step::Item(..) if pattern.misleading.iter().any(|token| token == self.text(at)) => {
                    return None;
                }
                Step::Item(part, least) => {
                    let (item, end) = self.item(at, pattern.signature.parts[*part].kind, *least)?;
                    let is_hole = item.tree().is_some_and(|tree| tree.construct().is_none());
                    if is_hole
                        && self.text(at).ends_with(['*', '!'])
                        && !pattern.signature.parts[*part].is_plural
                    {
                        return None;
                    }
                    parts[*part].push(item);
                    end
                }
                Step::Each(item, separator) => self.each(at, pattern, [item, separator], parts),
            };
        }
        Some(at)
    }

    fn each(
        &mut self,
        start: usize,
        pattern: &Pattern,
        [item, separator]: [&[Step]; 2],
        parts: &mut Parts,
    ) -> usize {
        let mut at = start;
        loop {
            let lengths: Vec<usize> = parts.iter().map(Vec::len).collect();
            let next = self.follow(at, pattern, if at == start { &[] } else { separator }, parts);
            match next.and_then(|next| self.follow(next, pattern, item, parts)).filter(|end| *end > at) {
                Some(end) => at = end,
                None => {
                    parts.iter_mut().zip(lengths).for_each(|(items, length)| items.truncate(length));
                    return at;
                }
            }
        }
    }

    fn item(&mut self, at: usize, kind: Kind, least: usize) -> Option<(Item, usize)> {
        let text = self.text(at);
        let class = self.tokens[at].0;
        let (item, what) = match kind {
            Kind::Tree(sort) => {
                return self.tree(at, sort, least).map(|found| (Item::Tree(found.tree), found.end));
            }
            Kind::Integer => {
                let value = crate::text::integer(text).filter(|_| self.lexicon.is_number(text, false));
                (value.map(Item::Integer), "an integer")
            }
            Kind::Decimal => {
                let value = text
                    .parse::<f64>()
                    .ok()
                    .filter(|_| class == Class::Number && self.lexicon.is_number(text, true));
                (value.map(|x| Item::Decimal(x.to_bits(), Name::new(text))), "a number")
            }
            Kind::String | Kind::Source | Kind::Gap => {
                let content = (class == Class::String).then(|| self.lexicon.content(text)).flatten();
                (content.map(|content| Item::String(Name::new(&content))), "a string")
            }
            _ => ((class == Class::Name).then(|| Item::Name(Name::new(text))), "a name"),
        };
        item.map(|item| (item, at + 1)).or_else(|| self.expected(at, |_| what.into()))
    }
}
