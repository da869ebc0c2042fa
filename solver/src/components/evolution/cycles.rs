//! The difference between two routes, as cycles that take a leg of one and a leg of the other in
//! turn.

use rand::Rng;

use crate::common::route::Route;

pub const NONE: u32 = u32::MAX;

/// Each node's predecessor and successor. One that is not visited is its own.
pub type Links = Vec<[u32; 2]>;

pub fn links(nodes: usize, route: &Route, stand_in: impl Fn(usize) -> usize) -> Links {
    let mut links = Vec::from_iter((0..nodes as u32).map(|node| [node; 2]));
    for node in route.nodes() {
        links[stand_in(node)] =
            [route.previous(node), route.next(node)].map(|end| stand_in(end) as u32);
    }
    links
}

/// The AB-cycles, as lists of nodes that begin with a leg of `a`. If the legs are `directed`, those
/// of `b` are taken backwards.
pub fn alternating_cycles(
    a: &Links,
    b: &Links,
    directed: bool,
    rng: &mut impl Rng,
) -> Vec<Vec<usize>> {
    let own = |(node, (a, b)): (u32, (&[u32; 2], &[u32; 2]))| match directed {
        true => [
            [NONE, if a[1] == b[1] { NONE } else { a[1] }],
            [NONE, if a[0] == b[0] { NONE } else { b[0] }],
        ],
        false if a[0] == node && b[0] == node => [[NONE; 2]; 2],
        false => [(a, b), (b, a)]
            .map(|(own, other)| own.map(|end| if other.contains(&end) { NONE } else { end })),
    };
    // For each node, the legs of each route that are in no cycle yet.
    let mut unused = Vec::from_iter((0..).zip(a.iter().zip(b)).map(own));
    let (mut cycles, mut path) = (Vec::new(), Vec::new());
    let mut places = vec![[NONE; 2]; a.len()];
    for start in 0..a.len() {
        path.clear();
        path.push(start);
        places[start][0] = 0;
        while path.len() > 1 || unused[start][0] != [NONE; 2] {
            let (here, parent) = (path[path.len() - 1], (path.len() - 1) % 2);
            let legs = &mut unused[here][parent];
            let side = if legs.contains(&NONE) { legs[0] == NONE } else { rng.random() };
            let next = std::mem::replace(&mut legs[usize::from(side)], NONE) as usize;
            if !directed {
                replace(&mut unused[next][parent], here as u32, NONE);
            }
            match places[next][1 - parent] {
                NONE => {
                    places[next][1 - parent] = path.len() as u32;
                    path.push(next);
                }
                place => {
                    let mut cycle = path[place as usize..].to_vec();
                    (place as usize + 1..path.len()).for_each(|at| places[path[at]][at % 2] = NONE);
                    path.truncate(place as usize + 1);
                    cycle.rotate_left(place as usize % 2);
                    cycles.push(cycle);
                }
            }
        }
        places[start][0] = NONE;
    }
    cycles
}

/// Changes one of a node's two links, which must have `old`.
#[inline]
pub fn replace(links: &mut [u32; 2], old: u32, new: u32) {
    links[usize::from(links[0] != old)] = new;
}
