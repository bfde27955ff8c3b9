//! The content files and actions with which brXM does not start.
