//! Finds security nodes in `hcm-content` that brXM skips, or that it imports and the model lacks.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use crate::check::checker::Checker;
use crate::check::finding::Finding;
use crate::check::rule::Rule;
use crate::content::{ContentSource, ContentTree};
use crate::hcm::{Category, Location, NodePath};
use crate::model::{ItemKind, NodeKind};

struct SecurityNode {
    path: NodePath,
    kind: NodeKind,
    location: Location,
}

/// Reports at most one node of each source.
pub fn check(checker: &mut Checker<'_>, tree: &ContentTree) {
    let config = &checker.model.config;
    let whole_config = LazyCell::new(|| config.with_sources_parsed(|_| true));
    let mut reported_files = FxHashSet::default();
    for source in &tree.sources {
        let root = &source.outline.root;
        let nodes = security_nodes(source);
        if nodes.is_empty() || !config.module(source.module).is_writable() {
            continue;
        }
        // Outside the security folders, a source that was left unparsed may set the category.
        let category = if is_in_security_folder(root) {
            config.category_of_node(root)
        } else {
            whole_config.category_of_node(root)
        };
        let mut missing = nodes
            .iter()
            .filter(|node| config.node(&node.path).is_none());
        let finding = match category {
            Some(Category::Config | Category::System) => nodes.first().map(|node| skipped(node, root)),
            Some(Category::Content) => missing.next().map(|node| left_out(node, "move the file to the top of hcm-content")),
            None => missing.next().map(|node| left_out(node, "a dependency decides whether brXM imports it, so load the dependencies with --with")),
        };
        if finding.is_some() && reported_files.insert(&source.file) {
            checker.findings.extend(finding);
        }
    }
}

/// A root in a security folder counts whatever its type, since a file that tries to amend a node gives none.
fn security_nodes(source: &ContentSource) -> Vec<SecurityNode> {
    let outline = &source.outline;
    let mut nodes = Vec::new();
    for node in &outline.system_nodes {
        if let Some(kind) = NodeKind::of_type(&node.primary_type) {
            nodes.push(SecurityNode {
                path: outline.root.join(&node.relative_path),
                kind,
                location: source.locate(node.at),
            });
        }
    }
    if nodes.is_empty() && is_in_security_folder(&outline.root) {
        nodes.push(SecurityNode {
            path: outline.root.clone(),
            kind: NodeKind::Other,
            location: source.locate(outline.root_at),
        });
    }
    nodes
}

fn is_in_security_folder(path: &NodePath) -> bool {
    ItemKind::ALL
        .iter()
        .any(|kind| path.is_within(&kind.folder()))
}

fn skipped(node: &SecurityNode, root: &NodePath) -> Finding {
    let message = format!(
        "{} {} never reaches the server from this file: brXM skips the file, because {root} is not in the category content",
        node.kind.name(),
        node.path.name()
    );
    finding_about(node, Rule::SkippedContent, message)
}

fn left_out(node: &SecurityNode, advice: &str) -> Finding {
    let message = format!(
        "xmadmin's answers leave out {} {}; {advice}",
        node.kind.name(),
        node.path.name()
    );
    finding_about(node, Rule::UnreadableContent, message)
}

fn finding_about(node: &SecurityNode, rule: Rule, message: String) -> Finding {
    Finding::new(
        rule,
        node.path.name().into(),
        message,
        node.location.clone(),
    )
}
