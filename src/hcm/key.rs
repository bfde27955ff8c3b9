//! The keys that have a meaning of their own in a source.

pub const DEFINITIONS: &str = "definitions";
pub const CONFIG: &str = "config";
pub const NAMESPACE: &str = "namespace";

pub const PRIMARY_TYPE: &str = "jcr:primaryType";
pub const MIXIN_TYPES: &str = "jcr:mixinTypes";

pub const VALUE: &str = "value";
pub const TYPE: &str = "type";
pub const OPERATION: &str = "operation";

pub const CATEGORY: &str = ".meta:category";
pub const ADD_NEW_SYSTEM_VALUES: &str = ".meta:add-new-system-values";
pub const RESIDUAL_CHILD_CATEGORY: &str = ".meta:residual-child-node-category";
pub const DELETE: &str = ".meta:delete";
pub const ORDER_BEFORE: &str = ".meta:order-before";
