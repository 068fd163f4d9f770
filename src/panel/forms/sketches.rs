//! The drawings of the forms, on a sheet of 380 by 160. A lathe is seen as in the picture of the path: the chuck is
//! on the left, and X grows downward from the axis.

use pult_nc::forms::{Entry, Form, Key};

/// The shapes are SVG paths.
pub struct Sketch {
    pub name: &'static str,
    pub part: &'static str,
    /// What the cycle takes off.
    pub stock: &'static str,
    pub axes: &'static str,
    pub cuts: &'static str,
    pub rapids: &'static str,
    pub sizes: &'static [Size],
    /// The corner and the side of the square that stands for it on a key.
    pub icon: [f32; 3],
}

pub struct Size {
    pub key: Key,
    pub ends: [(i16, i16); 2],
    /// It points at its first end, and does not measure.
    pub is_leader: bool,
}

const fn across(key: Key, from: i16, to: i16, y: i16) -> Size {
    Size { key, ends: [(from, y), (to, y)], is_leader: false }
}

const fn down(key: Key, x: i16, from: i16, to: i16) -> Size {
    Size { key, ends: [(x, from), (x, to)], is_leader: false }
}

const fn at(key: Key, point: (i16, i16), letter: (i16, i16)) -> Size {
    Size { key, ends: [point, letter], is_leader: true }
}

const LATHE: Sketch = Sketch {
    name: "",
    part: "",
    stock: "",
    axes: "M10 10H370",
    cuts: "",
    rapids: "",
    sizes: &[],
    icon: [140.0, -15.0, 180.0],
};
const MILL: Sketch = Sketch { axes: "", ..LATHE };
const BAR: &str = "M20 10H280V100H20Z";
const SHAFT: &str = "M20 10H280V40L268 52H200V70Q200 80 190 80H160L130 108H20Z";
const SHAFT_STOCK: &str = "M130 108H280V10H130Z";
const SHAFT_CUT: &str = "M305 40H280L268 52H200V70Q200 80 190 80H160L130 108V120";
const PLATE: &str = "M30 14H230V140H30Z";
const SLAB: &str = "M262 70H290V120H345V70H372V145H262Z";

#[rustfmt::skip]
static SKETCHES: &[Sketch] = &[
    Sketch {
        name: "turn", part: "M20 10H280V62H150V104H20Z", stock: "M150 62H280V104H150Z",
        cuts: "M308 83H150M308 62H150V118", rapids: "M150 118H308V62",
        sizes: &[down("xs", 350, 10, 118), across("zs", 280, 308, 134), down("x", 240, 10, 62), across("z", 150, 280, 134),
            down("depth", 215, 104, 83), at("allowance", (190, 62), (190, 36)), at("allowance_z", (150, 92), (118, 84)),
            at("taper", (280, 62), (312, 34)), across("slope", 178, 150, 95), at("rise", (150, 62), (128, 36)),
            down("x2", 60, 10, 104), across("z2", 110, 280, 151)],
        ..LATHE
    },
    Sketch {
        name: "face", part: "M20 10H255V40H205V104H20Z", stock: "M205 40H255V104H205Z",
        cuts: "M230 120V40M205 120V40H255", rapids: "M255 40H295V120H205",
        sizes: &[down("xs", 345, 10, 120), across("zs", 255, 295, 140), down("x", 190, 10, 40), across("z", 205, 255, 140),
            across("depth", 230, 255, 75), at("lean", (205, 104), (170, 126)), at("slope", (205, 58), (150, 50)),
            at("allowance_z", (205, 84), (160, 84))],
        ..LATHE
    },
    Sketch {
        name: "groove", part: "M20 10H290V100H215V58H145V100H20Z", stock: "M145 58H215V100H145Z",
        cuts: "M145 118V58M168 118V58M191 118V58", rapids: "M145 118H191",
        sizes: &[down("xs", 345, 10, 118), across("zs", 145, 290, 151), down("x", 205, 10, 58), across("z", 191, 290, 133),
            across("width", 145, 215, 126), across("blade", 191, 215, 80), across("step", 168, 145, 110),
            down("peck", 120, 100, 79), at("retract", (168, 79), (100, 48)), at("dwell", (160, 58), (150, 30))],
        icon: [105.0, -5.0, 150.0], ..LATHE
    },
    Sketch {
        name: "face-groove", part: "M20 10H270V45H195V95H270V125H20Z", stock: "M195 45H270V95H195Z",
        cuts: "M300 95H195M300 78H195M300 61H195", rapids: "M300 95V61",
        sizes: &[down("xs", 360, 10, 95), across("zs", 270, 300, 142), across("z", 195, 270, 142), down("x", 330, 10, 61),
            down("step", 285, 78, 95), across("peck", 270, 240, 110), at("retract", (240, 61), (225, 28))],
        ..LATHE
    },
    Sketch {
        name: "thread", part: "M20 10H280V90L265 62L250 90L235 62L220 90L205 62L190 90L175 62L160 90L145 62H120V112H20Z",
        cuts: "M320 62H140", rapids: "M140 62V122H320V62",
        sizes: &[across("pitch", 220, 250, 102), down("crest", 250, 10, 90), down("root", 205, 10, 62), down("height", 294, 62, 90),
            across("zs", 280, 320, 142), across("z", 140, 280, 142), down("xs", 355, 10, 122), at("first", (178, 82), (172, 108)),
            at("taper", (160, 62), (160, 32)), at("run_out", (140, 68), (92, 44)), at("runs_out", (140, 68), (92, 44)),
            at("infeed", (272, 76), (304, 34)), at("tip", (265, 66), (304, 34)), at("lift", (200, 122), (100, 138)),
            at("finish", (232, 64), (226, 36))],
        ..LATHE
    },
    Sketch {
        name: "inside-thread", part: "M20 10H110V88H145L160 60L175 88L190 60L205 88L220 60L235 88L250 60L265 88L280 60V125H20Z",
        cuts: "M320 88H140", rapids: "M140 88V36H320V88",
        sizes: &[across("pitch", 205, 235, 102), down("crest", 250, 10, 60), down("root", 205, 10, 88), down("height", 294, 88, 60),
            across("zs", 280, 320, 142), across("z", 140, 280, 142), down("xs", 355, 10, 36), at("first", (170, 68), (172, 110)),
            at("taper", (145, 88), (125, 110)), at("run_out", (140, 80), (85, 70)), at("runs_out", (140, 80), (85, 70)),
            at("infeed", (272, 74), (304, 108)), at("tip", (265, 84), (304, 108)), at("lift", (150, 36), (85, 34)),
            at("finish", (262, 88), (268, 112))],
        ..LATHE
    },
    Sketch {
        name: "bore-pass", part: "M20 10H110V50H150V72H280V120H20Z", stock: "M150 50H280V72H150Z", cuts: "M308 72H150", rapids: "M150 72V40H308V72",
        sizes: &[across("zs", 280, 308, 138), down("x", 340, 10, 72), across("z", 150, 280, 138)], ..LATHE
    },
    Sketch {
        name: "rough-face", part: "M20 10H280V40H250L225 62V76H190V108H20Z", stock: "M190 40H280V108H190Z",
        cuts: "M258 122V43M234 122V58M210 122V79", rapids: "M305 122H210",
        sizes: &[down("xs", 358, 10, 122), across("zs", 280, 305, 140), down("cx", 150, 10, 108), across("cz", 190, 280, 140),
            across("depth", 234, 258, 95), at("allowance", (268, 40), (305, 28)), at("allowance_z", (190, 92), (115, 92)),
            at("retract", (258, 46), (310, 68))],
        icon: [150.0, -15.0, 165.0], ..LATHE
    },
    Sketch {
        name: "pass", part: "M20 10H280V90L265 70L250 90L235 70L220 90L205 70L190 90L175 70L160 90L145 70H120V112H20Z",
        cuts: "M320 70H140", rapids: "M320 122V70",
        sizes: &[across("pitch", 220, 250, 102), down("x", 205, 10, 70), across("zs", 280, 320, 142), across("z", 140, 280, 142),
            down("xs", 355, 10, 122), at("taper", (300, 70), (310, 36))],
        ..LATHE
    },
    Sketch {
        name: "drill", part: "M20 20H260V52H130L116 70L130 88H260V120H20Z", stock: "M260 52H130L116 70L130 88H260Z",
        axes: "M10 70H370", cuts: "M285 70H116", rapids: "M320 70H285",
        sizes: &[at("xs", (320, 70), (350, 100)), across("zs", 260, 320, 140), across("r", 260, 285, 34), across("z", 116, 260, 140),
            across("peck", 215, 260, 102), at("dwell", (116, 70), (70, 44)), across("pitch", 160, 180, 38)],
        icon: [105.0, -30.0, 200.0],
    },
    Sketch {
        name: "cross", part: "M20 10H280V100H205V52L190 42L175 52V100H20Z", stock: "M205 100V52L190 42L175 52V100Z",
        cuts: "M190 125V42",
        sizes: &[down("xs", 330, 10, 125), across("zs", 190, 280, 142), down("x", 225, 10, 42), down("peck", 155, 100, 76),
            down("pitch", 155, 96, 80)],
        icon: [115.0, -5.0, 150.0], ..LATHE
    },
    Sketch {
        name: "rough", part: SHAFT, stock: SHAFT_STOCK, cuts: "M305 94H150M305 78H202M305 62H204", rapids: "M150 94V122H305V62",
        sizes: &[down("xs", 358, 10, 122), across("zs", 280, 305, 140), down("cx", 318, 10, 40), at("cz", (280, 40), (255, 24)),
            down("depth", 250, 78, 94), at("allowance", (230, 52), (218, 28)), at("allowance_z", (200, 62), (170, 44)),
            at("stock", (180, 100), (205, 140)), at("stock_z", (214, 70), (245, 140)), at("retract", (150, 100), (110, 138))],
        icon: [125.0, -25.0, 190.0], ..LATHE
    },
    Sketch {
        name: "finish", part: SHAFT, cuts: SHAFT_CUT, rapids: "M130 120H305V40",
        sizes: &[down("xs", 358, 10, 120), across("zs", 280, 305, 140), down("cx", 322, 10, 40), down("x_out", 90, 10, 120),
            at("from", (285, 40), (275, 80)), at("to", (135, 104), (175, 140)), at("label", (230, 52), (240, 88))],
        icon: [125.0, -25.0, 190.0], ..LATHE
    },
    Sketch {
        name: "contour", part: SHAFT, cuts: SHAFT_CUT,
        sizes: &[across("zs", 280, 305, 70), down("cx", 335, 10, 40), at("cz", (280, 40), (255, 24))],
        icon: [125.0, -25.0, 190.0], ..LATHE
    },
    Sketch {
        name: "repeat", part: "M20 10H290V100H260V66H240V100H210V66H190V100H160V66H140V100H20Z",
        cuts: "M250 120V66M200 120V66M150 120V66", rapids: "M300 120H150",
        sizes: &[at("from", (290, 120), (330, 140)), across("runs", 150, 250, 142)],
        icon: [120.0, -10.0, 170.0], ..LATHE
    },
    Sketch {
        name: "lathe-element", part: "M20 10H300V50H250L170 100H120Q105 100 105 115V135H20Z", cuts: "M250 50L170 100", axes: "M10 10H370M250 50H160",
        sizes: &[down("x", 150, 10, 100), across("z", 170, 300, 140), at("angle", (220, 60), (200, 30)), at("radius", (210, 76), (256, 104)),
            at("chamfer", (170, 100), (200, 118)), at("fillet", (108, 104), (70, 74))],
        ..LATHE
    },
    Sketch {
        name: "lathe-tool", part: BAR, cuts: "M200 100L232 112L240 150H208Z",
        sizes: &[down("diameter", 120, 10, 100), at("speed", (200, 100), (165, 128)), at("rpm", (50, 10), (56, 50)),
            at("tool", (232, 130), (270, 132)), down("x", 350, 10, 135), across("z", 280, 325, 116)],
        icon: [150.0, 5.0, 150.0], ..LATHE
    },
    Sketch {
        name: "lathe-rapid", part: "M20 10H220V70H20Z", rapids: "M335 140L265 85", cuts: "M268 102L265 85L283 85",
        sizes: &[down("x", 320, 10, 85), across("z", 220, 265, 110)], icon: [190.0, 0.0, 155.0], ..LATHE
    },
    Sketch {
        name: "lathe-line", part: "M20 10H280V70H160V100H20Z", stock: "M160 70H280V100H160Z", cuts: "M310 70H160M178 58L160 70L178 82",
        sizes: &[down("x", 240, 10, 70), across("z", 160, 280, 125)], ..LATHE
    },
    Sketch {
        name: "lathe-end", part: "M20 10H240V50H160V80H20Z", rapids: "M200 60V130H320", cuts: "M305 115H335V145H305Z",
        sizes: &[down("x", 358, 10, 130), across("z", 240, 320, 70)], icon: [170.0, -10.0, 175.0], ..LATHE
    },
    Sketch {
        name: "hole", part: "M110 70H200V124L215 134L230 124V70H310V152H110Z", stock: "M200 70V124L215 134L230 124V70Z",
        cuts: "M215 52V134", rapids: "M150 18H215V52",
        sizes: &[down("safe", 345, 70, 18), down("r", 250, 70, 52), down("z", 280, 70, 134), across("x", 110, 215, 40),
            at("y", (215, 18), (265, 14)), down("peck", 180, 70, 96), down("pitch", 180, 80, 96), at("dwell", (215, 134), (160, 138)),
            at("upper", (230, 110), (256, 140)), across("shift", 215, 200, 110), across("aside_x", 215, 200, 110),
            at("aside_y", (208, 90), (165, 90))],
        icon: [145.0, 12.0, 140.0], ..MILL
    },
    Sketch {
        name: "hole-circle", part: "M30 8H230V152H30ZM262 70H305V125H325V70H372V145H262Z",
        axes: "M80 80a52 52 0 1 0 104 0a52 52 0 1 0 -104 0M132 80H215",
        cuts: "M170 54a7 7 0 1 0 14 0a7 7 0 1 0 -14 0M125 28a7 7 0 1 0 14 0a7 7 0 1 0 -14 0M80 54a7 7 0 1 0 14 0a7 7 0 1 0 -14 0\
            M80 106a7 7 0 1 0 14 0a7 7 0 1 0 -14 0M125 132a7 7 0 1 0 14 0a7 7 0 1 0 -14 0M170 106a7 7 0 1 0 14 0a7 7 0 1 0 -14 0M315 54V125",
        sizes: &[across("x", 30, 132, 146), down("y", 50, 152, 80), across("diameter", 80, 184, 80), at("holes", (132, 28), (80, 18)),
            at("angle", (182, 66), (212, 50)), at("span", (160, 124), (205, 134)), down("safe", 360, 70, 16), down("r", 335, 70, 54),
            down("z", 345, 70, 125), down("peck", 288, 70, 92), down("pitch", 288, 78, 92), at("upper", (325, 108), (292, 134)),
            at("shift", (305, 112), (270, 112)), at("aside_x", (305, 112), (270, 112)), at("aside_y", (305, 84), (270, 84))],
        icon: [57.0, 5.0, 150.0], ..MILL
    },
    Sketch {
        name: "hole-grid", part: "M30 8H230V152H30ZM262 70H305V125H325V70H372V145H262Z",
        cuts: "M78 105a7 7 0 1 0 14 0a7 7 0 1 0 -14 0M128 105a7 7 0 1 0 14 0a7 7 0 1 0 -14 0M178 105a7 7 0 1 0 14 0a7 7 0 1 0 -14 0\
            M78 50a7 7 0 1 0 14 0a7 7 0 1 0 -14 0M128 50a7 7 0 1 0 14 0a7 7 0 1 0 -14 0M178 50a7 7 0 1 0 14 0a7 7 0 1 0 -14 0M315 54V125",
        sizes: &[across("x", 30, 85, 128), down("y", 100, 152, 105), across("dx", 135, 185, 128), down("dy", 210, 105, 50),
            across("columns", 85, 185, 26), down("rows", 56, 105, 50), down("safe", 360, 70, 16), down("r", 335, 70, 54),
            down("z", 345, 70, 125), down("peck", 288, 70, 92), down("pitch", 288, 78, 92), at("upper", (325, 108), (292, 134)),
            at("shift", (305, 112), (270, 112)), at("aside_x", (305, 112), (270, 112)), at("aside_y", (305, 84), (270, 84))],
        icon: [60.0, 3.0, 150.0], ..MILL
    },
    Sketch {
        name: "facing", part: "M45 24H215V124H45ZM262 110H372V145H262Z", stock: "M262 70H372V110H262Z",
        cuts: "M30 124H230V91H30V58H230V24H30M262 90H372M262 110H372",
        sizes: &[at("x", (45, 124), (62, 148)), at("y", (45, 124), (14, 142)), across("length", 45, 215, 138), down("width", 14, 24, 124),
            down("overlap", 130, 91, 58), across("cutter", 180, 210, 42), at("top", (270, 70), (262, 44)), at("z", (300, 110), (300, 132)),
            down("depth", 315, 90, 70), down("safe", 355, 70, 16)],
        icon: [20.0, -36.0, 220.0], ..MILL
    },
    Sketch {
        name: "pocket", part: "M30 14H230V140H30ZM74 36H186Q200 36 200 50V104Q200 118 186 118H74Q60 118 60 104V50Q60 36 74 36ZM262 70H290V120H345V70H372V145H262Z",
        cuts: "M74 50H186V104H74ZM92 68H168V86H92ZM298 95H337M298 120H337",
        sizes: &[across("x", 30, 130, 150), down("y", 130, 140, 77), across("length", 60, 200, 25), down("width", 215, 36, 118),
            at("fillet", (64, 40), (42, 62)), across("overlap", 168, 186, 60), across("cutter", 60, 88, 126), at("top", (270, 70), (262, 44)),
            at("z", (312, 120), (285, 135)), down("depth", 318, 95, 70), down("safe", 358, 70, 16)],
        icon: [30.0, -23.0, 200.0], ..MILL
    },
    Sketch {
        name: "round-pocket", part: "M30 14H230V140H30ZM78 77a52 52 0 1 0 104 0a52 52 0 1 0 -104 0ZM262 70H290V120H345V70H372V145H262Z",
        cuts: "M92 77a38 38 0 1 0 76 0a38 38 0 1 0 -76 0M112 77a18 18 0 1 0 36 0a18 18 0 1 0 -36 0M298 95H337M298 120H337",
        sizes: &[across("x", 30, 130, 150), down("y", 50, 140, 77), down("diameter", 208, 25, 129), across("overlap", 148, 168, 77),
            across("cutter", 106, 78, 60), at("top", (270, 70), (262, 44)), at("z", (312, 120), (285, 135)), down("depth", 318, 95, 70),
            down("safe", 358, 70, 16)],
        icon: [60.0, 7.0, 140.0], ..MILL
    },
    Sketch {
        name: "mill-contour", part: "M70 115V55Q70 35 90 35H165L200 70V115ZM290 70H345V120H372V145H262V120H290Z", stock: PLATE,
        cuts: "M58 115V55Q58 23 90 23H170L212 65V127H58ZM262 95H284M262 120H284",
        sizes: &[across("cx", 30, 70, 150), down("cy", 90, 140, 115), across("cutter", 200, 224, 95), at("top", (300, 70), (290, 44)),
            at("z", (280, 120), (305, 135)), down("depth", 272, 95, 70), down("safe", 358, 70, 16)],
        icon: [45.0, -15.0, 180.0], ..MILL
    },
    Sketch {
        name: "mill-element", part: "M110 120L220 45H275Q300 45 300 70V120Z", axes: "M60 10V145H350M110 120H200", cuts: "M110 120L220 45",
        sizes: &[across("x", 60, 220, 22), down("y", 335, 145, 45), at("angle", (145, 108), (190, 100)), at("radius", (160, 86), (120, 58)),
            at("chamfer", (220, 45), (235, 78)), at("fillet", (293, 52), (272, 90))],
        ..MILL
    },
    Sketch {
        name: "mill-tool", part: "M90 115H290V150H90Z", cuts: "M165 10H215V40H203V105H177V40H165ZM177 60L203 50M177 80L203 70M177 100L203 90",
        sizes: &[across("diameter", 177, 203, 125), at("speed", (177, 95), (135, 85)), at("rpm", (165, 22), (125, 26)),
            at("tool", (203, 65), (245, 60)), down("z", 320, 115, 20)],
        icon: [115.0, 2.0, 150.0], ..MILL
    },
    Sketch {
        name: "mill-rapid", part: SLAB_AND_PLATE, rapids: "M200 30L120 85", cuts: "M127 68L120 85L139 84",
        sizes: MILL_POINT, icon: [75.0, -5.0, 150.0], ..MILL
    },
    Sketch {
        name: "mill-line", part: SLAB_AND_PLATE, cuts: "M200 30L120 85M127 68L120 85L139 84", sizes: MILL_POINT, icon: [75.0, -5.0, 150.0], ..MILL
    },
    Sketch {
        name: "mill-end", part: SLAB, rapids: "M318 110V40", cuts: "M303 12H333V40H303Z", sizes: &[down("z", 358, 70, 26)],
        icon: [243.0, 3.0, 150.0], ..MILL
    },
];

const SLAB_AND_PLATE: &str = "M30 14H230V140H30ZM262 90H372V140H262Z";
const MILL_POINT: &[Size] = &[across("x", 30, 120, 110), down("y", 150, 140, 85), down("z", 318, 90, 35)];

/// That for this kind of machine, or for both.
fn named(name: &str, is_lathe: bool) -> &'static Sketch {
    let own = format!("{}-{name}", if is_lathe { "lathe" } else { "mill" });
    SKETCHES.iter().find(|sketch| sketch.name == own || sketch.name == name).unwrap_or(&SKETCHES[0])
}

pub fn of_form(form: Form, is_lathe: bool) -> &'static Sketch {
    let has_own = ["rapid", "line", "bore-pass", "rough-face", "hole-circle", "hole-grid"].contains(&form.name);
    named(if has_own { form.name } else { form.sketch() }, is_lathe)
}

pub fn of_page(form: Form, page: usize, entries: &[Entry], is_lathe: bool) -> &'static Sketch {
    let has = |key| entries.iter().any(|entry| entry.field.key == key);
    let name = match form.sketch() {
        _ if page > 0 => "element",
        "hole" if has("holes") => "hole-circle",
        "hole" if has("rows") => "hole-grid",
        "hole" => "hole",
        "thread" if entries.iter().any(|it| it.field.key == "side" && it.value == Some(-1.0)) => "inside-thread",
        _ => return of_form(form, is_lathe),
    };
    named(name, is_lathe)
}
