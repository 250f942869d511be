mod hard_locks;
mod packages;
