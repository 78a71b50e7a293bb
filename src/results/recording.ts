import { inspect } from "node:util";
import type { DataFrame } from "danfojs-node";
import { sameTimes } from "../analysis/arithmetic.js";
import { DISPLAY, type MimeBundle } from "../circuit/display.js";
import { EmtError, quoted } from "../circuit/errors.js";
import { quantity, readParameters } from "../circuit/parameters.js";
import type { Quantity } from "../circuit/units.js";
import { RECORDING_EXTENSIONS, writeRecording, type SaveRecordingOptions } from "../formats/write-data.js";
import type { Samples } from "../math/samples.js";
import { toDataFrame } from "./data-frame.js";
import { DATASET, type Dataset } from "./dataset.js";
import { defer, DeferredArray } from "./deferred-samples.js";
import type { Figure, SaveFigureOptions } from "./figure.js";
import { plot, type PlotArguments } from "./plot.js";
import { noteOrigins, type Origins, originsOf } from "./provenance.js";
import { saveResult } from "./save.js";
import { oneSignal } from "./signal-names.js";
import { NOTES, requireDistinctNames, requireEqualLengths, type TableOptions } from "./table.js";
import { signalsDisplay } from "./tabulate.js";
import { oneWaveform } from "./waveform-input.js";
import { Waveform } from "./waveform.js";

/** What a `Recording` is made from. The arrays are kept, not copied. */
export interface RecordingData {
  readonly time: Float64Array;
  readonly columns: readonly { readonly name: string; readonly unit: string; readonly values: Float64Array }[];
  readonly title?: string;
  readonly frequency?: number;
  readonly warnings?: readonly string[];
  /** Gives the hash of the circuit and settings, when a figure needs it. */
  readonly provenance?: () => string;
  /** If given, a column's values come from this when they are first needed. They and `time` may be in shared memory. */
  readonly valuesOf?: (column: number) => Float64Array;
}

/** Signals on one time axis: a simulation's result, or the contents of a file. */
export class Recording {
  /** The circuit's or the file's title, or "". */
  readonly title: string;
  /** The nominal frequency in Hz, if the circuit or the file states one. */
  readonly frequency: number | undefined;
  /** Seconds, in rising order. */
  readonly time: Float64Array;
  /** The signals' names, in order. */
  readonly signals: readonly string[];
  /** What to know before trusting the result. */
  readonly warnings: readonly string[];
  private readonly channels: readonly Samples[];
  /** The run that all its signals came from, if there is one. */
  readonly #origins: Origins;

  /** @internal */
  constructor({ time, columns, title = "", frequency, warnings = [], provenance, valuesOf }: RecordingData) {
    const origins = (this.#origins = provenance ? [provenance] : []);
    this.title = title;
    this.frequency = frequency;
    this.time = time;
    this.signals = columns.map(({ name }) => name);
    this.warnings = warnings;
    if (valuesOf) {
      const times = { time: new DeferredArray(time) };
      defer(this, times);
      this.channels = columns.map(({ name, unit }, k) =>
        defer({ name, unit }, { ...times, values: new DeferredArray(() => valuesOf(k), origins) }),
      );
    } else {
      requireEqualLengths([{ name: "time", unit: "s", values: time }, ...columns]);
      noteOrigins(columns, origins);
      this.channels = columns.map(({ name, unit, values }) => ({ name, unit, time, values }));
    }
  }

  /** One signal, such as "v(bus)" or "i(CB)". "v(a,b)" is formed from v(a) and v(b) if it was not recorded. */
  signal(name: string): Waveform {
    const signal = oneSignal(this.channels, name);
    const isFormed = !this.channels.includes(signal);
    if (isFormed) noteOrigins([signal], this.#origins.length ? this.#origins : originsOf(this.channels));
    return new Waveform(signal);
  }

  /** A figure of these signals, or of all, with a panel for each unit. "v(bus)" stands for all its phases. */
  plot(...namesThenOptions: PlotArguments): Figure {
    return plot(this, ...namesThenOptions);
  }

  /** A danfo DataFrame with a `time` column and one column for each signal. */
  toDataFrame(): DataFrame {
    return toDataFrame([{ name: "time", unit: "s", values: this.time }, ...this.channels]);
  }

  /** Saves the signals (.csv, .tsv, COMTRADE's .cfg or .cff, EMTDC's .out) or their figure (.svg, .png, .pdf, .html). */
  save(path: string, options?: SaveRecordingOptions | SaveFigureOptions): Promise<void> {
    const data = { title: this.title, frequency: this.frequency, time: this.time, columns: this.channels };
    const write = (): Promise<void> => writeRecording(path, data, options as SaveRecordingOptions);
    return saveResult(this, path, options as SaveFigureOptions, RECORDING_EXTENSIONS, write);
  }

  /** @internal */
  [DATASET](): Dataset {
    // A run adds its events.
    const { events } = this as Pick<Dataset, "events">;
    return { title: this.title, time: this.time, columns: this.channels, events };
  }

  /** @internal */
  [DISPLAY](): MimeBundle {
    return signalsDisplay(this.channels, this.time, this.title, this.warnings);
  }

  /** @internal */
  [inspect.custom](): string {
    return signalsDisplay(this.channels, this.time, this.title, this.warnings)["text/plain"];
  }
}

/** What `recording` takes beside its waveforms. */
export interface RecordingOptions extends TableOptions {
  /** The nominal frequency, which COMTRADE stores. */
  readonly frequency?: Quantity;
}

const OPTIONS = { ...NOTES, frequency: quantity("Hz", "The nominal frequency", { above: 0, optional: true }) };

/**
 * Makes a `Recording` from waveforms that have the same times and different names, to plot or save them together.
 * @example await emt.recording([v, i, v.times(i).named("p")], { frequency: 60 }).save("load.cfg")
 */
export function recording(waveforms: readonly Waveform[], options?: RecordingOptions): Recording {
  if (!Array.isArray(waveforms) || !waveforms.length)
    throw new EmtError("bad-parameter", `recording takes a list of one or more waveforms, not ${quoted(waveforms)}.`);
  const columns = Array.from(waveforms, (given) => oneWaveform(given, "recording"));
  requireDistinctNames(columns, "waveforms", "Rename one with named(name)");
  const [{ name, time }] = columns;
  const odd = columns.find((column) => !sameTimes(time, column.time));
  if (odd) {
    const remedy = "Put one on the other's with resample({ time: other.time })";
    throw new EmtError("bad-parameter", `${quoted(name)} and ${quoted(odd.name)} have different times. ${remedy}.`);
  }
  return new Recording({ time, columns, ...readParameters("recording", OPTIONS, options) });
}
