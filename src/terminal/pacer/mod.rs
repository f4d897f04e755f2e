//! When to send a frame, and how large it may be, so that output never queues.
//!
//! A *flight* is a frame that has been sent and not yet shown. Each ends by putting the cursor in
//! a column of its own, its *tag*, and asking where the cursor is. So a reply names its flight,
//! and a lost reply is made good by the next. A *ping* is a flight with no frame in it.
//!
//! The link is taken to be one queue that drains at a *rate*, and a fixed *round trip*. This
//! is model-based congestion control in the manner of BBR: it estimates the delivery rate and the
//! least round-trip time, and paces the output just under that rate.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// The rate in bytes a second (1 Mbit/s) that is assumed until the link has been measured.
const INITIAL_RATE: f64 = 125_000.0;
/// The rate assumed for a local terminal that never answers. There a write blocks before long.
const LOCAL_RATE: f64 = 4e6;
const MIN_RATE: f64 = 1e3;
const MAX_RATE: f64 = 5e8;

/// The share of the rate that is used. The rest drains any queue that has crept in.
const UTILIZATION: f64 = 0.93;

/// The rate follows about this many seconds of traffic.
const RATE_TIME_CONSTANT: f64 = 0.3;
/// The time that a smaller frame takes says more about jitter than about the rate.
const LEAST_SAMPLE: usize = 512;
const PINGS_KEPT: usize = 5;
const PING_INTERVAL: Duration = Duration::from_millis(250);

/// A reply this late is not just slow. Frames then go on by the clock, at a trickle.
const STALL: Duration = Duration::from_secs(2);
const MAX_FLIGHTS: usize = 64;

/// What the link can take.
#[derive(Clone, Copy, Debug)]
pub(super) struct Allowance {
    /// The most bytes for one frame.
    pub bytes: usize,
    /// The rate in bytes a second.
    pub rate: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Link {
    /// The rate in bytes a second.
    pub rate: f64,
    pub round_trip: Duration,
}

struct InFlight {
    tag: u16,
    sent: Instant,
    bytes: usize,
}

pub(super) struct Pacer {
    flights: VecDeque<InFlight>,
    flights_sent: usize,
    last_reply: Option<Instant>,
    last_ping: Instant,
    /// The quickest flight since each of the last few pings.
    round_trips: VecDeque<Duration>,
    /// Bytes carried, and the seconds that they took, both fading with age.
    delivered_bytes: f64,
    delivered_seconds: f64,
    fallback_rate: f64,
    /// When the queue will have drained.
    free_at: Instant,
}

impl Pacer {
    pub fn new(now: Instant, remote: bool) -> Self {
        Self {
            flights: VecDeque::new(),
            flights_sent: 0,
            last_reply: None,
            last_ping: now,
            round_trips: VecDeque::new(),
            delivered_bytes: 0.0,
            delivered_seconds: 0.0,
            fallback_rate: if remote { INITIAL_RATE } else { LOCAL_RATE },
            free_at: now,
        }
    }

    pub fn allowance(&self) -> Allowance {
        Allowance {
            bytes: (UTILIZATION * self.rate() * self.frame_time().as_secs_f64()) as usize,
            rate: self.rate(),
        }
    }

    pub fn measured(&self) -> Option<Link> {
        (self.delivered_seconds > 0.0)
            .then(|| Link { rate: self.rate(), round_trip: self.round_trip() })
    }

    /// The earliest time for the next frame, unless a reply comes first.
    pub fn ready_at(&self, now: Instant) -> Instant {
        let awaits_measure = self.measured().is_none()
            && self.flights.iter().any(|flight| flight.bytes >= LEAST_SAMPLE);
        let is_full = awaits_measure || self.flights.len() >= MAX_FLIGHTS;
        match self.overdue_at() {
            Some(overdue) if is_full || now.max(self.free_at) >= overdue => {
                self.free_at.max(overdue + STALL)
            }
            _ => self.free_at,
        }
    }

    /// Ahead of a frame the queue is empty, so a ping there measures the round trip alone.
    pub fn wants_ping(&self, now: Instant) -> bool {
        self.last_reply.is_some() && now >= self.last_ping + PING_INTERVAL
    }

    /// How long to keep quiet after a ping. If it shared a packet with the next frame, the round
    /// trip would seem longer, and the queue would be allowed to grow by as much.
    pub fn ping_gap(&self) -> Duration {
        (self.frame_time() / 20).max(Duration::from_millis(2))
    }

    /// Returns the frame's tag, or None if the terminal is not worth asking.
    pub fn sent(&mut self, bytes: usize, columns: u16, now: Instant) -> Option<u16> {
        let stalled = self.overdue_at().is_some_and(|overdue| now >= overdue + STALL);
        let rate = if stalled { self.rate().min(INITIAL_RATE) / 8.0 } else { self.rate() };
        self.free_at =
            self.free_at.max(now) + Duration::from_secs_f64(bytes as f64 / (UTILIZATION * rate));
        if bytes == 0 {
            self.last_ping = now;
            self.free_at += self.ping_gap();
        }
        if self.flights.len() >= MAX_FLIGHTS {
            self.last_reply?;
            // The next flight answers for this one, so that there is always a query to answer.
            let unanswered = self.flights.remove(1)?;
            self.flights.get_mut(1)?.bytes += unanswered.bytes;
        }
        // The tag is never column 1, which a terminal that does not track the cursor always reports.
        let tag = (2 + (self.flights_sent % MAX_FLIGHTS) as u16).min(columns);
        self.flights_sent += 1;
        self.flights.push_back(InFlight { tag, sent: now, bytes });
        Some(tag)
    }

    pub fn answered(&mut self, tag: u16, now: Instant) {
        let lost = self.flights.iter().position(|flight| flight.tag == tag).unwrap_or(0);
        let Some(flight) = self.flights.drain(..self.flights.len().min(lost + 1)).next_back()
        else {
            return;
        };
        let delay = now.saturating_duration_since(flight.sent);
        match self.round_trips.back_mut() {
            Some(quickest) if flight.bytes > 0 => *quickest = delay.min(*quickest),
            _ => self.round_trips.push_back(delay),
        }
        if self.round_trips.len() > PINGS_KEPT {
            self.round_trips.pop_front();
        }
        if lost == 0 && flight.bytes >= LEAST_SAMPLE.min(self.allowance().bytes / 2) {
            let took = now.saturating_duration_since(self.head_of_queue_at(&flight));
            self.sample(flight.bytes as f64, took.as_secs_f64());
        }
        self.last_reply = Some(now);

        // The reply tells where the queue stood one round trip ago. Replay the rest from there.
        let drained = now.checked_sub(self.round_trip()).unwrap_or(now);
        let rest = self.flights.iter();
        self.free_at =
            rest.fold(drained, |free, flight| free.max(flight.sent) + self.time_for(flight));
    }

    fn sample(&mut self, bytes: f64, seconds: f64) {
        // A sample that differs from what was expected, either way, quickly outweighs the past.
        let kept = (-seconds.max(bytes / self.rate()) / RATE_TIME_CONSTANT).exp();
        self.delivered_bytes = self.delivered_bytes * kept + bytes;
        self.delivered_seconds = self.delivered_seconds * kept + seconds.max(1e-4);
    }

    fn rate(&self) -> f64 {
        if self.last_reply.is_none() {
            self.fallback_rate
        } else if self.delivered_seconds == 0.0 {
            INITIAL_RATE
        } else {
            (self.delivered_bytes / self.delivered_seconds).clamp(MIN_RATE, MAX_RATE)
        }
    }

    fn round_trip(&self) -> Duration {
        self.round_trips.iter().min().copied().unwrap_or_default()
    }

    /// A faster link is spent on both more frames and better ones: 9 a second at 256 kbit/s,
    /// 20 at 1 Mbit/s, and 50 from about 5 Mbit/s. A key waits for up to two frames and a round trip.
    fn frame_time(&self) -> Duration {
        let per_second = 20.0 * (self.rate() / INITIAL_RATE).powf(0.58);
        Duration::from_secs_f64(1.0 / per_second.clamp(2.0, 50.0))
    }

    fn time_for(&self, flight: &InFlight) -> Duration {
        Duration::from_secs_f64(flight.bytes as f64 / (UTILIZATION * self.rate()))
    }

    /// When the reply to the oldest flight would come if the flight were empty.
    fn head_of_queue_at(&self, flight: &InFlight) -> Instant {
        (flight.sent + self.round_trip()).max(self.last_reply.unwrap_or(flight.sent))
    }

    /// When the oldest flight will be a frame later than it should be.
    fn overdue_at(&self) -> Option<Instant> {
        let oldest = self.last_reply.and(self.flights.front())?;
        Some(self.head_of_queue_at(oldest) + self.time_for(oldest) + self.frame_time())
    }
}

#[cfg(test)]
mod tests;
