//! Load control, the tool monitor and the lives of tools.

problems! {
    Warning no_signal "load-not-fitted" ();
    Warning lathes_only "load-lathes-only" ();
    Warning out_of_order "load-out-of-order" ();
    Warning needs_lead "load-needs-lead" (tool);
    Warning edge_too_short "load-edge-too-short" (tool, most);
    Warning too_slow "load-signal-too-slow" (rpm);
    Error overload "load-overload" ();
    Error signal_lost "load-signal-lost" ();
    Error check_tool "load-check-tool" ();
    Error blank_too_large "load-blank-too-large" ();
    Error too_many_passes "load-too-many-passes" (most);
    Warning in_walk "load-cannot-leave" ();
    Warning no_cut "load-no-cut" ();
    Warning not_learned "monitor-not-learned" ();
    Notice learned "monitor-learned" ();
    Warning nearly_spent "tool-nearly-spent" (tool, share);
    Warning spent "tool-spent" (tool);
    Warning sister_cuts "tool-sister-cuts" (tool, sister);
    Error sister_offset "tool-sister-offset" (sister);
    Warning wrong_sister "tool-sister-wrong" ();
    Warning no_life "tool-no-life" ();
}
