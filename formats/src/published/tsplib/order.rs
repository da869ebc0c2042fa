//! The sections that make a TSPLIB file an order in pieces: TPPLIB's demands and offers (Laporte,
//! Riera-Ledesma and Salazar, 2003), and the scores of a prize-collecting tour.

use ftsp_model::limits::{MAX_OFFERS, MAX_ORDER_LINES};
use ftsp_model::{InstanceError, Offer, Order, OrderLine};

use super::Document;
use super::sections::{first_number, node};
use crate::cell::Cell;
use crate::fault::{Fault, Parsed, require};
use crate::numbers::Numbers;
use crate::published::scan::{Block, Line};

/// Whether the file is TPPLIB's, in which `EUC_2D` is rounded down.
pub fn is_purchase(document: &Document<'_>) -> bool {
    document.value("TYPE").is_some_and(|kind| kind.is("TPP"))
        || document.section("OFFER_SECTION").is_some()
}

/// Whether the file asks for a tour that collects some prize. Such files name any `TYPE`.
pub fn is_prize_collecting(document: &Document<'_>) -> bool {
    document.value("PRIZE_LIMIT").is_some()
}

/// The file's order, if it has one.
pub fn read(
    document: &Document<'_>,
    file: Block<'_>,
    nodes: usize,
    numbers: &mut Numbers,
) -> Parsed<Option<Order>> {
    let section = |name| document.required_section(name, file);
    let (kind, own, lines) = if is_purchase(document) {
        let mut lines = demands(section("DEMAND_SECTION")?)?;
        offers(section("OFFER_SECTION")?, nodes, &mut lines, numbers)?;
        ("a purchase", &["DEMAND_SECTION", "OFFER_SECTION"][..], Some(lines))
    } else if let Some(limit) = document.value("PRIZE_LIMIT") {
        let offers = scores(section("NODE_SCORE_SECTION")?, nodes)?;
        let line = OrderLine { pieces: limit.count()? as u64, offers };
        ("a prize-collecting tour", &["NODE_SCORE_SECTION"][..], Some(vec![line]))
    } else {
        (
            "a tour with no PRIZE_LIMIT or OFFER_SECTION",
            &["FAMILY_SECTION", "GTSP_SET_SECTION"][..],
            None,
        )
    };
    let all = [
        "FAMILY_SECTION",
        "GTSP_SET_SECTION",
        "DEMAND_SECTION",
        "OFFER_SECTION",
        "NODE_SCORE_SECTION",
    ];
    for name in all.into_iter().filter(|name| !own.contains(name)) {
        if let Some(block) = document.section(name) {
            return Err(Fault::at(block.first_line, format!("{name} is not supported in {kind}")));
        }
    }
    if let Some(block) = document.section("DEPOT_SECTION") {
        check_depot(block, section("NODE_SCORE_SECTION").ok())?;
    }
    Ok(lines.map(Order::new))
}

/// Reads the number of products, and then a line `product pieces` for each.
fn demands(block: Block<'_>) -> Parsed<Vec<OrderLine>> {
    let mut lines = block.lines();
    let header =
        lines.next().ok_or_else(|| Fault::at(block.first_line, "DEMAND_SECTION is empty"))?;
    let [count] = header.exactly("the number of products")?;
    let count = count.count()?;
    require!(count <= MAX_ORDER_LINES, header.number, "{}", InstanceError::OrderTooLarge);
    let mut demands = vec![None; count];
    for line in lines {
        let [number, pieces] = line.exactly("a product's number and its demand")?;
        let earlier = demands[product(number, count)?].replace(pieces.count()? as u64);
        require!(earlier.is_none(), line.number, "product {number} is listed twice");
    }
    let line = |(index, pieces): (usize, Option<u64>)| {
        let cause = || format!("the section is cut short: product {} has no demand", index + 1);
        let pieces = pieces.ok_or_else(|| Fault::at(block.last_line(), cause()))?;
        Ok(OrderLine { pieces, offers: Vec::new() })
    };
    demands.into_iter().enumerate().map(line).collect()
}

fn product(number: Cell<'_>, count: usize) -> Parsed<usize> {
    let index = number.count()?.checked_sub(1).filter(|&index| index < count);
    let cause = || format!("there is no product {number}: the products are 1 to {count}");
    index.ok_or_else(|| Fault::at(number.line, cause()))
}

/// Reads a line for each market: its number, its count of offers, and `product price stock` for each.
fn offers(
    block: Block<'_>,
    nodes: usize,
    order: &mut [OrderLine],
    numbers: &mut Numbers,
) -> Parsed<()> {
    let mut total = 0;
    each_node(block, nodes, "offers", |node, line| {
        let fields = Vec::from_iter(line.fields().skip(1).take(3 * MAX_OFFERS + 2));
        let count = fields.first().map_or(Ok(usize::MAX), |count| count.count())?;
        require!(
            count.checked_mul(3) == fields.len().checked_sub(1) && !fields.is_empty(),
            line.number,
            "expected a market, its number of offers, and a product, a price and a stock for each"
        );
        total += count;
        require!(total <= MAX_OFFERS, line.number, "{}", InstanceError::OrderTooLarge);
        for &[number, price, stock] in fields[1..].as_chunks().0 {
            let offer = Offer { node, stock: stock.count()? as u64, price: numbers.price(price)? };
            order[product(number, order.len())?].offers.push(offer);
        }
        Ok(())
    })
}

/// Reads a line `node score` for each node.
fn scores(block: Block<'_>, nodes: usize) -> Parsed<Vec<Offer>> {
    let mut offers = Vec::new();
    each_node(block, nodes, "score", |node, line| {
        let [_, score] = line.exactly("a node's number and its score")?;
        offers.push(Offer { node, stock: score.count()? as u64, price: 0.0 });
        Ok(())
    })?;
    Ok(offers)
}

/// Hands over each node's line, of which there must be just one. The line gives the node's `what`.
fn each_node<'a>(
    block: Block<'a>,
    nodes: usize,
    what: &str,
    mut read: impl FnMut(usize, Line<'a>) -> Parsed<()>,
) -> Parsed<()> {
    let numbered = || block.lines().filter_map(|line| Some((line.fields().next()?, line)));
    let first = first_number(numbered().map(|(number, _)| number));
    let mut is_listed = vec![false; nodes];
    for (number, line) in numbered() {
        let node = node(number, first, nodes)?;
        let is_repeated = std::mem::replace(&mut is_listed[node], true);
        require!(!is_repeated, line.number, "node {number} is listed twice");
        read(node, line)?;
    }
    is_listed.iter().position(|is_listed| !is_listed).map_or(Ok(()), |node| {
        let cause = format!("the section is cut short: node {} has no {what}", node + first);
        Err(Fault::at(block.last_line(), cause))
    })
}

/// The only depot must be the first node, as the `scores` count them.
fn check_depot(block: Block<'_>, scores: Option<Block<'_>>) -> Parsed<()> {
    let lines = scores.into_iter().flat_map(Block::lines);
    let first = first_number(lines.filter_map(|line| line.fields().next()));
    require!(scores.is_some(), block.first_line, "DEPOT_SECTION is supported only beside scores");
    for depot in block.fields().filter(|field| field.text != "-1") {
        require!(
            depot.count()? == first,
            depot.line,
            "the depot must be node {first}, not {depot}"
        );
    }
    Ok(())
}
