//! Makes up the snapshot of the sample project's server.
//!
//! The server runs the sample with the files in `assets/demo-server/deployed` laid over it. Its users and groups are
//! those of the sample's exports, and `nodes.yaml` and `activity.yaml` add the rest.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::sync::Arc;

use include_dir::{Dir, include_dir};
use jiff::{SignedDuration, Timestamp};
use serde::Deserialize;

use super::dependencies::source_without_secrets;
use super::error::{ProjectError, Result, in_file};
use super::exports::{ExportPath, read_exports};
use super::files::{MODULE_DESCRIPTOR, has_extension, is_yaml, walk};
use super::load::{Project, ProjectOptions};
use crate::hcm::{ConfigNode, Descriptor, Module, NodePath, Provenance, ValueType};
use crate::model::{Model, NodeKind, prop};
use crate::server::{
    LoginLog, ServerSnapshot, SnapshotBaseline, SnapshotFolder, SnapshotModule, SnapshotNode,
    SnapshotValue, WithheldSecret, place_exports,
};
use crate::yaml;

static DEPLOYED: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/assets/demo-server/deployed");
const NODES: &str = include_str!("../../assets/demo-server/nodes.yaml");
const ACTIVITY: &str = include_str!("../../assets/demo-server/activity.yaml");
const PROVIDERS: &str = "/hippo:configuration/hippo:security";

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Activity {
    days_in_log: i64,
    days_since_last_login: BTreeMap<String, i64>,
    imported_content: BTreeSet<String>,
    /// The paths of the folders, by their node type.
    folders: BTreeMap<String, Vec<String>>,
}

/// `root` is a copy of the sample that this may change.
pub fn sample_snapshot(root: &Path, url: &str) -> Result<ServerSnapshot> {
    DEPLOYED.extract(root).map_err(in_file(root))?;
    let nodes_file = root.join("exports/nodes.yaml");
    fs::write(&nodes_file, NODES).map_err(in_file(&nodes_file))?;
    let options = ProjectOptions {
        path: Some(root.to_owned()),
        ..ProjectOptions::default()
    };
    let loaded = Project::locate(options)?.load(None)?;
    let model = loaded.snapshot.production();
    let activity: Activity = parse(Path::new("activity.yaml"), ACTIVITY)?;

    let now = Timestamp::from_second(Timestamp::now().as_second()).unwrap_or_default();
    let days_ago = |days: i64| now - SignedDuration::from_hours(24 * days);
    let logins = activity.days_since_last_login.into_iter();
    let log = LoginLog {
        oldest_item: Some(days_ago(activity.days_in_log)),
        last_logins: logins.map(|(user, days)| (user, days_ago(days))).collect(),
    };

    let mut baseline = SnapshotBaseline {
        applied_content_paths: activity.imported_content,
        ..SnapshotBaseline::default()
    };
    for module in model.config.modules.iter() {
        // The built-in platform stands in for brXM's own modules.
        if module.ships && module.provenance == Provenance::Project {
            baseline.modules.push(deployed_module(root, module)?);
            let site = module.site.as_ref();
            (baseline.sites).extend(site.map(|site| (site.name.clone(), site.root().to_string())));
        }
    }

    let mut folders = BTreeMap::new();
    for (primary_type, paths) in activity.folders {
        let folder = SnapshotFolder {
            primary_type,
            mixins: Vec::new(),
            display_name: None,
        };
        folders.extend(paths.into_iter().map(|path| (path, folder.clone())));
    }
    Ok(ServerSnapshot {
        version: ServerSnapshot::VERSION,
        url: url.to_owned(),
        pulled_at: now,
        login: "snapshot-reader".to_owned(),
        nodes: security_nodes(root, model)?,
        baseline,
        log,
        folders,
    })
}

fn parse<T: serde::de::DeserializeOwned>(file: &Path, text: &str) -> Result<T> {
    let parsed = yaml::deserialize(text.as_bytes()).map_err(in_yaml(file))?;
    parsed.ok_or_else(|| ProjectError::Other(format!("{} is empty", file.display())))
}

fn in_yaml(file: &Path) -> impl FnOnce(yaml::TextError) -> ProjectError {
    move |reason| ProjectError::Yaml {
        path: file.to_owned(),
        reason,
    }
}

fn deployed_module(root: &Path, module: &Module) -> Result<SnapshotModule> {
    let read = |file: &Path| fs::read_to_string(file).map_err(in_file(file));
    let folder = root.join(&module.sources_folder);
    let descriptor_file = folder.with_file_name(MODULE_DESCRIPTOR);
    let descriptor_text = read(&descriptor_file)?;
    let descriptor: Descriptor = parse(&descriptor_file, &descriptor_text)?;
    let mut deployed = SnapshotModule {
        site: module.site.as_ref().map(|site| site.name.clone()),
        group: descriptor.group.name().to_owned(),
        project: descriptor.project.name().to_owned(),
        name: descriptor.module.name().to_owned(),
        descriptor: descriptor_text,
        ..SnapshotModule::default()
    };
    for file in walk(&folder, |name| is_yaml(name) || has_extension(name, "cnd")) {
        let text = read(&folder.join(&file.path))?;
        let name = file.path.to_string_lossy().into_owned();
        if !is_yaml(&file.path) {
            deployed.node_types.insert(name, text);
        } else if let Some(excerpt) =
            source_without_secrets(text.as_bytes()).map_err(in_yaml(&file.path))?
        {
            deployed.sources.insert(name, excerpt);
        }
    }
    Ok(deployed)
}

fn security_nodes(root: &Path, model: &Model) -> Result<BTreeMap<String, SnapshotNode>> {
    let trees = read_exports(&[ExportPath::new(&root.join("exports"))], root)?;
    let exports = place_exports(&trees, &[model], &|_, _| Vec::new());
    let mut repository = Arc::clone(&model.config.root);
    // They are sorted by path, so a single node comes after the folder that it changes.
    for export in exports.map_err(ProjectError::Other)? {
        repository = repository.with_descendant(&export.path, Some(export.node));
    }
    let mut nodes = BTreeMap::new();
    repository.walk(&NodePath::root(), &mut |path, node| {
        if path.is_within(PROVIDERS) || node.primary_type().and_then(NodeKind::of_type).is_some() {
            nodes.insert(path.to_string(), as_pulled(node));
        }
    });
    Ok(nodes)
}

fn as_pulled(node: &ConfigNode) -> SnapshotNode {
    let mut properties = SnapshotNode::new();
    for property in node.properties.iter() {
        let Some(values) = property.values() else {
            continue;
        };
        let text = property.text().unwrap_or_default();
        let secret = |withheld| SnapshotValue::Secret { withheld };
        let value = match (property.name.as_str(), values.ty) {
            (prop::PASSWORD, _) => secret(WithheldSecret::Usable),
            (prop::PASSKEY, _) => secret(WithheldSecret::Jvm),
            _ if values.is_list => SnapshotValue::List(values.texts().map(str::to_owned).collect()),
            (name, ValueType::Boolean) => SnapshotValue::Flag(node.flag(name) == Some(true)),
            (_, ValueType::Long) => SnapshotValue::Whole(text.parse().unwrap_or_default()),
            _ => SnapshotValue::Text(text.to_owned()),
        };
        properties.insert(property.name.to_string(), value);
    }
    properties
}
