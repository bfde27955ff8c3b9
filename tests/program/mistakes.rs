//! Mistakes in who may edit what, of the kind that real projects have made.
