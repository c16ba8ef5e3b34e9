//! `eval`, `type` and `convert`: commands about one program.

use std::path::PathBuf;

use crate::wording::inline;
use bigstep_spec::derivation::Derivation;
use bigstep_spec::text::Source;
use bigstep_spec::types::Inferred;
use bigstep_spec::{Error, Expr, Language, Limits, Rules, Syntax};
use clap::{Args, ValueEnum};

use super::options::LanguageFlag;
use super::outputs::Status;
use super::terminal::{columns, complain, for_stdout, say};
use crate::dialect::Writer;
use crate::report::html::derivation_page;

#[derive(Args)]
#[group(required = true, multiple = false)]
pub(super) struct Input {
    /// A file with the program; `-` is standard input
    file: Option<PathBuf>,
    /// The program itself
    #[arg(short, value_name = "TEXT", allow_hyphen_values = true)]
    e: Option<String>,
}

struct ReadProgram {
    source: Source,
    /// The syntax of the core that it was read in, or `None` for the language's own.
    syntax: Option<Syntax>,
    program: Expr,
}

impl Input {
    fn source(&self, language: &Language, limits: &Limits) -> Result<Source, Error> {
        // A missing file whose name looks like an expression is most likely a program without its `-e`.
        match &self.file {
            Some(path)
                if !path.exists()
                    && path.extension().is_none()
                    && path.to_string_lossy().contains([' ', '(', '+']) =>
            {
                Err(Error::new(format!(
                    "there is no file `{}`; a program's text goes after -e",
                    path.display()
                )))
            }
            Some(path) => language.open_source(path, limits),
            None => Ok(language.source("-e", self.e.as_deref().unwrap_or(""))),
        }
    }

    /// Reads the program, in the syntax of this name if one is given.
    fn read(&self, language: &Language, syntax: Option<&str>, limits: &Limits) -> Result<ReadProgram, Error> {
        let chosen = language.chosen_syntax(syntax, self.file.as_deref())?;
        if syntax.is_none() {
            self.check_extension(language)?;
        }
        let source = self.source(language, limits)?;
        let syntax = language.syntax_for(chosen, &source);
        Ok(ReadProgram { program: language.read_any(syntax, &source, limits)?, source, syntax })
    }

    /// Refuses a file such as `a.lox` where the user has forgotten `--language`, and so has got the default.
    fn check_extension(&self, language: &Language) -> Result<(), Error> {
        let Some(extension) = self.file.as_deref().and_then(|path| path.extension()?.to_str()) else {
            return Ok(());
        };
        let names_other_language =
            extension != language.name && Language::built_in().into_iter().any(|name| name == extension);
        if language.is_core() && names_other_language {
            return Err(Error::new(format!("this is a `.{extension}` file, so pass --language {extension}")));
        }
        Ok(())
    }

    /// Reads the program together with its spacing and comments, where the language keeps those, since a
    /// target may fail because of them.
    pub fn read_exactly(&self, language: &Language, syntax: Option<&str>) -> Result<Expr, Error> {
        match language.concrete {
            Some(_) => language.read_exactly(&self.source(language, &Limits::DEFAULT)?, &Limits::DEFAULT),
            None => Ok(self.read(language, syntax, &Limits::DEFAULT)?.program),
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub(super) struct LimitFlags {
    #[arg(long, value_name = "BYTES", default_value_t = Limits::DEFAULT.file_bytes)]
    max_file_size: u64,
    #[arg(long, value_name = "LEVELS", default_value_t = Limits::DEFAULT.nesting)]
    max_nesting: u64,
    #[arg(long, value_name = "STEPS", default_value_t = Limits::DEFAULT.steps)]
    max_steps: u64,
    #[arg(long, value_name = "JUDGMENTS", default_value_t = Limits::DEFAULT.depth)]
    max_depth: u64,
    #[arg(long, value_name = "BITS", default_value_t = Limits::DEFAULT.integer_bits)]
    max_integer_bits: u64,
    #[arg(long, value_name = "ITEMS", default_value_t = Limits::DEFAULT.length)]
    max_length: u64,
    #[arg(long, value_name = "BYTES", default_value_t = Limits::DEFAULT.output_bytes)]
    max_output: u64,
    #[arg(long, value_name = "MB", default_value_t = Limits::DEFAULT.heap_megabytes)]
    max_heap: u64,
    #[arg(long, value_name = "STEPS", default_value_t = Limits::DEFAULT.derivation_steps)]
    max_derivation: u64,
}

impl LimitFlags {
    fn limits(&self) -> Limits {
        Limits {
            file_bytes: self.max_file_size,
            nesting: self.max_nesting,
            steps: self.max_steps,
            depth: self.max_depth,
            integer_bits: self.max_integer_bits,
            length: self.max_length,
            output_bytes: self.max_output,
            heap_megabytes: self.max_heap,
            derivation_steps: self.max_derivation,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// A tree, or an outline if that is too wide
    Text,
    Outline,
    Latex,
    Html,
    Json,
}

#[derive(Args)]
struct ProgramFlags {
    #[command(flatten)]
    input: Input,
    /// simpl, plai, abt or json [default: by the file's extension]
    #[arg(long, visible_alias = "from")]
    syntax: Option<String>,
    #[command(flatten)]
    language: LanguageFlag,
    /// Draw the derivation
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, default_missing_value = "text")]
    derivation: Option<Format>,
}

fn draw(
    derivation: Derivation,
    syntax: Option<Syntax>,
    language: &'static Language,
    drawing: Format,
) -> String {
    let writer = Writer::of_syntax(syntax.unwrap_or(Syntax::Simpl), language);
    // No step is marked, and the pieces of program are written in style 0, as expressions.
    let derivation = derivation.draw(None, &|part| writer.show_part(part, 0));
    match drawing {
        Format::Text => derivation.to_text(columns()),
        Format::Outline => derivation.to_outline(),
        Format::Latex => derivation.to_latex(),
        Format::Html => derivation_page(&derivation),
        Format::Json => derivation.to_json(),
    }
}

#[derive(Args)]
pub(super) struct Eval {
    #[command(flatten)]
    program_flags: ProgramFlags,
    /// Variants and rule files to lay over the language's rules
    #[arg(long, value_name = "NAME|FILE,…")]
    rules: Vec<String>,
    /// Refuse a program that needs more than this level
    #[arg(long)]
    level: Option<String>,
    #[command(flatten)]
    limit_flags: LimitFlags,
}

impl Eval {
    pub fn run(self) -> Result<(), Error> {
        let language = self.program_flags.language.open_unfinished()?;
        let limits = self.limit_flags.limits();
        let rules = Rules::chosen(language, &self.rules.join(","))?;
        let allowed = self.level.as_deref().map_or(Ok(language.features), |name| language.level(name))?;
        let ReadProgram { program, syntax, .. } =
            self.program_flags.input.read(language, self.program_flags.syntax.as_deref(), &limits)?;
        if let Some(feature) = program.features().beyond(allowed).iter().next() {
            return Err(Error::new(format!(
                "the program needs `{}`, which this level lacks",
                feature.name()
            )));
        }
        let answer = || Ok::<_, Error>(for_stdout(rules.run(&program, &limits)?.outcome.lines()));
        let text = match self.program_flags.derivation {
            None => answer()?,
            Some(drawing @ (Format::Text | Format::Outline)) => {
                draw(rules.derive(&program, &limits)?, syntax, language, drawing) + "\n" + &answer()?
            }
            Some(drawing) => draw(rules.derive(&program, &limits)?, syntax, language, drawing),
        };
        say(&text).map(drop)
    }
}

#[derive(Args)]
pub(super) struct Type {
    #[command(flatten)]
    program_flags: ProgramFlags,
    /// Variants and rule files to lay over the language's rules
    #[arg(long, value_name = "NAME|FILE,…")]
    rules: Vec<String>,
    #[command(flatten)]
    limit_flags: LimitFlags,
}

impl Type {
    /// The exit status is 1 for a program that has no type.
    pub fn run(self) -> Result<Status, Error> {
        let limits = self.limit_flags.limits();
        let language = self.program_flags.language.open_unfinished()?;
        if !language.has_types() {
            return Err(Error::new(format!("`{}` has no types", language.name)));
        }
        let rules = Rules::chosen(language, &self.rules.join(","))?;
        let (typing, notation) = (rules.typing(), &language.type_notation);
        let ReadProgram { source, syntax, program } =
            self.program_flags.input.read(language, self.program_flags.syntax.as_deref(), &limits)?;
        // Without polymorphism a type has no variables, so the default type stands for all that nothing decides.
        let fills_in = !typing.is_polymorphic;
        let text = match (typing.infer(&program, &limits)?, self.program_flags.derivation) {
            (Inferred::IllTyped, _) => {
                let error = typing.first_error(&program, notation).ok_or(Error::new("this has no type"))?;
                // The error points at the node that is at fault. Where that cannot be located, it quotes the node.
                let place =
                    syntax.and_then(|syntax| syntax.locate(&language.grammar, &source, error.node, &limits));
                let quoted = program
                    .nodes()
                    .nth(error.node)
                    .map(|part| format!("`{}`", inline(language.store(part).trim(), 80)));
                complain(&match (place, quoted) {
                    (None, Some(part)) => Error::new(error.about(&part)).within(source.name()),
                    (place, _) => source.error(place.unwrap_or(0..0), error.about("this")),
                });
                return Ok(Status::Diverges);
            }
            (_, Some(drawing)) => {
                draw(typing.derive(&program, &limits, notation, fills_in)?, syntax, language, drawing)
            }
            (Inferred::Unspecified(why), None) => format!("unspecified: {why}\n"),
            (Inferred::Huge(_), None) => {
                "a type that is too large to write, or that contains itself\n".into()
            }
            (Inferred::Type(ty), None) => {
                notation.show(&if fills_in { ty.with_default(typing.default_type) } else { ty }) + "\n"
            }
        };
        say(&text).map(|_| Status::Conforms)
    }
}

#[derive(Args)]
pub(super) struct Convert {
    #[command(flatten)]
    input: Input,
    /// simpl, plai, abt or json [default: by the file's extension]
    #[arg(long, value_name = "SYNTAX")]
    from: Option<String>,
    /// A syntax, a built-in dialect or a dialect file [default: the language's own]
    #[arg(long, visible_alias = "syntax", value_name = "NAME|FILE")]
    to: Option<String>,
    #[command(flatten)]
    language: LanguageFlag,
    /// Use the dialect's statements or declarations
    #[arg(long)]
    statements: bool,
    /// Put the program into the dialect's wrapper, so that it runs and prints its answer
    #[arg(long)]
    wrap: bool,
    #[command(flatten)]
    limit_flags: LimitFlags,
}

impl Convert {
    pub fn run(self) -> Result<(), Error> {
        let language = self.language.open_unfinished()?;
        let writer = Writer::named(self.to.as_deref(), language)?;
        // Style 0 is expressions, and 1 is statements.
        let style = usize::from(self.statements);
        let program = self.input.read(language, self.from.as_deref(), &self.limit_flags.limits())?.program;
        if writer.dialect.is_typed() && !language.typing.is_well_typed(&program) {
            return Err(Error::new(format!(
                "`{}` writes types, and the program has no type",
                writer.dialect.name
            )));
        }
        let text = writer.write_or_explain(&program, style)?;
        say(&if self.wrap { writer.dialect.wrap(&[&text], style) } else { format!("{}\n", text.trim_end()) })
            .map(drop)
    }
}
