//! Learns what a target of a printing language says besides a program's output.

use super::ending::Ending;
use super::printing::{Manners, Printing, Said, Sample, words};
use super::session::Transcript;
use super::state::Command;
use crate::answer::Reply;

impl Transcript {
    /// `None` unless the program has come to its end.
    pub(super) fn said<'s>(&'s self, program: &'s str) -> Option<Said<'s>> {
        let status = match self.ending {
            Ending::Exit(status) => status,
            Ending::Done => 0,
            _ => return None,
        };
        Some(Said { program, stdout: &self.stdout, stderr: &self.stderr, status })
    }
}

impl Command {
    /// The reply to `program`, if the language prints and it has come to its end.
    pub(super) fn printed(&self, program: &str, transcript: &Transcript) -> Option<Reply> {
        let (reader, printing) = (&self.launch.reader, self.launch.printing.as_ref()?);
        Some(printing.read(reader, &transcript.said(program)?, &|| {
            printing.manners.get_or_init(|| self.manners(printing))
        }))
    }

    /// Whether an error may show on standard error alone.
    pub(super) fn fails_quietly(&self) -> bool {
        self.launch
            .printing
            .as_ref()
            .is_some_and(|own| own.manners.get_or_init(|| self.manners(own)).is_quiet)
    }

    /// Each of `samples` that can be sent, with what comes of it.
    fn overhear(&self, samples: &[Sample]) -> Vec<(String, Transcript)> {
        let texts: Vec<String> = samples.iter().filter_map(|(program, _)| self.text(program, 0)).collect();
        let heard = match self.launch.is_framed() {
            true => self.drive_apart(&texts),
            false => texts.iter().map(|text| self.closed(&[text], 0)).collect(),
        };
        texts.into_iter().zip(heard).collect()
    }

    fn manners(&self, printing: &Printing) -> Manners {
        let (mut manners, reader) = (Manners::default(), &self.launch.reader);
        let none = Manners::default();
        for (text, transcript) in self.overhear(&printing.values) {
            let output = String::from_utf8_lossy(&transcript.stdout);
            let ends_well = transcript.said(&text).is_some_and(|said| said.status == 0);
            manners.words.extend(words(&output).filter(|_| ends_well).map(String::from));
        }
        let of_values = manners.words.clone();
        for (text, transcript) in self.overhear(&printing.failures) {
            let Some(said) = transcript.said(&text) else { continue };
            let lines = reader.own_lines(said.stdout);
            let first = printing.first_message(&lines, &text, reader.stdout.error.as_ref(), &|| &none);
            for word in lines.iter().flat_map(|line| words(line)) {
                manners.words.remove(word);
                manners.complaints.extend((!of_values.contains(word)).then(|| word.to_owned()));
            }
            manners.is_quiet |=
                said.status == 0 && first.is_none() && !reader.remarks(said.stderr).is_empty();
            // No sample prints after its error.
            manners.has_excerpts |= first.is_some_and(|first| {
                lines[first + 1..].iter().any(|line| !line.trim().is_empty() && text.contains(line.trim()))
            });
        }
        manners
    }
}
