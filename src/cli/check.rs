//! `votersmith check`.

use std::path::PathBuf;
use std::time::Instant;

use super::limits::Limits;
use super::overwriting::refuse_overwriting;
use super::rtl::Rtl;
use super::voters::Voters;
use super::{Console, Status};
use crate::check::fit::{Finding, evidence};
use crate::check::{Counterexample, Method, Settings, Shard, Verdict};
use crate::design::Design;
use crate::emit::ReplayPort;
use crate::error::Result;
use crate::files::write_file;
use crate::gates::Netlist;
use crate::jobs::proofs::{prove, prove_emitted};
use crate::report::{self, Page, junit::Outcome};
use crate::spec::{Options, Role};
use crate::voter_circuit::Circuit;

#[derive(clap::Args)]
pub struct Args {
    /// How to check
    #[arg(long, default_value = "auto")]
    method: Method,
    /// Enumerate only part I of N; the voter is right when all N pass
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Write the first counterexample as a trace
    #[arg(long, value_name = "F")]
    vcd: Option<PathBuf>,
    /// Write the first counterexample as a testbench, in the design's language
    #[arg(long, value_name = "F")]
    testbench: Option<PathBuf>,
    /// Write the results for a CI server
    #[arg(long, value_name = "F.xml")]
    junit: Option<PathBuf>,
    /// Also read our Verilog and VHDL back through Yosys and GHDL, and prove each equal to the circuit
    #[arg(long, conflicts_with = "rtl")]
    emitted: bool,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    design: Rtl,
    #[command(flatten)]
    voters: Voters,
}

struct Checker<'a> {
    args: &'a Args,
    console: &'a Console,
    settings: Settings<'static>,
    has_saved_example: bool,
}

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    let outputs = [("--vcd", &args.vcd), ("--testbench", &args.testbench), ("--junit", &args.junit)];
    refuse_overwriting(&args.design.files().iter().chain([&args.voters.file]).collect::<Vec<_>>(), &outputs)?;
    let settings = Settings { method: args.method, shard: args.shard, ..args.limits.settings() };
    let mut checker = Checker { args, console, settings, has_saved_example: false };
    let (mut outcomes, mut started) = (Vec::new(), Instant::now());
    let mut record = |(verdict, page): (Verdict, Page)| -> Result<()> {
        console.show(&page)?;
        outcomes.push(Outcome { verdict, page, time: std::mem::replace(&mut started, Instant::now()).elapsed() });
        Ok(())
    };
    match args.design.read(&args.voters, args.limits.timeout, args.testbench.is_none())? {
        Some(theirs) => record(checker.theirs(&theirs)?)?,
        None => args.voters.circuits()?.try_for_each(|circuit| record(checker.ours(&circuit)?))?,
    }
    args.junit.iter().try_for_each(|path| write_file(path, report::junit::xml("check", &outcomes)?))?;
    Ok(outcomes.iter().map(|outcome| outcome.verdict.into()).max().unwrap_or(Status::Good))
}

impl Checker<'_> {
    fn ours(&mut self, circuit: &Circuit) -> Result<(Verdict, Page)> {
        let Circuit { spec, netlist, .. } = circuit;
        let mut report = self.console.watch(&spec.name, self.settings, |settings| prove(circuit, settings))?;
        let mut at_fault = None;
        if self.args.emitted {
            at_fault = self
                .console
                .watch(&spec.name, self.settings, |settings| prove_emitted(circuit, &mut report, settings))?;
        }
        let netlist = at_fault.as_ref().unwrap_or(netlist);
        if let Some(example) = &report.counterexample {
            let reset =
                spec.port_for(Role::Reset).and_then(|port| netlist.inputs.iter().position(|bus| bus.name == port.name));
            let reset = reset.map(|port| (port, spec.reset.is_active_high()));
            self.save(example, netlist, || example.as_replay(netlist, reset, ReplayPort::plain).verilog())?;
        }
        Ok((report.verdict, report::check::page(&report, netlist)))
    }

    fn theirs(&mut self, theirs: &(Design, Options)) -> Result<(Verdict, Page)> {
        let (design, options) = theirs;
        let judged = match self.args.design.judge(theirs, None, self.settings, self.console)? {
            Finding::Flawed { module, flaws } => {
                return Ok((Verdict::Fail, report::fit::flaws(options, &module, &flaws)));
            }
            Finding::Judged(judged) => judged,
        };
        if let Some(example) = &judged.judgement.report.counterexample {
            self.save(example, &judged.circuit.netlist, || {
                evidence::testbench(design, &judged.circuit, &judged.fitted, example)
            })?;
        }
        Ok((judged.verdict(), report::fit::page(&judged)))
    }

    fn save(
        &mut self,
        example: &Counterexample,
        netlist: &Netlist,
        testbench: impl Fn() -> Result<String>,
    ) -> Result<()> {
        if std::mem::replace(&mut self.has_saved_example, true) {
            return Ok(());
        }
        self.args.vcd.iter().try_for_each(|path| example.write_vcd(netlist, path))?;
        self.args.testbench.iter().try_for_each(|path| write_file(path, testbench()?))
    }
}
