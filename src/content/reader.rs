//! Reads a content source: one tree of nodes, rooted at an absolute path.

use std::path::PathBuf;
use std::sync::Arc;

use super::node::{File, Node, Property, Witness};
use crate::hcm::{self, MIXIN_TYPES, Name, NodePath, PRIMARY_TYPE, ValueType, is_secret, key};
use crate::yaml::{self, Entry, Error, MAX_DEPTH, Position, ScalarType};

/// No rule compares with a text this long, and rich text is most of what content holds.
const LONGEST_KEPT: usize = 256;
/// Room for a licence above it.
const LINES_TO_THE_ROOT: usize = 40;

/// A node with all below it, and where it belongs.
#[derive(Debug, Clone)]
pub struct Branch {
    pub path: NodePath,
    pub node: Node,
}

impl Branch {
    /// What a server's export shows.
    pub fn exported(file: PathBuf, path: NodePath, node: &Arc<hcm::Node>) -> Self {
        fn known(node: &Arc<hcm::Node>, witness: &Witness) -> Node {
            Node {
                name: node.name.clone(),
                witness: witness.clone(),
                primary_type: node.primary_type().map(Name::new),
                is_whole: true,
                is_top: false,
                properties: Box::default(),
                configured: Some(Arc::clone(node)),
                children: node
                    .children
                    .iter()
                    .map(|child| known(child, witness))
                    .collect(),
            }
        }
        Self {
            path,
            node: known(
                node,
                &Witness::File(
                    Arc::new(File {
                        path: file,
                        module: None,
                    }),
                    1,
                ),
            ),
        }
    }
}

/// Of a source with a fault, only its root is known, if that.
pub fn read(file: &Arc<File>, bytes: Vec<u8>) -> (Option<Branch>, Option<Error>) {
    let lines = bytes
        .split(|byte| *byte == b'\n')
        .zip(1..)
        .take(LINES_TO_THE_ROOT);
    let root = lines
        .filter(|(line, _)| line.starts_with(b"/"))
        .find_map(|(line, number)| {
            let path = NodePath::new(str::from_utf8(line).ok()?.trim_end().strip_suffix(':')?);
            let node = Node {
                witness: Witness::File(Arc::clone(file), number),
                ..Node::default()
            };
            (path.depth() <= MAX_DEPTH).then_some(Branch { path, node })
        });
    match read_whole(file, bytes) {
        Ok(branch) => (Some(branch), None),
        Err(error) => (root, Some(error)),
    }
}

fn read_whole(file: &Arc<File>, bytes: Vec<u8>) -> Result<Branch, Error> {
    let (text, encoding) = yaml::decode(bytes).map_err(|(error, _)| error)?;
    if matches!(encoding, yaml::Encoding::Utf16 { .. }) {
        return Err(Error::new(
            Position::START,
            "the file is UTF-16, which brXM cannot read",
        ));
    }
    let root =
        yaml::parse(&text)?.ok_or_else(|| Error::new(Position::START, "the file is empty"))?;
    let entry = match root.entries().unwrap_or_default() {
        [entry] if entry.name().starts_with('/') => entry,
        [_, second, ..] => {
            return Err(Error::new(
                second.key.at,
                "a content source holds one tree; this starts a second",
            ));
        }
        _ => {
            return Err(Error::new(
                root.at,
                "a content source starts with the absolute path of its node",
            ));
        }
    };
    let path = NodePath::new(entry.name());
    Ok(Branch {
        node: node(file, path.name(), path.depth(), entry)?,
        path,
    })
}

fn node(file: &Arc<File>, name: &str, depth: usize, holder: &Entry<'_>) -> Result<Node, Error> {
    if depth > MAX_DEPTH {
        return Err(Error::new(
            holder.key.at,
            format!("a path deeper than the limit of {MAX_DEPTH} levels"),
        ));
    }
    let without_mapping = || {
        Error::new(
            holder.key.at,
            format!("the node {} needs a mapping under it", holder.name()),
        )
    };
    let entries = holder.value.entries().ok_or_else(without_mapping)?;
    let witness = Witness::File(Arc::clone(file), holder.key.at.line);
    let mut read = Node {
        name: name.into(),
        witness,
        is_whole: true,
        ..Node::default()
    };
    let mut properties = Vec::with_capacity(entries.len());
    // Backwards, because of a repeated key the last counts.
    for entry in entries
        .iter()
        .rev()
        .filter(|entry| !entry.name().starts_with(".meta:"))
    {
        match entry.name() {
            child if child.starts_with('/') => {
                read.children.extend(descendant(file, depth, entry)?)
            }
            PRIMARY_TYPE if read.primary_type.is_none() => {
                read.primary_type = property(entry)?.values.and_then(|mut it| it.pop())
            }
            _ => properties.push(property(entry)?),
        }
    }
    read.properties = properties.into();
    read.children.reverse();
    read.sort_children();
    Ok(read)
}

/// The child that a key names, or leads through.
fn descendant(file: &Arc<File>, depth: usize, entry: &Entry<'_>) -> Result<Option<Node>, Error> {
    let mut names = entry
        .name()
        .rsplit('/')
        .filter(|name| !name.is_empty())
        .map(|it| it.strip_suffix("[1]").unwrap_or(it));
    let depth = depth + names.clone().count();
    let Some(name) = names.next() else {
        return Ok(None);
    };
    let above = |child, name: &str| Node {
        name: name.into(),
        children: vec![child],
        ..Node::default()
    };
    Ok(Some(names.fold(node(file, name, depth, entry)?, above)))
}

impl Node {
    /// Of two with one name the later stands, unless it only leads to others.
    pub(super) fn sort_children(&mut self) {
        self.children.sort_by(|a, b| a.name.cmp(&b.name));
        self.children.dedup_by(|later, kept| {
            let is_same = later.name == kept.name;
            if is_same && later.witness == Witness::Descendant {
                kept.children.append(&mut later.children);
                kept.sort_children();
            } else if is_same {
                std::mem::swap(later, kept);
            }
            is_same
        });
    }
}

fn property(entry: &Entry<'_>) -> Result<Property, Error> {
    let (name, is_described) = (entry.name(), entry.value.entries().is_some());
    let written = if is_described {
        entry.value.get(key::VALUE)
    } else {
        Some(&entry.value)
    };
    let items = written.map(|written| written.items().unwrap_or(std::slice::from_ref(written)));
    let mut ty = ValueType::String;
    let mut values = items
        .filter(|_| !is_secret(name))
        .map(|_| smallvec::SmallVec::new());
    for item in items.unwrap_or_default() {
        let problem = |problem| Error::new(entry.key.at, format!("this property {problem}"));
        let (text, scalar) = item
            .scalar()
            .ok_or_else(|| problem("has a list or mapping where a value belongs"))?;
        let value;
        (ty, value) = match scalar {
            ScalarType::Null => return Err(problem("has no value; write '' for an empty string")),
            ScalarType::Boolean(flag) => (
                ValueType::Boolean,
                Some(Name::new_static(if flag { "true" } else { "false" })),
            ),
            ScalarType::Integer => (
                ValueType::Long,
                yaml::parse_integer(text).map(|it| it.to_string().into()),
            ),
            ScalarType::Float => (ValueType::Double, Some(text.into())),
            ScalarType::Date => (ValueType::Date, None),
            ScalarType::Binary => (ValueType::Binary, None),
            ScalarType::Text => (
                ValueType::String,
                (text.len() <= LONGEST_KEPT).then(|| text.into()),
            ),
        };
        match (&mut values, value) {
            (Some(values), Some(value)) => values.push(value),
            _ => values = None,
        }
    }
    if is_described {
        let stated = entry
            .value
            .get(key::TYPE)
            .map(|ty| (ty.at, ty.text().and_then(ValueType::named)));
        ty = stated.map_or(Ok(ValueType::String), |(at, ty)| {
            ty.ok_or_else(|| Error::new(at, "an unknown type"))
        })?;
    }
    Ok(Property {
        name: name.into(),
        ty: if name == MIXIN_TYPES {
            ValueType::Name
        } else {
            ty
        },
        values,
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::content::Found;
    use crate::testing::{garbled, seeded};

    const SAMPLE: &str = "/content/a:\n  jcr:primaryType: hippo:handle\n  .meta:order-before: b\n  \
        /a[1]: {count: 0x10, on: yes, photo: {type: binary, resource: a.jpg}, 'x:password': secret}\n  \
        /a[2]: {kind: {type: name, value: [one, two]}, day: 2026-01-05}\n  /a[2]/part/inner: {}\n";

    fn read_text(text: &str) -> (Option<Branch>, Option<Error>) {
        read(
            &Arc::new(File {
                path: "a.yaml".into(),
                module: None,
            }),
            text.into(),
        )
    }

    #[test]
    fn values_are_read_as_the_repository_stores_them() {
        let handle = read_text(SAMPLE).0.unwrap().node;
        let [first, second] = ["a", "a[2]"].map(|name| handle.child(name).unwrap());
        let present = |ty, values: &[&'static str]| Found::Present(Some(ty), values.into());
        assert_eq!(first.property("count"), present(ValueType::Long, &["16"]));
        assert_eq!(first.property("on"), present(ValueType::Boolean, &["true"]));
        assert_eq!(first.property("photo"), Found::Unread(ValueType::Binary));
        assert_eq!(
            first.property("x:password"),
            Found::Unread(ValueType::String)
        );
        assert_eq!(
            second.property("kind"),
            present(ValueType::Name, &["one", "two"])
        );
        assert_eq!(
            [second.property("other"), second.property("jcr:uuid")],
            [Found::Absent, Found::Unknown]
        );
        assert!(
            second
                .child("part")
                .is_some_and(|part| !part.is_whole && part.child("inner").is_some())
        );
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
        fn fuzz_a_source_gives_its_nodes_or_a_fault(text in garbled(&[SAMPLE])) {
            let (branch, error) = read_text(&text);
            prop_assert_eq!(error.is_none(), branch.is_some_and(|branch| branch.node.is_whole));
        }
    }
}
