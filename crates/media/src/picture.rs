use std::io::BufReader;
use std::time::Duration;

use image::codecs::gif::GifDecoder;
use image::codecs::jpeg::JpegEncoder;
use image::codecs::webp::WebPDecoder;
use image::{AnimationDecoder, DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader};
use image::{Limits, RgbaImage};
use rea_engine::source::{MediaReader, limits};

use crate::{Ink, Undecodable, svg};

/// Past either of these, an animation shows only its first frame.
const ANIMATION_PIXELS: u64 = 12_000_000;
const ANIMATION_FRAMES: usize = 500;

/// As in browsers, a frame shorter than this is shown for `USUAL_FRAME`.
const SHORTEST_FRAME: Duration = Duration::from_millis(20);
const USUAL_FRAME: Duration = Duration::from_millis(100);

const PRINTED_QUALITY: u8 = 88;

type Reader = ImageReader<BufReader<Box<dyn MediaReader>>>;

pub struct DecodedPicture {
    /// The size in the file's own pixels, after any rotation that the file asks for.
    pub size: [f32; 2],
    /// Never empty.
    pub frames: Vec<(RgbaImage, Duration)>,
}

impl DecodedPicture {
    /// No frame is longer than `longest_side`. Text in an SVG is set in `fonts`.
    pub fn new(
        file: Box<dyn MediaReader>,
        longest_side: u32,
        fonts: &[&'static [u8]],
    ) -> Result<Self, Undecodable> {
        let reader = ImageReader::new(BufReader::new(file)).with_guessed_format()?;
        let frames = match reader.format() {
            None => return svg::draw(reader.into_inner(), longest_side, fonts),
            Some(ImageFormat::Gif) => animation(GifDecoder::new(reader.into_inner())?)?,
            Some(ImageFormat::WebP) => match WebPDecoder::new(reader.into_inner())? {
                decoder if decoder.has_animation() => animation(decoder)?,
                decoder => still(decoder)?,
            },
            Some(_) => still(decoder_of(reader)?)?,
        };
        let (first, _) = frames.first().ok_or(Undecodable::Damaged)?;
        let size = [first.width() as f32, first.height() as f32];
        let fit = |(mut image, delay): (DynamicImage, Duration)| {
            if image.width().max(image.height()) > longest_side {
                image = image.thumbnail(longest_side, longest_side);
            }
            (image.into_rgba8(), delay)
        };
        Ok(Self { size, frames: frames.into_iter().map(fit).collect() })
    }

    /// Its first frame on white paper, as a JPEG file.
    pub fn printed(&self) -> Result<Vec<u8>, Undecodable> {
        let (frame, _) = self.frames.first().ok_or(Undecodable::Damaged)?;
        let mut paper = RgbaImage::from_pixel(frame.width(), frame.height(), [255; 4].into());
        image::imageops::overlay(&mut paper, frame, 0, 0);
        let mut jpeg = Vec::new();
        JpegEncoder::new_with_quality(&mut jpeg, PRINTED_QUALITY).encode_image(&paper)?;
        Ok(jpeg)
    }

    /// The ink, if it is a drawing on nothing.
    pub fn ink(&self) -> Option<Ink> {
        Ink::of(&self.frames.first()?.0)
    }
}

/// Whether the file starts as a picture does. Damage further on is not found.
pub fn is_picture(file: Box<dyn MediaReader>) -> Result<(), Undecodable> {
    let reader = ImageReader::new(BufReader::new(file)).with_guessed_format()?;
    match reader.format() {
        None => svg::parse(reader.into_inner(), &[]).map(drop),
        Some(_) => allowed_pixels(&decoder_of(reader)?).map(drop),
    }
}

impl From<ImageError> for Undecodable {
    fn from(error: ImageError) -> Self {
        match error {
            ImageError::Limits(_) => Self::TooLarge,
            ImageError::Unsupported(_) => Self::NoPicture,
            _ => Self::Damaged,
        }
    }
}

fn memory_limits() -> Limits {
    let mut memory = Limits::default();
    memory.max_alloc = Some(8 * limits::IMAGE_PIXELS);
    memory
}

fn decoder_of(mut reader: Reader) -> Result<impl ImageDecoder, Undecodable> {
    reader.limits(memory_limits());
    Ok(reader.into_decoder()?)
}

/// The number of pixels that the header announces, if that is allowed.
fn allowed_pixels(decoder: &impl ImageDecoder) -> Result<u64, Undecodable> {
    let (width, height) = decoder.dimensions();
    match u64::from(width) * u64::from(height) {
        0 => Err(Undecodable::Damaged),
        pixels @ ..=limits::IMAGE_PIXELS => Ok(pixels),
        _ => Err(Undecodable::TooLarge),
    }
}

fn still(mut decoder: impl ImageDecoder) -> Result<Vec<(DynamicImage, Duration)>, Undecodable> {
    allowed_pixels(&decoder)?;
    let orientation = decoder.orientation();
    let mut image = DynamicImage::from_decoder(decoder)?;
    if let Ok(orientation) = orientation {
        image.apply_orientation(orientation);
    }
    Ok(vec![(image, Duration::ZERO)])
}

fn animation<'a>(
    mut decoder: impl ImageDecoder + AnimationDecoder<'a>,
) -> Result<Vec<(DynamicImage, Duration)>, Undecodable> {
    decoder.set_limits(memory_limits())?;
    let most = ((ANIMATION_PIXELS / allowed_pixels(&decoder)?) as usize).min(ANIMATION_FRAMES);
    let mut frames = Vec::new();
    for frame in decoder.into_frames().map_while(Result::ok).take(most + 1) {
        let delay = Some(Duration::from(frame.delay())).filter(|delay| *delay >= SHORTEST_FRAME);
        frames.push((frame.into_buffer().into(), delay.unwrap_or(USUAL_FRAME)));
    }
    if frames.len() > most {
        frames.truncate(1);
    }
    Ok(frames)
}
