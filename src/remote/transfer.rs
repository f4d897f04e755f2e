//! Reading a file in order, with enough requests in flight that the round trip does not bound the
//! rate.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::connection::{Connection, Pending};
use super::error::{Error, Result};
use super::packet::{Reply, Request};

/// Every server must take a read of this length.
const READ_LENGTH: usize = 32 << 10;
const MIN_READ_LENGTH: usize = 1 << 10;

/// The number of reads in flight. It fills the link and leaves only a short queue, because every
/// other request waits behind that queue.
struct Window {
    reads: usize,
    least_delay: Duration,
}

impl Window {
    const FIRST: Self = Self { reads: 16, least_delay: Duration::MAX };
    const MIN_READS: usize = 2;
    /// This is twice what ssh's own window lets through.
    const MAX_READS: usize = 128;
    const TOLERATED_QUEUE: Duration = Duration::from_millis(100);

    /// Takes the delay of a read that was sent as the last of `in_flight`. By Little's law their
    /// ratio is the rate, which gives the number of reads that would take the wanted delay.
    fn record(&mut self, in_flight: usize, delay: Duration) {
        self.least_delay = self.least_delay.min(delay);
        let wanted = 2 * self.least_delay + Self::TOLERATED_QUEUE;
        let reads = in_flight as f64 * wanted.div_duration_f64(delay);
        self.reads = (reads as usize).clamp(Self::MIN_READS, Self::MAX_READS);
    }
}

struct Read {
    length: usize,
    /// The reads in flight once this one was sent.
    in_flight: usize,
    pending: Pending,
}

/// An open file, which is closed when this is dropped.
pub(super) struct Transfer {
    connection: Arc<Connection>,
    handle: Vec<u8>,
    /// The offsets up to which bytes have come, and have been asked for.
    received: usize,
    requested: usize,
    in_flight: VecDeque<Read>,
    read_length: usize,
    window: Window,
}

impl Transfer {
    pub fn open(connection: Arc<Connection>, path: &Path, offset: usize) -> Result<Self> {
        let Reply::Handle(handle) = connection.ask(Request::OpenToRead(path))? else {
            return Err(Error::malformed());
        };
        Ok(Self {
            connection,
            handle,
            received: offset,
            requested: offset,
            in_flight: VecDeque::new(),
            read_length: READ_LENGTH,
            window: Window::FIRST,
        })
    }

    /// The next bytes, of which there is at least one. It reads ahead as far as the offset `end`.
    pub fn next(&mut self, end: usize) -> Result<Vec<u8>> {
        while self.requested < end && self.in_flight.len() < self.window.reads {
            let read = self.request(self.requested, self.read_length.min(end - self.requested))?;
            self.requested += read.length;
            self.in_flight.push_back(read);
        }
        let read = self.in_flight.pop_front().ok_or(Error::Shrank)?;
        let answer = self.connection.wait(&read.pending)?;
        self.window.record(read.in_flight, answer.delay);
        let bytes = match answer.reply {
            Reply::Data(bytes) if (1..=read.length).contains(&bytes.len()) => bytes,
            Reply::End => return Err(Error::Shrank),
            _ => return Err(Error::malformed()),
        };
        self.received += bytes.len();
        if bytes.len() < read.length {
            // A server may send less than it is asked for, and will then do so again.
            self.read_length = bytes.len().max(MIN_READ_LENGTH);
            let rest = self.request(self.received, read.length - bytes.len())?;
            self.in_flight.push_front(rest);
        }
        Ok(bytes)
    }

    fn request(&self, offset: usize, length: usize) -> Result<Read> {
        let request =
            Request::Read { handle: &self.handle, offset: offset as u64, length: length as u32 };
        Ok(Read {
            length,
            in_flight: self.in_flight.len() + 1,
            pending: self.connection.send(request)?,
        })
    }
}

impl Drop for Transfer {
    fn drop(&mut self) {
        // A connection that is lost has closed the file.
        let _ = self.connection.send(Request::Close { handle: &self.handle });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Plays a transfer on a made-up clock. Gives the share of the link's rate that it reaches, and
    /// the delay of its last reply in seconds.
    fn simulate(bits_a_second: f64, round_trip: f64) -> (f64, f64) {
        const READS: usize = 4000;
        let sending = 8.0 * READ_LENGTH as f64 / bits_a_second;
        let (mut window, mut sent) = (Window::FIRST, VecDeque::new());
        let (mut now, mut delay) = (0.0_f64, 0.0);
        for _ in 0..READS {
            while sent.len() < window.reads {
                sent.push_back((now, sent.len() + 1));
            }
            let (since, in_flight) = sent.pop_front().unwrap();
            now = now.max(since + round_trip) + sending;
            delay = now - since;
            window.record(in_flight, Duration::from_secs_f64(delay));
        }
        (READS as f64 * sending / now, delay)
    }

    #[test]
    fn the_window_fills_a_long_link_and_leaves_no_long_queue_on_a_slow_one() {
        for (rate, round_trip) in [(1e6, 0.08), (1e7, 0.3), (1e8, 0.08), (1e9, 0.001)] {
            let (share, delay) = simulate(rate, round_trip);
            assert!(share > 0.95 && delay < 1.5, "{rate}: {share}, {delay}");
        }
    }
}
