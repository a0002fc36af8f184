//! `campbell`: the modes over a range of speeds, each followed by its shape.

use serde::{Deserialize, Serialize};

use super::modal::{self, UNSTABLE, Whirl};
use super::modes::Count;
use super::table::{Table, column};
use super::tracking::{Camera, Frame, Seen, pair};
use super::{Findings, Job};
use crate::element::{Motion, Place};
use crate::error::Result;
use crate::input::Sweep;
use crate::system::{Outline, resolve};
use crate::units::{hz, rpm};

/// The shapes of one batch of speeds take about this many numbers.
const NUMBERS_HELD: usize = 2_000_000;
/// A mode that was lost must be this like a new one to be taken up again.
const RECOGNISED: f64 = 0.8;

#[derive(Deserialize)]
pub(super) struct Options {
    speeds: Sweep,
    #[serde(default)]
    count: Count,
    reference: Option<Place>,
    #[serde(default)]
    coupled: bool,
}

#[derive(Debug, Serialize)]
pub(super) struct Campbell {
    speeds_rpm: Vec<f64>,
    tracks: Vec<Track>,
}

/// One item for each speed, null where the mode is not among those followed.
#[derive(Debug, Serialize)]
struct Track {
    damped_hz: Vec<Option<f64>>,
    natural_hz: Vec<Option<f64>>,
    log_dec: Vec<Option<f64>>,
    whirl: Vec<Option<Whirl>>,
}

/// The tracks so far, and how each was last seen.
struct Follower {
    speeds: usize,
    count: usize,
    tracks: Vec<Track>,
    last: Vec<Seen>,
    /// The tracks that have a value at the previous speed.
    live: Vec<usize>,
}

impl Follower {
    fn add(&mut self, index: usize, frame: &Frame) {
        let mut owners: Vec<Option<usize>> = vec![None; frame.modes.len()];
        for found in pair(
            &self.live.iter().map(|&track| &self.last[track]).collect::<Vec<_>>(),
            &frame.modes,
        ) {
            owners[found.new] = Some(self.live[found.old]);
        }
        for (rank, mode) in frame.modes.iter().enumerate().take(self.count) {
            if owners[rank].is_none() {
                let lost = (0..self.tracks.len()).filter(|track| !owners.contains(&Some(*track)));
                let best = lost
                    .map(|track| (track, self.last[track].direction.likeness(&mode.direction)))
                    .max_by(|a, b| a.1.total_cmp(&b.1));
                owners[rank] = Some(
                    best.filter(|(_, likeness)| *likeness >= RECOGNISED)
                        .map_or_else(|| self.open(mode), |(track, _)| track),
                );
            }
        }
        self.live = owners.iter().flatten().copied().collect();
        for (mode, owner) in
            frame.modes.iter().zip(owners).filter_map(|(mode, owner)| Some((mode, owner?)))
        {
            let track = &mut self.tracks[owner];
            track.damped_hz[index] = Some(hz(mode.s.im));
            track.natural_hz[index] = Some(hz(mode.s.norm()));
            track.log_dec[index] = Some(modal::log_dec(mode.s));
            track.whirl[index] = mode.whirl;
            // Exactly at a crossing the shapes mix, so a track that was apart before keeps its old one.
            let is_shared = |s, modes: &[Seen]| {
                modes.iter().filter(|other| modal::is_same_root(s, other.s)).count() > 1
            };
            if !is_shared(mode.s, &frame.modes)
                || self.last[owner].direction.likeness(&mode.direction) > 0.99
                || self.last[owner].whirl.is_none()
            {
                self.last[owner] = mode.clone();
            }
        }
    }

    fn open(&mut self, mode: &Seen) -> usize {
        let blank = vec![None; self.speeds];
        self.tracks.push(Track {
            damped_hz: blank.clone(),
            natural_hz: blank.clone(),
            log_dec: blank,
            whirl: vec![None; self.speeds],
        });
        self.last.push(mode.clone());
        self.tracks.len() - 1
    }
}

impl Options {
    pub fn run(&self, job: &mut Job<'_>) -> Result<Campbell> {
        let (outline, speeds) = (Outline::new(job.machine, &[]), &self.speeds.values);
        let want = self.count.want(&outline, Motion::lateral(self.coupled))?;
        let [low, high] = self.speeds.ends();
        let system = resolve(
            &outline,
            job.setup(Motion::lateral(self.coupled), self.reference.as_ref())?,
            &[low, (low + high) / 2.0, high],
            want,
        )?;
        let camera = Camera::new(&system, want);
        let mut follower = Follower {
            speeds: speeds.len(),
            count: want.count,
            tracks: Vec::new(),
            last: Vec::new(),
            live: Vec::new(),
        };
        let (mut highest, mut unstable) = (0.0_f64, None);
        let batch = (NUMBERS_HELD / (2 * want.count * system.layout.size()).max(1)).clamp(4, 256);
        let mut follow = |first: usize, frames: Vec<Frame>| {
            for (offset, frame) in frames.iter().enumerate() {
                follower.add(first + offset, frame);
                highest = frame.modes.last().map_or(highest, |mode| highest.max(mode.s.norm()));
                let is_unstable = frame.diverges
                    || frame.modes.iter().any(|mode| modal::damping_ratio(mode.s) < UNSTABLE);
                unstable = unstable.or(is_unstable.then_some(frame.speed));
            }
        };
        // Following is serial, so each batch is followed while the next is solved.
        let (mut first, mut frames) = (0, Vec::new());
        for (next, speeds) in (0..).step_by(batch).zip(speeds.chunks(batch)) {
            let (solved, ()) = rayon::join(|| camera.frames(speeds), || follow(first, frames));
            (first, frames) = (next, solved?);
        }
        follow(first, frames);
        job.heed(&system, highest);
        if let Some(speed) = unstable {
            job.warn(format!(
                "unstable: a root grows at {:.0} rpm, and perhaps at later speeds",
                rpm(speed)
            ));
        }
        Ok(Campbell {
            speeds_rpm: speeds.iter().map(|&speed| rpm(speed)).collect(),
            tracks: follower.tracks,
        })
    }
}

impl Findings for Campbell {
    fn tables(&self) -> Vec<Table> {
        let heading = |index: usize, track: &Track| {
            let mut whirls = track.whirl.iter().flatten();
            let letter = match whirls.next().filter(|first| whirls.all(|whirl| whirl == *first)) {
                Some(Whirl::Forward) => " F",
                Some(Whirl::Backward) => " B",
                _ => "",
            };
            format!("track {}{letter}", index + 1)
        };
        let table = |title: &str, values: fn(&Track) -> &[Option<f64>]| {
            let tracks = self
                .tracks
                .iter()
                .enumerate()
                .map(|(index, track)| column(heading(index, track), values(track)));
            Table::from_columns(
                title,
                [column("rpm", &self.speeds_rpm)].into_iter().chain(tracks).collect(),
            )
        };
        vec![
            table("Campbell diagram: damped frequency in Hz", |track| &track.damped_hz)
                .note("F and B mark tracks that whirl forward or backward throughout."),
            table("Campbell diagram: log dec", |track| &track.log_dec),
        ]
    }
}
