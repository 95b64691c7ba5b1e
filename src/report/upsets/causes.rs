//! Each cause in words.

use crate::synth::ADDED;
use crate::upsets::analysis::Class;
use crate::upsets::{Cause, Finding};

const HOLDS: &str = "it holds its own value while it is not enabled";

pub fn word(class: Class) -> &'static str {
    match class {
        Class::Escapes => "escapes",
        Class::Stays => "stays",
        Class::Unsettled => "unsettled",
        Class::Heals => "heals",
    }
}

pub fn key(cause: &Cause) -> &'static str {
    match cause {
        Cause::Merged => "merged",
        Cause::NoCopies => "no-copies",
        Cause::OneCopy => "one-copy",
        Cause::Unvoted => "unvoted",
        Cause::Loop => "loop",
        Cause::Holds(_) => "holds",
        Cause::PassedOn(_) => "passed-on",
        Cause::Written(_) => "written",
        Cause::Unscrubbed => "unscrubbed",
        Cause::Rewritten => "rewritten",
        Cause::Unbounded => "unbounded",
        Cause::Unproved => "unproved",
        Cause::Misread => "misread",
    }
}

pub fn explanation(cause: &Cause) -> String {
    match cause {
        Cause::Merged => "synthesis merged it with its copies".into(),
        Cause::NoCopies => "it has no copies".into(),
        Cause::OneCopy => "it has only one copy, and two copies cannot form a majority".into(),
        Cause::Unvoted => "the error reaches an output without being outvoted".into(),
        Cause::Loop => "it is in a loop that has no voter".into(),
        Cause::Holds(None) => HOLDS.into(),
        Cause::Holds(Some((enable, level))) => {
            format!("it holds its own value {}", while_at(enable, *level))
        }
        Cause::PassedOn(register) => format!("the error passes into {register}, and stays there"),
        Cause::Written(memory) => format!("the error is written into the memory {memory}, and stays there"),
        Cause::Unscrubbed => "a wrong word is outvoted, but stays until it is next written".into(),
        Cause::Rewritten => "a wrong word is outvoted, and then rewritten".into(),
        Cause::Unbounded => {
            "no output is ever wrong, but the error was neither proved to be corrected nor seen to stay".into()
        }
        Cause::Unproved => "no run made an output wrong, but there is no proof that none can".into(),
        Cause::Misread => "the gates that were read differ from the source, so no proof about them counts".into(),
    }
}

/// For causes that name something: words that fit all of the kind, and words for what this one names.
pub fn in_general(cause: &Cause) -> Option<(&'static str, String)> {
    match cause {
        Cause::Holds(enable) => {
            let condition = enable.as_ref().map(|(enable, level)| while_at(enable, *level));
            Some((HOLDS, condition.unwrap_or_default()))
        }
        Cause::PassedOn(register) => {
            Some(("the error passes into another register, and stays there", format!("into {register}")))
        }
        Cause::Written(memory) => {
            Some(("the error is written into a memory, and stays there", format!("into {memory}")))
        }
        _ => None,
    }
}

fn while_at(signal: &str, level: bool) -> String {
    format!("while {signal} is {}", if level { "high" } else { "low" })
}

pub fn mend(finding: &Finding) -> Option<&'static str> {
    Some(match finding.cause {
        Cause::Written(_) if finding.origin.name == ADDED => {
            "Yosys delays the writes so that a read of the same word gives the old one; if none needs that, mark the memory \
             (* no_rw_check *), or else accept them as part of the memory with --allow added_by_synthesis"
        }
        Cause::Merged => "keep the copies apart; `votersmith audit` says which attribute goes where",
        Cause::NoCopies | Cause::OneCopy => "make three copies, and vote them",
        Cause::Unvoted => {
            "put a voter on every path from it to an output or a single register, with each copy on one input"
        }
        Cause::Loop => "compute its next value from the vote, and not from its own copy",
        Cause::Holds(_) => "load the voted value in the cycles in which it now holds",
        Cause::PassedOn(_) => "fix that register first, and this one may then be corrected too",
        Cause::Written(_) => "vote the address, data and enable before they reach the memory",
        _ => return None,
    })
}
