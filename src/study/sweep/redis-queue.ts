// A sweep's end of the queue.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { EmtError } from "../../circuit/errors.js";
import { fromExactJson } from "../../formats/exact-json.js";
import { software } from "../../version.js";
import { addressOf, answersKey, bullmq, connect, QUEUE, type QueuedJob } from "./redis-connection.js";
import { type Answer, messageOf, type Workers } from "./study.js";

/** After this many seconds with no answer, the sweep looks for failed jobs, and for workers. */
const QUIET_SECONDS = 2;
const COMMAND_MILLISECONDS = 60_000;
const CLOSE_MILLISECONDS = 1000;
/** How long the queue keeps a failed job whose sweep has gone. */
const FAILED_SECONDS = 3600;

/** The workers that serve a Redis server's queue, with `width` jobs under way. */
export async function redisWorkers(url: string, width: number): Promise<Workers> {
  // A server that comes back may have lost the jobs, so a broken connection ends the sweep.
  const options = { retryStrategy: (): null => null, commandTimeout: COMMAND_MILLISECONDS };
  const connection = await connect(url, options);
  const listener = await connect(url, options).catch((error: unknown) => {
    connection.disconnect();
    throw error;
  });
  const queue = new (bullmq().Queue)<QueuedJob>(QUEUE, { connection });
  const [sweep, version] = [randomUUID(), software()];
  const pending = new Map<string, { resolve(answer: Answer): void; reject(error: unknown): void }>();
  let [count, closed, hasWarned] = [0, false, false];
  let lost: EmtError | undefined;

  const fail = (cause: unknown): void => {
    lost ??= new EmtError(
      "redis-unreachable",
      `Redis at ${addressOf(url)} failed during the runs: ${messageOf(cause)}`,
    );
    for (const { reject } of pending.values()) reject(lost);
  };
  // A job that was thought lost may be answered twice. Only the first answer finds anyone waiting.
  const settle = (id: string, answer: () => Answer): void => {
    pending.get(id)?.resolve(answer());
    pending.delete(id);
  };
  const lookAround = async (): Promise<void> => {
    for (const job of await queue.getFailed()) {
      if (!job?.id || !pending.has(job.id)) continue;
      settle(job.id, () => ({ code: "worker-lost", message: `Its worker ended: ${job.failedReason}` }));
      await job.remove();
    }
    if (hasWarned || (await queue.getWorkersCount().catch(() => 1)) > 0) return;
    hasWarned = true;
    console.warn(`Waiting for a worker. Start one with: emtlab worker --redis ${addressOf(url)}`);
  };
  const listen = async (): Promise<void> => {
    while (!closed) {
      const [, text] = (await listener.blpop(answersKey(sweep), QUIET_SECONDS)) ?? [];
      if (text === undefined) await lookAround();
      else settle(text.slice(0, text.indexOf(" ")), () => fromExactJson(text.slice(text.indexOf(" "))));
    }
  };
  queue.on("error", fail);
  listen().catch(fail);

  return {
    width,
    places: width,
    run: (job) =>
      new Promise((resolve, reject) => {
        if (lost) return reject(lost);
        const jobId = `${sweep}-${count++}`;
        pending.set(jobId, { resolve, reject });
        const keeping = { removeOnComplete: true, removeOnFail: { age: FAILED_SECONDS } };
        queue.add("run", { ...job, sweep, software: version }, { jobId, ...keeping }).catch(fail);
      }),
    async close() {
      closed = true;
      const removals = [...pending.keys()].map((id) => queue.remove(id));
      const tidied = Promise.allSettled([...removals, connection.del(answersKey(sweep))]).then(() => queue.close());
      await Promise.race([tidied.catch(() => undefined), sleep(CLOSE_MILLISECONDS, undefined, { ref: false })]);
      for (const client of [listener, connection]) if (client.status !== "end") client.disconnect();
    },
  };
}
