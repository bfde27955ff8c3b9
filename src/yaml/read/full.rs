//! Parses any text with granit-parser, and words that parser's errors.
//!
//! The parser follows YAML 1.2, which forbids a few things that brXM accepts. At such an error the text is parsed again
//! from a stand-in of the same length, so that all spans stay right.

use std::borrow::Cow;

use granit_parser::{ErrorKind, Event, Parser, ScanError};

use super::builder::{Collection, TreeBuilder, offset, position, too_deep};
use crate::yaml::{MAX_DEPTH, Position, TextError, YamlNode};

/// Each repair costs another parse.
const MAX_REPAIRS: usize = 20;
/// Takes the place of a lone `-` in a flow list.
const DASH_STAND_IN: &str = "_";

enum Failure {
    Syntax(ScanError),
    /// The text is YAML, but brXM would refuse it or it passes a limit.
    Refused(TextError),
}

impl From<TextError> for Failure {
    fn from(error: TextError) -> Self {
        Self::Refused(error)
    }
}

pub fn parse(text: &str) -> Result<Option<YamlNode<'_>>, TextError> {
    let mut outcome = build_tree(text, text, |value, _| value);
    let mut stand_in = Cow::Borrowed(text);
    for _ in 0..MAX_REPAIRS {
        let Err(Failure::Syntax(error)) = &outcome else {
            break;
        };
        let Some(repaired) = repair(&stand_in, error) else {
            break;
        };
        stand_in = Cow::Owned(repaired);
        outcome = build_tree(text, &stand_in, |value, start| {
            if value == DASH_STAND_IN && text.as_bytes().get(start) == Some(&b'-') {
                Cow::Borrowed("-")
            } else {
                Cow::Owned(value.into_owned())
            }
        });
    }
    outcome.map_err(|failure| match failure {
        Failure::Syntax(error) => explain(text, &error),
        Failure::Refused(error) => error,
    })
}

/// A text of the same length without what only YAML 1.2 forbids: a comment right after a quote or bracket, or `[-]`.
fn repair(text: &str, error: &ScanError) -> Option<String> {
    let (before, rest) = text.split_at_checked(offset(error.marker()) as usize)?;
    let replacement = match error.kind() {
        ErrorKind::CommentNotSeparated if rest.starts_with('#') => {
            " ".repeat(rest.find(['\n', '\r']).unwrap_or(rest.len()))
        }
        ErrorKind::PlainScalarStartsWithDashFlowIndicator
            if rest.starts_with("-,") || rest.starts_with("-]") =>
        {
            DASH_STAND_IN.to_owned()
        }
        _ => return None,
    };
    Some([before, &replacement, &rest[replacement.len()..]].concat())
}

/// Parses `stand_in` into the tree of `text`. `original_value` gets each scalar of the stand-in with its offset.
fn build_tree<'t, 's>(
    text: &'t str,
    stand_in: &'s str,
    original_value: impl Fn(Cow<'s, str>, usize) -> Cow<'t, str>,
) -> Result<Option<YamlNode<'t>>, Failure> {
    let options = granit_parser::options! {
        emit_anchor_events: true,
        emit_unresolved_aliases: true,
        flow_nesting_limit: MAX_DEPTH,
    };
    let mut builder = TreeBuilder::new(text);
    let mut has_document = false;
    for next in Parser::new_from_str_with_options(stand_in, options) {
        let (event, span) = next.map_err(Failure::Syntax)?;
        let refusal = |message| Failure::Refused(TextError::new(position(&span.start), message));
        match event {
            Event::DocumentStart { .. } if has_document => {
                return Err(refusal(
                    "a second YAML document starts here; a file may have only one",
                ));
            }
            Event::DocumentStart { .. } => has_document = true,
            Event::Scalar {
                value,
                style,
                anchor_id,
                tag,
                ..
            } => {
                let value = if style.is_omitted() {
                    Cow::Borrowed("")
                } else {
                    original_value(value, offset(&span.start) as usize)
                };
                builder.scalar(value, style.kind(), anchor_id, tag.as_deref(), &span)?;
            }
            Event::SequenceStart {
                style, anchor_id, ..
            } => builder.open(Collection::List, style, anchor_id, &span)?,
            Event::MappingStart {
                style, anchor_id, ..
            } => builder.open(Collection::Map, style, anchor_id, &span)?,
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => builder.close(&span)?,
            Event::Alias { anchor_id, .. } => builder.alias(anchor_id, &span)?,
            Event::Anchor { anchor_id, .. } => builder.include_anchor(anchor_id, &span),
            Event::UnresolvedAlias { .. } => {
                return Err(refusal(
                    "this alias has no anchor; quote a value that starts with *",
                ));
            }
            _ => {}
        }
    }
    Ok(builder.into_root())
}

/// Names the cause of a syntax error where the parser's own message would not.
fn explain(text: &str, error: &ScanError) -> TextError {
    let at = position(error.marker());
    if let Some(error) = invisible_cause(text, at.line) {
        return error;
    }
    if matches!(error.kind(), ErrorKind::RecursionLimitExceeded) {
        return too_deep(at);
    }
    if text.lines().any(|line| line.starts_with("<<<<<<< ")) {
        return TextError::new(
            at,
            "the file has the markers of an unresolved merge conflict",
        );
    }
    TextError::new(at, format!("invalid YAML: {}", error.info()))
}

/// The parser may stop a line ahead of a tab, and a line after a no-break space.
fn invisible_cause(text: &str, error_line: u32) -> Option<TextError> {
    let two_lines_from = |first: u32| {
        let numbered = text.lines().zip(1..);
        numbered.skip(first.saturating_sub(1) as usize).take(2)
    };
    let error_on = |line, message| Some(TextError::new(Position { line, column: 1 }, message));
    for (line, number) in two_lines_from(error_line) {
        if line.trim_start_matches(' ').starts_with('\t') && !line.trim().is_empty() {
            return error_on(number, "a tab indents this line; YAML needs spaces");
        }
    }
    for (line, number) in two_lines_from(error_line.saturating_sub(1)) {
        if line.contains(":\u{a0}") || line.trim_start_matches(' ').starts_with('\u{a0}') {
            return error_on(
                number,
                "this line has a no-break space (U+00A0) where YAML needs a plain one",
            );
        }
    }
    None
}
