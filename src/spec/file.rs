//! Spec files: TOML with one `[[voter]]` table a voter. The `[[design]]` tables beside them are read by `harden`.

use super::{Options, Spec, name};
use crate::error::Result;
use crate::files::Document;

const FORMAT_VERSION: i64 = 1;
const MOST_VOTERS: usize = 1000;

/// There is at least one.
pub fn read_specs(document: &Document) -> Result<Vec<Spec>> {
    let specs = read_any_specs(document)?;
    if specs.is_empty() {
        return Err(document.root()?.error("voter", "no voter is described; add a [[voter]] table"));
    }
    Ok(specs)
}

/// A file may have only designs.
pub fn read_any_specs(document: &Document) -> Result<Vec<Spec>> {
    let root = document.root()?;
    root.require_version(FORMAT_VERSION)?;
    let keys = Options::keys();
    let keys: Vec<&str> = keys.iter().map(String::as_str).collect();
    if let Some(stray) = keys.iter().find(|key| root.has(key)) {
        return Err(root.error(stray, format!("`{stray}` stands outside a voter; put the line [[voter]] above it")));
    }
    root.allow_only(&["version", "voter", "design"])?;
    let tables = root.tables("voter")?;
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

/// For editors. It knows keys, types and words; ranges and combinations are judged when a file is read.
pub fn schema(designs: serde_json::Value) -> serde_json::Value {
    let mut voter = table_schema::<Options>();
    voter["description"] = "One voter. Its keys are the command line's flags.".into();
    serde_json::json!({
        "$schema": "http://json-schema.org/draft-07/schema#", "title": "votersmith spec file", "type": "object",
        "properties": {
            "version": {"description": "The version of this file's format", "type": "integer", "minimum": 1, "maximum": FORMAT_VERSION},
            "voter": {"type": "array", "minItems": 1, "maxItems": MOST_VOTERS, "items": voter},
            "design": designs,
        },
        "anyOf": [{"required": ["voter"]}, {"required": ["design"]}], "additionalProperties": false,
    })
}

pub fn table_schema<T: schemars::JsonSchema>() -> serde_json::Value {
    let settings = schemars::generate::SchemaSettings::draft07().with(|settings| settings.inline_subschemas = true);
    let mut table = settings.into_generator().subschema_for::<T>().to_value();
    // TOML has no null.
    for key in table["properties"].as_object_mut().into_iter().flat_map(|keys| keys.values_mut()) {
        key.as_object_mut().into_iter().for_each(|key| key.retain(|_, value| !value.is_null()));
        for list in ["type", "enum"] {
            key.get_mut(list)
                .and_then(|list| list.as_array_mut())
                .into_iter()
                .for_each(|list| list.retain(|item| !item.is_null() && item != "null"));
        }
    }
    table
}
