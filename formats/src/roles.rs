//! What a heading says that its column holds.

use crate::Reading;
use crate::heading::Heading;

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    strum::EnumString,
    strum::VariantNames,
    strum::Display,
)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum Role {
    #[strum(to_string = "name", serialize = "bin")]
    Name,
    #[strum(to_string = "family", serialize = "sku")]
    Family,
    Demand,
    Depot,
    X,
    Y,
    Z,
    #[strum(to_string = "latitude", serialize = "lat")]
    Latitude,
    #[strum(to_string = "longitude", serialize = "lon")]
    Longitude,
    /// Both coordinates in one cell, in an order that is not stated.
    Position,
    /// Both in one cell, in this order.
    LatLon,
    LonLat,
    /// A sort of place, such as `start` or `customer`, which is no family.
    Type,
    /// How many pieces are wanted, and how many a place holds.
    Pieces,
    Stock,
    /// The cost of one piece. No heading claims it, since a price counts only beside `pieces`.
    Price,
    /// The order, wave or vehicle that a row is for, which may have a route of its own.
    Order,
    /// What groups a day's orders into routes. No heading claims it in a table of places.
    Wave,
    Aisle,
    Floor,
    /// The shelf of a rack, which takes no walking. Headings claim it as a floor.
    Level,
    /// The ends of a leg, and its cost.
    From,
    To,
    Cost,
}

/// Headings of one product, where the other headings of families are of groups of them.
#[rustfmt::skip]
pub const PRODUCTS: [&str; 11] = [
    "sku", "product", "item", "article", "material", "part", "artikel", "produkt", "produit",
    "producto", "produto",
];
/// The headings of each role in a table of places, the best first.
#[rustfmt::skip]
const HEADINGS: [(Role, &[&str]); 16] = [
    (Role::Name, &[
        "name", "location", "bin", "slot", "place", "stop", "node", "site", "loc", "label", "id",
        "customer", "cust", "store", "shop", "station", "waypoint", "city", "town", "address",
        "title", "vertex", "code", "no", "nr", "number", "index", "ort", "stadt", "lagerplatz",
        "nom", "ville", "nombre", "ciudad", "nome", "cidade", "naam",
    ]),
    (Role::Family, &[
        "family", "families", "sku", "product", "item", "article", "material", "part", "cluster",
        "set", "group", "category", "categories", "familie", "artikel", "produkt", "gruppe",
        "famille", "produit", "groupe", "familia", "producto", "produto", "grupo",
    ]),
    (Role::Demand, &[
        "visits", "demand", "nvisits", "numvisits", "requiredvisits", "visitsrequired",
    ]),
    (Role::Depot, &["depot", "isdepot", "isstart"]),
    (Role::X, &["x", "easting", "east", "rechtswert"]),
    (Role::Y, &["y", "northing", "north", "hochwert"]),
    (Role::Z, &["z", "elevation", "altitude", "elev", "alt"]),
    (Role::Latitude, &["latitude", "lat", "latitud", "latitudine", "breitengrad"]),
    (Role::Longitude, &[
        "longitude", "lon", "long", "lng", "longitud", "longitudine", "langengrad", "laengengrad",
    ]),
    (Role::Position, &[
        "coordinates", "coordinate", "coords", "coord", "latlon", "latlng", "latlong", "lonlat",
        "lnglat", "longlat", "xy", "gps", "geometry", "geom", "wkt", "geolocation", "point",
        "position", "pos", "koordinaten", "coordonnees", "coordenadas",
    ]),
    (Role::Type, &["type", "kind", "role", "class"]),
    (Role::Stock, &[
        "stock", "onhand", "hand", "available", "avail", "availability", "inventory", "qoh", "soh",
        "instock", "supply", "balance", "remaining", "unrestricted", "bestand", "lagerbestand",
        "verfugbar",
    ]),
    (Role::Pieces, &[
        "count", "pick", "quantity", "qty", "pieces", "pcs", "units", "amount", "ordered", "need",
        "needed", "wanted", "required", "requested", "ordersize", "topick", "allocated", "menge",
        "anzahl", "bedarf",
    ]),
    (Role::Order, &[
        "order", "salesorder", "picklist", "wave", "route", "tour", "trip", "vehicle", "truck",
        "van", "cart", "driver", "picker", "day", "weekday", "shipment", "po", "auftrag", "auftrags",
    ]),
    (Role::Aisle, &["aisle", "gang", "gasse", "allee", "pasillo"]),
    (Role::Floor, &[
        "level", "floor", "storey", "story", "deck", "mezzanine", "lvl", "etage", "stockwerk", "ebene",
    ]),
];
/// The headings that the manual gives. They outrank all others.
#[rustfmt::skip]
const PLAIN: [&str; 16] = [
    "name", "location", "family", "demand", "visits", "depot", "x", "y", "latitude", "lat",
    "longitude", "lon", "long", "lng", "stock", "pieces",
];
/// What may be joined to an axis, as in `xcoord`.
const AXIS_WORDS: [&str; 7] =
    ["coordinates", "coordinate", "koordinate", "coords", "coord", "position", "pos"];
/// The rank of a heading that only mentions a known word, as `stop_lat` does.
const MENTIONED: usize = 1000;

/// The headings of a list of legs. pandas and R give the last few of each.
#[rustfmt::skip]
const ORIGINS: [&str; 14] = [
    "from", "origin", "source", "src", "orig", "start", "departure", "von", "input", "tail", "i", "u",
    "var1", "level0",
];
#[rustfmt::skip]
pub const DESTINATIONS: [&str; 16] = [
    "to", "destination", "target", "dst", "dest", "end", "arrival", "nach", "ziel", "stop", "head",
    "j", "v", "var2", "level1", "variable",
];
#[rustfmt::skip]
pub const COSTS: [&str; 17] = [
    "cost", "distance", "dist", "km", "miles", "meters", "metres", "length", "weight", "time",
    "duration", "minutes", "min", "seconds", "hours", "value", "price",
];

/// A heading's role, and how surely it has it: 0 for one of the manual's.
#[derive(Clone, Copy)]
pub struct RoleMatch {
    pub role: Role,
    pub rank: usize,
}

impl RoleMatch {
    pub fn is_plain(self) -> bool {
        self.rank == 0
    }
}

impl Role {
    fn words(self) -> &'static [&'static str] {
        HEADINGS.iter().find(|&&(role, _)| role == self).map_or(&[], |&(_, words)| words)
    }

    /// The value of the option `column` that gives this role to a column, or to `none`.
    pub fn given_to(self, column: &str) -> String {
        format!("{self}={column}")
    }

    /// The reading in which a column, or `none`, has this role.
    pub fn reading(self, column: &str, meaning: impl std::fmt::Display) -> Reading {
        Reading::new("column", self.given_to(column), meaning)
    }
}

/// The role that a heading claims in a table of places.
pub fn claim(text: &str) -> Option<RoleMatch> {
    let heading = Heading::new(text);
    let listed =
        |&(role, words): &(Role, &[&str])| Some(RoleMatch { role, rank: 1 + heading.rank(words)? });
    if let Some(claim) = HEADINGS.iter().find_map(listed) {
        // A unit in brackets, as in `x (m)`, is no part of a heading.
        let bare = text.split(['(', '[']).next().unwrap_or_default().trim();
        let is_plain = PLAIN.iter().any(|plain| plain.eq_ignore_ascii_case(bare));
        return Some(RoleMatch { rank: if is_plain { 0 } else { claim.rank }, ..claim });
    }
    mentioned(&heading).map(|role| RoleMatch { role, rank: MENTIONED })
}

fn mentioned(heading: &Heading) -> Option<Role> {
    let whole = heading.words.concat();
    let axis =
        AXIS_WORDS.iter().find_map(|word| whole.strip_suffix(word).or(whole.strip_prefix(word)));
    let axis = axis.or(whole.strip_suffix(['1', '2']).filter(|it| it.len() > 1));
    let has = |role: Role| {
        // Some words have a role only as the whole heading: `east`, `count`, `alt`.
        let words = match role {
            Role::X | Role::Y | Role::Z => &role.words()[..2],
            Role::Pieces => &role.words()[2..],
            _ => role.words(),
        };
        heading.mentions(words) || axis.is_some_and(|axis| words.contains(&axis))
    };
    for [first, second] in [[Role::Latitude, Role::Longitude], [Role::X, Role::Y]] {
        match (has(first), has(second)) {
            (true, true) => return Some(Role::Position),
            (true, false) => return Some(first),
            (false, true) => return Some(second),
            (false, false) => {}
        }
    }
    // A `service level` is no floor.
    let noun = heading.noun().filter(|&noun| noun != "level" || has(Role::Stock))?;
    let is_noun_of = |role: &Role| role.words().contains(&noun);
    let noun_among = |roles: &[Role]| roles.iter().copied().find(is_noun_of);
    let is_threshold = heading.mentions(&["min", "minimum", "max", "maximum", "safety", "reorder"]);
    let amount = [Role::Stock, Role::Pieces].into_iter().find(|&role| has(role) && !is_threshold);
    // A `customer group` or a `product category` may be a family, or only a remark.
    let sort = if noun == "sku" { Role::Family } else { Role::Type };
    let is_name = heading.words.last().is_some_and(|last| last == "name" || last == "id");
    (noun_among(&[Role::Name]).or(amount).or(has(Role::Z).then_some(Role::Z)))
        .or(noun_among(&[Role::Position, Role::Type, Role::Order, Role::Aisle, Role::Floor]))
        .or(is_noun_of(&Role::Family).then_some(sort))
        .or(is_name.then_some(Role::Name))
}

/// The columns that a header gives to the origins and to the destinations of legs.
pub fn ends_of_legs<'a>(header: impl Iterator<Item = &'a str>) -> [Option<usize>; 2] {
    /// The columns that are searched. A wider table is a matrix.
    const COLUMNS: usize = 100;
    let headings = Vec::from_iter(header.take(COLUMNS).map(Heading::new));
    [&ORIGINS[..], &DESTINATIONS].map(|words| {
        let names_one = |heading: &Heading| {
            heading.mentions(&words[..8])
                && !heading.mentions(&["lat", "lon", "lng", "x", "y", "time", "date"])
        };
        let whole = headings.iter().position(|heading| heading.rank(words).is_some());
        whole.or_else(|| headings.iter().position(names_one))
    })
}
