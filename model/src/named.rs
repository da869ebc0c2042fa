//! An instance with what people need to talk about it.

use serde::{Deserialize, Serialize};

use crate::Instance;

/// An instance with its name, its user's labels and its picture. Solvers never see these.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NamedInstance {
    /// The catalogue's name, or the file's without its extension.
    pub name: String,
    /// The problem itself.
    pub instance: Instance,
    /// Where to draw each node: across, then up. A bare matrix has no picture.
    pub display: Option<Vec<[f64; 2]>>,
    /// The user's name for each node.
    pub labels: Option<Vec<String>>,
    /// The user's name for each family.
    pub family_labels: Option<Vec<String>>,
    /// What the user should be told about how the instance was read, a sentence each.
    pub notes: Vec<String>,
}

impl NamedInstance {
    /// Names an instance. If it has coordinates, it is drawn at them.
    pub fn new(name: impl Into<String>, instance: Instance) -> Self {
        let (name, display) = (name.into(), instance.costs().positions());
        Self { name, instance, display, labels: None, family_labels: None, notes: Vec::new() }
    }

    /// The user's name for a node, or else its number, from 0.
    pub fn label(&self, node: usize) -> String {
        let label = self.labels.as_ref().and_then(|labels| labels.get(node));
        label.cloned().unwrap_or_else(|| node.to_string())
    }

    /// The user's name for the family with this index, or else its number, from 1.
    pub fn family_label(&self, family: usize) -> String {
        let label = self.family_labels.as_ref().and_then(|labels| labels.get(family));
        label.cloned().unwrap_or_else(|| (family + 1).to_string())
    }
}
