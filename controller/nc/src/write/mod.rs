//! Writes frames in each dialect, as a programmer would.
