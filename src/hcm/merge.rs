//! Merges definitions into a tree.
//!
//! brXM applies one definition after another to a mutable tree. Here each node gathers the definitions that
//! reach it, in that same order, and is built from those alone. So siblings merge in parallel, and after an
//! edit only the nodes that the changed files mention are built again.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use rayon::prelude::*;

use super::node::{self, Children, Rare, State};
use super::siblings::Sieve;
use super::{
    Category, Definition, DiagnosticKind, Module, ModuleId, Name, Node, NodeDefinition, Note,
    Operation, Origin, Properties, Property, Provenance, property,
};

const PARALLEL_FROM: usize = 512;

/// A definition on its way down the tree.
#[derive(Clone, Copy)]
pub struct Contribution<'a> {
    /// Of the node that it has come to.
    name: &'a str,
    /// The ancestors of its node that it has yet to come to; `None` once it has reached that node.
    way: Option<&'a str>,
    definition: &'a Arc<NodeDefinition>,
    /// Its siblings from the same source, which travel with it as far as their parent. Most definitions have many.
    companions: &'a [Definition],
}

impl<'a> Contribution<'a> {
    pub fn new(definition: &'a Definition, companions: &'a [Definition]) -> Self {
        Self {
            name: "",
            way: definition.parent.as_ref().map(|parent| &parent[1..]),
            definition: &definition.node,
            companions,
        }
    }

    /// Its own and those of its companions.
    fn definitions(self) -> impl Iterator<Item = &'a Arc<NodeDefinition>> {
        std::iter::once(self.definition)
            .chain(self.companions.iter().map(|companion| &companion.node))
    }

    /// A definition that has come to its node.
    fn at_node(definition: &'a Arc<NodeDefinition>) -> Self {
        Self {
            name: &definition.name,
            way: None,
            definition,
            companions: &[],
        }
    }

    fn module(&self) -> ModuleId {
        self.definition.origin.module()
    }

    /// Whether it defines this node, rather than one below it.
    fn has_arrived(&self) -> bool {
        self.way.is_none() && !self.definition.is_implied
    }

    fn removes(&self) -> bool {
        self.has_arrived() && is_removal(self.definition)
    }
}

/// The part of the tree that must be built again.
#[derive(Debug, Default)]
pub struct Scope {
    whole: bool,
    children: FxHashMap<Name, Scope>,
}

impl Scope {
    pub fn include(&mut self, definition: &Definition) {
        let scope = definition.segments().fold(self, |scope, name| {
            scope.children.entry(name.into()).or_default()
        });
        scope.include_node(&definition.node);
    }

    fn include_node(&mut self, node: &NodeDefinition) {
        self.whole |= !node.holds_only_children();
        for child in node.children.iter().filter(|_| !self.whole) {
            self.children
                .entry(child.name.clone())
                .or_default()
                .include_node(child);
        }
    }

    /// The names of a node's children that are built again, if the others are sure to be reused.
    pub(super) fn rebuilt_children(&self, root: &Node, parent: &str) -> Option<Sieve> {
        let is_reusable = |node: &Node, scope: &Self| {
            !scope.whole && node.rare.as_ref().is_none_or(|it| it.idle.is_empty())
        };
        let (mut node, mut scope) = (root, self);
        for name in parent.split('/').filter(|name| !name.is_empty()) {
            let Some(inner) = is_reusable(node, scope).then(|| scope.children.get(name))? else {
                return Some(Sieve::default());
            };
            (node, scope) = (node.child(name)?, inner);
        }
        is_reusable(node, scope).then(|| Sieve::of(scope.children.keys().map(Name::as_str)))
    }

    pub fn is_empty(&self) -> bool {
        !self.whole && self.children.is_empty()
    }
}

/// A node as it was, and which of its children have to be built again.
type Previous<'a> = Option<(&'a Node, &'a Scope)>;

pub struct Merger<'a> {
    pub modules: &'a [Module],
    /// Whether every module that the project depends on is loaded.
    pub complete: bool,
}

/// What the definitions of one node come to, before its children are merged.
#[derive(Default)]
struct Outcome<'a> {
    applied: SmallVec<[Contribution<'a>; 1]>,
    /// For each child, what reaches it.
    onward: Vec<Contribution<'a>>,
    /// The first contribution that needed the node to exist.
    first: Option<Contribution<'a>>,
    deleted: bool,
    rare: Rare,
}

impl Merger<'_> {
    pub fn merge(
        &self,
        name: &str,
        contributions: &[Contribution<'_>],
        previous: Previous<'_>,
    ) -> Arc<Node> {
        // A removal takes over the definitions that it undoes, so below it nothing can be reused.
        let previous = previous
            .filter(|(_, scope)| !scope.whole && !contributions.iter().any(Contribution::removes));
        let Outcome {
            applied,
            onward,
            first,
            mut rare,
            ..
        } = self.follow(name, contributions, previous);
        let (children, gone_children) = self.merge_children(onward, previous);
        rare.gone_children = gone_children;
        // Siblings that were reused are looked at only if one of them had anything to show.
        let fresh: Option<Vec<_>> = previous
            .filter(|(node, _)| !node.has_notes_within && node.ordered_children().next().is_none())
            .map(|(_, scope)| {
                scope
                    .children
                    .keys()
                    .filter_map(|name| node::named(&children, name))
                    .collect()
            });
        let notable = || {
            fresh
                .iter()
                .flatten()
                .copied()
                .chain(children.iter().take_while(|_| fresh.is_none()))
        };
        rare.ordered_children = notable()
            .filter(|child| child.is_ordered)
            .cloned()
            .collect();
        let children_have_notes = notable()
            .chain(&rare.gone_children)
            .any(|child| child.has_notes_within);
        let created = first
            .is_some_and(|first| first.way.is_none() && first.definition.primary_type().is_some());
        let state = match created {
            true => State::Known,
            false if applied.is_empty() && children.is_empty() && !name.is_empty() => State::Gone,
            false => State::Partial,
        };
        let properties = merge_properties(&applied, &mut rare.notes);
        if let Some(first) = first.filter(|_| created) {
            self.check_order(first.module(), &properties, &children, &mut rare);
        }
        let has_rare = rare.notes.len()
            + rare.idle.len()
            + rare.gone_children.len()
            + rare.ordered_children.len()
            > 0;
        Arc::new(Node {
            name: name.into(),
            state,
            is_ordered: applied
                .iter()
                .any(|step| step.definition.order_before.is_some()),
            definitions: applied
                .iter()
                .map(|step| Arc::clone(step.definition))
                .collect(),
            properties,
            has_notes_within: !rare.notes.is_empty() || children_have_notes,
            children,
            rare: has_rare.then(|| Box::new(rare)),
        })
    }

    fn follow<'a>(
        &self,
        name: &str,
        contributions: &[Contribution<'a>],
        previous: Previous<'_>,
    ) -> Outcome<'a> {
        let mut outcome = Outcome::default();
        // Growing by steps would leave as much again behind.
        let at_parent = contributions.iter().filter(|step| step.way == Some(""));
        outcome
            .onward
            .reserve_exact(at_parent.map(|step| 1 + step.companions.len()).sum());
        let mut last_root: Option<Contribution<'_>> = None;
        let wanted =
            |child: &str| previous.is_none_or(|(_, scope)| scope.children.contains_key(child));
        for &step in contributions {
            let (definition, arrived) = (step.definition, step.has_arrived());
            if arrived && definition.is_root {
                self.check_root(name, step, last_root.replace(step), &mut outcome);
            }
            if let Some(removed_at) = outcome.rare.removed_at {
                if outcome.deleted || !arrived || definition.category != Some(Category::Config) {
                    outcome.skip(step, removed_at);
                    continue;
                }
                outcome.rare.removed_at = None;
            }
            if step.removes() {
                outcome.remove(step);
                continue;
            }
            if !definition.written().delete {
                self.check_site(name, step, &mut outcome);
                outcome.first.get_or_insert(step);
            }
            match step.way {
                None => {
                    outcome.applied.extend(arrived.then_some(step));
                    let children = definition
                        .children
                        .iter()
                        .filter(|child| wanted(&child.name));
                    outcome.onward.extend(children.map(Contribution::at_node));
                }
                Some("") => outcome.onward.extend(
                    step.definitions()
                        .filter(|it| wanted(&it.name))
                        .map(Contribution::at_node),
                ),
                Some(way) => {
                    let (name, rest) = way.split_once('/').unwrap_or((way, ""));
                    outcome.onward.extend(wanted(name).then_some(Contribution {
                        name,
                        way: Some(rest),
                        ..step
                    }));
                }
            }
        }
        outcome
    }

    fn merge_children(
        &self,
        mut onward: Vec<Contribution<'_>>,
        previous: Previous<'_>,
    ) -> (Children, Children) {
        if onward.is_empty() && previous.is_none() {
            return Default::default();
        }
        let merge_one = |steps: &[Contribution<'_>]| {
            let name = steps[0].name;
            let previous = previous
                .and_then(|(node, scope)| Some((&**node.child(name)?, scope.children.get(name)?)));
            self.merge(name, steps, previous)
        };
        let same_child = |a: &Contribution<'_>, b: &Contribution<'_>| a.name == b.name;
        onward.sort_by_key(|step| step.name);
        let merged: Vec<_> = if onward.len() < PARALLEL_FROM {
            onward.chunk_by(same_child).map(merge_one).collect()
        } else {
            Vec::from_iter(onward.chunk_by(same_child))
                .par_iter()
                .map(|steps| merge_one(steps))
                .collect::<Vec<_>>()
        };
        let (gone, live): (Vec<_>, Vec<_>) = merged
            .into_iter()
            .partition(|node| node.state == State::Gone);
        match previous {
            Some((node, scope)) => {
                let gone_before = node
                    .rare
                    .as_ref()
                    .map(|rare| rare.gone_children.clone())
                    .unwrap_or_default();
                (
                    graft(&node.children, scope, live),
                    graft(&gone_before, scope, gone),
                )
            }
            None => (live.into(), gone.into()),
        }
    }

    fn check_root(
        &self,
        name: &str,
        step: Contribution<'_>,
        last: Option<Contribution<'_>>,
        outcome: &mut Outcome<'_>,
    ) {
        let conflict = |message: &str, other: Contribution<'_>| {
            Note::new(
                DiagnosticKind::Conflict,
                step.definition.origin,
                name,
                message,
            )
            .meeting(other.definition.origin)
        };
        if let Some(last) = last.filter(|last| last.module() == step.module()) {
            outcome.rare.notes.push(conflict(
                "one module roots two definitions at this path; join them",
                last,
            ));
        }
        let is_core = |step: &Contribution<'_>| self.modules[step.module().0].site.is_none();
        if let Some(core) = outcome.applied.first().filter(|first| is_core(first))
            && !is_core(&step)
            && !step.definition.holds_only_children()
            && self.modules[step.module().0].provenance != Provenance::Platform
        {
            let message = "a site module cannot root a definition at a core node; nest it under the node's parent";
            outcome.rare.notes.push(conflict(message, *core));
        }
    }

    fn check_site(&self, name: &str, step: Contribution<'_>, outcome: &mut Outcome<'_>) {
        let module = &self.modules[step.module().0];
        if let Some(first) = outcome.first
            && step.way.is_none()
            && step.definition.is_root
            && module.site.is_some()
            && module.provenance == Provenance::Platform
            && self.modules[first.module().0].site.is_none()
        {
            let message = format!(
                "a core module cannot reach a site's {name}, which does not exist yet when it loads"
            );
            outcome.rare.notes.push(Note::new(
                DiagnosticKind::CoreReachesSite,
                first.definition.origin,
                name,
                message,
            ));
        }
    }

    /// Only for security nodes: of other parents, too few children are known here.
    fn check_order(
        &self,
        creator: ModuleId,
        properties: &[Property],
        children: &Children,
        rare: &mut Rare,
    ) {
        let mut ordered = rare.ordered_children.iter().peekable();
        let ty = ordered.peek().and(
            properties
                .iter()
                .find(|property| property.name == super::PRIMARY_TYPE),
        );
        let kind = match ty
            .and_then(Property::text)
            .and_then(|ty| ty.strip_prefix("hipposys:"))
        {
            Some("userfolder" | "groupfolder" | "userrolefolder" | "rolefolder") => {
                DiagnosticKind::NoSuchSibling
            }
            Some("domainfolder" | "federateddomainfolder" | "domain" | "domainrule") => {
                match self.complete || self.modules[creator.0].provenance != Provenance::Platform {
                    true => DiagnosticKind::NoSuchSibling,
                    false => DiagnosticKind::SiblingUnknown,
                }
            }
            _ => return,
        };
        for (child, definition) in
            ordered.flat_map(|child| child.definitions.iter().map(move |it| (child, it)))
        {
            let Some((sibling, origin)) = definition.order_before.as_deref() else {
                continue;
            };
            let (from, until) = match (
                node::named(children, sibling),
                node::named(&rare.gone_children, sibling),
            ) {
                (Some(live), _) => (live.origin(), None),
                (_, Some(gone)) => gone.rare.as_ref().map_or((None, None), |gone| {
                    (
                        gone.removed_at
                            .and(gone.idle.first())
                            .map(|first| first.origin),
                        gone.removed_at,
                    )
                }),
                _ => (None, None),
            };
            let present = from.is_some_and(|from| from.module() <= origin.module())
                && until.is_none_or(|until| until.module() >= origin.module());
            if !sibling.is_empty() && (!present || *sibling == child.name) {
                let message = format!(
                    ".meta:order-before names {sibling}, which is no sibling of {}",
                    child.name
                );
                rare.notes.push(Note::new(kind, *origin, sibling, message));
            }
        }
    }
}

fn is_removal(definition: &NodeDefinition) -> bool {
    definition.delete
        || definition
            .category
            .is_some_and(|category| category != Category::Config)
}

impl<'a> Outcome<'a> {
    fn skip(&mut self, step: Contribution<'a>, removed_at: Origin) {
        for definition in step.definitions().map(NodeDefinition::written) {
            if !is_removal(definition) {
                let cause = if self.deleted {
                    "was deleted for good"
                } else {
                    "is no longer configuration"
                };
                let subject = if step.has_arrived() {
                    "the node"
                } else {
                    "a node above it"
                };
                let message = format!(
                    "brXM skips this definition of {}: {subject} {cause}",
                    definition.name
                );
                let note = Note::new(
                    DiagnosticKind::Skipped,
                    definition.origin,
                    &definition.name,
                    message,
                );
                self.rare.notes.push(note.meeting(removed_at));
            }
            self.rare.idle.push(Arc::clone(definition));
        }
    }

    fn remove(&mut self, step: Contribution<'a>) {
        // Deleting a node that is not there does nothing, and so does not bar it either.
        if !step.definition.delete || self.first.is_some() {
            let undone = self.applied.drain(..).chain(self.onward.drain(..));
            self.rare.idle.extend(
                undone
                    .flat_map(Contribution::definitions)
                    .map(|it| Arc::clone(it.written())),
            );
            self.rare.removed_at = Some(step.definition.origin);
            (self.first, self.deleted) = (None, step.definition.delete);
        }
        self.rare.idle.push(Arc::clone(step.definition));
    }
}

fn merge_properties(applied: &[Contribution<'_>], notes: &mut Vec<Note>) -> Properties {
    if let [only] = applied
        && only
            .definition
            .properties
            .iter()
            .all(|property| property.operation != Operation::Delete)
    {
        return only.definition.properties.clone();
    }
    let mut merged = Vec::new();
    for later in applied
        .iter()
        .flat_map(|step| step.definition.properties.iter())
    {
        notes.extend(property::apply(&mut merged, later));
    }
    merged.into()
}

/// The old siblings outside the scope, with the rebuilt ones among them, in order of name.
fn graft(old: &Children, scope: &Scope, rebuilt: Vec<Arc<Node>>) -> Children {
    if old.is_empty() {
        return rebuilt.into();
    }
    let mut names: Vec<_> = scope.children.keys().map(Name::as_str).collect();
    names.sort_unstable();
    let mut rebuilt = rebuilt.into_iter().peekable();
    let replacements = names.into_iter().map(|name| {
        (
            node::place_of(old, name),
            rebuilt.next_if(|it| it.name == name),
        )
    });
    old.with(replacements.collect())
}
