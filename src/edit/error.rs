//! The error of planning.

/// Why an edit cannot be planned. Nothing has been written.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}", .lines.join("; "))]
pub struct PlanError {
    lines: Vec<String>,
}

impl PlanError {
    pub(super) fn new(reason: String) -> Self {
        Self::of_lines(vec![reason])
    }

    pub(super) fn of_lines(lines: Vec<String>) -> Self {
        Self { lines }
    }

    /// An error about a file has a line for each wrong row.
    pub fn lines(&self) -> &[String] {
        &self.lines
    }
}

pub type Result<T> = std::result::Result<T, PlanError>;

pub fn cannot_plan<T>(reason: impl Into<String>) -> Result<T> {
    Err(PlanError::new(reason.into()))
}
