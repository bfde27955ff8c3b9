//! System Information: what was loaded, from where, in which order.

use serde_json::json;

use super::{Answer, Line, Presenter, Sheet, Tone};
use crate::hcm::{Config, Module, ModuleId, Provenance, Source};
use crate::security::Kind;
use crate::session::Information;
use crate::text::count;

fn platform(information: &Information<'_>) -> String {
    information.platform_jar.map_or_else(|| "built in, brXM 15.2.3".to_owned(), |jar| format!("from {jar}"))
}

pub fn overview(information: &Information<'_>) -> Sheet {
    let Information { root, config, edition, edition_source, .. } = *information;
    let read = config.sources().filter(|source| config.module_of(source.id).provenance != Provenance::Platform);
    let security = read.clone().filter(|source| source.bears_on_security).count();
    let mut sheet = Sheet::titled("System Information");
    sheet.fact("Project", root.to_string_lossy()).fact("Platform", platform(information));
    sheet.fact("Edition", Line::from(edition.name()).and(Tone::Faint, format!(" ({edition_source})")));
    sheet.fact("Files read", format!("{}, {security} about security", read.count()));
    sheet.fact("xmadmin", env!("CARGO_PKG_VERSION"));
    sheet
}

pub fn information(information: &Information<'_>) -> Answer {
    let Information { root, config, edition, .. } = *information;
    let (mut sheet, platform) = (overview(information), platform(information));
    let mut files = vec![0; config.modules.len()];
    config.sources().for_each(|source| files[source.id.module().0] += 1);
    sheet.heading("Modules, in load order");
    for (module, files) in config.modules.iter().zip(&files) {
        sheet.row([
            Line::from(&module.label),
            Tone::Faint.of([count(*files, "file")]
                .into_iter()
                .chain(module_marks(module))
                .collect::<Vec<_>>()
                .join(", ")),
        ]);
    }
    let modules = config.modules.iter().zip(files).map(|(module, files)| {
        json!({
            "name": module.name,
            "folder": module.sources_folder.to_string_lossy(),
            "site": module.site.as_ref().map(|site| &site.name),
            "ships": module.ships,
            "writable": module.is_writable(),
            "files": files,
        })
    });
    let modules: Vec<_> = modules.collect();
    Answer::new(
        sheet,
        json!({"root": root.to_string_lossy(), "edition": edition.name(), "platform": platform, "modules": modules}),
    )
}

pub fn module_marks(module: &Module) -> impl Iterator<Item = String> {
    let site = module.site.as_ref().map(|site| format!("site {}", site.root()));
    let marks = [(!module.ships, "not shipped"), (!module.is_writable(), "read-only")];
    site.into_iter().chain(marks.into_iter().filter(|(applies, _)| *applies).map(|(_, mark)| mark.to_owned()))
}

pub fn module(config: &Config, id: ModuleId) -> Option<Sheet> {
    let module = config.modules.get(id.0)?;
    let sources = config.sources().filter(|source| source.id.module() == id);
    let security = sources.clone().filter(|source| source.bears_on_security).count();
    let mut sheet = Sheet::titled(&module.label);
    let source = ["The platform", "A dependency, read-only", "The project"][module.provenance as usize];
    sheet
        .fact("Name", &module.name)
        .fact("Loads", format!("{} of {}", id.0 + 1, config.modules.len()))
        .fact("From", source);
    sheet.fact("Ships", if module.ships { "yes" } else { "no, it stays out of production" });
    if let Some(site) = &module.site {
        sheet.fact("Site", format!("{}, at {}", site.name, site.root()));
    }
    sheet.fact("Files", format!("{}, {security} about security", sources.count()));
    sheet.fact("Folder", module.sources_folder.to_string_lossy());
    Some(sheet)
}

pub fn source(presenter: Presenter<'_>, source: &Source) -> Sheet {
    let mut sheet = Sheet::titled(source.path.file_name().unwrap_or_default().to_string_lossy());
    sheet.text(Tone::Faint.of(source.path.to_string_lossy()));
    if !source.bears_on_security {
        sheet.gap().text("Nothing in this file bears on security.");
    } else if presenter.gated.require(&Kind::ALL).is_ok() {
        presenter.rows(sheet.heading("Definitions"), &source.definitions, |definition| {
            [Tone::Faint.of(definition.node.origin.at.line.to_string()), Line::from(&*definition.root)]
        });
    }
    sheet
}
