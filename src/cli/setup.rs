//! The commands that help to set votersmith up: `init`, `schema`, `completions`, `man` and `doctor`.

use std::path::{Path, PathBuf};

use clap::CommandFactory;
use serde_json::json;

use super::voters::USUAL_FILE;
use super::{Cli, Console, Status};
use crate::emit::{Template, render};
use crate::error::{Error, Result, refuse};
use crate::files::write_file;
use crate::report::{self, Page};
use crate::tools::survey;

const SCHEMA_FILE: &str = "votersmith.schema.json";

#[derive(clap::Subcommand)]
pub enum Command {
    /// Write a commented votersmith.toml, and the schema that gives editors completion for it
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
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
    },
    /// List the outside tools that are found, and what each enables
    #[command(after_help = "Example:\n  votersmith doctor")]
    Doctor,
}

pub fn run(command: &Command, console: &Console) -> Result<Status> {
    let text = |bytes: Vec<u8>| {
        let text = String::from_utf8_lossy(&bytes).into_owned();
        Page { json: json!({"text": text}), text }
    };
    let mut bytes = Vec::new();
    console.show(&match command {
        Command::Init => init()?,
        Command::Schema => Page { text: format!("{:#}\n", schema()), json: schema() },
        Command::Completions { shell } => {
            clap_complete::generate(*shell, &mut Cli::command(), "votersmith", &mut bytes);
            text(bytes)
        }
        Command::Man { out: Some(folder) } => {
            let written =
                std::fs::create_dir_all(folder).and_then(|()| clap_mangen::generate_to(Cli::command(), folder));
            written.map(|()| text(bytes)).map_err(|cause| Error::io("write", folder, cause))?
        }
        Command::Man { out: None } => {
            clap_mangen::Man::new(Cli::command()).render(&mut bytes).map(|()| text(bytes)).map_err(Error::bug)?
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
    Ok(Page {
        text: format!("wrote {}; now run `votersmith build`\n", names.join(" and ")),
        json: json!({"files": names}),
    })
}
