//! `shaftline study`.

use std::path::PathBuf;

use super::{Status, bar, complain, print, tell, warn};
use crate::progress::Progress;
use crate::report::write_table;
use crate::study::Study;
use crate::study::sheet::{Outcome, Shard, Sheet};
use crate::{Registry, Result, output};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A study file
    study: PathBuf,
    /// The file of rows. A study that was stopped goes on where it was
    #[arg(long, value_name = "FILE.csv")]
    out: PathBuf,
    /// Compute only part I of N, for a job array; 0/N is N/N
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Join the files of all the shards, and compute nothing
    #[arg(long, value_name = "SHARD.csv", num_args = 1.., conflicts_with = "shard")]
    merge: Vec<PathBuf>,
}

impl Arguments {
    pub fn execute(&self, registry: &Registry) -> Result<Status> {
        let study = Study::load(&self.study)?;
        output::check_apart([&self.out], self.merge.clone())?;
        let mut sheet = Sheet::open(&study, &self.out, self.shard)?;
        if self.merge.is_empty() {
            if sheet.done() > 0 {
                tell(format_args!("resuming after {} rows", sheet.done()));
            }
            let (progress, missing) = (Progress::default(), sheet.missing());
            progress.expect((sheet.done() + missing.end - missing.start) as usize);
            let watch = |rows: u64| {
                progress.advance(rows as usize);
                true
            };
            watch(sheet.done());
            bar::showing(&progress, || sheet.fill(&study, registry, watch))?;
        } else {
            sheet.merge(&study, &self.merge)?;
        }
        let Outcome { rows, warnings, failure, percentiles } = sheet.finish(&study)?;
        let printed = print(|out| {
            writeln!(out, "{rows} rows are in {}", self.out.display())?;
            percentiles.iter().try_for_each(|table| write!(out, "\n{}", Shown(table)))
        });
        warn(&self.study, &warnings);
        Ok(failure.as_ref().map_or(printed, complain))
    }
}

struct Shown<'a>(&'a crate::analysis::Table);

impl std::fmt::Display for Shown<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write_table(f, self.0)
    }
}
