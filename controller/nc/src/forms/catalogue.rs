//! The forms of each dialect. A name means the same work in all of them. See [`super::recipe`] for the frames.

use pult_model::{Dialect, Kind};

use super::holes::{CROSS, DRILL, HOLE};
use super::milling::{FACING, MILL_CONTOUR, POCKET, ROUND_POCKET};
use super::plain::{END, MOVE, TOOL};
use super::recipe::{self, Content, Pattern, Role};
use super::roughing::{FINISH, LATHE_CONTOUR, REPEAT, ROUGH};
use super::sheet::Figures;
use super::site::Site;
use super::text::Line;
use super::turning::{FACE, FACE_GROOVE, GROOVE, PASS, THREAD, TURN};
use super::values::{Checked, Key, Values};

type Maker = fn(&Figures) -> Checked<Vec<Line>>;

/// What the forms for one kind of work have in common.
#[derive(Debug)]
pub(super) struct Family {
    pub sketch: &'static str,
    /// In their order on the page. A form has those that its frames use, those that end in `!`, and those that end
    /// in `?` if they have a value.
    pub fields: &'static str,
    /// Fills in what has not been given, and works out what the frames need beside the fields.
    pub complete: fn(&Site, &mut Values),
    pub check: fn(&Figures) -> Checked,
    /// Makes the frames of a form that has no recipe.
    pub make: Option<Maker>,
    pub has_contour: bool,
}

impl Family {
    pub const fn new(
        sketch: &'static str,
        fields: &'static str,
        complete: fn(&Site, &mut Values),
        check: fn(&Figures) -> Checked,
    ) -> Self {
        Self { sketch, fields, complete, check, make: None, has_contour: false }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Form {
    /// It is stored in programs, so it is never renamed.
    pub name: &'static str,
    pub(super) family: &'static Family,
    /// The frames before the cycle's own, its own, and those after.
    recipe: [&'static str; 3],
    pub(super) presets: &'static [(Key, f64)],
}

const fn form(name: &'static str, family: &'static Family, frames: &'static str) -> Form {
    Form { name, family, recipe: ["", frames, ""], presets: &[] }
}

/// A cycle that starts at Xs, Zs.
const fn cycle(name: &'static str, family: &'static Family, frames: &'static str) -> Form {
    form(name, family, frames).between("^rapid X{xs} Z{zs}", "")
}

/// A groove in a bore is reached and left along the bore.
const fn groove(name: &'static str, frames: &'static str) -> Form {
    let before = "$in_bore: rapid X{xs} Z{front} | ^rapid X{xs} Z{zs}";
    form(name, &GROOVE, frames).between(before, "$in_bore: rapid Z{front}")
}

const fn hole(name: &'static str, frames: &'static str) -> Form {
    form(name, &HOLE, frames).between("^rapid Z{safe}", "& | $G80")
}

const fn lathe_hole(name: &'static str, frames: &'static str) -> Form {
    form(name, &DRILL, frames).between("^rapid X{xs} Z{zs}", "$G80")
}

/// `iso` drills square to the plane.
const fn iso_lathe_hole(name: &'static str, frames: &'static str) -> Form {
    form(name, &DRILL, frames).between("^rapid X{xs} Z{zs}", "$G80 G18")
}

const FACED: &[(Key, f64)] = &[("faced", 1.0)];
const WAY_BACK: &str = "$!faced: rapid X{x_out} | $rapid Z{zs}";

#[rustfmt::skip]
static R22: &[Form] = &[
    form("thread", &THREAD, "^rapid X{crest} Z{zs} | L01 F{pitch:p} W{z-zs} X{root} A{side*taper}? P{first} C{runs_out:i}?"),
    groove("groove", "L02 D{dwell:n}? X{x} A{width} P{blade} F{feed}"),
    form("turn-pass", &TURN, "^rapid X{x} Z{zs} | L03 W{z-zs} F{feed}"),
    form("bore-pass", &TURN, "^rapid X{x} Z{zs} | L04 W{z-zs} F{feed}").with(&[("side", -1.0)]),
    form("face-pass", &FACE, "^rapid X{xs} Z{z} | L05 X{x} F{feed}"),
    cycle("deep-drill", &DRILL, "L06 P{peck} W{z-zs} F{feed}"),
    cycle("tap", &DRILL, "L07 F{pitch:p} W{z-zs}"),
    form("rough", &ROUGH, "L08 A{allowance}? P{depth} F{feed} | %").between("^rapid X{xs} Z{zs}", WAY_BACK),
    form("forging", &ROUGH, "L09 A{allowance}? P{depth} F{feed} | %").between("^rapid X{xs} Z{zs}", WAY_BACK),
    form("finish", &FINISH, "L10 B{from:i} F{feed}").between("^rapid X{cx} Z{zs}", WAY_BACK),
    form("repeat", &REPEAT, "$M18 | L11 H{runs:i} B{from:i}"),
];

#[rustfmt::skip]
static NC31: &[Form] = &[
    cycle("turn", &TURN, "^F{feed} | G77 X{x} Z{z} P{2*depth} P{slope}?"),
    cycle("face", &FACE, "^F{feed} | G78 X{x} Z{z} P{depth} P{slope}?"),
    cycle("turn-pass", &TURN, "^F{feed} | G70 X{x} Z{z}"),
    cycle("face-pass", &FACE, "^F{feed} | G71 X{x} Z{z}"),
    cycle("deep-drill", &DRILL, "^F{feed} | G73 Z{z} P{peck}"),
    groove("plunge", "^F{feed} | G72 X{x} P{2*peck}"),
    groove("groove", "^F{feed} | G75 X{x} Z{z}! P{step}!"),
    cycle("face-groove", &FACE_GROOVE, "^F{feed} | G74 Z{z} X{x}! P{2*step}!"),
    cycle("thread", &THREAD, "G31 X{crest} Z{z} F{pitch:p} P{height} P{first} P{taper}?"),
    form("thread-move", &PASS, "^rapid X{x} Z{zs} | G32 Z{z} F{pitch:p}"),
    cycle("tap", &DRILL, "G33 Z{z} F{pitch:p}"),
];

#[rustfmt::skip]
static ISO_LATHE: &[Form] = &[
    form("rough", &ROUGH, "% | G71 Q{label:i} X{xs} Z{zs} D{0.5*allowance}? I{depth} R{retract} F{feed}").between("", WAY_BACK),
    form("rough-face", &ROUGH, "% | G72 Q{label:i} X{xs} Z{zs} D{allowance_z}? I{depth} R{retract} F{feed}").between("", WAY_BACK).with(FACED),
    form("finish", &FINISH, "G70 Q{label:i} X{xs} Z{zs} F{feed}").between("", WAY_BACK),
    form("thread", &THREAD, "G76 P{pitch:p} Z{z} I{crest-xs:d} J{2*first:d} K{2*height:d} +R2 Q{infeed:n}? H{spring:i}? E{run_out*pitch}? L{ends:i}?")
        .between("^rapid X{xs} Z{zs}", "$rapid Z{zs}"),
    form("thread-move", &PASS, "^rapid X{x} Z{zs} | G33 Z{z} K{pitch:p}"),
    cycle("rigid-tap", &DRILL, "G33.1 Z{z} K{pitch:p}"),
    iso_lathe_hole("drill", "+G17 +G98 G81 Z{z} R{r} F{feed}"),
    iso_lathe_hole("spot", "+G17 +G98 G82 Z{z} R{r} P{dwell:n} F{feed}"),
    iso_lathe_hole("deep-drill", "+G17 +G98 G83 Z{z} R{r} Q{peck} F{feed}"),
    iso_lathe_hole("chip-drill", "+G17 +G98 G73 Z{z} R{r} Q{peck} F{feed}"),
    iso_lathe_hole("tap", "+G17 +G98 G84 Z{z} R{r} F{turns*pitch:p}"),
    iso_lathe_hole("left-tap", "+G17 +G98 G74 Z{z} R{r} F{turns*pitch:p}"),
    iso_lathe_hole("ream", "+G17 +G98 G85 Z{z} R{r} F{feed}"),
    iso_lathe_hole("bore", "+G17 +G98 G86 Z{z} R{r} P{dwell:n} F{feed}"),
    iso_lathe_hole("bore-by-hand", "+G17 +G98 G88 Z{z} R{r} P{dwell:n} F{feed}"),
    iso_lathe_hole("ream-dwell", "+G17 +G98 G89 Z{z} R{r} P{dwell:n} F{feed}"),
];

#[rustfmt::skip]
static FANUC_LATHE: &[Form] = &[
    cycle("turn-pass", &TURN, "G90 X{x} Z{z} R{-0.5*taper}? F{feed}"),
    cycle("face-pass", &FACE, "G94 X{x} Z{z} R{lean}? F{feed}"),
    cycle("rough", &ROUGH, "G71 U{depth} R{retract} | G71 P{from:i} Q{to:i} U{side*allowance}? W{allowance_z}? F{feed} | %"),
    cycle("rough-face", &ROUGH, "G72 W{depth} R{retract} | G72 P{from:i} Q{to:i} U{side*allowance}? W{allowance_z}? F{feed} | %").with(FACED),
    cycle("forging", &ROUGH, "G73 U{side*stock} W{stock_z} R{passes:i} | G73 P{from:i} Q{to:i} U{side*allowance}? W{allowance_z}? F{feed} | %"),
    cycle("finish", &FINISH, "G70 P{from:i} Q{to:i} F{feed}"),
    groove("groove", "G75 R{retract} | G75 X{x} Z{z}! P{peck:c}? Q{step:c}! F{feed}"),
    cycle("face-groove", &FACE_GROOVE, "G74 R{retract} | G74 X{x}! Z{z} P{step:c}! Q{peck:c}? F{feed}"),
    cycle("thread", &THREAD, "G76 P{digits:6} Q{least:c} R{finish} | G76 X{root+taper} Z{z} R{-0.5*taper}? P{height:c} Q{first:c} F{pitch:p}"),
    cycle("thread-pass", &PASS, "G92 X{x} Z{z} R{-0.5*taper}? F{pitch:p}"),
    form("thread-move", &PASS, "^rapid X{x} Z{zs} | G32 Z{z} F{pitch:p}"),
    lathe_hole("drill", "G81 Z{z} R{r-relative_r*zs}! F{feed}"),
    lathe_hole("spot", "G82 Z{z} R{r-relative_r*zs}! P{1000*dwell:i} F{feed}"),
    lathe_hole("deep-drill", "G83 Z{z} R{r-relative_r*zs}! Q{peck:c}? F{feed}"),
    lathe_hole("tap", "G84 Z{z} R{r-relative_r*zs}! F{turns*pitch:p}"),
    lathe_hole("ream", "G85 Z{z} R{r-relative_r*zs}! F{feed}"),
    form("cross-drill", &CROSS, "^rapid X{xs} Z{zs} | G87 X{x} Q{peck:c}? F{feed} | $G80"),
    form("cross-tap", &CROSS, "^rapid X{xs} Z{zs} | G88 X{x} F{turns*pitch:p} | $G80"),
    form("cross-ream", &CROSS, "^rapid X{xs} Z{zs} | G89 X{x} F{feed} | $G80"),
];

#[rustfmt::skip]
static GOST_LATHE: &[Form] = &[
    cycle("turn", &TURN, "G82 X{x} Z{z} D{depth} H{0.5*allowance}? F{feed}"),
    cycle("cone", &TURN, "G82 X{x} Z{z} R{x2} L{z2} D{depth} H{0.5*allowance}? F{feed}"),
    cycle("face", &FACE, "G75 X{x} Z{z} K{depth} H{allowance_z}? F{feed}"),
    cycle("chamfer", &TURN, "G86 X{x} Z{z} R{rise} D{allowance_z}? H{depth} F{feed}"),
    cycle("fillet", &TURN, "G87 X{x} Z{z} R{rise} D{allowance_z}? H{depth} F{feed}"),
    cycle("rough", &ROUGH, "G71 P{from:i} Q{to:i} U{side*u_share*allowance}? W{allowance_z}? D{depth} F{feed} | %"),
    cycle("rough-face", &ROUGH, "G72 P{from:i} Q{to:i} U{side*u_share*allowance}? W{allowance_z}? D{depth} F{feed} | %").with(FACED),
    cycle("forging", &ROUGH, "G73 P{from:i} Q{to:i} I{side*stock}? K{stock_z}? U{side*u_share*allowance}? W{allowance_z}? D{passes:n} F{feed} | %"),
    cycle("finish", &FINISH, "G70 P{from:i} Q{to:i} F{feed}"),
    groove("groove", "G65 X{x} Z{z}! I{peck}? K{step}! F{feed}"),
    cycle("thread", &THREAD, "G76 X{root} Z{z} K{pitch:p} H{height} D{first} A{lift}?"),
    cycle("taper-thread", &THREAD, "G84 X{root+taper} Z{z} K{pitch:p} L{root} H{height} D{first} A{lift}?"),
    form("thread-move", &PASS, "^rapid X{x} Z{zs} | G33 Z{z} K{pitch:p}"),
    lathe_hole("drill", "+G98 G81 Z{z} R{r}! F{feed}"),
    lathe_hole("spot", "+G98 G82 Z{z} R{r}! P{100*dwell:i} F{feed}"),
    lathe_hole("deep-drill", "+G98 G83 Z{z} R{r}! K{peck}? F{feed}"),
    lathe_hole("tap", "+G98 G84 Z{z} R{r}! F{turns*pitch:p}"),
    lathe_hole("ream", "+G98 G85 Z{z} R{r}! F{feed}"),
    lathe_hole("bore", "+G98 G86 Z{z} R{r}! F{feed}"),
    lathe_hole("bore-stop", "+G98 G87 Z{z} R{r}! F{feed}"),
    lathe_hole("bore-by-hand", "+G98 G88 Z{z} R{r}! P{100*dwell:i} F{feed}"),
    lathe_hole("ream-dwell", "+G98 G89 Z{z} R{r}! P{100*dwell:i} F{feed}"),
];

const DRILLING: Form = hole("drill", "+G98 G81 X{x}! Y{y}! Z{z} R{r} F{feed}");
const TAPPING: Form = hole("tap", "+G98 G84 X{x}! Y{y}! Z{z} R{r} F{turns*pitch:p}");
const LEFT_TAPPING: Form = hole("left-tap", "+G98 G74 X{x}! Y{y}! Z{z} R{r} F{turns*pitch:p}");
const REAMING: Form = hole("ream", "+G98 G85 X{x}! Y{y}! Z{z} R{r} F{feed}");
const BORING: Form = hole("bore", "+G98 G86 X{x}! Y{y}! Z{z} R{r} F{feed}");
const DEEP_DRILLING: Form = hole("deep-drill", "+G98 G83 X{x}! Y{y}! Z{z} R{r} Q{peck} F{feed}");
const CHIP_DRILLING: Form = hole("chip-drill", "+G98 G73 X{x}! Y{y}! Z{z} R{r} Q{peck} F{feed}");

#[rustfmt::skip]
static ISO_MILL: &[Form] = &[
    hole("spot", "+G98 G82 X{x}! Y{y}! Z{z} R{r} P{dwell:n} F{feed}"),
    DEEP_DRILLING, CHIP_DRILLING, TAPPING, LEFT_TAPPING,
    form("rigid-tap", &HOLE, "$rapid Z{safe} | $rapid X{x} Y{y} | ^rapid Z{r} | G33.1 Z{z} K{pitch:p} | $rapid Z{safe}"),
    REAMING,
    hole("bore", "+G98 G86 X{x}! Y{y}! Z{z} R{r} P{dwell:n} F{feed}"),
    hole("back-bore", "+G98 G87 X{x}! Y{y}! Z{z} R{r} I{aside_x} J{aside_y} K{upper} F{feed}"),
    hole("bore-by-hand", "+G98 G88 X{x}! Y{y}! Z{z} R{r} P{dwell:n} F{feed}"),
    hole("ream-dwell", "+G98 G89 X{x}! Y{y}! Z{z} R{r} P{dwell:n} F{feed}"),
];

#[rustfmt::skip]
static FANUC_MILL: &[Form] = &[
    hole("spot", "+G98 G82 X{x}! Y{y}! Z{z} R{r} P{1000*dwell:i} F{feed}"),
    DEEP_DRILLING, CHIP_DRILLING, TAPPING, LEFT_TAPPING, REAMING, BORING,
    hole("fine-bore", "+G98 G76 X{x}! Y{y}! Z{z} R{r} Q{shift} F{feed}"),
    hole("back-bore", "+G98 G87 X{x}! Y{y}! Z{upper} R{z} Q{shift} F{feed}"),
    hole("bore-by-hand", "+G98 G88 X{x}! Y{y}! Z{z} R{r} P{1000*dwell:i} F{feed}"),
    hole("ream-dwell", "+G98 G89 X{x}! Y{y}! Z{z} R{r} P{1000*dwell:i} F{feed}"),
];

#[rustfmt::skip]
static GOST_MILL: &[Form] = &[
    hole("spot", "+G98 G82 X{x}! Y{y}! Z{z} R{r} P{100*dwell:i} F{feed}"),
    hole("deep-drill", "+G98 G83 X{x}! Y{y}! Z{z} R{r} K{peck}? F{feed}"),
    TAPPING, REAMING, BORING,
    hole("bore-stop", "+G98 G87 X{x}! Y{y}! Z{z} R{r} F{feed}"),
    hole("bore-by-hand", "+G98 G88 X{x}! Y{y}! Z{z} R{r} P{100*dwell:i} F{feed}"),
    hole("ream-dwell", "+G98 G89 X{x}! Y{y}! Z{z} R{r} P{100*dwell:i} F{feed}"),
];

static ANY_LATHE: &[Form] = &[
    form("tool", &TOOL, ""),
    form("rapid", &MOVE, "rapid X{x}! Z{z}!"),
    form("line", &MOVE, "cut X{x}! Z{z}! F{feed}"),
    form("contour", &LATHE_CONTOUR, ""),
];

static ANY_MILL: &[Form] = &[
    form("tool", &TOOL, ""),
    form("rapid", &MOVE, "rapid X{x}! Y{y}! Z{z}!"),
    form("line", &MOVE, "cut X{x}! Y{y}! Z{z}! F{feed}"),
    form("contour", &MILL_CONTOUR, ""),
    form("facing", &FACING, ""),
    form("pocket", &POCKET, ""),
    form("round-pocket", &ROUND_POCKET, ""),
    DRILLING,
    Form { name: "hole-circle", ..DRILLING }.with(&[("pattern", 1.0)]),
    Form { name: "hole-grid", ..DRILLING }.with(&[("pattern", 2.0)]),
];

impl Form {
    pub(super) fn all(dialect: Dialect, kind: Kind) -> Vec<Self> {
        let own = match (dialect, kind) {
            (Dialect::R22, Kind::Lathe) => R22,
            (Dialect::Nc31, Kind::Lathe) => NC31,
            (Dialect::Iso, Kind::Lathe) => ISO_LATHE,
            (Dialect::Fanuc, Kind::Lathe) => FANUC_LATHE,
            (Dialect::Gost, Kind::Lathe) => GOST_LATHE,
            (Dialect::Iso, Kind::Mill) => ISO_MILL,
            (Dialect::Fanuc, Kind::Mill) => FANUC_MILL,
            (Dialect::Gost, Kind::Mill) => GOST_MILL,
            (Dialect::R22 | Dialect::Nc31, Kind::Mill) => return Vec::new(),
        };
        let common = if kind == Kind::Lathe { ANY_LATHE } else { ANY_MILL };
        [common, own, &[form("end", &END, "")]].concat()
    }

    const fn between(self, before: &'static str, after: &'static str) -> Self {
        Self { recipe: [before, self.recipe[1], after], ..self }
    }

    const fn with(self, presets: &'static [(Key, f64)]) -> Self {
        Self { presets, ..self }
    }

    pub fn sketch(&self) -> &'static str {
        self.family.sketch
    }

    /// That of its cycle, such as `L08`.
    pub fn code(&self) -> Option<&'static str> {
        let frames = recipe::parse(self.recipe[1], Dialect::R22, false);
        let mut slots = frames.into_iter().filter(|frame| frame.role == Role::Main).flat_map(|frame| frame.slots);
        slots.find_map(|slot| match slot.content {
            Content::Code(code) if slot.is_required && code.len() > 1 => Some(code),
            _ => None,
        })
    }

    pub(super) fn patterns(&self, dialect: Dialect, kind: Kind) -> Vec<Pattern> {
        self.recipe.iter().flat_map(|part| recipe::parse(part, dialect, kind == Kind::Lathe)).collect()
    }

    /// It is one frame that needs no others, and leaves the plane as it was.
    pub(super) fn runs_by_hand(&self) -> bool {
        let needs_program = self.family.has_contour || [FINISH.sketch, REPEAT.sketch].contains(&self.sketch());
        let needs_more = self.recipe[1].contains(['$']) && self.sketch() == HOLE.sketch;
        self.family.make.is_none()
            && !needs_program
            && !needs_more
            && !self.recipe[2].contains("G18")
            && self.presets.iter().all(|(key, _)| *key != "pattern")
    }
}
