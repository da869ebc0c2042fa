//! Decoded instances, kept at hand for checking tours.

use std::collections::HashMap;

use ftsp_model::{Costs, Instance};
use ftsp_shared::blob;
use sqlx::PgConnection;

use crate::Error;

/// The costs that may be held before the cache starts over: some 30 of the benchmark's largest
/// matrices, where a campaign works on a few instances at a time.
const MAX_BYTES: usize = 48 << 20;

#[derive(Default)]
pub struct InstanceCache {
    instances: HashMap<i32, Instance>,
    bytes: usize,
}

impl InstanceCache {
    pub async fn get(&mut self, db: &mut PgConnection, id: i32) -> Result<&Instance, Error> {
        if !self.instances.contains_key(&id) {
            if self.bytes > MAX_BYTES {
                *self = Self::default();
            }
            let data = sqlx::query_scalar("SELECT data FROM instances WHERE id = $1").bind(id);
            let data: Vec<u8> = data.fetch_one(db).await?;
            let instance: Instance = blob::decode(&data).map_err(Error::Instance)?;
            self.bytes += match instance.costs() {
                Costs::Matrix(matrix) => size_of_val(matrix.as_slice()),
                _ => instance.nodes() * size_of::<(ftsp_model::Point, usize, usize)>(),
            };
            self.instances.insert(id, instance);
        }
        Ok(&self.instances[&id])
    }
}
