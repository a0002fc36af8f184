//! The JUnit XML that CI services display.

/// One model's outcome: the element that reports a problem, `failure` or `error`, and its text.
pub(super) struct Case {
    pub name: String,
    pub problem: Option<(&'static str, String)>,
}

fn escape(text: &str) -> String {
    let legal = |c: char| c == '\n' || !(c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'));
    text.replace(|c| !legal(c), " ")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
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
    for Case { name, problem } in cases {
        xml += &format!("    <testcase classname=\"shaftline\" name=\"{}\"", escape(name));
        xml += &match problem {
            None => "/>\n".to_owned(),
            Some((kind, text)) => {
                let headline = escape(text.lines().next().unwrap_or_default());
                format!(
                    ">\n      <{kind} message=\"{headline}\">{}</{kind}>\n    </testcase>\n",
                    escape(text)
                )
            }
        };
    }
    xml + "  </testsuite>\n</testsuites>\n"
}
