//! A facetrule that is yet to be created.

use super::{NewValue, NewValues};
use crate::model::{FacetKind, prop};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FacetSpec {
    pub facet: String,
    pub value: String,
    /// `None` for the type that suits the facet.
    pub value_type: Option<String>,
    pub equals: bool,
    pub filter: bool,
}

impl FacetSpec {
    pub fn below(path: &str) -> Self {
        Self {
            facet: "jcr:path".into(),
            value: path.into(),
            value_type: None,
            equals: true,
            filter: false,
        }
    }

    pub fn values(&self) -> NewValues {
        let usual_type = FacetKind::of(&self.facet).usual_type();
        let value_type = self.value_type.as_deref().unwrap_or(usual_type);
        let mut values = vec![
            (prop::EQUALS, NewValue::flag(self.equals)),
            (prop::FACET, NewValue::text(&self.facet)),
            (prop::TYPE, NewValue::text(value_type)),
            (prop::VALUE, NewValue::text(&self.value)),
        ];
        if self.filter {
            values.push((prop::FILTER, NewValue::flag(true)));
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
