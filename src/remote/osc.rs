//! Open Sound Control over UDP, for a planetarium's show control.

use std::net::{IpAddr, UdpSocket};
use std::sync::Weak;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::time::Instant;

use anyhow::{Context, Result, anyhow, bail};
use rosc::{OscMessage, OscType};
use serde_json::{Map, Value};

use super::command::Command;
use super::osc_packet;
use super::rate::RateLimit;
use super::request::{Answer, Request};
use crate::files::text::excerpt;
use crate::settings::{Key, Kind, LiveValues};

/// About what one Ethernet frame holds. It also bounds how deeply bundles can nest.
const MOST_PACKET_BYTES: usize = 1500;
const PACKETS_PER_SECOND: f64 = 500.0;
/// OSC has no replies, so refusals go to the log: one in ten seconds at most.
const WARNINGS_PER_SECOND: f64 = 0.1;
/// Answers share a channel with refusals, which are dropped if it is full.
const MOST_WAITING_ANSWERS: usize = 1024;
/// The most that UDP carries. Windows drops a packet that does not fit the buffer.
const BUFFER_BYTES: usize = 1 << 16;

/// The refusals that the log has not had yet.
#[derive(Default)]
struct Refusals {
    first: Option<String>,
    count: u64,
}

impl Refusals {
    fn add(&mut self, reason: String) {
        self.first.get_or_insert(reason);
        self.count += 1;
    }

    /// The line for the log, if one is due.
    fn take(&mut self, limit: &mut RateLimit) -> Option<String> {
        let first = self.first.take_if(|_| limit.allows(Instant::now()))?;
        let more = std::mem::take(&mut self.count) - 1;
        let others = if more > 0 { format!(" (and {more} more after it)") } else { String::new() };
        Some(format!("an OSC message was ignored: {first}{others}"))
    }
}

/// Passes on what `senders` ask for, until nobody holds `wanted`. `socket` must have a time limit for reading.
pub fn listen(socket: &UdpSocket, senders: &[IpAddr], queue: &SyncSender<Request>, wanted: &Weak<()>) {
    let (mut packets, mut warnings) =
        (RateLimit::new(PACKETS_PER_SECOND), RateLimit::new(WARNINGS_PER_SECOND));
    let (reply, answers) = sync_channel(MOST_WAITING_ANSWERS);
    let (mut packet, mut refusals) = (vec![0; BUFFER_BYTES], Refusals::default());
    while wanted.strong_count() > 0 {
        for answer in answers.try_iter() {
            if let Answer::Refused(reason) = answer {
                refusals.add(reason);
            }
        }
        if let Some(line) = refusals.take(&mut warnings) {
            tracing::warn!("{line}");
        }
        let Ok((length, from)) = socket.recv_from(&mut packet) else { continue };
        let sender = from.ip().to_canonical();
        if !senders.contains(&sender) {
            refusals
                .add(format!("it came from {sender}; to heed that machine, add it to remote.osc_senders"));
        } else if !packets.allows(Instant::now()) {
            refusals.add(format!("the limit is {PACKETS_PER_SECOND} packets a second"));
        } else {
            for command in commands(&packet[..length]) {
                match command {
                    Ok(command) => Request::tell(queue, command, &reply),
                    Err(error) => refusals.add(format!("{error:#}")),
                }
            }
        }
    }
}

/// What each message of a packet asks for, in order, or why it is refused. A bundle acts at once, whatever its time tag
/// says.
fn commands(packet: &[u8]) -> Vec<Result<Command>> {
    if packet.len() > MOST_PACKET_BYTES {
        return vec![Err(anyhow!("a packet may have {MOST_PACKET_BYTES} bytes at most"))];
    }
    let read = |message: OscMessage| command(&message).with_context(|| excerpt(&message.addr));
    osc_packet::messages(packet)
        .into_iter()
        .filter_map(|message| message.and_then(read).transpose())
        .collect()
}

/// None for the release of a button.
fn command(message: &OscMessage) -> Result<Option<Command>> {
    // An impulse or a nil is how many desks send a bare trigger.
    let arguments = message.args.iter().filter(|argument| !matches!(argument, OscType::Inf | OscType::Nil));
    let mut values = arguments.map(json_of).collect::<Result<Vec<_>>>()?;
    let value = if values.len() > 1 { Some(Value::Array(values)) } else { values.pop() };
    if let Some(name) = message.addr.strip_prefix("/kerrscope/set/") {
        let key = name.replace('/', ".");
        let mut value = value.context("a setting needs a value")?;
        // Many desks can send only numbers.
        let is_switch = Key::find(&key).is_some_and(|key| matches!(key.kind, Kind::Switch));
        if let Some(number) = value.as_f64().filter(|_| is_switch) {
            value = (number != 0.0).into();
        }
        return Ok(Some(Command::Set(LiveValues::new(Map::from_iter([(key, value)]))?)));
    }
    let name = message.addr.strip_prefix("/kerrscope/action/");
    let name = name.context("its address must begin with /kerrscope/set/ or /kerrscope/action/")?;
    if let Some(action) = Command::plain_action(name) {
        let is_release = value.is_some_and(|value| value.as_f64() == Some(0.0) || value == false);
        return Ok((!is_release).then_some(Command::Act(action)));
    }
    Command::action(name, value.as_ref()).map(Some)
}

fn json_of(argument: &OscType) -> Result<Value> {
    let number = |number: f64| {
        serde_json::Number::from_f64(number).map(Value::Number).context("a number must be finite")
    };
    match argument {
        OscType::Int(whole) => Ok((*whole).into()),
        OscType::Long(whole) => Ok((*whole).into()),
        // By way of its shortest decimal, or 0.999 would arrive as a little more, and be out of range.
        OscType::Float(float) => number(float.to_string().parse()?),
        OscType::Double(double) => number(*double),
        OscType::String(text) => Ok(text.as_str().into()),
        OscType::Char(letter) => Ok(letter.to_string().into()),
        OscType::Array(array) => array.content.iter().map(json_of).collect(),
        OscType::Bool(flag) => Ok((*flag).into()),
        _ => bail!("a value must be a number, a string, true or false"),
    }
}

#[cfg(test)]
mod tests {
    use rosc::{OscArray, OscBundle, OscPacket};

    use super::*;
    use crate::settings::Settings;
    use crate::ui::Action;

    fn message(address: &str, args: Vec<OscType>) -> OscPacket {
        OscPacket::Message(OscMessage { addr: format!("/kerrscope/{address}"), args })
    }

    fn bundle(content: Vec<OscPacket>) -> OscPacket {
        OscPacket::Bundle(OscBundle { timetag: (0, 1).into(), content })
    }

    fn read(packet: &OscPacket) -> Result<Vec<Command>> {
        commands(&rosc::encoder::encode(packet).unwrap()).into_iter().collect()
    }

    #[test]
    fn a_desks_numbers_set_values_switches_and_buttons_in_order() {
        let packet = bundle(vec![
            message("set/hole/spin", vec![0.999f32.into()]),
            bundle(vec![message("set/disc.enabled", vec![0.0f32.into()])]),
            message("set/sky/orientation_deg", vec![1.into(), 2.5f64.into(), 3.into()]),
            message("action/recentre", vec![1.0f32.into()]),
            message("action/recentre", vec![0.0f32.into()]),
            message("action/chapter", vec![3.0f32.into()]),
        ]);
        let (mut settings, mut actions) = (Settings::default(), Vec::new());
        for command in read(&packet).unwrap() {
            match command {
                Command::Set(values) => values.write_into(&mut settings).unwrap(),
                Command::Act(action) => actions.push(action),
                Command::Language(_) => unreachable!(),
            }
        }
        assert_eq!(
            (settings.hole.spin, settings.disc.enabled, settings.sky.orientation_deg),
            (0.999, false, [1.0, 2.5, 3.0])
        );
        assert_eq!(actions, [Action::Recentre, Action::Chapter(2)]);
    }

    #[test]
    fn what_the_api_refuses_is_refused_here_too() {
        for (address, value) in [
            ("set/hole/spin", f32::NAN.into()),
            ("set/hole/spin", 2.into()),
            ("set/sky/map", "/etc/passwd".into()),
            ("action/quit", 1.into()),
            ("action/save", 1.into()),
            ("action/chapter", 0.into()),
            ("other", OscType::Nil),
        ] {
            assert!(read(&message(address, vec![value])).is_err(), "{address}");
        }
    }

    #[test]
    fn an_odd_message_in_a_bundle_is_refused_by_name_and_the_rest_act() {
        let raw_bundle = |elements: &[&[u8]]| {
            let sized = elements.iter().flat_map(|it| [&(it.len() as u32).to_be_bytes(), *it].concat());
            Vec::from_iter(b"#bundle\0\0\0\0\0\0\0\0\x01".iter().copied().chain(sized))
        };
        let volume = rosc::encoder::encode(&message("set/sound/volume", vec![0.7f32.into()])).unwrap();
        let odd_ones: [(&[u8], &str); 5] = [
            (b"/kerrscope/action/throw\0,Z\0\0", "/kerrscope/action/throw: its values"),
            (b"/kerrscope/set/hole/spin\0\0\0\0,f\0\0", "/kerrscope/set/hole/spin: its values"),
            (b"/lights\0,\0\0\0", "/lights: its address"),
            (b"#bundle\0\0\0\0\0\0\0\0\x01\0\0\x01\0", "cut short"),
            (b"", "not valid OSC"),
        ];
        for (odd, reason) in odd_ones {
            let all = commands(&raw_bundle(&[&volume, &raw_bundle(&[odd, &volume]), &volume]));
            assert_eq!(Vec::from_iter(all.iter().map(Result::is_ok)), [true, false, true, true], "{reason}");
            let error = format!("{:#}", all[1].as_ref().unwrap_err());
            assert!(error.contains(reason), "{error}");
        }
    }

    #[test]
    fn impulses_symbols_arrays_and_bare_addresses_are_understood() {
        for trigger in [&b",I\0\0"[..], b",N\0\0", b",T\0\0", b""] {
            let all = commands(&[b"/kerrscope/action/start_tour\0\0\0\0", trigger].concat());
            assert!(matches!(all[..], [Ok(Command::Act(Action::StartTour))]), "{all:?}");
        }
        let all = commands(b"/kerrscope/action/language\0\0,S\0\0fr\0\0");
        assert!(matches!(&all[..], [Ok(Command::Language(code))] if code == "fr"), "{all:?}");
        let angles = OscType::Array(OscArray { content: vec![1.into(), 2.into(), 3.into()] });
        assert_eq!(read(&message("set/sky/orientation_deg", vec![angles])).unwrap().len(), 1);
    }

    #[test]
    fn refusals_that_come_too_fast_for_the_log_are_counted_in_its_next_line() {
        let (mut refusals, mut limit) = (Refusals::default(), RateLimit::new(WARNINGS_PER_SECOND));
        let lines = ["a", "b", "c"].map(|reason| {
            refusals.add(reason.into());
            refusals.take(&mut limit)
        });
        assert_eq!(lines, [Some("an OSC message was ignored: a".into()), None, None]);
        let later = refusals.take(&mut RateLimit::new(WARNINGS_PER_SECOND)).unwrap();
        assert!(later.ends_with("b (and 1 more after it)"), "{later}");
    }

    #[test]
    fn damaged_and_deeply_nested_packets_never_panic() {
        let nested = (0..70).fold(message("action/throw", vec![]), |inner, _| bundle(vec![inner]));
        assert_eq!(read(&nested).unwrap().len(), 1);
        let whole =
            rosc::encoder::encode(&bundle(vec![message("set/hole/spin", vec![0.5f32.into(), "x".into()])]))
                .unwrap();
        let mut random = fastrand::Rng::with_seed(1);
        let accepted = (0..3000).filter(|_| {
            let mut bytes = whole[..random.usize(whole.len() - 8..=whole.len())].to_vec();
            let place = random.usize(..bytes.len());
            bytes[place] = random.u8(..);
            commands(&bytes).iter().all(Result::is_ok)
        });
        assert!(accepted.count() < 3000);
    }
}
