//! Reports what went wrong while the modules were read and merged.

use crate::check::checker::Checker;
use crate::check::finding::Finding;
use crate::check::rule::Rule;
use crate::hcm::{DiagnosticKind, LoadDiagnostic};

pub fn check(checker: &mut Checker<'_>, diagnostics: Vec<LoadDiagnostic>) {
    for diagnostic in diagnostics {
        let is_in_dependency = diagnostic
            .origin
            .is_some_and(|origin| !checker.is_in_project(origin));
        // What stops brXM from starting matters wherever it is.
        if is_in_dependency && !diagnostic.kind.is_fatal_to_brxm() {
            continue;
        }
        checker.findings.push(Finding::new(
            rule_for(diagnostic.kind),
            diagnostic.name,
            diagnostic.message,
            diagnostic.location,
        ));
    }
}

fn rule_for(kind: DiagnosticKind) -> Rule {
    match kind {
        DiagnosticKind::Syntax => Rule::YamlSyntax,
        DiagnosticKind::Format => Rule::InvalidDefinition,
        DiagnosticKind::Conflict => Rule::MergeConflict,
        DiagnosticKind::Module => Rule::InvalidModule,
        DiagnosticKind::NoSuchSibling => Rule::OrderBefore,
        DiagnosticKind::SiblingUnknown => Rule::UnknownSibling,
        DiagnosticKind::CoreReachesSite => Rule::CoreReachesSite,
        DiagnosticKind::Utf16 => Rule::Utf16,
        DiagnosticKind::DeletesSystemList => Rule::DeletedSystemList,
        DiagnosticKind::Doubtful => Rule::DoubtfulDefinition,
        DiagnosticKind::Skipped => Rule::SkippedDefinition,
        DiagnosticKind::RepeatedKey => Rule::RepeatedKey,
        DiagnosticKind::ListReplaced => Rule::ListReplaced,
        DiagnosticKind::NeverRead => Rule::UnreadFile,
        DiagnosticKind::OldRelease => Rule::OldRelease,
        DiagnosticKind::UnreadablePom => Rule::UnreadablePom,
        DiagnosticKind::OtherCms => Rule::OtherCms,
        DiagnosticKind::OtherServer => Rule::OtherServer,
        DiagnosticKind::UnplacedModule => Rule::UnplacedModule,
        DiagnosticKind::StalePin => Rule::StalePin,
        DiagnosticKind::DevelopmentModuleShips => Rule::DevelopmentModuleShips,
    }
}
