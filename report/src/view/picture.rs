//! A tour among its instance's nodes, as SVG. A template, because each node has a tooltip.

use askama::Template;
use ftsp_model::{End, NamedInstance, Tour};

use super::colour::hex;
use super::floor::Ways;
use super::text::{shortened, takings};
use super::{ViewError, brief, printable};

const WIDTH: f64 = 640.0;
/// Room for the two lines of the heading.
const TOP: f64 = 84.0;
const MARGIN: f64 = 32.0;

/// A node's radius is this over the root of their number, which keeps the share that they cover.
const RADIUS_SCALE: f64 = 60.0;
const RADIUS_RANGE: (f64, f64) = (1.2, 6.5);

/// The colour of an end that holds nothing.
const NO_FAMILY: &str = "#4b5563";

/// Beyond this many stops their names would hide the tour, and are left to the tooltips.
const MOST_NAMED_STOPS: usize = 30;
/// The room that a letter of a name takes, across and up.
const LETTER: [f64; 2] = [8.5, 15.0];
const NAME_LENGTH: usize = 24;
const TITLE_LENGTH: usize = 48;
const UNIT_LENGTH: usize = 10;

const LEGEND_COLUMNS: usize = 3;
const LEGEND_ROW: f64 = 22.0;
const LEGEND_NAME_LENGTH: usize = 14;
const LEGEND_DETAIL_LENGTH: usize = 64;
/// Beyond this many families nobody could match a colour to its name.
const MOST_LEGEND_ENTRIES: usize = 24;

#[derive(Template)]
#[template(path = "tour.svg", escape = "html")]
struct Picture {
    title: String,
    subtitle: String,
    height: f64,
    radius: f64,
    aisles: Vec<[[f64; 2]; 2]>,
    depot: Option<Node>,
    /// The last stop of a route that does not return.
    end: Option<[f64; 2]>,
    /// The unvisited ones first, to lie beneath the others.
    customers: Vec<Node>,
    route: Vec<[f64; 2]>,
    /// The middle of the longest straight stretch, and its heading in degrees.
    arrow: Option<([f64; 2], f64)>,
    key_y: f64,
    legend: Vec<Node>,
}

impl Picture {
    /// The nodes whose names are written: not one that would run into an earlier one.
    fn named_nodes(&self) -> Vec<&Node> {
        let mut named: Vec<&Node> = Vec::new();
        for node in self.depot.iter().chain(&self.customers) {
            if node.name.is_some() && !named.iter().any(|other| node.name_overlaps(other)) {
                named.push(node);
            }
        }
        named
    }
}

struct Node {
    at: [f64; 2],
    colour: String,
    visited: bool,
    text: String,
    name: Option<String>,
}

impl Node {
    /// A name runs towards the middle, so that it stays in the picture.
    fn is_on_the_left(&self) -> bool {
        self.at[0] < WIDTH / 2.0
    }

    fn name_overlaps(&self, other: &Self) -> bool {
        let span = |node: &Self| {
            let width = LETTER[0] * node.name.as_ref()?.chars().count() as f64;
            let start = if node.is_on_the_left() {
                node.at[0]
            } else {
                node.at[0] - width - 2.0 * LETTER[0]
            };
            Some((start, start + width))
        };
        let across = span(self).zip(span(other)).is_some_and(|(a, b)| a.0 < b.1 && b.0 < a.1);
        across && (self.at[1] - other.at[1]).abs() < LETTER[1]
    }
}

/// Draws a tour of this instance. There is no picture of an instance without coordinates.
pub fn draw_tour(named: &NamedInstance, tour: &Tour) -> Result<Option<String>, ViewError> {
    let (instance, stops) = (&named.instance, tour.nodes());
    let Some(display) = named.display.as_ref().filter(|all| all.len() == instance.nodes()) else {
        return Ok(None);
    };
    let ways = Ways::of(named);
    let aisles = ways.aisles();
    let (on_page, bottom) = fit(&[&display[..], aisles.as_flattened()].concat());
    let mut picks = vec![None; display.len()];
    stops.iter().zip(tour.picks(instance)).for_each(|(&node, picked)| picks[node] = Some(picked));
    let mut roles = roles(named);
    for (&node, taken) in stops.iter().zip(takings(named, tour).unwrap_or_default()) {
        roles[node].extend((!taken.is_empty()).then(|| format!("takes {}", taken.join(", "))));
    }
    let is_named = named.labels.is_some() && stops.len() <= MOST_NAMED_STOPS;
    let node = |node: usize| {
        let (label, visited) = (named.label(node), picks[node].is_some());
        let family = picks[node].iter().flatten().copied().next().or(instance.family_of(node));
        Node {
            at: on_page(display[node]),
            colour: family.map_or(NO_FAMILY.into(), hex),
            visited,
            text: printable(&format!("{label} ({})", roles[node].join(", "))),
            name: (is_named && visited).then(|| shortened(&label, NAME_LENGTH)),
        }
    };
    let shape = instance.shape();
    let mut customers = Vec::from_iter((shape.depot.into()..display.len()).map(node));
    customers.sort_by_key(|customer| customer.visited);
    let route = Vec::from_iter(ways.way(display, tour).into_iter().map(&on_page));
    let key_y = bottom + MARGIN + LEGEND_ROW / 2.0;
    let legend = legend(named, tour, key_y + LEGEND_ROW);
    let picture = Picture {
        title: shortened(&named.name, TITLE_LENGTH),
        subtitle: subtitle(named, tour),
        height: legend.last().map_or(key_y, |entry| entry.at[1]) + LEGEND_ROW,
        radius: tenths(
            (RADIUS_SCALE / (display.len() as f64).sqrt()).clamp(RADIUS_RANGE.0, RADIUS_RANGE.1),
        ),
        aisles: aisles.iter().map(|ends| ends.map(&on_page)).collect(),
        depot: shape.depot.then(|| node(0)),
        end: route.last().copied().filter(|_| !shape.returns()),
        arrow: arrow(&route),
        customers,
        route,
        key_y,
        legend,
    };
    Ok(Some(picture.render()?))
}

/// What each node is: the depot, the end, or a member of some families.
fn roles(named: &NamedInstance) -> Vec<Vec<String>> {
    let (shape, mut roles) = (named.instance.shape(), vec![Vec::new(); named.instance.nodes()]);
    if shape.depot {
        roles[0].push("depot".into());
    }
    if let End::At(node) = shape.end {
        roles[node].push("end".into());
    }
    for (index, family) in named.instance.families().iter().enumerate() {
        let role = format!("family {}", named.family_label(index));
        family.members.iter().for_each(|&node| roles[node].push(role.clone()));
    }
    roles
}

fn subtitle(named: &NamedInstance, tour: &Tour) -> String {
    let depots = usize::from(named.instance.shape().depot);
    let unit = named.cost_unit().map(|unit| format!(" {}", shortened(unit, UNIT_LENGTH)));
    format!(
        "cost {}{} · visits {} of {} customers in {}",
        brief(tour.cost()),
        unit.unwrap_or_default(),
        tour.nodes().len() - depots,
        named.instance.nodes() - depots,
        match named.instance.families().len() {
            1 => "1 family".into(),
            count => format!("{count} families"),
        }
    )
}

/// What puts these points on the page, at one scale across and up, and the lowest one's distance
/// from the top.
fn fit(points: &[[f64; 2]]) -> (impl Fn([f64; 2]) -> [f64; 2] + use<>, f64) {
    let end = |axis: usize, pick: fn(f64, f64) -> f64| {
        points.iter().map(|point| point[axis]).reduce(pick).unwrap_or(0.0)
    };
    let (left, top) = (end(0, f64::min), end(1, f64::max));
    let (across, up) = (end(0, f64::max) - left, top - end(1, f64::min));
    let scale = Some((WIDTH - 2.0 * MARGIN) / across.max(up)).filter(|scale| scale.is_finite());
    let scale = scale.unwrap_or(0.0);
    let indent = (WIDTH - across * scale) / 2.0;
    let on_page =
        move |[x, y]: [f64; 2]| [indent + (x - left) * scale, TOP + (top - y) * scale].map(tenths);
    (on_page, (TOP + up * scale).round())
}

fn tenths(length: f64) -> f64 {
    (10.0 * length).round() / 10.0
}

fn arrow(route: &[[f64; 2]]) -> Option<([f64; 2], f64)> {
    let ends = route.iter().zip(route.iter().skip(1));
    let legs = ends.map(|(from, to)| (from, to[0] - from[0], to[1] - from[1]));
    let (from, dx, dy) = legs.max_by(|a, b| a.1.hypot(a.2).total_cmp(&b.1.hypot(b.2)))?;
    let middle = [from[0] + dx / 2.0, from[1] + dy / 2.0].map(tenths);
    Some((middle, dy.atan2(dx).to_degrees().round()))
}

/// Each family with its visits, or with a line on how many of its pieces are taken where.
fn legend(named: &NamedInstance, tour: &Tour, top: f64) -> Vec<Node> {
    let families = named.instance.families();
    let sources = sources(named, tour);
    let columns = if sources.is_some() { 1 } else { LEGEND_COLUMNS };
    let column_width = ((WIDTH - 2.0 * MARGIN) / columns as f64).floor();
    let entry = |(index, family): (usize, &ftsp_model::Family)| {
        let (row, column) = ((index / columns) as f64, (index % columns) as f64);
        let detail = match &sources {
            Some(sources) if sources[index].is_empty() => "none".into(),
            Some(sources) => shortened(&sources[index].join(", "), LEGEND_DETAIL_LENGTH),
            None => format!("{} of {}", family.visits, family.members.len()),
        };
        let kind = if named.family_labels.is_some() { "" } else { "family " };
        let name = shortened(&named.family_label(index), LEGEND_NAME_LENGTH);
        Node {
            at: [MARGIN + column * column_width, top + row * LEGEND_ROW],
            colour: hex(index),
            visited: true,
            text: format!("{kind}{name}: {detail}"),
            name: None,
        }
    };
    let shown = if families.len() <= MOST_LEGEND_ENTRIES { families } else { &[] };
    shown.iter().enumerate().map(entry).collect()
}

/// For each family of an order in pieces, what is taken at each stop, as in `4 at A-07`.
fn sources(named: &NamedInstance, tour: &Tour) -> Option<Vec<Vec<String>>> {
    let mut sources = vec![Vec::new(); named.instance.families().len()];
    for (&node, amounts) in tour.nodes().iter().zip(tour.amounts(&named.instance)?) {
        for amount in amounts {
            sources[amount.family].push(format!("{} at {}", amount.pieces, named.label(node)));
        }
    }
    Some(sources)
}
