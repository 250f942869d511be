//! Hands out the story: as a package to a desktop, and bit by bit to a browser.

use std::io::{self, Read, Seek, SeekFrom};

use rea_engine::source::StoryPath;
use tokio::task::{spawn_blocking, yield_now};

use super::connection::Listener;
use crate::link::{LinkError, PIECE_BYTES};
use crate::protocol::{LARGEST_HELLO, Offer, PageOffer};
use crate::sockets::channel::Channel;

impl Listener {
    fn offer(&self) -> Offer {
        let roles = self.board.with(|board| board.overview.roles.clone());
        Offer { package: self.hosted.hash.clone(), bytes: self.hosted.bytes, roles }
    }

    pub async fn hand_out_package(&self, mut channel: Channel) -> Result<(), LinkError> {
        channel.sender.send(&self.offer()).await?;
        if channel.receiver.receive(LARGEST_HELLO).await? {
            for start in (0..self.hosted.bytes).step_by(PIECE_BYTES) {
                channel.sender.send_bytes(&self.hosted.piece(start, PIECE_BYTES)?).await?;
                yield_now().await;
            }
        }
        Ok(())
    }

    pub async fn hand_out_page(&self, mut channel: Channel) -> Result<(), LinkError> {
        let (packed, program) = (self.hosted.packed.clone(), self.hosted.book.program());
        let make = async || {
            let made = spawn_blocking(move || rea_store::bundle_for_group(&packed, &program));
            made.await?.map_err(io::Error::other)
        };
        let bundle = channel.sender.await_next(self.bundle.get_or_try_init(make)).await??;
        channel.sender.send(&PageOffer { offer: self.offer(), front: &self.hosted.front }).await?;
        channel.sender.send_bytes(bundle).await
    }

    /// As the package has it, and so still encrypted if it is behind a lock.
    pub async fn hand_out_file(
        &self,
        path: &StoryPath,
        mut channel: Channel,
    ) -> Result<(), LinkError> {
        let Ok(mut file) = self.hosted.packed.files.open(path) else {
            return channel.sender.send(&None::<u64>).await;
        };
        channel.sender.send(&file.seek(SeekFrom::End(0))?).await?;
        file.rewind()?;
        let mut piece = Vec::new();
        while file.by_ref().take(PIECE_BYTES as u64).read_to_end(&mut piece)? > 0 {
            channel.sender.send_bytes(&piece).await?;
            piece.clear();
            yield_now().await;
        }
        Ok(())
    }
}
