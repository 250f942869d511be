//! Orders boxes in their rows so that few lines cross, and moves them so that lines run straight.

const ORDERING_SWEEPS: usize = 5;
const PLACING_SWEEPS: usize = 12;
/// How much harder a line pulls between two of its own bends than at a scene.
const STRAIGHTNESS: f32 = 4.0;

pub struct Cell {
    pub row: usize,
    /// With the gap around it.
    pub width: f32,
    /// Of its middle.
    pub x: f32,
    is_scene: bool,
}

#[derive(Default)]
pub struct Rows {
    pub cells: Vec<Cell>,
    rows: Vec<Row>,
}

#[derive(Default)]
struct Row {
    cells: Vec<usize>,
    /// Each a cell of this row, and one of the next.
    joins: Vec<(usize, usize)>,
}

/// The weighted sum of the places of a cell's neighbours, and the sum of the weights.
type Pull = (f32, f32);

impl Rows {
    pub fn add(&mut self, row: usize, width: f32, is_scene: bool) -> usize {
        if self.rows.len() <= row {
            self.rows.resize_with(row + 1, Row::default);
        }
        self.rows[row].cells.push(self.cells.len());
        self.cells.push(Cell { row, width, x: 0.0, is_scene });
        self.cells.len() - 1
    }

    /// The cells must be in neighbouring rows.
    pub fn join(&mut self, a: usize, b: usize) {
        let (upper, lower) = if self.cells[a].row < self.cells[b].row { (a, b) } else { (b, a) };
        self.rows[self.cells[upper].row].joins.push((upper, lower));
    }

    pub fn count(&self) -> usize {
        self.rows.len()
    }

    pub fn arrange(&mut self) {
        let (count, mut pulls) = (self.rows.len(), vec![Pull::default(); self.cells.len()]);
        let mut blocks = Vec::new();
        for sweep in 0..ORDERING_SWEEPS + PLACING_SWEEPS {
            let (is_down, is_ordering) = (sweep % 2 == 0, sweep < ORDERING_SWEEPS);
            for row in (0..count).map(|row| if is_down { row } else { count - 1 - row }) {
                self.pull(row, [is_down || !is_ordering, !is_down || !is_ordering], &mut pulls);
                if is_ordering {
                    let wish = |cell: &usize| pulls[*cell].0 / pulls[*cell].1;
                    self.rows[row].cells.sort_by(|a, b| wish(a).total_cmp(&wish(b)));
                }
                self.place(row, &pulls, &mut blocks);
            }
        }
    }

    /// Moves each block of so many `rows` to the right of the block before it.
    pub fn set_side_by_side(&mut self, rows: usize, gap: f32) {
        let mut right = None;
        for block in self.rows.chunks(rows) {
            let members = || block.iter().flat_map(|row| &row.cells);
            let edges = |side: f32| {
                let cells = members().map(|cell| &self.cells[*cell]);
                cells.map(move |cell| cell.x + side * cell.width / 2.0)
            };
            let Some((left, end)) = edges(-1.0).reduce(f32::min).zip(edges(1.0).reduce(f32::max))
            else {
                continue;
            };
            let shift = right.map_or(0.0, |right| right + gap - left);
            right = Some(end + shift);
            members().for_each(|cell| self.cells[*cell].x += shift);
        }
    }

    fn pull(&self, row: usize, [from_above, from_below]: [bool; 2], pulls: &mut [Pull]) {
        let (cells, own) = (&self.cells, &self.rows[row]);
        own.cells.iter().for_each(|cell| pulls[*cell] = (0.0, 0.0));
        let mut add = |cell: usize, other: usize| {
            let is_at_scene = cells[cell].is_scene || cells[other].is_scene;
            let weight = if is_at_scene { 1.0 } else { STRAIGHTNESS };
            pulls[cell] = (pulls[cell].0 + weight * cells[other].x, pulls[cell].1 + weight);
        };
        if from_above && row > 0 {
            self.rows[row - 1].joins.iter().for_each(|&(upper, lower)| add(lower, upper));
        }
        if from_below {
            own.joins.iter().for_each(|&(upper, lower)| add(upper, lower));
        }
        for &cell in &own.cells {
            if pulls[cell].1 == 0.0 {
                // A weak pull keeps an unconnected cell in place until others push it.
                pulls[cell] = (cells[cell].x * 0.01, 0.01);
            }
        }
    }

    /// Puts each cell as near as it can be to where it is pulled, without overlap or reordering.
    /// Cells that would overlap are pooled into a block, which moves as one.
    fn place(&mut self, row: usize, pulls: &[Pull], blocks: &mut Vec<(Pull, usize)>) {
        let (members, mut left) = (&self.rows[row].cells, 0.0);
        for &index in members {
            let (cell, (sum, weight)) = (&mut self.cells[index], pulls[index]);
            cell.x = left + cell.width / 2.0;
            left += cell.width;
            let (mut pull, mut length) = ((sum - weight * cell.x, weight), 1);
            while let Some((before, more)) = blocks.pop_if(|(it, _)| it.0 / it.1 > pull.0 / pull.1)
            {
                pull = (pull.0 + before.0, pull.1 + before.1);
                length += more;
            }
            blocks.push((pull, length));
        }
        let shifts = blocks.drain(..).flat_map(|(it, n)| std::iter::repeat_n(it.0 / it.1, n));
        members.iter().zip(shifts).for_each(|(index, shift)| self.cells[*index].x += shift);
    }
}
