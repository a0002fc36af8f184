//! Joins the modes of successive speeds into tracks.
//!
//! Two modes are taken for the same by the likeness of their mass-weighted shapes `a` and `b`, which is the
//! modal assurance criterion
//!
//! ```text
//! MAC = |a* b|^2 / ((a* a) (b* b))
//! ```
//!
//! So a track passes through a crossing, where an order by frequency would turn the corner.
//!
//! Source: R. J. Allemang and D. L. Brown, "A correlation coefficient for modal vector analysis", IMAC 1, 1982
//! (not consulted; cited at second hand).

use super::Track;
use crate::diagnostic::Result;
use crate::modal::{self, ModeSolver, ModesAtSpeed, TrackedMode};
use crate::numerics::eigen::{RootRequest, pair};
use crate::numerics::memory;
use crate::system::System;
use crate::units::hz;

/// The shapes of one batch of speeds take about this many numbers, which bounds the memory of a long sweep.
const NUMBERS_PER_BATCH: usize = 2_000_000;
/// A batch has enough speeds to share among threads. Each makes a basis of its own, which suits a short range.
const SMALLEST_BATCH: usize = 4;
const LARGEST_BATCH: usize = 512;
/// The memory for one mode at one speed: three optional numbers, in up to twice `count` tracks.
const BYTES_PER_POINT: usize = 100;
/// A track that was lost is taken up again by a mode whose shape has this MAC with its last.
const RECOGNISED_MAC: f64 = 0.8;
/// A shape with a higher MAC than this has not been mixed with that of another mode.
const UNMIXED_MAC: f64 = 0.99;

/// The tracks that hold the lowest modes at every speed.
///
/// Joining is serial, so each batch of speeds is joined while the next is solved.
pub(super) fn follow_modes(
    system: &System<'_>,
    speeds: &[f64],
    request: RootRequest,
) -> Result<Vec<Track>> {
    let unknowns = system.dof_map.size();
    let bytes = BYTES_PER_POINT * request.count.min(unknowns) * speeds.len();
    let _reservation = memory::reserve(bytes, || format!("a diagram of {} speeds", speeds.len()))?;
    let numbers_per_speed = (2 * request.count * unknowns).max(1);
    let batch_size = (NUMBERS_PER_BATCH / numbers_per_speed).clamp(SMALLEST_BATCH, LARGEST_BATCH);

    let solver = ModeSolver::new(system, request);
    let mut tracker = Tracker::new(speeds.len(), request.count);
    system.dof_map.machine.progress.expect(speeds.len());
    let mut waiting = Vec::new();
    for batch in speeds.chunks(batch_size) {
        let (solved, ()) =
            rayon::join(|| solver.solve_at_each(batch), || tracker.add_speeds(waiting));
        waiting = solved?;
    }
    tracker.add_speeds(waiting);
    Ok(tracker.tracks)
}

/// The tracks so far.
struct Tracker {
    speed_count: usize,
    /// This many of the lowest modes are in a track at every speed.
    mode_count: usize,
    /// The index of the speed that comes next.
    speed_index: usize,
    tracks: Vec<Track>,
    /// For each track, the mode by whose shape it is recognised.
    last_modes: Vec<TrackedMode>,
    /// The tracks that have a value at the previous speed.
    active_tracks: Vec<usize>,
}

impl Tracker {
    fn new(speed_count: usize, mode_count: usize) -> Self {
        Self {
            speed_count,
            mode_count,
            speed_index: 0,
            tracks: Vec::new(),
            last_modes: Vec::new(),
            active_tracks: Vec::new(),
        }
    }

    /// Joins the modes of the next speeds to the tracks.
    fn add_speeds(&mut self, solved: Vec<ModesAtSpeed>) {
        for ModesAtSpeed { modes } in solved {
            let track_of_mode = self.assign_tracks(&modes);
            self.active_tracks = track_of_mode.iter().flatten().copied().collect();
            for (mode, track) in modes.iter().zip(track_of_mode) {
                let Some(track) = track else { continue };
                self.record(track, mode);
                if !self.is_mixed(track, mode, &modes) {
                    self.last_modes[track] = mode.clone();
                }
            }
            self.speed_index += 1;
        }
    }

    /// The track of each mode. An active track goes on if it can. Each of the lowest modes that is then left
    /// over takes up a lost track, or else starts a new one.
    fn assign_tracks(&mut self, modes: &[TrackedMode]) -> Vec<Option<usize>> {
        let mut track_of_mode = vec![None; modes.len()];
        let old = self.active_tracks.iter().map(|&track| &self.last_modes[track].signature);
        for matched in pair(old, modes.iter().map(|mode| &mode.signature)) {
            track_of_mode[matched.new] = Some(self.active_tracks[matched.old]);
        }
        for (rank, mode) in modes.iter().enumerate().take(self.mode_count) {
            if track_of_mode[rank].is_none() {
                let lost = self.lost_track_like(mode, &track_of_mode);
                track_of_mode[rank] = Some(lost.unwrap_or_else(|| self.start_track(mode)));
            }
        }
        track_of_mode
    }

    /// The track that is most like a mode among those not `taken`, if it is like enough.
    fn lost_track_like(&self, mode: &TrackedMode, taken: &[Option<usize>]) -> Option<usize> {
        let lost = (0..self.tracks.len()).filter(|&track| !taken.contains(&Some(track)));
        let (track, mac) = lost
            .map(|track| (track, self.mac(track, mode)))
            .max_by(|(_, a), (_, b)| a.total_cmp(b))?;
        (mac >= RECOGNISED_MAC).then_some(track)
    }

    fn start_track(&mut self, mode: &TrackedMode) -> usize {
        self.tracks.push(Track {
            damped_hz: vec![None; self.speed_count],
            natural_hz: vec![None; self.speed_count],
            log_dec: vec![None; self.speed_count],
            whirl: vec![None; self.speed_count],
        });
        self.last_modes.push(mode.clone());
        self.tracks.len() - 1
    }

    fn record(&mut self, track: usize, mode: &TrackedMode) {
        let track = &mut self.tracks[track];
        let root = mode.signature.s;
        track.damped_hz[self.speed_index] = Some(hz(root.im));
        track.natural_hz[self.speed_index] = Some(hz(root.norm()));
        track.log_dec[self.speed_index] = Some(modal::log_dec(root));
        track.whirl[self.speed_index] = mode.whirl;
    }

    /// Whether a mode's shape is no guide to its track. Exactly at a crossing two modes share a root and their
    /// shapes mix, so a track that already had a whirl of its own is still known by its shape from before.
    fn is_mixed(&self, track: usize, mode: &TrackedMode, all_modes: &[TrackedMode]) -> bool {
        let has_same_root =
            |other: &&TrackedMode| modal::is_same_root(mode.signature.s, other.signature.s);
        let is_repeated = all_modes.iter().filter(has_same_root).count() > 1;
        if !is_repeated || self.mac(track, mode) > UNMIXED_MAC {
            return false;
        }
        self.last_modes[track].whirl.is_some()
    }

    /// The likeness of a mode's shape to that by which a track is recognised.
    fn mac(&self, track: usize, mode: &TrackedMode) -> f64 {
        self.last_modes[track].signature.shape.mac(&mode.signature.shape)
    }
}
