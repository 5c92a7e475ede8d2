//! Equilibration: rows are scaled so that their largest entry is 1, and then columns.

/// For entries given by row, column and modulus: the largest of each row, and the largest of each column once the rows
/// have been divided by theirs. An empty row or column has 0.
pub(crate) fn row_and_column_sizes(
    [rows, columns]: [usize; 2],
    entries: impl Iterator<Item = (usize, usize, f64)> + Clone,
) -> [Vec<f64>; 2] {
    let (mut of_rows, mut of_columns) = (vec![0.0_f64; rows], vec![0.0_f64; columns]);
    entries.clone().for_each(|(row, _, size)| of_rows[row] = of_rows[row].max(size));
    entries.for_each(|(row, column, size)| of_columns[column] = of_columns[column].max(size / of_rows[row]));
    [of_rows, of_columns]
}
