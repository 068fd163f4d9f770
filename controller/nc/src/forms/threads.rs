//! The standard threads: ISO 261 and 724, ASME B1.1, ISO 228-1 and ISO 7-1. All sizes are basic, with no tolerance.

use super::values::rounded;

const MM_PER_INCH: f64 = 25.4;
/// Of a tapered pipe thread, on the diameter.
const PIPE_TAPER: f64 = 1.0 / 16.0;
/// Depths in pitches: down to the rounded root of a bolt, from the bore of a nut, and of the Whitworth form.
pub(super) const BOLT_DEPTH: f64 = 0.613_435;
pub(super) const NUT_DEPTH: f64 = 0.541_266;
const PIPE_DEPTH: f64 = 0.640_327;

/// The diameter and the pitch.
#[rustfmt::skip]
const COARSE: &[(f64, f64)] = &[
    (3.0, 0.5), (4.0, 0.7), (5.0, 0.8), (6.0, 1.0), (8.0, 1.25), (10.0, 1.5), (12.0, 1.75), (14.0, 2.0), (16.0, 2.0),
    (18.0, 2.5), (20.0, 2.5), (22.0, 2.5), (24.0, 3.0), (27.0, 3.0), (30.0, 3.5), (33.0, 3.5), (36.0, 4.0), (39.0, 4.0),
    (42.0, 4.5), (45.0, 4.5), (48.0, 5.0), (52.0, 5.0), (56.0, 5.5), (60.0, 5.5), (64.0, 6.0),
];

#[rustfmt::skip]
const FINE: &[(f64, f64)] = &[
    (6.0, 0.75), (8.0, 1.0), (10.0, 1.0), (10.0, 1.25), (12.0, 1.0), (12.0, 1.25), (12.0, 1.5), (14.0, 1.5),
    (16.0, 1.0), (16.0, 1.5), (18.0, 1.5), (20.0, 1.0), (20.0, 1.5), (20.0, 2.0), (22.0, 1.5), (24.0, 1.5),
    (24.0, 2.0), (27.0, 1.5), (27.0, 2.0), (30.0, 1.5), (30.0, 2.0), (33.0, 2.0), (36.0, 1.5), (36.0, 2.0),
    (36.0, 3.0), (42.0, 2.0), (42.0, 3.0), (48.0, 2.0), (48.0, 3.0), (56.0, 4.0),
];

/// The size, its diameter in inches, and the threads in an inch of UNC and of UNF.
#[rustfmt::skip]
const UNIFIED: &[(&str, f64, [f64; 2])] = &[
    ("#4", 0.112, [40.0, 48.0]), ("#6", 0.138, [32.0, 40.0]), ("#8", 0.164, [32.0, 36.0]), ("#10", 0.19, [24.0, 32.0]),
    ("#12", 0.216, [24.0, 28.0]), ("1/4", 0.25, [20.0, 28.0]), ("5/16", 0.3125, [18.0, 24.0]),
    ("3/8", 0.375, [16.0, 24.0]), ("7/16", 0.4375, [14.0, 20.0]), ("1/2", 0.5, [13.0, 20.0]),
    ("9/16", 0.5625, [12.0, 18.0]), ("5/8", 0.625, [11.0, 18.0]), ("3/4", 0.75, [10.0, 16.0]),
    ("7/8", 0.875, [9.0, 14.0]), ("1", 1.0, [8.0, 12.0]), ("1 1/8", 1.125, [7.0, 12.0]), ("1 1/4", 1.25, [7.0, 12.0]),
    ("1 3/8", 1.375, [6.0, 12.0]), ("1 1/2", 1.5, [6.0, 12.0]),
];

/// The size, its diameter, the threads in an inch, and how far the gauge plane of the taper is from the pipe's end.
#[rustfmt::skip]
const PIPE: &[(&str, f64, f64, Option<f64>)] = &[
    ("1/16", 7.723, 28.0, Some(4.0)), ("1/8", 9.728, 28.0, Some(4.0)), ("1/4", 13.157, 19.0, Some(6.0)),
    ("3/8", 16.662, 19.0, Some(6.4)), ("1/2", 20.955, 14.0, Some(8.2)), ("5/8", 22.911, 14.0, None),
    ("3/4", 26.441, 14.0, Some(9.5)), ("7/8", 30.201, 14.0, None), ("1", 33.249, 11.0, Some(10.4)),
    ("1 1/4", 41.91, 11.0, Some(12.7)), ("1 1/2", 47.803, 11.0, Some(12.7)), ("1 3/4", 53.746, 11.0, None),
    ("2", 59.614, 11.0, Some(15.9)), ("2 1/2", 75.184, 11.0, Some(17.5)), ("3", 87.884, 11.0, Some(20.6)),
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Series {
    #[default]
    Coarse,
    Fine,
    Unc,
    Unf,
    Pipe,
    Tapered,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Thread {
    pub name: String,
    pub pitch: f64,
    /// The surface that the thread is cut into, at the face of the part.
    pub crest: f64,
    pub height: f64,
    /// How much the diameter grows in a millimetre toward the chuck.
    pub cone: f64,
    pub tip_degrees: f64,
    pub is_inside: bool,
}

impl Series {
    pub const NAMES: [(&str, Self); 6] = [
        ("coarse", Self::Coarse),
        ("fine", Self::Fine),
        ("unc", Self::Unc),
        ("unf", Self::Unf),
        ("pipe", Self::Pipe),
        ("tapered", Self::Tapered),
    ];

    pub fn threads(self, is_inside: bool) -> Vec<Thread> {
        let is_pipe = matches!(self, Self::Pipe | Self::Tapered);
        let thread = |name, diameter: f64, pitch: f64| {
            let (depth, tip_degrees) =
                if is_pipe { (PIPE_DEPTH, 55.0) } else { (if is_inside { NUT_DEPTH } else { BOLT_DEPTH }, 60.0) };
            let height = depth * pitch;
            let crest = if is_inside { diameter - 2.0 * height } else { diameter };
            Thread { name, pitch: rounded(pitch, 0.0001), crest, height, cone: 0.0, tip_degrees, is_inside }
        };
        let unified = |&(size, inches, counts): &(&str, f64, [f64; 2])| {
            let count = counts[usize::from(self == Self::Unf)];
            thread(format!("{size}-{count}"), inches * MM_PER_INCH, MM_PER_INCH / count)
        };
        let tapered = |&(size, diameter, count, gauge): &(&str, f64, f64, Option<f64>)| {
            // The gauge plane of an inner thread is at its face.
            let (letters, way, cone) = if is_inside { ("Rc", 0.0, -PIPE_TAPER) } else { ("R", gauge?, PIPE_TAPER) };
            gauge.map(|_| Thread {
                cone,
                ..thread(format!("{letters} {size}"), diameter - way * cone, MM_PER_INCH / count)
            })
        };
        match self {
            Self::Coarse => COARSE.iter().map(|&(size, pitch)| thread(format!("M{size}"), size, pitch)).collect(),
            Self::Fine => FINE.iter().map(|&(size, pitch)| thread(format!("M{size}×{pitch}"), size, pitch)).collect(),
            Self::Unc | Self::Unf => UNIFIED.iter().map(unified).collect(),
            Self::Pipe => PIPE.iter().map(|it| thread(format!("G {}", it.0), it.1, MM_PER_INCH / it.2)).collect(),
            Self::Tapered => PIPE.iter().filter_map(tapered).collect(),
        }
    }
}
