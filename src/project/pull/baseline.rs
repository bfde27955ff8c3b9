//! Reads what a server was deployed with, which brXM keeps below `/hcm:hcm`.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use rayon::prelude::*;

use super::error::{PullError, Result};
use super::servlet::{Row, Servlet, has_type_among};
use crate::hcm::{PRIMARY_TYPE, SecurityRelevance};
use crate::model::names;
use crate::project::dependencies::source_without_secrets;
use crate::server::{SnapshotBaseline, SnapshotModule};

const BASELINE: &str = "/hcm:hcm/hcm:baseline/";
const SITES: &str = "hcm:sites";
const APPLIED_CONTENT: &str = "/hcm:hcm/hcm:content";
const APPLIED_PATHS: &str = "hcm:contentPathsApplied";
const UPDATER_HISTORY: &str = "/hippo:configuration/hippo:update/hippo:history/";

const NODE_TYPES: [&str; 8] = [
    "hcm:definitions",
    "hcm:descriptor",
    "hcm:actions",
    "hcm:cnd",
    "hcm:contentsource",
    "hcm:module",
    "hcm:site",
    "hcm:content",
];
/// After its type, each node has at most one of these.
const COLUMNS: [&str; 6] = [
    PRIMARY_TYPE,
    "hcm:yaml",
    "hcm:cnd",
    "hcm:contentpath",
    "hcm:lastexecutedaction",
    "hcm:hstroot",
];

/// Adds a warning for each source that is left out because it cannot be read.
pub fn read_baseline(
    servlet: &mut Servlet,
    warnings: &mut Vec<String>,
) -> Result<SnapshotBaseline> {
    let mut baseline = SnapshotBaseline::default();
    let mut modules = BTreeMap::new();
    let source = format!("nt:base where {}", has_type_among(&NODE_TYPES));
    for Row { path, mut cells } in servlet.select(&COLUMNS, &source)? {
        let node_type = cells.remove(0);
        let text = cells.concat();
        if path == APPLIED_CONTENT {
            baseline.applied_content_paths = read_applied_paths(servlet)?;
        }
        let Some(below_baseline) = path.strip_prefix(BASELINE) else {
            continue;
        };
        let steps: Vec<_> = below_baseline.split('/').map(decoded).collect();
        match steps.as_slice() {
            [sites, site] if sites == SITES => _ = baseline.sites.insert(site.clone(), text),
            [sites, site, rest @ ..] if sites == SITES => {
                add_to_module(&mut modules, Some(site), rest, &node_type, text);
            }
            rest => add_to_module(&mut modules, None, rest, &node_type, text),
        }
    }
    baseline.modules = modules.into_values().collect();
    require_whole(servlet, &baseline)?;

    let modules = baseline.modules.par_iter_mut();
    let left_out: Vec<_> = modules.map(withhold_secrets).collect::<Result<_>>()?;
    warnings.extend(left_out.into_iter().flatten());

    let history = format!("hipposys:updaterinfo where jcr:path like '{UPDATER_HISTORY}%'");
    for path in servlet.select_paths(&history)? {
        let name = path.strip_prefix(UPDATER_HISTORY).map(str::to_owned);
        baseline.updaters_run.extend(name);
    }
    Ok(baseline)
}

fn decoded(name: &str) -> String {
    names::decode(&name.into()).to_string()
}

/// A path may have a comma in it, so the list is taken from the node's page.
fn read_applied_paths(servlet: &mut Servlet) -> Result<BTreeSet<String>> {
    let page = servlet.node_page(APPLIED_CONTENT)?;
    match page.list(APPLIED_PATHS) {
        Some(paths) => Ok(paths.into_iter().collect()),
        None if page.has_property(PRIMARY_TYPE) && !page.has_property(APPLIED_PATHS) => {
            Ok(BTreeSet::new())
        }
        None => Err(PullError::UnknownPage(format!(
            "it does not list {APPLIED_PATHS}"
        ))),
    }
}

/// `steps` are the names from the module's group down to the node.
fn add_to_module(
    modules: &mut BTreeMap<String, SnapshotModule>,
    site: Option<&String>,
    steps: &[String],
    node_type: &str,
    text: String,
) {
    let [group, project, name, in_module @ ..] = steps else {
        return;
    };
    let key = format!("{}/{group}/{project}/{name}", site.map_or("", |site| site));
    let module = modules.entry(key).or_insert_with(|| SnapshotModule {
        site: site.cloned(),
        group: group.clone(),
        project: project.clone(),
        name: name.clone(),
        ..SnapshotModule::default()
    });
    // The first step in a module is hcm-config or hcm-content.
    let file = in_module.iter().skip(1).join("/");
    match node_type {
        "hcm:definitions" => _ = module.sources.insert(file, text),
        "hcm:cnd" => _ = module.node_types.insert(file, text),
        "hcm:contentsource" => _ = module.content_roots.insert(file, text),
        "hcm:descriptor" => module.descriptor = text,
        "hcm:actions" => module.actions = Some(text),
        "hcm:module" if !text.is_empty() => module.last_executed_action = Some(text),
        _ => {}
    }
}

fn require_whole(servlet: &Servlet, baseline: &SnapshotBaseline) -> Result<()> {
    let has_core_sources =
        |module: &SnapshotModule| module.site.is_none() && !module.sources.is_empty();
    if !baseline.modules.iter().any(has_core_sources) {
        return Err(servlet.cannot_see("the deployed configuration in /hcm:hcm"));
    }
    for module in &baseline.modules {
        let is_known = |site| baseline.sites.contains_key(site);
        if module.descriptor.is_empty() || !module.site.as_ref().is_none_or(is_known) {
            let unseen = format!("all of the deployed module {}", module.name);
            return Err(servlet.cannot_see(&unseen));
        }
    }
    Ok(())
}

/// Cuts each source down to what is about security, which also leaves out the secrets of other settings. Returns a
/// warning for each source that cannot be read and so cannot be cleaned.
fn withhold_secrets(module: &mut SnapshotModule) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    for (file, text) in std::mem::take(&mut module.sources) {
        match source_without_secrets(text.as_bytes()) {
            Ok(excerpt) => module
                .sources
                .extend(excerpt.map(|excerpt| (file, excerpt))),
            Err(reason) => {
                let problem = format!("{}/hcm-config/{file}:{reason}", module.name);
                if SecurityRelevance::of(text.as_bytes()) == SecurityRelevance::Certain {
                    return Err(PullError::UnreadableSource(problem));
                }
                warnings.push(format!("a deployed file is left out: {problem}"));
            }
        }
    }
    Ok(warnings)
}
