//! The error of planning.

/// Why an edit cannot be planned. Nothing has been written.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct PlanError(pub(super) String);

pub type Result<T> = std::result::Result<T, PlanError>;

pub fn cannot_plan<T>(reason: impl Into<String>) -> Result<T> {
    Err(PlanError(reason.into()))
}
