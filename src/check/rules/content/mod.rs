//! The rules about `hcm-content`.
//!
//! Read [`check`] first. It reports the files that stop brXM or cannot be read, which the tree has found already.
//! `security_nodes` finds the security nodes that do not count, and `folders` the facetrules that name a missing
//! folder. This folder may import what the rest of `rules` imports.

mod folders;
mod security_nodes;

use itertools::{Itertools, chain};

use crate::check::checker::Checker;
use crate::check::finding::Finding;
use crate::check::rule::Rule;
use crate::content::{ContentProblem, ContentTree, ProblemKind};

pub fn check(checker: &mut Checker<'_>, tree: &ContentTree) {
    // A module that several sites load has each problem several times.
    for problem in chain(&tree.diagnostics, &tree.other_problems).unique() {
        checker.findings.push(finding_for(problem));
    }
    security_nodes::check(checker, tree);
    folders::check(checker, tree);
}

fn finding_for(problem: &ContentProblem) -> Finding {
    let rule = match problem.kind {
        ProblemKind::Unreadable => Rule::UnreadableContent,
        ProblemKind::InvalidContent => Rule::InvalidContent,
        ProblemKind::InvalidActions => Rule::InvalidActions,
    };
    let file_name = problem.location.file.file_name().unwrap_or_default();
    Finding::new(
        rule,
        file_name.to_string_lossy().into(),
        problem.message.clone(),
        problem.location.clone(),
    )
}
