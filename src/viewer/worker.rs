//! A worker is a thread that keeps only the newest of the jobs that wait for it.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};

use crate::progress::{Progress, Run};

pub(super) struct Worker<J> {
    jobs: Sender<(J, Arc<Progress>)>,
    /// Every job that may not have ended has its progress here, oldest first.
    unfinished: Vec<Arc<Progress>>,
}

impl<J: Send + 'static> Worker<J> {
    /// Each worker has its own pool of threads, so that a frame never waits behind a long load.
    pub fn spawn(
        name: &'static str,
        mut work: impl FnMut(J, &Progress) + Send + 'static,
    ) -> io::Result<Self> {
        /// Deeply nested files are read by recursion.
        const STACK: usize = 8 << 20;
        let (jobs, waiting) = mpsc::channel::<(J, Arc<Progress>)>();
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(rayon::current_num_threads())
            .stack_size(STACK);
        let pool = pool.thread_name(move |_| name.into());
        let pool = pool.build().map_err(io::Error::other)?;
        std::thread::Builder::new().name(name.into()).spawn(move || {
            while let Ok(first) = waiting.recv() {
                let (job, progress) = waiting.try_iter().last().unwrap_or(first);
                pool.install(|| work(job, &progress));
            }
        })?;
        Ok(Self { jobs, unfinished: Vec::new() })
    }

    /// Queues a job, to start when the running one has finished.
    pub fn submit(&mut self, job: J) {
        self.unfinished.retain(|progress| Arc::strong_count(progress) > 1);
        let progress = Arc::new(Progress::default());
        self.unfinished.push(progress.clone());
        // Sending fails only after a panic in the worker, which ends the viewer anyway.
        let _ = self.jobs.send((job, progress));
    }

    pub fn cancel(&self) {
        self.unfinished.iter().for_each(|progress| progress.cancel());
    }

    /// Drops the running job for this one.
    pub fn replace(&mut self, job: J) {
        self.cancel();
        self.submit(job);
    }

    /// Returns the other program that a job is waiting for.
    pub fn run(&self) -> Option<Run> {
        self.unfinished.iter().find_map(|progress| progress.run())
    }

    /// Returns the fraction of the newest job that is done.
    pub fn fraction(&self) -> f32 {
        self.unfinished.last().map_or(0.0, |progress| progress.fraction())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_replaced_job_is_cancelled_and_those_that_waited_never_run() {
        let ((report, reports), (release, gate)) = (mpsc::channel(), mpsc::channel());
        let work = move |job: u32, progress: &Progress| {
            report.send((job, progress.check().is_ok())).unwrap();
            gate.recv().unwrap();
            report.send((job, progress.check().is_ok())).unwrap();
        };
        let mut worker = Worker::spawn("test", work).unwrap();
        worker.submit(1);
        assert_eq!(reports.recv(), Ok((1, true)));
        worker.submit(2);
        worker.replace(3);
        (0..2).for_each(|_| release.send(()).unwrap());
        assert_eq!(Vec::from_iter(reports.iter().take(3)), [(1, false), (3, true), (3, true)]);
    }
}
