//! Why a cycle dialogue cannot write its frames.

problems! {
    Error out_of_range "form-out-of-range" (min, max);
    Error not_whole "form-not-whole" ();
    Error same_as_start "form-same-as-start" (value);
    Error must_be_below "form-must-be-below" (limit);
    Error must_be_above "form-must-be-above" (limit);
    Error root_on_wrong_side "form-root-on-wrong-side" (crest);
    Error start_in_thread "form-start-in-thread" (crest);
    Error narrower_than_tool "form-narrower-than-tool" (tool);
    Error corner_too_large "form-corner-too-large" (limit);
    Error too_many_frames "form-too-many-frames" (most);
    Error no_spindle "form-no-spindle" ();
    Error no_roughing "form-no-roughing" ();
    Error under_mode "form-under-mode" (code);
    Error coded_feeds "form-coded-feeds" ();
    Error not_reached "form-not-reached" ();
    Error starts_at_tool "form-starts-at-tool" (value);
    Error one_block_only "form-one-block-only" (most);
    Error position_unknown "form-position-unknown" ();
    Error text_changed "form-text-changed" ();
    Error nothing_to_reopen "form-nothing-to-reopen" ();
    Error still_reading "form-still-reading" ();
    Error spoils_later "form-spoils-later" (line);
    Warning changes_later "form-changes-later" (line);
    Warning tap_changes "form-tap-changes" (line);
    Warning finishing_stays "form-finishing-stays" (line);
    Error way_back_barred "form-way-back-barred" (limit);
    Error machine_busy "form-machine-busy" ();
    Error no_number_field "form-no-number-field" ();
    Error pitch_only "form-pitch-only" ();
    Error no_element "form-no-element" ();
    Error contour_full "form-contour-full" (most);
    Error needs_end "form-needs-end" ();
    Error no_length "form-no-length" ();
    Error too_many_sizes "form-too-many-sizes" ();
    Error never_gets_there "form-never-gets-there" ();
    Error needs_next_line "form-needs-next-line" ();
    Error radius_too_small "form-radius-too-small" (least);
    Error no_tangent "form-no-tangent" ();
    Error corner_needs_next "form-corner-needs-next" ();
    Error cutter_does_not_fit "form-cutter-does-not-fit" ();
    Error tool_in_hole "form-tool-in-hole" ();
    Warning may_be_in_hole "form-may-be-in-hole" (tool);
    Warning cuts_off "form-cuts-off" ();
}
