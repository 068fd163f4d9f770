//! What the operator's tables need of the interpreter: which rows are in use, and the sums typed into them.

use pult_model::offsets::Corrector;
use pult_model::problem::offsets;

use crate::expression::{Evaluator, Operator, Syntax};
use crate::language::{Language, with_language};
use crate::modes::ToolOffset;
use crate::scanner::Scanner;
use crate::{Modes, OwnShifts, Result};

const SUMS: Syntax = Syntax {
    operators: &[
        ("*", 2, Operator::Numbers(|left, right| left * right)),
        ("/", 2, Operator::Division(|left, right| left / right)),
        ("+", 1, Operator::Numbers(|left, right| left + right)),
        ("-", 1, Operator::Numbers(|left, right| left - right)),
    ],
    functions: &[],
    has_names: false,
    parameter_letter: None,
};

/// The modes that say where coordinates are counted from, in any dialect.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Datum {
    pub shift: usize,
    own_shifts: OwnShifts,
    tool_offset: ToolOffset,
}

/// The four operations and round brackets, with either decimal mark.
pub fn arithmetic(text: &str) -> Result<f64> {
    let text = text.replace(',', ".").replace('(', "[").replace(')', "]");
    let value = Scanner::new(&text, 1).ok().and_then(|mut scanner| {
        let value = Evaluator::new(&mut scanner, &SUMS, &|_| Err(offsets::not_arithmetic())).expression().ok()??;
        scanner.rest().trim().is_empty().then_some(value)
    });
    value.ok_or_else(offsets::not_arithmetic)
}

impl Modes {
    pub fn datum(&self) -> Datum {
        Datum { shift: self.shift, own_shifts: self.own_shifts(), tool_offset: self.tool_offset }
    }

    /// As an F word would, unless that would have another unit now.
    pub fn take_feed(&mut self, feed: pult_model::Rate) {
        if let Some(figure) = feed.per_minute(1.0).filter(|figure| !self.inverse_time && self.rate(*figure) == feed) {
            self.feed = Some(crate::modes::Feed { millimetres: figure, degrees: figure / self.unit() });
        }
    }

    pub fn take_datum(&mut self, datum: Datum) {
        self.take_over(datum.shift, datum.own_shifts);
        self.tool_offset = datum.tool_offset;
    }

    pub fn corrector(&self, tool_at_work: u32) -> Corrector {
        match self.tool_offset {
            ToolOffset::None | ToolOffset::Of(0) | ToolOffset::Minus(0) => Corrector::Off,
            ToolOffset::OfToolAtWork if tool_at_work == 0 => Corrector::Off,
            ToolOffset::OfToolAtWork => Corrector::Row(tool_at_work),
            ToolOffset::Of(number) => Corrector::Row(number),
            ToolOffset::Minus(number) => Corrector::Subtracted(number),
            ToolOffset::Given(_) => Corrector::Given,
        }
    }

    /// Puts the tool's own row in force, as G43 does.
    pub fn use_corrector_of(&mut self, tool_at_work: u32) {
        if self.tool_offset != ToolOffset::OfToolAtWork {
            self.tool_offset = ToolOffset::Of(tool_at_work);
            with_language!(self.dialect, L => L::tool_changed(self, tool_at_work));
        }
    }

    /// The first so many of the variables that last until the power goes, by their names in programs.
    pub fn variables(&self, most: usize) -> Vec<(String, f64)> {
        self.variables.of_main_program().take(most).map(|(name, value)| (name.to_string(), value)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_follow_the_rules_of_school() {
        for (text, value) in
            [("-12,5", -12.5), ("2+3*4", 14.0), ("(2+3)*-4", -20.0), ("10-4-3", 3.0), ("3/8+.5", 0.875)]
        {
            assert_eq!(arithmetic(text), Ok(value), "{text}");
        }
    }

    #[test]
    fn what_is_no_sum_is_refused() {
        for text in ["", "-", "1+", "1/0", "(1", "1)", "1.2.3", "2(3)", "1 2", "#1", "1e3", &"(".repeat(5000)] {
            assert_eq!(arithmetic(text), Err(offsets::not_arithmetic()), "{text}");
        }
    }
}
