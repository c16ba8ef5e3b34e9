//! The words of an error, for telling whether two errors are the same one. They may be in any human language.

use super::exchange::Exchange;

/// The words that a target wrote in reply to one program, in small letters.
#[derive(Clone, Debug)]
pub(crate) struct ErrorWords {
    words: Vec<String>,
    /// The words of the program, which an error may repeat.
    program: Vec<String>,
}

/// Numbers and addresses differ from one error to the next, so what has a digit is no word.
fn words(text: &str) -> Vec<String> {
    let all = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.contains(char::is_numeric));
    all.filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

impl ErrorWords {
    /// The words of both streams and of the ending. A target within this process has no streams, so its reply
    /// is used.
    pub fn of(exchange: &Exchange) -> ErrorWords {
        let Exchange { stdout, stderr, ending, sent, reply, .. } = exchange;
        let said = if sent.is_empty() { reply.to_string() } else { format!("{stdout} {stderr} {ending}") };
        ErrorWords { words: words(&said), program: words(sent) }
    }

    /// Whether both are the same message, but for the `keywords` in which their programs differ. A parser may
    /// name the class of the token that it met, so after two equal words one word of the message may differ too.
    pub fn repeats(&self, other: &ErrorWords, keywords: &[&str]) -> bool {
        let keywords = words(&keywords.join(" "));
        let [these, those] = [self, other].map(|error_words| {
            error_words.words.iter().filter(|word| !keywords.contains(word)).collect::<Vec<_>>()
        });
        // How many words the two share at their start, and then at their end.
        let start = these.iter().zip(&those).take_while(|(a, b)| a == b).count();
        let end =
            these[start..].iter().rev().zip(those[start..].iter().rev()).take_while(|(a, b)| a == b).count();
        let is_class = |rest: &[&String]| {
            rest.len() <= 1
                && rest.iter().all(|word| !self.program.contains(word) && !other.program.contains(word))
        };
        these == those
            || (start >= 2
                && is_class(&these[start..these.len() - end])
                && is_class(&those[start..those.len() - end]))
    }

    pub fn mentions(&self, keyword: &str) -> bool {
        words(keyword).iter().any(|word| self.words.contains(word))
    }

    /// The different words of the reply, without those that the target may have quoted from the program.
    fn added_words(&self) -> Vec<&String> {
        let mut words: Vec<&String> = self.words.iter().filter(|word| !self.program.contains(word)).collect();
        words.sort_unstable();
        words.dedup();
        words
    }

    /// The share of the added words of the two replies that both have, from 0 to 1.
    pub fn likeness(&self, other: &ErrorWords) -> f64 {
        let these = self.added_words();
        let those = other.added_words();
        let shared = these.iter().filter(|word| those.contains(word)).count();
        let all = these.len() + those.len() - shared;
        if all == 0 { 1.0 } else { shared as f64 / all as f64 }
    }

    /// Whether this holds the message of `error`: all the words by which that differs from the `usual` output
    /// of a program that ends well.
    pub fn holds(&self, error: &ErrorWords, usual: &ErrorWords) -> bool {
        let telling: Vec<&String> =
            error.added_words().into_iter().filter(|word| !usual.words.contains(word)).collect();
        // One word may be missing, since a driver's call that gave no value adds a word for that.
        let found = telling.iter().filter(|word| self.words.contains(word)).count();
        found > 0 && found + 1 >= telling.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::answer::Reply;

    fn error_words(sent: &str, stderr: &str) -> ErrorWords {
        ErrorWords::of(&Exchange { sent: sent.into(), stderr: stderr.into(), ..Reply::Unsent.into() })
    }

    #[test]
    fn an_error_is_the_same_but_for_keywords_places_and_the_class_of_a_token() {
        let same = |real: &str, made_up: &str| {
            error_words("{rec {a 1} a}", real)
                .repeats(&error_words("{zqk {a 1} a}", made_up), &["rec", "zqk"])
        };
        assert!(same("1:2: no form rec at 0x7f3a", "1:3: no form zqk at 0x55b1"));
        assert!(same("Unexpected token KEYWORD", "Unexpected token NAME"));
        assert!(!same("free identifier a", "free identifier zqk"));
        assert!(!same("IndexError: 3", "SyntaxError: zqk"));
        assert!(!same("parse: no field n", "parse: bad syntax"));
    }

    #[test]
    fn likeness_leaves_the_program_out() {
        let x = error_words("x", "no binding for x");
        let long = error_words("{f long}", "no binding for long");
        assert_eq!((x.likeness(&long), x.likeness(&error_words("{", "bad syntax"))), (1.0, 0.0));
    }
}
