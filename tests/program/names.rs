//! Undefined and unused names, and what is suggested for them.
