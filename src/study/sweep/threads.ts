// Worker threads. The pool outlives a sweep for a while, so that the next finds its code compiled and warm.
import { setMaxListeners } from "node:events";
import { createRequire } from "node:module";
import type { Piscina } from "piscina";
import { countShared } from "./shared-samples.js";
import { type Answer, type Job, messageOf, type Workers } from "./study.js";

const IDLE_MILLISECONDS = 30_000;
/** How often a job is started, if its thread keeps dying. */
const ATTEMPTS = 3;
/** A thread cannot run TypeScript, so under a test runner it takes the build. */
const ENTRY = import.meta.url.endsWith(".ts") ? "../../../dist/src/study/sweep/thread-main.js" : "./thread-main.js";

const pools = new Map<number, Piscina>();

/** The pool of this many threads. While idle, it does not keep the process alive. */
export function poolOf(size: number): Piscina {
  const known = pools.get(size);
  if (known) return known;
  const { Piscina } = createRequire(import.meta.url)("piscina") as typeof import("piscina");
  const pool = new Piscina({
    filename: new URL(ENTRY, import.meta.url).href,
    minThreads: 0,
    maxThreads: size,
    idleTimeout: IDLE_MILLISECONDS,
    // The parent's flags, such as --input-type, may be wrong for a thread.
    execArgv: [],
    recordTiming: false,
  });
  // A thread that dies with a job rejects that job. One that dies idle is simply replaced.
  pool.on("error", () => undefined);
  pools.set(size, pool);
  return pool;
}

function counted(answer: Answer): Answer {
  if ("code" in answer) return answer;
  for (const { values } of answer.recording.columns) countShared(values);
  return answer;
}

export function threadWorkers(size: number): Workers {
  const pool = poolOf(size);
  const stop = new AbortController();
  setMaxListeners(0, stop.signal);
  // The pool starts a thread only when it is given a job, so jobs that wait behind ended threads need a blank one.
  const revive = (): void => {
    if (pool.queueSize > 0) pool.run({ study: "", changes: "" }, { name: "written" }).catch(() => undefined);
  };
  return {
    // Each thread has its next job waiting while this one measures the last.
    width: 2 * size,
    places: size,
    async run(job: Job): Promise<Answer> {
      for (let attempt = 1; ; attempt++) {
        try {
          return counted(await pool.run(job, { name: "shared", signal: stop.signal }));
        } catch (error) {
          if (attempt < ATTEMPTS && !stop.signal.aborted) continue;
          revive();
          return { code: "worker-lost", message: `Its worker ended: ${messageOf(error)}` };
        }
      }
    },
    close: async () => stop.abort(),
  };
}
