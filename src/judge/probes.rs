//! Small programs that each ask a target one thing.

use bigstep_spec::binding::substitute;
use bigstep_spec::{ErrorKind, Expr, Feature, Name};

use super::contract::Contract;
use crate::dialect::Writer;

/// A program that stands in this crate's source.
pub(crate) fn program(text: &str) -> Expr {
    text.parse().expect("the programs in the source are read by the tests")
}

/// Programs whose values are functions: small and large, with and without captured variables.
pub(crate) fn functions(contract: &Contract) -> Vec<Expr> {
    let texts = [
        "fun a => a",
        "fun => 7",
        "fun q => 5",
        "fun x, y => x + y",
        "let n = 2 in fun m => m + n end",
        "(fun f => fun g => fun h => f(g(h + 1) + 2) + (h + (h + 3)))(fun k => k + (k + (k + 4)))",
    ];
    texts.into_iter().map(program).filter(|e| contract.admit(e).is_ok()).collect()
}

/// The plainest program for each kind of error.
pub(crate) fn errors() -> [(ErrorKind, Expr); 5] {
    [
        (ErrorKind::UnboundVariable, "q"),
        (ErrorKind::DivisionByZero, "1 / 0"),
        (ErrorKind::NotAFunction, "(fun a => a(2))(1)"),
        (ErrorKind::NotANumber, "(fun a => 1 - a)(fun b => b)"),
        (ErrorKind::ArityMismatch, "(fun a => a(1, 2))(fun b => b)"),
    ]
    .map(|(kind, text)| (kind, program(text)))
}

/// Programs that give 4 and never run `dead`.
pub(crate) fn unreached(dead: &Expr) -> [Expr; 3] {
    ["if 1 then 4 else DEAD end", "let g = fun h => DEAD in 4 end", "(fun g => 4)(fun h => DEAD)"]
        .map(|text| substitute(&program(text), &[(Name::new("DEAD"), dead.clone())]))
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

/// Texts that are no programs in the syntax of `writer`, in the ways in which a parser may notice.
pub(crate) fn malformed(writer: &Writer) -> Vec<String> {
    if !writer.dialect.language().has_core() {
        return Vec::new();
    }
    let sum =
        [(Feature::Sub, "500 - 127"), (Feature::Add, "250 + 123")].into_iter().find_map(|(feature, text)| {
            Some((writer.write(&program(text), 0)?, writer.dialect.keyword(feature)?))
        });
    let Some((text, keyword)) = sum else { return Vec::new() };
    let no_operands: String = text.chars().filter(|c| !c.is_ascii_digit()).collect();
    vec![with_keyword(&text, &keyword, "@"), no_operands.split_whitespace().collect::<Vec<_>>().join(" ")]
}
