//! A facetrule that is yet to be created.

use super::{Content, Values};
use crate::model::{FacetKind, prop};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FacetSpec {
    pub facet: String,
    pub value: String,
    /// `None` for the type that suits the facet.
    // RENAME: value_type
    pub ty: Option<String>,
    pub equals: bool,
    pub filter: bool,
}

impl FacetSpec {
    pub fn below(path: &str) -> Self {
        Self {
            facet: "jcr:path".into(),
            value: path.into(),
            ty: None,
            equals: true,
            filter: false,
        }
    }

    pub fn values(&self) -> Values {
        let usual_type = FacetKind::of(&self.facet).usual_type();
        let value_type = self.ty.as_deref().unwrap_or(usual_type);
        let mut values = vec![
            (prop::EQUALS, Content::flag(self.equals)),
            (prop::FACET, Content::text(&self.facet)),
            (prop::TYPE, Content::text(value_type)),
            (prop::VALUE, Content::text(&self.value)),
        ];
        if self.filter {
            values.push((prop::FILTER, Content::flag(true)));
        }
        values
    }

    /// A name for the node, such as `below-news` or `not-state-draft`.
    pub fn suggested_name(&self) -> String {
        let is_path = matches!(FacetKind::of(&self.facet), FacetKind::Path);
        let mut value = last_word(&self.value);
        if value.is_empty() {
            value.push_str(if is_path { "root" } else { "any" });
        }
        let facet = last_word(&self.facet);
        match (is_path, self.equals) {
            (true, true) => format!("below-{value}"),
            (true, false) => format!("outside-{value}"),
            (false, true) => format!("{facet}-{value}"),
            (false, false) => format!("not-{facet}-{value}"),
        }
    }
}

/// The end of a path or of a prefixed name, with only the characters that any node name may have.
fn last_word(text: &str) -> String {
    let mut words = text.trim_end_matches('/').rsplit(['/', ':']);
    let mut word = words
        .next()
        .unwrap_or_default()
        .trim_matches('_')
        .to_owned();
    word.retain(|c| c.is_alphanumeric() || matches!(c, '-' | '_' | '.'));
    word
}
