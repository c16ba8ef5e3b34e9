//! Prints a rule as text, Markdown or LaTeX, always from its file.

use super::notation::{Constant, Flow, Judgment, Premise, Rule, Term, TermKind};
use crate::text::latex;

impl Rule {
    pub fn to_text(&self) -> String {
        if self.sentence.is_empty() {
            format!("{}\n", self.text)
        } else {
            format!("# {}\n{}\n", self.sentence, self.text)
        }
    }

    pub fn to_markdown(&self) -> String {
        // The text between two backticks is code, which Markdown shows as it is. Those are the odd parts, but
        // for one after a backtick that is never closed. All other text is escaped.
        let parts = self.sentence.split('`').enumerate().map(|(index, part)| match index % 2 {
            1 if self.sentence.matches('`').count() > index => format!("`{part}`"),
            _ => html_escape::encode_text(part).replace('[', "\\["),
        });
        format!("**{}.** {}\n\n```text\n{}\n```\n", self.name, parts.collect::<String>(), self.text)
    }

    /// A paragraph that needs only `amsmath` and `graphicx`, and the macro `\fit` that `latex_document` defines.
    pub fn to_latex(&self) -> String {
        let premises: Vec<String> = self.premises.iter().map(premise).collect();
        let result = match &self.conclusion.result {
            Ok(result) => term(result, 0),
            Err(kind) => format!("\\textsf{{{}}}", latex(&kind.to_string().replacen(": ", " ", 1))),
        };
        format!(
            "\\noindent\\texttt{{\\small {}}}\\nopagebreak\n\\[\\fit{{\\dfrac{{{}}}{{{}}}\\;\\textsf{{{}}}}}\\]\n",
            latex(&self.sentence.replace('`', "")),
            premises.join(" \\qquad "),
            judgment(&self.conclusion, &result),
            latex(&self.name)
        )
    }
}

fn judgment<R>(judgment: &Judgment<R>, result: &str) -> String {
    let context = judgment.context.as_ref().map_or(String::new(), |context| term(context, 0) + " \\vdash ");
    let arrow = if judgment.arrow == ":" { ":" } else { "\\Downarrow" };
    let subject = term(&judgment.subject, 0);
    match &judgment.flow {
        Flow::Plain | Flow::Tail => format!("{context}{subject} {arrow} {result}"),
        Flow::Raising => format!("{context}{subject} {arrow} \\textsf{{raise }}{result}"),
        Flow::Catching(signals) => {
            let signals: Vec<String> = signals.iter().map(|signal| term(signal, 0)).collect();
            format!("{context}{subject} {arrow} {result}\\textsf{{ catching }}{}", signals.join(", "))
        }
    }
}

fn premise(premise: &Premise) -> String {
    match premise {
        Premise::Judgment(inner) => judgment(inner, &term(&inner.result, 0)),
        Premise::Otherwise(_) => "\\text{otherwise}".into(),
        Premise::Effect(effect) => term(effect, 0),
        Premise::Relation(left, relation, right) => {
            let symbol = match *relation {
                "!=" => "\\neq",
                "<=" => "\\leq",
                ">=" => "\\geq",
                "in" => "\\in",
                "not in" => "\\notin",
                "is" => "\\text{ is }",
                "is not" => "\\text{ is not }",
                other => other,
            };
            format!("{} {symbol} {}", term(left, 0), term(right, 0))
        }
    }
}

/// A term as LaTeX. An operator whose level of precedence is below `needed` gets brackets, so 0 asks for none.
fn term(this: &Term, needed: u8) -> String {
    let all = |terms: &[Term]| terms.iter().map(|part| term(part, 0)).collect::<Vec<_>>().join(", ");
    match &this.kind {
        TermKind::Int(n) => n.to_string(),
        TermKind::Constant(Constant::Text(text)) => format!("\\texttt{{\"{}\"}}", latex(text)),
        TermKind::Constant(Constant::Name(name)) => format!("\\texttt{{{}}}", latex(name.as_str())),
        TermKind::Constant(Constant::Decimal(x)) => format!("{x:?}"),
        TermKind::Word(word) => {
            // The digits at the end of a name become a subscript.
            let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
            format!("\\textit{{{}}}_{{{}}}", latex(stem), &word[stem.len()..])
        }
        TermKind::Apply(name, parts) => format!("\\textsf{{{}}}({})", latex(name), all(parts)),
        TermKind::List(items) => format!("[{}]", all(items)),
        TermKind::Pair(a, b) => format!("({}, {})", term(a, 0), term(b, 0)),
        TermKind::Store(cell) => format!("\\textsf{{store}}[{}]", term(cell, 0)),
        TermKind::Infix(op, a, b) => {
            let (level, symbol) = match *op {
                "::" => (0, "\\mathbin{::}"),
                "+" | "-" => (1, *op),
                "*" => (2, "\\times"),
                _ => (2, *op),
            };
            // `::` groups to the right and the others to the left, so the opposite side needs a higher level.
            let text = format!("{} {symbol} {}", term(a, level.max(1)), term(b, level + level.min(1)));
            if level < needed { format!("({text})") } else { text }
        }
    }
}
