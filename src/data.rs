//! The data files, in layers. This is the only part of the library that reads from disk.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::Error;
use crate::diagnostic::Source;

const FOLDERS: [&str; 2] = ["grammars", "lexicons"];
const EXTENSIONS: [&str; 3] = ["grammar", "words", "entries"];
const MAX_FOLDER_DEPTH: usize = 16;
const MAX_FILE_BYTES: u64 = 64 << 20;
const USUAL_FILE_BYTES: usize = 32 << 10;

#[derive(rust_embed::Embed)]
#[folder = "grammars"]
#[prefix = "grammars/"]
struct Grammars;

#[derive(rust_embed::Embed)]
#[folder = "lexicons"]
#[prefix = "lexicons/"]
struct Lexicons;

/// Grammars and lexicons: those built in, and any folders laid over them.
#[derive(Clone, Debug)]
pub struct Data {
    /// By their paths within a layer.
    files: BTreeMap<String, Arc<Source>>,
    top_layer: u32,
}

impl Data {
    /// The Spanish, German and English data that is built into the library.
    pub fn built_in() -> Self {
        let grammars = Grammars::iter().filter_map(|path| Some((Grammars::get(&path)?, path)));
        let lexicons = Lexicons::iter().filter_map(|path| Some((Lexicons::get(&path)?, path)));
        let files =
            grammars.chain(lexicons).filter(|(_, path)| is_data(Path::new(&**path))).filter_map(|(file, path)| {
                let (text, built_in) = match file.data {
                    Cow::Borrowed(bytes) => str::from_utf8(bytes).map(|text| (text.into(), text)).ok()?,
                    Cow::Owned(bytes) => (String::from_utf8(bytes).ok()?.into(), ""),
                };
                Some((path.to_string(), Arc::new(Source { path: path.into(), text, layer: 0, built_in })))
            });
        Self { files: files.collect(), top_layer: 0 }
    }

    #[cfg(any(test, fuzzing))]
    pub(crate) fn empty() -> Self {
        Self { files: BTreeMap::new(), top_layer: 0 }
    }

    /// Lays a folder that holds `grammars/` or `lexicons/` over this data.
    ///
    /// A file replaces the one beneath with the same relative path, and the folder's entries rank first.
    pub fn with_folder(self, folder: impl AsRef<Path>) -> Result<Self, Error> {
        let folder = folder.as_ref();
        std::fs::read_dir(folder).map_err(|error| Error::unreadable(folder, error))?;
        let mut files = Vec::new();
        for name in FOLDERS.into_iter().filter(|name| folder.join(name).is_dir()) {
            list_folder(&folder.join(name), name, &mut files)?;
        }
        if files.is_empty() && FOLDERS.iter().any(|name| folder.ends_with(name)) {
            return Err(Error::new(format!("{} is inside a data folder; name the folder above it", folder.display())));
        }
        let read = |(relative, path): (String, PathBuf)| {
            let (bytes, built_in) = (read_file(&path)?, self.built_in_text(&relative));
            let text = match bytes == built_in.as_bytes() {
                true => built_in.into(),
                false => normalised(crate::encoding::decode(&bytes).map_err(|error| Error::unreadable(&path, error))?),
            };
            Ok((relative, path.display().to_string(), text))
        };
        let files: Vec<Result<_, Error>> = files.into_par_iter().map(read).collect();
        Ok(self.with_layer(files.into_iter().collect::<Result<Vec<_>, _>>()?))
    }

    /// Adds a layer. Each file has its path within the layer, the path to show, and its text.
    pub(crate) fn with_files(self, files: impl IntoIterator<Item = (String, String, String)>) -> Self {
        self.with_layer(files.into_iter().map(|(relative, path, text)| (relative, path, normalised(text))))
    }

    fn with_layer(mut self, files: impl IntoIterator<Item = (String, String, Cow<'static, str>)>) -> Self {
        self.top_layer += 1;
        for (relative, path, text) in files {
            let built_in = self.built_in_text(&relative);
            self.files.insert(relative, Arc::new(Source { path, text, layer: self.top_layer, built_in }));
        }
        self
    }

    fn built_in_text(&self, relative: &str) -> &'static str {
        self.files.get(relative).map_or("", |file| file.built_in)
    }

    /// Each file with its path within its layer.
    pub(crate) fn files(&self) -> impl Iterator<Item = (&str, &Arc<Source>)> {
        self.files.iter().map(|(path, file)| (path.as_str(), file))
    }

    /// The files under some folders, such as `es` and `common`, from the lowest layer up.
    fn under(&self, folders: &[&str], is_wanted: impl Fn(&str) -> bool) -> Vec<Arc<Source>> {
        let prefixes = FOLDERS.iter().flat_map(|top| folders.iter().map(move |folder| format!("{top}/{folder}/")));
        let within =
            |prefix: String| self.files.range(prefix.clone()..).take_while(move |(path, _)| path.starts_with(&prefix));
        let mut files: Vec<_> =
            prefixes.flat_map(within).filter(|(path, _)| is_wanted(path)).map(|(_, file)| Arc::clone(file)).collect();
        files.sort_by_key(|file| file.layer);
        files
    }

    pub(crate) fn language_files(&self, code: &str) -> Vec<Arc<Source>> {
        self.under(&["common", code], |path| !path.ends_with(".entries"))
    }

    pub(crate) fn pair_files(&self, left: &str, right: &str) -> Vec<Arc<Source>> {
        self.under(&[&format!("{left}-{right}")], |path| path.ends_with(".entries"))
    }

    fn folders(&self, top: &str) -> Vec<&str> {
        let inside = self.files.keys().filter_map(|path| path.strip_prefix(top)?.split_once('/'));
        let mut folders: Vec<&str> = inside.map(|(folder, _)| folder).collect();
        folders.dedup();
        folders
    }

    /// The codes of the languages that have a grammar.
    pub(crate) fn languages(&self) -> Vec<&str> {
        self.folders("grammars/").into_iter().filter(|&code| code != "common").collect()
    }

    /// The pairs that have a lexicon, as their folders name them.
    pub(crate) fn pairs(&self) -> Vec<(&str, &str)> {
        let languages = self.languages();
        let pairs = self.folders("lexicons/").into_iter().filter_map(|folder| folder.split_once('-'));
        pairs.filter(|(left, right)| left != right && languages.contains(left) && languages.contains(right)).collect()
    }
}

/// With accents composed, and with lines that end in a line feed if they only had carriage returns.
fn normalised(text: String) -> Cow<'static, str> {
    let text = if text.contains('\n') { text } else { text.replace('\r', "\n") };
    if is_nfc(&text) { text.into() } else { text.nfc().collect() }
}

fn is_data(path: &Path) -> bool {
    let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    !is_hidden && path.extension().is_some_and(|extension| EXTENSIONS.iter().any(|known| extension == *known))
}

fn list_folder(folder: &Path, relative: &str, files: &mut Vec<(String, PathBuf)>) -> Result<(), Error> {
    if relative.matches('/').count() > MAX_FOLDER_DEPTH {
        return Err(Error::new(format!("{}: folders nest more than {MAX_FOLDER_DEPTH} deep", folder.display())));
    }
    for entry in std::fs::read_dir(folder).map_err(|error| Error::unreadable(folder, error))? {
        let entry = entry.map_err(|error| Error::unreadable(folder, error))?;
        let (path, name) = (entry.path(), entry.file_name());
        let relative = format!("{relative}/{}", name.to_string_lossy());
        // Only a link needs another look at the disk.
        let kind =
            entry.file_type().and_then(|it| if it.is_symlink() { Ok(path.metadata()?.file_type()) } else { Ok(it) });
        let Ok(kind) = kind else { continue };
        if kind.is_dir() && !name.as_encoded_bytes().starts_with(b".") {
            list_folder(&path, &relative, files)?;
        } else if is_data(&path) && kind.is_file() {
            files.push((relative, path));
        }
    }
    Ok(())
}

pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::with_capacity(USUAL_FILE_BYTES);
    let read = std::fs::File::open(path).and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes));
    if read.map_err(|error| Error::unreadable(path, error))? as u64 > MAX_FILE_BYTES {
        return Err(Error::unreadable(
            path,
            format!("it is past the limit on file size, {} MiB", MAX_FILE_BYTES >> 20),
        ));
    }
    Ok(bytes)
}
