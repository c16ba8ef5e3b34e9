//! Lays variants over a base, rule by rule.

use std::sync::Arc;

use super::notation::RuleFile;
use crate::Error;

/// The files in force, the base first, each with the indices of those that it builds on.
pub(crate) struct Layers(pub Vec<(Arc<RuleFile>, Vec<usize>)>);

/// A rule in force: the index of its layer, and its index in that layer's file.
pub(crate) type Position = (usize, usize);

/// Finds the file that a name or a path stands for.
pub(crate) type Loader<'l> = &'l dyn Fn(&str) -> Result<Arc<RuleFile>, Error>;

impl Layers {
    /// Each file of the `base` builds on those before it, and each variant on all of them.
    pub fn new(base: &[Arc<RuleFile>], variants: &[Arc<RuleFile>], load: Loader) -> Result<Layers, Error> {
        let mut layers = Layers(
            base.iter().enumerate().map(|(index, file)| (file.clone(), (0..index).collect())).collect(),
        );
        variants.iter().try_for_each(|variant| layers.add(variant, base.len(), load, 0).map(drop))?;
        Ok(layers)
    }

    fn add(&mut self, file: &Arc<RuleFile>, base: usize, load: Loader, depth: usize) -> Result<usize, Error> {
        let is_same = |(index, (known, _)): &(usize, &(Arc<RuleFile>, _))| {
            known.name == file.name && *index + 1 >= base
        };
        if let Some((index, _)) = self.0.iter().enumerate().find(is_same) {
            return Ok(index);
        }
        let typing = file.typing.iter().map(|rule| &rule.name_span);
        if let Some(span) = file.headings.iter().map(|(_, span)| span).chain(typing).next() {
            return Err(file.source.error(
                span.clone(),
                "this belongs in a construct file of a language, and not in a variant",
            ));
        } else if file.rules.is_empty() && file.removes.is_empty() && file.extends.is_empty() {
            return Err(Error::new(format!("{} holds no rule", file.source.name())));
        }
        let mut beneath: Vec<usize> = (0..base).collect();
        for (name, span) in &file.extends {
            if depth > 16 {
                return Err(file.source.error(span.clone(), "these files extend each other in a circle"));
            }
            let parent = load(name).map_err(|e| e.within(format!("{} extends it", file.name)))?;
            let index = self.add(&parent, base, load, depth + 1)?;
            beneath.push(index);
            beneath.extend(&self.0[index].1);
        }
        beneath.sort_unstable();
        beneath.dedup();
        self.0.push((file.clone(), beneath));
        Ok(self.0.len() - 1)
    }

    /// The rules in force after the first `count` files. One that replaces another takes its place in the order.
    pub(super) fn rules(&self, count: usize) -> Result<Vec<Position>, Error> {
        // Each name, the layer that touched it last, and its rule there unless that layer removed it.
        let mut table: Vec<(&str, usize, Option<usize>)> = Vec::new();
        for (layer, (file, beneath)) in self.0.iter().enumerate().take(count) {
            let removed = file.removes.iter().map(|(name, span)| (name, span, None));
            let given = file.rules.iter().enumerate().map(|(i, rule)| (&rule.name, &rule.name_span, Some(i)));
            for (name, span, rule) in removed.chain(given) {
                match table.iter().position(|(known, ..)| known == name) {
                    Some(at) if beneath.contains(&table[at].1) || table[at].1 == layer => {
                        table[at] = (name, layer, rule)
                    }
                    Some(at) => {
                        let other = &self.0[table[at].1].0.name;
                        let message = format!(
                            "`{other}` and `{}` both replace the rule {name}, so they cannot be combined",
                            file.name
                        );
                        return Err(file.source.error(span.clone(), message));
                    }
                    None if table.len() == 2000 => {
                        return Err(file.source.error(span.clone(), "there is a limit of 2000 rules"));
                    }
                    None if rule.is_some() => table.push((name, layer, rule)),
                    None => {
                        let known = table.iter().map(|(name, ..)| *name);
                        return Err(Error::unknown("rule", name, known).at(&file.source, span.clone()));
                    }
                }
            }
        }
        Ok(table.into_iter().filter_map(|(_, layer, rule)| Some((layer, rule?))).collect())
    }
}
