//! Chooses the parser for a text.

use super::unicode_breaks::{self, AsciiBreaks};
use super::{builder, full, quick};
use crate::yaml::{Position, TextError, YamlNode};

/// The one document of a text, or `None` if the text holds only comments.
pub fn parse(text: &str) -> Result<Option<YamlNode<'_>>, TextError> {
    refuse_control_characters(text)?;
    if unicode_breaks::find(text).is_some() {
        return parse_with_unicode_breaks(text);
    }
    match quick::parse(text) {
        Ok(root) => Ok(Some(root)),
        Err(quick::GaveUp::Unusual) => full::parse(text),
        Err(quick::GaveUp::TooManyValues(at)) => Err(builder::too_many_values(at)),
    }
}

fn parse_with_unicode_breaks(text: &str) -> Result<Option<YamlNode<'static>>, TextError> {
    let breaks = AsciiBreaks::new(text);
    match full::parse(&breaks.copy) {
        Ok(Some(root)) => breaks.original_tree(&root).map(Some),
        Ok(None) => Ok(None),
        Err(error) => Err(breaks.original_error(error)),
    }
}

fn refuse_control_characters(text: &str) -> Result<(), TextError> {
    // Every control character starts with one of these bytes. A fold with no early exit is vectorised.
    let may_start_one = |byte: u8| {
        (byte < 0x20 && !matches!(byte, b'\t' | b'\n' | b'\r')) | (byte == 0x7f) | (byte == 0xc2)
    };
    if !text
        .bytes()
        .fold(false, |found, byte| found | may_start_one(byte))
    {
        return Ok(());
    }
    match text.find(|c: char| c.is_control() && !matches!(c, '\t' | '\n' | '\r' | '\u{85}')) {
        Some(offset) => Err(TextError::new(
            Position::at_offset(text, offset),
            "there is a control character here, which YAML does not allow; remove it",
        )),
        None => Ok(()),
    }
}
