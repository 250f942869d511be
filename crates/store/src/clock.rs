//! The time, which the runtime has to be told.

use rea_engine::runtime::World;

/// The world as this computer knows it: the time, and nothing else.
pub fn world_now() -> World {
    let (mut world, now) = (World::default(), jiff::ZonedDateTime::now());
    world.now = now.datetime();
    world.zone = Some(now.time_zone().clone());
    world
}
