//! System Information: what was loaded, from where, and in which order.

use super::providers::{add_providers, provider_json};
use super::server::{export_age, server_json, server_notice};
use crate::hcm::{Module, ModuleId, Provenance, Source};
use crate::model::ItemKind;
use crate::output::json::{AnswerJson, InfoJson, ModuleJson};
use crate::output::{Answer, Line, Presenter, Sheet, Tone};
use crate::session::{BUILT_IN_BRXM_VERSION, PIN_FILE, ServerStatus, SystemInformation};
use crate::text::count_of;

/// A platform from a war is named after its jar, and one from a server after this module.
const REPOSITORY_CONFIG: &str = "hippo-repository-config";

/// `info`: the overview, and then every module.
pub fn information_answer(information: &SystemInformation<'_>) -> Answer {
    let config = information.config;
    let mut file_counts = vec![0; config.modules.len()];
    for source in config.sources() {
        file_counts[source.id.module().0] += 1;
    }
    let mut sheet = information_overview(information);
    sheet.heading("Modules, in load order");
    let mut modules = Vec::new();
    for (module, files, reason) in
        itertools::izip!(config.modules.iter(), file_counts, information.reasons)
    {
        let mut facts = vec![count_of(files, "file")];
        if module.site.is_none() {
            facts.push("core".to_owned());
        }
        facts.extend(module_status_words(module));
        facts.extend(difference_from_server(information, module).map(str::to_owned));
        sheet.row([
            Line::from(&module.label),
            Tone::Faint.of(facts.join(", ")),
            Tone::Faint.of(reasons_in_words(reason, &module.shipping_reason)),
        ]);
        modules.push(ModuleJson {
            name: module.name.to_string(),
            folder: module.sources_folder.display().to_string(),
            site: module.site.as_ref().map(|site| site.name.to_string()),
            placed_because: reason.clone(),
            ships: module.ships,
            ships_because: module.shipping_reason.clone(),
            writable: module.is_writable(),
            files,
        });
    }
    let json = InfoJson {
        root: information.root.display().to_string(),
        version: information
            .release
            .and_then(|release| release.version.clone()),
        edition: information.edition.name(),
        platform: platform_in_words(information),
        pinned: information.is_pinned,
        modules,
        server: information.server.as_ref().map(server_json),
        providers: information.providers.iter().map(provider_json).collect(),
    };
    Answer::new(sheet, AnswerJson::Info(json))
}

/// Why a module loads where it does, and why it ships or not. Often one war is the reason for both.
fn reasons_in_words(placement: &str, shipping: &str) -> String {
    if shipping.contains(placement) {
        shipping.to_owned()
    } else {
        format!("{placement}; {shipping}")
    }
}

pub fn information_overview(information: &SystemInformation<'_>) -> Sheet {
    let mut sheet = Sheet::titled("System Information");
    sheet.fact("Project", information.root.to_string_lossy());
    sheet.fact("Its brXM", release_line(information));
    sheet.fact("Platform", platform_in_words(information));
    if information.is_pinned {
        sheet.fact("Pinned", with_source("yes", PIN_FILE));
    }
    sheet.fact(
        "Edition",
        with_source(information.edition.name(), information.edition_source),
    );
    let config = information.config;
    let sources = config
        .sources()
        .filter(|source| config.module_of(source.id).provenance != Provenance::Platform);
    sheet.fact(
        "Files read",
        file_counts_in_words(sources.map(|source| source.bears_on_security)),
    );
    if let Some(server) = &information.server {
        sheet.fact("Shows", server_notice(server));
        add_server_facts(&mut sheet, server);
    }
    if !information.removed_modules.is_empty() {
        let names = information.removed_modules.join(", ");
        let reason =
            "the server runs them as modules of this project, and the checkout no longer has them";
        sheet.fact("Removed modules", with_source(&names, reason));
    }
    sheet.fact("xmadmin", env!("CARGO_PKG_VERSION"));
    if let Some(warning) = other_release_warning(information) {
        sheet.gap().text(Tone::Warn.of(warning));
    }
    add_providers(&mut sheet, &information.providers);
    sheet
}

fn add_server_facts(sheet: &mut Sheet, server: &ServerStatus) {
    if let Some(name) = &server.environment {
        sheet.fact("Environment", name);
    }
    if let Some(snapshot) = &server.snapshot {
        let time = snapshot.pulled_at.strftime("%Y-%m-%d %H:%M UTC");
        let age = export_age(server).unwrap_or_default();
        sheet.fact("Address", &snapshot.url);
        sheet.fact("Pulled", with_source(&format!("{age} ago"), time));
    }
    for export in server.exports.iter() {
        // A snapshot's security nodes are exports too, which nobody made by hand.
        if server.snapshot.is_none() || export.path.is_within("/content") {
            sheet.fact("Export", with_source(&export.path, export.file.display()));
        }
    }
}

fn is_about_pulled_server(information: &SystemInformation<'_>) -> bool {
    let server = information.server.as_ref();
    server.is_some_and(|server| server.snapshot.is_some())
}

/// Says so where a pulled server does not run a module that ships, or runs one that does not.
fn difference_from_server(
    information: &SystemInformation<'_>,
    module: &Module,
) -> Option<&'static str> {
    let is_compared =
        is_about_pulled_server(information) && module.provenance != Provenance::Platform;
    if !is_compared || module.ships == module.is_on_server {
        None
    } else if module.ships {
        Some("not on the server yet")
    } else {
        Some("but this server runs it")
    }
}

fn with_source(value: &str, source: impl std::fmt::Display) -> Line {
    Line::from(value).and(Tone::Faint, format!(" ({source})"))
}

fn release_line(information: &SystemInformation<'_>) -> Line {
    let Some(release) = information.release else {
        return Tone::Faint.of("not known: no pom names a release");
    };
    let version = release.version.as_deref().unwrap_or("not known");
    with_source(version, release.location.file.display())
}

fn platform_in_words(information: &SystemInformation<'_>) -> String {
    match information.platform_jar {
        Some(REPOSITORY_CONFIG) if is_about_pulled_server(information) => {
            "the server's own".to_owned()
        }
        Some(jar) => format!("from {jar}"),
        None => format!("built in, brXM {BUILT_IN_BRXM_VERSION}"),
    }
}

/// Takes, for each file, whether it is about security.
fn file_counts_in_words(files: impl Iterator<Item = bool>) -> String {
    let mut total = 0;
    let mut about_security = 0;
    for is_about_security in files {
        total += 1;
        about_security += usize::from(is_about_security);
    }
    format!("{total}, {about_security} about security")
}

/// Says so if the answers are for another brXM than the project's, and how to change that.
fn other_release_warning(information: &SystemInformation<'_>) -> Option<String> {
    let release = information.release?;
    let version = release.version.as_deref()?;
    if release.lacks_userroles()
        || information.platform_jar.is_some()
        || version == BUILT_IN_BRXM_VERSION
    {
        return None;
    }
    Some(format!(
        "The answers are for brXM {BUILT_IN_BRXM_VERSION}. For those of {version} and its plugins, use a snapshot from \
         `xmadmin pull`, or build the wars and run `xmadmin pin`."
    ))
}

/// What sets a module apart, such as "not shipped".
pub fn module_status_words(module: &Module) -> impl Iterator<Item = String> {
    let mut words = Vec::new();
    if let Some(site) = &module.site {
        words.push(format!("site {}", site.root()));
    }
    if !module.ships {
        words.push("not shipped".to_owned());
    }
    if !module.is_writable() {
        words.push("read-only".to_owned());
    }
    words.into_iter()
}

pub fn module_sheet(information: &SystemInformation<'_>, id: ModuleId) -> Option<Sheet> {
    let config = information.config;
    let module = config.modules.get(id.0)?;
    let provenance = match module.provenance {
        Provenance::Platform => "The platform",
        Provenance::Dependency => "A dependency, read-only",
        Provenance::Project => "The project",
        Provenance::Server => "The server",
    };
    let ships = if module.ships {
        "yes"
    } else {
        "no, it stays out of production"
    };
    let site = match &module.site {
        Some(site) => format!("{}, at {}", site.name, site.root()),
        None => "none: it loads with the core".to_owned(),
    };
    let sources = config.sources().filter(|source| source.id.module() == id);
    let files = file_counts_in_words(sources.map(|source| source.bears_on_security));
    let mut sheet = Sheet::titled(&module.label);
    sheet
        .fact("Name", &module.name)
        .fact("Loads", format!("{} of {}", id.0 + 1, config.modules.len()))
        .fact("From", provenance)
        .fact("Ships", with_source(ships, &module.shipping_reason))
        .fact("Site", site)
        .fact("Why", information.reasons.get(id.0)?)
        .fact("Files", files)
        .fact("Folder", module.sources_folder.to_string_lossy());
    Some(sheet)
}

pub fn source_sheet(presenter: Presenter<'_>, source: &Source) -> Sheet {
    if let Some(refusal) = presenter.refusal(&ItemKind::ALL) {
        return refusal;
    }
    let name = source.path.file_name().unwrap_or_default();
    let mut sheet = Sheet::titled(name.to_string_lossy());
    sheet.text(Tone::Faint.of(source.path.to_string_lossy()));
    if !source.bears_on_security {
        sheet.gap().text("Nothing in this file is about security.");
        return sheet;
    }
    sheet.heading("Definitions");
    presenter.add_rows(&mut sheet, &source.definitions, |definition| {
        let line_number = definition.node.origin.at.line.to_string();
        [Tone::Faint.of(line_number), Line::from(&*definition.root())]
    });
    sheet
}
