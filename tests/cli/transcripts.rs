//! Runs every `console` block of the README, the docs and `tests/transcripts`.
//!
//! `$ ` starts a command and `> ` continues it. Its output follows, then `[exit N]` unless N is 0.
//! A last line of `...` stands for the rest of the output. `BLESS=1` rewrites the files to match,
//! and `PAGE=wrap` takes only the files with that in their name.

use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::shell::{ROOT, Shell};

#[test]
fn every_transcript_shows_what_really_happens() {
    let root = Path::new(ROOT);
    let listed = ["docs", "tests/transcripts"].into_iter().flat_map(|folder| fs::read_dir(root.join(folder)).unwrap());
    let pages =
        listed.map(|entry| entry.unwrap().path()).filter(|path| path.extension().is_some_and(|ending| ending == "md"));
    let only = std::env::var("PAGE").unwrap_or_default();
    let pages: Vec<PathBuf> =
        pages.chain([root.join("README.md")]).filter(|page| page.to_string_lossy().contains(&only)).collect();
    let differences: String = pages.par_iter().map(|page| difference(page)).collect();
    assert!(differences.is_empty(), "{differences}\nIf these changes are right, run the test with BLESS=1.");
}

fn difference(page: &Path) -> String {
    let written = fs::read_to_string(page).unwrap();
    let actual = replayed(&written);
    if std::env::var_os("BLESS").is_some() {
        fs::write(page, actual).unwrap();
        return String::new();
    }
    let shell = Shell::new();
    shell.write("written", written);
    shell.write("actual", actual);
    let changes = shell.run("diff -u written actual").stdout;
    if changes.is_empty() { changes } else { format!("\n{}\n{changes}", page.display()) }
}

/// The page with its commands' real output. All commands of a page share one folder.
fn replayed(page: &str) -> String {
    let shell = Shell::new().with("examples votersmith.toml tests/cases");
    let mut lines = page.lines().peekable();
    let (mut result, mut in_console) = (String::new(), false);
    while let Some(line) = lines.next() {
        result += &format!("{line}\n");
        in_console = if line.starts_with("```") { line == "```console" } else { in_console };
        let Some(start) = line.strip_prefix("$ ").filter(|_| in_console) else { continue };
        let mut script = start.to_owned();
        while let Some(more) = lines.next_if(|line| line.starts_with("> ")) {
            result += &format!("{more}\n");
            script += &format!("\n{}", &more[2..]);
        }
        let shown: Vec<&str> =
            std::iter::from_fn(|| lines.next_if(|line| !line.starts_with("$ ") && *line != "```")).collect();
        let ran = shell.run(&format!("exec 2>&1\n{script}"));
        let cut = shown.iter().position(|line| *line == "...");
        result.extend(
            ran.stdout
                .lines()
                .take(cut.unwrap_or(usize::MAX))
                .chain(cut.map(|_| "..."))
                .map(|line| format!("{line}\n")),
        );
        if ran.status != 0 {
            result += &format!("[exit {}]\n", ran.status);
        }
    }
    result
}
