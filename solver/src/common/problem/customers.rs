//! The nodes that the tours of a reduced instance choose from.

use fixedbitset::FixedBitSet;
use ftsp_model::{Instance, Offer};

use super::cover::Cover;

/// The nodes other than the depot that some tour of a reduced instance may visit.
pub fn customers(instance: &Instance) -> Vec<usize> {
    if instance.order().is_some() {
        return (instance.shape().depot.into()..instance.nodes()).collect();
    }
    let covers = Cover::all(instance);
    covers.iter().filter(|cover| cover.is_required()).flat_map(Cover::members).copied().collect()
}

/// The customers of some tour of a reduced instance: each family's first members, or its cheapest
/// offers.
pub fn first_customers(instance: &Instance) -> Vec<usize> {
    let Some(order) = instance.order() else {
        return Cover::all(instance).iter().flat_map(Cover::first_members).copied().collect();
    };
    let mut is_chosen = FixedBitSet::with_capacity(instance.nodes());
    is_chosen.set(0, instance.shape().depot);
    for line in &order.lines {
        let (chosen, others): (Vec<&Offer>, Vec<_>) =
            line.offers.iter().partition(|offer| is_chosen[offer.node]);
        let mut lacking = line.pieces;
        for offer in [chosen, others].into_iter().flatten() {
            is_chosen.extend((lacking > 0).then_some(offer.node));
            lacking = lacking.saturating_sub(offer.stock);
        }
    }
    is_chosen.ones().skip(instance.shape().depot.into()).collect()
}
