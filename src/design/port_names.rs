//! What the name of a port says about clocks and resets. Only English and the usual abbreviations are known.

const DIRECTIONS: [&str; 7] = ["i", "in", "input", "o", "out", "output", "io"];
pub const LOW: [&str; 9] = ["n", "ni", "no", "l", "bar", "neg", "low", "lo", "inv"];
const RESETS: [&str; 2] = ["rst", "reset"];
const CLEARS: [&str; 4] = ["clr", "res", "por", "init"];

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
    let fits = |stem: &&str| {
        let (before, after) = word.split_once(stem)?;
        // Many words end like the short stems, and few like the others.
        let is_prefix = before.len() <= 1 || !(CLEARS.contains(stem) || ends_a_plain_word(before, stem));
        (is_prefix && ["", "n", "b", "l", "z", "p", "h", "i", "ni", "in", "x"].contains(&after))
            .then_some((before, after))
    };
    stems.iter().find_map(fits)
}

fn ends_a_plain_word(before: &str, stem: &str) -> bool {
    stem == "rst" && ["fi", "bu", "wo"].iter().any(|start| before.ends_with(start))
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

/// `clr` and `por_n`, which are the reset only where no other input is.
pub fn is_clear(name: &str) -> bool {
    matches!(meaning(name).as_slice(), [word, marks @ ..]
        if around(word, &CLEARS).is_some() && marks.iter().all(|mark| LOW.contains(&mark.as_str())))
}

/// The level that asserts a reset, if its name states one. A plain `rst` does not.
pub fn reset_level(name: &str) -> Option<bool> {
    let words = meaning(name);
    let glued = words.iter().find_map(|word| around(word, &[&RESETS[..], &["clear"], &CLEARS].concat()));
    let (before, after) = glued.unwrap_or_default();
    let follows = |marks: &[&str]| words.iter().skip(1).any(|word| marks.contains(&word.as_str()));
    let is_low = ["n", "na", "ns", "nsys"].contains(&before)
        || ["n", "b", "l", "z", "ni"].contains(&after)
        || words.first().is_some_and(|word| word == "n")
        || follows(&LOW)
        || follows(&["b", "an", "sn", "na", "rbi"]);
    let is_high = ["p", "h"].contains(&after) || follows(&["p", "h", "hi", "high", "pos"]);
    (is_low || is_high).then_some(!is_low)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reset_states_its_level_in_any_usual_spelling() {
        let low = "rst_n rstn nrst resetb aresetn rst_ni i_rst_n rst_l nRST HRESETn RST_B n_reset sys_rst_n_i rstN \
            hwrstn coreresetn Rst_RBI";
        for (names, level) in
            [(low, Some(false)), ("rst_p reset_high", Some(true)), ("rst reset_in arst b_rst nocreset", None)]
        {
            for name in names.split(' ') {
                assert_eq!((is_reset(name), reset_level(name)), (true, level), "{name}");
            }
        }
        assert!(!is_reset("first") && !is_reset("burst") && !is_clock("clk_en") && !is_clock("block"));
        assert!(is_clock("coreclk") && is_clear("aclr_n") && !is_clear("clr_errors") && !is_reset("awburst"));
    }
}
