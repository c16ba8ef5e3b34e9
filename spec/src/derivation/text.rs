//! Derivations for a terminal: a tree if it fits, and an outline if not. A `Drawing` has a line for each
//! judgment, and line 0 is the root.

use super::drawing::Drawing;
use crate::text::printable;

/// The symbols of a judgment, as in `x ↦ 1 ⊢ x + 2 ⇓ 3`.
const SYMBOLS: [&str; 3] = ["↦", "⊢", "⇓"];
/// The spaces between two premises that stand side by side.
const GAP: usize = 3;
/// An outline indents no deeper, since its size would then be quadratic. It gives the depth as a number.
const DEEPEST_INDENT: usize = 40;
/// A taller derivation is drawn as an outline.
const TALLEST_TREE: usize = 100;

/// A drawn tree. Its rows go upward, so the conclusion is the first.
struct Block {
    rows: Vec<String>,
    /// The columns that the conclusion takes.
    conclusion: std::ops::Range<usize>,
}

fn width(text: &str) -> usize {
    text.chars().count()
}

impl Drawing {
    /// The tree as in a textbook, with premises above a line, if that fits into `columns`. Otherwise an
    /// outline.
    pub fn to_text(&self, columns: usize) -> String {
        match self.lines.first().and_then(|_| self.block(&self.premises(), 0, columns, 0)) {
            Some(block) => block.rows.iter().rev().map(|row| format!("{}\n", row.trim_end())).collect(),
            None => self.to_outline(),
        }
    }

    fn marked_label(&self, index: usize) -> String {
        printable(&self.lines[index].rule) + if self.lines[index].marked { "  <== here" } else { "" }
    }

    /// Each judgment on a line, with its premises indented under it.
    pub fn to_outline(&self) -> String {
        let mut out = String::new();
        for (index, depth) in self.lines.iter().map(|line| line.depth).enumerate() {
            let indent = if depth <= DEEPEST_INDENT {
                "  ".repeat(depth)
            } else {
                // With its space, this is as wide as the deepest indentation.
                format!("{:>79} ", format!("({depth})"))
            };
            out += &format!(
                "{indent}{}   by {}\n",
                self.judgment(index, printable, SYMBOLS),
                self.marked_label(index)
            );
        }
        out
    }

    /// Draws the judgment at `index` under its premises. Gives `None` as soon as the tree is seen not to fit.
    fn block(&self, premises: &[Vec<usize>], index: usize, columns: usize, depth: usize) -> Option<Block> {
        let judgment = self.judgment(index, printable, SYMBOLS);
        if width(&judgment) > columns || depth > TALLEST_TREE {
            return None;
        }
        let mut above = Vec::<String>::new();
        // The columns from the first premise's conclusion to the last one's, which the line has to cover.
        let mut span = None;
        let mut used = 0;
        for &premise in &premises[index] {
            let block = self.block(premises, premise, columns.checked_sub(used)?, depth + 1)?;
            above.resize(above.len().max(block.rows.len()), String::new());
            for (row, part) in above.iter_mut().zip(&block.rows) {
                *row = format!("{row:used$}{part}");
            }
            let (start, _) = span.unwrap_or((used + block.conclusion.start, 0));
            span = Some((start, used + block.conclusion.end));
            used += block.rows.iter().map(|row| width(row)).max().unwrap_or(0) + GAP;
        }
        let (start, end) = span.unwrap_or((0, 0));
        let bar = width(&judgment).max(end - start);
        // A line that is longer than the premises sticks out on both sides. At the left margin the premises
        // shift right for it.
        let overhang = (bar - (end - start)) / 2;
        let shift = overhang.saturating_sub(start);
        let bar_start = start.saturating_sub(overhang);
        let indent = bar_start + (bar - width(&judgment)) / 2;
        let mut rows = vec![
            format!("{:indent$}{judgment}", ""),
            format!("{:bar_start$}{} {}", "", "─".repeat(bar), self.marked_label(index)),
        ];
        rows.extend(above.iter().map(|row| format!("{:shift$}{row}", "")));
        let fits = rows.iter().all(|row| width(row) <= columns);
        fits.then(|| Block { rows, conclusion: indent..indent + width(&judgment) })
    }
}
