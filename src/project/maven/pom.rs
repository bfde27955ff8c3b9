//! One `pom.xml`, as it is written: nothing is inherited yet, and no property is filled in.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use roxmltree::{Document, Node, ParsingOptions, TextPos};

use crate::project::files::POM;
use crate::yaml::{self, Position};

#[derive(Debug)]
pub struct Pom {
    pub path: PathBuf,
    pub artifact: Artifact,
    pub parent: Option<ParentReference>,
    pub is_war: bool,
    pub properties: BTreeMap<String, String>,
    pub dependencies: Vec<MavenDependency>,
    /// The artifacts under `dependencyManagement`.
    pub managed: Vec<Artifact>,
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
    pub is_in_profile: bool,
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
            return Err(yaml::TextError::new(
                Position::START,
                "it holds no <project>",
            ));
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
        let mut properties = BTreeMap::new();
        for property in elements_under(project, "properties") {
            properties.insert(property.tag_name().name().to_owned(), text_of(property));
        }
        let mut dependencies = dependencies_of(project, false);
        for profile in elements_under(project, "profiles") {
            dependencies.extend(dependencies_of(profile, true));
        }
        let mut managed = Vec::new();
        if let Some(management) = child(project, "dependencyManagement") {
            managed.extend(elements_under(management, "dependencies").map(artifact_of));
        }
        Ok(Self {
            path: path.to_owned(),
            artifact: artifact_of(project),
            parent,
            is_war: child_text(project, "packaging") == "war",
            properties,
            dependencies,
            managed,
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

fn dependencies_of(node: Node<'_, '_>, is_in_profile: bool) -> Vec<MavenDependency> {
    let dependencies = elements_under(node, "dependencies").map(|dependency| MavenDependency {
        artifact: artifact_of(dependency),
        scope: child_text(dependency, "scope"),
        is_in_profile,
    });
    dependencies.collect()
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
