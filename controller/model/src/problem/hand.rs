//! Working by hand, and teaching a program by it.

problems! {
    Warning no_feed "hand-no-feed" ();
    Warning spindle_stands "hand-spindle-stands" ();
    Warning already_there "hand-already-there" (axis);
    Warning bad_angle "hand-bad-angle" ();
    Warning not_in_plane "hand-not-in-plane" (axis);
    Notice start_feeds "hand-start-feeds" (axis, to, feed);
    Notice start_feeds_at_angle "hand-start-feeds-at-angle" (axis, to, other, other_to, feed);
    Notice start_rapids "hand-start-rapids" (axis, to);
    Warning no_lesson "teach-no-lesson" ();
    Warning lesson_is_open "teach-is-open" (name);
    Warning nothing_to_add_to "teach-nothing-to-add-to" ();
    Warning no_frame_to_keep "teach-no-frame" ();
    Warning no_record "teach-no-record" ();
    Warning nothing_to_settle "teach-nothing-to-settle" ();
    Warning arc_is_open "teach-arc-is-open" ();
    Warning lesson_set_aside "teach-set-aside" (path);
    Warning saved_apart "teach-saved-apart" (name, host);
    Notice teaching "teach-hint" ();
    Notice arc_begun "teach-arc-begun" ();
    Notice recording "teach-recording" ();
    Notice reduced "teach-reduced" (before, after, tolerance);
    Notice may_keep "teach-may-keep" (text);
    Notice kept "teach-kept" (name);
    Notice lesson_restored "teach-restored" (name);
    Notice finished "teach-finished" (name);
    Warning record_is_on "teach-record-is-on" ();
    Warning no_step "teach-no-step" ();
    Notice gone_round "teach-gone-round" ();
    Notice adding "teach-adding" (line);
}
