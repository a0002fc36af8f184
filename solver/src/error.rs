//! Errors that name the place in the file and the remedy.

use std::fmt;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why there is no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is wrong, or a file could not be read or written. Exit status 2.
    Input,
    /// The solver could not reach its accuracy. Exit status 3.
    Accuracy,
}

/// One step of a path into a JSON document.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Key(String),
    Index(usize),
}

/// A failure, with the file, line and key that caused it and what to do about it.
#[derive(Clone, Debug)]
pub struct Error(Box<Detail>);

#[derive(Clone, Debug)]
struct Detail {
    kind: ErrorKind,
    message: String,
    remedy: String,
    path: Vec<Step>,
    /// The path starts at the top of the file, so nothing goes before it.
    anchored: bool,
    file: Option<String>,
    line: Option<usize>,
    subject: Option<String>,
}

impl Error {
    /// An error in the input: what is wrong, and what the user should do.
    pub fn input(message: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self(Box::new(Detail {
            kind: ErrorKind::Input,
            message: message.into(),
            remedy: remedy.into(),
            path: Vec::new(),
            anchored: false,
            file: None,
            line: None,
            subject: None,
        }))
    }

    /// A computation that could not reach its accuracy.
    pub fn accuracy(message: impl Into<String>, remedy: impl Into<String>) -> Self {
        let mut error = Self::input(message, remedy);
        error.0.kind = ErrorKind::Accuracy;
        error
    }

    /// Says that the fault lies under `key`. Call it from the innermost key outward.
    #[must_use]
    pub fn at(self, key: &str) -> Self {
        self.under(Step::Key(key.to_owned()))
    }

    /// Says that the fault lies in item `index` of a list.
    #[must_use]
    pub fn at_index(self, index: usize) -> Self {
        self.under(Step::Index(index))
    }

    /// Whether the input or the solver is at fault.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    pub(crate) fn at_item(self, key: &str, index: usize) -> Self {
        self.at_index(index).at(key)
    }

    fn under(mut self, step: Step) -> Self {
        if !self.0.anchored {
            self.0.path.insert(0, step);
        }
        self
    }

    /// Marks the path as complete: an element's fault stays its own while an analysis passes it on.
    pub(crate) fn anchored(mut self) -> Self {
        self.0.anchored = true;
        self
    }

    pub(crate) fn message(&self) -> &str {
        &self.0.message
    }

    pub(crate) fn path(&self) -> &[Step] {
        &self.0.path
    }

    /// Completes the error with its file and line.
    pub(crate) fn located(mut self, file: &str, line: Option<usize>) -> Self {
        if self.0.file.is_none() {
            (self.0.file, self.0.line) = (Some(file.to_owned()), line);
        }
        self.anchored()
    }

    /// The same without its file and line.
    pub(crate) fn unlocated(mut self) -> Self {
        (self.0.file, self.0.line) = (None, None);
        self
    }

    /// The fault of a file that another names, to be placed at the key that names it.
    pub(crate) fn within_file(self, file: &str) -> Self {
        Self::input(format!("{file}: {}", self.0.message), self.0.remedy)
    }

    /// Adds a second thing to try.
    pub(crate) fn with_further_remedy(mut self, remedy: &str) -> Self {
        self.0.remedy = format!("{}. Also, {remedy}", self.0.remedy.trim_end_matches('.'));
        self
    }

    /// Adds the name of the object at fault.
    pub(crate) fn about(mut self, subject: Option<&str>) -> Self {
        self.0.subject = subject.map(str::to_owned);
        self
    }

    /// The path, the message and the remedy, for a value that was read apart from its document.
    pub(crate) fn to_serde_text(&self) -> String {
        self.to_string().replacen("\n  remedy: ", "\n", 1)
    }

    /// Carries the message and the remedy through a serde error.
    pub(crate) fn into_serde<E: serde::de::Error>(self) -> E {
        E::custom(format_args!("{}\n{}", self.0.message, self.0.remedy))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let detail = &self.0;
        match (&detail.file, detail.line) {
            (Some(file), Some(line)) => write!(f, "{file}:{line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            _ => {}
        }
        for (position, step) in detail.path.iter().enumerate() {
            match step {
                Step::Key(key) if position == 0 => write!(f, "{key}")?,
                Step::Key(key) => write!(f, ".{key}")?,
                Step::Index(index) => write!(f, "[{index}]")?,
            }
        }
        if let Some(subject) = &detail.subject {
            write!(f, " (in {subject:?})")?;
        }
        if !detail.path.is_empty() {
            write!(f, ": ")?;
        }
        write!(f, "{}", detail.message)?;
        if !detail.remedy.is_empty() {
            write!(f, "\n  remedy: {}", detail.remedy)?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

/// The remedy for an unknown word: the nearest known one, and the list of them.
pub(crate) fn suggest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    const LISTED: usize = 40;
    let mut known: Vec<&str> = known.into_iter().collect();
    if known.is_empty() {
        return "none is defined here; define it or remove it".to_owned();
    }
    known.sort_unstable();
    let word: String = word.to_lowercase().chars().take(80).collect();
    let nearest = known
        .iter()
        .map(|name| (strsim::osa_distance(&word, &name.to_lowercase()), *name))
        // Any long word holds some name of a letter or two.
        .filter(|(distance, name)| {
            *distance <= 1 + name.len() / 3 || (name.len() > 2 && word.contains(name))
        })
        .min();
    let more = if known.len() > LISTED { ", ..." } else { "" };
    let list = known[..known.len().min(LISTED)].join(", ");
    match nearest {
        Some((_, name)) => format!("did you mean {name:?}? Known: {list}{more}"),
        None => format!("use one of: {list}{more}"),
    }
}

/// Refuses a value that is not above zero.
pub(crate) fn positive(key: &str, value: f64) -> Result<f64> {
    if value > 0.0 {
        return Ok(value);
    }
    Err(Error::input(format!("must be above zero, but is {value}"), "give a positive value")
        .at(key))
}

/// Refuses a value below zero.
pub(crate) fn not_negative(key: &str, value: f64) -> Result<f64> {
    if value >= 0.0 {
        return Ok(value);
    }
    Err(Error::input(format!("cannot be negative, but is {value}"), "give zero or more").at(key))
}

/// Refuses a value outside the range in which a formula holds.
pub(crate) fn within(key: &str, value: f64, range: std::ops::RangeInclusive<f64>) -> Result<f64> {
    if range.contains(&value) {
        return Ok(value);
    }
    let [value, low, high] = [value, *range.start(), *range.end()].map(crate::units::short);
    Err(Error::input(format!("{value} is outside its range"), format!("give {low} to {high}"))
        .at(key))
}

/// Refuses a missing key that the keys beside it make necessary.
pub(crate) fn needed<T>(key: &str, value: Option<T>, reason: &str) -> Result<T> {
    value.ok_or_else(|| {
        Error::input(format!("the key {key:?} is missing"), format!("add it: {reason}"))
    })
}

/// Refuses keys, each paired with whether it was given, that would have no effect.
pub(crate) fn unused(keys: &[(&str, bool)], reason: &str) -> Result<()> {
    match keys.iter().find(|(_, given)| *given) {
        Some((key, _)) => Err(Error::input(format!("has no effect {reason}"), "remove it").at(key)),
        None => Ok(()),
    }
}
