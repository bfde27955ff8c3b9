//! The replacement of a range of bytes, which is what every patch comes to.

use std::ops::Range;

#[derive(Debug, Clone)]
pub struct Splice {
    pub range: Range<usize>,
    pub text: String,
}

impl Splice {
    pub fn replace(range: Range<usize>, text: impl Into<String>) -> Self {
        Self {
            range,
            text: text.into(),
        }
    }

    pub fn insert(offset: usize, text: impl Into<String>) -> Self {
        Self::replace(offset..offset, text)
    }

    pub fn cut(range: Range<usize>) -> Self {
        Self::replace(range, "")
    }
}

/// The splices that do a patch, or as much of it as is safe before the text is parsed again.
pub struct Splices {
    pub splices: Vec<Splice>,
    pub is_complete: bool,
}

impl Splices {
    pub fn complete(splices: Vec<Splice>) -> Self {
        Self {
            splices,
            is_complete: true,
        }
    }
}
