//! Makes the text of a project's pin from its built wars, or from a pulled server.

use std::path::{Path, PathBuf};

use crate::hcm::DiagnosticKind;
use crate::project::address::refuse_address;
use crate::project::dependencies::{
    BuiltWars, Libraries, PIN_FILE, Pin, REPOSITORY_CONFIG, platform_jar_among, withhold_secrets,
};
use crate::project::discover::DiscoveredModule;
use crate::project::error::{ProjectError, Result, in_file};
use crate::project::files::{maven_folder, read_limited};
use crate::project::load::{LoadedProject, Project};

/// A pin that is not written yet.
#[derive(Debug)]
pub struct NewPin {
    pub text: String,
    /// The pin that is there now, if one is.
    pub previous: Option<Vec<u8>>,
    /// The wars, jars and folders that it was made from, or else the server.
    pub read_from: Vec<PathBuf>,
    /// The jar that replaces the built-in platform, if one does.
    pub platform_jar: Option<String>,
    pub module_count: usize,
    pub node_type_count: usize,
    pub sites: Vec<String>,
    pub warnings: Vec<String>,
}

impl NewPin {
    pub fn differs_from_previous(&self) -> bool {
        self.previous.as_deref() != Some(self.text.as_bytes())
    }
}

impl Project {
    /// Without `given` paths, it reads the pulled server if there is one, and else the wars that the build has made and
    /// whatever `with` names.
    pub fn new_pin(&self, loaded: &LoadedProject, given: &[PathBuf]) -> Result<NewPin> {
        if self.single_file.is_some() {
            return Err(ProjectError::Other(
                "a single file has no pin; open the project's folder".into(),
            ));
        }
        let mut warnings = Vec::new();
        let read_from;
        let mut libraries;
        if let Some(server) = self.server() {
            read_from = vec![server.name()];
            if !given.is_empty() {
                return Err(ProjectError::Other(format!(
                    "a pin is made from wars or from a server, and both are named. Leave out the paths to pin {}, \
                     or leave out --env and --server to pin the wars",
                    server.name().display()
                )));
            }
            libraries = server.libraries.clone();
            (libraries.modules).retain(|module| !loaded.is_own_module_on_server(module.name()));
        } else {
            read_from = self.paths_to_pin(loaded, given, &mut warnings)?;
            libraries = Libraries::read(&self.root, &read_from)?;
        }
        let mut diagnostics = libraries.diagnostics.iter();
        if let Some(fatal) = diagnostics.find(|diagnostic| diagnostic.kind.makes_model_unreliable())
        {
            return Err(ProjectError::Other(fatal.to_string()));
        }

        let modules = &mut libraries.modules;
        modules.retain(|module| !loaded.build.own_modules.contains(module.name()));
        for module in modules.iter_mut() {
            remove_local_path(module);
            warnings.extend(withhold_secrets(module)?);
        }
        for error in &libraries.cnd_errors {
            warnings.push(format!("{error}; its node types are left out"));
        }
        let platform = platform_jar_among(modules);
        if let Some(jar) = &platform {
            warnings.extend(warning_about_other_release(jar, loaded));
        }

        let module_count = modules.len();
        let type_count = modules.iter().map(|module| module.node_types.len()).sum();
        let sites = libraries.sites.iter().map(|site| site.name.clone());
        let sites = sites.collect();
        let pin = Pin {
            versions: loaded.build.versions(),
            libraries,
        };
        Ok(NewPin {
            text: pin.text(),
            previous: read_limited(&self.root.join(PIN_FILE)).ok(),
            read_from,
            platform_jar: platform,
            module_count,
            node_type_count: type_count,
            sites,
            warnings,
        })
    }

    /// Returns them sorted, and from the project's root where they lie inside it.
    fn paths_to_pin(
        &self,
        loaded: &LoadedProject,
        given: &[PathBuf],
        warnings: &mut Vec<String>,
    ) -> Result<Vec<PathBuf>> {
        let mut paths = Vec::new();
        for path in given {
            refuse_address(path)?;
            paths.push(path.canonicalize().map_err(in_file(path))?);
        }
        if given.is_empty() {
            let built = BuiltWars::find(&self.root, &loaded.build.webapps, &other_cmses(loaded))?;
            paths.extend_from_slice(&built.wars);
            paths.extend(self.dependency_paths(&loaded.settings));
            if paths.is_empty() {
                return Err(ProjectError::Other(built.advice()));
            }
            if !built.unbuilt.is_empty() {
                warnings.push(format!("the pin is incomplete: {}", built.advice()));
            }
        }
        for path in &mut paths {
            *path = path.strip_prefix(&self.root).unwrap_or(path).to_owned();
        }
        paths.sort();
        paths.dedup();
        Ok(paths)
    }
}

/// The folders of the CMSs that lie inside the project, and are left out.
fn other_cmses(loaded: &LoadedProject) -> Vec<&Path> {
    let diagnostics = loaded.snapshot.config().setup_diagnostics.iter();
    diagnostics
        .filter(|diagnostic| diagnostic.kind == DiagnosticKind::OtherCms)
        .filter_map(|diagnostic| diagnostic.location.file.parent())
        .collect()
}

/// The paths of a module from a jar start at that jar already. Those from a folder must not show where it lies here.
fn remove_local_path(module: &mut DiscoveredModule) {
    let mut parts = module.folder.iter();
    let is_from_archive = parts.any(|part| part.as_encoded_bytes().ends_with(b"!"));
    if !is_from_archive && let Some(parent) = maven_folder(&module.folder).parent() {
        let parent = parent.to_owned();
        module.make_paths_relative_to(&parent);
    }
}

fn warning_about_other_release(jar: &str, loaded: &LoadedProject) -> Option<String> {
    let in_poms = loaded.build.release.as_ref()?.version.as_deref()?;
    let after_name = jar.strip_prefix(REPOSITORY_CONFIG)?.strip_prefix('-')?;
    let in_jar = after_name.strip_suffix(".jar")?;
    // What follows a hyphen, such as `-SNAPSHOT`, is not compared.
    let is_other = in_jar.contains('.') && in_jar.split('-').next() != in_poms.split('-').next();
    is_other.then(|| {
        format!("the poms name brXM {in_poms}, but the war has {jar}; build again, and pin again")
    })
}
