//! Verilog's preprocessor, as far as headers need it: conditions, macros and includes.
//!
//! It never fails. What it cannot expand stays as it is, and the front end has the last word on it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Hdl;
use super::tokens::{Token, bracketed, find, joined, split, tokens};

/// What Yosys defines by itself.
pub const PREDEFINED: [&str; 2] = ["SYNTHESIS", "YOSYS"];
/// Directives that take the rest of their line, and that say nothing of a header.
const LINE_DIRECTIVES: [&str; 6] =
    ["default_nettype", "line", "pragma", "begin_keywords", "unconnected_drive", "timescale"];
const BARE_DIRECTIVES: [&str; 5] = ["resetall", "celldefine", "endcelldefine", "end_keywords", "nounconnected_drive"];
const DEEPEST_NESTING: usize = 40;
/// Macros that use each other can grow without end.
const MOST_BYTES_EXPANDED: usize = 1 << 25;

#[derive(Debug, Clone, PartialEq)]
struct Macro {
    /// Each with its default. None for a macro without brackets.
    arguments: Option<Vec<(String, String)>>,
    body: String,
}

#[derive(Default)]
pub struct Preprocessor<'a> {
    /// The text of each file, by the name under which it is read or included.
    files: FxHashMap<&'a str, &'a str>,
    macros: FxHashMap<String, Macro>,
    bytes_expanded: usize,
    /// Macros whose uses stay in the text.
    pub kept: FxHashSet<String>,
    /// Every condition takes this macro the other way.
    pub flipped: Option<String>,
    /// Without comments, attributes and directives.
    pub text: String,
    /// The macros that a condition asked for, and whether each was defined then.
    pub tested: Vec<(String, bool)>,
    /// The macros that had more than one meaning.
    changed: FxHashSet<String>,
    /// The argument of the `timescale that is in force at the end.
    pub timescale: Option<String>,
}

/// One `ifdef, up to its `endif.
struct Condition {
    is_active: bool,
    is_settled: bool,
}

impl<'a> Preprocessor<'a> {
    pub fn new(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let one = || Macro { arguments: None, body: "1".into() };
        let macros = PREDEFINED.iter().map(|name| (name.to_string(), one())).collect();
        Self { files: files.into_iter().collect(), macros, ..Self::default() }
    }

    pub fn read(mut self, names: &[String]) -> Self {
        names.iter().for_each(|name| self.include(name, 0));
        self
    }

    /// Whether a later file finds the macro as every condition did.
    pub fn is_steady(&self, name: &str) -> bool {
        let is_defined = self.macros.contains_key(name);
        !self.changed.contains(name) && self.tested.iter().all(|test| test.0 != name || test.1 == is_defined)
    }

    /// The macros that stand for one number or string, here and in any later file.
    pub fn constants(&self) -> FxHashSet<String> {
        let is_constant = |name: &String, Macro { arguments, body }: &Macro| {
            let body = tokens(Hdl::Verilog, body);
            let starts_value = |first: char| first.is_ascii_digit() || "('\"$".contains(first);
            arguments.is_none()
                && !self.changed.contains(name)
                && body.first().is_some_and(|first| first.text.starts_with(starts_value))
                && [",", ":", ";"].iter().all(|mark| find(&body, mark).is_none())
        };
        self.macros.iter().filter(|(name, meaning)| is_constant(name, meaning)).map(|(name, _)| name.clone()).collect()
    }

    fn include(&mut self, name: &str, depth: usize) {
        if let Some(text) = self.files.get(name).copied() {
            self.text.push(' ');
            self.expand(text, depth);
            self.text.push(' ');
        }
    }

    fn expand(&mut self, text: &str, depth: usize) {
        self.bytes_expanded += if depth > 0 { text.len() + 16 } else { 0 };
        if depth > DEEPEST_NESTING || (depth > 0 && self.bytes_expanded > MOST_BYTES_EXPANDED) {
            return;
        }
        let all = tokens(Hdl::Verilog, text);
        let (mut rest, mut conditions) = (&all[..], Vec::<Condition>::new());
        while let Some(token) = rest.split_off_first() {
            let is_active = conditions.iter().all(|condition| condition.is_active);
            match token.text.strip_prefix('`') {
                Some(word @ ("ifdef" | "ifndef")) => {
                    let name = rest.split_off_first();
                    let holds = is_active && self.test(name) == (word == "ifdef");
                    conditions.push(Condition { is_active: holds, is_settled: holds || !is_active });
                }
                Some(word @ ("elsif" | "else")) => {
                    let name = if word == "elsif" { rest.split_off_first() } else { None };
                    if let Some(last) = conditions.last_mut() {
                        last.is_active = !last.is_settled && (word == "else" || self.test(name));
                        last.is_settled |= last.is_active;
                    }
                }
                Some("endif") => drop(conditions.pop()),
                Some("define") => {
                    let line = rest_of_line(text, token, &mut rest);
                    if is_active {
                        self.define(line);
                    }
                }
                _ if !is_active => {}
                Some("undef") => {
                    if let Some(name) = rest.split_off_first().filter(|name| self.macros.contains_key(name.text)) {
                        self.macros.remove(name.text);
                        self.changed.insert(name.text.into());
                    }
                }
                Some("include") => {
                    let name = rest.split_off_first().map_or("", |name| name.text.trim_matches('"'));
                    self.include(name, depth + 1);
                }
                Some(word) if LINE_DIRECTIVES.contains(&word) => {
                    let line = rest_of_line(text, token, &mut rest);
                    if word == "timescale" {
                        self.timescale = Some(joined(&tokens(Hdl::Verilog, line)));
                    }
                }
                Some(word) if BARE_DIRECTIVES.contains(&word) => {}
                Some(name) if self.macros.contains_key(name) && !self.kept.contains(name) => {
                    let body = self.macros[name].applied(&mut rest);
                    self.text.extend(token.follows_space.then_some(' '));
                    self.expand(&body, depth + 1);
                }
                _ => {
                    self.text.extend(token.follows_space.then_some(' '));
                    self.text.push_str(token.text);
                }
            }
        }
    }

    fn test(&mut self, name: Option<&Token>) -> bool {
        let name = name.map_or("", |name| name.text);
        let test = (name.to_owned(), self.macros.contains_key(name));
        let holds = test.1 != (self.flipped.as_deref() == Some(name));
        self.tested.extend((!self.tested.contains(&test)).then_some(test));
        holds
    }

    fn define(&mut self, line: &str) {
        let line = line.replace("\\\r\n", "\n").replace("\\\n", "\n");
        let all = tokens(Hdl::Verilog, &line);
        let Some((name, mut body)) = all.split_first() else { return };
        let mut arguments = None;
        if body.first().is_some_and(|first| first.is("(") && !first.follows_space) {
            let list = bracketed(body);
            let argument =
                |item: &[Token]| Some((item.first()?.text.into(), joined(item.get(2..).unwrap_or_default())));
            arguments = Some(split(list, ",").into_iter().filter_map(argument).collect());
            body = body.get(list.len() + 2..).unwrap_or_default();
        }
        let meaning = Macro { arguments, body: joined(body) };
        if self.macros.insert(name.text.into(), meaning.clone()).is_some_and(|earlier| earlier != meaning) {
            self.changed.insert(name.text.into());
        }
    }
}

impl Macro {
    /// Its body, with the arguments that it takes from the front of `rest`.
    fn applied(&self, rest: &mut &[Token]) -> String {
        let mut values = FxHashMap::default();
        if let Some(arguments) = self.arguments.as_ref().filter(|_| rest.first().is_some_and(|first| first.is("("))) {
            let list = bracketed(rest);
            let mut given = split(list, ",").into_iter();
            for (name, default) in arguments {
                let value = given.next().filter(|value| !value.is_empty()).map_or_else(|| default.clone(), joined);
                values.insert(name.as_str(), value);
            }
            *rest = rest.get(list.len() + 2..).unwrap_or_default();
        }
        // Two backticks join what stands on their sides.
        let mut text = String::new();
        for piece in self.body.replace("`\"", "\"").split("``") {
            for token in tokens(Hdl::Verilog, piece) {
                text.extend(token.follows_space.then_some(' '));
                text.push_str(values.get(token.text).map_or(token.text, String::as_str));
            }
        }
        text
    }
}

/// What follows a directive on its line, and on those that a backslash joins to it. Its tokens leave `rest`.
fn rest_of_line<'a>(text: &'a str, directive: &Token, rest: &mut &[Token]) -> &'a str {
    let start = directive.start + directive.text.len();
    let is_continued = |place: usize| text[..start + place].trim_end_matches('\r').ends_with('\\');
    let mut ends = text[start..].match_indices('\n').map(|(place, _)| place);
    let end = ends.find(|&place| !is_continued(place)).map_or(text.len(), |place| start + place);
    *rest = &rest[rest.partition_point(|token| token.start < end)..];
    &text[start..end]
}
