//! Where the cells of a triangle stand, whose file may leave out its diagonal or its empty half.

use crate::containers::Row;

/// Where a row's costs start and end, counted from the first column of costs, and whether those two
/// costs are 0.
#[derive(Clone)]
pub struct Extent {
    pub line: usize,
    pub span: [usize; 2],
    zero: [bool; 2],
}

impl Extent {
    pub fn new(row: &Row, start: usize) -> Self {
        let mut filled = (start..row.len()).filter(|&column| !row.cell(column).is_blank());
        let first = filled.next();
        let ends = [first, filled.next_back().or(first)];
        let zero = ends.map(|end| end.is_some_and(|at| row.cell(at).real() == Some(0.0)));
        let span =
            [ends[0].map_or(usize::MAX, |at| at - start), ends[1].map_or(0, |at| at + 1 - start)];
        Self { line: row.line, span, zero }
    }
}

/// How far a triangle's cells stand from where they would in the whole matrix.
#[derive(Clone, Copy, Default)]
pub struct Offset {
    pub rows: usize,
    columns: usize,
    /// Whether each row starts a column further on than the one above, though not in the file.
    staggered: bool,
}

impl Offset {
    pub fn new(rows: &[Extent], has_top: bool, has_side: bool) -> Self {
        let all = |holds: &dyn Fn(usize, &Extent) -> bool| {
            rows.len() > 1 && rows.iter().enumerate().all(|(index, row)| holds(index, row))
        };
        let lacks_diagonal = |end: usize| !all(&|_, row| row.zero[end] || row.span[1] == 0);
        let width = rows.first().map_or(0, |row| row.span[1]);
        if width > 1
            && all(&|at, row| row.span[1] + at == width && (row.span[0] == 0 || at == width))
        {
            Self { rows: 0, columns: lacks_diagonal(0).into(), staggered: true }
        } else if !has_side && all(&|at, row| row.span == [0, at + 1]) {
            Self { rows: lacks_diagonal(1).into(), ..Self::default() }
        } else if !has_side && !has_top && all(&|at, row| row.span == [at, rows.len()]) {
            Self { columns: lacks_diagonal(0).into(), ..Self::default() }
        } else {
            Self::default()
        }
    }

    pub fn columns(self, row: usize) -> usize {
        self.columns + if self.staggered { row } else { 0 }
    }

    /// Whether all costs are on one side of the diagonal.
    pub fn is_triangle(self, rows: &[Extent]) -> bool {
        let rows = || rows.iter().enumerate();
        let shifted = |at, end: usize| end.saturating_add(self.columns(at));
        rows().all(|(at, row)| shifted(at, row.span[0]) >= at + self.rows)
            || rows().all(|(at, row)| shifted(at, row.span[1]) <= at + self.rows + 1)
    }
}
