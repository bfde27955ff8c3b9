//! Holds the patched and merged files against what was meant. A splice can be valid YAML with the wrong meaning.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

use super::goal::{Goal, is_never_copied};
use super::{Content, Op, Result, impossible};
use crate::check::new_errors;
use crate::content::{Registration, platform};
use crate::diff::SnapshotDiff;
use crate::hcm::{
    Config, DiagnosticKind, List, Name, Node, NodeChange, NodePath, Site, listed_among,
    node_changes,
};
use crate::model::Model;
use crate::model::Snapshot;

/// The values that a property has, or those that it is meant to have.
#[derive(Clone, Copy, Default)]
struct Texts<'n> {
    held: List<'n>,
    meant: &'n [Name],
}

impl<'n> Texts<'n> {
    fn meant(content: &'n Content) -> Self {
        Self {
            meant: &content.items,
            ..Self::default()
        }
    }

    fn iter(self) -> impl Iterator<Item = &'n Name> {
        self.held.iter().map(|value| &value.text).chain(self.meant)
    }

    fn contains(self, name: &Name) -> bool {
        self.iter().any(|text| text == name)
    }

    fn is_empty(self) -> bool {
        self.iter().next().is_none()
    }
}

impl PartialEq for Texts<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

/// A node's values by property. An empty list counts as no property, as it does to brXM's security.
fn flat(node: &Node) -> BTreeMap<&str, Texts<'_>> {
    let mut flat = BTreeMap::new();
    for property in node
        .properties
        .iter()
        .filter(|property| !property.items().is_empty())
    {
        flat.insert(
            property.name.as_str(),
            Texts {
                held: property.items(),
                meant: &[],
            },
        );
    }
    flat
}

pub fn verify(before: &Snapshot, after: &Snapshot, goal: &Goal) -> Result<()> {
    let with_all = || {
        View {
            before: &before.all,
            after: &after.all,
            goal,
            also: None,
        }
        .verify()
    };
    let in_production = || match before.has_separate_production() || after.has_separate_production()
    {
        true => View {
            before: before.production(),
            after: after.production(),
            goal,
            also: Some(before.config()),
        }
        .verify(),
        false => Ok(()),
    };
    let (with_all, in_production) = rayon::join(with_all, in_production);
    with_all.and(in_production)
}

/// Of the whole plan, since a step on the way may leave what the next one mends.
pub fn no_new_errors(review: &SnapshotDiff) -> Result<()> {
    for (view, scope) in review.views().zip(["", " in production"]) {
        if let Some(error) = new_errors(view).into_iter().next() {
            let (rule, advice) = (error.rule.name(), error.rule.advice());
            return impossible(format!(
                "this would leave an error{scope}: {} [{rule}]. {advice}",
                error.message
            ));
        }
    }
    Ok(())
}

/// For contents that were verified once, against other files that may have changed since.
pub fn nothing_newly_broken(before: &Snapshot, after: &Snapshot) -> Result<()> {
    for (before, after) in [
        (&before.all, &after.all),
        (before.production(), after.production()),
    ] {
        View {
            before,
            after,
            goal: &Goal::default(),
            also: None,
        }
        .nothing_newly_fatal()?;
        let changed = node_changes(
            &NodePath::root(),
            Some(&before.config.root),
            Some(&after.config.root),
        );
        let orphaned = |change: &&NodeChange| {
            change.before.as_ref().is_some_and(|it| !it.is_partial())
                && change.after.as_ref().is_some_and(|it| it.is_partial())
        };
        if let Some(orphan) = changed.iter().find(orphaned) {
            return impossible(format!(
                "another file has come to amend {} since",
                after.describe(&orphan.path)
            ));
        }
    }
    Ok(())
}

struct View<'a> {
    before: &'a Model,
    after: &'a Model,
    goal: &'a Goal,
    /// For the production view: the other one. What is verified there need only do no harm here.
    also: Option<&'a Config>,
}

impl View<'_> {
    fn verify(&self) -> Result<()> {
        self.nothing_newly_fatal()?;
        let (before, after) = (&self.before.config, &self.after.config);
        let changed = node_changes(&NodePath::root(), Some(&before.root), Some(&after.root));
        for change in changed
            .iter()
            .filter(|change| change.before.is_some() && change.after.is_some())
        {
            let meant = |name: &str| self.goal.amends(&change.path, name);
            if !self.goal.created.contains_key(&change.path)
                && change.properties().iter().any(|(name, ..)| !meant(name))
            {
                return self.mismatch(&change.path);
            }
        }
        let mut paths: BTreeSet<_> = changed.into_iter().map(|change| change.path).collect();
        paths.extend(
            self.goal
                .amended
                .keys()
                .chain(self.goal.created.keys())
                .chain(&self.goal.deleted)
                .cloned(),
        );
        if let Some((transfer, node)) = self
            .goal
            .transfer
            .as_ref()
            .and_then(|it| Some((it, before.node(&it.from)?)))
        {
            paths.insert(transfer.from.clone());
            node.walk(&transfer.to, &mut |path, _| _ = paths.insert(path.clone()));
        }
        // A child that loads before its parent leaves the parent's properties as they were.
        let parents: BTreeSet<_> = paths
            .iter()
            .filter(|path| before.node(path).is_none())
            .filter_map(NodePath::parent)
            .collect();
        parents
            .iter()
            .try_for_each(|parent| self.has_a_type(parent, before.node(parent)))?;
        paths.iter().try_for_each(|path| self.node(path))
    }

    fn nothing_newly_fatal(&self) -> Result<()> {
        let mut known = self.before.config.remarks(DiagnosticKind::is_fatal_to_brxm);
        for fault in self.after.config.remarks(DiagnosticKind::is_fatal_to_brxm) {
            match known.iter().position(|old| {
                old.kind == fault.kind
                    && (old.name == fault.name || old.kind == DiagnosticKind::Utf16)
            }) {
                Some(index) => _ = known.swap_remove(index),
                None => {
                    return impossible(format!("{fault}; so brXM would not start after this edit"));
                }
            }
        }
        Ok(())
    }

    /// A node without a type must be one that the repository was known to have.
    fn has_a_type(&self, path: &NodePath, original: Option<&Arc<Node>>) -> Result<()> {
        let is_partial = |node: Option<&Arc<Node>>| node.is_some_and(|node| node.is_partial());
        let is_at_the_top = || {
            platform::nodes().any(|top| top.path == &**path && !path.is_within(Site::PLACEHOLDER))
        };
        if !is_partial(self.after.config.node(path)) || is_partial(original) || is_at_the_top() {
            return Ok(());
        }
        impossible(format!(
            "{} does not exist yet when that module loads{}; choose a later one with --module, or move it with `after`",
            self.after.describe(path),
            self.scope()
        ))
    }

    fn has_a_registered_prefix(&self, name: &str) -> Result<()> {
        let Some((prefix, _)) = name.split_once(':') else {
            return Ok(());
        };
        if self.after.prefixes.registration(prefix) == Registration::Yes {
            return Ok(());
        }
        impossible(format!(
            "brXM reads {prefix}: in {name} as a namespace, and no loaded module registers it{}. With an unregistered \
             one it applies none of the release: choose a name without the colon, or load that module with --with",
            self.scope()
        ))
    }

    fn scope(&self) -> &'static str {
        if self.also.is_some() {
            " in production"
        } else {
            ""
        }
    }

    fn node(&self, path: &NodePath) -> Result<()> {
        let (goal, found) = (self.goal, self.after.config.node(path));
        let transfer = goal.transfer.as_ref();
        let source = transfer.and_then(|transfer| path.moved(&transfer.to, &transfer.from));
        let original = self.before.config.node(source.as_ref().unwrap_or(path));
        self.has_a_type(path, original)?;
        if found.is_some() && original.is_none_or(|original| original.name != path.name()) {
            self.has_a_registered_prefix(path.name())?;
        }
        let lenient = self.also.is_some_and(|all| {
            original.is_none() || all.node(source.as_ref().unwrap_or(path)).is_some()
        });
        let mut actual = found.map(|node| flat(node)).unwrap_or_default();
        let mut expected = original.map(|node| flat(node)).unwrap_or_default();
        if goal.deletes(path)
            || transfer.is_some_and(|it| !it.keeps_original && path.is_within(&it.from))
        {
            return if found.is_none() || lenient {
                Ok(())
            } else {
                self.mismatch(path)
            };
        }
        if let Some(creation) = goal.created.get(path) {
            let valued = creation
                .properties
                .iter()
                .filter_map(|it| Some((it.name.as_str(), Texts::meant(it.content.as_ref()?))));
            expected.clear();
            valued.for_each(|(name, texts)| _ = expected.insert(name, texts));
        }
        if let Some(transfer) = transfer.filter(|_| source.is_some()) {
            for property in original
                .iter()
                .flat_map(|original| original.properties.iter())
            {
                if is_never_copied(&self.before.config, property) {
                    [&mut expected, &mut actual]
                        .into_iter()
                        .for_each(|flat| _ = flat.remove(property.name.as_str()));
                }
            }
            for (name, content) in transfer.exceptions.iter().filter(|_| *path == transfer.to) {
                expected.insert(name, content.as_ref().map(Texts::meant).unwrap_or_default());
            }
        }
        let is_twin = source.is_some() && transfer.is_some_and(|transfer| transfer.keeps_original);
        let ops = goal
            .amended
            .get(source.as_ref().unwrap_or(path))
            .filter(|_| original.is_some() && !is_twin);
        for (name, op) in ops.into_iter().flatten() {
            let (old, new) = (
                expected.remove(&**name).unwrap_or_default(),
                actual.remove(&**name).unwrap_or_default(),
            );
            if !(is_result_of(op, old, new.held, lenient) || (lenient && old == new)) {
                return self.mismatch(path);
            }
        }
        expected.retain(|_, values| !values.is_empty());
        let absent_here = lenient && found.is_none() && self.before.config.node(path).is_none();
        let twin_of_other_view = lenient && is_twin && original.is_none();
        if expected == actual || absent_here || twin_of_other_view {
            Ok(())
        } else {
            self.mismatch(path)
        }
    }

    fn mismatch(&self, path: &NodePath) -> Result<()> {
        let model = if self.after.config.node(path).is_some() {
            self.after
        } else {
            self.before
        };
        let last = model
            .config
            .node(path)
            .and_then(|node| node.definitions.last());
        let place = last
            .map(|last| format!("{}: ", model.config.locate(last.origin)))
            .unwrap_or_default();
        impossible(format!(
            "{place}{} would not come out as intended, so nothing is written; another definition or an alias is in the way",
            model.describe(path)
        ))
    }
}

/// Added names may land anywhere in a list, since a later module can add to it. All else keeps its order.
fn is_result_of(op: &Op, old: Texts<'_>, new: List<'_>, lenient: bool) -> bool {
    let new = Texts {
        held: new,
        meant: &[],
    };
    let same_without = |names: &[Name]| {
        let names: FxHashSet<_> = names.iter().collect();
        // What the two start with in common has no bearing.
        let (old_rest, new_rest) = old.held.past_common_start(new.held);
        let rests = [
            Texts {
                held: old_rest,
                ..old
            },
            Texts {
                held: new_rest,
                ..new
            },
        ];
        let [old, new] = rests.map(|rest| rest.iter().filter(|it| !names.contains(it)));
        old.eq(new)
    };
    let has_none_of =
        |names: &[Name]| listed_among(names.iter().map(Name::as_str), new.held).is_empty();
    match op {
        Op::Add(names) => {
            let present = listed_among(names.iter().map(Name::as_str), new.held);
            same_without(names)
                && names
                    .iter()
                    .all(|it| present.contains(&**it) || (lenient && !old.contains(it)))
        }
        Op::AddBeside { original, twin } => {
            same_without(std::slice::from_ref(twin))
                && (new.contains(twin) || !new.contains(original))
        }
        Op::Remove(names) => same_without(names) && (lenient || has_none_of(names)),
        Op::Replace { old: was, new: is } => {
            same_without(&[was.clone(), is.clone()])
                && !new.contains(was)
                && new.contains(is) == (old.contains(was) || old.contains(is))
        }
        Op::RemoveRepeats => FxHashSet::from_iter(new.iter()) == FxHashSet::from_iter(old.iter()),
        Op::Set(content) => new == Texts::meant(content),
        Op::Unset => new.is_empty(),
        Op::Withdraw(names) => {
            has_none_of(names) && (old == new || old.iter().any(|it| names.contains(it)))
        }
        Op::DeclareConfig | Op::DeclareSystem => old == new,
    }
}
