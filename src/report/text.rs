//! A report for a terminal or a log. A finding is known if the baseline lists it, and its lead is the witness that
//! is shown, with what was sent and received. A number passed to `inline` is the most characters that are kept.

use super::scope::Detail;
use super::sentences::Label;
use crate::answer::{is_headline, names_error};
use crate::campaign::Report;
use crate::diagnosis::{Example, Exhibit, Finding, FindingKind};
use crate::wording::inline;

/// Whether to use colour.
#[derive(Clone, Copy)]
pub(crate) struct Paint(pub bool);

impl Paint {
    /// `text` in bold and in the colour `code`, if colour is on.
    pub fn with(self, code: u8, text: &str) -> String {
        if self.0 { format!("\x1b[1;{code}m{text}\x1b[0m") } else { text.to_owned() }
    }
}

// The terminal's codes for colours.
pub(crate) const RED: u8 = 31;
pub(crate) const GREEN: u8 = 32;
pub(crate) const YELLOW: u8 = 33;
const PLAIN: u8 = 39;

/// At most this many lines of a program are shown.
const MOST_LINES: usize = 60;
/// At most this many of the programs that have to run before a witness are shown.
const MOST_EARLIER: usize = 3;
/// This many steps of a derivation are shown on each side of the marked one.
const STEPS_AROUND: usize = 4;
const MOST_RULE_LINES: usize = 6;

/// This many findings no longer fit on one screen, so they get a list at the start.
const FEWEST_LISTED: usize = 3;
/// Where two findings have one title, the list shows this much of their programs.
const LISTED_PROGRAM_WIDTH: usize = 50;

/// A program, with the expected and the actual answer. GitHub Actions takes a line that starts with `::` for a
/// command, however far it is indented, so that sign is split.
fn example(example: &Example) -> String {
    let lines = example
        .text()
        .lines()
        .take(MOST_LINES)
        .chain((example.text().lines().count() > MOST_LINES).then_some("…"));
    let row = |line: &str| {
        let line = inline(line, 4000);
        format!(
            "    {}\n",
            if line.trim_start().starts_with("::") { line.replacen("::", ": :", 1) } else { line }
        )
    };
    format!("{}    {}\n", lines.map(row).collect::<String>(), example.answers())
}

impl Finding {
    /// Its title and its program, for while the run goes on.
    pub fn notice(&self, paint: Paint) -> String {
        format!("{} {}\n{}\n", paint.with(RED, "found"), self.title(), example(&self.lead().example))
    }

    pub fn to_text(&self, report: &Report, paint: Paint) -> String {
        let label = if self.known { paint.with(YELLOW, "KNOWN") } else { paint.with(RED, "FAIL ") };
        let mut out = format!("{label} {}\n\n", paint.with(PLAIN, &self.title()));
        let lead = self.lead();
        for earlier in self.earlier.iter().take(MOST_EARLIER) {
            out += &format!("    after  {}\n", inline(earlier, 300));
        }
        if self.earlier.len() > MOST_EARLIER {
            out += &format!("    and {} more\n", self.earlier.len() - MOST_EARLIER);
        }
        // A baseline has a large program whole, and cannot fold it again.
        if self.known && self.threshold.as_ref().is_some_and(|threshold| threshold.count.is_none()) {
            return out + &format!("    {}\n\n", inline(lead.example.text(), 300));
        }
        out += &example(&lead.example);
        if self.known {
            return out + "\n";
        }
        // What was sent says nothing new if it is the program as shown, inside a wrapper.
        let first_line = lead.example.text().lines().next().unwrap_or("");
        out += &excerpt(
            "sent",
            lead.sent_unless_folded().filter(|sent| !sent.contains(first_line)),
            Keep::First(14),
        );
        // This is the program after the compiler of `--through`.
        out += &excerpt("after", lead.compiled(), Keep::First(30));
        out += &excerpt("stdout", lead.stdout.as_deref(), Keep::Last(3));
        out += &excerpt("stderr", lead.stderr.as_deref().map(up_to_headline), Keep::Last(3));
        let advice = self.advice(report);
        if !advice.is_empty() {
            out.push('\n');
        }
        out.extend(advice.iter().map(|line| format!("  {line}\n")));
        // `instead` is the variant or mistake that explains the finding. Only without one is the blamed rule shown.
        if self.instead.is_none()
            && !self.rules.is_empty()
            && matches!(self.kind, FindingKind::WrongAnswer | FindingKind::Crash)
        {
            out += &self.rule_and_steps(lead);
        } else if advice.is_empty() {
            out.push('\n');
        }
        out += &self.further_witness_lines();
        match (&lead.call, &lead.repeat) {
            (Some(call), _) => {
                out += &format!("  Run it again, with the file loaded:  {}\n", inline(call, 20_000))
            }
            (_, Some(command)) => out += &format!("  Run it again:  {}\n", inline(command, 20_000)),
            _ => {}
        }
        out.trim_end().to_owned() + "\n\n"
    }

    /// Its further witnesses, each on one line.
    fn further_witness_lines(&self) -> String {
        let line = |other: &Example| {
            let program: Vec<&str> = other.text().lines().map(str::trim).collect();
            format!("  Also:  {}  ({})\n", inline(&program.join(" ⏎ "), 300), other.answers())
        };
        self.further_witnesses().map(line).collect()
    }

    /// The blamed rule, a legend on how the target writes its construct, and the steps of the derivation around the
    /// one that the diagnosis has marked.
    fn rule_and_steps(&self, lead: &Exhibit) -> String {
        let outline = lead.derivation.as_ref().map(|drawing| drawing.to_outline()).unwrap_or_default();
        let marked = lead.derivation.as_ref().and_then(|drawing| drawing.marked()).unwrap_or(0);
        let first = marked.saturating_sub(STEPS_AROUND);
        let step_count = 2 * STEPS_AROUND + 1;
        let mut lines = vec![""];
        lines.extend(self.rule_text.lines().take(MOST_RULE_LINES));
        lines.extend(self.legend.as_deref());
        lines.push("");
        if first > 0 {
            lines.push("…");
        }
        lines.extend(outline.lines().skip(first).take(step_count));
        if outline.lines().count() > first + step_count {
            lines.push("…");
        }
        if !outline.is_empty() {
            lines.push("");
        }
        lines
            .into_iter()
            .map(|line| format!("{}\n", format!("    {}", inline(line, 200)).trim_end()))
            .collect()
    }
}

/// `stderr` without the stack that follows its headline, the line such as `TypeError: …` that states the error.
fn up_to_headline(stderr: &str) -> &str {
    // Go says `panic:`, and Java names the thread before the exception.
    let opens_stack =
        |line: &&str| line.starts_with("panic: ") || line.split(' ').next().is_some_and(names_error);
    let headline =
        stderr.lines().rfind(|line| is_headline(line)).or_else(|| stderr.lines().find(opens_stack));
    headline.and_then(|line| Some(&stderr[..stderr.rfind(line)? + line.len()])).unwrap_or(stderr)
}

/// How many lines of a long text are shown, and from which end.
enum Keep {
    First(usize),
    Last(usize),
}

/// Some lines of `text` under a `label`. Each stands behind a bar, so that no text of the target's starts a line.
fn excerpt(label: &str, text: Option<&str>, keep: Keep) -> String {
    let mut lines: Vec<&str> = text.unwrap_or("").lines().filter(|line| !line.trim().is_empty()).collect();
    let width = match keep {
        Keep::First(most) => {
            if lines.len() > most {
                lines.splice(most.., ["…"]);
            }
            1000
        }
        Keep::Last(most) => {
            lines.drain(..lines.len().saturating_sub(most));
            200
        }
    };
    let row = |(index, line): (usize, &str)| {
        format!("    {:6} | {}\n", if index == 0 { label } else { "" }, inline(line, width))
    };
    lines.into_iter().enumerate().map(row).collect()
}

impl Report {
    fn painted_label(&self, paint: Paint) -> String {
        let colour = match self.label() {
            Label::Pass => GREEN,
            Label::Fail => RED,
            Label::None | Label::Stop => YELLOW,
        };
        paint.with(colour, self.label().word())
    }

    /// A line for each finding.
    fn list(&self, paint: Paint) -> String {
        let line = |(index, finding): (usize, &Finding)| {
            let known = if finding.known { " (known)" } else { "" };
            let is_ambiguous =
                self.findings.iter().filter(|other| other.title() == finding.title()).count() > 1;
            let program = inline(finding.lead().example.text().trim_end(), LISTED_PROGRAM_WIDTH);
            let example = if is_ambiguous { format!(", as in `{program}`") } else { String::new() };
            format!("{:3}. {}{example}{known}\n", index + 1, finding.title())
        };
        let lines: String = self.findings.iter().enumerate().map(line).collect();
        format!("{}\n{lines}\n", paint.with(PLAIN, &format!("{} findings:", self.findings.len())))
    }

    pub fn to_text(&self, paint: Paint, detail: Detail) -> String {
        let mut out = if self.findings.len() >= FEWEST_LISTED { self.list(paint) } else { String::new() };
        out.extend(self.findings.iter().map(|finding| finding.to_text(self, paint)));
        for fixed in &self.fixed {
            let label = paint.with(YELLOW, "FIXED");
            let program = inline(fixed.text(), 300);
            out += &format!(
                "{label} {program}\n  This known failure passes now. Renew the baseline with --write-baseline.\n\n"
            );
        }
        out.extend(self.together().iter().chain(&self.remarks(detail)).map(|line| format!("{line}\n")));
        let label = self.painted_label(paint);
        let target = inline(&self.target, 100);
        let rules = inline(&self.rules, 200);
        out + &format!("{label}  {target}: {} (rules {rules}, {:.1} s)\n", self.summary(), self.seconds)
    }
}

/// A row for each target.
pub(crate) fn table(reports: &[Report], paint: Paint) -> String {
    let names: Vec<String> = reports.iter().map(|report| inline(&report.target, 60)).collect();
    let width = names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
    let row = |(report, name): (&Report, &String)| {
        let causes: Vec<&str> = report.new_findings().map(|finding| &*finding.cause).collect();
        let causes =
            if causes.is_empty() { String::new() } else { format!(": {}", inline(&causes.join(", "), 200)) };
        let omitted =
            report.not_checked_in_short().map_or(String::new(), |all| format!("; not checked: {all}"));
        format!("{}  {name:width$}  {}{causes}{omitted}\n", report.painted_label(paint), report.summary())
    };
    reports.iter().zip(&names).map(row).fold("== all targets\n".to_owned(), |out, row| out + &row)
}

#[cfg(test)]
mod tests {
    use super::up_to_headline;

    #[test]
    fn the_stack_after_an_error_is_cut_off() {
        for (kept, stack) in [
            ("file.js:3\nTypeError: f is not a function", "\n    at run (file.js:3)\nNode.js v20"),
            ("panic: runtime error: index out of range", "\n\ngoroutine 1 [running]:\nmain.main()"),
            ("Exception in thread \"main\" java.lang.NullPointerException", "\n\tat Lox.run(Lox.java:7)"),
            ("thread 'main' panicked at src/main.rs:2:5:\nno such name", ""),
        ] {
            assert_eq!(up_to_headline(&[kept, stack].concat()), kept);
        }
    }
}
