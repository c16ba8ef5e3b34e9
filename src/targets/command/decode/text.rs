//! Cuts a target's output into lines and words, and picks the telling words out of a message.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::answer::{is_headline, names_error};

/// A regular expression that is compiled once.
macro_rules! pattern {
    ($text:expr) => {{
        static PATTERN: std::sync::LazyLock<regex::Regex> =
            std::sync::LazyLock::new(|| regex::Regex::new($text).expect("the tests use this pattern"));
        &*PATTERN
    }};
}
pub(super) use pattern;

/// The lines of a stream, without a byte order mark or a terminal's escape codes for colour. Spaces are kept.
pub(crate) fn plain_lines(stream: &str) -> impl Iterator<Item = Cow<'_, str>> {
    stream.lines().map(|line| {
        let line = line.trim_start_matches('\u{feff}');
        if line.contains('\x1b') {
            pattern!(r"\x1b(\[[0-9;?]*[ -/]*[@-~]|\([A-Z])").replace_all(line, "")
        } else {
            line.into()
        }
    })
}

/// `line` with all its numbers, times and addresses made the same.
pub(crate) fn outline(line: &str) -> String {
    let number = pattern!(r"0x[0-9a-fA-F]+|[-−~]?\d+(\.\d+)?(e[-+]?\d+)?( ?(ns|µs|us|ms|s)\b)?");
    number.replace_all(line.trim(), "0").into_owned()
}

/// The runs of letters in `text`.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    // An address is no word, though it may have letters.
    let parts = text.split(|c: char| !c.is_alphanumeric()).filter(|part| !part.starts_with("0x"));
    parts.flat_map(|part| part.split(char::is_numeric)).filter(|word| !word.is_empty())
}

/// Whether `word` is made of `known` words, as it is where a program has joined strings.
pub(super) fn is_made_of(word: &str, known: impl Fn(&str) -> bool) -> bool {
    // `ends` has each offset up to which `word` is made of known words. Only the latest are tried as the start of
    // a further word, so that a long text stays cheap.
    const MOST_STARTS: usize = 64;
    let mut ends = vec![0];
    for end in word.char_indices().map(|(at, c)| at + c.len_utf8()) {
        if ends.iter().rev().take(MOST_STARTS).any(|start| known(&word[*start..end])) {
            ends.push(end);
        }
    }
    ends.last() == Some(&word.len())
}

/// The words of a message, without paths and without what it quotes of `program`.
pub(super) fn gist(message: &str, program: &str) -> String {
    const MOST_WORDS: usize = 12;
    let quoted: FxHashSet<&str> = words(program).collect();
    let parts = message.split_whitespace().filter(|part| !part.contains(['/', '\\', '\'', '"']));
    let telling = parts.flat_map(words).filter(|word| word.len() > 2 && !quoted.contains(word));
    telling.take(MOST_WORDS).collect::<Vec<_>>().join(" ")
}

/// What `lines` say of an error, without a stack and without lines of the program.
pub(super) fn message_in(lines: &[&str]) -> String {
    // The lines of a stack are indented, and differ with the depth of the program.
    let flush = || lines.iter().copied().filter(|line| !line.starts_with([' ', '\t']));
    // A headline, such as `TypeError: …`, says it all. Without one, the first three lines count that are a
    // sentence of four words or more, or that speak of an error.
    let telling = || flush().filter(|line| words(line).count() > 3 || words(line).any(names_error)).take(3);
    flush()
        .rfind(|line| is_headline(line))
        .map_or_else(|| telling().collect::<Vec<_>>().join(" "), String::from)
}

/// The words with which a compiler has refused `program`, as they would be for any program like it.
pub(in crate::targets::command) fn refusal_words(said: &str, program: &str) -> String {
    let lines = || said.lines().filter(|line| !line.trim().is_empty());
    let message = lines()
        .find(|line| is_headline(line.trim()))
        .or_else(|| lines().find(|line| names_error(line)))
        .or(lines().next());
    match gist(message.unwrap_or(""), program) {
        words if words.is_empty() => "a refusal to compile".into(),
        words => format!("a refusal to compile ({words})"),
    }
}

/// `line` with no spaces around it, and without the prompts that it may start with, such as `> ` or `ml# `.
pub(super) fn without_prompt(line: &str) -> &str {
    let line = line.trim();
    let prompts = pattern!(r"^([\w.λ]*[>#]+( +|$))+").find(line);
    &line[prompts.map_or(0, |found| found.end())..]
}

/// The lines of `output` that say something, without prompts.
pub(in crate::targets::command) fn bare_lines(output: &str) -> Vec<String> {
    plain_lines(output).map(|line| without_prompt(&line).to_owned()).filter(|line| !line.is_empty()).collect()
}

/// The `output` of a prompt that has gone on for ever at the end of its input, without what it has repeated.
pub(in crate::targets::command) fn before_loop(output: &str) -> &str {
    // The last line may have been cut off.
    let mut rest = &output[..output.rfind('\n').map_or(0, |end| end + 1)];
    let Some(repeated) = rest.split_inclusive('\n').next_back() else { return rest };
    let mut count = 0;
    while rest.split_inclusive('\n').next_back() == Some(repeated) {
        rest = &rest[..rest.len() - repeated.len()];
        count += 1;
    }
    if count > 1 { rest } else { &output[..rest.len() + repeated.len()] }
}
