//! `votersmith wrap`.

use std::path::PathBuf;

use serde_json::json;

use super::sources::Files;
use super::voters::refuse_overwriting;
use super::{Console, Status};
use crate::error::Result;
use crate::files::write_file;
use crate::report::Page;
use crate::spec::Options;
use crate::wrap::wrap;

#[derive(clap::Args)]
pub struct Args {
    /// Where to write the wrapper [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    options: Options,
}

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    let sources = args.files.sources()?;
    let inputs: Vec<Option<PathBuf>> = sources.files.iter().cloned().map(Some).collect();
    refuse_overwriting(&inputs.iter().collect::<Vec<_>>(), &[("--out", &args.out)])?;
    let wrapper = wrap(&crate::design::Workspace::new(&sources)?, &args.options, command())?;
    args.out.iter().try_for_each(|path| write_file(path, &wrapper.text))?;
    let (text, file) =
        (args.out.is_none().then_some(wrapper.text), args.out.as_ref().map(|path| path.to_string_lossy()));
    let json = json!({"name": wrapper.name, "copies": wrapper.spec.channels(), "voted_bits": wrapper.spec.width, "added_ports": wrapper.added_ports, "file": file, "text": text});
    console.show(&Page { text: text.unwrap_or_default(), json })?;
    Ok(Status::Good)
}

/// This command as a shell would take it, on one line of ASCII.
fn command() -> String {
    let quoted = |word: std::ffi::OsString| {
        let word: String = word
            .to_string_lossy()
            .chars()
            .map(|letter| if letter == ' ' || letter.is_ascii_graphic() { letter } else { '?' })
            .collect();
        let is_plain = word.chars().all(|letter| letter.is_ascii_alphanumeric() || "-_=.,/".contains(letter));
        if is_plain { format!(" {word}") } else { format!(" '{}'", word.replace('\'', "'\\''")) }
    };
    std::env::args_os().skip(1).map(quoted).fold("votersmith".into(), |command, word| command + &word)
}
