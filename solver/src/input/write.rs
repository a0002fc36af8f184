//! Writes JSON with its numbers formatted on every thread. They are most of the work of a long result.

use std::cell::RefCell;
use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;
use serde::Serialize;
use serde_json::ser::{CompactFormatter, Formatter};

/// The numbers that one thread formats at a time.
const NUMBERS_IN_CHUNK: usize = 2048;
/// The numbers that are held before they are written. It bounds the memory that the writer takes.
const MOST_NUMBERS_HELD: usize = 16 * NUMBERS_IN_CHUNK;

/// Writes JSON piece by piece, with the same bytes as `serde_json::to_writer`.
pub(crate) struct JsonWriter<'a>(RefCell<Buffer<'a>>);

impl<'a> JsonWriter<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self(RefCell::new(Buffer {
            out,
            text: Vec::new(),
            numbers: Vec::new(),
            chunks: Vec::new(),
        }))
    }

    /// Adds text as it stands, such as the comma between two values.
    pub fn punctuation(&self, text: &str) {
        self.0.borrow_mut().text.extend_from_slice(text.as_bytes());
    }

    pub fn value(&self, value: &impl Serialize) -> io::Result<()> {
        let mut serializer =
            serde_json::Serializer::with_formatter(SharedBuffer(&self.0), SharedBuffer(&self.0));
        Ok(value.serialize(&mut serializer)?)
    }

    /// Writes what is still held.
    pub fn finish(self) -> io::Result<()> {
        self.0.into_inner().flush()
    }
}

/// JSON that has not been written yet, with its numbers apart from its text.
struct Buffer<'a> {
    out: &'a mut dyn Write,
    text: Vec<u8>,
    numbers: Vec<HeldNumber>,
    /// The finished text of each chunk of numbers. These are kept so that their memory is used again.
    chunks: Vec<Vec<u8>>,
}

struct HeldNumber {
    /// The stretch of the buffer's text that lies between the previous number and this one.
    text_before: Range<usize>,
    value: f64,
}

impl Buffer<'_> {
    /// The offset of the text that follows the last number.
    fn tail_start(&self) -> usize {
        self.numbers.last().map_or(0, |number| number.text_before.end)
    }

    fn flush(&mut self) -> io::Result<()> {
        let text = &self.text;
        self.chunks.resize_with(self.numbers.len().div_ceil(NUMBERS_IN_CHUNK), Vec::new);
        let work = self.chunks.par_iter_mut().zip(self.numbers.par_chunks(NUMBERS_IN_CHUNK));
        work.try_for_each(|(chunk, numbers)| format_chunk(chunk, numbers, text))?;
        for chunk in &self.chunks {
            self.out.write_all(chunk)?;
        }
        self.out.write_all(&self.text[self.tail_start()..])?;
        self.text.clear();
        self.numbers.clear();
        Ok(())
    }
}

/// Fills `chunk` with some numbers, each after its part of `text`.
fn format_chunk(chunk: &mut Vec<u8>, numbers: &[HeldNumber], text: &[u8]) -> io::Result<()> {
    chunk.clear();
    for number in numbers {
        match &text[number.text_before.clone()] {
            [comma] => chunk.push(*comma),
            longer => chunk.extend_from_slice(longer),
        }
        CompactFormatter.write_f64(chunk, number.value)?;
    }
    Ok(())
}

/// Serves a serializer both as its writer, which takes the text, and as its formatter, which takes the
/// numbers.
struct SharedBuffer<'a, 'b>(&'a RefCell<Buffer<'b>>);

impl Write for SharedBuffer<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().text.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.borrow_mut().flush()
    }
}

impl Formatter for SharedBuffer<'_, '_> {
    /// Most of the text is these commas, and a push is far quicker than the copy of a slice.
    #[inline]
    fn begin_array_value<W: Write + ?Sized>(&mut self, _: &mut W, first: bool) -> io::Result<()> {
        if !first {
            self.0.borrow_mut().text.push(b',');
        }
        Ok(())
    }

    #[inline]
    fn write_f64<W: Write + ?Sized>(&mut self, _: &mut W, value: f64) -> io::Result<()> {
        let buffer = &mut *self.0.borrow_mut();
        let text_before = buffer.tail_start()..buffer.text.len();
        buffer.numbers.push(HeldNumber { text_before, value });
        if buffer.numbers.len() == MOST_NUMBERS_HELD { buffer.flush() } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bytes_are_those_of_serde_json_at_every_length() {
        for count in [0, 1, NUMBERS_IN_CHUNK, MOST_NUMBERS_HELD, MOST_NUMBERS_HELD + 1] {
            let numbers: Vec<_> = (0..count).map(|i| (i % 7 > 0).then(|| 1.0 / i as f64)).collect();
            let value = ("a\"", 1.5, numbers, [2, 3]);
            let mut ours = Vec::new();
            let writer = JsonWriter::new(&mut ours);
            writer.value(&value).unwrap();
            writer.finish().unwrap();
            assert_eq!(ours, serde_json::to_vec(&value).unwrap());
        }
    }
}
