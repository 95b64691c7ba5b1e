//! No module imports against the table in `docs/architecture.md`.

use crate::shell::Shell;

fn quoted(cell: &str) -> impl Iterator<Item = &str> {
    cell.split('`').skip(1).step_by(2)
}

/// Each module with another that it uses and may not, given lines like `src/sim/mod.rs:crate::gates`.
fn trespasses<'a>(table: &str, imports: &'a str) -> Vec<&'a str> {
    let rows: Vec<Vec<&str>> =
        table.lines().filter(|line| line.starts_with("| `")).map(|line| line.split('|').collect()).collect();
    let is_allowed = |line: &str| {
        let (module, used) = (line.split(['/', '.']).nth(1).unwrap(), line.rsplit("::").next().unwrap());
        let may_use = rows
            .iter()
            .find(|row| quoted(row[1]).any(|name| name == module))
            .map_or("", |row| row[3].split(';').next().unwrap());
        [module, "cleanup", "error", "files", "keywords", "numbers"].contains(&used)
            || may_use.contains("all above")
            || quoted(may_use).any(|name| name == used)
    };
    imports.lines().filter(|line| !is_allowed(line)).collect()
}

#[test]
fn imports_follow_the_table() {
    let table = include_str!("../../docs/architecture.md");
    let imports = Shell::new().good("cd \"$ROOT\" && grep -rEo 'crate::[a-z_]+' src --exclude='*tests.rs' --exclude-dir=tests --exclude-dir=testing");
    assert_eq!(trespasses(table, &imports), [""; 0]);
    assert_eq!(trespasses(table, "src/model/mod.rs:crate::voter").len(), 1);
}
