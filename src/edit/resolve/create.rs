//! Resolves the creation of a node: its name, its path, its folders and its first properties.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Resolver;
use crate::content::platform;
use crate::edit::change_set::{
    NewNode, NewProperty, PASSWORD_PROPERTIES, with_auto_export_category,
};
use crate::edit::{Intent, NewValue, NewValues, NodeRef, PropertyEdit, Result, cannot_plan};
use crate::hcm::{
    CONFIGURATION, Category, ModuleId, ModuleLayout, Name, NodePath, PRIMARY_TYPE, Site,
};
use crate::model::names::{self, EVERYONE};
use crate::model::{ItemKind, Model, NodeKind, prop, userrole};
use crate::server::Updater;

const INTERNAL_PROVIDER: &str = "internal";

impl Resolver<'_> {
    pub fn create(&mut self, node: &NodeRef, values: &NewValues) -> Result<()> {
        let kind = node.kind();
        let values = with_defaults(kind, values);
        for shape in kind.declared_properties() {
            if shape.mandatory && first_value(&values, shape.name).is_none() {
                let property = prop::short(shape.name);
                return cannot_plan(format!("the {} needs a {property}", kind.name()));
            }
        }
        let provider = first_value(&values, prop::PROVIDER).unwrap_or(INTERNAL_PROVIDER);
        let path = self.free_path(node, provider)?;
        let module = self.module_for_new_node(kind, &path)?;
        if let NodeKind::Item(kind) = kind {
            self.create_folders(kind, &path, module)?;
        }

        let mut properties = Vec::new();
        for (name, content) in values {
            let content = self.checked_content(&path, module, name, content)?;
            let mut property = with_auto_export_category(kind, NewProperty::plain(name, content));
            if name == prop::ACTIVE {
                property.category = self.category_of_active_flag();
            }
            properties.push(property);
        }
        if kind == NodeKind::Item(ItemKind::User) {
            properties.extend(PASSWORD_PROPERTIES.map(NewProperty::left_to_the_server));
        }
        properties.sort_by(|a, b| a.name.cmp(&b.name));
        properties.insert(0, type_property(&kind.primary_type().unwrap_or_default()));
        let creation = NewNode {
            properties,
            module,
            residual_category: None,
        };
        self.changes.created.insert(path, creation);
        Ok(())
    }

    /// How a cloned user declares `active`. The original's own value takes the place of this one.
    pub fn active_flag_declaration(&self) -> NewProperty {
        NewProperty {
            category: self.category_of_active_flag(),
            ..NewProperty::plain(prop::ACTIVE, NewValue::flag(true))
        }
    }

    /// As config, a full bootstrap would reactivate a user who was deactivated in the CMS. As a system property, the
    /// flag takes a migration to change, so the project must have a place for one.
    fn category_of_active_flag(&self) -> Option<Category> {
        let mut modules = self.placement.config().modules.iter();
        let can_migrate = modules.any(|module| Updater::folder_in(module).is_some());
        can_migrate.then_some(Category::System)
    }

    fn module_for_new_node(&self, kind: NodeKind, path: &NodePath) -> Result<ModuleId> {
        if let Some(parent) = path.parent()
            && let Some(new_parent) = self.changes.created.get(&parent)
        {
            return Ok(new_parent.module);
        }
        let follows_parent = !matches!(kind, NodeKind::Item(item) if item != ItemKind::Domain);
        self.placement.module_for_new_node(path, follows_parent)
    }

    /// The values of a new property, each checked and each once.
    ///
    /// A name that only a development module defines must not ship, so a later pass adds it to the list from there.
    fn checked_content(
        &mut self,
        path: &NodePath,
        module: ModuleId,
        property: &str,
        mut content: NewValue,
    ) -> Result<NewValue> {
        for value in &content.items {
            self.check_value(property, value)?;
        }
        let mut seen = FxHashSet::default();
        content.items.retain(|value| seen.insert(value.clone()));
        let placement = self.placement;
        if !placement.module(module).ships {
            return Ok(content);
        }
        let is_for_development =
            |value: &Name| placement.development_module_of(property, value).is_some();
        if content.is_list && placement.chosen_module.is_none() {
            let postponed: Vec<_>;
            (postponed, content.items) = content.items.into_iter().partition(is_for_development);
            if !postponed.is_empty() {
                let node = NodeRef::Node(path.clone());
                let addition = Intent::amend(node, property, PropertyEdit::Add(postponed));
                self.deferred.push(addition);
            }
        } else if let Some(value) = content.items.iter().find(|name| is_for_development(name)) {
            self.notes.push(format!(
                "Warning: this change goes to production, but {value} exists only in development."
            ));
        }
        Ok(content)
    }

    /// The path for a new node, after checking that its name is valid and not taken.
    pub fn free_path(&mut self, node: &NodeRef, provider: &str) -> Result<NodePath> {
        let name = match node {
            NodeRef::Item(ItemKind::Domain, name) => split_domain_name(name).1,
            _ => node.name(),
        };
        check_name(node.kind(), name)?;
        let path = self.path_for_new_node(node, provider)?;
        self.require_unused(node, name, &path)?;
        self.notes.extend(warning_about_name(node.kind(), name));
        Ok(path)
    }

    fn path_for_new_node(&self, node: &NodeRef, provider: &str) -> Result<NodePath> {
        Ok(match node {
            NodeRef::Item(ItemKind::Domain, name) => self.path_for_new_domain(name),
            NodeRef::Item(kind, name) => {
                names::path_of(*kind, name, self.model().dirlevels(*kind, provider))
            }
            NodeRef::Authrole { domain, name } => {
                self.domain_path(domain)?.child(&names::encode(name, true))
            }
            NodeRef::Rule { domain, name } => {
                self.domain_path(domain)?.child(&names::encode(name, false))
            }
            NodeRef::Facet { domain, rule, name } => {
                let rule = self.rule_path(domain, rule)?;
                rule.child(&names::encode(name, false))
            }
            NodeRef::Node(path) => path.clone(),
        })
    }

    /// The path of a domain that exists, or that this pass creates.
    fn domain_path(&self, domain: &Name) -> Result<NodePath> {
        let path_if_new = self.path_for_new_domain(domain);
        if self.changes.created.contains_key(&path_if_new) {
            return Ok(path_if_new);
        }
        Ok(self.item(&NodeRef::item(ItemKind::Domain, domain))?.path())
    }

    /// The path of a domainrule that exists, or that this pass creates.
    fn rule_path(&self, domain: &Name, rule: &Name) -> Result<NodePath> {
        let path_if_new = self.domain_path(domain)?.child(&names::encode(rule, false));
        if self.changes.created.contains_key(&path_if_new) {
            return Ok(path_if_new);
        }
        let existing = NodeRef::Rule {
            domain: domain.clone(),
            name: rule.clone(),
        };
        Ok(self.item(&existing)?.path())
    }

    fn path_for_new_domain(&self, name: &str) -> NodePath {
        let (Some(folder), name) = split_domain_name(name) else {
            return names::path_of(ItemKind::Domain, name, 0);
        };
        let placeholder = NodePath::new(Site::ROOT_PLACEHOLDER);
        let site_root = self.site_root();
        let in_site = site_root.and_then(|root| folder.moved(&placeholder, &root));
        in_site.unwrap_or(folder).child(&names::encode(name, false))
    }

    /// What `/hst:hst` stands for: the root of the chosen module's site, or else of the only site.
    fn site_root(&self) -> Option<NodePath> {
        if let Some(chosen) = self.placement.chosen_module
            && let Some(site) = &self.placement.module(chosen).site
        {
            return Some(site.root());
        }
        let modules = self.placement.config().modules.iter();
        let sites = modules.filter_map(|module| module.site.as_ref());
        sites.map(Site::root).all_equal_value().ok()
    }

    fn require_unused(&self, node: &NodeRef, name: &str, path: &NodePath) -> Result<()> {
        let snapshot = self.placement.snapshot;
        let config = self.placement.config();
        let namesake = match node {
            // Domains in different folders may share a name.
            NodeRef::Item(ItemKind::Domain, _) => None,
            // `self.item` would go through all users to suggest a similar name.
            NodeRef::Item(kind, _) => {
                let with_all_modules = snapshot.all.item(*kind, name);
                with_all_modules.or(snapshot.production().item(*kind, name))
            }
            _ => self.item(node).ok(),
        };
        let namesake = namesake.map(|item| &item.node);
        if let Some(existing) = namesake.or(self.placement.node(path)) {
            return cannot_plan(match existing.origin() {
                Some(origin) => format!("{name} exists already ({})", config.cite(origin)),
                None => format!("{name} exists already"),
            });
        }
        if self.changes.created.contains_key(path) {
            return cannot_plan(format!("{name} would be created twice"));
        }
        let parent = path.parent().and_then(|parent| config.node(&parent));
        if let Some(origin) = parent.and_then(|parent| parent.child_removed_at(path.name())) {
            return cannot_plan(format!(
                "{}: {name} is deleted here for good, and brXM cannot create it again. Choose another name",
                config.locate(origin)
            ));
        }
        Ok(())
    }

    /// Creates the folders above a new item that do not exist yet when its module loads.
    pub fn create_folders(
        &mut self,
        kind: ItemKind,
        path: &NodePath,
        module: ModuleId,
    ) -> Result<()> {
        self.require_same_site(path, module)?;
        for folder in path.ancestors() {
            match self.kind_when_loading(&folder, module) {
                Some(found) if found == NodeKind::Folder(kind) => break,
                Some(_) => return cannot_plan(format!("{folder} is not a folder of {kind}s")),
                // Folders of domains do not nest, so there is at most one to create.
                None if kind == ItemKind::Domain => {
                    self.require_room_for_federated_folder(&folder, module)?;
                    self.notes.push(format!("The folder {folder} is new."));
                    self.create_folder(folder, "hipposys:federateddomainfolder", module);
                    break;
                }
                None => {
                    let primary_type = NodeKind::Folder(kind).primary_type().unwrap_or_default();
                    self.create_folder(folder, &primary_type, module);
                }
            }
        }
        Ok(())
    }

    fn create_folder(&mut self, path: NodePath, primary_type: &str, module: ModuleId) {
        let properties = vec![type_property(primary_type)];
        let creation = NewNode {
            properties,
            module,
            residual_category: None,
        };
        self.changes.created.insert(path, creation);
    }

    /// The kind of the node at a path, if that node exists by the time that a module loads.
    fn kind_when_loading(&self, path: &NodePath, module: ModuleId) -> Option<NodeKind> {
        let (kind, node) = self.placement.model_for(module).kind_at(path)?;
        (node.origin()?.module() <= module).then_some(kind)
    }

    fn require_same_site(&self, path: &NodePath, module: ModuleId) -> Result<()> {
        let module = self.placement.module(module);
        let Some(root) = self.placement.site_of(path) else {
            return Ok(());
        };
        let is_of_that_site = module.site.as_ref().is_some_and(|site| site.root() == root);
        if module.layout == ModuleLayout::Standard && !is_of_that_site {
            return cannot_plan(format!(
                "{path} belongs to the site at {root}, which module {} cannot change",
                module.label
            ));
        }
        Ok(())
    }

    /// A new federated folder must not take the place of another node, and needs a parent that can hold it.
    fn require_room_for_federated_folder(&self, folder: &NodePath, module: ModuleId) -> Result<()> {
        let model = self.placement.model_for(module);
        let parent = folder.parent().unwrap_or_else(NodePath::root);
        let problem = if folder.depth() < 2 || folder.is_within(CONFIGURATION) {
            format!("a federated folder must be below a top-level node other than {CONFIGURATION}")
        } else if self.placement.node(folder).is_some() {
            let label = &self.placement.module(module).label;
            format!("{folder} does not exist yet when module {label} loads")
        } else if folder.name().rsplit(':').next() != Some("domains") {
            format!(
                "{folder} is not a folder of domains, and a new one must be named domains or PREFIX:domains"
            )
        } else {
            match primary_type_at(model, &parent) {
                Some(primary_type) if takes_any_child(primary_type) => return Ok(()),
                Some(primary_type) => {
                    format!("{parent} is of type {primary_type}, which may not allow a new folder")
                }
                None => format!(
                    "{parent} is not known to exist, and brXM does not start with a node that has no parent"
                ),
            }
        };
        let folders = model.domains.folders.iter();
        let mut federated = folders.filter(|folder| **folder != ItemKind::Domain.folder());
        cannot_plan(format!(
            "{problem}. The existing federated folders are {}",
            federated.join(", ")
        ))
    }
}

/// The given values that are not empty, with the properties that brXM's auto-export always writes. Sorted by name.
fn with_defaults(kind: NodeKind, given: &NewValues) -> NewValues {
    let mut values = given.clone();
    values.retain(|(_, content)| content.items.iter().any(|item| !item.is_empty()));
    let empty_list = |name| (name, NewValue::list([""; 0]));
    let provider = (prop::PROVIDER, NewValue::text(INTERNAL_PROVIDER));
    if kind == NodeKind::Item(ItemKind::User) {
        let active = (prop::ACTIVE, NewValue::flag(true));
        values.extend([active, empty_list(prop::USERROLES), provider]);
    } else if kind == NodeKind::Item(ItemKind::Group) {
        values.extend([
            empty_list(prop::MEMBERS),
            empty_list(prop::USERROLES),
            provider,
        ]);
    } else if kind == NodeKind::Authrole {
        values.extend([empty_list(prop::GROUPS), empty_list(prop::USERS)]);
    }
    // The sort is stable, so a given value stays and its default goes.
    values.sort_by_key(|(name, _)| *name);
    values.dedup_by_key(|(name, _)| *name);
    values
}

fn first_value<'v>(values: &'v NewValues, property: &str) -> Option<&'v str> {
    let (_, content) = values.iter().find(|(name, _)| *name == property)?;
    content.items.first().map(Name::as_str)
}

fn type_property(primary_type: &str) -> NewProperty {
    NewProperty::plain(PRIMARY_TYPE, NewValue::text(primary_type))
}

/// A domain in a federated folder is named by its whole path. This gives that folder, and the domain's own name.
fn split_domain_name(name: &str) -> (Option<NodePath>, &str) {
    match name.rsplit_once('/') {
        Some((folder, own_name)) if name.starts_with('/') => {
            (Some(NodePath::new(folder)), own_name)
        }
        _ => (None, name),
    }
}

pub fn check_name(kind: NodeKind, name: &str) -> Result<()> {
    let problem = if name.trim().is_empty() {
        "cannot be empty"
    } else if name.trim() != name {
        "cannot start or end with a space, because brXM removes such spaces"
    } else if name.contains('\0') {
        "cannot contain a NUL character"
    } else if name == EVERYONE && kind == NodeKind::Item(ItemKind::User) {
        "cannot be *, which stands for every user"
    } else if names::decode(&names::encode(name, false).into()) != name {
        "cannot contain _xhhhh_, which brXM reads as the code of another character"
    } else {
        return Ok(());
    };
    cannot_plan(format!("the name of a {} {problem}", kind.name()))
}

fn warning_about_name(kind: NodeKind, name: &str) -> Option<String> {
    if kind == NodeKind::Item(ItemKind::Userrole) {
        Some(format!("Warning: {}.", userrole::naming_objection(name)?))
    } else if kind == NodeKind::Item(ItemKind::User) && names::RESERVED_USERS.contains(&name) {
        Some(format!(
            "Warning: brXM reserves the name {name}, and lets nobody log in under it."
        ))
    } else {
        None
    }
}

/// The type of a node that the platform or else the configuration has.
fn primary_type_at<'m>(model: &'m Model, path: &NodePath) -> Option<&'m str> {
    match platform::nodes().find(|node| node.path == &**path) {
        Some(node) if !path.is_within(Site::ROOT_PLACEHOLDER) => Some(node.primary_type),
        _ => model.config.node(path)?.primary_type(),
    }
}

/// Of a project's own type nothing is known here, so it is taken to allow the child.
fn takes_any_child(primary_type: &str) -> bool {
    let prefix = primary_type.split(':').next();
    matches!(primary_type, "hippostd:folder" | "nt:unstructured")
        || !platform::prefixes().any(|known| prefix == Some(known))
}
