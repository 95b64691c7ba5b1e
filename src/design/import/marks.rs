//! What attributes on the top's ports say of them.

use indexmap::IndexMap;
use serde_json::Value;

use super::hierarchy::Module;

#[derive(Debug, Clone, Default)]
pub struct PortMarks {
    /// Ports that name the same signal in [`PortMarks::COPY_OF`].
    pub copies: Vec<Vec<String>>,
    /// Outputs with [`PortMarks::FLAG`].
    pub flags: Vec<String>,
}

impl PortMarks {
    pub const COPY_OF: &str = "votersmith_copy_of";
    pub const FLAG: &str = "votersmith_flag";

    pub(super) fn of(top: &Module) -> Self {
        let (mut copies, mut flags) = (IndexMap::<String, Vec<String>>::new(), Vec::new());
        for (name, port) in &top.ports {
            let Some(attributes) = top.netnames.get(name).map(|net| &net.attributes) else { continue };
            if let Some(original) = attributes.get(Self::COPY_OF) {
                copies.entry(original.to_string()).or_default().push(name.clone());
            }
            if port.direction != "input" && attributes.get(Self::FLAG).is_some_and(is_set) {
                flags.push(name.clone());
            }
        }
        Self { copies: copies.into_values().collect(), flags }
    }
}

/// Yosys writes a number as a string of its bits.
fn is_set(value: &Value) -> bool {
    let is_off = |text: &str| text.chars().all(|digit| digit == '0') || text.eq_ignore_ascii_case("false");
    value != 0 && !value.as_str().is_some_and(is_off)
}
