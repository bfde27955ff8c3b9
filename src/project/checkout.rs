//! What a listing holds of the project's own: the modules of one CMS, its sites, and what its poms say.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::discover::{self, Belongs, Discovered, Found, Webapp, remark};
use super::files::{DESCRIPTOR, Entry, Listing, POM, is_essentials, maven_folder};
use super::maven::{PomId, Reactor, Release};
use super::settings::Settings;
use super::sites::Placer;
use super::{Error, Result};
use crate::hcm::{DiagnosticKind, LoadDiagnostic, Provenance, Site};
use crate::yaml::Position;

/// What the poms say.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Build {
    pub release: Option<Release>,
    /// By `group:artifact`, the version of each.
    pub plugins: BTreeMap<String, String>,
    /// The folders of the webapps.
    pub webapps: BTreeSet<PathBuf>,
    /// The names of the modules that it makes.
    pub own_modules: BTreeSet<String>,
}

impl Build {
    /// Of the release and the plugins.
    pub fn versions(&self) -> BTreeMap<String, String> {
        self.release
            .iter()
            .map(Release::artifact_and_version)
            .chain(self.plugins.clone())
            .collect()
    }
}

#[derive(Default)]
pub struct Checkout {
    pub modules: Vec<Found>,
    pub sites: Vec<Site>,
    /// Where no folder has a descriptor: all the files.
    pub loose: Option<Vec<Entry>>,
    pub build: Build,
    pub remarks: Vec<LoadDiagnostic>,
}

impl Checkout {
    pub fn of_single_file(entries: Vec<Entry>) -> Self {
        Self {
            loose: Some(entries),
            ..Self::default()
        }
    }

    /// `built_sites` are those of the wars, which stand in where the checkout describes none.
    pub fn survey(
        root: &Path,
        listing: Listing,
        settings: &Settings,
        built_sites: &[Site],
    ) -> Result<Self> {
        let (
            Listing {
                mut entries,
                unlisted,
                ..
            },
            mut remarks,
        ) = (listing, Vec::new());
        let poms: Vec<_> = entries
            .extract_if(.., |entry| entry.is_named(POM))
            .collect();
        let reactor = Reactor::read(root, &poms, &unlisted, &mut remarks);
        let Discovered {
            mut modules,
            mut webapps,
            strays,
        } = discover::modules(root, entries, Provenance::Project, &mut remarks);
        if webapps.is_empty() {
            webapps.extend(built_sites.iter().map(|site| Webapp {
                site: site.clone(),
                folder: None,
            }));
        }
        let mut cmses = cmses(root, &reactor, &modules, &webapps).into_iter();
        let (cms, others) = (cmses.next(), cmses.collect::<Vec<_>>());
        let other_folders: Vec<_> = others
            .iter()
            .map(|other| reactor[*other].folder())
            .collect();
        if let Some(first) = cms
            .map(|cms| reactor[cms].folder())
            .filter(|it| *it != "" && !others.is_empty())
        {
            return Err(several_cmses(
                root,
                &[&[first], &other_folders[..]].concat(),
            ));
        }
        let is_ours = |path: &Path| !other_folders.iter().any(|other| path.starts_with(other));
        modules.retain(|module| is_ours(&module.folder));
        webapps.retain(|webapp| webapp.folder.as_deref().is_none_or(is_ours));
        remarks.retain(|remark| is_ours(&remark.location.file));
        remarks.extend(other_folders.iter().map(|folder| {
            let message = format!(
                "the folder {0} is another CMS, and is left out; open it with -C {0}",
                folder.display()
            );
            remark(
                DiagnosticKind::OtherCms,
                &folder.join(POM),
                Position::START,
                message,
            )
        }));

        let mut placer = Placer::new(root, &webapps);
        placer.place_own(&mut modules, &reactor, settings)?;
        remarks.append(&mut placer.remarks);
        let release = release(&reactor, cms, &modules);
        remarks.extend(
            release
                .as_ref()
                .filter(|release| release.lacks_userroles())
                .map(too_old),
        );
        let ours = || {
            reactor
                .ids()
                .filter(|id| is_ours(&reactor[*id].path) && !is_essentials(reactor[*id].folder()))
        };
        let wars = ours()
            .filter(|id| reactor[*id].is_war)
            .map(|id| reactor[id].folder().to_owned());
        let build = Build {
            release,
            own_modules: modules
                .iter()
                .map(|module| module.name().to_owned())
                .collect(),
            plugins: reactor.plugins_of(ours()),
            webapps: wars
                .chain(webapps.iter().filter_map(|webapp| webapp.folder.clone()))
                .collect(),
        };
        let is_loose = modules.is_empty() && !strays.iter().any(|entry| entry.is_named(DESCRIPTOR));
        let sites = webapps.into_iter().map(|webapp| webapp.site).collect();
        Ok(Self {
            modules,
            sites,
            loose: is_loose.then_some(strays),
            build,
            remarks,
        })
    }
}

/// The top pom of each CMS, the outermost first. It names a release, has core modules in folders below it, and is
/// no plugin: another CMS packages a plugin, or lies inside it as its demo.
fn cmses(root: &Path, reactor: &Reactor, modules: &[Found], webapps: &[Webapp]) -> Vec<PomId> {
    let top_around = |folder: &Path| {
        let (named_in, _) = reactor.release_around(folder)?;
        // A parent in a folder of its own may serve several CMSs, each under its own outermost pom.
        let is_heir = |id: &PomId| {
            reactor
                .release_around(reactor[*id].folder())
                .is_some_and(|it| it.0 == named_in)
        };
        reactor.around(folder).take_while(is_heir).last()
    };
    let in_tops = || {
        modules
            .iter()
            .filter_map(|module| Some((top_around(&module.folder)?, module)))
    };
    let below_tops =
        || in_tops().filter(|(top, module)| reactor[*top].folder() != maven_folder(&module.folder));
    let mut tops: BTreeSet<_> = below_tops().map(|(top, _)| top).collect();
    if tops.len() > 1 {
        let placer = Placer::new(root, webapps);
        tops = below_tops()
            .filter(|(_, module)| !placer.is_meant_for_a_site(module))
            .map(|(top, _)| top)
            .collect();
        let members: Vec<_> = reactor
            .ids()
            .filter_map(|id| Some((top_around(reactor[id].folder())?, id)))
            .collect();
        let is_plugin = |top: PomId| {
            let own: BTreeSet<_> = members
                .iter()
                .filter(|(its_top, _)| *its_top == top)
                .map(|(_, id)| *id)
                .collect();
            let mut others = members
                .iter()
                .filter(|(its_top, _)| *its_top != top && tops.contains(its_top));
            let has_demo = || {
                tops.iter().any(|other| {
                    *other != top && reactor[*other].path.starts_with(reactor[top].folder())
                }) && !own.iter().any(|id| reactor[*id].is_war)
                    && !modules
                        .iter()
                        .any(|it| it.label == "application" && top_around(&it.folder) == Some(top))
            };
            others.any(|(_, id)| !reactor.held_by(*id).is_disjoint(&own)) || has_demo()
        };
        tops = tops
            .iter()
            .copied()
            .filter(|top| !is_plugin(*top))
            .collect();
    }
    let apart = applications_packaged_apart(reactor, modules, webapps);
    let mut tops = Vec::from_iter(if tops.len() == 1 && apart.len() > 1 {
        apart
    } else {
        tops
    });
    tops.sort_by_key(|top| reactor[*top].folder());
    tops
}

/// Where CMSs share their parent: for each application module, the nearest pom above it and the war that holds it.
fn applications_packaged_apart(
    reactor: &Reactor,
    modules: &[Found],
    webapps: &[Webapp],
) -> BTreeSet<PomId> {
    let is_site = |id: PomId| {
        webapps
            .iter()
            .any(|webapp| webapp.folder.as_deref() == Some(reactor[id].folder()))
    };
    let top = |module: &Found| {
        let own = reactor.in_folder(maven_folder(&module.folder))?;
        let war = reactor.ids().find(|id| {
            reactor[*id].is_war && !is_site(*id) && reactor.held_by(*id).contains(&own)
        })?;
        reactor
            .around(&module.folder)
            .find(|id| reactor[war].path.starts_with(reactor[*id].folder()))
    };
    modules
        .iter()
        .filter(|module| module.label == "application")
        .filter_map(top)
        .collect()
}

fn several_cmses(root: &Path, folders: &[&Path]) -> Error {
    let names: Vec<_> = folders
        .iter()
        .map(|folder| folder.display().to_string())
        .collect();
    let here = std::env::current_dir().unwrap_or_default();
    let around = folders
        .iter()
        .map(|folder| root.join(folder))
        .find(|folder| here.starts_with(folder));
    let likely = around.unwrap_or_else(|| root.join(folders[0]));
    let from_here = if likely == here {
        Path::new(".")
    } else {
        likely.strip_prefix(&here).unwrap_or(&likely)
    };
    Error::Other(format!(
        "{} holds {} CMSs: {}. Choose one, as with -C {}",
        root.display(),
        names.len(),
        names.join(", "),
        shell_words::quote(&from_here.to_string_lossy())
    ))
}

/// That of the CMS; else the one nearest to a core module, or to the project's folder.
fn release(reactor: &Reactor, cms: Option<PomId>, modules: &[Found]) -> Option<Release> {
    let mut core: Vec<_> = modules
        .iter()
        .filter(|module| module.belongs == Belongs::Core)
        .collect();
    core.sort_by_key(|module| module.label != "application");
    let folders = cms
        .map(|cms| reactor[cms].folder())
        .into_iter()
        .chain(core.iter().map(|module| &*module.folder));
    folders
        .chain([Path::new("")])
        .find_map(|folder| reactor.release_around(folder))
        .map(|(_, release)| release)
}

fn too_old(release: &Release) -> LoadDiagnostic {
    let version = release.version.as_deref().unwrap_or_default();
    let message = format!(
        "this project is on brXM {version}, which has no userroles; xmadmin knows 14 and later, so its answers do not \
         hold here, and it refuses edits"
    );
    LoadDiagnostic {
        name: version.into(),
        ..remark(
            DiagnosticKind::OldRelease,
            &release.location.file,
            release.location.at,
            message,
        )
    }
}
