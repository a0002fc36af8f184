//! Splits text such as `"4e5 lbf/in"` into a number and a unit.

use super::table::{self, Dimension};
use crate::error::{Error, Result, suggest};

const LONGEST: usize = 100;

/// The number at the start of `text`, and what follows it.
pub(crate) fn number(text: &str) -> Result<(f64, &str)> {
    if text.len() > LONGEST {
        return Err(Error::input(
            "this text is too long for a quantity",
            "write it like \"50 mm\"",
        ));
    }
    let text = text.trim();
    let mut digits = String::new();
    let mut rest = "";
    for (offset, c) in text.char_indices() {
        let exponent = matches!(c, 'e' | 'E')
            && text[offset + 1..].starts_with(|d: char| d.is_ascii_digit() || "+-−".contains(d));
        match c {
            '−' => digits.push('-'),
            '0'..='9' | '.' | ',' | '+' | '-' => digits.push(c),
            _ if exponent => digits.push('e'),
            _ => {
                rest = text[offset..].trim_start();
                break;
            }
        }
    }
    if let Some((whole, fraction)) = digits.split_once(',') {
        let whole = whole.trim_start_matches(['+', '-']);
        let decimals = fraction.chars().take_while(char::is_ascii_digit).count();
        if decimals == 3 && (1..=3).contains(&whole.len()) && whole != "0" {
            return Err(Error::input(
                format!("the comma in {text:?} could mark thousands or decimals"),
                "leave out thousands separators, and use a point for decimals",
            ));
        }
        digits = digits.replacen(',', ".", 1);
    }
    match digits.parse() {
        Ok(value) if !rest.starts_with(|c: char| c.is_ascii_digit()) || rest.starts_with("1/") => {
            Ok((value, rest))
        }
        _ => Err(Error::input(
            format!("{text:?} does not start with one plain number"),
            "write a number and then its unit, such as \"1500.5 mm\", without thousands separators",
        )),
    }
}

/// The factor to SI and the dimension of a product of units.
///
/// Everything after a `/` divides: `N/m*s` would be read two ways, so it needs brackets.
pub(super) fn unit(text: &str) -> Result<(f64, Dimension)> {
    let mut total = (1.0, Dimension::default());
    for (position, group) in text.split('/').enumerate() {
        let group = group.trim();
        let bare = group.strip_prefix('(').and_then(|inner| inner.strip_suffix(')'));
        let factors = factors(bare.unwrap_or(group), text)?;
        if position > 0 && bare.is_none() && factors.len() != 1 {
            return Err(Error::input(
                format!("it is not clear what the \"/\" in {text:?} divides by"),
                "put one unit after it, or several in brackets, as in \"kg/(m*s)\"",
            ));
        }
        for (word, power) in factors {
            let power = if position == 0 { power } else { -power };
            let (factor, dimension) = table::find(&word).ok_or_else(|| {
                let remedy = suggest(&word, table::names());
                let hint = remedy.split_inclusive('?').next().filter(|hint| hint.ends_with('?'));
                let remedy =
                    format!("{} Join units with * and /, as in \"kg*m^2\"", hint.unwrap_or(""));
                Error::input(format!("unknown unit {word:?} in {text:?}"), remedy.trim_start())
            })?;
            total.0 *= factor.powi(power);
            total.1.multiply(dimension, power);
        }
    }
    Ok(total)
}

/// The units of one product, each with its power.
fn factors(group: &str, whole: &str) -> Result<Vec<(String, i32)>> {
    if group == "1" {
        return Ok(Vec::new());
    }
    let plain: String = group.replace("**", "^").chars().map(lower_superscript).collect();
    let chars: Vec<char> = plain.chars().collect();
    let mut words = vec![String::new()];
    for (i, &c) in chars.iter().enumerate() {
        let beside_digit = chars.get(i + 1).is_some_and(char::is_ascii_digit);
        if c.is_whitespace() || "*·⋅×•".contains(c) || ("-.".contains(c) && !beside_digit) {
            words.push(String::new());
        } else if let Some(word) = words.last_mut() {
            word.push(c);
        }
    }
    let split = |word: &String| {
        let end = word.find(|c: char| c.is_ascii_digit() || "^-".contains(c)).unwrap_or(word.len());
        let power = if end == word.len() {
            Ok(1)
        } else {
            word[end..].trim_start_matches('^').parse::<i8>()
        };
        let power = power.map_err(|_| {
            Error::input(format!("cannot read the power in {whole:?}"), "write it like \"m^2\"")
        })?;
        Ok((word[..end].to_owned(), i32::from(power)))
    };
    words.iter().filter(|word| !word.is_empty()).map(split).collect()
}

fn lower_superscript(c: char) -> char {
    match c {
        '¹' => '1',
        '²' => '2',
        '³' => '3',
        '⁴' => '4',
        '⁻' => '-',
        _ => c,
    }
}
