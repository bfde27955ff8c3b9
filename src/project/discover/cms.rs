//! Tells the CMSs of a checkout apart. Most checkouts have one; some have several, or a plugin with a demo CMS.

use std::collections::BTreeSet;
use std::path::Path;

use itertools::Itertools;

use super::modules::{DiscoveredModule, SiteWebapp};
use super::sites::ModulePlacer;
use crate::hcm::{DiagnosticKind, LoadDiagnostic};
use crate::project::error::{ProjectError, Result};
use crate::project::files::{POM, file_diagnostic, maven_folder};
use crate::project::maven::{Packager, PomId, ProfileChoice, Reactor};
use crate::yaml::Position;

/// The folders of the CMSs, from the project's root.
pub struct CmsFolders<'r> {
    /// The one that is opened. `None` if the poms show none.
    pub chosen: Option<&'r Path>,
    /// Those that lie inside it, and are left out.
    others: Vec<&'r Path>,
}

impl CmsFolders<'_> {
    /// Whether a path belongs to the CMS that is opened.
    pub fn includes(&self, path: &Path) -> bool {
        !self.others.iter().any(|other| path.starts_with(other))
    }

    pub fn warnings(&self) -> impl Iterator<Item = LoadDiagnostic> {
        self.others.iter().map(|folder| {
            let message = format!(
                "the folder {0} is another CMS, and is left out; open it with -C {0}",
                folder.display()
            );
            let pom = folder.join(POM);
            file_diagnostic(DiagnosticKind::OtherCms, &pom, Position::START, message)
        })
    }
}

/// Fails if there are several CMSs and none is at the root, since the user must then choose.
pub fn find_cms<'r>(
    root: &Path,
    reactor: &'r Reactor,
    modules: &[DiscoveredModule],
    webapps: &[SiteWebapp],
) -> Result<CmsFolders<'r>> {
    let search = CmsSearch {
        reactor,
        modules,
        webapps,
    };
    let top_poms = search.top_poms(root).into_iter();
    let folders: Vec<&Path> = top_poms.map(|id| reactor[id].folder()).sorted().collect();
    if folders.len() > 1 && folders[0] != Path::new("") {
        return Err(several_cmses(root, &folders));
    }
    let mut folders = folders.into_iter();
    Ok(CmsFolders {
        chosen: folders.next(),
        others: folders.collect(),
    })
}

struct CmsSearch<'a> {
    reactor: &'a Reactor,
    modules: &'a [DiscoveredModule],
    webapps: &'a [SiteWebapp],
}

impl CmsSearch<'_> {
    /// The top pom of a CMS names a release, has core modules in folders below it, and is not that of a plugin.
    fn top_poms(&self, root: &Path) -> BTreeSet<PomId> {
        let mut tops = self.top_poms_above(|_| true);
        if tops.len() > 1 {
            // This may read sources, so it is left out for the usual checkout.
            let placer = ModulePlacer::new(root, self.webapps);
            let candidates = self.top_poms_above(|module| !placer.seems_meant_for_a_site(module));
            tops = candidates.clone();
            tops.retain(|top| !self.is_plugin(*top, &candidates));
        }
        if tops.len() == 1 {
            // Several CMSs may share one parent pom.
            let applications = self.modules.iter().filter(|module| module.is_application());
            let separate = applications.filter_map(|module| self.pom_above_war_of(module));
            let separate: BTreeSet<_> = separate.collect();
            if separate.len() > 1 {
                return separate;
            }
        }
        tops
    }

    fn top_poms_above(&self, counts: impl Fn(&DiscoveredModule) -> bool) -> BTreeSet<PomId> {
        let mut tops = BTreeSet::new();
        for module in self.modules {
            if let Some(top) = self.top_pom_at(&module.folder)
                && self.reactor[top].folder() != maven_folder(&module.folder)
                && counts(module)
            {
                tops.insert(top);
            }
        }
        tops
    }

    /// The outermost pom above a folder that gets its release from the same place. A parent in a folder of its own
    /// may serve several CMSs, each under its own outermost pom.
    fn top_pom_at(&self, folder: &Path) -> Option<PomId> {
        let named_in = |folder: &Path| Some(self.reactor.release_at(folder)?.location.file);
        let release_pom = named_in(folder)?;
        let has_same_release =
            |id: &PomId| named_in(self.reactor[*id].folder()).as_ref() == Some(&release_pom);
        let poms = self.reactor.at_or_above(folder);
        poms.take_while(has_same_release).last()
    }

    /// The pom itself, and all of the checkout that it packages with any profile.
    fn packaged_by(&self, id: PomId) -> BTreeSet<PomId> {
        let packager = Packager::new(self.reactor, ProfileChoice::WithAllProfiles);
        packager.contents_of(id).into_keys().collect()
    }

    fn poms_under(&self, top: PomId) -> BTreeSet<PomId> {
        let is_under = |id: &PomId| self.top_pom_at(self.reactor[*id].folder()) == Some(top);
        self.reactor.ids().filter(is_under).collect()
    }

    /// A plugin is packaged by another CMS, or has a CMS inside it as its demo and no war or application of its own.
    fn is_plugin(&self, top: PomId, candidates: &BTreeSet<PomId>) -> bool {
        let reactor = self.reactor;
        let own_poms = self.poms_under(top);
        let mut has_cms_inside = false;
        for &other in candidates.iter().filter(|other| **other != top) {
            let mut other_poms = self.poms_under(other).into_iter();
            if other_poms.any(|id| !self.packaged_by(id).is_disjoint(&own_poms)) {
                return true;
            }
            has_cms_inside |= reactor[other].path.starts_with(reactor[top].folder());
        }
        let has_war = own_poms.iter().any(|id| reactor.is_war(*id));
        let mut applications = self.modules.iter().filter(|module| module.is_application());
        let has_application =
            applications.any(|module| self.top_pom_at(&module.folder) == Some(top));
        has_cms_inside && !has_war && !has_application
    }

    /// The nearest pom that is above both the module and the CMS war that packages it.
    fn pom_above_war_of(&self, module: &DiscoveredModule) -> Option<PomId> {
        let reactor = self.reactor;
        let own = reactor.in_folder(maven_folder(&module.folder))?;
        let war = reactor.ids().find(|id| {
            let pom = &reactor[*id];
            let is_site = self.webapps.iter().any(|webapp| webapp.is_in(pom.folder()));
            reactor.is_war(*id) && !is_site && self.packaged_by(*id).contains(&own)
        })?;
        let mut poms = reactor.at_or_above(&module.folder);
        poms.find(|id| reactor[war].path.starts_with(reactor[*id].folder()))
    }
}

fn several_cmses(root: &Path, folders: &[&Path]) -> ProjectError {
    let here = std::env::current_dir().unwrap_or_default();
    let mut absolute = folders.iter().map(|folder| root.join(folder));
    let around_here = absolute.find(|folder| here.starts_with(folder));
    let suggested = around_here.unwrap_or_else(|| root.join(folders[0]));
    let from_here = if suggested == here {
        Path::new(".")
    } else {
        suggested.strip_prefix(&here).unwrap_or(&suggested)
    };
    ProjectError::Other(format!(
        "{} has {} CMSs: {}. Choose one, for example with -C {}",
        root.display(),
        folders.len(),
        folders.iter().map(|folder| folder.display()).join(", "),
        shell_words::quote(&from_here.to_string_lossy())
    ))
}
