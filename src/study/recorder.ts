import { freemem } from "node:os";
import { EmtError, quoted } from "../circuit/errors.js";
import { Signal } from "../circuit/signal.js";
import { formatQuantity } from "../circuit/units.js";
import type { Published } from "../solver/assembly.js";
import type { Cell } from "../solver/elements.js";
import { type Grid, timeOf } from "./settings.js";

/** Rows are gathered in a small block and then copied out by column, which is far kinder to the cache. */
const BLOCK_ROWS = 32;
/** The share of the free memory that one recording may take. */
const MEMORY_SHARE = 0.8;
const NOT_KEPT = new Float64Array(0);

function noRoom(rows: number, signals: number, room?: number): EmtError {
  const gigabytes = (bytes: number): string => `${Number((bytes / 1e9).toPrecision(3))} GB`;
  const limit = room === undefined ? "the system refused that much" : `there is room for ${gigabytes(room)}`;
  return new EmtError(
    "out-of-memory",
    `Recording ${signals} signal${signals === 1 ? "" : "s"} at ${rows.toLocaleString("en-US")} times takes ${gigabytes(8 * rows * (signals + 1))} of memory, and ${limit}.\n` +
      "Name fewer signals with record, keep fewer rows with every or from, or use a longer step or a shorter duration.",
  );
}

/** @internal Which samples a run keeps, and where. */
export interface Storage {
  /** The signals to keep, by default all. The others are still solved for and checked. */
  readonly keep?: readonly string[];
  readonly allocate?: (length: number) => Float64Array;
}

/** The values of some entries: those in the network's memory, and then the control signals. */
class Sources {
  /** The entries' numbers, in that order. */
  readonly order: readonly number[];
  readonly signals: readonly Signal[];
  addresses = new Int32Array(0);
  private readonly cells: readonly Cell[];

  constructor(all: readonly (Cell | Signal)[], numbers: readonly number[]) {
    this.order = numbers.toSorted((a, b) => Number(all[a] instanceof Signal) - Number(all[b] instanceof Signal));
    const sources = this.order.map((k) => all[k]);
    this.cells = sources.filter((source): source is Cell => !(source instanceof Signal));
    this.signals = sources.filter((source) => source instanceof Signal);
  }

  locate(): void {
    this.addresses = Int32Array.from(this.cells, ({ address }) => address);
  }
}

/** Keeps a run's samples, at 8 bytes each, and refuses one that is not finite. */
export class Recorder {
  /** One for each entry. That of an entry which is not kept is empty. */
  readonly columns: readonly Float64Array[];
  private readonly kept: Sources;
  private readonly watched: Sources | undefined;
  private x: Float64Array = new Float64Array(0);
  private readonly block: Float64Array;
  private held = 0;
  private written = 0;

  constructor(
    private readonly entries: readonly Published[],
    private readonly grid: Grid,
    { keep, allocate = (length) => new Float64Array(length) }: Storage = {},
  ) {
    const { rows } = grid;
    const names = keep && new Set(keep);
    const isKept = (k: number): boolean => !names || names.has(entries[k].name);
    const kept = [...entries.keys()].filter(isKept);
    const bytes = 8 * rows * (kept.length + 1);
    const room = bytes < 1e7 ? Infinity : MEMORY_SHARE * (process.availableMemory?.() ?? freemem());
    if (bytes > room) throw noRoom(rows, kept.length, room);
    try {
      this.columns = entries.map((_, k) => (isKept(k) ? allocate(rows) : NOT_KEPT));
    } catch {
      throw noRoom(rows, kept.length);
    }
    const sources = entries.map(({ source }) => (source instanceof Signal ? source : source.want()));
    const others = [...entries.keys()].filter((k) => !isKept(k));
    this.kept = new Sources(sources, kept);
    this.watched = others.length ? new Sources(sources, others) : undefined;
    this.block = new Float64Array(BLOCK_ROWS * this.kept.order.length);
  }

  /** Points it at the network's memory. */
  attach(x: Float64Array): void {
    this.x = x;
    this.kept.locate();
    this.watched?.locate();
  }

  /** Adds a row. */
  record(): void {
    const { block, x } = this;
    const { addresses, signals, order } = this.kept;
    let at = this.held * order.length;
    for (let k = 0; k < addresses.length; k++) block[at++] = x[addresses[k]];
    for (let k = 0; k < signals.length; k++) block[at++] = signals[k].value;
    if (this.watched) this.watch(this.watched);
    if (++this.held === BLOCK_ROWS) this.flush();
  }

  flush(): void {
    const { block, held, written } = this;
    const { order } = this.kept;
    for (let k = 0; k < order.length; k++) {
      const column = this.columns[order[k]];
      let poison = 0;
      for (let row = 0; row < held; row++) poison += 0 * (column[written + row] = block[row * order.length + k]);
      if (poison !== 0) this.refuse(order[k]);
    }
    this.written += held;
    this.held = 0;
  }

  /** Only a run that keeps its samples can say which went wrong, if any: huge ones overflow the sum too. */
  private watch({ addresses, signals }: Sources): void {
    const { x } = this;
    let sum = 0;
    let k = 0;
    for (; k + 3 < addresses.length; k += 4)
      sum += x[addresses[k]] + x[addresses[k + 1]] + (x[addresses[k + 2]] + x[addresses[k + 3]]);
    for (; k < addresses.length; k++) sum += x[addresses[k]];
    for (k = 0; k < signals.length; k++) sum += signals[k].value;
    if (!Number.isFinite(sum)) throw new EmtError("diverged", "A signal that was not kept is out of range.");
  }

  private refuse(k: number): never {
    const row = this.columns[k].findIndex((value) => !Number.isFinite(value));
    throw new EmtError(
      "diverged",
      `${quoted(this.entries[k].name)} became ${this.columns[k][row]} at ${formatQuantity(timeOf(this.grid, row), "s")}. ` +
        "The circuit may be unstable: check the signs and gains of its controlled sources and its own models, and the step.",
    );
  }
}
