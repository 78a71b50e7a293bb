import { inspect } from "node:util";
import type { DataFrame } from "danfojs-node";
import { difference, perUnit, product, quotient, sum } from "../analysis/arithmetic.js";
import { resample, type ResampleOptions, slice, valueAt } from "../analysis/resample.js";
import { DISPLAY, type MimeBundle } from "../circuit/display.js";
import { EmtError, quoted } from "../circuit/errors.js";
import { readParameters, text } from "../circuit/parameters.js";
import type { Quantity } from "../circuit/units.js";
import { RECORDING_EXTENSIONS, writeRecording, type SaveRecordingOptions } from "../formats/write-data.js";
import type { Samples } from "../math/samples.js";
import type { PlotOptions } from "../plot/options.js";
import { toDataFrame } from "./data-frame.js";
import { DATASET, type Dataset } from "./dataset.js";
import { deferLike, peekAt } from "./deferred-samples.js";
import type { Figure, SaveFigureOptions } from "./figure.js";
import { plot } from "./plot.js";
import { derivedFrom } from "./provenance.js";
import { saveResult } from "./save.js";
import { signalsDisplay } from "./tabulate.js";

/** What `waveform` takes beside its samples. */
export interface WaveformOptions {
  /** Its name in figures and files. */
  readonly name?: string;
  /** A unit symbol such as "V". By default there is none. */
  readonly unit?: string;
}

/** One signal against time, with its name and unit. */
export class Waveform implements Samples {
  /** Such as "v(bus)". */
  readonly name: string;
  /** A unit symbol such as "V", or "" for a pure number. */
  readonly unit: string;
  /** Seconds, in rising order. */
  readonly time: Float64Array;
  /** One for each time, in `unit`. A missing sample is NaN. */
  readonly values: Float64Array;

  /** @internal Wraps the arrays as they are. `waveform()` copies and checks them. */
  constructor(samples: Samples) {
    const { name, unit, time, values } = peekAt(samples);
    this.name = name;
    this.unit = unit;
    this.time = time;
    this.values = values;
    deferLike(this, samples);
  }

  /** The value at a time, on the straight line between samples. */
  at(time: Quantity): number {
    return valueAt(peekAt(this), time);
  }

  /** The samples from one time to another, both included. A bound that is left out is the waveform's own. */
  slice(from?: Quantity, to?: Quantity): Waveform {
    return derived([this], slice(this, from, to));
  }

  /** The waveform at a new `step`, or at each `time` of a list. Nothing is filtered, so a longer step can alias. */
  resample(options: ResampleOptions): Waveform {
    return derived([this], resample(this, options));
  }

  /** The waveform as a multiple of `base`, in pu. */
  perUnit(base: Quantity): Waveform {
    return derived([this], perUnit(this, base));
  }

  /** The sum with a waveform or a constant of the same dimension, in this one's unit. */
  plus(other: Waveform | Quantity): Waveform {
    return derived([this, other], sum(this, other));
  }

  /** The difference from a waveform or a constant of the same dimension, in this one's unit. */
  minus(other: Waveform | Quantity): Waveform {
    return derived([this, other], difference(this, other));
  }

  /** The product with a waveform or a constant, in the unit that follows: V times A is W. */
  times(other: Waveform | Quantity): Waveform {
    return derived([this, other], product(this, other));
  }

  /** The quotient by a waveform or a constant, in the unit that follows. Where the divisor is zero it is NaN. */
  over(other: Waveform | Quantity): Waveform {
    return derived([this, other], quotient(this, other));
  }

  /** The same samples under another name. */
  named(name: string): Waveform {
    return new Waveform({ ...this, name: OPTIONS.name.read(name, "The waveform's name") });
  }

  /** A figure of it: against time, or of the `kind` that the options name. */
  plot(options: PlotOptions = {}): Figure {
    return plot(this, options);
  }

  /** A danfo DataFrame with a `time` column and one of the values. */
  toDataFrame(): DataFrame {
    return toDataFrame([{ name: "time", unit: "s", values: this.time }, this]);
  }

  /** Saves its samples or its figure, in the format that the extension names. */
  save(path: string, options?: SaveRecordingOptions | SaveFigureOptions): Promise<void> {
    const data = { title: this.name, time: this.time, columns: [this] };
    const write = (): Promise<void> => writeRecording(path, data, options as SaveRecordingOptions);
    return saveResult(this, path, options as SaveFigureOptions, RECORDING_EXTENSIONS, write);
  }

  /** @internal */
  [DATASET](): Dataset {
    return { title: this.name, time: this.time, columns: [this], single: true };
  }

  /** @internal */
  async [DISPLAY](): Promise<MimeBundle> {
    return { ...(this.time.length && (await this.plot()[DISPLAY]())), "text/plain": inspect(this) };
  }

  /** @internal */
  [inspect.custom](): string {
    return signalsDisplay([this], this.time, "Waveform", [])["text/plain"];
  }
}

function derived(inputs: readonly unknown[], result: Samples): Waveform {
  return new Waveform(derivedFrom(inputs, result));
}

const OPTIONS = {
  name: text("The signal's name", { default: "signal" }),
  unit: text("The unit of the values", { default: "" }),
};

/** A copy of a list of finite numbers, which may have NaN for those that are `missing`. */
function numbersIn(given: unknown, subject: string, missing: boolean): Float64Array {
  if (!Array.isArray(given) && !(ArrayBuffer.isView(given) && "length" in given)) {
    throw new EmtError("bad-parameter", `${subject} is ${quoted(given)}. It must be a list of numbers.`);
  }
  const items = given as ArrayLike<number>;
  for (let k = 0; k < items.length; k++) {
    if (Number.isFinite(items[k]) || (missing && Number.isNaN(items[k]))) continue;
    const rule = `It must be a finite number${missing ? ", or NaN for a missing sample" : ""}`;
    throw new EmtError("not-a-number", `${subject}[${k}] is ${quoted(items[k])}. ${rule}.`);
  }
  return new Float64Array(items);
}

/**
 * Makes a `Waveform` from times in seconds, which rise but need not be evenly spaced, and a value for each. NaN marks
 * a missing sample.
 */
export function waveform(time: ArrayLike<number>, values: ArrayLike<number>, options?: WaveformOptions): Waveform {
  const { name, unit } = readParameters("waveform", OPTIONS, options);
  const [t, y] = [numbersIn(time, `${name}'s time`, false), numbersIn(values, `${name}'s values`, true)];
  if (t.length !== y.length || !t.length) {
    const counts = `${name} has ${t.length} times and ${y.length} values`;
    throw new EmtError("bad-parameter", `${counts}. Give one value for each time, and at least one.`);
  }
  for (let k = 1; k < t.length; k++) {
    if (t[k] >= t[k - 1]) continue;
    const order = `${name}'s time[${k}] is ${t[k]} s, after ${t[k - 1]} s`;
    throw new EmtError("bad-parameter", `${order}. Put the samples in rising order of time.`);
  }
  return new Waveform({ name, unit, time: t, values: y });
}
