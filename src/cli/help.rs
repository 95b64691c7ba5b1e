//! The list of commands in `--help`, grouped by job.

use clap::Command;
use clap::builder::StyledStr;

const GROUPS: [(&str, &[&str]); 5] = [
    ("Make a voter", &["build", "gen", "init"]),
    ("Examine a voter, ours or yours", &["check", "sim", "table", "cost", "faults", "synth"]),
    ("Protect a design of yours with triple modular redundancy (TMR)", &["harden", "upsets", "audit", "wrap"]),
    ("Work out reliability, and report", &["reliability", "plan", "report"]),
    ("Set up", &["doctor", "completions", "man", "schema"]),
];
const NAME_WIDTH: usize = 13;

pub fn grouped(command: Command) -> Command {
    let (heading, literal) = (*command.get_styles().get_header(), *command.get_styles().get_literal());
    let mut text = String::from("{about-with-newline}\n{usage-heading} {usage}\n");
    for (job, names) in GROUPS {
        text += &format!("\n{heading}{job}:{heading:#}\n");
        for own in names.iter().filter_map(|name| command.find_subcommand(name)) {
            let about = own.get_about().map(ToString::to_string).unwrap_or_default();
            text += &format!("  {literal}{:NAME_WIDTH$}{literal:#}{about}\n", own.get_name());
        }
    }
    command.help_template(StyledStr::from(format!("{text}\n{heading}Options:{heading:#}\n{{options}}{{after-help}}")))
}
