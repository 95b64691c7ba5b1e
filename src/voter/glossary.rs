//! What each inner signal holds, for the comment beside its declaration.

use rustc_hash::FxHashMap;

use crate::rtl::Module;

/// Names without their numbers, and registers without `_q`.
#[rustfmt::skip]
const MEANINGS: &[(&str, &str)] = &[
    ("healthy", "enabled, and not retired"),
    ("active", "the channels that vote"),
    ("out", "how many channels so far are out"),
    ("failed", "too few channels are healthy"),
    ("retired", "channels that the monitor took out"),

    ("arrived", "channels that hold a result"),
    ("doubted", "channels whose result may be a late one"),
    ("marked", "with doubted_q, how far a doubt has gone"),
    ("waited", "cycles since a majority was present"),
    ("present", "channels with a word for this vote"),
    ("kept", "channels whose held word is used"),
    ("in_words", "all inputs, channel 0 lowest"),
    ("held", "the word that waits for the vote"),
    ("words", "the words for this vote, channel 0 lowest"),
    ("quorum", "a majority is present"),
    ("waiting", "an active channel is still missing"),
    ("valid", "a vote happens in this cycle"),
    ("late", "channels without a word for this vote"),
    ("voting", "channels that take part in this vote"),
    ("alone", "doubted, and waiting without a majority"),
    ("age", "cycles that this word has waited alone"),
    ("too_old", "this word is dropped"),
    ("expires", "channels whose word is dropped"),
    ("overrun", "channels that lose a result"),
    ("suspect", "channels that this vote puts in doubt"),

    ("parked", "a vote waits to be taken"),
    ("behind", "channels that owe words"),
    ("someone_offers", "an active channel offers its word"),
    ("overdue", "the timeout has passed"),
    ("in_ready", "channels whose word is taken"),
    ("out_valid", "a vote is on offer"),
    ("back_in_step", "channels that owe nothing from now on"),
    ("missed", "words that this channel owes"),
    ("moves", "that count changes"),
    ("step", "0, 1, or all ones for -1"),

    ("slot", "an input of the three-way vote"),
    ("slot_takes", "this channel gets this slot"),
    ("slot_filled", "this slot is taken by now"),
    ("slot_gets", "and all three slots are taken"),
    ("even", "an even number of channels would be left"),
    ("lead", "the word of the lowest voting channel"),
    ("tie_break", "one more ballot for the lowest channel"),
    ("ballot", "a channel's word, or its stand-in"),
    ("vote", "the voted value"),
    ("sign_bit", "only the top bit is 1"),
    ("ordered", "a word with its sign bit inverted"),
    ("swap", "the second word is the larger"),
    ("max", "the larger word"),
    ("min", "the smaller word"),
    ("median", "the middle word"),
    ("centre", "the vote with its sign bit inverted"),
    ("upper_limit", "the highest value that agrees"),
    ("lower_limit", "the lowest value that agrees"),
    ("differ", "these two are not equal"),
    ("score", "the weight behind this channel's word"),
    ("leads", "this channel beats all before it"),
    ("best", "the best score so far"),
    ("wins", "this channel gives the word"),
    ("nobody_votes", "no channel takes part"),

    ("either", "the larger of two"),
    ("both", "the smaller of two"),
    ("sum", "an adder's sum"),
    ("carry", "an adder's carry"),
    ("carries_differ", "the XOR of two carries"),
    ("outvoted", "two bits differ from a third"),
    ("mixed", "three bits are not all equal"),
    ("tips", "the last pair does not reverse the sum"),
    ("count", "errors in this window"),
    ("tally", "a digit of a partial count"),
    ("product", "all inputs of one set are 1"),
    ("product_n", "not all inputs of one set are 1"),
    ("first_two_differ", "inputs 0 and 1 differ"),
    ("last_two_differ", "inputs 1 and 2 differ"),
    ("first_is_alone", "input 0 differs from both others"),
    ("pin", "an input of a look-up table"),

    ("diff", "where a channel differs from the vote"),
    ("inverted", "a channel's word, inverted"),
    ("inverted_vote", "the vote, inverted"),
    ("lone_one", "the channel has 1, and the vote 0"),
    ("lone_zero", "the channel has 0, and the vote 1"),
    ("lone_one_n", "low where the channel has 1, the vote 0"),
    ("lone_zero_n", "low where the channel has 0, the vote 1"),
    ("compared_words", "all words, channel 0 lowest"),
    ("word", "this channel's word"),
    ("differs", "a few bits differ from the vote"),
    ("any", "the OR of a few of those"),
    ("any_of", "the bits that are left to OR"),
    ("err", "channels that disagree with the vote"),
    ("err_bits", "each channel XOR the vote"),
    ("mismatch", "an active channel disagrees"),
    ("too_few_agree", "half of the active weight or less agrees"),
    ("no_majority", "no majority agrees with the vote"),

    ("judged", "this vote counts for the records"),
    ("votes", "judged votes in this window"),
    ("window_ends", "this is the window's last vote"),
    ("forget", "channels whose record is emptied"),
    ("run", "errors in a row"),
    ("watched", "this vote updates this record"),
    ("blamed", "the channel is in, and errs"),
    ("redeemed", "the channel is retired, and agrees"),
    ("retires", "the channel is taken out"),
    ("returns", "the channel comes back"),
    ("runs_on", "the run gets longer"),
    ("weights", "all weights, channel 0 lowest"),
    ("weight", "this channel's weight"),
    ("adapted", "its weight after a judged vote"),
    ("error_count", "votes on which this channel erred"),
    ("counts", "this vote adds 1"),
    ("errors", "all error counts, channel 0 lowest"),

    ("restart", "a restart is requested"),
    ("halt", "no restart is left"),
    ("restarts_used", "restarts so far"),
    ("holdoff", "cycles left for the channels to boot"),
    ("booting", "failures do not count yet"),
    ("new_failure", "a failure that needs an answer"),
    ("no_restart_left", "all restarts are used"),
    ("restarting", "a restart follows"),
    ("retry", "a retry is requested"),
    ("reconfigure", "retries have not helped"),
    ("failures", "failed attempts in a row"),
    ("backoff", "cycles left until the request"),
    ("bad_vote", "this vote cannot be trusted"),
    ("backing_off", "a request is on its way"),
    ("attempt_fails", "a new attempt fails"),
    ("last_attempt", "no retry is left"),
    ("giving_up", "the request on its way is to reconfigure"),
    ("pulse_due", "the back-off ends"),

    ("own_state", "all flip-flops of this copy"),
    ("voted_state", "their majority over the three copies"),
    ("fault", "master and checker disagree"),
    ("code", "01 or 10 while they agree"),
    ("code_held", "the same after the flip-flops"),
    ("started", "there was a clock edge since reset"),
    ("rail_t", "the true rails"),
    ("rail_f", "the inverted rails"),
];

#[rustfmt::skip]
const BY_ENDING: &[(&str, &str)] = &[
    ("_own_q", "this copy's flip-flops"),
    ("_d", "the value after the clock edge"),
    ("_out_q", "an output, one cycle later"),
    ("_state", "this loop's flip-flops in this copy"),
    ("_ballots", "each channel's yes, or its stand-in"),
    ("_stand_ins", "absent channels that count as 1"),
    ("_can_tie", "an even number of channels take part"),
    ("_weight", "what these channels weigh together"),
    ("_offset", "half of the weight that is missing"),
    ("_bits", "the inputs that are counted"),
    ("_word", "a ballot, if this bit of its weight is 1"),
];

#[rustfmt::skip]
const BY_BEGINNING: &[(&str, &str)] = &[
    ("parked_", "kept with the vote that waits"),
    ("offered_", "goes with the vote on offer"),
    ("master_", "an output of the master"),
    ("checker_", "an output of the checker"),
    ("standby_", "an output of the standby voter"),
    ("compare_", "all outputs of one copy"),
    ("state_", "the flip-flops of one copy"),
];

pub fn explain(module: &mut Module) {
    let mut known = FxHashMap::default();
    for signal in &mut module.signals {
        // A name that was taken already ends in `_v2`.
        let words = signal.name.split('_').map(|word| word.trim_end_matches(|last: char| last.is_ascii_digit()));
        let plain = words.filter(|word| !["", "v"].contains(word)).collect::<Vec<&str>>().join("_");
        signal.meaning = known.entry(plain).or_insert_with_key(|plain| meaning(plain));
    }
}

fn meaning(plain: &str) -> &'static str {
    let exact = MEANINGS.iter().find(|(stem, _)| *stem == plain.strip_suffix("_q").unwrap_or(plain));
    let by_ending = || BY_ENDING.iter().find(|(ending, _)| plain.ends_with(ending));
    let by_beginning = || BY_BEGINNING.iter().find(|(beginning, _)| plain.starts_with(beginning));
    exact.or_else(by_beginning).or_else(by_ending).map_or("", |entry| entry.1)
}
