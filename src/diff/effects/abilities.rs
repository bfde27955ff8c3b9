//! Compares what groups and users can do before and after a change: logging in, menus, and actions.
//!
//! The folders are the paths that rules name. The evaluator is told nothing about the documents in
//! them, so an action that depends on a document's type is reported as conditional.

use std::collections::hash_map::Entry;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ability_change::{AbilityChange, AbilityChanges, AbilityList, FolderActions};
use super::candidates::folders_named_by_rules;
use crate::access::{
    AccessContext, Action, ActionSet, ActionsAt, Holder, HolderFactory, Holds, PathEvaluator,
};
use crate::diff::ModelDiff;
use crate::hcm::NodePath;
use crate::model::names::EVERYONE;
use crate::model::userrole::ADMINISTRATIVE;
use crate::model::{App, Binding, Feature, ItemKind, Model, Permission, Subject};

/// The folders that the Content menu shows.
static CONTENT_ROOTS: [NodePath; 3] = [
    NodePath::from_static("/content/documents"),
    NodePath::from_static("/content/gallery"),
    NodePath::from_static("/content/assets"),
];
const ON_FOLDERS: ActionSet = ActionSet::of(&[
    Action::AddDocument,
    Action::AddFolder,
    Action::RenameFolder,
    Action::DeleteFolder,
]);

impl ModelDiff {
    /// The same as `ability_changes` if what the workflows demand has changed, and else none.
    pub fn ability_changes_with_workflows(&self) -> Vec<AbilityChange<'_>> {
        if !self.workflows_may_affect_anyone() {
            return Vec::new();
        }
        self.ability_changes(usize::MAX, |_, _| true).changes
    }

    /// Those who hold the same are evaluated once, and at most `limit` such sets are evaluated.
    pub fn ability_changes(
        &self,
        limit: usize,
        is_wanted: impl Fn(ItemKind, &str) -> bool,
    ) -> AbilityChanges<'_> {
        let mut holders = self.holders_to_compare();
        holders.retain(|who| is_wanted(who.kind, who.name));
        if holders.is_empty() {
            return AbilityChanges::default();
        }
        let mut old = Side::new(&self.before, &self.after);
        let mut new = Side::new(&self.after, &self.before);
        let mut sets = sets_of_equals(holders, &old, &new);
        let skipped = sets.split_off(limit.min(sets.len()));

        let people: Vec<_> = sets
            .par_iter()
            .map(|set| Compared::new(set[0], &old, &new))
            .collect();
        old.prepare_folders(people.iter().map(|who| (&who.before, &who.folders[..])));
        new.prepare_folders(people.iter().map(|who| (&who.after, &who.folders[..])));
        let differences: Vec<_> = people
            .par_iter()
            .map(|who| {
                let had = old.abilities_of(&who.before, &who.folders);
                let has = new.abilities_of(&who.after, &who.folders);
                (has.beyond(&had), had.beyond(&has))
            })
            .collect();

        let mut changes: Vec<AbilityChange<'_>> = Vec::new();
        let mut positions = FxHashMap::default();
        for (set, (gained, lost)) in sets.iter().zip(differences) {
            if gained.is_empty() && lost.is_empty() {
                continue;
            }
            let kind = set[0].kind;
            let key = (kind, gained.clone(), lost.clone());
            let position = *positions.entry(key).or_insert(changes.len());
            if position == changes.len() {
                let names = Vec::new();
                changes.push(AbilityChange {
                    kind,
                    names,
                    gained,
                    lost,
                });
            }
            changes[position]
                .names
                .extend(set.iter().map(|who| who.name));
        }
        for change in &mut changes {
            change.names.sort_unstable();
        }
        AbilityChanges {
            changes,
            skipped_holders: skipped.iter().map(Vec::len).sum(),
        }
    }
}

/// Something that a user can be given.
#[derive(Clone, Copy)]
pub enum AccessSource<'m> {
    Group(&'m str),
    Userrole(&'m str),
    Authrole(Permission<'m>),
}

/// What each source lets someone do that not every user can.
pub fn abilities_given_by<'m>(model: &'m Model, sources: &[AccessSource<'m>]) -> Vec<AbilityList> {
    let mut side = Side::new(model, model);
    let people: Vec<_> = sources
        .iter()
        .map(|source| side.with_and_without(*source))
        .collect();
    let both = people.iter().flat_map(|who| {
        [
            (&who.before, &who.folders[..]),
            (&who.after, &who.folders[..]),
        ]
    });
    side.prepare_folders(both);
    let gained = |who: &Compared<'m>| {
        let with = side.abilities_of(&who.after, &who.folders);
        with.beyond(&side.abilities_of(&who.before, &who.folders))
    };
    people.par_iter().map(gained).collect()
}

fn sets_of_equals<'m>(
    holders: Vec<Binding<'m>>,
    old: &Side<'m>,
    new: &Side<'m>,
) -> Vec<Vec<Binding<'m>>> {
    let mut sets: Vec<Vec<Binding<'m>>> = Vec::new();
    let mut positions: FxHashMap<_, usize> = FxHashMap::default();
    for who in holders {
        match positions.entry((who.kind, old.holdings_of(who), new.holdings_of(who))) {
            Entry::Occupied(position) => sets[*position.get()].push(who),
            Entry::Vacant(position) => {
                position.insert(sets.len());
                sets.push(vec![who]);
            }
        }
    }
    sets
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Account {
    /// That of a group's member, or of a name that only the server has. It may have more than is known.
    Unknown,
    /// Missing or inactive.
    Closed,
    /// It is active, but is a system user or one that brXM does not find.
    CannotLogIn,
    Open,
}

/// All that decides what someone can do.
#[derive(PartialEq, Eq, Hash)]
struct Holdings<'m> {
    account: Account,
    groups: Vec<&'m str>,
    userroles: FixedBitSet,
    /// The user's name, if an authrole lists it.
    listed_name: Option<&'m str>,
}

/// A group or user in one model.
struct Person<'m> {
    account: Account,
    holder: Holder<'m>,
}

/// A group or user in both models, with the folders at which their rules can make a difference.
struct Compared<'m> {
    before: Person<'m>,
    after: Person<'m>,
    folders: Vec<&'m NodePath>,
}

impl<'m> Compared<'m> {
    fn new(who: Binding<'m>, old: &Side<'m>, new: &Side<'m>) -> Self {
        Self::of_people(old.person(who), new.person(who), old, new)
    }

    fn of_people(before: Person<'m>, after: Person<'m>, old: &Side<'m>, new: &Side<'m>) -> Self {
        let mut named = before.holder.rule_paths(old.model);
        named.extend(after.holder.rule_paths(new.model));
        let mut folders = folders_named_by_rules(CONTENT_ROOTS.each_ref(), named);
        // Documents matter most. The sort is stable, so parents stay first.
        folders.sort_by_key(|path| CONTENT_ROOTS.iter().position(|root| path.is_within(root)));
        Self {
            before,
            after,
            folders,
        }
    }
}

/// One of the two models, prepared for questions about many people.
struct Side<'m> {
    model: &'m Model,
    other: &'m Model,
    factory: HolderFactory<'m>,
    /// Those that both models know. A dependency may have gated any other in any way.
    features: Vec<Feature>,
    folders: FxHashMap<&'m NodePath, ActionsAt<'m>>,
}

impl<'m> Side<'m> {
    fn new(model: &'m Model, other: &'m Model) -> Self {
        let others = other.features();
        let known: FxHashSet<_> = others.iter().map(|feature| &feature.name).collect();
        let mut features = model.features();
        features.retain(|feature| known.contains(&feature.name));
        Self {
            model,
            other,
            factory: HolderFactory::of(model),
            features,
            folders: FxHashMap::default(),
        }
    }

    fn account_of(&self, who: Binding<'_>) -> Account {
        if who.kind != ItemKind::User {
            return Account::Unknown;
        }
        let in_other = self.other.users.named(who.name);
        match self.model.users.named(who.name) {
            Some(user) if !user.is_active() => Account::Closed,
            Some(user) if user.is_system() => Account::CannotLogIn,
            Some(user) if user.node.is_partial() => Account::Unknown,
            Some(user) if self.model.account_barrier(user).is_some() => Account::CannotLogIn,
            Some(_) => Account::Open,
            // Who is created or deleted has nothing on this side, whatever lists the name.
            None if in_other.is_some_and(|user| !user.node.is_partial()) => Account::Closed,
            None => Account::Unknown,
        }
    }

    fn subject_of(&self, who: Binding<'m>) -> Subject<'m> {
        if self.account_of(who) == Account::Closed {
            return Subject::default();
        }
        self.model.subject_as_member(who.kind, who.name)
    }

    fn holdings_of(&self, who: Binding<'m>) -> Holdings<'m> {
        let subject = self.subject_of(who);
        let mut listing = self.model.domains.permissions_listing(who.kind, who.name);
        Holdings {
            account: self.account_of(who),
            groups: subject
                .groups
                .iter()
                .map(|group| group.name.as_str())
                .collect(),
            userroles: subject.userroles,
            listed_name: listing.next().map(|_| who.name),
        }
    }

    fn person(&self, who: Binding<'m>) -> Person<'m> {
        Person {
            account: self.account_of(who),
            holder: self.factory.holder(self.subject_of(who)),
        }
    }

    fn with_and_without(&self, source: AccessSource<'m>) -> Compared<'m> {
        let (model, factory) = (self.model, &self.factory);
        let mut anyone = model.subject(ItemKind::User, EVERYONE);
        anyone.user = None;
        let without = factory.holder(anyone.clone());
        let with = match source {
            AccessSource::Group(name) => {
                factory.holder(model.subject_as_member(ItemKind::Group, name))
            }
            AccessSource::Userrole(name) => {
                anyone
                    .userroles
                    .union_with(&model.subject(ItemKind::Userrole, name).userroles);
                factory.holder(anyone)
            }
            AccessSource::Authrole(permission) => factory.holder_with(anyone, permission),
        };
        let account = Account::Unknown;
        let [before, after] = [without, with].map(|holder| Person { account, holder });
        Compared::of_people(before, after, self, self)
    }

    fn logs_in(&self, person: &Person<'m>, app: App) -> bool {
        matches!(person.account, Account::Unknown | Account::Open)
            && self
                .model
                .subject_barrier(&person.holder.subject, app)
                .is_none()
    }

    /// A member of a group can have the login and the Content menu from another group.
    fn opens_content(&self, person: &Person<'m>) -> bool {
        person.account == Account::Unknown
            || (self.logs_in(person, App::Cms) && self.model.opens_content(&person.holder.subject))
    }

    /// Matches the domains at each folder once, for all who are asked about there.
    fn prepare_folders<'p>(
        &mut self,
        people: impl Iterator<Item = (&'p Person<'m>, &'p [&'m NodePath])>,
    ) where
        'm: 'p,
    {
        let mut holders = Vec::new();
        let mut asked = FxHashSet::default();
        for (person, folders) in people {
            if self.opens_content(person) {
                holders.push(&person.holder);
                asked.extend(folders.iter().copied());
            }
        }
        let mut asked: Vec<&'m NodePath> = Vec::from_iter(asked);
        asked.sort_unstable();
        let context = AccessContext::for_rule_paths(self.model);
        let at_root = PathEvaluator::for_holders(context, holders);
        self.folders = asked
            .into_par_iter()
            .map_with(at_root, |evaluator, folder| {
                (folder, ActionsAt::continuing(evaluator, folder))
            })
            .collect();
    }

    fn abilities_of(&self, person: &Person<'m>, folders: &[&'m NodePath]) -> AllAbilities<'_> {
        let subject = &person.holder.subject;
        let mut all = AllAbilities {
            cms_login: self.logs_in(person, App::Cms),
            console_login: self.logs_in(person, App::Console),
            administrative_userroles: ADMINISTRATIVE.to_vec(),
            menus: Vec::new(),
            folders: Vec::new(),
        };
        all.administrative_userroles
            .retain(|userrole| self.model.has_userrole(subject, userrole));
        if all.cms_login || person.account == Account::Unknown {
            let features = self.features.iter();
            let open = features.filter(|feature| feature.is_open_to(self.model, subject));
            all.menus.extend(open.map(|feature| feature.name.as_str()));
        }
        let opens_content = self.opens_content(person);
        for &path in folders {
            let mut here = InFolder {
                path,
                holds: Holds::Other,
                sure: ActionSet::default(),
                possible: ActionSet::default(),
            };
            if opens_content && let Some(actions) = self.folders.get(path) {
                let abilities = actions.abilities(&person.holder);
                here.holds = abilities.holds;
                here.sure = abilities.sure;
                here.possible = abilities.possible;
            }
            all.folders.push(here);
        }
        all
    }
}

struct InFolder<'m> {
    path: &'m NodePath,
    holds: Holds,
    sure: ActionSet,
    /// This includes `sure`.
    possible: ActionSet,
}

/// What someone can do on one side. Both sides have the same folders.
struct AllAbilities<'m> {
    cms_login: bool,
    console_login: bool,
    administrative_userroles: Vec<&'static str>,
    menus: Vec<&'m str>,
    folders: Vec<InFolder<'m>>,
}

impl AllAbilities<'_> {
    fn beyond(&self, other: &Self) -> AbilityList {
        let mut administrative_userroles = self.administrative_userroles.clone();
        administrative_userroles.retain(|name| !other.administrative_userroles.contains(name));
        let menus = self.menus.iter().filter(|menu| !other.menus.contains(menu));
        AbilityList {
            cms_login: self.cms_login && !other.cms_login,
            console_login: self.console_login && !other.console_login,
            administrative_userroles,
            folders: self.folders_beyond(other),
            menus: menus.map(ToString::to_string).collect(),
        }
    }

    /// A folder gets an entry only where those of the folders above it do not say it all.
    fn folders_beyond(&self, other: &Self) -> Vec<FolderActions> {
        let mut entries: Vec<FolderActions> = Vec::new();
        // For each folder above the current one, the entries that are true of it.
        let mut ancestors: Vec<(&NodePath, Vec<usize>)> = Vec::new();
        for (here, there) in self.folders.iter().zip(&other.folders) {
            ancestors.retain(|(ancestor, _)| here.path.is_within(ancestor));
            let mut in_force = ancestors
                .last()
                .map(|(_, entries)| entries.clone())
                .unwrap_or_default();
            let (mut said, mut said_for_sure) = (ActionSet::default(), ActionSet::default());
            in_force.retain(|&position| {
                let entry = &mut entries[position];
                let is_true_here = (entry.sure - here.sure).is_empty()
                    && (entry.conditional - here.possible).is_empty();
                if is_true_here {
                    said = said | entry.sure | entry.conditional;
                    said_for_sure = said_for_sure | entry.sure;
                } else {
                    entry.exceptions.push(here.path.clone());
                }
                is_true_here
            });

            // Who edits in a top folder cannot always rename that one, and can rename those in it.
            if said_for_sure.contains(Action::Edit) || said_for_sure.contains(Action::Upload) {
                said = said | ON_FOLDERS;
                said_for_sure = said_for_sure | ON_FOLDERS;
            }
            let sure = here.sure - there.possible;
            let conditional = ((here.sure - there.sure) | (here.possible - there.possible)) - sure;
            if !(sure - said_for_sure).is_empty() || !(conditional - said).is_empty() {
                in_force.push(entries.len());
                entries.push(FolderActions {
                    path: here.path.clone(),
                    holds: here.holds,
                    sure,
                    conditional,
                    exceptions: Vec::new(),
                });
            }
            ancestors.push((here.path, in_force));
        }
        entries
    }
}
