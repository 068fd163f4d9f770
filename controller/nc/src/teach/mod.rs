//! Programs made by example.
