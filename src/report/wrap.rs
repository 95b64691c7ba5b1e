//! The `wrap` report.

use crate::wrap::Wrapper;

pub fn summary(wrapper: &Wrapper) -> String {
    let Wrapper { name, spec, added_ports, notes, .. } = wrapper;
    let added = if added_ports.is_empty() { "no ports." } else { "these ports:" };
    let mut text = format!("{name} votes on the outputs of {} copies, and adds {added}\n", spec.channels());
    let labels: Vec<String> = added_ports
        .iter()
        .map(|port| if port.width == 1 { port.name.clone() } else { format!("{}[{}:0]", port.name, port.width - 1) })
        .collect();
    let longest = labels.iter().map(String::len).max().unwrap_or_default();
    for (port, label) in added_ports.iter().zip(labels) {
        let direction = if port.is_output { "output" } else { "input" };
        text += &format!("  {direction:6}  {label:longest$}  {}\n", port.purpose);
    }
    notes.iter().fold(text, |text, note| format!("{text}Note: {note}\n"))
}
