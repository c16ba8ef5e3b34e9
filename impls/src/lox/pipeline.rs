//! The phases of the Lox interpreters in order, with the places between them at which a fault can be planted.

use bigstep_spec::Error;

use super::faults::{FAULTS, Fault, Plant};
use super::machine::{self, MachineFault, MachineFaults};
use super::uncatalogued::UNCATALOGUED;
use super::value::Stop;
use super::{MACHINE_NAME, NAME, parser, resolver, scanner, walker};

/// A set of planted faults, with a bit for each index into `every_fault`. The empty set gives the right interpreter.
#[derive(Clone, Copy, Default)]
pub struct Faults(u64);

fn every_fault() -> impl Iterator<Item = &'static Fault> {
    FAULTS.iter().chain(UNCATALOGUED)
}

impl Faults {
    /// Takes names of faults, separated by commas.
    pub fn named(list: &str) -> Result<Faults, Error> {
        let known = || every_fault().map(|fault| fault.name).chain(MachineFault::ALL.map(|(name, _)| name));
        list.split(',').filter(|name| !name.is_empty()).try_fold(Faults(0), |Faults(set), name| {
            let index = every_fault().position(|fault| fault.name == name);
            index.map(|index| Faults(set | 1 << index)).ok_or_else(|| Error::unknown("fault", name, known()))
        })
    }

    fn plants(self) -> impl Iterator<Item = &'static Plant> {
        every_fault()
            .enumerate()
            .filter(move |(index, _)| self.0 >> index & 1 == 1)
            .map(|(_, fault)| &fault.plant)
    }
}

/// One of the two interpreters, with the faults that are planted in it.
#[derive(Clone, Copy)]
pub enum Lox {
    Walker(Faults),
    Machine(MachineFaults),
}

impl Lox {
    /// The interpreter that `--impl` calls `name`. The faults after `faulty:` say which of the two is meant.
    pub fn named(name: &str) -> Result<Lox, Error> {
        let Some(list) = name.strip_prefix("faulty:") else {
            return match name {
                NAME => Ok(Lox::Walker(Faults::default())),
                MACHINE_NAME => Ok(Lox::Machine(MachineFaults::default())),
                _ => Err(Error::unknown(
                    "interpreter of Lox",
                    name,
                    [NAME, MACHINE_NAME, "faulty:FAULT", "rules:NAME"],
                )),
            };
        };
        let names: Vec<&str> = list.split(',').filter(|name| !name.is_empty()).collect();
        let of_machine: Vec<MachineFault> =
            names.iter().filter_map(|name| MachineFault::named(name)).collect();
        if of_machine.is_empty() {
            Faults::named(list).map(Lox::Walker)
        } else if of_machine.len() == names.len() {
            Ok(Lox::Machine(MachineFaults::of(&of_machine)))
        } else {
            Err(Error::new(format!(
                "`{list}` has a fault of the machine, so all its faults must be the machine's"
            )))
        }
    }

    /// What `source` prints, and what has stopped it if it has not come to its end.
    pub fn run(self, source: &str) -> (String, Option<Stop>) {
        match self {
            Lox::Walker(faults) => run(source, faults),
            Lox::Machine(faults) => {
                run_machine(source, faults).unwrap_or_else(|stop| (String::new(), Some(stop)))
            }
        }
    }
}

fn run_machine(source: &str, faults: MachineFaults) -> Result<(String, Option<Stop>), Stop> {
    let mut program = parser::parse(&scanner::scan(source)?)?;
    // The resolver only finds the static errors here. The compiler works out for itself where each variable lives.
    if !resolver::resolve(&mut program).is_empty() {
        return Err(Stop::Static);
    }
    machine::run(&program, faults)
}

/// What the tree walker prints for `source`, and what has stopped it if it has not come to its end.
pub fn run(source: &str, faults: Faults) -> (String, Option<Stop>) {
    attempt(source, faults).unwrap_or_else(|stop| (String::new(), Some(stop)))
}

/// As `run`, but a stop before the program has begun to run is an `Err`.
fn attempt(source: &str, faults: Faults) -> Result<(String, Option<Stop>), Stop> {
    let mut tokens = scanner::scan(source)?;
    for plant in faults.plants() {
        if let Plant::Tokens(change) = plant {
            change(source, &mut tokens);
        }
    }
    let mut program = parser::parse(&tokens)?;
    // The objections are the static errors that the resolver finds, such as a `return` outside any function.
    let mut objections = resolver::resolve(&mut program);
    objections.retain(|objection| {
        !faults.plants().any(|plant| matches!(plant, Plant::Forgives(some) if some.contains(objection)))
    });
    if !objections.is_empty() {
        return Err(Stop::Static);
    }
    for plant in faults.plants() {
        match plant {
            Plant::Program(change) => change(&mut program)?,
            Plant::Statement(change) => {
                program.iter_mut().for_each(|outer| outer.each_statement(&mut |inner| change(inner)))
            }
            Plant::Expression(change) => program.iter_mut().for_each(|statement| {
                statement.each_expression(&mut |e| change(e).into_iter().for_each(|new| *e = new));
            }),
            Plant::Tokens(_) | Plant::Forgives(_) => {}
        }
    }
    Ok(walker::run(&program))
}
