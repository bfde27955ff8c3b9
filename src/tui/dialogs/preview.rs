//! The preview of an edit, its three pages, and the keys that plan the edit in another way.

use super::pager::Pager;
use crate::edit::{Job, MigrationChoice, Request};
use crate::output::{EditStage, Presenter, Sheet};
use crate::session::{Alternative, Proposal};
use crate::tui::key::KeyHint;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Page {
    Summary,
    Yaml,
    Details,
}

pub struct Preview {
    /// It has the page that is shown.
    pub pager: Pager,
    pub proposal: Proposal,
    page: Page,
    summary: Sheet,
}

/// A key that changes the request, after which the edit is planned again.
pub(super) struct ReplanKey {
    pub hint: KeyHint,
    pub apply: fn(&mut Request),
}

impl Preview {
    pub fn new(summary: Sheet, proposal: Proposal) -> Self {
        Self {
            pager: Pager::new(summary.clone()),
            proposal,
            page: Page::Summary,
            summary,
        }
    }

    /// Shows the page, or the summary if that page is shown already.
    pub(super) fn switch_to(&mut self, page: Page, presenter: Presenter<'_>) {
        self.page = if self.page == page {
            Page::Summary
        } else {
            page
        };
        self.pager = Pager::new(match self.page {
            Page::Summary => self.summary.clone(),
            Page::Yaml => presenter.preview_yaml(&self.proposal),
            Page::Details => presenter.preview_details(&self.proposal, EditStage::Planned),
        });
    }

    /// An expectation goes to the settings, and every other edit to a module.
    pub(super) fn can_choose_module(&self) -> bool {
        !matches!(self.proposal.request.job, Some(Job::Expect(_)))
    }

    /// Those that make a difference to this edit and that the viewer may use, in the order of the footer.
    pub(super) fn variations(&self) -> Vec<ReplanKey> {
        let proposal = &self.proposal;
        let request = &proposal.request;
        let mut variations = Vec::new();
        let mut offer = |key, effect, apply: fn(&mut Request)| {
            let hint = KeyHint::new(key, effect);
            variations.push(ReplanKey { hint, apply });
        };
        if request.migrate.is_wanted() && proposal.adds_migration_steps() {
            offer("M", "no migration", |request| {
                request.migrate = MigrationChoice::No
            });
        } else if proposal.offers(Alternative::Migrate) {
            offer("M", "add migration", |request| {
                Alternative::Migrate.apply_to(request)
            });
        }
        if request.declare_config {
            offer("c", "don't overwrite", |request| {
                request.declare_config = false
            });
        } else if proposal.offers(Alternative::DeclareConfig) {
            offer("c", "overwrite", |request| {
                Alternative::DeclareConfig.apply_to(request)
            });
        }
        if proposal.could_carry_members() && request.carry_members {
            offer("K", "drop members", |request| request.carry_members = false);
        } else if proposal.offers(Alternative::CarryMembers) {
            offer("K", "keep members", |request| {
                Alternative::CarryMembers.apply_to(request)
            });
        }
        if proposal.offers(Alternative::EscapedTwins) {
            offer("t", "both spellings", |request| {
                Alternative::EscapedTwins.apply_to(request)
            });
        }
        variations
    }

    pub(super) fn hints(&self) -> Vec<KeyHint> {
        let mut hints = vec![KeyHint::new("enter", "save")];
        hints.push(KeyHint::new(
            "d",
            if self.page == Page::Yaml {
                "hide YAML"
            } else {
                "show YAML"
            },
        ));
        if self.page == Page::Details {
            hints.push(KeyHint::new("v", "hide details"));
        }
        hints.extend(self.variations().iter().map(|variation| variation.hint));
        if self.page == Page::Summary {
            hints.push(KeyHint::new("v", "details"));
        }
        if self.can_choose_module() {
            hints.push(KeyHint::new("m", "module"));
        }
        hints
    }
}
