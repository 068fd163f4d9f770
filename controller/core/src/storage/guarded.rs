//! The small TOML files that are kept twice, so that damage to one is noticed and loses nothing.

use std::fs;
use std::path::{Path, PathBuf};

use pult_model::problem::file;
use pult_model::{Place, Problem};

use super::files;

/// A file that is cut short at the end of a line is still good TOML.
const FIRST_LINE: &str = "# This file is whole only if it has the line \"# end\".";
const LAST_LINE: &str = "# end";

pub fn good_copy(path: &Path) -> PathBuf {
    files::with_suffix(path, ".good")
}

pub fn framed(text: &str) -> String {
    format!("{FIRST_LINE}\n{text}{LAST_LINE}\n")
}

pub fn save(path: &Path, text: &str) -> Result<(), Problem> {
    let text = framed(text);
    files::replace(path, &text)?;
    renew_copy(path, &text)
}

/// An older part zero would be worse than none, so a copy that cannot be written is removed.
fn renew_copy(path: &Path, text: &str) -> Result<(), Problem> {
    let copy = good_copy(path);
    files::replace(&copy, text).inspect_err(|_| drop(files::remove(&copy)))
}

/// The value, and the text that it was read from.
pub fn read_whole<T>(path: &Path, parse: impl Fn(&str) -> Result<T, Problem>) -> Result<Option<(T, String)>, Problem> {
    files::peek(path, |text| {
        let value = parse(text)?;
        let has = |wanted: &str| {
            text.split(['\r', '\n']).any(|line| line.trim_matches([' ', '\t', '\0', '\u{1A}']) == wanted)
        };
        if has(FIRST_LINE) && !has(LAST_LINE) { Err(cut_short(text)) } else { Ok((value, text.to_owned())) }
    })
}

fn cut_short(text: &str) -> Problem {
    file::cut_short().at(Place { line: text.lines().count().max(1) as u32, column: 1 })
}

/// A file written by hand has no such lines, and can only be compared with its copy.
fn read_main<T>(path: &Path, parse: impl Fn(&str) -> Result<T, Problem>) -> Result<Option<(T, String)>, Problem> {
    let Some((value, text)) = read_whole(path, parse)? else { return Ok(None) };
    let copy = files::read_text(&good_copy(path)).unwrap_or_default();
    let body = copy.trim_start_matches(FIRST_LINE).trim().trim_end_matches(LAST_LINE).trim_end();
    let lacks_the_rest =
        !text.contains(LAST_LINE) && body.strip_prefix(text.trim()).is_some_and(|rest| !rest.is_empty());
    if lacks_the_rest { Err(cut_short(&text).in_file(path)) } else { Ok(Some((value, text))) }
}

/// Whether a file that is not there has been lost, rather than never written.
pub fn has_left_traces(path: &Path) -> bool {
    good_copy(path).exists() || files::first_damaged(path).exists()
}

/// Reads it with nothing changed, so damage and loss are errors.
pub fn peek<T>(path: &Path, parse: impl Fn(&str) -> Result<T, Problem>) -> Result<Option<T>, Problem> {
    match read_main(path, parse)? {
        None if has_left_traces(path) => Err(file::lost(path)),
        read => Ok(read.map(|(value, _)| value)),
    }
}

/// Unlike a drive that fails, or a file of a newer Pult.
fn is_damage(problem: &Problem) -> bool {
    problem.file.is_some() && !files::is_later(problem)
}

/// Sets a damaged file aside and takes its good copy, as it does for one that has gone.
pub fn recover<T>(
    path: &Path,
    parse: impl Fn(&str) -> Result<T, Problem>,
    warnings: &mut Vec<Problem>,
) -> Result<Option<T>, Problem> {
    let (copy, kept) = (good_copy(path), files::place_for_damaged(path));
    let damaged_at = match read_main(path, &parse) {
        Ok(Some((value, text))) => {
            // It was changed by hand, or the power failed between the two writes.
            if files::read_text(&copy).ok().as_ref() != Some(&text) {
                warnings.extend(renew_copy(path, &text).err());
            }
            return Ok(Some(value));
        }
        Ok(None) => None,
        Err(damage) if is_damage(&damage) => {
            fs::rename(path, &kept).map_err(|_| damage.clone())?;
            Some(damage.place.map_or(1, |place| place.line))
        }
        Err(problem) => return Err(problem),
    };
    match read_whole(&copy, &parse) {
        Ok(Some((value, text))) => {
            warnings.push(damaged_at.map_or_else(|| file::copy_used(path), |line| file::set_aside(path, &*kept, line)));
            warnings.extend(files::replace(path, text).err());
            Ok(Some(value))
        }
        Ok(None) if damaged_at.is_none() => Ok(None),
        Err(problem) if !is_damage(&problem) => Err(problem),
        unusable => {
            let copy_kept = files::place_for_damaged(path);
            if let Err(damage) = unusable {
                fs::rename(&copy, copy_kept).map_err(|_| damage)?;
            }
            warnings.push(file::beyond_repair(path, &*kept));
            Ok(None)
        }
    }
}
