//! Interpreters with planted faults, on which the generator, the shrinker and the diagnosis are measured.
//!
//! They are written by hand and owe nothing to the mistakes in `spec/languages/simpl`, which have to recognise them.

mod bytecode;
mod fault;
mod list;
mod names;
mod operators;
mod optimiser;
mod reported;
mod shortcuts;
mod slip;
mod substitution;
mod walker;

use bigstep_spec::{Error, Expr, Feature, Features, Outcome};

pub use fault::Fault;
use fault::Plant;
pub use list::FAULTS;
use slip::Slips;

/// An interpreter with one fault or several.
#[derive(Clone, Default)]
pub struct Faulty {
    plants: Vec<Plant>,
}

impl Faulty {
    /// Takes names of faults, separated by commas.
    pub fn named(list: &str) -> Result<Faulty, Error> {
        let find = |name: &str| {
            let fault = FAULTS.iter().find(|fault| fault.name == name);
            fault
                .map(|fault| fault.plant)
                .ok_or_else(|| Error::unknown("fault", name, FAULTS.iter().map(|f| f.name)))
        };
        let plants: Vec<Plant> = list.split(',').map(find).collect::<Result<_, _>>()?;
        // Rewritings combine with anything, and so do the walker's switches with each other, but only one
        // interpreter can run the program.
        let whole =
            plants.iter().filter(|plant| matches!(plant, Plant::Whole(_) | Plant::Substituting(_))).count();
        if whole + usize::from(plants.iter().any(|plant| matches!(plant, Plant::Walker(_)))) > 1 {
            return Err(Error::new(format!("the faults `{list}` are in different interpreters")));
        }
        Ok(Faulty { plants })
    }

    /// The features that this interpreter has. One that works by substitution has no assignment.
    pub fn features(&self) -> Features {
        let substitutes = self.plants.iter().any(|plant| matches!(plant, Plant::Substituting(_)));
        if substitutes { Features::ALL.disable(Feature::Assign) } else { Features::ALL }
    }

    /// Gives `None` if it runs out of fuel.
    pub fn run(&self, program: &Expr) -> Option<Outcome> {
        let mut program = program.clone();
        let mut slips = Slips::default();
        let mut whole = None;
        for plant in &self.plants {
            match *plant {
                Plant::Walker(slip) => slips = slips.with(slip),
                Plant::Pass(pass) => program = pass(&program),
                Plant::Peephole(peephole) => program = optimiser::everywhere(&program, &peephole),
                Plant::Whole(run) | Plant::Substituting(run) => whole = Some(run),
            }
        }
        whole.map_or_else(|| walker::run(&program, slips), |run| run(&program))
    }
}
