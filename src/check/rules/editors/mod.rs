//! The rules about who edits which content. Each finds access that brXM accepts and that is seldom
//! meant, so each stays silent where the checkout leaves room for doubt.
//!
//! Each file has one rule. They may import `access`, which says what someone can do in a folder.

mod excluded_folders;
mod gallery;
mod other_teams;
mod roles;
mod uploads;

use crate::access::{AccessContext, PathEvaluator};
use crate::check::checker::Checker;
use crate::content::ContentTree;

pub fn check(checker: &mut Checker<'_>, tree: &ContentTree) {
    let model = checker.model;
    let roles = roles::RoleLevels::of(model);
    // These three report what no domain gives, and a source that the build generates may give it.
    if checker.policy.generated_sources.is_empty() {
        let context = AccessContext::for_folders(model, tree);
        let mut evaluator = PathEvaluator::for_anyone(context);
        gallery::check(checker, &mut evaluator, &roles);
        uploads::check(checker, context, &roles);
        excluded_folders::check(checker, &mut evaluator, &roles);
    }
    other_teams::check(checker, &roles);
}
