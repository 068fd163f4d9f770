window-title = Pult

## The frame

state-no-link = NO LINK
state-not-referenced = NOT HOMED
state-ready = READY
state-running = RUNNING
state-stopped = STOPPED
state-done = DONE
state-error = ERROR
frame-no-program = No program selected
frame-at-rest = { $dialect } · { $lines } { $lines ->
        [one] line
       *[other] lines
    }
frame-numbered = Block { $number } · line { $line }
frame-unnumbered = Line { $line } of { $lines }
sign-virtual = Virtual
message-at-place = Line { $line }{ $column ->
        [1] {""}
       *[other] :{ $column }
    }. { $text }
message-in-file = { $file }:{ $line }:{ $column }. { $text }
position-title = From part zero, { $unit }
position-machine = machine
position-to-go = to go
position-to-point = to point
unit-mm = mm
unit-inch = in
unit-per-minute = { $unit }/min
unit-per-revolution = { $unit }/rev
unit-pitch = pitch, { $unit }
unit-rpm = rpm
per-cent = { $share } %
caption-mode-auto = Auto
caption-mode-manual = Manual
caption-mode-mdi = MDI
caption-mode-programs = Programs
caption-cycle-start = Start
caption-feed-hold = Feed hold
caption-reset = Reset
caption-clear-error = Acknowledge
caption-less = Less
caption-more = More
# The key is named in the language that it switches to.
caption-lang = Русский
caption-theme = Theme

## Lamps

lamp-power = Board linked
lamp-referenced = Referenced
lamp-ready = Machine ready
lamp-running = Running
lamp-dwell = Dwell
lamp-frame-stop = Block done
lamp-optional-stop = Optional stop
lamp-skip = Block skip
lamp-end = Program end
lamp-feed-hold = Feed hold
lamp-program-stop = Program stop
lamp-suspended = Interrupted
lamp-trial = Trial run or lock
lamp-no-soft-limits = No soft limits
lamp-limit = Limit switch
lamp-machine-fault = Machine fault

## Auto

auto-no-program = Select a program in Programs
time-elapsed = Elapsed
time-estimate = Estimate
time-dwell = Dwell: { $seconds } s
verdict-checking = Checking
verdict-sound = No errors
verdict-provisional = Text is sound, travel not checked
verdict-warnings = Warnings: { $count }
verdict-errors = Errors: { $count }
caption-opt-single = Single block
caption-opt-skip = Block skip
caption-opt-stop = M01 stop
caption-page-trial = Check
caption-override-rapid-creep = Creep
caption-override-rapid-25 = 25 %
caption-override-rapid-50 = 50 %
caption-override-rapid-100 = 100 %
caption-program-halt = Program stop
caption-return-to-path = Return
caption-opt-repeat = Repeat
caption-trial = Trial
parts-title = Parts
parts-of = { $made } of { $all }
caption-trial-normal = Trial run
caption-trial-fast = Fast trial
caption-trial-no-rapid = Slow dry trial
caption-trial-no-machine = Simulation
caption-lock-motion = Motion lock
caption-lock-aux = M, S, T lock
caption-trial-clearance = Clearance in Z
about-trial-normal = As programmed, with no blank
about-trial-fast = Every cut at the trial rate
about-trial-no-rapid = Rapids at the trial rate; no spindle, tools or coolant
about-trial-no-machine = Only on the screen
about-lock-motion = The axes stand; M, S and T act
about-lock-aux = The axes move; M, S and T are not sent
about-trial-clearance = Runs the whole path clear of the work
trial-title = Trial runs and locks
trial-text = The trial rate is { $rate } mm/min. A trial counts no part and writes nothing to the tables.
clearance-title = Clearance in Z
clearance-text = The trial runs the whole path this far along +Z: above the table, or away from the chuck. See that the tailstock is out of the way. Enter 0 for none.
clearance-prompt = Clearance, mm
repeat-title = Repeat the program
repeat-text = At its end the program starts again by itself. Put M0 in it if a blank is loaded by hand. With no number it repeats until you switch the key off. The count of parts begins anew.
repeat-prompt = Number of parts

## Manual

jog-unit-step = { $unit } a step
jog-unit-rapid = rapid
caption-jog-continuous = Continuous
caption-step = { $step } mm
caption-step-inch = { $step }"
caption-jog-slow = Slow
caption-jog-medium = Medium
caption-jog-fast = Fast
caption-jog-rapid = Rapid
caption-spindle-cw = Forward M3
caption-spindle-ccw = Reverse M4
caption-spindle-stop = Spindle stop
caption-spindle-speed = S { $rpm }
caption-coolant = Coolant
caption-go-reference = Reference
caption-unlock = Unlock board
caption-set-start-point = Set start point
caption-go-start-point = Go to start point
caption-set-park-point = Set park point
caption-go-park-point = Go to park
caption-zero-here = Zero here
caption-store-origin = Part zero
caption-tool-index = Tool

## Manual data input

mdi-no-history = Blocks that were run appear here
mdi-codes = Active codes
caption-mdi-dialect = Dialect: { $dialect }
caption-mdi-dialect-radius = Dialect: { $dialect } · X is a radius
caption-clear-mdi = Clear history
caption-pad-enter = Enter
caption-pad-cancel = Erase
caption-pad-shift = A–Z
caption-keyboard-case = Capitals
caption-keyboard-signs = Signs
keyboard-latin = Latin
keyboard-cyrillic = Cyrillic
keyboard-cyrillic-letters = ЙЦУКЕНГШЩЗХФЫВАПРОЛДЖЭЯЧСМИТЬБЮЪЁ
caption-pad-space = Space

## Programs

library-folder = Folder: { $folder }
library-empty = There are no programs. Put files in { $folder } and touch Refresh.
library-date = { $year }-{ $month }-{ $day } { $time }
size-bytes = { $size } B
size-kilobytes = { $size } kB
size-megabytes = { $size } MB
dialect-title-iso = ISO
dialect-title-fanuc = Fanuc
dialect-title-gost = GOST
dialect-title-nc31 = NC-31
dialect-title-2r22 = 2R22
dialect-with-unit = { $dialect } · { $unit } mm
caption-program-refresh = Refresh
caption-program-select = Open in Auto

## Dialogs

caption-cancel = Cancel
caption-close = Close
caption-dialog-confirm = Confirm
message-title = Message
lamps-title = Lamps
input-dialect-title = MDI dialect
input-dialect-text = The same words are different moves in different dialects. A change of dialect clears the input line and sets the codes as at power-on. Each dialect has a history of its own. The choice lasts until the panel is switched off, and does not affect programs. The machine will not move.
zero-title = Part zero
zero-text = Choose the axis and type the coordinate at which the tool tip stands now. The old zero of that axis is replaced. Nothing moves.
zero-prompt-axis = Choose the axis
zero-prompt-diameter = Diameter X here, { $unit }
zero-prompt-length = { $axis } here, { $unit }
zero-prompt-angle = A here, degrees
zero-here-title = Part zero here?
zero-here-text = The point where the tool tip stands becomes the part zero on every axis. The old zero is replaced. Nothing moves.
speed-title = Spindle speed
speed-text = A spindle that is turning takes the new speed at once. One that stands does not start.
speed-prompt = From { $min } to { $max } rpm
tool-title = Tool change
tool-text = Move the tool clear of the work and type the number of the new one. The change begins only on Start.
tool-prompt = A number from 1 to { $count }
start-point-title = Start point here?
start-point-text = This place becomes the start point: programs will come here at rapid and change tools here. Make sure that the turret can index clear of the work, the chuck and the tailstock.
park-point-title = Park point here?
park-point-text = This place becomes the park point: the machine will come here at rapid. Make sure that the tool is above the work and the clamps.
unlock-title = Unlock the board?
unlock-text = The machine's position is not known, and nothing limits the travel. Unlock only to jog slowly off a limit switch. Then reference the machine.

## Problems

no-display = The window could not be opened: { $reason }
    .remedy = Start Pult in an X11 or Wayland session. pult exec and pult script need no display.
nothing-to-clear = There is no error to acknowledge.
input-line-full = That was not typed: the line holds { $max } characters at most.
    .remedy = Erase what is not needed.
typed-not-a-number = That is not a number, or not one that fits.
    .remedy = Type a number and touch Enter.
axis-not-chosen = No axis is chosen.
    .remedy = Touch the key of the axis, and then Enter.
dialog-open = Start does nothing while a question is open.
    .remedy = Answer it or touch Cancel first.
caption-help = Help
caption-help-previous = Previous topic
caption-help-next = Next topic
