//! Small programs that each ask a target one thing, made from the samples that its language declares.

use bigstep_spec::{Expr, Language, Sample, fill};

use super::contract::Contract;
use crate::dialect::Writer;

/// The programs that give a function, and that may be sent.
pub(crate) fn functions(contract: &Contract) -> Vec<Expr> {
    contract
        .language()
        .samples
        .of(Sample::Function)
        .filter(|program| contract.admit(program).is_ok())
        .cloned()
        .collect()
}

/// Programs that give a value, and hold `dead` where it never runs. The word `DEAD` marks that place in a sample.
pub(crate) fn unreached(language: &Language, dead: &Expr) -> Vec<Expr> {
    language.samples.of(Sample::Unreached).map(|sample| fill(sample, &[("DEAD", dead)])).collect()
}

/// `text` with `made_up` wherever `keyword` stands as a token.
pub(crate) fn with_keyword(text: &str, keyword: &str, made_up: &str) -> String {
    let joins = |a: Option<char>, b: Option<char>| {
        a.zip(b).is_some_and(|(a, b)| a.is_alphanumeric() && b.is_alphanumeric())
    };
    let mut out = String::new();
    let mut done = 0;
    for (at, _) in text.match_indices(keyword) {
        let before = text[..at].chars().next_back();
        let after = text[at + keyword.len()..].chars().next();
        if !joins(before, keyword.chars().next()) && !joins(keyword.chars().next_back(), after) {
            out.extend([&text[done..at], made_up]);
            done = at + keyword.len();
        }
    }
    out + &text[done..]
}

/// Texts that no parser takes for the syntax of `writer`. They are made from a sample such as `500 - 127`, in style
/// 0: one has the unknown operator `@`, and one has no operands.
pub(crate) fn malformed(writer: &Writer) -> Vec<String> {
    let written = writer.dialect.language().samples.of(Sample::Arithmetic).find_map(|sample| {
        Some((writer.write(sample, 0)?, writer.dialect.keyword(sample.features().iter().next()?)?))
    });
    let Some((text, keyword)) = written else { return Vec::new() };
    let no_operands: String = text.chars().filter(|c| !c.is_ascii_digit()).collect();
    vec![with_keyword(&text, &keyword, "@"), no_operands.split_whitespace().collect::<Vec<_>>().join(" ")]
}
