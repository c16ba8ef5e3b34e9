//! The files that reports go to, kept up to date while a run goes on.

use std::path::{Path, PathBuf};

use bigstep_spec::Error;

use super::saved::Saved;
use super::{html, json, junit};
use crate::campaign::Report;
use crate::stored;

type Render = fn(&[Report]) -> String;

/// The files that the user has asked for.
#[derive(Default)]
pub(crate) struct Paths<'p> {
    pub json: Option<&'p Path>,
    /// The report of `--resume`, which is written again as the run goes on.
    pub resumed: Option<&'p Path>,
    pub junit: Option<&'p Path>,
    pub html: Option<&'p Path>,
    /// The folder of `--save`, in which findings are written as cases.
    pub save: Option<&'p Path>,
}

pub(crate) struct Files {
    files: Vec<(PathBuf, Render)>,
    saved: Option<Saved>,
    /// The reports of the runs that have ended.
    pub reports: Vec<Report>,
}

impl Files {
    /// Checks that each path can be written, so that a long run does not end with nowhere to put its report.
    pub fn open(paths: &Paths) -> Result<Files, Error> {
        let saved = paths.save.map(Saved::new).transpose()?;
        let all: [(_, Render); 4] = [
            (paths.json, json::render),
            (paths.resumed.filter(|path| Some(*path) != paths.json), json::render),
            (paths.junit, junit::render),
            (paths.html, html::render),
        ];
        let files: Vec<(PathBuf, Render)> =
            all.into_iter().filter_map(|(path, render)| Some((path?.to_owned(), render))).collect();
        for (index, (path, _)) in files.iter().enumerate() {
            stored::check_writable(path)?;
            if files[..index].iter().any(|(other, _)| other == path && path != Path::new("/dev/null")) {
                return Err(Error::new(format!("two reports would go to {}", path.display())));
            }
        }
        Ok(Files { files, saved, reports: Vec::new() })
    }

    pub fn is_empty(&self) -> bool {
        self.saved.is_none() && self.files.is_empty()
    }

    pub fn takes_stdout(&self) -> bool {
        self.files.iter().any(|(path, _)| path == Path::new("-") || path == Path::new("/dev/stdout"))
    }

    /// Brings the files up to date, but for streams such as standard output. If one cannot be written, the others
    /// still are.
    pub fn write(&mut self) -> Result<(), Error> {
        let saved = self.saved.as_mut().map_or(Ok(()), |saved| saved.update(&self.reports));
        self.write_where(|path| !stored::is_stream(path)).and(saved)
    }

    /// A stream cannot be written again, so it gets its report once, at the end.
    pub fn write_streams(&self) -> Result<(), Error> {
        self.write_where(stored::is_stream)
    }

    fn write_where(&self, wanted: impl Fn(&Path) -> bool) -> Result<(), Error> {
        let files = self.files.iter().filter(|(path, _)| wanted(path));
        files.map(|(path, render)| stored::write(path, &render(&self.reports))).fold(Ok(()), Result::and)
    }

    /// Writes the files with the report of the run that is under way.
    pub fn checkpoint(&mut self, report: &Report) -> Result<(), Error> {
        self.reports.push(report.clone());
        let result = self.write();
        self.reports.pop();
        result
    }
}
