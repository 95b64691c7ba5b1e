//! Vendors' primitives that a design instantiates and does not declare. Yosys's libraries know their pins.

use indexmap::IndexSet;

use super::family::Family;
use crate::design::Workspace;
use crate::design::header::{Hdl, Token, is_identifier, tokens};
use crate::design::workspace::PRIMITIVES;
use crate::error::{Error, Result};
use crate::files::read_text;
use crate::tools::Tool;

/// PLLs and oscillators. They belong to the clock tree, which is not modelled.
pub fn makes_clocks(kind: &str) -> bool {
    ["PLL", "MMCM", "DCM"].iter().any(|part| kind.contains(part)) || kind.starts_with("OSC") || kind.ends_with("FOSC")
}

/// Those, and pads and clock buffers.
pub fn is_peripheral(kind: &str) -> bool {
    const PADS: [&str; 9] = ["SB_IO", "SB_GB", "TRELLIS_IO", "BB", "IB", "OB", "TLVDS", "TBUF", "DCCA"];
    makes_clocks(kind) || ["BUF", "IOBUF"].iter().chain(&PADS).any(|start| kind.starts_with(start))
}

impl Workspace {
    /// Declares them as black boxes, from the first of the families that has the most of them.
    pub(in crate::design) fn declare_primitives(
        &mut self,
        families: &[Family],
        is_wanted: fn(&str) -> bool,
    ) -> Result<()> {
        let mut missing = self.undeclared_modules();
        missing.retain(|name| is_wanted(name));
        for family in families {
            if self.primitives.len() == missing.len() {
                break;
            }
            let text = self.declarations(family, &missing)?;
            let found: Vec<String> =
                missing.iter().filter(|name| text.contains(&format!("module \\{name}\n"))).cloned().collect();
            if found.len() > self.primitives.len() {
                self.write(PRIMITIVES, &text)?;
                self.primitives = found;
            }
        }
        Ok(())
    }

    fn declarations(&self, family: &Family, names: &IndexSet<String>) -> Result<String> {
        let files: String = family.libraries.iter().map(|file| format!(" +/{}/{file}", family.name)).collect();
        let kept: String = names.iter().map(|name| format!(" ={name} %d")).collect();
        let commands = format!("read_verilog -lib -nowb{files}; delete =*{kept}; write_rtlil library.il");
        self.script(&Tool::Yosys.find()?[0], &commands)?.map_err(Error::new)?;
        read_text(&self.path("library.il"), 64)
    }

    /// Only names in capitals, as primitives have them, but for the first letter of such as Gowin's `rPLL`.
    fn undeclared_modules(&self) -> IndexSet<String> {
        let text = self.preprocessed(|_| {}).text;
        let of_vhdl = self.copies_in(Hdl::Vhdl).flat_map(|copy| Hdl::Vhdl.interfaces(&copy.text));
        let entities: Vec<String> = of_vhdl.map(|entity| entity.name).collect();
        let tokens = tokens(Hdl::Verilog, &text);
        let is_instance =
            |three: &&[Token]| three[1].is("#") || (three[1].is_name() && (three[2].is("(") || three[2].is("[")));
        let is_in_capitals =
            |name: &&str| is_identifier(name) && name.len() > 1 && !name[1..].contains(char::is_lowercase);
        let mut names: IndexSet<&str> =
            tokens.windows(3).filter(is_instance).map(|three| three[0].text).filter(is_in_capitals).collect();
        for module in Hdl::Verilog.interfaces(&text) {
            names.shift_remove(module.name.as_str());
        }
        names.retain(|name| !entities.iter().any(|entity| entity.eq_ignore_ascii_case(name)));
        names.into_iter().map(String::from).collect()
    }
}
