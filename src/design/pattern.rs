//! A user's pattern for names in a design.

/// A hierarchical name with `*` for any text. It covers all bits of what it names, and all that is inside it.
#[derive(Debug, Clone)]
pub struct Pattern(pub String);

impl Pattern {
    pub fn covers(&self, name: &str) -> bool {
        let ends = name.match_indices(['.', '[']).map(|(end, _)| end).chain([name.len()]);
        ends.into_iter().any(|end| self.is_match(&name[..end]))
    }

    fn is_match(&self, name: &str) -> bool {
        let mut parts: Vec<&str> = self.0.split('*').collect();
        let last = parts.pop().unwrap_or_default();
        let Some((first, middle)) = parts.split_first() else { return name == last };
        let inside = name.strip_prefix(first).and_then(|rest| rest.strip_suffix(last));
        inside.and_then(|inside| middle.iter().try_fold(inside, |rest, part| Some(rest.split_once(part)?.1))).is_some()
    }
}

#[test]
fn a_pattern_covers_bits_and_contents_but_not_longer_names() {
    let covers = |pattern: &str, name| Pattern(pattern.into()).covers(name);
    assert!(
        covers("c", "c[3]")
            && covers("u0", "u0.count")
            && covers("*safe*", "a.unsafe_q")
            && covers("u*.q[1]", "u_b.q[1]")
    );
    assert!(!covers("c", "count") && !covers("q", "u.q") && !covers("a*a", "a") && !covers("q[1]", "q[10]"));
}
