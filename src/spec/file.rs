//! Spec files: TOML with one `[[voter]]` table a voter.

use super::{Options, Spec, name};
use crate::error::Result;
use crate::files::Document;

const FORMAT_VERSION: i64 = 1;
const MOST_VOTERS: usize = 1000;

pub fn read_specs(document: &Document) -> Result<Vec<Spec>> {
    let root = document.root()?;
    root.require_version(FORMAT_VERSION)?;
    let keys = Options::keys();
    let keys: Vec<&str> = keys.iter().map(String::as_str).collect();
    if let Some(stray) = keys.iter().find(|key| root.has(key)) {
        return Err(root.error(stray, format!("`{stray}` stands outside a voter; put the line [[voter]] above it")));
    }
    root.allow_only(&["version", "voter"])?;
    let tables = root.tables("voter")?;
    if tables.is_empty() {
        return Err(root.error("voter", "no voter is described; add a [[voter]] table"));
    }
    if tables.len() > MOST_VOTERS {
        return Err(root.error("voter", format!("more than {MOST_VOTERS} voters; split the file")));
    }
    let mut specs: Vec<Spec> = Vec::new();
    for table in tables {
        table.allow_only(&keys)?;
        let spec = table.parse::<Options>()?.validate().map_err(|refusal| table.error(refusal.key, refusal.message))?;
        if let Some(message) = specs.iter().find_map(|earlier| name::clash(&earlier.name, &spec.name)) {
            return Err(table.error("name", message));
        }
        specs.push(spec);
    }
    Ok(specs)
}
