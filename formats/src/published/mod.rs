//! The formats in which instances are published. They mean what their authors say, so nothing in
//! them is doubted.

mod bernardino_paias;
mod counts;
mod grid;
pub mod scan;
pub mod tsplib;

use ftsp_model::{End, Family, Instance, NamedInstance, Shape};

use crate::ReadOptions;
use crate::fault::{Fault, Parsed, require};
use crate::names::Names;
use crate::options::Distance;
use crate::title::Title;
use scan::{Block, TITLE_LINES};

/// The bytes in which a format's marks are looked for.
const MARKED_BYTES: usize = 1 << 17;

/// The start of a text.
pub fn start(text: &str) -> Block<'_> {
    Block::new(&text[..text.floor_char_boundary(MARKED_BYTES)])
}

pub fn recognises(text: &str) -> bool {
    tsplib::recognises(start(text))
        || start(text).below_title().is_some_and(bernardino_paias::recognises)
}

pub fn read(text: &str, given: &ReadOptions) -> Parsed<NamedInstance> {
    let file = Block::new(text);
    let (title, document, numbers) = match file
        .below_title()
        .filter(|_| !tsplib::recognises(start(text)))
    {
        Some(numbers) => {
            let title =
                file.lines().take(TITLE_LINES).take_while(|line| line.number < numbers.first_line);
            (title.map(|line| (line.number, line.text.to_owned())).collect(), None, numbers)
        }
        None => tsplib::Document::parse(file).map(|it| (it.title.clone(), Some(it), file))?,
    };
    let title = Title::new(title)?;
    let options = given.over(title.options.clone())?;
    let named = match &document {
        Some(document) => tsplib::parse(document, file, &options)?,
        None => bernardino_paias::parse(numbers, &options)?,
    };
    title.check_remarks(&Names::numbered(0))?;
    let is_for_tables = options.matrix.is_some()
        || options.distance == Some(Distance::Aisles)
        || !options.floor.is_empty();
    require!(
        !is_for_tables,
        0,
        "floors, aisles and a `matrix` are for tables of places, and this file has costs of its own"
    );
    require!(
        document.is_some() || options.metric().is_none(),
        0,
        "this file is a matrix, so no `distance` can set other costs"
    );
    options.check_rate(&named.instance)?;
    reshape(named, &options)
}

/// The instance with the route's ends as the options say. Nodes count from 1, as in TSPLIB.
fn reshape(named: NamedInstance, options: &ReadOptions) -> Parsed<NamedInstance> {
    if options.depot.is_none() && options.end.is_none() {
        return Ok(named);
    }
    let (instance, nodes) = (&named.instance, named.instance.nodes());
    let (Shape { mut depot, mut end, .. }, mut families) =
        (instance.shape(), instance.families().to_vec());
    if let Some(said) = options.end.as_ref().map(|it| it.cell()) {
        let node = said.count().ok().filter(|node| (1..=nodes).contains(node));
        let word = [("anywhere", End::Anywhere), ("depot", End::Start)]
            .into_iter()
            .find(|it| said.is(it.0));
        let cause = format!("the end is `anywhere` or a node from 1 to {nodes}, not {said}");
        end = word
            .map(|it| it.1)
            .or(node.map(|it| End::At(it - 1)))
            .ok_or(Fault::at(said.line, cause))?;
    }
    match options.depot.as_ref().map(|it| it.cell()) {
        Some(said) if said.is("none") && instance.order().is_some() => depot = false,
        Some(said) if said.is("none") && (!depot || families == Family::visit_all(nodes)) => {
            families = if depot {
                vec![Family { members: (0..nodes).collect(), visits: nodes }]
            } else {
                families
            };
            depot = false;
        }
        Some(said) => require!(
            depot && said.is("1"),
            said.line,
            "this format fixes its depot, so that cannot be {said}"
        ),
        None => {}
    }
    let (costs, shape) = (instance.costs().clone(), Shape::new(depot, end));
    let instance = match instance.order() {
        Some(_) => instance.with_costs(costs, shape)?,
        None => Instance::with_shape(costs, families, shape)?,
    };
    Ok(NamedInstance { instance, ..named })
}
