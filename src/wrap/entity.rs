//! The top entity in the user's own words. The copy that GHDL reads has other libraries, and bounds on open ports.

use crate::design::Workspace;
use crate::design::header::{Declaration, Hdl, Interface, tokens};
use crate::files::read_text;

const LARGEST_FILE_MIB: u64 = 64;

/// What stands behind `translate_off` is left out, as it is from the copy.
pub fn as_written(workspace: &Workspace) -> Interface {
    let top = &workspace.top;
    let entity = |text: &str| Hdl::Vhdl.interfaces(text).into_iter().find(|entity| entity.name == top.name);
    let home = workspace.compile_order().find(|copy| copy.language == Hdl::Vhdl && entity(&copy.text).is_some());
    let Some(written) = home.and_then(|copy| entity(&read_text(&copy.origin, LARGEST_FILE_MIB).ok()?)) else {
        return top.clone();
    };
    let own_words = |copied: &[Declaration], written: &[Declaration]| -> Vec<Declaration> {
        copied.iter().map(|own| written.iter().find(|other| other.name == own.name).unwrap_or(own).clone()).collect()
    };
    let (parameters, ports) = (own_words(&top.parameters, &written.parameters), own_words(&top.ports, &written.ports));

    // A clause is known by what follows its library's name.
    let tail =
        |clause: &str| clause.rsplit_once(' ').and_then(|(_, last)| last.split_once('.')).map(|pair| pair.1.to_owned());
    let is_copied = |clause: &String| {
        top.context.contains(clause)
            || (tail(clause).is_some() && top.context.iter().any(|own| tail(own) == tail(clause)))
    };
    let declarations = parameters.iter().chain(&ports).flat_map(|own| own.default.iter().chain([&own.data_type]));
    let uses: Vec<String> = written
        .context
        .iter()
        .filter(|clause| is_copied(clause))
        .chain(declarations)
        .map(|text| text.to_lowercase())
        .collect();
    let is_needed = |clause: &String| match &tokens(Hdl::Vhdl, &clause.to_lowercase())[..] {
        [word, names @ ..] if word.is("library") => {
            names.iter().any(|name| uses.iter().any(|text| text.contains(&format!("{}.", name.text))))
        }
        _ => false,
    };
    let context = written.context.iter().filter(|clause| is_copied(clause) || is_needed(clause)).cloned().collect();
    Interface { context, parameters, ports, ..top.clone() }
}
