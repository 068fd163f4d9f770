//! A program that is run from the serial line as it comes.

problems! {
    Notice open "stream-open" ();
    Warning empty "stream-empty" ();
    Notice ready "stream-ready" ();
    Warning no_heading "stream-no-heading" ();
    Warning winding "stream-winding" (sign);
    Notice spent "stream-spent" ();
    Warning not_open "stream-not-open" ();
    Warning starved "stream-starved" ();
    Warning accept "stream-accept" ();
    Warning needs_memory "stream-needs-memory" ();
    Error no_search "stream-no-search" ();
    Error too_far "stream-too-far" (kilobytes);
    Error overrun "stream-overrun" ();
    Error cut_short "stream-cut-short" ();
    Error unreadable "stream-unreadable" ();
    Error unreadable_after "stream-unreadable-after" (frame);
}
