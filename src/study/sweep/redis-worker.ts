// A worker's end of the queue. Runs take place in threads, so that this one is free to renew the jobs' locks.
import { toExactJson } from "../../formats/exact-json.js";
import { software } from "../../version.js";
import { answersKey, bullmq, connect, QUEUE, type QueuedJob } from "./redis-connection.js";
import { poolOf } from "./threads.js";

/** A dead worker's jobs go to another after about this long. A false alarm only repeats a run. */
const LOCK_MILLISECONDS = 4000;
/** How many workers a job may outlive. */
const MOST_STALLS = 3;
/** How long answers wait for a sweep that has gone. */
const ANSWER_SECONDS = 3600;

/** Does the queue's jobs, `threads` at a time. Gives the function that ends it once its present jobs are done. */
export async function serveQueue(
  url: string,
  threads: number,
  report: (error: Error) => void,
): Promise<() => Promise<void>> {
  const connection = await connect(url, {});
  const version = software();
  const answer = async ({ study, changes, keep, software: theirs }: QueuedJob): Promise<string> => {
    if (theirs === version) return poolOf(threads).run({ study, changes, keep }, { name: "written" });
    const message = `The sweep is from ${theirs}, and a worker has ${version}. Install one version on both.`;
    return toExactJson({ code: "version-mismatch", message });
  };
  const worker = new (bullmq().Worker)<QueuedJob>(
    QUEUE,
    async ({ id, data }) => {
      const key = answersKey(data.sweep);
      const text = `${id} ${await answer(data)}`;
      const replies = await connection.multi().rpush(key, text).expire(key, ANSWER_SECONDS).exec();
      for (const [error] of replies ?? []) if (error) throw error;
    },
    {
      connection,
      concurrency: threads,
      lockDuration: LOCK_MILLISECONDS,
      stalledInterval: LOCK_MILLISECONDS / 4,
      maxStalledCount: MOST_STALLS,
    },
  );
  worker.on("error", report);
  await worker.waitUntilReady();
  return async () => {
    await worker.close(connection.status !== "ready");
    connection.disconnect();
  };
}
