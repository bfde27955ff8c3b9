//! Resolves the making of nodes: their names, their paths, and what they start with.

use super::goal::{Creation, NewProperty};
use super::render::as_auto_export_writes;
use super::resolve::Resolver;
use super::{Content, Handle, Intent, Op, Result, Values, impossible};
use crate::hcm::{CONFIGURATION, ModuleId, Name, NodePath, PRIMARY_TYPE};
use crate::security::names::{self, EVERYONE};
use crate::security::{Kind, NodeKind, prop, userrole};

fn check_name(kind: NodeKind, name: &str) -> Result<()> {
    let problem = if name.trim().is_empty() {
        "cannot be empty"
    } else if name.trim() != name {
        "cannot start or end with a space: brXM trims ids"
    } else if name.contains('\0') {
        "cannot hold a NUL character"
    } else if name == EVERYONE && kind == NodeKind::Item(Kind::User) {
        "cannot be *, which stands for every user"
    } else if names::decode(&names::encode(name, false).into()) != name {
        "cannot hold _xhhhh_, which brXM reads as the escape for another character"
    } else {
        return Ok(());
    };
    impossible(format!("the name of a {} {problem}", kind.name()))
}

fn typed(primary_type: &str) -> NewProperty {
    NewProperty::plain(PRIMARY_TYPE, Content::text(primary_type))
}

impl Resolver<'_> {
    /// Where a handle leads whose node this pass may be creating.
    fn domain_path(&self, domain: &Name) -> Result<NodePath> {
        let fresh = self.path_of_domain(domain);
        match self.goal.created.contains_key(&fresh) {
            true => Ok(fresh),
            false => Ok(self.item(&Handle::item(Kind::Domain, domain))?.path()),
        }
    }

    fn path_of_domain(&self, name: &str) -> NodePath {
        match name.rsplit_once('/').filter(|_| name.starts_with('/')) {
            Some((folder, own)) => NodePath::new(folder).child(&names::encode(own, false)),
            None => names::path_of(Kind::Domain, name, 0),
        }
    }

    /// The path for a new node, after checking that its name is fit and free.
    pub fn free_path(&mut self, handle: &Handle, provider: &str) -> Result<NodePath> {
        let (kind, mut name) = (handle.kind(), handle.name());
        if kind == NodeKind::Item(Kind::Domain) && name.starts_with('/') {
            name = name.rsplit('/').next().unwrap_or_default();
        }
        check_name(kind, name)?;
        let path = match handle {
            Handle::Item(Kind::Domain, name) => self.path_of_domain(name),
            Handle::Item(kind, _) => names::path_of(*kind, name, self.model().dirlevels(*kind, provider)),
            Handle::Authrole { domain, .. } => self.domain_path(domain)?.child(&names::encode(name, true)),
            Handle::Rule { domain, .. } => self.domain_path(domain)?.child(&names::encode(name, false)),
            Handle::Facet { domain, rule, .. } => {
                let fresh = self.domain_path(domain)?.child(&names::encode(rule, false));
                let existing = || self.item(&Handle::Rule { domain: domain.clone(), name: rule.clone() });
                let parent = if self.goal.created.contains_key(&fresh) { fresh } else { existing()?.path() };
                parent.child(&names::encode(name, false))
            }
            Handle::Node(path) => path.clone(),
        };
        let config = self.placement.config();
        let namesake = self.item(handle).ok().filter(|_| kind != NodeKind::Item(Kind::Domain)).map(|item| &item.node);
        if let Some(node) = namesake.or(self.placement.node(&path)) {
            let place = node.origin().map(|origin| format!(" ({})", config.cite(origin))).unwrap_or_default();
            return impossible(format!("{name} exists already{place}"));
        }
        if self.goal.created.contains_key(&path) {
            return impossible(format!("{name} would be created twice"));
        }
        if let Some(origin) = path.parent().and_then(|parent| config.node(&parent)?.child_removed_at(path.name())) {
            return impossible(format!(
                "{}: {name} is deleted here for good; brXM cannot bring it back",
                config.locate(origin)
            ));
        }
        if kind == NodeKind::Item(Kind::Userrole) {
            self.notes.extend(userrole::naming_objection(name).map(|objection| format!("Warning: {objection}.")));
        }
        if kind == NodeKind::Item(Kind::User) && names::RESERVED_USERS.contains(&name) {
            self.notes.push(format!("Warning: brXM reserves the name {name}, and lets nobody log in under it."));
        }
        if path.name().contains(':') {
            self.notes
                .push(format!("Warning: brXM reads the start of {name} as a namespace, which must be registered."));
        }
        Ok(path)
    }

    /// Creates the folders above a new item that its module cannot see.
    pub fn create_folders(&mut self, kind: Kind, path: &NodePath, module: ModuleId) -> Result<()> {
        for folder in path.ancestors().take(if kind == Kind::Domain { 1 } else { usize::MAX }) {
            let view = self.placement.view_of(module);
            let visible = |node: &crate::hcm::Node| node.origin().is_some_and(|origin| origin.module() <= module);
            match view.kind_at(&folder).filter(|(_, node)| visible(node)) {
                Some((found, _)) if found == NodeKind::Folder(kind) => break,
                Some(_) => return impossible(format!("{folder} is not a folder of {kind}s")),
                None if kind == Kind::Domain && (folder.depth() < 2 || folder.is_within(CONFIGURATION)) => {
                    return impossible(format!(
                        "a federated folder lies below a top-level node other than {CONFIGURATION}"
                    ));
                }
                None => {}
            }
            let primary_type = match kind {
                Kind::Domain => "hipposys:federateddomainfolder".to_owned(),
                _ => NodeKind::Folder(kind).primary_type().unwrap_or_default(),
            };
            if kind == Kind::Domain {
                self.notes
                    .push(format!("The folder {folder} is new. brXM must have its parent when the module loads."));
            }
            self.goal.created.insert(folder, Creation { properties: vec![typed(&primary_type)], module });
        }
        Ok(())
    }

    pub fn create(&mut self, handle: &Handle, values: &Values) -> Result<()> {
        let kind = handle.kind();
        let mut values = values.clone();
        let empty = || Content::list([""; 0]);
        let internal = (prop::PROVIDER, Content::text("internal"));
        let defaults = match kind {
            NodeKind::Item(Kind::User) => vec![(prop::ACTIVE, Content::flag(true)), internal],
            NodeKind::Item(Kind::Group) => vec![(prop::MEMBERS, empty()), (prop::USERROLES, empty()), internal],
            NodeKind::Authrole => vec![(prop::GROUPS, empty()), (prop::USERS, empty())],
            _ => Vec::new(),
        };
        values.retain(|(_, content)| content.items.iter().any(|item| !item.is_empty()));
        values.extend(defaults);
        values.sort_by_key(|(name, _)| *name);
        values.dedup_by_key(|(name, _)| *name);
        let given = |name: &str| values.iter().find(|(given, _)| *given == name).and_then(|(_, it)| it.items.first());
        if let Some(missing) = kind.shapes().iter().find(|shape| shape.mandatory && given(shape.name).is_none()) {
            return impossible(format!("the {} needs a {}", kind.name(), prop::short(missing.name)));
        }
        let path = self.free_path(handle, given(prop::PROVIDER).map_or("internal", |provider| provider))?;
        let with_parent = path.parent().and_then(|parent| self.goal.created.get(&parent)).map(|it| it.module);
        let module = match (with_parent, kind) {
            (Some(module), _) => module,
            (None, NodeKind::Item(kind)) => self.placement.for_child(&path, kind == Kind::Domain)?,
            (None, _) => self.placement.for_child(&path, true)?,
        };
        if let NodeKind::Item(kind) = kind {
            self.create_folders(kind, &path, module)?;
        }
        let mut properties = vec![typed(&kind.primary_type().unwrap_or_default())];
        for (name, mut content) in values {
            content.items.iter().try_for_each(|value| self.check_value(name, value))?;
            let mut seen = rustc_hash::FxHashSet::default();
            content.items.retain(|value| seen.insert(value.clone()));
            if content.is_list && self.placement.chosen.is_none() && self.placement.module(module).ships {
                let stays_behind = |value: &mut Name| self.placement.development_home_of(name, value).is_some();
                let behind: Vec<_> = content.items.extract_if(.., stays_behind).collect();
                let add =
                    (!behind.is_empty()).then(|| Intent::amend(Handle::Node(path.clone()), name, Op::Add(behind)));
                self.later.extend(add);
            }
            let left_behind = |value: &&Name| self.placement.development_home_of(name, value).is_some();
            if let Some(value) = content.items.iter().find(left_behind).filter(|_| self.placement.module(module).ships)
            {
                self.notes.push(format!("Warning: this goes to production, where there is no {value}."));
            }
            properties.push(as_auto_export_writes(kind, NewProperty::plain(name, content)));
        }
        self.goal.created.insert(path, Creation { properties, module });
        Ok(())
    }
}
