//! Expressions that are worked out afresh wherever the preview goes.

use egui::Context;
use rea_analysis::watch;

use crate::app::stage::Stage;
use crate::app::variables::spelt;
use crate::app::work::{Outcome, Task, finished};

pub struct Watch {
    pub expression: String,
    /// Its value in words, once that is known.
    pub outcome: Option<Outcome<String>>,
}

#[derive(Default)]
pub struct Watches {
    list: Vec<Watch>,
    working: Option<Task<Vec<Watch>>>,
    /// The revision of the stage that was last asked.
    revision: Option<u64>,
}

impl Watches {
    pub fn list(&self) -> &[Watch] {
        &self.list
    }

    pub fn add(&mut self, expression: String) {
        self.list.push(Watch { expression, outcome: None });
        self.working = None;
        self.revision = None;
    }

    pub fn remove(&mut self, index: usize) {
        self.list.remove(index);
        self.working = None;
        self.revision = None;
    }

    pub fn catch_up(&mut self, ctx: &Context, stage: &Stage) {
        match finished(&mut self.working) {
            Some(Ok(list)) => self.list = list,
            Some(Err(why)) => {
                self.list.iter_mut().for_each(|it| it.outcome = Some(Err(why.clone())))
            }
            None => {}
        }
        let is_due =
            self.revision != Some(stage.session.revision()) && stage.reading().prompt().is_some();
        if !is_due || self.list.is_empty() || self.working.is_some() {
            return;
        }
        let expressions = Vec::from_iter(self.list.iter().map(|it| it.expression.clone()));
        let reading = stage.reading().without_past();
        let work_out = move |expression: String| {
            let outcome = Some(watch(&expression, &reading).map(|value| spelt(&value)));
            Watch { expression, outcome }
        };
        self.working =
            Some(Task::spawn(ctx, || Ok(expressions.into_iter().map(work_out).collect())));
        self.revision = Some(stage.session.revision());
    }
}
