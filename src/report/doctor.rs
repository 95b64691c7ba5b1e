//! The `doctor` report.

use serde_json::json;

use super::{Page, columns, row};
use crate::tools::Sighting;

pub fn page(tools: &[Sighting]) -> Page {
    let version =
        |tool: &Sighting| tool.version.clone().unwrap_or_else(|| if tool.found { "found" } else { "missing" }.into());
    let rows = tools.iter().map(|tool| row![tool.name, version(tool), tool.enables]);
    let rows: Vec<Vec<String>> = [row!["tool", "version", "needed for"]].into_iter().chain(rows).collect();
    let advice: String =
        tools.iter().filter(|tool| !tool.found).map(|tool| format!("{}: {}\n", tool.name, tool.install)).collect();
    let text = format!(
        "{}Making, checking and simulating our own voters needs none of these tools.\n{advice}",
        columns(&rows, "", "")
    );
    Page::new(text, json!({"version": env!("CARGO_PKG_VERSION"), "tools": tools}))
}
