//! `init`: tries a target with a few programs, and writes the target file that works.

mod draft;
mod patterns;
mod search;

use std::path::PathBuf;

use bigstep_spec::{Error, Feature, Features};
use clap::Args;

use super::terminal::say;
use crate::answer::{Answer, Reply};
use crate::command::launch::{Driver, Mode};
use crate::report::text::inline;
use crate::run::setup::{all_fail, narrower_names, probes, program, show};
use crate::target::Target;
use crate::{interrupt, stored};
use draft::Draft;

#[derive(Args)]
#[command(group(clap::ArgGroup::new("interpreter").required(true).args(["racket", "python", "command"])))]
pub(super) struct Init {
    /// A Racket file to load
    #[arg(long, value_name = "FILE")]
    racket: Option<PathBuf>,
    /// A Python file to load
    #[arg(long, value_name = "FILE")]
    python: Option<PathBuf>,
    /// The expression that runs a program, with the word PROGRAM in its place [default: the usual ones are tried]
    #[arg(long, value_name = "EXPRESSION", conflicts_with = "command")]
    call: Option<String>,
    /// A syntax, a built-in dialect or a dialect file [default: the usual ones are tried]
    #[arg(long, value_name = "NAME|FILE")]
    syntax: Option<String>,
    /// The target file to write
    #[arg(long, short, value_name = "FILE", default_value = "bigstep.toml")]
    output: PathBuf,
    /// Replace the file if it is there
    #[arg(long)]
    force: bool,
    /// A command, run without a shell. `{}` stands for a file with the program, `{program}` for its text
    #[arg(last = true, value_name = "COMMAND")]
    command: Vec<String>,
}

/// Templates, each with its key.
type Spelling = &'static [(&'static str, &'static str)];

/// Other ways in which courses spell a construct of the PLAI languages.
#[rustfmt::skip]
const SPELLINGS: [(Feature, &[Spelling]); 10] = [
    (Feature::Eq, &[&[("eq", "{== $left $right}")]]),
    (Feature::Mul, &[&[("mul", "{mult $left $right}")], &[("mul", "{times $left $right}")]]),
    (Feature::If, &[&[("if", "{if $cond $then $else}")], &[("if", "{ifzero $cond $else $then}")],
        &[("if", "{if {= $cond 0} $else $then}")], &[("if", "{if {zero? $cond} $else $then}")]]),
    (Feature::Let, &[&[("let", "{with {$[{$name $init}| ]} $body}")], &[("let", "{let {$[{$name $init}| ]} $body}")],
        &[("let", "{let {$name $init} $body}")], &[("let", "{with $name $init $body}")]]),
    (Feature::Fun, &[&[("fun", "{fun $param $body}")], &[("call", "{call $callee$[ $arg]}")], &[("call", "{app $callee$[ $arg]}")],
        &[("fun", "{lambda {$[$param| ]} $body}")], &[("fun", "{fun $param $body}"), ("call", "{call $callee $arg}")],
        &[("fun", "{fun $param $body}"), ("call", "{app $callee $arg}")]]),
    (Feature::Letrec, &[&[("letrec", "{letrec {$[{$name $init}| ]} $body}")], &[("letrec", "{rec {$[{$name $init}| ]} $body}")]]),
    (Feature::Assign, &[&[("assign", "{setvar $name $value}")], &[("assign", "{set! $name $value}")]]),
    (Feature::Seq, &[&[("seq", "{begin $first $second}")], &[("seq", "{seq $first $second}")]]),
    (Feature::Sub, &[&[("sub", "{minus $left $right}")]]),
    (Feature::Add, &[&[("add", "{plus $left $right}")]]),
];

impl Init {
    pub fn run(self) -> Result<(), Error> {
        if self.output.exists() && !self.force && !stored::is_stream(&self.output) {
            return Err(Error::new(format!(
                "{} is there already; pass --force, or another --output",
                self.output.display()
            )));
        }
        stored::check_writable(&self.output)?;
        interrupt::listen();
        let driver =
            self.racket.map(|file| (Driver::Racket, file)).or(self.python.map(|file| (Driver::Python, file)));
        let mut draft = search::find(Draft::new(self.command, driver, &self.output), self.call, self.syntax)?;
        patterns::learn_values(&mut draft)?;
        try_lines(&mut draft)?;
        let mut features = learn_features(&mut draft)?;
        patterns::learn_others(&mut draft, features)?;
        learn_limits(&mut draft, &mut features)?;
        if interrupt::requested() {
            return Err(Error::new("interrupted; no file was written"));
        }
        let (contract, mut target) = draft.start()?;
        let samples = ["30 - 7", "let a = 3 in a end", "(fun a => a)(5)", "fun a => a", "q"].map(program);
        for sample in samples.iter().filter(|sample| contract.admit(sample).is_ok()) {
            let exchange = target.fresh(&[], sample, 0);
            say(&bigstep_spec::text::printable(&format!(
                "{}  {:9}   {}\n\n",
                show(&exchange, sample),
                "read as:",
                exchange.reply
            )))?;
        }
        stored::write(&self.output, &draft.to_toml())?;
        let (path, works) =
            (inline(&self.output.to_string_lossy(), 300), features.to_string().replace(',', ", "));
        let lacks = if draft.without.is_empty() { "none".into() } else { draft.without.join(", ") };
        let notes: String = draft.notes.iter().map(|note| format!("{note}\n")).collect();
        say(&format!(
            "Syntax: {}\nFeatures that work: {works}\nFeatures that always fail, and are left out: {lacks}\n{notes}",
            draft.syntax
        ))?;
        say(&format!(
            "\nWrote {path}. Next:  bigstep check --target {}\n",
            crate::command::launch::quote(&path)
        ))
        .map(drop)
    }
}

/// One process for all programs is some hundred times as fast, where the target can do it.
fn try_lines(draft: &mut Draft) -> Result<(), Error> {
    if draft.driver.is_some() || draft.command.iter().any(|word| word.contains("{program}")) {
        return Ok(());
    }
    let mode = if draft.command.iter().any(|word| word.contains("{}")) || draft.open()?.dialect.has_wrapper()
    {
        Mode::Batch
    } else {
        Mode::Lines
    };
    let faster = Draft { mode, ..draft.clone() };
    let (programs, wanted) =
        (["1", "30 - 7", "25"].map(program), [1, 23, 25].map(|n| Reply::Answer(Answer::from(n))));
    // A target that keeps its variables from line to line is right to do so, and is best run afresh each time.
    let leak = ["let a = 3 in a end", "a"].map(program);
    if let Ok((_, mut target)) = faster.start()
        && target.ask(&programs, 0) == wanted
        && target.ask(&leak, 0).get(1) != Some(&Reply::Answer(Answer::from(3)))
    {
        *draft = faster;
    }
    Ok(())
}

/// Whether some probe of `feature` gets a value, right or wrong: a wrong one is for `check` to report.
fn has(draft: &Draft, target: &mut dyn Target, feature: Feature, working: Features) -> Result<bool, Error> {
    let mut own = probes(feature);
    own.retain(|probe| working.allows(probe.features()));
    let is_value = |reply: &Reply| matches!(reply, Reply::Answer(Answer::Int(_)));
    Ok(all_fail(&draft.contract()?, target, own)
        .is_none_or(|failures| failures.iter().any(|seen| is_value(&seen.reply))))
}

fn learn_features(draft: &mut Draft) -> Result<Features, Error> {
    let (contract, mut target) = draft.start()?;
    let mut working = contract.features;
    for feature in contract.features.iter() {
        working = working.intersection(draft.contract()?.features);
        if !working.has(feature) || has(draft, &mut target, feature, working)? {
            continue;
        }
        let spellings = SPELLINGS
            .iter()
            .filter(|(own, _)| *own == feature && draft.syntax == "plai")
            .flat_map(|(_, all)| *all);
        let mut better = None;
        for templates in spellings {
            let other = Draft { expressions: [&draft.expressions[..], templates].concat(), ..draft.clone() };
            let (contract, mut own) = other.start()?;
            let mut plain =
                probes(feature).into_iter().filter(|probe| working.allows(probe.features())).take(2);
            if plain.all(|probe| all_fail(&contract, &mut own, vec![probe]).is_none()) {
                better = Some((other, own));
                break;
            }
        }
        match better {
            Some(found) => (*draft, target) = found,
            None => working = working.disable(feature),
        }
    }
    draft.without = draft.contract()?.features.beyond(working).iter().map(Feature::name).collect();
    Ok(working)
}

fn learn_limits(draft: &mut Draft, features: &mut Features) -> Result<(), Error> {
    let (contract, mut target) = draft.start()?;
    *features = contract.features;
    if let Some(names) = narrower_names(&contract, &mut target) {
        draft.limits.push(format!("names = {}", serde_json::json!(names)));
    }
    let mut reply = |text: &str| {
        Some(program(text)).filter(|e| contract.admit(e).is_ok()).and_then(|e| target.ask(&[e], 0).pop())
    };
    if reply("7 / 2").is_some_and(|reply| reply.to_string().contains("fraction")) {
        draft.limits.push("exact_division = true".into());
        draft.notes.push("`/` gives fractions, so only exact divisions will be sent.".into());
    }
    let mut is_wrong = |sum: &str, right: &str| reply(sum).is_some_and(|reply| reply.to_string() != right);
    let widths = [
        (32, "2147483647 + 2", "2147483649"),
        (53, "9007199254740991 + 2", "9007199254740993"),
        (64, "9223372036854775807 + 2", "9223372036854775809"),
    ];
    if !is_wrong("30001 + 2", "30003")
        && let Some((bits, ..)) = widths.into_iter().find(|(_, sum, right)| is_wrong(sum, right))
    {
        draft.limits.push(format!("integers = {bits}"));
        draft.notes.push(format!("Integers are exact to {bits} bits only, so no wider ones will be sent."));
    }
    // Where every free name has a value, that is a fault. Where a few have, they are predefined.
    let names = ["a", "b", "c", "e", "f", "i", "n", "v", "x", "y", "z"];
    let bound: Vec<&str> = names
        .into_iter()
        .filter(|name| reply(name).is_some_and(|r| matches!(r, Reply::Answer(Answer::Int(_)))))
        .collect();
    if !bound.is_empty() && bound.len() < names.len() / 2 {
        draft.limits.push(format!("reserved = {}", serde_json::json!(bound)));
        draft.notes.push(format!("These names are predefined, and will not be used: {}.", bound.join(", ")));
    }
    Ok(())
}
