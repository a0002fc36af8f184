//! The JUnit XML that CI services display.

/// One model's outcome: the element that reports a problem, `failure` or `error`, and its text.
pub(super) struct Case {
    pub name: String,
    pub problem: Option<(&'static str, String)>,
    /// What was not checked or not compared.
    pub notes: Vec<String>,
}

fn escape(text: &str) -> String {
    let legal = |c: char| c == '\n' || !(c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'));
    text.replace(|c| !legal(c), " ")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

impl Case {
    fn xml(&self) -> String {
        let mut inner = String::new();
        if let Some((kind, text)) = &self.problem {
            let headline = escape(text.lines().next().unwrap_or_default());
            inner += &format!("      <{kind} message=\"{headline}\">{}</{kind}>\n", escape(text));
        }
        if !self.notes.is_empty() {
            let notes = escape(&self.notes.join("\n"));
            inner += &format!("      <system-out>Incomplete:\n{notes}</system-out>\n");
        }
        let start =
            format!("    <testcase classname=\"shaftline\" name=\"{}\"", escape(&self.name));
        if inner.is_empty() {
            start + "/>\n"
        } else {
            format!("{start}>\n{inner}    </testcase>\n")
        }
    }
}

pub(super) fn document(cases: &[Case]) -> String {
    let count = |kind: &str| {
        cases
            .iter()
            .filter(|case| case.problem.as_ref().is_some_and(|(own, _)| *own == kind))
            .count()
    };
    let totals = format!(
        "tests=\"{}\" failures=\"{}\" errors=\"{}\"",
        cases.len(),
        count("failure"),
        count("error")
    );
    let mut xml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {totals}>\n  <testsuite name=\"shaftline verify\" {totals}>\n"
    );
    xml.extend(cases.iter().map(Case::xml));
    xml + "  </testsuite>\n</testsuites>\n"
}
