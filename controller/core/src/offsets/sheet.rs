//! CSV as spreadsheets save it: any of three separators, either decimal mark, and titles above the table.

use std::collections::BTreeSet;

use csv::{ReaderBuilder, StringRecord, WriterBuilder};
use pult_model::offsets::{Column, Row, Units, Value};
use pult_model::problem::{offsets, program};
use pult_model::tables::{Feature, MAX_TOOL, Shape};
use pult_model::{Axis, Kind, Place, Problem, Profile, Tables};

use super::exchange::{Import, Listed, tidy_name};

const TITLES: &str = include_str!("titles.txt");
const MOST_TITLE_ROWS: usize = 50;
/// A spreadsheet takes a cell that begins with one of these for a formula, or drops the sign.
const FORMULA_SIGNS: [char; 5] = ['=', '+', '-', '@', '\''];

#[derive(Clone, Copy, PartialEq)]
enum Heading {
    Number,
    /// With what turns its figures into those of a readout.
    Of(Column, f64),
}

fn meaning(words: &str) -> Option<&'static str> {
    let mut lines = TITLES.lines().filter_map(|line| line.split_once(" = "));
    lines.find(|(_, titles)| titles.split(", ").any(|title| title == words)).map(|(meaning, _)| meaning)
}

fn heading(title: &str, kind: Kind, mut units: Units) -> Option<Heading> {
    let title = title.to_lowercase();
    let mut words = Vec::new();
    for word in title.split(|letter: char| !letter.is_alphanumeric() && letter != '№').filter(|word| !word.is_empty())
    {
        match Units::NAMES.iter().find(|(name, _)| Some(*name) == meaning(word)) {
            Some((_, named)) => units = *named,
            None => words.push(word),
        }
    }
    let axis = |key: &str| Axis::ALL.into_iter().find(|axis| axis.key() == key);
    let feature = |key: &str| Feature::ALL.into_iter().find(|feature| feature.name() == key);
    let (column, factor) = match meaning(&words.join(" "))? {
        "tool" => return Some(Heading::Number),
        "name" => (Column::Name, 1.0),
        "shape" => (Column::Shape, 1.0),
        "tip" => (Column::Tip, 1.0),
        "radius" => (Column::Radius, 1.0),
        "diameter" => (Column::Radius, 0.5),
        "wear-radius" => (Column::RadiusWear, 1.0),
        "x-radius" => (Column::Along(Axis::X), kind.readout(Axis::X, 1.0)),
        key if feature(key).is_some() => (Column::Form(feature(key)?), 1.0),
        key => match key.strip_prefix("wear-") {
            Some(key) => (Column::Wear(axis(key)?), 1.0),
            None => (Column::Along(axis(key)?), 1.0),
        },
    };
    Some(Heading::Of(column, factor * units.scale(column)))
}

struct Header {
    titles: StringRecord,
    headings: Vec<Option<Heading>>,
}

pub(super) fn read(text: &str, kind: Kind, units: Units) -> Result<Import, Problem> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    for separator in [b';', b'\t', b','] {
        let reader =
            ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
        // Text in memory, with rows of any length, has nothing to fail on.
        let mut rows = reader.into_records().flatten().map(|row| past_blank_lines(row, &text));
        let header = rows.by_ref().take(MOST_TITLE_ROWS).find_map(|titles| {
            let headings: Vec<_> = titles.iter().map(|title| heading(title, kind, units)).collect();
            let is_header = headings.contains(&Some(Heading::Number)) && headings.iter().flatten().count() > 1;
            is_header.then_some(Header { titles, headings })
        });
        if let Some(header) = header {
            return header.read_rows(rows, kind, units);
        }
    }
    Err(offsets::no_header())
}

/// The reader counts the blank lines before a row as its beginning.
fn past_blank_lines(mut row: StringRecord, text: &str) -> StringRecord {
    if let Some(mut position) = row.position().cloned() {
        let blanks = text.bytes().skip(position.byte() as usize).take_while(|byte| *byte == b'\n').count();
        position.set_line(position.line() + blanks as u64);
        row.set_position(Some(position));
    }
    row
}

fn place(row: &StringRecord, cell: usize) -> Place {
    Place { line: row.position().map_or(1, |position| position.line() as u32), column: cell as u32 + 1 }
}

impl Header {
    fn read_rows(
        mut self,
        rows: impl Iterator<Item = StringRecord>,
        kind: Kind,
        units: Units,
    ) -> Result<Import, Problem> {
        let (mut import, mut columns, mut numbers) = (Import::default(), Vec::new(), BTreeSet::new());
        for (index, (title, heading)) in self.titles.iter().zip(&self.headings).enumerate() {
            let column = heading.map(|it| if let Heading::Of(column, _) = it { Some(column) } else { None });
            match column {
                None => import.ignored.extend(tidy_name(title).filter(|_| import.ignored.len() < 8)),
                Some(column) if columns.contains(&column) => {
                    return Err(offsets::column_twice(title.trim()).at(place(&self.titles, index)));
                }
                Some(column) => columns.push(column),
            }
        }
        for row in rows {
            let Some(listed) = self.read_row(&row)? else {
                self.take_units(&row, kind, units);
                continue;
            };
            if !numbers.insert(listed.number) {
                return Err(program::tool_listed_twice(listed.number).at(place(&row, 0)));
            }
            import.tools.push(listed);
        }
        Ok(import)
    }

    /// A row such as `,in,in` names the units of the rows below it. No other words leave a title its meaning.
    fn take_units(&mut self, row: &StringRecord, kind: Kind, units: Units) {
        for ((title, cell), known) in self.titles.iter().zip(row).zip(&mut self.headings) {
            let named = heading(&format!("{title} {cell}"), kind, units).filter(|_| cell.contains(char::is_alphabetic));
            if let (Some(Heading::Of(column, factor)), Some(Heading::Of(same, old))) = (named, known)
                && column == *same
            {
                *old = factor;
            }
        }
    }

    /// `None` for a row with neither a tool's number nor a figure: a blank, a subtitle or a remark.
    fn read_row(&self, row: &StringRecord) -> Result<Option<Listed>, Problem> {
        let (mut listed, mut fault) = (Listed::default(), None);
        let wrong = |index: usize| {
            let [title, found] =
                [&self.titles, row].map(|cells| cells.get(index).and_then(tidy_name).unwrap_or_default());
            offsets::wrong_cell(title, found).at(place(row, index))
        };
        for (index, cell) in row.iter().map(str::trim).enumerate().filter(|(_, cell)| !cell.is_empty()) {
            let is_read = match self.headings.get(index) {
                None => {
                    fault = Some(offsets::too_many_cells().at(place(row, index)));
                    true
                }
                Some(None) => true,
                Some(Some(Heading::Number)) => {
                    let digits = cell.trim_start_matches(['T', 't', '\u{422}', '\u{442}']).trim_start();
                    // A column with a gap in it is saved as 7.0. But 1.000 may be a thousand.
                    let whole = [".0", ",0", ".00", ",00"].iter().find_map(|zeros| digits.strip_suffix(zeros));
                    listed.number = whole.unwrap_or(digits).parse().ok().filter(|it| *it <= MAX_TOOL).unwrap_or(0);
                    listed.number != 0
                }
                Some(Some(Heading::Of(Column::Name, _))) => {
                    listed.name = tidy_name(&as_typed(cell));
                    true
                }
                Some(Some(Heading::Of(Column::Shape, _))) => {
                    listed.shape = Shape::NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(cell)).map(|it| it.1);
                    listed.shape.is_some()
                }
                Some(&Some(Heading::Of(column, factor))) => {
                    let is_tip = |figure: &f64| (0.0..=9.0).contains(figure) && figure.fract() == 0.0;
                    let figure = figure(cell).filter(|figure| column != Column::Tip || is_tip(figure));
                    listed.figures.extend(figure.map(|figure| (column, figure * factor)));
                    figure.is_some()
                }
            };
            fault = fault.or_else(|| (!is_read).then(|| wrong(index)));
        }
        match (listed.number, fault) {
            (0, _) if listed.figures.is_empty() => Ok(None),
            (_, Some(fault)) => Err(fault),
            (0, None) => Err(wrong(self.headings.iter().position(|it| *it == Some(Heading::Number)).unwrap_or(0))),
            _ => Ok(Some(listed)),
        }
    }
}

fn figure(cell: &str) -> Option<f64> {
    let plain = cell.replace(['\u{A0}', '\u{202F}'], "").replace(',', ".").replace(['−', '–'], "-");
    plain.parse().ok().filter(|figure: &f64| figure.abs() < 1e6)
}

/// Whether a cell could begin after this sign. A sheet may be opened with another separator than it was written with.
fn may_open_cell(before: bool, letter: char) -> bool {
    matches!(letter, ',' | ';') || (before && matches!(letter, ' ' | '"'))
}

/// An apostrophe makes text of what would be a formula.
pub(crate) fn as_text(name: &str) -> String {
    let (mut text, mut opens) = (String::new(), true);
    for letter in name.chars().map(|letter| if letter.is_control() { ' ' } else { letter }) {
        if opens && FORMULA_SIGNS.contains(&letter) {
            text.push('\'');
        }
        text.push(letter);
        opens = may_open_cell(opens, letter);
    }
    text
}

fn as_typed(cell: &str) -> String {
    let (mut name, mut opens) = (String::new(), true);
    for (index, letter) in cell.char_indices() {
        if !(opens && letter == '\'' && cell[index + 1..].starts_with(FORMULA_SIGNS)) {
            name.push(letter);
        }
        opens = may_open_cell(opens, letter);
    }
    name
}

pub(super) fn write(tables: &Tables, profile: &Profile, units: Units, decimal_commas: bool) -> String {
    let axes = || profile.axes.iter().map(|limits| limits.axis);
    let titled = |start: &str, axis: Axis| {
        format!("{start}{}{}", axis.key(), if profile.kind.is_diameter(axis) { " diameter" } else { "" })
    };
    let mut columns = vec![(Column::Name, "name".to_owned()), (Column::Shape, "shape".to_owned())];
    columns.extend(axes().map(|axis| (Column::Along(axis), titled("", axis))));
    columns.extend(axes().map(|axis| (Column::Wear(axis), titled("wear ", axis))));
    columns.extend(
        [(Column::Radius, "radius"), (Column::RadiusWear, "wear radius"), (Column::Tip, "tip")]
            .map(|(column, title)| (column, title.to_owned())),
    );
    let is_given = |feature: &Feature| tables.tools.values().any(|tool| tool.form.get(*feature).is_some());
    columns.extend(Feature::ALL.into_iter().filter(is_given).map(|it| (Column::Form(it), it.name().to_owned())));

    let mut writer = WriterBuilder::new().delimiter(if decimal_commas { b';' } else { b',' }).from_writer(Vec::new());
    let titles = columns
        .iter()
        .map(|(column, title)| if column.is_length() { format!("{title} ({})", units.name()) } else { title.clone() });
    // Writing to memory cannot fail.
    let _ = writer.write_record(["tool".to_owned()].into_iter().chain(titles));
    for &number in tables.tools.keys() {
        let record = tables.record(Row::Tool(number));
        let cells = columns.iter().map(|&(column, _)| match record.value(column, profile.kind) {
            Some(Value::Figure(figure)) => {
                let rounded = (figure / units.scale(column) * 1e6).round() / 1e6 + 0.0;
                rounded.to_string().replace('.', if decimal_commas { "," } else { "." })
            }
            Some(Value::Shape(shape)) => shape.name().to_owned(),
            Some(Value::Text(name)) => as_text(&name),
            None => String::new(),
        });
        let _ = writer.write_record([number.to_string()].into_iter().chain(cells));
    }
    // Without the mark Excel takes UTF-8 for a code page.
    format!("\u{FEFF}{}", String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()))
}
