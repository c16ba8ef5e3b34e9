//! Reads the pages of the manual as a test needs them.

use crate::support::repository;

pub enum Piece {
    /// The language of a fenced block, and its text.
    Block(String, String),
    /// What stands in backticks in a sentence.
    Span(String),
}

/// The names of the README and of each page that is written by hand.
pub fn pages() -> Vec<String> {
    let names = std::fs::read_dir(repository("docs")).unwrap().map(|entry| entry.unwrap().file_name());
    names
        .map(|name| format!("docs/{}", name.display()))
        .filter(|name| name.ends_with(".md"))
        .chain(["README.md".into()])
        .collect()
}

pub fn text(page: &str) -> String {
    std::fs::read_to_string(repository(page)).unwrap()
}

pub fn spans(prose: &str) -> impl Iterator<Item = &str> {
    prose.split('`').skip(1).step_by(2)
}

pub fn pieces(page: &str) -> Vec<Piece> {
    let mut all = Vec::new();
    for (index, part) in text(page).split("\n```").enumerate() {
        match part.split_once('\n') {
            Some((language, body)) if index % 2 == 1 => all.push(Piece::Block(language.into(), body.into())),
            _ => all.extend(part.lines().flat_map(spans).map(|span| Piece::Span(span.into()))),
        }
    }
    all
}

/// The name and the content of the file that a block shows, if its first line is a comment that names one.
pub fn file(body: &str) -> Option<(&str, String)> {
    let (first, rest) = body.split_once('\n')?;
    let name = first.strip_prefix("# ").or(first.strip_prefix("// "))?;
    (name.contains('.') && !name.contains(' ')).then(|| (name, format!("{rest}\n")))
}
