//! Decides where each module loads: in the core, or in which sites. brXM goes by the war that holds its jar.

use std::collections::BTreeSet;
use std::path::Path;

use super::Result;
use super::discover::{Belongs, Found, Webapp, remark};
use super::files::{DESCRIPTOR, POM, maven_folder};
use super::maven::{PomId, Reactor};
use super::settings::{SETTINGS, Settings};
use crate::hcm::{DiagnosticKind, LoadDiagnostic, Site};
use crate::yaml::Position;

/// What the settings call the place of a module that is no site's.
const CORE: &str = "core";
const FOLDERS_OF_SITES: [&str; 3] = ["site", "webfiles", "hcm-site"];

pub struct Placer<'a> {
    root: &'a Path,
    webapps: &'a [Webapp],
    pub remarks: Vec<LoadDiagnostic>,
}

/// A war of the checkout: its site, unless it is the CMS, and the poms whose jars it holds.
struct War<'a> {
    site: Option<&'a Site>,
    folder: &'a Path,
    holds: BTreeSet<PomId>,
}

fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
}

/// The one item with the highest score, unless several have it.
fn sole_best<T, S: Ord>(items: &[T], score: impl Fn(&T) -> S) -> Option<&T> {
    let best = items.iter().map(&score).max()?;
    let mut with_best = items.iter().filter(|item| score(item) == best);
    with_best.next().filter(|_| with_best.next().is_none())
}

impl<'a> Placer<'a> {
    pub fn new(root: &'a Path, webapps: &'a [Webapp]) -> Self {
        Self {
            root,
            webapps,
            remarks: Vec::new(),
        }
    }

    /// By the settings, else by the poms, else by names.
    pub fn place_own(
        &mut self,
        modules: &mut [Found],
        reactor: &Reactor,
        stated: &Settings,
    ) -> Result<()> {
        let wars = self.wars(reactor);
        for module in modules {
            if let Some((_, names)) = stated.sites.iter().find(|(name, _)| module.is_called(name)) {
                module.place(
                    self.as_stated(names, stated)?,
                    format!("{SETTINGS} says so"),
                );
                continue;
            }
            let pom = reactor.in_folder(maven_folder(&module.folder));
            let holders: Vec<_> = wars
                .iter()
                .filter(|war| pom.is_some_and(|pom| war.holds.contains(&pom)))
                .collect();
            let (of_sites, of_core): (Vec<&War<'_>>, Vec<_>) =
                holders.iter().partition(|war| war.site.is_some());
            let reason = |wars: &[&War<'_>]| {
                let folders: Vec<_> = wars
                    .iter()
                    .map(|war| war.folder.join(POM).display().to_string())
                    .collect();
                format!(
                    "{} {} it",
                    folders.join(" and "),
                    if wars.len() == 1 {
                        "packages"
                    } else {
                        "package"
                    }
                )
            };
            if !of_sites.is_empty() && (of_core.is_empty() || self.is_meant_for_a_site(module)) {
                module.place(
                    Belongs::Sites(
                        of_sites
                            .iter()
                            .filter_map(|war| war.site)
                            .cloned()
                            .collect(),
                    ),
                    reason(&of_sites),
                );
            } else if of_core.is_empty()
                || (self.webapps.is_empty() && self.is_meant_for_a_site(module))
            {
                self.place_by_names(module);
            } else {
                module.place(Belongs::Core, reason(&of_core));
            }
        }
        Ok(())
    }

    fn wars<'r>(&self, reactor: &'r Reactor) -> Vec<War<'r>>
    where
        'a: 'r,
    {
        let war = |id| {
            let folder = reactor[id].folder();
            let site = self
                .webapps
                .iter()
                .find(|it| it.folder.as_deref() == Some(folder))
                .map(|it| &it.site);
            (site.is_some() || reactor[id].is_war).then(|| War {
                site,
                folder,
                holds: reactor.held_by(id),
            })
        };
        reactor.ids().filter_map(war).collect()
    }

    fn as_stated(&self, names: &[String], settings: &Settings) -> Result<Belongs> {
        let site = |name: &String| {
            self.webapps
                .iter()
                .map(|it| &it.site)
                .find(|site| site.is_called(name))
        };
        if names
            .iter()
            .all(|name| name == CORE && site(name).is_none())
        {
            return Ok(Belongs::Core);
        }
        let known_site = |name: &String| match site(name) {
            Some(site) => Ok(site.clone()),
            None if self.webapps.is_empty() => Ok(Site::without_descriptor(name)),
            None => {
                let message = format!(
                    "there is no site {name}; name {}, or {CORE} alone",
                    self.site_names(", ")
                );
                Err(settings.fault("sites", name, message))
            }
        };
        names
            .iter()
            .map(known_site)
            .collect::<Result<_>>()
            .map(Belongs::Sites)
    }

    fn site_names(&self, separator: &str) -> String {
        self.webapps
            .iter()
            .map(|it| &*it.site.name)
            .collect::<Vec<_>>()
            .join(separator)
    }

    /// Sources are read only of a module whose name suggests a site: the largest ones are the core's.
    pub fn is_meant_for_a_site(&self, module: &Found) -> bool {
        let is_telling = |word: &str| {
            FOLDERS_OF_SITES.contains(&word)
                || self
                    .webapps
                    .iter()
                    .any(|it| it.names().any(|name| name == word))
        };
        module.descriptor.site.is_some()
            || FOLDERS_OF_SITES.contains(&&*module.label)
            || (words(&module.label).chain([&*module.label]).any(is_telling)
                && module.defines_in_site(self.root))
    }

    /// For a module that no war is known to hold.
    pub fn place_by_names(&mut self, module: &mut Found) {
        if !self.is_meant_for_a_site(module) {
            return module.place(Belongs::Core, "nothing ties it to a site");
        }
        let (site, reason) = self.site_by_names(module).unwrap_or_else(|| {
            let site = &self.webapps[0].site;
            let message = format!(
                "module {} may belong to site {}, and is taken for {}'s; say which under `sites` in {SETTINGS}",
                module.label,
                self.site_names(" or "),
                site.name
            );
            let remark =
                remark(DiagnosticKind::UnplacedModule, &module.folder.join(DESCRIPTOR), Position::START, message);
            self.remarks.push(LoadDiagnostic { name: module.label.as_str().into(), ..remark });
            (site.clone(), format!("a guess: say which site under `sites` in {SETTINGS}"))
        });
        module.place(Belongs::Sites(vec![site]), reason);
    }

    fn site_by_names(&self, module: &Found) -> Option<(Site, String)> {
        let (wanted, label) = (module.descriptor.site.as_deref(), &*module.label);
        let found = |webapp: &Webapp, reason: &str| (webapp.site.clone(), reason.to_owned());
        if let Some(named) = self
            .webapps
            .iter()
            .find(|it| wanted.is_some_and(|name| it.site.is_called(name)))
        {
            return Some(found(named, "its descriptor names the site"));
        }
        let folders_in_common = |webapp: &Webapp| {
            webapp
                .folder
                .iter()
                .flatten()
                .zip(&module.folder)
                .take_while(|(theirs, ours)| theirs == ours)
                .count()
        };
        let likeness = |webapp: &Webapp| {
            let shared =
                words(label).filter(|word| webapp.names().flat_map(words).any(|it| it == *word));
            let (common, distinctive): (Vec<_>, Vec<_>) =
                shared.partition(|word| FOLDERS_OF_SITES.contains(word));
            let is_named_by = |part: &str| webapp.names().any(|name| name == part);
            (
                is_named_by(label),
                distinctive.len(),
                common.into_iter().any(is_named_by),
            )
        };
        match self.webapps {
            [] => {
                let reason = if wanted.is_some() {
                    "its descriptor names a site"
                } else {
                    "its name is a site module's"
                };
                Some((
                    Site::without_descriptor(wanted.unwrap_or("site")),
                    reason.to_owned(),
                ))
            }
            [only] => Some(found(only, "it is a site module, and there is one site")),
            several => sole_best(several, folders_in_common)
                .map(|nearest| found(nearest, "it lies beside the site's webapp"))
                .or_else(|| {
                    sole_best(several, likeness)
                        .map(|it| found(it, "the site's webapp shares its name"))
                }),
        }
    }
}
