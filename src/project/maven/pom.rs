//! One `pom.xml`, as it is written: nothing is inherited yet, and no property is filled in.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use roxmltree::{Document, Node, ParsingOptions, TextPos};

use crate::project::files::POM;
use crate::yaml::{self, Position};

pub const PROPERTY_START: &str = "${";

#[derive(Debug)]
pub struct Pom {
    pub path: PathBuf,
    pub artifact: Artifact,
    pub parent: Option<ParentReference>,
    pub packaging: String,
    /// What it declares outside its profiles.
    pub base: Declarations,
    pub profiles: Vec<Profile>,
}

/// What both a pom and a profile can declare.
#[derive(Debug, Default)]
pub struct Declarations {
    pub properties: BTreeMap<String, String>,
    pub dependencies: Vec<MavenDependency>,
    /// The entries of `dependencyManagement` by artifact id. Those with a property in it are under `PROPERTY_START`.
    managed: BTreeMap<String, Vec<MavenDependency>>,
    /// The poms whose `dependencyManagement` it imports.
    pub imports: Vec<Artifact>,
    /// The folders under `modules`.
    pub modules: Vec<String>,
    /// The setting of that name of the war plugin.
    pub packaging_excludes: Option<String>,
}

impl Declarations {
    pub fn all_managed(&self) -> impl Iterator<Item = &MavenDependency> {
        self.managed.values().flatten()
    }

    /// The entries of `dependencyManagement` that may have this artifact id once properties are filled in.
    pub fn managed_candidates(&self, name: &str) -> impl Iterator<Item = &MavenDependency> {
        let named = self.managed.get(name).into_iter();
        named.chain(self.managed.get(PROPERTY_START)).flatten()
    }
}

#[derive(Debug)]
pub struct Profile {
    pub id: String,
    pub is_active_by_default: bool,
    /// The property that activates it.
    pub property: Option<PropertyCondition>,
    /// Whether its activation asks for a JDK, an operating system or a file.
    pub depends_on_machine: bool,
    pub declarations: Declarations,
}

/// A `!` before the name or the value negates it.
#[derive(Debug)]
pub struct PropertyCondition {
    pub name: String,
    pub value: String,
}

/// A part that the pom leaves out is empty.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Artifact {
    pub group: String,
    pub name: String,
    pub version: String,
}

#[derive(Debug)]
pub struct ParentReference {
    pub artifact: Artifact,
    /// It is empty where Maven must not look on disk.
    pub relative_path: String,
    /// Where its version is written.
    pub at: Position,
}

#[derive(Debug)]
pub struct MavenDependency {
    pub artifact: Artifact,
    pub scope: String,
    /// Its `type`.
    pub kind: String,
    pub classifier: String,
    pub optional: String,
    pub exclusions: Vec<Artifact>,
}

impl Pom {
    pub fn parse(path: &Path, bytes: Vec<u8>) -> Result<Self, yaml::TextError> {
        let text = match yaml::decode(bytes) {
            Ok((text, _)) => without_html_entities(&text),
            // A pom may be in Latin-1, and all that is read here is ASCII.
            Err((_, bytes)) => without_html_entities(&String::from_utf8_lossy(&bytes)),
        };
        // Maven allows blank lines before the XML declaration, which XML does not.
        let xml = text.trim_start();
        let skipped_lines = Position::at_offset(&text, text.len() - xml.len()).line - 1;
        let position = |at: TextPos| Position {
            line: at.row + skipped_lines,
            column: at.col,
        };

        let options = ParsingOptions {
            allow_dtd: true,
            ..Default::default()
        };
        let document = Document::parse_with_options(xml, options).map_err(|error| {
            let place = format!(" at {}", error.pos());
            yaml::TextError::new(position(error.pos()), error.to_string().replace(&place, ""))
        })?;
        let project = document.root_element();
        if project.tag_name().name() != "project" {
            return Err(yaml::TextError::new(Position::START, "it has no <project>"));
        }

        let parent = child(project, "parent").map(|parent| {
            let version = child(parent, "version").unwrap_or(parent);
            let relative_path = child(parent, "relativePath").map(text_of);
            ParentReference {
                artifact: artifact_of(parent),
                relative_path: relative_path.unwrap_or_else(|| format!("../{POM}")),
                at: position(document.text_pos_at(version.range().start)),
            }
        });
        Ok(Self {
            path: path.to_owned(),
            artifact: artifact_of(project),
            parent,
            packaging: child_text(project, "packaging"),
            base: declarations_of(project),
            profiles: elements_under(project, "profiles")
                .map(profile_of)
                .collect(),
        })
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }
}

fn child<'a, 't>(node: Node<'a, 't>, name: &str) -> Option<Node<'a, 't>> {
    let mut children = node.children();
    children.find(|child| child.tag_name().name() == name)
}

/// The elements in the child of this name.
fn elements_under<'a, 't>(node: Node<'a, 't>, name: &str) -> impl Iterator<Item = Node<'a, 't>> {
    let list = child(node, name).into_iter();
    list.flat_map(|list| list.children().filter(Node::is_element))
}

/// A comment may split the text in parts.
fn text_of(node: Node<'_, '_>) -> String {
    let parts = node.children().filter(Node::is_text);
    let text: String = parts.filter_map(|part| part.text()).collect();
    text.trim().to_owned()
}

fn child_text(node: Node<'_, '_>, name: &str) -> String {
    child(node, name).map(text_of).unwrap_or_default()
}

fn artifact_of(node: Node<'_, '_>) -> Artifact {
    Artifact {
        group: child_text(node, "groupId"),
        name: child_text(node, "artifactId"),
        version: child_text(node, "version"),
    }
}

fn dependency_of(node: Node<'_, '_>) -> MavenDependency {
    MavenDependency {
        artifact: artifact_of(node),
        scope: child_text(node, "scope"),
        kind: child_text(node, "type"),
        classifier: child_text(node, "classifier"),
        optional: child_text(node, "optional"),
        exclusions: elements_under(node, "exclusions")
            .map(artifact_of)
            .collect(),
    }
}

fn declarations_of(node: Node<'_, '_>) -> Declarations {
    let mut declarations = Declarations {
        dependencies: elements_under(node, "dependencies")
            .map(dependency_of)
            .collect(),
        modules: elements_under(node, "modules").map(text_of).collect(),
        packaging_excludes: child(node, "build").and_then(packaging_excludes_of),
        ..Declarations::default()
    };
    for property in elements_under(node, "properties") {
        let name = property.tag_name().name().to_owned();
        declarations.properties.insert(name, text_of(property));
    }
    let management = child(node, "dependencyManagement").into_iter();
    for entry in management.flat_map(|list| elements_under(list, "dependencies")) {
        let entry = dependency_of(entry);
        if entry.scope == "import" {
            declarations.imports.push(entry.artifact);
            continue;
        }
        let mut key = entry.artifact.name.clone();
        if key.contains(PROPERTY_START) {
            key = PROPERTY_START.to_owned();
        }
        declarations.managed.entry(key).or_default().push(entry);
    }
    declarations
}

fn packaging_excludes_of(build: Node<'_, '_>) -> Option<String> {
    let lists = std::iter::once(build).chain(child(build, "pluginManagement"));
    for plugin in lists.flat_map(|list| elements_under(list, "plugins")) {
        if child_text(plugin, "artifactId") == "maven-war-plugin"
            && let Some(configuration) = child(plugin, "configuration")
            && let Some(excludes) = child(configuration, "packagingExcludes")
        {
            return Some(text_of(excludes));
        }
    }
    None
}

fn profile_of(node: Node<'_, '_>) -> Profile {
    let condition = |name: &str| child(child(node, "activation")?, name);
    let by_default = condition("activeByDefault").map(text_of);
    Profile {
        id: child_text(node, "id"),
        is_active_by_default: by_default.is_some_and(|text| text.eq_ignore_ascii_case("true")),
        property: condition("property").map(|property| PropertyCondition {
            name: child_text(property, "name"),
            value: child_text(property, "value"),
        }),
        depends_on_machine: ["jdk", "os", "file"]
            .iter()
            .any(|name| condition(name).is_some()),
        declarations: declarations_of(node),
    }
}

/// Maven also knows the entities of HTML, such as `&oslash;`. None of them occurs in what is read here, so their `&`
/// becomes a `?`, which keeps every position.
fn without_html_entities(text: &str) -> String {
    const XML_ENTITIES: [&str; 5] = ["amp", "lt", "gt", "quot", "apos"];
    let mut parts = text.split('&');
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let name_end = part.find(|c: char| !c.is_ascii_alphanumeric());
        let (name, rest) = part.split_at(name_end.unwrap_or(part.len()));
        let is_html = !name.is_empty() && !XML_ENTITIES.contains(&name) && rest.starts_with(';');
        plain.push(if is_html { '?' } else { '&' });
        plain.push_str(part);
    }
    plain
}
