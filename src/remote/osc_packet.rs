//! Takes an OSC packet apart, so that each of its messages stands or falls by itself.

use anyhow::{Context, Result, anyhow};
use rosc::{OscMessage, OscPacket};

use crate::files::text::excerpt;

const BUNDLE_MARK: &[u8] = b"#bundle\0";
const TIME_TAG_BYTES: usize = 8;

/// In order. The library's own reading of a bundle stops, with no error, at the first message that it cannot read.
pub fn messages(packet: &[u8]) -> Vec<Result<OscMessage>> {
    let Some(bundle) = packet.strip_prefix(BUNDLE_MARK) else { return vec![message(packet)] };
    let (mut rest, mut all) = (bundle.get(TIME_TAG_BYTES..), Vec::new());
    while rest != Some(&[]) {
        let sized = rest.and_then(<[u8]>::split_first_chunk);
        let split = sized.and_then(|(size, rest)| rest.split_at_checked(u32::from_be_bytes(*size) as usize));
        let Some((element, after)) = split else {
            all.push(Err(anyhow!("its bundle is cut short")));
            break;
        };
        all.extend(messages(element));
        rest = Some(after);
    }
    all
}

fn message(bytes: &[u8]) -> Result<OscMessage> {
    let address = bytes.split(|&byte| byte == 0).next().filter(|address| address.starts_with(b"/"));
    let address = address.context("it is not valid OSC")?;
    let (mut bytes, types_start) = (bytes.to_vec(), (address.len() + 1).next_multiple_of(4));
    // Old senders list no types where there are no values.
    if bytes.len() == types_start {
        bytes.extend(b",\0\0\0");
    }
    // A symbol is stored as a string is, but the library does not know it.
    let types = bytes.iter_mut().skip(types_start).take_while(|tag| **tag != 0);
    types.filter(|tag| **tag == b'S').for_each(|tag| *tag = b's');
    match rosc::decoder::decode_udp(&bytes) {
        Ok((_, OscPacket::Message(message))) => Ok(message),
        _ => Err(anyhow!(
            "{}: its values are not valid OSC; send numbers, strings, true or false",
            excerpt(&String::from_utf8_lossy(address))
        )),
    }
}
