//! How a program is run to prove it, and how often to make parts.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TrialRun {
    /// As programmed, with no blank.
    Normal,
    /// Every cut is made at the trial rate.
    Fast,
    /// Rapids are made at the trial rate, and M, S and T are not sent.
    NoRapid,
    /// Nothing is sent.
    NoMachine,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Trial {
    pub run: Option<TrialRun>,
    pub locks_motion: bool,
    /// M, S and T.
    pub locks_aux: bool,
    /// The whole path is run this far along +Z, mm.
    pub clearance: f64,
}

impl Trial {
    pub const MAX_CLEARANCE: f64 = 500.0;

    pub fn is_on(self) -> bool {
        self.run.is_some() || self.locks_motion || self.locks_aux
    }

    pub fn is_simulation(self) -> bool {
        self.run == Some(TrialRun::NoMachine)
    }

    pub fn moves_axes(self) -> bool {
        !self.locks_motion && !self.is_simulation()
    }

    pub fn sends_aux(self) -> bool {
        !self.locks_aux && !matches!(self.run, Some(TrialRun::NoRapid | TrialRun::NoMachine))
    }

    pub fn takes_clearance(self) -> bool {
        self.is_on() && self.moves_axes()
    }

    /// The tool, the spindle and the position are what the program believes them to be.
    pub fn is_true_to_program(self) -> bool {
        self.moves_axes() && self.sends_aux() && self.clearance == 0.0
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Repeat {
    #[default]
    Off,
    /// The runs still to make, with the one under way.
    Times(u32),
    Endless,
}

impl Repeat {
    pub const MOST: u32 = 9999;
}
