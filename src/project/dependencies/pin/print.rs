//! Prints a pin. Everything is sorted, so that the same wars give the same bytes.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::format::{FORMAT_VERSION, LOADS_IN_CORE, LOADS_IN_EVERY_SITE, Pin};
use super::line_marks::replace_gaps_by_marks;
use crate::hcm::{Descriptor, Name, NodeType, OrderedName, Site};
use crate::project::discover::{DiscoveredModule, ModulePlacement};
use crate::project::files::CONFIG_FOLDER;
use crate::yaml::{YamlFragment, YamlStyle};

const HEADER: &str = "# What this project's dependencies say about security. `xmadmin pin` writes it; commit it, and do not edit it.\n";

/// How deep the lines of a module's `types` and of its sources are indented.
const DEPTH_OF_TYPES: usize = 3;
const DEPTH_OF_SOURCES: usize = 4;

impl Pin {
    pub fn text(&self) -> String {
        let mut modules = BTreeMap::new();
        for module in &self.libraries.modules {
            modules.insert(module.full_name().join("/"), module_fragment(module));
        }
        let versions = self.versions.iter();
        let versions = versions.map(|(artifact, version)| (artifact, YamlFragment::text(version)));
        let holds_cms = self.libraries.has_cms_war.to_string();
        let document = mapping([
            ("version", YamlFragment::Literal(FORMAT_VERSION.to_owned())),
            ("poms", mapping(versions)),
            ("holds-cms", YamlFragment::Literal(holds_cms)),
            ("sites", sites_fragment(&self.libraries.sites)),
            ("modules", mapping(modules)),
        ]);
        format!("{HEADER}{}", document.to_document(&YamlStyle::default()))
    }
}

fn mapping(entries: impl IntoIterator<Item = (impl ToString, YamlFragment)>) -> YamlFragment {
    let entries = entries.into_iter();
    YamlFragment::Map(
        entries
            .map(|(key, value)| (key.to_string(), value))
            .collect(),
    )
}

fn literal_block(text: &str, depth: usize) -> YamlFragment {
    let indent = "  ".repeat(depth);
    let mut block = "|".to_owned();
    for line in text.lines() {
        block += "\n";
        if !line.is_empty() {
            block += &indent;
            block += line;
        }
    }
    YamlFragment::Literal(block)
}

fn sites_fragment(sites: &[Site]) -> YamlFragment {
    let sites = sites.iter();
    mapping(sites.map(|site| (&site.name, YamlFragment::text(&site.root()))))
}

fn module_fragment(module: &DiscoveredModule) -> YamlFragment {
    let loads = match &module.placement {
        ModulePlacement::Core => YamlFragment::text(LOADS_IN_CORE),
        ModulePlacement::EverySite => YamlFragment::text(LOADS_IN_EVERY_SITE),
        ModulePlacement::Sites(sites) => sites_fragment(sites),
    };
    let mut fields = vec![
        ("from", YamlFragment::text(&module.folder.to_string_lossy())),
        ("descriptor", descriptor_fragment(&module.descriptor)),
        ("loads", loads),
        ("because", YamlFragment::text(&module.placement_reason)),
    ];
    if !module.node_types.is_empty() {
        let cnd = module.node_types.iter().map(cnd_line).join("\n");
        fields.push(("types", literal_block(&cnd, DEPTH_OF_TYPES)));
    }

    let config_folder = module.folder.join(CONFIG_FOLDER);
    let mut sources = BTreeMap::new();
    for file in &module.sources {
        if let Some(bytes) = file.content.bytes()
            && let Ok(name) = file.path.strip_prefix(&config_folder)
        {
            let text = replace_gaps_by_marks(&String::from_utf8_lossy(bytes));
            sources.insert(
                name.to_string_lossy(),
                literal_block(&text, DEPTH_OF_SOURCES),
            );
        }
    }
    if !sources.is_empty() {
        fields.push(("sources", mapping(sources)));
    }
    mapping(fields)
}

fn descriptor_fragment(descriptor: &Descriptor) -> YamlFragment {
    let mut fields = vec![
        ("group", name_and_after(&descriptor.group)),
        ("project", name_and_after(&descriptor.project)),
        ("module", name_and_after(&descriptor.module)),
    ];
    if let Some(site) = &descriptor.site {
        fields.push(("site", YamlFragment::text(site)));
    }
    mapping(fields)
}

fn name_and_after(level: &OrderedName) -> YamlFragment {
    let name = YamlFragment::text(level.name());
    if level.after().is_empty() {
        return name;
    }
    let after = level.after().iter().map(|name| YamlFragment::text(name));
    mapping([
        ("name", name),
        ("after", YamlFragment::List(after.collect())),
    ])
}

/// A node type in the notation of a CND file.
fn cnd_line(node_type: &NodeType) -> String {
    let mut line = format!("[{}]", cnd_word(&node_type.name));
    if !node_type.extends.is_empty() {
        line += &format!(" > {}", cnd_list(&node_type.extends));
    }
    if node_type.is_mixin {
        line += " mixin";
    }
    for property in &node_type.properties {
        let type_name = property.ty.map_or("undefined", |ty| ty.name());
        line += &format!(" - {} ({type_name})", cnd_word(&property.name));
        if let Some(defaults) = &property.autocreated {
            if !defaults.is_empty() {
                line += &format!(" = {}", cnd_list(defaults));
            }
            line += " autocreated";
        }
    }
    line
}

fn cnd_list(words: &[Name]) -> String {
    words.iter().map(|word| cnd_word(word)).join(", ")
}

fn cnd_word(text: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || ":_.".contains(c);
    if text.starts_with(char::is_alphabetic) && text.chars().all(is_plain) {
        text.to_owned()
    } else if text.contains('\'') {
        format!("\"{}\"", crate::text::escape_for_terminal(text))
    } else {
        format!("'{}'", crate::text::escape_for_terminal(text))
    }
}
