//! Turns bytes into text and back, keeping the encoding in which a file was saved.

use super::{Position, TextError};

pub const MAX_FILE_BYTES: u64 = 64 << 20;

const BYTE_ORDER_MARK: &str = "\u{feff}";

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
        let utf16 = |big_endian, bom| Self::Utf16 { big_endian, bom };
        match bytes {
            [0xEF, 0xBB, 0xBF, ..] => Self::Utf8WithBom,
            [0xFF, 0xFE, ..] => utf16(false, true),
            [0xFE, 0xFF, ..] => utf16(true, true),
            [1..=127, 0, ..] => utf16(false, false),
            [0, 1..=127, ..] => utf16(true, false),
            _ => Self::Utf8,
        }
    }

    /// Fails for UTF-16, which can be read here but stops brXM.
    pub fn require_utf8(self) -> Result<(), TextError> {
        match self {
            Self::Utf8 | Self::Utf8WithBom => Ok(()),
            Self::Utf16 { .. } => Err(TextError::new(
                Position::START,
                "the file is UTF-16, which brXM cannot read",
            )),
        }
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf8 => text.as_bytes().to_vec(),
            Self::Utf8WithBom => [BYTE_ORDER_MARK, text].concat().into_bytes(),
            Self::Utf16 { big_endian, bom } => {
                let mark = if bom { BYTE_ORDER_MARK } else { "" };
                let to_bytes = if big_endian {
                    u16::to_be_bytes
                } else {
                    u16::to_le_bytes
                };
                let units = mark.encode_utf16().chain(text.encode_utf16());
                units.flat_map(to_bytes).collect()
            }
        }
    }
}

/// An error, with as much of the file as can still be searched for ASCII words.
type Undecodable = (TextError, Vec<u8>);

/// The text of a file, without its byte-order mark.
pub fn decode(mut bytes: Vec<u8>) -> Result<(String, Encoding), Undecodable> {
    if bytes.starts_with(&[0xFF, 0xFE, 0, 0]) || bytes.starts_with(&[0, 0, 0xFE, 0xFF]) {
        let error = TextError::new(Position::START, "the file is UTF-32; save it as UTF-8");
        return Err((error, Vec::new()));
    }
    let encoding = Encoding::detect(&bytes);
    let text = match encoding {
        Encoding::Utf8 => decode_utf8(bytes)?,
        Encoding::Utf8WithBom => {
            bytes.drain(..BYTE_ORDER_MARK.len());
            decode_utf8(bytes)?
        }
        Encoding::Utf16 {
            big_endian,
            bom: true,
        } => decode_utf16(&bytes[2..], big_endian)?,
        Encoding::Utf16 {
            big_endian,
            bom: false,
        } => decode_utf16(&bytes, big_endian)?,
    };
    Ok((text, encoding))
}

fn decode_utf8(bytes: Vec<u8>) -> Result<String, Undecodable> {
    const MESSAGE: &str = "these bytes are not UTF-8 (a legacy encoding such as Windows-1252?); save the file as UTF-8";
    String::from_utf8(bytes).map_err(|error| {
        let valid = String::from_utf8_lossy(&error.as_bytes()[..error.utf8_error().valid_up_to()]);
        let at = Position::at_offset(&valid, valid.len());
        (TextError::new(at, MESSAGE), error.into_bytes())
    })
}

fn decode_utf16(bytes: &[u8], big_endian: bool) -> Result<String, Undecodable> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let to_unit = if big_endian {
        u16::from_be_bytes
    } else {
        u16::from_le_bytes
    };
    let units: Vec<_> = pairs.iter().copied().map(to_unit).collect();
    if let Ok(text) = String::from_utf16(&units)
        && odd_byte.is_empty()
    {
        return Ok(text);
    }
    let text = String::from_utf16_lossy(&units);
    let damage = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(text.len());
    let error = TextError::new(
        Position::at_offset(&text, damage),
        "the file is damaged UTF-16; save the file as UTF-8",
    );
    Err((error, text.into_bytes()))
}
