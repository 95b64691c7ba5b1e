//! The command line. Results go to standard output; progress and messages to standard error.

mod audit;
mod build;
mod check;
mod console;
mod cost;
mod design;
mod document;
mod faults;
mod generate;
mod harden;
mod limits;
mod on_disk;
mod plan;
mod reliability;
mod setup;
mod simulate;
mod sources;
mod synth;
mod table;
mod upsets;
mod voters;
mod wrap;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use self::console::Console;
use crate::check::Verdict;
use crate::error::Result;

#[derive(Parser)]
#[command(name = "votersmith", version, about, arg_required_else_help = true, max_term_width = 100)]
#[command(after_help = "Example:\n  votersmith build --inputs 3 --width 32\n\n\
    Exit status: 0 good; 1 a check found a fault; 2 bad input or a missing tool; 3 inconclusive.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object a voter, one a line
    #[arg(long, global = true, help_heading = "Output")]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Check each voter, then write its Verilog, VHDL, testbenches and Yosys script
    #[command(after_help = "Example:\n  votersmith build --name tmr32 --width 32 --out rtl")]
    Build(build::Args),
    /// Write one voter in one language
    #[command(after_help = "Example:\n  votersmith gen --lang vhdl --inputs 5 --width 8 --out voter.vhd")]
    Gen(generate::Args),
    /// Print the truth table of a small voter
    #[command(after_help = "Example:\n  votersmith table --inputs 3")]
    Table(table::Args),
    /// Check a voter, ours or yours, against the reference model
    #[command(
        after_help = "Example:\n  votersmith check --inputs 31 --width 8\n  votersmith check --rtl my_voter.v --map mismatch_o=alarm"
    )]
    Check(check::Args),
    /// Simulate a voter cycle by cycle
    #[command(after_help = "Example:\n  votersmith sim --spares 1 --width 8 --scenario faults.toml --vcd run.vcd")]
    Sim(simulate::Args),
    /// Count gates, flip-flops and depth, and estimate the failure rate
    #[command(after_help = "Example:\n  votersmith cost --width 32 --module-gates 20000")]
    Cost(cost::Args),
    /// Inject every single fault into the voter itself, and classify each
    #[command(after_help = "Example:\n  votersmith faults --width 8 --protect triple --deny single-points")]
    Faults(faults::Args),
    /// Synthesise a voter with Yosys, and confirm that its function and its replicas survive
    #[command(after_help = "Example:\n  votersmith synth --target ice40 --width 32 --protect triple --timing")]
    Synth(synth::Args),
    /// Put kept copies of your module behind a voter, in a wrapper with the same ports
    ///
    /// Only the outputs are voted. The copies' state is not voted, so a copy that is upset stays wrong until it is
    /// reloaded or reset. `votersmith harden` votes the state too.
    #[command(after_help = "Example:\n  votersmith wrap counter.v --top counter --out counter_voted.v")]
    Wrap(wrap::Args),
    /// Triplicate your design, with voters wherever state feeds back, and prove that its upsets heal
    #[command(after_help = "Example:\n  votersmith harden uart.v --top uart --out uart_tmr.v --target ice40")]
    Harden(harden::Args),
    /// Name the replicas in your design that synthesis merges
    #[command(after_help = "Example:\n  votersmith audit top.v lane.v --top top --target ice40")]
    Audit(audit::Args),
    /// Prove that your triplicated design survives every single upset, or show the flip-flop that does not
    #[command(after_help = "Example:\n  votersmith upsets top.v lane.v --top top --target ice40")]
    Upsets(upsets::Args),
    /// Reliability, mean time to failure, mission time and availability
    #[command(
        after_help = "Example:\n  votersmith reliability --rate 500FIT --time 15y\n  votersmith reliability --spares 1 --width 32 --module-gates 50000 --rate 2/y --repair-rate 1/d"
    )]
    Reliability(reliability::Args),
    /// Find the cheapest redundancy that meets a reliability goal
    #[command(
        after_help = "Example:\n  votersmith plan --module-gates 50000 --width 32 --rate 500FIT --time 15y --goal 0.999"
    )]
    Plan(plan::Args),
    /// Write one HTML page with all that is known about the voters
    #[command(
        after_help = "Example:\n  votersmith report --spares 1 --width 8 --faults --rate 500FIT --time 15y --out report.html"
    )]
    Report(document::Args),
    #[command(flatten)]
    Setup(setup::Command),
}

/// How a command ended, from best to worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Good,
    Inconclusive,
    Fault,
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Pass => Self::Good,
            Verdict::Inconclusive => Self::Inconclusive,
            Verdict::Fail => Self::Fault,
        }
    }
}

pub fn main() -> ExitCode {
    let cli = Cli::parse();
    let console = Console::new(cli.json);
    ExitCode::from(match run(cli.command, &console) {
        Ok(Status::Good) => 0,
        Ok(Status::Fault) => 1,
        Ok(Status::Inconclusive) => 3,
        Err(error) => {
            console.note(format!("error: {error}"));
            if error.is_limit() { 3 } else { 2 }
        }
    })
}

fn run(command: Command, console: &Console) -> Result<Status> {
    match command {
        Command::Build(args) => build::run(&args, console),
        Command::Gen(args) => generate::run(&args, console),
        Command::Table(args) => table::run(&args, console),
        Command::Check(args) => check::run(&args, console),
        Command::Sim(args) => simulate::run(&args, console),
        Command::Cost(args) => cost::run(&args, console),
        Command::Faults(args) => faults::run(&args, console),
        Command::Synth(args) => synth::run(&args, console),
        Command::Wrap(args) => wrap::run(&args, console),
        Command::Harden(args) => harden::run(&args, console),
        Command::Reliability(args) => reliability::run(&args, console),
        Command::Plan(args) => plan::run(&args, console),
        Command::Report(args) => document::run(&args, console),
        Command::Setup(command) => setup::run(&command, console),
        Command::Upsets(args) => upsets::run(&args, console),
        Command::Audit(args) => audit::run(&args, console),
    }
}
