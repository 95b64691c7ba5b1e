//! The templates, which are built into the binary.

use serde::Serialize;
use tera::{Context, Delimiters, Tera};

use crate::error::{Error, Result};

#[derive(Clone, Copy)]
pub struct Template {
    name: &'static str,
    source: &'static str,
}

macro_rules! templates {
    ($($constant:ident = $file:literal;)*) => {
        impl Template {
            $(pub const $constant: Self = Self { name: $file, source: include_str!(concat!("../../templates/", $file, ".tera")) };)*
        }
    };
}

templates! {
    VERILOG = "design.v";
    VHDL = "design.vhd";
    VERILOG_TESTBENCH = "testbench.v";
    VHDL_TESTBENCH = "testbench.vhd";
    VERILOG_REPLAY = "replay.v";
    VHDL_REPLAY = "replay.vhd";
    VERILOG_UPSET = "upset.v";
    VHDL_UPSET = "upset.vhd";
    VHDL_UPSET_HOOK = "upset_hook.vhd";
    VHDL_UPSET_VARIABLE = "upset_variable.vhd";
    VERILOG_PLAYER = "player.v";
    VHDL_PLAYER = "player.vhd";
    VERILOG_UNDER_TEST = "under_test.v";
    VHDL_UNDER_TEST = "under_test.vhd";
    VERILOG_KEEP = "keep.v";
    VHDL_KEEP = "keep.vhd";
    VERILOG_WRAPPER = "wrapper.v";
    VHDL_WRAPPER = "wrapper.vhd";
    HARDENED = "hardened.v";
    HARDENED_COMPONENT = "hardened.vhd";
    TIMING_HARNESS = "timing.v";
    VERILOG_REFERENCE = "reference.v";
    ASSERTIONS = "assertions.sv";
    RUST_HDL = "block.rs";
    FUSESOC_CORE = "voters.core";
    FILE_LIST = "voters.f";
    FIRST_SPEC = "votersmith.toml";
    REPORT = "report.html";
    REPORT_BLOCKS = "blocks.html";
    YOSYS_SCRIPT = "synth.ys";
}

pub fn render(template: Template, values: &impl Serialize) -> Result<String> {
    let mut tera = Tera::new();
    tera.autoescape_on([".html"]);
    // Verilog has its own use for `{{`.
    let delimiters = Delimiters { variable_start: "«".into(), variable_end: "»".into(), ..Delimiters::default() };
    let rendered = tera.set_delimiters(delimiters).and_then(|()| {
        let is_included = |part: &Template| template.source.contains(&format!("include \"{}\"", part.name));
        let included = [Template::VERILOG_UNDER_TEST, Template::VHDL_UNDER_TEST, Template::REPORT_BLOCKS]
            .into_iter()
            .filter(is_included);
        for part in included.chain([Template::VERILOG_KEEP, Template::VHDL_KEEP, Template::VERILOG_REFERENCE, template])
        {
            tera.add_raw_template(part.name, &without_tag_lines(part.source))?;
        }
        tera.render(template.name, &Context::from_serialize(values)?)
    });
    rendered.map_err(|error| Error::bug(format!("template {}: {error}", template.name)))
}

/// A line that holds only one tag leaves no line in the output.
fn without_tag_lines(source: &str) -> String {
    let is_tag = |line: &str| line.starts_with("{%") && line.ends_with("%}") && line.matches("{%").count() == 1;
    source.lines().map(|line| if is_tag(line.trim()) { line.trim().to_owned() } else { format!("{line}\n") }).collect()
}
