//! The free MPS format.

use std::io::{self, Write};

use super::program::{Number, Program, Sense};

pub fn write(mut out: impl Write, Program { variables, rows }: &Program) -> io::Result<()> {
    // Cbc takes a file for fixed MPS unless this line ends in FREE.
    writeln!(out, "NAME ftsp FREE\nROWS\n N cost")?;
    let mut columns = vec![Vec::new(); variables.len()];
    for row in rows {
        let sense = match row.sense {
            Sense::AtMost => 'L',
            Sense::Equal => 'E',
        };
        writeln!(out, " {sense} {}", row.name)?;
        row.terms.iter().for_each(|&(index, factor)| columns[index].push((&row.name, factor)));
    }
    let of_kind = |is_binary| {
        variables.iter().zip(&columns).filter(move |(variable, _)| variable.is_binary == is_binary)
    };
    writeln!(out, "COLUMNS\n binaries 'MARKER' 'INTORG'")?;
    for is_binary in [true, false] {
        for (variable, entries) in of_kind(is_binary) {
            if variable.cost != 0.0 {
                writeln!(out, " {} cost {}", variable.name, Number(variable.cost))?;
            }
            for &(row, factor) in entries {
                writeln!(out, " {} {row} {}", variable.name, Number(factor))?;
            }
        }
        writeln!(out, "{}", if is_binary { " others 'MARKER' 'INTEND'" } else { "RHS" })?;
    }
    for row in rows.iter().filter(|row| row.right_hand_side != 0.0) {
        writeln!(out, " rhs {} {}", row.name, Number(row.right_hand_side))?;
    }
    writeln!(out, "BOUNDS")?;
    of_kind(true).try_for_each(|(variable, _)| writeln!(out, " UP bound {} 1", variable.name))?;
    writeln!(out, "ENDATA")
}
