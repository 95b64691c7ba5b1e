//! What a Verilog wrapper needs to know of its module.

use serde_json::{Value, json};

use crate::design::Workspace;
use crate::design::header::Declaration;
use crate::error::{Result, refuse};

pub fn view(workspace: &Workspace, outputs: &[&Declaration]) -> Result<Value> {
    let given = workspace.verilog_parameters()?;
    let mut parameters = Vec::new();
    for Declaration { name, keyword, data_type, unpacked, default } in &workspace.top.parameters {
        let Some(value) = given.iter().find(|given| given.0 == *name).map(|given| &given.1).or(default.as_ref()) else {
            refuse!("the parameter `{name}` has no default; give it one with --param")
        };
        let words = [keyword, data_type, name, unpacked]
            .into_iter()
            .filter(|word| !word.is_empty())
            .cloned()
            .collect::<Vec<_>>();
        parameters.push(json!({"name": name, "declaration": format!("{} = {value}", words.join(" ")), "is_open": keyword == "parameter"}));
    }
    let open: Vec<&Value> = parameters
        .iter()
        .filter(|parameter| parameter["is_open"] == true)
        .map(|parameter| &parameter["name"])
        .collect();
    let sizes: Vec<String> = outputs.iter().map(|port| bits(port)).collect();
    Ok(
        json!({"open": open, "parameters": parameters, "size": sizes.join(" + "), "outputs": outputs.iter().map(|port| &port.name).collect::<Vec<_>>()}),
    )
}

/// An expression for a port's width, which follows the parameters.
fn bits(port: &Declaration) -> String {
    let range = port.data_type.trim_start_matches("signed").trim_start_matches("unsigned").trim();
    let inside =
        range.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).filter(|inside| !inside.contains(['[', '?']));
    match inside
        .and_then(|inside| inside.split_once(':').filter(|_| inside.matches(':').count() == 1))
        .map(|(left, right)| (left.trim(), right.trim()))
    {
        None if range.is_empty() => "1".into(),
        None => format!("$bits({})", port.name),
        Some((left, right)) => {
            match (left.parse::<i32>(), right.parse::<i32>(), left.replace(' ', "").strip_suffix("-1")) {
                (Ok(left), Ok(right), _) => (u64::from(left.abs_diff(right)) + 1).to_string(),
                (_, Ok(0), Some(size)) if crate::design::header::is_identifier(size) => size.into(),
                _ => format!("(({left}) >= ({right}) ? ({left}) - ({right}) + 1 : ({right}) - ({left}) + 1)"),
            }
        }
    }
}
