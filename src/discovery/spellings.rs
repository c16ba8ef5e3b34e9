//! The other ways in which courses spell each construct of a syntax, from `spellings.toml`. Each is a set of
//! templates.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use bigstep_spec::{Expr, Feature};
use serde::Deserialize;

/// What a target has to do with a spelling for that to be taken as its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Needs {
    /// It gives an integer.
    Integer,
    /// It gives an integer, or at least treats the keyword otherwise than a made-up one.
    #[default]
    Keyword,
    /// It gives the right answer to every probe.
    Right,
}

#[derive(Clone, Debug, Default, Deserialize)]
pub(super) struct Spelling {
    feature: String,
    #[serde(default)]
    pub needs: Needs,
    /// One more program that it has to get right, in the syntax `simpl`.
    pub probe: Option<String>,
    /// With no templates, it is the spelling that the syntax has already.
    #[serde(flatten)]
    pub templates: BTreeMap<String, String>,
}

impl Spelling {
    pub fn extra_probe(&self) -> Option<Expr> {
        self.probe.as_ref()?.parse().ok()
    }
}

#[derive(Deserialize)]
struct Family {
    /// A dialect that differs only in having round brackets for braces.
    round: Option<String>,
    spellings: Vec<Spelling>,
}

static FAMILIES: LazyLock<BTreeMap<String, Family>> =
    LazyLock::new(|| toml::from_str(include_str!("spellings.toml")).expect("the tests read this file"));

/// The spellings of `feature` to try in `syntax`, in order, with the syntax's own among them.
pub(super) fn of(syntax: &str, feature: Feature) -> Vec<Spelling> {
    let mut all = vec![Spelling::default()];
    for (name, family) in
        FAMILIES.iter().filter(|(name, family)| *name == syntax || family.round.as_deref() == Some(syntax))
    {
        for mut spelling in
            family.spellings.iter().filter(|spelling| spelling.feature == feature.name()).cloned()
        {
            if name != syntax {
                spelling
                    .templates
                    .values_mut()
                    .for_each(|text| *text = text.replace('{', "(").replace('}', ")"));
            }
            all.extend(choices(spelling));
        }
    }
    all.sort_by_key(|spelling| spelling.needs);
    all
}

/// A template in the file may hold choices, written `‹a|b›`. This gives one spelling for each way of making
/// them.
fn choices(spelling: Spelling) -> Vec<Spelling> {
    let choice = spelling.templates.iter().find_map(|(key, text)| {
        let (before, rest) = text.split_once('‹')?;
        Some((key, before, rest.split_once('›')?))
    });
    let Some((key, before, (inside, after))) = choice else { return vec![spelling] };
    // A bar inside a repetition belongs to the template.
    let mut depth = 0;
    let options = inside.split(|c| {
        depth += i32::from(c == '[') - i32::from(c == ']');
        c == '|' && depth == 0
    });
    let with = |option: &str| {
        let mut other = spelling.clone();
        other.templates.insert(key.clone(), format!("{before}{option}{after}"));
        choices(other)
    };
    options.flat_map(with).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::discovery::Draft;

    #[test]
    fn every_spelling_is_a_template_of_its_syntax() {
        let mut count = 0;
        for syntax in ["plai", "plai-round", "eopl", "simpl"] {
            for spelling in Feature::ALL.into_iter().flat_map(|feature| of(syntax, feature)) {
                let draft = Draft { command: vec!["any".into()], syntax: syntax.into(), ..Draft::default() };
                draft.spelled(&spelling.templates).open().unwrap();
                assert_eq!(
                    spelling.extra_probe().is_some(),
                    spelling.probe.is_some(),
                    "{:?}",
                    spelling.probe
                );
                count += usize::from(!spelling.templates.is_empty());
            }
        }
        assert!(count > 150, "{count}");
        assert!(
            FAMILIES
                .values()
                .flat_map(|family| &family.spellings)
                .all(|spelling| bigstep_spec::Features::ALL.named(&spelling.feature).is_ok())
        );
    }
}
