//! The tip for an option that a command does not have. clap's own is often far-fetched.

use clap::Command;
use clap::error::{ContextKind, ContextValue, Error, ErrorKind};

use crate::error::likely_meant;

pub fn with_likely_tip(mut error: Error, root: &Command) -> Error {
    let Some(ContextValue::String(typed)) = error.get(ContextKind::InvalidArg).cloned() else { return error };
    let Some(typed) = typed.strip_prefix("--").filter(|_| error.kind() == ErrorKind::UnknownArgument) else {
        return error;
    };
    let words = std::env::args_os().skip(1);
    let command = words.fold(root, |command, word| command.find_subcommand(word).unwrap_or(command));
    let owners: Vec<&str> =
        root.get_subcommands().filter(|other| options(other).contains(&typed)).map(Command::get_name).collect();
    let mut tips = Vec::new();
    tips.extend(
        likely_meant(typed, &[options(command), vec!["json"]].concat())
            .map(|option| format!("did you mean '--{option}'?")),
    );
    if !owners.is_empty() {
        tips.push(format!("'--{typed}' is an option of these commands: {}", owners.join(", ")));
    }
    error.remove(ContextKind::SuggestedArg);
    error.remove(ContextKind::Suggested);
    // Its usage line shows the option that clap had guessed.
    error.remove(ContextKind::Usage);
    if !tips.is_empty() {
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(tips.into_iter().map(Into::into).collect()));
    }
    error
}

fn options(command: &Command) -> Vec<&str> {
    command.get_arguments().filter_map(|argument| argument.get_long()).collect()
}
