//! Carries out the requests of the editor and the library, one after another, on a thread of their own.

mod arrivals;
mod bin;
mod draft;
mod lesson_file;
mod lessons;
mod open_file;
mod shelves;
mod sketch;
mod teacher;

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use pult_model::edit::{EditorRequest, LibraryRequest};
use pult_model::problem::editor;
use pult_model::{Dialect, Kind, Problem};

pub use self::arrivals::{Arrival, Clash};
pub use self::bin::list as list_bin;
use self::lessons::Lessons;
use self::open_file::OpenFile;
use self::shelves::Shelves;
pub use self::shelves::numbered_names;
pub use self::sketch::sketch;
pub use self::teacher::{Snapshot, TeachWork, Witnessed};
use super::{Store, files, folder, library, library_folder};
use crate::controller::{DeskDone, Done};
use crate::desk::{Editing, require_unused};
use crate::machine::Machine;
use crate::program::Program;

/// Each request comes with the program that was running when it was made.
pub enum DeskWork {
    Editor(EditorRequest, Option<Arc<Program>>),
    Library(LibraryRequest, Option<Arc<Program>>),
    Open {
        path: PathBuf,
        /// If it is this program, it is read in the same dialect.
        selected: Option<Arc<Program>>,
        consequence: Option<Consequence>,
    },
    Shelve(Arrival, Option<Arc<Program>>),
    Teach(Box<TeachWork>),
    /// Forgets the open program and the lesson, and takes up those that a restore has brought.
    Reopen,
    /// And the lesson. Has no outcome.
    KeepDraft,
}

pub struct Outcome {
    pub editing: Option<Arc<Editing>>,
    pub teaching: Option<Arc<crate::Teaching>>,
    pub told: Option<Problem>,
    pub consequence: Option<Consequence>,
}

pub enum Consequence {
    Opened,
    Made(PathBuf),
    Added,
    Taught(PathBuf, Dialect),
    /// By its identity, with what the journal is to note of it.
    Written(PathBuf, Vec<Problem>),
    /// The same, from outside. The first note is also for the operator.
    Arrived {
        file: PathBuf,
        noted: Vec<Problem>,
        is_unasked: bool,
    },
    /// With what there is to tell of the draft and the lesson, which can wait.
    Reopened(Vec<Problem>),
    /// The identity of a file or a folder, and the path that it has now.
    Moved {
        from: PathBuf,
        to: Option<PathBuf>,
    },
}

type Reply = Result<(Option<Consequence>, Option<Problem>), Problem>;

pub struct Clerk {
    data: PathBuf,
    draft: PathBuf,
    default_dialect: Dialect,
    kind: Kind,
    file: Option<OpenFile>,
    lessons: Lessons,
}

impl Clerk {
    /// Takes up the edits and the lesson that were not finished, and gives what there is to tell of them.
    pub fn start(data: &Path, machine: &Machine) -> (Self, Outcome, Vec<Problem>) {
        let (folder, profile) = (super::machine_folder(data, machine), &machine.profile);
        let mut clerk = Self {
            data: data.to_owned(),
            draft: folder.join("draft"),
            default_dialect: profile.dialect,
            kind: profile.kind,
            file: None,
            lessons: Lessons::at(folder.join("lesson")),
        };
        let told = clerk.take_up();
        let outcome = clerk.outcome(Ok((None, None)));
        (clerk, outcome, told)
    }

    fn take_up(&mut self) -> Vec<Problem> {
        self.take_up_draft().into_iter().chain(self.take_up_lesson()).collect()
    }

    /// One that cannot be read is set aside.
    fn take_up_draft(&mut self) -> Option<Problem> {
        self.file = None;
        let Ok(draft) = draft::read(&self.draft, &self.data) else { return Some(draft::set_aside(&self.draft)) };
        let draft = draft?;
        // Its saving may have been cut short, and it need not lie in the data folder.
        draft.program.parent().into_iter().for_each(|beside| folder::sweep(beside, 1));
        let file = self.file.insert(OpenFile::restore(draft, &self.data, self.kind));
        file.is_unsaved().then(|| editor::draft_restored(file.name()))
    }

    fn keep_draft(&mut self) -> Result<(), Problem> {
        self.file.as_mut().map_or(Ok(()), |file| file.keep_draft(&self.draft, &self.data))
    }

    pub fn perform(&mut self, work: DeskWork) -> Done {
        let reply = match work {
            DeskWork::KeepDraft => return Done::Saved(Store::Draft, self.keep_draft().and(self.keep_lesson())),
            DeskWork::Shelve(arrival, running) => self.shelve(arrival, running.as_ref()),
            DeskWork::Teach(work) => self.teach(*work),
            DeskWork::Reopen => Ok((Some(Consequence::Reopened(self.take_up())), None)),
            DeskWork::Editor(request, running) => self.edit(request, running.as_ref()),
            DeskWork::Library(request, running) => self.arrange(request, running.as_ref()),
            DeskWork::Open { path, selected, consequence } => {
                let dialect = selected
                    .filter(|program| program.identity == files::identity(&path))
                    .map(|program| program.dialect);
                self.open(&path, dialect).map(|()| (consequence, None))
            }
        };
        Done::Desk(DeskDone::Worked(self.outcome(reply)))
    }

    fn outcome(&mut self, reply: Reply) -> Outcome {
        let (consequence, told) = reply.unwrap_or_else(|problem| (None, Some(problem)));
        let editing = self.file.as_mut().map(|file| Arc::new(file.editing()));
        Outcome { editing, teaching: self.lessons.view.clone(), told, consequence }
    }

    fn open(&mut self, path: &Path, dialect: Option<Dialect>) -> Result<(), Problem> {
        let dialect = dialect.or_else(|| library::stored_dialect(path));
        if let Some(file) = &mut self.file {
            if file.identity() == files::identity(path) && file.take_up(dialect, &self.data) {
                return Ok(());
            }
            file.require_saved()?;
        }
        // After a failure the last program must not stay: the operator believes that another is open.
        let earlier = self.close()?;
        self.file =
            Some(OpenFile::open(path, dialect.unwrap_or(self.default_dialect), &self.data, self.kind, earlier)?);
        Ok(())
    }

    fn close(&mut self) -> Result<Option<OpenFile>, Problem> {
        self.keep_draft()?;
        Ok(self.file.take())
    }

    fn edit(&mut self, request: EditorRequest, running: Option<&Arc<Program>>) -> Reply {
        let file = self.file.as_mut().ok_or_else(editor::nothing_open)?;
        if !matches!(request, EditorRequest::Move(_) | EditorRequest::Try(_)) {
            require_unused(running, file.identity())?;
        }
        let told = match request {
            EditorRequest::Open(_) => None,
            EditorRequest::Move(motion) => file.go(&motion)?,
            EditorRequest::Change(change) => file.change(&change)?,
            EditorRequest::Try(change) => {
                file.try_change(change.as_ref());
                None
            }
            EditorRequest::Revert => file.revert().map(|()| None)?,
            EditorRequest::Save(consent) => {
                // Or a kill after the save would bring back older edits. The save itself tells of a bad disk.
                let _ = file.keep_draft(&self.draft, &self.data);
                let changes = file.changes();
                file.save(consent, &library_folder(&self.data))?;
                let written = Consequence::Written(file.identity().to_owned(), changes);
                return Ok((Some(written), Some(editor::saved(file.name()))));
            }
        };
        Ok((None, told))
    }

    fn arrange(&mut self, request: LibraryRequest, running: Option<&Arc<Program>>) -> Reply {
        let shelves = Shelves { library: library_folder(&self.data) };
        let mut told = None;
        let consequence = match request {
            LibraryRequest::New(name, dialect) => {
                self.file.as_ref().map_or(Ok(()), OpenFile::require_saved)?;
                let path = shelves.make_program(&name, dialect)?;
                self.open(&path, None)?;
                Consequence::Made(path)
            }
            LibraryRequest::NewFolder(name) => {
                files::make_folder(&shelves.free(&name, None)?).map(|()| Consequence::Added)?
            }
            LibraryRequest::Copy { from, to } => {
                shelves::copy_program(&shelves.existing(&from)?, &shelves.free(&to, None)?)
                    .map(|()| Consequence::Added)?
            }
            LibraryRequest::Rename { from, to } => {
                let source = shelves.existing(&from)?;
                let (target, from) = (shelves.free(&to, Some(&source))?, self.release(&source, running)?);
                if target.starts_with(&source) {
                    return Err(editor::bad_name(to));
                }
                shelves::move_program(&source, &target)?;
                Consequence::Moved { from, to: Some(target) }
            }
            LibraryRequest::Erase(name) => {
                let path = shelves.existing(&name)?;
                let from = self.release(&path, running)?;
                if path.is_dir() {
                    std::fs::remove_dir(&path).map_err(|error| match error.kind() {
                        ErrorKind::DirectoryNotEmpty | ErrorKind::NotADirectory => editor::folder_not_empty(&name),
                        _ => files::not_saved(&path)(error),
                    })?;
                } else {
                    shelves::move_program(&path, &bin::make_place(&shelves.library, &name)?)?;
                    told = Some(editor::binned(name));
                }
                Consequence::Moved { from, to: None }
            }
            LibraryRequest::Restore(number) => {
                told = Some(editor::restored(bin::restore(&shelves, number)?));
                Consequence::Added
            }
            LibraryRequest::EmptyBin => bin::empty(&shelves.library).map(|()| Consequence::Added)?,
            LibraryRequest::SetDialect(name, dialect) => {
                let path = shelves.existing(&name)?;
                let from = files::identity(&path);
                require_unused(running, &from)?;
                library::store_dialect(&shelves.library, &path, dialect)?;
                Consequence::Moved { from, to: Some(path) }
            }
            LibraryRequest::Sketch(_) => return Ok((None, None)),
        };
        Ok((Some(consequence), told))
    }

    /// Makes sure that neither a run nor the editor holds this file or folder, and gives its identity.
    fn release(&mut self, path: &Path, running: Option<&Arc<Program>>) -> Result<PathBuf, Problem> {
        let identity = files::identity(path);
        require_unused(running, &identity)?;
        if let Some(file) = self.file.as_ref().filter(|file| file.identity().starts_with(&identity)) {
            file.require_saved()?;
            self.close()?;
        }
        Ok(identity)
    }
}
