//! The value after an address: a number, a parameter or an expression.

use pult_model::problem::{iso, program};
use pult_model::{Place, Problem};

use super::parameters;
use crate::Result;
use crate::emitter::Emitter;
use crate::expression::{Evaluator, Function, Operator, Syntax};
use crate::scanner::{DecimalMark, Scanner};
use crate::variables::Value;
use crate::words::Word;

/// Values nearer than this are equal, and one so near a whole number is that number.
const SAME: f64 = 1e-4;
const LARGEST_WORD: f64 = 1e9;
/// The addresses that may need a whole number.
const COUNTS: &[u8] = b"DHLMPQT$";

fn equal(one: Value, other: Value) -> bool {
    one.zip(other).is_some_and(|(one, other)| (one - other).abs() < SAME)
}

/// No value is vacant here: an unset parameter is zero if it has a number, and an error if it has a name.
const SYNTAX: Syntax = Syntax {
    operators: &[
        ("**", 5, Operator::Numbers(f64::powf)),
        ("*", 4, Operator::Numbers(|a, b| a * b)),
        ("/", 4, Operator::Division(|a, b| a / b)),
        ("MOD", 4, Operator::Division(f64::rem_euclid)),
        ("+", 3, Operator::Numbers(|a, b| a + b)),
        ("-", 3, Operator::Numbers(|a, b| a - b)),
        ("EQ", 2, Operator::Test(equal)),
        ("NE", 2, Operator::Test(|a, b| !equal(a, b))),
        ("GT", 2, Operator::Test(|a, b| a > b)),
        ("GE", 2, Operator::Test(|a, b| a >= b)),
        ("LT", 2, Operator::Test(|a, b| a < b)),
        ("LE", 2, Operator::Test(|a, b| a <= b)),
        ("AND", 1, Operator::Test(|a, b| a != Some(0.0) && b != Some(0.0))),
        ("OR", 1, Operator::Test(|a, b| a != Some(0.0) || b != Some(0.0))),
        ("XOR", 1, Operator::Test(|a, b| (a == Some(0.0)) != (b == Some(0.0)))),
    ],
    functions: &[
        ("ABS", Function::Of(f64::abs)),
        ("ACOS", Function::Of(|x| x.acos().to_degrees())),
        ("ASIN", Function::Of(|x| x.asin().to_degrees())),
        ("ATAN", Function::Ratio(|y, x| y.atan2(x).to_degrees())),
        ("COS", Function::Of(|x| x.to_radians().cos())),
        ("EXISTS", Function::Exists),
        ("EXP", Function::Of(f64::exp)),
        ("FIX", Function::Of(f64::floor)),
        ("FUP", Function::Of(f64::ceil)),
        ("LN", Function::Of(f64::ln)),
        ("ROUND", Function::Of(f64::round)),
        ("SIN", Function::Of(|x| x.to_radians().sin())),
        ("SQRT", Function::Of(f64::sqrt)),
        ("TAN", Function::Of(|x| x.to_radians().tan())),
    ],
    has_names: true,
    parameter_letter: None,
};

/// With no emitter, only what holds no parameter can be read.
pub(super) fn evaluate<T>(
    scanner: &mut Scanner,
    emitter: Option<&Emitter>,
    read: impl FnOnce(&mut Evaluator) -> Result<T>,
) -> Result<T> {
    let lookup = |name: &_| parameters::get(emitter.ok_or_else(program::value_expected)?, name).map(Some);
    read(&mut Evaluator::new(scanner, &SYNTAX, &lookup).joining_digits())
}

pub(super) fn value(scanner: &mut Scanner, emitter: Option<&Emitter>) -> Result<f64> {
    evaluate(scanner, emitter, |evaluator| Ok(evaluator.operand()?.unwrap_or(0.0)))
}

/// Reads the value of the address just passed.
#[inline(always)]
pub(super) fn of_address(scanner: &mut Scanner, letter: u8, place: Place, emitter: &mut Emitter) -> Result<f64> {
    let start = scanner.bookmark();
    Ok(match scanner.peek() {
        Some(b'#' | b'[') => worked_out(scanner, letter, place, emitter)?.value,
        _ => match scanner.word(letter, place, DecimalMark::Point) {
            Ok(word) => word.value,
            Err(problem) => no_plain_number(problem, start, scanner, letter, place, emitter)?.value,
        },
    })
}

#[cold]
fn no_plain_number(
    problem: Problem,
    start: (usize, usize),
    scanner: &mut Scanner,
    letter: u8,
    place: Place,
    emitter: &mut Emitter,
) -> Result<Word> {
    let stopped_at = scanner.peek();
    scanner.back_to(start);
    match (worked_out(scanner, letter, place, emitter), stopped_at) {
        (Ok(word), Some(b'0'..=b'9' | b'.')) if problem.code == "blank-in-number" => {
            emitter.warn(iso::blank_in_number(word.address(), word.value).at(place));
            Ok(word)
        }
        (outcome, Some(b'#' | b'[' | b'+' | b'-')) => outcome,
        (Err(other), _) if other.code == "value-expected" => Err(problem),
        (outcome, _) if problem.code == "number-missing" => outcome,
        _ => Err(problem),
    }
}

fn worked_out(scanner: &mut Scanner, letter: u8, place: Place, emitter: &Emitter) -> Result<Word> {
    let value = value(scanner, Some(emitter))?;
    if value.abs() >= LARGEST_WORD {
        return Err(program::number_too_long(char::from(letter)).at(place));
    }
    let nearest = match letter {
        b'G' => (value * 10.0).round() / 10.0,
        _ if COUNTS.contains(&letter) => value.round(),
        _ => return Ok(Word { letter, value, place }),
    };
    Ok(Word { letter, value: if (value - nearest).abs() < SAME { nearest + 0.0 } else { value }, place })
}
