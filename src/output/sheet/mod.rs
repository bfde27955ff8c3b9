//! Text with tones, headings and aligned columns, which can be laid out for any width.
//!
//! Read [`Sheet`] first. It is a list of blocks made of [`Line`]s, and `Sheet::layout` turns it into
//! lines of a given width. A front end only has to give each [`Tone`] a colour. Text is made safe
//! for a terminal when it enters a line. This folder imports only `text`.

mod blocks;
mod line;
mod shorten;
mod table;
mod wrap;

pub use blocks::Sheet;
pub use line::{Line, Tone};
