//! Why a taught program cannot be written or changed.

problems! {
    Error lathe_dialect "lesson-lathe-dialect" (dialect);
    Error cannot_write "lesson-cannot-write" (word, dialect);
    Error mode_in_force "lesson-mode-in-force" (code);
    Error too_many_frames "lesson-too-many-frames" (most);
    Error no_gear "lesson-no-gear" (rpm);
    Error no_feed "lesson-no-feed" ();
    Error place_unknown "lesson-place-unknown" ();
    Error not_reached "lesson-not-reached" (line);
    Error spoils "lesson-spoils" (line);
}
