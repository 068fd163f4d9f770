//! Cuts the blank of the program named on the command line.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8};

use pult_core::{Checked, Findings, Program};
use pult_model::blank::{Blank, Step};
use pult_model::problem::{cli, program, stock};
use pult_model::{Kind, Problem};
use pult_nc::Setup;

use super::{Call, Failure};

pub struct Cut {
    pub checked: Arc<Checked>,
    pub part: Option<(Blank, Findings)>,
}

impl Cut {
    pub fn of(call: &Call, program: &Program, setup: Setup) -> Result<Self, Failure> {
        let (blank, never) = (blank(call)?.or(program.blank.clone()), AtomicBool::new(false));
        let checked = Checked::make(program, setup, false, &never).map(Arc::new);
        let checked = checked.ok_or_else(|| Failure::Refused(Some(program::check_cancelled())))?;
        let part = blank
            .and_then(|blank| Findings::make(checked.clone(), &blank, &AtomicU8::new(0), &never).map(|it| (blank, it)));
        Ok(Self { checked, part })
    }

    pub fn problems(&self) -> Vec<Problem> {
        match &self.part {
            Some((_, findings)) => findings.problems.clone(),
            None => [&self.checked.report.problems[..], &[stock::no_blank()]].concat(),
        }
    }
}

fn blank(call: &Call) -> Result<Option<Blank>, Failure> {
    let Some(sizes) = call.arguments.get_one::<Vec<f64>>("blank") else { return Ok(None) };
    let blank = match (call.options.machine.profile.kind, &sizes[..]) {
        (Kind::Lathe, &[diameter, length]) => Ok(Blank::bar(diameter, length)),
        (Kind::Lathe, &[diameter, length, bore]) if bore < diameter => {
            Ok(Blank::Round { steps: vec![Step { diameter, length }], bore, face: 0.0 })
        }
        (Kind::Mill, &[x, y, z]) => Ok(Blank::block([x, y, z])),
        (Kind::Lathe, _) => Err("50,100; 50,100,20"),
        (Kind::Mill, _) => Err("100,70,10"),
    };
    let given = || sizes.iter().map(f64::to_string).collect::<Vec<_>>().join(",");
    blank.map(Some).map_err(|allowed| Failure::Call(cli::bad_value("--blank", given(), allowed)))
}
