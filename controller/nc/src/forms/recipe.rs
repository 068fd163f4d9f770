//! The frames of a form as a pattern, which serves both to write them and to read them back.
//!
//! Frames are parted by `|`. A word is a code (`G76`), or a letter with a sum of products (`W{z-zs}`, `P{2*depth}`)
//! and perhaps a [`Style`] (`Q{peck:c}`). After it, `?` leaves it out when it is zero, and `!` lets a frame that is
//! read do without it. `+` before a word writes it without looking for it. `rapid` and `cut` are the dialect's.
//! A frame may begin with a sign for its [`Role`], and then with `key:` or `!key:` as its condition.

use pult_model::Dialect;

use super::site::Site;
use super::values::{Key, Values, rounded};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Main,
    /// `^`: brings the tool or the feed to what the cycle starts with. An old cycle may do without.
    Lead,
    /// `$`: written with a new cycle, and followed in an old one only if it is there.
    Companion,
    /// `%`: the frames of the contour.
    Contour,
    /// `&`: the further holes of a pattern.
    Holes,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Style {
    Length,
    /// `d`, and a lathe's X: a radius under G8.
    Diameter,
    /// `c`: in the least increments of Fanuc.
    Counted,
    /// `p`.
    Pitch,
    /// Any other F.
    Feed,
    /// `n`: no length.
    Number,
    /// `i`, or `6` for six digits.
    Whole(usize),
}

#[derive(Clone, Debug)]
pub(super) struct Slot {
    pub letter: char,
    pub content: Content,
    pub is_required: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Content {
    Code(&'static str),
    Figure { sum: &'static str, style: Style, omits_zero: bool },
}

#[derive(Clone, Debug)]
pub(super) struct Pattern {
    pub role: Role,
    condition: Option<&'static str>,
    pub slots: Vec<Slot>,
}

pub(super) fn parse(recipe: &'static str, dialect: Dialect, is_lathe: bool) -> Vec<Pattern> {
    recipe.split('|').map(str::trim).filter(|it| !it.is_empty()).map(|it| Pattern::new(it, dialect, is_lathe)).collect()
}

impl Pattern {
    pub fn new(text: &'static str, dialect: Dialect, is_lathe: bool) -> Self {
        let roles = [('^', Role::Lead), ('$', Role::Companion), ('%', Role::Contour), ('&', Role::Holes)];
        let signed = roles.into_iter().find_map(|(sign, role)| Some((role, text.strip_prefix(sign)?)));
        let (role, text) = signed.unwrap_or((Role::Main, text));
        let (condition, text) = text.split_once(": ").map_or((None, text), |(key, rest)| (Some(key), rest));
        let own = |word| match (word, dialect) {
            ("rapid", Dialect::R22) => "E",
            ("rapid", Dialect::Nc31) => "~",
            ("cut", Dialect::R22 | Dialect::Nc31) => "",
            ("rapid", Dialect::Iso) => "G0",
            ("cut", Dialect::Iso) => "G1",
            ("rapid", _) => "G00",
            ("cut", _) => "G01",
            _ => word,
        };
        let mut slots: Vec<_> = text.split(' ').map(own).filter_map(|word| Slot::new(word, is_lathe)).collect();
        if slots.first().is_some_and(|slot| slot.letter == 'E') {
            slots.rotate_left(1);
        }
        Self { role, condition, slots }
    }

    pub fn applies(&self, values: &Values) -> bool {
        self.condition.is_none_or(|key| (values.at(key.trim_start_matches('!')) != 0.0) != key.starts_with('!'))
    }

    pub fn uses(&self, key: &str) -> bool {
        // Fanuc packs three fields into the digits of one word.
        let is_packed = ["spring", "run_out", "tip"].contains(&key);
        self.slots.iter().any(|slot| slot.keys().any(|own| own == key || (own == "digits" && is_packed)))
    }

    pub fn spelt(&self, values: &Values, site: &Site) -> Vec<Option<String>> {
        self.slots.iter().map(|slot| slot.spelt(values, site)).collect()
    }
}

impl Slot {
    fn new(word: &'static str, is_lathe: bool) -> Option<Self> {
        let bare = word.trim_start_matches('+').trim_end_matches(['?', '!']);
        let letter = bare.chars().next()?;
        let content = match bare[1..].strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) {
            None => Content::Code(bare),
            Some(inner) => {
                let (sum, style) = inner.split_once(':').unwrap_or((inner, ""));
                let style = match (style, letter) {
                    ("d", _) => Style::Diameter,
                    ("c", _) => Style::Counted,
                    ("p", _) => Style::Pitch,
                    ("n", _) => Style::Number,
                    ("i", _) => Style::Whole(1),
                    ("6", _) => Style::Whole(6),
                    (_, 'X') if is_lathe => Style::Diameter,
                    (_, 'F') => Style::Feed,
                    _ => Style::Length,
                };
                Content::Figure { sum, style, omits_zero: word.ends_with('?') }
            }
        };
        let is_feed = matches!(content, Content::Figure { style: Style::Feed, .. });
        Some(Self { letter, content, is_required: bare == word && !is_feed })
    }

    pub fn keys(&self) -> impl Iterator<Item = Key> {
        let sum = if let Content::Figure { sum, .. } = self.content { sum } else { "" };
        sum.split(['+', '-', '*']).filter(|factor| factor.starts_with(char::is_alphabetic))
    }

    /// The field whose value it is, with no sum.
    pub fn plain_key(&self) -> Option<Key> {
        self.keys().next().filter(|key| matches!(self.content, Content::Figure { sum, .. } if sum == *key))
    }

    pub fn omits_zero(&self) -> bool {
        matches!(self.content, Content::Figure { omits_zero: true, .. })
    }

    pub fn value(&self, values: &Values) -> f64 {
        let Content::Figure { sum, .. } = self.content else { return 0.0 };
        let product =
            |term: &str| term.split('*').map(|it| it.parse().unwrap_or_else(|_| values.at(it))).product::<f64>();
        let difference = |part: &str| {
            let mut terms = part.split('-').map(product);
            terms.next().unwrap_or(0.0) - terms.sum::<f64>()
        };
        sum.split('+').map(difference).sum()
    }

    /// Finds the one field that is still unknown from the value of the word. Tells whether it has.
    pub fn solve(&self, value: f64, values: &mut Values) -> bool {
        let unknown: Vec<_> = self.keys().filter(|key| !values.has(key)).collect();
        let [key] = unknown[..] else { return false };
        let [none, one] = [0.0, 1.0].map(|trial| {
            values.set(key, trial);
            self.value(values)
        });
        values.set(key, if one == none { 0.0 } else { rounded((value - none) / (one - none), 1e-6) });
        true
    }

    /// None for a word that is left out.
    pub fn spelt(&self, values: &Values, site: &Site) -> Option<String> {
        match self.content {
            Content::Code(code) => Some(code.to_owned()),
            Content::Figure { omits_zero: true, .. } if self.value(values).abs() < 1e-6 => None,
            Content::Figure { .. } => Some(self.with(self.value(values), site)),
        }
    }

    pub fn with(&self, value: f64, site: &Site) -> String {
        let Content::Figure { style, .. } = self.content else { return String::new() };
        format!("{}{}", self.letter, style.spell(value, site))
    }

    /// The value of a number as it is written.
    pub fn read(&self, number: f64, has_point: bool, site: &Site) -> f64 {
        let Content::Figure { style, .. } = self.content else { return number };
        number * style.count(site).filter(|_| !has_point).unwrap_or(1.0) * style.unit(site)
    }
}

impl Style {
    /// Millimetres in one unit of the word.
    fn unit(self, site: &Site) -> f64 {
        match self {
            Self::Number | Self::Whole(_) => 1.0,
            Self::Diameter if site.dialect() == Dialect::Iso && !site.modes.diameters => 2.0 * site.modes.unit(),
            _ => site.modes.unit(),
        }
    }

    /// What a number with no point counts, unless that is whole units.
    fn count(self, site: &Site) -> Option<f64> {
        let (inches, per_turn) = (usize::from(site.modes.inches), usize::from(site.modes.per_revolution));
        let increment = [0.001, 0.0001][inches];
        let counts = site.profile().fanuc.counts_increments;
        match (site.dialect(), self) {
            (Dialect::Nc31, Self::Length | Self::Diameter) => Some(site.profile().nc31.unit),
            (Dialect::Nc31, Self::Feed) => Some(0.01),
            (Dialect::Nc31, Self::Pitch) => Some(0.0001),
            (Dialect::Fanuc, Self::Counted) => Some(increment),
            (Dialect::Fanuc, Self::Length | Self::Diameter) if counts => Some(increment),
            (Dialect::Fanuc, Self::Feed) if counts => Some([[1.0, 0.01], [0.01, 0.0001]][per_turn][inches]),
            (Dialect::Fanuc, Self::Pitch) if counts => Some([1e-4, 1e-6][inches]),
            _ => None,
        }
    }

    fn spell(self, millimetres: f64, site: &Site) -> String {
        let (value, dialect) = (millimetres / self.unit(site), site.dialect());
        let decimals = match self {
            Self::Whole(width) => return format!("{:0width$.0}", value.round() + 0.0),
            _ if dialect == Dialect::R22 => 3,
            Self::Pitch => 4 + usize::from(site.modes.inches),
            _ if site.modes.inches => 5,
            _ => 3 + usize::from(self.unit(site) == 2.0),
        };
        let value = rounded(value, 0.1_f64.powi(decimals as i32));
        if let Some(counts) = self.count(site).map(|count| value / count)
            && (self == Self::Counted || (dialect == Dialect::Nc31 && (counts - counts.round()).abs() < 1e-6))
        {
            return format!("{:.0}", counts.round() + 0.0);
        }
        let written = format!("{value:.decimals$}");
        let written = written.trim_end_matches('0');
        match dialect {
            Dialect::Fanuc | Dialect::Gost => written.to_owned(),
            Dialect::Iso => written.trim_end_matches('.').to_owned(),
            Dialect::R22 | Dialect::Nc31 => written.trim_end_matches('.').replace('.', ","),
        }
    }
}
