//! Holds the patched and merged files against the change set. A patch can give valid YAML with the
//! wrong meaning.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::content::{PrefixRegistration, platform};
use crate::edit::change_set::{ChangeSet, is_never_copied};
use crate::edit::{PlanContext, PropertyEdit, Result, cannot_plan};
use crate::hcm::{
    Config, ConfigNode, DiagnosticKind, Name, NodeChange, NodePath, Site, node_changes,
};
use crate::model::{Model, Snapshot};

/// A node's values by property. An empty list counts as no property, as it does to brXM's security.
type ValuesByProperty<'n> = BTreeMap<&'n str, Vec<&'n Name>>;

pub fn verify(
    before: &Snapshot,
    after: &Snapshot,
    changes: &ChangeSet,
    context: &PlanContext<'_>,
) -> Result<()> {
    let with_all_modules = Verifier {
        before: &before.all,
        after: &after.all,
        changes,
        context,
        verified_already: None,
    };
    with_all_modules.verify()?;
    if before.has_separate_production() || after.has_separate_production() {
        let in_production = Verifier {
            before: before.production(),
            after: after.production(),
            verified_already: Some(before.config()),
            ..with_all_modules
        };
        in_production.verify()?;
    }
    Ok(())
}

/// For contents that were verified once, against other files that may have changed since.
pub fn nothing_newly_broken(before: &Snapshot, after: &Snapshot) -> Result<()> {
    for (before, after) in [
        (&before.all, &after.all),
        (before.production(), after.production()),
    ] {
        require_nothing_newly_fatal(before, after)?;
        for change in changed_nodes(before, after) {
            if let (Some(old), Some(new)) = (&change.before, &change.after)
                && !old.is_partial()
                && new.is_partial()
            {
                let node = after.describe(&change.path);
                return cannot_plan(format!(
                    "since that edit, another file has started to change {node}"
                ));
            }
        }
    }
    Ok(())
}

fn changed_nodes(before: &Model, after: &Model) -> Vec<NodeChange> {
    node_changes(
        &NodePath::root(),
        Some(&before.config.root),
        Some(&after.config.root),
    )
}

fn require_nothing_newly_fatal(before: &Model, after: &Model) -> Result<()> {
    let mut old_errors = before.config.diagnostics(DiagnosticKind::is_fatal_to_brxm);
    for error in after.config.diagnostics(DiagnosticKind::is_fatal_to_brxm) {
        let same = old_errors.iter().position(|old| {
            old.kind == error.kind && (old.name == error.name || old.kind == DiagnosticKind::Utf16)
        });
        match same {
            Some(index) => _ = old_errors.swap_remove(index),
            None => {
                return cannot_plan(format!("brXM would not start after this edit: {error}"));
            }
        }
    }
    Ok(())
}

/// Verifies one model: the one with all modules, or that of production.
struct Verifier<'a> {
    before: &'a Model,
    after: &'a Model,
    changes: &'a ChangeSet,
    context: &'a PlanContext<'a>,
    /// For production, the configuration with all modules. A change that was verified there may have
    /// gone to a development module, so here it need only do no harm.
    verified_already: Option<&'a Config>,
}

impl<'a> Verifier<'a> {
    fn verify(&self) -> Result<()> {
        require_nothing_newly_fatal(self.before, self.after)?;
        let mut paths = self.paths_in_change_set();
        for change in changed_nodes(self.before, self.after) {
            self.require_only_intended_properties(&change)?;
            paths.insert(change.path);
        }
        // A child that loads before its parent leaves the parent's properties as they were.
        let new_paths = paths
            .iter()
            .filter(|path| self.before.config.node(path).is_none());
        let parents: BTreeSet<_> = new_paths.filter_map(NodePath::parent).collect();
        for parent in &parents {
            self.require_type(parent, self.before.config.node(parent))?;
        }
        for path in &paths {
            self.verify_node(path)?;
        }
        Ok(())
    }

    fn paths_in_change_set(&self) -> BTreeSet<NodePath> {
        let mut paths = self.changes.deleted.clone();
        paths.extend(self.changes.amended.keys().cloned());
        paths.extend(self.changes.created.keys().cloned());
        for moved in self.changes.moves_and_copies() {
            if let Some(node) = self.before.config.node(&moved.from) {
                paths.insert(moved.from.clone());
                node.walk(&moved.to, &mut |path, _| _ = paths.insert(path.clone()));
            }
        }
        paths
    }

    fn require_only_intended_properties(&self, change: &NodeChange) -> Result<()> {
        let path = &change.path;
        if change.before.is_none()
            || change.after.is_none()
            || self.changes.created.contains_key(path)
        {
            return Ok(());
        }
        for (property, ..) in change.changed_properties() {
            self.require(self.changes.amends(path, property), path)?;
        }
        Ok(())
    }

    fn verify_node(&self, path: &NodePath) -> Result<()> {
        let move_or_copy = self.changes.move_or_copy_to(path);
        let comes_from = move_or_copy.and_then(|moved| path.moved(&moved.to, &moved.from));
        let old_path = comes_from.as_ref().unwrap_or(path);
        let original = self.before.config.node(old_path);
        let found = self.after.config.node(path);

        self.require_type(path, original)?;
        if found.is_some() && original.is_none_or(|original| original.name != path.name()) {
            self.require_registered_prefix(path.name())?;
        }
        // A node that only production has was not verified before, and gets no such allowance.
        let may_be_unchanged = self
            .verified_already
            .is_some_and(|all| original.is_none() || all.node(old_path).is_some());

        if self.changes.moves_away(path) || self.changes.deletes(path) {
            return self.require(found.is_none() || may_be_unchanged, path);
        }

        let mut actual = values_of(found);
        let mut expected = self
            .values_of_new_node(path)
            .unwrap_or_else(|| values_of(original));
        if comes_from.is_some() {
            self.allow_for_copying(path, original, &mut expected, &mut actual);
        }
        let is_copy = move_or_copy.is_some_and(|moved| moved.keeps_original);
        if original.is_some()
            && !is_copy
            && let Some(amended) = self.changes.amended.get(old_path)
        {
            for (property, change) in amended {
                let old = expected.remove(property.as_str()).unwrap_or_default();
                let new = actual.remove(property.as_str()).unwrap_or_default();
                let is_right = (may_be_unchanged && old == new)
                    || is_result_of(change, &old, &new, may_be_unchanged);
                self.require(is_right, path)?;
            }
        }
        expected.retain(|_, values| !values.is_empty());

        let is_absent = found.is_none() && self.before.config.node(path).is_none();
        let is_only_for_development =
            may_be_unchanged && (is_absent || (is_copy && original.is_none()));
        self.require(expected == actual || is_only_for_development, path)
    }

    fn values_of_new_node(&self, path: &NodePath) -> Option<ValuesByProperty<'a>> {
        let mut values = ValuesByProperty::new();
        for property in &self.changes.created.get(path)?.properties {
            if let Some(value) = &property.value {
                values.insert(&property.name, value.items.iter().collect());
            }
        }
        Some(values)
    }

    /// Takes into account where a moved or copied node is meant to differ from its original.
    fn allow_for_copying(
        &self,
        path: &NodePath,
        original: Option<&Arc<ConfigNode>>,
        expected: &mut ValuesByProperty<'a>,
        actual: &mut ValuesByProperty<'a>,
    ) {
        for property in original.iter().flat_map(|node| node.properties.iter()) {
            if is_never_copied(&self.before.config, property) {
                expected.remove(property.name.as_str());
                actual.remove(property.name.as_str());
            }
        }
        if let Some(copy) = self.changes.move_or_copy_to(path)
            && *path == copy.to
        {
            for (name, replacement) in &copy.replaced_properties {
                let items = replacement.iter().flat_map(|value| &value.items);
                expected.insert(name, items.collect());
            }
            // A declaration may give a value where the original has none.
            for declaration in &copy.declarations {
                let name = declaration.name.as_str();
                if actual.contains_key(name)
                    && let Some(value) = &declaration.value
                {
                    expected.entry(name).or_insert(value.items.iter().collect());
                }
            }
        }
    }

    /// A node without a primary type must be one that the repository was known to have.
    fn require_type(&self, path: &NodePath, original: Option<&Arc<ConfigNode>>) -> Result<()> {
        let is_partial =
            |node: Option<&Arc<ConfigNode>>| node.is_some_and(|node| node.is_partial());
        if !is_partial(self.after.config.node(path)) || is_partial(original) {
            return Ok(());
        }
        if platform::nodes().any(|top| top.path == &**path)
            && !path.is_within(Site::ROOT_PLACEHOLDER)
        {
            return Ok(());
        }
        cannot_plan(format!(
            "{} does not exist yet when that module loads{}. Choose a later module with --module, or change the \
             order with `after` in its hcm-module.yaml",
            self.context.describe(self.after, path),
            self.scope()
        ))
    }

    fn require_registered_prefix(&self, name: &str) -> Result<()> {
        let Some((prefix, _)) = name.split_once(':') else {
            return Ok(());
        };
        if self.after.prefixes.registration(prefix) == PrefixRegistration::Yes {
            return Ok(());
        }
        cannot_plan(format!(
            "brXM reads {prefix}: in {name} as a namespace, and no loaded module registers it{}. brXM would then \
             skip the whole release. Choose a name without the colon, or load the module of that namespace with \
             --with",
            self.scope()
        ))
    }

    fn scope(&self) -> &'static str {
        if self.verified_already.is_some() {
            " in production"
        } else {
            ""
        }
    }

    fn require(&self, is_as_intended: bool, path: &NodePath) -> Result<()> {
        if is_as_intended {
            return Ok(());
        }
        let model = if self.after.config.node(path).is_some() {
            self.after
        } else {
            self.before
        };
        let node = model.config.node(path);
        let place = match node.and_then(|node| node.definitions.last()) {
            Some(last) => format!("{}: ", model.config.locate(last.origin)),
            None => String::new(),
        };
        cannot_plan(format!(
            "{place}{} would not come out as intended, because another definition or a YAML alias is in the way. \
             Nothing was saved. Make this change by hand",
            self.context.describe(model, path)
        ))
    }
}

fn values_of(node: Option<&Arc<ConfigNode>>) -> ValuesByProperty<'_> {
    let mut values = ValuesByProperty::new();
    for property in node.into_iter().flat_map(|node| node.properties.iter()) {
        let items: Vec<_> = property.items().iter().map(|value| &value.text).collect();
        if !items.is_empty() {
            values.insert(property.name.as_str(), items);
        }
    }
    values
}

/// Added names may land anywhere in a list, since a later module can add to it. All else keeps its
/// order. With `may_be_partial`, some of the names may have been left to a development module.
fn is_result_of(change: &PropertyEdit, old: &[&Name], new: &[&Name], may_be_partial: bool) -> bool {
    let had: FxHashSet<&Name> = old.iter().copied().collect();
    let has: FxHashSet<&Name> = new.iter().copied().collect();
    match change {
        PropertyEdit::Add(names) => {
            let is_added = |name| has.contains(name) || (may_be_partial && !had.contains(name));
            are_equal_without(names, old, new) && names.iter().all(is_added)
        }
        PropertyEdit::AddBeside { original, added } => {
            are_equal_without([added], old, new) && (has.contains(added) || !has.contains(original))
        }
        PropertyEdit::Remove(names) => {
            let are_gone = !names.iter().any(|name| has.contains(name));
            are_equal_without(names, old, new) && (may_be_partial || are_gone)
        }
        PropertyEdit::Replace {
            old: replaced,
            new: replacement,
        } => {
            let had_either = had.contains(replaced) || had.contains(replacement);
            are_equal_without([replaced, replacement], old, new)
                && !has.contains(replaced)
                && has.contains(replacement) == had_either
        }
        PropertyEdit::RemoveRepeats => had == has,
        PropertyEdit::Set(value) => new.iter().copied().eq(&value.items),
        PropertyEdit::Unset => new.is_empty(),
        PropertyEdit::Withdraw(names) => {
            let had_one = names.iter().any(|name| had.contains(name));
            !names.iter().any(|name| has.contains(name)) && (had_one || old == new)
        }
        PropertyEdit::DeclareConfig | PropertyEdit::DeclareSystem => old == new,
    }
}

fn are_equal_without<'n>(
    ignored: impl IntoIterator<Item = &'n Name>,
    old: &[&Name],
    new: &[&Name],
) -> bool {
    let ignored: FxHashSet<&Name> = ignored.into_iter().collect();
    let old = old.iter().filter(|name| !ignored.contains(**name));
    let new = new.iter().filter(|name| !ignored.contains(**name));
    old.eq(new)
}
