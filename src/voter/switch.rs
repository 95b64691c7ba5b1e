//! Switch: which channels vote.

use super::context::Context;
use super::network::Question;
use crate::error::Result;
use crate::rtl::{Expr, Output, Shape};

pub struct Switch {
    pub active: Expr,
    pub failed: Expr,
}

pub fn stage(context: &mut Context, enable: Option<Expr>, retired: &Expr) -> Result<Switch> {
    let spec = context.spec;
    let Some(enable) = enable else { return Ok(Switch { active: !retired, failed: Expr::constant(false) }) };
    context.rtl.stage(match spec.spares {
        0 => "Switch: the healthy channels vote.".to_owned(),
        _ => format!("Switch: the {} lowest-numbered healthy channels vote.", spec.inputs),
    });
    let healthy = context.rtl.wire("healthy", enable & !retired);
    let active = if spec.spares == 0 { healthy.clone() } else { lowest(context, &healthy) };
    let failed = Question::fewer_than(spec.min_active as u64).of_flags(context, "failed", &healthy)?;
    Ok(Switch { active, failed })
}

fn lowest(context: &mut Context, healthy: &Expr) -> Expr {
    let (spec, inputs) = (context.spec, context.spec.inputs);
    let mut unit = context.unit(
        &format!("lowest_{inputs}_of_{}", spec.channels()),
        &format!("Keeps the {inputs} lowest bits of healthy_i that are 1, and clears the others."),
        "A spare is needed once more channels below it are out than there are spares below it. Bit k of out_c is 1 when more than k of channels 0 to c are out.",
    );
    let (mut out, mut active) = (Expr::fill(false, Shape::bits(0)), Vec::new());
    for (c, healthy) in unit.input("healthy_i", "bit c: channel c may vote", healthy).bits().iter().enumerate() {
        active.push(healthy & c.checked_sub(inputs).map_or(Expr::constant(true), |spare| out.bit(spare)));
        let length = spec.spares.min(c + 1);
        let one_more = Expr::concat([Expr::constant(true), out.slice(0, length - 1)]);
        out = unit.rtl.alias(&format!("out_{c}"), out.extend(length) | (one_more & !healthy));
    }
    let output =
        Output { port: "active_o", purpose: "bit c: channel c votes", value: Expr::concat(active), wire: "active" };
    let [active] = unit.place(&mut context.rtl, "u_switch", [output]);
    active
}
