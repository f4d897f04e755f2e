//! These threads work for the viewer, and report on one channel.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::analysis::Analysis;
use super::change::Versions;
use super::event::Event;
use super::frames::{FrameRenderer, Request};
use super::loading::{self, LoadJob};
use super::options::ViewerOptions;
use super::posing::{self, PoseJob};
use super::remote_watch::RemoteWatcher;
use super::series_watch::SeriesWatcher;
use super::snapshot;
use super::step_loading::{StepJob, StepLoader};
use super::watch::Watcher;
use super::worker::Worker;
use crate::checks::Search;
use crate::formats::{Loader, Source, Stamp, Storage};
use crate::mesh::Mesh;
use crate::render;
use crate::scene::Scene;
use crate::shading::mode::Needs;
use crate::terminal::TerminalEvent;

pub(super) enum Message {
    Terminal(TerminalEvent),
    Viewer(Event),
}

pub(super) enum Load {
    File(Box<LoadJob>),
    Step(Arc<StepJob>),
}

pub(super) struct Workers {
    pub loader: Worker<Load>,
    pub series: SeriesWatcher,
    pub poser: Worker<Arc<PoseJob>>,
    pub renderer: Worker<Request>,
    pub preparer: Worker<(Arc<Mesh>, Needs)>,
    pub analyzer: Worker<(Arc<Scene>, Search)>,
    pub measurer: Worker<Arc<Versions>>,
    pub comparer: Worker<Arc<Versions>>,
    watchers: Option<(Watcher, RemoteWatcher)>,
    /// The viewer was started in this folder.
    home: PathBuf,
    savers: Vec<JoinHandle<()>>,
    sender: Sender<Message>,
}

impl Workers {
    pub fn start(sender: Sender<Message>, launch: &ViewerOptions) -> io::Result<Self> {
        let poster = || poster(&sender);
        let post = poster();
        let mut loader = Loader::reporting(Box::new(move |source, files| {
            post(Event::Converting(source.clone(), files))
        }));
        let (post, mut steps) = (poster(), StepLoader::default());
        let home = std::env::current_dir().unwrap_or_default();
        let loader_home = home.clone();
        let loader = Worker::spawn("load", move |job, progress| {
            // A build script may have replaced the very folder that we were started in.
            let _ = std::env::set_current_dir(&loader_home);
            let event = match job {
                Load::File(job) if job.opens_series() => Event::FoundSeries(job.index),
                Load::File(job) => {
                    Event::Loaded(Box::new(loading::load(&mut loader, *job, progress)))
                }
                Load::Step(job) => Event::StepLoaded(steps.load(&mut loader, job, progress).into()),
            };
            if progress.check().is_ok() {
                post(event);
            }
        })?;
        let post = poster();
        let series = SeriesWatcher::start(move |index, listed| post(Event::Listed(index, listed)));
        let post = poster();
        let poser = Worker::spawn("pose", move |job: Arc<PoseJob>, _| {
            let mesh = posing::pose(&job);
            post(Event::Posed(job, mesh));
        })?;
        let (post, mut renderer) = (poster(), FrameRenderer::default());
        let renderer = Worker::spawn("draw", move |request, progress| {
            if let Ok(frame) = renderer.draw(request, progress) {
                post(Event::Drawn(Box::new(frame)));
            }
        })?;
        let post = poster();
        let preparer = Worker::spawn("prepare", move |(mesh, needs): (Arc<Mesh>, _), _| {
            render::prepare(&mesh, needs);
            post(Event::Prepared);
        })?;
        let post = poster();
        let analyzer = Worker::spawn("examine", move |(scene, search), progress| {
            if let Ok(analysis) = Analysis::of(scene, search, progress) {
                post(Event::Analyzed(analysis));
            }
        })?;
        let post = poster();
        let measurer = Worker::spawn("measure", move |versions: Arc<Versions>, _| {
            let volumes = versions.volumes();
            post(Event::VolumesMeasured(versions, volumes));
        })?;
        let post = poster();
        let comparer = Worker::spawn("compare", move |versions: Arc<Versions>, progress| {
            if let Ok(mesh) = versions.compare(progress) {
                post(Event::Compared(versions, mesh));
            }
        })?;
        let post = poster();
        let watchers = launch.watch.then(|| {
            launch.sources.iter().filter_map(Source::host).for_each(|host| host.set_watched());
            let root = launch.options.root.as_ref();
            let local = Watcher::start(Storage::new(None, root), move || post(Event::FileSaved));
            (local, RemoteWatcher::start(root.cloned(), poster()))
        });
        Ok(Self {
            loader,
            series,
            home,
            poser,
            renderer,
            preparer,
            analyzer,
            measurer,
            comparer,
            watchers,
            savers: Vec::new(),
            sender,
        })
    }

    /// Watches the files of a load in place of the last one's.
    pub fn follow(&self, source: &Source, files: &[(PathBuf, Stamp)]) {
        let Some((local, remote)) = &self.watchers else { return };
        let absolute = files.iter().map(|(path, stamp)| (self.home.join(path), *stamp));
        local.follow(if source.host().is_some() { Vec::new() } else { absolute.collect() });
        remote.follow(source.host(), files);
    }

    /// Every picture that is asked for is written, so each has a thread.
    pub fn save_picture(&mut self, request: Request) {
        let post = poster(&self.sender);
        self.savers.retain(|saver| !saver.is_finished());
        self.savers
            .push(std::thread::spawn(move || post(Event::PictureSaved(snapshot::save(&request)))));
    }

    /// Drops all work but the pictures being written, and waits for a converter to be ended.
    pub fn finish(self) {
        self.loader.cancel();
        self.renderer.cancel();
        self.savers.into_iter().for_each(|saver| drop(saver.join()));
        // Past this time the converter's cleaner takes over.
        let deadline = Instant::now() + Duration::from_secs(2);
        while self.loader.run().is_some() && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(2));
        }
    }
}

/// Sending fails only once the viewer has ended, when nothing needs the event.
fn poster(sender: &Sender<Message>) -> impl Fn(Event) + Send + use<> {
    let sender = sender.clone();
    move |event| drop(sender.send(Message::Viewer(event)))
}
