//! What follows from the end of an exchange: the next step, another try, or a lost device.

use std::time::Duration;

use pult_model::Problem;
use pult_model::problem::board;

use super::node::Sample;
use super::schedule::{Purpose, Task};
use super::{Bus, Command, Event};
use crate::modbus::plan::Then;
use crate::modbus::{Device, Failure, Reply};

const TRIES: u8 = 3;
/// How often a lost device is looked for.
const SEARCH_EVERY: Duration = Duration::from_secs(1);
/// The exceptions up to this one say that the request itself is wrong, so repeating it cannot help.
const LAST_WRONG_REQUEST: u8 = 3;

impl Bus {
    pub(super) fn conclude(&mut self, outcome: Result<Reply, Failure>) {
        let Some(flight) = self.flight.take() else { return };
        let place = self.land();
        let node = &mut self.nodes[flight.node];
        let hello = node.device.hello().request;
        let is_hello = |task: &Task| task.doubted.is_some() || task.steps[0].request == hello;
        let outcome = match outcome {
            Ok(reply) if reply.may_be_echo && place.is_some_and(|place| is_hello(&self.tasks[place])) => {
                Err(Failure::Echo)
            }
            outcome => outcome,
        };
        *match outcome {
            Ok(_) => &mut node.health.replies,
            Err(Failure::Exception(_)) => &mut node.health.exceptions,
            Err(Failure::Silence) => &mut node.health.timeouts,
            Err(_) => &mut node.health.garbled,
        } += 1;
        match outcome {
            Ok(Reply { may_be_echo: true, .. }) => {}
            Ok(_) | Err(Failure::Exception(_)) => node.misses = 0,
            Err(_) => {
                node.misses = node.misses.saturating_add(1);
                node.rests_until = self.now + self.line.timeout;
            }
        }
        node.polls.iter_mut().for_each(|poll| poll.is_unbroken &= outcome.is_ok());
        let Some(place) = place else { return };
        match outcome {
            Ok(reply) => self.take_reply(place, reply, flight.sent),
            Err(failure) => {
                let problem = explain(&node.device, failure);
                self.fail(place, &problem, Some(failure));
            }
        }
    }

    fn take_reply(&mut self, place: usize, reply: Reply, sent: Duration) {
        let task = &mut self.tasks[place];
        let (index, step) = (task.node, task.steps[0].clone());
        let sample = task.doubted.take().unwrap_or(Sample { values: reply.values, asked: sent });
        if reply.may_be_echo && !step.request.is_write() {
            task.doubted = Some(sample);
            return;
        }
        let first = sample.values.first().copied();
        let (is_right, passed) = match step.then {
            Then::Expect(value) => (first == Some(value), 1),
            Then::ExpectOutput { states, index, on } => (states.pick(&sample.values, index) == Some(on), 1),
            Then::SkipIf(value) if first == Some(value) => (true, 3),
            _ => (true, 1),
        };
        // A read-back is as good as a poll, and whoever is told that a command is done must see its effect.
        let events = self.nodes[index].store(&step.request, &sample);
        self.events.extend(events);
        if is_right {
            task.tries = 0;
            task.steps.drain(..passed);
            if task.steps.is_empty() {
                let task = self.tasks.remove(place);
                self.finish(&task, sample.asked);
            }
        } else {
            // The device may only be slow to show it.
            self.nodes[index].rests_until = self.now + self.line.turnaround;
            self.fail(place, &board::bus_not_confirmed(&self.nodes[index].device.name), None);
        }
        if matches!(step.then, Then::Store(_)) {
            self.watch_drive(index);
        }
    }

    fn finish(&mut self, task: &Task, asked: Duration) {
        let node = &mut self.nodes[task.node];
        let polls = match task.purpose {
            Purpose::Poll(poll) => vec![(poll, asked + node.polls[poll].period)],
            Purpose::Greeting => {
                (node.absence, node.is_reported) = (None, false);
                node.owes_stop.fill(false);
                node.fault = node.read_fault(self.now);
                self.events.push_back(node.event(node.fault.clone()));
                (0..node.polls.len()).map(|poll| (poll, self.now)).collect()
            }
            Purpose::Job(job) => {
                node.expected[job.signal] = match job.command {
                    Command::Set(on) => Some(on),
                    Command::Stop => Some(false),
                    _ => None,
                };
                self.events.push_back(Event::Ended { ticket: job.ticket, result: Ok(()) });
                Vec::new()
            }
        };
        let poll_task = |(poll, due)| Task::new(task.node, Purpose::Poll(poll), vec![node.poll_step(poll)], due);
        self.tasks.extend(polls.into_iter().map(poll_task));
    }

    fn watch_drive(&mut self, index: usize) {
        let node = &mut self.nodes[index];
        let fault = node.read_fault(self.now);
        if node.absence.is_some() || fault == node.fault {
            return;
        }
        node.fault = fault.clone();
        self.events.push_back(node.event(fault.clone()));
        if let Some(problem) = fault {
            self.end_commands(index, &problem);
        }
    }

    /// `failure` is none for a read-back that shows another value.
    fn fail(&mut self, place: usize, problem: &Problem, failure: Option<Failure>) {
        let task = &mut self.tasks[place];
        let (index, purpose, is_stop) = (task.node, task.purpose, task.is_stop());
        let node = &self.nodes[index];
        let is_once = task.steps[0].then == Then::GoOnOnce;
        let exception = if let Some(Failure::Exception(code)) = failure { Some(code) } else { None };
        let is_unheard = failure.is_some() && exception.is_none();
        let is_pointless = exception.is_some_and(|code| code <= LAST_WRONG_REQUEST);
        task.tries += 1;
        task.is_begun &= !(is_once && is_pointless);
        let is_spent = task.tries >= TRIES;
        let is_command = task.job().is_some() && !is_stop;
        if is_stop {
            if is_spent {
                self.end_jobs(problem, |task, _| task.purpose == purpose);
                self.lose(index, problem);
            }
        } else if node.misses >= TRIES || is_spent && (is_unheard || !is_command) {
            self.lose(index, problem);
        } else if is_command && (is_spent || is_once || is_pointless) {
            // Those behind it were asked for in the belief that it would be done.
            self.end_jobs(problem, |task, _| task.purpose == purpose);
            self.end_jobs_with(board::bus_cancelled, |task, _| task.node == index && !task.is_stop());
        }
    }

    /// Nothing that was asked of the device outlives this, but for its stops.
    pub(super) fn lose(&mut self, index: usize, problem: &Problem) {
        let node = &mut self.nodes[index];
        node.absence = Some(problem.clone());
        node.expected.fill(None);
        if !std::mem::replace(&mut node.is_reported, true) {
            self.events.push_back(node.event(Some(problem.clone())));
        }
        self.end_commands(index, problem);
        self.greet(index, self.now + SEARCH_EVERY);
    }

    fn end_commands(&mut self, index: usize, problem: &Problem) {
        self.end_jobs(problem, |task, _| task.node == index && !task.is_stop());
    }
}

fn explain(device: &Device, failure: Failure) -> Problem {
    match failure {
        Failure::Silence => board::bus_silent(&device.name, device.unit),
        Failure::Garbled => board::bus_garbled(&device.name, device.unit),
        Failure::Exception(code) if code <= LAST_WRONG_REQUEST => board::bus_refused(&device.name, code),
        Failure::Exception(code) => board::bus_device_failed(&device.name, code),
        Failure::Echo => board::bus_echo(),
        Failure::NoEcho => board::bus_no_echo(),
    }
}
