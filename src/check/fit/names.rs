//! What the name of a port says about it. Only English and the usual abbreviations are known.

const DIRECTIONS: [&str; 7] = ["i", "in", "input", "o", "out", "output", "io"];
const LOW: [&str; 9] = ["n", "ni", "no", "l", "bar", "neg", "low", "lo", "inv"];
const RESETS: [&str; 2] = ["rst", "reset"];
const TROUBLE: [&str; 14] = [
    "err", "fault", "fail", "mismatch", "alarm", "alert", "upset", "seu", "disagree", "diff", "bad", "wrong", "warn",
    "nomaj",
];
const HEALTH: [&str; 8] = ["ok", "good", "agree", "equal", "match", "same", "unanimous", "healthy"];

/// In lower case: `dataA_i` and `DATA_A_I` are both data, a and i, and `in0` is in and 0.
pub fn words(name: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut last = '_';
    for letter in name.chars() {
        let goes_on = last.is_alphanumeric()
            && last.is_numeric() == letter.is_numeric()
            && !(last.is_lowercase() && letter.is_uppercase());
        match words.last_mut() {
            _ if !letter.is_alphanumeric() => {}
            Some(word) if goes_on => word.extend(letter.to_lowercase()),
            _ => words.push(letter.to_lowercase().collect()),
        }
        last = letter;
    }
    words
}

/// The words that do not just tell an input from an output.
pub fn meaning(name: &str) -> Vec<String> {
    words(name).into_iter().filter(|word| !DIRECTIONS.contains(&word.as_str())).collect()
}

/// What stands before and after a stem within one word: `a` and `n` for `aresetn`, but nothing for `first`.
fn around<'a>(word: &'a str, stems: &[&str]) -> Option<(&'a str, &'a str)> {
    stems.iter().filter_map(|stem| word.split_once(stem)).find(|(before, after)| {
        (before.len() <= 1 || ["sys", "soft", "sync", "async", "na", "ns"].contains(before))
            && ["", "n", "b", "l", "z", "p", "h", "i", "ni", "in"].contains(after)
    })
}

/// `i_clk` and `aclk`, but not `clk_en`.
pub fn is_clock(name: &str) -> bool {
    let controls = ["en", "ena", "enable", "ce", "sel", "select", "gate", "ok", "good", "valid", "locked", "stop"];
    let words = words(name);
    words.iter().any(|word| around(word, &["clk", "clock"]).is_some() || word == "ck")
        && !words.iter().any(|word| controls.contains(&word.as_str()))
}

pub fn is_reset(name: &str) -> bool {
    words(name).iter().any(|word| around(word, &RESETS).is_some())
}

/// The level that asserts a reset, if its name states one. A plain `rst` does not.
pub fn reset_level(name: &str) -> Option<bool> {
    let words = meaning(name);
    let glued = words.iter().find_map(|word| around(word, &["rst", "reset", "clr", "clear", "res", "por"]));
    let (before, after) = glued.unwrap_or_default();
    let follows = |marks: &[&str]| words.iter().skip(1).any(|word| marks.contains(&word.as_str()));
    let is_low = before.starts_with('n')
        || ["n", "b", "l", "z", "ni"].contains(&after)
        || words.first().is_some_and(|word| word == "n")
        || follows(&LOW)
        || follows(&["b", "an", "sn", "na"]);
    let is_high = ["p", "h"].contains(&after) || follows(&["p", "h", "hi", "high", "pos"]);
    (is_low || is_high).then_some(!is_low)
}

/// The name of an output or of a record's field, taken apart.
pub struct OutputName {
    /// Without direction, polarity, underscores and capitals.
    pub stem: String,
    pub is_active_low: bool,
}

impl OutputName {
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
    words.push(OutputName::new(name).stem);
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
    let OutputName { stem, is_active_low } = OutputName::new(name);
    !is_active_low && ["vote", "voted", "voter", "majority", "maj"].contains(&stem.as_str())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reset_states_its_level_in_any_usual_spelling() {
        let low = "rst_n rstn nrst resetb aresetn rst_ni i_rst_n rst_l nRST HRESETn RST_B n_reset sys_rst_n_i rstN";
        for (names, level) in [(low, Some(false)), ("rst_p reset_high", Some(true)), ("rst reset_in arst b_rst", None)]
        {
            for name in names.split(' ') {
                assert_eq!((is_reset(name), reset_level(name)), (true, level), "{name}");
            }
        }
        assert!(!is_reset("first") && !is_reset("burst") && !is_clock("clk_en") && !is_clock("block"));
    }

    #[test]
    fn an_output_is_known_whatever_its_decoration() {
        for (name, stem, is_low) in [
            ("o_Mismatch", "mismatch", false),
            ("noMajority", "nomajority", false),
            ("no_majority_no", "nomajority", true),
            ("reply.ERR_N", "err", true),
            ("nerr", "err", true),
        ] {
            let found = OutputName::new(name);
            assert_eq!((found.stem.as_str(), found.is_active_low), (stem, is_low), "{name}");
        }
    }
}
