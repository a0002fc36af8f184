//! A result as rows and columns, with no say in how it is printed.

/// One value of a table.
#[derive(Clone, Debug)]
pub(crate) enum Cell {
    Empty,
    Count(usize),
    Number(f64),
    /// An error estimate, of which one digit matters.
    Rough(f64),
    Text(String),
}

#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub title: String,
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    /// Conventions and evidence, to stand under the table.
    pub notes: Vec<String>,
    /// Set if the headings after the first are names from the model. The title then gives this unit.
    pub unit: Option<&'static str>,
}

impl Table {
    pub fn new(
        title: impl Into<String>,
        columns: &[&str],
        rows: impl IntoIterator<Item = Vec<Cell>>,
    ) -> Self {
        let columns = columns.iter().map(|&column| column.to_owned()).collect();
        Self {
            title: title.into(),
            columns,
            rows: rows.into_iter().collect(),
            notes: Vec::new(),
            unit: None,
        }
    }

    /// A table from whole columns, each with its heading.
    pub fn from_columns(title: impl Into<String>, columns: Vec<(String, Vec<Cell>)>) -> Self {
        let rows = (0..columns.first().map_or(0, |(_, cells)| cells.len()))
            .map(|row| columns.iter().map(|(_, cells)| cells[row].clone()).collect());
        Self::new(
            title,
            &columns.iter().map(|(heading, _)| heading.as_str()).collect::<Vec<_>>(),
            rows,
        )
    }

    /// Says that every column after the first is headed by a name, and has this unit.
    pub fn of_parts_in(self, unit: &'static str) -> Self {
        Self { unit: Some(unit), ..self }
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }
}

impl From<f64> for Cell {
    fn from(value: f64) -> Self {
        Self::Number(value)
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Self::Count(count)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<&String> for Cell {
    fn from(text: &String) -> Self {
        Self::Text(text.clone())
    }
}

impl<T: Into<Self>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

/// A row of cells from values of mixed types.
macro_rules! row {
    ($($value:expr),* $(,)?) => { vec![$($crate::analysis::Cell::from($value)),*] };
}
pub(crate) use row;

/// One column for [`Table::from_columns`].
pub(super) fn column<T: Copy + Into<Cell>>(
    heading: impl Into<String>,
    values: &[T],
) -> (String, Vec<Cell>) {
    (heading.into(), values.iter().map(|&value| value.into()).collect())
}

/// A column of numbers in another unit.
pub(super) fn scaled(
    heading: impl Into<String>,
    factor: f64,
    values: &[f64],
) -> (String, Vec<Cell>) {
    (heading.into(), values.iter().map(|&value| (factor * value).into()).collect())
}
