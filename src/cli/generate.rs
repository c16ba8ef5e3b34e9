//! `gen`: programs, or figures about them.

use bigstep_spec::Error;
use clap::Args;

use super::options::{SettingFlags, size};
use super::terminal::{remark, say};
use crate::dialect::Writer;
use crate::judge::{IdleOption, idle_options};
use crate::suite::contract_for;
use crate::suite::sample::ProgramSample;

/// Programs are printed in pieces of about this size, so that `gen | head` ends soon.
const BYTES_PER_WRITE: usize = 64 * 1024;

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
    language: SettingFlags,
}

impl Gen {
    pub fn run(self) -> Result<(), Error> {
        let mut settings = self.language.unfinished_settings()?;
        let writer = Writer::named(self.syntax.as_deref(), settings.language())?;
        // Names the flags that change nothing here. A limit that the dialect sets is not the user's doing.
        for IdleOption { option, why } in idle_options(&contract_for(&writer, &settings)?) {
            if !writer.dialect.bounds.has_flag(&option) {
                remark(&format!("No effect: {option} ({why}).\n"));
            }
        }
        // The contract filters out programs with errors unless `--errors` is given, and a limit from a flag
        // or the dialect comes first. `--errors` also makes the generator put an error into some programs, or
        // leave them ill-typed.
        settings.bounds.no_errors =
            settings.bounds.no_errors.or(writer.dialect.bounds.no_errors).or(Some(!self.errors));
        let Gen { seed, size, errors, smallest, .. } = self;
        let count = self.programs.unwrap_or(if self.stats { 10_000 } else { 10 });
        let sample = ProgramSample {
            contract: &contract_for(&writer, &settings)?,
            count,
            seed,
            size,
            errors,
            smallest,
        };
        if self.stats {
            return say(&sample.statistics()?).map(drop);
        }
        let mut out = String::new();
        for program in sample.programs() {
            // Programs are written in style 0, as expressions.
            let text = writer.write_or_explain(&program?, 0)?;
            // A dialect has a base syntax if its language does not extend the core. A program then has
            // several lines, so an empty line parts it from the next.
            out += &match writer.dialect.base_syntax() {
                Some(_) => format!("{}\n\n", text.trim_end()),
                None => text + "\n",
            };
            // `say` gives false once the reader has closed the pipe.
            if out.len() > BYTES_PER_WRITE && !say(&std::mem::take(&mut out))? {
                return Ok(());
            }
        }
        say(&out).map(drop)
    }
}
