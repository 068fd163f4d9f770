//! The thread that reads the program for the dialogues, so that no program can freeze the keys.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};

use pult_nc::forms::{Opening, Trial};

pub enum Done {
    Opened(Box<Opening>),
    Tried(Box<Trial>),
}

type Work = Box<dyn FnOnce(&AtomicBool) -> Done + Send>;

/// Only the result of the latest work is wanted.
pub struct Worker {
    orders: Sender<(Work, Arc<AtomicBool>, Sender<Done>)>,
    latest: Option<(Arc<AtomicBool>, Receiver<Done>)>,
}

impl Default for Worker {
    fn default() -> Self {
        let (orders, ordered) = mpsc::channel::<(Work, Arc<AtomicBool>, Sender<Done>)>();
        std::thread::spawn(move || {
            for (work, cancel, answer) in ordered.into_iter().filter(|(_, cancel, _)| !cancel.load(Ordering::Relaxed)) {
                let _ = answer.send(work(&cancel));
            }
        });
        Self { orders, latest: None }
    }
}

impl Worker {
    pub fn give(&mut self, work: impl FnOnce(&AtomicBool) -> Done + Send + 'static) {
        self.cancel();
        let (cancel, (answer, result)) = (Arc::<AtomicBool>::default(), mpsc::channel());
        self.latest = self.orders.send((Box::new(work), cancel.clone(), answer)).ok().map(|()| (cancel, result));
    }

    pub fn cancel(&mut self) {
        self.latest.take().inspect(|(cancel, _)| cancel.store(true, Ordering::Relaxed));
    }

    pub fn take(&mut self, wait: bool) -> Option<Done> {
        let (_, result) = self.latest.as_ref()?;
        let done = if wait { result.recv().ok() } else { result.try_recv().ok() }?;
        self.latest = None;
        Some(done)
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.cancel();
    }
}
