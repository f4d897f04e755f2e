//! A PNG that the program wrote, read back.

use super::folder::Folder;

#[derive(PartialEq)]
pub struct Picture {
    pub size: (u32, u32),
    pub pixels: Vec<[u8; 4]>,
}

impl Picture {
    /// `arguments` names the file and any flags of `render`.
    #[track_caller]
    pub fn of(folder: &Folder, arguments: &str) -> Self {
        folder.out(&format!("render {arguments} -o picture.png"));
        let bytes = folder.read("picture.png");
        assert!(bytes.starts_with(b"\x89PNG"));
        let image = image::load_from_memory(&bytes).unwrap().to_rgba8();
        Self { size: image.dimensions(), pixels: image.pixels().map(|pixel| pixel.0).collect() }
    }

    pub fn at(&self, x: u32, y: u32) -> [u8; 4] {
        self.pixels[(y * self.size.0 + x) as usize]
    }

    pub fn middle(&self) -> [u8; 4] {
        self.at(self.size.0 / 2, self.size.1 / 2)
    }

    /// This counts the pixels that are not wholly transparent.
    pub fn covered(&self) -> usize {
        self.pixels.iter().filter(|pixel| pixel[3] > 0).count()
    }
}

/// This says which of red, green and blue is stronger than both the others.
pub fn hue([red, green, blue, _]: [u8; 4]) -> &'static str {
    match () {
        () if red > green.max(blue) => "red",
        () if green > red.max(blue) => "green",
        () if blue > red.max(green) => "blue",
        () => "none",
    }
}
