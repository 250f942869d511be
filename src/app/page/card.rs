//! The pop-up that shows a card.

use std::rc::Rc;

use egui::{FontId, Image, Popup, PopupCloseBehavior, RectAlign, Response, RichText, Role};
use egui::{SetOpenCommand, Ui, WidgetInfo};

use crate::app::media::{PictureState, StoryMedia};
use crate::app::theme::{CORNER_RADIUS, Face, desk};
use crate::app::widgets;
use crate::program::{Media, Name};
use crate::runtime::CardView;

/// Finds a card as it is now, by its id.
pub type Cards<'a> = dyn Fn(&Name) -> Rc<CardView> + 'a;

/// The card that `toggled` opens and closes at `anchor`. It is looked up only while it is open.
pub fn popup(
    anchor: &Response,
    toggled: bool,
    side: RectAlign,
    media: &mut StoryMedia,
    card: impl FnOnce() -> Rc<CardView>,
) {
    let popup = Popup::from_response(anchor);
    // It would hide whatever the keyboard has gone on to.
    let focus = anchor.ctx.memory(|memory| memory.focused());
    if anchor.lost_focus() && focus.is_some() {
        Popup::close_id(&anchor.ctx, popup.get_id());
    }
    popup
        .open_memory(toggled.then_some(SetOpenCommand::Toggle))
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
        .align(side)
        .gap(desk::POPUP_GAP)
        .frame(widgets::popup_frame(&anchor.ctx))
        .show(|ui| widgets::popup_body(ui, desk::CARD_WIDTH, |ui| face(ui, &card(), media)));
}

fn face(ui: &mut Ui, card: &CardView, media: &mut StoryMedia) {
    let serif = |text: &str, italic| {
        let font = FontId::new(desk::CARD_TEXT_SIZE, Face::Serif.family(false, italic));
        RichText::new(text).font(font)
    };
    let field = |wanted: &str| card.fields.iter().find(|(name, _)| name == wanted).map(|it| &it.1);
    if let Some(image) = &card.image {
        picture(ui, image, media);
    }
    let name = ui.heading(card.name.as_str());
    name.widget_info(|| WidgetInfo::labeled(Role::Heading, true, &card.name));
    if let Some(title) = field("title") {
        ui.label(serif(title, true).weak());
    }
    if let Some(description) = field("description") {
        ui.label(serif(description, false));
    }
    let mut others =
        card.fields.iter().filter(|(name, _)| name != "title" && name != "description").peekable();
    if others.peek().is_some() {
        ui.separator();
    }
    ui.spacing_mut().interact_size.y = 0.0;
    for (name, value) in others {
        ui.horizontal_wrapped(|ui| {
            ui.weak(widgets::capitalised(&name.replace("_", " ")));
            ui.label(value.as_str());
        });
    }
}

fn picture(ui: &mut Ui, image: &Media, media: &mut StoryMedia) {
    let PictureState::Ready(picture) = media.picture(ui.ctx(), image) else { return };
    let scale = (desk::CARD_WIDTH / picture.size.x).min(desk::CARD_PICTURE_HEIGHT / picture.size.y);
    let (texture, lasts) = picture.frame_at(ui.input(|input| input.time));
    let shown = Image::new((texture, picture.size * scale.min(1.0))).corner_radius(CORNER_RADIUS);
    ui.vertical_centered(|ui| ui.add(shown.alt_text(image.text.as_str())));
    if let Some(duration) = lasts {
        ui.request_repaint_after(duration);
    }
}
