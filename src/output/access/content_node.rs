//! One node of the Content screen, for a narrow pane: what the chosen person can do there, who can
//! publish, edit and upload, and which permissions that comes from.

use std::cmp::Reverse;

use itertools::Itertools;

use super::folder_holders::FolderHolders;
use super::grants::{binding_origin, is_implicit};
use super::levels::shared_level_line;
use super::node_source::{add_unreadable_files, node_type_cell};
use super::words::{access_line, rights_label};
use crate::access::{Grant, Level, MatchKind, PathEvaluator, TreeAccess};
use crate::hcm::NodePath;
use crate::model::{ItemKind, Principal};
use crate::output::{Line, Presenter, Sheet, Tone};
use crate::session::GatedTree;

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
        self.add_node_line(&mut sheet, access, path);
        sheet.gap();
        let principal = principal.filter(|it| self.gated.find_item(it.kind, &it.name).is_some());
        if let Some(principal) = principal {
            self.add_access_of(&mut sheet, access, path, principal);
            sheet.gap();
        }
        let holders = FolderHolders::at(access, access.all_holders(), path);
        match &holders {
            Some(holders) => self.add_folder_holders(&mut sheet, holders),
            None => self.add_rights_of_everyone(&mut sheet, access, path),
        }
        if !access.lists_users() {
            sheet.text(Tone::Faint.of("Only groups are listed, as there are too many users."));
        }
        if principal.is_none() || !self.is_summary {
            self.add_permissions(&mut sheet, access, path);
        }
        if !self.is_summary && holders.is_some() {
            self.add_levels_of_everyone(&mut sheet, access, path);
        }
        add_unreadable_files(&mut sheet, &access.tree);
        sheet
    }

    fn add_node_line(self, sheet: &mut Sheet, access: &TreeAccess, path: &NodePath) {
        let Some(node) = access.tree.node(path) else {
            let remark = format!(
                "A rule names this folder, but {}.",
                self.lacks_folder_in_words()
            );
            sheet.text(Tone::Warn.of(remark));
            return;
        };
        let what = if !self.is_summary {
            node_type_cell(Some(node))
        } else if node.is_handle() {
            Tone::Faint.of("Document")
        } else if access.is_folder(path) {
            Tone::Faint.of("Folder")
        } else {
            node_type_cell(Some(node))
        };
        let place = self.node_place_cell(&access.tree, Some(node));
        sheet.row_at(0, vec![what, place.into_shrinkable_place()]);
        if let Some(shown) = access.display_name(path) {
            sheet.text(
                Tone::Faint
                    .of("Shown in the CMS as ")
                    .and(Tone::Plain, shown),
            );
        }
    }

    fn add_access_of(
        self,
        sheet: &mut Sheet,
        tree: &TreeAccess,
        path: &NodePath,
        principal: &Principal,
    ) {
        let Principal { kind, name } = principal;
        let holder = tree.holder(*kind, name);
        let in_folder = tree.access_at(&holder, path);
        sheet.text(
            Tone::Strong
                .of(format!("{name}: "))
                .followed_by(access_line(in_folder)),
        );
        if in_folder.has_actions()
            && !in_folder.abilities.possible.is_empty()
            && let Some(warning) = self.entry_warning(*kind, name)
        {
            sheet.text(warning);
        }

        let access = tree.context().explain_access(holder.subject, path);
        let mut grants = self.strongest_grants(&access.grants);
        // The way to other folders matters only where nothing else lets them in.
        if access.levels.sure > Level::SeesFolder {
            grants.retain(|grant| !is_implicit(grant));
        }
        self.add_grants(sheet, &grants);
        if let Some(unbound) = access.unbound_grants.first() {
            let permission = unbound.permission.in_words();
            sheet.item(Tone::Warn.of(format!(
                "They do not get {permission}, because brXM does not match the name listed there."
            )));
        }
        if self.gated.sees_everything() {
            for caveat in &access.caveats {
                sheet.item(Tone::Warn.of(caveat));
            }
        }
    }

    /// One for each authrole. What every user has is only in the full view.
    fn strongest_grants<'g, 'm>(self, grants: &'g [Grant<'m>]) -> Vec<&'g Grant<'m>> {
        let mut grants: Vec<_> = grants.iter().collect();
        if self.is_summary {
            grants.retain(|grant| !grant.permission.is_common_to_all_users());
        }
        grants.sort_by_key(|grant| {
            let level = Level::of(&grant.privileges);
            (!grant.conditions.is_empty(), Reverse(level))
        });
        grants
            .into_iter()
            .unique_by(|grant| std::ptr::from_ref(grant.permission.authrole))
            .collect()
    }

    fn add_grants(self, sheet: &mut Sheet, grants: &[&Grant<'_>]) {
        for grant in grants.iter().take(self.list_limit) {
            let words = format!("role {}", grant.permission.in_words());
            sheet.row([words.into(), self.place_cell(binding_origin(grant))]);
            if let Some(words) = self.qualification(grant) {
                sheet.indented(4, 4, Tone::Faint.of(words));
            }
        }
        if grants.len() > self.list_limit {
            sheet.item(self.rest_line(grants.len() - self.list_limit));
        }
    }

    /// What limits a grant, if anything does.
    fn qualification(self, grant: &Grant<'_>) -> Option<String> {
        if grant.conditions.is_empty() {
            return match &grant.match_kind {
                MatchKind::AncestorOf(target) => Some(format!("only to reach {target}")),
                MatchKind::Direct | MatchKind::Inherited(_) => None,
            };
        }
        // A condition can name the groups of the user who is asked about.
        if !self.gated.sees_everything() {
            return Some("only in some cases".to_owned());
        }
        Some(format!("if {}", grant.conditions.join(" and ")))
    }

    /// The permissions that cover the node. A summary only names the platform's domains.
    fn add_permissions(self, sheet: &mut Sheet, tree: &TreeAccess, path: &NodePath) {
        let all = PathEvaluator::for_anyone(tree.context())
            .go_to(path)
            .grants();
        let mut grants = self.strongest_grants(&all);
        grants.retain(|grant| !is_implicit(grant) && grant.permission.bindings().next().is_some());
        if grants.is_empty() {
            return;
        }
        let (of_platform, listed): (Vec<_>, Vec<_>) = grants.into_iter().partition(|grant| {
            self.is_summary && binding_origin(grant).is_some_and(|at| self.is_from_platform(at))
        });
        sheet.heading("Where this comes from");
        self.add_grants(sheet, &listed);
        if !of_platform.is_empty() {
            sheet.item(Tone::Faint.of("brXM's standard permissions"));
        }
    }

    /// For a node to which no action of the CMS applies.
    fn add_rights_of_everyone(self, sheet: &mut Sheet, tree: &TreeAccess, path: &NodePath) {
        let levels = tree.holders_by_level(path);
        if levels.is_empty() {
            sheet.text(Tone::Faint.of("Nobody can read this."));
        }
        for holders in &levels {
            let mut names = Line::from(self.groups_and_users(&holders.groups, &holders.users));
            if holders.is_conditional {
                names = Tone::Warn.of("in some cases ").followed_by(names);
            }
            sheet.row_at(0, vec![Tone::Strong.of(rights_label(holders.level)), names]);
        }
    }

    /// This also has the users who cannot open Content, such as those of the site.
    fn add_levels_of_everyone(self, sheet: &mut Sheet, tree: &TreeAccess, path: &NodePath) {
        sheet.heading("Levels on this node itself, with system and inactive users");
        for holders in &tree.holders_by_level(path) {
            let names = self.groups_and_users(&holders.groups, &holders.users);
            sheet.row([shared_level_line(holders), names.into()]);
        }
    }
}
