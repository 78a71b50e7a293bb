// A long sweep's memory, printed as JSON. It takes a process of its own, since what other work had left there could
// hide a leak. The arguments are the number of workers and the numbers of runs after which to look.
import { setTimeout as sleep } from "node:timers/promises";
import * as emt from "../../dist/src/index.js";
import { compilations } from "../../dist/src/solver/kernel/wasm-kernel.js";
import { ladder, vary } from "./sweep-ladder.mjs";

const [workers, ...looks] = process.argv.slice(2).map(Number);
const marks = [];
let [count, recorded] = [0, 0];
await emt.sweep(ladder(2), {
  ...{ vary, workers, runs: looks.at(-1), step: 1e-5, duration: 0.1 },
  async measure(run) {
    // Every signal is read, so every signal is kept.
    for (const name of run.signals) recorded += run.signal(name).values.byteLength;
    if (looks.includes(++count)) {
      globalThis.gc();
      await sleep(50);
      marks.push(process.memoryUsage());
    }
    return emt.peak(run.signal("v(n1)"));
  },
});
console.log(JSON.stringify({ marks, recorded, compilations: compilations.count }));
