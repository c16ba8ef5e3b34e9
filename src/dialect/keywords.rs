//! The word or symbol by which a dialect writes each construct of the core, so that a report can speak of
//! `with` to a user whose `let` is called that.

use bigstep_spec::concrete::Template;
use bigstep_spec::{Feature, Op, Syntax};

use super::definition::Dialect;

/// Each row has a feature, the way in which rule files name its construct between backticks, and what to say where a
/// dialect has no one word for that construct.
const MENTIONS: [(Feature, &str, &str); 10] = [
    (Feature::Add, "+", "addition"),
    (Feature::Sub, "-", "subtraction"),
    (Feature::Mul, "*", "multiplication"),
    (Feature::Div, "/", "division"),
    (Feature::Eq, "==", "the test for equality"),
    (Feature::Lt, "<", "the test for less"),
    (Feature::Gt, ">", "the test for greater"),
    (Feature::If, "if", "the conditional"),
    (Feature::Let, "let", "local declaration"),
    (Feature::Letrec, "letrec", "recursive declaration"),
];

impl Dialect {
    /// The token that marks `feature` in a program, if it has one that other constructs do not.
    pub fn keyword(&self, feature: Feature) -> Option<String> {
        let usual = Op::ALL.into_iter().find(|op| op.feature() == feature).map_or(feature.name(), Op::symbol);
        match self.native {
            // These have no token of their own. A plural feature only allows other counts of bindings or arguments.
            _ if feature.is_plural() || feature == Feature::Negative => {
                return None;
            }
            Some(Syntax::Json) => return Some(usual.into()),
            Some(syntax) => {
                return self.as_templates(syntax).ok()?.keyword(feature);
            }
            None => {}
        }
        let first = self.language().grammar.declared().find(|signature| signature.features.has(feature));
        let key = first.map_or(feature.name(), |signature| signature.name.as_str());
        let tokens = self.expressions.get(key)?.tokens();
        // A token does not mark this construct if the template of another has it too, and is no longer. Special cases
        // such as `let_many` do not count as other constructs.
        let others = self
            .expressions
            .iter()
            .filter(|(other_key, _)| **other_key != key && other_key.split('_').next() != Some(key));
        let plainer: Vec<String> = others
            .map(|(_, other)| Template::tokens(other))
            .filter(|all| all.len() <= tokens.len())
            .flatten()
            .collect();
        let is_distinctive =
            |token: &&String| !plainer.contains(token) && !token.starts_with(|c: char| c.is_ascii_digit());
        tokens.iter().find(|token| *token == usual).or_else(|| tokens.iter().find(is_distinctive)).cloned()
    }

    /// All its keywords that are words. A target that reads `json` gets the names that `simpl` would.
    pub fn words(&self) -> Vec<String> {
        let syntax = self.native.map(|syntax| if syntax == Syntax::Json { Syntax::Simpl } else { syntax });
        let native = syntax.and_then(|syntax| self.as_templates(syntax).ok());
        let Dialect { expressions, statements, .. } = native.as_ref().unwrap_or(self);
        let all = expressions.values().chain(statements.values()).flat_map(Template::words);
        all.filter(|word| word.len() > 1).collect()
    }

    /// A sentence of a rule file, with each construct named as this dialect writes it.
    pub fn reword(&self, sentence: &str) -> String {
        let mut out = sentence.to_owned();

        // Each mention first becomes its index between two NUL characters, so that the word which replaces one mention
        // is not taken for another mention.
        for (index, (feature, mention, _)) in MENTIONS.iter().enumerate() {
            if self.language().features.has(*feature) {
                out = out.replace(&format!("`{mention}`"), &format!("\0{index}\0"));
            }
        }
        for (index, (feature, mention, noun)) in MENTIONS.iter().enumerate() {
            let mark = format!("\0{index}\0");
            if out.contains(&mark) {
                // A symbol does not read as the name of a declaration.
                let reads = |word: &String| {
                    word.starts_with(char::is_alphabetic) || !mention.starts_with(char::is_alphabetic)
                };
                let word = self.keyword(*feature).filter(reads);
                out =
                    out.replace(&mark, &word.map_or_else(|| (*noun).to_owned(), |word| format!("`{word}`")));
            }
        }
        // A noun that starts a sentence needs its capital.
        if sentence.starts_with('`')
            && sentence.ends_with('.')
            && out.starts_with(|c: char| c.is_ascii_lowercase())
        {
            out[..1].make_ascii_uppercase();
        }
        out
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn dialect(name: &str) -> Dialect {
        Dialect::load(name, "".as_ref(), bigstep_spec::Language::core()).unwrap()
    }

    #[test]
    fn each_construct_has_its_own_token() {
        let keywords = |name| {
            let all = [
                Feature::Add,
                Feature::Sub,
                Feature::If,
                Feature::Let,
                Feature::Fun,
                Feature::Assign,
                Feature::Seq,
            ];
            all.map(|feature| dialect(name).keyword(feature).unwrap_or("none".into())).join(" ")
        };
        assert_eq!(keywords("plai"), "+ - if0 with fun set seqn");
        assert_eq!(keywords("simpl"), "+ - if let fun := ;");
        assert_eq!(keywords("eopl"), "none - if let proc set begin");
    }

    #[test]
    fn sentences_take_the_words_of_the_dialect() {
        let sentence = "`==` in a `letrec`, or in a `let`.";
        assert_eq!(dialect("simpl").reword(sentence), sentence);
        assert_eq!(dialect("plai").reword(sentence), "`=` in a `rec`, or in a `with`.");
        assert_eq!(
            dialect("python").reword(sentence),
            "`==` in a recursive declaration, or in a local declaration."
        );
    }
}
