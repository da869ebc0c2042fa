//! What a heading says that its column holds.

use crate::heading::Heading;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Name,
    Family,
    Demand,
    Depot,
    X,
    Y,
    Latitude,
    Longitude,
    /// Both coordinates in one cell.
    Position,
    /// A sort of place, such as `depot` or `customer`, which need not be a family.
    Kind,
    /// A number of pieces.
    Quantity,
}

/// Each role's headings, the best first.
#[rustfmt::skip]
const HEADINGS: [(Role, &[&str]); 11] = [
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
    (Role::Latitude, &["latitude", "lat", "latitud", "latitudine", "breitengrad"]),
    (Role::Longitude, &[
        "longitude", "lon", "long", "lng", "longitud", "longitudine", "langengrad", "laengengrad",
    ]),
    (Role::Position, &[
        "coordinates", "coordinate", "coords", "coord", "latlon", "latlng", "latlong", "lonlat",
        "lnglat", "longlat", "xy", "gps", "geometry", "geom", "wkt", "geolocation", "point",
        "position", "pos", "koordinaten", "coordonnees", "coordenadas",
    ]),
    (Role::Kind, &["type", "kind", "role", "class"]),
    (Role::Quantity, &[
        "quantity", "qty", "pieces", "pcs", "units", "amount", "count", "stock", "menge", "anzahl",
    ]),
];
/// The headings that the manual gives. They outrank all others.
#[rustfmt::skip]
const PLAIN: [&str; 14] = [
    "name", "location", "family", "demand", "visits", "depot", "x", "y", "latitude", "lat",
    "longitude", "lon", "long", "lng",
];
/// What may be joined to an axis, as in `xcoord`.
const AXIS_WORDS: [&str; 7] =
    ["coordinates", "coordinate", "koordinate", "coords", "coord", "position", "pos"];
/// The rank of a heading that only mentions a known word, as `stop_lat` does.
const MENTIONED: usize = 1000;

/// A heading's role, and how surely it has it: 0 for one of the manual's.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    pub role: Role,
    pub rank: usize,
}

impl Claim {
    pub fn is_plain(self) -> bool {
        self.rank == 0
    }
}

impl Role {
    fn words(self) -> &'static [&'static str] {
        HEADINGS[self as usize].1
    }

    /// The heading that is sure to be taken.
    pub fn heading(self) -> &'static str {
        if self == Self::Demand { "demand" } else { self.words()[0] }
    }
}

pub(super) fn claim(text: &str) -> Option<Claim> {
    let heading = Heading::new(text);
    let listed =
        |&(role, words): &(Role, &[&str])| Some(Claim { role, rank: 1 + heading.rank(words)? });
    if let Some(claim) = HEADINGS.iter().find_map(listed) {
        // A unit in brackets, as in `x (m)`, is no part of a heading.
        let bare = text.split(['(', '[']).next().unwrap_or_default().trim();
        let is_plain = PLAIN.iter().any(|plain| plain.eq_ignore_ascii_case(bare));
        return Some(Claim { rank: if is_plain { 0 } else { claim.rank }, ..claim });
    }
    mentioned(&heading).map(|role| Claim { role, rank: MENTIONED })
}

fn mentioned(heading: &Heading) -> Option<Role> {
    let whole = heading.words.concat();
    let axis =
        AXIS_WORDS.iter().find_map(|word| whole.strip_suffix(word).or(whole.strip_prefix(word)));
    let has = |role: Role| {
        let words =
            if matches!(role, Role::X | Role::Y) { &role.words()[..2] } else { role.words() };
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
    if heading.mentions(Role::Quantity.words()) {
        return Some(Role::Quantity);
    }
    let noun = heading.noun()?;
    let is_noun_of = |role: &Role| role.words().contains(&noun);
    let is_name = heading.words.last().is_some_and(|last| last == "name" || last == "id");
    let role = [Role::Name, Role::Position, Role::Kind].into_iter().find(is_noun_of);
    // A `customer group` or a `product category` may be a family, or only a remark.
    let sort = if noun == "sku" { Role::Family } else { Role::Kind };
    role.or(is_noun_of(&Role::Family).then_some(sort)).or(is_name.then_some(Role::Name))
}
