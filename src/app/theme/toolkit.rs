//! Applies the theme to egui's own widgets.

use egui::style::{ScrollAnimation, ScrollStyle, WidgetVisuals};
use egui::{FontId, Margin, Shadow, Stroke, TextStyle, Theme, ThemePreference, vec2};

use super::*;

/// Sets the fonts, and the look of egui's own widgets in light and in dark.
pub fn install(ctx: &egui::Context) {
    super::fonts::install(ctx);
    ctx.options_mut(|options| {
        options.fallback_theme = Theme::Light;
        // Ctrl+Plus and Ctrl+Minus change the text size instead.
        options.zoom_with_keyboard = false;
    });
    ctx.all_styles_mut(|style| {
        style.text_styles.extend([
            (TextStyle::Small, FontId::proportional(12.0)),
            (TextStyle::Body, FontId::proportional(14.0)),
            (TextStyle::Button, FontId::proportional(14.0)),
            (TextStyle::Heading, Face::Serif.bold(22.0)),
            (TextStyle::Monospace, FontId::monospace(13.0)),
        ]);
        set_spacing(&mut style.spacing);
    });
    apply(ctx, Look::default());
}

pub fn apply(ctx: &egui::Context, new: Look) {
    let old = look(ctx);
    look::keep(ctx, new);
    ctx.set_theme(match new.palette {
        None => ThemePreference::System,
        Some(Palette { dark: true, .. }) => ThemePreference::Dark,
        Some(Palette { dark: false, .. }) => ThemePreference::Light,
    });
    for (theme, usual) in [(Theme::Light, PAPER), (Theme::Dark, DARK)] {
        let palette = new.palette.filter(|it| it.dark == usual.dark).unwrap_or(usual);
        ctx.style_mut_of(theme, |style| set_colors(&mut style.visuals, &palette));
    }
    if new.reduces_motion != old.reduces_motion {
        let usual = egui::Style::default();
        ctx.all_styles_mut(|style| {
            style.animation_time = if new.reduces_motion { 0.0 } else { usual.animation_time };
            style.scroll_animation =
                if new.reduces_motion { ScrollAnimation::none() } else { usual.scroll_animation };
        });
    }
}

/// A menu bar with room around its entries. egui's own ignores the style's padding.
pub fn menu_bar() -> egui::MenuBar {
    fn roomy(style: &mut egui::Style) {
        egui::containers::menu::menu_style(style);
        style.spacing.button_padding = vec2(10.0, 4.0);
        style.spacing.item_spacing = vec2(2.0, 2.0);
    }
    egui::MenuBar::new().style(roomy).config(egui::containers::menu::MenuConfig::new().style(roomy))
}

fn set_spacing(spacing: &mut egui::Spacing) {
    spacing.item_spacing = vec2(8.0, 6.0);
    spacing.button_padding = vec2(12.0, 5.0);
    spacing.interact_size.y = 26.0;
    spacing.window_margin = Margin::same(18);
    spacing.menu_margin = Margin::same(8);
    spacing.icon_width = 16.0;
    spacing.icon_spacing = 6.0;
    spacing.scroll = ScrollStyle {
        floating_width: 4.0,
        handle_min_length: 32.0,
        dormant_handle_opacity: 0.2,
        active_handle_opacity: 0.3,
        interact_handle_opacity: 0.55,
        active_background_opacity: 0.0,
        ..ScrollStyle::floating()
    };
}

fn set_colors(visuals: &mut egui::Visuals, palette: &Palette) {
    let widget = |fill: Color32, outline: Stroke| WidgetVisuals {
        bg_fill: fill,
        weak_bg_fill: fill,
        bg_stroke: outline,
        corner_radius: CORNER_RADIUS.into(),
        fg_stroke: Stroke::new(1.5, palette.ink),
        expansion: 0.0,
    };
    let line = Stroke::new(HAIRLINE, palette.line);
    visuals.widgets.noninteractive = widget(palette.desk, line);
    // `bg_fill` is for check boxes and sliders, which must show without an outline.
    visuals.widgets.inactive =
        WidgetVisuals { bg_fill: palette.line, ..widget(palette.raised, line) };
    visuals.widgets.hovered = widget(palette.hover, Stroke::new(HAIRLINE, palette.faint_ink));
    visuals.widgets.open = widget(palette.hover, line);
    // egui also uses `active` for focus, and menus have no outlines, so the fill shows it too.
    visuals.widgets.active = widget(palette.selection, Stroke::new(FOCUS_RING, palette.accent));

    visuals.selection.bg_fill = palette.selection;
    visuals.selection.stroke = Stroke::new(1.5, palette.accent);
    visuals.text_cursor.stroke = Stroke::new(2.0, palette.accent);
    // A blinking caret would keep an idle window drawing.
    visuals.text_cursor.blink = false;
    visuals.weak_text_color = Some(palette.faint_ink);
    visuals.hyperlink_color = palette.accent;
    visuals.warn_fg_color = palette.warning;
    visuals.error_fg_color = palette.error;
    visuals.panel_fill = palette.desk;
    visuals.window_fill = palette.page;
    visuals.extreme_bg_color = palette.page;
    visuals.faint_bg_color = palette.raised;
    visuals.code_bg_color = palette.raised;

    let color = Color32::from_black_alpha(if palette.dark { 110 } else { 28 });
    visuals.window_stroke = line;
    visuals.window_corner_radius = (2 * CORNER_RADIUS).into();
    visuals.menu_corner_radius = (CORNER_RADIUS + 2).into();
    visuals.window_shadow = Shadow { offset: [0, 8], blur: 28, spread: 0, color };
    visuals.popup_shadow = Shadow { offset: [0, 4], blur: 14, spread: 0, color };
}
