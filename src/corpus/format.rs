//! The two formats of case files, and which of them a language has.

use std::path::Path;

use bigstep_spec::concrete::Lexicon;
use bigstep_spec::{Error, Language, Limits, Outcome, Syntax};

use super::case::Case;
use crate::answer::Finish;

/// How the cases of one language state their outcomes.
#[derive(Clone, Copy)]
pub(crate) enum CaseFormat<'l> {
    /// In a header of comments, which `case.rs` reads. The program is in one of the core's syntaxes.
    Header,
    /// In marks, which are comments such as `// expect: 1` anywhere in the file. `marks.rs` reads them. The program is
    /// in the language's own syntax, whose lexicon gives the sign of a comment and the extension of a file.
    Marks(&'l Lexicon),
}

/// What stands around a comment of one line.
#[derive(Clone, Copy)]
pub(super) struct CommentSigns<'l> {
    pub open: &'l str,
    pub close: &'l str,
}

impl CommentSigns<'_> {
    /// The text of a comment, from all that follows its opening sign on the line.
    pub fn text(self, rest: &str) -> &str {
        match rest.split_once(self.close) {
            Some((text, _)) if !self.close.is_empty() => text.trim_end(),
            _ => rest,
        }
    }

    /// A line with `text` as a comment.
    pub fn line(self, text: &str) -> String {
        match self {
            CommentSigns { open, close: "" } => format!("{open} {text}\n"),
            CommentSigns { open, close } => {
                format!("{open} {} {close}\n", text.replace(close, " ").replace(open, " "))
            }
        }
    }
}

impl<'l> CaseFormat<'l> {
    /// The format of the cases of `language`. Only a language with its own syntax has a `concrete`.
    pub fn of(language: &'l Language) -> CaseFormat<'l> {
        language.concrete.as_ref().map_or(CaseFormat::Header, |syntax| CaseFormat::Marks(&syntax.lexicon))
    }

    /// The extension of a case that bigstep writes.
    pub fn extension(self) -> &'l str {
        match self {
            CaseFormat::Header => "simpl",
            CaseFormat::Marks(lexicon) => &lexicon.extension,
        }
    }

    /// The syntax in which cases are exported where the user names none. `None` stands for the language's own.
    pub fn usual_syntax(self) -> Option<&'static str> {
        match self {
            CaseFormat::Header => Some("simpl"),
            CaseFormat::Marks(_) => None,
        }
    }

    /// The extensions of the cases that it reads, for an error message.
    pub(super) fn readable_extensions(self) -> &'l str {
        match self {
            CaseFormat::Header => "simpl, .plai, .rkt, .abt or .json",
            CaseFormat::Marks(lexicon) => &lexicon.extension,
        }
    }

    /// What starts a comment and what ends it. A line comment is taken where the language has one.
    pub(super) fn comment(self) -> CommentSigns<'l> {
        match self {
            CaseFormat::Header => CommentSigns { open: "//", close: "" },
            CaseFormat::Marks(lexicon) => match &lexicon.long_comment {
                Some([open, close]) if lexicon.comment.is_empty() => CommentSigns { open, close },
                _ => CommentSigns { open: &lexicon.comment, close: "" },
            },
        }
    }

    /// The folders of the built-in corpus that `language` draws on. The cases with headers are those of `simpl`,
    /// and stand at its top.
    pub(super) fn built_in_folders(self, language: &Language) -> Vec<&Path> {
        match self {
            CaseFormat::Header => vec![Path::new("")],
            CaseFormat::Marks(_) => language.ancestors().map(Path::new).collect(),
        }
    }

    /// Whether a user's folder of such cases was probably written for another test runner. A case in it that does
    /// not suit is then left out, and is no error.
    pub fn is_foreign(self) -> bool {
        matches!(self, CaseFormat::Marks(_))
    }

    /// The case in the file at `path`, or `None` if its extension is not that of a case. `keeps_layout` says that a
    /// case with marks is to be sent with its author's spacing and comments.
    pub(super) fn read(
        self,
        name: &str,
        path: &Path,
        language: &Language,
        keeps_layout: bool,
    ) -> Result<Option<Case>, Error> {
        if !self.is_for(path) {
            return Ok(None);
        }
        let source = language.open_source(path, &Limits::DEFAULT)?;
        match language.chosen_syntax(None, Some(path))? {
            Some(syntax) => Case::parse(name, &source, syntax, language).map(Some),
            None => Case::parse_marked(name, &source, language, keeps_layout).map(Some),
        }
    }

    /// Whether `path` has the extension of a program of this language.
    pub(super) fn is_for(self, path: &Path) -> bool {
        match self {
            CaseFormat::Header => Syntax::of_path(path).is_some(),
            CaseFormat::Marks(lexicon) => {
                path.extension().is_some_and(|end| end.eq_ignore_ascii_case(&lexicon.extension))
            }
        }
    }

    /// Whether `outcome` is the one that a case has `stated`. Marks say whether an error is static (found before the
    /// program runs), but not which error it is, and an editor may have cut the spaces at the ends of their lines.
    pub(super) fn is_stated(self, outcome: &Outcome, stated: &Outcome) -> bool {
        let lines = |outcome: &Outcome| {
            outcome.to_string().lines().map(|line| line.trim().to_owned()).collect::<Vec<_>>()
        };
        match (self, outcome.observed(), stated.observed()) {
            (CaseFormat::Marks(_), ..) if outcome.is_unspecified() => true,
            (CaseFormat::Marks(_), Some(observed), Some(stated)) if observed.ending().is_err() => {
                Finish::of(observed) == Finish::of(stated)
                    && observed.lines().map(str::trim).eq(stated.lines().map(str::trim))
            }
            (CaseFormat::Marks(_), ..) if outcome.is_error() => {
                stated.is_error() && !stated.is_static_error()
            }
            // A value counts as a last line of output.
            (CaseFormat::Marks(_), ..) => stated.ends_well() && lines(outcome) == lines(stated),
            _ => outcome.to_string() == stated.to_string(),
        }
    }
}
