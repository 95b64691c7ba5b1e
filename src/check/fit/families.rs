//! Ports that are copies of one thing: `tag_a`, `tag_b` and `tag_c`, or the elements of an array.

use indexmap::IndexMap;

use super::names;
use super::parts::Part;
use super::selection::Selection;

#[derive(Clone)]
pub struct Family {
    /// What the names share, without directions.
    pub stem: Vec<String>,
    /// What tells each member from the others.
    pub labels: Vec<String>,
    /// Of equal width, in the order of their declaration.
    pub members: Vec<Selection>,
}

impl Family {
    /// Members without labels of their own are numbered.
    pub fn numbered(name: &str, members: Vec<Selection>) -> Self {
        Self {
            stem: names::meaning(name),
            labels: (0..members.len()).map(|label| label.to_string()).collect(),
            members,
        }
    }

    pub fn width(&self) -> usize {
        self.members[0].width()
    }

    pub fn member(&self, label: &str) -> Option<&Selection> {
        self.labels.iter().position(|own| own == label).map(|place| &self.members[place])
    }

    /// Whether the labels are letters or numbers, as those of channels mostly are.
    pub fn is_counted(&self) -> bool {
        self.labels.iter().all(|label| label.len() == 1 || label.parse::<u32>().is_ok())
    }
}

/// Names that differ in one word, or in their first or last letter. A port may be in several families.
pub fn families(parts: &[&Part]) -> Vec<Family> {
    let mut found: IndexMap<(Vec<String>, usize), Family> = IndexMap::new();
    for part in parts {
        for (pattern, label) in patterns(part.name()) {
            let stem = names::meaning(&pattern.join("_"));
            let empty = || Family { stem, labels: Vec::new(), members: Vec::new() };
            let family = found.entry((pattern, part.whole.width())).or_insert_with(empty);
            if !family.labels.contains(&label) {
                family.labels.push(label);
                family.members.push(part.whole.clone());
            }
        }
    }
    found.into_values().filter(|family| family.members.len() > 1).collect()
}

/// Each way to leave a label out of a name, with that label.
fn patterns(name: &str) -> Vec<(Vec<String>, String)> {
    let words = names::words(name);
    let mut patterns = Vec::new();
    for (place, word) in words.iter().enumerate() {
        let mut add = |rest: String, label: &str| {
            let mut pattern = words.clone();
            pattern[place] = rest;
            patterns.push((pattern, label.to_owned()));
        };
        add("*".into(), word);
        if word.len() > 1 && word.bytes().all(|letter| letter.is_ascii_alphabetic()) {
            add(format!("*{}", &word[1..]), &word[..1]);
            add(format!("{}*", &word[..word.len() - 1]), &word[word.len() - 1..]);
        }
    }
    patterns
}

/// The ports, and also single bits such as `a0` to `a7` taken together.
pub fn with_numbered_groups(parts: &[&Part]) -> Vec<Selection> {
    let mut groups: IndexMap<&str, Vec<(u32, Selection)>> = IndexMap::new();
    for part in parts.iter().filter(|part| part.whole.width() == 1) {
        let stem = part.name().trim_end_matches(|digit: char| digit.is_ascii_digit());
        if let Ok(index) = part.name()[stem.len()..].parse() {
            groups.entry(stem).or_default().push((index, part.whole.clone()));
        }
    }
    let joined = |mut bits: Vec<(u32, Selection)>| {
        bits.sort_by_key(|bit| bit.0);
        Selection::joined(&bits.into_iter().map(|bit| bit.1).collect::<Vec<_>>())
    };
    let groups = groups.into_values().filter(|bits| bits.len() > 1).map(joined);
    parts.iter().map(|part| part.whole.clone()).chain(groups).collect()
}

/// The ways to see three copies of a vote among some outputs.
pub fn triples(parts: &[&Part]) -> Vec<Family> {
    let mut found = families(parts);
    for part in parts.iter().filter(|part| !names::is_flag(part.name())) {
        let as_wide = parts.iter().filter(|other| other.whole.width() == part.whole.width());
        let as_wide = as_wide.filter(|other| !names::is_flag(other.name())).map(|other| other.whole.clone());
        found.push(Family::numbered("", as_wide.collect()));
        found.push(Family::numbered(part.name(), part.in_order()));
    }
    let mut triples: Vec<Family> = Vec::new();
    for family in found.into_iter().filter(|family| family.members.len() == 3) {
        let is_known =
            |known: &Family| family.members.iter().all(|new| known.members.iter().any(|old| old.bits == new.bits));
        if family.members.iter().all(|member| member.width() == family.width()) && !triples.iter().any(is_known) {
            triples.push(family);
        }
    }
    triples
}
