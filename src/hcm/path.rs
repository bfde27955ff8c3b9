//! Names and absolute paths of repository nodes.

use std::fmt;

use smol_str::SmolStr;

/// A string that is cheap to clone, for the names of nodes and properties and for values.
pub type Name = SmolStr;

pub const CONFIGURATION: &str = "/hippo:configuration";

/// An absolute path with one leading slash, no trailing slash, and no `[1]`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodePath(SmolStr);

/// `name[1]` is the same node as `name`.
pub fn without_first_index(name: &str) -> &str {
    name.strip_suffix("[1]").unwrap_or(name)
}

pub(super) fn segments_of(path: &str) -> impl Iterator<Item = &str> {
    path.split('/').filter(|segment| !segment.is_empty())
}

impl NodePath {
    pub fn root() -> Self {
        Self::from_static("/")
    }

    /// The path must be in normal form already.
    pub const fn from_static(path: &'static str) -> Self {
        Self(SmolStr::new_static(path))
    }

    /// Accepts what people type: missing, doubled and trailing slashes.
    pub fn new(text: &str) -> Self {
        Self::root().join(text)
    }

    pub fn is_root(&self) -> bool {
        self.0 == "/"
    }

    pub fn join(&self, relative: &str) -> Self {
        let mut path = String::with_capacity(self.len() + relative.len());
        path.push_str(self.trim_end_matches('/'));
        for segment in segments_of(relative) {
            path.push('/');
            path.push_str(without_first_index(segment));
        }
        if path.is_empty() {
            Self::root()
        } else {
            Self(path.into())
        }
    }

    /// Like `join`, but follows `.` and `..` as a repository does.
    pub fn resolve(&self, relative: &str) -> Self {
        let mut names: Vec<_> = self.segments().collect();
        for segment in segments_of(relative) {
            match segment {
                "." => {}
                ".." => _ = names.pop(),
                name => names.push(name),
            }
        }
        Self::new(&names.join("/"))
    }

    pub fn child(&self, name: &str) -> Self {
        let parent = if self.is_root() { "" } else { &self.0 };
        Self([parent, "/", name].concat().into())
    }

    pub fn parent(&self) -> Option<Self> {
        match self.0.rsplit_once('/')? {
            (_, "") => None,
            ("", _) => Some(Self::root()),
            (parent, _) => Some(Self(parent.into())),
        }
    }

    /// From the parent up to the root.
    pub fn ancestors(&self) -> impl Iterator<Item = Self> + use<> {
        std::iter::successors(self.parent(), Self::parent)
    }

    /// The last segment, which is empty for the root.
    pub fn name(&self) -> &str {
        self.0.rsplit('/').next().unwrap_or_default()
    }

    pub fn segments(&self) -> impl Iterator<Item = &str> {
        segments_of(&self.0)
    }

    pub fn depth(&self) -> usize {
        if self.is_root() {
            return 0;
        }
        self.0.bytes().filter(|byte| *byte == b'/').count()
    }

    /// The rest of this path, if it is the other one or lies below it.
    pub fn relative_to(&self, ancestor: &str) -> Option<&str> {
        match self.0.strip_prefix(ancestor.trim_end_matches('/'))? {
            "" => Some(""),
            rest => rest.strip_prefix('/'),
        }
    }

    /// Whether this path is the other one or lies below it.
    pub fn is_within(&self, ancestor: &str) -> bool {
        self.relative_to(ancestor).is_some()
    }

    /// Where this node is after the subtree at `from` has moved to `to`. `None` if it is not in that subtree.
    pub fn moved(&self, from: &Self, to: &Self) -> Option<Self> {
        self.relative_to(from).map(|rest| to.join(rest))
    }
}

impl std::ops::Deref for NodePath {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for NodePath {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}
