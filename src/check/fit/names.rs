//! What the name of an output or a control says about it. Only English and the usual abbreviations are known.

use crate::design::port_names::LOW;
pub use crate::design::port_names::{meaning, words};

const TROUBLE: [&str; 14] = [
    "err", "fault", "fail", "mismatch", "alarm", "alert", "upset", "seu", "disagree", "diff", "bad", "wrong", "warn",
    "nomaj",
];
const HEALTH: [&str; 8] = ["ok", "good", "agree", "equal", "match", "same", "unanimous", "healthy"];

/// The name of a port or of a record's field, taken apart.
pub struct SignalName {
    /// Without direction, polarity, underscores and capitals.
    pub stem: String,
    pub is_active_low: bool,
}

impl SignalName {
    pub fn new(name: &str) -> Self {
        let mut words = meaning(name.rsplit('.').next().unwrap_or(name));
        let count = words.len();
        if count > 1 && LOW.contains(&words[count - 1].as_str()) {
            words.pop();
        } else if count > 1 && words[0] == "n" {
            words.remove(0);
        }
        let stem = words.concat();
        let glued = stem.strip_suffix('n').or(stem.strip_prefix('n'));
        match glued.filter(|rest| TROUBLE.contains(rest) || ["error", "nomajority"].contains(rest)) {
            Some(rest) => Self { stem: rest.into(), is_active_low: true },
            None => Self { stem, is_active_low: words.len() < count },
        }
    }
}

/// True for a name that tells of trouble, such as `tmrErr`, and false for one such as `all_equal` or `no_error`.
pub fn tells_of_trouble(name: &str) -> Option<bool> {
    let mut words = meaning(name);
    words.push(SignalName::new(name).stem);
    let has = |stems: &[&str]| words.iter().any(|word| stems.iter().any(|stem| word.starts_with(stem)));
    let is_negated = ["no", "not"].contains(&words[0].as_str()) || words.iter().any(|word| word == "free");
    match (has(&TROUBLE), has(&HEALTH)) {
        _ if has(&["nomaj"]) => Some(true),
        (false, false) | (true, true) => None,
        (trouble, _) => Some(trouble != is_negated),
    }
}

pub fn is_flag(name: &str) -> bool {
    tells_of_trouble(name).is_some() || meaning(name).iter().any(|word| ["flag", "status"].contains(&word.as_str()))
}

pub fn is_vote(name: &str) -> bool {
    let SignalName { stem, is_active_low } = SignalName::new(name);
    // One more letter or digit tells the copies of a triple voter apart.
    let is_named = |word: &&str| stem.strip_prefix(word).is_some_and(|label| label.len() <= 1);
    !is_active_low && ["vote", "voted", "voter", "majority", "maj"].iter().any(is_named)
}

/// `voted_n` and `y_n`, but not `rst_n`, which may well be the plain vote on three active-low signals.
pub fn is_inverse_vote(name: &str) -> bool {
    match meaning(name).as_slice() {
        [stem, mark] if ["n", "no", "bar", "inv"].contains(&mark.as_str()) => {
            is_vote(stem) || ["y", "z", "q", "result"].contains(&stem.as_str())
        }
        _ => false,
    }
}

pub fn may_be_active_low(name: &str) -> bool {
    let is_marked = |word: &String| LOW.contains(&word.as_str()) || word.starts_with('n') || word.ends_with('n');
    meaning(name).iter().any(is_marked)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_output_is_known_whatever_its_decoration() {
        for (name, stem, is_low) in [
            ("o_Mismatch", "mismatch", false),
            ("noMajority", "nomajority", false),
            ("no_majority_no", "nomajority", true),
            ("reply.ERR_N", "err", true),
            ("nerr", "err", true),
        ] {
            let found = SignalName::new(name);
            assert_eq!((found.stem.as_str(), found.is_active_low), (stem, is_low), "{name}");
        }
    }
}
