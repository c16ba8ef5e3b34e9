//! Compares what a target printed with what the rules print, line by line. A target may have its own spelling
//! for a kind of value, such as `12.0` for `12`.

use bigstep_spec::{Expr, Observed};

use crate::answer::{ANY, Finish, numerals};

/// In a spelling, this stands for the name of a function or class, or for the text of a string.
pub(super) const NAME: &str = "$name";

/// A kind of value that a target prints in its own way.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Spelling {
    /// The name of the kind on its `spelling` line in a construct file, such as `number` or `function`.
    pub kind: String,
    /// The sample value as the rules print it.
    pub usual: String,
    /// The same value as the target prints it.
    pub of_target: String,
    /// Whether its `$name` is any text, and not only a name that the program declares.
    pub is_text: bool,
}

/// The bits of the finite number that `text` spells.
fn number(text: &str) -> Option<u64> {
    text.parse::<f64>().ok().filter(|x| x.is_finite()).map(f64::to_bits)
}

/// Whether `line` is `pattern`, with a word for each `$any`. That mark stands for what changes from run to run,
/// such as an address.
fn fits(pattern: &str, line: &str) -> bool {
    let Some((start, rest)) = pattern.split_once(ANY) else { return pattern == line };
    line.strip_prefix(start)
        .is_some_and(|after| fits(rest, after.trim_start_matches(|c: char| c.is_ascii_alphanumeric())))
}

impl Spelling {
    /// Whether both spell the same number.
    pub(super) fn is_numeric(usual: &str, actual: &str) -> bool {
        number(usual).is_some() && number(usual) == number(actual)
    }

    /// Whether `actual` has the numbers of `expected`, and starts as this spelling does, as `(num 3)` does
    /// for `3`.
    fn wraps(&self, expected: &str, actual: &str) -> bool {
        let opening = self.of_target.split(|c: char| c.is_ascii_digit()).next().unwrap_or("").trim_end();
        // Of a list, only the bracket is there for certain.
        let opening = opening.find('[').map_or(opening, |at| &opening[..=at]);
        actual.starts_with(opening) && numerals(expected).eq(numerals(actual))
    }

    /// Whether `actual` is the line `expected` of `program`, in this spelling.
    fn allows(&self, program: &Expr, expected: &str, actual: &str) -> bool {
        let Some((before, after)) = self.usual.split_once(NAME) else {
            // The sample has no name in it. The arms are for a number printed as a number (`12.0`), a number inside
            // other text (`(num 12)`), a value that holds numbers (`[12, 13]`), and a constant (`true`).
            return match number(&self.usual) {
                Some(_) if number(&self.of_target).is_some() => Spelling::is_numeric(expected, actual),
                Some(_) => number(expected).is_some() && self.wraps(expected, actual),
                None if numerals(&self.usual).next().is_some() => {
                    expected.chars().next() == self.usual.chars().next() && self.wraps(expected, actual)
                }
                None => expected == self.usual && fits(&self.of_target, actual),
            };
        };
        let Some(name) = expected.strip_prefix(before).and_then(|rest| rest.strip_suffix(after)) else {
            return false;
        };
        match self.of_target.split_once(NAME) {
            // A string of several lines has its quotes on the first and the last.
            Some((open, close)) if self.is_text => {
                [[open, close], [open, ""], ["", close]].iter().any(|[a, b]| [a, name, b].concat() == actual)
            }
            _ => is_named(program, name) && fits(&self.of_target.replace(NAME, name), actual),
        }
    }
}

/// Whether `program` declares something called `name`, or has that as a label: a name that is no variable, such as
/// a method's.
fn is_named(program: &Expr, name: &str) -> bool {
    let labels = |node: &Expr| {
        node.construct().is_some_and(|construct| {
            construct.names(bigstep_spec::signature::Kind::Label).any(|label| label.as_str() == name)
        })
    };
    program.nodes().any(|node| node.declarations().any(|declared| declared.as_str() == name) || labels(node))
}

/// The index of the first line in which the target's `output` differs from the `expected` one, or that only one
/// side has. `finish` says whether the target ended with an error.
pub(super) fn first_difference(
    spellings: &[Spelling],
    program: &Expr,
    expected: &Observed,
    (output, finish): (&str, Finish),
) -> Option<usize> {
    let mut wanted = expected.lines();
    let mut given = output.lines();
    let mut index = 0;
    loop {
        match (wanted.next(), given.next()) {
            (None, None) => return None,
            (Some(a), Some(b))
                if a == b || spellings.iter().any(|spelling| spelling.allows(program, a, b)) => {}
            // Some error messages start with an empty line, which is then no output of the program.
            (None, Some("")) if finish != Finish::Normal => {}
            _ => return Some(index),
        }
        index += 1;
    }
}

#[cfg(test)]
mod tests {
    use bigstep_spec::Language;

    use super::*;

    fn allows((usual, spelling): (&str, &str), expected: &str, actual: &str) -> bool {
        let program = Language::open("lox", "".as_ref()).unwrap().parse("class A { m() {} }").unwrap();
        Spelling {
            kind: String::new(),
            usual: usual.into(),
            of_target: spelling.into(),
            is_text: spelling.starts_with('"'),
        }
        .allows(&program, expected, actual)
    }

    #[test]
    fn a_spelling_hides_no_other_difference() {
        let number = ("12", "12.0");
        assert!(
            allows(number, "-3", "-3.000") && !allows(number, "3", "3.1") && !allows(number, "-0", "0.0")
        );
        assert!(allows(("true", "True"), "true", "True") && !allows(("true", "True"), "false", "True"));
        let wrapped = ("12", "(num-val 12)");
        let list = ("[12, 13]", "[12,13]");
        assert!(allows(wrapped, "-3", "(num-val -3)") && allows(list, "[1, -2, 3]", "[1,-2,3]"));
        assert!(!allows(wrapped, "3", "(num-val -3)") && !allows(wrapped, "3", "(ref-val 3)"));
        assert!(!allows(list, "[1, 2]", "[12]") && !allows(list, "[]", "null") && !allows(list, "3", "[3]"));
        let class = ("$name", "<Class at 0x$any>");
        assert!(allows(class, "A", "<Class at 0x7f3a>") && !allows(class, "3", "<Class at 0x7f3a>"));
        let function = ("<fn $name>", "<function $name>");
        assert!(allows(function, "<fn m>", "<function m>") && !allows(function, "<fn m>", "<function A>"));
        assert!(
            allows(("$name", "\"$name\""), "b", "\"b\"") && !allows(("$name", "\"$name\""), "b", "\"c\"")
        );
    }
}
