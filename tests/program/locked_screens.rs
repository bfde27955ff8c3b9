//! The data of a locked screen appears in no preview, message or file name.
