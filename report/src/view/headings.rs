//! What people read above a column whose name is for programs.

const HEADINGS: [(&str, &str); 24] = [
    ("cpu_percent", "CPU %"),
    ("chi_square", "chi-square"),
    ("gap_percent", "gap %"),
    ("gap_%", "gap %"),
    ("rpd_percent", "RPD %"),
    ("arpd_percent", "ARPD %"),
    ("above_best_percent", "above best %"),
    ("lb", "LB"),
    ("ub", "UB"),
    ("bks", "BKS"),
    ("thesis_lb", "thesis LB"),
    ("thesis_ub", "thesis UB"),
    ("thesis_seconds", "thesis (s)"),
    ("seconds", "time (s)"),
    ("seconds_to_best", "to best (s)"),
    ("cpu_model", "processor"),
    ("p_value", "p"),
    ("p_holm", "p (Holm)"),
    ("statistic", "W"),
    ("solver_a", "solver A"),
    ("solver_b", "solver B"),
    ("a_better", "A better"),
    ("b_better", "B better"),
    ("busy", "busy cores"),
];

pub fn heading(name: &str) -> String {
    let special = HEADINGS.iter().find(|(column, _)| *column == name);
    special.map_or_else(|| name.replace('_', " "), |(_, heading)| (*heading).into())
}
