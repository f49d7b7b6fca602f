//! Reading a large text file line by line, however it was compressed or saved.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs::{Decoder, Encoding, UTF_8};

use super::compression::{BUFFER_SIZE, Stream, decompress, peek};
use super::decode::utf16_without_mark;

/// Opens a file, plain or compressed with gzip, bzip2, xz or Zstandard, as lines without a byte-order mark.
pub fn open(path: &Path) -> io::Result<Box<dyn BufRead + Send>> {
    Ok(Box::new(BufReader::with_capacity(BUFFER_SIZE, as_lines(Box::new(File::open(path)?))?)))
}

fn as_lines(stream: Stream) -> io::Result<Stream> {
    let (head, mut stream) = peek(decompress(stream)?.0, 256)?;
    let marked = Encoding::for_bom(&head);
    stream.read_exact(&mut [0; 3][..marked.map_or(0, |(_, length)| length)])?;
    let encoding = marked.map(|(encoding, _)| encoding).or_else(|| utf16_without_mark(&head));
    if let Some(utf16) = encoding.filter(|&encoding| encoding != UTF_8) {
        let decoder = Some(utf16.new_decoder_without_bom_handling());
        stream = Box::new(Transcoder { stream, decoder, decoded: Cursor::default() });
    }
    let (head, stream) = peek(stream, BUFFER_SIZE)?;
    let inside = &head[..head.len().saturating_sub(1)];
    let ends_lines_with_cr = inside.contains(&b'\r') && !head.contains(&b'\n');
    Ok(if ends_lines_with_cr { Box::new(CarriageReturns(stream)) } else { stream })
}

/// Reads UTF-16 as UTF-8.
struct Transcoder {
    stream: Stream,
    /// `None` after the end of the stream.
    decoder: Option<Decoder>,
    decoded: Cursor<String>,
}

impl Read for Transcoder {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoded.fill_buf()?.is_empty()
            && let Some(decoder) = &mut self.decoder
        {
            let mut chunk = [0; 8192];
            let length = self.stream.read(&mut chunk)?;
            let mut text = String::with_capacity(decoder.max_utf8_buffer_length(length).unwrap_or_default());
            // The capacity is that of the worst case, so the whole chunk is consumed.
            _ = decoder.decode_to_string(&chunk[..length], &mut text, length == 0);
            self.decoded = Cursor::new(text);
            if length == 0 {
                self.decoder = None;
            }
        }
        self.decoded.read(buffer)
    }
}

/// Reads CR as LF.
struct CarriageReturns(Stream);

impl Read for CarriageReturns {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.0.read(buffer)?;
        buffer[..length].iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
        Ok(length)
    }
}
