// A circuit with its run's options, and the plain data by which they go to a worker and a run comes back.
import { Circuit } from "../../circuit/circuit.js";
import { EmtError } from "../../circuit/errors.js";
import { isBuiltIn, modelOf } from "../../circuit/model.js";
import type { Part } from "../../circuit/part.js";
import { fromExactJson, toExactJson } from "../../formats/exact-json.js";
import type { SavedState } from "../../solver/saved-state.js";
import type { Storage } from "../recorder.js";
import type { Run } from "../run.js";
import type { SimulateOptions } from "../settings.js";
import { simulate, simulateKeeping, type Solved } from "../simulate.js";
import { Snapshot, stateOf } from "../snapshot.js";
import { type PackedEvents, packEvents, unpackEvents } from "./packed-events.js";
import { sharedSamples } from "./shared-samples.js";

export type Changes = Readonly<Record<string, unknown>>;

export interface Study {
  readonly circuit: Circuit;
  readonly options: SimulateOptions;
}

/** One run for a worker. The study and the changes are exact JSON. */
export interface Job {
  readonly study: string;
  readonly changes: string;
  /** The signals whose samples are wanted; by default all. */
  readonly keep?: readonly string[];
}

type End = Pick<SavedState, "index" | "step" | "start">;

/** A worker's answer: a run, or why there is none. */
export type Answer =
  | (Pick<Solved, "recording" | "grid"> & { readonly events: PackedEvents; readonly end: End })
  | { readonly code: string; readonly message: string };

/** Whatever does jobs elsewhere. */
export interface Workers {
  /** How many jobs to keep under way. */
  readonly width: number;
  /** How many of them can be running, as far as is known. */
  readonly places: number;
  /** Rejects only if no job can be done any more. */
  run(job: Job): Promise<Answer>;
  close(): Promise<void>;
}

/** The code of the answer from a worker that lacks one of the circuit's models, or will not run it. */
export const UNKNOWN_MODEL = "unknown-model";

/** The kinds of part whose plain data is a program. Threads may run them, and a queue's workers may not. */
const CODE_KINDS = new Set(["wasmBlock"]);

/** Why these parts cannot go through a queue, if they cannot. */
export function queueObstacle(parts: readonly Part[]): string | undefined {
  const coded = parts.find(({ kind }) => CODE_KINDS.has(kind));
  return coded && `${coded.name} holds compiled code`;
}

export function runStudy({ circuit, options }: Study, changes: Changes): Run {
  return simulate(circuit.with(changes), options);
}

export function solveStudy({ circuit, options }: Study, changes: Changes, storage: Storage = {}): Solved {
  return simulateKeeping(circuit.with(changes), options, storage);
}

/** The study with its snapshot opened up. */
export function dataOf({ circuit, options: { start, ...options } }: Study): unknown {
  return { circuit: { ...circuit }, options, start: start instanceof Snapshot ? stateOf(start) : start };
}

/** Why a study with these values cannot leave this process, if it cannot. */
export function obstacle({ circuit }: Study, values: Changes): string | undefined {
  // A copy of a part finds the first model of its kind, which is the one that a worker has.
  const own = circuit.parts.find((part) => modelOf(part) !== modelOf({ ...part }));
  if (own) return ownModel(own.name);
  const holders = [...circuit.parts.map(({ name, parameters }) => [name, parameters]), ...Object.entries(values)];
  for (const [name, data] of holders) {
    try {
      toExactJson(data);
    } catch (error) {
      return `${name} holds ${(error as Error).message}`;
    }
  }
  return undefined;
}

/** Whether a run that is made again is sure to be the same. A user's function or model might keep a state. */
export const isRepeatable = (study: Study, values: Changes): boolean =>
  study.circuit.parts.every(isBuiltIn) && !obstacle(study, values);

const ownModel = (name: string): string => `${name} is a model of your own`;

let loaded: { text: string; isQueued: boolean; study: Study } | undefined;

function load(text: string, isQueued: boolean): Study {
  type Data = { circuit: Circuit; options: SimulateOptions; start: SavedState | SavedState["start"] };
  const { circuit, options, start } = fromExactJson<Data>(text);
  const { name, parts, ...rest } = circuit;
  const refusal = isQueued && queueObstacle(parts);
  if (refusal) throw new EmtError(UNKNOWN_MODEL, refusal);
  for (const part of parts) {
    try {
      modelOf(part);
    } catch {
      throw new EmtError(UNKNOWN_MODEL, ownModel(part.name));
    }
  }
  return {
    circuit: new Circuit(name, parts, rest),
    options: { ...options, start: typeof start === "object" ? new Snapshot(start) : start },
  };
}

/** A worker's side of a job. It reads data, and runs only the models that are built in. */
export function perform(job: Job, isQueued: boolean): Answer {
  try {
    if (loaded?.text !== job.study || loaded.isQueued !== isQueued)
      loaded = { text: job.study, isQueued, study: load(job.study, isQueued) };
    const storage = { keep: job.keep, allocate: isQueued ? undefined : sharedSamples };
    const { recording, grid, events, snapshot } = solveStudy(loaded.study, fromExactJson(job.changes), storage);
    const { index, step, start } = stateOf(snapshot);
    return { recording, grid, events: packEvents(events), end: { index, step, start } };
  } catch (error) {
    return { code: error instanceof EmtError ? error.code : "run-failed", message: messageOf(error) };
  }
}

/** The run in a worker's answer, or else its error, thrown. */
export function solvedOf(answer: Answer, study: Study, changes: Changes): Solved {
  if ("code" in answer) throw new EmtError(answer.code, answer.message);
  // Few runs of a sweep have their snapshot used, so it does not travel. Asking for it repeats the run here.
  let whole: SavedState | undefined;
  const repeated = (): SavedState => (whole ??= stateOf(solveStudy(study, changes, { keep: [] }).snapshot));
  const state: SavedState = {
    ...answer.end,
    get solver() {
      return repeated().solver;
    },
    get nodes() {
      return repeated().nodes;
    },
    get signals() {
      return repeated().signals;
    },
    get parts() {
      return repeated().parts;
    },
  };
  return { ...answer, events: unpackEvents(answer.events), snapshot: new Snapshot(state) };
}

export function messageOf(error: unknown): string {
  return (error instanceof Error && error.message) || String(error) || "It failed with no message.";
}
