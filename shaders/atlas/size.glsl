// The size of the chart and the atlas. These repeat src/grid/chart.rs, which explains what each trades.

const int HALF = 256, COLUMNS = 2 * HALF, OUTER_ROWS = 320, INNER_ROWS = 160, ROWS = OUTER_ROWS + INNER_ROWS;
