//! The stateless ftsp worker.
