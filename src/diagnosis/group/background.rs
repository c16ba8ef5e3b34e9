//! Weighs properties by how rare they are.

use std::mem::{Discriminant, discriminant};

use super::properties::{Properties, Property};
use super::sample::Sample;

/// The programs that witnesses are held against.
#[derive(Clone, Copy)]
pub(in crate::diagnosis) struct Background<'b> {
    pub run: &'b Sample,
    /// Generated programs, whether or not the target has seen them. They say what is rare.
    pub usual: &'b Sample,
}

impl Background<'_> {
    /// How much it says of a program that it has `property`.
    pub(super) fn rarity(self, property: Property) -> f64 {
        -self.usual.share(&[property]).ln()
    }

    /// The same for several. Properties of one kind mostly come together, so only the rarest of each kind counts. Every
    /// name is rare, and says nothing by that. An error counts by its rule.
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
