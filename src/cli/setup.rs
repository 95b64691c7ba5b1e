//! The commands that help to set votersmith up: `init`, `schema`, `completions`, `man` and `doctor`.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::voters::USUAL_FILE;
use super::{Console, Status};
use crate::emit::{Template, render};
use crate::error::{Error, Result, refuse};
use crate::files::write_file;
use crate::report::{self, Page};
use crate::tools::survey;

const SCHEMA_FILE: &str = "votersmith.schema.json";

#[derive(clap::Subcommand)]
pub enum Command {
    /// Start a spec file, votersmith.toml, which lists the voters of a project
    #[command(after_help = "Example:\n  votersmith init && votersmith build")]
    Init,
    /// Print the JSON Schema of spec files
    #[command(after_help = "Example:\n  votersmith schema > votersmith.schema.json")]
    Schema,
    /// Print completions for a shell
    #[command(after_help = "Example:\n  source <(votersmith completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(after_help = "Example:\n  votersmith man | man -l -")]
    Man {
        /// Write it, and one page for each command, into this folder
        #[arg(long, short, value_name = "DIR")]
        out: Option<PathBuf>,
    },
    /// List the outside tools that are found, and what each enables
    #[command(after_help = "Example:\n  votersmith doctor")]
    Doctor,
}

pub fn run(command: &Command, mut program: clap::Command, console: &Console) -> Result<Status> {
    let text = |bytes: Vec<u8>| {
        let text = String::from_utf8_lossy(&bytes);
        Page::new(text.to_string(), json!({"text": text}))
    };
    let mut bytes = Vec::new();
    console.show(&match command {
        Command::Init => init()?,
        Command::Schema => Page::new(format!("{:#}\n", schema()), schema()),
        Command::Completions { shell } => {
            clap_complete::generate(*shell, &mut program, "votersmith", &mut bytes);
            text(bytes)
        }
        Command::Man { out: Some(folder) } => {
            let written = std::fs::create_dir_all(folder).and_then(|()| clap_mangen::generate_to(program, folder));
            written.map(|()| text(bytes)).map_err(|cause| Error::io("write", folder, cause))?
        }
        Command::Man { out: None } => {
            clap_mangen::Man::new(program).render(&mut bytes).map(|()| text(bytes)).map_err(Error::bug)?
        }
        Command::Doctor => report::doctor::page(&survey()),
    })?;
    Ok(Status::Good)
}

fn schema() -> serde_json::Value {
    crate::spec::schema(crate::harden::design_schema())
}

fn init() -> Result<Page> {
    if Path::new(USUAL_FILE).symlink_metadata().is_ok() {
        refuse!("{USUAL_FILE} exists already, and was left as it is");
    }
    let mut files = vec![(USUAL_FILE, render(Template::FIRST_SPEC, &json!({"schema": SCHEMA_FILE}))?)];
    files
        .extend(Path::new(SCHEMA_FILE).symlink_metadata().is_err().then(|| (SCHEMA_FILE, format!("{:#}\n", schema()))));
    files.iter().try_for_each(|(name, text)| write_file(Path::new(name), text))?;
    let names: Vec<&str> = files.iter().map(|file| file.0).collect();
    Ok(Page::new(
        format!("Wrote {}. Edit the voter there, and then run `votersmith build`.\n", names.join(" and ")),
        json!({"files": names}),
    ))
}
