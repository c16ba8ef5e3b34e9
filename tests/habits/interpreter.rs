//! An interpreter that answers by the rules, with the habits and the fault that its arguments name.

use std::io::{BufRead, BufWriter, Stdout, Write};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use bigstep_spec::{Language, Limits, Rules};
use regex::Regex;

/// Only a program with this in its text shows a fault.
pub const MARKER: &str = "4141";
const DELAY: Duration = Duration::from_millis(40);

struct Interpreter<'i> {
    rules: Rules,
    language: &'i str,
    mode: &'i str,
    traits: Vec<&'i str>,
    stdout: BufWriter<Stdout>,
    count: usize,
    /// The process that passes its messages on.
    relay: Option<Child>,
}

/// `arguments` are the language, the mode, the habits and faults with commas between them, and perhaps a file.
pub fn serve(arguments: &[String]) {
    let language = Language::open(&arguments[0], "".as_ref()).unwrap();
    let mut interpreter = Interpreter {
        rules: Rules::compose(language, &[]).unwrap(),
        language: &arguments[0],
        mode: &arguments[1],
        traits: arguments[2].split(',').collect(),
        stdout: BufWriter::new(std::io::stdout()),
        count: 0,
        relay: None,
    };
    interpreter.start();
    let mut status = 0;
    match (arguments.get(3).map(|path| std::fs::read_to_string(path).unwrap()), interpreter.mode) {
        (Some(file), "batch") if !language.prints => {
            file.lines().for_each(|line| _ = interpreter.answer(line))
        }
        (Some(file), _) => status = interpreter.answer(&file),
        (None, _) => interpreter.converse(),
    }
    interpreter.exit(status);
}

/// What a child does that writes its parent's message a little later.
pub fn write_late(message: &str) {
    std::thread::sleep(DELAY);
    eprintln!("{message}");
}

/// Passes messages on to standard error, and is quick with all that the controls have.
pub fn relay() {
    for (index, message) in std::io::stdin().lines().enumerate() {
        if index % 20 == 19 {
            std::thread::sleep(DELAY);
        }
        eprintln!("{}", message.unwrap());
    }
}

impl Interpreter<'_> {
    fn has(&self, name: &str) -> bool {
        self.traits.contains(&name)
    }

    fn say(&mut self, line: &str) {
        let end = if self.has("crlf") { "\r\n" } else { "\n" };
        if write!(self.stdout, "{line}{end}").is_err() {
            std::process::exit(0);
        }
    }

    fn say_if(&mut self, habit: &str, line: &str) {
        if self.has(habit) {
            self.say(line);
        }
    }

    fn flush(&mut self) {
        if !self.has("buffers") && self.stdout.flush().is_err() {
            std::process::exit(0);
        }
    }

    fn start(&mut self) {
        if self.has("slow-start") {
            std::thread::sleep(2 * DELAY);
        }
        self.say_if("banner", "Welcome to version 2.1, with 0 known errors");
        if self.has("relayed-stderr") {
            let mut child = Command::new(std::env::current_exe().unwrap());
            self.relay =
                Some(child.arg("relay").stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap());
        }
        if self.has("stderr-banner") {
            eprintln!("Picked up options: -Xerror-reporting");
        }
    }

    fn exit(&mut self, status: i32) -> ! {
        self.say_if("farewell", "Thank you, and good bye");
        let _ = self.stdout.flush();
        std::process::exit(status)
    }

    fn converse(&mut self) {
        let mut lines = std::io::stdin().lock().lines();
        loop {
            let counter = if self.has("counter") { format!("[{}] ", self.count) } else { String::new() };
            if self.has("prompt") || self.has("counter") {
                let _ = write!(self.stdout, "{counter}user> ");
            }
            self.flush();
            match lines.next() {
                Some(line) if self.mode == "jsonl" => {
                    let request: serde_json::Value = serde_json::from_str(&line.unwrap()).unwrap();
                    self.answer(request["program"].as_str().unwrap());
                }
                Some(line) => _ = self.answer(&line.unwrap()),
                None if self.has("loops-at-end") => self.say("nothing to read"),
                None => return,
            }
        }
    }

    /// The lines that `text` prints, and the kind of its error, with any fault.
    fn run(&self, text: &str) -> (Vec<String>, Option<String>) {
        // At a prompt, names get an ending to keep programs apart. The rules leave open what a long free name means.
        static ENDING: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"(?-u)\b(\w)zq[a-z]{2}\b").unwrap());
        let plain = if self.mode == "lines" && text.contains("zq") {
            ENDING.replace_all(text, "$1")
        } else {
            text.into()
        };
        // A lone expression would be read as a program of the lowest level, which prints its value.
        let opening = if self.language == "python" { "pass\n" } else { "" };
        let program = self.rules.language().parse(&format!("{opening}{plain}")).unwrap();
        let outcome = self.rules.run(&program, &Limits::DEFAULT).unwrap().outcome;
        let mut lines: Vec<String> = outcome.lines().lines().map(String::from).collect();
        let mut error =
            lines.pop_if(|_| outcome.is_error()).map(|line| line.replace("error: ", "").replace('-', " "));
        if text.contains(MARKER) {
            if self.has("hides-error") {
                error = None;
            }
            error = error.or(self.has("fails-wrongly").then(|| "not a number".into()));
            lines.retain(|_| !self.has("prints-less"));
            lines.extend(self.has("prints-more").then(|| "7".into()));
        }
        (lines, error)
    }

    /// Gives the exit status.
    fn answer(&mut self, text: &str) -> i32 {
        let began = Instant::now();
        self.count += 1;
        let (mut lines, error) = self.run(text);
        if self.has("colour") {
            lines = lines.iter().map(|line| format!("\x1b[1;33m{line}\x1b[0m")).collect();
        }
        text.lines().for_each(|line| self.say_if("echo", line));
        self.say_if(
            "tree-line",
            &format!("parsed: ({})", text.split_whitespace().rev().take(3).collect::<Vec<_>>().join(" ")),
        );
        if self.has("warnings") && text.len().is_multiple_of(3) {
            eprintln!("warning: a variable may be unused\n    {}", text.lines().next().unwrap_or(""));
        }
        let mut status = 0;
        if self.mode == "jsonl" {
            let output: String = lines.iter().flat_map(|line| [line, "\n"]).collect();
            self.say(&serde_json::json!({ "output": output, "error": error }).to_string());
        } else {
            for line in &lines {
                self.say_if("debug-lines", "DEBUG about to print");
                self.say(line);
            }
            status = error.as_ref().map_or(0, |kind| self.report(text, kind));
        }
        if error.is_none() {
            let is_number =
                lines.last().is_some_and(|line| line.contains(char::is_numeric) && !line.contains('<'));
            self.say_if("type-line", if is_number { "int" } else { "('a -> 'b) option" });
            self.say_if("nil-footer", "nil");
            if self.has("stderr-on-success") {
                eprintln!("finished");
            }
        }
        self.say_if("timing", &format!("took {:?}", began.elapsed()));
        self.say_if("blank-line", "");
        if self.has("stderr-timing") {
            eprintln!("ran in {:.6} s", began.elapsed().as_secs_f64());
        }
        status
    }

    /// Reports an error, and gives the exit status.
    fn report(&mut self, text: &str, kind: &str) -> i32 {
        let mut message =
            if self.has("german") { "Das geht so nicht (Zeile 1)".into() } else { format!("Error: {kind}") };
        if self.has("quotes-source") {
            message = format!("{}\n^^^\n{message}", text.trim().lines().next_back().unwrap_or(""));
        }
        let is_file = matches!(self.mode, "each") || (self.mode == "batch" && self.rules.language().prints);
        if self.has("stack-traces") {
            eprintln!("Traceback (most recent call last):\n  File \"interp.py\", line 7, in run\n{message}");
            self.exit(1);
        } else if self.has("late-stderr") {
            let mut child = Command::new(std::env::current_exe().unwrap());
            #[expect(
                clippy::zombie_processes,
                reason = "the message has to come after the program has ended"
            )]
            let _ =
                child.args(["late", &message]).stdin(Stdio::null()).stdout(Stdio::null()).spawn().unwrap();
        } else if let Some(relay) = &mut self.relay {
            writeln!(relay.stdin.as_mut().unwrap(), "{message}").unwrap();
        } else if self.has("quiet-stderr") {
            eprintln!("{message}");
        } else if is_file && !["german", "quotes-source"].iter().any(|habit| self.has(habit)) {
            eprintln!("{message}");
            return 1;
        } else {
            message.lines().for_each(|line| self.say(line));
        }
        0
    }
}
