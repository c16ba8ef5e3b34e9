//! `gen`: programs, or figures about them.

use bigstep_generate::Enumeration;
use bigstep_spec::binding::{free_variables, resolve};
use bigstep_spec::{Error, Expr, Form, Int, Limits, Outcome, types};
use clap::Args;
use rustc_hash::FxHashSet;

use super::options::{Language, size};
use super::programs::writer;
use super::terminal::say;
use crate::contract::{Contract, Terms};
use crate::run::plan::Plan;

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
    /// simpl, plai, abt, json, a built-in dialect or a dialect file
    #[arg(long, value_name = "NAME|FILE", default_value = "simpl")]
    syntax: String,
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
    language: Language,
}

impl Gen {
    pub fn run(self) -> Result<(), Error> {
        let writer = writer(&self.syntax)?;
        let mut terms =
            self.language.over(&Terms { bounds: writer.dialect.bounds.clone(), ..Terms::default() });
        terms.bounds.no_errors = terms.bounds.no_errors.or(Some(!self.errors));
        let contract = Contract::new(&terms, writer.dialect.features())?;
        let mut plan = Plan::random(&contract, None, self.seed, self.size);
        plan.profile.untyped &= self.errors;
        let count = self.programs.unwrap_or(if self.stats { 10_000 } else { 10 });
        let programs: Box<dyn Iterator<Item = Option<Expr>>> = if self.smallest {
            let wanted = |e: &Expr| {
                (self.errors || (free_variables(e).is_empty() && types::is_well_typed(e)))
                    && contract.admit(e).is_ok()
            };
            let enumeration = Enumeration::new(contract.features, [Int::ZERO, Int::ONE]);
            Box::new(
                enumeration.smallest_where(12, count.min(1_000_000) as usize, wanted).into_iter().map(Some),
            )
        } else {
            // A program in many parts is held to no modest bound on its steps.
            let draw = |k| {
                if plan.is_composite() {
                    plan.draw(k, &contract)
                } else {
                    Some(plan.trial(k, &contract, |_| {})?.program)
                }
            };
            Box::new((0..count).map(move |k| (0..50).find_map(|retry: u64| draw(k ^ retry << 40))))
        };
        let (mut stats, mut out) = (Stats::new(&contract), String::new());
        for program in programs {
            let program = program.ok_or_else(|| {
                Error::new("these rules, features and limits leave no program of this size")
            })?;
            if self.stats {
                stats.add(&contract, program);
                continue;
            }
            out += &writer
                .write(&program, 0)
                .ok_or_else(|| Error::new(format!("`{}` cannot write {program}", self.syntax)))?;
            out.push('\n');
            if out.len() > 1 << 16 && !say(&std::mem::take(&mut out))? {
                return Ok(());
            }
        }
        say(&if self.stats { stats.to_text(&contract) } else { out }).map(drop)
    }
}

#[derive(Default)]
struct Stats {
    sizes: Vec<usize>,
    distinct: FxHashSet<String>,
    failing: usize,
    bindings: usize,
    read: usize,
    uses: Vec<usize>,
}

impl Stats {
    fn new(contract: &Contract) -> Stats {
        Stats { uses: vec![0; contract.rules.iter().len()], ..Stats::default() }
    }

    fn add(&mut self, contract: &Contract, program: Expr) {
        let mut read = FxHashSet::default();
        self.bindings += resolve(&program, &mut |node, binding| {
            read.extend(binding.filter(|_| matches!(node.form(), Form::Var(_))))
        });
        self.read += read.len();
        let outcome = contract.rules.run(&program, &Limits::DEFAULT).map(|run| run.outcome);
        self.failing += usize::from(matches!(outcome, Ok(Outcome::Error(_))));
        let counts = contract.rules.uses(&program, &Limits::DEFAULT).unwrap_or_default();
        self.uses.iter_mut().zip(counts).for_each(|(total, count)| *total += usize::from(count > 0));
        self.sizes.push(program.size());
        self.distinct.insert(crate::stored::digest(&program.to_string()));
    }

    fn to_text(&self, contract: &Contract) -> String {
        let (mut sizes, count) = (self.sizes.clone(), self.sizes.len());
        sizes.sort_unstable();
        let percent =
            |part: usize, whole: usize| format!("{:.1}%", 100.0 * part as f64 / whole.max(1) as f64);
        let at = |index: usize| sizes.get(index).copied().unwrap_or(0);
        let mean = sizes.iter().sum::<usize>() as f64 / count.max(1) as f64;
        let mut out = format!("programs        {count}\n");
        out += &format!(
            "size            mean {mean:.1}, least {}, median {}, most {}\n",
            at(0),
            at(count / 2),
            at(count.saturating_sub(1))
        );
        out += &format!("distinct        {}\n", percent(self.distinct.len(), count));
        out += &format!("bindings read   {}\n", percent(self.read, self.bindings));
        out += &format!(
            "end in an error {}\n\nshare of programs that use each rule\n",
            percent(self.failing, count)
        );
        out.extend(
            contract
                .rules
                .iter()
                .zip(&self.uses)
                .map(|(rule, uses)| format!("  {:20}{:>7}\n", rule.name, percent(*uses, count))),
        );
        out
    }
}
