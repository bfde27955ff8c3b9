//! One node that differs between two models.

use crate::hcm::NodeChange;
use crate::model::NodeKind;

#[derive(Debug, Clone)]
pub struct Change {
    pub kind: NodeKind,
    pub node: NodeChange,
}
