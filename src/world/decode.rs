//! Turns files, as people save them, into text with `\n` line ends.
//!
//! A byte-order mark settles the encoding. Without one the order is the encoding that the user
//! named, the one that a page declares, UTF-16 by its zero bytes, UTF-8, and last a guess, which
//! the caller reports.

use std::borrow::Cow;
use std::fs::{File, OpenOptions};
use std::io::{self, Read};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use dvr_runtime::format::printable;
use encoding_rs::{Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How much of a file decides whether it is text, and in which legacy encoding.
const SAMPLE_BYTES: usize = 1 << 16;
/// With this many bytes outside ASCII, the detector's statistics are trusted.
const ENOUGH_EVIDENCE: usize = 32;

/// What is known about the encoding of a file that has no byte-order mark.
#[derive(Clone, Copy, Debug)]
pub enum Hint {
    /// Nothing.
    Detect,
    /// It is this one, unless the file is valid UTF-8.
    Fallback(&'static Encoding),
    /// The file says that it is this one, which holds unless the bytes rule it out.
    Declared(&'static Encoding),
    /// It is this one.
    Certain(&'static Encoding),
}

/// A file's text.
#[derive(Debug)]
pub struct Decoded {
    pub text: String,
    pub encoding: &'static Encoding,
    doubt: Option<Doubt>,
}

/// Why a text may have been read in the wrong encoding.
#[derive(Clone, Copy, Debug)]
enum Doubt {
    Guessed(&'static Encoding),
    Misdeclared { declared: &'static Encoding, used: &'static Encoding },
    MayBeUtf8(&'static Encoding),
    Damaged { declared: &'static Encoding, line: usize },
}

impl Decoded {
    /// What to tell the user about the file called `name`, if its encoding is in doubt.
    pub fn note(&self, name: &str) -> Option<String> {
        let reason = match self.doubt? {
            Doubt::Guessed(used) => format!("is not UTF-8, so it was read as {}", used.name()),
            Doubt::Misdeclared { declared, used } => {
                format!(
                    "is not the {} that it declares, so it was read as {}",
                    declared.name(),
                    used.name()
                )
            }
            Doubt::Damaged { declared, line } => {
                format!("has bytes in line {line} that are not the {} it declares", declared.name())
            }
            Doubt::MayBeUtf8(declared) => {
                format!("may be UTF-8, but was read as the {} that it declares", declared.name())
            }
        };
        Some(format!("{} {reason}; `--encoding` names another", printable(name)))
    }
}

/// Opens a file to read it.
pub fn open(path: &Path) -> io::Result<File> {
    open_as(File::options().read(true), path)
}

/// Opens a file. For a folder, a system would fail only later, or for a wrong reason.
pub fn open_as(options: &OpenOptions, path: &Path) -> io::Result<File> {
    if path.is_dir() {
        return Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a folder, not a file"));
    }
    options.open(path)
}

/// The most bytes that a read may give, and what errors call that limit.
#[derive(Clone, Copy)]
pub struct Limit {
    pub bytes: usize,
    pub name: &'static str,
}

impl Limit {
    /// The limit on a program's source.
    pub const SOURCE: Limit = Limit { bytes: 64 << 20, name: "source" };

    /// Reads to the end, unless that passes the limit.
    pub fn read(self, reader: impl Read) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        reader.take((self.bytes as u64).saturating_add(1)).read_to_end(&mut bytes)?;
        self.check(bytes.len()).map(|()| bytes)
    }

    pub fn check(self, bytes: usize) -> io::Result<()> {
        if bytes > self.bytes {
            let message = format!("it passes the {} limit of {} MiB", self.name, self.bytes >> 20);
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
        }
        Ok(())
    }
}

/// Decodes a whole file. Fails if it is not text.
pub fn decode(bytes: &[u8], hint: Hint) -> io::Result<Decoded> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(invalid("it is UTF-32; save it as UTF-8".into()));
    }
    check_room_for_copies(bytes)?;
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let known = marked.or_else(|| match hint {
        Hint::Declared(encoding) if is_credible(bytes, encoding) => Some(encoding),
        Hint::Certain(encoding) => Some(encoding),
        Hint::Fallback(encoding) => unmarked_unicode(bytes).or(Some(encoding)),
        Hint::Detect | Hint::Declared(_) => unmarked_unicode(bytes),
    });
    let encoding = known.unwrap_or_else(|| guess_legacy(bytes));
    let (text, is_malformed) = encoding.decode_without_bom_handling(bytes);
    // Editors have been known to add a second mark, and DOS ended its files with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    if looks_binary(text, known.is_none()) {
        return Err(invalid("it is a binary file, not text".into()));
    }
    let text = unify_line_ends(text);
    let line = || text.split('\u{fffd}').next().unwrap_or_default().matches('\n').count() + 1;
    let doubt = match hint {
        Hint::Declared(declared) if is_malformed && declared == encoding => {
            Some(Doubt::Damaged { declared, line: line() })
        }
        _ if is_malformed => {
            return Err(invalid(format!("line {} is not valid {}", line(), encoding.name())));
        }
        Hint::Declared(declared) if marked.is_none() => doubt_of(declared, encoding, bytes),
        _ => known.is_none().then_some(Doubt::Guessed(encoding)),
    };
    Ok(Decoded { text: text.into_owned(), encoding, doubt })
}

/// Decodes a line of input, with or without its end. Any bytes will do.
pub fn decode_line(bytes: &[u8], named: Option<&'static Encoding>) -> Decoded {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    let bytes = bytes.strip_suffix(b"\n").unwrap_or(bytes);
    let bytes = bytes.strip_suffix(b"\r").unwrap_or(bytes);
    if let Ok(text) = str::from_utf8(bytes) {
        return Decoded { text: text.to_owned(), encoding: UTF_8, doubt: None };
    }
    let encoding = named.unwrap_or_else(|| guess_legacy(bytes));
    let text = encoding.decode_without_bom_handling(bytes).0.into_owned();
    Decoded { text, encoding, doubt: named.is_none().then_some(Doubt::Guessed(encoding)) }
}

/// Replaces each CRLF and each CR with `\n`.
pub fn unify_line_ends(text: &str) -> Cow<'_, str> {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}

/// Fails unless the allocator has room for the copies of a long file, which cannot report failure.
fn check_room_for_copies(bytes: &[u8]) -> io::Result<()> {
    const LONG: usize = 1 << 20;
    /// The system may refuse a larger block although it has room for the copies.
    const MOST: usize = 1 << 30;
    if bytes.len() >= LONG {
        // Up to three copies exist at once, and in another encoding each byte may become three.
        let factor = if str::from_utf8(bytes).is_ok() { 3 } else { 9 };
        let mut block = Vec::<u8>::new();
        block.try_reserve_exact(bytes.len().saturating_mul(factor).min(MOST))?;
        // The optimiser would drop an allocation that nothing uses.
        std::hint::black_box(&mut block);
    }
    Ok(())
}

fn invalid(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message)
}

fn sample(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(SAMPLE_BYTES)]
}

/// Whether the bytes are in an encoding, but for a few strays, which must not garble the rest.
fn is_credible(bytes: &[u8], encoding: &'static Encoding) -> bool {
    /// How many sound characters outside ASCII outweigh one that is not.
    const ODDS: usize = 2;
    let (text, is_malformed) = encoding.decode_without_bom_handling(bytes);
    let broken = text.matches('\u{fffd}').count();
    let sound = text.chars().filter(|character| !character.is_ascii()).count() - broken;
    // Japanese in another encoding is nearly valid Shift_JIS, so only UTF-8 is forgiven.
    !is_malformed || encoding == UTF_8 && sound >= ODDS * broken
}

/// An editor saves a page in another encoding without changing what the page declares.
fn doubt_of(declared: &'static Encoding, used: &'static Encoding, bytes: &[u8]) -> Option<Doubt> {
    if used != declared {
        return Some(Doubt::Misdeclared { declared, used });
    }
    let may_be_utf8 = declared != UTF_8 && !bytes.is_ascii() && str::from_utf8(bytes).is_ok();
    may_be_utf8.then_some(Doubt::MayBeUtf8(declared))
}

/// UTF-16 if the zero bytes of its ASCII characters show, else UTF-8 if the bytes are that.
fn unmarked_unicode(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros =
        |side| sample(bytes).iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    let is_wide = bytes.len().is_multiple_of(2) && even.abs_diff(odd) > sample(bytes).len() / 8;
    match is_wide {
        true if odd > even => Some(UTF_16LE),
        true => Some(UTF_16BE),
        false => str::from_utf8(bytes).is_ok().then_some(UTF_8),
    }
}

/// Whether there is a zero byte or, in text that is doubtful anyway, many control characters.
fn looks_binary(text: &str, is_guessed: bool) -> bool {
    let start = sample(text.as_bytes());
    let is_odd = |byte: &&u8| byte.is_ascii_control() && !b"\t\n\x0c\r\x1b".contains(byte);
    start.contains(&0) || is_guessed && start.iter().filter(is_odd).count() > start.len() / 32
}

/// The detector's guess, unless it has little to go on and a likelier encoding fits as well.
fn guess_legacy(bytes: &[u8]) -> &'static Encoding {
    let first = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0).saturating_sub(16);
    let evidence = sample(&bytes[first..]);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(evidence, first + evidence.len() == bytes.len());
    let guess = detector.guess(None, Utf8Detection::Deny);
    if evidence.iter().filter(|byte| !byte.is_ascii()).count() >= ENOUGH_EVIDENCE {
        return guess;
    }
    // Each encoding keeps its punctuation and its everyday characters in these rows.
    let chinese = pairs(evidence, |pair| matches!(pair, [0xa1..=0xa3 | 0xb0..=0xd7, 0xa1..=0xfe]));
    let japanese = pairs(evidence, |pair| matches!(pair, [0x81..=0x83 | 0x88..=0x98, 0x40..=0xfc]));
    // One such pair can also be a curly apostrophe and a letter, or two accented capitals.
    let least_run = if guess == WINDOWS_1252 { 2 } else { 1 };
    match (chinese >= least_run, japanese >= least_run) {
        (true, _) => GBK,
        (_, true) => SHIFT_JIS,
        _ if [GBK, SHIFT_JIS].contains(&guess) => guess,
        // The detector learns where a text is from by a domain name.
        _ => detector.guess(Some(b"fr"), Utf8Detection::Deny),
    }
}

/// The longest run of pairs of bytes that are `common`, or 0 if anything else is not ASCII.
fn pairs(mut bytes: &[u8], common: fn([u8; 2]) -> bool) -> usize {
    let (mut run, mut longest) = (0, 0);
    loop {
        (run, bytes) = match bytes {
            [] => return longest,
            [ascii, rest @ ..] if ascii.is_ascii() => (0, rest),
            [lead, trail, rest @ ..] if common([*lead, *trail]) => (run + 1, rest),
            _ => return 0,
        };
        longest = longest.max(run);
    }
}
