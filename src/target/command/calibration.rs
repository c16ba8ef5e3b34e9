//! Learns how long a command takes to start, what it prints first, and whether it flushes.

use std::sync::Arc;
use std::time::{Duration, Instant};

use bigstep_spec::{Error, Expr};

use super::ending::Ending;
use super::launch::Mode;
use super::printing::{Printing, banner, lines};
use super::process::Patience;
use super::session::{Transcript, tail};
use super::state::{Command, Habits, SENTINEL};
use super::turns::NUMBER;
use crate::answer::{Answer, Reply, echoes};
use crate::target::exchange::Exchange;

const OTHER: i32 = 31;

fn value(n: i32) -> Reply {
    Reply::Answer(Answer::from(n))
}

impl Command {
    pub(super) fn observe_habits(&mut self) -> Result<(), Error> {
        let mut habits = match self.launch.printing.clone() {
            _ if self.launch.driver.is_some() => self.observe_driver()?,
            _ if self.launch.mode == Mode::Jsonl => self.observe_jsonl()?,
            Some(printing) if self.launch.is_prompt() => self.observe_prompt(&printing)?,
            Some(printing) => self.observe_printing(&printing)?,
            None => self.observe_command()?,
        };
        habits.startup += self.try_compiler()?;
        if self.launch.mode == Mode::Lines && self.writer.dialect.styles().len() > 1 {
            // The trial needs the habits, and the other copies must not see them until they are whole.
            let shared = std::mem::replace(&mut self.habits, Arc::new(habits.clone().into()));
            habits.unsent_style = self.try_second_style();
            self.habits = shared;
        }
        self.habits.get_or_init(|| habits);
        Ok(())
    }

    /// Without the wrapper, statements may span lines, or need what the wrapper defines.
    fn try_second_style(&mut self) -> Option<String> {
        let sequence = "(3; 31)".parse().ok().filter(|program| self.writer.write(program, 1).is_some());
        let Some(text) = self.text(&sequence.unwrap_or_else(|| Expr::num(OTHER)), 1) else {
            return Some(
                "they span lines, and `lines` mode sends one; use another --mode, or a `separator`".into(),
            );
        };
        let has_item = self.writer.dialect.has_statement_item();
        let fails = |this: &mut Command| {
            let exchange =
                if this.launch.driver.is_some() { this.drive_one(&text) } else { this.single(&text, 1) };
            exchange.reply != value(OTHER)
        };
        ((has_item || text.contains('\n')) && fails(self))
            .then(|| "the target does not run them without the dialect's wrapper; use another --mode".into())
    }

    fn observe_driver(&mut self) -> Result<Habits, Error> {
        let began = Instant::now();
        self.load()?;
        let startup = began.elapsed();
        let said = self.sentinel(0).map(|text| self.drive_one(&text)).filter(|said| !said.reply.is_error());
        let usual = said.iter().flat_map(|said| said.stdout.lines()).map(String::from).collect();
        Ok(Habits { startup, flushes: true, usual, gives_value: self.gives_value(), ..self.habits() })
    }

    fn observe_jsonl(&mut self) -> Result<Habits, Error> {
        let plain = self.plainest();
        let (began, text) =
            (Instant::now(), plain.and_then(|plain| self.text(&plain, 0)).unwrap_or_default());
        let said = self.drive_one(&text);
        if said.reply == Reply::Unsent {
            self.start(String::new())?;
        } else if said.is_over {
            return Err(Error::new(format!(
                "the set-up is the likely cause: no line of JSON comes back.\n{}{}",
                said.to_text(),
                self.launch.advice()
            )));
        }
        let usual = said
            .stdout
            .lines()
            .filter(|_| self.launch.printing.is_none() && !said.reply.is_error())
            .map(String::from)
            .collect();
        Ok(Habits { startup: began.elapsed(), flushes: true, usual, ..self.habits() })
    }

    fn observe_command(&mut self) -> Result<Habits, Error> {
        let (began, each) = (Instant::now(), self.launch.mode == Mode::Each);
        let numbers = if each { &[SENTINEL][..] } else { &[SENTINEL, OTHER, SENTINEL] };
        let texts: Option<Vec<String>> = numbers.iter().map(|n| self.text(&Expr::num(*n), 0)).collect();
        let texts = texts.ok_or_else(|| Error::new("in `lines` mode a program must fit on one line"))?;
        let texts: Vec<&str> = texts.iter().map(String::as_str).collect();
        let mut process = self.start(self.input(&texts, 0))?;
        process.close_input();
        let wanted: Vec<Reply> = numbers.iter().map(|n| value(*n)).collect();
        let start = |replies: &[Reply]| replies.windows(3).position(|three| three == wanted);
        let transcript =
            self.hear(&mut process, self.patience(3, true), (0, 0), |replies, _| start(replies).is_some());
        let mut habits = Habits { startup: began.elapsed(), ..self.habits() };
        let (replies, refuse) =
            (&transcript.replies, |why: &str| Err(self.refusal(&texts, &transcript, why)));
        if replies.contains(&value(SENTINEL)) {
            habits.usual = self.launch.reader.lines(&transcript.stdout).take(10_000).collect();
        }
        match (start(replies), transcript.failure_to_start()) {
            (_, Some(why)) if transcript.ending == Ending::Interrupted => return Err(Error::new(why)),
            (None, Some(why)) if !replies.contains(&value(OTHER)) => return refuse(&why),
            (Some(banner), _) => habits.banner = banner,
            _ if each || replies.len() == 3 => return Ok(habits),
            _ if replies.contains(&value(OTHER)) => {
                return refuse(
                    "there is more than one line for each program; a target file can give a pattern for values",
                );
            }
            _ if replies.contains(&value(SENTINEL)) => {
                return refuse("one of three programs is answered; try --mode each");
            }
            _ => return Ok(habits),
        }
        if self.launch.mode == Mode::Lines {
            drop(process);
            let mut process = self.start(self.input(&texts[..1], 0))?;
            let wait = habits.startup * 2 + Duration::from_millis(150);
            let patience = Patience { first: wait, ..self.patience(1, true) };
            let transcript =
                self.hear(&mut process, patience, (habits.banner, 0), |replies, _| !replies.is_empty());
            habits.flushes = transcript.ending == Ending::Done && transcript.replies == [value(SENTINEL)];
            self.live = habits.flushes.then_some(process);
        }
        Ok(habits)
    }

    fn observe_printing(&self, printing: &Printing) -> Result<Habits, Error> {
        if self.launch.mode != Mode::Each {
            return Err(Error::new(
                "the programs of this language print, so they cannot share a file in `batch` mode",
            ));
        }
        let Some((text, expected)) = self.greeting(printing) else { return Ok(self.habits()) };
        let (began, mut process) = (Instant::now(), self.start(self.input(&[&text], 0))?);
        process.close_input();
        let transcript = self.hear(&mut process, self.patience(1, true), (0, 0), |_, _| false);
        if let Some(why) = transcript.failure_to_start() {
            return Err(self.refusal(&[&text], &transcript, &why));
        }
        let is_answer = |line: &str| echoes(line, expected);
        let said = transcript
            .said(&text)
            .filter(|own| self.launch.reader.own_lines(own.stdout).iter().any(|line| is_answer(line)));
        Ok(Habits {
            startup: began.elapsed(),
            usual: said.map(|own| banner(&own, is_answer)).unwrap_or_default(),
            ..self.habits()
        })
    }

    /// Learns its prompt, what it prints around every answer, and whether it answers before its input ends.
    fn observe_prompt(&mut self, printing: &Printing) -> Result<Habits, Error> {
        let unfit = || Error::new("in `lines` mode a program must fit on one line");
        let (text, expected) = self.greeting(printing).ok_or_else(unfit)?;
        let (began, mut process) = (Instant::now(), self.start(String::new())?);
        let patience = self.patience(1, true);
        let mut transcript = self.turn(&mut process, &[&text], patience, false);
        if transcript.ending != Ending::Done {
            let why =
                transcript.failure_to_start().unwrap_or("it does not answer one line after another".into());
            return Err(self.refusal(&[&text], &transcript, &why));
        }
        let startup = began.elapsed();
        if self.launch.reader.prompt.is_empty() {
            let answer = lines(&process.stdout).into_iter().next().unwrap_or_default();
            let before = answer.split(NUMBER).next().unwrap_or("");
            // A word or a bracket right before the number belongs to the value.
            let own = before.trim_end_matches(|c: char| c.is_alphanumeric() || "([{_".contains(c));
            self.launch.reader.prompt = own.trim().to_owned();
        }
        let own: Vec<&[u8]> = transcript.stdout.split_inclusive(|byte| *byte == b'\n').collect();
        let padding = [
            own.iter().take_while(|line| self.is_blank(line)).count(),
            own.iter().rev().take_while(|line| self.is_blank(line)).count(),
        ];
        transcript.stdout = self.launch.reader.own_lines(&transcript.stdout).join("\n").into();
        let usual = transcript
            .said(&text)
            .map(|said| banner(&said, |line| echoes(line, expected)))
            .unwrap_or_default();
        let patience = Patience { first: startup * 2 + Duration::from_millis(300), ..patience };
        let flushes =
            self.turn(&mut self.start(String::new())?, &[&text], patience, true).ending == Ending::Done;
        Ok(Habits {
            startup,
            flushes,
            usual,
            padding,
            prompt: self.launch.reader.prompt.clone(),
            ..self.habits()
        })
    }

    /// The text of the plainest program that prints a line, and that line.
    pub(super) fn greeting<'p>(&self, printing: &'p Printing) -> Option<(String, &'p str)> {
        let (program, lines) = printing.greeting.as_ref()?;
        Some((self.text(program, 0)?, &lines[0]))
    }

    fn refusal(&self, texts: &[&str], transcript: &Transcript, why: &str) -> Error {
        let exchange = self.exchange("", 0, Reply::Unsent, transcript);
        let exchange = Exchange { sent: self.input(texts, 0), stdout: tail(&transcript.stdout), ..exchange };
        Error::new(format!(
            "the set-up is the likely cause: {why}.\n{}{}",
            exchange.to_text(),
            self.launch.advice()
        ))
    }
}
