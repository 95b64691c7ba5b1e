//! The time that each reference value takes, beside the start of a process that does nothing.

mod support;

use support::votersmith;

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let time = |row: &'static str| {
        let cells: Vec<&str> = row.split(',').collect();
        let names = "need inputs spares dormancy rate repair-rate crews coverage voter-rate voters stages".split(' ');
        let mut flags: String = names.zip(&cells[1..]).map(|(name, value)| format!(" --{name} {value}")).collect();
        if !cells[13].is_empty() {
            flags += &format!(" --{} {}", if cells[12] == "mission_time" { "goal" } else { "time" }, cells[13]);
        }
        let run = votersmith(folder.path(), 3, &format!("reliability {flags}"));
        assert!(String::from_utf8_lossy(&run.output.stdout).contains("mean time to failure"));
        (run.seconds, cells[0])
    };
    let rows = include_str!("../tests/cases/reliability.csv").lines().skip(2);
    let (seconds, row) = rows.map(time).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    let idle = votersmith(folder.path(), 11, "--version").seconds;
    println!("The slowest row, {row}: {:.1} ms, or {:.1} times --version", 1000.0 * seconds, seconds / idle);
}
