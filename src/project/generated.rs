//! Finds the sources that a pom generates from a template into `hcm-config`, and that the checkout lacks.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use roxmltree::{Document, Node};

use super::file_reader::FileReader;
use super::files::{
    CONFIG_FOLDER, POM, has_extension, is_yaml, is_yaml_or_yml, maven_folder, normalised,
};
use crate::check::{MissingGeneratedSource, TemplateValues};
use crate::hcm::{Config, Location, Module, ModuleLayout, looks_like_source};
use crate::yaml::{self, Position, YamlNode};

/// A property may be written in terms of another. This many steps are followed, which also ends a cycle.
const MOST_PROPERTY_STEPS: usize = 4;

/// Any plugin counts whose configuration names a template beside the source that it writes.
pub fn missing_generated_sources(
    files: &FileReader,
    config: &Config,
) -> Vec<MissingGeneratedSource> {
    let texts = poms_at_or_above_modules(files, config);
    if !texts.values().any(|text| text.contains(CONFIG_FOLDER)) {
        return Vec::new();
    }
    let mut documents = BTreeMap::new();
    for (folder, text) in &texts {
        if let Ok(document) = Document::parse(text.trim_start()) {
            documents.insert(*folder, document);
        }
    }
    let mut missing = BTreeMap::new();
    for (folder, document) in &documents {
        let pom = GeneratingPom {
            files,
            folder,
            properties: properties_at(folder, &documents),
        };
        for source in pom.missing_sources(document, config) {
            missing.entry(source.path.clone()).or_insert(source);
        }
    }
    missing.into_values().collect()
}

/// Whether a source at this path would be part of the module.
pub(super) fn would_load(module: &Module, path: &Path) -> bool {
    module.is_writable()
        && module.layout == ModuleLayout::Standard
        && path.starts_with(&module.sources_folder)
}

/// The text of each pom, by its folder.
fn poms_at_or_above_modules<'c>(
    files: &FileReader,
    config: &'c Config,
) -> BTreeMap<&'c Path, String> {
    let mut folders = BTreeSet::new();
    for module in config.modules.iter().filter(|module| module.is_writable()) {
        if let Some(folder) = module.sources_folder.parent() {
            folders.extend(maven_folder(folder).ancestors());
        }
    }
    let mut texts = BTreeMap::new();
    for folder in folders {
        if let Some(text) = files.text(&folder.join(POM)) {
            texts.insert(folder, text);
        }
    }
    texts
}

/// The properties of the pom in a folder and of those above it. The nearest pom wins.
fn properties_at<'d>(
    folder: &Path,
    documents: &'d BTreeMap<&Path, Document<'_>>,
) -> BTreeMap<&'d str, &'d str> {
    let mut properties = BTreeMap::new();
    for document in folder.ancestors().filter_map(|above| documents.get(above)) {
        let sections = document.root_element().children();
        let lists = sections.filter(|section| section.has_tag_name("properties"));
        for property in lists.flat_map(|list| list.children()) {
            let value = property.text().unwrap_or_default().trim();
            properties
                .entry(property.tag_name().name())
                .or_insert(value);
        }
    }
    properties
}

struct GeneratingPom<'p> {
    files: &'p FileReader,
    folder: &'p Path,
    properties: BTreeMap<&'p str, &'p str>,
}

impl GeneratingPom<'_> {
    fn missing_sources(
        &self,
        document: &Document<'_>,
        config: &Config,
    ) -> Vec<MissingGeneratedSource> {
        let present: BTreeSet<&Path> = config.sources().map(|source| &*source.path).collect();
        let mut missing = Vec::new();
        for element in document.descendants() {
            for path in self.paths_in(element) {
                let mut modules = config.modules.iter();
                if is_yaml(&path)
                    && modules.any(|module| would_load(module, &path))
                    && !present.contains(&*path)
                {
                    missing.extend(self.generated_source(path, element));
                }
            }
        }
        missing
    }

    /// `output` is the element that names the path. Its template is the nearest file that looks like a source.
    fn generated_source(
        &self,
        path: PathBuf,
        output: Node<'_, '_>,
    ) -> Option<MissingGeneratedSource> {
        let mut enclosing = output.ancestors();
        let configuration = enclosing.find(|element| element.has_tag_name("configuration"))?;
        let mut in_configuration = output
            .ancestors()
            .take_while(|element| Some(*element) != configuration.parent());
        let template = in_configuration.find_map(|element| self.template_below(element))?;
        let at = output.document().text_pos_at(output.range().start);
        let declared_at = Location {
            file: self.folder.join(POM),
            at: Position {
                line: at.row,
                column: at.col,
            },
        };
        let values = self.values_below(configuration);
        Some(MissingGeneratedSource::new(
            path,
            declared_at,
            &template,
            &values,
        ))
    }

    fn template_below(&self, element: Node<'_, '_>) -> Option<String> {
        for path in element.descendants().flat_map(|inner| self.paths_in(inner)) {
            if let Some(text) = self.files.text(&path)
                && looks_like_source(text.as_bytes())
            {
                return Some(text);
            }
        }
        None
    }

    /// The values in the YAML and JSON files that the plugin is given to fill its templates with.
    fn values_below(&self, configuration: Node<'_, '_>) -> TemplateValues {
        let mut values = TemplateValues::new();
        for element in configuration.descendants() {
            for path in self.paths_in(element) {
                if (is_yaml_or_yml(&path) || has_extension(&path, "json"))
                    && let Some(text) = self.files.text(&path)
                    && let Ok(Some(root)) = yaml::parse(&text)
                    && root.get("definitions").is_none()
                {
                    root.walk(&mut |node| add_values(node, &mut values));
                }
            }
        }
        values
    }

    /// An element's own text and attributes, each taken as a path and given from the project's root.
    fn paths_in(&self, element: Node<'_, '_>) -> Vec<PathBuf> {
        if !element.is_element() {
            return Vec::new();
        }
        let attributes = element.attributes().map(|attribute| attribute.value());
        let texts = attributes.chain(element.text());
        texts.filter_map(|text| self.as_path(text.trim())).collect()
    }

    fn as_path(&self, written: &str) -> Option<PathBuf> {
        let mut text = written.to_owned();
        for _ in 0..MOST_PROPERTY_STEPS {
            let Some((before, rest)) = text.split_once("${") else {
                break;
            };
            let (name, after) = rest.split_once('}')?;
            let value = match name {
                "basedir" | "project.basedir" => ".",
                "project.parent.basedir" => "..",
                _ => self.properties.get(name)?,
            };
            text = format!("{before}{value}{after}");
        }
        let text = text
            .trim_start_matches("file://")
            .trim_start_matches("file:");
        let path = normalised(&self.folder.join(text));
        let is_in_project = path.is_relative() && !path.starts_with("..");
        (is_in_project && !text.is_empty() && !text.contains(['*', '\n'])).then_some(path)
    }
}

fn add_values(node: &YamlNode<'_>, values: &mut TemplateValues) {
    for item in node.items().unwrap_or_default() {
        if let Some(text) = item.text() {
            let of_lists = values.entry(".".to_owned()).or_default();
            of_lists.insert(text.to_owned());
        }
    }
    for entry in node.entries().unwrap_or_default() {
        if let Some(text) = entry.value.text() {
            let of_key = values.entry(entry.name().to_owned()).or_default();
            of_key.insert(text.to_owned());
        }
    }
}
