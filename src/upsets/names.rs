//! The names of flip-flops and memories, and a user's patterns for them.

use indexmap::IndexSet;

use super::analysis::{Site, Subject};
use crate::design::Pattern;
use crate::error::{Result, refuse, shown, suggestion};

/// The name of a flip-flop with its index, or of a memory.
pub fn name_of(subject: &Subject, site: Site) -> String {
    match site {
        Site::Register(register) => subject.schematic.registers[register].to_string(),
        Site::Memory(_) => subject.origin(site).name.clone(),
    }
}

/// At least one. `option` is the flag that gave the pattern.
pub fn sites_named(subject: &Subject, option: &str, pattern: &Pattern) -> Result<Vec<Site>> {
    const LONGEST_ADVICE: usize = 300;
    let sites: Vec<Site> = subject.sites().filter(|&site| pattern.covers(&name_of(subject, site))).collect();
    if sites.is_empty() {
        let names: IndexSet<&str> = subject.sites().map(|site| subject.origin(site).name.as_str()).collect();
        let advice = match suggestion(&pattern.0, names.iter().copied()) {
            _ if names.is_empty() => "the design has none".into(),
            advice if advice.len() > LONGEST_ADVICE => format!("write names as the report does, like `{}`", names[0]),
            advice => advice,
        };
        refuse!(
            "{option}: no flip-flop or memory that an output depends on is called `{}`; {advice}",
            shown(&pattern.0)
        );
    }
    Ok(sites)
}
