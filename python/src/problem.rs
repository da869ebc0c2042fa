//! An instance, and all that is asked of it and of its tours.

use std::path::PathBuf;

use ftsp_model::{
    Costs, End, Family, Instance, InstanceError, Metric, NamedInstance, Offer, Order, OrderLine,
    Shape, Tour,
};
use ftsp_suite::catalogue::{self, Entry, Tsplib};
use pyo3::prelude::*;

use crate::errors::bad;
use crate::reading::{Cell, Options, refusal, values};

#[pyclass(frozen, module = "ftsp._native")]
pub struct Problem {
    pub named: NamedInstance,
    entry: Option<&'static Entry>,
}

/// The names of the benchmark's instances.
#[pyfunction]
pub fn suite() -> Vec<&'static str> {
    catalogue::entries().iter().map(|entry| entry.name.as_str()).collect()
}

/// A matrix as doubles, or else the points and how they are measured.
#[derive(FromPyObject)]
struct Measures<'py>(
    Option<Bound<'py, pyo3::types::PyBytes>>,
    Option<Vec<[f64; 3]>>,
    String,
    Option<Vec<f64>>,
);

/// A family's pieces, and each offer's place, stock and price. No stock is plenty.
type Line = (u64, Vec<(usize, Option<u64>, f64)>);

/// The instance's name, its places' and its families'.
#[derive(FromPyObject)]
struct Names(String, Option<Vec<String>>, Option<Vec<String>>);

#[pymethods]
impl Problem {
    /// A route that does not return has `end` as its last node, or ends anywhere.
    #[new]
    fn new(
        measures: Measures,
        families: Vec<(Vec<usize>, usize)>,
        order: Option<(Vec<Line>, f64)>,
        shape: (bool, bool, Option<usize>),
        names: Names,
    ) -> PyResult<Self> {
        let Measures(matrix, points, metric, cross_aisles) = measures;
        let doubles = |bytes: &[u8]| {
            bytes.as_chunks().0.iter().map(|&each| f64::from_ne_bytes(each)).collect()
        };
        let display = points
            .as_ref()
            .filter(|_| matrix.is_some())
            .map(|all| all.iter().map(|&[x, y, _]| [x, y]).collect());
        let costs = match (matrix, cross_aisles) {
            (Some(matrix), _) => Costs::Matrix(doubles(matrix.as_bytes())),
            (None, Some(cross_aisles)) => Costs::Aisles(cross_aisles, points.unwrap_or_default()),
            (None, None) => {
                Costs::Points(metric.parse::<Metric>().map_err(bad)?, points.unwrap_or_default())
            }
        };
        let ((depot, returns, end), mut shape) = (shape, Shape::default());
        (shape.depot, shape.end) =
            (depot, if returns { End::Start } else { end.map_or(End::Anywhere, End::At) });
        let families = families.into_iter().map(|(members, visits)| Family { members, visits });
        let offer = |(node, stock, price): (usize, Option<u64>, f64)| Offer {
            node,
            stock: stock.unwrap_or(Offer::PLENTY),
            price,
        };
        let line = |(pieces, offers): Line| OrderLine {
            pieces,
            offers: offers.into_iter().map(offer).collect(),
        };
        let instance = match order {
            Some((lines, rate)) => {
                let lines = lines.into_iter().map(line).collect();
                Instance::in_pieces(costs, Order { lines, rate }, shape)
            }
            None => Instance::with_shape(costs, families.collect(), shape),
        };
        let in_names = |error| match (&error, &names.2) {
            (&InstanceError::TooLittleStock { family, pieces, lacking }, Some(titles)) => {
                bad(format!("family {} lacks {lacking} of its {pieces} pieces", titles[family]))
            }
            _ => bad(error),
        };
        let mut named = NamedInstance::new(names.0, instance.map_err(in_names)?);
        (named.labels, named.family_labels, named.display) =
            (names.1, names.2, display.or(named.display.take()));
        Ok(Self { named, entry: None })
    }

    #[staticmethod]
    fn read(py: Python, path: PathBuf, options: Options) -> PyResult<Self> {
        let options = options.parse()?;
        let read = py.detach(|| ftsp_formats::read_instance_with(path, &options));
        Ok(Self::identified(read.map_err(refusal)?))
    }

    #[staticmethod]
    fn of_table(
        name: &str,
        table: Vec<Vec<Cell>>,
        costs: Option<Vec<Vec<Cell>>>,
        options: Options,
    ) -> PyResult<Self> {
        let (table, costs) = (values(table), costs.map(values));
        let read = ftsp_formats::read_table(name, table, costs, &options.parse()?);
        Ok(Self::identified(read.map_err(refusal)?))
    }

    #[staticmethod]
    fn of_the_suite(name: &str, tsplib: PathBuf) -> PyResult<Option<Self>> {
        let tsplib = Tsplib::at(tsplib);
        let build =
            |entry| Ok(Self { named: tsplib.build(entry).map_err(bad)?, entry: Some(entry) });
        tsplib.find(name).map(build).transpose()
    }

    #[staticmethod]
    fn decode(bytes: &[u8]) -> PyResult<Self> {
        ciborium::from_reader(bytes).map(Self::identified).map_err(bad)
    }

    fn encode(&self) -> PyResult<Vec<u8>> {
        let mut bytes = Vec::new();
        ciborium::into_writer(&self.named, &mut bytes).map_err(bad).map(|()| bytes)
    }

    fn name(&self) -> &str {
        &self.named.name
    }

    fn nodes(&self) -> usize {
        self.named.instance.nodes()
    }

    fn names(&self) -> Option<Vec<String>> {
        self.named.labels.clone()
    }

    fn notes(&self) -> Vec<String> {
        self.named.notes.clone()
    }

    fn families(&self) -> Vec<(Vec<usize>, usize)> {
        self.named
            .instance
            .families()
            .iter()
            .map(|family| (family.members.clone(), family.visits))
            .collect()
    }

    fn order(&self) -> Option<Vec<Line>> {
        let offer = |offer: &Offer| (offer.node, Some(offer.stock), offer.price);
        let line = |line: &OrderLine| (line.pieces, line.offers.iter().map(offer).collect());
        Some(self.named.instance.order()?.lines.iter().map(line).collect())
    }

    fn returns(&self) -> bool {
        self.named.instance.shape().returns()
    }

    /// The thesis's best cost, and the evidence that this is its instance.
    fn published(&self) -> (Option<f64>, Option<String>) {
        (
            self.entry.and_then(|entry| entry.published.best_cost),
            self.entry.map(|entry| entry.provenance.to_string()),
        )
    }

    fn costs_from(&self, node: usize) -> PyResult<Vec<f64>> {
        let nodes = 0..self.nodes();
        nodes
            .contains(&node)
            .then(|| nodes.map(|to| self.named.instance.cost(node, to)).collect())
            .ok_or_else(|| bad(format!("there is no node {node}")))
    }

    fn check(&self, nodes: Vec<usize>) -> PyResult<f64> {
        Ok(self.tour(nodes)?.cost())
    }

    fn read_tour(&self, path: PathBuf) -> PyResult<Vec<usize>> {
        Ok(ftsp_formats::read_tour(path, &self.named).map_err(bad)?.nodes().into())
    }

    fn picks(&self, nodes: Vec<usize>) -> PyResult<Option<Vec<Vec<String>>>> {
        Ok(self.named.picks(&self.tour(nodes)?))
    }

    fn amounts(&self, nodes: Vec<usize>) -> PyResult<Option<Vec<Vec<u64>>>> {
        Ok(self.named.amounts(&self.tour(nodes)?))
    }

    /// A tour's travel and its purchase.
    fn parts(&self, nodes: Vec<usize>) -> PyResult<(f64, f64)> {
        self.tour(nodes).map(|tour| (tour.travel(), tour.purchase()))
    }

    fn draw(&self, nodes: Vec<usize>) -> PyResult<Option<String>> {
        ftsp_report::draw_tour(&self.named, &self.tour(nodes)?).map_err(bad)
    }
}

impl Problem {
    fn identified(mut named: NamedInstance) -> Self {
        Self { entry: catalogue::identify(&mut named), named }
    }

    pub fn tour(&self, nodes: Vec<usize>) -> PyResult<Tour> {
        Tour::new(&self.named.instance, nodes).map_err(bad)
    }
}
