//! A table of two numeric columns, as spreadsheets and instruments save it.

use crate::error::{Error, Result};
use crate::units::in_range;

/// The rows of numbers. Titles and headings above them, and empty rows and columns, are passed over.
///
/// Columns are parted by semicolons, tabs, commas or spaces: the first of these that the rows of
/// numbers have. With any but commas, a comma is a decimal mark.
pub(crate) fn read_pairs(file: &str, text: &str) -> Result<Vec<[f64; 2]>> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n").replace('−', "-");
    let last =
        text.lines().rfind(|line| line.contains(|c: char| c.is_ascii_digit())).unwrap_or_default();
    let separator =
        [';', '\t', ',', ' '].into_iter().find(|&mark| cells(last, mark).len() > 1).unwrap_or(' ');
    let mut pairs = Vec::new();
    for (index, line) in
        text.lines().enumerate().filter(|(_, line)| !line.trim_start().starts_with('#'))
    {
        let cells = cells(line, separator);
        let numbers: Vec<Option<f64>> = cells
            .iter()
            .map(|cell| {
                cell.replacen(',', ".", 1).parse().ok().and_then(|value| in_range(value).ok())
            })
            .collect();
        match numbers[..] {
            [Some(angle), Some(value)] => pairs.push([angle, value]),
            [] => {}
            _ if pairs.is_empty() && numbers.iter().all(Option::is_none) => {}
            _ => {
                let row: String = line.chars().take(60).collect();
                let remedy = "give one plain number in each of two columns, with no thousands separators, and remove other rows";
                return Err(Error::input(format!("{row:?} is not two numbers"), remedy)
                    .located(file, Some(index + 1)));
            }
        }
    }
    if pairs.len() < 2 {
        return Err(Error::input(
            "the table has fewer than two rows of numbers",
            "give an angle and a value on each row",
        )
        .located(file, None));
    }
    Ok(pairs)
}

/// The cells of a row that are not empty. A separator between quotes does not part them.
fn cells(line: &str, separator: char) -> Vec<&str> {
    let mut is_quoted = false;
    let parts = line.split(|c: char| {
        is_quoted ^= c == '"';
        c == separator && !is_quoted
    });
    parts
        .map(|cell| cell.trim_matches(|c: char| c == '"' || c.is_whitespace()))
        .filter(|cell| !cell.is_empty())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::read_pairs;

    #[test]
    fn dialects_agree_and_a_damaged_row_is_named() {
        for text in [
            "0,1.5\n90,2\n",
            "Run 4\r\ndeg;MPa\r\n\r\n0; 1,5\r\n90;2;\r\n;\r\n",
            "0\t1,5\r90\t2",
            "\"0\",\"1,5\"\n\"90\",\"2\"",
            "# note\n0  1.5\n90 2",
        ] {
            assert_eq!(read_pairs("t", text).unwrap(), [[0.0, 1.5], [90.0, 2.0]], "{text}");
        }
        for (text, line) in
            [("0;n/a\n1;2\n2;3", "t:1"), ("0,1\n1,2,5\n2,3", "t:2"), ("0;1\n1;nan\n2;3", "t:2")]
        {
            assert!(read_pairs("t", text).unwrap_err().to_string().starts_with(line));
        }
    }
}
