//! Content that cannot be read, and rules that name a folder which the content lacks.

use std::collections::BTreeMap;

use super::checker::Checker;
use super::finding::{Finding, Fix};
use crate::check::rule::Rule;
use crate::content::{Node, Tree, Witness};
use crate::hcm::NodePath;
use crate::model::{Domain, Facet, names, prop};
use crate::text::count;

/// Folders that lie deeper, and those of images and assets, are usually made on the server.
const DOCUMENTS: &str = "/content/documents";

fn is_from_a_file(node: &Node) -> bool {
    matches!(node.witness, Witness::File(..) | Witness::Descendant)
}

impl Checker<'_> {
    pub(super) fn content(&mut self, tree: &Tree) {
        for fault in &tree.faults {
            let name = fault
                .location
                .file
                .file_name()
                .unwrap_or_default()
                .to_string_lossy();
            let finding = Finding::new(
                Rule::UnreadableContent,
                name.into(),
                fault.message.clone(),
                fault.location.clone(),
            );
            self.findings.push(finding);
        }
        // A checkout without content says nothing of which folders there are.
        if let Some(documents) = tree
            .node(&NodePath::new(DOCUMENTS))
            .filter(|it| it.children.iter().any(is_from_a_file))
        {
            self.unknown_folders(documents);
        }
    }

    fn unknown_folders(&mut self, documents: &Node) {
        let mut naming: BTreeMap<&str, Vec<(&Domain, &Facet)>> = BTreeMap::new();
        for domain in self.model.domains.iter() {
            let facets = domain.counted_rules().flat_map(|rule| &rule.facets);
            for facet in
                facets.filter(|facet| facet.origin().is_some_and(|origin| self.is_ours(origin)))
            {
                let top = facet
                    .target
                    .as_ref()
                    .and_then(|path| path.below(DOCUMENTS)?.split('/').next());
                if let Some(top) =
                    top.filter(|top| !top.is_empty() && documents.child(top).is_none())
                {
                    naming.entry(top).or_default().push((domain, facet));
                }
            }
        }
        for (top, facets) in naming {
            let (folder, (domain, facet)) = (format!("{DOCUMENTS}/{top}"), facets[0]);
            let Some(origin) = facet.origin() else {
                continue;
            };
            let nearest = names::nearest(top, documents.children.iter().map(|child| &*child.name));
            let meant = nearest.map(|nearest| format!("{DOCUMENTS}/{nearest}"));
            let others = (facets.len() > 1).then(|| {
                format!(
                    " (and so {} {})",
                    if facets.len() == 2 { "does" } else { "do" },
                    count(facets.len() - 1, "more rule")
                )
            });
            let message = format!(
                "domain {} names the folder {folder}{}, which no content has{}",
                domain.item.name,
                others.unwrap_or_default(),
                meant
                    .as_ref()
                    .map(|meant| format!("; did you mean {meant}?"))
                    .unwrap_or_default()
            );
            let mended = meant
                .filter(|_| facet.value.contains(&folder))
                .map(|meant| facet.value.replacen(&folder, &meant, 1));
            self.report(Rule::UnknownFolder, origin, &folder, message)
                .on(facet.item.path())
                .fix = mended.map(|value| Fix::Set {
                property: prop::VALUE,
                value: value.into(),
            });
        }
    }
}
