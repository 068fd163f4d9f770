//! The files that a program reads, and the labels in them.

use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, OnceLock};

use pult_model::Dialect;
use pult_model::problem::{program, stream};

use crate::language::{Language, with_language};
use crate::limits::MAX_LABELS;
use crate::scanner::Scanner;
use crate::source::Cursor;
use crate::{Result, Source};

type Finder = dyn Fn(&str) -> Option<Source> + Send + Sync;

/// Where subprograms in other files come from. The default has none.
#[derive(Clone, Default)]
pub struct Library(Option<Arc<Finder>>);

impl Library {
    /// `find` is given a bare file name, never a path, at each call of a subprogram: it should keep what it reads.
    pub fn new(find: impl Fn(&str) -> Option<Source> + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(find)))
    }

    pub(crate) fn find(&self, name: &str) -> Option<Source> {
        let is_bare = !name.starts_with('.') && !name.contains(['/', '\\', '\0']);
        self.0.as_ref().filter(|_| is_bare)?(name)
    }
}

impl PartialEq for Library {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Some(one), Some(other)) => Arc::ptr_eq(one, other),
            (one, other) => one.is_none() && other.is_none(),
        }
    }
}

impl fmt::Debug for Library {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Library").finish_non_exhaustive()
    }
}

/// What a line can be found by. Each dialect chooses its own kinds, such as `b'N'` and `b'O'`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Label(u64);

impl Label {
    pub fn numbered(kind: u8, number: u32) -> Self {
        Self(u64::from(kind) << 32 | u64::from(number))
    }

    pub fn named(name: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        name.hash(&mut hasher);
        Self(hasher.finish() | 1 << 63)
    }
}

/// Sorted by label and then by line; none for a text with too many.
type Index = Option<Vec<Entry>>;
type Entry = (Label, Cursor);

/// A text's labels in each dialect, gathered at the first search. It is kept with the text, so that a run
/// finds it made by the check.
#[derive(Default)]
pub(crate) struct LabelCache([OnceLock<Index>; Dialect::NAMES.len()]);

impl PartialEq for LabelCache {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[derive(Debug)]
struct Opened {
    name: Option<Arc<str>>,
    source: Source,
    dialect: Dialect,
}

/// Clones share the text.
#[derive(Clone, Debug)]
pub(crate) struct File(Arc<Opened>);

impl File {
    pub(super) fn new(name: Option<&str>, source: Source, dialect: Dialect) -> Self {
        Self(Arc::new(Opened { name: name.map(Arc::from), source, dialect }))
    }

    /// None for the main program's.
    pub fn name(&self) -> Option<&Arc<str>> {
        self.0.name.as_ref()
    }

    pub fn source(&self) -> &Source {
        &self.0.source
    }

    pub fn is_stream(&self) -> bool {
        self.0.source.window().is_some()
    }

    pub(super) fn with_source(&self, source: Source) -> Self {
        Self::new(self.0.name.as_deref(), source, self.0.dialect)
    }

    #[inline]
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Reads the line after `cursor`, whose `line` is then that line's number.
    #[inline]
    pub fn scan(&self, cursor: &mut Cursor) -> Option<Result<Scanner<'_>>> {
        self.0.source.next_line(cursor).map(|text| Scanner::new(text, cursor.line))
    }

    /// The place before the first line with this label.
    pub fn find(&self, label: Label) -> Result<Option<Cursor>> {
        self.find_after(label, 0)
    }

    /// The place before the nearest line with this label whose number is greater than `line`.
    pub fn find_after(&self, label: Label, line: u32) -> Result<Option<Cursor>> {
        let (_, after) = self.split_index(label, line)?;
        Ok(after.first().filter(|entry| entry.0 == label).map(|entry| entry.1))
    }

    /// The place before the nearest line with this label whose number is `line` or less.
    pub fn find_back(&self, label: Label, line: u32) -> Result<Option<Cursor>> {
        let (before, _) = self.split_index(label, line)?;
        Ok(before.last().filter(|entry| entry.0 == label).map(|entry| entry.1))
    }

    fn split_index(&self, label: Label, line: u32) -> Result<(&[Entry], &[Entry])> {
        if self.is_stream() {
            return Err(stream::no_search());
        }
        let index = self.0.source.labels().0[self.0.dialect as usize].get_or_init(|| self.gather_labels());
        let index = index.as_ref().ok_or_else(|| program::too_many_labels(MAX_LABELS))?;
        Ok(index.split_at(index.partition_point(|(known, cursor)| (*known, cursor.line) < (label, line))))
    }

    fn gather_labels(&self) -> Index {
        let labels = with_language!(self.0.dialect, L => L::labels as fn(&mut Scanner, &mut Vec<Label>));
        let (mut index, mut found, mut cursor) = (Vec::new(), Vec::new(), Cursor::default());
        while index.len() <= MAX_LABELS {
            let before = cursor;
            let Some(line) = self.scan(&mut cursor) else {
                index.sort_unstable_by_key(|&(label, cursor): &Entry| (label, cursor.line));
                return Some(index);
            };
            if let Ok(mut scanner) = line {
                scanner.eat(b'/');
                labels(&mut scanner, &mut found);
                index.extend(found.drain(..).map(|label| (label, before)));
            }
        }
        None
    }
}
