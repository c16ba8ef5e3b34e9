//! Leaves out the rules that only serve constructs which a language lacks. A language may take a shared
//! construct file without some of its constructs.

use rustc_hash::FxHashSet;

use super::layers::{Layers, Position};
use super::notation::{Rule, TermKind};
use crate::{Error, Grammar};

/// The helper whose rules, if there are any, take the place of the built-in unification of types.
pub(crate) const UNIFY: &str = "unify";

/// The form of `rule`, and the constructors that it applies to parts. With `all`, also its bare words, which
/// may be constructors with no parts.
fn names(rule: &Rule, all: bool) -> Vec<&str> {
    let mut found = vec![rule.form()];
    rule.visit(&mut |term| match &term.kind {
        TermKind::Apply(name, _) => found.push(name),
        TermKind::Word(name) if all => found.push(name),
        _ => {}
    });
    found
}

impl Layers {
    /// The rules in force that the constructs of `grammar` can lead to. The first `base` files are the
    /// language's own. A helper that only the language's own rules need stays even when a variant has replaced
    /// those rules, so that a variant changes no more than it says.
    pub fn needed_rules(&self, base: usize, grammar: &Grammar) -> Result<Vec<Position>, Error> {
        let mut positions = self.rules(self.0.len())?;
        if grammar.lacking.is_empty() {
            return Ok(positions);
        }
        let rule = |position: &Position| self.at(*position).1;
        let is_lacking = |name: &&str| grammar.lacking.iter().any(|lacking| lacking.as_str() == *name);
        // A rule that builds or matches a lacking construct can never apply. Bare words may be variables, and
        // so do not count here.
        // In a typing rule, such a name may be that of a type.
        let is_possible = |rule: &Rule| match rule.is_typing {
            true => !is_lacking(&rule.form()),
            false => !names(rule, false).iter().any(is_lacking),
        };
        let mut waiting: Vec<&Rule> =
            self.rules(base)?.iter().chain(&positions).map(rule).filter(|rule| is_possible(rule)).collect();
        // The forms that have been reached, starting from the constructs.
        let mut forms: FxHashSet<&str> = grammar.iter().map(|signature| signature.name.as_str()).collect();
        forms.insert(UNIFY);
        loop {
            let reached: Vec<&Rule> = waiting.extract_if(.., |rule| forms.contains(rule.form())).collect();
            if reached.is_empty() {
                break;
            }
            forms.extend(reached.into_iter().flat_map(|rule| names(rule, true)));
        }
        let is_needed = |rule: &Rule| is_possible(rule) && forms.contains(rule.form());
        // A rule for a form that nothing declares has a misspelt name. It stays, so that the compiler reports it.
        let is_declared = |form: &str| {
            is_lacking(&form)
                || forms.contains(form)
                || self
                    .files()
                    .any(|file| file.declarations.iter().any(|declaration| declaration.name == form))
        };
        let is_misspelt = |position: &Position| {
            self.0[position.0].0.is_checked_strictly() && !is_declared(rule(position).form())
        };
        positions.retain(|position| is_needed(rule(position)) || is_misspelt(position));
        Ok(positions)
    }
}
