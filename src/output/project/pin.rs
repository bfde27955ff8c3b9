//! What `pin` read, and what became of it.

use crate::output::json::{AnswerJson, PinJson, strings};
use crate::output::{Answer, Sheet, Tone};
use crate::session::{BUILT_IN_BRXM_VERSION, NewPin, PIN_FILE};
use crate::text::{count_of, sentence};

pub fn pin_answer(pin: &NewPin, is_dry_run: bool) -> Answer {
    let wars = strings(pin.read_from.iter().map(|path| path.display()));
    let platform = match &pin.platform_jar {
        Some(platform) => platform.clone(),
        None => format!(
            "not found there, so the answers stay for the built-in brXM {BUILT_IN_BRXM_VERSION}"
        ),
    };
    let modules = count_of(pin.module_count, "module");
    let node_types = count_of(pin.node_type_count, "node type");
    let mut sheet = Sheet::default();
    sheet.fact("Read", wars.join(", "));
    sheet.fact("Platform", platform);
    sheet.fact("Contains", format!("{modules}, {node_types}"));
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
        file: PIN_FILE,
        changed: pin.differs_from_previous(),
        written: pin.differs_from_previous() && !is_dry_run,
        read: wars,
        platform: pin.platform_jar.clone(),
        modules: pin.module_count,
        types: pin.node_type_count,
        warnings: pin.warnings.clone(),
    };
    Answer::new(sheet, AnswerJson::Pin(json))
}

fn outcome(pin: &NewPin, is_dry_run: bool) -> String {
    if !pin.differs_from_previous() {
        format!("{PIN_FILE} is up to date.")
    } else if is_dry_run {
        format!("Dry run: {PIN_FILE} would change, and nothing was written.")
    } else {
        let kilobytes = pin.text.len().div_ceil(1000);
        format!(
            "Written: {PIN_FILE} ({kilobytes} kB). Commit it; `xmadmin diff` shows what it changes."
        )
    }
}
