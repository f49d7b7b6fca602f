//! Undoes gzip, bzip2, xz and Zstandard compression, which is told by the first bytes and not by the name.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use liblzma::bufread::XzDecoder;

pub(super) const BUFFER_SIZE: usize = 64 << 10;
/// The largest window that `zstd --long` writes. Only as much of it as the content fills takes up memory.
const ZSTD_WINDOW_LOG: u32 = if usize::BITS == 64 { 31 } else { 30 };

pub(super) type Stream = Box<dyn Read + Send>;
type Compressed = BufReader<Stream>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Compression {
    None,
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

/// Returns the plain bytes of `stream`, and how they were compressed.
pub(super) fn decompress(stream: Stream) -> io::Result<(Stream, Compression)> {
    let (head, stream) = peek(stream, 10)?;
    let buffered = |stream| BufReader::with_capacity(BUFFER_SIZE, stream);
    Ok(match head[..] {
        [0x1F, 0x8B, ..] => (Frames::<GzDecoder<_>>::open(buffered(stream))?, Compression::Gzip),
        // Text may start with these letters too, so the mark of a block or of the end must follow.
        [b'B', b'Z', b'h', b'1'..=b'9', ref mark @ ..] if mark == b"1AY&SY" || mark == b"\x17\x72\x45\x38\x50\x90" => {
            (Frames::<BzDecoder<_>>::open(buffered(stream))?, Compression::Bzip2)
        }
        // Padding is part of this format, so its own decoder passes over it.
        [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => {
            (Box::new(XzDecoder::new_multi_decoder(buffered(stream))), Compression::Xz)
        }
        // The second form is a skippable frame, which pzstd writes first.
        [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => {
            (Frames::<zstd::Decoder<'static, _>>::open(buffered(stream))?, Compression::Zstd)
        }
        _ => (stream, Compression::None),
    })
}

/// Returns the first bytes and a stream that still holds them. It does not seek, so it works on a pipe.
pub(super) fn peek(mut stream: Stream, length: usize) -> io::Result<(Vec<u8>, Stream)> {
    let mut head = Vec::with_capacity(length);
    stream.by_ref().take(length as u64).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(stream))))
}

/// A decoder that stops at the end of one frame, which gzip calls a member and bzip2 a stream.
trait FrameDecoder: Read + Send + Sized + 'static {
    fn start(input: Compressed) -> io::Result<Self>;
    fn into_rest(self) -> Compressed;
}

impl FrameDecoder for GzDecoder<Compressed> {
    fn start(input: Compressed) -> io::Result<Self> {
        Ok(Self::new(input))
    }

    fn into_rest(self) -> Compressed {
        self.into_inner()
    }
}

impl FrameDecoder for BzDecoder<Compressed> {
    fn start(input: Compressed) -> io::Result<Self> {
        Ok(Self::new(input))
    }

    fn into_rest(self) -> Compressed {
        self.into_inner()
    }
}

impl FrameDecoder for zstd::Decoder<'static, Compressed> {
    fn start(input: Compressed) -> io::Result<Self> {
        let mut decoder = Self::with_buffer(input)?.single_frame();
        decoder.window_log_max(ZSTD_WINDOW_LOG)?;
        Ok(decoder)
    }

    fn into_rest(self) -> Compressed {
        self.into_inner()
    }
}

/// Reads frame after frame, as parallel compressors write them, and passes over the zeros with which bsdtar fills its
/// last block on a pipe. The libraries' own readers of many frames take those zeros for damage.
struct Frames<D> {
    /// `None` after the last frame.
    decoder: Option<D>,
}

impl<D: FrameDecoder> Frames<D> {
    fn open(input: Compressed) -> io::Result<Stream> {
        Ok(Box::new(Self { decoder: Some(D::start(input)?) }))
    }
}

impl<D: FrameDecoder> Read for Frames<D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            let length = decoder.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            if let Some(mut rest) = self.decoder.take().map(D::into_rest)
                && has_more_than_zeros(&mut rest)?
            {
                self.decoder = Some(D::start(rest)?);
            }
        }
        Ok(0)
    }
}

/// Consumes zeros, and tells whether anything follows them.
fn has_more_than_zeros(input: &mut Compressed) -> io::Result<bool> {
    loop {
        let bytes = input.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => input.consume(zeros),
        }
    }
}
