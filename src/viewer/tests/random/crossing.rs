//! Each feature is drawn in every mode, amid random events.
//!
//! `FACETTY_SEEDS=1..100` runs other streams than the usual one, in search of faults.

use super::super::*;
use super::files;
use super::stream::{Random, SMALL, Stream};
use crate::choice::Choice;
use crate::display::DisplayChoice;
use crate::scene::attributes::Domain;
use crate::shading::Shading;
use crate::viewer::change::ChangeView;
use crate::viewer::completion;
use crate::viewer::frames::Frame;
use crate::viewer::keymap::Keymap;
use crate::viewer::state::Focus;
use crate::visibility::Algorithm;

/// A stream makes this many tries at a mode.
const ROUNDS: usize = 16;
/// A mode that so many streams have not reached is out of reach.
const MAX_STREAMS: usize = 24;

/// A mode is a way to draw or to use the viewer that applies to every model.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Mode {
    Algorithm(Algorithm),
    Shading(Shading),
    Display(DisplayChoice),
    Stepping,
    Section,
    Picking,
    Measuring,
    HiddenPart,
    Dragging,
    TinyScreen,
    Reloaded,
    FailedReload,
}

impl Mode {
    fn all() -> Vec<Self> {
        use Mode::*;
        let mut modes = vec![Stepping, Section, Picking, Measuring, HiddenPart, Dragging];
        modes.extend([TinyScreen, Reloaded, FailedReload]);
        modes.extend(Choice::ALL.iter().copied().map(Algorithm));
        modes.extend(Choice::ALL.iter().copied().map(Shading));
        modes.extend(Choice::ALL.iter().copied().map(Display));
        modes
    }

    fn enter(self, stream: &mut Stream) {
        stream.close();
        match self {
            Self::Algorithm(algorithm) => {
                while stream.state().settings.algorithm != algorithm {
                    stream.act("next-algorithm");
                }
            }
            Self::Shading(shading) => {
                while stream.state().settings.shading != shading {
                    stream.act("next-shading");
                }
            }
            Self::Display(display) => {
                while stream.state().choices.display != display {
                    stream.act("next-display");
                }
            }
            Self::Stepping if stream.state().stepping.is_some() => stream.act("stepping-on"),
            Self::Stepping => stream.act("stepping"),
            Self::Section => stream.act("section"),
            Self::Picking => click_on_the_model(stream, MouseButton::Left),
            Self::Measuring => (0..2).for_each(|_| click_on_the_model(stream, MouseButton::Right)),
            Self::HiddenPart => stream.type_line("hide 1\n"),
            Self::Dragging => {
                stream.resize(SMALL);
                stream.mouse(MouseEventKind::Down(MouseButton::Left), Position::new(1, 1));
                stream.mouse(MouseEventKind::Drag(MouseButton::Left), Position::new(5, 3));
            }
            Self::TinyScreen => stream.resize(Size::new(2, 1)),
            Self::Reloaded => save_edited(stream, true),
            Self::FailedReload => {
                stream.save(&stream.current_name(), "v 1 2\nf");
                stream.settle();
                stream.post(Event::StepOverdue);
            }
        }
    }

    fn is_drawn(self, state: &State, shown: &OpenFile, frame: &Frame) -> bool {
        match self {
            Self::Algorithm(algorithm) => frame.pass.algorithm == algorithm,
            Self::Shading(shading) => frame.request.settings.shading == shading,
            Self::Display(display) => {
                state.choices.display == display
                    && display.named().is_none_or(|display| state.profile.display == display)
            }
            Self::Stepping => frame.request.settings.step_limit.is_some(),
            Self::Section => frame.mesh.cutaway.section.is_some(),
            Self::Picking => state.picked().is_some(),
            Self::Measuring => frame.request.overlays.measure.len() == 2,
            Self::HiddenPart => !frame.mesh.cutaway.hidden_parts.is_empty(),
            Self::Dragging => state.drag.is_some_and(|drag| drag.has_moved),
            Self::TinyScreen => state.size.width <= 2 && state.size.height <= 2,
            // The steps of a series are first written as tetrahedra, of five nodes.
            Self::Reloaded if state.is_series => shown.scene().count(Domain::Node) > 5,
            Self::Reloaded => shown.save.is_some(),
            Self::FailedReload => state.error.is_some(),
        }
    }
}

fn save_edited(stream: &mut Stream, is_edited: bool) {
    let name = stream.current_name();
    stream.save(&name, &files::text_of(&name, is_edited));
}

fn click_on_the_model(stream: &mut Stream, button: MouseButton) {
    stream.resize(SMALL);
    stream.act("reset");
    stream.settle();
    let state = stream.state();
    if let Some(cell) = state.layout().picture.positions().find(|&cell| state.pick(cell).is_some())
    {
        for kind in [MouseEventKind::Down(button), MouseEventKind::Up(button)] {
            stream.mouse(kind, cell);
        }
    }
}

/// A feature needs a certain kind of model, or a certain start.
struct Feature {
    /// The streams take these arguments in turn.
    starts: &'static [&'static str],
    /// Among several files, this one has the feature.
    file: &'static str,
    rebinds_keys: bool,
    enter: fn(&mut Stream),
    is_drawn: fn(&State, &OpenFile, &Frame) -> bool,
}

const IN_THE_CUBE: Feature = Feature {
    starts: &["./", "./cube.obj"],
    file: "cube.obj",
    rebinds_keys: false,
    enter: |_| {},
    is_drawn: |_, _, _| true,
};

impl Feature {
    fn cross_with_every_mode(&self) {
        let seeds = std::env::var("FACETTY_SEEDS").unwrap_or("0..1".into());
        let (first, end) = seeds.split_once("..").unwrap();
        for seed in first.parse().unwrap()..end.parse().unwrap() {
            eprintln!("seed {seed}");
            // Features that start alike must not all get the same events.
            let words = [self.starts.concat(), self.file.into()].concat();
            let seed =
                words.bytes().fold(seed, |seed: u64, byte| seed.rotate_left(7) ^ u64::from(byte));
            let (mut random, mut missing) = (Random(seed), Mode::all());
            for (count, start) in self.starts.iter().cycle().take(MAX_STREAMS).enumerate() {
                if count < self.starts.len() || !missing.is_empty() {
                    let keymap =
                        if self.rebinds_keys { rebound(&mut random) } else { Keymap::default() };
                    let seed = random.below(usize::MAX) as u64;
                    self.run(&mut Stream::new(start, keymap, seed), &mut missing);
                }
            }
            assert_eq!(missing, []);
        }
    }

    /// Takes from `missing` each mode in which the feature has been drawn.
    fn run(&self, stream: &mut Stream, missing: &mut Vec<Mode>) {
        for _ in 0..ROUNDS {
            self.reach(stream);
            let modes = if missing.is_empty() { Mode::all() } else { missing.clone() };
            stream.random.choose(&modes).enter(stream);
            stream.settle();
            if !is_drawn(stream, self.is_drawn) {
                (self.enter)(stream);
                stream.settle();
            }
            if is_drawn(stream, self.is_drawn) {
                missing.retain(|mode| {
                    !is_drawn(stream, |state, shown, frame| mode.is_drawn(state, shown, frame))
                });
            }
            (0..2).for_each(|_| stream.burst());
        }
        stream.mend();
        assert_eq!(stream.state().error, None);
        assert!(stream.state().current_file().is_some() && !stream.state().loading);
    }

    fn reach(&self, stream: &mut Stream) {
        stream.settle();
        if stream.state().error.is_none() && is_drawn(stream, self.is_drawn) {
            return;
        }
        stream.close();
        let has_feature = |source: &Source| source.name().ends_with(self.file);
        if let Some(index) = stream.state().launch.sources.iter().position(has_feature) {
            while stream.state().current != index {
                stream.act("next-file");
            }
        }
        stream.mend();
        (self.enter)(stream);
        stream.settle();
    }
}

fn is_drawn(stream: &Stream, test: impl Fn(&State, &OpenFile, &Frame) -> bool) -> bool {
    let state = stream.state();
    state
        .current_file()
        .zip(state.current_frame())
        .is_some_and(|(shown, frame)| test(state, shown, frame))
}

/// Gives half of the actions a new key. Esc stays, since it closes the command line in any case.
fn rebound(random: &mut Random) -> Keymap {
    let mut keymap = Keymap::default();
    keymap.rebind("quit", &[]).unwrap();
    let names = std::collections::BTreeSet::from_iter(Keymap::action_names());
    for (name, letter) in names.into_iter().zip('Ā'..) {
        if !["back", "quit"].contains(&name) && random.below(2) == 0 {
            keymap.rebind(name, &[format!("Alt-{letter}").parse().unwrap()]).unwrap();
        }
    }
    keymap
}

fn play(stream: &mut Stream) {
    stream.close();
    if stream.state().stepping.is_none() {
        stream.act("play");
    }
    stream.act("jump-on");
    stream.tick();
}

#[test]
fn the_labels_of_a_cloud() {
    Feature {
        starts: &["./", "--together ./cloud.ply ./cube.obj --hide-label 2"],
        file: "cloud.ply",
        enter: |stream| stream.type_line("field label\n"),
        is_drawn: |state, shown, _| !shown.scene().points.is_empty() && state.labels().is_some(),
        ..IN_THE_CUBE
    }
    .cross_with_every_mode();
}

#[test]
fn the_scale_of_a_field() {
    Feature {
        starts: &["./cloud.ply --values ./more/values.txt", "--together ./volume.vtk ./cloud.ply"],
        enter: |stream| stream.type_line("field confidence\n"),
        is_drawn: |_, _, frame| {
            frame.mesh.field.as_ref().is_some_and(|field| !field.shows_labels())
        },
        ..IN_THE_CUBE
    }
    .cross_with_every_mode();
}

#[test]
fn a_cut_and_warped_volume() {
    Feature {
        starts: &["./", "--together ./volume.vtk ./square.toml --warp U"],
        file: "volume.vtk",
        enter: |stream| {
            ["warp U=2\n", "section x=60%\n"].into_iter().for_each(|line| stream.type_line(line))
        },
        is_drawn: |state, shown, frame| {
            shown.scene().cells.count > 0
                && state.launch.options.warp.is_some()
                && frame.mesh.cutaway.section.is_some()
        },
        ..IN_THE_CUBE
    }
    .cross_with_every_mode();
}

#[test]
fn a_series() {
    Feature {
        starts: &["./", "./steps", "--together ./run.pvd ./cube.obj"],
        file: "run.pvd",
        enter: play,
        is_drawn: |state, shown, _| {
            state.playback.is_some() && shown.scene().time.is_some_and(|time| time > 0.0)
        },
        ..IN_THE_CUBE
    }
    .cross_with_every_mode();
}

#[test]
fn an_animation() {
    Feature {
        starts: &["./", "--together ./clip.gltf ./cube.obj --against ./square.toml"],
        file: "clip.gltf",
        enter: play,
        is_drawn: |state, shown, _| state.player.is_some() && shown.scene().pose.is_some(),
        ..IN_THE_CUBE
    }
    .cross_with_every_mode();
}

#[test]
fn findings() {
    Feature {
        enter: |stream| {
            stream.close();
            stream.act("next-finding");
        },
        is_drawn: |_, _, frame| frame.request.overlays.chosen.is_some(),
        ..IN_THE_CUBE
    }
    .cross_with_every_mode();
}

#[test]
fn the_change_of_a_save() {
    Feature {
        starts: &["./", "--together ./clip.gltf ./volume.vtk ./cloud.ply"],
        enter: |stream| {
            stream.close();
            save_edited(stream, true);
            if stream
                .state()
                .shown
                .as_ref()
                .is_some_and(|shown| matches!(shown.change_view, ChangeView::Off))
            {
                stream.act("changes");
            }
        },
        is_drawn: |_, shown, frame| {
            matches!(shown.change_view, ChangeView::Shown(_)) && frame.mesh.scene.distance.is_some()
        },
        ..IN_THE_CUBE
    }
    .cross_with_every_mode();
}

#[test]
fn a_comparison_with_another_file() {
    Feature {
        starts: &["./", "./run.pvd --against ./cube.obj"],
        enter: |stream| {
            stream.type_line(&format!("against {}\n", stream.files.path("square.toml").display()))
        },
        is_drawn: |state, _, frame| {
            state.launch.options.against.is_some() && frame.mesh.scene.distance.is_some()
        },
        ..IN_THE_CUBE
    }
    .cross_with_every_mode();
}

#[cfg(unix)]
#[test]
fn the_parameters_of_a_converted_file() {
    Feature {
        starts: &[
            "./square.toml --via cat",
            "--together ./square.toml ./cube.obj --via cat --set w=4",
        ],
        enter: |stream| {
            stream.close();
            ["parameters", "raise"].into_iter().for_each(|name| stream.act(name));
        },
        is_drawn: |_, shown, _| shown.scene().converter.is_some() && !shown.adjustments.is_empty(),
        ..IN_THE_CUBE
    }
    .cross_with_every_mode();
}

#[test]
fn paging_through_a_folder_with_other_keys() {
    Feature {
        starts: &["./ --section y --hide 1 --field T --time 1 --spin"],
        rebinds_keys: true,
        enter: |stream| {
            stream.close();
            stream.act("previous-file");
        },
        is_drawn: |_, shown, _| !shown.scene().name.ends_with("cube.obj"),
        ..IN_THE_CUBE
    }
    .cross_with_every_mode();
}

#[test]
fn completions_on_the_command_line() {
    Feature {
        enter: |stream| stream.type_line("field \t"),
        is_drawn: |state, _, _| {
            matches!(&state.focus, Focus::Prompt(prompt) if !completion::of(state, &prompt.text).is_empty())
        },
        ..IN_THE_CUBE
    }
    .cross_with_every_mode();
}

#[test]
fn every_flag_is_typed_and_the_history_stays_short() {
    let mut stream =
        Stream::new("--together ./run.pvd ./cloud.ply ./square.toml", Keymap::default(), 0);
    for (index, flag) in stream.state().launch.flags.list.clone().iter().enumerate() {
        stream.type_flag(flag);
        (0..2).for_each(|more| stream.type_line(&format!("{}\n", 2 * index + more)));
        stream.settle();
        if stream.state().error.is_some() {
            stream.mend();
        }
    }
    assert_eq!(stream.state().history.len(), 100);
}
