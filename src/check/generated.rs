//! A source that the build generates and the checkout lacks, and the nodes that its template can give.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::LazyLock;

use itertools::Itertools;
use regex::{Regex, RegexSet};

use crate::hcm::{Location, NodePath, PRIMARY_TYPE};
use crate::model::{ItemKind, prop};

/// For each variable of a template, the values that the build gives it. The variable `.` is an item of a list.
pub type TemplateValues = BTreeMap<String, BTreeSet<String>>;

/// A variable of which no values are known, and which can therefore be any text.
const UNKNOWN_VARIABLE: &str = "{{}}";

fn fixed_regex(pattern: &str) -> Regex {
    Regex::new(pattern).expect("the pattern is written in this file")
}

/// The Mustache tags at the start of a line that open or close a section, or hold a comment.
static LEADING_TAGS: LazyLock<Regex> =
    LazyLock::new(|| fixed_regex(r"^(\s*)(?:\{\{[#^/!][^}]*\}\})+"));
static INNER_SECTION: LazyLock<Regex> = LazyLock::new(|| fixed_regex(r"\{\{[#^].*\{\{/[^}]*\}\}"));
/// The variables of Maven's filtering, Ant, FreeMarker, Velocity and Groovy.
static OTHER_VARIABLE: LazyLock<Regex> =
    LazyLock::new(|| fixed_regex(r"\$\{[^}]*\}|@[\w.]+@|<%=.*?%>|\$\w+"));
static VARIABLE: LazyLock<Regex> = LazyLock::new(|| fixed_regex(r"\{\{\{?&?([^}]*)\}\}\}?"));
static NODE_KEY: LazyLock<Regex> =
    LazyLock::new(|| fixed_regex(r#"^['"]?(/.*?)['"]?:(?:\s|$|\{\{[#^/!])"#));

#[derive(Debug)]
pub struct MissingGeneratedSource {
    pub path: PathBuf,
    /// Where a pom says that the build writes it.
    pub declared_at: Location,
    /// These match the paths of the nodes that the template creates.
    nodes: RegexSet,
    /// These match an item's name after the folder of its kind, without any folders in between.
    items: RegexSet,
    named_userroles: RegexSet,
}

impl MissingGeneratedSource {
    pub fn new(
        path: PathBuf,
        declared_at: Location,
        template: &str,
        values: &TemplateValues,
    ) -> Self {
        let outline = TemplateOutline::read(template);
        Self {
            path,
            declared_at,
            nodes: regexes_for(&outline.nodes, values),
            items: regexes_for(&outline.items, values),
            named_userroles: regexes_for(&outline.named_userroles, values),
        }
    }

    pub fn can_create_node(&self, path: &NodePath) -> bool {
        self.nodes.is_match(path)
    }

    pub(super) fn can_define(&self, kind: ItemKind, name: &str) -> bool {
        self.items.is_match(&format!("{}/{name}", kind.folder()))
    }

    pub(super) fn can_name_userrole(&self, name: &str) -> bool {
        self.named_userroles.is_match(name)
    }
}

/// What a template says, with its variables still in place. A template is no YAML, so it is read line by line.
#[derive(Default)]
struct TemplateOutline {
    nodes: BTreeSet<String>,
    items: BTreeSet<String>,
    named_userroles: BTreeSet<String>,
}

/// A node's key that the current line stands below.
struct OpenKey {
    indentation: usize,
    path: String,
}

impl TemplateOutline {
    fn read(template: &str) -> Self {
        let mut outline = Self::default();
        let mut open_keys: Vec<OpenKey> = Vec::new();
        let mut is_in_userroles = false;
        for line in template.lines() {
            let line = with_plain_variables(line);
            let text = line.trim_start();
            let indentation = line.len() - text.len();
            if let Some(key) = NODE_KEY.captures(text) {
                while open_keys
                    .pop_if(|key| key.indentation >= indentation)
                    .is_some()
                {}
                let parent = open_keys.last().map_or("", |parent| &parent.path);
                let path = format!("{parent}{}", &key[1]);
                open_keys.push(OpenKey { indentation, path });
            }
            if text.starts_with('#') {
                continue;
            }
            if text.contains(PRIMARY_TYPE)
                && let Some(key) = open_keys.last()
            {
                outline.add_node(&key.path, text.trim_end().ends_with("folder"));
            }
            if text.contains("hipposys:") || text.starts_with('/') {
                is_in_userroles = text.contains(prop::USERROLE);
            }
            if is_in_userroles {
                let values = text.split([' ', ',', '[', ']', '\'', '"']);
                outline.named_userroles.extend(values.map(str::to_owned));
            }
        }
        outline
    }

    fn add_node(&mut self, path: &str, is_folder: bool) {
        self.nodes.insert(path.to_owned());
        let Some((parent, name)) = path.rsplit_once('/') else {
            return;
        };
        for kind in ItemKind::ALL {
            let folder = kind.folder();
            let may_lie_deeper = kind == ItemKind::User || kind == ItemKind::Group;
            let is_below = may_lie_deeper && parent.starts_with(&format!("{folder}/"));
            if !is_folder && (parent == &*folder || is_below) {
                self.items.insert(format!("{folder}/{name}"));
            }
        }
    }
}

/// The line with each variable written as `{{name}}`, and with no section in a node's name.
fn with_plain_variables(line: &str) -> String {
    let line = LEADING_TAGS.replace(line, "$1");
    let mut line = OTHER_VARIABLE
        .replace_all(&line, UNKNOWN_VARIABLE)
        .into_owned();
    if line.trim_end().ends_with(':') {
        line = INNER_SECTION.replace(&line, UNKNOWN_VARIABLE).into_owned();
    }
    let without_spaces = |tag: &regex::Captures<'_>| format!("{{{{{}}}}}", tag[1].trim());
    VARIABLE.replace_all(&line, without_spaces).into_owned()
}

fn regexes_for(texts: &BTreeSet<String>, values: &TemplateValues) -> RegexSet {
    let build = |values| RegexSet::new(texts.iter().map(|text| regex_for(text, values)));
    let no_values = TemplateValues::new();
    // Very many values are too large for a regex.
    build(values)
        .or_else(|_| build(&no_values))
        .unwrap_or_default()
}

fn regex_for(text: &str, values: &TemplateValues) -> String {
    let mut regex = String::from("^");
    let mut end_of_last = 0;
    for variable in VARIABLE.find_iter(text) {
        regex += &regex::escape(&text[end_of_last..variable.start()]);
        end_of_last = variable.end();
        let name = variable.as_str().trim_matches(['{', '}']);
        // `branch.id` takes the values of every key `id`.
        let key = name
            .rsplit('.')
            .find(|part| !part.is_empty())
            .unwrap_or(name);
        match values.get(key) {
            Some(values) => {
                let alternatives = values.iter().map(|value| regex::escape(value)).join("|");
                // Mustache writes nothing for an entry that lacks the key.
                regex += &format!("(?:{alternatives})?");
            }
            None => regex += "[^/]*",
        }
    }
    regex + &regex::escape(&text[end_of_last..]) + "$"
}
