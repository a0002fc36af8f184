//! The ways of describing one machine, and one question about it, that must all give one answer.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Variant {
    /// The description that the others are compared with.
    Original,
    /// Reflected, x to -x. The first shaft has a `speed_ratio` of -1, the cross-coupled coefficients
    /// change sign, and an angle a becomes 180 deg - a.
    Mirrored,
    /// The same reflection, with the sense of rotation reversed by naming negative speeds.
    NegativeSpeed,
    /// Reflected, z to -z: every shaft is listed from its other end.
    EndForEnd,
    /// Speeds are those of the last shaft, which is the `reference`.
    OtherReference,
    /// The shafts are listed in reverse, so speeds are those of the last shaft with no `reference`.
    ShaftsReordered,
    /// Elements, and the items of any other list whose order has no meaning, are shuffled.
    Reordered,
    /// `at` and `to` of a bearing on a pedestal, and the two ends of a coupling, are exchanged.
    EndsSwapped,
    /// The driven gear of each mesh is named first.
    GearsSwapped,
    /// Inches, pounds, rpm and degrees stand for SI.
    OtherUnits,
    /// A section, or a stretch of a table, is cut in two.
    Split,
    /// An unconnected shaft is added, whose modes lie far above those asked for.
    StiffShaftAdded,
    /// An unconnected shaft is added, whose modes are the lowest and the least damped of all.
    SoftShaftAdded,
    /// Elements or loads of no size are added.
    EmptyAdded,
    /// A sweep reaches further at both ends, and more modes or orders are asked for.
    Widened,
    /// A disk is given by its inertias; a torque by its power; a part by its stiffness.
    Derived,
    /// Constant coefficients are given as a table over speed.
    TableOverSpeed,
    /// Constant coefficients are given as a table over whirl frequency.
    TableOverFrequency,
    /// Each linear bearing is two of half the size, side by side.
    InParallel,
    /// The spring of each coupling and pedestal is two of twice the stiffness, in series.
    InSeries,
    /// A `matrix` stands for each bearing whose coefficients are constant or linear in speed.
    AsMatrix,
    /// A `planetary` stage with its carrier on the ground stands for each rigid external mesh.
    AsPlanetary,
}

impl Variant {
    /// All but the original.
    pub const ALL: [Self; 21] = [
        Self::Mirrored,
        Self::NegativeSpeed,
        Self::EndForEnd,
        Self::OtherReference,
        Self::ShaftsReordered,
        Self::Reordered,
        Self::EndsSwapped,
        Self::GearsSwapped,
        Self::OtherUnits,
        Self::Split,
        Self::StiffShaftAdded,
        Self::SoftShaftAdded,
        Self::EmptyAdded,
        Self::Widened,
        Self::Derived,
        Self::TableOverSpeed,
        Self::TableOverFrequency,
        Self::InParallel,
        Self::InSeries,
        Self::AsMatrix,
        Self::AsPlanetary,
    ];
}
