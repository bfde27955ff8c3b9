//! What someone asks for, in terms of names rather than files.

use jiff::Timestamp;
use rustc_hash::FxHashSet;

use super::{Job, Rewording};
use crate::check::{Finding, Fix};
use crate::hcm::{Name, NodePath, ValueType};
use crate::model::password::{Password, Salt};
use crate::model::{FacetKind, Kind, NodeKind, Permission, prop};
use crate::text::count;

/// Names a node, which may not exist yet.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum NodeRef {
    /// A domain may be named by its path.
    Item(Kind, Name),
    Authrole {
        domain: Name,
        name: Name,
    },
    Rule {
        domain: Name,
        name: Name,
    },
    Facet {
        domain: Name,
        rule: Name,
        name: Name,
    },
    Node(NodePath),
}

impl NodeRef {
    pub fn item(kind: Kind, name: &str) -> Self {
        Self::Item(kind, name.into())
    }

    pub fn authrole(Permission { domain, authrole }: Permission<'_>) -> Self {
        Self::Authrole {
            domain: domain.item.name.clone(),
            name: authrole.name.clone(),
        }
    }

    pub fn authrole_named(domain: &str, name: &str) -> Self {
        Self::Authrole {
            domain: domain.into(),
            name: name.into(),
        }
    }

    pub fn rule(domain: &str, name: &str) -> Self {
        Self::Rule {
            domain: domain.into(),
            name: name.into(),
        }
    }

    pub fn facet(domain: &str, rule: &str, name: &str) -> Self {
        Self::Facet {
            domain: domain.into(),
            rule: rule.into(),
            name: name.into(),
        }
    }

    pub fn kind(&self) -> NodeKind {
        match self {
            Self::Item(kind, _) => NodeKind::Item(*kind),
            Self::Authrole { .. } => NodeKind::Authrole,
            Self::Rule { .. } => NodeKind::Rule,
            Self::Facet { .. } => NodeKind::Facet,
            Self::Node(_) => NodeKind::Other,
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Item(_, name)
            | Self::Authrole { name, .. }
            | Self::Rule { name, .. }
            | Self::Facet { name, .. } => name,
            Self::Node(path) => path.name(),
        }
    }

    /// The same place under another name.
    pub fn renamed(&self, name: &str) -> Self {
        let name = Name::new(name);
        match self.clone() {
            Self::Item(kind, _) => Self::Item(kind, name),
            Self::Authrole { domain, .. } => Self::Authrole { domain, name },
            Self::Rule { domain, .. } => Self::Rule { domain, name },
            Self::Facet { domain, rule, .. } => Self::Facet { domain, rule, name },
            Self::Node(path) => Self::Node(path.parent().unwrap_or(path).child(&name)),
        }
    }
}

/// The value of one property.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Content {
    pub ty: ValueType,
    pub is_list: bool,
    pub items: Vec<Name>,
}

impl Content {
    pub fn text(text: &str) -> Self {
        Self {
            ty: ValueType::String,
            is_list: false,
            items: vec![text.into()],
        }
    }

    pub fn flag(value: bool) -> Self {
        Self {
            ty: ValueType::Boolean,
            ..Self::text(if value { "true" } else { "false" })
        }
    }

    pub fn list(items: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self {
            ty: ValueType::String,
            is_list: true,
            items: items.into_iter().map(Name::new).collect(),
        }
    }
}

pub type Values = Vec<(&'static str, Content)>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Op {
    Add(Vec<Name>),
    /// Adds the twin to each definition that lists the original.
    AddBeside {
        original: Name,
        twin: Name,
    },
    Remove(Vec<Name>),
    Replace {
        old: Name,
        new: Name,
    },
    RemoveRepeats,
    Set(Content),
    Unset,
    /// Takes back the definitions that give a single property one of these values. What they hid counts again.
    Withdraw(Vec<Name>),
    /// Keeps the value, and makes a deployment apply it.
    DeclareConfig,
    /// Keeps the values of a list, and has a deployment only add to what the server holds.
    DeclareSystem,
}

impl Op {
    /// An empty text takes the property away.
    pub fn text(text: &str) -> Self {
        if text.is_empty() {
            Self::Unset
        } else {
            Self::Set(Content::text(text))
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct NewPassword {
    pub password: Password,
    pub salt: Salt,
    pub at: Timestamp,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FacetSpec {
    pub facet: String,
    pub value: String,
    /// `None` for the type that suits the facet.
    pub ty: Option<String>,
    pub equals: bool,
    pub filter: bool,
}

impl FacetSpec {
    pub fn below(path: &str) -> Self {
        Self {
            facet: "jcr:path".into(),
            value: path.into(),
            ty: None,
            equals: true,
            filter: false,
        }
    }

    pub fn values(&self) -> Values {
        let ty = self
            .ty
            .as_deref()
            .unwrap_or(FacetKind::of(&self.facet).usual_type());
        let mut values = vec![
            (prop::EQUALS, Content::flag(self.equals)),
            (prop::FACET, Content::text(&self.facet)),
            (prop::TYPE, Content::text(ty)),
            (prop::VALUE, Content::text(&self.value)),
        ];
        values.extend(self.filter.then(|| (prop::FILTER, Content::flag(true))));
        values
    }

    /// A name for the node, such as `below-news` or `not-state-draft`.
    pub fn suggested_name(&self) -> String {
        let last_word = |text: &str| -> String {
            let word = text
                .trim_end_matches('/')
                .rsplit(['/', ':'])
                .next()
                .unwrap_or_default();
            word.trim_matches('_')
                .chars()
                .filter(|c| c.is_alphanumeric() || matches!(c, '-' | '_' | '.'))
                .collect()
        };
        let value = Some(last_word(&self.value)).filter(|word| !word.is_empty());
        match (FacetKind::of(&self.facet), self.equals) {
            (FacetKind::Path, true) => format!("below-{}", value.as_deref().unwrap_or("root")),
            (FacetKind::Path, false) => format!("outside-{}", value.as_deref().unwrap_or("root")),
            (_, equals) => {
                let negation = if equals { "" } else { "not-" };
                format!(
                    "{negation}{}-{}",
                    last_word(&self.facet),
                    value.as_deref().unwrap_or("any")
                )
            }
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Intent {
    Create {
        handle: NodeRef,
        values: Values,
    },
    Amend {
        handle: NodeRef,
        property: Name,
        op: Op,
    },
    SetPassword {
        user: Name,
        password: NewPassword,
    },
    Delete(NodeRef),
    Rename {
        handle: NodeRef,
        name: Name,
    },
    Clone {
        handle: NodeRef,
        name: Name,
    },
    /// A clone that nothing names yet, for another team.
    Copy {
        handle: NodeRef,
        name: Name,
        rewording: Rewording,
    },
}

impl Intent {
    pub fn create(node: NodeRef, values: Values) -> Self {
        Self::Create {
            handle: node,
            values,
        }
    }

    pub fn rename(node: NodeRef, name: &str) -> Self {
        Self::Rename {
            handle: node,
            name: name.into(),
        }
    }

    pub fn amend(handle: NodeRef, property: &str, op: Op) -> Self {
        Self::Amend {
            handle,
            property: property.into(),
            op,
        }
    }

    pub fn set_system(handle: NodeRef, is_system: bool) -> Self {
        Self::amend(
            handle,
            prop::SYSTEM,
            if is_system {
                Op::Set(Content::flag(true))
            } else {
                Op::Unset
            },
        )
    }

    /// A rule with its first facet.
    pub fn create_rule(domain: &str, name: Option<&str>, facet: &FacetSpec) -> [Self; 2] {
        let (domain, facet_name) = (Name::new(domain), Name::new(facet.suggested_name()));
        let rule = name.map_or_else(|| facet_name.clone(), Name::new);
        [
            Self::Create {
                handle: NodeRef::Rule {
                    domain: domain.clone(),
                    name: rule.clone(),
                },
                values: Vec::new(),
            },
            Self::Create {
                handle: NodeRef::Facet {
                    domain,
                    rule,
                    name: facet_name,
                },
                values: facet.values(),
            },
        ]
    }

    /// The commonest domain: a role, for these holders, below a path.
    pub fn create_grant(domain: &str, path: &str, role: &str, holders: Values) -> Vec<Self> {
        let handle = NodeRef::Authrole {
            domain: domain.into(),
            name: role.into(),
        };
        let values = holders
            .into_iter()
            .chain([(prop::ROLE, Content::text(role))])
            .collect();
        Self::create_rule(domain, None, &FacetSpec::below(path))
            .into_iter()
            .chain([Self::Create { handle, values }])
            .collect()
    }

    /// Makes a user a member of each of these groups, or with `Op::Remove` takes them out.
    pub fn memberships(
        user: &str,
        groups: &[impl AsRef<str>],
        op: fn(Vec<Name>) -> Op,
    ) -> Vec<Self> {
        let change = |group: &str| {
            Self::amend(
                NodeRef::item(Kind::Group, group),
                prop::MEMBERS,
                op(vec![user.into()]),
            )
        };
        groups.iter().map(|group| change(group.as_ref())).collect()
    }

    /// The obvious mend of a finding, if it has one.
    pub fn mending(finding: &Finding) -> Option<Self> {
        let (property, op) = match finding.fix.clone()? {
            Fix::Add { property, value } => (property, Op::Add(vec![value])),
            Fix::AddBeside {
                property,
                original,
                twin,
            } => (property, Op::AddBeside { original, twin }),
            Fix::DeclareSystem { property } => (property, Op::DeclareSystem),
            Fix::Replace { property, old, new } => (property, Op::Replace { old, new }),
            Fix::Remove { property, value } => (property, Op::Remove(vec![value])),
            Fix::RemoveRepeats { property } => (property, Op::RemoveRepeats),
            Fix::Set { property, value } => (property, Op::text(&value)),
        };
        Some(Self::amend(
            NodeRef::Node(finding.node.clone()?),
            property,
            op,
        ))
    }

    pub fn handle(&self) -> NodeRef {
        match self {
            Self::Create { handle, .. }
            | Self::Amend { handle, .. }
            | Self::Delete(handle)
            | Self::Rename { handle, .. }
            | Self::Clone { handle, .. }
            | Self::Copy { handle, .. } => handle.clone(),
            Self::SetPassword { user, .. } => NodeRef::item(Kind::User, user),
        }
    }

    /// One line for a title, a log or a commit. It holds no secret.
    pub fn summary(&self) -> String {
        let handle = self.handle();
        self.done_to(&match &handle {
            NodeRef::Item(kind, name) => format!("{kind} {name}"),
            NodeRef::Authrole { domain, name }
            | NodeRef::Rule { domain, name }
            | NodeRef::Facet { domain, name, .. } => {
                format!("{} {name} of domain {domain}", handle.kind().name())
            }
            NodeRef::Node(path) => path
                .trim_start_matches("/hippo:configuration/hippo:")
                .to_owned(),
        })
    }

    fn done_to(&self, subject: &str) -> String {
        let few = |names: &[Name]| {
            if names.len() > 3 {
                format!("{} names", names.len())
            } else {
                names.join(", ")
            }
        };
        match self {
            Self::Create { .. } => format!("Create {subject}"),
            Self::Delete(_) => format!("Delete {subject}"),
            Self::Rename { name, .. } => format!("Rename {subject} to {name}"),
            Self::Clone { name, .. } | Self::Copy { name, .. } => {
                format!("Clone {subject} as {name}")
            }
            Self::SetPassword { .. } => format!("Set the password of {subject}"),
            Self::Amend { property, op, .. } => {
                let short = prop::short(property);
                match (op, property == prop::USERROLES) {
                    (Op::Add(names), true) => format!("Grant {} to {subject}", few(names)),
                    (Op::Remove(names), true) => format!("Revoke {} from {subject}", few(names)),
                    (Op::Add(names), false) => {
                        format!("Add {} to the {short} of {subject}", few(names))
                    }
                    (Op::Remove(names), false) => {
                        format!("Remove {} from the {short} of {subject}", few(names))
                    }
                    (Op::Replace { old, new }, _) => {
                        format!("Replace {old} with {new} in {subject}")
                    }
                    (Op::AddBeside { twin, .. }, _) => {
                        format!("Add {twin} to the {short} of {subject}")
                    }
                    (Op::RemoveRepeats, _) => {
                        format!("Remove repeats from the {short} of {subject}")
                    }
                    (Op::Set(value), _) if property == prop::ACTIVE => {
                        format!(
                            "{} {subject}",
                            if *value == Content::flag(true) {
                                "Activate"
                            } else {
                                "Deactivate"
                            }
                        )
                    }
                    (Op::Set(_), _) if property == prop::SYSTEM => {
                        format!("Set the system flag of {subject}")
                    }
                    (Op::Unset, _) if property == prop::SYSTEM => {
                        format!("Clear the system flag of {subject}")
                    }
                    (Op::DeclareSystem, _) => {
                        format!("Leave the {short} of {subject} to the server")
                    }
                    (Op::Set(_) | Op::DeclareConfig, _) => format!("Set {short} of {subject}"),
                    (Op::Unset | Op::Withdraw(_), _) => format!("Clear {short} of {subject}"),
                }
            }
        }
    }
}

/// Whether a change that a deployment would ignore gets a migration.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Migrate {
    #[default]
    AsConfigured,
    No,
    Yes,
    /// For all that the checkout has changed since the deployed revision.
    All,
}

impl Migrate {
    pub fn is_wanted(self) -> bool {
        matches!(self, Self::Yes | Self::All)
    }
}

/// Intents that are written together or not at all.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Request {
    pub intents: Vec<Intent>,
    /// What the intents are worked out from, each time that the request is planned.
    pub job: Option<Job>,
    /// Overrides the choice of module.
    pub module: Option<String>,
    pub allow_unknown: bool,
    /// Declares `config` each property whose change a deployment would otherwise ignore.
    pub declare_config: bool,
    pub migrate: Migrate,
    /// Writes into a renamed group the members that only the server has.
    pub carry_members: bool,
    /// Passes the system flags that the project itself set.
    pub unlock: bool,
    /// Lists the escaped twin beside each name that an authrole would not bind without it.
    pub escaped_twins: bool,
}

impl Request {
    pub fn new(intents: impl IntoIterator<Item = Intent>) -> Self {
        Self {
            intents: intents.into_iter().collect(),
            ..Self::default()
        }
    }

    pub fn summary(&self) -> String {
        if let Some(job) = &self.job {
            return job.summary();
        }
        match &self.intents[..] {
            [] if self.migrate == Migrate::All => {
                "Migrate what a deployment would ignore".to_owned()
            }
            [] => "Change nothing".to_owned(),
            [first @ Intent::Create { .. }, ..] | [first] => first.summary(),
            [first, rest @ ..] => self
                .bulk_summary()
                .unwrap_or_else(|| format!("{} (and {} more)", first.summary(), rest.len())),
        }
    }

    /// For the same edit to several nodes of one kind, or with several names.
    fn bulk_summary(&self) -> Option<String> {
        let mut joined = self.intents.first()?.clone();
        let kind = Some(joined.handle().kind()).filter(|kind| *kind != NodeKind::Other)?;
        for intent in &self.intents[1..] {
            match (&mut joined, intent) {
                _ if intent.handle().kind() != kind => return None,
                (Intent::Delete(_), Intent::Delete(_)) => {}
                (
                    Intent::Amend { property, op, .. },
                    Intent::Amend {
                        property: other,
                        op: next,
                        ..
                    },
                ) if property == other => match (op, next) {
                    (Op::Add(all), Op::Add(more)) | (Op::Remove(all), Op::Remove(more)) => {
                        all.extend_from_slice(more)
                    }
                    (op, next) if op == next => {}
                    _ => return None,
                },
                _ => return None,
            }
        }
        if let Intent::Amend {
            op: Op::Add(names) | Op::Remove(names),
            ..
        } = &mut joined
        {
            names.sort();
            names.dedup();
        }
        Some(
            match self
                .intents
                .iter()
                .map(Intent::handle)
                .collect::<FxHashSet<_>>()
                .len()
            {
                1 => joined.summary(),
                nodes => joined.done_to(&count(nodes, kind.name())),
            },
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bulk_edit_is_summed_up_as_one() {
        let off = |name| {
            Intent::amend(
                NodeRef::item(Kind::User, name),
                prop::ACTIVE,
                Op::Set(Content::flag(false)),
            )
        };
        let joins = |user| Intent::memberships(user, &["g", "h"], Op::Add);
        let delete = |kind| Intent::Delete(NodeRef::item(kind, "x"));
        assert_eq!(Request::new([off("a")]).summary(), "Deactivate user a");
        assert_eq!(
            Request::new([off("a"), off("b")]).summary(),
            "Deactivate 2 users"
        );
        assert_eq!(
            Request::new([joins("a"), joins("b")].concat()).summary(),
            "Add a, b to the members of 2 groups"
        );
        assert_eq!(
            Request::new([Kind::User, Kind::Group].map(delete)).summary(),
            "Delete user x (and 1 more)"
        );
    }
}
