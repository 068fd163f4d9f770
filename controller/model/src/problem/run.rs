//! Interrupting a run, trial runs and repeats.

problems! {}
