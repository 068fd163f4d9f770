//! Begins a taught program, keeps it through a power cut, and puts it into the library.

use std::path::PathBuf;
use std::sync::Arc;

use pult_model::edit::Consent;
use pult_model::problem::{file, hand};
use pult_model::teach::TeachRequest;
use pult_model::{Dialect, Problem};
use pult_nc::Setup;
use pult_nc::teach::Lesson;

use super::draft::fingerprint;
use super::lesson_file::{self, Host};
use super::shelves::Shelves;
use super::teacher::{TeachWork, Teacher, Witnessed};
use super::{Clerk, Consequence, Reply};
use crate::storage::{files, library, library_folder};
use crate::teaching::Teaching;

#[derive(Default)]
pub struct Lessons {
    pub path: PathBuf,
    teacher: Option<Teacher>,
    pub view: Option<Arc<Teaching>>,
    file_is_stale: bool,
    /// A later Pult's lesson, which must not be written over.
    foreign: Option<Problem>,
}

impl Lessons {
    pub fn at(path: PathBuf) -> Self {
        Self { path, ..Self::default() }
    }
}

impl Clerk {
    /// One that cannot be read is set aside.
    pub(super) fn take_up_lesson(&mut self) -> Option<Problem> {
        let path = self.lessons.path.clone();
        self.lessons = Lessons::at(path.clone());
        match lesson_file::read(&path, &self.data) {
            Ok(kept) => {
                let teacher = self.lessons.teacher.insert(Teacher::resume(kept?));
                self.lessons.view = Some(Arc::new(teacher.view(None)));
                Some(hand::lesson_restored(&teacher.kept.name))
            }
            Err(problem) if problem.code == file::version(0, 0).code => {
                Some(self.lessons.foreign.insert(problem.in_file(&path)).clone())
            }
            Err(_) => {
                let kept = files::place_for_damaged(&path);
                Some(files::rename(&path, &kept).err().unwrap_or_else(|| hand::lesson_set_aside(kept.as_path())))
            }
        }
    }

    pub(super) fn keep_lesson(&mut self) -> Result<(), Problem> {
        let lessons = &mut self.lessons;
        match &lessons.teacher {
            _ if !lessons.file_is_stale => {}
            Some(teacher) => lesson_file::write(&lessons.path, &self.data, &teacher.kept)?,
            None => files::remove(&lessons.path)?,
        }
        lessons.file_is_stale = false;
        Ok(())
    }

    pub(super) fn teach(&mut self, TeachWork { witnessed, now }: TeachWork) -> Reply {
        self.lessons.foreign.clone().map_or(Ok(()), Err)?;
        let request = if let Witnessed::Request(request) = witnessed { Some(request) } else { None };
        let is_recording = self.lessons.teacher.as_ref().is_some_and(Teacher::is_recording);
        self.lessons.file_is_stale |= is_recording || !matches!(witnessed, Witnessed::Stood { .. });
        let reply = match (&mut self.lessons.teacher, request) {
            (None, Some(TeachRequest::Begin)) => self.begin_lesson(&now.setup),
            (None, Some(TeachRequest::BeginAtCursor)) => self.begin_addition(&now.setup),
            (None, Some(_)) => Err(hand::no_lesson()),
            (None, None) => Ok((None, None)),
            (Some(_), Some(TeachRequest::Discard)) => {
                self.lessons.teacher = None;
                Ok((None, None))
            }
            // The operator first sees what the record comes to.
            (Some(teacher), Some(TeachRequest::Finish)) if is_recording => {
                teacher.witness(Witnessed::Request(TeachRequest::Record(false)), &now).map(|told| (None, told))
            }
            (Some(_), Some(TeachRequest::Finish)) => self.finish_lesson(&now.setup),
            (Some(teacher), _) => teacher.witness(witnessed, &now).map(|told| (None, told)),
        };
        self.lessons.view = self.lessons.teacher.as_ref().map(|teacher| Arc::new(teacher.view(Some(&now.setup))));
        reply
    }

    /// The name, if it is still free; else the first that is.
    fn place_for_lesson(&self, name: Option<&str>) -> Result<(String, PathBuf), Problem> {
        let shelves = Shelves { library: library_folder(&self.data) };
        files::make_folder(&shelves.library)?;
        let mut names =
            name.map(str::to_owned).into_iter().chain((1..10_000).map(|number| format!("teach-{number}.nc")));
        let free = names.find_map(|name| shelves.free(&name, None).ok().map(|path| (name, path)));
        free.ok_or_else(|| pult_model::problem::editor::name_taken("teach-1.nc"))
    }

    fn begin_lesson(&mut self, setup: &Setup) -> Reply {
        let (lesson, (name, _)) = (Lesson::new(setup.profile.dialect, setup)?, self.place_for_lesson(None)?);
        self.lessons.teacher = Some(Teacher::new(name, None, lesson));
        Ok((None, None))
    }

    fn begin_addition(&mut self, setup: &Setup) -> Reply {
        let file = self.file.as_ref().ok_or_else(hand::nothing_to_add_to)?;
        file.require_saved()?;
        let (view, path) = (file.view(), file.identity().to_owned());
        let (text, after) = (view.source.text(), view.caret.line.min(view.source.line_count()));
        let lesson = Lesson::adding(text, after, view.dialect, setup)?;
        let host = Host { path, base: fingerprint(text.as_bytes()), after };
        self.lessons.teacher = Some(Teacher::new(file.name(), Some(host), lesson));
        Ok((None, None))
    }

    fn finish_lesson(&mut self, setup: &Setup) -> Reply {
        let teacher = self.lessons.teacher.as_ref().ok_or_else(hand::no_lesson)?;
        let (text, name, dialect) =
            (teacher.finished_text(setup)?, teacher.kept.name.clone(), teacher.kept.lesson.dialect());
        let host = teacher.kept.host.as_ref().map(|host| (host.path.clone(), host.base.clone()));
        let (path, told) = match &host {
            Some((path, base)) if self.put_in_host(path, base, dialect, &text)? => (path.clone(), hand::finished(name)),
            _ => {
                let (own, path) = self.place_for_lesson(Some(name.as_str()).filter(|_| host.is_none()))?;
                library::store_dialect(&library_folder(&self.data), &path, dialect)?;
                files::replace(&path, &text)?;
                (path, if host.is_some() { hand::saved_apart(own, name) } else { hand::finished(own) })
            }
        };
        self.lessons.teacher = None;
        Ok((Some(Consequence::Taught(path, dialect)), Some(told)))
    }

    /// Through the editor, which keeps the file's encoding. Gives false if the file is no longer what it was.
    fn put_in_host(
        &mut self,
        path: &std::path::Path,
        base: &str,
        dialect: Dialect,
        text: &str,
    ) -> Result<bool, Problem> {
        if !path.exists() {
            return Ok(false);
        }
        self.open(path, Some(dialect))?;
        let Some(file) = self.file.as_mut().filter(|file| fingerprint(file.view().source.text().as_bytes()) == base)
        else {
            return Ok(false);
        };
        file.set_text(text);
        let saved = file.save(Consent::default(), &library_folder(&self.data));
        saved.map(|()| true).inspect_err(|_| drop(file.revert()))
    }
}
