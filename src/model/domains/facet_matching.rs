//! Whether a facet holds for a node, of which little may be known.

use super::facet::{ANY_VALUE, ASKERS_GROUP, ASKERS_NAME, Facet, FacetKind};
use super::target::{RuleTarget, TargetScope, TreeKnowledge};
use super::verdict::Verdict;
use crate::content::PropertyLookup;
use crate::hcm::{NodePath, ValueType};
use crate::model::items::{Subject, prop};

const UUID: &str = "jcr:uuid";

/// Who is asking, with the roles that they have in the facet's domain. `None` stands for anyone.
pub type AskingSubject<'a> = Option<(&'a Subject<'a>, &'a [&'a str])>;

impl Facet {
    pub fn holds(&self, target: &RuleTarget<'_>, asker: AskingSubject<'_>) -> Verdict {
        if self.is_incomplete() {
            return Verdict::Maybe;
        }
        let matches = match self.kind {
            FacetKind::Property => return self.property_holds(target, asker),
            FacetKind::Path | FacetKind::Uuid => self.matches_path(target),
            FacetKind::NodeType => self.matches_node_type(target),
            FacetKind::NodeName => self.matches_node_name(target, asker),
            FacetKind::PrimaryType => self.matches_primary_type(target),
        };
        self.apply_equals(matches)
    }

    /// The node that it names, by its path or by an identifier that the tree has.
    pub fn node_named<'a>(&'a self, known: TreeKnowledge<'a>) -> Option<&'a NodePath> {
        if let Some(path) = &self.referenced_path {
            return Some(path);
        }
        let identifier = self.value.trim_matches(['[', ']', '/']);
        known.tree?.path_of_uuid(identifier)
    }

    /// Whether a dependency that is not loaded has one of its mandatory properties.
    fn is_incomplete(&self) -> bool {
        let node = &self.item.node;
        let mandatory = [prop::FACET, prop::VALUE, prop::TYPE];
        node.is_partial() && mandatory.iter().any(|name| node.text(name).is_none())
    }

    fn apply_equals(&self, matches: Verdict) -> Verdict {
        if self.equals { matches } else { !matches }
    }

    fn has_type_name(&self) -> bool {
        self.ty == "Name"
    }

    /// Whether the target is the node that the facet names, or for `jcr:path` lies below it.
    fn matches_path(&self, target: &RuleTarget<'_>) -> Verdict {
        if self.is_unresolved_path() {
            return Verdict::No;
        }
        if self.referenced_path.is_none()
            && let PropertyLookup::Present(_, identifiers) = target.property(UUID)
        {
            if identifiers.contains(&self.value.as_str()) {
                return Verdict::Yes;
            }
            if self.kind == FacetKind::Uuid && self.ty != "Reference" {
                return Verdict::No;
            }
        }
        let Some(named) = self.node_named(target.known) else {
            return Verdict::Maybe;
        };
        if self.kind == FacetKind::Path && target.path.is_within(named) {
            Verdict::Yes
        } else if target.extent == TargetScope::Subtree && named.is_within(target.path) {
            Verdict::Maybe
        } else {
            Verdict::from(named == target.path)
        }
    }

    fn matches_node_type(&self, target: &RuleTarget<'_>) -> Verdict {
        if self.value == ANY_VALUE {
            return target.has_mixin(None);
        }
        let by_primary_type = target.is_a(&self.value);
        if by_primary_type == Verdict::Yes || !self.has_type_name() {
            return by_primary_type;
        }
        by_primary_type.or(target.has_mixin(Some(&self.value)))
    }

    fn matches_node_name(&self, target: &RuleTarget<'_>, asker: AskingSubject<'_>) -> Verdict {
        if !self.has_type_name() || self.value == ANY_VALUE {
            return Verdict::No;
        }
        let Some(name) = target.name() else {
            return Verdict::Maybe;
        };
        match &*self.value {
            ASKERS_NAME | ASKERS_GROUP => self.matches_asker(name, asker),
            value => Verdict::from(value == name),
        }
    }

    fn matches_primary_type(&self, target: &RuleTarget<'_>) -> Verdict {
        if self.value == ANY_VALUE {
            Verdict::Yes
        } else if !self.has_type_name() || target.is_stated_not_to_be(&self.value) {
            Verdict::No
        } else {
            Verdict::from(target.primary_type().map(|ty| ty == self.value))
        }
    }

    fn property_holds(&self, target: &RuleTarget<'_>, asker: AskingSubject<'_>) -> Verdict {
        let Some(referenced_path) = &self.referenced_path else {
            return self.value_holds(target, Some(&self.value), asker);
        };
        // A value of type Reference stands for the identifier of the node at that path.
        let tree = target.known.tree;
        let Some(referenced) = tree.and_then(|tree| tree.node(referenced_path)) else {
            let if_it_is_missing = Verdict::from(!self.equals);
            return self
                .value_holds(target, None, None)
                .either(if_it_is_missing);
        };
        let mut identifier = None;
        if let PropertyLookup::Present(_, identifiers) = referenced.property(UUID) {
            identifier = identifiers.first().copied();
        }
        self.value_holds(target, identifier, None)
    }

    /// `wanted` is `None` for the identifier of a node, where that is not known.
    fn value_holds(
        &self,
        target: &RuleTarget<'_>,
        wanted: Option<&str>,
        asker: AskingSubject<'_>,
    ) -> Verdict {
        let wants_any = wanted == Some(ANY_VALUE);
        let matches = match target.property(&self.facet) {
            PropertyLookup::Unknown => return self.unknown_property_holds(target, wants_any),
            PropertyLookup::Absent => {
                return Verdict::from(self.filter || (wants_any && !self.equals));
            }
            PropertyLookup::Unread(_) | PropertyLookup::Present(..) if wants_any => Verdict::Yes,
            PropertyLookup::Unread(ValueType::Binary)
            | PropertyLookup::Present(Some(ValueType::Binary), _) => {
                return Verdict::No;
            }
            PropertyLookup::Present(Some(ValueType::Name), names) => {
                Verdict::from(self.has_type_name() && names.contains(&self.value.as_str()))
            }
            // The repository has its own way to write a date.
            PropertyLookup::Unread(_) | PropertyLookup::Present(Some(ValueType::Date), _) => {
                Verdict::Maybe
            }
            PropertyLookup::Present(_, values) => Verdict::any(values.iter().map(|value| {
                let is_wanted = Verdict::from(wanted.map(|wanted| wanted == *value));
                is_wanted.or(self.matches_asker(value, asker))
            })),
        };
        self.apply_equals(matches)
    }

    fn unknown_property_holds(&self, target: &RuleTarget<'_>, wants_any: bool) -> Verdict {
        // A property that was stated of a document is taken to be absent from the folders above it.
        let is_absent = target.extent == TargetScope::Ancestor && target.facts.mention(&self.facet);
        if self.filter && (is_absent || (self.equals && wants_any)) {
            Verdict::Yes
        } else {
            Verdict::Maybe
        }
    }

    /// Whether a text is the user, group or role that the facet's value stands for.
    fn matches_asker(&self, text: &str, asker: AskingSubject<'_>) -> Verdict {
        if !self.depends_on_asker() {
            return Verdict::No;
        }
        let Some((subject, roles)) = asker else {
            return Verdict::Maybe;
        };
        let matches = match &*self.value {
            ASKERS_NAME => subject.user == Some(text),
            ASKERS_GROUP => subject.groups.iter().any(|group| group.name == text),
            _ => roles.contains(&text),
        };
        // Some member of a group may have the name, group or role that the group itself does not.
        if !matches && subject.user.is_none() {
            return Verdict::Maybe;
        }
        Verdict::from(matches)
    }
}
