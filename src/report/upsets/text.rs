//! The result of `upsets` for people.

use crate::upsets::Upsets;
use crate::upsets::analysis::Class;

pub fn text(upsets: &Upsets) -> String {
    let [heal, stay, escape, unsettled] =
        [Class::Heals, Class::Stays, Class::Escapes, Class::Unsettled].map(|class| upsets.count(class));
    let counts = format!("{heal} flip-flops heal, {stay} stay, {escape} escape, {unsettled} are unsettled");
    let mut text = format!("{}: {}; {counts}\n", upsets.name(), upsets.verdict());
    for finding in &upsets.findings {
        text += &format!("  {:?}  {}  {}\n", finding.class, finding.label(), finding.origin.source);
    }
    text
}
