//! The command line, end to end. These tests need nothing but Rust.

mod authors;
mod cases;
mod diagnosis;
mod formats;
mod init;
mod languages;
mod limits;
mod lox;
mod machinery;
mod mutants;
mod omissions;
mod options;
mod programs;
mod reports;
mod rules;
mod scripts;
mod second_release;
mod seeds;
#[path = "../support/mod.rs"]
mod support;
mod typing;
