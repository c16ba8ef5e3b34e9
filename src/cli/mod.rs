//! The command line: parses the arguments, runs the subcommand, and turns its result into the exit status.
//! The doc comments on clap's types in this folder are the text of `--help`.

mod check;
mod corpus;
mod generate;
mod init;
mod new;
mod options;
mod outputs;
mod programs;
mod rules;
mod run_flags;
mod targets;
mod terminal;

use std::process::ExitCode;

use bigstep_spec::Error;
use bigstep_spec::text::printable;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, Parser, Subcommand};

use crate::languages::listing;
use crate::suite::matrix::matrix;
use outputs::Status;

/// Tests an interpreter against executable rules, and names the broken rule and the smallest program that shows it
#[derive(Parser)]
#[command(
    name = "bigstep",
    version,
    max_term_width = 110,
    after_help = "\
Examples:
  bigstep check --impl dynamic                       see a report on a built-in interpreter
  bigstep init -- python3 interp.py                  work out how to talk to yours
  bigstep check                                      check it
  bigstep eval -e '1 + 2 * 3' --derivation text      see what the rules say

Exit status: 0 conforms, 1 diverges, 2 the call, the input or the set-up is wrong."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the corpus, the smallest programs, and then random ones from a fixed seed
    #[command(after_help = "\
Examples:
  bigstep check --level funs -- python3 interp.py
  bigstep check --syntax json --mode lines -- ./interp
  bigstep check --level fae --racket interp.rkt --call \"(interp (parse 'PROGRAM) (mtSub))\"
  bigstep check --target submissions/*.toml --html class.html")]
    Check(check::Check),
    /// Run generated programs until a count or a time is reached
    #[command(after_help = "\
Examples:
  bigstep fuzz --time 60 --save findings --target mine.toml
  bigstep fuzz --programs 20000 --syntax javascript --mode batch -- node {}
  bigstep fuzz --programs 1000000 --shard 2/4 --json shard2.json --target mine.toml")]
    Fuzz(check::Fuzz),
    /// Say which rules a target follows
    #[command(
        after_help = "Example:\n  bigstep identify --syntax elisp-dynamic --mode batch -- emacs -Q --script {}"
    )]
    Identify(check::Identify),
    /// Make a failing program of your own as small as it can be
    #[command(after_help = "Example:\n  bigstep shrink big.simpl -- python3 interp.py")]
    Shrink(check::Shrink),
    /// Work out how to talk to an interpreter, and write a target file
    #[command(
        after_help = "Examples:\n  bigstep init -- python3 interp.py\n  bigstep init --racket interp.rkt"
    )]
    Init(init::Init),
    /// Print what the rules give for a program
    #[command(
        after_help = "Examples:\n  bigstep eval program.plai\n  bigstep eval -e 'let x = 1 in x + x end' --derivation text"
    )]
    Eval(programs::Eval),
    /// Print the type of a program, or mark where it has none
    #[command(after_help = "Example:\n  bigstep type -e 'fun f => f(1) + 1'")]
    Type(programs::Type),
    /// Write a program in another syntax
    #[command(after_help = "Example:\n  bigstep convert program.simpl --to plai")]
    Convert(programs::Convert),
    /// Print programs that end with no error
    #[command(after_help = "Example:\n  bigstep gen --programs 100 --size 20 --level fae --syntax plai")]
    Gen(generate::Gen),
    /// Print the rules in force, or one of them
    #[command(after_help = "Examples:\n  bigstep rules E-Apply --rules dynamic\n  bigstep rules --list")]
    Rules(rules::Print),
    /// List, grade or export cases
    #[command(
        after_help = "Examples:\n  bigstep corpus course-tests --level fae\n  bigstep corpus --export cases --syntax plai"
    )]
    Corpus(corpus::Corpus),
    /// List the languages, or check one and list its levels and features
    #[command(after_help = "Examples:\n  bigstep languages\n  bigstep languages ./my-language")]
    Languages {
        #[arg(value_name = "NAME|PATH")]
        name: Option<String>,
    },
    /// Write the folder of a small language, to start a language of your own from
    #[command(after_help = "Example:\n  bigstep new my-language")]
    New(new::New),
    /// Show each built-in interpreter against each scoping rule set
    Matrix {
        /// A set of features [default: full]
        #[arg(long)]
        level: Option<String>,
    },
    /// Join the JSON reports of a run's shards
    #[command(after_help = "Example:\n  bigstep merge shard*.json --html report.html")]
    Merge(outputs::Merge),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(bigstep completions bash)")]
    Completions { shell: clap_complete::Shell },
}

fn dispatch(command: Command) -> Result<Status, Error> {
    let done = |()| Status::Conforms;
    match command {
        Command::Check(check) => check.run(),
        Command::Fuzz(fuzz) => fuzz.run(),
        Command::Identify(identify) => identify.run(),
        Command::Shrink(shrink) => shrink.run(),
        Command::Init(init) => init.run().map(done),
        Command::Eval(eval) => eval.run().map(done),
        Command::Type(typing) => typing.run(),
        Command::Convert(convert) => convert.run().map(done),
        Command::Gen(generate) => generate.run().map(done),
        Command::Rules(print) => print.run().map(done),
        Command::Corpus(corpus) => corpus.run().map(done),
        Command::Languages { name } => {
            terminal::say(&printable(&listing(name.as_deref())?)).map(|_| Status::Conforms)
        }
        Command::New(new) => new.run().map(done),
        Command::Matrix { level } => terminal::say(&matrix(level.as_deref())?).map(|_| Status::Conforms),
        Command::Merge(merge) => merge.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "bigstep", &mut script);
            terminal::say(&String::from_utf8_lossy(&script)).map(|_| Status::Conforms)
        }
    }
}

pub fn main() -> ExitCode {
    let cli = Cli::try_parse().unwrap_or_else(|mut error| {
        // A stray word that is no flag is most likely a target's command without its `--`, so the error gets a tip.
        let subcommand = std::env::args_os().nth(1).unwrap_or_default();
        let takes_target = ["check", "fuzz", "identify", "init"].iter().any(|name| subcommand == *name);
        let is_bare = error.get(ContextKind::InvalidArg).is_some_and(|word| !word.to_string().starts_with('-'));
        if error.kind() == ErrorKind::UnknownArgument && takes_target && is_bare {
            let tip = "a command goes after `--`, as in `-- python3 interp.py`; a module goes after --racket, --python or --node";
            error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
        }
        error.exit()
    });
    // These commands do not read `bigstep.toml`. If one fails, the user may have counted on the language that
    // the file names, and is told so.
    let has_no_target = matches!(
        cli.command,
        Command::Eval(_) | Command::Type(_) | Command::Convert(_) | Command::Rules(_) | Command::Corpus(_)
    );
    let status = dispatch(cli.command).unwrap_or_else(|error| {
        terminal::complain(&error);
        if has_no_target && !std::env::args_os().any(|word| word.to_string_lossy().starts_with("--language"))
        {
            options::note_unread_language();
        }
        Status::Wrong
    });
    ExitCode::from(status as u8)
}
