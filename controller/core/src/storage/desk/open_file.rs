//! The program in the editor, and its file.

use std::collections::{HashMap, VecDeque};
use std::path::Path;
use std::sync::Arc;

use pult_model::edit::{Change, Consent, Motion};
use pult_model::problem::editor;
use pult_model::text::{self, Encoding, Format};
use pult_model::{Dialect, Kind, Problem};
use pult_nc::edit::Document;
use pult_nc::{MAX_FILE_BYTES, Source};

use super::draft::{self, Draft, fingerprint};
use super::{bin, shelves};
use crate::desk::Editing;
use crate::diagnostics::changes;
use crate::program::Program;
use crate::storage::{files, library};

pub struct OpenFile {
    /// As it is to be checked.
    program: Arc<Program>,
    document: Document,
    /// What the file held when it was last read or written.
    saved: Source,
    base: String,
    objection: Option<(Problem, Consent)>,
    draft_is_stale: bool,
}

fn read(path: &Path) -> Result<(Source, String), Problem> {
    let bytes = files::read_bytes(path, MAX_FILE_BYTES)?;
    let base = fingerprint(&bytes);
    let source = Source::from_bytes(bytes);
    match source.refusal().filter(|_| source.line_count() == 0) {
        Some(problem) => Err(problem.clone().in_file(path)),
        None => Ok((source, base)),
    }
}

impl OpenFile {
    fn new(path: &Path, (saved, base): (Source, String), dialect: Dialect, data: &Path, kind: Kind) -> Self {
        let program = Arc::new(library::program_with_text(path, saved.clone(), dialect, data));
        let document = Document::new(saved.clone(), dialect, kind);
        Self { program, document, saved, base, objection: None, draft_is_stale: false }
    }

    pub fn open(
        path: &Path,
        dialect: Dialect,
        data: &Path,
        kind: Kind,
        earlier: Option<Self>,
    ) -> Result<Self, Problem> {
        let mut file = Self::new(path, read(path)?, dialect, data, kind);
        earlier.into_iter().for_each(|earlier| file.document.take_copy(earlier.document));
        Ok(file)
    }

    /// The file may have changed or gone since. Saving will then ask.
    pub fn restore(draft: Draft, data: &Path, kind: Kind) -> Self {
        let found = read(&draft.program).unwrap_or_else(|_| (Source::from_text(""), String::new()));
        let mut file = Self::new(&draft.program, found, draft.dialect, data, kind);
        file.document.set_text(&draft.text);
        if file.is_unsaved() {
            file.base = draft.base;
        }
        file.follow_text();
        file
    }

    pub fn identity(&self) -> &Path {
        &self.program.identity
    }

    pub fn name(&self) -> String {
        self.program.name()
    }

    pub fn view(&self) -> &pult_nc::edit::View {
        self.document.view()
    }

    pub fn set_text(&mut self, text: &str) {
        self.document.set_text(text);
        self.follow_text();
    }

    fn text(&self) -> &str {
        self.document.view().source.text()
    }

    pub fn is_unsaved(&self) -> bool {
        !self.view().source.has_text_of(&self.saved)
    }

    pub fn require_saved(&self) -> Result<(), Problem> {
        if self.is_unsaved() { Err(editor::unsaved(self.name())) } else { Ok(()) }
    }

    pub fn editing(&mut self) -> Editing {
        Editing {
            view: self.document.view().clone(),
            program: self.program.clone(),
            is_unsaved: self.is_unsaved(),
            objection: self.objection.take(),
            identity: self.program.identity.clone(),
        }
    }

    /// Goes on with it, with its card and the files that it calls read anew. False if it is itself to be read anew.
    pub fn take_up(&mut self, dialect: Option<Dialect>, data: &Path) -> bool {
        let is_unchanged =
            || files::read_bytes(self.identity(), MAX_FILE_BYTES).is_ok_and(|it| fingerprint(&it) == self.base);
        if !self.is_unsaved() && !is_unchanged() {
            return false;
        }
        let dialect = dialect.unwrap_or(self.program.dialect);
        self.draft_is_stale |= dialect != self.program.dialect;
        self.document.set_dialect(dialect);
        let source = self.document.view().source.clone();
        self.program = Arc::new(library::program_with_text(&self.program.path, source, dialect, data));
        true
    }

    pub fn go(&mut self, motion: &Motion) -> Result<Option<Problem>, Problem> {
        self.document.go(motion)
    }

    pub fn change(&mut self, change: &Change) -> Result<Option<Problem>, Problem> {
        let told = self.document.change(change)?;
        self.follow_text();
        Ok(told)
    }

    pub fn try_change(&mut self, change: Option<&Change>) {
        let tried = change.and_then(|change| self.document.tried(change));
        self.check_text(tried.unwrap_or_else(|| self.document.view().source.clone()));
    }

    pub fn revert(&mut self) -> Result<(), Problem> {
        if self.identity().exists() {
            (self.saved, self.base) = read(self.identity())?;
        }
        self.document.set_text(self.saved.text());
        self.follow_text();
        Ok(())
    }

    fn follow_text(&mut self) {
        self.draft_is_stale = true;
        self.try_change(None);
    }

    fn check_text(&mut self, source: Source) {
        if !source.has_text_of(&self.program.source) {
            self.program = Arc::new(self.program.with_source(source));
        }
    }

    pub fn keep_draft(&mut self, path: &Path, data: &Path) -> Result<(), Problem> {
        if self.draft_is_stale && self.is_unsaved() {
            let (program, dialect) = (self.program.identity.clone(), self.program.dialect);
            draft::write(
                path,
                data,
                &Draft { program, dialect, base: self.base.clone(), text: self.text().to_owned() },
            )?;
        } else if self.draft_is_stale {
            files::remove(path)?;
        }
        self.draft_is_stale = false;
        Ok(())
    }

    /// What saving would change, for the journal.
    pub fn changes(&self) -> Vec<Problem> {
        changes::of_text(&self.name(), self.saved.text(), self.text())
    }

    pub fn save(&mut self, consent: Consent, library: &Path) -> Result<(), Problem> {
        let path = self.identity().to_owned();
        if path.metadata().is_ok_and(|metadata| metadata.permissions().readonly()) {
            return Err(editor::read_only(self.name()));
        }
        let on_disk = if path.exists() { Some(files::read_bytes(&path, MAX_FILE_BYTES)?) } else { None };
        let is_changed = on_disk.as_deref().map(fingerprint).as_ref() != Some(&self.base);
        if is_changed && !consent.to_overwrite {
            return self.object(editor::changed_on_disk(self.name()), Consent { to_overwrite: true, ..consent });
        }
        let bytes = match encode(self.text(), self.saved.format(), on_disk.as_deref().unwrap_or_default()) {
            Ok(bytes) => bytes,
            Err(_) if consent.to_convert => self.text().into(),
            Err(problem) => return self.object(problem, Consent { to_convert: true, ..consent }),
        };
        if is_changed && on_disk.is_some() {
            let name =
                path.strip_prefix(files::identity(library)).map_or(self.name(), |it| it.to_string_lossy().into());
            shelves::copy_program(&path, &bin::make_place(library, &name)?)?;
        }
        files::replace(&path, &bytes)?;
        (self.base, self.saved, self.draft_is_stale) = (fingerprint(&bytes), Source::from_bytes(bytes), true);
        Ok(())
    }

    fn object(&mut self, problem: Problem, wanted: Consent) -> Result<(), Problem> {
        self.objection = Some((problem.clone(), wanted));
        Err(problem)
    }
}

/// The bytes of `text` in the format of `old`, if they are sure to be read as this text again.
fn encode(text: &str, format: Format, old: &[u8]) -> Result<Vec<u8>, Problem> {
    let encoding = format.encoding.name();
    let mut bytes = format.encode(text).map_err(|letter| match letter {
        char::REPLACEMENT_CHARACTER => pult_model::problem::program::unread_character(),
        _ => editor::letter_lacking(letter, encoding),
    })?;
    if format.encoding == Encoding::Utf8 && std::str::from_utf8(old).is_err() {
        bytes = with_broken_letters(&bytes, old);
    }
    if text::decode(bytes.clone()) == text { Ok(bytes) } else { Err(editor::encoding_unsure(encoding)) }
}

/// A line with a broken letter was read with a stand-in for it. Unless it was edited, it gets its own bytes back.
fn with_broken_letters(new: &[u8], old: &[u8]) -> Vec<u8> {
    let lines = |bytes| <[u8]>::split_inclusive(bytes, |byte| matches!(byte, b'\r' | b'\n'));
    let mut broken = HashMap::<Vec<u8>, VecDeque<&[u8]>>::new();
    for line in lines(old).filter(|line| std::str::from_utf8(line).is_err()) {
        broken.entry(String::from_utf8_lossy(line).as_bytes().to_vec()).or_default().push_back(line);
    }
    lines(new).flat_map(|line| broken.get_mut(line).and_then(VecDeque::pop_front).unwrap_or(line)).copied().collect()
}
