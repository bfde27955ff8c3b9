//! System Information: what was loaded, from where, in which order.

use serde_json::json;

use super::deployment::{server_json, server_notice};
use super::{Answer, Line, Presenter, Sheet, Tone};
use crate::hcm::{Module, ModuleId, Provenance, Source};
use crate::session::{BUILT_IN_VERSION, Information, PIN};
use crate::text::count;

fn platform(information: &Information<'_>) -> String {
    information.platform_jar.map_or_else(
        || format!("built in, brXM {BUILT_IN_VERSION}"),
        |jar| format!("from {jar}"),
    )
}

/// Where the answers are for another brXM than the project's: that, and how to close the difference.
fn difference(information: &Information<'_>) -> Option<String> {
    let release = information
        .release
        .filter(|release| !release.lacks_userroles())?;
    let version = release
        .version
        .as_deref()
        .filter(|it| information.platform_jar.is_none() && *it != BUILT_IN_VERSION)?;
    Some(format!(
        "The answers are for brXM {BUILT_IN_VERSION}. For those of {version} and its plugins, build the wars and run \
         `xmadmin pin`."
    ))
}

pub fn overview(information: &Information<'_>) -> Sheet {
    let Information {
        root,
        config,
        edition,
        edition_source,
        ..
    } = *information;
    let read = config
        .sources()
        .filter(|source| config.module_of(source.id).provenance != Provenance::Platform);
    let security = read
        .clone()
        .filter(|source| source.bears_on_security)
        .count();
    let mut sheet = Sheet::titled("System Information");
    let version = information.release.map_or_else(
        || Tone::Faint.of("not known: no pom names a release"),
        |release| {
            let file = format!(" ({})", release.location.file.display());
            Line::from(release.version.as_deref().unwrap_or("not known")).and(Tone::Faint, file)
        },
    );
    sheet
        .fact("Project", root.to_string_lossy())
        .fact("Its brXM", version)
        .fact("Platform", platform(information));
    if information.is_pinned {
        sheet.fact(
            "Pinned",
            Line::from("yes").and(Tone::Faint, format!(" ({PIN})")),
        );
    }
    sheet.fact(
        "Edition",
        Line::from(edition.name()).and(Tone::Faint, format!(" ({edition_source})")),
    );
    sheet.fact(
        "Files read",
        format!("{}, {security} about security", read.count()),
    );
    if let Some(server) = &information.server {
        sheet.fact("Shows", server_notice(server));
        for export in server.exports.iter() {
            sheet.fact(
                "Export",
                Line::from(&*export.path).and(Tone::Faint, format!(" ({})", export.file.display())),
            );
        }
    }
    sheet.fact("xmadmin", env!("CARGO_PKG_VERSION"));
    if let Some(difference) = difference(information) {
        sheet.gap().text(Tone::Warn.of(difference));
    }
    sheet
}

pub fn information(information: &Information<'_>) -> Answer {
    let Information {
        root,
        config,
        edition,
        release,
        reasons,
        ..
    } = *information;
    let (mut sheet, platform) = (overview(information), platform(information));
    let mut files = vec![0; config.modules.len()];
    config
        .sources()
        .for_each(|source| files[source.id.module().0] += 1);
    sheet.heading("Modules, in load order");
    for ((module, files), reason) in config.modules.iter().zip(&files).zip(reasons) {
        sheet.row([
            Line::from(&module.label),
            Tone::Faint.of([count(*files, "file")]
                .into_iter()
                .chain(module.site.is_none().then(|| "core".to_owned()))
                .chain(module_marks(module))
                .collect::<Vec<_>>()
                .join(", ")),
            Tone::Faint.of(reason),
        ]);
    }
    let modules = config
        .modules
        .iter()
        .zip(files)
        .zip(reasons)
        .map(|((module, files), reason)| {
            json!({
                "name": module.name,
                "folder": module.sources_folder.to_string_lossy(),
                "site": module.site.as_ref().map(|site| &site.name),
                "placed_because": reason,
                "ships": module.ships,
                "writable": module.is_writable(),
                "files": files,
            })
        });
    let modules: Vec<_> = modules.collect();
    Answer::new(
        sheet,
        json!({
            "root": root.to_string_lossy(),
            "version": release.and_then(|release| release.version.as_ref()),
            "edition": edition.name(),
            "platform": platform,
            "pinned": information.is_pinned,
            "modules": modules,
            "server": information.server.as_ref().map(server_json),
        }),
    )
}

pub fn module_marks(module: &Module) -> impl Iterator<Item = String> {
    let site = module
        .site
        .as_ref()
        .map(|site| format!("site {}", site.root()));
    let marks = [
        (!module.ships, "not shipped"),
        (!module.is_writable(), "read-only"),
    ];
    site.into_iter().chain(
        marks
            .into_iter()
            .filter(|(applies, _)| *applies)
            .map(|(_, mark)| mark.to_owned()),
    )
}

pub fn module(information: &Information<'_>, id: ModuleId) -> Option<Sheet> {
    let config = information.config;
    let module = config.modules.get(id.0)?;
    let sources = config.sources().filter(|source| source.id.module() == id);
    let security = sources
        .clone()
        .filter(|source| source.bears_on_security)
        .count();
    let mut sheet = Sheet::titled(&module.label);
    let source =
        ["The platform", "A dependency, read-only", "The project"][module.provenance as usize];
    sheet
        .fact("Name", &module.name)
        .fact("Loads", format!("{} of {}", id.0 + 1, config.modules.len()))
        .fact("From", source);
    sheet.fact(
        "Ships",
        if module.ships {
            "yes"
        } else {
            "no, it stays out of production"
        },
    );
    let site = module
        .site
        .as_ref()
        .map(|site| format!("{}, at {}", site.name, site.root()));
    sheet
        .fact(
            "Site",
            site.as_deref().unwrap_or("none: it loads with the core"),
        )
        .fact("Why", &information.reasons[id.0]);
    sheet.fact(
        "Files",
        format!("{}, {security} about security", sources.count()),
    );
    sheet.fact("Folder", module.sources_folder.to_string_lossy());
    Some(sheet)
}

pub fn source(presenter: Presenter<'_>, source: &Source) -> Sheet {
    if !presenter.sees_files() {
        return Sheet::titled(super::hidden::HIDDEN);
    }
    let mut sheet = Sheet::titled(
        source
            .path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy(),
    );
    sheet.text(Tone::Faint.of(source.path.to_string_lossy()));
    if !source.bears_on_security {
        sheet.gap().text("Nothing in this file bears on security.");
    } else {
        presenter.rows(
            sheet.heading("Definitions"),
            &source.definitions,
            |definition| {
                [
                    Tone::Faint.of(definition.node.origin.at.line.to_string()),
                    Line::from(&*definition.root()),
                ]
            },
        );
    }
    sheet
}
