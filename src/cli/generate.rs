//! `gen`: programs, or figures about them.

use bigstep_spec::Error;
use clap::Args;

use super::options::{Choices, size};
use super::terminal::{remark, say};
use crate::dialect::Writer;
use crate::judge::IdleOption;
use crate::suite::contract_for;
use crate::suite::sample::Sample;

#[derive(Args)]
pub(super) struct Gen {
    /// How many programs [default: 10, or 10000 with --stats]
    #[arg(long, value_name = "N")]
    programs: Option<u64>,
    /// Chooses the random programs
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The mean size of a program, in nodes [default: a mix of sizes]
    #[arg(long, value_parser = size)]
    size: Option<usize>,
    /// simpl, plai, abt, json, a built-in dialect or a dialect file [default: the language's own]
    #[arg(long, value_name = "NAME|FILE")]
    syntax: Option<String>,
    /// Give what `fuzz` sends: some programs have a planted error, or no type
    #[arg(long, conflicts_with = "no_errors")]
    errors: bool,
    /// List the programs in order of size, with the literals 0 and 1, not random ones
    #[arg(long, conflicts_with_all = ["size", "seed"])]
    smallest: bool,
    /// Print sizes, rule coverage and the share of bindings that are read, not the programs
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    language: Choices,
}

impl Gen {
    pub fn run(self) -> Result<(), Error> {
        let mut terms = self.language.terms()?;
        let writer = Writer::named(self.syntax.as_deref(), terms.language())?;
        for IdleOption { option, why } in contract_for(&writer, &terms)?.idle_options() {
            if !writer.dialect.bounds.has_flag(&option) {
                remark(&format!("No effect: {option} ({why}).\n"));
            }
        }
        terms.bounds.no_errors =
            terms.bounds.no_errors.or(writer.dialect.bounds.no_errors).or(Some(!self.errors));
        let Gen { seed, size, errors, smallest, .. } = self;
        let count = self.programs.unwrap_or(if self.stats { 10_000 } else { 10 });
        let sample =
            Sample { contract: &contract_for(&writer, &terms)?, count, seed, size, errors, smallest };
        if self.stats {
            return say(&sample.statistics()?).map(drop);
        }
        let mut out = String::new();
        for program in sample.programs() {
            let text = writer.write_or_explain(&program?, 0)?;
            // Programs of several lines are parted by an empty one.
            out +=
                &if terms.language().has_core() { text + "\n" } else { format!("{}\n\n", text.trim_end()) };
            if out.len() > 1 << 16 && !say(&std::mem::take(&mut out))? {
                return Ok(());
            }
        }
        say(&out).map(drop)
    }
}
