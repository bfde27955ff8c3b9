//! What `pin` read, and what became of it.

use serde_json::json;

use super::{Answer, Sheet, Tone};
use crate::session::{BUILT_IN_VERSION, NewPin, PIN};
use crate::text::{count, sentence};

pub fn pin(pin: &NewPin, is_dry_run: bool) -> Answer {
    let read: Vec<_> = pin
        .read_from
        .iter()
        .map(|path| path.to_string_lossy())
        .collect();
    let platform = pin
        .platform
        .clone()
        .unwrap_or_else(|| format!("not among them, so it stays brXM {BUILT_IN_VERSION}"));
    let mut sheet = Sheet::default();
    sheet
        .fact("Read", read.join(", "))
        .fact("Platform", platform);
    sheet.fact(
        "Holds",
        format!(
            "{}, {}",
            count(pin.module_count, "module"),
            count(pin.type_count, "node type")
        ),
    );
    if !pin.sites.is_empty() {
        sheet.fact("Sites", pin.sites.join(", "));
    }
    sheet.gap();
    for warning in &pin.warnings {
        sheet.text(
            Tone::Warn
                .of("Warning: ")
                .and(Tone::Plain, sentence(warning)),
        );
    }
    let kilobytes = pin.text.len().div_ceil(1000);
    sheet.text(match (pin.is_change(), is_dry_run) {
        (false, _) => format!("{PIN} is up to date."),
        (true, true) => format!("Dry run: {PIN} would change, and nothing was written."),
        (true, false) => format!(
            "Written: {PIN} ({kilobytes} kB). Commit it; `xmadmin diff` shows what it changes."
        ),
    });
    let json = json!({
        "file": PIN,
        "changed": pin.is_change(),
        "written": pin.is_change() && !is_dry_run,
        "read": read,
        "platform": pin.platform,
        "modules": pin.module_count,
        "types": pin.type_count,
        "warnings": pin.warnings,
    });
    Answer::new(sheet, json)
}
