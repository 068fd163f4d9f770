//! Cycle dialogues: from the figures of a form to frames, and back.
