//! Opens a language and checks it as a whole, so that a fault in its files is never blamed on a target.

use std::path::Path;

use bigstep_generate::{Enumeration, Profile, shrink_by, small_programs};
use bigstep_spec::{Error, Expr, Feature, Halt, Int, Language, Limits, Rules, TypeCheck};

use crate::corpus;
use crate::dialect::Dialect;

/// A language is tried on so many generated programs, and on as many of the smallest.
const TRIALS: usize = 2000;
/// Tight limits, since thousands of programs are run. A program that reaches one is passed over.
const QUICK: Limits =
    Limits { steps: 5000, depth: 500, integer_bits: 1024, heap_megabytes: 16, ..Limits::DEFAULT };

/// Opens a built-in language by its name, or a folder by its path from `from`. Only a language from a folder is
/// checked here; the tests check the built-in ones.
pub fn open(name: &str, from: &Path) -> Result<&'static Language, Error> {
    let Unfinished { language, unused_rules } = open_unfinished(name, from)?;
    unused_rules.into_iter().next().map_or(Ok(language), Err)
}

/// A language that is sound, but may have rules that no program uses.
pub(crate) struct Unfinished {
    pub language: &'static Language,
    pub unused_rules: Vec<Error>,
}

/// As `open`, for the commands with which an author finds out why a rule is not used. They give no verdict, so an
/// unused rule cannot make them hide anything.
pub(crate) fn open_unfinished(name: &str, from: &Path) -> Result<Unfinished, Error> {
    let language = Language::open(name, from)?;
    let unused_rules = if language.folders().next().is_some() { examine(language)? } else { Vec::new() };
    Ok(Unfinished { language, unused_rules })
}

/// Checks that the variants of `language` compile, that each construct can be written, that no program gets stuck
/// for want of a rule that applies, and that some program uses each of the user's rules.
pub fn check(language: &'static Language) -> Result<(), Error> {
    examine(language)?.into_iter().next().map_or(Ok(()), Err)
}

/// Does what `check` does, and gives a message for each unused rule.
fn examine(language: &'static Language) -> Result<Vec<Error>, Error> {
    // The language's own rules, with no variants.
    let rules = Rules::compose(language, &[])?;
    for name in language.variants.designs.iter().cloned().chain(language.variants.mistakes()) {
        // An inherited variant may not combine with rules that have changed since. That is no error: the diagnosis
        // does without it.
        let file = language.variants.open(&name)?;
        if !file.is_built_in() {
            rules.with(&[file])?;
        }
    }
    // The variants that `identify` asks about have to exist too.
    language.variants.profile.iter().try_for_each(|name| language.variants.open(name).map(drop))?;
    check_templates(language)?;
    supply_probes(&rules);
    // Where types are part of the language, its typing rules have to be used too.
    let check = language.is_typed.then(|| TypeCheck {
        shows_type: false,
        runs: language.is_run,
        shows_value: language.is_run,
        has_annotations: false,
        notation: language.type_notation.clone(),
    });
    let rules = rules.checking(check);
    let mut is_used = vec![false; rules.iter().len()];
    for program in programs(language)?.filter(|e| language.grammar.check(e, language.sort).is_ok()) {
        match rules.uses(&program, &QUICK) {
            Ok(counts) => is_used.iter_mut().zip(counts).for_each(|(is_used, count)| *is_used |= count > 0),
            Err(Halt::Stuck(_)) if !rules.is_excused(&program) => return Err(stuck(&rules, &program)),
            Err(_) => {}
        }
    }
    // A language may leave out all that would use a rule of a built-in file. A rule that no target can break, such
    // as one for an unspecified outcome, need not be used either.
    // A fault in a typing rule keeps programs from running, so the typing rules, which come last, are named first.
    let first_typing_rule = rules.of_typing_rule(0).min(is_used.len());
    let unused = (first_typing_rule..is_used.len())
        .chain(0..first_typing_rule)
        .filter(|rule| !is_used[*rule] && rules.can_be_broken(*rule) && !rules.file_of(*rule).is_built_in());
    let message = |rule: usize| {
        let advice = "mend it, or add a probe, an idiom or a case that needs it";
        rules
            .file_of(rule)
            .error(&rules[rule], format!("no program that was tried uses {}; {advice}", rules[rule].name))
    };
    Ok(unused.map(message).collect())
}

/// Gives each feature that has no probe the smallest program that uses it and ends well. A probe needs as few other
/// features as it can, since a target that fails it is taken to lack this one.
fn supply_probes(rules: &Rules) {
    let language = rules.language();
    let lacking: Vec<Feature> =
        language.features.iter().filter(|feature| language.probes(*feature).is_empty()).collect();
    if lacking.is_empty() {
        return;
    }
    let mut programs = small_programs(language, language.features).to_vec();
    programs.retain(|program| rules.run(program, &QUICK).is_ok_and(|run| run.outcome.ends_well()));
    let probe = |feature: Feature| {
        let users = programs.iter().filter(|program| program.features().has(feature));
        Some((feature, users.min_by_key(|program| program.features().iter().count())?.clone()))
    };
    language.samples.supply_probes(lacking.into_iter().filter_map(probe).collect());
}

fn check_templates(language: &'static Language) -> Result<(), Error> {
    let dialect = Dialect::usual(language, "simpl")?;
    match language.grammar.declared().find(|signature| !dialect.writes(signature)) {
        Some(signature) => Err(language.at_syntax(
            signature,
            Error::new(format!("`{}` has no template in {}", signature.name, dialect.name)),
        )),
        None => Ok(()),
    }
}

/// The programs on which a language is tried: its probes and cases, the smallest ones, and generated ones.
fn programs(language: &'static Language) -> Result<impl Iterator<Item = Expr>, Error> {
    let cases = corpus::of_language(language)?;
    let features = language.features;
    let profile = Profile {
        language,
        features,
        error_percent: 30,
        untyped: true,
        size: Some(20),
        ..Profile::default()
    };
    let listed = features
        .iter()
        .flat_map(|feature| language.probes(feature))
        .chain(language.samples.spellings.iter().map(|(_, program)| program.clone()))
        .chain(cases.into_iter().map(|case| case.program));
    // The smallest programs have at most 4 nodes, and the generated ones come from the seed 0.
    let smallest = Enumeration::new(language, features, [Int::ZERO]).smallest(4, TRIALS);
    Ok(listed.chain(smallest).chain((0..TRIALS as u64).map(move |number| profile.numbered(0, number))))
}

/// The error for a program on which the rules get stuck. It shows the smallest such program that 2000 tries find,
/// and points at a rule for the form to which no rule applied.
fn stuck(rules: &Rules, program: &Expr) -> Error {
    let language = rules.language();
    let is_stuck = |e: &Expr| {
        language.grammar.check(e, language.sort).is_ok()
            && matches!(rules.run(e, &QUICK), Err(Halt::Stuck(_)))
            && !rules.is_excused(e)
    };
    let smallest = shrink_by(rules, language.features, program, 2000, &is_stuck);
    let kind = if language.has_types() { "well-typed " } else { "" };
    let why = rules.run(&smallest, &QUICK).err().map(|halt| halt.to_string()).unwrap_or_default();
    let message = format!(
        "the {kind}program `{}` gets stuck, as {why}; add a rule for it, even one for an error",
        language.store(&smallest).trim_end()
    );
    match rules.stuck_near(&smallest, &QUICK) {
        Some(rule) => rules.file_of(rule).error(&rules[rule], message),
        None => Error::new(message),
    }
}

/// The languages or, with a `name`, the levels and features of one.
pub(crate) fn listing(name: Option<&str>) -> Result<String, Error> {
    let Some(name) = name else {
        let row = |name: &String| Ok(format!("{name:12} {}\n", Language::open(name, Path::new(""))?.says));
        return Language::built_in().iter().map(row).collect();
    };
    let language = open(name, Path::new(""))?;
    let spaced = |features: bigstep_spec::Features| features.to_string().replace(',', ", ");
    let level = |(name, features): &(String, _)| format!("  {name:12} {}\n", spaced(*features));
    let levels: String = language.levels.iter().map(level).collect();
    Ok(format!("{}\n\nLevels\n{levels}\nFeatures\n  {}\n", language.says, spaced(language.features)))
}
