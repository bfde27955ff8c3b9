//! Keeps a generated source that one side of a diff lacks from looking like lost or gained access.
//!
//! What the other side has in its place is lent to the side that lacks it, and so is the same on both.

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;

use crate::check::MissingGeneratedSource;
use crate::hcm::{Config, ModuleFile, NodePath, PRIMARY_TYPE, SourceChange};
use crate::project::generated::would_load;
use crate::project::load::LoadedProject;
use crate::yaml::{self, YamlNode};

const MOST_NAMES_LISTED: usize = 8;

/// One side of a diff as it was loaded.
pub struct IncompleteSide {
    pub loaded: LoadedProject,
    pub missing: Vec<MissingGeneratedSource>,
}

impl IncompleteSide {
    /// This side with what the other can lend it. Adds a caveat for each source that it lacks.
    pub fn completed_from(&self, other: &Self, caveats: &mut BTreeSet<String>) -> LoadedProject {
        let mut loaded = self.loaded.clone();
        for source in &self.missing {
            caveats.insert(format!(
                "Could not read {}, which the build generates, so changes in it are not shown.",
                source.path.display()
            ));
            let config = loaded.snapshot.config();
            let mut modules = config.module_ids();
            let Some(module) = modules.find(|id| would_load(config.module(*id), &source.path))
            else {
                continue;
            };
            let mut loan = Loan {
                source,
                borrower: config,
                lender: other,
                names: Vec::new(),
                definitions: String::new(),
            };
            let Some(bytes) = loan.bytes() else {
                continue;
            };
            let completed = loaded
                .snapshot
                .with_changes(vec![SourceChange::Add(ModuleFile {
                    module,
                    path: source.path.clone(),
                    is_link: false,
                    bytes: Ok(bytes),
                })]);
            // What is lent may not fit this side, and must not make it fail to load.
            if completed.config().blocking_diagnostics().is_empty() {
                caveats.extend(loan.caveat());
                loaded.snapshot = Arc::new(completed);
            }
        }
        loaded
    }
}

/// The stand-in for one missing source.
struct Loan<'l> {
    source: &'l MissingGeneratedSource,
    borrower: &'l Config,
    lender: &'l IncompleteSide,
    /// The names of the nodes that are lent one by one.
    names: Vec<String>,
    definitions: String,
}

impl Loan<'_> {
    /// The lender's file at the same path, or else its definitions of what the template can give.
    fn bytes(&mut self) -> Option<Vec<u8>> {
        let config = self.lender.loaded.snapshot.config();
        let mut sources = config.sources();
        if let Some(same) = sources.find(|source| source.path == self.source.path) {
            return Some(same.bytes());
        }
        for source in config.sources() {
            if source.bears_on_security
                && config.module_of(source.id).is_writable()
                && let Ok(Some(root)) = yaml::parse(source.text())
                && let Some(definitions) = root.get("definitions")
                && let Some(nodes) = definitions.get("config")
            {
                self.lend_nodes_below(&NodePath::root(), nodes, source.text());
            }
        }
        if self.names.is_empty() {
            return None;
        }
        Some(format!("definitions:\n  config:\n{}", self.definitions).into_bytes())
    }

    fn lend_nodes_below(&mut self, parent: &NodePath, node: &YamlNode<'_>, text: &str) {
        for entry in node.entries().unwrap_or_default() {
            let Some(relative) = entry.name().strip_prefix('/') else {
                continue;
            };
            let path = parent.join(relative);
            if entry.value.get(PRIMARY_TYPE).is_none() || !self.may_have_moved_to_template(&path) {
                self.lend_nodes_below(&path, &entry.value, text);
                continue;
            }
            // The properties keep their indentation, and a key in JSON's quotes is valid YAML.
            let key = serde_json::Value::from(&*path);
            let indentation = " ".repeat(entry.value.at.column.saturating_sub(1) as usize);
            let properties = &text[entry.value.span()];
            self.definitions += &format!("    {key}:\n{indentation}{properties}\n");
            self.names.push(path.name().to_owned());
        }
    }

    fn may_have_moved_to_template(&self, path: &NodePath) -> bool {
        let is_lacking = self
            .borrower
            .node(path)
            .is_none_or(|node| node.is_partial());
        // A node that the lender writes by hand beside a template for it is not that template's.
        let mut lenders_templates = self.lender.missing.iter();
        is_lacking
            && self.source.can_create_node(path)
            && !lenders_templates.any(|source| source.can_create_node(path))
    }

    fn caveat(&self) -> Option<String> {
        if self.names.is_empty() {
            return None;
        }
        let mut names = self.names.iter().take(MOST_NAMES_LISTED).join(", ");
        if self.names.len() > MOST_NAMES_LISTED {
            names += &format!(" and {} more", self.names.len() - MOST_NAMES_LISTED);
        }
        Some(format!(
            "Not compared, because the build can generate them: {names}"
        ))
    }
}
