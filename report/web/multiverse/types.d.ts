// The JSON that ../../page/multiverse_page.cpp writes.

interface DrawnFigure {
  svg: string;
  caption: string;
}

interface CellColumn {
  name: string;
  /** Null for a column of numbers. */
  texts: string[] | null;
  /** Base64 of float32: the numbers, or else each row's place among the texts. */
  values: string;
}

interface MultiverseContents {
  people: number;
  alpha: number;
  /** The summary of each. */
  families: string[][];
  caveat: string;
  figures: { name: string; curve: DrawnFigure; map: DrawnFigure | null }[];
  choices: CellColumn[];
  results: CellColumn[];
  methods: string;
  command: string;
}
