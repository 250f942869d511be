//! A story's external calls: asking the reader first, and making them off the interface thread.

use std::path::PathBuf;
use std::sync::Arc;

use egui::{Label, Panel, RichText, Ui};
use rea_engine::program::{Details, Value};
use rea_engine::runtime::{Action, Reading, Request};
use rea_net::fetch;
use rea_store::Consent;

use crate::app::command::AccessCommand;
use crate::app::dialog::{self, Dialog};
use crate::app::host::Host;
use crate::app::theme::{self, desk};
use crate::app::widgets;
use crate::app::work::{Task, finished};

pub struct Calls {
    path: PathBuf,
    finding: Option<Task<Option<Consent>>>,
    consent: Option<Consent>,
    /// Kept across an undo, so that making the same choice again does not repeat the call.
    under_way: Option<Call>,
    is_open: bool,
}

struct Call {
    turn: u32,
    request: Arc<Request>,
    reply: Task<Value>,
}

impl Calls {
    /// `key` is the story's, under which the reader's answer is kept.
    pub fn new(key: &str, host: &Host) -> Self {
        let path = Consent::path(&host.platform.data_folder, key);
        let file = path.clone();
        let finding = Some(host.disk.run(move || Consent::read(&file)));
        Self { path, finding, consent: None, under_way: None, is_open: false }
    }

    /// The command that opens the dialog, if the story has any use for it.
    pub fn command(reading: Option<&Reading>) -> Option<AccessCommand> {
        reading?.program().details.valid_endpoints().next().map(|_| AccessCommand::Calls)
    }

    pub fn open(&mut self) {
        self.is_open = true;
    }

    /// Call it before the page is drawn. Returns the reply that `reading` waits for, once it is in.
    pub fn ui(&mut self, ui: &mut Ui, reading: &Reading, host: &mut Host) -> Option<Action> {
        if let Some(found) = finished(&mut self.finding) {
            self.consent = host.notices.check(found).flatten();
        }
        if self.finding.is_some() {
            return None;
        }
        let details = &reading.program().details;
        if self.is_open {
            self.dialog(details, host);
        }
        let request = reading.request()?;
        let reply = match (request.endpoint(details), self.answer(details)) {
            (Err(_), _) | (_, Some(false)) => Value::Undefined,
            (Ok(endpoint), Some(true)) => {
                let reply = self.call(request, reading, host);
                if reply.is_none() {
                    waiting(ui, &endpoint.host());
                }
                reply?
            }
            (Ok(_), None) if self.is_open => return None,
            (Ok(_), None) => {
                self.ask(ui, details, host);
                return None;
            }
        };
        ui.request_repaint();
        Some(Action::Reply(reply))
    }

    fn answer(&self, details: &Details) -> Option<bool> {
        self.consent.as_ref()?.answer_for(details)
    }

    fn call(&mut self, request: &Arc<Request>, reading: &Reading, host: &Host) -> Option<Value> {
        let turn = reading.state().choices.turns;
        self.under_way.take_if(|it| it.turn != turn || it.request != *request);
        let call = self.under_way.get_or_insert_with(|| {
            let (program, sent) = (reading.program().clone(), request.clone());
            let reply = Task::spawn(&host.ctx, move || Ok(fetch(&program.details, &sent)));
            Call { turn, request: request.clone(), reply }
        });
        let reply = call.reply.poll()?.unwrap_or_default();
        self.under_way = None;
        Some(reply)
    }

    /// Asks for consent in a strip under the page, so that the story stays in view.
    fn ask(&mut self, ui: &mut Ui, details: &Details, host: &mut Host) {
        let frame = widgets::banner_frame(ui).inner_margin(desk::GAP);
        Panel::bottom("consent").resizable(false).frame(frame).show(ui, |ui| {
            let side = (ui.available_width() - desk::DIALOG_WIDTH).max(0.0) / 2.0;
            ui.horizontal_top(|ui| {
                ui.add_space(side);
                ui.vertical(|ui| {
                    ui.set_max_width(desk::DIALOG_WIDTH.min(ui.available_width()));
                    let title = RichText::new("This story would like to use the internet");
                    widgets::status(ui, title.heading());
                    addresses(ui, details);
                    ui.weak("It goes on either way. You can change your mind in the Story menu.");
                    if let Some(allowed) = ui.horizontal(choice).inner {
                        self.decide(details, allowed, host);
                    }
                });
            });
        });
    }

    fn dialog(&mut self, details: &Details, host: &mut Host) {
        let shown = Dialog::new("Internet access").show(&host.ctx, |ui| {
            addresses(ui, details);
            ui.label(match self.answer(details) {
                Some(true) => "You have allowed this.",
                Some(false) => "You have not allowed this.",
                None => "You have not been asked yet.",
            });
            dialog::buttons(ui, |ui| (choice(ui), ui.button("Close").clicked()))
        });
        let (allowed, is_closed) = shown.inner;
        if let Some(allowed) = allowed {
            self.decide(details, allowed, host);
        }
        if allowed.is_some() || is_closed || shown.is_dismissed {
            self.is_open = false;
            host.ctx.request_repaint();
        }
    }

    fn decide(&mut self, details: &Details, allowed: bool, host: &mut Host) {
        let consent = self.consent.insert(Consent::new(details, allowed)).clone();
        let path = self.path.clone();
        host.queue_job(move || {
            let failed = |cause| format!("cannot keep your answer in {}: {cause}", path.display());
            consent.write(&path).map_err(failed)
        });
        host.ctx.request_repaint();
    }
}

fn addresses(ui: &mut Ui, details: &Details) {
    ui.label("The story may call only these. Each will see your IP address.");
    ui.add_space(desk::ROW_MARGIN);
    let area = dialog::scroll_area(ui, desk::ADDRESSES_HEIGHT_SHARE).auto_shrink([false, true]);
    area.show(ui, |ui| {
        for endpoint in details.valid_endpoints() {
            ui.scope(|ui| {
                ui.spacing_mut().item_spacing.y = desk::TOOL_GAP;
                ui.add(Label::new(RichText::new(endpoint.url.as_str()).monospace()).wrap());
                ui.weak(match &endpoint.params[..] {
                    [] => "Sends nothing from your reading".into(),
                    params => format!("May send: {}", params.join(", ")),
                });
            });
            ui.add_space(desk::ROW_MARGIN);
        }
    });
}

/// Neither button is primary, so that the reader is not nudged either way.
fn choice(ui: &mut Ui) -> Option<bool> {
    let (allows, refuses) = (ui.button("Allow").clicked(), ui.button("Don’t allow").clicked());
    (allows || refuses).then_some(allows)
}

fn waiting(ui: &mut Ui, host: &str) {
    let frame = widgets::banner_frame(ui).fill(theme::palette(ui.ctx()).page);
    Panel::bottom("call").resizable(false).show_separator_line(false).frame(frame).show(ui, |ui| {
        let words = RichText::new(format!("Waiting for {host}…")).weak();
        ui.vertical_centered(|ui| widgets::status(ui, words));
    });
}
