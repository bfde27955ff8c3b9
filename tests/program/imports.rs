//! Imports run one way: down the table of layers in docs/architecture.md, and in no circle inside a layer.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::LazyLock;

use petgraph::graph::DiGraph;
use regex::Regex;

use crate::support::image;

/// The names from the root of the crate.
type Module = Vec<String>;

/// Each module's code.
struct Crate(BTreeMap<Module, String>);

fn pattern(text: &str) -> Regex {
    Regex::new(text).unwrap()
}

/// Without comments, literals and unit tests.
fn code_of(text: &str) -> String {
    static NOISE: LazyLock<Regex> =
        LazyLock::new(|| pattern(r##"(?s)//[^\n]*|'(?:\\.|[^'\\])'|r#".*?"#|"(?:\\.|[^"\\])*""##));
    NOISE
        .replace_all(text.split("#[cfg(test)]\nmod tests {").next().unwrap(), "")
        .into_owned()
}

/// Every path in some code, with `a::{b, c}` spelled out as `a::b` and `a::c`.
fn paths_in(code: &str) -> Vec<Module> {
    static GROUP: LazyLock<Regex> = LazyLock::new(|| pattern(r"((?:\w+::)+)\{([^{}]*)\}"));
    static PATH: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?:\w+::)+\w+"));
    let mut code = code.to_owned();
    while GROUP.is_match(&code) {
        let spell_out = |group: &regex::Captures<'_>| {
            let members = group[2]
                .split(',')
                .map(str::trim)
                .filter(|member| !member.is_empty());
            members
                .map(|member| format!("{}{member}", &group[1]))
                .collect::<Vec<_>>()
                .join(", ")
        };
        code = GROUP.replace_all(&code, spell_out).into_owned();
    }
    PATH.find_iter(&code)
        .map(|path| path.as_str().split("::").map(str::to_owned).collect())
        .collect()
}

static RE_EXPORT: LazyLock<Regex> = LazyLock::new(|| pattern(r"pub(?:\(\w+\))? use [^;]*;"));

impl Crate {
    fn of<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let module = |file: &str| -> Module {
            let names = file.trim_end_matches(".rs").split('/');
            names
                .filter(|name| !["mod", "lib"].contains(name))
                .map(str::to_owned)
                .collect()
        };
        let is_product = |file: &str| {
            let endings = ["main.rs", "testing.rs", "tests.rs"];
            !file.contains("/tests/") && !endings.iter().any(|end| file.ends_with(end))
        };
        let product = files
            .into_iter()
            .filter(|(file, _)| file.ends_with(".rs") && is_product(file));
        Self(
            product
                .map(|(file, text)| (module(file), code_of(text)))
                .collect(),
        )
    }

    fn re_exports(&self, module: &Module) -> Vec<Module> {
        RE_EXPORT
            .find_iter(&self.0[module])
            .flat_map(|statement| paths_in(statement.as_str()))
            .collect()
    }

    /// The module that defines what a path names, if that is in this crate.
    fn resolve(&self, from: &Module, path: &[String]) -> Option<Module> {
        let mut module = from.clone();
        for (index, name) in path.iter().enumerate() {
            let child = [&module[..], std::slice::from_ref(name)].concat();
            match name.as_str() {
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                "self" => {}
                _ if self.0.contains_key(&child) => module = child,
                _ if index == 0 => return None,
                _ => {
                    let source = self
                        .re_exports(&module)
                        .into_iter()
                        .find(|source| source.last() == Some(name));
                    return source.map_or(Some(module.clone()), |source| {
                        self.resolve(&module, &source)
                    });
                }
            }
        }
        Some(module)
    }

    /// Passing a name on is no import, unless the module uses it too.
    fn imports(&self) -> BTreeSet<(Module, Module)> {
        let mut imports = BTreeSet::new();
        for (module, code) in &self.0 {
            let own = RE_EXPORT.replace_all(code, "");
            let is_used = |path: &Module| {
                pattern(&format!(r"[^d] {0}\b|[^\w ]{0}\b", path[path.len() - 1])).is_match(&own)
            };
            let paths = paths_in(&own)
                .into_iter()
                .chain(self.re_exports(module).into_iter().filter(is_used));
            let targets = paths
                .filter_map(|path| self.resolve(module, &path))
                .filter(|target| target != module);
            imports.extend(targets.map(|target| (module.clone(), target)));
        }
        imports
    }

    /// Among the files and folders of each folder, its own `mod.rs` included.
    fn circles(&self) -> Vec<String> {
        let (mut graph, mut nodes) = (DiGraph::<String, ()>::new(), BTreeMap::new());
        for (from, to) in self.imports() {
            let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
            let [from, to] = [from, to].map(|module| {
                let name = format!(
                    "{}/{}",
                    module[..shared].join("/"),
                    module.get(shared).map_or("mod", |name| name)
                );
                *nodes
                    .entry(name.clone())
                    .or_insert_with(|| graph.add_node(name))
            });
            graph.update_edge(from, to, ());
        }
        let circles = petgraph::algo::tarjan_scc(&graph)
            .into_iter()
            .filter(|members| members.len() > 1);
        let named = circles.map(|members| {
            members
                .into_iter()
                .map(|it| &*graph[it])
                .collect::<BTreeSet<_>>()
        });
        named.map(|names| Vec::from_iter(names).join(" ")).collect()
    }

    /// Those that share a row of the table may not import each other either.
    fn imports_against(&self, layers: &[Vec<&str>]) -> Vec<String> {
        let rank = |name: &String| {
            let row = layers.iter().position(|row| row.contains(&name.as_str()));
            row.unwrap_or_else(|| panic!("the table in docs/architecture.md lacks {name}"))
        };
        let is_against = |(from, to): &(Module, Module)| {
            from.first()
                .zip(to.first())
                .is_some_and(|(from, to)| from != to && rank(from) <= rank(to))
        };
        let against = self.imports().into_iter().filter(is_against);
        against
            .map(|(from, to)| format!("{} imports {}", from.join("/"), to.join("/")))
            .collect()
    }
}

fn this_crate() -> Crate {
    let files = image(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    Crate::of(
        files.iter().filter_map(|(path, bytes)| {
            Some((path.to_str()?, str::from_utf8(bytes.as_ref()?).ok()?))
        }),
    )
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    assert_eq!(this_crate().circles(), [""; 0]);
}

#[test]
fn imports_follow_the_table_of_layers() {
    let table = include_str!("../../docs/architecture.md")
        .lines()
        .skip_while(|line| !line.starts_with("| `"));
    let first_cells = table.map_while(|row| row.split('|').nth(1));
    let layers: Vec<Vec<_>> = first_cells
        .map(|cell| cell.split('`').skip(1).step_by(2).collect())
        .collect();
    assert_eq!(this_crate().imports_against(&layers), [""; 0]);
}

#[test]
fn a_circle_is_found_through_groups_re_exports_and_folders() {
    let sample = Crate::of([
        ("lib.rs", ""),
        ("low/mod.rs", "mod a; mod b; pub use b::B;"),
        (
            "low/a.rs",
            "use super::{B, inner::{self, C}}; // crate::high::Unseen",
        ),
        (
            "low/b.rs",
            "fn f() { super::a::g(\"crate::high::Unseen\") }",
        ),
        ("low/inner/mod.rs", "mod c; pub use c::C;"),
        ("low/inner/c.rs", "use crate::high::H;"),
        ("high.rs", "use crate::low::B;"),
    ]);
    assert_eq!(
        BTreeSet::from_iter(sample.circles()),
        ["/high /low", "low/a low/b"].map(String::from).into()
    );
    assert_eq!(
        sample.imports_against(&[vec!["low"], vec!["high"]]),
        ["low/inner/c imports high"]
    );
}
