//! Resolves the making of nodes: their names, their paths, and what they start with.

use itertools::Itertools;

use super::goal::{Creation, NewProperty};
use super::render::{PASSWORD_PROPERTIES, as_auto_export_writes};
use super::resolve::Resolver;
use super::{Content, Intent, NodeRef, Op, Result, Values, impossible};
use crate::content::platform;
use crate::hcm::{
    CONFIGURATION, Category, Layout, ModuleId, Name, Node, NodePath, PRIMARY_TYPE, Site,
};
use crate::model::names::{self, EVERYONE};
use crate::model::{Kind, NodeKind, prop, userrole};
use crate::server::Updater;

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
            false => Ok(self.item(&NodeRef::item(Kind::Domain, domain))?.path()),
        }
    }

    fn path_of_domain(&self, name: &str) -> NodePath {
        match name.rsplit_once('/').filter(|_| name.starts_with('/')) {
            Some((folder, own)) => self
                .in_the_site_meant(NodePath::new(folder))
                .child(&names::encode(own, false)),
            None => names::path_of(Kind::Domain, name, 0),
        }
    }

    /// As in a site's own files, /hst:hst stands for the root of the chosen module's site, or of the only one.
    fn in_the_site_meant(&self, folder: NodePath) -> NodePath {
        let modules = self.placement.config().modules.iter();
        let mut roots = modules
            .filter_map(|module| module.site.as_ref())
            .map(Site::root)
            .sorted()
            .dedup()
            .collect::<Vec<_>>();
        let chosen = self
            .placement
            .chosen
            .and_then(|module| self.placement.module(module).site.as_ref());
        let root = chosen
            .map(Site::root)
            .or(roots.pop().filter(|_| roots.is_empty()));
        root.and_then(|root| folder.moved(&NodePath::new(Site::PLACEHOLDER), &root))
            .unwrap_or(folder)
    }

    /// The path for a new node, after checking that its name is fit and free.
    pub fn free_path(&mut self, handle: &NodeRef, provider: &str) -> Result<NodePath> {
        let (kind, mut name) = (handle.kind(), handle.name());
        if kind == NodeKind::Item(Kind::Domain) && name.starts_with('/') {
            name = name.rsplit('/').next().unwrap_or_default();
        }
        check_name(kind, name)?;
        let path = match handle {
            NodeRef::Item(Kind::Domain, name) => self.path_of_domain(name),
            NodeRef::Item(kind, _) => {
                names::path_of(*kind, name, self.model().dirlevels(*kind, provider))
            }
            NodeRef::Authrole { domain, .. } => {
                self.domain_path(domain)?.child(&names::encode(name, true))
            }
            NodeRef::Rule { domain, .. } => {
                self.domain_path(domain)?.child(&names::encode(name, false))
            }
            NodeRef::Facet { domain, rule, .. } => {
                let fresh = self.domain_path(domain)?.child(&names::encode(rule, false));
                let existing = || {
                    self.item(&NodeRef::Rule {
                        domain: domain.clone(),
                        name: rule.clone(),
                    })
                };
                let parent = if self.goal.created.contains_key(&fresh) {
                    fresh
                } else {
                    existing()?.path()
                };
                parent.child(&names::encode(name, false))
            }
            NodeRef::Node(path) => path.clone(),
        };
        let config = self.placement.config();
        let snapshot = self.placement.snapshot;
        let namesake = match handle {
            NodeRef::Item(Kind::Domain, _) => None,
            // Looking for the name that may be meant would take a pass over all users.
            NodeRef::Item(kind, name) => snapshot
                .all
                .item(*kind, name)
                .or(snapshot.production().item(*kind, name)),
            _ => self.item(handle).ok(),
        };
        if let Some(node) = namesake
            .map(|item| &item.node)
            .or(self.placement.node(&path))
        {
            let place = node
                .origin()
                .map(|origin| format!(" ({})", config.cite(origin)))
                .unwrap_or_default();
            return impossible(format!("{name} exists already{place}"));
        }
        if self.goal.created.contains_key(&path) {
            return impossible(format!("{name} would be created twice"));
        }
        if let Some(origin) = path
            .parent()
            .and_then(|parent| config.node(&parent)?.child_removed_at(path.name()))
        {
            return impossible(format!(
                "{}: {name} is deleted here for good; brXM cannot bring it back",
                config.locate(origin)
            ));
        }
        if kind == NodeKind::Item(Kind::Userrole) {
            self.notes.extend(
                userrole::naming_objection(name).map(|objection| format!("Warning: {objection}.")),
            );
        }
        if kind == NodeKind::Item(Kind::User) && names::RESERVED_USERS.contains(&name) {
            self.notes.push(format!(
                "Warning: brXM reserves the name {name}, and lets nobody log in under it."
            ));
        }
        Ok(path)
    }

    /// Creates the folders above a new item that its module cannot see.
    pub fn create_folders(&mut self, kind: Kind, path: &NodePath, module: ModuleId) -> Result<()> {
        self.require_same_site(path, module)?;
        for folder in path
            .ancestors()
            .take(if kind == Kind::Domain { 1 } else { usize::MAX })
        {
            let visible = |node: &Node| {
                node.origin()
                    .is_some_and(|origin| origin.module() <= module)
            };
            match self
                .placement
                .view_of(module)
                .kind_at(&folder)
                .filter(|(_, node)| visible(node))
            {
                Some((found, _)) if found == NodeKind::Folder(kind) => break,
                Some(_) => return impossible(format!("{folder} is not a folder of {kind}s")),
                None => {}
            }
            let primary_type = match kind {
                Kind::Domain => {
                    self.require_room_for_domains(&folder, module)?;
                    self.notes.push(format!("The folder {folder} is new."));
                    "hipposys:federateddomainfolder".to_owned()
                }
                _ => NodeKind::Folder(kind).primary_type().unwrap_or_default(),
            };
            self.goal.created.insert(
                folder,
                Creation {
                    properties: vec![typed(&primary_type)],
                    module,
                },
            );
        }
        Ok(())
    }

    fn require_same_site(&self, path: &NodePath, module: ModuleId) -> Result<()> {
        let module = self.placement.module(module);
        match self.placement.site_of(path) {
            Some(root)
                if module.layout == Layout::Standard
                    && module.site.as_ref().map(Site::root) != Some(root.clone()) =>
            {
                impossible(format!(
                    "{path} lies in the site at {root}, which module {} cannot reach",
                    module.label
                ))
            }
            _ => Ok(()),
        }
    }

    /// A new federated folder must not take the place of another node, and needs a parent that can hold it.
    fn require_room_for_domains(&self, folder: &NodePath, module: ModuleId) -> Result<()> {
        let (view, parent) = (
            self.placement.view_of(module),
            folder.parent().unwrap_or_else(NodePath::root),
        );
        let top = platform::nodes()
            .find(|top| top.path == &*parent && !parent.is_within(Site::PLACEHOLDER));
        let own_type = view
            .config
            .node(&parent)
            .and_then(|node| node.primary_type());
        let takes_any_child = |ty: &str| {
            matches!(ty, "hippostd:folder" | "nt:unstructured")
                || !platform::prefixes().any(|prefix| ty.split(':').next() == Some(prefix))
        };
        let problem = match top.map(|top| top.primary_type).or(own_type) {
            _ if folder.depth() < 2 || folder.is_within(CONFIGURATION) => {
                format!("a federated folder lies below a top-level node other than {CONFIGURATION}")
            }
            _ if self.placement.node(folder).is_some() => {
                format!(
                    "{folder} does not exist yet when module {} loads",
                    self.placement.module(module).label
                )
            }
            _ if folder.name().rsplit(':').next() != Some("domains") => {
                format!(
                    "{folder} is not a folder of domains, and a new one is named domains or PREFIX:domains"
                )
            }
            None => format!(
                "{parent} is not known to exist, and brXM does not start with a node that has no parent"
            ),
            Some(ty) if !takes_any_child(ty) => {
                format!("{parent}, of type {ty}, is not known to take a new folder")
            }
            Some(_) => return Ok(()),
        };
        let plain = Kind::Domain.folder();
        let federated: Vec<_> = view
            .domains
            .folders
            .iter()
            .filter(|it| **it != plain)
            .map(|it| &**it)
            .collect();
        impossible(format!(
            "{problem}; the federated folders are {}",
            federated.join(", ")
        ))
    }

    /// How a cloned user declares `active`. The original's own value takes the place of this one.
    pub fn active_flag_declaration(&self) -> NewProperty {
        NewProperty {
            category: self.category_of_active_flag(),
            ..NewProperty::plain(prop::ACTIVE, Content::flag(true))
        }
    }

    /// As config, a full bootstrap would reactivate a user who was deactivated in the CMS. As a system property, the
    /// flag takes a migration to change, so the project must have a place for one.
    fn category_of_active_flag(&self) -> Option<Category> {
        let mut modules = self.placement.config().modules.iter();
        let can_migrate = modules.any(|module| Updater::folder_in(module).is_some());
        can_migrate.then_some(Category::System)
    }

    pub fn create(&mut self, handle: &NodeRef, values: &Values) -> Result<()> {
        let kind = handle.kind();
        let mut values = values.clone();
        let empty = || Content::list([""; 0]);
        let internal = (prop::PROVIDER, Content::text("internal"));
        let defaults = match kind {
            NodeKind::Item(Kind::User) => {
                vec![
                    (prop::ACTIVE, Content::flag(true)),
                    (prop::USERROLES, empty()),
                    internal,
                ]
            }
            NodeKind::Item(Kind::Group) => vec![
                (prop::MEMBERS, empty()),
                (prop::USERROLES, empty()),
                internal,
            ],
            NodeKind::Authrole => vec![(prop::GROUPS, empty()), (prop::USERS, empty())],
            _ => Vec::new(),
        };
        values.retain(|(_, content)| content.items.iter().any(|item| !item.is_empty()));
        values.extend(defaults);
        values.sort_by_key(|(name, _)| *name);
        values.dedup_by_key(|(name, _)| *name);
        let given = |name: &str| {
            values
                .iter()
                .find(|(given, _)| *given == name)
                .and_then(|(_, it)| it.items.first())
        };
        if let Some(missing) = kind
            .shapes()
            .iter()
            .find(|shape| shape.mandatory && given(shape.name).is_none())
        {
            return impossible(format!(
                "the {} needs a {}",
                kind.name(),
                prop::short(missing.name)
            ));
        }
        let path = self.free_path(
            handle,
            given(prop::PROVIDER).map_or("internal", |provider| provider),
        )?;
        let with_parent = path
            .parent()
            .and_then(|parent| self.goal.created.get(&parent))
            .map(|it| it.module);
        let module = match (with_parent, kind) {
            (Some(module), _) => module,
            (None, NodeKind::Item(kind)) => {
                self.placement.for_child(&path, kind == Kind::Domain)?
            }
            (None, _) => self.placement.for_child(&path, true)?,
        };
        if let NodeKind::Item(kind) = kind {
            self.create_folders(kind, &path, module)?;
        }
        let mut properties = vec![typed(&kind.primary_type().unwrap_or_default())];
        for (name, mut content) in values {
            content
                .items
                .iter()
                .try_for_each(|value| self.check_value(name, value))?;
            let mut seen = rustc_hash::FxHashSet::default();
            content.items.retain(|value| seen.insert(value.clone()));
            if content.is_list
                && self.placement.chosen.is_none()
                && self.placement.module(module).ships
            {
                let stays_behind =
                    |value: &mut Name| self.placement.development_home_of(name, value).is_some();
                let behind: Vec<_> = content.items.extract_if(.., stays_behind).collect();
                let add = (!behind.is_empty())
                    .then(|| Intent::amend(NodeRef::Node(path.clone()), name, Op::Add(behind)));
                self.later.extend(add);
            }
            let left_behind =
                |value: &&Name| self.placement.development_home_of(name, value).is_some();
            if let Some(value) = content
                .items
                .iter()
                .find(left_behind)
                .filter(|_| self.placement.module(module).ships)
            {
                self.notes.push(format!(
                    "Warning: this goes to production, where there is no {value}."
                ));
            }
            let mut property = as_auto_export_writes(kind, NewProperty::plain(name, content));
            if name == prop::ACTIVE {
                property.category = self.category_of_active_flag();
            }
            properties.push(property);
        }
        if kind == NodeKind::Item(Kind::User) {
            properties.extend(PASSWORD_PROPERTIES.map(NewProperty::declared));
            properties[1..].sort_by(|a, b| a.name.cmp(&b.name));
        }
        self.goal
            .created
            .insert(path, Creation { properties, module });
        Ok(())
    }
}
