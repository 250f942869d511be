//! A story read by a few made-up readers side by side, with no network.

use std::sync::Arc;

use egui::{Align, CentralPanel, ComboBox, Context, Layout, Rect, TextEdit, Ui, UiBuilder};
use rea_engine::program::Name;
use rea_engine::runtime::World;
use rea_engine::story::{Book, Story};
use rea_net::{GroupOptions, HostCommand, Role, Server};

use super::guest::{Caller, GuestStage};
use super::{parts, waker};
use crate::app::host::Host;
use crate::app::stage::Stage;
use crate::app::theme::{self, group};
use crate::app::widgets;
use crate::app::work::{self, Outcome, Task, finished};

const NAMES: [&str; 4] = ["Ann", "Ben", "Cleo", "Dev"];
const FEWEST: usize = 2;

struct Actor {
    /// Stays the same when those beside it come and go.
    number: usize,
    name: String,
    /// The name as it is being typed.
    typed: String,
    role: Option<Name>,
    stage: Option<GuestStage>,
}

enum Change {
    Name,
    Role(Name),
    Remove,
}

#[derive(Default)]
pub struct Rehearsal {
    opening: Option<Task<Book>>,
    failure: Option<String>,
    server: Option<Server>,
    roles: Vec<Role>,
    /// Holds the writer's stand-in replies to external calls.
    world: World,
    cast: Vec<Actor>,
    /// The number of the one who was last clicked.
    in_front: usize,
}

impl Rehearsal {
    pub fn new(story: Story, world: &World, ctx: &Context) -> Self {
        let mut rehearsal = Self::default();
        (0..FEWEST).for_each(|_| rehearsal.add_reader(ctx));
        rehearsal.restart(story, world, ctx);
        rehearsal
    }

    /// Starts the story again with the same readers.
    pub fn restart(&mut self, story: Story, world: &World, ctx: &Context) {
        self.world = world.clone();
        let open = move || Book::open(story).map_err(|error| error.to_string());
        self.opening = Some(Task::spawn(ctx, open));
    }

    pub fn has_room(&self) -> bool {
        self.cast.len() < NAMES.len()
    }

    /// Adds a reader, who joins the running story as a latecomer.
    pub fn add_reader(&mut self, ctx: &Context) {
        let is_free = |name: &&str| self.cast.iter().all(|it| !it.name.eq_ignore_ascii_case(name));
        let number =
            (0..NAMES.len()).find(|number| self.cast.iter().all(|it| it.number != *number));
        if let Some((number, name)) = number.zip(NAMES.into_iter().find(is_free)) {
            let (name, typed) = (name.into(), name.into());
            self.cast.push(Actor { number, name, typed, role: None, stage: None });
            self.seat(self.cast.len() - 1, ctx);
        }
    }

    pub fn silence(&mut self) {
        self.stages().for_each(Stage::silence);
    }

    pub fn restore_sounds(&mut self) {
        self.stages().for_each(|stage| stage.session.restore_sounds());
    }

    fn stages(&mut self) -> impl Iterator<Item = &mut Stage> {
        self.cast.iter_mut().filter_map(|actor| actor.stage.as_mut()?.stage_mut())
    }

    fn begin(&mut self, book: Outcome<Arc<Book>>, ctx: &Context) {
        self.end();
        let start = |book| {
            let server = Server::rehearse(book, GroupOptions::default(), waker(ctx));
            server.map_err(|cause| format!("cannot start the preview: {cause}"))
        };
        self.server = book.and_then(start).map_err(|it| self.failure = Some(it)).ok();
        self.roles = self.server.iter().flat_map(|it| it.overview().roles.clone()).collect();
        (0..self.cast.len()).for_each(|index| self.seat(index, ctx));
        if let Some(server) = &self.server {
            server.order(HostCommand::Begin);
        }
    }

    fn end(&mut self) {
        self.failure = None;
        self.cast.iter_mut().for_each(|actor| actor.stage = None);
        if let Some(server) = self.server.take() {
            work::spawn("rehearsal", move || drop(server));
        }
    }

    /// Joins a reader to the server, in their last role if it is free, or else the least taken.
    fn seat(&mut self, index: usize, ctx: &Context) {
        let Some(server) = &self.server else { return };
        let (earlier, wanted) = (&self.cast[..index], self.cast[index].role.as_ref());
        let free = self.roles.iter().map(|role| counted(role, earlier)).filter(Role::is_free);
        let role = free.min_by_key(|role| (Some(&role.id) != wanted, role.taken)).map(|it| it.id);
        let (actor, caller) = (&mut self.cast[index], Caller::StandIns(self.world.clone().into()));
        let guest = server.local_guest(&actor.name, role.clone(), waker(ctx));
        actor.role = role;
        actor.stage = Some(GuestStage::new(guest, actor.number + 1, caller));
    }

    fn change(&mut self, index: usize, change: Change, ctx: &Context) {
        let Some(server) = &self.server else { return };
        match change {
            Change::Remove => {
                let actor = self.cast.remove(index);
                // A refused reader has no seat, and their name may belong to another reader.
                if actor.stage.is_some_and(|stage| !stage.has_ended()) {
                    server.order(HostCommand::Remove(actor.name.into()));
                }
                self.in_front = self.cast[0].number;
                return;
            }
            Change::Name => self.cast[index].name = self.cast[index].typed.clone(),
            Change::Role(id) => {
                let role = self.roles.iter().find(|role| role.id == id);
                let is_full = role.is_some_and(|role| !counted(role, &self.cast).is_free());
                let holder = self.cast.iter().rposition(|it| it.role.as_ref() == Some(&id));
                let given_up = self.cast[index].role.replace(id);
                if let Some(holder) = holder.filter(|_| is_full) {
                    self.cast[holder].role = given_up;
                }
            }
        }
        self.begin(Ok(server.book().clone()), ctx);
    }

    pub fn ui(&mut self, ui: &mut Ui, host: &mut Host) {
        if let Some(book) = finished(&mut self.opening) {
            self.begin(book.map(Arc::new), &host.ctx);
        }
        if self.server.is_none() {
            let words = self.failure.as_deref().map_or("Opening…".into(), widgets::sentence);
            ui.centered_and_justified(|ui| ui.weak(words));
            return;
        }
        let room = ui.available_rect_before_wrap();
        let count = self.cast.len();
        let mut change = None;
        let edge =
            |index: usize| (room.left() + room.width() * index as f32 / count as f32).round();
        for (index, actor) in self.cast.iter_mut().enumerate() {
            let rect = Rect::from_x_y_ranges(edge(index)..=edge(index + 1), room.y_range());
            let id = ui.make_persistent_id(("reader", actor.number));
            let mut column = ui.new_child(UiBuilder::new().scope_id(id).max_rect(rect));
            column.shrink_clip_rect(rect);
            if column.rect_contains_pointer(rect) && ui.input(|it| it.pointer.any_pressed()) {
                self.in_front = actor.number;
            }
            widgets::ruled_header(&mut column, "", |ui| {
                let asked = actor.header(ui, &self.roles, count, host);
                change = change.take().or(asked.map(|it| (index, it)));
            });
            if let Some(stage) = &mut actor.stage {
                let in_front = self.in_front == actor.number;
                CentralPanel::no_frame().show(&mut column, |ui| stage.ui(ui, host, in_front));
            }
            if index > 0 {
                let pen = (theme::HAIRLINE, theme::palette(ui.ctx()).line);
                ui.painter().vline(rect.left(), rect.y_range(), pen);
            }
        }
        if let Some((index, change)) = change {
            self.change(index, change, &host.ctx);
            ui.request_repaint();
        }
    }
}

impl Drop for Rehearsal {
    fn drop(&mut self) {
        self.end();
    }
}

impl Actor {
    fn header(
        &mut self,
        ui: &mut Ui,
        roles: &[Role],
        readers: usize,
        host: &mut Host,
    ) -> Option<Change> {
        let remove = (readers > FEWEST).then(|| {
            let button = ui.add(widgets::flat_button("×"));
            let button = button.accessible_name(format!("Remove {}", self.name));
            button.on_hover_text("Remove this reader")
        });
        let own = ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            let change = self.name_field(ui).or(self.role_list(ui, roles));
            if let Some(stage) = &mut self.stage {
                stage.tools(ui, host);
            }
            change
        });
        own.inner.or(remove.filter(|button| button.clicked()).map(|_| Change::Remove))
    }

    fn name_field(&mut self, ui: &mut Ui) -> Option<Change> {
        let field = TextEdit::singleline(&mut self.typed).id_salt("name");
        let field = ui.add(field.desired_width(group::NAME_FIELD));
        let field = field.accessible_name(format!("Name of reader {}", self.number + 1));
        if !field.on_hover_text("Changing it restarts the story.").lost_focus() {
            return None;
        }
        self.typed = Vec::from_iter(self.typed.split_whitespace()).join(" ");
        if self.typed.is_empty() {
            self.typed = self.name.clone();
        }
        (self.typed != self.name).then_some(Change::Name)
    }

    fn role_list(&self, ui: &mut Ui, roles: &[Role]) -> Option<Change> {
        roles.first()?;
        let own = parts::role_name(roles, self.role.as_ref()).unwrap_or("No role".into());
        let list = ComboBox::from_id_salt("role").selected_text(own).width(group::NAME_FIELD);
        let mut picked = self.role.clone();
        let shown = list.truncate().show_ui(ui, |ui| {
            for role in roles {
                let name = widgets::capitalised(&role.name);
                ui.selectable_value(&mut picked, Some(role.id.clone()), name);
            }
        });
        let list = shown.response.accessible_name(format!("Role of {}", self.name));
        list.on_hover_text("Changing it restarts the story. A role that is taken is swapped.");
        picked.filter(|id| Some(id) != self.role.as_ref()).map(Change::Role)
    }
}

/// `role` as it stands with just these readers.
fn counted(role: &Role, cast: &[Actor]) -> Role {
    let taken = cast.iter().filter(|actor| actor.role.as_ref() == Some(&role.id)).count();
    Role { taken, ..role.clone() }
}
