//! The line breaks of YAML 1.1 beyond ASCII, which brXM's parser honours.
