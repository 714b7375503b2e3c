//! How the rows under a header are cut into cells.

use super::fields::{Fields, Separator};
use crate::sky::catalog::columns::Columns;
use crate::sky::catalog::tally::Fault;

/// Columns that lie at fixed places.
#[derive(Clone)]
pub struct Alignment {
    /// The character at which each column begins, and then that at which the last ends.
    pub borders: Vec<usize>,
    /// If not, the places serve only for rows that blanks cut into too few cells or too many.
    pub is_sure: bool,
}

#[derive(Clone)]
pub struct Layout {
    pub separator: Separator,
    pub alignment: Option<Alignment>,
}

impl Layout {
    pub fn is_by_place(&self) -> bool {
        self.alignment.as_ref().is_some_and(|alignment| alignment.is_sure)
    }

    pub fn split(&self, line: &str, columns: &Columns, fields: &mut Fields) -> Result<(), Fault> {
        if !self.is_by_place() && self.separate(line, columns, fields) {
            return Ok(());
        }
        let alignment = self.alignment.as_ref().ok_or(Fault::FieldCount)?;
        fields.cut(line, &alignment.borders);
        fields.drop_margins();
        if alignment.is_sure || fields.moved_borders().next().is_none() {
            Ok(())
        } else {
            Err(Fault::FieldCount)
        }
    }

    /// Whether the separator gives cells that match the header.
    fn separate(&self, line: &str, columns: &Columns, fields: &mut Fields) -> bool {
        let expected = columns.titles.len();
        if let Separator::Byte(_) = self.separator {
            fields.split(line, self.separator);
            // A value beyond the last column means that others have been pushed out of theirs.
            return (expected..fields.len()).all(|at| fields.get(line, at).is_empty());
        }
        // Blanks do not show which value is absent, so here the count must be exact.
        for separator in [Separator::Gap, Separator::Blank] {
            fields.split(line, separator);
            if fields.len() == expected {
                return true;
            }
        }
        let (ra, dec) = (columns.position.longitude.column, columns.position.latitude.column);
        let is_sexagesimal = dec == ra + 1 && fields.len() == expected + 4;
        if is_sexagesimal {
            fields.join(ra, 3);
            fields.join(dec, 3);
        }
        is_sexagesimal
    }
}
