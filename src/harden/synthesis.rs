//! A hardened design after synthesis: its size beside that of the plain one, and its upsets once more.

use serde::Serialize;

use super::options::Options;
use crate::design::Design;
use crate::error::{Result, refuse};
use crate::prove::Settings;
use crate::synth::{Size, Target, design_clock_rate, first_difference, synthesise};
use crate::tools::Tool;
use crate::upsets::{self, Basis, Upsets, judge};

/// Random changes of the inputs and clocks, through which the netlist must do what the hardened file does.
pub const STEPS_COMPARED: usize = 2_000;

pub struct Synthesised {
    pub target: Target,
    pub plain: Cost,
    pub hardened: Cost,
    pub upsets: Upsets,
    /// The output on which the netlist was seen to differ from the file.
    pub difference: Option<String>,
}

#[derive(Serialize)]
pub struct Cost {
    #[serde(flatten)]
    pub size: Size,
    pub mhz: Option<f64>,
}

/// Before any long work is done.
pub fn check_timing(options: &Options) -> Result<()> {
    if options.timing && options.target != Some(Target::Ice40) {
        refuse!("--timing runs nextpnr-ice40, and so needs --target ice40");
    }
    options.timing.then(|| Tool::Nextpnr.find()).transpose().map(drop)
}

pub fn synthesised(
    [plain, hardened]: [&Design; 2],
    target: Target,
    options: &Options,
    settings: &Settings,
) -> Result<Synthesised> {
    let cost = |design: &Design, size: Size| {
        Ok(Cost { size, mhz: options.timing.then(|| design_clock_rate(design)).transpose()? })
    };
    let (plain, after) = rayon::join(
        || -> Result<Cost> { cost(plain, synthesise(plain, target)?.size) },
        || synthesise(hardened, target),
    );
    let within = |error: crate::error::Error| error.within(format!("--target {}", target.name()));
    let (plain, after) = (plain.map_err(within)?, after.map_err(within)?);
    let basis = Basis::Synthesised { source: hardened, netlist: &after.netlist, family: target.family().name };
    Ok(Synthesised {
        target,
        plain,
        upsets: judge(basis, &upsets::Options::default(), settings)?,
        difference: first_difference(&hardened.schematic, &after.netlist, STEPS_COMPARED).map(|(output, _)| output),
        hardened: cost(hardened, after.size)?,
    })
}
