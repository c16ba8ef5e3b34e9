//! The other ways in which courses spell each construct of a syntax, such as `{plus 1 2}` for `{+ 1 2}`. They come
//! from `spellings.toml`, and `init` tries them on a target in `questions.rs` and `survey.rs`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use bigstep_spec::{Expr, Feature};
use serde::Deserialize;

/// What a target has to do with the probes of a feature, written in a spelling, for `init` to adopt that spelling.
/// Right answers to all probes always suffice.
///
/// The order of the variants is the order in which spellings are tried. It matters because the survey prefers the
/// first spelling that shows the feature to be there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Needs {
    /// The target answers the first probe with an integer, even a wrong one, and not as it does with a made-up
    /// keyword. Such a spelling is a guess, and is tried before the syntax's own.
    Integer,
    /// As `Integer`, but the probe may also fail, if the target shows that it knows the keyword: the same probe
    /// with a made-up word in the keyword's place gets another reply, such as another error message.
    #[default]
    Keyword,
    /// The target gives the rules' answer to every probe. This is for a spelling that may be another construct
    /// altogether, or that only stands in for the construct.
    Right,
}

/// One way to write the constructs of a feature.
#[derive(Clone, Debug, Default, Deserialize)]
pub(super) struct Spelling {
    feature: String,
    #[serde(default)]
    pub needs: Needs,
    /// A further probe for this spelling, beside those of the feature. It is written here in the syntax `simpl`.
    pub probe: Option<String>,
    /// The templates that replace the syntax's own, by their keys in a dialect's `[expressions]`, such as `add` or
    /// `let_many`. With no templates, this is the spelling that the syntax has already.
    #[serde(flatten)]
    pub templates: BTreeMap<String, String>,
}

impl Spelling {
    pub fn extra_probe(&self) -> Option<Expr> {
        self.probe.as_ref()?.parse().ok()
    }
}

/// The spellings of one syntax.
#[derive(Deserialize)]
struct Family {
    /// The name of a dialect that differs only in having round brackets for braces, and so shares the spellings.
    round: Option<String>,
    spellings: Vec<Spelling>,
}

/// The families, by the name of their syntax, such as `plai`.
static FAMILIES: LazyLock<BTreeMap<String, Family>> =
    LazyLock::new(|| toml::from_str(include_str!("spellings.toml")).expect("the tests read this file"));

/// Whether `syntax` has any other spellings.
pub(super) fn has_others(syntax: &str) -> bool {
    FAMILIES.contains_key(syntax)
}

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
                spelling.templates.values_mut().for_each(|text| *text = with_round_brackets(text));
            }
            all.extend(choices(spelling));
        }
    }
    all.sort_by_key(|spelling| spelling.needs);
    all
}

/// `template` with round brackets for its braces, but for those of a hole such as `${type of param}`.
fn with_round_brackets(template: &str) -> String {
    let round = |text: &str| text.replace('{', "(").replace('}', ")");
    let mut pieces = template.split("${");
    let start = round(pieces.next().unwrap_or(""));
    pieces
        .filter_map(|piece| piece.split_once('}'))
        .fold(start, |all, (hole, rest)| format!("{all}${{{hole}}}{}", round(rest)))
}

/// A template in the file may hold choices, written `‹a|b›`. This gives one spelling for each way of making
/// them.
fn choices(spelling: Spelling) -> Vec<Spelling> {
    let choice = spelling.templates.iter().find_map(|(key, text)| {
        let (before, rest) = text.split_once('‹')?;
        Some((key, before, rest.split_once('›')?))
    });
    let Some((key, before, (inside, after))) = choice else { return vec![spelling] };
    // A template writes `$[item|separator]` to repeat an item for each binding, parameter or argument. A bar inside
    // those square brackets belongs to the template, and does not separate choices.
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
        let ml = bigstep_spec::Language::open("ml", "".as_ref()).unwrap();
        for (syntax, language) in
            [("plai", None), ("plai-round", None), ("eopl", None), ("simpl", None), ("ml", Some(ml))]
        {
            let settings = crate::settings::Settings { language, ..Default::default() };
            let features = settings.language().features;
            let draft =
                Draft { command: vec!["any".into()], syntax: syntax.into(), settings, ..Draft::default() };
            let of_others = FAMILIES.get(&draft.family()).into_iter().flat_map(|family| &family.spellings);
            of_others.for_each(|spelling| _ = features.named(&spelling.feature).unwrap());
            for spelling in features.iter().flat_map(|feature| of(&draft.family(), feature)) {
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
    }
}
