//! Checks that each `.meta:order-before` names a sibling, since brXM does not start otherwise.

use super::merger::Merger;
use crate::hcm::{ConfigNode, DiagnosticKind, LoadDiagnostic, Module, ModuleId, Provenance};

impl Merger<'_> {
    /// Checks the children of a node that this module creates.
    pub(super) fn check_order_before(
        &self,
        parent: &ConfigNode,
        creator: &Module,
    ) -> Vec<LoadDiagnostic> {
        let mut diagnostics = Vec::new();
        let Some(kind) = self.kind_of_missing_sibling(parent, creator) else {
            return diagnostics;
        };
        for child in parent.ordered_children() {
            for definition in &child.definitions {
                let Some((sibling, origin)) = definition.order_before.as_deref() else {
                    continue;
                };
                // The empty name means "first of all".
                let is_valid = sibling.is_empty()
                    || (*sibling != child.name && exists_in(parent, sibling, origin.module()));
                if !is_valid {
                    let message = format!(
                        ".meta:order-before names {sibling}, which is not a sibling of {}",
                        child.name
                    );
                    diagnostics.push(self.diagnostic(kind, *origin, sibling, message));
                }
            }
        }
        diagnostics
    }

    /// `None` unless the parent is a security node: of other parents, too few children are known here.
    fn kind_of_missing_sibling(
        &self,
        parent: &ConfigNode,
        creator: &Module,
    ) -> Option<DiagnosticKind> {
        match parent.primary_type()?.strip_prefix("hipposys:")? {
            "userfolder" | "groupfolder" | "userrolefolder" | "rolefolder" => {
                Some(DiagnosticKind::NoSuchSibling)
            }
            "domainfolder" | "federateddomainfolder" | "domain" | "domainrule" => {
                // Plugins add to the platform's domains.
                if !self.is_complete && creator.provenance == Provenance::Platform {
                    Some(DiagnosticKind::SiblingUnknown)
                } else {
                    Some(DiagnosticKind::NoSuchSibling)
                }
            }
            _ => None,
        }
    }
}

/// Whether the parent has this child at some time while a module loads.
fn exists_in(parent: &ConfigNode, name: &str, module: ModuleId) -> bool {
    if let Some(child) = parent.child(name) {
        return child
            .origin()
            .is_some_and(|created| created.module() <= module);
    }
    let Some(absent) = parent.absent_child(name) else {
        return false;
    };
    match (absent.record.ineffective.first(), absent.record.removed_at) {
        (Some(created), Some(removed)) => {
            (created.origin.module()..=removed.module()).contains(&module)
        }
        _ => false,
    }
}
