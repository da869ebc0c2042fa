//! Every parameter, with its meaning, its name, its default and its range.

use super::value::{Range, Value};

/// The range of a number, or the unused one of a switch.
macro_rules! range {
    () => {
        Range::default()
    };
    ($least:literal, $most:literal) => {
        Range { least: $least.into(), most: $most.into() }
    };
}

/// Declares the struct, its defaults, and access to its fields by name.
macro_rules! parameters {
    ($(
        $(#[doc = $meaning:literal])+
        $name:literal $field:ident: $kind:ty = $default:expr $(, from $least:literal to $most:literal)?;
    )+) => {
        /// The numbers and switches that tune the methods. None of them can make a bound false.
        ///
        /// The default is the preset `tuned`.
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct Parameters {
            $($(#[doc = $meaning])+ pub $field: $kind,)+
        }

        impl Default for Parameters {
            fn default() -> Self {
                Self { $($field: $default,)+ }
            }
        }

        impl Parameters {
            pub(super) fn entries(&mut self) -> Vec<Entry<'_>> {
                vec![$(Entry {
                    name: $name,
                    meaning: concat!($($meaning),+).trim(),
                    range: range!($($least, $most)?),
                    value: &mut self.$field,
                },)+]
            }
        }
    };
}

/// One field of [`Parameters`].
pub struct Entry<'a> {
    pub name: &'static str,
    pub meaning: &'static str,
    pub range: Range,
    pub value: &'a mut dyn Value,
}

parameters! {
    /// Whether a warehouse is proved by sweeps through its aisles, in place of cuts.
    "pbc.sweeps" pbc_sweeps: bool = true;
    /// Whether a small order is proved by dynamic programming, unless a certificate is wanted.
    "pbc.held_karp" pbc_held_karp: bool = true;
    /// Whether a place that many families share is one node, where that keeps the optimum.
    "pbc.merge_places" pbc_merge_places: bool = true;
    /// Whether the search front routes each set by an exact TSP, in place of the other heuristics.
    "pbc.exact_tsp" pbc_exact_tsp: bool = false;
    /// Whether one of several threads does nothing but search for tours. The others then do not
    /// search.
    "pbc.search_thread" pbc_search_thread: bool = false;
    /// The most of its time that a thread gives to the search front, besides the time that it would wait.
    "pbc.search_share" pbc_search_share: f64 = 0.06, from 0 to 1;
    /// The search front's share of the time while it is still finding better tours, if this is the larger one.
    "pbc.eager_share" pbc_eager_share: f64 = 0.3, from 0 to 1;
    /// The share of the search front's time for decimation, where that suits the costs.
    "pbc.decimation_share" pbc_decimation_share: f64 = 0.7, from 0 to 1;
    /// The share of the search front's remaining time for evolution.
    "pbc.evolution_share" pbc_evolution_share: f64 = 0.7, from 0 to 1;

    /// Whether binding cuts are kept for other nodes to try.
    "separation.cut_pool" separation_cut_pool: bool = true;
    /// Whether a running mean of the LP's points is separated too.
    "separation.mean_point" separation_mean_point: bool = true;
    /// Whether the thesis's tabu search runs.
    "separation.tabu" separation_tabu: bool = false;
    /// Whether the cuts on one node and one clique are sought.
    "separation.fans" separation_fans: bool = true;
    /// Whether the clusters that shrinking forms are tried as sets.
    "separation.shrinking" separation_shrinking: bool = true;
    /// Whether connectivity cuts are sought by maximum flows.
    "separation.max_flow" separation_max_flow: bool = true;
    /// Whether those flows run only if no other separator has found a cut.
    "separation.max_flow_last" separation_max_flow_last: bool = false;
    /// Whether cuts are sought by maximum flows from each family.
    "separation.family_flows" separation_family_flows: bool = true;
    /// Whether a set may give a family-share cut.
    "separation.family_shares" separation_family_shares: bool = true;
    /// Whether the rows of an order in pieces are rounded, to covers and mixed-integer roundings.
    "separation.stock_rounding" separation_stock_rounding: bool = true;
    /// Whether cuts are sought by maximum flows from the stock of each family.
    "separation.stock_flows" separation_stock_flows: bool = true;
    /// Whether combs and domino-parity cuts are sought.
    "separation.parity" separation_parity: bool = true;
    /// The most cuts that one round adds.
    "separation.most_cuts" separation_most_cuts: Option<usize> = Some(300), from 1 to 100_000;
    /// The same limit for an order in pieces, if it is the lower one.
    "separation.most_cuts_in_pieces" separation_most_cuts_in_pieces: usize = 120, from 1 to 100_000;
    /// The most of a round's cuts that have teeth. Such cuts are dense, and alike.
    "separation.most_toothed_cuts" separation_most_toothed_cuts: usize = 60, from 0 to 100_000;
    /// The most cuts that one round takes from the cut pool.
    "separation.most_pooled_cuts" separation_most_pooled_cuts: usize = 100, from 0 to 100_000;
    /// The number of cuts at which the tabu search stops.
    "separation.tabu_cuts" separation_tabu_cuts: usize = 25, from 1 to 100_000;
    /// Until the root stalls, parity cuts are sought only in rounds with fewer other cuts than
    /// this.
    "separation.parity_threshold" separation_parity_threshold: usize = 60, from 0 to 100_000;

    /// The number of solves for which a cut may be basic before it leaves the LP.
    "lp.cut_age" lp_cut_age: u32 = 2, from 1 to 1000;
    /// The nonbasic edges in a warm start, for each customer. Fewer mean more rounds of pricing.
    "lp.spare_edges" lp_spare_edges: usize = 3, from 0 to 100;

    /// The candidates in the first round of strong branching.
    "branching.candidates" branching_candidates: usize = 20, from 1 to 1000;
    /// The simplex iterations for each branch in the first round of strong branching.
    "branching.iterations" branching_iterations: usize = 15, from 1 to 100_000;
    /// The candidates in the second round of strong branching.
    "branching.finalists" branching_finalists: usize = 4, from 1 to 1000;
    /// The simplex iterations for each branch in the second round of strong branching.
    "branching.finalist_iterations" branching_finalist_iterations: usize = 100, from 1 to 100_000;
    /// Whether the best candidates of a deep subtree are also tried with cuts.
    "branching.with_cuts" branching_with_cuts: bool = true;

    /// Whether `lns` and P-B&C use edge assembly crossover.
    "heuristics.evolution" heuristics_evolution: bool = true;
    /// Whether tours are merged by branch-and-cut.
    "heuristics.recombination" heuristics_recombination: bool = true;
    /// Whether `lns` and P-B&C use belief propagation, where that suits the costs.
    "heuristics.decimation" heuristics_decimation: bool = true;
    /// Whether `lns` and P-B&C anneal on shortest paths, where those are much cheaper than an order's legs.
    "heuristics.shortcuts" heuristics_shortcuts: bool = true;

    /// The number of members (p). Q-learning chooses it if it is `none`.
    "brkga.population" brkga_population: Option<usize> = None, from 20 to 10_000;
    /// The share of members kept unchanged (p_e). Q-learning chooses it if it is `none`.
    "brkga.elite_share" brkga_elite_share: Option<f64> = None, from 0.05 to 0.5;
    /// The share of members drawn at random (p_m). Q-learning chooses it if it is `none`.
    "brkga.mutant_share" brkga_mutant_share: Option<f64> = None, from 0 to 0.5;
    /// The chance of a key from the elite parent (ρ_e). Q-learning chooses it if it is `none`.
    "brkga.elite_bias" brkga_elite_bias: Option<f64> = None, from 0.5 to 1;
    /// Whether Q-learning chooses among 34 to 377 members, in place of Table 3.1's 233 to 2,584.
    "brkga.small_populations" brkga_small_populations: bool = true;
    /// How many of the five decoders are used, from the first.
    "brkga.decoders" brkga_decoders: usize = 5, from 1 to 5;
    /// Whether the best member of each community is improved by local search.
    "brkga.local_search" brkga_local_search: bool = true;
    /// Whether local search is followed by annealing and recombination, whose tours join the
    /// population.
    "brkga.deep_search" brkga_deep_search: bool = true;
}
