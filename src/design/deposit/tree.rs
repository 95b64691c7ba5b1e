//! The signals of an elaborated VHDL design, by the names that GHDL's synthesis gives them.

use rustc_hash::FxHashMap;

use crate::design::Workspace;
use crate::design::header::Hdl;
use crate::error::Result;
use crate::tools::Tool;

/// A signal, or what is around one. All names are in lower case.
#[derive(Clone, Default)]
pub struct Located {
    /// As `'path_name` has it below the top, such as `:lanes(0):u:count`.
    pub path: String,
    pub entity: String,
    pub architecture: String,
    /// The labels of the generate statements and blocks around it, within its architecture.
    pub labels: Vec<String>,
    pub name: String,
    pub is_port: bool,
    /// Such as `lanes_n1_u.count`.
    synthesised: String,
}

#[derive(Default)]
pub struct Tree {
    pub signals: FxHashMap<String, Located>,
    /// The architectures, blocks and turns of generate statements.
    regions: Vec<Located>,
}

impl Tree {
    /// Each region that a synthesised name may be in, the innermost first, with the rest of the name.
    pub fn regions_around<'a>(&self, name: &'a str) -> impl Iterator<Item = (&Located, &'a str)> {
        self.regions.iter().rev().filter_map(|region| Some((region, name.strip_prefix(&region.synthesised)?)))
    }
}

struct Line<'a> {
    depth: usize,
    name: &'a str,
    kind: &'a str,
}

/// `descends` tells the direction of the `for ... generate` with a label: synthesis counts its turns, and the tree its indices.
pub fn tree(workspace: &Workspace, descends: impl Fn(&Located, &str) -> Option<bool>) -> Result<Tree> {
    let output = printed_tree(workspace)?.to_lowercase();
    let lines: Vec<Line> = output.lines().filter_map(line).collect();
    let (mut open, mut tree) = (Vec::<(usize, usize, Option<Located>)>::new(), Tree::default());
    for (number, &Line { depth, name, kind }) in lines.iter().enumerate() {
        open.retain(|outer| outer.0 < depth);
        let (parent, around) = open.last().map_or((0, Some(Located::default())), |outer| (outer.1, outer.2.clone()));
        let located = around.and_then(|mut located| {
            let label = name.split('(').next().unwrap_or(name);
            match kind {
                "entity" => {
                    // Its ports are listed before its architecture.
                    let architecture = lines[number..].iter().find(|line| line.kind == "arch")?.name.into();
                    return Some(Located { entity: name.into(), architecture, labels: Vec::new(), ..located });
                }
                "arch" => return Some(located),
                "process" => return None,
                "instance" => located.synthesised += &format!("{name}."),
                "for-generate" => {
                    let inside = lines.iter().enumerate().skip(parent + 1).take_while(|(_, line)| line.depth >= depth);
                    let is_turn = |line: &Line| line.depth == depth && line.name.split('(').next() == Some(label);
                    let mut turns: Vec<usize> = inside.filter(|(_, line)| is_turn(line)).map(|turn| turn.0).collect();
                    if descends(&located, label)? {
                        turns.reverse();
                    }
                    located.synthesised += &format!("{label}_n{}_", turns.iter().position(|&turn| turn == number)? + 1);
                    located.labels.push(label.into());
                }
                _ if kind == "signal" || kind.starts_with("port") => {
                    (located.name, located.is_port) = (name.into(), kind != "signal");
                    located.synthesised += name;
                }
                _ => {
                    located.synthesised += &format!("{name}_");
                    located.labels.push(label.into());
                }
            }
            located.path += &format!(":{name}");
            Some(located)
        });
        match located {
            Some(signal) if !signal.name.is_empty() => _ = tree.signals.insert(signal.synthesised.clone(), signal),
            located => {
                tree.regions.extend(located.clone().filter(|_| !["entity", "instance"].contains(&kind)));
                open.push((depth, number, located));
            }
        }
    }
    Ok(tree)
}

/// Like `  | +-lanes(0) [for-generate]`.
fn line(text: &str) -> Option<Line<'_>> {
    let depth = text.find(|letter: char| letter.is_ascii_alphabetic())?;
    let (name, kind) = text[depth..].strip_suffix(']')?.split_once(" [")?;
    (kind != "package").then_some(Line { depth, name, kind })
}

fn printed_tree(workspace: &Workspace) -> Result<String> {
    let (standard, library) =
        (format!("--std={}", workspace.vhdl_standard()), format!("--work={}", workspace.vhdl_library()));
    let generics: Vec<String> =
        workspace.parameters.iter().map(|(name, value)| format!("-g{name}={}", value.trim_matches('"'))).collect();
    let mut arguments = vec!["-c", &standard, "-fsynopsys", "-frelaxed", &library];
    arguments.extend(workspace.files_in(Hdl::Vhdl));
    arguments.extend(["-r", &workspace.top.name, "--disp-tree=port", "--stop-time=0ns", "--assert-level=none"]);
    arguments.extend(generics.iter().map(String::as_str));
    Ok(workspace.run(&Tool::Ghdl.find()?[0], &arguments)?.output)
}
