//! The rules by which one definition of a property follows another.

use rustc_hash::FxHashMap;

use super::contribution::Contribution;
use super::merger::Merger;
use crate::hcm::{
    Category, DiagnosticKind, LoadDiagnostic, MIXIN_TYPES, Operation, PRIMARY_TYPE, Properties,
    Property, PropertyValue, is_secret, values_missing_from,
};

/// How many of the values that a list drops are named in the message.
const DROPPED_VALUES_SHOWN: usize = 5;

/// The kind and message of a diagnostic about the later of two definitions.
type Problem = (DiagnosticKind, String);

impl Merger<'_> {
    /// The properties of a node that has these definitions.
    pub(super) fn merge_properties(
        &self,
        applied: &[Contribution<'_>],
        diagnostics: &mut Vec<LoadDiagnostic>,
    ) -> Properties {
        if let [only] = applied
            && !only.definition.properties.iter().any(is_deletion)
        {
            return only.definition.properties.clone();
        }
        let mut merged: Vec<Property> = Vec::new();
        let mut index_by_name: FxHashMap<&str, usize> = FxHashMap::default();
        for later in applied
            .iter()
            .flat_map(|each| each.definition.properties.iter())
        {
            let name = later.name.as_str();
            if let Some(&index) = index_by_name.get(name) {
                let earlier = merged[index].origin;
                if let Some((kind, message)) = apply(&mut merged[index], later) {
                    diagnostics.push(self.diagnostic_citing(
                        kind,
                        later.origin,
                        name,
                        &message,
                        earlier,
                    ));
                }
            } else if !is_deletion(later) {
                index_by_name.insert(name, merged.len());
                merged.push(later.clone());
            }
        }
        merged.into()
    }
}

/// The outcome of these definitions of one property, in order.
pub fn merge_property_definitions<'a>(
    definitions: impl IntoIterator<Item = &'a Property>,
) -> Option<Property> {
    // Deleting a property that is not there does nothing.
    let mut definitions = definitions
        .into_iter()
        .skip_while(|property| is_deletion(property));
    let mut merged = definitions.next()?.clone();
    for later in definitions {
        apply(&mut merged, later);
    }
    Some(merged)
}

fn is_deletion(property: &Property) -> bool {
    property.operation == Operation::Delete
}

/// Applies a later definition to a property. A conflict leaves the property as it was.
fn apply(merged: &mut Property, later: &Property) -> Option<Problem> {
    let name = later.name.as_str();
    if is_deletion(merged) {
        let message = format!(
            "brXM skips this {name}: an earlier definition deleted the property, and it cannot be defined again"
        );
        return Some((DiagnosticKind::Skipped, message));
    }
    if is_deletion(later) {
        let earlier = std::mem::replace(merged, later.clone());
        if !earlier.adds_new_values {
            return None;
        }
        let message =
            format!("`operation: delete` removes {name}, a list with .meta:add-new-system-values");
        return Some((DiagnosticKind::DeletesSystemList, message));
    }
    // A system property that becomes configuration again forgets its earlier value.
    if merged.is_system() && later.category == Some(Category::Config) {
        *merged = later.clone();
        return None;
    }
    if let Some(message) = conflict(merged, later) {
        return Some((DiagnosticKind::Conflict, message));
    }
    let problem = replaced_list(merged, later);
    let was_system = merged.is_system();
    match (&mut merged.values, &later.values) {
        (Some(old), None) if was_system => old.items.clear(),
        (Some(old), Some(new)) if later.operation == Operation::Add => {
            old.items.extend_from_slice(&new.items);
        }
        (old, new) => old.clone_from(new),
    }
    merged.origin = later.origin;
    merged.operation = later.operation;
    merged.category = later.category.or(merged.category);
    merged.adds_new_values |= later.adds_new_values;
    problem
}

/// Why brXM refuses the later definition.
fn conflict(earlier: &Property, later: &Property) -> Option<String> {
    let name = later.name.as_str();
    let old = earlier.values()?;
    let Some(new) = later.values() else {
        return (earlier.is_system() && !old.is_list)
            .then(|| format!("{name} has an initial value, so it cannot be declared without one"));
    };
    if later.operation == Operation::Override {
        return None;
    }
    let change = if old.ty != new.ty || old.is_list != new.is_list {
        format!(
            "{name} changes from {} to {}",
            old.describe_type(),
            new.describe_type()
        )
    } else if name == PRIMARY_TYPE && old != new {
        format!(
            "the node's type changes from {} to {}",
            earlier.text()?,
            later.text()?
        )
    } else if name == MIXIN_TYPES && !dropped_values(earlier, later).is_empty() {
        "a mixin is removed".to_owned()
    } else {
        return None;
    };
    Some(format!("{change}; that needs `operation: override`"))
}

/// The values that a list loses to a definition that does not say `operation: override`.
fn dropped_values<'p>(earlier: &'p Property, later: &Property) -> Vec<&'p PropertyValue> {
    if earlier.is_list() && later.has_values() && later.operation == Operation::Replace {
        values_missing_from(earlier.items(), later.items())
    } else {
        Vec::new()
    }
}

/// Replacing a list is allowed, but whoever drops values that way has often meant to add.
fn replaced_list(earlier: &Property, later: &Property) -> Option<Problem> {
    let name = later.name.as_str();
    let dropped = dropped_values(earlier, later);
    if dropped.is_empty() || is_secret(name) {
        return None;
    }
    let (shown, others) = dropped.split_at(dropped.len().min(DROPPED_VALUES_SHOWN));
    let shown: Vec<_> = shown.iter().map(|value| value.text.as_str()).collect();
    let mut message = format!(
        "this {name} replaces an earlier list and drops {}",
        shown.join(", ")
    );
    if !others.is_empty() {
        message += &format!(" and {} more", others.len());
    }
    Some((DiagnosticKind::ListReplaced, message))
}
