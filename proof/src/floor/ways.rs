//! The ways in which a case's walks can use one stretch, each with its length less its prizes.

use std::ops::Range;

use super::layout::Layout;
use super::states::{BACK_SPUR, FRONT_SPUR, ONCE, TWICE, UNUSED};
use crate::tree::Facts;

/// A segment, or a cross-aisle between two aisles.
pub struct Stretch {
    pub sites: Range<usize>,
    /// Its length and its prizes, if a walk can go through.
    through: Option<(i64, i64)>,
    /// The values of the spurs from the front and from the back, to 0, 1, 2, ... sites.
    spurs: [Vec<i64>; 2],
    /// For each number of sites, how many come before the next one that must be passed.
    next_needed: Vec<usize>,
}

impl Stretch {
    /// The `stage`-th of an aisle. One spur, or one way through, earns a family's prize at most as
    /// often as its `demand`. So a walk that meets the demands earns each at least that often.
    pub fn new(
        layout: &Layout,
        [aisle, stage]: [usize; 2],
        facts: &Facts,
        demands: &[u64],
        prizes: &[i64],
    ) -> Self {
        let count = layout.cross_aisles.len();
        if stage > count {
            let through = layout.aisles.get(aisle + 1).map(|next| (next - layout.aisles[aisle], 0));
            return Self { sites: 0..0, through, spurs: [vec![0], vec![0]], next_needed: vec![0] };
        }
        let sites = layout.segments[aisle * (count + 1) + stage].clone();
        let spurs = |order: &mut dyn Iterator<Item = usize>, entrance: Option<i64>| {
            let (mut values, mut wanted, mut earned) = (vec![0], demands.to_vec(), 0);
            for site in order.take_while(|&site| facts[site] != Some(false)) {
                let lots = layout.sites[site].stock.iter().filter(|_| facts[site].is_none());
                for &(family, count) in lots {
                    let taken = count.min(wanted[family]);
                    earned += prizes[family] * taken as i64;
                    wanted[family] -= taken;
                }
                values.extend(entrance.map(|y| 2 * (layout.sites[site].y - y).abs() - earned));
            }
            (values, earned)
        };
        let ends =
            [stage.checked_sub(1), Some(stage)].map(|at| layout.cross_aisles.get(at?).copied());
        let (front, earned) = spurs(&mut sites.clone(), ends[0]);
        let (back, _) = spurs(&mut sites.clone().rev(), ends[1]);
        let length = ends[0].zip(ends[1]).filter(|_| front.len() > sites.len()).map(|(a, b)| b - a);
        let mut next_needed = vec![sites.len(); sites.len() + 1];
        for (place, site) in sites.clone().enumerate().rev() {
            next_needed[place] =
                if facts[site] == Some(true) { place } else { next_needed[place + 1] };
        }
        Self {
            sites,
            through: length.map(|length| (length, earned)),
            spurs: [front, back],
            next_needed,
        }
    }

    /// Shows each way, its value, and which of the sites it does not pass.
    pub fn each_way(&self, mut show: impl FnMut(usize, i64, Range<usize>)) {
        if let Some((length, earned)) = self.through {
            show(ONCE, length - earned, 0..0);
            show(TWICE, 2 * length - earned, 0..0);
        }
        let count = self.sites.len();
        for (front, front_value) in self.spurs[0].iter().enumerate() {
            let backs = self.spurs[1].iter().enumerate().take(count - front + 1);
            for (back, back_value) in backs.skip(count - self.next_needed[front]) {
                let way = if front > 0 { FRONT_SPUR } else { UNUSED }
                    | if back > 0 { BACK_SPUR } else { UNUSED };
                show(way, front_value + back_value, front..count - back);
            }
        }
    }
}
