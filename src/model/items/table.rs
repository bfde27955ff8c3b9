//! All items of one kind, in order of name.

use std::sync::{Arc, LazyLock, OnceLock};

use rustc_hash::FxHashMap;

use super::item::Item;
use super::schema::{Kind, NodeKind};
use crate::chunked::{Chunked, Iter};
use crate::hcm::{Name, Node, NodePath, unshared_children};

/// Up to this many items, a name is looked up by its hash. Such kinds are asked for far more often than they are many.
const MOST_HASHED: usize = 20_000;

/// Stands for the names of a table. Where two are equal, a position means the same in both tables.
/// Those of tables that were made apart count as different.
#[derive(Debug, Clone, Default)]
pub struct Roster(Arc<OnceLock<FxHashMap<Name, u32>>>);

impl PartialEq for Roster {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

#[derive(Debug, Default)]
pub struct Table {
    items: Chunked<Item>,
    roster: Roster,
    /// Whether two nodes had one name, so that the first hides the other.
    hides_a_namesake: bool,
}

/// The items of a folder that a change took away, and those that it brought.
#[derive(Default)]
struct Turnover([Vec<Item>; 2]);

impl Turnover {
    fn gather(&mut self, kind: Kind, path: &NodePath, folders: [Option<&Arc<Node>>; 2]) {
        for children in unshared_children(folders) {
            let mut inner = [None; 2];
            for (side, child) in children
                .into_iter()
                .enumerate()
                .filter_map(|(side, child)| Some((side, child?)))
            {
                match NodeKind::Folder(kind).of_child(child) {
                    NodeKind::Item(_) => self.0[side].push(Item::new(path, child)),
                    NodeKind::Folder(_) => inner[side] = Some(child),
                    _ => {}
                }
            }
            if let Some(folder) = inner[0].or(inner[1]) {
                self.gather(kind, &path.child(&folder.name), inner);
            }
        }
    }

    fn between(kind: Kind, folders: [Option<&Arc<Node>>; 2]) -> [Vec<Item>; 2] {
        let mut turnover = Self::default();
        turnover.gather(kind, &kind.folder(), folders);
        turnover
            .0
            .iter_mut()
            .for_each(|items| items.sort_by(|a, b| a.name.cmp(&b.name)));
        turnover.0
    }
}

/// For a folder that holds only items, whose names stay in order when they are decoded.
fn items_as_they_stand(kind: Kind, folder: &Node) -> Option<Chunked<Item>> {
    let path = kind.folder();
    let item = |child: &Arc<Node>| {
        matches!(NodeKind::Folder(kind).of_child(child), NodeKind::Item(_))
            .then(|| Item::new(&path, child))
    };
    let items: Chunked<_> = folder.children.iter().map(item).collect::<Option<_>>()?;
    items
        .iter()
        .is_sorted_by(|a, b| a.name < b.name)
        .then_some(items)
}

impl Table {
    pub fn empty() -> &'static Self {
        static EMPTY: LazyLock<Table> = LazyLock::new(Table::default);
        &EMPTY
    }

    pub(super) fn of_folder(kind: Kind, folder: Option<&Arc<Node>>) -> Self {
        if let Some(items) = folder.and_then(|folder| items_as_they_stand(kind, folder)) {
            return Self {
                items,
                ..Self::default()
            };
        }
        let [_, mut items] = Turnover::between(kind, [None, folder]);
        let count = items.len();
        items.dedup_by(|a, b| a.name == b.name);
        Self {
            hides_a_namesake: items.len() < count,
            items: items.into(),
            roster: Roster::default(),
        }
    }

    pub(super) fn of_sorted(items: Vec<Item>) -> Self {
        Self {
            items: items.into(),
            ..Self::default()
        }
    }

    /// The table of the second folder, where this is that of the first. It costs what changed.
    pub(super) fn successor(&self, kind: Kind, folders: [Option<&Arc<Node>>; 2]) -> Self {
        let derived =
            (!self.hides_a_namesake).then(|| self.with_turnover(Turnover::between(kind, folders)));
        derived
            .flatten()
            .unwrap_or_else(|| Self::of_folder(kind, folders[1]))
    }

    /// `None` if two items would have one name.
    fn with_turnover(&self, [gone, come]: [Vec<Item>; 2]) -> Option<Self> {
        let has_same_names = gone
            .iter()
            .map(|it| &it.name)
            .eq(come.iter().map(|it| &it.name));
        let (mut gone, mut come) = (gone.into_iter().peekable(), come.into_iter().peekable());
        let mut replacements = Vec::new();
        while let Some(name) = gone
            .peek()
            .into_iter()
            .chain(come.peek())
            .map(|item| &item.name)
            .min()
            .cloned()
        {
            let is_named = |item: &Item| item.name == name;
            let (old, new) = (gone.next_if(is_named), come.next_if(is_named));
            let (position, found) = self.items.first_not(|item| item.name < name);
            if come.peek().is_some_and(is_named) || found.is_some_and(is_named) != old.is_some() {
                return None;
            }
            replacements.push((position..position + usize::from(old.is_some()), new));
        }
        let roster = if has_same_names {
            self.roster.clone()
        } else {
            Roster::default()
        };
        Some(Self {
            items: self.items.with(replacements),
            roster,
            hides_a_namesake: false,
        })
    }

    pub fn roster(&self) -> &Roster {
        &self.roster
    }

    pub fn has_names_of(&self, other: &Self) -> bool {
        self.roster == other.roster
    }

    /// The positions of the items that the other table lacks, or has with another node.
    pub fn changed_since(&self, other: &Self) -> Vec<usize> {
        let (mut rests, mut changed) = ([self.iter(), other.iter()], Vec::new());
        loop {
            Iter::skip_shared(&mut rests);
            let [own, others] = &mut rests;
            let position = self.len() - own.len();
            let Some(item) = own.ahead().first() else {
                return changed;
            };
            let other = others
                .ahead()
                .first()
                .filter(|other| other.name <= item.name)
                .and_then(|_| others.next());
            if other.is_none_or(|other| other.name == item.name) {
                own.next();
                changed.extend(
                    (!other.is_some_and(|other| Arc::ptr_eq(&other.node, &item.node)))
                        .then_some(position),
                );
            }
        }
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        if self.len() > MOST_HASHED && self.roster.0.get().is_none() {
            let (position, found) = self.items.first_not(|item| item.name.as_str() < name);
            return found.filter(|item| item.name == name).map(|_| position);
        }
        self.positions()
            .get(name)
            .map(|position| *position as usize)
    }

    fn positions(&self) -> &FxHashMap<Name, u32> {
        self.roster
            .0
            .get_or_init(|| self.iter().map(|item| item.name.clone()).zip(0..).collect())
    }

    /// Worth its memory only before looking up more names than there are.
    pub fn prepare_for_many_lookups(&self) {
        self.positions();
    }

    pub fn named(&self, name: &str) -> Option<&Item> {
        self.position(name).map(|position| &self.items[position])
    }

    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.items.iter().map(|item| item.name.as_str())
    }
}

impl<'t> IntoIterator for &'t Table {
    type Item = &'t Item;
    type IntoIter = Iter<'t, Item>;

    fn into_iter(self) -> Iter<'t, Item> {
        self.iter()
    }
}

impl std::ops::Deref for Table {
    type Target = Chunked<Item>;

    fn deref(&self) -> &Chunked<Item> {
        &self.items
    }
}
