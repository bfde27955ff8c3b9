//! Snapshots as `pull` stores them, made from a project that is taken to be deployed.

use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use serde_json::{Map, Value, json};
use sha2::{Digest, Sha256};

use super::{Project, expand, image, source};

pub const URL: &str = "https://cms.example.org/cms";
const FILE: &str = "xmadmin-snapshot.json";

pub struct Snapshot(pub Value);

impl Snapshot {
    /// A new server that runs the community platform and these modules of the project. It has the nodes of all modules
    /// that the project has now.
    pub fn of(project: &Project, modules: &[&str]) -> Self {
        let mut nodes = project.json("--edition community export")["nodes"].take();
        for node in nodes.as_object_mut().unwrap().values_mut() {
            if node["jcr:primaryType"] == "hipposys:user" && node.get("hipposys:system").is_none() {
                node["hipposys:password"] = json!({"withheld": "usable"});
            }
        }
        let mut snapshot = Self(json!({
            "version": 1, "url": URL, "pulled_at": jiff::Timestamp::now().to_string(), "login": "auditor",
            "nodes": nodes,
            "baseline": {"modules": [], "sites": {}, "applied_content_paths": [], "updaters_run": []},
            "log": {"oldest_item": null, "last_logins": {}},
            "folders": {"/content/documents": {"primary_type": "hippostd:folder"}},
        }));
        let platform = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/platform/community");
        snapshot.runs(&platform)["descriptor"] =
            "{group: hippo-cms, project: platform, module: hippo-repository-config}".into();
        for module in modules {
            snapshot.runs(&project.root.join(module));
        }
        snapshot
    }

    /// Adds the module in a folder to the baseline, and gives its entry.
    pub fn runs(&mut self, folder: &Path) -> &mut Value {
        let hash = regex::Regex::new(r"\$SHA-256\$[\w+/=]+\$[\w+/=]+").unwrap();
        let mut sources = Map::new();
        let files = folder.join("hcm-config");
        let found = if files.exists() {
            image(&files)
        } else {
            Default::default()
        };
        for (path, bytes) in found {
            if let Some(bytes) = bytes {
                let text = String::from_utf8(bytes).unwrap();
                let withheld = hash.replace_all(&text, "(withheld password)");
                sources.insert(path.display().to_string(), withheld.into());
            }
        }
        self.add_module(json!({
            "name": folder.file_name().unwrap().to_str(),
            "descriptor": fs::read_to_string(folder.join("hcm-module.yaml")).unwrap(),
            "actions": fs::read_to_string(folder.join("hcm-actions.yaml")).ok(),
            "sources": sources,
        }))
    }

    /// Adds a module that no checkout has, and that creates one userrole of its own name. `owner` is `group/project`.
    pub fn runs_plugin(&mut self, owner: &str, name: &str) -> &mut Value {
        let (group, project) = owner.split_once('/').unwrap();
        let path = format!("~/userroles/{name}");
        self.has(&path, json!({"jcr:primaryType": "h:userrole"}));
        self.add_module(json!({
            "name": name,
            "descriptor": format!("{{group: {group}, project: {project}, module: {name}}}"),
            "sources": {"main.yaml": source(&format!("{path}: {{jcr:primaryType: h:userrole}}"))},
        }))
    }

    fn add_module(&mut self, module: Value) -> &mut Value {
        let modules = self.0["baseline"]["modules"].as_array_mut().unwrap();
        modules.push(module);
        modules.last_mut().unwrap()
    }

    pub fn has(&mut self, path: &str, node: Value) -> &mut Self {
        self.0["nodes"][expand(path)] = expand(&node.to_string()).parse().unwrap();
        self
    }

    /// Takes away a node with all below it.
    pub fn lacks(&mut self, path: &str) -> &mut Self {
        let nodes = self.0["nodes"].as_object_mut().unwrap();
        let path = expand(path);
        nodes.retain(|own, _| !Path::new(own).starts_with(&path));
        self
    }

    pub fn has_applied(&mut self, root: &str) -> &mut Self {
        let applied = &mut self.0["baseline"]["applied_content_paths"];
        applied.as_array_mut().unwrap().push(expand(root).into());
        self
    }

    /// Stores it where `--server ../snapshot` finds it.
    pub fn store_beside(&self, project: &Project) {
        project.write(&format!("../snapshot/{FILE}"), self.0.to_string());
    }

    /// Stores it for an environment with the address `URL`, below `state_home`.
    pub fn store_for(&self, project: &Project, environment: &str) {
        let key = [project.root.as_os_str().as_bytes(), URL.as_bytes()].join(&0);
        let digest = Sha256::digest(key);
        let key: String = (digest.iter().take(8))
            .map(|byte| format!("{byte:02x}"))
            .collect();
        let file = format!("../state/xmadmin/{environment}-{key}/{FILE}");
        project.write(&file, self.0.to_string());
    }
}

/// The value for `XDG_STATE_HOME`.
pub fn state_home(project: &Project) -> PathBuf {
    project.root.with_file_name("state")
}
