//! The ftsp campaign coordinator.
