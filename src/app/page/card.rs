//! The pop-up that shows a card.

use std::sync::Arc;

use egui::{Popup, PopupCloseBehavior, RectAlign, Response, RichText, Role};
use egui::{SetOpenCommand, TextWrapMode, Ui, WidgetInfo};
use rea_engine::program::{Align, Media, Name, Style};
use rea_engine::runtime::CardView;

use super::draw::styled_label;
use super::text::Setting;
use crate::app::media::{PictureState, StoryMedia};
use crate::app::theme::{self, CORNER_RADIUS, Typeset, desk};
use crate::app::widgets;

/// Finds a card as it is now, by its id.
pub type Cards<'a> = dyn Fn(&Name) -> Arc<CardView> + 'a;

/// The card that `toggled` opens and closes at `anchor`. It is looked up only while it is open.
pub fn popup(
    anchor: &Response,
    toggled: bool,
    side: RectAlign,
    media: &mut StoryMedia,
    card: impl FnOnce() -> Arc<CardView>,
) {
    let popup = Popup::from_response(anchor);
    // Close the card when the focus moves on, or it would hide the newly focused widget.
    let focus = anchor.ctx.memory(|memory| memory.focused());
    if anchor.lost_focus() && focus.is_some() {
        Popup::close_id(&anchor.ctx, popup.get_id());
    }
    let width = desk::CARD_WIDTH * theme::look(&anchor.ctx).typeset.scale.max(1.0);
    popup
        .open_memory(toggled.then_some(SetOpenCommand::Toggle))
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
        .align(side)
        .gap(desk::POPUP_GAP)
        .frame(widgets::popup_frame(&anchor.ctx))
        .show(|ui| widgets::popup_body(ui, width, |ui| face(ui, &card(), media)));
}

fn face(ui: &mut Ui, card: &CardView, media: &mut StoryMedia) {
    let Typeset { scale, face, .. } = theme::look(ui.ctx()).typeset;
    let setting = |ui: &Ui, size: f32, italic| Setting {
        size: size * scale,
        line_height: (size * scale * desk::CARD_LINE / desk::CARD_TEXT_SIZE).round(),
        width: ui.available_width(),
        face,
        style: Style { italic, ..Style::default() },
        align: Align::Left,
        right_to_left: false,
    };
    let palette = theme::palette(ui.ctx());
    let add = |ui: &mut Ui, text| widgets::story_label(ui, text, TextWrapMode::Wrap);
    let field = |wanted: &str| card.fields.iter().find(|(name, _)| name == wanted).map(|it| &it.1);
    if let Some(image) = &card.image {
        picture(ui, image, media);
    }
    let font = face.bold(desk::CARD_NAME_SIZE * scale * face.scale());
    let name = add(ui, RichText::new(widgets::capitalised(&card.name)).font(font));
    name.widget_info(|| WidgetInfo::labeled(Role::Heading, true, &card.name));
    if let Some(title) = field("title") {
        styled_label(ui, title, setting(ui, desk::CARD_TEXT_SIZE, true), palette.faint_ink);
    }
    if let Some(description) = field("description") {
        styled_label(ui, description, setting(ui, desk::CARD_TEXT_SIZE, false), palette.ink);
    }
    let mut others =
        card.fields.iter().filter(|(name, _)| name != "title" && name != "description").peekable();
    if others.peek().is_some() {
        ui.separator();
    }
    ui.spacing_mut().interact_size.y = 0.0;
    for (name, value) in others {
        ui.horizontal(|ui| {
            ui.weak(widgets::capitalised(&name.replace("_", " ")));
            styled_label(ui, value, setting(ui, desk::CARD_DETAIL_SIZE, false), palette.ink);
        });
    }
}

fn picture(ui: &mut Ui, image: &Media, media: &mut StoryMedia) {
    let PictureState::Ready(picture) = media.picture(ui.ctx(), image) else { return };
    let scale = (desk::CARD_WIDTH / picture.size.x).min(desk::CARD_PICTURE_HEIGHT / picture.size.y);
    let shown = super::image_on_show(ui, &picture, picture.size * scale.min(1.0))
        .corner_radius(CORNER_RADIUS);
    ui.vertical_centered(|ui| ui.add(shown.alt_text(image.text.as_str())));
}
