//! The `bigstep` command.

// Generating programs is mostly allocation, and this takes a third off the time of a run.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    bigstep::cli::main()
}
