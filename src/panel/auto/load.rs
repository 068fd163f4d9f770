//! The page of the load: its chart, the figures of load control, the tool monitor and the tools' lives.

use pult_core::State;
use pult_model::bus::Request;
use pult_model::cutting::{CuttingRequest, Figure, Life, Switch};
use pult_model::problem::cutting;
use pult_ui::{Row, Tone, Work};

use crate::language::Words;
use crate::panel::dialog::{Ask, Dialog, Next};
use crate::panel::fonts::visible;
use crate::panel::keyboard::Question;
use crate::panel::keys::{Deed, Key};
use crate::panel::list::screenful;
use crate::panel::soft::{Soft, soft_rows};

const SWITCHES: [(&str, &str, Switch); 5] = [
    ("load-feed", "feed", Switch::Feed),
    ("load-depth", "forging", Switch::Depth),
    ("load-breakage", "warning", Switch::Breakage),
    ("load-learn", "teach", Switch::Learn),
    ("load-monitor", "gauge", Switch::Monitor),
];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LoadPage {
    pub first: usize,
    /// With one chosen, the list is of the tools.
    tool: Option<u32>,
}

fn asking(topic: &str, like: CuttingRequest, state: &State, next: impl Fn(&[f64]) -> Next + 'static) -> Key {
    Key::doing(Deed::Open(Dialog::Ask(Ask::new(topic, next)))).unless(state.refusal(&Request::Cutting(like)))
}

fn topic(figure: Figure) -> String {
    format!("figure-{}", figure.key().replace('_', "-"))
}

impl LoadPage {
    pub fn opened(state: &State) -> Self {
        Self { first: 0, tool: state.load_signal().is_err().then_some(1) }
    }

    pub fn key(self, name: &str, state: &State) -> Option<Key> {
        let (tool, life) = (self.tool.unwrap_or(0), self.tool.and_then(|tool| state.cutting.lives.get(&tool)));
        Some(match name {
            "load-figures" => {
                Key::doing(Deed::Load(Self::default())).lit(self.tool.is_none()).unless(state.load_signal().err())
            }
            "load-tools" => {
                Key::doing(Deed::Load(Self { first: 0, tool: self.tool.or(Some(1)) })).lit(self.tool.is_some())
            }
            "load-calibrate" => {
                let like = CuttingRequest::Calibrate(state.cutting.last_depth.unwrap_or(1.0));
                asking(name, like, state, |given| match given {
                    [depth] => Next::Done(Request::Cutting(CuttingRequest::Calibrate(*depth))),
                    _ => Next::Figure("load-calibrate-prompt", None),
                })
            }
            "tool-life" => {
                let now = life.copied().unwrap_or(Life {
                    minutes: 0.0,
                    parts: 0,
                    sister: 0,
                    minutes_used: 0.0,
                    parts_made: 0,
                });
                asking(name, CuttingRequest::SetLife { tool, life: None }, state, move |given| {
                    ask_life(tool, now, given)
                })
            }
            "tool-renew" => {
                let request = Request::Cutting(CuttingRequest::Renew(tool));
                let question = Question::consent("tool-renew", &format!("T{tool}"), request.clone());
                Key::doing(Deed::Open(Dialog::Question(question))).unless(state.refusal(&request))
            }
            _ => {
                let (.., switch) = SWITCHES.into_iter().find(|(known, ..)| *known == name)?;
                let is_on = state.cutting.is_on(switch);
                let unfitted = state.load_signal().err().filter(|_| switch == Switch::Breakage);
                Key::sending(Request::Cutting(CuttingRequest::Switch(switch, !is_on)), state)
                    .lit(is_on && unfitted.is_none())
                    .unless(unfitted)
            }
        })
    }

    pub fn choose(self, index: usize, state: &State) -> Option<Key> {
        if self.tool.is_some() {
            let tool = Some(index as u32 + 1).filter(|tool| *tool <= state.profile.tools.count)?;
            return Some(Key::doing(Deed::Load(Self { tool: Some(tool), ..self })));
        }
        let figure = Figure::ALL.get(index)?.0;
        let now = state.cutting.law[figure];
        Some(asking(&topic(figure), CuttingRequest::Set(figure, now), state, move |given| match given {
            [value] => Next::Done(Request::Cutting(CuttingRequest::Set(figure, *value))),
            _ => Next::Figure("figure-prompt", Some(now)),
        }))
    }

    pub fn show(&self, page: &Work, state: &State, words: &Words) {
        let total = if self.tool.is_some() { state.profile.tools.count as usize } else { Figure::ALL.len() };
        page.set_rows(screenful(page.get_rows(), self.first, total, |index| match self.tool {
            Some(chosen) => Row { current: chosen as usize == index + 1, ..tool_row(index as u32 + 1, state, words) },
            None => figure_row(Figure::ALL[index].0, state, words),
        }));
        page.set_info(info(state, words).into());
        let own: &[_] = if self.tool.is_some() {
            &[("tool-life", "dwell"), ("tool-renew", "insert")]
        } else {
            &[("load-calibrate", "caliper")]
        };
        let others = [("load-figures", "sliders"), ("load-tools", "tool-index")]
            .iter()
            .chain(own)
            .chain(&[("view-run", "cross")]);
        let rows = vec![
            SWITCHES.map(|(name, symbol, _)| Soft::new(name, symbol)).into(),
            others.map(|(name, symbol)| Soft::new(name, symbol)).collect(),
        ];
        page.set_key_rows(soft_rows(page.get_key_rows(), rows, words));
    }
}

fn ask_life(tool: u32, now: Life, given: &[f64]) -> Next {
    // A figure that is no count becomes one that the core refuses.
    let count = |figure: f64| if figure >= 0.0 && figure.fract() == 0.0 { figure as u32 } else { u32::MAX };
    match *given {
        [] => Next::Figure("tool-life-minutes", Some(now.minutes)),
        [_] => Next::Figure("tool-life-parts", Some(now.parts.into())),
        [_, _] => Next::Figure("tool-life-sister", Some(now.sister.into())),
        [minutes, parts, sister, ..] => {
            let life = (minutes != 0.0 || parts != 0.0).then(|| Life {
                minutes,
                parts: count(parts),
                sister: count(sister),
                ..now
            });
            Next::Done(Request::Cutting(CuttingRequest::SetLife { tool, life }))
        }
    }
}

fn figure_row(figure: Figure, state: &State, words: &Words) -> Row {
    let law = &state.cutting.law;
    let feed = [Figure::LeastFeed, Figure::BestFeed, Figure::MostFeed].iter().position(|it| *it == figure);
    let text = match feed.filter(|_| law[figure] == 0.0) {
        Some(index) => words.format("figure-worked-out", &[("value", words.number(law.feeds()[index], 3).into())]),
        None => words.short_number(law[figure]),
    };
    Row { name: topic(figure).into(), text: text.into(), detail: words.text(&topic(figure)).into(), ..Row::default() }
}

fn tool_row(tool: u32, state: &State, words: &Words) -> Row {
    let (life, name) = (state.cutting.lives.get(&tool), state.tables.tool_names.get(&tool));
    let told = |life: &Life| {
        let used = |key, used: f64, all: f64| {
            (all > 0.0).then(|| words.format(key, &[("used", used.into()), ("all", all.into())]))
        };
        let sister = (life.sister > 0).then(|| words.format("life-sister", &[("tool", life.sister.into())]));
        let minutes = used("life-minutes", (life.minutes_used * 10.0).floor() / 10.0, life.minutes);
        [minutes, used("life-parts", life.parts_made.into(), life.parts.into()), sister]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(" · ")
    };
    Row {
        name: format!("life-{tool}").into(),
        text: visible(format!("T{tool} {}", name.map_or("", String::as_str)).trim_end()),
        detail: life.map_or_else(|| words.text("life-none"), told).into(),
        tone: if life.is_some_and(Life::is_spent) { Tone::Warning } else { Tone::Quiet },
        ..Row::default()
    }
}

fn info(state: &State, words: &Words) -> String {
    let (cutting, [least, _, most]) = (&state.cutting, state.cutting.law.feeds());
    let Some(live) = cutting.live else {
        return match state.io.load {
            _ if !state.measures_load() => words.cause(&cutting::no_signal()),
            load => words.format("load-now", &[("load", load.map_or("–".into(), Into::into))]),
        };
    };
    let [feed, least, most] = [live.feed, least, most].map(|feed| words.number(feed, 3).into());
    let (force, set, depth) =
        (live.force.into(), cutting.law[Figure::Force].into(), words.number(live.depth, 1).into());
    let told = words.format(
        "load-live",
        &[("force", force), ("set", set), ("feed", feed), ("least", least), ("most", most), ("depth", depth)],
    );
    told + &live.pass.map(|pass| words.format("load-pass", &[("pass", pass.into())])).unwrap_or_default()
}
