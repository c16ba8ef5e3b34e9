//! Derivations as LaTeX, HTML and JSON.

use serde_json::json;

use super::Derivation;
use crate::deep;
use crate::text::{latex, printable};

/// The style sheet for `Derivation::to_html`.
pub const HTML_STYLE: &str = "\
.derivation{font:13px/1.7 ui-monospace,monospace;overflow-x:auto;white-space:nowrap}\
.derivation details>:not(summary){margin-left:1.3em}\
.derivation summary{cursor:pointer}\
.derivation .axiom{padding-left:1.1em}\
.derivation b{font:600 11px system-ui,sans-serif;opacity:.7;margin-left:1em}\
.derivation mark{background:#fd73;color:inherit;outline:1px solid #c90}";

/// A whole document around `body`. Its `\fit` scales a formula down to the width of the page.
pub fn latex_document(body: &str) -> String {
    let preamble = r"\documentclass{article}
\usepackage{amsmath,graphicx}
\usepackage[margin=2cm]{geometry}
\pagestyle{empty}
\newsavebox{\formula}
\newcommand{\fit}[1]{\sbox{\formula}{$\displaystyle #1$}%
  \ifdim\wd\formula>\linewidth\resizebox{\linewidth}{!}{\usebox{\formula}}\else\usebox{\formula}\fi}
\begin{document}";
    format!("{preamble}\n{body}\\end{{document}}\n")
}

/// Characters across one drawn tree, beyond which it would be scaled down too far to read.
const LATEX_WIDTH: usize = 170;

impl Derivation {
    /// A whole document. A premise that would make a tree too large gets a name and a tree of its own.
    pub fn to_latex(&self) -> String {
        let (mut body, mut trees, mut next) = (String::new(), vec![0], 0);
        while let Some(&root) = trees.get(next) {
            let name = if next == 0 { String::new() } else { format!("\\mathcal{{D}}_{{{next}}} = ") };
            let (tree, _) = self.latex_tree(root, LATEX_WIDTH, 0, &mut trees);
            body += &format!("\\noindent\\[\\fit{{{name}{tree}}}\\]\n\n");
            next += 1;
        }
        latex_document(&body)
    }

    /// Gives the formula and its width. Premises that do not fit into `room` are added to `trees`.
    fn latex_tree(&self, index: usize, room: usize, depth: usize, trees: &mut Vec<usize>) -> (String, usize) {
        let plain =
            |index| self.judgment(index, str::to_owned, ["-"; 3]).chars().count() + self.label(index).len();
        let (mut premises, mut used) = (Vec::new(), 0);
        let shown = self.shown_premises(index);
        let inner = room.saturating_sub(self.label(index).len());
        for (position, &premise) in shown.iter().enumerate() {
            if depth < 10 && used + plain(premise) <= inner {
                let (tree, width) = self.latex_tree(premise, inner - used, depth + 1, trees);
                premises.push(tree);
                used += width + 3;
            } else {
                // All the rest are named at once, as TeX cannot set a line of any length.
                let first = trees.len();
                trees.extend(&shown[position..]);
                let dots = if trees.len() > first + 1 {
                    format!("\\ldots\\mathcal{{D}}_{{{}}}", trees.len() - 1)
                } else {
                    String::new()
                };
                premises.push(format!("\\mathcal{{D}}_{{{first}}}{dots}"));
                used += 6;
                break;
            }
        }
        let quote = |text: &str| format!("\\texttt{{{}}}", latex(&crate::text::clip(text, 120)));
        let judgment = self.judgment(index, quote, ["\\mapsto", "\\vdash", "\\Downarrow"]);
        let label = latex(&self.label(index));
        let tree = format!(
            "\\dfrac{{{}}}\n{{{judgment}}}\\,\\textsf{{\\scriptsize {label}}}",
            premises.join("\n\\quad ")
        );
        (tree, plain(index).max(used + self.label(index).len()))
    }

    /// A fragment of foldable elements, with each conclusion above its premises.
    pub fn to_html(&self) -> String {
        let mut out = String::from("<div class=\"derivation\">");
        self.html_step(0, &mut out);
        out + "</div>"
    }

    fn html_step(&self, index: usize, out: &mut String) {
        let quote = |text: &str| html_escape::encode_safe(&printable(text)).into_owned();
        let line =
            format!("{}<b>{}</b>", self.judgment(index, quote, ["↦", "⊢", "⇓"]), quote(&self.label(index)));
        let line = if self.marked == Some(index) { format!("<mark>{line}</mark>") } else { line };
        let premises = self.shown_premises(index);
        if premises.is_empty() {
            *out += &format!("<div class=\"axiom\">{line}</div>");
        } else {
            *out += &format!("<details open><summary>{line}</summary>");
            premises.into_iter().for_each(|premise| deep(|| self.html_step(premise, out)));
            *out += "</details>";
        }
    }

    /// One object for each drawn step, with its premises nested in it.
    pub fn to_json(&self) -> String {
        let mut out = String::from("{\"format\":1,");
        self.json_step(0, &mut out);
        out + "\n"
    }

    /// Writes all but the opening brace. A nested `serde_json::Value` would overflow the stack.
    fn json_step(&self, index: usize, out: &mut String) {
        let (context, subject, result) = self.parts(index);
        let context: Vec<_> =
            context.iter().map(|(name, value)| json!({"name": name, "value": value})).collect();
        let [rule, context, subject, result] =
            [json!(self.label(index)), json!(context), json!(subject), json!(result)];
        *out += &format!(
            r#""rule":{rule},"context":{context},"subject":{subject},"result":{result},"premises":["#
        );
        for (position, premise) in self.shown_premises(index).into_iter().enumerate() {
            *out += if position == 0 { "{" } else { ",{" };
            deep(|| self.json_step(premise, out));
        }
        *out += "]}";
    }
}
