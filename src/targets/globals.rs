//! Keeps the global variables of one program from reaching the next, where several share a process or a file.
//! A program whose names have been used is renamed, or else gets a new process.

use bigstep_spec::binding::{free_variables, names, respell};
use bigstep_spec::signature::{Kind, Part};
use bigstep_spec::{Expr, Language, Name};
use rustc_hash::FxHashSet;

/// A process gets no more programs than this, so that its memory stays small and two letters can number them.
const MOST_PROGRAMS: usize = 500;

/// What the programs that one process has run may have left behind.
#[derive(Default)]
pub(crate) struct Globals {
    /// The names that may now be global.
    declared: FxHashSet<Name>,
    /// How many programs the process has got.
    programs: usize,
}

/// A program with names that no earlier one has declared.
pub(crate) struct Renamed {
    pub program: Expr,
    /// Each name that was replaced, with its replacement.
    changes: Vec<(Name, Name)>,
}

/// Only a name of one letter is ever replaced. A fault may depend on the spelling of any other, and would then show or
/// not by which programs happen to share a process.
fn is_replaceable(language: &Language, name: &Name) -> bool {
    name.as_str().len() == 1 && !language.predefined.contains(name)
}

/// The name for `letter` in the program with this number, such as `azqab`: the letter, the fixed text `zq`,
/// and the number in base 26. All names of one program get the same ending, so that a target which confuses
/// two of them still does. The number is in letters, since some languages have no digits in names.
fn stand_in(letter: Name, program: usize) -> Name {
    let [high, low] = [program / 26, program % 26].map(|digit| char::from(b'a' + digit as u8));
    Name::new(&format!("{letter}zq{high}{low}"))
}

/// The names that `program` may make global: those that it uses without a declaration, and those that it
/// declares by a construct that can stand at its top. Every name of one letter counts too, since a faulty
/// target could leak it and it is cheap to replace.
fn left_behind(language: &Language, program: &Expr) -> Vec<Name> {
    // A node can stand at the top if it is of a sort that some part of the program's root holds.
    let top = program.construct().map_or(&[][..], |construct| &construct.signature().parts);
    let can_be_top = |node: &&Expr| {
        let is_of = |sort| node.construct().is_some_and(|construct| construct.signature().is_of(sort));
        let fits = |part: &Part| matches!(part.kind, Kind::Tree(sort) if is_of(sort));
        top.iter().any(fits)
    };
    let letters = names(program).into_iter().filter(|name| name.as_str().len() == 1);
    let is_not_predefined = |name: &Name| !language.predefined.contains(name);
    let others = free_variables(program).into_iter().chain(letters).filter(is_not_predefined);
    program.nodes().filter(can_be_top).flat_map(Expr::declarations).chain(others).collect()
}

/// Whether `program` leaves behind a name of several letters, so that a similar one needs a new process.
pub(crate) fn leaves_word(language: &Language, program: &Expr) -> bool {
    left_behind(language, program).iter().any(|name| name.as_str().len() > 1)
}

impl Globals {
    /// Whether `program` needs a new process.
    pub fn clashes_with(&self, language: &Language, program: &Expr) -> bool {
        self.programs >= MOST_PROGRAMS
            || names(program)
                .iter()
                .any(|name| self.declared.contains(name) && !is_replaceable(language, name))
    }

    /// `program` as the process would get it next: with its names of one letter replaced, if any of its names
    /// is taken.
    pub fn renamed(&self, language: &Language, program: &Expr) -> Renamed {
        let mut letters = names(program);
        let clashes = letters.iter().any(|name| self.declared.contains(name));
        letters.retain(|name| clashes && is_replaceable(language, name));
        let changes: Vec<(Name, Name)> =
            letters.into_iter().map(|letter| (letter, stand_in(letter, self.programs))).collect();
        let program = respell(program, &|name| {
            changes.iter().find(|(old, _)| *old == name).map_or(name, |(_, new)| *new)
        });
        Renamed { program, changes }
    }

    /// As `renamed`, and notes that the process does get the program.
    pub fn admit(&mut self, language: &Language, program: &Expr) -> Renamed {
        let renamed = self.renamed(language, program);
        self.record(language, &renamed);
        renamed
    }

    /// Notes that the process has got `renamed`.
    pub fn record(&mut self, language: &Language, renamed: &Renamed) {
        self.declared.extend(left_behind(language, &renamed.program));
        self.programs += 1;
    }
}

impl Renamed {
    /// `output` with the names that the program had at first.
    pub fn restored(&self, output: String) -> String {
        let restore = |text: String, (old, new): &(Name, Name)| text.replace(new.as_str(), old.as_str());
        self.changes.iter().fold(output, restore)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_was_declared_is_not_used_again() {
        let monkey = Language::open("monkey", "".as_ref()).unwrap();
        let mut globals = Globals::default();
        let read = |text: &str| monkey.parse(text).unwrap();
        let mut sent = |text: &str| monkey.store(&globals.admit(monkey, &read(text)).program);
        assert_eq!(sent("let a = 1; let len = 2; fn(b) { b }"), "let a = 1; let len = 2; fn(b) { b }\n");
        assert_eq!(sent("let a = A; let word = a"), "let azqab = Azqab; let word = azqab\n");
        assert_eq!(sent("a"), "azqac\n");
        let clashes = |text: &str| globals.clashes_with(monkey, &read(text));
        assert!(clashes("len([])") && clashes("fn(word) { 1 }") && !clashes("first(a)"));
    }
}
