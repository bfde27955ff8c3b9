//! The model for other tools: all nodes as JSON, access reviews as CSV, the userrole graph as Mermaid.

use std::collections::BTreeMap;

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::Value;

use super::Presenter;
use crate::hcm::{Node, NodePath, PRIMARY_TYPE, ValueType};
use crate::model::{Kind, NodeKind, prop};
use crate::session::Result;
use crate::text::{mermaid_label, spreadsheet_cell};

#[derive(serde::Serialize)]
pub struct Export<'m> {
    modules: Vec<&'m str>,
    nodes: BTreeMap<String, Exported<'m>>,
    /// The nodes that a missing dependency creates. Their type is inferred.
    partly_known: Vec<String>,
}

#[derive(serde::Serialize)]
pub struct MermaidJson {
    pub mermaid: String,
}

struct Exported<'m>(NodeKind, &'m Node);

impl Serialize for Exported<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let (Self(kind, node), mut map) = (self, serializer.serialize_map(None)?);
        if let Some(inferred) = kind
            .primary_type()
            .filter(|_| node.primary_type().is_none() && *kind != NodeKind::Folder(Kind::Domain))
        {
            map.serialize_entry(PRIMARY_TYPE, &inferred)?;
        }
        for property in node
            .properties
            .iter()
            .filter(|property| !kind.conceals(property))
        {
            let Some(values) = property.values() else {
                continue;
            };
            let mut items = values.items.iter().map(|value| match values.ty {
                ValueType::Boolean | ValueType::Long | ValueType::Double => value
                    .text
                    .parse()
                    .unwrap_or_else(|_| Value::from(&*value.text)),
                _ => Value::from(&*value.text),
            });
            map.serialize_entry(
                property.name.as_str(),
                &if values.is_list {
                    items.collect()
                } else {
                    items.next().unwrap_or_default()
                },
            )?;
        }
        map.end()
    }
}

fn gather<'m>(
    path: &NodePath,
    kind: NodeKind,
    inside: bool,
    node: &'m Node,
    export: &mut Export<'m>,
) {
    let inside =
        inside || kind != NodeKind::Other || path.is_within("/hippo:configuration/hippo:security");
    if inside || node.text(prop::USERROLE).is_some() {
        export.nodes.insert(path.to_string(), Exported(kind, node));
        export
            .partly_known
            .extend(node.is_partial().then(|| path.to_string()));
    }
    node.children.iter().for_each(|child| {
        gather(
            &path.child(&child.name),
            kind.of_child(child),
            inside,
            child,
            export,
        )
    });
}

pub(super) fn csv(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Result<String> {
    let write = || -> std::result::Result<_, Box<dyn std::error::Error>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(header.iter().map(|cell| spreadsheet_cell(cell)))?;
        for row in rows {
            writer.write_record(row.iter().map(|cell| spreadsheet_cell(cell)))?;
        }
        Ok(String::from_utf8(writer.into_inner()?)?)
    };
    write().map_err(|error| crate::session::Error::Invalid(error.to_string()))
}

impl<'s> Presenter<'s> {
    pub fn export(self) -> Result<Export<'s>> {
        self.gated.require(&Kind::ALL)?;
        let config = &self.model.config;
        let modules = config
            .modules
            .iter()
            .map(|module| module.name.as_str())
            .collect();
        let mut export = Export {
            modules,
            nodes: BTreeMap::new(),
            partly_known: Vec::new(),
        };
        gather(
            &NodePath::root(),
            NodeKind::Other,
            false,
            &config.root,
            &mut export,
        );
        Ok(export)
    }

    pub fn users_csv(self) -> Result<String> {
        self.gated
            .require(&[Kind::User, Kind::Group, Kind::Userrole])?;
        let rows = self.model.users.iter().map(|user| {
            let subject = self.model.subject(Kind::User, &user.name);
            let texts = [prop::FIRST_NAME, prop::LAST_NAME, prop::EMAIL]
                .map(|name| user.node.text(name).unwrap_or_default());
            let flags = [
                user.is_active(),
                user.is_system(),
                user.is_external(),
                self.ships(&user.node),
            ];
            let lists = [
                subject.groups.iter().map(|group| &*group.name).collect(),
                user.distinct_names(prop::USERROLES),
                self.model
                    .effective_userroles(&subject)
                    .map(|userrole| &*userrole.name)
                    .collect(),
            ];
            let cells = [&*user.name]
                .into_iter()
                .chain(texts)
                .map(str::to_owned)
                .chain(flags.map(|flag| flag.to_string()));
            cells.chain(lists.map(|names| names.join("; "))).collect()
        });
        let header = [
            "name",
            "first_name",
            "last_name",
            "email",
            "active",
            "system",
            "external",
            "ships",
        ];
        csv(
            &[&header[..], &["groups", "userroles", "effective_userroles"]].concat(),
            rows,
        )
    }

    pub fn who_csv(self, userrole: &str) -> Result<String> {
        let holders = self.holder_rows(userrole)?;
        let rows = holders.iter().map(|(kind, item, groups, own)| {
            let email = item.node.text(prop::EMAIL).unwrap_or_default().to_owned();
            let active = item.is_active().to_string();
            vec![
                kind.to_string(),
                item.name.to_string(),
                item.full_name(),
                email,
                active,
                groups.join("; "),
                own.join("; "),
                "true".to_owned(),
            ]
        });
        let strangers = self
            .undefined_members(&holders)
            .into_iter()
            .map(|(name, groups)| {
                ["user", name, "", "", "", &groups.join("; "), "", "false"]
                    .map(str::to_owned)
                    .into()
            });
        let header = [
            "kind",
            "name",
            "full_name",
            "email",
            "active",
            "through_groups",
            "through_userroles",
            "defined",
        ];
        csv(&header, rows.chain(strangers))
    }

    /// All userroles, or those that one implies or is implied by.
    pub fn mermaid(self, around: Option<&str>) -> Result<String> {
        self.gated.require(&[Kind::Userrole])?;
        let table = &self.model.userroles;
        let related = around
            .map(|name| self.gated.item(Kind::Userrole, name))
            .transpose()?
            .map(|item| {
                &self.model.userroles_giving(&item.name)
                    | &self.model.subject(Kind::Userrole, &item.name).userroles
            });
        let included = |position: &usize| {
            related
                .as_ref()
                .is_none_or(|related| related.contains(*position))
        };
        let mut graph = String::from("flowchart LR\n");
        graph.extend(
            (0..table.len())
                .filter(included)
                .map(|at| format!("  u{at}[\"{}\"]\n", mermaid_label(&table[at].name))),
        );
        for from in (0..table.len()).filter(included) {
            let targets = table[from]
                .distinct_names(prop::USERROLES)
                .into_iter()
                .filter_map(|name| table.position(name));
            graph.extend(
                targets
                    .filter(included)
                    .map(|to| format!("  u{from} --> u{to}\n")),
            );
        }
        Ok(graph)
    }
}
