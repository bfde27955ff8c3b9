//! Reads the roles that each site asks for, and the settings by which its webapp makes roles from userroles.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::file_reader::FileReader;
use super::files::{SITE_DESCRIPTOR, has_extension, is_yaml};
use super::load::LoadedProject;
use crate::check::{RequiredRole, RoleMapping, SiteRoles};
use crate::hcm::{Config, Location, Site};
use crate::yaml::{self, YamlNode};

const HST_ROLES: &str = "hst:roles";
const HST_CONFIG: &str = "src/main/webapp/WEB-INF/hst-config.properties";
const WEB_XML: &str = "src/main/webapp/WEB-INF/web.xml";
const DESCRIPTOR_FOLDERS: [&str; 2] = ["src/main/webapp/META-INF", "src/main/resources/META-INF"];

pub fn read_site_roles(files: &FileReader, loaded: &LoadedProject) -> Vec<SiteRoles> {
    let config = loaded.snapshot.config();
    let mut webapps = BTreeMap::new();
    for folder in &loaded.build.webapps {
        if let Some(site) = site_of_webapp(files, folder) {
            webapps.insert(site, folder);
        }
    }
    let modules = config.modules.iter();
    let sites: BTreeSet<&Site> = modules.filter_map(|module| module.site.as_ref()).collect();
    let mut all = Vec::new();
    for site in sites {
        let mut roles = SiteRoles {
            in_hst_roles: required_roles(files, config, site),
            ..SiteRoles::default()
        };
        if let Some(webapp) = webapps.get(site) {
            let web_xml = files.text(&webapp.join(WEB_XML)).unwrap_or_default();
            roles.in_web_xml = role_names_in(&web_xml);
            if !web_xml.contains("springSecurityFilterChain") {
                roles.mapping = role_mapping(files, webapp);
            }
        }
        all.push(roles);
    }
    // This looks through the whole checkout, so it is done only for a project that protects a page.
    if all.iter().any(|site| !site.in_hst_roles.is_empty()) && overrides_authentication(files) {
        for site in &mut all {
            site.mapping = None;
        }
    }
    all
}

fn site_of_webapp(files: &FileReader, webapp: &Path) -> Option<Site> {
    let mut folders = DESCRIPTOR_FOLDERS.iter();
    let text = folders.find_map(|folder| files.text(&webapp.join(folder).join(SITE_DESCRIPTOR)))?;
    yaml::deserialize(text.as_bytes()).ok().flatten()
}

/// The values of `hst:roles` in the configuration and the content of a site's own modules.
fn required_roles(files: &FileReader, config: &Config, site: &Site) -> Vec<RequiredRole> {
    let mut roles = Vec::new();
    for source in config.sources() {
        let module = config.module_of(source.id);
        if module.is_writable() && module.site.as_ref() == Some(site) {
            add_required_roles(&source.path, source.text(), &mut roles);
        }
    }
    for module in config.modules.iter() {
        if module.is_writable()
            && module.site.as_ref() == Some(site)
            && let Some(folder) = module.content_folder()
        {
            for path in files.paths_below(&folder, is_yaml) {
                add_required_roles(&path, &files.text(&path).unwrap_or_default(), &mut roles);
            }
        }
    }
    roles
}

fn add_required_roles(file: &Path, text: &str, roles: &mut Vec<RequiredRole>) {
    if !text.contains(HST_ROLES) {
        return;
    }
    let Ok(Some(root)) = yaml::parse(text) else {
        return;
    };
    root.walk(&mut |node| {
        for value in values_of_hst_roles(node) {
            if let Some(name) = value.text().filter(|name| !name.is_empty()) {
                roles.push(RequiredRole {
                    name: name.to_owned(),
                    location: Location {
                        file: file.to_owned(),
                        at: value.at,
                    },
                });
            }
        }
    });
}

fn values_of_hst_roles<'n, 't>(node: &'n YamlNode<'t>) -> &'n [YamlNode<'t>] {
    match node.get(HST_ROLES) {
        Some(property) => property.get("value").unwrap_or(property).items_or_self(),
        None => &[],
    }
}

fn role_names_in(web_xml: &str) -> BTreeSet<String> {
    let options = roxmltree::ParsingOptions {
        allow_dtd: true,
        ..Default::default()
    };
    let mut names = BTreeSet::new();
    let Ok(document) = roxmltree::Document::parse_with_options(web_xml, options) else {
        return names;
    };
    for element in document.descendants() {
        if element.has_tag_name("role-name") {
            names.insert(element.text().unwrap_or_default().trim().to_owned());
        }
    }
    names
}

/// `None` if a setting is filled in by the build or by the server.
fn role_mapping(files: &FileReader, webapp: &Path) -> Option<RoleMapping> {
    let text = files.text(&webapp.join(HST_CONFIG)).unwrap_or_default();
    let settings = authentication_settings(&text);
    if settings.values().any(|value| value.contains("${")) {
        return None;
    }
    Some(RoleMapping::new(&settings))
}

/// The settings about authentication in a file of Java properties.
fn authentication_settings(text: &str) -> BTreeMap<String, String> {
    let mut settings = BTreeMap::new();
    let mut lines = text.lines().map(str::trim);
    while let Some(line) = lines.next() {
        if !line.starts_with(RoleMapping::KEY_PREFIX) {
            continue;
        }
        let mut line = line.to_owned();
        while line.ends_with('\\') {
            line.pop();
            line += lines.next().unwrap_or_default();
        }
        let (key, rest) = line.split_at(line.find(['=', ':', ' ', '\t']).unwrap_or(line.len()));
        let rest = rest.trim_start();
        let value = rest.strip_prefix(['=', ':']).unwrap_or(rest);
        settings.insert(key.to_owned(), value.trim().replace('\\', ""));
    }
    settings
}

/// Whether the project replaces brXM's provider of roles, or has settings for it outside the webapps.
fn overrides_authentication(files: &FileReader) -> bool {
    let is_wanted = |name: &Path| has_extension(name, "xml") || has_extension(name, "properties");
    for path in files.paths_below(Path::new(""), is_wanted) {
        let is_spring_override = path.iter().any(|part| part == "hst-assembly");
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let is_for_one_server = name.contains("hst") && !path.ends_with(HST_CONFIG);
        if !is_spring_override && !is_for_one_server {
            continue;
        }
        let text = files.text(&path).unwrap_or_default();
        if text.contains("org.hippoecm.hst.security.AuthenticationProvider")
            || !authentication_settings(&text).is_empty()
        {
            return true;
        }
    }
    false
}
