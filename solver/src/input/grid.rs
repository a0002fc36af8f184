//! The cells of a table, as spreadsheets and instruments save it.

use crate::error::{Error, Result};
use crate::units::{in_range, split_number};

const MOST_CELLS: usize = 5_000_000;
/// The rows from which the separator is judged.
const SAMPLE: usize = 200;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Entry {
    Empty,
    /// From a workbook, which keeps numbers apart from text.
    Number(f64),
    Text(String),
}

pub(crate) struct Grid {
    /// The file, and the sheet if it has several.
    pub name: String,
    /// The number of each row that is not empty, and its cells.
    pub rows: Vec<(usize, Vec<Entry>)>,
    /// What the other cells show of the comma in "1,500", and of the point in "1.500".
    comma_is_decimal: bool,
    point_is_decimal: bool,
}

/// Whether a mark in a number is followed by what could be one group of thousands.
fn could_group(text: &str, mark: char) -> bool {
    text.trim_start_matches(['+', '-', '−']).split_once(mark).is_some_and(|(whole, rest)| {
        let decimals = rest.chars().take_while(char::is_ascii_digit).count();
        let has_exponent = rest[decimals..].starts_with(['e', 'E']);
        decimals == 3 && !has_exponent && (1..=3).contains(&whole.len()) && !whole.starts_with('0')
    })
}

/// Whether some text is one number, perhaps with a unit.
fn is_numeric(text: &str) -> bool {
    !text.ends_with(',')
        && split_number(&text.replacen(',', ".", 1))
            .is_ok_and(|(_, unit)| !unit.contains([';', ',', '|', '\t']))
}

fn split(text: &str, separator: u8) -> impl Iterator<Item = (usize, Vec<String>)> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(separator).trim(csv::Trim::All);
    let records = builder.from_reader(text.as_bytes()).into_records().map_while(Result::ok);
    records.map(move |record| {
        // The reader counts a record from the empty lines before it.
        let (line, offset) = record.position().map_or((1, 0), |at| (at.line(), at.byte()));
        let skipped =
            text.as_bytes()[offset as usize..].iter().take_while(|&&byte| byte == b'\n').count();
        let cells = record.iter().filter(|cell| separator != b' ' || !cell.is_empty());
        (
            line as usize + skipped,
            cells.map(|cell| cell.trim_matches('"').trim().to_owned()).collect(),
        )
    })
}

/// The separator that parts the most numbers.
fn separator(text: &str) -> u8 {
    let score = |separator: &u8| {
        let rows = split(text, *separator)
            .take(SAMPLE)
            .map(|(_, cells)| (cells.iter().filter(|cell| is_numeric(cell)).count(), cells.len()));
        rows.filter(|&(numbers, cells)| cells > 1 && (*separator != b' ' || numbers == cells))
            .map(|(numbers, _)| numbers)
            .sum::<usize>()
    };
    [b',', b' ', b'|', b'\t', b';'].into_iter().max_by_key(score).unwrap_or(b',')
}

impl Grid {
    /// Finds the separator, or takes it from a first line such as `sep=;`. Lines that start with `# ` are comments.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let stated =
            text.strip_prefix("sep=").and_then(|rest| rest.bytes().next()).filter(u8::is_ascii);
        let is_comment =
            |line: &str| line.starts_with("sep=") || line.trim_start().starts_with("# ");
        let text: String = text
            .lines()
            .flat_map(|line| [if is_comment(line) { "" } else { line }, "\n"])
            .collect();
        let (separator, mut rows, mut count) =
            (stated.unwrap_or_else(|| separator(&text)), Vec::new(), 0);
        for (line, cells) in split(&text, separator) {
            count += cells.len();
            Self::check_size(name, count)?;
            rows.push((
                line,
                cells
                    .into_iter()
                    .map(|cell| if cell.is_empty() { Entry::Empty } else { Entry::Text(cell) })
                    .collect(),
            ));
        }
        let mut grid = Self::new(name, rows);
        // Semicolons are the habit of places that group thousands with a point.
        grid.point_is_decimal &= separator != b';' || grid.shows_decimal('.');
        Ok(grid)
    }

    pub fn new(name: &str, mut rows: Vec<(usize, Vec<Entry>)>) -> Self {
        rows.retain(|(_, cells)| cells.iter().any(|cell| *cell != Entry::Empty));
        let grid =
            Self { name: name.to_owned(), rows, comma_is_decimal: false, point_is_decimal: true };
        let [comma, point] = [',', '.'].map(|mark| grid.shows_decimal(mark));
        Self { comma_is_decimal: comma && !point, point_is_decimal: !comma, ..grid }
    }

    pub fn check_size(name: &str, cells: usize) -> Result<()> {
        if cells <= MOST_CELLS {
            return Ok(());
        }
        Err(Error::input(
            format!("the table has more than {MOST_CELLS} cells"),
            "check that this is the right file",
        )
        .located(name, None))
    }

    fn shows_decimal(&self, mark: char) -> bool {
        let shows = |text: &str| {
            let digits = text
                .split(|c: char| c.is_alphabetic() || c.is_whitespace())
                .next()
                .unwrap_or_default();
            digits.contains(mark) && !could_group(text, mark) && is_numeric(text)
        };
        self.rows
            .iter()
            .flat_map(|(_, cells)| cells)
            .any(|cell| matches!(cell, Entry::Text(text) if shows(text)))
    }

    pub fn entry(&self, row: usize, column: usize) -> &Entry {
        self.rows.get(row).and_then(|(_, cells)| cells.get(column)).unwrap_or(&Entry::Empty)
    }

    /// The words of a cell; none if it is empty or a number.
    pub fn words(&self, row: usize, column: usize) -> &str {
        match self.entry(row, column) {
            Entry::Text(text) if !is_numeric(text) || text.starts_with("1/") => text,
            _ => "",
        }
    }

    pub fn is_number(&self, row: usize, column: usize) -> bool {
        *self.entry(row, column) != Entry::Empty && self.words(row, column).is_empty()
    }

    /// An error at a row.
    pub fn fault(&self, row: usize, error: Error) -> Error {
        error.located(&self.name, self.rows.get(row).map(|(line, _)| *line))
    }

    /// The number in a cell, and any unit after it. `None` if the cell is empty.
    pub fn quantity(&self, row: usize, column: usize) -> Result<Option<(f64, String)>> {
        let read = |text: &str| {
            for (mark, word, is_decimal) in
                [(',', "comma", self.comma_is_decimal), ('.', "point", self.point_is_decimal)]
            {
                if could_group(text, mark) && !is_decimal {
                    let message =
                        format!("the {word} in {text:?} could mark thousands or decimals");
                    return Err(Error::input(
                        message,
                        "leave out thousands separators, and use one decimal mark throughout",
                    ));
                }
            }
            split_number(&text.replacen(',', ".", 1)).map(|(value, unit)| (value, unit.to_owned()))
        };
        let found = match self.entry(row, column) {
            Entry::Empty => return Ok(None),
            Entry::Number(value) => Ok((*value, String::new())),
            Entry::Text(text) => read(text),
        };
        found
            .and_then(|(value, unit)| Ok(Some((in_range(value)?, unit))))
            .map_err(|error| self.fault(row, error))
    }

    /// The rows of a table of two plain numbers. Titles and headings above them are passed over.
    pub fn pairs(&self) -> Result<Vec<[f64; 2]>> {
        let mut pairs = Vec::new();
        for (row, (_, cells)) in self.rows.iter().enumerate() {
            let filled: Vec<usize> =
                (0..cells.len()).filter(|&column| cells[column] != Entry::Empty).collect();
            let numbers = filled
                .iter()
                .filter(|&&column| self.is_number(row, column))
                .map(|&column| self.quantity(row, column));
            let plain: Vec<f64> = numbers
                .collect::<Result<Vec<_>>>()?
                .into_iter()
                .flatten()
                .filter(|(_, unit)| unit.is_empty())
                .map(|(value, _)| value)
                .collect();
            match plain[..] {
                [angle, value] if filled.len() == 2 => pairs.push([angle, value]),
                [] if pairs.is_empty() => {}
                _ => {
                    let remedy = "give one plain number in each of two columns, with no thousands separators, and remove other rows";
                    return Err(
                        self.fault(row, Error::input("this row is not two numbers", remedy))
                    );
                }
            }
        }
        if pairs.len() < 2 {
            let error = Error::input(
                "the table has fewer than two rows of numbers",
                "give an angle and a value on each row",
            );
            return Err(error.located(&self.name, None));
        }
        Ok(pairs)
    }
}

#[cfg(test)]
mod tests {
    use super::Grid;

    fn pairs(text: &str) -> Result<Vec<[f64; 2]>, String> {
        Grid::parse("t", text).and_then(|grid| grid.pairs()).map_err(|error| error.to_string())
    }

    #[test]
    fn dialects_agree_and_a_damaged_row_is_named() {
        for text in [
            "0,1.5\n90,2\n",
            "Run 4\r\ndeg;MPa\r\n\r\n0; 1,5\r\n90;2;\r\n;\r\n",
            "0\t1,5\r90\t2",
            "\"0\",\"1,5\"\n\"90\",\"2\"",
            "0, 1.5\n90, 2",
            "# note\n0  1.5\n90 2",
            "sep=;\n0;1,500\n90,0;2",
        ] {
            assert_eq!(pairs(text).unwrap(), [[0.0, 1.5], [90.0, 2.0]], "{text}");
        }
        for (text, line) in [
            ("0;n/a\n1;2\n2;3", "t:1"),
            ("0;1\n#DIV/0!;2\n2;3", "t:2"),
            ("0,1\n1,2,5\n2,3", "t:2"),
            ("0;1\n\n1;nan\n2;3", "t:3"),
        ] {
            assert!(pairs(text).unwrap_err().starts_with(line), "{text}");
        }
    }

    #[test]
    fn a_mark_that_could_group_thousands_is_refused() {
        for text in ["0;1,500\n90;2", "0;1.500\n90;2", "0\t1.500\n90\t2,5", "0.5,\"1,500\"\n90,2"] {
            assert!(pairs(text).unwrap_err().contains("thousands or decimals"), "{text}");
        }
    }
}
