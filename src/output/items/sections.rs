//! The sections of an item's sheet: its lists, groups, userroles, permissions and definitions.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::pending::with_pending_mark;
use crate::hcm::{ConfigNode, PRIMARY_TYPE};
use crate::model::names::EVERYONE;
use crate::model::{Binding, Item, ItemKind, NodeKind, Subject, prop};
use crate::output::{Line, Medium, Presenter, Sheet, Tone};
use crate::text::count_of;

impl<'s> Presenter<'s> {
    pub fn groups_sheet(self, user: &'s Item) -> Sheet {
        if let Some(refusal) = self.refusal_of_item(ItemKind::User, &user.name) {
            return refusal;
        }
        let mut sheet = Sheet::titled(&*user.name);
        self.groups(
            &mut sheet,
            user,
            &self.model.subject(ItemKind::User, &user.name),
        );
        sheet
    }

    pub fn userroles_sheet(self, kind: ItemKind, item: &'s Item) -> Sheet {
        if let Some(refusal) = self.refusal_of_item(kind, &item.name) {
            return refusal;
        }
        let mut sheet = Sheet::titled(&*item.name);
        self.userroles(&mut sheet, item, &self.model.subject(kind, &item.name));
        sheet
    }

    pub fn permissions_sheet(self, kind: ItemKind, item: &'s Item) -> Sheet {
        if let Some(refusal) = self.refusal_of_item(kind, &item.name) {
            return refusal;
        }
        let mut sheet = Sheet::titled(&*item.name);
        let subject = self.model.subject(kind, &item.name);
        self.with_common_permissions()
            .permissions(&mut sheet, &subject);
        sheet
    }

    /// Adds the values of a list, each with the place that gives it.
    pub fn add_listed_values(self, sheet: &mut Sheet, heading: &str, item: &Item, property: &str) {
        let values = item.values(property);
        sheet.heading(format!("{heading} ({})", values.len()));
        let named_kind = ItemKind::named_by(property);
        let is_viewer = item.folder.is_within(&ItemKind::User.folder())
            && self.gated.is_viewer(ItemKind::User, &item.name);
        // Only a role has a list that names no items: its privileges.
        if !is_viewer && !self.sees_or_explains(sheet, named_kind.unwrap_or(ItemKind::Role)) {
            return;
        }
        let owner = self
            .model
            .item_containing(&item.path())
            .filter(|(_, owner)| owner.name == item.name);
        let pending = match owner {
            Some((kind, _)) => self.gated.pending_values(kind, &item.name, property),
            None => BTreeMap::new(),
        };
        let in_view: FxHashSet<_> = values.texts().collect();
        let only_pending = pending.keys().filter(|name| !in_view.contains(*name));
        let rows = only_pending.map(|name| (*name, None)).chain(
            values
                .iter()
                .map(|value| (&*value.text, Some(value.origin))),
        );
        self.add_editable_rows(sheet, rows, |(name, origin)| {
            let line = match named_kind {
                _ if origin.is_none() => Tone::Faint.of(name),
                Some(kind) => self.listed_name(kind, name),
                None => Line::from(name),
            };
            [
                with_pending_mark(line, pending.get(name).copied()),
                self.place_cell(origin),
            ]
        });
    }

    pub fn groups(self, sheet: &mut Sheet, user: &Item, subject: &Subject<'s>) {
        // The table of users counts only the groups that name the user.
        let own = self.gated.groups_naming(&user.name).len();
        let of_all_users = subject.groups.len().saturating_sub(own);
        sheet.heading(if of_all_users > 0 && self.gated.sees(ItemKind::Group) {
            format!("Groups ({own}, and {of_all_users} that all users are in)")
        } else {
            format!("Groups ({})", subject.groups.len())
        });
        let is_viewer = self.gated.is_viewer(ItemKind::User, &user.name);
        if !is_viewer && !self.sees_or_explains(sheet, ItemKind::Group) {
            return;
        }
        let mut rows = Vec::new();
        for group in self.gated.pending_groups_not_in_view(&user.name) {
            rows.push((group, Tone::Faint.of(group), None));
        }
        for group in &subject.groups {
            let membership = group.membership_of(&user.name);
            let mut line = Line::from(&group.name);
            if membership.is_some_and(|member| member.text == EVERYONE) {
                line = line.and(Tone::Faint, " (has all users)");
            }
            rows.push((&group.name, line, membership.map(|member| member.origin)));
        }
        self.add_editable_rows(sheet, rows, |(group, line, origin)| {
            let pending = self.gated.pending_membership(&user.name, group);
            [with_pending_mark(line, pending), self.place_cell(origin)]
        });
    }

    /// Anyone may see their own userroles.
    pub(super) fn sees_userroles_of(self, subject: &Subject<'_>) -> bool {
        let is_viewer = subject
            .user
            .is_some_and(|name| self.gated.is_viewer(ItemKind::User, name));
        is_viewer || self.gated.sees(ItemKind::Userrole)
    }

    pub fn userroles(self, sheet: &mut Sheet, item: &Item, subject: &Subject<'s>) {
        self.add_listed_values(sheet, "Direct userroles", item, prop::USERROLES);
        if self.sees_userroles_of(subject) {
            let effective: Vec<_> = self.model.effective_userroles(subject).collect();
            sheet.heading(format!("Effective userroles ({})", effective.len()));
            self.add_columns(sheet, effective.iter().map(|userrole| &userrole.name));
        }
    }

    /// What every user has says nothing about one of them, so it is listed only on request.
    pub fn permissions(self, sheet: &mut Sheet, subject: &Subject<'s>) {
        let mut held = self.model.permissions_of(subject);
        let total = held.len();
        sheet.heading(format!("Permissions ({total})"));
        if !self.sees_or_explains(sheet, ItemKind::Domain) {
            return;
        }
        let is_whole_detail = self.medium == Medium::Tui && !self.is_summary;
        if subject.user.is_some() && !self.lists_common_permissions && !is_whole_detail {
            held.retain(|(permission, _)| !permission.is_common_to_all_users());
        }
        let common_count = total - held.len();
        let has_own = !held.is_empty();
        if has_own || common_count == 0 {
            self.add_rows(sheet, held, |(permission, binding)| {
                [
                    permission.in_words().into(),
                    Tone::Faint.of(self.binding_in_words(binding)),
                ]
            });
        }
        if common_count > 0 {
            let lead = if has_own { "and" } else { "only the" };
            let request = match self.medium {
                Medium::Tui => "v",
                Medium::CommandLine => "--all",
            };
            sheet.item(Tone::Faint.of(format!(
                "{lead} {common_count} that every user has ({request} shows them)"
            )));
        }
    }

    pub fn with_common_permissions(self) -> Self {
        Self {
            lists_common_permissions: true,
            ..self
        }
    }

    /// Such as "group editor". A userrole is known by its name alone.
    pub(super) fn binding_in_words(self, binding: Binding<'_>) -> String {
        let name = self.gated.name_of(binding.kind, binding.name);
        if binding.kind == ItemKind::Userrole {
            name.to_owned()
        } else {
            format!("{} {name}", binding.kind)
        }
    }

    /// Adds the userroles that list this one.
    pub fn add_implying_userroles(self, sheet: &mut Sheet, name: &str) {
        let userroles = &self.model.userroles;
        let positions = match userroles.position(name) {
            Some(position) => self.model.userrole_implications.implied_by(position),
            None => &[],
        };
        sheet.heading(format!("Implied by ({})", positions.len()));
        if !self.sees_or_explains(sheet, ItemKind::Userrole) {
            return;
        }
        self.add_editable_rows(sheet, positions, |position| {
            let implying = &userroles[*position];
            let listed = implying.values(prop::USERROLES);
            let mention = listed.iter().find(|value| value.text == name);
            [
                Line::from(&implying.name),
                self.place_cell(mention.map(|value| value.origin)),
            ]
        });
    }

    /// Adds the groups and users that hold a userrole, however indirectly.
    pub fn add_holders(self, sheet: &mut Sheet, userrole: &str) {
        if !self.sees_or_explains(sheet, ItemKind::Userrole) {
            return;
        }
        let holders = self.model.holders_of_userrole(userrole);
        for (kind, positions) in [
            (ItemKind::Group, &holders.groups),
            (ItemKind::User, &holders.users),
        ] {
            let count = count_of(positions.count_ones(..), kind.name());
            sheet.heading(format!("{count} with this userrole"));
            if self.sees_or_explains(sheet, kind) {
                let items = self.model.table(kind);
                self.add_columns(
                    sheet,
                    positions.ones().map(|position| &items[position].name),
                );
            }
        }
    }

    /// Adds the properties that no other section shows, and every place that defines the node.
    pub(super) fn add_definitions(self, sheet: &mut Sheet, kind: NodeKind, node: &ConfigNode) {
        let mut others = Vec::new();
        for property in node.properties.iter() {
            let name = property.name.as_str();
            let is_shown_elsewhere = name == PRIMARY_TYPE
                || kind
                    .declared_properties()
                    .iter()
                    .any(|shape| shape.name == name);
            let is_visible = !kind.must_hide(property) && self.sees_values_of(name);
            if property.has_values() && is_visible && !is_shown_elsewhere {
                others.push(property);
            }
        }
        if !others.is_empty() {
            sheet.heading("Other properties");
            self.add_rows(sheet, others, |property| {
                let values = property.items().iter().map(|value| &value.text);
                [
                    property.name.as_str().into(),
                    self.comma_list(values).into(),
                ]
            });
        }
        sheet.heading("Defined in");
        if node.is_partial() {
            sheet.item(Tone::Warn.of("a dependency that is not loaded (--with loads it)"));
        }
        for definition in &node.definitions {
            let mut place = Line::from(self.place(Some(definition.origin)));
            if !self.origin_ships(definition.origin) {
                place = place.and(Tone::Faint, " (not shipped)");
            }
            sheet.item(place);
        }
    }
}
