//! Turns what a child writes into events for the page: its text and its pictures, each up to a limit.

use encoding_rs::{Decoder, UTF_8};

use super::protocol::{Event, encode};
use crate::world::drawing::FRAME;

pub const TEXT_LIMIT: usize = 1 << 20;
pub const PICTURES_LIMIT: usize = 16 << 20;

pub struct Output {
    /// It holds back a character that is split between two reads.
    decoder: Decoder,
    /// The start of a picture whose end has yet to come.
    picture: Option<Vec<u8>>,
    text_bytes: usize,
    picture_bytes: usize,
}

impl Output {
    pub fn new() -> Output {
        let decoder = UTF_8.new_decoder_without_bom_handling();
        Output { decoder, picture: None, text_bytes: 0, picture_bytes: 0 }
    }

    /// The encoded events for the next bytes, as far as they are within the limits.
    pub fn events(&mut self, bytes: &[u8]) -> String {
        let mut events = String::new();
        for (index, part) in bytes.split(|&byte| byte == FRAME).enumerate() {
            if self.excess().is_some() {
                break;
            }
            match self.picture.take_if(|_| index > 0) {
                Some(svg) => events += &encode(&Event::Picture(&String::from_utf8_lossy(&svg))),
                None if index > 0 => self.picture = Some(Vec::new()),
                None => {}
            }
            if let Some(picture) = &mut self.picture {
                picture.extend(part);
                self.picture_bytes += part.len();
            } else if !part.is_empty() {
                let (mut text, room) =
                    (String::with_capacity(3 * (part.len() + 4)), TEXT_LIMIT - self.text_bytes);
                let _ =
                    self.decoder.decode_to_string(&part[..part.len().min(room)], &mut text, false);
                events += &encode(&Event::Output(&text));
                self.text_bytes += part.len();
            }
        }
        events
    }

    /// The message for the limit that has been passed, if one has.
    pub fn excess(&self) -> Option<String> {
        if self.text_bytes > TEXT_LIMIT {
            return Some(format!("the output passes the limit of {} MiB", TEXT_LIMIT >> 20));
        }
        (self.picture_bytes > PICTURES_LIMIT)
            .then(|| format!("the pictures pass the limit of {} MiB", PICTURES_LIMIT >> 20))
    }
}
