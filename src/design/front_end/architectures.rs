//! Entities with several architectures. GHDL 2.0 synthesises the first where VHDL says the last, and
//! gives the modules of all of them one name. So each but the last gets an entity of its own.

use std::ops::Range;

use super::scopes::{Scope, clauses_before};
use crate::design::Workspace;
use crate::design::copies::{Edit, SourceCopy, UnitKind};
use crate::design::header::{Hdl, Token};
use crate::error::{Result, refuse};

/// A number behind an entity's name reads as the value of a generic, so the module is still known as the entity's.
const FIRST_SUFFIX: usize = 900_000_001;

pub struct Moved<'a, 'b> {
    pub entity: &'a Scope<'b>,
    architecture: &'a Scope<'b>,
    new_entity: String,
}

pub fn moved<'a, 'b>(workspace: &Workspace, scopes: &'a [Scope<'b>]) -> Result<Vec<Moved<'a, 'b>>> {
    let order = workspace.files_in(Hdl::Vhdl);
    let mut architectures: Vec<&Scope> = scopes.iter().filter(|scope| scope.kind == UnitKind::Architecture).collect();
    architectures.sort_by_key(|scope| order.iter().position(|name| *name == scope.copy.name));
    let mut moved = Vec::new();
    for (place, &architecture) in architectures.iter().enumerate() {
        let last = architectures.iter().rfind(|other| other.name == architecture.name);
        let is_last = last.is_some_and(|last| last.tokens[1].is(architecture.tokens[1].text));
        let entity = scopes.iter().find(|scope| scope.kind == UnitKind::Entity && scope.name == architecture.name);
        if let Some(entity) = entity.filter(|_| !is_last) {
            moved.push(Moved { entity, architecture, new_entity: format!("{}_{}", entity.name, FIRST_SUFFIX + place) });
        }
    }
    let configures_top =
        |scope: &&Scope| scope.kind == UnitKind::Configuration && scope.tokens[3].is(&workspace.top.name);
    if let Some(configuration) = scopes.iter().find(configures_top).filter(|_| !moved.is_empty()) {
        refuse!(
            "{}: the configuration `{}` may choose among architectures, and a configuration of the top is not applied. \
             Leave it out, and name the architectures in the instances, as in `entity work.voter(rtl)`",
            configuration.copy.place(configuration.tokens[0].start),
            configuration.name
        );
    }
    Ok(moved)
}

impl Moved<'_, '_> {
    /// `dropped` are ranges of the entity's text that the new one is not to have.
    pub fn edits(&self, copy: &SourceCopy, dropped: &[Range<usize>]) -> Vec<Edit> {
        let heading = &self.architecture.tokens;
        let renamed = |token: &Token| (token.start..token.start + token.text.len(), self.new_entity.clone());
        let names_it = |five: &&[Token]| {
            (five[0].is(".") || five[0].is("entity"))
                && five[1].is(&self.entity.name)
                && five[2].is("(")
                && five[3].is(heading[1].text)
                && five[4].is(")")
        };
        let mut edits: Vec<Edit> = copy.tokens().windows(5).filter(names_it).map(|five| renamed(&five[1])).collect();
        if copy.name == self.architecture.copy.name {
            edits.extend([(heading[0].start..heading[0].start, self.declaration(dropped)), renamed(&heading[3])]);
        }
        edits
    }

    /// The entity with its clauses, on one line so that the lines after it keep their numbers.
    fn declaration(&self, dropped: &[Range<usize>]) -> String {
        let (mut text, mut end) = (String::new(), 0);
        let is_kept = |token: &&Token| !dropped.iter().any(|range| range.contains(&token.start));
        let own = &self.entity.tokens;
        for token in clauses_before(self.entity.copy, own[0].start).iter().chain(own).filter(is_kept) {
            let is_its_name = token.start > own[0].start && token.is(&self.entity.name);
            text += if token.start == end { "" } else { " " };
            text += if is_its_name { &self.new_entity } else { token.text };
            end = token.start + token.text.len();
        }
        text + " "
    }
}
