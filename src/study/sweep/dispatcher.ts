// Makes many runs of one study: here, in threads or over Redis. It shows progress, and stops when asked.
import { availableParallelism } from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import { type Circuit, requireCircuit } from "../../circuit/circuit.js";
import { EmtError, quoted } from "../../circuit/errors.js";
import { custom, type Declarations, integer, readParameters, type Values } from "../../circuit/parameters.js";
import { type Progress, startProgress } from "../../circuit/progress.js";
import { toExactJson } from "../../formats/exact-json.js";
import type { Run } from "../run.js";
import { readSettings, SIMULATE_OPTIONS, type SimulateOptions } from "../settings.js";
import { KeptSignals } from "./kept-signals.js";
import { readRedisUrl } from "./redis-connection.js";
import { redisWorkers } from "./redis-queue.js";
import {
  type Changes,
  dataOf,
  isRepeatable,
  obstacle,
  queueObstacle,
  solvedOf,
  solveStudy,
  type Study,
  UNKNOWN_MODEL,
  type Workers,
} from "./study.js";
import { threadWorkers } from "./threads.js";

/** Where the runs of a sweep or an optimization take place. The results do not depend on it. */
export interface WorkerOptions {
  /** The number of threads; by default one for each core, and 1 runs in this process. With `redis`, the most runs at once. */
  readonly workers?: number;
  /** The URL of a Redis server, whose `emtlab worker` processes make the runs. */
  readonly redis?: string;
  /** Stops early when aborted, and gives the runs that have finished. */
  readonly abortSignal?: AbortSignal;
}

function readSignal(signal: AbortSignal, subject: string): AbortSignal {
  if (signal instanceof AbortSignal) return signal;
  throw new EmtError("bad-parameter", `${subject} is ${quoted(signal)}. It must be an AbortSignal.`);
}

const WORKER_OPTIONS = {
  workers: integer("The number of threads", { min: 0, max: 4096, optional: true }),
  redis: custom("The Redis server", "a URL", readRedisUrl, { optional: true }),
  abortSignal: custom("Stops the runs early", "an AbortSignal", readSignal, { optional: true }),
};
const REDIS_WIDTH = 128;
const GLANCE_MILLISECONDS = 50;

/** @internal Checks a caller's own options, those of the workers and those of `simulate`, which come in one object. */
export function readStudy<D extends Declarations>(
  caller: string,
  circuit: Circuit,
  declarations: D,
  given: unknown,
): { study: Study; own: Values<D> & WorkerOptions } {
  requireCircuit(circuit, caller);
  const names = Object.keys(SIMULATE_OPTIONS);
  const passed = custom("An option of simulate", "", (value: unknown) => value, { optional: true });
  const all = { ...declarations, ...WORKER_OPTIONS, ...Object.fromEntries(names.map((name) => [name, passed])) };
  const own = readParameters(caller, all, given);
  const options: SimulateOptions = Object.fromEntries(Object.entries(own).filter(([name]) => names.includes(name)));
  readSettings(caller, circuit, options);
  return { study: { circuit, options }, own: own as Values<D> & WorkerOptions };
}

/** @internal Some runs to make, numbered from 0. */
export interface Batch<T> {
  readonly count: number;
  changes(k: number): Changes;
  measure(run: Run, k: number): T | Promise<T>;
  /** Called once for each run, in the order in which they finish. */
  finished(k: number, outcome: { readonly value: T } | { readonly error: unknown }): void;
}

/** @internal */
export class Dispatcher {
  /** Says why the runs took place in this process, where workers were wanted. */
  note?: string;
  /** The share of the work that is done, for the progress bar. */
  share = 0;
  private readonly kept: KeptSignals;
  private workers?: Workers;
  private studyText = "";
  private progress?: Progress;
  private ended = false;

  /** `values` are the varied ones, of which some might not be plain data. */
  constructor(
    private readonly study: Study,
    private readonly options: WorkerOptions,
    private readonly values: Changes,
  ) {
    this.kept = new KeptSignals(study);
    if (study.options.record !== undefined || !isRepeatable(study, values)) this.kept.keepAll();
  }

  /** Does work that calls `each`. It gives false if the signal stopped the work, and rejects if the user interrupted it. */
  async during(label: string, mostAtOnce: number, work: () => Promise<void>): Promise<boolean> {
    const { abortSignal: signal } = this.options;
    if (signal?.aborted) return false;
    const progress = (this.progress = startProgress(label));
    let timer: NodeJS.Timeout | undefined;
    let abort = (): void => undefined;
    try {
      await this.open(mostAtOnce);
      return await new Promise<boolean>((resolve, reject) => {
        abort = () => {
          this.ended = true;
          // A run that is being measured still counts.
          setImmediate(resolve, false);
        };
        if (signal?.aborted) return abort();
        signal?.addEventListener("abort", abort);
        const glance = async (): Promise<void> => progress.update(this.share);
        timer = setInterval(() => glance().catch(reject), GLANCE_MILLISECONDS);
        work().then(
          () => resolve(true),
          (error) => this.ended || reject(error),
        );
      });
    } finally {
      this.ended = true;
      clearInterval(timer);
      signal?.removeEventListener("abort", abort);
      progress.close();
      await this.workers?.close();
    }
  }

  /** Makes a batch of runs. Only a few are in memory at a time. */
  async each<T>(batch: Batch<T>): Promise<void> {
    let next = 0;
    let scouted = (): void => undefined;
    const scouting = new Promise<void>((resolve) => (scouted = resolve));
    const { width = 1, places = 1 } = this.workers ?? {};
    const lane = async (_: unknown, n: number): Promise<void> => {
      // A job that would only wait for a thread is held back until the first run has shown which signals are read.
      if (n >= places && this.kept.isLearning) await scouting;
      while (next < batch.count) {
        const k = next++;
        const run = await this.fetch(batch.changes(k));
        this.checkRunning();
        const outcome = await (async () => batch.measure(run(), k))().then(
          (value) => ({ value }),
          (error: unknown) => ({ error }),
        );
        // An interrupt inside a run is no failure of that run.
        if ("error" in outcome) this.checkRunning();
        else this.kept.noteMeasured();
        batch.finished(k, outcome);
        scouted();
      }
    };
    await Promise.all(Array.from({ length: Math.min(width, batch.count) }, lane));
  }

  private checkRunning(): void {
    if (this.ended) throw new EmtError("stopped", "The runs have been stopped.");
    this.progress?.update(this.share);
  }

  private async open(mostAtOnce: number): Promise<void> {
    const { redis, workers } = this.options;
    const threads = Math.min(workers ?? availableParallelism(), mostAtOnce);
    if (!redis && threads < 2) return;
    const reason = obstacle(this.study, this.values) ?? (redis && queueObstacle(this.study.circuit.parts));
    if (reason) return this.stayHere(reason);
    this.studyText = toExactJson(dataOf(this.study));
    this.workers = redis ? await redisWorkers(redis, workers || REDIS_WIDTH) : threadWorkers(threads);
  }

  private stayHere(reason: string): void {
    this.kept.keepAll();
    this.note ??= `The runs took place in this process, one at a time: ${reason}, which cannot go to a worker.`;
  }

  /** Waits for a run, and gives a function that returns it or throws its error. */
  private async fetch(changes: Changes): Promise<() => Run> {
    const { study, kept } = this;
    while (this.workers && !this.note) {
      const keep = kept.names();
      const answer = await this.workers.run({ study: this.studyText, changes: toExactJson(changes), keep });
      if ("code" in answer && answer.code === UNKNOWN_MODEL) this.stayHere(answer.message);
      else if (kept.fits(keep)) return () => kept.runOf(solvedOf(answer, study, changes), changes);
      // More signals are wanted than when the job left. The workers make it again, which this thread would do slowly.
      else this.checkRunning();
    }
    await nextTurn();
    return () => kept.runOf(solveStudy(study, changes, { keep: kept.names() }), changes);
  }
}
