//! Decodes files as editors save them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::{io::Read, path::Path};

use crate::error::{Error, Result};

const LARGEST_FILE: u64 = 256 << 20;

pub(crate) fn read_file(path: &Path) -> Result<String> {
    read_bytes(path).map(|bytes| decode(&bytes))
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let name = path.display().to_string();
    let file = std::fs::File::open(path).map_err(|error| unreadable(&name, &error))?;
    if file.metadata().is_ok_and(|metadata| metadata.len() > LARGEST_FILE) {
        return Err(oversized(&name));
    }
    read_stream(&name, file)
}

pub(crate) fn read_stream(name: &str, stream: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream
        .take(LARGEST_FILE + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| unreadable(name, &error))?;
    if bytes.len() as u64 > LARGEST_FILE {
        return Err(oversized(name));
    }
    Ok(bytes)
}

pub(crate) fn unreadable(name: &str, error: &std::io::Error) -> Error {
    Error::input(format!("cannot be read: {error}"), "check the path").located(name, None)
}

fn oversized(name: &str) -> Error {
    Error::input("the file is larger than 256 MiB", "check that this is the right file")
        .located(name, None)
}

/// Follows a byte-order mark. Without one: UTF-16 if the first character shows it, else UTF-8 if the
/// bytes are valid as such, else Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let guess: &'static Encoding = match bytes {
        [0, 1..=127, ..] => UTF_16BE,
        [1..=127, 0, ..] => UTF_16LE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    guess.decode(bytes).0.into_owned()
}

/// Replaces comments and trailing commas by spaces, so that lines and columns stay as they were.
pub(super) fn blank_extras(text: &str) -> String {
    let mut bytes = text.as_bytes().to_vec();
    let mut comma = None;
    let mut previous = b' ';
    let mut i = 0;
    while i < bytes.len() {
        let comment = match bytes[i..] {
            [b'/', b'/', ..] => Some(text[i..].find(['\n', '\r']).unwrap_or(text.len() - i)),
            [b'/', b'*', ..] => text[i + 2..].find("*/").map(|end| end + 4),
            _ => None,
        };
        if let Some(length) = comment {
            bytes[i..i + length]
                .iter_mut()
                .filter(|byte| **byte != b'\n')
                .for_each(|byte| *byte = b' ');
            i += length;
            continue;
        }
        let byte = bytes[i];
        if byte == b'/' {
            // An unclosed comment or a stray slash: the parser reports it.
            break;
        }
        if !byte.is_ascii_whitespace() {
            if let (b']' | b'}', Some(position)) = (byte, comma) {
                bytes[position] = b' ';
            }
            comma = (byte == b',' && !b"[{,".contains(&previous)).then_some(i);
            previous = byte;
        }
        i = if byte == b'"' { end_of_string(&bytes, i) } else { i + 1 };
    }
    String::from_utf8(bytes).unwrap_or_else(|_| text.to_owned())
}

/// The offset just after the string that opens at `start`.
pub(super) fn end_of_string(bytes: &[u8], start: usize) -> usize {
    let mut i = start + 1;
    while i < bytes.len() && bytes[i] != b'"' {
        i += if bytes[i] == b'\\' { 2 } else { 1 };
    }
    (i + 1).min(bytes.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn encodings_give_the_same_text() {
        let text = "{\"piñón\": \"20 µm\"}";
        let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [
            [&[0xEF, 0xBB, 0xBF], text.as_bytes()].concat(),
            [&[0xFF, 0xFE], &utf16[..]].concat(),
            utf16,
            WINDOWS_1252.encode(text).0.into_owned(),
        ] {
            assert_eq!(decode(&bytes), text);
        }
    }

    #[test]
    fn extras_are_blanked_outside_strings_only() {
        assert_eq!(
            blank_extras("[\"a//,]\", /*ñ\n*/ 1, // c\n]"),
            "[\"a//,]\",     \n   1      \n]"
        );
        assert_eq!(blank_extras("[,]"), "[,]");
    }
}
