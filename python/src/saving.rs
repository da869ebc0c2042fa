//! The files of one call, which are checked before its search and saved after it.

use std::path::PathBuf;

use ftsp_report::save::{CertificateFile, Outputs, TourFile};
use parking_lot::Mutex;
use pyo3::prelude::*;

use crate::errors::bad;
use crate::problem::Problem;

#[pyclass(frozen, module = "ftsp._native")]
pub struct Files {
    tours: Vec<TourFile>,
    /// The search takes it, and writes it as it goes.
    pub proof: Mutex<Option<CertificateFile>>,
}

#[pymethods]
impl Files {
    #[new]
    #[pyo3(signature = (problem, start=None, out=None, plot=None, proof=None))]
    fn new(
        problem: &Problem,
        start: Option<PathBuf>,
        out: Option<PathBuf>,
        plot: Option<PathBuf>,
        proof: Option<PathBuf>,
    ) -> PyResult<Self> {
        let (mut outputs, mut tours) = (Outputs::sparing(&problem.named), Vec::new());
        start.iter().for_each(|path| outputs.spare(path, "the tour to start from"));
        for (path, endings) in [(out, TourFile::ANY), (plot, TourFile::PICTURE)] {
            if let Some(path) = path {
                let file = TourFile::claim(&mut outputs, &path, endings, &problem.named);
                tours.push(file.map_err(bad)?);
            }
        }
        let proof = proof.map(|path| CertificateFile::claim(&mut outputs, &path));
        Ok(Self { tours, proof: Mutex::new(proof.transpose().map_err(bad)?) })
    }

    /// Each file is tried whatever becomes of the other.
    fn save(&self, py: Python, problem: &Problem, nodes: Vec<usize>, json: &str) -> PyResult<()> {
        let tour = problem.tour(nodes)?;
        let saved = self.tours.iter().map(|file| file.save(&problem.named, &tour, json));
        py.detach(|| Vec::from_iter(saved)).into_iter().try_for_each(|saved| saved.map_err(bad))
    }
}
