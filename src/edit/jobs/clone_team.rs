//! Makes a new team like an old one, with folders of its own and without members.

use itertools::Itertools;

use super::team::{add_new_folders, add_rows, find_team, require_free_word};
use super::team_overlap::TeamOverlap;
use super::word_replacer::{WordReplacer, distinct_values};
use crate::edit::{Intent, JobPreview, NewValue, NodeRef, PropertyEdit, Result};
use crate::hcm::Name;
use crate::model::{
    Binding, Domain, DomainRule, Facet, Item, ItemKind, Model, NameMapping, NodeKind, Permission,
    Team, names, prop,
};

pub fn intents(
    model: &Model,
    old: &str,
    new: &str,
    mappings: &[NameMapping],
    preview: &mut JobPreview,
) -> Result<Vec<Intent>> {
    let team = find_team(model, old, mappings)?;
    require_free_word(model, &team, new)?;
    let mut cloner = TeamCloner {
        team: &team,
        replacer: WordReplacer::for_clone(&team, new),
        copies: Vec::new(),
        member_removals: Vec::new(),
        group_listings: Vec::new(),
    };
    for (kind, item) in team.items() {
        cloner.copy_item(kind, item);
    }
    for domain in &team.domains {
        cloner.copy_domain(domain);
    }
    for (domain, rule) in &team.rules {
        cloner.copy_rule(domain, rule);
    }
    for (domain, rule, facet) in &team.exclusions {
        cloner.copy_exclusion(domain, rule, facet);
    }
    for permission in &team.named_in {
        cloner.copy_place_in_authrole(*permission);
    }

    add_rows(&team, preview, |name| cloner.replacer.name_for_copy(name));
    add_new_folders(&team, preview, &cloner.replacer);
    for facet in team.facets() {
        preview.copied_paths.extend(facet.referenced_path.clone());
    }
    let overlap = TeamOverlap::new(model, &team, &cloner.replacer.rewording, mappings);
    preview.notes.extend(overlap.review()?);
    preview.notes.extend(note_on_outside_holders(model, &team));

    // The copies must exist before anything is changed in them.
    let stages = [
        cloner.copies,
        cloner.member_removals,
        cloner.group_listings,
        cloner.replacer.into_intents(),
    ];
    Ok(stages.concat())
}

struct TeamCloner<'t> {
    team: &'t Team<'t>,
    replacer: WordReplacer,
    copies: Vec<Intent>,
    member_removals: Vec<Intent>,
    group_listings: Vec<Intent>,
}

impl TeamCloner<'_> {
    /// Returns the reference to the copy.
    fn copy(&mut self, original: NodeRef, name: &Name) -> NodeRef {
        let copy = original.renamed(name);
        self.copies.push(Intent::CopyForTeam {
            node: original,
            name: name.clone(),
            rewording: self.replacer.rewording.clone(),
        });
        copy
    }

    fn copy_item(&mut self, kind: ItemKind, item: &Item) {
        let name = self.replacer.new_name(&item.name);
        let copy = self.copy(NodeRef::item(kind, &item.name), &name);
        self.replacer.replace_in_item(&copy, item);
        let members = distinct_values(item, prop::MEMBERS);
        if !members.is_empty() {
            let change = PropertyEdit::Remove(members.into_iter().cloned().collect());
            self.member_removals
                .push(Intent::amend(copy, prop::MEMBERS, change));
        }
    }

    fn copy_domain(&mut self, domain: &Domain) {
        let name = self.replacer.name_for_copy(&domain.own_name());
        self.copy(NodeRef::item(ItemKind::Domain, &domain.item.name), &name);
        if domain.federated_root.is_some() {
            let path = domain.item.folder.child(&names::encode(&name, false));
            self.replacer.replace_in_domain(&path, domain);
        } else {
            self.replacer.replace_in_domain(&name, domain);
        }
    }

    fn copy_rule(&mut self, domain: &Domain, rule: &DomainRule) {
        let name = self.replacer.name_for_copy(&rule.item.name);
        self.copy(NodeRef::rule(&domain.item.name, &rule.item.name), &name);
        self.replacer
            .replace_in_rule(&domain.item.name, &name, rule);
    }

    fn copy_exclusion(&mut self, domain: &Domain, rule: &DomainRule, facet: &Facet) {
        let new_value = self.replacer.new_name(&facet.value);
        let is_excluded_already = rule
            .facets
            .iter()
            .any(|other| other.facet == facet.facet && other.value == new_value && !other.equals);
        if is_excluded_already {
            return;
        }
        let original = NodeRef::facet(&domain.item.name, &rule.item.name, &facet.item.name);
        let name = self.replacer.name_for_copy(&facet.item.name);
        let copy = self.copy(original, &name);
        self.replacer.replace_in_facet(&copy, facet);
    }

    fn copy_place_in_authrole(&mut self, permission: Permission<'_>) {
        let authrole = NodeRef::authrole_of(permission);
        for binding in permission.bindings().unique() {
            if binding.kind == ItemKind::Group && self.team.owns(binding) {
                let change = PropertyEdit::AddBeside {
                    original: binding.name.into(),
                    added: self.replacer.new_name(binding.name),
                };
                self.group_listings
                    .push(Intent::amend(authrole.clone(), prop::GROUPS, change));
            }
        }
        // An authrole has room for one userrole, so the new userrole gets an authrole of its own.
        let own_userrole = permission
            .bindings()
            .find(|binding| binding.kind == ItemKind::Userrole && self.team.owns(*binding));
        if let Some(userrole) = own_userrole {
            let name = self.replacer.name_for_copy(&permission.authrole.name);
            let new_userrole = self.replacer.new_name(userrole.name);
            let values = vec![
                (prop::ROLE, NewValue::text(permission.role())),
                (prop::USERROLE, NewValue::text(&new_userrole)),
            ];
            self.copies
                .push(Intent::create(authrole.renamed(&name), values));
        }
    }
}

/// Names the groups and userroles outside the team that hold one of its userroles. Whether they
/// need the new ones is for a person to decide.
fn note_on_outside_holders(model: &Model, team: &Team<'_>) -> Option<String> {
    let mut outsiders = Vec::new();
    for (kind, item, property) in model.properties_naming(ItemKind::Userrole) {
        let NodeKind::Item(kind @ (ItemKind::Group | ItemKind::Userrole)) = kind else {
            continue;
        };
        let holds_one = item.names(property).any(|name| {
            team.owns(Binding {
                kind: ItemKind::Userrole,
                name,
            })
        });
        if holds_one
            && !team.owns(Binding {
                kind,
                name: &item.name,
            })
        {
            outsiders.push(format!("{kind} {}", item.name));
        }
    }
    if outsiders.is_empty() {
        return None;
    }
    Some(format!(
        "These have a userrole of the old team, and do not get the new team's: {}.",
        outsiders.join(", ")
    ))
}
