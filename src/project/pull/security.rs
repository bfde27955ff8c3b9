//! Reads the security nodes, wherever they are in the repository.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::error::{PullError, Result};
use super::secrets::add_withheld_secrets;
use super::servlet::{Row, Servlet, has_type_among, list_in};
use crate::hcm::PRIMARY_TYPE;
use crate::model::{ItemKind, NodeKind};
use crate::server::{ServerSnapshot, SnapshotNode, SnapshotValue};

type Nodes = BTreeMap<String, SnapshotNode>;

const PROVIDERS: &str = "/hippo:configuration/hippo:security";
const NODE_TYPES: [&str; 22] = [
    "hipposys:user",
    "hipposys:externaluser",
    "hipposys:group",
    "hipposys:externalgroup",
    "hipposys:userrole",
    "hipposys:role",
    "hipposys:externalrole",
    "hipposys:domain",
    "hipposys:domainrule",
    "hipposys:facetrule",
    "hipposys:authrole",
    "hipposys:userfolder",
    "hipposys:groupfolder",
    "hipposys:userrolefolder",
    "hipposys:rolefolder",
    "hipposys:domainfolder",
    "hipposys:federateddomainfolder",
    "hipposys:securityprovider",
    "hipposys:userprovider",
    "hipposys:groupprovider",
    "hipposys:securityfolder",
    "hipposys:accessmanager",
];
const LISTS: [&str; 6] = [
    "hipposys:members",
    "hipposys:groups",
    "hipposys:users",
    "hipposys:userroles",
    "hipposys:roles",
    "hipposys:privileges",
];
const FLAGS: [&str; 7] = [
    "hipposys:active",
    "hipposys:system",
    "hipposys:equals",
    "hipposys:filter",
    "hipposys:jcrread",
    "hipposys:jcrwrite",
    "hipposys:jcrremove",
];
const WHOLE_NUMBERS: [&str; 2] = ["hipposys:dirlevels", "hipposys:permissioncachesize"];
const DECIMAL_NUMBER: &str = "hipposys:passwordmaxagedays";
/// Thousands of nodes may have an empty text here, so each of these properties gets a query of its own.
const OFTEN_EMPTY: [&str; 5] = [
    "hipposys:firstname",
    "hipposys:lastname",
    "hipposys:email",
    "hipposys:description",
    "hipposys:userrole",
];
const SELDOM_EMPTY: [&str; 6] = [
    "hipposys:securityprovider",
    "hipposys:role",
    "hipposys:facet",
    "hipposys:value",
    "hipposys:type",
    "hipposys:classname",
];

pub fn read_security_nodes(servlet: &mut Servlet, warnings: &mut Vec<String>) -> Result<Nodes> {
    let mut nodes = Nodes::new();
    let of_standard_types = format!("nt:base where {}", has_type_among(&NODE_TYPES));
    add_nodes(servlet, &of_standard_types, &mut nodes)?;
    require_standard_folders(servlet, &nodes)?;

    // Add-ons such as LDAP have node types of their own.
    let below_providers = format!("nt:base where jcr:path like '{PROVIDERS}/%'");
    add_nodes_of_add_ons(servlet, &below_providers, PROVIDERS, &mut nodes)?;
    for kind in [ItemKind::User, ItemKind::Group] {
        let of_subtypes = format!(
            "hipposys:{kind} where jcr:primaryType<>'hipposys:{kind}' and jcr:primaryType<>'hipposys:external{kind}'"
        );
        add_nodes_of_add_ons(
            servlet,
            &of_subtypes,
            &kind.folder().to_string(),
            &mut nodes,
        )?;
    }
    require_parents(servlet, &nodes)?;

    add_empty_texts(servlet, &mut nodes)?;
    correct_ambiguous_cells(servlet, &mut nodes)?;
    add_withheld_secrets(servlet, &mut nodes, warnings)?;
    Ok(nodes)
}

fn add_nodes(servlet: &mut Servlet, source: &str, nodes: &mut Nodes) -> Result<()> {
    let columns = [&[PRIMARY_TYPE][..], &ServerSnapshot::PROPERTIES].concat();
    for Row { path, cells } in servlet.select(&columns, source)? {
        let mut node = SnapshotNode::new();
        for (name, cell) in columns.iter().zip(cells) {
            if !cell.is_empty() {
                node.insert((*name).to_owned(), value_of(name, cell));
            }
        }
        nodes.insert(path, node);
    }
    Ok(())
}

/// Most servers have no such nodes. So a refused query is no failure if the pages in `folder` show that none is missing.
fn add_nodes_of_add_ons(
    servlet: &mut Servlet,
    source: &str,
    folder: &str,
    nodes: &mut Nodes,
) -> Result<()> {
    let refusal = match add_nodes(servlet, source, nodes) {
        Err(refusal @ PullError::ErrorPage(_)) => refusal,
        outcome => return outcome,
    };
    let parents = nodes.keys().filter_map(|path| path.rsplit_once('/'));
    let children_read = parents.counts_by(|(parent, _)| parent);
    let prefix = format!("{folder}/");
    for (path, node) in nodes.iter() {
        let is_in_folder = path == folder || path.starts_with(&prefix);
        if !is_in_folder || matches!(kind_of(node), Some(NodeKind::Item(_))) {
            continue;
        }
        let read = children_read.get(path.as_str()).copied().unwrap_or(0);
        if servlet.node_page(path)?.children.len() != read {
            return Err(refusal);
        }
    }
    Ok(())
}

/// `None` for a type that is not brXM's own.
pub fn kind_of(node: &SnapshotNode) -> Option<NodeKind> {
    match node.get(PRIMARY_TYPE) {
        Some(SnapshotValue::Text(name)) => NodeKind::of_type(name),
        _ => None,
    }
}

/// A cell does not say what type it has, so the property's name decides.
fn value_of(name: &str, cell: String) -> SnapshotValue {
    let typed = if LISTS.contains(&name) {
        list_in(&cell).map(SnapshotValue::List)
    } else if FLAGS.contains(&name) {
        cell.parse().ok().map(SnapshotValue::Flag)
    } else if WHOLE_NUMBERS.contains(&name) {
        cell.parse().ok().map(SnapshotValue::Whole)
    } else if name == DECIMAL_NUMBER {
        let number = cell.parse().ok().filter(|number: &f64| number.is_finite());
        number.map(SnapshotValue::Decimal)
    } else {
        None
    };
    typed.unwrap_or(SnapshotValue::Text(cell))
}

fn standard_folders() -> Vec<String> {
    let of_items = ItemKind::ALL.iter().map(|kind| kind.folder().to_string());
    of_items.chain([PROVIDERS.to_owned()]).collect()
}

/// The servlet leaves out what an account may not read, and says nothing. Every server has something in each of these.
fn require_standard_folders(servlet: &Servlet, nodes: &Nodes) -> Result<()> {
    let mut unseen = Vec::new();
    for folder in standard_folders() {
        let prefix = format!("{folder}/");
        if !nodes.contains_key(&folder) || !nodes.keys().any(|path| path.starts_with(&prefix)) {
            unseen.push(folder.rsplit(':').next().unwrap_or_default().to_owned());
        }
    }
    if unseen.is_empty() {
        return Ok(());
    }
    let unseen = unseen.join(", ").replace("security", "security providers");
    Err(servlet.cannot_see(&format!("the {unseen}")))
}

fn require_parents(servlet: &Servlet, nodes: &Nodes) -> Result<()> {
    let prefixes: Vec<_> = standard_folders().into_iter().map(|it| it + "/").collect();
    for path in nodes.keys() {
        let (parent, _) = path.rsplit_once('/').unwrap_or_default();
        if !nodes.contains_key(parent) && prefixes.iter().any(|prefix| path.starts_with(prefix)) {
            return Err(servlet.cannot_see(parent));
        }
    }
    Ok(())
}

/// An empty cell stands both for a missing property and for an empty text.
fn add_empty_texts(servlet: &mut Servlet, nodes: &mut Nodes) -> Result<()> {
    for name in OFTEN_EMPTY {
        for path in servlet.select_paths(&format!("nt:base where {name}=''"))? {
            if let Some(node) = nodes.get_mut(&path) {
                add_empty_text(node, name);
            }
        }
    }
    Ok(())
}

fn add_empty_text(node: &mut SnapshotNode, name: &str) {
    let empty = SnapshotValue::Text(String::new());
    node.entry(name.to_owned()).or_insert(empty);
}

/// The cells `[a,b]` and `[]` may each be one value. Only a node's own page tells.
fn correct_ambiguous_cells(servlet: &mut Servlet, nodes: &mut Nodes) -> Result<()> {
    let in_lists = LISTS.map(|name| format!("{name} like '%,%' or {name}=''"));
    let in_texts = SELDOM_EMPTY.map(|name| format!("{name}=''"));
    let condition = in_lists.iter().chain(&in_texts).join(" or ");
    for path in servlet.select_paths(&format!("nt:base where {condition}"))? {
        let Some(node) = nodes.get_mut(&path) else {
            continue;
        };
        let page = servlet.node_page(&path)?;
        for name in SELDOM_EMPTY {
            if page.has_property(name) {
                add_empty_text(node, name);
            }
        }
        for (name, value) in node {
            let SnapshotValue::List(values) = value else {
                continue;
            };
            match page.list(name) {
                Some(exact) if exact.join(",") == values.join(",") => *values = exact,
                _ => return Err(PullError::Disagreement(format!("{name} of {path}"))),
            }
        }
    }
    Ok(())
}
