//! Learns how long a command takes to start, what it prints first, and whether it flushes.

use std::time::{Duration, Instant};

use bigstep_spec::{Error, Expr};

use super::Command;
use super::launch::Mode;
use super::process::{Ending, Patience};
use super::session::Transcript;
use crate::answer::{Answer, Reply};
use crate::run::setup::{show, show_streams};
use crate::target::{Style, Target};

const SENTINEL: i32 = 94;
const OTHER: i32 = 31;

#[derive(Clone)]
pub(super) struct Habits {
    pub startup: Duration,
    /// Lines before the first answer.
    pub banner: usize,
    pub flushes: bool,
    /// The reply to the sentinel.
    pub sentinel: Reply,
}

fn value(n: i32) -> Reply {
    Reply::Answer(Answer::from(n))
}

impl Command {
    pub(super) fn habits(&self) -> Habits {
        let unknown =
            || Habits { startup: Duration::ZERO, banner: 0, flushes: false, sentinel: value(SENTINEL) };
        self.habits.get().cloned().unwrap_or_else(unknown)
    }

    pub(super) fn sentinel(&self, style: Style) -> Option<String> {
        self.text(&Expr::num(SENTINEL), style)
    }

    pub(super) fn observe_habits(&mut self) -> Result<Habits, Error> {
        let (began, each, driven) =
            (Instant::now(), self.launch.mode == Mode::Each, self.launch.driver.is_some());
        let numbers = if each { &[SENTINEL][..] } else { &[SENTINEL, OTHER, SENTINEL] };
        let texts: Option<Vec<String>> = numbers.iter().map(|n| self.text(&Expr::num(*n), 0)).collect();
        let texts = texts.ok_or_else(|| Error::new("in `lines` mode a program must fit on one line"))?;
        let texts: Vec<&str> = texts.iter().map(String::as_str).collect();
        let mut process = self.start(self.input(&texts, 0))?;
        if !driven {
            process.close_input();
        }
        let wanted: Vec<Reply> = numbers.iter().map(|n| value(*n)).collect();
        let start = |replies: &[Reply]| replies.windows(3).position(|three| three == wanted);
        let enough = |replies: &[Reply], _: &[u8]| (driven && replies.len() >= 3) || start(replies).is_some();
        let transcript = self.hear(&mut process, self.patience(3, true), (0, 0), enough);
        let mut habits = Habits { startup: began.elapsed(), ..self.habits() };
        let (replies, refuse) =
            (&transcript.replies, |why: &str| Err(self.refusal(&texts, &transcript, why)));
        match (start(replies), &transcript.ending) {
            (_, Ending::Interrupted) => return Err(Error::new("interrupted before the target had started")),
            (None, Ending::TimeOut(waited)) if !replies.contains(&value(OTHER)) => {
                let seconds = waited.as_secs_f64();
                return refuse(&format!(
                    "there is no answer within {seconds} s of starting; --startup-timeout raises that limit"
                ));
            }
            (Some(banner), _) => habits.banner = banner,
            (None, Ending::Exit(_)) if driven => {
                let exchange = self.exchange("", Reply::Unsent, &transcript);
                return Err(Error::new(format!(
                    "the file could not be loaded.\n{}",
                    show_streams(&exchange).trim_end()
                )));
            }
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
        if driven {
            (habits.flushes, self.live) = (true, Some(process));
        } else if self.launch.mode == Mode::Lines {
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

    fn refusal(&self, texts: &[&str], transcript: &Transcript, why: &str) -> Error {
        let mut exchange = self.exchange(&texts.join("\n"), Reply::Unsent, transcript);
        exchange.stdout =
            String::from_utf8_lossy(&transcript.stdout[transcript.stdout.len().saturating_sub(2000)..])
                .into();
        let exchange = show(&exchange, &Expr::num(SENTINEL));
        Error::new(format!("the set-up is the likely cause: {why}.\n{exchange}{}", self.advice()))
    }
}
