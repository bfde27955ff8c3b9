//! Decides where each module loads: in the core, or in which sites. brXM goes by the war that holds the module's jar.

use std::path::Path;

use itertools::Itertools;

use super::modules::{DiscoveredModule, ModulePlacement, SiteWebapp};
use super::wars::{War, packaged_by};
use crate::hcm::{DiagnosticKind, LoadDiagnostic, Site};
use crate::project::error::Result;
use crate::project::files::{MODULE_DESCRIPTOR, common_depth, file_diagnostic, maven_folder};
use crate::project::maven::{PomId, Reactor};
use crate::project::settings::{SETTINGS_FILE, Settings};
use crate::yaml::Position;

/// What the settings call the place of a module that belongs to no site.
const CORE: &str = "core";
/// The folders in which brXM's archetypes put the modules of a site.
const SITE_MODULE_FOLDERS: [&str; 3] = ["site", "webfiles", "hcm-site"];

pub struct ModulePlacer<'a> {
    root: &'a Path,
    webapps: &'a [SiteWebapp],
}

impl<'a> ModulePlacer<'a> {
    pub fn new(root: &'a Path, webapps: &'a [SiteWebapp]) -> Self {
        Self { root, webapps }
    }

    /// Goes by the settings, else by the poms, else by names. Returns a warning for each guess.
    pub fn place_own_modules(
        &self,
        modules: &mut [DiscoveredModule],
        reactor: &Reactor,
        wars: &[War<'_>],
        settings: &Settings,
    ) -> Result<Vec<LoadDiagnostic>> {
        let mut warnings = Vec::new();
        for module in modules {
            let mut stated = settings.sites.iter();
            if let Some((_, sites)) = stated.find(|(name, _)| module.is_called(name)) {
                let placement = self.stated_placement(sites, settings)?;
                module.place(placement, format!("{SETTINGS_FILE} says so"));
                continue;
            }

            let pom = reactor.in_folder(maven_folder(&module.folder));
            let holding = pom
                .map(|pom| wars_that_may_hold(pom, wars))
                .unwrap_or_default();
            let (site_wars, cms_wars): (Vec<&War<'_>>, Vec<&War<'_>>) =
                holding.into_iter().partition(|war| war.site.is_some());
            let is_in_cms = !cms_wars.is_empty();
            if !site_wars.is_empty() && (!is_in_cms || self.seems_meant_for_a_site(module)) {
                let sites = site_wars.iter().filter_map(|war| war.site.cloned());
                let placement = ModulePlacement::Sites(sites.collect());
                module.place(placement, packaged_by(&site_wars));
            } else if !is_in_cms || (self.webapps.is_empty() && self.seems_meant_for_a_site(module))
            {
                warnings.extend(self.place_by_names(module));
            } else {
                module.place(ModulePlacement::Core, packaged_by(&cms_wars));
            }
        }
        Ok(warnings)
    }

    fn site_called(&self, name: &str) -> Option<&Site> {
        let mut sites = self.webapps.iter().map(|webapp| &webapp.site);
        sites.find(|site| site.is_called(name))
    }

    fn site_names(&self, separator: &str) -> String {
        let mut names = self.webapps.iter().map(|webapp| &webapp.site.name);
        names.join(separator)
    }

    fn stated_placement(&self, names: &[String], settings: &Settings) -> Result<ModulePlacement> {
        let means_core = |name: &String| name == CORE && self.site_called(name).is_none();
        if names.iter().all(means_core) {
            return Ok(ModulePlacement::Core);
        }
        let mut sites = Vec::new();
        for name in names {
            if let Some(site) = self.site_called(name) {
                sites.push(site.clone());
            } else if self.webapps.is_empty() {
                sites.push(Site::without_descriptor(name));
            } else {
                let known = self.site_names(", ");
                let message = format!("there is no site {name}; name {known}, or {CORE} alone");
                return Err(settings.error_at_value("sites", name, message));
            }
        }
        Ok(ModulePlacement::Sites(sites))
    }

    pub fn seems_meant_for_a_site(&self, module: &DiscoveredModule) -> bool {
        let label = &*module.label;
        if module.descriptor.site.is_some() || SITE_MODULE_FOLDERS.contains(&label) {
            return true;
        }
        let is_named_after_site = words(label).chain([label]).any(|word| {
            SITE_MODULE_FOLDERS.contains(&word)
                || self.webapps.iter().any(|webapp| webapp.has_name(word))
        });
        // The name is asked first, which spares reading the sources of the large core modules.
        is_named_after_site && module.defines_site_paths(self.root)
    }

    /// Places a module that no war is known to hold. Returns a warning if it had to guess.
    pub fn place_by_names(&self, module: &mut DiscoveredModule) -> Option<LoadDiagnostic> {
        if !self.seems_meant_for_a_site(module) {
            module.place(ModulePlacement::Core, "nothing ties it to a site");
            return None;
        }
        if let Some((site, reason)) = self.site_by_names(module) {
            module.place(ModulePlacement::Sites(vec![site]), reason);
            return None;
        }

        let guess = &self.webapps.first()?.site;
        module.place(
            ModulePlacement::Sites(vec![guess.clone()]),
            format!("this is a guess; name the site under `sites` in {SETTINGS_FILE}"),
        );
        let message = format!(
            "module {} may belong to site {}, and is assumed to belong to {}; name its site under `sites` in {SETTINGS_FILE}",
            module.label,
            self.site_names(" or "),
            guess.name
        );
        let descriptor = module.folder.join(MODULE_DESCRIPTOR);
        let kind = DiagnosticKind::UnplacedModule;
        Some(LoadDiagnostic {
            name: module.label.as_str().into(),
            ..file_diagnostic(kind, &descriptor, Position::START, message)
        })
    }

    /// Returns the site and the reason, or `None` if there are several sites and none stands out.
    fn site_by_names(&self, module: &DiscoveredModule) -> Option<(Site, &'static str)> {
        if let Some(name) = module.descriptor.site.as_deref() {
            if let Some(site) = self.site_called(name) {
                return Some((site.clone(), "its descriptor names the site"));
            }
            if self.webapps.is_empty() {
                let site = Site::without_descriptor(name);
                return Some((site, "its descriptor names a site"));
            }
        }
        match self.webapps {
            [] => {
                let site = Site::without_descriptor("site");
                Some((site, "its name is a site module's"))
            }
            [only] => {
                let reason = "it is a site module, and there is one site";
                Some((only.site.clone(), reason))
            }
            several => {
                let nearest = only_best(several, |webapp| {
                    let folder = webapp.folder.as_deref();
                    folder.map_or(0, |folder| common_depth(folder, &module.folder))
                });
                if let Some(webapp) = nearest {
                    return Some((webapp.site.clone(), "it lies beside the site's webapp"));
                }
                let webapp = only_best(several, |webapp| NameMatch::of(&module.label, webapp))?;
                Some((webapp.site.clone(), "the site's webapp shares its name"))
            }
        }
    }
}

/// How well a module's label matches the names of a webapp. An earlier field weighs more than all later ones.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct NameMatch {
    is_whole_name: bool,
    /// The shared words, apart from those that any site's module may have.
    distinctive_words: usize,
    /// Whether the webapp is named by a word such as `site` that the label has too.
    shares_common_word: bool,
}

impl NameMatch {
    fn of(label: &str, webapp: &SiteWebapp) -> Self {
        let mut name_match = Self {
            is_whole_name: webapp.has_name(label),
            ..Self::default()
        };
        for word in words(label) {
            if SITE_MODULE_FOLDERS.contains(&word) {
                name_match.shares_common_word |= webapp.has_name(word);
            } else if webapp.names().flat_map(words).any(|other| other == word) {
                name_match.distinctive_words += 1;
            }
        }
        name_match
    }
}

fn words(name: &str) -> impl Iterator<Item = &str> {
    let parts = name.split(|c: char| !c.is_alphanumeric());
    parts.filter(|word| !word.is_empty())
}

/// The item with the highest score, unless several have it.
fn only_best<T, S: Ord>(items: &[T], score: impl Fn(&T) -> S) -> Option<&T> {
    match items.iter().max_set_by_key(|item| score(item))[..] {
        [best] => Some(best),
        _ => None,
    }
}

/// The wars that package it in a plain build, or else those that do with a profile.
fn wars_that_may_hold<'w, 'a>(pom: PomId, wars: &'w [War<'a>]) -> Vec<&'w War<'a>> {
    let mut holding: Vec<_> = wars
        .iter()
        .filter(|war| war.plain.contains_key(&pom))
        .collect();
    if holding.is_empty() {
        // Every war inherits a parent's profile, so that says nothing about where the module belongs.
        holding.extend(wars.iter().filter(|war| {
            let route = war.with_all_profiles.get(&pom);
            route.is_some_and(|route| !route.is_profile_inherited)
        }));
    }
    holding
}
