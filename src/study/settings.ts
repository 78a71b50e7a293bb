import type { Circuit } from "../circuit/circuit.js";
import { EmtError, quoted } from "../circuit/errors.js";
import { hasFields } from "../circuit/is-object.js";
import {
  choice,
  custom,
  flag,
  integer,
  oneOrMany,
  quantity,
  readParameters,
  text,
  type Values,
} from "../circuit/parameters.js";
import { formatQuantity, type Quantity } from "../circuit/units.js";
import { Snapshot } from "./snapshot.js";

/** How to run a circuit. Each option outranks the circuit's own `settings`. */
export interface SimulateOptions {
  /** How long to run. From a snapshot, this is added to the snapshot's time. */
  readonly duration?: Quantity;
  /** The fixed time step. From a snapshot, it is the snapshot's. */
  readonly step?: Quantity;
  /** "zero" (the default) starts from each part's i0 and v0, "dc" from the DC point, "steady" from the steady state. */
  readonly start?: "zero" | "dc" | "steady" | Snapshot;
  /** The signals to keep; "v(bus)" stands for all its phases. By default, every node voltage, current and output. */
  readonly record?: string | readonly string[];
  /** Keeps one row in this many. */
  readonly every?: number;
  /** Keeps no rows before this time. */
  readonly from?: Quantity;
  /** False moves every switching to the next grid point. For teaching. */
  readonly interpolate?: boolean;
  /** False leaves the bare trapezoidal rule, with its oscillation after a switching. For teaching. */
  readonly chatter?: boolean;
}

/** The most steps in one run. */
const MOST_STEPS = 1e11;
const starts = choice(["zero", "dc", "steady"], "How the run starts");

function readStart(
  start: NonNullable<SimulateOptions["start"]>,
  subject: string,
): NonNullable<SimulateOptions["start"]> {
  if (start instanceof Snapshot) return start;
  if (typeof start === "string") return starts.read(start, subject);
  throw new EmtError(
    "bad-parameter",
    `${subject} is ${quoted(start)}. It must be "zero", "dc", "steady" or a snapshot, such as run.snapshot.`,
  );
}

export const SIMULATE_OPTIONS = {
  duration: quantity("s", "How long to run", { min: 0 }),
  step: quantity("s", "The time step", { above: 0 }),
  start: custom("How the run starts", "a word or a snapshot", readStart, { default: "zero" }),
  record: custom(
    "The signals to keep",
    "a list of names",
    (names: string | readonly string[], subject) =>
      [Array.isArray(names) && !names.length ? [] : oneOrMany(text("A signal")).read(names, subject)].flat(),
    { optional: true },
  ),
  every: integer("Keeps one row in this many", { min: 1, default: 1 }),
  from: quantity("s", "Time of the first row to keep", { min: 0, default: 0 }),
  interpolate: flag("Whether to switch at the true instant", { default: true }),
  chatter: flag("Whether to remove chatter", { default: true }),
};

export type Settings = Values<typeof SIMULATE_OPTIONS> & {
  /** The index of the first step's start, the number of steps, and the index of the first kept row. */
  readonly first: number;
  readonly steps: number;
  readonly firstKept: number;
};

/** A run's rows: how many there are, and which steps they show. */
export interface Grid extends Pick<Settings, "firstKept" | "every" | "step"> {
  readonly rows: number;
}

export function gridOf({ first, steps, firstKept, every, step }: Settings): Grid {
  return { firstKept, every, step, rows: 1 + Math.floor((first + steps - firstKept) / every) };
}

/** The time of a row. */
export const timeOf = ({ firstKept, every, step }: Grid, row: number): number => (firstKept + row * every) * step;

/** Writes the times of all rows. */
export function timesOf(grid: Grid, time: Float64Array = new Float64Array(grid.rows)): Float64Array {
  for (let row = 0; row < time.length; row++) time[row] = timeOf(grid, row);
  return time;
}

/** Checks a run's options, over the circuit's own settings. */
export function readSettings(caller: string, circuit: Circuit, options: SimulateOptions = {}): Settings {
  const given = hasFields(options)
    ? Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined))
    : undefined;
  const resumed = options?.start instanceof Snapshot ? options.start : undefined;
  // A reader that found no timing in its file says so in the circuit's warnings.
  const untimed = circuit.warnings.find((warning) => /no \.tran line/.test(warning));
  if (untimed && given && given.duration === undefined && circuit.settings.duration === undefined)
    throw new EmtError("missing-parameter", `${caller} needs a duration and a step. ${untimed}`);
  const values = readParameters(
    caller,
    SIMULATE_OPTIONS,
    given ? { ...circuit.settings, ...(resumed && { step: resumed.step }), ...given } : options,
  );
  const { duration, step, from } = values;
  const [length, stride] = [duration, step].map((time) => formatQuantity(time, "s"));
  if (duration > 0 && step > duration * (1 + 1e-9))
    throw new EmtError(
      "step-too-long",
      `The ${stride} step is longer than the ${length} duration. Use a shorter step.`,
    );
  const stepsTo = (time: number): number => Math.max(0, Math.ceil((time / step) * (1 - 1e-14) - 1e-6));
  const steps = stepsTo(duration);
  if (steps > MOST_STEPS) {
    throw new EmtError(
      "too-large",
      `${length} at a step of ${stride} is ${steps.toExponential(1)} steps, too many to take or to record. Use a longer step or a shorter duration.`,
    );
  }
  const first = Math.round((resumed?.time ?? 0) / step);
  const firstKept = Math.max(first, stepsTo(from));
  if (firstKept > first + steps)
    throw new EmtError("out-of-range", `${caller}'s from, ${formatQuantity(from, "s")}, is after the end of the run.`);
  return { ...values, first, steps, firstKept };
}
