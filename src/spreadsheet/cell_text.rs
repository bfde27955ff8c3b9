//! Keeps a name text on its way through a spreadsheet, and knows what becomes of one that was not kept.

use encoding_rs::WINDOWS_1252;
use itertools::Itertools;

use crate::text::{spreadsheet_cell, starts_formula};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// Puts an apostrophe before what a spreadsheet would turn into a number, a date or a truth value, and before an
/// apostrophe, which some would drop. Writing CSV does the same for formulas.
pub fn protected(text: &str) -> String {
    if would_be_converted(text) && !starts_formula(text) {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}

/// Takes away the apostrophes that protect a cell. That of a name such as `'t Hart` protects nothing, and stays.
pub fn unprotected(cell: &str) -> String {
    let mut parts =
        cell.split(';')
            .enumerate()
            .map(|(position, part)| match part.strip_prefix('\'') {
                Some(rest)
                    if starts_formula(rest) || (position == 0 && would_be_converted(rest)) =>
                {
                    rest
                }
                _ => part,
            });
    parts.join(";")
}

/// The cells that stand for this text beyond doubt: as xmadmin writes it, and as Excel shows UTF-8 without a mark.
pub fn written_forms(text: &str) -> [String; 3] {
    let in_list = spreadsheet_cell(text);
    let misread = WINDOWS_1252
        .decode_without_bom_handling(in_list.as_bytes())
        .0
        .into_owned();
    [spreadsheet_cell(&protected(text)), in_list, misread].map(|form| form.trim().to_owned())
}

pub fn is_written_form(cell: &str, text: &str) -> bool {
    cell == text || unprotected(cell) == text || written_forms(text).iter().any(|form| form == cell)
}

/// What a spreadsheet can make of this text if nothing protects it, such as `7` of `007`.
pub fn damaged_forms(text: &str) -> Vec<String> {
    let mut forms = Vec::new();
    if let Some(number) = text.parse::<f64>().ok().filter(|number| number.is_finite()) {
        forms.push(number.to_string());
    }
    forms.extend(text.strip_prefix('\'').map(str::to_owned));
    forms.retain(|form| form != text);
    forms
}

fn would_be_converted(text: &str) -> bool {
    let text = text.to_lowercase();
    let word = text.trim_matches(|c: char| c.is_ascii_digit() || " .,-/:%$()".contains(c));
    let is_month = word.len() >= 3 && MONTHS.iter().any(|month| month.starts_with(word));
    let is_number_or_date = text.contains(|c: char| c.is_ascii_digit())
        && (is_month || ["", "e", "e+", "am", "pm"].contains(&word));
    is_number_or_date || text.starts_with('\'') || text == "true" || text == "false"
}
