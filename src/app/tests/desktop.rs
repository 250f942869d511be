use crate::app::{APP_ID, ICON};

#[test]
fn the_window_has_the_name_and_the_icon_of_its_desktop_entry() {
    let path = format!("{}/assets/{APP_ID}.desktop", env!("CARGO_MANIFEST_DIR"));
    let entry = std::fs::read_to_string(path).unwrap();
    for key in ["Icon", "StartupWMClass"] {
        assert!(entry.lines().any(|line| line == format!("{key}={APP_ID}")), "{key}");
    }
    assert_eq!(eframe::icon_data::from_png_bytes(ICON).unwrap().width, 256);
}
