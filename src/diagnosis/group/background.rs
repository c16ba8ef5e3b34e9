//! Weighs properties by how rare they are. A property is something that a program has or does, such as a rule or a
//! construct. Two witnesses that share a rare property are more likely to have one cause.

use std::mem::{Discriminant, discriminant};

use super::program_set::ProgramSet;
use super::properties::{Properties, Property};

/// The programs with which witnesses are compared.
#[derive(Clone, Copy)]
pub(in crate::diagnosis) struct Background<'b> {
    /// The passes and the unexplained failures that the run has kept.
    pub run: &'b ProgramSet,
    /// Generated programs, whether or not the target has seen them. They say what is rare.
    pub usual: &'b ProgramSet,
}

impl Background<'_> {
    /// The information in the fact that a program has `property`: the rarer the property, the more.
    pub(super) fn rarity(self, property: Property) -> f64 {
        -self.usual.share(&[property]).ln()
    }

    /// The rarity of several properties together. Properties of one kind mostly come together, so only the
    /// rarest of each kind counts. A kind is a variant of the enum `Property`. Two kinds are left out: `Spelled`, since
    /// any particular name is rare, and `Raises`, since the rule that raises the error counts already.
    fn weight<'p>(self, properties: impl IntoIterator<Item = &'p Property>) -> f64 {
        let mut by_kind: Vec<(Discriminant<Property>, f64)> = Vec::new();
        let counts = |property: &&Property| !matches!(property, Property::Spelled(_) | Property::Raises);
        for property in properties.into_iter().filter(counts) {
            let rarity = self.rarity(*property);
            match by_kind.iter_mut().find(|(kind, _)| *kind == discriminant(property)) {
                Some((_, rarest)) => *rarest = rarest.max(rarity),
                None => by_kind.push((discriminant(property), rarity)),
            }
        }
        by_kind.iter().map(|(_, rarest)| rarest).sum()
    }

    /// How much of the weight of `part` is in `whole` too, from 0 to 1. `None` if it has no weight.
    pub(super) fn containment(self, part: &Properties, whole: &Properties) -> Option<f64> {
        let total = self.weight(part);
        (total > 0.0).then(|| self.weight(part.iter().filter(|property| whole.contains(property))) / total)
    }
}
