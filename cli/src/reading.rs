//! The options that say how an instance's file is read.

use std::path::Path;

use ftsp_formats::ReadOptions;

use crate::failure::BadInput;
use crate::floor::FloorOptions;

const HEADING: &str = "Reading the instance's file";

// Each is also a line above a table's header, which it overrides.
#[derive(Clone, Default, clap::Args)]
pub struct Reading {
    /// How places are measured: a metric such as euclidean or great-circle, or aisles
    #[arg(help_heading = HEADING, long, value_name = "NAME")]
    distance: Option<String>,
    /// The file or sheet that holds the costs between a table's places
    #[arg(help_heading = HEADING, long, value_name = "FILE")]
    matrix: Option<String>,
    /// Where the route starts
    #[arg(help_heading = HEADING, long, value_name = "NAME|none", allow_hyphen_values = true)]
    depot: Option<String>,
    /// Where the route ends, if it does not return
    #[arg(help_heading = HEADING, long, value_name = "NAME|anywhere", allow_hyphen_values = true)]
    end: Option<String>,
    /// Which column is the name, x, y, latitude, longitude, family, stock, pieces, price and so on, by its heading or its
    /// number. With ROLE=none, no column is. Give it once for each role
    #[arg(help_heading = HEADING, long, value_name = "ROLE=HEADING")]
    column: Vec<String>,
    /// The line that the header is on
    #[arg(help_heading = HEADING, long, value_name = "LINE|none")]
    header: Option<String>,
    /// The sheet of a workbook
    #[arg(help_heading = HEADING, long, value_name = "NAME")]
    sheet: Option<String>,
    /// The text's encoding, such as windows-1252 [default: UTF-8, or as its byte-order mark says]
    #[arg(help_heading = HEADING, long, value_name = "LABEL")]
    encoding: Option<String>,
    /// The decimal mark. The other one groups thousands
    #[arg(help_heading = HEADING, long, value_name = "point|comma")]
    decimal: Option<String>,
    /// The cost that stands for a leg that does not exist
    #[arg(help_heading = HEADING, long, value_name = "VALUE|none", allow_hyphen_values = true)]
    no_leg: Option<String>,
    /// Whether a leg that is listed in one direction also holds in the other
    #[arg(help_heading = HEADING, long, value_name = "one-way|two-way")]
    legs: Option<String>,
    /// What one unit of travel costs, in the money of an order's prices [default: 1]
    #[arg(help_heading = HEADING, long, value_name = "COST")]
    rate: Option<String>,
    /// In a TSPLIB file with families, use the header's distances, not the literature's Euclidean ones
    #[arg(help_heading = HEADING, long)]
    header_metric: bool,
    /// The file or sheet that describes the floor: by the options below, or as a table of walkways
    #[arg(help_heading = "The floor", long, value_name = "FILE")]
    floor: Option<String>,
    #[command(flatten)]
    floor_options: FloorOptions,
}

impl Reading {
    pub fn options(&self) -> Result<ReadOptions, BadInput> {
        // A shell completes a path from its own folder, where a table's line starts from the table's.
        let [matrix, floor] = [&self.matrix, &self.floor].map(|file| {
            let here = file.as_ref().and_then(|file| Path::new(file).canonicalize().ok());
            here.map(|path| path.to_string_lossy().into_owned()).or(file.clone())
        });
        let single = [
            ("distance", &self.distance),
            ("floor", &floor),
            ("matrix", &matrix),
            ("depot", &self.depot),
            ("end", &self.end),
            ("header", &self.header),
            ("sheet", &self.sheet),
            ("encoding", &self.encoding),
            ("decimal", &self.decimal),
            ("no-leg", &self.no_leg),
            ("legs", &self.legs),
            ("rate", &self.rate),
        ];
        let single = single.into_iter().chain(self.floor_options.all());
        let single = single.filter_map(|(key, value)| Some((key, value.as_ref()?)));
        let mut options = ReadOptions::default();
        options.header_metric = self.header_metric;
        for (key, value) in single.chain(self.column.iter().map(|value| ("column", value))) {
            options.set(key, value).map_err(|error| BadInput(format!("--{key}: {error}")))?;
        }
        Ok(options)
    }
}
