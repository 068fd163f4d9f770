# Why a taught program cannot be written or changed.

lesson-lathe-dialect = The { $dialect } dialect is for lathes only.
    .remedy = Choose iso, fanuc or gost.
lesson-cannot-write = { $word } cannot be written in { $dialect } on this machine.
    .remedy = Choose another value, or see the dialect's settings in the profile.
lesson-mode-in-force = Frames cannot be added while { $code } is in force.
    .remedy = Choose a place where that mode is off.
lesson-too-many-frames = The program would have more than { $most } frames.
    .remedy = Finish it here, and put the rest in another.
lesson-no-gear = No gear range gives { $rpm } rpm.
    .remedy = Choose a speed within one of the ranges.
lesson-no-feed = The cut has no feed.
    .remedy = Type F first.
lesson-place-unknown = A cut cannot begin at an unknown place.
    .remedy = First give a rapid point, clear of the work.
lesson-not-reached = The program does not go on after line { $line }.
    .remedy = Choose a line before its end.
lesson-spoils = The new frames would change what line { $line } does.
    .remedy = Add them elsewhere, such as before a tool change or the end.
