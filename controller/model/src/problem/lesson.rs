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
    Error no_spindle "lesson-no-spindle" ();
    Error no_tool "lesson-no-tool" ();
    Error same_point "lesson-same-point" ();
    Error arc_straight "lesson-arc-straight" ();
    Error arc_off_plane "lesson-arc-off-plane" ();
    Error side_unknown "lesson-side-unknown" (tool);
    Error own_shift "lesson-own-shift" ();
    Error host_shifted "lesson-host-shifted" ();
    Error host_too_large "lesson-host-too-large" (megabytes);
    Error zero_changed "lesson-zero-changed" (shift);
    Error offset_changed "lesson-offset-changed" (tool);
    Error kept_figures "lesson-kept-figures" ();
    Error cannot_keep "lesson-cannot-keep" ();
    Error tool_with_move "lesson-tool-with-move" ();
    Error no_point "lesson-no-point" ();
    Error size_passes "lesson-size-passes" (axis);
    Error size_breaks_arc "lesson-size-breaks-arc" (radius);
    Error no_pass "lesson-no-pass" (axis);
    Error size_reached "lesson-size-reached" (axis, size);
    Error bad_figure "lesson-bad-figure" ();
    Error bad_tolerance "lesson-bad-tolerance" (least, most);
    Error recording "lesson-recording" ();
    Error record_full "lesson-record-full" ();
    Error record_ragged "lesson-record-ragged" ();
    Error nothing_to_undo "lesson-nothing-to-undo" ();
    Error empty "lesson-empty" ();
    Error replay_differs "lesson-replay-differs" (line);
    Error damaged "lesson-damaged" ();
}
