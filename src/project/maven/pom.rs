//! One `pom.xml`, as it is written: nothing is inherited yet, and no property is filled in.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use roxmltree::{Document, Node, ParsingOptions};

use crate::project::files::POM;
use crate::yaml::{self, Position};

/// A part that the pom leaves out is empty.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Artifact {
    pub group: String,
    pub name: String,
    pub version: String,
}

#[derive(Debug)]
pub struct Parent {
    pub artifact: Artifact,
    /// Empty where Maven must not look on disk.
    pub relative_path: String,
    pub at: Position,
}

#[derive(Debug)]
pub struct Dependency {
    pub artifact: Artifact,
    pub scope: String,
    pub is_in_profile: bool,
}

#[derive(Debug)]
pub struct Pom {
    pub path: PathBuf,
    pub artifact: Artifact,
    pub parent: Option<Parent>,
    pub is_war: bool,
    pub properties: BTreeMap<String, String>,
    pub dependencies: Vec<Dependency>,
    /// Under `dependencyManagement`.
    pub managed: Vec<Artifact>,
}

fn child<'a, 't>(node: Node<'a, 't>, name: &str) -> Option<Node<'a, 't>> {
    node.children()
        .find(|child| child.tag_name().name() == name)
}

fn elements<'a, 't>(node: Option<Node<'a, 't>>) -> impl Iterator<Item = Node<'a, 't>> {
    node.into_iter()
        .flat_map(|node| node.children())
        .filter(Node::is_element)
}

fn text_of(node: Node<'_, '_>) -> String {
    node.children()
        .filter(Node::is_text)
        .filter_map(|part| part.text())
        .collect::<String>()
        .trim()
        .to_owned()
}

fn field(node: Node<'_, '_>, name: &str) -> String {
    child(node, name).map(text_of).unwrap_or_default()
}

fn artifact(node: Node<'_, '_>) -> Artifact {
    Artifact {
        group: field(node, "groupId"),
        name: field(node, "artifactId"),
        version: field(node, "version"),
    }
}

fn dependencies(holder: Node<'_, '_>, is_in_profile: bool) -> impl Iterator<Item = Dependency> {
    let read = move |node| Dependency {
        artifact: artifact(node),
        scope: field(node, "scope"),
        is_in_profile,
    };
    elements(child(holder, "dependencies")).map(read)
}

/// Maven also knows the entities of HTML, such as `&oslash;`. None of them occurs in what is read here.
fn without_foreign_entities(text: &str) -> String {
    let mut parts = text.split('&');
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let name = &part[..part
            .find(|c: char| !c.is_ascii_alphanumeric())
            .unwrap_or(part.len())];
        let is_foreign = !["", "amp", "lt", "gt", "quot", "apos"].contains(&name)
            && part[name.len()..].starts_with(';');
        plain.extend([if is_foreign { "?" } else { "&" }, part]);
    }
    plain
}

impl Pom {
    pub fn parse(path: &Path, bytes: Vec<u8>) -> Result<Self, yaml::Error> {
        let text = yaml::decode(bytes).map_or_else(
            |(_, bytes)| String::from_utf8_lossy(&bytes).into_owned(),
            |(text, _)| text,
        );
        let text = without_foreign_entities(&text);
        let start = text.trim_start();
        let skipped_lines = Position::of(&text, text.len() - start.len()).line - 1;
        let place = |at: roxmltree::TextPos| Position {
            line: at.row + skipped_lines,
            column: at.col,
        };
        let options = ParsingOptions {
            allow_dtd: true,
            ..Default::default()
        };
        let document = Document::parse_with_options(start, options).map_err(|error| {
            let message = error
                .to_string()
                .replace(&format!(" at {}", error.pos()), "");
            yaml::Error::new(place(error.pos()), message)
        })?;
        let project = document.root_element();
        if project.tag_name().name() != "project" {
            return Err(yaml::Error::new(Position::START, "it holds no <project>"));
        }
        let parent = child(project, "parent").map(|node| Parent {
            artifact: artifact(node),
            relative_path: child(node, "relativePath").map_or_else(|| format!("../{POM}"), text_of),
            at: place(document.text_pos_at(child(node, "version").unwrap_or(node).range().start)),
        });
        let properties = elements(child(project, "properties"));
        let in_profiles =
            elements(child(project, "profiles")).flat_map(|profile| dependencies(profile, true));
        let managed = child(project, "dependencyManagement")
            .into_iter()
            .flat_map(|it| dependencies(it, false));
        Ok(Self {
            path: path.to_owned(),
            artifact: artifact(project),
            parent,
            is_war: field(project, "packaging") == "war",
            properties: properties
                .map(|node| (node.tag_name().name().to_owned(), text_of(node)))
                .collect(),
            dependencies: dependencies(project, false).chain(in_profiles).collect(),
            managed: managed.map(|dependency| dependency.artifact).collect(),
        })
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }
}
