//! The FPGA families, and how Yosys is run for each.

use crate::design::cells::{self, Family};

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Target {
    Ice40,
    Ecp5,
    Xilinx,
    Gowin,
}

impl Target {
    pub const ALL: [Self; 4] = [Self::Ice40, Self::Ecp5, Self::Xilinx, Self::Gowin];

    pub fn name(self) -> &'static str {
        self.family().name
    }

    /// The ordinary command, without buffers for pins: the design is taken to be part of a larger one.
    pub fn command(self, top: &str) -> String {
        let options = match self {
            Self::Ice40 | Self::Ecp5 => "",
            Self::Xilinx => " -flatten -noiopad -noclkbuf",
            // Yosys 0.23 maps comparisons to Gowin's ALU cells wrongly.
            Self::Gowin => " -noiopads -noalu",
        };
        format!("synth_{}{options} -top {top}", self.name())
    }

    /// The step of that command that follows word-level optimisation.
    pub fn after_coarse(self) -> &'static str {
        if self == Self::Xilinx { "map_memory" } else { "map_ram" }
    }

    /// Our models of its cells.
    pub fn family(self) -> Family {
        match self {
            Self::Ice40 => cells::ICE40,
            Self::Ecp5 => cells::ECP5,
            Self::Xilinx => cells::XILINX,
            Self::Gowin => cells::GOWIN,
        }
    }

    /// Yosys's own description of what the family's cells do.
    pub fn models(self) -> String {
        format!("+/{}/cells_sim.v", self.name())
    }
}

/// How many of the device's look-up tables a cell takes.
pub fn luts_in(cell: &str) -> u64 {
    match cell {
        "CCU2C" => 2,
        "SB_LUT4" | "INV" | "ALU" => 1,
        _ => (cell.starts_with("LUT") || cell.starts_with("SRL")).into(),
    }
}

pub fn is_flip_flop(cell: &str) -> bool {
    starts_with_any(cell, &["SB_DFF", "TRELLIS_FF", "FD", "DFF"])
}

pub fn is_block_ram(cell: &str) -> bool {
    starts_with_any(cell, &["SB_RAM", "SB_SPRAM", "RAMB", "SP", "DP", "SDP"])
}

pub fn is_lut_ram(cell: &str) -> bool {
    starts_with_any(cell, &["TRELLIS_DPR", "RAM"]) && !is_block_ram(cell)
}

pub fn is_dsp(cell: &str) -> bool {
    starts_with_any(cell, &["SB_MAC", "MULT", "DSP"])
}

fn starts_with_any(cell: &str, starts: &[&str]) -> bool {
    starts.iter().any(|start| cell.starts_with(start))
}
