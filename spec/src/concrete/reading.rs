//! Parses a text by the templates of its language.
//!
//! It is recursive descent with a memo. At each token every construct is tried, and the longest match wins. A
//! construct that starts with an operand, such as `a + b`, then continues what has been read, if its
//! precedence allows. Throughout, `at` is the index of a token, and `least` is the loosest precedence that
//! may stand there. A precedence is a rank: a `least` of 0 admits any tree, and a tree of rank `usize::MAX` may
//! stand anywhere.
//!
//! The text of a production may have holes such as `$num`. A hole is read as an integer literal of the core,
//! and so is the only kind of tree whose `construct()` is `None`.

use rustc_hash::FxHashMap;

use super::layout::with_indentation;
use super::phrases::{ConstructPattern, Expectation};
use super::syntax_errors::{Furthest, describe};
use super::tokens::{END, END_REPEAT, Layout, Lexicon, REPEAT, Token, TokenClass};
use crate::signature::{Kind, Signature, type_sort};
use crate::text::Source;
use crate::{Construct, Error, Expr, Item, Limit, Limits, Name, deep, expression_sort};

/// What has been read, and the index of the token after it.
#[derive(Clone)]
struct Match {
    tree: Expr,
    /// The precedence of the tree's outermost construct.
    rank: usize,
    end: usize,
}

/// The state of reading one text.
pub(super) struct TemplateReader<'r> {
    lexicon: &'r Lexicon,
    patterns: Vec<&'r ConstructPattern>,
    /// The tokens that open a group, and those that close it.
    brackets: [Vec<String>; 2],
    source: &'r Source,
    limits: &'r Limits,
    tokens: Vec<Token>,
    /// The result of each call of `tree`, by its arguments. Without it, templates with a common start would
    /// take exponential time.
    memo: FxHashMap<(usize, Name, usize), Option<Match>>,
    furthest: Furthest,
    /// How many calls of `tree` are open.
    nesting: u64,
    /// `expr` and the sorts that hold it. Only these may be put in brackets, or be a hole of a production
    /// that asks for a value.
    pub value_sorts: &'r [Name],
    /// The sorts that hold only some of the expressions, such as those that can be assigned to.
    pub narrow_sorts: &'r [Name],
    /// How statements end. The text of a production always has its semicolons, as the templates do.
    layout: Layout,
    /// The token at which the limit on nesting was reached.
    too_deep: Option<usize>,
}

/// The items that have been read so far, for each part of a construct.
type PartItems = Vec<Vec<Item>>;

/// Whether `tree` may stand where `sort` is needed. A hole of a production, which is no construct, fits
/// anywhere.
fn fits(tree: &Expr, sort: Name) -> bool {
    tree.construct().is_none_or(|construct| construct.signature().is_of(sort))
}

impl<'r> TemplateReader<'r> {
    /// With `has_holes` the text is that of a production, in which `$num` and the like stand for subtrees.
    pub fn new(
        (lexicon, patterns, brackets): (&'r Lexicon, Vec<&'r ConstructPattern>, &(String, String)),
        source: &'r Source,
        limits: &'r Limits,
        has_holes: bool,
    ) -> TemplateReader<'r> {
        let layout = if has_holes { Layout::Semicolons } else { lexicon.layout };
        let tokens = lexicon.tokens(source.text(), has_holes);
        TemplateReader {
            tokens: if layout == Layout::Indented { with_indentation(source.text(), tokens) } else { tokens },
            layout,
            narrow_sorts: &[],
            brackets: [lexicon.fixed(&brackets.0), lexicon.fixed(&brackets.1)],
            lexicon,
            patterns,
            source,
            limits,
            memo: FxHashMap::default(),
            furthest: Furthest::default(),
            nesting: 0,
            value_sorts: &[],
            too_deep: None,
        }
    }

    /// The texts of the holes, in order. In the tree, each hole is an integer literal that gives its index in
    /// this list.
    pub fn holes(&self) -> Vec<&'r str> {
        let all = self.tokens.iter().filter(|(class, _)| *class == TokenClass::Hole);
        all.map(|(_, span)| &self.source.text()[span.clone()]).collect()
    }

    pub fn is_too_deep(&self) -> bool {
        self.too_deep.is_some()
    }

    /// Reads the whole text as one construct of `sort`. If several kinds of program fit, the one that needs the fewest
    /// features wins, and then the one that is declared last. An expression is read as it is anywhere else.
    pub fn whole(&mut self, sort: Name) -> Result<Expr, Error> {
        let mut all = Vec::new();
        let is_program =
            |pattern: &&ConstructPattern| sort != expression_sort() && pattern.signature.is_of(sort);
        for pattern in self.patterns.clone().into_iter().filter(is_program).rev() {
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
            let is_repeated = most > 1 && self.text(at) == REPEAT;
            let next = if is_repeated { self.repetition(at, sort, 0) } else { self.tree(at, sort, 0) };
            let next = next.filter(|found| found.end > at && all.len() < most);
            let next = next.ok_or_else(|| self.error())?;
            at = next.end;
            all.push(next.tree);
        }
        Ok(all)
    }

    fn is_end(&mut self, at: usize) -> bool {
        self.furthest.reach(at);
        self.tokens[at].0 == TokenClass::End && self.too_deep.is_none()
    }

    fn text(&self, at: usize) -> &'r str {
        match &self.tokens[at] {
            (TokenClass::Implied(token), _) => token,
            (_, span) => &self.source.text()[span.clone()],
        }
    }

    /// Whether a statement may end before the token `at`, which is no `;`.
    fn may_end(&self, at: usize) -> bool {
        let gap = self.tokens[at.saturating_sub(1)].1.end..self.tokens[at].1.start;
        self.layout.ends_at(self.source.text().get(gap).unwrap_or(""), self.text(at))
    }

    /// Fails, and notes for the error message `what` could have stood at `at`.
    fn expected<T>(&mut self, at: usize, what: impl FnOnce(&Self) -> String) -> Option<T> {
        self.furthest.reach(at);
        if at == self.furthest.at {
            let what = what(self);
            self.furthest.options.push(what);
        }
        None
    }

    fn error(&self) -> Error {
        if let Some(at) = self.too_deep {
            return self
                .source
                .error(self.tokens[at].1.clone(), self.limits.reached(Limit::Nesting).to_string());
        }
        let at = self.furthest.at;
        self.source.error(self.tokens[at].1.clone(), self.furthest.message(self.text(at), self.layout))
    }

    /// Reads one tree of `sort` that starts at `at`.
    fn tree(&mut self, at: usize, sort: Name, least: usize) -> Option<Match> {
        if self.narrow_sorts.contains(&sort) {
            return self.tree(at, expression_sort(), least).filter(|found| fits(&found.tree, sort));
        } else if let Some(memo) = self.memo.get(&(at, sort, least)) {
            return memo.clone();
        } else if self.nesting > self.limits.nesting || self.too_deep.is_some() {
            self.too_deep.get_or_insert(at);
            return None;
        }
        // A sort that starts with itself finds this entry, which ends the left recursion.
        self.memo.insert((at, sort, least), None);
        let listed = if self.furthest.at == at { self.furthest.options.len() } else { 0 };
        let hole = self.hole(at, sort);
        self.nesting += 1;
        let found = deep(|| self.compound(at, sort, least, hole));
        self.nesting -= 1;
        // If no construct got past the first token, the error names the sort and not each token that could
        // start one.
        if self.furthest.at == at {
            self.furthest.options.truncate(listed);
            let name = sort.as_str();
            let is_expression = self.value_sorts.contains(&sort);
            self.furthest.options.push(if is_expression {
                "an expression".into()
            } else {
                format!("a {name}")
            });
        }
        self.memo.insert((at, sort, least), found.clone());
        found
    }

    /// Whether a tree of `sort` may stand in brackets, and a hole with a type of values may stand for one.
    fn takes_values(&self, sort: Name) -> bool {
        self.value_sorts.contains(&sort) || sort == type_sort()
    }

    /// The hole at `at`, if there is one. Its type follows `$` or `${`. A type in lower case, as in `$num`,
    /// stands for a value, and so only for an expression. One with a capital, as in `$Stmt`, fits any sort.
    fn hole(&self, at: usize, sort: Name) -> Option<Match> {
        let is_hole = |(class, _): &&Token| *class == TokenClass::Hole;
        let is_value = self.text(at).trim_start_matches(['$', '{']).starts_with(char::is_lowercase);
        (is_hole(&&self.tokens[at]) && (!is_value || self.takes_values(sort))).then(|| Match {
            tree: Expr::num(self.tokens[..at].iter().filter(is_hole).count()),
            rank: usize::MAX,
            end: at + 1,
        })
    }

    /// Reads the longest construct that starts at `at`, and then keeps extending it by operators and calls.
    fn compound(&mut self, at: usize, sort: Name, least: usize, hole: Option<Match>) -> Option<Match> {
        let mut best = self.longest(at, sort, least, None, hole).or_else(|| self.bracketed(at, sort))?;
        while let Some(longer) =
            self.longest(best.end, sort, least, Some(&best), None).filter(|found| found.end > best.end)
        {
            best = longer;
        }
        Some(best)
    }

    /// The longest match among the constructs of `sort`, or `best` if none is longer. With a tree on the
    /// `left`, only the constructs that start with an operand are tried.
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
            if pattern.is_left_recursive != left.is_some()
                || (pattern.rank < least && !pattern.is_open)
                || !pattern.signature.is_of(sort)
            {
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

    /// Tries to read `pattern` from the token `at` on. If there is a tree on the `left`, that is its first
    /// part.
    fn attempt(&mut self, at: usize, pattern: &ConstructPattern, left: Option<&Match>) -> Option<Match> {
        let found = self.attempt_any_lengths(at, pattern, left)?;
        let parts = found.tree.parts();
        if pattern.signature.takes_lengths(|part| parts[part].len()) {
            return Some(found.clone());
        }
        self.expected(found.end, |_| "lists of the same length".into())
    }

    fn attempt_any_lengths(
        &mut self,
        at: usize,
        pattern: &ConstructPattern,
        left: Option<&Match>,
    ) -> Option<Match> {
        let ConstructPattern { signature, steps, rank, .. } = pattern;
        let (first, steps) = steps.split_at(usize::from(left.is_some()));
        // Any operator may follow an operand, so naming them all would not help.
        if matches!(steps.first(), Some(Expectation::Token(token)) if left.is_some() && token != self.text(at))
        {
            return None;
        }
        let mut parts: PartItems = vec![Vec::new(); signature.parts.len()];
        if let (Some(left), [Expectation::Item(part, needed)]) = (left, first) {
            let Kind::Tree(sort) = signature.parts[*part].kind else { return None };
            if left.rank < *needed || !fits(&left.tree, sort) {
                return None;
            }
            parts[*part].push(Item::Tree(left.tree.clone()));
        }
        let Some((Expectation::Item(part, least), before)) = steps.split_last() else {
            let end = self.follow(at, pattern, steps, &mut parts)?;
            return Some(Match { tree: Construct::node(signature, parts), rank: *rank, end });
        };
        let at = self.follow(at, pattern, before, &mut parts)?;
        // An open construct at the end makes the whole as loose as itself.
        let (end, rank) = match self.too_loose(at, signature.parts[*part].kind, *least) {
            Some(last) => {
                parts[*part].push(Item::Tree(last.tree));
                (last.end, last.rank.min(*rank))
            }
            None => (self.follow(at, pattern, &steps[before.len()..], &mut parts)?, *rank),
        };
        Some(Match { tree: Construct::node(signature, parts), rank, end })
    }

    /// The tree at `at`, if it is or ends in an open construct that is looser than `least`.
    fn too_loose(&mut self, at: usize, kind: Kind, least: usize) -> Option<Match> {
        let Kind::Tree(sort) = kind else { return None };
        let has_open = self.patterns.iter().any(|pattern| pattern.is_open);
        if has_open { self.tree(at, sort, least).filter(|found| found.rank < least) } else { None }
    }

    /// Reads an expression in brackets that only group, and so leave no node in the tree.
    fn bracketed(&mut self, at: usize, sort: Name) -> Option<Match> {
        let skip = |this: &Self, at: usize, side: usize| {
            let mut tokens = this.brackets[side].iter();
            tokens.try_fold(at, |at, token| (token == this.text(at)).then_some(at + 1))
        };
        let start = skip(self, at, 0).filter(|start| *start > at && self.takes_values(sort))?;
        let inner = self.tree(start, sort, 0)?;
        Some(Match { end: skip(self, inner.end, 1)?, rank: usize::MAX, ..inner })
    }

    /// Meets `steps` one after the other, and adds what it reads to `parts`. Gives the token after the last
    /// step.
    fn follow(
        &mut self,
        mut at: usize,
        pattern: &ConstructPattern,
        steps: &[Expectation],
        parts: &mut PartItems,
    ) -> Option<usize> {
        for step in steps {
            at = match step {
                Expectation::Token(token) if token == self.text(at) => at + 1,
                // Some layouts let the `;` that ends a construct be missing.
                Expectation::Token(token)
                    if token == END
                        && std::ptr::eq(step, &pattern.steps[pattern.steps.len() - 1])
                        && self.may_end(at) =>
                {
                    at
                }
                Expectation::Token(token) => return self.expected(at, |this| describe(token, this.layout)),
                Expectation::Item(..)
                    if pattern.ambiguous_starts.iter().any(|token| token == self.text(at)) =>
                {
                    return None;
                }
                Expectation::Item(part, least) if self.text(at) == REPEAT => {
                    let (item, end) = self.repeated_item(at, pattern.signature, *part, *least)?;
                    parts[*part].push(item);
                    end
                }
                Expectation::Item(part, least) => {
                    let (item, end) = self.item(at, pattern.signature.parts[*part].kind, *least)?;
                    // A hole such as `$Stmt*` stands for as many items as there is room for, and `$Shown!` for
                    // one for each unused variable. So both fit only in a list.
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
                Expectation::Each(item, separator) => self.each(at, pattern, [item, separator], parts),
            };
        }
        Some(at)
    }

    /// Reads as many repetitions of `item` as there are, and gives the token after them.
    fn each(
        &mut self,
        start: usize,
        pattern: &ConstructPattern,
        [item, separator]: [&[Expectation]; 2],
        parts: &mut PartItems,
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

    /// Reads an item of the `part` of `signature`, where the token `at` opens a repetition.
    fn repeated_item(
        &mut self,
        at: usize,
        signature: &Signature,
        part: usize,
        least: usize,
    ) -> Option<(Item, usize)> {
        let kind = signature.parts[part].kind;
        if !signature.parts[part].is_plural {
            // The part may be a list with no brackets, which then starts with the repetition.
            return self.item(at, kind, least);
        }
        if !signature.is_free_list(part) {
            return None;
        }
        if let Kind::Tree(sort) = kind {
            return self.repetition(at, sort, least).map(|found| (Item::Tree(found.tree), found.end));
        }
        // A list of names cannot hold a node. The mark in the name is enough to have it repeated.
        let (name, end) = self.item(at + 1, kind, least)?;
        (self.text(end) == END_REPEAT).then_some((name, end + 1))
    }

    /// Reads the trees of `sort` between the `$[` at the token `at` and its `]`.
    fn repetition(&mut self, at: usize, sort: Name, least: usize) -> Option<Match> {
        let mut items = Vec::new();
        let mut end = at + 1;
        while self.text(end) != END_REPEAT {
            let found = self.tree(end, sort, least).filter(|found| found.end > end)?;
            items.push(Item::Tree(found.tree));
            end = found.end;
        }
        Some(Match {
            tree: Construct::node(Signature::repetition(sort), vec![items]),
            rank: usize::MAX,
            end: end + 1,
        })
    }

    /// Reads one item of this kind, and gives it with the token after it.
    fn item(&mut self, at: usize, kind: Kind, least: usize) -> Option<(Item, usize)> {
        let text = self.text(at);
        let class = self.tokens[at].0;
        let (item, what) = match kind {
            Kind::Tree(sort) => {
                let found = self.tree(at, sort, least)?;
                if found.rank < least {
                    return self.expected(at, |_| "an opening bracket".into());
                }
                return Some((Item::Tree(found.tree), found.end));
            }
            // `is_number` checks the language's habits, such as leading zeros. Its flag asks for a decimal.
            Kind::Integer => {
                let value =
                    if self.lexicon.is_number(text, false) { crate::text::integer(text) } else { None };
                (value.map(Item::Integer), "an integer")
            }
            Kind::Decimal => {
                let is_decimal = class == TokenClass::Number && self.lexicon.is_number(text, true);
                let value = if is_decimal { text.parse::<f64>().ok() } else { None };
                (value.map(|x| Item::Decimal(x.to_bits(), Name::new(text))), "a number")
            }
            Kind::String | Kind::Source | Kind::Gap => {
                let content = (class == TokenClass::String).then(|| self.lexicon.content(text)).flatten();
                (content.map(|content| Item::String(Name::new(&content))), "a string")
            }
            _ => ((class == TokenClass::Name).then(|| Item::Name(Name::new(text))), "a name"),
        };
        item.map(|item| (item, at + 1)).or_else(|| self.expected(at, |_| what.into()))
    }
}
