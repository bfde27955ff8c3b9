//! One node of the Content screen, for a narrow pane: what one user or group has there, and then
//! who has what.

use std::cmp::Reverse;

use itertools::Itertools;

use super::grants::is_implicit;
use super::levels::shared_level_line;
use super::node_source::{add_unreadable_files, node_type_cell};
use crate::access::{Grant, HoldersAtLevel, Level, MatchKind, TreeAccess};
use crate::hcm::{NodePath, Origin};
use crate::model::{ItemKind, Principal};
use crate::output::{Line, Presenter, Sheet, Tone};
use crate::session::GatedTree;
use crate::text::count_of;

/// The width of every level but "sees folder".
const LEVEL_WIDTH: usize = 6;

impl Presenter<'_> {
    pub fn content_node_sheet(
        self,
        tree: &GatedTree,
        path: &NodePath,
        principal: Option<&Principal>,
    ) -> Sheet {
        let access = &tree.access;
        if let Some(refusal) = self.refusal(&[ItemKind::Domain]) {
            return refusal;
        }
        let mut sheet = Sheet::titled(&**path);
        let node = access.tree.node(path);
        let place = self.node_place_cell(&access.tree, node);
        sheet.row_at(0, vec![node_type_cell(node), place.into_shrinkable_place()]);
        if node.is_none() {
            sheet.text(Tone::Faint.of("Only a rule names this path."));
        }
        sheet.gap();
        if let Some(principal) = principal
            && self
                .gated
                .find_item(principal.kind, &principal.name)
                .is_some()
        {
            self.add_access_of(&mut sheet, access, path, principal);
            sheet.heading("Everyone");
        }
        let levels = access.holders_by_level(path);
        if levels.is_empty() {
            sheet.text(Tone::Faint.of("Nobody can read this."));
        }
        for holders in &levels {
            self.add_holders_at_level(&mut sheet, holders);
        }
        if !access.lists_users() {
            sheet
                .gap()
                .text(Tone::Faint.of("Groups only: there are too many users to list."));
        }
        add_unreadable_files(&mut sheet, &access.tree);
        sheet
    }

    fn add_access_of(
        self,
        sheet: &mut Sheet,
        tree: &TreeAccess,
        path: &NodePath,
        principal: &Principal,
    ) {
        let subject = tree
            .model
            .subject_as_member(principal.kind, &principal.name);
        let access = tree.context().explain_access(subject, path);
        let name = Tone::Strong.of(format!("{}: ", principal.name));
        sheet.text(name.followed_by(self.level_line(access.levels)));

        let mut grants: Vec<_> = access.grants.iter().collect();
        // The way to other folders matters only where nothing else lets them in.
        if access.levels.sure > Level::SeesFolder {
            grants.retain(|grant| !is_implicit(grant));
        }
        grants.sort_by_key(|grant| {
            (
                !grant.conditions.is_empty(),
                Reverse(Level::of(&grant.privileges)),
            )
        });
        let grants: Vec<_> = grants
            .into_iter()
            .unique_by(|grant| std::ptr::from_ref(grant.permission.authrole))
            .collect();
        for grant in grants.iter().take(self.list_limit) {
            let origin = grant
                .binding
                .and_then(|binding| grant.permission.origin_of(binding));
            sheet.row([grant.permission.in_words().into(), self.place_cell(origin)]);
            if let Some(words) = self.qualification(grant) {
                sheet.indented(4, 4, Tone::Faint.of(words));
            }
        }
        if grants.len() > self.list_limit {
            sheet.item(self.rest_line(grants.len() - self.list_limit));
        }

        if let Some(unbound) = access.unbound_grants.first() {
            let permission = unbound.permission.in_words();
            sheet.item(Tone::Warn.of(format!(
                "{permission} lists a name that brXM does not match."
            )));
        }
        if self.gated.sees_everything() {
            for caveat in &access.caveats {
                sheet.item(Tone::Warn.of(caveat));
            }
        }
    }

    /// What limits a grant, if anything does.
    fn qualification(self, grant: &Grant<'_>) -> Option<String> {
        if grant.conditions.is_empty() {
            return match &grant.match_kind {
                MatchKind::AncestorOf(target) => Some(format!("on the way to {target}")),
                MatchKind::Direct | MatchKind::Inherited(_) => None,
            };
        }
        // A condition can name the groups of the user who is asked about.
        if !self.gated.sees_everything() {
            return Some("on conditions".to_owned());
        }
        Some(format!("if {}", grant.conditions.join(" and ")))
    }

    fn add_holders_at_level(self, sheet: &mut Sheet, holders: &HoldersAtLevel<'_>) {
        let level = shared_level_line(holders).padded(LEVEL_WIDTH);
        sheet.indented(
            0,
            2,
            level
                .and(Tone::Plain, " ")
                .followed_by(self.holders_line(holders)),
        );
        let mut of_project = Vec::new();
        let mut of_platform = Vec::new();
        for &(permission, origin) in &holders.authroles {
            let domain = &*permission.domain.item.name;
            if origin.is_some_and(|origin| self.is_from_platform(origin)) {
                of_platform.push(domain);
            } else {
                of_project.push((domain, origin));
            }
        }
        if !of_project.is_empty() {
            self.add_rows(sheet, of_project, |(domain, origin)| {
                self.domain_cells(domain, origin)
            });
        }
        if !of_platform.is_empty() {
            let domains = self.comma_list(of_platform);
            sheet.item(Tone::Faint.of(format!("{domains} (platform)")));
        }
    }

    fn domain_cells(self, domain: &str, origin: Option<Origin>) -> [Line; 2] {
        let place = self.place(origin);
        let file = place.rsplit('/').next().unwrap_or_default();
        // A file that is named after its domain says both.
        if self.is_summary && file.starts_with(&format!("{domain}.yaml:")) {
            [Tone::Faint.of(file), Line::default()]
        } else {
            [Tone::Faint.of(domain), self.place_cell(origin)]
        }
    }

    /// Groups are named. Users are only counted, unless there is room.
    fn holders_line(self, holders: &HoldersAtLevel<'_>) -> Line {
        let HoldersAtLevel {
            level,
            groups,
            users,
            ..
        } = holders;
        let are_many_browsing = self.is_summary && *level == Level::SeesFolder && groups.len() > 2;
        let group_words = if self.gated.sees(ItemKind::Group) && !are_many_browsing {
            self.comma_list(groups)
        } else {
            count_of(groups.len(), "group")
        };
        if users.is_empty() {
            return group_words.into();
        }
        let has_room = users.len() <= self.list_limit && (!self.is_summary || groups.is_empty());
        let user_words = if self.gated.sees(ItemKind::User) && has_room {
            let noun = if users.len() == 1 { "user" } else { "users" };
            format!("{noun} {}", self.comma_list(users))
        } else {
            count_of(users.len(), "user")
        };
        if groups.is_empty() {
            return user_words.into();
        }
        Line::from(group_words).and(Tone::Faint, format!("; {user_words}"))
    }
}
