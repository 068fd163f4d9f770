//! Numbers as each dialect spells them.

use std::collections::BTreeMap;

use pult_model::document::COORDINATES;
use pult_model::profile::gost::{Format, Zeros};
use pult_model::{Axis, Dialect, Kind};

use super::{Slot, Writer};
use crate::Result;

/// A word, and what the control will take it for.
pub(super) struct Figure {
    pub word: String,
    pub value: f64,
}

impl Writer<'_> {
    /// Such as `X25.4`: absolute, and a lathe's X as the program counts it.
    pub fn axis_word(&self, axis: Axis, coordinate: f64) -> Result<String> {
        Ok(self.coordinate(axis, coordinate)?.word)
    }

    /// A length under any address, in the units and the format of the program.
    pub fn length_word(&self, address: char, millimetres: f64) -> Result<String> {
        Ok(self.length(address, millimetres)?.word)
    }

    /// The least move along an axis that can be written, in millimetres or degrees.
    pub fn resolution(&self, axis: Axis) -> f64 {
        self.step(axis.letter()) * self.scale(axis)
    }

    fn scale(&self, axis: Axis) -> f64 {
        match axis {
            Axis::A => 1.0,
            _ if self.own[Slot::Diameter] == Some(80) => self.unit(),
            _ => self.profile.kind.distance(axis, self.unit()),
        }
    }

    pub(super) fn coordinate(&self, axis: Axis, coordinate: f64) -> Result<Figure> {
        let is_renamed = axis == Axis::A && self.dialect == Dialect::Fanuc;
        let address = if is_renamed { self.profile.fanuc.rotary_address.into() } else { axis.letter() };
        self.scaled(address, coordinate, self.scale(axis))
    }

    pub(super) fn length(&self, address: char, millimetres: f64) -> Result<Figure> {
        self.scaled(address, millimetres, self.unit())
    }

    fn scaled(&self, address: char, value: f64, scale: f64) -> Result<Figure> {
        let figure = self.figure(address, value / scale)?;
        Ok(Figure { value: figure.value * scale, ..figure })
    }

    fn format(&self) -> Option<&Format> {
        self.profile.gost.format.as_ref().filter(|_| self.dialect == Dialect::Gost)
    }

    pub(super) fn has_address(&self, address: char) -> bool {
        self.digit_count(address) != Some(0)
    }

    /// How many digits a `gost` format allows; none where there is no format.
    pub(super) fn digit_count(&self, address: char) -> Option<u8> {
        Some(self.digits(self.format()?, address).map_or(0, |digits| digits.whole + digits.fraction))
    }

    fn digits(&self, format: &Format, address: char) -> Option<pult_model::profile::gost::Digits> {
        *format.addresses.get((address as usize).wrapping_sub('A' as usize))?
    }

    fn decimals(&self, address: char) -> usize {
        match self.format().and_then(|format| self.digits(format, address)) {
            Some(digits) => digits.fraction.into(),
            None if self.unit() != 1.0 => 5,
            None if address == 'F' && !matches!(self.dialect, Dialect::R22 | Dialect::Nc31) => 4,
            None => 3,
        }
    }

    fn step(&self, address: char) -> f64 {
        let axis = match (address, self.profile.kind) {
            ('I', _) | ('U', Kind::Lathe) => Some(Axis::X),
            ('J', _) => Some(Axis::Y),
            ('K', _) | ('W', Kind::Lathe) => Some(Axis::Z),
            _ => Axis::from_letter(address),
        };
        let pulse = self.format().zip(axis).and_then(|(format, axis)| format.steps[axis as usize]);
        let discrete = (self.dialect == Dialect::Nc31 && address != 'F').then_some(self.profile.nc31.unit);
        pulse.or(discrete).unwrap_or(0.1_f64.powi(self.decimals(address) as i32))
    }

    pub(super) fn figure(&self, address: char, value: f64) -> Result<Figure> {
        let refusal = || self.lacks(format!("{address}{value:.3}"));
        let (step, decimals) = (self.step(address), self.decimals(address));
        // In two stages, so that the noise of sums does not decide a half.
        let count = ((value / step * 1e4).round() / 1e4).round() + 0.0;
        let value = count * step;
        let pointed = || format!("{value:.decimals$}").trim_end_matches('0').to_owned();
        let bare = || pointed().trim_end_matches('.').to_owned();
        let number = match (self.dialect, self.format()) {
            _ if !COORDINATES.contains(&value) => return Err(refusal()),
            (_, Some(format)) => {
                let digits = self.digits(format, address).ok_or_else(refusal)?;
                let width = usize::from(digits.whole + digits.fraction);
                if count.abs() >= 10_f64.powi(width as i32) || (count < 0.0 && !digits.signed) {
                    return Err(refusal());
                }
                let (sign, size) = (if count < 0.0 { "-" } else { "" }, count.abs());
                match digits.dropped {
                    _ if format.writes_point && decimals > 0 => pointed(),
                    Zeros::Leading => format!("{sign}{size}"),
                    _ => format!("{sign}{size:0width$}"),
                }
            }
            (Dialect::Iso, _) => bare(),
            (Dialect::Fanuc | Dialect::Gost, _) => pointed(),
            (Dialect::R22, _) if value.abs() < 9999.9995 => bare().replace('.', ","),
            (Dialect::Nc31, _) if count.abs() < 1e6 => match address {
                'F' if count % 10.0 == 0.0 => format!("{}", count / 10.0),
                'F' => bare().replace('.', ","),
                _ => format!("{count}"),
            },
            _ => return Err(refusal()),
        };
        Ok(Figure { word: format!("{address}{number}"), value })
    }

    /// With at least `width` digits, where no format says otherwise.
    pub(super) fn whole(&self, address: char, number: u32, width: usize) -> Result<String> {
        let Some(most) = self.digit_count(address) else { return Ok(format!("{address}{number:0width$}")) };
        let (word, width) = (self.figure(address, number.into())?.word, width.min(most.into()));
        Ok(if word.contains('.') { word } else { format!("{address}{:0>width$}", &word[1..]) })
    }

    /// F or S, by the code for it where a `gost` profile has a table.
    pub(super) fn coded(&self, address: char, value: f64, codes: &BTreeMap<u32, f64>) -> Option<Result<String>> {
        let found = codes.iter().find(|(_, known)| (**known - value).abs() < 1e-6);
        (self.dialect == Dialect::Gost && !codes.is_empty()).then(|| match found {
            Some((&code, _)) => self.whole(address, code, 1),
            None => Err(self.lacks(format!("{address}{value}"))),
        })
    }

    /// By its number in tenths.
    pub(super) fn g(&self, tenths: u16) -> Result<String> {
        match tenths % 10 {
            0 => self.whole('G', (tenths / 10).into(), self.code_width()),
            fraction => Ok(format!("G{}.{fraction}", tenths / 10)),
        }
    }

    pub(super) fn m(&self, number: u32) -> Result<String> {
        self.whole('M', number, self.code_width())
    }

    pub(super) fn code_width(&self) -> usize {
        if matches!(self.dialect, Dialect::Iso | Dialect::Nc31) { 1 } else { 2 }
    }
}
