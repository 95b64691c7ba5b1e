//! `votersmith upsets`.

use serde_json::json;

use super::sources::Files;
use super::{Console, Status};
use crate::design::Design;
use crate::error::Result;
use crate::prove::Settings;
use crate::report::Page;
use crate::upsets::analysis::{Class, Ports, Subject, classify};

#[derive(clap::Args)]
pub struct Args {
    /// These ports are copies of each other
    #[arg(long, value_name = "A,B,C")]
    copies: Vec<String>,
    /// An output that may tell of an upset, such as an error flag
    #[arg(long, value_name = "PORT")]
    ignore: Vec<String>,
    #[command(flatten)]
    files: Files,
}

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    let sources = args.files.sources()?;
    let design = Design::read(&sources)?;
    let copies = args.copies.iter().map(|list| list.split(',').map(String::from).collect()).collect();
    let subject = Subject::new(design.sound_schematic()?, &Ports { copies, ignored: args.ignore.clone() })?;
    let analysis = classify(subject, &Settings { timeout: sources.time_limit, ..Settings::default() })?;
    let count = |class: Class| analysis.registers.iter().filter(|outcome| outcome.class == class).count();
    let json = json!({
        "name": design.schematic.logic.name,
        "flip_flops": analysis.registers.len(),
        "heals": count(Class::Heals),
        "stays": count(Class::Stays),
        "escapes": count(Class::Escapes),
        "unsettled": count(Class::Unsettled),
        "recovery_cycles": analysis.registers.iter().filter_map(|outcome| outcome.recovery).max(),
        "memories": analysis.memories.iter().map(|outcome| outcome.class).collect::<Vec<Class>>(),
    });
    console.show(&Page { text: format!("{json}\n"), json })?;
    Ok(match (count(Class::Stays) + count(Class::Escapes), count(Class::Unsettled)) {
        (0, 0) => Status::Good,
        (0, _) => Status::Inconclusive,
        _ => Status::Fault,
    })
}
