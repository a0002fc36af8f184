//! How an analysis sees the machine.

use crate::element::Motion;
use crate::model::{Machine, PlacedElement, Reference};

/// What an analysis does with an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Treatment {
    Keep,
    Omit,
    /// Replace it by an exact constraint on x and y between its first two ports.
    Pin,
}

/// The modes on which a result rests. A large system gives their damping ratio most closely to those.
#[derive(Clone, Copy)]
pub(crate) enum ModesOfInterest {
    /// Any may ring, as after an impact.
    All,
    /// Those that a load of up to this frequency, in rad/s, can bring to resonance.
    UpTo(f64),
    /// This many, from the lowest.
    Lowest(usize),
}

/// How an analysis sees the machine.
#[derive(Clone, Copy)]
pub(crate) struct AssemblyOptions {
    /// The freedoms that it solves for.
    pub motion: Motion,
    /// The place whose speed it names.
    pub reference: Reference,
    /// What it does with each element that acts on those freedoms.
    pub treatment: fn(&Machine, &PlacedElement) -> Treatment,
    /// A shaft, if only the parts that are laterally connected to it are to move.
    pub connected_to: Option<usize>,
    /// For the undamped whirl of one plane at the running speed: 1 if forward, -1 if backward, in the
    /// running direction of each laterally connected group.
    pub whirl: Option<f64>,
    /// A damping ratio for every undamped mode, added to the damping of the elements.
    pub modal_damping: f64,
    /// Those for which that ratio matters most.
    pub modes_of_interest: ModesOfInterest,
    /// A loss factor on every stiffness, for steady responses.
    pub loss_factor: f64,
}

impl AssemblyOptions {
    /// The whole machine as it is, with no added damping.
    pub fn new(motion: Motion, reference: Reference) -> Self {
        Self {
            motion,
            reference,
            treatment: |_, _| Treatment::Keep,
            connected_to: None,
            whirl: None,
            modal_damping: 0.0,
            modes_of_interest: ModesOfInterest::All,
            loss_factor: 0.0,
        }
    }
}
