//! What `pin` read, and what became of it.

use crate::output::json::{AnswerJson, PinJson, strings};
use crate::output::{Answer, Sheet, Tone};
use crate::session::{BUILT_IN_VERSION, NewPin, PIN};
use crate::text::{count, sentence};

// RENAME: pin_answer
pub fn pin(pin: &NewPin, is_dry_run: bool) -> Answer {
    let wars = strings(pin.read_from.iter().map(|path| path.display()));
    let platform = match &pin.platform {
        Some(platform) => platform.clone(),
        None => format!("not among them, so it stays brXM {BUILT_IN_VERSION}"),
    };
    let modules = count(pin.module_count, "module");
    let node_types = count(pin.type_count, "node type");
    let mut sheet = Sheet::default();
    sheet.fact("Read", wars.join(", "));
    sheet.fact("Platform", platform);
    sheet.fact("Holds", format!("{modules}, {node_types}"));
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
    sheet.text(outcome(pin, is_dry_run));
    let json = PinJson {
        file: PIN,
        changed: pin.is_change(),
        written: pin.is_change() && !is_dry_run,
        read: wars,
        platform: pin.platform.clone(),
        modules: pin.module_count,
        types: pin.type_count,
        warnings: pin.warnings.clone(),
    };
    Answer::new(sheet, AnswerJson::Pin(json))
}

fn outcome(pin: &NewPin, is_dry_run: bool) -> String {
    if !pin.is_change() {
        format!("{PIN} is up to date.")
    } else if is_dry_run {
        format!("Dry run: {PIN} would change, and nothing was written.")
    } else {
        let kilobytes = pin.text.len().div_ceil(1000);
        format!("Written: {PIN} ({kilobytes} kB). Commit it; `xmadmin diff` shows what it changes.")
    }
}
