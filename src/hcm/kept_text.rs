//! The text of a source, kept for edits and comparisons. Few are ever needed again, so most are kept compressed.

use std::borrow::Cow;
use std::sync::OnceLock;

#[derive(Debug)]
pub(super) struct KeptText {
    length: usize,
    packed: Option<Box<[u8]>>,
    /// Set unless the text is packed and has not been borrowed yet.
    plain: OnceLock<String>,
}

impl KeptText {
    pub fn plain(text: String) -> Self {
        Self {
            length: text.len(),
            packed: None,
            plain: text.into(),
        }
    }

    pub fn pack_if_longer(&mut self, than: usize) {
        if let Some(text) = self.plain.get().filter(|text| text.len() > than) {
            self.packed = Some(lz4_flex::compress(text.as_bytes()).as_slice().into());
            self.plain.take();
        }
    }

    fn unpacked(&self) -> String {
        let bytes = lz4_flex::decompress(self.packed.as_deref().unwrap_or_default(), self.length);
        bytes
            .ok()
            .and_then(|bytes| String::from_utf8(bytes).ok())
            .expect("it was packed here, as text")
    }

    /// From here on it takes its full size.
    pub fn as_str(&self) -> &str {
        self.plain.get_or_init(|| self.unpacked())
    }

    /// It stays as small as it was.
    pub fn peek(&self) -> Cow<'_, str> {
        self.plain
            .get()
            .map_or_else(|| self.unpacked().into(), Cow::from)
    }

    pub fn is(&self, bytes: &[u8]) -> bool {
        self.length == bytes.len() && self.peek().as_bytes() == bytes
    }
}
