//! The answer to one question, in both of its forms.

use super::json::AnswerJson;
use super::sheet::Sheet;

/// One answer, for people and for programs.
pub struct Answer {
    pub sheet: Sheet,
    pub json: AnswerJson,
    /// Whether the answer is no, which the command line turns into exit code 1.
    pub is_negative: bool,
}

impl Answer {
    pub(super) fn new(sheet: Sheet, json: AnswerJson) -> Self {
        Self {
            sheet,
            json,
            is_negative: false,
        }
    }
}
