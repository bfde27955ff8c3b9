//! The wars that a checkout builds, each with what it packages.

use std::path::Path;

use itertools::Itertools;

use super::modules::SiteWebapp;
use crate::hcm::Site;
use crate::project::files::is_essentials;
use crate::project::maven::{Packager, ProfileChoice, Reactor, WarContents};

pub struct War<'a> {
    /// `None` for the CMS.
    pub site: Option<&'a Site>,
    pub pom: &'a Path,
    /// Whether only a profile that someone has to ask for builds it.
    pub is_built_on_request: bool,
    pub plain: WarContents<'a>,
    pub with_machine_profiles: WarContents<'a>,
    pub with_all_profiles: WarContents<'a>,
}

/// `is_included` tells whether a path belongs to the CMS that is opened.
pub fn find_wars<'a>(
    reactor: &'a Reactor,
    webapps: &'a [SiteWebapp],
    is_included: impl Fn(&Path) -> bool,
) -> Vec<War<'a>> {
    let plain = Packager::new(reactor, ProfileChoice::Plain);
    let with_machine_profiles = Packager::new(reactor, ProfileChoice::WithMachineProfiles);
    let with_all_profiles = Packager::new(reactor, ProfileChoice::WithAllProfiles);
    let skipped = &plain.skipped_poms() & &with_machine_profiles.skipped_poms();

    let mut wars = Vec::new();
    for id in reactor.ids() {
        let folder = reactor[id].folder();
        let webapp = webapps.iter().find(|webapp| webapp.is_in(folder));
        let is_war = webapp.is_some() || (reactor.is_war(id) && !is_essentials(folder));
        if is_war && is_included(folder) {
            wars.push(War {
                site: webapp.map(|webapp| &webapp.site),
                pom: &reactor[id].path,
                is_built_on_request: skipped.contains(&id),
                plain: plain.contents_of(id),
                with_machine_profiles: with_machine_profiles.contents_of(id),
                with_all_profiles: with_all_profiles.contents_of(id),
            });
        }
    }
    // Where every war needs a profile, production is built with one.
    if wars.iter().all(|war| war.is_built_on_request) {
        for war in &mut wars {
            war.is_built_on_request = false;
        }
    }
    wars
}

/// Says that these wars package a module, as in "cms/pom.xml packages it".
pub fn packaged_by(wars: &[&War<'_>]) -> String {
    let mut poms = wars.iter().map(|war| war.pom.display());
    let verb = if wars.len() == 1 {
        "packages"
    } else {
        "package"
    };
    format!("{} {verb} it", poms.join(" and "))
}
