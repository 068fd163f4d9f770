//! The one expression evaluator. A dialect gives its operators and functions as a table.

use pult_model::Place;
use pult_model::problem::program;

use crate::Result;
use crate::limits::MAX_EXPRESSION_DEPTH;
use crate::scanner::{POWERS_OF_TEN, Scanner};
use crate::variables::{Name, Value};

const MAX_DIGITS: usize = 48;

/// Names are in capitals. Of two that begin alike, the longer comes first.
pub(crate) struct Syntax {
    /// With their precedence, from 1: the higher binds first, and equals go from left to right.
    pub operators: &'static [(&'static str, u8, Operator)],
    pub functions: &'static [(&'static str, Function)],
    /// `#<name>` is a variable.
    pub has_names: bool,
    /// This letter with digits after it is a variable.
    pub parameter_letter: Option<u8>,
}

#[derive(Clone, Copy)]
pub(crate) enum Operator {
    /// A vacant operand counts as zero.
    Numbers(fn(f64, f64) -> f64),
    /// Likewise, and the second must not be zero.
    Division(fn(f64, f64) -> f64),
    /// Gives 1 or 0.
    Test(fn(Value, Value) -> bool),
}

#[derive(Clone, Copy)]
pub(crate) enum Function {
    /// A result that is not finite is an error.
    Of(fn(f64) -> f64),
    /// `ATAN[y]/[x]`, or `ATAN[y,x]`; x is 1 if left out.
    Ratio(fn(f64, f64) -> f64),
    /// Whether a variable has a value.
    Exists,
}

/// Reads a variable, system ones included, or refuses to. Its problems need no place.
pub(crate) type Lookup<'a> = &'a dyn Fn(&Name) -> Result<Value>;

pub(crate) struct Evaluator<'a, 'text> {
    scanner: &'a mut Scanner<'text>,
    syntax: &'a Syntax,
    lookup: Lookup<'a>,
    depth: u32,
    joins_digits: bool,
}

impl<'a, 'text> Evaluator<'a, 'text> {
    pub fn new(scanner: &'a mut Scanner<'text>, syntax: &'a Syntax, lookup: Lookup<'a>) -> Self {
        Self { scanner, syntax, lookup, depth: 0, joins_digits: false }
    }

    /// Blanks within a number do not end it.
    pub fn joining_digits(self) -> Self {
        Self { joins_digits: true, ..self }
    }

    /// Operands and operators, up to the first thing that is neither.
    pub fn expression(&mut self) -> Result<Value> {
        self.binding_above(0)
    }

    /// A number, a variable, a function or an expression in square brackets, with any signs before it.
    /// A vacant variable stays vacant through signs and brackets.
    #[inline(always)]
    pub fn operand(&mut self) -> Result<Value> {
        self.deeper(Self::bare_operand)
    }

    /// The name of the variable ahead, if one is: `#1`, `##1`, `#[1+1]`, `#<name>`, `R1`.
    #[inline(always)]
    pub fn name(&mut self) -> Result<Option<Name>> {
        let place = self.scanner.next_place();
        if let Some(letter) = self.syntax.parameter_letter {
            let mut ahead = *self.scanner;
            if ahead.eat(letter) && ahead.peek().is_some_and(|next| next.is_ascii_digit()) {
                *self.scanner = ahead;
                return Ok(Some(Name::Lettered(letter, index(self.scanner.number(letter, place)?, place)?)));
            }
        }
        if !self.scanner.eat(b'#') {
            return Ok(None);
        }
        if self.syntax.has_names && self.scanner.eat(b'<') {
            return Ok(Some(Name::Text(self.scanner.name()?.into())));
        }
        Ok(Some(Name::Number(index(self.operand()?.unwrap_or(0.0), place)?)))
    }

    #[inline(always)]
    fn deeper(&mut self, read: impl FnOnce(&mut Self) -> Result<Value>) -> Result<Value> {
        if self.depth >= MAX_EXPRESSION_DEPTH {
            return Err(program::expression_too_deep(MAX_EXPRESSION_DEPTH).at(self.scanner.place()));
        }
        self.depth += 1;
        let value = read(self);
        self.depth -= 1;
        value
    }

    fn binding_above(&mut self, least: u8) -> Result<Value> {
        let mut left = self.operand()?;
        loop {
            let (place, start) = (self.scanner.next_place(), self.scanner.bookmark());
            let Some(&(name, precedence, operator)) = self.scanner.eat_any(self.syntax.operators, |it| it.0) else {
                return Ok(left);
            };
            if precedence <= least {
                self.scanner.back_to(start);
                return Ok(left);
            }
            let right = self.binding_above(precedence)?;
            let result = match operator {
                Operator::Division(_) if right.unwrap_or(0.0) == 0.0 => {
                    return Err(program::division_by_zero().at(place));
                }
                Operator::Numbers(apply) | Operator::Division(apply) => {
                    apply(left.unwrap_or(0.0), right.unwrap_or(0.0))
                }
                Operator::Test(holds) => holds(self.scanner.weigh(left), self.scanner.weigh(right)).into(),
            };
            left = finite(result, name, place)?;
        }
    }

    fn bare_operand(&mut self) -> Result<Value> {
        let place = self.scanner.next_place();
        if self.scanner.eat(b'-') {
            return Ok(self.operand()?.map(|value| 0.0 - value));
        }
        match self.scanner.peek() {
            Some(b'+') if self.scanner.eat(b'+') => return self.operand(),
            Some(b'[') => return self.bracketed(),
            Some(b'0'..=b'9' | b'.') => return self.number(place).map(Some),
            _ => {}
        }
        if let Some(name) = self.name()? {
            return (self.lookup)(&name).map_err(|problem| problem.at(place));
        }
        match self.scanner.eat_any(self.syntax.functions, |it| it.0) {
            Some(&(name, function)) => finite(self.apply(function)?, name, place),
            None => Err(program::value_expected().at(place)),
        }
    }

    /// Unlike the number of a word, it keeps all its digits.
    #[inline(always)]
    fn number(&mut self, place: Place) -> Result<f64> {
        let (mut digits, mut count) = ([0; MAX_DIGITS], 0);
        let (mut whole, mut marks, mut decimals) = (0_u64, 0, 0);
        while let Some(sign @ (b'0'..=b'9' | b'.')) = self.scanner.peek() {
            *digits.get_mut(count).ok_or_else(|| program::number_too_long('#').at(place))? = sign;
            count += 1;
            match sign {
                b'.' => marks += 1,
                _ => (whole, decimals) = (whole.wrapping_mul(10).wrapping_add((sign - b'0').into()), decimals + marks),
            }
            self.scanner.advance();
            if self.joins_digits {
                self.scanner.next_place();
            }
        }
        // So few digits are exact, and their quotient is rounded as it should be.
        if marks < 2 && (marks + 1..POWERS_OF_TEN.len()).contains(&count) {
            return Ok(if decimals == 0 { whole as f64 } else { whole as f64 / POWERS_OF_TEN[decimals] });
        }
        let number = str::from_utf8(&digits[..count]).ok().and_then(|text| text.parse().ok());
        number.ok_or_else(|| program::value_expected().at(place))
    }

    #[inline(always)]
    fn bracketed(&mut self) -> Result<Value> {
        self.scanner.expect(b'[')?;
        let value = self.expression()?;
        self.scanner.expect(b']')?;
        Ok(value)
    }

    fn apply(&mut self, function: Function) -> Result<f64> {
        match function {
            Function::Of(apply) => self.bracketed().map(|value| apply(self.scanner.weigh(value).unwrap_or(0.0))),
            Function::Ratio(apply) => {
                self.scanner.expect(b'[')?;
                let over = self.expression()?.unwrap_or(0.0);
                let mut under = self.scanner.eat(b',').then(|| self.expression()).transpose()?;
                self.scanner.expect(b']')?;
                let mut ahead = *self.scanner;
                if under.is_none() && ahead.eat_text("/[") {
                    self.scanner.eat(b'/');
                    under = Some(self.bracketed()?);
                }
                Ok(apply(over, under.map_or(1.0, Option::unwrap_or_default)))
            }
            Function::Exists => {
                self.scanner.expect(b'[')?;
                let name = self.name()?.ok_or_else(|| program::sign_expected('#').at(self.scanner.place()))?;
                self.scanner.expect(b']')?;
                Ok(matches!((self.lookup)(&name), Ok(Some(_))).into())
            }
        }
    }
}

#[inline(always)]
fn finite(result: f64, operation: &str, place: Place) -> Result<Value> {
    if result.is_finite() { Ok(Some(result)) } else { Err(program::no_result(operation).at(place)) }
}

/// A worked-out number of a variable may be off by rounding.
#[inline(always)]
fn index(value: f64, place: Place) -> Result<u32> {
    let whole = (value + 0.5) as u32;
    if (value - f64::from(whole)).abs() > 1e-4 {
        return Err(program::no_such_variable(format!("#{:.4}", value.clamp(-1e10, 1e10))).at(place));
    }
    Ok(whole)
}
