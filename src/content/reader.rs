//! Reads a content source: one tree of nodes, rooted at an absolute path.

use std::sync::Arc;

use smallvec::SmallVec;
use smol_str::ToSmolStr;

use super::node::{ContentFile, ContentNode, ContentProperty, KnownFrom};
use super::problem::{FileError, read_document};
use super::subtree::Subtree;
use super::syntax::{SourceOutline, check_source};
use crate::hcm::{
    MIXIN_TYPES, Name, NodePath, PRIMARY_TYPE, ValueType, is_secret, key, without_first_index,
};
use crate::yaml::{self, MAX_DEPTH, MapEntry, ScalarType, TextError};

/// No facet rule compares with a longer text, and rich text is most of what content holds.
const LONGEST_KEPT_TEXT: usize = 256;
/// This leaves room for a licence above the root's key.
const LINES_SEARCHED_FOR_ROOT: usize = 40;

/// Of a source with an error, at most its root is known. A node at `max_depth` keeps only its type.
pub fn read(
    file: &Arc<ContentFile>,
    bytes: Vec<u8>,
    max_depth: Option<usize>,
) -> (Option<Subtree>, Result<SourceOutline, FileError>) {
    let only_root = find_root_without_parsing(file, &bytes);
    let reader = NodeReader { file, max_depth };
    let outcome = read_document(bytes, |document| {
        let (root, outline) = check_source(document)?;
        let path = outline.root.clone();
        let node = reader.read_node(path.name(), path.depth(), root)?;
        Ok((Subtree { path, node }, outline))
    });
    match outcome {
        Ok((subtree, outline)) => (Some(subtree), Ok(outline)),
        Err(error) => (only_root, Err(error)),
    }
}

fn find_root_without_parsing(file: &Arc<ContentFile>, bytes: &[u8]) -> Option<Subtree> {
    let lines = bytes
        .split(|byte| *byte == b'\n')
        .take(LINES_SEARCHED_FOR_ROOT);
    for (line, number) in lines.zip(1..) {
        if let Some(path) = path_on_line(line) {
            let node = ContentNode {
                known_from: KnownFrom::File(Arc::clone(file), number),
                ..ContentNode::default()
            };
            return Some(Subtree { path, node });
        }
    }
    None
}

fn path_on_line(line: &[u8]) -> Option<NodePath> {
    let key = str::from_utf8(line).ok()?.trim_end().strip_suffix(':')?;
    let path = NodePath::new(key);
    (key.starts_with('/') && path.depth() <= MAX_DEPTH).then_some(path)
}

/// Reads the nodes of a source that has passed `check_source`.
struct NodeReader<'f> {
    file: &'f Arc<ContentFile>,
    max_depth: Option<usize>,
}

impl NodeReader<'_> {
    fn read_node(
        &self,
        name: &str,
        depth: usize,
        holder: &MapEntry<'_>,
    ) -> Result<ContentNode, TextError> {
        if depth > MAX_DEPTH {
            let message = format!("the path is deeper than the limit of {MAX_DEPTH} levels");
            return Err(TextError::past_limit(holder.key.at, message));
        }
        let primary_type = holder.value.entry(PRIMARY_TYPE).map(read_property);
        let mut node = ContentNode {
            known_from: KnownFrom::File(Arc::clone(self.file), holder.key.at.line),
            primary_type: primary_type.and_then(|property| property.values?.pop()),
            ..ContentNode::unknown(name)
        };
        if self.max_depth.is_some_and(|max_depth| depth >= max_depth) {
            return Ok(node);
        }
        let entries = holder.value.entries().unwrap_or_default();
        let mut properties = Vec::with_capacity(entries.len());
        // Of a repeated key the last counts, and going backwards makes that the one that a search finds first.
        for entry in entries.iter().rev() {
            match entry.name() {
                PRIMARY_TYPE | key::ORDER_BEFORE => {}
                name if name.starts_with('/') => {
                    node.children.extend(self.read_child(depth, entry)?)
                }
                _ => properties.push(read_property(entry)),
            }
        }
        node.is_fully_known = true;
        node.properties = properties.into();
        node.children.reverse();
        sort_and_join(&mut node.children);
        Ok(node)
    }

    /// The child that a key names or, for a key of several names, leads through.
    fn read_child(
        &self,
        parent_depth: usize,
        entry: &MapEntry<'_>,
    ) -> Result<Option<ContentNode>, TextError> {
        let segments = entry.name().rsplit('/').filter(|name| !name.is_empty());
        let mut innermost_first = segments.map(without_first_index);
        let depth = parent_depth + innermost_first.clone().count();
        let Some(name) = innermost_first.next() else {
            return Ok(None);
        };
        let mut node = self.read_node(name, depth, entry)?;
        for ancestor in innermost_first {
            node = ContentNode {
                children: vec![node],
                ..ContentNode::unknown(ancestor)
            };
        }
        Ok(Some(node))
    }
}

/// Sorts siblings by name. Of two with one name the later replaces the earlier, unless it only leads to other nodes.
fn sort_and_join(siblings: &mut Vec<ContentNode>) {
    siblings.sort_by(|a, b| a.name.cmp(&b.name));
    siblings.dedup_by(|later, kept| {
        if later.name != kept.name {
            return false;
        }
        if later.known_from == KnownFrom::Descendant {
            kept.children.append(&mut later.children);
        } else {
            std::mem::swap(later, kept);
        }
        true
    });
    for sibling in siblings {
        if !sibling.children.is_sorted_by(|a, b| a.name < b.name) {
            sort_and_join(&mut sibling.children);
        }
    }
}

fn read_property(entry: &MapEntry<'_>) -> ContentProperty {
    let name = entry.name();
    let is_mapping = entry.value.entries().is_some();
    // A mapping without `value` has its values in another file.
    let written = if is_mapping {
        entry.value.get(key::VALUE)
    } else {
        Some(&entry.value)
    };
    let mut ty = ValueType::String;
    let mut values = SmallVec::new();
    let mut is_kept = written.is_some() && !is_secret(name);
    let scalars = written
        .map(yaml::YamlNode::items_or_self)
        .unwrap_or_default();
    for (text, scalar_type) in scalars.iter().filter_map(yaml::YamlNode::scalar) {
        let (value_type, value) = read_scalar(text, scalar_type);
        ty = value_type;
        is_kept &= value.is_some();
        values.extend(value);
    }
    if is_mapping {
        ty = declared_type(&entry.value).unwrap_or(ValueType::String);
    }
    if name == MIXIN_TYPES {
        ty = ValueType::Name;
    }
    ContentProperty {
        name: name.into(),
        ty,
        values: is_kept.then_some(values),
    }
}

/// The type of a value, with its text if that is worth keeping.
fn read_scalar(text: &str, ty: ScalarType) -> (ValueType, Option<Name>) {
    match ty {
        ScalarType::Null => (ValueType::String, None),
        ScalarType::Boolean(flag) => (ValueType::Boolean, Some(flag.to_smolstr())),
        ScalarType::Integer => {
            let number = yaml::parse_integer(text);
            (ValueType::Long, number.map(|number| number.to_smolstr()))
        }
        ScalarType::Float => (ValueType::Double, Some(text.into())),
        ScalarType::Date => (ValueType::Date, None),
        ScalarType::Binary => (ValueType::Binary, None),
        ScalarType::Text if text.len() > LONGEST_KEPT_TEXT => (ValueType::String, None),
        ScalarType::Text => (ValueType::String, Some(text.into())),
    }
}

fn declared_type(details: &yaml::YamlNode<'_>) -> Option<ValueType> {
    ValueType::from_name(details.get(key::TYPE)?.text()?)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::content::PropertyLookup;
    use crate::testing::{garbled, seeded};

    const SAMPLE: &str = "/content/a:\n  jcr:primaryType: hippo:handle\n  .meta:order-before: b\n  \
        /a[1]: {count: 0x10, 'on': yes, photo: {type: binary, resource: a.jpg}, 'x:password': secret}\n  \
        /a[2]: {kind: {type: name, value: [one, two]}, day: 2026-01-05, /part/inner: {}}\n";

    fn read_text(text: &str) -> (Option<Subtree>, Option<TextError>) {
        let (subtree, outline) = read(
            &Arc::new(ContentFile {
                path: "a.yaml".into(),
                module: None,
            }),
            text.into(),
            None,
        );
        (subtree, outline.err().map(|error| error.cause))
    }

    #[test]
    fn values_are_read_as_the_repository_stores_them() {
        let handle = read_text(SAMPLE).0.unwrap().node;
        let [first, second] = ["a", "a[2]"].map(|name| handle.child(name).unwrap());
        let present =
            |ty, values: &[&'static str]| PropertyLookup::Present(Some(ty), values.into());
        assert_eq!(first.property("count"), present(ValueType::Long, &["16"]));
        assert_eq!(first.property("on"), present(ValueType::Boolean, &["true"]));
        assert_eq!(
            first.property("photo"),
            PropertyLookup::Unread(ValueType::Binary)
        );
        assert_eq!(
            first.property("x:password"),
            PropertyLookup::Unread(ValueType::String)
        );
        assert_eq!(
            second.property("kind"),
            present(ValueType::Name, &["one", "two"])
        );
        assert_eq!(
            [second.property("other"), second.property("jcr:uuid")],
            [PropertyLookup::Absent, PropertyLookup::Unknown]
        );
        assert!(
            second
                .child("part")
                .is_some_and(|part| !part.is_fully_known && part.child("inner").is_some())
        );
    }

    #[test]
    fn keys_that_lead_through_one_node_share_it() {
        let text = "/top:\n  /a/z/one: {}\n  /a/b: {n: 1}\n  /a/z/two: {}\n  /a/b: {n: 2}\n";
        let top = read_text(text).0.unwrap().node;
        let [a] = &top.children[..] else {
            panic!("{top:?}")
        };
        let [b, z] = &a.children[..] else {
            panic!("{a:?}")
        };
        assert_eq!(
            b.property("n"),
            PropertyLookup::Present(Some(ValueType::Long), ["2"][..].into())
        );
        assert!(z.child("one").is_some() && z.child("two").is_some());
    }

    #[test]
    fn keys_of_several_names_cannot_pass_the_limit_of_depth() {
        let key = "/a".repeat(MAX_DEPTH / 2);
        let (_, error) = read_text(&format!("{key}:\n  {key}:\n    {key}: {{}}\n"));
        assert_eq!(error.unwrap().at.line, 3);
    }

    proptest! {
        #![proptest_config(seeded(256))]
        #[test]
        fn fuzz_a_source_gives_its_nodes_or_an_error(text in garbled(&[SAMPLE])) {
            let (branch, error) = read_text(&text);
            prop_assert_eq!(error.is_none(), branch.is_some_and(|branch| branch.node.is_fully_known));
        }
    }
}
