interface Table<Row> {
  numbers: Float64Array;
  rowAt: (at: number) => Row;
  /** How many rows the tables before it have. */
  rowsBefore: number;
}

/**
 * The rows of several tables, by id. A row becomes an object only when asked for, since making one for each pass would
 * cost an ingestion more than its new passes do.
 */
export class Rows<Row> {
  size = 0;
  /** For each id, its row's place among all rows, counted from 1. */
  private places = new Int32Array(0);
  private readonly tables: Table<Row>[] = [];
  private readonly tableByPlace: Table<Row>[] = [];

  constructor(private readonly fields: number) {}

  /** Each row starts with its id, and replaces an earlier row that has the same. */
  addTable(numbers: Float64Array, rowAt: (at: number) => Row, among?: Pick<Rows<unknown>, "has">): void {
    const table = { numbers, rowAt, rowsBefore: this.tableByPlace.length };
    this.tables.push(table);
    for (let at = 0; at < numbers.length; at += this.fields) {
      const place = this.tableByPlace.push(table);
      if (!among || among.has(numbers[at])) this.set(numbers[at], place);
    }
  }

  has(id: number): boolean {
    return id < this.places.length && this.places[id] !== 0;
  }

  delete(id: number): boolean {
    if (!this.has(id)) return false;
    this.places[id] = 0;
    this.size--;
    return true;
  }

  get(id: number): Row {
    return this.tableByPlace[this.places[id] - 1].rowAt(this.startOf(id));
  }

  field(id: number, field: number): number {
    return this.numbersOf(id)[this.startOf(id) + field];
  }

  /** The table that has the row. */
  numbersOf(id: number): Float64Array {
    return this.tableByPlace[this.places[id] - 1].numbers;
  }

  /** Where the row starts in its table. */
  startOf(id: number): number {
    const place = this.places[id] - 1;
    return this.fields * (place - this.tableByPlace[place].rowsBefore);
  }

  /** In the order of the tables. */
  ids(): number[] {
    const ids: number[] = [];
    for (const { numbers, rowsBefore } of this.tables) listIds(ids, numbers, this.fields, rowsBefore, this.places);
    return ids;
  }

  *values(): Generator<Row> {
    for (const id of this.ids()) yield this.get(id);
  }

  private set(id: number, place: number): void {
    if (id >= this.places.length) {
      const places = new Int32Array(2 * id + 1024);
      places.set(this.places);
      this.places = places;
    }
    if (this.places[id] === 0) this.size++;
    this.places[id] = place;
  }
}

function listIds(ids: number[], numbers: Float64Array, fields: number, rowsBefore: number, places: Int32Array): void {
  for (let at = 0, place = rowsBefore + 1; at < numbers.length; at += fields, place++)
    if (places[numbers[at]] === place) ids.push(numbers[at] | 0);
}
