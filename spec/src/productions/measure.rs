//! A measure: one respect in which a program can be large, as a `measure` line declares it.

use crate::{Error, Name};

const USAGE: &str = "expected a line like `measure locals 200 250: locals in one function`";
/// No measure goes beyond this count, so that a program fits in memory.
const MOST_COUNT: usize = 1_000_000;
/// Where the count stands in the words of a finding.
const COUNT: &str = "$count";

#[derive(Debug, PartialEq)]
pub struct Measure {
    pub name: Name,
    /// The largest count of a plain run.
    pub most: usize,
    /// The largest count under `--stress`.
    pub most_under_stress: usize,
    /// What is counted, as it stands after a number: "locals in one function".
    pub unit: String,
    /// What a failure needs, as it stands after "only", with `$count` for the number.
    needs: String,
}

impl Measure {
    /// Reads `NAME MOST STRESS: UNIT`, which may go on with `| NEEDS`.
    pub(crate) fn read(line: &str) -> Result<Measure, Error> {
        let (head, words) = line.split_once(':').ok_or_else(|| Error::new(USAGE))?;
        let [name, most, most_under_stress] = head.split_whitespace().collect::<Vec<_>>()[..] else {
            return Err(Error::new(USAGE));
        };
        let count = |text: &str| {
            let count = text.parse().ok().filter(|count| (1..=MOST_COUNT).contains(count));
            count.ok_or_else(|| Error::new(format!("`{text}` is no count from 1 to {MOST_COUNT}")))
        };
        let (unit, needs) = match words.split_once('|') {
            Some((unit, needs)) => (unit.trim(), needs.trim().to_owned()),
            None => (words.trim(), format!("with {COUNT} or more {}", words.trim())),
        };
        if unit.is_empty() || !name.chars().all(|c| c.is_ascii_alphabetic() || c == '-') {
            return Err(Error::new(USAGE));
        }
        let (most, most_under_stress) = (count(most)?, count(most_under_stress)?);
        if most_under_stress < most {
            return Err(Error::new("the second count is for `--stress`, and cannot be less than the first"));
        }
        Ok(Measure { name: Name::new(name), most, most_under_stress, unit: unit.to_owned(), needs })
    }

    /// What a failure needs that begins at `count`, such as "with 128 or more locals in one function".
    pub fn needs(&self, count: &str) -> String {
        self.needs.replace(COUNT, count)
    }
}
