//! Mends the Verilog that GHDL 2.0 writes. A test holds the result against GHDL's own simulator.

use std::sync::LazyLock;

use regex_lite::{Captures, Regex};

use crate::error::{Error, Result, refuse};

/// Words that VHDL allows as names and Verilog-2005 does not.
const KEYWORDS: &str = "always assign automatic buf casex casez cell cmos config deassign defparam design disable edge \
    endcase endmodule event forever fork genvar include initial input instance integer join large localparam medium module \
    negedge nmos output pmos posedge primitive pulldown pullup real reg repeat small specify supply0 supply1 table task time \
    tran tri tri0 tri1 wand wire wor";

/// Of its comments, those that give a place in the VHDL stay.
pub fn mended(verilog: &str, vhdl: &str) -> Result<String> {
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
    let text = regex(r"(?s)/\*.*?\*/").replace_all(verilog, |found: &Captures| {
        if found[0].starts_with("/* source") { found[0].to_owned() } else { String::new() }
    });
    // The port `q` of an instance `u` gets the wire `u_q`, even if that is the name of the signal on it.
    let text = regex(r"(?m)^  assign (\S+) = (\S+); // \(i?signal\)")
        .replace_all(&text, |found: &Captures| if found[1] == found[2] { String::new() } else { found[0].to_owned() });
    let text = with_defaults(&text, vhdl)?;
    let text =
        regex(r#""([01XZxz]+)""#).replace_all(&text, |found: &Captures| format!("{}'b{}", found[1].len(), &found[1]));
    let text = regex(r"\b\d+'b([01XZxz]+)\[(\d+)(?::(\d+))?\]").replace_all(&text, part_of_literal);
    let text = REPAIRS
        .iter()
        .fold(text.into_owned(), |text, (pattern, repair)| pattern.replace_all(&text, *repair).into_owned());
    Ok(with_escaped_names(&text))
}

/// GHDL selects bits of a literal, which Verilog does not allow.
fn part_of_literal(found: &Captures) -> String {
    let place = |index: &str| found[1].len().checked_sub(index.parse::<usize>().ok()? + 1);
    let (left, right) = (place(&found[2]), place(found.get(3).map_or(&found[2], |low| low.as_str())));
    match left.zip(right).and_then(|(left, right)| found[1].get(left..=right)) {
        Some(digits) => format!("{}'b{digits}", digits.len()),
        None => found[0].into(),
    }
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

pub fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).expect("the pattern is valid")
}
