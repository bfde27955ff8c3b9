//! What `pull` read from a running server. It is a stored format, to which keys are only ever added.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use jiff::Timestamp;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::export::{Export, UNUSABLE_PASSWORD, WITHHELD};
use crate::hcm::{
    ConfigNode, Name, NodePath, PRIMARY_TYPE, Property, PropertyValue, ServerOrigin, TypedValues,
    ValueType,
};

const DATE_PROPERTIES: [&str; 3] = [
    "hipposys:lastlogin",
    "hipposys:lastsync",
    "hipposys:passwordlastmodified",
];

/// A server at one moment. It is always whole, and has no secret in it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ServerSnapshot {
    /// The version of this format.
    pub version: u32,
    /// The address of the CMS, such as `https://cms.example.org/cms`.
    pub url: String,
    pub pulled_at: Timestamp,
    /// The account that read the server.
    pub login: String,
    /// Every security node, by its path. Names in a path are encoded, as in the repository.
    pub nodes: BTreeMap<String, SnapshotNode>,
    pub baseline: SnapshotBaseline,
    pub log: LoginLog,
    /// The folders below `/content`, by their paths.
    pub folders: BTreeMap<String, SnapshotFolder>,
}

/// The properties of a node, by their names.
pub type SnapshotNode = BTreeMap<String, SnapshotValue>;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum SnapshotValue {
    Text(String),
    Flag(bool),
    List(Vec<String>),
    Whole(i64),
    Decimal(f64),
    Secret { withheld: WithheldSecret },
}

/// What is known of a password or a passkey that is set.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum WithheldSecret {
    Usable,
    /// No password matches what is stored.
    Unusable,
    /// The passkey with which the server's own code logs in.
    Jvm,
}

/// What the server was deployed with.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct SnapshotBaseline {
    /// The modules of the core and of all sites, in no particular order.
    pub modules: Vec<SnapshotModule>,
    /// The HST root of each site, by the site's name.
    pub sites: BTreeMap<String, String>,
    /// The roots of the content sources that the server has imported, and will not import again.
    pub applied_content_paths: BTreeSet<String>,
    /// The names of the nodes in the updaters' history.
    pub updaters_run: BTreeSet<String>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SnapshotModule {
    /// `None` for a module of the core.
    pub site: Option<String>,
    pub group: String,
    pub project: String,
    pub name: String,
    /// The text of `hcm-module.yaml`.
    pub descriptor: String,
    /// The sources, by their paths below `hcm-config`. As in a pin, each is an excerpt that keeps its line numbers and
    /// has markers in place of secrets. A source that says nothing about security is left out.
    pub sources: BTreeMap<String, String>,
    /// The CND files, by their paths below `hcm-config`.
    pub node_types: BTreeMap<String, String>,
    /// The root of each content source, by its path below `hcm-content`. A server does not keep their text.
    pub content_roots: BTreeMap<String, String>,
    /// The text of `hcm-actions.yaml`.
    pub actions: Option<String>,
    /// The version in `hcm-actions.yaml` up to which the server has carried out the actions.
    pub last_executed_action: Option<String>,
}

/// What `/hippo:log` says about logins.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct LoginLog {
    /// The time of the oldest item. Nothing is known of logins before it. `None` if the log is empty.
    pub oldest_item: Option<Timestamp>,
    /// By the user's plain name. It may name users that no longer exist.
    pub last_logins: BTreeMap<String, Timestamp>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SnapshotFolder {
    pub primary_type: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub mixins: Vec<String>,
    /// The name that the CMS shows, which is `hippo:name`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub display_name: Option<String>,
}

impl ServerSnapshot {
    pub const VERSION: u32 = 1;

    /// The properties that are read of each node, besides its type and whether it has a password and a passkey. A
    /// node on the server may have others.
    pub const PROPERTIES: [&str; 30] = [
        "hipposys:members",
        "hipposys:groups",
        "hipposys:users",
        "hipposys:userroles",
        "hipposys:roles",
        "hipposys:privileges",
        "hipposys:securityprovider",
        "hipposys:active",
        "hipposys:system",
        "hipposys:firstname",
        "hipposys:lastname",
        "hipposys:email",
        "hipposys:description",
        "hipposys:lastlogin",
        "hipposys:lastsync",
        "hipposys:passwordlastmodified",
        "hipposys:role",
        "hipposys:userrole",
        "hipposys:facet",
        "hipposys:value",
        "hipposys:type",
        "hipposys:equals",
        "hipposys:filter",
        "hipposys:classname",
        "hipposys:dirlevels",
        "hipposys:passwordmaxagedays",
        "hipposys:permissioncachesize",
        "hipposys:jcrread",
        "hipposys:jcrwrite",
        "hipposys:jcrremove",
    ];

    /// The security nodes as the Console would export them: one tree for each node whose parent is no security node.
    pub fn exports(&self, file: &Path) -> Vec<Export> {
        let mut children = FxHashMap::<&str, Vec<Arc<ConfigNode>>>::default();
        let mut exports = Vec::new();
        // A path sorts after its parent's, so going backwards finishes all children before their parent.
        for (path, properties) in self.nodes.iter().rev() {
            let (parent, name) = path.rsplit_once('/').unwrap_or(("", path));
            let properties: Vec<_> = properties.iter().map(to_property).collect();
            let own_children = children.remove(path.as_str()).unwrap_or_default();
            let node = ConfigNode::exported(name.into(), properties.into(), own_children);
            if self.nodes.contains_key(parent) {
                children.entry(parent).or_default().push(node);
            } else {
                exports.push(Export {
                    file: file.to_owned(),
                    exported_at: Some(self.pulled_at),
                    path: NodePath::new(path),
                    node,
                });
            }
        }
        exports.reverse();
        exports
    }
}

fn to_property((name, value): (&String, &SnapshotValue)) -> Property {
    let origin = ServerOrigin::Server.origin();
    let item = |text: &str| PropertyValue {
        text: Name::new(text),
        origin,
    };
    let single = |value_type, text: &str| TypedValues::single(value_type, item(text));
    let values = match value {
        SnapshotValue::Text(text) if name == PRIMARY_TYPE => single(ValueType::Name, text),
        SnapshotValue::Text(text) if DATE_PROPERTIES.contains(&name.as_str()) => {
            single(ValueType::Date, text)
        }
        SnapshotValue::Text(text) => single(ValueType::String, text),
        SnapshotValue::Flag(flag) => single(ValueType::Boolean, &flag.to_string()),
        SnapshotValue::Whole(number) => single(ValueType::Long, &number.to_string()),
        SnapshotValue::Decimal(number) => single(ValueType::Double, &format!("{number:?}")),
        SnapshotValue::Secret { withheld } => single(ValueType::String, withheld.stand_in()),
        SnapshotValue::List(texts) => TypedValues {
            ty: ValueType::String,
            is_list: true,
            is_indirect: false,
            items: texts.iter().map(|text| item(text)).collect(),
        },
    };
    Property::new(name, origin, values)
}

impl WithheldSecret {
    /// A value that gives the same answers as the secret.
    fn stand_in(self) -> &'static str {
        match self {
            Self::Usable => WITHHELD,
            Self::Unusable => UNUSABLE_PASSWORD,
            Self::Jvm => "jvm://",
        }
    }
}
