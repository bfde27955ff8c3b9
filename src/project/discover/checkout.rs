//! The project's own part of a listing: the modules of one CMS, its sites, and what its poms say.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::cms::{CmsFolders, find_cms};
use super::modules::{DiscoveredModule, Discovery, ModulePlacement, SiteWebapp};
use super::shipping::{Shipping, ShippingDecider};
use super::sites::ModulePlacer;
use super::wars::find_wars;
use crate::hcm::{DiagnosticKind, LoadDiagnostic, Provenance, Site};
use crate::project::error::Result;
use crate::project::files::{
    ListedFile, Listing, MODULE_DESCRIPTOR, POM, file_diagnostic, is_essentials,
};
use crate::project::maven::{BrxmRelease, MavenBuild, Reactor};
use crate::project::settings::Settings;

#[derive(Default)]
pub struct Checkout {
    pub modules: Vec<DiscoveredModule>,
    /// Whether each module ships, by its folder.
    pub shipping: BTreeMap<PathBuf, Shipping>,
    pub sites: Vec<Site>,
    /// Where no folder has a descriptor, these are all the files.
    pub loose_files: Option<Vec<ListedFile>>,
    pub build: MavenBuild,
    pub diagnostics: Vec<LoadDiagnostic>,
}

impl Checkout {
    pub fn of_single_file(listing: Listing) -> Self {
        Self {
            loose_files: Some(listing.files),
            ..Self::default()
        }
    }

    /// `built_sites` are the sites of the wars, which stand in where the checkout describes none.
    pub fn discover(
        root: &Path,
        mut listing: Listing,
        settings: &Settings,
        built_sites: &[Site],
    ) -> Result<Self> {
        let mut diagnostics = Vec::new();
        let poms = listing.files.extract_if(.., |file| file.is_named(POM));
        let poms: Vec<_> = poms.collect();
        let reactor = Reactor::read(root, &poms, &listing.read_unlisted, &mut diagnostics);

        let discovery = Discovery::among(listing.files, root, Provenance::Project);
        let mut modules = discovery.modules;
        let mut webapps = discovery.webapps;
        diagnostics.extend(discovery.diagnostics);
        if webapps.is_empty() {
            webapps.extend(built_sites.iter().map(|site| SiteWebapp {
                site: site.clone(),
                folder: None,
            }));
        }

        let cms = find_cms(root, &reactor, &modules, &webapps)?;
        modules.retain(|module| cms.includes(&module.folder));
        webapps.retain(|webapp| webapp.folder.iter().all(|folder| cms.includes(folder)));
        diagnostics.retain(|diagnostic| cms.includes(&diagnostic.location.file));
        diagnostics.extend(cms.warnings());

        let wars = find_wars(&reactor, &webapps, |folder| cms.includes(folder));
        let placer = ModulePlacer::new(root, &webapps);
        diagnostics.extend(placer.place_own_modules(&mut modules, &reactor, &wars, settings)?);
        let decider = ShippingDecider::new(&reactor, &wars, &diagnostics);
        let shipping = decider.decide(&modules, settings, &mut diagnostics);

        let build = describe_build(&reactor, &cms, &modules, &webapps);
        if let Some(release) = &build.release
            && release.lacks_userroles()
        {
            diagnostics.push(release_too_old(release));
        }

        // A descriptor that cannot be read still shows that this is no folder of loose files.
        let mut other_files = discovery.other_files.iter();
        let has_descriptor =
            !modules.is_empty() || other_files.any(|file| file.is_named(MODULE_DESCRIPTOR));
        Ok(Self {
            modules,
            shipping,
            sites: webapps.into_iter().map(|webapp| webapp.site).collect(),
            loose_files: (!has_descriptor).then_some(discovery.other_files),
            build,
            diagnostics,
        })
    }
}

fn describe_build(
    reactor: &Reactor,
    cms: &CmsFolders<'_>,
    modules: &[DiscoveredModule],
    webapps: &[SiteWebapp],
) -> MavenBuild {
    let mut poms: Vec<_> = reactor.ids().collect();
    poms.retain(|id| cms.includes(&reactor[*id].path) && !is_essentials(reactor[*id].folder()));
    let mut build = MavenBuild {
        release: find_release(reactor, cms, modules),
        plugins: reactor.plugins_of(&poms),
        ..MavenBuild::default()
    };
    for id in poms {
        if reactor.is_war(id) {
            build.webapps.insert(reactor[id].folder().to_owned());
        }
    }
    for webapp in webapps {
        build.webapps.extend(webapp.folder.clone());
    }
    for module in modules {
        build.own_modules.insert(module.name().to_owned());
    }
    build
}

/// Takes the release of the CMS; else the one nearest to a core module, or to the project's folder.
fn find_release(
    reactor: &Reactor,
    cms: &CmsFolders<'_>,
    modules: &[DiscoveredModule],
) -> Option<BrxmRelease> {
    let mut core_modules: Vec<_> = modules.iter().collect();
    core_modules.retain(|module| module.placement == ModulePlacement::Core);
    core_modules.sort_by_key(|module| !module.is_application());

    let mut folders = Vec::from_iter(cms.chosen);
    folders.extend(core_modules.iter().map(|module| &*module.folder));
    folders.push(Path::new(""));
    folders.iter().find_map(|folder| reactor.release_at(folder))
}

fn release_too_old(release: &BrxmRelease) -> LoadDiagnostic {
    let version = release.version.as_deref().unwrap_or_default();
    let message = format!(
        "this project is on brXM {version}, which has no userroles; xmadmin knows only 14 and later, so its answers \
         may be wrong here, and it refuses edits"
    );
    let location = &release.location;
    let kind = DiagnosticKind::OldRelease;
    LoadDiagnostic {
        name: version.into(),
        ..file_diagnostic(kind, &location.file, location.at, message)
    }
}
