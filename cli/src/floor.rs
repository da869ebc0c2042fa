//! The options that describe a warehouse's floor, in place of the lines of its file.

const HEADING: &str = "The floor";

#[derive(Clone, Default, clap::Args)]
pub struct FloorOptions {
    /// Each y at which a walker can change aisles, as in "0 10 20"
    #[arg(help_heading = HEADING, long, value_name = "LIST", allow_hyphen_values = true)]
    cross_aisles: Option<String>,
    /// The middle of every aisle, as in "0 3 6" or "0 to 57 by 3", so that both its faces share one
    #[arg(help_heading = HEADING, long, value_name = "LIST|each", allow_hyphen_values = true)]
    aisles: Option<String>,
    /// The axis that the aisles run along. With x, the cross-aisles are values of x [default: y]
    #[arg(help_heading = HEADING, long, value_name = "x|y")]
    aisles_along: Option<String>,
    /// The aisles that are walked only towards greater coordinates
    #[arg(help_heading = HEADING, long, value_name = "LIST|odd|even", allow_hyphen_values = true)]
    one_way_up: Option<String>,
    /// The aisles that are walked only towards lesser coordinates
    #[arg(help_heading = HEADING, long, value_name = "LIST|odd|even", allow_hyphen_values = true)]
    one_way_down: Option<String>,
    /// The aisles that are closed, or with AISLE@COORDINATE that cannot be passed there
    #[arg(help_heading = HEADING, long, value_name = "LIST", allow_hyphen_values = true)]
    blocked: Option<String>,
    /// How bins' codes say where they are, as in "{aisle}-{bay}-{level}"
    #[arg(help_heading = HEADING, long, value_name = "PATTERN")]
    bin_pattern: Option<String>,
    /// The distance from one aisle's middle to the next, for such codes
    #[arg(help_heading = HEADING, long, value_name = "LENGTH")]
    aisle_pitch: Option<String>,
    /// The distance from one bay to the next, for such codes
    #[arg(help_heading = HEADING, long, value_name = "LENGTH")]
    bay_pitch: Option<String>,
    /// What a stop on some levels costs, as the length that takes as long to walk: "3=5 4=9"
    #[arg(help_heading = HEADING, long, value_name = "LIST")]
    level_cost: Option<String>,
}

impl FloorOptions {
    /// Each option's key, and its value if it is given.
    pub fn all(&self) -> [(&'static str, &Option<String>); 10] {
        [
            ("cross-aisles", &self.cross_aisles),
            ("aisles", &self.aisles),
            ("aisles-along", &self.aisles_along),
            ("one-way-up", &self.one_way_up),
            ("one-way-down", &self.one_way_down),
            ("blocked", &self.blocked),
            ("bin-pattern", &self.bin_pattern),
            ("aisle-pitch", &self.aisle_pitch),
            ("bay-pitch", &self.bay_pitch),
            ("level-cost", &self.level_cost),
        ]
    }
}
