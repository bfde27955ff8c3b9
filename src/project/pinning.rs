//! Makes a project's pin from its built wars.

use std::path::{Path, PathBuf};

use super::dependencies::platform_among;
use super::discover::Found;
use super::excerpt::{self, Excerpt};
use super::files::{Content, Entry, maven_folder, read_limited};
use super::libraries::Libraries;
use super::pin::{BuiltWars, PIN, Pin, withheld};
use super::project::{LoadedProject, Project};
use super::{Error, Result, at};
use crate::hcm::{DiagnosticKind, Relevance};

/// A pin that is not written yet.
#[derive(Debug)]
pub struct NewPin {
    pub text: String,
    /// The pin that is there, if one is.
    pub previous: Option<Vec<u8>>,
    pub read_from: Vec<PathBuf>,
    pub platform: Option<String>,
    pub module_count: usize,
    pub type_count: usize,
    pub sites: Vec<String>,
    pub warnings: Vec<String>,
}

impl NewPin {
    pub fn is_change(&self) -> bool {
        self.previous.as_deref() != Some(self.text.as_bytes())
    }
}

impl Project {
    /// Without paths: the wars that the build has made, and whatever `with` names.
    pub fn new_pin(&self, loaded: &LoadedProject, given: &[PathBuf]) -> Result<NewPin> {
        if self.single_file.is_some() {
            return Err(Error::Other(
                "a single file has no pin; open the project's folder".into(),
            ));
        }
        let mut warnings = Vec::new();
        let mut read_from = match given {
            [] => self.built_wars(loaded, &mut warnings)?,
            given => given
                .iter()
                .map(|path| path.canonicalize().map_err(at(path)))
                .collect::<Result<_>>()?,
        };
        for path in &mut read_from {
            *path = path.strip_prefix(&self.root).unwrap_or(path).to_owned();
        }
        read_from.sort();
        read_from.dedup();
        let mut libraries = Libraries::read(&self.root, &read_from)?;
        if let Some(fault) = libraries
            .remarks
            .iter()
            .find(|remark| remark.kind.spoils_model())
        {
            return Err(Error::Other(fault.to_string()));
        }
        libraries
            .modules
            .retain(|module| !loaded.build.own_modules.contains(module.name()));
        for module in &mut libraries.modules {
            make_public(module, &mut warnings)?;
        }
        warnings.extend(
            libraries
                .unreadable_cnds
                .iter()
                .map(|fault| format!("{fault}; its node types are left out")),
        );
        let platform = platform_among(&libraries.modules);
        warnings.extend(
            platform
                .as_deref()
                .and_then(|jar| built_for_another_release(jar, loaded)),
        );
        let pin = Pin {
            versions: loaded.build.versions(),
            libraries,
        };
        Ok(NewPin {
            text: pin.text(),
            previous: read_limited(&self.root.join(PIN)).ok(),
            module_count: pin.libraries.modules.len(),
            type_count: pin
                .libraries
                .modules
                .iter()
                .map(|module| module.types.len())
                .sum(),
            sites: pin
                .libraries
                .sites
                .into_iter()
                .map(|site| site.name)
                .collect(),
            read_from,
            platform,
            warnings,
        })
    }

    fn built_wars(
        &self,
        loaded: &LoadedProject,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<PathBuf>> {
        let others = loaded
            .snapshot
            .config()
            .setup_remarks
            .iter()
            .filter(|remark| remark.kind == DiagnosticKind::OtherCms);
        let others: Vec<_> = others
            .filter_map(|remark| remark.location.file.parent().map(Path::to_owned))
            .collect();
        let built = BuiltWars::find(&self.root, &loaded.build.webapps, &others)?;
        let paths = [built.wars.clone(), self.with_paths(&loaded.settings)].concat();
        if paths.is_empty() {
            return Err(Error::Other(built.what_to_build()));
        }
        warnings.extend(
            (!built.unbuilt.is_empty())
                .then(|| format!("the pin is not whole: {}", built.what_to_build())),
        );
        Ok(paths)
    }
}

/// Takes out secrets, and the path of this machine.
fn make_public(module: &mut Found, warnings: &mut Vec<String>) -> Result<()> {
    if !module
        .folder
        .iter()
        .any(|part| part.as_encoded_bytes().ends_with(b"!"))
    {
        let holder = maven_folder(&module.folder)
            .parent()
            .unwrap_or(Path::new(""))
            .to_owned();
        module.cite_from(&holder);
    }
    for entry in std::mem::take(&mut module.sources) {
        let bytes = entry
            .read(Path::new(""))
            .map_err(|why| Error::Other(format!("{}: {why}", entry.path.display())))?;
        match excerpt::of_source(&bytes, withheld) {
            Excerpt::Text(text) => module.sources.push(Entry {
                content: Content::InMemory(text.into_bytes().into()),
                ..entry
            }),
            Excerpt::Nothing => {}
            Excerpt::Unsound(reason) if Relevance::of(&bytes) == Relevance::Certain => {
                return Err(Error::Yaml {
                    path: entry.path,
                    reason,
                });
            }
            Excerpt::Unsound(reason) => {
                warnings.push(format!("{}:{reason}; it is left out", entry.path.display()))
            }
        }
    }
    Ok(())
}

fn built_for_another_release(jar: &str, loaded: &LoadedProject) -> Option<String> {
    let named = loaded.build.release.as_ref()?.version.as_deref()?;
    let built = jar
        .strip_suffix(".jar")?
        .strip_prefix("hippo-repository-config-")?;
    let numbers = |version: &str| version.split('-').next().unwrap_or_default().to_owned();
    (built.contains('.') && numbers(built) != numbers(named)).then(|| {
        format!("the poms name brXM {named}, but the war holds {jar}; build again, and pin again")
    })
}
