//! What a Verilog wrapper does about macros.
//!
//! A macro that stands for a number stays in the wrapper's text. Conditions are resolved, so the wrapper has the
//! ports that the module has under the given macros, and it refuses to compile where the module would have others.

use crate::design::Workspace;
use crate::design::header::{Hdl, Interface, PREDEFINED, Preprocessor};

pub struct Written {
    pub top: Interface,
    /// The macros that the ports or parameters depend on, and whether each has to be defined.
    pub conditions: Vec<(String, bool)>,
    pub timescale: Option<String>,
    pub notes: Vec<String>,
}

impl Written {
    pub fn of(workspace: &Workspace) -> Self {
        let plain = workspace.preprocessed(|_| {});
        let header = |flipped: Option<&String>| {
            let read = workspace.preprocessed(|reader: &mut Preprocessor| {
                (reader.kept, reader.flipped) = (plain.constants(), flipped.cloned());
            });
            Hdl::Verilog.interfaces(&read.text).into_iter().find(|module| module.name == workspace.top.name)
        };
        let top = header(None).unwrap_or_else(|| workspace.top.clone());
        let differs = |other: Interface| other.ports != top.ports || other.parameters != top.parameters;
        let (mut conditions, mut notes) = (Vec::new(), Vec::new());
        for (name, is_defined) in &plain.tested {
            if !plain.is_steady(name) || !header(Some(name)).is_some_and(differs) {
                continue;
            }
            let state = if *is_defined { "with" } else { "without" };
            // A guard on one of these would stop every simulator.
            if PREDEFINED.contains(&name.as_str()) {
                notes.push(format!("the wrapper has the ports and parameters that {} has {state} the macro {name}. Any others stay unconnected.", top.name));
            } else {
                notes.push(format!(
                    "the wrapper is made for {} {state} the macro {name}, and compiles only so.",
                    top.name
                ));
                conditions.push((name.clone(), *is_defined));
            }
        }
        Self { top, conditions, timescale: plain.timescale.clone(), notes }
    }
}
