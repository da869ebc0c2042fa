//! All that is stored of an instance for people, and that no solver of ours sees.

use ftsp_model::floor::FloorPlan;
use ftsp_model::{Instance, NamedInstance, UserColumns, UserRow};
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Presentation {
    display: Option<Vec<[f64; 2]>>,
    labels: Option<Vec<String>>,
    family_labels: Option<Vec<String>>,
    unit: Option<String>,
    #[serde(default)]
    on_globe: bool,
    #[serde(default)]
    columns: UserColumns,
    floor: Option<FloorPlan>,
}

impl Presentation {
    /// A named instance's three parts.
    pub fn split(named: NamedInstance) -> (String, Instance, Self) {
        let NamedInstance {
            display, labels, family_labels, unit, on_globe, columns, floor, ..
        } = named;
        (
            named.name,
            named.instance,
            Self { display, labels, family_labels, unit, on_globe, columns, floor },
        )
    }

    pub fn of(self, name: String, instance: Instance) -> NamedInstance {
        let Self { display, labels, family_labels, unit, on_globe, columns, floor } = self;
        let bare = NamedInstance::new(name, instance);
        let on_globe = on_globe || bare.on_globe;
        NamedInstance { display, labels, family_labels, unit, on_globe, columns, floor, ..bare }
    }

    /// Whether it speaks of exactly this instance's nodes and families.
    pub fn fits(&self, instance: &Instance) -> bool {
        let (nodes, families) = (instance.nodes(), instance.families().len());
        let row_fits = |row: &UserRow| {
            row.node < nodes
                && row.family.is_none_or(|family| family < families)
                && row.cells.len() == self.columns.headings.len()
        };
        self.display.as_ref().is_none_or(|it| it.len() == nodes)
            && self.labels.as_ref().is_none_or(|it| it.len() == nodes)
            && self.family_labels.as_ref().is_none_or(|it| it.len() == families)
            && self.columns.rows.iter().all(row_fits)
    }
}
