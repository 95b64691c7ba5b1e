use super::formula::Formula;

#[test]
fn common_tables_read_as_a_designer_would_write_them() {
    for (entries, pins, text) in
        [(0x6ff6, 4, "(a xor b) or (c xor d)"), (0xe8, 3, "a + b + c >= 2"), (0xca, 3, "b if c else a")]
    {
        assert_eq!(Formula::of_table(entries, pins).to_string(), text);
    }
}

/// The text is also a Python expression, but for its XOR, so it is judged just as it is printed.
#[test]
fn every_formula_gives_its_table() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut script = String::new();
    for pins in [2, 3, 4, 5, 6].repeat(40) {
        let (sums, weights) = (rng.u64(..), rng.u32(..));
        let counted =
            (0..64u32).map(|entry| (sums >> (entry.count_ones() + (entry & weights).count_ones()) & 1) << entry).sum();
        for entries in [rng.u64(..) & rng.u64(..), counted].map(|entries: u64| entries & u64::MAX >> (64 - (1 << pins)))
        {
            let text = Formula::of_table(entries, pins).to_string().replace("not ", "1-").replace(" xor ", " ^ ");
            script += &format!(
                "assert sum(int({text}) << n for n in range({}) for a, b, c, d, e, f in [[n >> k & 1 for k in range(6)]]) == {entries}\n",
                1 << pins
            );
        }
    }
    let folder = crate::testing::simulators::Folder::new();
    folder.write("tables.py", script);
    folder.run("python3 tables.py").assert_silent();
}
