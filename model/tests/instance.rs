//! What makes an instance valid, its hash and its serialisation.

use ftsp_model::{
    ContentHash, Costs, Family, Instance, InstanceError, Metric, NamedInstance, Tour,
};

fn family(members: &[usize], visits: usize) -> Family {
    Family { members: members.to_vec(), visits }
}

fn line_of(nodes: usize) -> Costs {
    Costs::Points(Metric::Euclidean, (0..nodes).map(|x| [x as f64, 0.0, 0.0]).collect())
}

fn one_customer(costs: Costs) -> NamedInstance {
    NamedInstance::new("one", Instance::new(costs, vec![family(&[1], 1)]).unwrap())
}

#[test]
fn families_must_partition_the_customers_and_meet_their_demands() {
    let error = |families: &[Family]| Instance::new(line_of(3), families.to_vec()).unwrap_err();
    assert_eq!(error(&[family(&[0, 1], 1)]), InstanceError::NotACustomer(0));
    assert_eq!(error(&[family(&[1, 3], 1)]), InstanceError::NotACustomer(3));
    assert_eq!(error(&[family(&[1], 1), family(&[1], 1)]), InstanceError::RepeatedMember(1));
    assert_eq!(error(&[family(&[1, 2], 1), family(&[], 0)]), InstanceError::EmptyFamily(1));
    let too_many = InstanceError::DemandAboveSize { family: 0, visits: 3, size: 2 };
    assert_eq!(error(&[family(&[1, 2], 3)]), too_many);
    let too_few = InstanceError::WrongSize { nodes: 2, expected: 2, found: 3 };
    assert_eq!(error(&[family(&[1], 1)]), too_few);
}

#[test]
fn costs_must_be_finite_not_negative_and_summable() {
    let error = |costs| Instance::new(costs, vec![family(&[1], 1)]).unwrap_err();
    let matrix = |cost| Costs::Matrix(vec![0.0, 1.0, cost, 0.0]);
    for cost in [f64::NAN, f64::INFINITY, -1.0] {
        assert!(matches!(error(matrix(cost)), InstanceError::BadCost { from: 1, to: 0, .. }));
    }
    assert!(matches!(error(matrix(f64::MAX)), InstanceError::CostOverflow { .. }));
    for (metric, x) in
        [(Metric::Geo, f64::NAN), (Metric::Euclidean, 1e200), (Metric::GreatCircle, 91.0)]
    {
        let points = Costs::Points(metric, vec![[0.0; 3], [x, 0.0, 0.0]]);
        assert_eq!(error(points), InstanceError::BadPoint { node: 1 });
    }
}

#[test]
fn the_diagonal_and_the_sign_of_zero_are_no_part_of_an_instance() {
    let hash = |matrix: [f64; 4]| {
        Instance::new(Costs::Matrix(matrix.to_vec()), vec![family(&[1], 1)]).unwrap().content_hash()
    };
    assert_eq!(hash([f64::NAN, -0.0, 2.0, -7.0]), hash([0.0, 0.0, 2.0, 0.0]));
}

#[test]
fn with_no_visits_the_tour_is_the_depot_alone() {
    for (nodes, families) in [(3, vec![family(&[2, 1], 0)]), (1, vec![])] {
        let instance = Instance::new(line_of(nodes), families).unwrap();
        assert_eq!(Tour::new(&instance, vec![0]).unwrap().cost(), 0.0);
    }
}

#[test]
fn the_hash_follows_membership_and_demand_but_not_listing_order() {
    let hash = |families: [Family; 2]| {
        Instance::new(line_of(4), families.to_vec()).unwrap().content_hash()
    };
    let reference = hash([family(&[1, 3], 1), family(&[2], 1)]);
    assert_eq!(reference, hash([family(&[2], 1), family(&[3, 1], 1)]));
    assert_ne!(reference, hash([family(&[1, 2], 1), family(&[3], 1)]));
    assert_ne!(reference, hash([family(&[1, 3], 2), family(&[2], 1)]));
    assert_eq!(reference.to_string().to_uppercase().parse(), Ok(reference));
    assert!("abc".parse::<ContentHash>().is_err());
}

#[test]
fn an_instance_survives_json_and_bincode() {
    for named in [line_of(2), Costs::Matrix(vec![0.0, 1.5, 2.0, 0.0])].map(one_customer) {
        let json = serde_json::to_string(&named).unwrap();
        assert_eq!(named, serde_json::from_str(&json).unwrap());
        let config = bincode::config::standard();
        let bytes = bincode::serde::encode_to_vec(&named, config).unwrap();
        assert_eq!(named, bincode::serde::decode_from_slice(&bytes, config).unwrap().0);
    }
}

#[test]
fn deserialising_checks_the_instance_again() {
    let json = serde_json::to_string(&one_customer(line_of(2)).instance).unwrap();
    let error = serde_json::from_str::<Instance>(&json.replace("\"visits\":1", "\"visits\":9"));
    assert!(error.unwrap_err().to_string().contains("needs 9 visits"));
}
