//! Lays rule files over each other. A later rule takes the place of an earlier one of the same name, and says
//! so with the word `replaces`.

use std::sync::Arc;

use super::notation::{Rule, RuleFile};
use super::renaming::with_new_names;
use crate::Error;

/// The files in force: those of the language, which are the base, and then the variants. Each has the indices
/// of the files that it builds on, and may replace only their rules.
pub(crate) struct Layers(pub Vec<(Arc<RuleFile>, Vec<usize>)>);

/// A rule in force: the index of its layer, and its index in that layer's file.
pub(crate) type Position = (usize, usize);

/// Finds the file that a name or a path stands for.
pub(crate) type Loader<'l> = &'l dyn Fn(&str) -> Result<Arc<RuleFile>, Error>;

/// A longer chain of `extends` is taken for a circle.
const LONGEST_EXTENSION_CHAIN: usize = 16;
const MOST_RULES: usize = 2000;

/// The state of one rule's name, as files are laid over each other.
struct Slot<'f> {
    name: &'f str,
    /// The last file that has given or removed a rule of this name.
    layer: usize,
    /// The index of the rule in that file, unless the file has removed it.
    rule: Option<usize>,
}

impl Layers {
    pub fn files(&self) -> impl Iterator<Item = &RuleFile> + Clone {
        self.0.iter().map(|(file, _)| &**file)
    }

    /// The rule at `position`, with its file.
    pub fn at(&self, (layer, index): Position) -> (&RuleFile, &Rule) {
        let file = &self.0[layer].0;
        (file, &file.rules[index])
    }

    /// Each file of the `base` builds on those before it, and each variant on the whole base and on the files
    /// that it `extends`. The 0 starts the count of `extends` lines that `add` has followed.
    pub fn new(base: &[Arc<RuleFile>], variants: &[Arc<RuleFile>], load: Loader) -> Result<Layers, Error> {
        let mut layers = Layers::of_base(base);
        variants.iter().try_for_each(|variant| layers.add(variant, base, load, 0).map(drop))?;
        Ok(layers)
    }

    /// The files of a language, with no variants.
    pub fn of_base(base: &[Arc<RuleFile>]) -> Layers {
        Layers(base.iter().enumerate().map(|(index, file)| (file.clone(), (0..index).collect())).collect())
    }

    /// Adds a variant after the files that it extends, unless it is there already. Gives its index.
    fn add(
        &mut self,
        file: &Arc<RuleFile>,
        base: &[Arc<RuleFile>],
        load: Loader,
        depth: usize,
    ) -> Result<usize, Error> {
        // A variant may extend the language's own rules, which are the last file of the base.
        let first = base.len().saturating_sub(1);
        if let Some(offset) = self.0[first..].iter().position(|(known, _)| known.name == file.name) {
            return Ok(first + offset);
        }
        if let Some((_, span)) = file.headings.first() {
            return Err(file.source.error(
                span.clone(),
                "this belongs in a construct file of a language, and not in a variant",
            ));
        } else if file.rules.is_empty() && file.removes.is_empty() && file.extends.is_empty() {
            return Err(Error::new(format!("{} holds no rule", file.source.name())));
        }
        // The indices of the files that this one builds on.
        let mut beneath: Vec<usize> = (0..base.len()).collect();
        for (name, span) in &file.extends {
            if depth > LONGEST_EXTENSION_CHAIN {
                return Err(file.source.error(span.clone(), "these files extend each other in a circle"));
            }
            let parent = load(name).map_err(|e| e.within(format!("{} extends it", file.name)))?;
            let index = self.add(&parent, base, load, depth + 1)?;
            beneath.push(index);
            beneath.extend(&self.0[index].1);
        }
        beneath.sort_unstable();
        beneath.dedup();
        let migrated = with_new_names(file, self.files());
        self.0.push((migrated, beneath));
        Ok(self.0.len() - 1)
    }

    /// The rules in force after the first `count` files. One that replaces another takes its place in the order.
    pub(super) fn rules(&self, count: usize) -> Result<Vec<Position>, Error> {
        let mut slots: Vec<Slot> = Vec::new();
        for (layer, (file, beneath)) in self.0.iter().enumerate().take(count) {
            // A `remove` line comes with `None` in place of the index of a rule.
            let removed = file.removes.iter().map(|(name, span)| (name, span, None));
            let given =
                file.rules.iter().enumerate().map(|(index, rule)| (&rule.name, &rule.name_span, Some(index)));
            for (name, span, rule) in removed.chain(given) {
                let at = slots.iter().position(|slot| slot.name == name);
                if let Some(index) = rule {
                    self.check_replacement(file, &file.rules[index], at.map(|at| &slots[at]))?;
                    if file.is_older() && file.rules[index].is_typing {
                        self.remove_typing_rules(file.rules[index].form(), &mut slots);
                    }
                }
                match at {
                    Some(at) if beneath.contains(&slots[at].layer) || slots[at].layer == layer => {
                        slots[at] = Slot { name, layer, rule }
                    }
                    Some(at) => {
                        let other = &self.0[slots[at].layer].0.name;
                        let message = format!(
                            "`{other}` and `{}` both replace the rule {name}, so they cannot be combined",
                            file.name
                        );
                        return Err(file.source.error(span.clone(), message));
                    }
                    None if slots.len() == MOST_RULES => {
                        return Err(file
                            .source
                            .error(span.clone(), format!("there is a limit of {MOST_RULES} rules")));
                    }
                    None if rule.is_some() => slots.push(Slot { name, layer, rule }),
                    None => {
                        let known = slots.iter().map(|slot| slot.name);
                        return Err(Error::unknown("rule", name, known).at(&file.source, span.clone()));
                    }
                }
            }
        }
        Ok(slots.into_iter().filter_map(|slot| Some((slot.layer, slot.rule?))).collect())
    }

    /// In format 2 a construct had one typing rule, and a later one took its place whatever it was called.
    fn remove_typing_rules(&self, form: &str, slots: &mut [Slot]) {
        for slot in slots {
            slot.rule.take_if(|index| {
                let (_, rule) = self.at((slot.layer, *index));
                rule.is_typing && rule.form() == form
            });
        }
    }

    /// Checks that `rule` says `replaces` exactly if a rule of its name is in force. Only a user's file of
    /// format 3 is held to that. If a later built-in file clashes with such a file, the error points at the
    /// user's rule.
    fn check_replacement(&self, file: &RuleFile, rule: &Rule, slot: Option<&Slot>) -> Result<(), Error> {
        let name = &rule.name;
        let old = slot.and_then(|slot| {
            let old_file = &self.0[slot.layer].0;
            Some((old_file, &old_file.rules[slot.rule?]))
        });
        let Some((old_file, old_rule)) = old else {
            if rule.replaces && file.is_checked_strictly() {
                let next_step = "correct the name, or take out `replaces`";
                return Err(file.error(rule, format!("there is no rule {name} to replace; {next_step}")));
            }
            return Ok(());
        };
        if rule.replaces {
            Ok(())
        } else if file.is_checked_strictly() {
            let next_step = format!("choose another name, or write `replaces {name}` after the line");
            Err(file.error(rule, format!("`{}` has a rule {name} already; {next_step}", old_file.name)))
        } else if old_file.is_checked_strictly() && file.is_built_in() {
            let next_step = "choose another name, or list that file first";
            Err(old_file.error(
                old_rule,
                format!("the later file `{}` has a rule {name} too; {next_step}", file.name),
            ))
        } else {
            Ok(())
        }
    }
}
