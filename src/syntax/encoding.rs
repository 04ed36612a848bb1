//! Files as people save them: decodes the bytes, and encodes new text the same way.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The largest file that is read.
pub const MAX_FILE: usize = 32 << 20;

/// How the characters of a file are written as bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Units {
    Utf8,
    Windows1252,
    Utf16 { big_endian: bool },
}

/// How a file was saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    units: Units,
    byte_order_mark: bool,
}

/// Why bytes are not text, or text cannot be saved as they were.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum EncodingError {
    #[error("the file is larger than the limit of 32 MiB; split it, and use `import`")]
    TooLarge,
    #[error("the file is UTF-32; save it as UTF-8")]
    Utf32,
    #[error(
        "line {line} is not valid UTF-8, though other parts of the file are; save all of it as UTF-8"
    )]
    PartlyUtf8 { line: usize },
    #[error("the file looks like UTF-16 but is cut short or damaged; save it again")]
    DamagedUtf16,
    #[error("this is not a text file: it has zero bytes")]
    NotText,
    #[error("the new text has a character that Windows-1252 lacks; save the file as UTF-8")]
    NotInWindows1252,
}

/// The units that a byte-order mark at the start of `bytes` announces, and its length.
fn marked_units(bytes: &[u8]) -> Result<Option<(Units, usize)>, EncodingError> {
    Ok(match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return Err(EncodingError::Utf32),
        [0xef, 0xbb, 0xbf, ..] => Some((Units::Utf8, 3)),
        [0xff, 0xfe, ..] => Some((Units::Utf16 { big_endian: false }, 2)),
        [0xfe, 0xff, ..] => Some((Units::Utf16 { big_endian: true }, 2)),
        _ => None,
    })
}

/// The likeliest units of a file that has no byte-order mark.
fn guessed_units(bytes: &[u8]) -> Units {
    if bytes.is_ascii() && !bytes.contains(&0) {
        return Units::Utf8;
    }
    // UTF-16 shows in the zero byte beside each ASCII character.
    let has_many_zeros = |parity| {
        let halves = bytes.iter().skip(parity).step_by(2);
        halves.filter(|&&byte| byte == 0).count() * 4 > bytes.len()
    };
    let big_endian = has_many_zeros(0);
    if big_endian != has_many_zeros(1) {
        return Units::Utf16 { big_endian };
    }
    // Windows-1252 text almost never has a pair of bytes that is a character in UTF-8.
    let has_utf8 = bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    if has_utf8 || bytes.is_ascii() {
        Units::Utf8
    } else {
        Units::Windows1252
    }
}

impl Units {
    fn decode(self, bytes: &[u8]) -> Result<String, EncodingError> {
        match self {
            Self::Utf8 => std::str::from_utf8(bytes)
                .map(str::to_owned)
                .map_err(|error| {
                    let valid = &bytes[..error.valid_up_to()];
                    let line = valid.iter().filter(|&&byte| byte == b'\n').count() + 1;
                    EncodingError::PartlyUtf8 { line }
                }),
            Self::Windows1252 => Ok(WINDOWS_1252
                .decode_without_bom_handling(bytes)
                .0
                .into_owned()),
            Self::Utf16 { big_endian } => {
                let encoding = if big_endian { UTF_16BE } else { UTF_16LE };
                let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
                Ok(text.ok_or(EncodingError::DamagedUtf16)?.into_owned())
            }
        }
    }
}

/// The text of a file, and how it was saved.
pub fn decode(bytes: &[u8]) -> Result<(String, Encoding), EncodingError> {
    if bytes.len() > MAX_FILE {
        return Err(EncodingError::TooLarge);
    }
    let (units, mark) = marked_units(bytes)?.unwrap_or_else(|| (guessed_units(bytes), 0));
    let text = units.decode(&bytes[mark..])?;
    if text.contains('\0') {
        return Err(EncodingError::NotText);
    }
    let byte_order_mark = mark > 0;
    Ok((
        text,
        Encoding {
            units,
            byte_order_mark,
        },
    ))
}

impl Encoding {
    /// `text` as bytes in this encoding.
    pub fn encode(self, text: &str) -> Result<Vec<u8>, EncodingError> {
        let mark = if self.byte_order_mark { "\u{feff}" } else { "" };
        let text = format!("{mark}{text}");
        match self.units {
            Units::Utf8 => Ok(text.into_bytes()),
            Units::Utf16 { big_endian: true } => {
                Ok(text.encode_utf16().flat_map(u16::to_be_bytes).collect())
            }
            Units::Utf16 { big_endian: false } => {
                Ok(text.encode_utf16().flat_map(u16::to_le_bytes).collect())
            }
            Units::Windows1252 => match WINDOWS_1252.encode(&text) {
                (bytes, _, false) => Ok(bytes.into_owned()),
                (_, _, true) => Err(EncodingError::NotInWindows1252),
            },
        }
    }
}

/// The first line end in `text`: CRLF, CR or LF. It is LF if there is none.
pub fn line_end(text: &str) -> &'static str {
    match text.find(['\r', '\n']).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}
