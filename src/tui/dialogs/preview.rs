//! The preview of an edit, its three pages, its field for the reason, and the keys that plan the edit in another way.

use crossterm::event::KeyEvent;
use tui_input::Input;

use super::pager::Pager;
use super::text_input::{edit_text, paste_text};
use crate::edit::{Job, MigrationChoice, Reason, Request};
use crate::output::{EditStage, Presenter, Sheet};
use crate::session::{Alternative, Proposal, Session};
use crate::tui::key::{Key, KeyHint, key};

const NO_MIGRATION: &str = "no migration";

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
    /// The field for the reason, while it has the focus. Otherwise the reason is in the request.
    pub reason_field: Option<Input>,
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
            reason_field: None,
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

    /// Says whether the key was for the reason alone. Enter goes on to save, unless a required reason is missing.
    pub(super) fn takes_key_for_reason(&mut self, event: KeyEvent, session: &Session) -> bool {
        let pressed = Key::of(event);
        let request = &mut self.proposal.request;
        if let Some(field) = &mut self.reason_field {
            match pressed {
                Key::ENTER | Key::TAB => request.reason = Reason::new(field.value()),
                Key::ESC => {}
                _ => {
                    edit_text(field, event);
                    return true;
                }
            }
            self.reason_field = None;
            if pressed != Key::ENTER {
                return true;
            }
        }
        let reason = session.reason_for(request);
        let must_ask = pressed == Key::ENTER && reason.is_none() && session.requires_reason();
        if must_ask || pressed == key('r') {
            let text = reason.map(Reason::to_string).unwrap_or_default();
            self.reason_field = Some(Input::new(text));
        }
        self.reason_field.is_some()
    }

    pub(super) fn paste(&mut self, text: &str) {
        if let Some(field) = &mut self.reason_field {
            paste_text(field, text);
        }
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
            offer("M", NO_MIGRATION, |request| {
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
        if self.reason_field.is_some() {
            hints.push(KeyHint::new("tab", "keep the reason, and go on reading"));
            return hints;
        }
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
        // A job adds its migration because it needs it, so only the other pages offer to drop it.
        if self.page == Page::Summary && self.proposal.request.job.is_some() {
            hints.retain(|hint| hint.effect != NO_MIGRATION);
        }
        if self.page == Page::Summary {
            hints.push(KeyHint::new("v", "details"));
        }
        if self.can_choose_module() {
            hints.push(KeyHint::new("m", "module"));
        }
        hints
    }
}
