//! The `[[design]]` tables of a spec file.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::Deserialize;

use super::command::component_path;
use super::options::{Flag, Memories, Options, Ports, Voters};
use crate::design::Sources;
use crate::error::Result;
use crate::files::{Document, OneOrMore, Table};
use crate::spec::table_schema;
use crate::synth::Target;

const MOST_DESIGNS: usize = 100;

/// A design of yours, which `build` hardens. Its keys are the options of `votersmith harden`.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, rename_all = "kebab-case", deny_unknown_fields)]
struct Keys {
    /// Its Verilog, SystemVerilog or VHDL files, from the folder of this file
    files: OneOrMore<PathBuf>,
    /// Lists of files, with +incdir+ and +define+, as simulators take them
    file_list: OneOrMore<PathBuf>,
    /// The top module or entity
    top: Option<String>,
    /// Parameters or generics of the top, as in { WIDTH = 8 }
    #[schemars(with = "std::collections::BTreeMap<String, Literal>")]
    param: IndexMap<String, Literal>,
    /// Folders to search for `include files
    include: OneOrMore<PathBuf>,
    /// Verilog macros, as NAME or NAME=VALUE
    define: OneOrMore<String>,
    /// The name of the hardened module; by default that of the top, with _tmr
    name: Option<String>,
    /// The Verilog file to write, from the folder of `build --out`; by default generated/NAME.v
    out: Option<PathBuf>,
    voters: Voters,
    ports: Ports,
    /// Outputs that tell of upsets
    flags: OneOrMore<Flag>,
    memories: Memories,
    /// Instances that stay single; * stands for any text
    single: OneOrMore<String>,
    /// Also synthesise for this FPGA family, and prove that netlist
    target: Option<Target>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(untagged, expecting = "write a whole number, true or false, or any other value as text in quotes")]
enum Literal {
    Number(i64),
    Truth(bool),
    Text(String),
}

/// A design that a spec file names.
pub struct Entry {
    pub sources: Sources,
    pub options: Options,
    pub out: Option<PathBuf>,
    /// That of the spec file.
    pub folder: PathBuf,
    /// Where its table stands, as `file:line:column`.
    pub place: String,
}

pub fn design_schema() -> serde_json::Value {
    serde_json::json!({"type": "array", "maxItems": MOST_DESIGNS, "items": table_schema::<Keys>()})
}

/// `folder` is that of the spec file.
pub fn read_designs(document: &Document, folder: &Path) -> Result<Vec<Entry>> {
    let root = document.root()?;
    let tables = root.tables("design")?;
    if tables.len() > MOST_DESIGNS {
        return Err(root.error("design", format!("more than {MOST_DESIGNS} designs; split the file")));
    }
    tables.iter().map(|table| entry(table, folder)).collect()
}

fn entry(table: &Table, folder: &Path) -> Result<Entry> {
    let schema = table_schema::<Keys>();
    let known = schema["properties"].as_object().into_iter().flat_map(|keys| keys.keys().map(String::as_str));
    table.allow_only(&known.collect::<Vec<&str>>())?;
    let keys: Keys = table.parse()?;
    if keys.files.0.is_empty() && keys.file_list.0.is_empty() {
        return Err(table.error("files", "a design needs its source; add a line such as files = [\"uart.v\"]"));
    }
    keys.out.as_deref().map(component_path).transpose().map_err(|error| table.error("out", error))?;
    let found = |paths: OneOrMore<PathBuf>| paths.0.into_iter().map(|path| folder.join(path));
    let assignment = |(name, value): (String, Literal)| match value {
        Literal::Number(number) => format!("{name}={number}"),
        Literal::Truth(truth) => format!("{name}={truth}"),
        Literal::Text(text) => format!("{name}={text}"),
    };
    let mut sources = Sources {
        top: keys.top,
        parameters: keys.param.into_iter().map(assignment).collect(),
        includes: found(keys.include).collect(),
        ..Sources::default()
    };
    for list in found(keys.file_list) {
        sources.add_list(&list).map_err(|error| table.error("file-list", error))?;
    }
    sources.files.extend(found(keys.files));
    sources.defines.extend(keys.define.0);
    let Keys { name, voters, ports, memories, target, out, .. } = keys;
    let options =
        Options { name, voters, ports, flags: keys.flags.0, memories, single: keys.single.0, target, timing: false };
    Ok(Entry { sources, options, out, folder: folder.into(), place: table.place() })
}

impl Entry {
    /// That of the hardened module, if the table tells it.
    pub fn name(&self) -> Option<String> {
        self.options.name.clone().or_else(|| Some(format!("{}_tmr", self.sources.top.as_ref()?)))
    }
}
