//! A look at the sizes that an FST file states, before its reader reserves memory for them and ends the program.

/// No compression in FST expands a block by more.
const MOST_EXPANSION: u64 = 1 << 16;

/// Whether each block lies within the file, and states only sizes that it could hold.
pub fn has_plausible_sizes(file: &[u8]) -> bool {
    let number = |bytes: &[u8], at: usize| Some(u64::from_be_bytes(*bytes.get(at..)?.first_chunk()?));
    let mut rest = file;
    while let [kind, after @ ..] = rest {
        let Some(length) = number(after, 0).and_then(|length| usize::try_from(length).ok()) else { return false };
        let Some((block, next)) = after.split_at_checked(length.max(8)) else { return false };
        let places = match kind {
            // The header counts scopes, variables, signals and blocks.
            0 => vec![40, 48, 56, 64],
            // Value changes end with the sizes of their time table.
            1 | 5 | 8 => [24, 16, 8].map(|back| length.saturating_sub(back)).into(),
            3 => vec![8, 16],
            4 | 6 | 7 | 254 => vec![8],
            _ => Vec::new(),
        };
        let most = MOST_EXPANSION * if *kind == 0 { file.len() } else { length } as u64;
        if !places.into_iter().all(|at| number(block, at).is_some_and(|size| size <= most)) {
            return false;
        }
        rest = next;
    }
    true
}
