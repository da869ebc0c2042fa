//! CPLEX's LP format.

use std::io::{self, Write};

use super::program::{Number, Program, Sense, Term, Variable};

/// Some readers take no line of more than 255 characters.
const TERMS_IN_A_LINE: usize = 5;

pub fn write(mut out: impl Write, Program { variables, rows }: &Program) -> io::Result<()> {
    let costs = variables.iter().map(|variable| variable.cost).enumerate();
    // The first variable is there whatever it costs, since an objective may not be empty.
    let costs = Vec::from_iter(costs.filter(|&(index, cost)| cost != 0.0 || index == 0));
    write!(out, "Minimize\n cost:")?;
    write_sum(&mut out, variables, &costs)?;
    writeln!(out, "\nSubject To")?;
    for row in rows {
        write!(out, " {}:", row.name)?;
        write_sum(&mut out, variables, &row.terms)?;
        let sense = match row.sense {
            Sense::AtMost => "<=",
            Sense::Equal => "=",
        };
        writeln!(out, " {sense} {}", Number(row.right_hand_side))?;
    }
    writeln!(out, "Binary")?;
    for variable in variables.iter().filter(|variable| variable.is_binary) {
        writeln!(out, " {}", variable.name)?;
    }
    writeln!(out, "End")
}

fn write_sum(mut out: impl Write, variables: &[Variable], terms: &[Term]) -> io::Result<()> {
    for (place, &(index, factor)) in terms.iter().enumerate() {
        let start = if place > 0 && place % TERMS_IN_A_LINE == 0 { "\n  " } else { " " };
        let sign = if factor < 0.0 { '-' } else { '+' };
        write!(out, "{start}{sign} {} {}", Number(factor.abs()), variables[index].name)?;
    }
    Ok(())
}
