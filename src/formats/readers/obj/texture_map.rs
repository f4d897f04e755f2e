//! An MTL statement that names a texture, with its options.

use std::path::Path;
use std::sync::Arc;

use glam::{Affine2, DVec2, Vec4};

use crate::color::LUMINANCE;
use crate::diagnostic::Place;
use crate::formats::context::{Context, images};
use crate::formats::diagnostics::{in_file, with_prefix};
use crate::formats::text::{self, Scanner};
use crate::scene::material::{Filter, TextureUse, Wrap};

pub(super) struct TextureMap {
    name: String,
    library: Arc<Path>,
    place: Place,
    options: Options,
}

#[derive(Clone, Copy)]
struct Options {
    scale: DVec2,
    offset: DVec2,
    turbulence: DVec2,
    base_and_gain: DVec2,
    wrap: Wrap,
    /// Whether texels are blended along u and along v.
    blends: [bool; 2],
    channel: Option<Vec4>,
    bump_multiplier: f32,
}

impl Options {
    const DEFAULT: Self = Self {
        scale: DVec2::ONE,
        offset: DVec2::ZERO,
        turbulence: DVec2::ZERO,
        base_and_gain: DVec2::Y,
        wrap: Wrap::Repeat,
        blends: [true; 2],
        channel: None,
        bump_multiplier: 1.0,
    };

    /// Reads options up to the first word that is none.
    fn read(&mut self, scanner: &mut Scanner) {
        let pair = |scanner: &mut Scanner, default: DVec2| {
            let [u, v, _] = [(); 3].map(|()| scanner.try_number());
            let pair = DVec2::new(u.unwrap_or(default.x), v.unwrap_or(default.y));
            if pair.as_vec2().is_finite() { pair } else { default }
        };
        let is_on = |scanner: &mut Scanner| scanner.keyword(&mut [0; 16]) == b"on";
        loop {
            let mut ahead = *scanner;
            match ahead.keyword(&mut [0; 16]) {
                b"-s" => self.scale = pair(&mut ahead, Self::DEFAULT.scale),
                b"-o" => self.offset = pair(&mut ahead, Self::DEFAULT.offset),
                b"-t" => self.turbulence = pair(&mut ahead, Self::DEFAULT.turbulence),
                b"-mm" => self.base_and_gain = pair(&mut ahead, Self::DEFAULT.base_and_gain),
                b"-clamp" => self.wrap = if is_on(&mut ahead) { Wrap::Clamp } else { Wrap::Repeat },
                b"-blendu" => self.blends[0] = is_on(&mut ahead),
                b"-blendv" => self.blends[1] = is_on(&mut ahead),
                b"-imfchan" => {
                    self.channel = match ahead.keyword(&mut [0; 16]) {
                        b"r" => Some(Vec4::X),
                        b"g" => Some(Vec4::Y),
                        b"b" => Some(Vec4::Z),
                        b"m" | b"a" => Some(Vec4::W),
                        b"l" => Some(LUMINANCE),
                        _ => None,
                    }
                }
                b"-bm" => match ahead.try_number() {
                    Some(multiplier) => self.bump_multiplier = multiplier as f32,
                    None => _ = ahead.word(),
                },
                b"-boost" | b"-cc" | b"-colorspace" | b"-texres" | b"-type" => _ = ahead.word(),
                _ => return,
            }
            *scanner = ahead;
        }
    }

    /// Reads the options that end a phrase, and returns what comes before them.
    fn read_trailing<'a>(&mut self, phrase: &'a [u8]) -> &'a [u8] {
        let mut scanner = Scanner::new(phrase);
        // The scanner stops at a `#`, which a name may hold.
        while scanner.word().is_some() || scanner.eat(b'#') {
            let (mut options, unread) = (*self, scanner.unread().len());
            options.read(&mut scanner);
            if scanner.unread().is_empty() {
                *self = options;
                return &phrase[..phrase.len() - unread];
            }
        }
        phrase
    }
}

impl TextureMap {
    /// Parses a file name that may hold blanks, with options before it or after it.
    pub fn parse(scanner: &mut Scanner, library: &Arc<Path>) -> Option<Self> {
        let mut options = Options::DEFAULT;
        options.read(scanner);
        let name = text::decode(options.read_trailing(scanner.phrase())).into_owned();
        let (library, place) = (library.clone(), scanner.place());
        (!name.is_empty()).then_some(Self { name, library, place, options })
    }

    /// The weights of the channel that `-imfchan` chooses.
    pub fn channel(&self) -> Option<Vec4> {
        self.options.channel
    }

    pub fn bump_multiplier(&self) -> f32 {
        self.options.bump_multiplier
    }

    /// The options that are given and not followed.
    pub fn omitted(&self) -> impl Iterator<Item = &'static str> {
        let is_turbulent = self.options.turbulence != Options::DEFAULT.turbulence;
        let is_remapped = self.options.base_and_gain != Options::DEFAULT.base_and_gain;
        is_turbulent.then_some("-t").into_iter().chain(is_remapped.then_some("-mm"))
    }

    pub fn load(&self, context: &mut Context) -> Option<TextureUse> {
        let Options { scale, offset, wrap, blends, .. } = self.options;
        match context.texture_file(&self.name, Some(&self.library)) {
            Ok(texture) => {
                let upright = images::from_bottom_left(texture);
                let moved =
                    Affine2::from_scale_angle_translation(scale.as_vec2(), 0.0, offset.as_vec2());
                let filter = if blends == [false; 2] { Filter::Nearest } else { Filter::Linear };
                Some(TextureUse {
                    transform: upright.transform * moved,
                    wrap: [wrap; 2],
                    filter,
                    ..upright
                })
            }
            Err(error) => {
                let warning = with_prefix("left out a texture", error).at(self.place);
                context.warn(in_file(&context.name_of(&self.library), warning));
                None
            }
        }
    }
}
