//! One table within a sheet: its headings, its units and its rows.

use std::str::FromStr;

use super::listed;
use crate::error::{Error, Result};
use crate::input::grid::{Entry, Grid};
use crate::units::{factor, in_range};

/// The headings of a kind of table. Each lists its spellings, parted by spaces; the first is its key.
pub(super) type Headings = &'static [&'static str];

pub(super) struct Block<'a> {
    pub grid: &'a Grid,
    pub header: usize,
    /// The key, the index and the unit of each column that is known.
    columns: Vec<(&'static str, usize, String)>,
    pub rows: Vec<usize>,
}

/// Lower case, without accents or anything between the letters.
fn plain(text: &str) -> String {
    let bare = |c: char| {
        "áéíóúñ".chars().position(|own| own == c).map_or(c, |index| b"aeioun"[index].into())
    };
    text.to_lowercase().chars().filter(|c| c.is_alphanumeric()).map(bare).collect()
}

fn unbracketed(text: &str) -> &str {
    let text = text.trim();
    let inner = |open, close| text.strip_prefix(open)?.strip_suffix(close);
    inner('(', ')').or(inner('[', ']')).unwrap_or(text).trim()
}

/// The key and the unit of a heading such as `Length (mm)` or `length_mm`.
fn recognise(text: &str, headings: Headings) -> Option<(&'static str, String)> {
    let key = |words: &str| {
        let words = plain(words);
        headings
            .iter()
            .find(|own| own.split(' ').any(|spelling| plain(spelling) == words))?
            .split(' ')
            .next()
    };
    let mut cuts =
        text.match_indices([' ', '_', ',', '/', '(', '[', '\n']).map(|(at, _)| text.split_at(at));
    let with_unit = |(head, tail): (&str, &str)| {
        let tail = tail.trim_start_matches([' ', '_', ',', '/', '\n']);
        let unit = unbracketed(tail);
        (unit != tail || factor(&spelt(unit)).is_some()).then_some((key(head)?, unit.to_owned()))
    };
    (text.len() <= 80)
        .then(|| key(text).map(|key| (key, String::new())).or_else(|| cuts.find_map(with_unit)))?
}

/// A unit as spreadsheets write it, in the spelling of a model file.
fn spelt(unit: &str) -> String {
    let word = |part: &str| {
        let (word, rest) =
            part.split_at(part.find(|c: char| !c.is_alphabetic()).unwrap_or(part.len()));
        let own = match word.to_lowercase().as_str() {
            "m" | "meter" | "meters" | "metre" | "metres" => "m",
            "cm" => "cm",
            "s" => "s",
            "mm" | "millimeters" | "millimetres" => "mm",
            "n" | "newton" | "newtons" => "N",
            "inch" | "inches" => "in",
            "pounds" | "lbs" => "lb",
            "lbm" => "lbm",
            _ => word,
        };
        format!("{own}{rest}")
    };
    unit.replace("_per_", "/").split_inclusive(|c: char| !c.is_alphabetic()).map(word).collect()
}

/// The size of a unit. A pound is a force wherever only that fits the dimension.
fn size<Q: FromStr<Err = Error> + Into<f64>>(unit: &str) -> Result<f64> {
    let parse = |unit: &str| format!("1 {unit}").parse::<Q>().map(Into::into);
    let unit = spelt(unit);
    parse(&unit).or_else(|error| parse(&unit.replace("lb", "lbf")).map_err(|_| error))
}

impl<'a> Block<'a> {
    /// The first table that has all the `needed` keys in one row. Units are in the headings or in the
    /// row below; with `units_above`, in the row above.
    pub fn find(
        grid: &'a Grid,
        headings: Headings,
        needed: &[&str],
        units_above: bool,
    ) -> Result<Option<Self>> {
        const SEARCHED: usize = 500;
        let columns_of = |row: usize| {
            let known = (0..grid.rows[row].1.len()).filter_map(|column| {
                recognise(grid.words(row, column), headings).map(|(key, unit)| (key, column, unit))
            });
            Some((row, known.collect::<Vec<_>>())).filter(|(_, columns)| {
                needed.iter().all(|key| columns.iter().any(|column| column.0 == *key))
            })
        };
        let Some((header, mut columns)) = (0..grid.rows.len().min(SEARCHED)).find_map(columns_of)
        else {
            return Ok(None);
        };
        if let Some((key, ..)) = columns
            .iter()
            .find(|own| columns.iter().any(|other| other.0 == own.0 && other.1 != own.1))
        {
            return Err(grid.fault(
                header,
                Error::input(format!("two columns give {key:?}"), "remove or rename one"),
            ));
        }
        let has_numbers =
            |row: usize| columns.iter().any(|&(_, column, _)| grid.is_number(row, column));
        let is_filled = |row: &usize| {
            columns.iter().any(|&(_, column, _)| *grid.entry(*row, column) != Entry::Empty)
        };
        let units = if units_above {
            header.checked_sub(1)
        } else {
            Some(header + 1).filter(|&row| !has_numbers(row))
        };
        let rows = (header + 1..grid.rows.len())
            .filter(|&row| Some(row) != units)
            .filter(is_filled)
            .collect();
        for (_, column, unit) in &mut columns {
            let own = units.map_or("", |row| unbracketed(grid.words(row, *column)));
            if !unit.is_empty() && !own.is_empty() && own != unit {
                return Err(grid.fault(
                    header,
                    Error::input(
                        format!("one column has the units {unit:?} and {own:?}"),
                        "keep one",
                    ),
                ));
            }
            if unit.is_empty() {
                own.clone_into(unit);
            }
        }
        Ok(Some(Self { grid, header, columns, rows }))
    }

    fn column(&self, key: &str) -> Option<(usize, &str)> {
        self.columns
            .iter()
            .find(|(own, ..)| *own == key)
            .map(|(_, column, unit)| (*column, unit.as_str()))
    }

    /// Whether the column is there, and has anything in it.
    pub fn has(&self, key: &str) -> bool {
        self.rows.iter().any(|&row| !self.text(row, key).is_empty())
    }

    pub fn unit(&self, key: &str) -> &str {
        self.column(key).map_or("", |(_, unit)| unit)
    }

    pub fn heading(&self, key: &str) -> &str {
        self.column(key).map_or("", |(column, _)| self.grid.words(self.header, column))
    }

    pub fn is_number(&self, row: usize, key: &str) -> bool {
        self.column(key).is_some_and(|(column, _)| self.grid.is_number(row, column))
    }

    pub fn text(&self, row: usize, key: &str) -> String {
        match self.column(key).map(|(column, _)| self.grid.entry(row, column)) {
            Some(Entry::Text(text)) => text.clone(),
            Some(Entry::Number(value)) => value.to_string(),
            _ => String::new(),
        }
    }

    pub fn fault(&self, row: usize, key: &str, error: Error) -> Error {
        self.grid.fault(
            row,
            error.at(Some(self.heading(key)).filter(|words| !words.is_empty()).unwrap_or(key)),
        )
    }

    fn cell(&self, row: usize, key: &str) -> Result<Option<(f64, String)>> {
        self.column(key).map_or(Ok(None), |(column, _)| self.grid.quantity(row, column))
    }

    /// A plain number, unless the cell is empty.
    pub fn number(&self, row: usize, key: &str) -> Result<Option<f64>> {
        match self.cell(row, key)? {
            Some((_, unit)) if !unit.is_empty() => Err(self.fault(
                row,
                key,
                Error::input("this is not a plain number", "remove what follows it"),
            )),
            cell => Ok(cell.map(|(value, _)| value)),
        }
    }

    /// A quantity in SI, unless the cell is empty. Its own unit goes before that of its column.
    pub fn optional<Q: FromStr<Err = Error> + Into<f64>>(
        &self,
        row: usize,
        key: &str,
    ) -> Result<Option<f64>> {
        let Some((value, own)) = self.cell(row, key)? else { return Ok(None) };
        let unit = if own.is_empty() { self.unit(key) } else { &own };
        let converted = if value == 0.0 {
            Ok(0.0)
        } else {
            size::<Q>(unit).and_then(|size| in_range(value * size))
        };
        let unitless = |error| {
            if unit.is_empty() {
                Error::input(
                    "this column has no unit",
                    "put one in its heading, as in \"speed (rpm)\"",
                )
            } else {
                error
            }
        };
        converted.map(Some).map_err(|error| self.fault(row, key, unitless(error)))
    }

    pub fn required<T>(&self, row: usize, key: &str, value: Option<T>) -> Result<T> {
        value.ok_or_else(|| {
            self.fault(
                row,
                key,
                Error::input("this row has no value here", "give one, or remove the row"),
            )
        })
    }

    pub fn quantity<Q: FromStr<Err = Error> + Into<f64>>(
        &self,
        row: usize,
        key: &str,
    ) -> Result<f64> {
        self.required(row, key, self.optional::<Q>(row, key)?)
    }

    /// Refuses a table with no rows. Notes the columns that are not known, and any words under the table.
    pub fn close(mut self, notes: &mut Vec<String>) -> Result<Self> {
        let (grid, keys) =
            (self.grid, self.columns.iter().map(|(key, ..)| *key).collect::<Vec<_>>());
        let count = self
            .rows
            .iter()
            .rposition(|&row| keys.iter().any(|key| self.is_number(row, key)))
            .map_or(0, |last| last + 1);
        if count == 0 {
            return Err(grid.fault(
                self.header,
                Error::input("there are no numbers under these headings", "add a row"),
            ));
        }
        let below = self.rows.split_off(count).first().map(|&row| grid.rows[row].0);
        notes.extend(
            below.map(|line| {
                format!("{}: not carried over: the text from row {line} on", grid.name)
            }),
        );
        let width = self.rows.iter().map(|&row| grid.rows[row].1.len()).max().unwrap_or(0);
        let is_known = |column: usize| self.columns.iter().any(|own| own.1 == column);
        let mut others = Vec::new();
        for column in (0..width).filter(|&column| !is_known(column)) {
            let Some(&row) =
                self.rows.iter().find(|&&row| *grid.entry(row, column) != Entry::Empty)
            else {
                continue;
            };
            // A decimal comma in a file of commas shows as a cell too many.
            if column >= grid.rows[self.header].1.len() && grid.is_number(row, column) {
                return Err(grid.fault(
                    row,
                    Error::input(
                        "this row has more numbers than there are headings",
                        "head every column; with decimal commas, part the columns by semicolons",
                    ),
                ));
            }
            others.push(
                Some(grid.words(self.header, column))
                    .filter(|words| !words.is_empty())
                    .map_or(format!("number {}", column + 1), str::to_owned),
            );
        }
        notes.extend(
            (!others.is_empty()).then(|| {
                format!("{}: not carried over: the columns {}", grid.name, listed(&others))
            }),
        );
        Ok(self)
    }
}
