//! The screens that list items: Users, Groups, Userroles and Permissions.

use itertools::Itertools;

use super::haystack::Haystack;
use super::screen::Screen;
use crate::model::{Item, Kind, Roster};
use crate::session::GatedModel;
use crate::tui::rows::{Entry, Section, children_of};
use crate::tui::state::{Counts, Filter, Material, Roots, Tree};

pub const USERS: Screen = Screen::new("Users", || items("Users", &[Kind::User]));
pub const GROUPS: Screen = Screen::new("Groups", || items("Groups", &[Kind::Group]));
pub const USERROLES: Screen = Screen::new("Userroles", || items("Userroles", &[Kind::Userrole]));
pub const PERMISSIONS: Screen = Screen::new("Permissions: domains and roles", || {
    items("Permissions", &[Kind::Domain, Kind::Role])
});

struct Items {
    title: &'static str,
    kinds: &'static [Kind],
    /// One for each kind, once there is a filter.
    haystacks: Vec<Haystack>,
    /// Where the roots were last all items of one table.
    listed: Option<Roster>,
}

fn items(title: &'static str, kinds: &'static [Kind]) -> Box<dyn Tree> {
    Box::new(Items {
        title,
        kinds,
        haystacks: Vec::new(),
        listed: None,
    })
}

impl Items {
    fn matching<'g>(
        &mut self,
        kind: Kind,
        gated: &'g GatedModel,
        filter: &Filter,
    ) -> Box<dyn ExactSizeIterator<Item = &'g Item> + 'g> {
        if filter.is_empty() {
            return Box::new(gated.items(kind).iter());
        }
        self.prepare_filter(gated);
        let haystack = self
            .kinds
            .iter()
            .position(|of| *of == kind)
            .map(|at| &self.haystacks[at]);
        let (items, positions) = (
            gated.items(kind),
            haystack.map(|it| it.passing(filter)).unwrap_or_default(),
        );
        Box::new(positions.into_iter().map(|position| &items[position]))
    }
}

impl Tree for Items {
    fn title(&self) -> &'static str {
        self.title
    }

    fn lock<'g>(&self, gated: &'g GatedModel) -> Option<&'g str> {
        gated.lock_on_kind(self.kinds[0])
    }

    fn roots<'m>(
        &mut self,
        Material { gated, .. }: Material<'m>,
        filter: &Filter,
    ) -> (Roots<'m>, Counts) {
        let (mut sections, mut counts) = (Vec::new(), Counts::default());
        for &kind in self.kinds {
            let matching = self.matching(kind, gated, filter);
            counts.passing += matching.len();
            counts.total += gated.items(kind).len();
            // These have a screen to themselves, without sections.
            if matches!(kind, Kind::User | Kind::Group) {
                self.listed = filter
                    .is_empty()
                    .then(|| gated.items(kind).roster().clone());
                let row = move |item: &Item| Entry::Item(kind, item.name.clone());
                return match filter.is_empty() {
                    true => (Box::new(gated.items(kind).iter().map(row)), counts),
                    false => (Box::new(matching.map(row)), counts),
                };
            }
            matching.for_each(|item| sections.extend(Section::of(&gated.model, kind, item)));
        }
        // It shows while it is empty, as the place where a project's first userrole goes.
        if filter.is_empty() && self.kinds.contains(&Kind::Userrole) {
            sections.push(Section::OwnUserroles);
        }
        (
            Box::new(
                sections
                    .into_iter()
                    .sorted()
                    .dedup()
                    .collect::<Vec<_>>()
                    .into_iter()
                    .map(Entry::Section),
            ),
            counts,
        )
    }

    fn has_same_roots(&self, gated: &GatedModel, filter: &Filter) -> bool {
        filter.is_empty() && self.listed.as_ref() == Some(gated.items(self.kinds[0]).roster())
    }

    fn children(
        &mut self,
        entry: &Entry,
        Material { gated, .. }: Material<'_>,
        filter: &Filter,
    ) -> Vec<Entry> {
        let Entry::Section(section) = entry else {
            return children_of(gated, entry);
        };
        let kind = section.kind();
        let items = self.matching(kind, gated, filter);
        let own = items.filter(|item| Section::of(&gated.model, kind, item) == Some(*section));
        own.map(|item| Entry::Item(kind, item.name.clone()))
            .collect()
    }

    fn kinds(&self) -> &'static [Kind] {
        self.kinds
    }

    fn prepare_filter(&mut self, gated: &GatedModel) {
        if self.haystacks.is_empty() {
            self.haystacks = self
                .kinds
                .iter()
                .map(|kind| Haystack::of(gated.items(*kind)))
                .collect();
        }
    }

    fn forget(&mut self) {
        self.haystacks.clear();
    }
}
