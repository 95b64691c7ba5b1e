//! GHDL: turns VHDL into Verilog for Yosys.
//!
//! The Verilog of GHDL 2.0 has faults, some of them silent. Each is mended here, and a test holds
//! the result against GHDL's own simulator.

use std::sync::LazyLock;

use regex_lite::{Captures, Regex};

use super::yosys::{Unread, quoted_after};
use crate::design::Workspace;
use crate::design::header::Declaration;
use crate::design::import::DefectKind;
use crate::error::{Error, Result, refuse};
use crate::tools::Tool;

/// Words that VHDL allows as names and Verilog-2005 does not.
const KEYWORDS: &str = "always assign automatic buf casex casez cell cmos config deassign defparam design disable edge \
    endcase endmodule event forever fork genvar include initial input instance integer join large localparam medium module \
    negedge nmos output pmos posedge primitive pulldown pullup real reg repeat small specify supply0 supply1 table task time \
    tran tri tri0 tri1 wand wire wor";

pub(super) fn to_verilog(workspace: &Workspace) -> std::result::Result<String, Unread> {
    let ghdl = &Tool::Ghdl.find()?[0];
    let generics: Vec<String> =
        workspace.parameters.iter().map(|(name, value)| format!("-g{name}={}", value.trim_matches('"'))).collect();
    let synthesise = |standard: &str, format: &str| {
        let mut arguments = vec!["--synth", standard, "-fsynopsys", "-frelaxed", "--no-formal", format];
        arguments.extend(generics.iter().chain(&workspace.files).map(String::as_str));
        workspace.run(ghdl, &[arguments, vec!["-e", &workspace.top.name]].concat())
    };
    let mut complaint = None;
    for standard in ["--std=08", "--std=93c"] {
        let finished = synthesise(standard, "--out=verilog")?;
        if finished.succeeded {
            let vhdl = if finished.output.contains("endcase") {
                synthesise(standard, "--out=raw-vhdl")?.output
            } else {
                String::new()
            };
            return Ok(mended(&finished.output, &vhdl)?);
        }
        let phrases = [
            ("latch infered for net \"", DefectKind::Latch),
            ("latch inferred for net \"", DefectKind::Latch),
            ("multiple assignments for \"", DefectKind::MultiplyDriven),
        ];
        let defects = quoted_after(&finished.errors, &phrases);
        if !defects.is_empty() {
            return Err(Unread::Defects(defects));
        }
        complaint.get_or_insert(workspace.complaint(ghdl, &finished));
    }
    Err(Error::new(format!("{}\nMend the file, or also name the files that it needs", complaint.unwrap_or_default()))
        .into())
}

impl Workspace {
    /// The value of one of the top's generics, as VHDL.
    pub fn vhdl_generic(&self, generic: &Declaration) -> Option<String> {
        let given = self.parameters.iter().find(|(name, _)| *name == generic.name);
        given.map(|(_, value)| vhdl_literal(value, &generic.data_type)).or(generic.default.clone())
    }
}

/// What GHDL takes `-g` to mean for a generic of this type.
fn vhdl_literal(value: &str, data_type: &str) -> String {
    let data_type = data_type.to_lowercase();
    let is_text = ["string", "vector", "signed"].iter().any(|word| data_type.contains(word));
    let is_plain =
        value.chars().all(|letter| letter.is_ascii_alphanumeric() || "_-.'".contains(letter)) && !value.contains("--");
    if is_plain && !is_text { value.into() } else { format!("\"{}\"", value.trim_matches('"').replace('"', "\"\"")) }
}

fn mended(verilog: &str, vhdl: &str) -> Result<String> {
    static REPAIRS: LazyLock<Vec<(Regex, &str)>> = LazyLock::new(|| {
        let repairs = [
            (r"(\$signed\([^()]*\)) >> ", "$1 >>> "),
            (r"= (\S+) ([/%]) (\S+); // s(div|rem)", "= $$signed($1) $2 $$signed($3);"),
            (r"(?m)^  (\S+) <= (\S+) when (.*) else (\S+);", "  assign $1 = $3 ? $2 : $4;"),
            (r"(\S+) <= std_logic_vector\(abs (\$signed\([^()]*\))\);", "assign $1 = $2 < 0 ? -$2 : $2;"),
        ];
        repairs.map(|(pattern, repair)| (regex(pattern), repair)).into()
    });
    if regex(r"= \S+ % \S+; // smod").is_match(verilog) {
        refuse!("this GHDL translates `mod` of signed numbers wrongly; use unsigned ones, or a later GHDL");
    }
    let text = regex(r"(?s)/\*.*?\*/").replace_all(verilog, "");
    let text = with_defaults(&text, vhdl)?;
    let text =
        regex(r#""([01XZxz]+)""#).replace_all(&text, |found: &Captures| format!("{}'b{}", found[1].len(), &found[1]));
    let text = REPAIRS
        .iter()
        .fold(text.into_owned(), |text, (pattern, repair)| pattern.replace_all(&text, *repair).into_owned());
    Ok(with_escaped_names(&text))
}

/// The `when others` of a selection is lost in the Verilog, and is taken from GHDL's VHDL of the same netlist.
fn with_defaults(verilog: &str, vhdl: &str) -> Result<String> {
    let selections = regex(r"select (\S+) <=[^;]*,\s*([^;]*?) when others;");
    let others: rustc_hash::FxHashMap<String, String> =
        selections.captures_iter(vhdl).map(|found| (found[1].into(), found[2].into())).collect();
    let (bit, fill) = (regex(r"^'(.)'$"), regex(r"^\((\d+) downto 0 => '(.)'\)$"));
    let mut missing = false;
    let text = regex(r"(?m)^\s*\d+'b[01]+: (\S+) <= [^;]*;\s*endcase").replace_all(verilog, |found: &Captures| {
        let value = others.get(&found[1]).map_or("", String::as_str);
        missing |= value.is_empty();
        let value = fill.replace(&bit.replace(value, "1'b$1"), "{($1+1){1'b$2}}").into_owned();
        format!("{}  default: {} <= {value};\n    endcase", found[0].trim_end_matches("endcase"), &found[1])
    });
    if missing { Err(Error::bug("a selection in GHDL's output has no `when others`")) } else { Ok(text.into_owned()) }
}

/// A real keyword starts its line, or is an edge in front of a name.
fn with_escaped_names(verilog: &str) -> String {
    let keywords = KEYWORDS.split_whitespace().collect::<Vec<_>>().join("|");
    let escape = |found: &Captures| {
        let word = found.get(0).expect("the whole match");
        let (before, after) =
            (verilog[..word.start()].rsplit('\n').next().unwrap_or_default().trim(), &verilog[word.end()..]);
        let is_assigned = after.starts_with(" <= ") || after.starts_with(" = ");
        let is_edge = word.as_str().ends_with("sedge") || word.as_str() == "negedge";
        let is_keyword = (["", "("].contains(&before) && !is_assigned) || (is_edge && before.starts_with("always"));
        if is_keyword { word.as_str().into() } else { format!("\\{} ", word.as_str()) }
    };
    regex(&format!(r"\b(?:{keywords})\b")).replace_all(verilog, escape).into_owned()
}

fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).expect("the pattern is valid")
}
