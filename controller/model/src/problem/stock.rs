//! What the simulation of the stock finds.

problems! {
    Error rapid_through "rapid-through-material" (tool);
    Error holder_in_material "holder-in-material" (tool);
    Error into_chuck "tool-in-chuck" (tool);
    Error into_table "tool-in-table" (tool);
    Error spindle_stands "cut-with-spindle-stopped" (tool);
    Error too_deep "cut-too-deep" (tool, depth, most);
    Warning no_blank "collisions-not-checked" ();
    Warning tool_unknown "collisions-tool-unknown" (tool);
    Warning part_turns "collisions-part-turns" ();
    Warning skipped "collisions-skipped" ();
    Warning nothing_to_skip "collisions-nothing-to-skip" ();
    Notice simulating "collisions-simulating" (share);
    Warning other_machine "blank-other-machine" ();
    Error wrong_blank "blank-wrong" (steps);
    Error side_load "cut-from-the-side" (tool);
}
