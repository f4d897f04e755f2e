//! The temporary folder of one run.

use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf};

use super::cleaner::{self, Cleaner};

/// Only the user can enter the folder. Dropping this removes it.
pub(crate) struct Workspace {
    folder: PathBuf,
    cleaner: Option<Cleaner>,
}

impl Workspace {
    /// `facetty` is the program that serves as the cleaner.
    pub fn new(facetty: Option<&Path>) -> io::Result<Self> {
        let mut builder = tempfile::Builder::new();
        builder.prefix(cleaner::FOLDER_PREFIX);
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));

        let folder = builder.tempdir()?.keep();
        let cleaner = facetty.and_then(|facetty| Cleaner::start(facetty, &folder).ok());
        let workspace = Self { folder, cleaner };
        fs::create_dir(workspace.output_folder())?;
        fs::create_dir(workspace.scratch_folder())?;
        Ok(workspace)
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The model goes here, with any materials and textures beside it.
    pub fn output_folder(&self) -> PathBuf {
        self.folder.join("out")
    }

    /// The converter's own temporary files go here, so that they do not outlast a killed run.
    pub(super) fn scratch_folder(&self) -> PathBuf {
        self.folder.join("tmp")
    }

    pub(super) fn dependency_file(&self) -> PathBuf {
        self.folder.join("deps")
    }

    pub(super) fn copies_folder(&self) -> PathBuf {
        self.folder.join("in")
    }

    /// Creates a file for the copy of another. Copies lie to each other as their originals do, and
    /// no path leads out of the workspace.
    pub fn create_copy(&self, original: &Path) -> io::Result<(PathBuf, fs::File)> {
        let mut inside = PathBuf::new();
        for component in original.components() {
            match component {
                Component::Normal(name) => inside.push(name),
                Component::ParentDir => _ = inside.pop(),
                Component::CurDir | Component::RootDir | Component::Prefix(_) => {}
            }
        }
        let path = self.copies_folder().join(inside);
        fs::create_dir_all(path.parent().unwrap_or(&self.folder))?;
        let file = fs::File::create(&path)?;
        Ok((path, file))
    }

    pub(super) fn output_bytes(&self) -> u64 {
        let entries = fs::read_dir(self.output_folder()).into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.metadata().ok()).map(|file| file.len()).sum()
    }

    pub(super) fn set_converter(&mut self, id: Option<u32>) {
        if let Some(cleaner) = &mut self.cleaner {
            cleaner.set_converter(id);
        }
    }
}

impl Drop for Workspace {
    fn drop(&mut self) {
        cleaner::remove_folder(&self.folder);
    }
}
