//! `bigstep gen`: generated programs, or figures about them.

use bigstep_generate::{Enumeration, Pair};
use bigstep_spec::binding::{free_variables, resolve};
use bigstep_spec::{Error, Expr, Int, Limits};
use rustc_hash::FxHashSet;

use crate::corpus::Seeds;
use crate::judge::{Contract, Plan, Sizing};

/// Which programs are asked for.
pub(crate) struct ProgramSample<'s> {
    pub contract: &'s Contract,
    pub count: u64,
    pub seed: u64,
    /// The mean number of nodes in a program. `None` lets the sizes range widely.
    pub size: Option<usize>,
    /// Whether some programs may have free variables or be ill typed.
    pub errors: bool,
    /// Whether the programs come in order of size, and not at random.
    pub smallest: bool,
}

impl ProgramSample<'_> {
    pub fn programs(&self) -> Box<dyn Iterator<Item = Result<Expr, Error>> + '_> {
        let contract = self.contract;
        if self.smallest {
            let wanted = |e: &Expr| {
                (self.errors
                    || !Sizing::of(contract.language()).follows_typing_rules
                    || (free_variables(e).is_empty() && contract.language().typing.is_well_typed(e)))
                    && contract.admit(e).is_ok_and(|outcome| self.errors || !outcome.is_ill_typed())
            };
            // The enumeration has only the integers 0 and 1, and stops at 12 nodes or a million programs.
            let enumeration = Enumeration::new(contract.language(), contract.features, [Int::ZERO, Int::ONE]);
            return Box::new(
                enumeration
                    .smallest_where(12, self.count.min(1_000_000) as usize, wanted)
                    .into_iter()
                    .map(Ok),
            );
        }
        // `None` sets no limit on the number of programs.
        let mut plan = Plan::random(contract, None, self.seed, self.size);
        plan.profile.untyped &= self.errors;
        // A varied program may have no type or a free variable, which the core's generator promises not to give.
        if self.errors || !Sizing::of(contract.language()).follows_typing_rules {
            plan = plan.varied(contract, Seeds::default());
        }
        if contract.settings.stress {
            plan = plan.enlarged(contract);
        }
        // A large program is put together from parts that each stay within the allowance. The whole need not,
        // so it is taken as it is drawn. The empty closure ignores the programs that are skipped.
        let draw = move |k| match plan.is_composite() {
            true => plan.draw(k, contract),
            false => {
                let trial = plan.trial(k, contract, |_, _| {})?;
                (self.errors || !trial.expected.is_ill_typed()).then_some(trial.program)
            }
        };
        // A program that cannot be made is tried again under other numbers, which differ in their high bits.
        let none = || Error::new("these rules, features and limits leave no program of this size");
        Box::new(
            (0..self.count)
                .map(move |k| (0..50).find_map(|retry: u64| draw(k ^ retry << 40)).ok_or_else(none)),
        )
    }

    pub fn statistics(&self) -> Result<String, Error> {
        let mut stats = Stats::new(self.contract);
        self.programs().try_for_each(|program| program.map(|program| stats.add(self.contract, program)))?;
        Ok(stats.to_text(self.contract))
    }
}

/// Sums over the programs so far.
#[derive(Default)]
struct Stats {
    /// The number of nodes in each program.
    sizes: Vec<usize>,
    /// The digests of the programs, for counting the different ones.
    distinct: FxHashSet<String>,
    /// How many programs end in an error.
    failing: usize,
    /// How many variables are bound, and how many of those are read.
    bindings: usize,
    read: usize,
    /// For each rule, how many programs use it.
    uses: Vec<usize>,
    pairs: FxHashSet<Pair>,
}

impl Stats {
    fn new(contract: &Contract) -> Stats {
        Stats { uses: vec![0; contract.rules.iter().len()], ..Stats::default() }
    }

    fn add(&mut self, contract: &Contract, program: Expr) {
        let mut read = FxHashSet::default();
        // `resolve` visits each use of a name with the number of its binding, and gives the count of bindings.
        // A use of size 1 reads the variable, and a larger one is an assignment.
        self.bindings += resolve(&program, &mut |node, binding| {
            if node.size() == 1 {
                read.extend(binding)
            }
        });
        self.read += read.len();
        let outcome = contract.rules.run(&program, &Limits::DEFAULT).map(|run| run.outcome);
        self.failing += usize::from(outcome.is_ok_and(|outcome| outcome.is_error()));
        let counts = contract.rules.uses(&program, &Limits::DEFAULT).unwrap_or_default();
        self.uses.iter_mut().zip(counts).for_each(|(total, count)| *total += usize::from(count > 0));
        self.pairs.extend(Pair::all_in(&program, &contract.language().grammar));
        self.sizes.push(program.size());
        self.distinct.insert(crate::stored::digest(&program.to_string()));
    }

    fn to_text(&self, contract: &Contract) -> String {
        let mut sizes = self.sizes.clone();
        let count = self.sizes.len();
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
        out += &format!("end in an error {}\n", percent(self.failing, count));
        let legal = Pair::legal(contract.language(), contract.features);
        let missing: Vec<&Pair> = legal.iter().filter(|pair| !self.pairs.contains(pair)).collect();
        let occurring = percent(legal.len() - missing.len(), legal.len());
        out += &format!("legal pairs     {}, of which {occurring} occur\n", legal.len());
        out += "\nshare of programs that use each rule\n";
        out.extend(
            contract
                .rules
                .iter()
                .zip(&self.uses)
                .map(|(rule, uses)| format!("  {:20}{:>7}\n", rule.name, percent(*uses, count))),
        );
        if !missing.is_empty() {
            out += "\npairs that no program has\n";
            out.extend(missing.iter().map(|pair| format!("  {pair}\n")));
        }
        out
    }
}
