//! Certificates that are changed, or shown with another instance.

use std::io::Read;

use ftsp_model::Offer;
use rand::seq::IndexedMutRandom;

use super::*;

/// A certificate's numbers and its bound.
pub fn unpack(certificate: &[u8]) -> (Vec<u64>, f64) {
    let (body, tail) = certificate[HEAD.len()..].split_at(certificate.len() - HEAD.len() - 12);
    let mut plain = Vec::new();
    flate2::read::DeflateDecoder::new(body).read_to_end(&mut plain).unwrap();
    let number =
        |bytes: &[u8]| bytes.iter().rev().fold(0, |high, &byte| high << 7 | u64::from(byte & 127));
    let numbers = plain.split_inclusive(|&byte| byte < 128).map(number).collect();
    (numbers, f64::from_le_bytes(tail[..8].try_into().unwrap()))
}

pub fn pack(numbers: &[u64], bound: f64) -> Vec<u8> {
    let mut plain = Vec::new();
    for &number in numbers {
        let groups = (64 - number.leading_zeros()).div_ceil(7).max(1);
        plain.extend(
            (0..groups).map(|group| {
                (number >> (7 * group)) as u8 & 127 | u8::from(group + 1 < groups) << 7
            }),
        );
    }
    // One stored block.
    let length = u16::try_from(plain.len()).unwrap();
    let mut file =
        [HEAD, &[1], &length.to_le_bytes(), &(!length).to_le_bytes(), &plain, &bound.to_le_bytes()]
            .concat();
    let mut checksum = Crc::new();
    checksum.update(&file);
    file.extend(checksum.sum().to_le_bytes());
    file
}

/// The same instance with one leg cheaper, both ways. An order may instead get a lower price, more
/// stock, another offer or a smaller demand.
pub fn lowered(instance: &Instance, seed: u64) -> Instance {
    let (rng, nodes) = (&mut rng(seed), instance.nodes());
    let (a, b, share) = (
        rng.random_range(0..nodes),
        rng.random_range(0..nodes),
        [0.0, 0.5, 0.999][seed as usize % 3],
    );
    let cost = |cell: usize| match (cell / nodes, cell % nodes) {
        (from, to) if [(a, b), (b, a)].contains(&(from, to)) => {
            instance.distance(from, to).min(1e9) * share
        }
        (from, to) => instance.distance(from, to),
    };
    let costs = Costs::Matrix((0..nodes * nodes).map(cost).collect());
    let Some(mut order) = instance.order().filter(|_| rng.random_bool(0.8)).cloned() else {
        return instance.with_costs(costs, instance.shape()).unwrap();
    };
    let line = order.lines.choose_mut(rng).unwrap();
    match (rng.random_range(0..4), line.offers.choose_mut(rng)) {
        (0, Some(offer)) => offer.price *= share,
        (1, Some(offer)) => offer.stock += [1, offer.stock][rng.random_range(0..2)],
        (2, Some(&mut offer)) => line.offers.push(Offer { node: a, ..offer }),
        _ => line.pieces -= u64::from(line.pieces > 1),
    }
    Instance::in_pieces(instance.costs().clone(), order, instance.shape()).unwrap()
}

/// Forgeries in which one number differs.
pub fn forgeries(numbers: &[u64], seed: u64) -> impl Iterator<Item = Vec<u64>> {
    let mut rng = rng(seed);
    (0..numbers.len()).map(move |place| {
        let (mut forged, old) = (numbers.to_vec(), numbers[place]);
        let changes = [
            old + 1,
            old.saturating_sub(1),
            old ^ 1,
            0,
            2 * old,
            rng.random_range(0..8),
            u64::MAX >> rng.random_range(1..40),
        ];
        forged[place] = changes[rng.random_range(0..changes.len())];
        forged
    })
}

proptest! {
    #![proptest_config(cases(3000))]

    #[test]
    fn no_change_of_a_field_or_a_cost_gets_a_bound_above_the_optimum_accepted(instance in any_kind(2..=8), seed: u64) {
        let Some((outcome, certificate)) = certify(&instance, &exact(Preset::Tuned, 1)) else { return Ok(()) };
        assert_verifies(&instance, &outcome, &certificate);
        let ((numbers, bound), cheaper) = (unpack(&certificate), lowered(&instance, seed));
        let least = optimum(&cheaper);
        prop_assert!(bound <= optimum(&instance));
        prop_assert!(verify(&instance, &pack(&numbers, bound)).is_ok());
        for forged in forgeries(&numbers, seed).chain([numbers.clone()]) {
            let verdict = verify(&cheaper, &pack(&forged, bound));
            prop_assert!(verdict.is_err() || bound <= least, "{forged:?}");
        }
    }

    #[test]
    fn a_worse_tour_cannot_be_passed_off_as_optimal(instance in any_kind(3..=6), seed: u64) {
        let Some((outcome, certificate)) = certify(&instance, &exact(Preset::Tuned, 1)) else { return Ok(()) };
        let worse = enumerate(&instance).into_iter().filter(|tour| tour.cost() > outcome.tour.cost() * (1.0 + 1e-12));
        let Some(worse) = worse.min_by(|a, b| a.cost().total_cmp(&b.cost())) else { return Ok(()) };
        let mut numbers = unpack(&certificate).0;
        numbers.truncate(numbers.len() - outcome.tour.nodes().len() - 1);
        numbers.extend([worse.nodes().len()].iter().chain(worse.nodes()).map(|&number| number as u64));
        for forged in forgeries(&numbers, seed).chain([numbers.clone()]) {
            prop_assert!(verify(&instance, &pack(&forged, worse.cost())).is_err(), "{forged:?}");
        }
    }
}
