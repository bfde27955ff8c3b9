//! Absolute paths of repository nodes.

use std::fmt;

use smol_str::SmolStr;

pub type Name = SmolStr;

pub const CONFIGURATION: &str = "/hippo:configuration";

/// Normalised: one leading slash, none trailing, and no `[1]`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodePath(SmolStr);

/// By byte, which for names as short as these is quicker than `split`.
fn take_segment<'p>(path: &mut &'p str) -> Option<&'p str> {
    let rest = &path[path.bytes().position(|byte| byte != b'/')?..];
    let segment;
    (segment, *path) = rest.split_at(
        rest.bytes()
            .position(|byte| byte == b'/')
            .unwrap_or(rest.len()),
    );
    Some(segment)
}

/// `name[1]` is the same node as `name`.
#[inline]
pub(super) fn without_first_index(name: &str) -> &str {
    if name.as_bytes().last() == Some(&b']') {
        name.strip_suffix("[1]").unwrap_or(name)
    } else {
        name
    }
}

impl NodePath {
    pub fn root() -> Self {
        Self(SmolStr::new_static("/"))
    }

    /// For a path that is normalised already. Its copies share no counter, so threads do not contend for one.
    pub const fn fixed(path: &'static str) -> Self {
        Self(SmolStr::new_static(path))
    }

    /// Accepts what people type: missing, doubled and trailing slashes.
    pub fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let is_normal = matches!(bytes, [b'/', .., last] if *last != b'/')
            && !bytes.windows(2).fold(false, |found, pair| {
                found | (pair == b"//") | (pair[1] == b']')
            });
        if is_normal {
            Self(text.into())
        } else {
            Self::root().join(text)
        }
    }

    pub fn join(&self, relative: &str) -> Self {
        let mut path = self.0.trim_end_matches('/').to_owned();
        for segment in relative.split('/').filter(|segment| !segment.is_empty()) {
            path.extend(["/", without_first_index(segment)]);
        }
        if path.is_empty() {
            Self::root()
        } else {
            Self(path.into())
        }
    }

    /// As `join`, with `.` and `..` followed as a repository does.
    pub fn resolve(&self, relative: &str) -> Self {
        let mut names: Vec<_> = self.segments().collect();
        for segment in relative.split('/') {
            match segment {
                "" | "." => {}
                ".." => _ = names.pop(),
                name => names.push(name),
            }
        }
        Self::new(&names.join("/"))
    }

    pub fn child(&self, name: &str) -> Self {
        Self(
            [if self.0.len() == 1 { "" } else { &self.0 }, "/", name]
                .concat()
                .into(),
        )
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

    pub fn name(&self) -> &str {
        &self.0[self
            .0
            .bytes()
            .rposition(|byte| byte == b'/')
            .map_or(0, |slash| slash + 1)..]
    }

    pub fn segments(&self) -> impl Iterator<Item = &str> {
        let mut rest = self.0.as_str();
        std::iter::from_fn(move || take_segment(&mut rest))
    }

    pub fn depth(&self) -> usize {
        if self.0.len() == 1 {
            0
        } else {
            self.0.bytes().filter(|byte| *byte == b'/').count()
        }
    }

    /// The rest of this path, if it is the other one or lies below it.
    pub fn below(&self, ancestor: &str) -> Option<&str> {
        match self.0.strip_prefix(ancestor.trim_end_matches('/'))? {
            "" => Some(""),
            rest => rest.strip_prefix('/'),
        }
    }

    pub fn is_within(&self, ancestor: &str) -> bool {
        self.below(ancestor).is_some()
    }

    pub fn moved(&self, from: &Self, to: &Self) -> Option<Self> {
        self.below(from).map(|rest| to.join(rest))
    }
}

impl std::ops::Deref for NodePath {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for NodePath {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}
