//! A simulated network between the program and its terminal.

use std::io::{Read, Write};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

/// What ssh takes in before a write blocks.
const BUFFER_BYTES: f64 = 2.0 * 1024.0 * 1024.0;
const PACKET_BYTES: usize = 1400;

/// Bytes, and when they arrive.
pub(super) type Packet = (Instant, Vec<u8>);

/// A link with one queue, which holds 2 MiB.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    /// Toward the terminal. Keys and replies are too small for the other way to matter.
    pub bits_per_second: f64,
    /// With the queue empty.
    pub round_trip: Duration,
}

impl Link {
    /// No link at all.
    pub const DIRECT: Self = Self { bits_per_second: f64::INFINITY, round_trip: Duration::ZERO };

    /// Carries the program's output, until it ends or the receiver is dropped.
    pub(super) fn downstream(self, mut source: impl Read + Send + 'static) -> Receiver<Packet> {
        let time_for =
            move |bytes: f64| Duration::from_secs_f64(bytes * 8.0 / self.bits_per_second);
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || {
            let (mut packet, mut drained_at) = ([0; PACKET_BYTES], Instant::now());
            while let Ok(count @ 1..) = source.read(&mut packet) {
                drained_at = drained_at.max(Instant::now()) + time_for(count as f64);
                if sender
                    .send((drained_at + self.round_trip / 2, packet[..count].to_vec()))
                    .is_err()
                {
                    break;
                }
                let queued = drained_at.saturating_duration_since(Instant::now());
                thread::sleep(queued.saturating_sub(time_for(BUFFER_BYTES)));
            }
        });
        receiver
    }

    /// Carries keys and replies, each stamped with when it was sent.
    pub(super) fn upstream(self, mut sink: impl Write + Send + 'static) -> Sender<Packet> {
        let (sender, receiver) = mpsc::channel::<Packet>();
        thread::spawn(move || {
            for (sent, bytes) in receiver {
                sleep_until(sent + self.round_trip / 2);
                // The program may have ended.
                let _ = sink.write_all(&bytes);
            }
        });
        sender
    }
}

pub(super) fn sleep_until(time: Instant) {
    thread::sleep(time.saturating_duration_since(Instant::now()));
}
