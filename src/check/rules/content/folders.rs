//! Finds facetrules that name a folder which the content lacks.

use std::collections::BTreeMap;

use crate::check::checker::{Checker, did_you_mean};
use crate::check::finding::Fix;
use crate::check::rule::Rule;
use crate::content::{ContentNode, ContentTree, KnownFrom};
use crate::hcm::{NodePath, Origin};
use crate::model::{Domain, Facet, names, prop};
use crate::text::count_of;

/// Only the folders directly below this one are checked. Deeper ones, and those of images and
/// assets, are usually made on the server.
const DOCUMENTS: &str = "/content/documents";

/// A facetrule of the project that names a folder.
struct FolderMention<'m> {
    domain: &'m Domain,
    facet: &'m Facet,
    origin: Origin,
}

pub fn check(checker: &mut Checker<'_>, tree: &ContentTree) {
    let Some(documents) = tree.node(&NodePath::new(DOCUMENTS)) else {
        return;
    };
    // A checkout without content says nothing of which folders there are.
    if !documents.children.iter().any(is_from_a_file) {
        return;
    }
    for (name, mentions) in mentioned_folders(checker) {
        if documents.child(name).is_none() {
            report_unknown_folder(checker, documents, name, &mentions);
        }
    }
}

fn is_from_a_file(node: &ContentNode) -> bool {
    matches!(node.known_from, KnownFrom::File(..) | KnownFrom::Descendant)
}

/// The facetrules that name each child of `DOCUMENTS` or a path below it, by the child's name.
fn mentioned_folders<'m>(checker: &Checker<'m>) -> BTreeMap<&'m str, Vec<FolderMention<'m>>> {
    let mut mentions: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for domain in checker.model.domains.iter() {
        for facet in domain.effective_rules().flat_map(|rule| &rule.facets) {
            if let Some(name) = top_folder_name(facet)
                && let Some(origin) = facet.origin()
                && checker.is_in_project(origin)
            {
                let mention = FolderMention {
                    domain,
                    facet,
                    origin,
                };
                mentions.entry(name).or_default().push(mention);
            }
        }
    }
    mentions
}

fn top_folder_name(facet: &Facet) -> Option<&str> {
    let relative_path = facet.referenced_path.as_ref()?.relative_to(DOCUMENTS)?;
    relative_path
        .split('/')
        .next()
        .filter(|name| !name.is_empty())
}

/// Reports a folder once, at the first facetrule that names it.
fn report_unknown_folder(
    checker: &mut Checker<'_>,
    documents: &ContentNode,
    name: &str,
    mentions: &[FolderMention<'_>],
) {
    let [first, others @ ..] = mentions else {
        return;
    };
    let folder = format!("{DOCUMENTS}/{name}");
    let existing = documents.children.iter().map(|child| &*child.name);
    let meant = names::nearest(name, existing).map(|nearest| format!("{DOCUMENTS}/{nearest}"));
    let other_rules = match others.len() {
        0 => String::new(),
        1 => " (and so does 1 more rule)".to_owned(),
        number => format!(" (and so do {})", count_of(number, "more rule")),
    };
    let message = format!(
        "domain {} names the folder {folder}{other_rules}, which is not in the project's content{}",
        first.domain.item.name,
        did_you_mean(meant.as_ref())
    );
    let finding = checker
        .report(Rule::UnknownFolder, first.origin, &folder, message)
        .on(first.facet.item.path());
    // The value of a federated domain is a relative path, in which the folder is not spelled out.
    if let Some(meant) = meant
        && first.facet.value.contains(&folder)
    {
        finding.with_fix(Fix::Set {
            property: prop::VALUE,
            value: first.facet.value.replacen(&folder, &meant, 1).into(),
        });
    }
}
