//! Finds a way of calling a target, and a syntax, in which it does one subtraction.

use bigstep_spec::text::Source;
use bigstep_spec::{Error, Limits};
use regex::Regex;

use super::draft::Draft;
use crate::answer::{Answer, Reply, Trouble};
use crate::cli::programs::writer;
use crate::command::launch::Driver;
use crate::interrupt;
use crate::run::setup::{program, show};
use crate::target::Target;

/// Each gives `ANSWER`, which is not in its text, so that an echo cannot pass for it.
const QUESTIONS: [&str; 2] = ["500 - 127", "250 + 123"];
pub(super) const ANSWER: &str = "373";

const SYNTAXES: [&str; 12] = [
    "simpl",
    "plai",
    "json",
    "eopl",
    "abt",
    "plai-abstract",
    "python",
    "javascript",
    "lua",
    "scheme",
    "racket",
    "ocaml",
];

pub(super) fn find(draft: Draft, call: Option<String>, syntax: Option<String>) -> Result<Draft, Error> {
    let syntaxes: Vec<String> = syntax.map_or_else(|| SYNTAXES.map(String::from).into(), |given| vec![given]);
    if draft.driver.is_some() { find_call(draft, call, &syntaxes) } else { find_command(&draft, &syntaxes) }
}

fn find_command(draft: &Draft, syntaxes: &[String]) -> Result<Draft, Error> {
    let placed = draft.command.iter().any(|word| word.contains("{}") || word.contains("{program}"));
    let places: &[&[&str]] = if placed { &[&[]] } else { &[&[], &["{}"], &["{program}"]] };
    // A prompt that loops at the end of its input can only be run line by line.
    let (mut first, mut hangs) = (None, [0; 3]);
    for (question, after) in [(QUESTIONS[0], ""), (QUESTIONS[0], ";"), (QUESTIONS[1], "")] {
        for (syntax, (index, place)) in
            syntaxes.iter().flat_map(|syntax| places.iter().enumerate().map(move |p| (syntax, p)))
        {
            if hangs[index] > 0 || interrupt::requested() {
                continue;
            }
            let command =
                draft.command.iter().cloned().chain(place.iter().map(|word| word.to_string())).collect();
            let mut guess = Draft::clone(draft);
            (guess.command, guess.syntax, guess.after) = (command, syntax.clone(), after.into());
            let exchange = guess.target()?.fresh(&[], &program(question), 0);
            let unending = matches!(exchange.reply.trouble(), Some(Trouble::Hang | Trouble::Flood));
            if exchange.reply == Reply::Unsent {
                // Either the command cannot start, or this text cannot be an argument.
                guess.target()?.starts()?;
                continue;
            } else if (exchange.stdout.contains(ANSWER) || exchange.stderr.contains(ANSWER))
                && exchange.ending == "exit status 0"
            {
                return Ok(guess);
            } else if index == 0 && !placed && (unending || exchange.stdout.contains(ANSWER)) {
                guess.mode = crate::command::launch::Mode::Lines;
                if guess.target()?.fresh(&[], &program(question), 0).stdout.contains(ANSWER) {
                    return Ok(guess);
                }
            }
            hangs[index] += usize::from(exchange.reply.trouble() == Some(Trouble::Hang));
            first.get_or_insert_with(|| show(&exchange, &program(question)));
        }
    }
    Err(Error::new(format!(
        "the command does not work out `{}` on standard input, in a file or as an argument, in any of: {}.\n\
         The first try was:\n{}If it has a syntax of its own, write a dialect for it and pass that with --syntax.",
        QUESTIONS[0],
        syntaxes.join(", "),
        first.unwrap_or_default(),
    )))
}

/// The calls to try, made of the names that the file defines. Only functions whose names speak of running or
/// parsing are called.
fn calls(driver: Driver, source: &str) -> Vec<String> {
    let found = |pattern: &str| {
        let pattern = Regex::new(pattern).expect("the tests use these patterns");
        let mut names: Vec<String> =
            pattern.captures_iter(source).map(|groups| groups[1].to_owned()).collect();
        names.sort_by_key(|name| (name.len(), name.clone()));
        names.dedup();
        names.truncate(6);
        names
    };
    let definition = if driver == Driver::Racket { r"(?m)^[(\[]define\s+[(\[]?" } else { r"(?m)^def\s+" };
    let runners = found(&format!(r"(?i){definition}([\w-]*(?:run|interp|eval|calc|exec|value-of)[\w*-]*)"));
    let parsers = found(&format!(r"(?i){definition}([\w&-]*parse[\w-]*)"));
    let (programs, mut rests) = match driver {
        Driver::Racket => {
            let empties =
                found(r"(?i)[\s(\[]((?:mt|empty|init|initial|top)-?(?:sub|env|ds|sto)[a-z]*)[\s)\]]");
            let mut all: Vec<String> =
                empties.iter().flat_map(|name| [format!(" ({name})"), format!(" {name}")]).collect();
            let stores: Vec<String> =
                all.iter().filter(|name| name.to_lowercase().contains("sto")).cloned().collect();
            all.extend(
                all.clone().iter().flat_map(|env| stores.iter().map(move |store| format!("{env}{store}"))),
            );
            let with_functions: Vec<String> = all.iter().map(|rest| format!(" '(){rest}")).collect();
            (
                &["'PROGRAM", "\"PROGRAM\"", "PROGRAM"][..],
                [all, with_functions, vec![" '()".into(), " (hash)".into()]].concat(),
            )
        }
        Driver::Python => {
            (&["\"PROGRAM\"", "PROGRAM"][..], [", {}", ", []", ", None"].map(String::from).into())
        }
    };
    rests.insert(0, String::new());
    let apply = |name: &str, arguments: &str| {
        if driver == Driver::Racket {
            format!("({name} {arguments})")
        } else {
            format!("{name}({arguments})")
        }
    };
    let parsed = parsers.iter().flat_map(|parser| programs.iter().map(move |program| apply(parser, program)));
    let firsts: Vec<String> = programs.iter().map(|program| program.to_string()).chain(parsed).collect();
    let mut all = Vec::new();
    for rest in &rests {
        all.extend(
            runners
                .iter()
                .flat_map(|runner| firsts.iter().map(move |first| apply(runner, &format!("{first}{rest}")))),
        );
    }
    all
}

fn find_call(mut draft: Draft, call: Option<String>, syntaxes: &[String]) -> Result<Draft, Error> {
    let Some((driver, file)) = draft.driver.clone() else { return Ok(draft) };
    let calls = call.map_or_else(
        || Source::open(&file, &Limits::DEFAULT).map(|source| calls(driver, source.text())),
        |call| Ok(vec![call]),
    )?;
    // With this call, the driver evaluates each line as it comes, so one process serves for every guess.
    (draft.call, draft.syntax) = ("PROGRAM".into(), "simpl".into());
    let (_, mut target) = draft.start()?;
    let mut syntaxes: Vec<&String> = syntaxes.iter().take(6).collect();
    syntaxes.sort_by_key(|name| driver == Driver::Racket && *name != "plai");
    for (question, syntax) in
        QUESTIONS.iter().flat_map(|question| syntaxes.iter().map(move |syntax| (question, *syntax)))
    {
        let Some(text) = writer(syntax)?.write(&program(question), 0) else { continue };
        let fill = |call: &String| {
            call.replace("\"PROGRAM\"", &serde_json::json!(text).to_string()).replace("PROGRAM", &text)
        };
        // Unquoted, the host language would do the arithmetic itself.
        let fair = |call: &&String| {
            call.contains(['\'', '"']) && !call.contains("(PROGRAM") && !call.contains(" PROGRAM")
        };
        let usable: Vec<&String> = calls
            .iter()
            .filter(|call| calls.len() == 1 || fair(call) || !matches!(&**syntax, "simpl" | "plai" | "eopl"))
            .collect();
        let replies = target.ask_texts(&usable.iter().map(|call| fill(call)).collect::<Vec<_>>());
        let right = |reply: &Reply| {
            !matches!(reply, Reply::Answer(Answer::Error(_))) && reply.to_string().contains(ANSWER)
        };
        if let Some((call, _)) = usable.iter().zip(&replies).find(|(_, reply)| right(reply)) {
            (draft.call, draft.syntax) = ((*call).clone(), syntax.clone());
            return Ok(draft);
        }
    }
    let tried = if calls.is_empty() {
        "none, as it defines no function with a name like run, interp or eval".into()
    } else {
        calls[..calls.len().min(4)].join(", ")
    };
    Err(Error::new(format!(
        "no call in {} works out `{}`. The first tried: {tried}.\nPass the call that runs a program with --call, and its syntax with --syntax.",
        file.display(),
        QUESTIONS[0],
    )))
}
