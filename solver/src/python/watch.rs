//! Runs a model on other threads, while Python's own hears interrupts and shows the progress.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

use super::support::on_threads;
use crate::api::{Model, Results};

/// The time between two looks at the run.
const TICK: Duration = Duration::from_millis(100);

/// The results of a model. `show` is called now and then with the share of the work that is done.
///
/// An interrupt, or an exception from `show`, is raised at once. The run then stops by itself at its next
/// point or step, and its results are thrown away.
pub(super) fn run_watched(
    py: Python<'_>,
    model: &Arc<Model>,
    threads: usize,
    show: Option<&Bound<'_, PyAny>>,
) -> PyResult<Results> {
    let (sender, mut receiver) = mpsc::channel::<()>();
    let running = Arc::clone(model);
    let work = move || {
        // The channel closes when this is dropped, even if the work panics.
        let _sender = sender;
        on_threads(threads, || Ok(running.run()?))
    };
    let worker = std::thread::Builder::new()
        .spawn(work)
        .map_err(|error| PyOSError::new_err(error.to_string()))?;
    let progress = &model.machine.progress;
    let show_share = |share: f64| show.map_or(Ok(()), |show| show.call1((share,)).map(drop));
    // More work may come to be expected, but the share that is shown never falls.
    let mut share: f64 = 0.0;
    loop {
        let waiting = &mut receiver;
        if py.detach(move || waiting.recv_timeout(TICK)) != Err(RecvTimeoutError::Timeout) {
            break;
        }
        let [done, expected] = progress.read();
        share = share.max(done as f64 / expected.max(1) as f64).min(1.0);
        py.check_signals()
            .and_then(|()| show_share(share))
            .inspect_err(|_| progress.interrupt())?;
    }
    let results = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
    show_share(1.0)?;
    Ok(results)
}
