//! Files as people save them: decodes the bytes, and encodes new text the same way.

use encoding_rs::WINDOWS_1252;

/// The largest file that is read.
pub const MAX_FILE: usize = 32 << 20;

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

/// The text of a file, and how it was saved; or why it is not text.
pub fn decode(bytes: &[u8]) -> Result<(String, Encoding), String> {
    if bytes.len() > MAX_FILE {
        return Err(
            "the file is larger than the limit of 32 MiB; split it, and use `import`".into(),
        );
    }
    // With no mark, UTF-16 shows in the zero byte beside each ASCII character.
    let zeros = |parity| {
        bytes
            .iter()
            .skip(parity)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
            * 4
            > bytes.len()
    };
    let (units, mark) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err("the file is UTF-32; save it as UTF-8".into());
        }
        [0xef, 0xbb, 0xbf, ..] => (Units::Utf8, 3),
        [first @ 0xff, 0xfe, ..] | [first @ 0xfe, 0xff, ..] => (
            Units::Utf16 {
                big_endian: *first == 0xfe,
            },
            2,
        ),
        _ if bytes.contains(&0) && zeros(0) != zeros(1) => (
            Units::Utf16 {
                big_endian: zeros(0),
            },
            0,
        ),
        // Windows-1252 text almost never has a pair of bytes that is a character in UTF-8.
        _ if std::str::from_utf8(bytes).is_ok()
            || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) =>
        {
            (Units::Utf8, 0)
        }
        _ => (Units::Windows1252, 0),
    };
    let body = &bytes[mark..];
    let text = match units {
        Units::Utf8 => String::from_utf8(body.to_vec()).map_err(|error| {
            let line = body[..error.utf8_error().valid_up_to()].iter().filter(|&&byte| byte == b'\n').count() + 1;
            format!("line {line} is not valid UTF-8, though other parts of the file are; save all of it as UTF-8")
        })?,
        Units::Windows1252 => WINDOWS_1252.decode_without_bom_handling(body).0.into_owned(),
        Units::Utf16 { big_endian } => {
            let encoding = if big_endian { encoding_rs::UTF_16BE } else { encoding_rs::UTF_16LE };
            let text = encoding.decode_without_bom_handling_and_without_replacement(body);
            text.ok_or("the file looks like UTF-16 but is cut short or damaged; save it again")?.into_owned()
        }
    };
    if text.contains('\0') {
        return Err("this is not a text file: it has zero bytes".into());
    }
    Ok((
        text,
        Encoding {
            units,
            byte_order_mark: mark > 0,
        },
    ))
}

impl Encoding {
    /// `text` as bytes in this encoding; or why it cannot be.
    pub fn encode(self, text: &str) -> Result<Vec<u8>, String> {
        let text = if self.byte_order_mark {
            format!("\u{feff}{text}")
        } else {
            text.to_owned()
        };
        match self.units {
            Units::Utf8 => Ok(text.into_bytes()),
            Units::Utf16 { big_endian } => {
                let bytes = if big_endian {
                    u16::to_be_bytes
                } else {
                    u16::to_le_bytes
                };
                Ok(text.encode_utf16().flat_map(bytes).collect())
            }
            Units::Windows1252 => match WINDOWS_1252.encode(&text) {
                (bytes, _, false) => Ok(bytes.into_owned()),
                _ => Err(
                    "the new text has a character that Windows-1252 lacks; save the file as UTF-8"
                        .into(),
                ),
            },
        }
    }
}

/// The line end that `text` uses first.
pub fn line_end(text: &str) -> &'static str {
    match text.find(['\r', '\n']).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}
