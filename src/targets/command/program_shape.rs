//! How the text of a program behaves when it is sent, which depends on whether its language prints.

use bigstep_spec::Language;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ProgramShape {
    /// One expression, which gives a value and leaves nothing behind. Many can share a file, one on each line.
    Expression,
    /// A whole file that prints. Its exact layout is under test, and its globals stay in the process that has run it.
    Script,
}

impl ProgramShape {
    pub fn of(language: &Language) -> ProgramShape {
        if language.prints { ProgramShape::Script } else { ProgramShape::Expression }
    }

    /// What follows each program in a file.
    pub fn separator(self) -> &'static str {
        match self {
            ProgramShape::Expression => "\n",
            ProgramShape::Script => "",
        }
    }

    /// Whether every character has to reach the target as it is, and be shown so.
    pub fn has_exact_layout(self) -> bool {
        self == ProgramShape::Script
    }

    /// Whether a later program in the same process can see the variables of this one.
    pub fn leaves_globals(self) -> bool {
        self == ProgramShape::Script
    }
}
