//! Derivations as LaTeX, HTML and JSON. A `Drawing` has a line for each judgment, and line 0 is the root.

use serde_json::json;

use super::drawing::{Drawing, DrawnJudgment};
use crate::deep;
use crate::text::{latex, printable};

/// The style sheet for `Drawing::to_html`.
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
/// The most levels of one drawn tree.
const LATEX_DEPTH: usize = 10;

/// For each judgment, the indices of its premises.
type Premises = [Vec<usize>];

impl Drawing {
    /// A whole document. A premise that would make a tree too large gets a name and a tree of its own.
    pub fn to_latex(&self) -> String {
        let mut body = String::new();
        // The lines at the roots of the trees to draw. The tree at index `n` here is called D with the subscript `n`.
        let mut trees = vec![0];
        let mut next = 0;
        let all = self.premises();
        while let Some(&root) = trees.get(next)
            && !all.is_empty()
        {
            let name = if next == 0 { String::new() } else { format!("\\mathcal{{D}}_{{{next}}} = ") };
            let (tree, _) = self.latex_tree(&all, root, LATEX_WIDTH, 0, &mut trees);
            body += &format!("\\noindent\\[\\fit{{{name}{tree}}}\\]\n\n");
            next += 1;
        }
        latex_document(&body)
    }

    /// The formula for the judgment at `index` with its premises, and its width in characters. Premises that
    /// do not fit into `room` get a name, and are added to `trees` to be drawn later.
    fn latex_tree(
        &self,
        all: &Premises,
        index: usize,
        room: usize,
        depth: usize,
        trees: &mut Vec<usize>,
    ) -> (String, usize) {
        // The width of a judgment with its rule's name. A dash stands in for each of the symbols ↦, ⊢ and ⇓.
        let plain = |index| {
            self.judgment(index, str::to_owned, ["-"; 3]).chars().count() + self.lines[index].rule.len()
        };
        let mut premises = Vec::new();
        let mut used = 0;
        let shown = &all[index];
        let inner = room.saturating_sub(self.lines[index].rule.len());
        for (position, &premise) in shown.iter().enumerate() {
            if depth < LATEX_DEPTH && used + plain(premise) <= inner {
                let (tree, width) = self.latex_tree(all, premise, inner - used, depth + 1, trees);
                premises.push(tree);
                // The gap between two premises counts as three characters.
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
                // The names count as six characters.
                used += 6;
                break;
            }
        }
        // Each text from the program is cut to 120 characters, and escaped for LaTeX.
        let quote = |text: &str| format!("\\texttt{{{}}}", latex(&crate::text::clip(text, 120)));
        let judgment = self.judgment(index, quote, ["\\mapsto", "\\vdash", "\\Downarrow"]);
        let label = latex(&self.lines[index].rule);
        let tree = format!(
            "\\dfrac{{{}}}\n{{{judgment}}}\\,\\textsf{{\\scriptsize {label}}}",
            premises.join("\n\\quad ")
        );
        (tree, plain(index).max(used + self.lines[index].rule.len()))
    }

    /// A fragment of foldable elements, with each conclusion above its premises.
    pub fn to_html(&self) -> String {
        let mut out = String::from("<div class=\"derivation\">");
        if !self.lines.is_empty() {
            self.html_step(&self.premises(), 0, &mut out);
        }
        out + "</div>"
    }

    fn html_step(&self, all: &Premises, index: usize, out: &mut String) {
        // `printable` spells out control characters.
        let quote = |text: &str| html_escape::encode_safe(&printable(text)).into_owned();
        let line = format!(
            "{}<b>{}</b>",
            self.judgment(index, quote, ["↦", "⊢", "⇓"]),
            quote(&self.lines[index].rule)
        );
        let line = if self.lines[index].marked { format!("<mark>{line}</mark>") } else { line };
        let premises = &all[index];
        if premises.is_empty() {
            *out += &format!("<div class=\"axiom\">{line}</div>");
        } else {
            *out += &format!("<details open><summary>{line}</summary>");
            premises.iter().for_each(|premise| deep(|| self.html_step(all, *premise, out)));
            *out += "</details>";
        }
    }

    /// One object for each drawn step, with its premises nested in it.
    pub fn to_json(&self) -> String {
        let mut out = String::from("{\"format\":1,");
        if !self.lines.is_empty() {
            self.json_step(&self.premises(), 0, &mut out);
        }
        out + "\n"
    }

    /// Writes the object for one judgment, but for its opening brace, so that the root's can start with
    /// `format`. The text is put together by hand, since a deeply nested `serde_json::Value` would overflow the
    /// stack.
    fn json_step(&self, all: &Premises, index: usize, out: &mut String) {
        let DrawnJudgment { rule, context, subject, result, .. } = &self.lines[index];
        let context: Vec<_> =
            context.iter().map(|(name, value)| json!({"name": name, "value": value})).collect();
        let [rule, context, subject, result] = [json!(rule), json!(context), json!(subject), json!(result)];
        *out += &format!(
            r#""rule":{rule},"context":{context},"subject":{subject},"result":{result},"premises":["#
        );
        for (position, premise) in all[index].iter().enumerate() {
            *out += if position == 0 { "{" } else { ",{" };
            deep(|| self.json_step(all, *premise, out));
        }
        *out += "]}";
    }
}
