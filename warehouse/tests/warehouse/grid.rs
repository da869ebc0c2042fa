//! Random floors of each kind, as text and as a grid of unit cells that shares no code with them.

use std::collections::{HashMap, VecDeque};

use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;

pub type Cell = [i32; 2];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Plain,
    AlongX,
    Faces,
    Codes,
    OneWay,
    Blocked,
    Levels,
    Walkways,
}

pub const KINDS: [Kind; 8] = {
    use Kind::*;
    [Plain, AlongX, Faces, Codes, OneWay, Blocked, Levels, Walkways]
};

const PITCH: i32 = 4;

pub struct Place {
    pub name: String,
    /// Where a walker stands for it.
    pub cell: Cell,
    pub stop_cost: f64,
    /// Its cells under [`Grid::headings`], each after a comma.
    pub cells: String,
}

pub struct Grid {
    /// The floor's file.
    pub text: String,
    /// The further headings of a table of its places, each after a comma.
    pub headings: &'static str,
    /// The dock, the packing station, and then the bins.
    pub places: Vec<Place>,
    steps: HashMap<Cell, Vec<Cell>>,
}

impl Grid {
    pub fn random(kind: Kind, bins: usize, rng: &mut SmallRng) -> Self {
        let grid =
            Self { text: String::new(), headings: "", places: Vec::new(), steps: HashMap::new() };
        if kind == Kind::Walkways { grid.hall(bins, rng) } else { grid.aisles(kind, bins, rng) }
    }

    fn open(&mut self, from: Cell, to: Cell, [there, back]: [bool; 2]) {
        self.steps.entry(from).or_default().extend(there.then_some(to));
        self.steps.entry(to).or_default().extend(back.then_some(from));
    }

    fn aisles(mut self, kind: Kind, bins: usize, rng: &mut SmallRng) -> Self {
        let (count, blocks) = (rng.random_range(2..=5), rng.random_range(0..=4));
        let mut crosses =
            Vec::from_iter([1, 4, 7, 9, 12].choose_multiple(rng, blocks + 1).copied());
        crosses.sort_unstable();
        let (front, back) = (crosses[0], crosses[blocks]);
        let (mut lists, mut closed) = (<[Vec<String>; 3]>::default(), Vec::new());
        for x in (0..count).map(|aisle| PITCH * aisle) {
            let traffic = match kind {
                Kind::OneWay => *["up", "down", "both"].choose(rng).unwrap(),
                Kind::Blocked if x > 0 => *["closed", "barred", "both"].choose(rng).unwrap(),
                _ => "both",
            };
            let barrier = rng.random_range(0..13);
            match traffic {
                "up" => lists[0].push(x.to_string()),
                "down" => lists[1].push(x.to_string()),
                "closed" => (lists[2].push(x.to_string()), closed.push(x)).0,
                "barred" => lists[2].push(format!("{x}@{barrier}.5")),
                _ => {}
            }
            for y in
                (0..13).filter(|&y| traffic != "closed" && !(traffic == "barred" && y == barrier))
            {
                let is_dead_end = y < front || y >= back;
                self.open(
                    [x, y],
                    [x, y + 1],
                    ["down", "up"].map(|it| is_dead_end || traffic != it),
                );
            }
        }
        for (x, &y) in (-1..PITCH * count).flat_map(|x| crosses.iter().map(move |y| (x, y))) {
            self.open([x, y], [x + 1, y], [true; 2]);
        }

        let spelt = |[x, y]: Cell| {
            if kind == Kind::AlongX { format!("{y},{x}") } else { format!("{x},{y}") }
        };
        self.text = format!(
            "cross-aisles: {}\n",
            Vec::from_iter(crosses.iter().map(i32::to_string)).join(" ")
        );
        self.text += &format!("aisles: 0 to {} by {PITCH}\n", PITCH * (count - 1));
        for (key, list) in ["one-way-up", "one-way-down", "blocked"]
            .iter()
            .zip(lists)
            .filter(|it| !it.1.is_empty())
        {
            self.text += &format!("{key}: {}\n", list.join(", "));
        }
        self.text += match kind {
            Kind::AlongX => "aisles-along: x\n",
            Kind::Codes => "bin-pattern: {aisle}-{bay}-{level}\nbay-pitch: 1\n",
            Kind::Levels => "level-cost: 2=1.5 3=4\n",
            _ => "",
        };
        self.text += "name,x,y\n";
        for name in ["Dock", "Packing"] {
            let on_a_cross_aisle =
                [rng.random_range(-1..PITCH * count), *crosses.choose(rng).unwrap()];
            let cell = if rng.random_bool(0.7) {
                on_a_cross_aisle
            } else {
                [0, rng.random_range(front..=back)]
            };
            self.text += &format!("{name},{}\n", spelt(cell));
            self.places.push(Place {
                name: name.into(),
                cell,
                stop_cost: 0.0,
                cells: String::new(),
            });
        }
        self.headings = if kind == Kind::Codes { "" } else { ",x,y,level" };
        while self.places.len() < 2 + bins {
            let (aisle, y, level) =
                (rng.random_range(0..count), rng.random_range(0..14), rng.random_range(1..=3));
            let (name, x) =
                (format!("{}-{y:02}-{level}", char::from(b'A' + aisle as u8)), PITCH * aisle);
            let face = x + if kind == Kind::Faces { *[-1, 1].choose(rng).unwrap() } else { 0 };
            let place = Place {
                cell: if closed.contains(&x) { [-9, self.places.len() as i32] } else { [x, y] },
                stop_cost: if kind == Kind::Levels { [0.0, 1.5, 4.0][level - 1] } else { 0.0 },
                cells: if kind == Kind::Codes {
                    String::new()
                } else {
                    format!(",{},{level}", spelt([face, y]))
                },
                name,
            };
            self.places.extend(self.places.iter().all(|it| it.name != place.name).then_some(place));
        }
        self
    }

    /// An L-shaped hall, in which some walkways are missing and some are one-way.
    fn hall(mut self, bins: usize, rng: &mut SmallRng) -> Self {
        let is_inside = |[x, y]: Cell| x < 7 && y < 7 && (x < 3 || y < 3);
        let mut rows = Vec::new();
        for from in (0..49).map(|cell| [cell / 7, cell % 7]) {
            for to in [[from[0] + 1, from[1]], [from[0], from[1] + 1]] {
                if is_inside(to) && rng.random_bool(0.75) {
                    let (ends, is_one_way) =
                        (if rng.random() { [from, to] } else { [to, from] }, rng.random_bool(0.2));
                    self.open(ends[0], ends[1], [true, !is_one_way]);
                    rows.push((ends, is_one_way));
                }
            }
        }
        let mut cells = Vec::from_iter(self.steps.keys().copied());
        cells.sort_unstable();
        for (index, &cell) in cells.choose_multiple(rng, 2 + bins).enumerate() {
            let name = ["Dock", "Packing"]
                .get(index)
                .map_or_else(|| format!("B{index}"), |it| it.to_string());
            self.places.push(Place { name, cell, stop_cost: 0.0, cells: String::new() });
        }
        let name = |cell: Cell| {
            let place = self.places.iter().find(|place| place.cell == cell);
            place.map_or_else(|| format!("J{}{}", cell[0], cell[1]), |place| place.name.clone())
        };
        let row = |([from, to], is_one_way): ([Cell; 2], bool)| {
            format!("{},{},1,{}\n", name(from), name(to), if is_one_way { "yes" } else { "" })
        };
        self.text =
            format!("from,to,length,one-way\n{}", String::from_iter(rows.into_iter().map(row)));
        self
    }

    /// The fewest steps from each place to each, by breadth-first search.
    pub fn distances(&self) -> Vec<Vec<f64>> {
        let row = |from: &Place| {
            let (mut known, mut queue) =
                (HashMap::from([(from.cell, 0.0)]), VecDeque::from([from.cell]));
            while let Some(cell) = queue.pop_front() {
                for &next in self.steps.get(&cell).into_iter().flatten() {
                    if !known.contains_key(&next) {
                        known.insert(next, known[&cell] + 1.0);
                        queue.push_back(next);
                    }
                }
            }
            self.places
                .iter()
                .map(|to| known.get(&to.cell).copied().unwrap_or(f64::INFINITY))
                .collect()
        };
        self.places.iter().map(row).collect()
    }
}
