//! Switch: which channels vote.

use super::pipeline::Context;
use crate::error::Result;
use crate::rtl::{Expr, Shape};

pub struct Switch {
    pub active: Vec<Expr>,
    pub failed: Expr,
}

pub fn stage(context: &mut Context, enable: Option<Expr>, retired: &Expr) -> Result<Switch> {
    let spec = context.spec;
    let Some(enable) = enable else {
        return Ok(Switch { active: vec![Expr::constant(true); spec.channels()], failed: Expr::constant(false) });
    };
    let comment = match spec.spares {
        0 => "Switch: the healthy channels vote.".to_owned(),
        _ => format!(
            "Switch: the {} lowest-numbered healthy channels vote. Bit k of out_c is 1 when more than k of channels 0 to c are out.",
            spec.inputs
        ),
    };
    let rtl = &mut context.rtl;
    rtl.stage(comment);
    let healthy = rtl.wire("healthy", enable & !retired).bits();
    let mut out = Expr::fill(false, Shape::bits(0));
    let mut active = Vec::new();
    for (c, healthy) in healthy.iter().enumerate() {
        // Spare k is needed when more than k of the channels below it are out.
        let needed = c.checked_sub(spec.inputs).map_or(Expr::constant(true), |spare| out.bit(spare));
        active.push(rtl.wire(&format!("active_{c}"), healthy & needed));
        let length = spec.spares.min(c + 1);
        if length > 0 {
            let one_more = Expr::concat([Expr::constant(true), out.slice(0, length - 1)]);
            out = rtl.wire(&format!("out_{c}"), out.extend(length) | (one_more & !healthy));
        }
    }
    let enough = context.at_least("healthy", spec.min_active, &healthy)?;
    Ok(Switch { active, failed: context.rtl.wire("failed", !enough) })
}
