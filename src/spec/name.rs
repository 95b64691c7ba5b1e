//! A voter's name becomes a module, an entity and a file name, so it must be safe as all three.

use super::Spec;
use crate::keywords::{VERILOG, VHDL, is_among};

const LONGEST: usize = 64;

/// Names that the emitted VHDL relies on, which an entity of the same name would hide.
const NEEDED: &str = "ieee std work std_logic std_ulogic std_logic_vector std_logic_1164 numeric_std natural positive \
    boolean true false to_integer resize shift_right rising_edge width rtl or_of and_of xor_of fill is_equal is_below choose choose_bit dont_touch \
    keep_hierarchy syn_hier syn_preserve syn_keep preserve dont_merge f_bit f_bits f_difference f_index f_left f_length f_one f_result f_right \
    f_select f_zero f_table look_up is_x entries voted_bits unused_bits g_wrong_width";

pub(super) fn check(spec: &Spec) -> Result<(), String> {
    let name = &spec.name;
    let lower = name.to_ascii_lowercase();
    let listed = |words: &str| is_among(&lower, words);
    let is_identifier = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|character| character.is_ascii_alphanumeric() || character == '_');
    let rename = format!("try `{name}_voter`");
    let (problem, mend) = if !is_identifier {
        ("is not an identifier", "start with a letter and use only ASCII letters, digits and `_`".to_owned())
    } else if name.len() > LONGEST {
        ("is too long", format!("use at most {LONGEST} characters"))
    } else if name.contains("__") || name.ends_with('_') {
        ("is forbidden in VHDL", "use no double `_` and none at the end".to_owned())
    } else if listed(VERILOG) {
        ("is reserved in Verilog or SystemVerilog", rename)
    } else if listed(VHDL) {
        ("is reserved in VHDL", rename)
    } else if listed(NEEDED) {
        ("would hide a name that the generated code uses", rename)
    } else if spec.ports().iter().any(|port| port.name == lower) {
        ("is also the name of one of the voter's ports", rename)
    } else {
        return Ok(());
    };
    let shown: String = name.escape_debug().take(2 * LONGEST).collect();
    Err(format!("--name `{shown}` {problem}; {mend}"))
}

/// What follows a voter's name in the names of the other modules that are made for it.
const SUBMODULE_SUFFIXES: [&str; 4] = ["_tb", "_sva", "_core", "_compare"];

/// Why two voters cannot share a design, if they cannot.
pub(super) fn clash(first: &str, second: &str) -> Option<String> {
    let is_submodule = |name: &str, of: &str| {
        let (name, of) = (name.to_ascii_lowercase(), of.to_ascii_lowercase());
        let suffix = name.strip_prefix(&of).unwrap_or_default();
        SUBMODULE_SUFFIXES.contains(&suffix) || suffix.starts_with("_lut_")
    };
    if first == second {
        Some(format!("two voters are named `{first}`; give each its own `name`"))
    } else if first.eq_ignore_ascii_case(second) {
        Some(format!(
            "`{first}` and `{second}` differ only in case, which VHDL and some file systems ignore; rename one"
        ))
    } else if is_submodule(first, second) || is_submodule(second, first) {
        Some(format!("`{first}` and `{second}` clash: one is the name of a module made for the other; rename one"))
    } else {
        None
    }
}
