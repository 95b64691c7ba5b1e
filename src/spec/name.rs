//! A voter's name becomes a module, an entity and a file name, so it must be safe as all three.

use super::Spec;

const LONGEST: usize = 64;

/// IEEE 1800-2017, which includes every keyword of Verilog, and the few more that Icarus and Verilator claim.
const VERILOG: &str = "accept_on alias always always_comb always_ff always_latch and assert assign assume automatic \
    before begin bind bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle checker class \
    clocking cmos config const constraint context continue cover covergroup coverpoint cross deassign default \
    defparam design disable dist do edge else end endcase endchecker endclass endclocking endconfig endfunction \
    endgenerate endgroup endinterface endmodule endpackage endprimitive endprogram endproperty endsequence \
    endspecify endtable endtask enum event eventually expect export extends extern final first_match for force \
    foreach forever fork forkjoin function generate genvar global highz0 highz1 if iff ifnone ignore_bins \
    illegal_bins implements implies import incdir include initial inout input inside instance int integer \
    interconnect interface intersect join join_any join_none large let liblist library local localparam logic \
    longint macromodule mailbox matches medium modport module nand negedge nettype new nexttime nmos nor \
    noshowcancelled not notif0 notif1 null or output package packed parameter pmos posedge primitive priority \
    process program property protected pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand \
    randc randcase randsequence rcmos real realtime ref reg reject_on release repeat restrict return rnmos rpmos \
    rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until s_until_with scalared semaphore sequence \
    shortint shortreal showcancelled signed small soft solve specify specparam static string strong strong0 strong1 \
    struct super supply0 supply1 sync_accept_on sync_reject_on table tagged task this throughout time timeprecision \
    timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union unique unique0 unsigned \
    until until_with untyped use uwire var vectored virtual void wait wait_order wand weak weak0 weak1 while \
    wildcard wire with within wone wor wreal xnor xor";

/// IEEE 1076-2019, which includes every reserved word of 93 and 2008.
const VHDL: &str = "abs access after alias all and architecture array assert assume assume_guarantee attribute begin \
    block body buffer bus case component configuration constant context cover default disconnect downto else elsif \
    end entity exit fairness file for force function generate generic group guarded if impure in inertial inherit \
    inout is label library linkage literal loop map mod nand new next nor not null of on open or others out package \
    parameter port postponed private procedure process property protected pure range record register reject release \
    rem report restrict restrict_guarantee return rol ror select sequence severity shared signal sla sll sra srl \
    strong subtype then to transport type unaffected units until use variable view vmode vpkg vprop vunit wait when \
    while with xnor xor";

/// Names that the emitted VHDL relies on, which an entity of the same name would hide.
const NEEDED: &str = "ieee std work std_logic std_ulogic std_logic_vector std_logic_1164 numeric_std natural positive \
    boolean true false to_integer resize shift_right rising_edge width rtl or_of and_of xor_of fill is_equal is_below choose choose_bit dont_touch \
    keep_hierarchy syn_hier syn_preserve syn_keep preserve dont_merge f_bit f_bits f_difference f_index f_left f_length f_one f_result f_right \
    f_select f_zero f_table look_up is_x entries voted_bits unused_bits g_wrong_width";

pub(super) fn check(spec: &Spec) -> Result<(), String> {
    let name = &spec.name;
    let lower = name.to_ascii_lowercase();
    let listed = |words: &str| words.split_whitespace().any(|word| word == lower);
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
