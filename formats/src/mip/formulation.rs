//! The single-commodity flow model (Gavish and Graves), for every shape of route and kind of demand.
//!
//! The route's first stop supplies one unit for each stop, and units travel only on the legs that are
//! taken. A subtour would get none.

use ftsp_model::{End, Instance, Order};

use super::program::{Name, Program, Term};

pub fn formulate(instance: &Instance) -> Program {
    let mut program = Program::default();
    let stop = |node| program.binary(Name::of("y", node), 0.0);
    let stops = Vec::from_iter((0..instance.nodes()).map(stop));
    add_route(&mut program, instance, &stops);
    match instance.order() {
        Some(order) => add_purchase(&mut program, order, &stops),
        None if instance.shares_places() => add_shared_visits(&mut program, instance, &stops),
        None => add_visits(&mut program, instance, &stops),
    }
    program
}

/// The terms of one node's three equations, without its stop.
#[derive(Clone, Default)]
struct Balance {
    arrivals: Vec<Term>,
    departures: Vec<Term>,
    flow: Vec<Term>,
}

/// Makes the legs one route through the nodes whose variable in `stops` is 1.
fn add_route(program: &mut Program, instance: &Instance, stops: &[usize]) {
    let (nodes, shape) = (instance.nodes(), instance.shape());
    let fixed = (0..nodes).filter(|&node| shape.fixes(node)).count();
    let most_stops =
        instance.order().map_or(nodes.min(instance.visits() + fixed), |_| nodes) as f64;
    let mut balances = vec![Balance::default(); nodes];

    let pairs = (0..nodes).flat_map(|from| (0..nodes).map(move |to| (from, to)));
    for (from, to) in pairs.filter(|&(from, to)| from != to && instance.cost(from, to).is_finite())
    {
        let leg = program.binary(Name::of_two("x", from, to), instance.cost(from, to));
        let flow = program.continuous(Name::of_two("f", from, to), 0.0);
        let capacity = (most_stops - 1.0).max(1.0);
        program.at_most_zero(Name::of_two("capacity", from, to), [(flow, 1.0), (leg, -capacity)]);
        balances[from].departures.push((leg, 1.0));
        balances[from].flow.push((flow, -1.0));
        balances[to].arrivals.push((leg, 1.0));
        balances[to].flow.push((flow, 1.0));
    }

    let mut firsts = Vec::new();
    for node in possible_firsts(instance) {
        let first = program.binary(Name::of("first", node), 0.0);
        let supply = program.continuous(Name::of("supply", node), 0.0);
        program.at_most_zero(Name::of("source", node), [(supply, 1.0), (first, -most_stops)]);
        program.at_most_zero(Name::of("begun", node), [(first, 1.0), (stops[node], -1.0)]);
        firsts.push((first, 1.0));
        balances[node].flow.push((supply, 1.0));
        if shape.returns() {
            // A round trip with one stop has no leg.
            let alone = program.binary(Name::of("alone", node), 0.0);
            program.at_most_zero(Name::of("lone", node), [(alone, 1.0), (first, -1.0)]);
            balances[node].arrivals.push((alone, 1.0));
            balances[node].departures.push((alone, 1.0));
        } else {
            balances[node].arrivals.push((first, 1.0));
        }
    }
    program.equal(Name("start", None, None), firsts, 1.0);

    for (node, Balance { arrivals, mut departures, flow }) in balances.into_iter().enumerate() {
        // The degrees leave an open route just one last stop.
        if shape.end == End::Anywhere || shape.end == End::At(node) {
            departures.push((program.binary(Name::of("last", node), 0.0), 1.0));
        }
        for (word, terms) in [("arrive", arrivals), ("depart", departures), ("flow", flow)] {
            program.equal(
                Name::of(word, node),
                terms.into_iter().chain([(stops[node], -1.0)]),
                0.0,
            );
        }
    }
}

/// A cycle with no depot may be read from any of its stops, and so from one in its smallest family.
fn possible_firsts(instance: &Instance) -> Vec<usize> {
    let needed = instance.families().iter().filter(|family| family.visits > 0);
    match needed.min_by_key(|family| family.members.len()) {
        _ if instance.shape().depot => vec![0],
        Some(smallest) if instance.shape().returns() => smallest.members.clone(),
        _ => (0..instance.nodes()).collect(),
    }
}

fn add_visits(program: &mut Program, instance: &Instance, stops: &[usize]) {
    for (index, family) in instance.families().iter().enumerate() {
        let members = family.members.iter().map(|&node| (stops[node], 1.0));
        program.equal(Name::of("family", index), members, family.visits as f64);
    }
}

/// The depot and a named end pick all that they can. Every other stop must pick something.
fn add_shared_visits(program: &mut Program, instance: &Instance, stops: &[usize]) {
    let is_free = |node: &usize| !instance.shape().fixes(*node);
    let mut reasons = Vec::from_iter(stops.iter().map(|&stop| vec![(stop, 1.0)]));
    for (index, family) in instance.families().iter().enumerate() {
        let mut picks = Vec::new();
        for node in family.members.iter().copied().filter(is_free) {
            let pick = program.binary(Name::of_two("pick", index, node), 0.0);
            program.at_most_zero(
                Name::of_two("held", index, node),
                [(pick, 1.0), (stops[node], -1.0)],
            );
            picks.push((pick, 1.0));
            reasons[node].push((pick, -1.0));
        }
        let lacking = family.visits.saturating_sub(family.members.len() - picks.len());
        program.equal(Name::of("family", index), picks, lacking as f64);
    }
    for (node, terms) in reasons.into_iter().enumerate().filter(|(node, _)| is_free(node)) {
        program.at_most_zero(Name::of("reason", node), terms);
    }
}

/// With the stops fixed, some cheapest purchase is in whole pieces, so pieces need not be integer.
fn add_purchase(program: &mut Program, order: &Order, stops: &[usize]) {
    for (index, line) in order.lines.iter().enumerate() {
        let mut taken = Vec::new();
        for (rank, offer) in line.offers.iter().enumerate() {
            let pieces = program.continuous(Name::of_two("q", index, rank), offer.price);
            let stock = (stops[offer.node], -(offer.stock as f64));
            program.at_most_zero(Name::of_two("stock", index, rank), [(pieces, 1.0), stock]);
            taken.push((pieces, 1.0));
        }
        program.equal(Name::of("family", index), taken, line.pieces as f64);
    }
}
