//! No files import each other in a circle. A name counts for the file that defines it, not for one that passes it on.

use std::collections::BTreeMap;

use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;
use regex_lite::Regex;

use crate::shell::{ROOT, Shell};

/// Each module, as in `crate::sim::dump`, with the paths that it imports, and whether it only passes each on.
type Imports = BTreeMap<String, Vec<(String, bool)>>;

fn expanded(tree: &str) -> Vec<String> {
    let innermost = Regex::new(r"([\w:]*)\{([^{}]*)\}").unwrap();
    let Some(found) = innermost.captures(tree) else {
        return tree.split(',').map(|path| path.trim().to_owned()).collect();
    };
    let paths: Vec<String> = found[2]
        .split(',')
        .filter(|path| !path.trim().is_empty())
        .map(|path| format!("{}{}", &found[1], path.trim()))
        .collect();
    expanded(&tree.replacen(&found[0], &paths.join(","), 1))
}

fn imports_of(text: &str) -> Vec<(String, bool)> {
    let statement = Regex::new(r"(?m)^(pub\S* )?use ([^;]+);").unwrap();
    let code = statement.replace_all(text, "");
    let mut all: Vec<(String, bool)> = Vec::new();
    for found in statement.captures_iter(text) {
        let is_used = |path: &str| {
            code.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
                .any(|word| path.ends_with(&format!("::{word}")))
        };
        all.extend(
            expanded(&found[2]).into_iter().map(|path| (path.clone(), found.get(1).is_some() && !is_used(&path))),
        );
    }
    all.extend(Regex::new(r"\w+(::\w+)+").unwrap().find_iter(&code).map(|path| (path.as_str().into(), false)));
    all
}

fn definer(imports: &Imports, from: &str, path: &str) -> String {
    let mut module = from.to_owned();
    for part in path.split("::") {
        let (child, ending) = (format!("{module}::{part}"), format!("::{part}"));
        module = match part {
            "crate" => part.into(),
            "self" => module,
            "super" => module.rsplit_once("::").map_or("crate", |split| split.0).into(),
            _ if imports.contains_key(&child) => child,
            _ => match imports[&module].iter().find(|import| module != from && import.0.ends_with(&ending)) {
                Some((passed_on, _)) => return definer(imports, &module, passed_on),
                None => return module,
            },
        };
    }
    module
}

fn circles(imports: &Imports) -> Vec<Vec<&str>> {
    let mut graph = DiGraph::<&str, ()>::new();
    let nodes: BTreeMap<&str, _> = imports.keys().map(|module| (module.as_str(), graph.add_node(module))).collect();
    for (module, paths) in imports {
        for (path, _) in paths.iter().filter(|import| !import.1) {
            graph.add_edge(nodes[module.as_str()], nodes[definer(imports, module, path).as_str()], ());
        }
    }
    tarjan_scc(&graph)
        .iter()
        .filter(|group| group.len() > 1)
        .map(|group| group.iter().map(|&node| graph[node]).collect())
        .collect()
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let files = Shell::new()
        .good("cd \"$ROOT/src\" && find . -name '*.rs' ! -path '*test*s*' ! -path '*/testing/*' ! -name main.rs");
    let read = |file: &str| {
        let text = std::fs::read_to_string(format!("{ROOT}/src/{file}")).unwrap();
        let code = text
            .split("#[cfg(test)]\nmod tests {")
            .next()
            .unwrap()
            .lines()
            .filter(|line| !line.trim_start().starts_with("//"));
        let module = format!("crate{}", &file[1..])
            .replace("/mod.rs", "")
            .replace("/lib.rs", "")
            .replace(".rs", "")
            .replace('/', "::");
        (module, imports_of(&code.collect::<Vec<&str>>().join("\n")))
    };
    let mut imports: Imports = files.lines().map(read).collect();
    assert_eq!(circles(&imports), [[""; 0]; 0]);
    imports
        .get_mut("crate::voter::context")
        .unwrap()
        .extend(imports_of("use crate::voter::{network::{Question, Term}};"));
    assert_eq!(circles(&imports).len(), 1);
}
