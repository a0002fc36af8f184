//! Observes an integration: it judges each step, names the contacts as events, and fills the record.

use super::interpolant::Interpolant;
use super::step_error::ErrorNorm;
use super::{Adaptation, Grid, Record, Transient};
use crate::numerics::ode::{DenseOutput, LocalError, Observer, Solution};

/// The record of a run in progress, whichever unknowns its steps are taken on.
pub(super) struct Recording<'a> {
    transient: &'a Transient<'a>,
    grids: &'a [Grid<'a>],
    adaptation: Option<Adaptation<'a>>,
    contacts: Vec<Contact>,
    pub record: Record,
}

/// A source of nonlinear force that is a gap.
#[derive(Clone, Copy)]
struct Contact {
    source: usize,
    /// Whether it was closed in the middle of the last step.
    is_closed: bool,
    /// How often that has changed.
    changes: usize,
}

/// A recording as it was at some time.
pub(super) struct Bookmark {
    contacts: Vec<Contact>,
    /// The record without its samples, and the number of those on each grid.
    record: Record,
    sample_counts: Vec<usize>,
}

impl<'a> Recording<'a> {
    pub fn new(
        transient: &'a Transient<'a>,
        grids: &'a [Grid<'a>],
        adaptation: Option<Adaptation<'a>>,
    ) -> Self {
        // Each counts as closed at first, so that one which starts closed is no impact.
        let sources = &transient.nonlinear_forces;
        let contacts = (0..sources.len())
            .filter(|&source| sources[source].is_contact())
            .map(|source| Contact { source, is_closed: true, changes: 0 })
            .collect();
        Self { transient, grids, adaptation, contacts, record: Record::new(transient, grids) }
    }

    /// The size against which the error of each quantity is judged, from this run and any earlier one.
    pub fn scales(&self) -> Vec<f64> {
        let peaks = self.record.peaks.iter().zip(&self.earlier().peaks);
        let peaks: Vec<f64> = peaks.map(|(so_far, earlier)| so_far.max(*earlier)).collect();
        self.transient.outputs.scales(&peaks)
    }

    /// The record of an earlier run, or that of this run if there was none.
    fn earlier(&self) -> &Record {
        self.adaptation.and_then(|adaptation| adaptation.earlier).unwrap_or(&self.record)
    }

    pub fn bookmark(&mut self) -> Bookmark {
        let samples = std::mem::take(&mut self.record.samples);
        let count = |channels: &Vec<Vec<f64>>| channels.iter().map(Vec::len).max().unwrap_or(0);
        let bookmark = Bookmark {
            contacts: self.contacts.clone(),
            record: self.record.clone(),
            sample_counts: samples.iter().map(count).collect(),
        };
        self.record.samples = samples;
        bookmark
    }

    /// Whether a gap has opened or closed since a bookmark.
    pub fn has_contact_changed(&self, bookmark: &Bookmark) -> bool {
        self.contacts.iter().zip(&bookmark.contacts).any(|(now, then)| now.changes != then.changes)
    }

    /// Forgets all that was recorded after a bookmark.
    pub fn go_back_to(&mut self, bookmark: Bookmark) {
        let mut samples = std::mem::take(&mut self.record.samples);
        for (channels, count) in samples.iter_mut().zip(bookmark.sample_counts) {
            for channel in channels {
                channel.truncate(count);
            }
        }
        self.contacts = bookmark.contacts;
        self.record = Record { samples, ..bookmark.record };
    }
}

/// Adds to a recording the steps that are taken on one set of unknowns.
pub(super) struct Recorder<'r, 'a> {
    pub recording: &'r mut Recording<'a>,
    step: Interpolant<'r>,
    norm: ErrorNorm,
}

impl<'r, 'a> Recorder<'r, 'a> {
    pub fn new(recording: &'r mut Recording<'a>, step: Interpolant<'r>) -> Self {
        Self { recording, step, norm: ErrorNorm::default() }
    }
}

impl Observer for Recorder<'_, '_> {
    fn interpolate(&mut self, step: &DenseOutput<'_>) {
        self.step.fit(step);
    }

    fn event_count(&self) -> usize {
        self.recording.contacts.len()
    }

    fn event_value(&self, event: usize, share: f64) -> f64 {
        self.step.contact_depth(self.recording.contacts[event].source, share)
    }

    fn relative_error(&mut self, result: &Solution, error: LocalError<'_>) -> f64 {
        let recording = &*self.recording;
        // A run of fixed steps has no tolerance to miss.
        let Some(Adaptation { tolerance, .. }) = recording.adaptation else { return 0.0 };
        let records = [&recording.record, recording.earlier()];
        let outputs = &recording.transient.outputs;
        self.norm.relative_error(outputs, records, tolerance, &self.step, result, error)
    }

    fn accept(&mut self, result: &Solution) {
        let Recording { transient, grids, contacts, record, .. } = &mut *self.recording;
        let step = &self.step;
        record.add_samples(grids, step, step.interval.end >= transient.duration());
        record.add_extremes(&transient.outputs, step);
        for (source, peak) in record.force_peaks.iter_mut().enumerate() {
            *peak = peak.max(step.forces.largest_force(source, &result.forces));
        }
        // Steps end where a contact opens or closes, so the middle of a step tells its state.
        for contact in contacts {
            let is_closed = step.contact_depth(contact.source, 0.5) > 0.0;
            record.impacts += usize::from(is_closed && !contact.is_closed);
            contact.changes += usize::from(is_closed != contact.is_closed);
            contact.is_closed = is_closed;
        }
    }
}
