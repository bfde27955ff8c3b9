//! Bytes to text and back, keeping the form in which a file was saved.

use super::{Error, Position};

pub const MAX_FILE_BYTES: u64 = 64 << 20;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Encoding {
    #[default]
    Utf8,
    Utf8WithBom,
    Utf16 {
        big_endian: bool,
        bom: bool,
    },
}

impl Encoding {
    fn detect(bytes: &[u8]) -> Self {
        match bytes {
            [0xEF, 0xBB, 0xBF, ..] => Self::Utf8WithBom,
            [0xFF, 0xFE, ..] => Self::Utf16 {
                big_endian: false,
                bom: true,
            },
            [0xFE, 0xFF, ..] => Self::Utf16 {
                big_endian: true,
                bom: true,
            },
            [1..=127, 0, ..] => Self::Utf16 {
                big_endian: false,
                bom: false,
            },
            [0, 1..=127, ..] => Self::Utf16 {
                big_endian: true,
                bom: false,
            },
            _ => Self::Utf8,
        }
    }

    /// Fails for UTF-16, which can be read here but stops brXM.
    pub fn require_utf8(self) -> Result<(), Error> {
        match self {
            Self::Utf8 | Self::Utf8WithBom => Ok(()),
            Self::Utf16 { .. } => Err(Error::new(
                Position::START,
                "the file is UTF-16, which brXM cannot read",
            )),
        }
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf8 => text.as_bytes().to_vec(),
            Self::Utf8WithBom => ["\u{feff}", text].concat().into_bytes(),
            Self::Utf16 { big_endian, bom } => {
                (bom.then_some(0xFEFF).into_iter().chain(text.encode_utf16()))
                    .flat_map(|unit| {
                        if big_endian {
                            unit.to_be_bytes()
                        } else {
                            unit.to_le_bytes()
                        }
                    })
                    .collect()
            }
        }
    }
}

/// The text without its byte-order mark. On failure the bytes come back with the error.
pub fn decode(mut bytes: Vec<u8>) -> Result<(String, Encoding), (Error, Vec<u8>)> {
    if bytes.starts_with(&[0xFF, 0xFE, 0, 0]) || bytes.starts_with(&[0, 0, 0xFE, 0xFF]) {
        return Err((
            Error::new(Position::START, "the file is UTF-32; save it as UTF-8"),
            Vec::new(),
        ));
    }
    let encoding = Encoding::detect(&bytes);
    if let Encoding::Utf16 { big_endian, bom } = encoding {
        let (pairs, odd_byte) = bytes[if bom { 2 } else { 0 }..].as_chunks();
        let unit = if big_endian {
            u16::from_be_bytes
        } else {
            u16::from_le_bytes
        };
        let units: Vec<_> = pairs.iter().copied().map(unit).collect();
        let Some(text) = String::from_utf16(&units)
            .ok()
            .filter(|_| odd_byte.is_empty())
        else {
            let text = String::from_utf16_lossy(&units);
            let at = Position::of(&text, text.find('\u{fffd}').unwrap_or(text.len()));
            return Err((
                Error::new(at, "damaged UTF-16; save the file as UTF-8"),
                text.into_bytes(),
            ));
        };
        return Ok((text, encoding));
    }
    if encoding == Encoding::Utf8WithBom {
        bytes.drain(..3);
    }
    String::from_utf8(bytes).map(|text| (text, encoding)).map_err(|error| {
        let valid = String::from_utf8_lossy(&error.as_bytes()[..error.utf8_error().valid_up_to()]);
        let message = "these bytes are not UTF-8 (a legacy encoding such as Windows-1252?); save the file as UTF-8";
        (Error::new(Position::of(&valid, valid.len()), message), error.as_bytes().to_vec())
    })
}
