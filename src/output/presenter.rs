//! The presenter, and what it says of an item wherever the item appears.

use itertools::Itertools;

use super::sheet::{Line, Sheet, Tone};
use crate::hcm::{ConfigNode, Origin};
use crate::model::names::EVERYONE;
use crate::model::{Item, ItemKind, Model};
use crate::session::GatedModel;

/// Stands for a name that the viewer may not see.
pub(super) const HIDDEN: &str = "(hidden)";

const ROWS_IN_THE_CONSOLE: usize = 60;

/// Where the output is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Medium {
    /// Long lists are cut, and advice names keys.
    Tui,
    /// Lists are whole, and advice names flags.
    CommandLine,
}

/// Turns what one viewer may see of the model into output for one medium.
#[derive(Clone, Copy)]
pub struct Presenter<'s> {
    pub gated: &'s GatedModel,
    /// The whole model. Ask `gated` before showing anything of it.
    pub(super) model: &'s Model,
    pub(super) medium: Medium,
    /// How many rows of one list are shown.
    pub(super) list_limit: usize,
    /// Whether this is the console's detail pane, which a key shows at full size.
    pub(super) is_summary: bool,
    /// Whether an empty list tells how to add to it.
    pub(super) offers_to_add: bool,
    /// Whether a user's sheet lists the permissions that every user has.
    pub(super) lists_common_permissions: bool,
    /// The options that gave this run its server data, quoted for a shell.
    pub(super) server_options: &'s str,
}

impl<'s> Presenter<'s> {
    pub fn new(gated: &'s GatedModel, medium: Medium) -> Self {
        let list_limit = match medium {
            Medium::Tui => ROWS_IN_THE_CONSOLE,
            Medium::CommandLine => usize::MAX,
        };
        Self {
            gated,
            model: &gated.model,
            medium,
            list_limit,
            is_summary: false,
            offers_to_add: false,
            lists_common_permissions: false,
            server_options: "",
        }
    }

    /// The commands that it advises repeat these options.
    pub fn with_server_options(self, server_options: &'s str) -> Self {
        Self {
            server_options,
            ..self
        }
    }

    /// For the detail pane, where a list is cut after this many rows.
    pub fn for_summary(self, list_limit: usize) -> Self {
        Self {
            list_limit,
            is_summary: true,
            ..self
        }
    }

    /// For a viewer who can add to the lists that are shown.
    pub fn offering_to_add(self) -> Self {
        Self {
            offers_to_add: true,
            ..self
        }
    }

    /// A sheet that says what the viewer lacks, if they may not see all of these kinds.
    pub(super) fn refusal(self, kinds: &[ItemKind]) -> Option<Sheet> {
        let needs = kinds
            .iter()
            .find_map(|kind| self.gated.lock_on_kind(*kind))?;
        let mut sheet = Sheet::default();
        sheet.text(Tone::Faint.of(format!("needs {needs}")));
        Some(sheet)
    }

    /// As `refusal`, for one item. Anyone may look at their own account.
    pub(super) fn refusal_of_item(self, kind: ItemKind, name: &str) -> Option<Sheet> {
        if self.gated.is_viewer(kind, name) {
            return None;
        }
        self.refusal(&[kind])
    }

    /// Whether the viewer may see a kind. If not, the sheet says what that would take.
    pub(super) fn sees_or_explains(self, sheet: &mut Sheet, kind: ItemKind) -> bool {
        let Some(needs) = self.gated.lock_on_kind(kind) else {
            return true;
        };
        sheet.item(Tone::Faint.of(format!("needs {needs}")));
        false
    }

    /// False for a property that lists the items of a locked screen.
    pub(super) fn sees_values_of(self, property: &str) -> bool {
        ItemKind::named_by(property).is_none_or(|kind| self.gated.sees(kind))
    }

    /// The names in a list, each once. There are none if their screen is locked.
    pub(super) fn visible_names(self, item: &Item, property: &str) -> Vec<String> {
        if !self.sees_values_of(property) {
            return Vec::new();
        }
        item.names(property).unique().map(str::to_owned).collect()
    }

    /// A name that a list holds, with a remark if nothing here defines it.
    pub(super) fn listed_name(self, kind: ItemKind, name: &str) -> Line {
        let line = Line::from(name);
        if self.model.item(kind, name).is_some() {
            line
        } else if kind != ItemKind::User {
            line.and(Tone::Warn, " (undefined)")
        } else if name == EVERYONE {
            line.and(Tone::Faint, " (every user)")
        } else {
            line.and(Tone::Faint, " (not defined here)")
        }
    }

    /// Whether a module that goes to production defines the node.
    pub(super) fn ships(self, node: &ConfigNode) -> bool {
        let mut origins = node.definitions.iter().map(|definition| definition.origin);
        node.definitions.is_empty() || origins.any(|origin| self.origin_ships(origin))
    }

    pub(super) fn origin_ships(self, origin: Origin) -> bool {
        self.model.config.module(origin.module()).ships
    }

    /// What sets an item apart, such as "inactive" or "system".
    pub fn status_words(self, kind: ItemKind, item: &Item) -> Vec<&'static str> {
        if self.refusal_of_item(kind, &item.name).is_some() {
            return Vec::new();
        }
        let domain = self
            .model
            .domain(&item.name)
            .filter(|_| kind == ItemKind::Domain);
        let is_ignored = (kind == ItemKind::Group && self.model.is_ignored_group(item))
            || domain.is_some_and(|domain| domain.ignored_because.is_some());
        let is_federated = domain.is_some_and(|domain| domain.federated_root.is_some());
        let candidates = [
            (is_ignored, "ignored"),
            (!item.is_active(), "inactive"),
            (item.node.is_partial(), "partly known"),
            (item.is_system(), "system"),
            (item.is_external(), "external"),
            (is_federated, "federated"),
            (!self.ships(&item.node), "not shipped"),
        ];
        let applying = candidates.into_iter().filter(|(applies, _)| *applies);
        applying.map(|(_, word)| word).collect()
    }
}

/// What people call a menu.
pub(super) fn menu_name(feature: &str) -> &str {
    match feature {
        "Insights > Content reports" => "Reports",
        "Audiences > Content audiences" => "Audiences",
        "Content > Documents > Document Types" => "Document Types",
        "Content > Documents > Url Rewriter" => "Url Rewriter",
        other => other,
    }
}
