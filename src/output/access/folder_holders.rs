//! Who can publish, edit, upload and view in one folder, as a few rows of a table.

use std::collections::BTreeSet;

use crate::access::{
    Abilities, Action, ActionsAt, AllHolders, DirectWriters, Holds, SharedAbilities, TreeAccess,
};
use crate::hcm::NodePath;
use crate::model::{ItemKind, Verdict};
use crate::output::{Line, Presenter, Sheet, Tone};
use crate::text::count_of;

/// Groups and users, as positions in their tables.
#[derive(Default, PartialEq, Eq)]
struct Positions {
    groups: BTreeSet<u32>,
    users: BTreeSet<u32>,
}

impl Positions {
    fn add(&mut self, kind: ItemKind, positions: &[u32]) {
        if kind == ItemKind::Group {
            self.groups.extend(positions);
        } else {
            self.users.extend(positions);
        }
    }

    fn is_empty(&self) -> bool {
        self.groups.is_empty() && self.users.is_empty()
    }

    fn includes(&self, other: &Self) -> bool {
        self.groups.is_superset(&other.groups) && self.users.is_superset(&other.users)
    }

    fn without(&self, other: &Self) -> Self {
        Self {
            groups: &self.groups - &other.groups,
            users: &self.users - &other.users,
        }
    }
}

/// Everyone's actions at a folder or a document.
pub(super) struct FolderHolders<'t> {
    tree: &'t TreeAccess,
    /// The ones that people ask about, from the most to the least that someone can do.
    actions: Vec<Action>,
    everyone: Vec<SharedAbilities<'t>>,
    direct_writers: Vec<DirectWriters<'t>>,
}

impl<'t> FolderHolders<'t> {
    /// `None` where no action of the CMS applies.
    pub fn at(tree: &'t TreeAccess, all: &'t AllHolders, path: &NodePath) -> Option<Self> {
        let actions_at = ActionsAt::new(tree.context(), path);
        let applicable = actions_at.applicable();
        let mut actions = match actions_at.holds() {
            Holds::Other => return None,
            Holds::Documents => vec![Action::Publish, Action::Edit, Action::View],
            Holds::Images | Holds::Assets if applicable.contains(Action::Upload) => {
                vec![Action::Upload, Action::Delete, Action::View]
            }
            Holds::Images | Holds::Assets => vec![Action::EditImage, Action::Delete, Action::View],
        };
        actions.retain(|action| applicable.contains(*action));
        Some(Self {
            tree,
            actions,
            everyone: actions_at.everyone(all),
            direct_writers: actions_at.direct_writers(all),
        })
    }

    /// A user counts only if they can open Content. A group always does, since its members may get
    /// in through another group.
    fn those_who(&self, qualifies: impl Fn(Abilities) -> bool) -> Positions {
        let can_enter = self.tree.users_who_open_content();
        let mut found = self.with_abilities(qualifies);
        found
            .users
            .retain(|user| can_enter.contains(*user as usize));
        found
    }

    /// The listed groups that do not give the login and the Content menu.
    fn groups_that_do_not_open_content(&self) -> Positions {
        let model = &self.tree.model;
        let mut listed = self.with_abilities(|own| {
            let mut actions = self.actions.iter();
            actions.any(|action| own.verdict(*action) == Verdict::Yes)
        });
        listed.users.clear();
        listed.groups.retain(|position| {
            let name = &model.groups[*position as usize].name;
            !model.opens_content(&model.subject_as_member(ItemKind::Group, name))
        });
        listed
    }

    fn with_abilities(&self, qualifies: impl Fn(Abilities) -> bool) -> Positions {
        let mut found = Positions::default();
        for shared in self.everyone.iter().filter(|it| qualifies(it.abilities)) {
            found.add(shared.kind, shared.positions);
        }
        found
    }

    /// Writing outside the CMS needs no Content menu, so any active user counts.
    fn those_who_only_write_directly(&self) -> Positions {
        let mut writers = Positions::default();
        for shared in &self.direct_writers {
            writers.add(shared.kind, shared.positions);
        }
        let users = &self.tree.model.users;
        writers.users.retain(|position| {
            let user = &users[*position as usize];
            user.is_active() && !user.is_system()
        });
        writers.without(&self.those_who(|own| own.changes_the_site() == Verdict::Yes))
    }
}

fn label_of(action: Action) -> &'static str {
    match action {
        Action::EditImage => "edit",
        other => other.name(),
    }
}

impl Presenter<'_> {
    pub(super) fn add_folder_holders(self, sheet: &mut Sheet, holders: &FolderHolders<'_>) {
        let mut above = Positions::default();
        for &action in &holders.actions {
            let sure = holders.those_who(|own| own.verdict(action) == Verdict::Yes);
            let conditional = holders.those_who(|own| own.verdict(action) == Verdict::Maybe);
            // Deleting is worth a row only where someone can delete who cannot upload.
            if action == Action::Delete && sure == above && conditional.is_empty() {
                continue;
            }
            let mut words = if sure.is_empty() {
                Tone::Faint.of("nobody")
            } else if sure == above {
                "the same people".into()
            } else if !above.is_empty() && sure.includes(&above) {
                format!("those above, plus {}", self.names(&sure.without(&above))).into()
            } else {
                Line::from(self.names(&sure))
            };
            if !conditional.is_empty() {
                if sure.is_empty() {
                    words = Line::default();
                } else {
                    words = words.and(Tone::Plain, "; ");
                }
                let names = self.names(&conditional);
                words = words.and(Tone::Warn, format!("in some cases {names}"));
            }
            let label = Tone::Strong.of(format!("Can {}", label_of(action)));
            sheet.row_at(0, vec![label, words]);
            above = sure;
        }
        let kept_out = holders.groups_that_do_not_open_content();
        if !kept_out.is_empty() {
            let words = format!(
                "members of {} also need the login and the Content menu",
                self.names(&kept_out)
            );
            sheet.row_at(0, vec![Tone::Strong.of("But"), Tone::Warn.of(words)]);
        }
        let writers = holders.those_who_only_write_directly();
        if !writers.is_empty() {
            let words = format!("{}, but only outside the CMS", self.names(&writers));
            sheet.row_at(0, vec![Tone::Strong.of("Can change"), words.into()]);
        }
    }

    fn names(self, positions: &Positions) -> String {
        let names_in = |kind, positions: &BTreeSet<u32>| -> Vec<&str> {
            let table = self.model.table(kind);
            let items = positions.iter().map(|position| &table[*position as usize]);
            items.map(|item| item.name.as_str()).collect()
        };
        self.groups_and_users(
            &names_in(ItemKind::Group, &positions.groups),
            &names_in(ItemKind::User, &positions.users),
        )
    }

    /// Such as "group editor, and 3 users". Users are named only where there is room.
    pub(super) fn groups_and_users(self, groups: &[&str], users: &[&str]) -> String {
        let has_room = users.len() <= self.list_limit && (!self.is_summary || groups.is_empty());
        let mut parts = Vec::new();
        for (kind, names, may_name) in [
            (ItemKind::Group, groups, true),
            (ItemKind::User, users, has_room),
        ] {
            if names.is_empty() {
                continue;
            }
            if may_name && self.gated.sees(kind) {
                let plural = if names.len() == 1 { "" } else { "s" };
                parts.push(format!("{kind}{plural} {}", self.comma_list(names)));
            } else {
                parts.push(count_of(names.len(), kind.name()));
            }
        }
        parts.join(", and ")
    }

    /// Says why a user or a member of a group cannot use their rights in the CMS, if that is so.
    pub(super) fn entry_warning(self, kind: ItemKind, name: &str) -> Option<Line> {
        let item = self.gated.find_item(kind, name)?;
        let subject = self.model.subject_as_member(kind, name);
        let warning = if kind == ItemKind::User && !item.is_active() {
            "The account is inactive, so they cannot use these rights."
        } else if kind == ItemKind::User && item.is_system() {
            "This is a system user, who cannot log in to the CMS."
        } else if self.model.opens_content(&subject) {
            return None;
        } else if kind == ItemKind::User {
            "They cannot open Content in the CMS, so they cannot use these rights there."
        } else {
            "This group alone does not let its members open Content in the CMS."
        };
        Some(Tone::Warn.of(warning))
    }
}
