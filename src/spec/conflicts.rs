//! Combinations without a meaning. An option that would have no effect is refused, not ignored.

use super::refusal::Refusal;
use super::{Control, Flag, Options, SpareMode, Spec, Style, Vote, word_for};

pub(super) fn check(given: &Options, spec: &Spec) -> Result<(), Refusal> {
    let vote = format!("--vote {}", word_for(spec.vote));
    let control = match given.control {
        None if spec.spares > 0 => "--spares, which implies --control auto".to_owned(),
        _ => format!("--control {}", word_for(spec.control)),
    };
    let threshold = spec.threshold.is_some();
    let weights = given.weights.is_some();
    let adaptive = spec.adaptive.is_some();
    let (bit, median) = (spec.vote == Vote::Bit, spec.vote == Vote::Median);
    let unmonitored = spec.control != Control::Auto;
    let cold = given.spare_mode == Some(SpareMode::Cold);
    let some_control = "use --control external or auto";
    let monitor_only = "it adjusts the monitor that retires channels, which only --control auto has";
    let plain_count = "a threshold counts each of a fixed set of inputs once";

    let of_three = matches!(spec.style, Style::Mux | Style::Priority);
    let (inputs, three_only) =
        (format!("--inputs {}", spec.inputs), "the styles mux and priority only make an unweighted majority of three");

    #[rustfmt::skip]
    let rules: [(bool, &'static str, &str, &str); _] = [
        (threshold && !bit, "threshold", &vote, "it works only with --vote bit"),
        (threshold && spec.has_control(), "threshold", &control, plain_count),
        (threshold && weights, "threshold", "--weights", plain_count),
        (threshold && adaptive, "threshold", "--adaptive", plain_count),
        (threshold && spec.sync.is_some(), "threshold", "--sync", plain_count),
        (threshold && spec.stream.is_some(), "threshold", "--stream", plain_count),
        (weights && median, "weights", &vote, "weights work only with --vote bit and --vote word"),
        (adaptive && median, "adaptive", &vote, "weights work only with --vote bit and --vote word"),
        (adaptive && weights, "adaptive", "--weights", "weights are either fixed or adaptive"),
        (spec.ignore_lsbs > 0 && spec.vote != Vote::Word, "ignore-lsbs", &vote, "it works only with --vote word"),
        (spec.signed && !median, "signed", &vote, "it works only with --vote median"),
        (spec.tolerance > 0 && !median, "tolerance", &vote, "it works only with --vote median"),
        (given.style.is_some() && !bit, "style", &vote, "styles are circuits for --vote bit"),
        (of_three && spec.inputs != 3, "style", &inputs, three_only),
        (of_three && spec.threshold.is_some_and(|need| need != 2), "style", "--threshold", three_only),
        (of_three && weights, "style", "--weights", three_only),
        (of_three && adaptive, "style", "--adaptive", three_only),
        (spec.spares > 0 && !spec.has_control(), "spares", &control, some_control),
        (given.min_active.is_some() && !spec.has_control(), "min-active", &control, some_control),
        (spec.restarts.is_some() && !spec.has_control(), "restarts", &control, some_control),
        (given.permanent.is_some() && unmonitored, "permanent", &control, monitor_only),
        (given.intermittent.is_some() && unmonitored, "intermittent", &control, monitor_only),
        (given.window.is_some() && unmonitored, "window", &control, monitor_only),
        (given.readmit > Some(0) && unmonitored, "readmit", &control, monitor_only),
        (given.spare_mode.is_some() && unmonitored, "spare-mode", &control, monitor_only),
        (given.readmit > Some(0) && cold, "readmit", "--spare-mode cold", "with cold spares a retired channel is no longer compared with the vote, so it could never come back"),
        (given.backoff > Some(0) && spec.retry.is_none(), "backoff", "a voter without --retry", "it delays a retry"),
        (spec.sync.is_some() && spec.inputs == 2, "sync", "--inputs 2", "a majority of two channels needs both, so the timeout would never start"),
        (spec.stream.is_some() && spec.sync.is_some(), "stream", "--sync", "a stream has a handshake and a timeout of its own"),
        (spec.stream.is_some() && spec.registered, "stream", "--registered", "a handshake cannot be delayed; put a register slice behind the voter"),
        (spec.has_flag(Flag::Overrun) && spec.sync.is_none(), "flags", "a voter without --sync", "only a voter with --sync can lose a result, so overrun_o would never rise"),
        (spec.holdoff > 0 && spec.restarts.is_none(), "holdoff", "a voter without --restarts", "it is the time that the channels get to boot after a restart"),
        (given.reset.is_some() && !spec.has_state(), "reset", "a voter without flip-flops", "there is nothing to reset, so add --registered or leave this option out"),
    ];
    match rules.into_iter().find(|rule| rule.0) {
        Some((_, key, other, why)) => {
            Err(Refusal { key, message: format!("--{key} cannot be combined with {other}: {why}") })
        }
        None => Ok(()),
    }
}
