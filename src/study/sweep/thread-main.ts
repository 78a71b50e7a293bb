// The entry of a worker thread. The whole library is loaded, so that every built-in model is declared.
import "../../index.js";
import { toExactJson } from "../../formats/exact-json.js";
import { type Answer, type Job, perform } from "./study.js";

/** Redis takes no value above 512 MB, and text is a third longer than the samples. */
const MOST_SENT_BYTES = 350e6;

/** Does a job from the parent, and gives the samples in shared memory. */
export const shared = (job: Job): Answer => perform(job, false);

/** Does a job from the queue, and gives the answer as exact JSON. */
export function written(job: Job): string {
  const answer = perform(job, true);
  const columns = "code" in answer ? [] : answer.recording.columns;
  const bytes = columns.reduce((sum, { values }) => sum + values.byteLength, 0);
  if (bytes <= MOST_SENT_BYTES) return toExactJson(answer);
  const message = `The run's ${Math.round(bytes / 1e6)} MB are too much for Redis. Keep less, with record, every or from.`;
  return toExactJson({ code: "too-large", message });
}
