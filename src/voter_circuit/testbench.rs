//! The values that the testbench templates are filled with. They come from the spec alone.

use serde_json::{Value, json};

use crate::emit::GENERATED_MARK;
use crate::spec::{Port, Role, Span, SpareMode, Spec, Style, Vote, word_for};

/// Up to this many input bits a testbench tries every vector; Icarus takes about a second for it.
const MOST_ENUMERATED_BITS: usize = 15;
/// Random phases run until the simulator has done about this much work, in bits of data.
const RANDOM_WORK: u64 = 600_000;

pub fn values(spec: &Spec) -> Value {
    let controls: Vec<Port> = spec.driven_ports().into_iter().filter(|port| !port.role.is_data()).collect();
    let outputs = spec.output_ports();
    let expected = outputs.iter().filter(|port| port.copy.unwrap_or(0) == 0 && port.role != Role::Check);
    let (long_phase, short_phase) = (longest_memory(spec).clamp(8, 400) + 8, if spec.has_state() { 12 } else { 8 });
    let bits_a_phase = (long_phase + 3 * short_phase) / 4 * (spec.channels() * spec.width) as u64;
    let masks_unknowns =
        !spec.has_state() && spec.vote == Vote::Bit && spec.style == Style::Monotone && spec.threshold.is_none();
    let control_names: Vec<String> = controls.iter().map(|port| variable_for(port.role)).collect();
    let mut values = json!({
        "name": spec.name,
        "mark": GENERATED_MARK,
        "flags": spec.to_flags(),
        "width": spec.width,
        "channels": spec.channels(),
        "inputs_voting": spec.inputs,
        "min_active": spec.min_active,
        "inputs": spec.input_ports().iter().map(|port| input(spec, port)).collect::<Vec<_>>(),
        "outputs": outputs.iter().map(declaration).collect::<Vec<_>>(),
        "expected": expected.map(declaration).collect::<Vec<_>>(),
        "controls": control_names,
        "switched": spec.has_control(),
        "has_valid": spec.port_for(Role::Valid).is_some(),
        "weighted": spec.adaptive.is_some() || spec.is_weighted(),
        "wants": outputs.iter().map(|port| port.role.stem()).collect::<Vec<_>>(),
        "finds_errors": spec.judges_votes() || spec.timeout().is_some() || Spec::USUAL_FLAGS.iter().any(|&flag| spec.has_flag(flag)),
        "all_inputs": if controls.is_empty() { "data".into() } else { format!("{{{}, data}}", control_names.join(", ")) },
        "control_bits": controls.iter().map(|port| port.width).sum::<usize>(),
        "most_enumerated_bits": MOST_ENUMERATED_BITS,
        "phases": (RANDOM_WORK / bits_a_phase).clamp(8, 400),
        "long_phase": long_phase,
        "short_phase": short_phase,
        "spread": spec.tolerance.saturating_mul(2).min(1 << 29) + 3,
        "masks_unknowns": masks_unknowns,
    });
    values
        .as_object_mut()
        .into_iter()
        .for_each(|values| values.extend(behaviour(spec).as_object().cloned().unwrap_or_default()));
    values
}

/// What the reference needs to know.
fn behaviour(spec: &Spec) -> Value {
    let outputs = spec.output_ports();
    json!({
        "vote": word_for(spec.vote),
        "threshold": spec.threshold,
        "weights": if spec.adaptive.is_none() && spec.is_weighted() { spec.weights.as_slice() } else { &[] },
        "first_weight": (1 << spec.adaptive.unwrap_or(1)) - 1,
        "adaptive": spec.adaptive.is_some(),
        "ignore_lsbs": spec.ignore_lsbs,
        "signed": spec.signed,
        "tolerance": spec.tolerance,
        "tolerance_bits": format!("{:b}", spec.tolerance),
        "monitor": spec.monitor.map(|monitor| json!({
            "permanent": monitor.permanent,
            "intermittent": monitor.intermittent,
            "window": monitor.window,
            "readmit": monitor.readmit,
            "cold": monitor.spare_mode == SpareMode::Cold,
        })),
        "sync": spec.sync.map(|timeout| json!({"timeout": timeout})),
        "stream": spec.stream.map(|timeout| json!({"timeout": timeout, "most_missed": Spec::MOST_MISSED})),
        "waits": spec.timeout().is_some(),
        "parked": outputs.iter().filter(|port| port.copy.unwrap_or(0) == 0 && port.role.goes_with_the_word()).map(declaration).collect::<Vec<_>>(),
        "counters": spec.counters,
        "restarts": spec.restarts.map(|limit| json!({"limit": limit, "holdoff": spec.holdoff})),
        "retry": spec.retry.map(|retry| json!({"limit": retry.limit, "backoff": retry.backoff})),
        "registered": spec.registered,
        "has_state": spec.has_state(),
        "asynchronous_reset": spec.has_state() && spec.reset.is_asynchronous(),
    })
}

/// The cycles that it takes to drive the slowest counter to its limit.
fn longest_memory(spec: &Spec) -> u64 {
    let monitor = spec.monitor.map(|monitor| (2 * monitor.window).max(monitor.permanent).max(monitor.readmit));
    let retry = spec.retry.map(|retry| retry.limit * (retry.backoff + 1));
    let (stream, holdoff) = (spec.stream.map(|timeout| timeout + Spec::MOST_MISSED + 16), Some(spec.holdoff));
    let [weights, counts] = [spec.adaptive, spec.counters].map(|bits| bits.map(|bits| 1 << bits));
    [monitor, retry, spec.sync, stream, holdoff, weights, counts].into_iter().flatten().max().unwrap_or(0)
}

fn input(spec: &Spec, port: &Port) -> Value {
    let mut view = declaration(port);
    view["inverted"] = json!(port.role == Role::Reset && !spec.reset.is_active_high());
    view["source"] = json!(variable_for(port.role));
    if let Role::Channel(channel) = port.role {
        view["channel"] = json!(channel);
    }
    view
}

/// The testbench's own name for an input.
fn variable_for(role: Role) -> String {
    match role {
        Role::Reset => "reset".into(),
        Role::InValid => Role::Ready.stem(),
        role if role.is_data() => "data".into(),
        role => role.stem(),
    }
}

pub(super) fn declaration(port: &Port) -> Value {
    let top_bit = match port.span {
        Span::Scalar => None,
        Span::Bits(bits) => Some((bits - 1).to_string()),
        Span::Words(1) => Some("WIDTH-1".into()),
        Span::Words(words) => Some(format!("{words}*WIDTH-1")),
    };
    json!({
        "name": port.name,
        "stem": port.role.stem(),
        "verilog_range": top_bit.as_ref().map_or(String::new(), |top| format!("[{top}:0] ")),
        "vhdl_type": top_bit.map_or("std_logic".into(), |top| format!("std_logic_vector({top} downto 0)")),
    })
}
