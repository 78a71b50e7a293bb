// Sweeps: the gain from a second core, memory over many runs, and compilations. The gain is in wall time, so it needs
// two idle cores.
import { execFileSync } from "node:child_process";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import * as emt from "../../dist/src/index.js";
import { bridge } from "./converters.bench.mjs";
import { ladder, vary } from "./sweep-ladder.mjs";
import { baselineCopies, show } from "./timing.mjs";

/** The target holds from the short runs up. */
const [SHORT_MILLISECONDS, LONG_MILLISECONDS] = [50, 250];

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function milliseconds(work) {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

async function speedRows(name, circuit, signal, given) {
  const options = { ...given, duration: 0.5, measure: (run) => emt.peak(run.signal(signal)) };
  const each = async (workers, runs) =>
    (await milliseconds(() => emt.sweep(circuit, { ...options, workers, runs }))) / runs;
  // Runs get quicker as the engine warms up, so their length is set from the quickest.
  let perSecond = Infinity;
  for (let round = 0; round < 8; round++) {
    perSecond = Math.min(perSecond, (await each(1, 10)) / options.duration);
    options.duration = (1.15 * SHORT_MILLISECONDS) / perSecond;
  }
  const first = await each(2, 60);
  const rows = [];
  for (const length of [SHORT_MILLISECONDS, LONG_MILLISECONDS]) {
    options.duration = (1.15 * length) / perSecond;
    const runs = 1500 / length;
    // A shared machine's speed drifts, so each gain is from timings that follow one another.
    const [times, busy, ours, theirs] = [[], [], [], []];
    for (let round = 0; round < 9; round++) {
      const began = process.cpuUsage();
      times.push(await each(1, runs));
      const { user, system } = process.cpuUsage(began);
      busy.push((user + system) / 1e3 / runs / times[round]);
      ours.push(times[round] / (await each(2, 2 * runs)));
      theirs.push((await baselineCopies(1)) / (await baselineCopies(2)));
    }
    const steps = `${Math.round(options.duration / options.step / 1e3)},000`;
    const cold = length === SHORT_MILLISECONDS ? show(median(times) / first) : "";
    const [time, cores, gain, gainOfC] = [times, busy, ours, theirs].map((values) => show(median(values)));
    rows.push([name, steps, time, gain, "≥ 1.7", cold, cores, gainOfC]);
  }
  return rows;
}

function memoryRows(workers) {
  const script = join(import.meta.dirname, "sweep-memory.mjs");
  const printed = execFileSync(process.execPath, ["--expose-gc", script, workers, 2000, 6000, 10_000]);
  const { marks, recorded, compilations } = JSON.parse(String(printed));
  const megabytes = (bytes) => (bytes / 1e6).toFixed(0);
  const [resident, heap] = ["rss", "heapUsed"].map((kind) => marks.map((mark) => megabytes(mark[kind])).join(" → "));
  const where = workers > 1 ? "on two workers" : "in process";
  return [
    [
      `Memory after 2,000, 6,000 and 10,000 runs ${where}, which record ${megabytes(recorded)} MB`,
      `${resident} MB (heap ${heap})`,
      "flat",
    ],
    ...(workers > 1 ? [] : [["Compilations in those runs", String(compilations), "1"]]),
  ];
}

export default async () => [
  {
    title: `The gain from two workers against one, on ${availableParallelism()} cores`,
    header: ["circuit", "steps", "ms a run", "gain", "target", "first sweep", "cores busy with one", "gain of C"],
    rows: [
      ...(await speedRows("ladder", ladder(50), "v(n1)", { vary, step: 1e-5, record: "v(n1)" })),
      ...(await speedRows("ladder, with no record option", ladder(50), "v(n1)", { vary, step: 1e-5 })),
      ...(await speedRows("six-pulse bridge", emt.circuit("A rectifier", bridge.parts, { frequency: 60 }), "i(B.dc)", {
        vary: { "B.alpha": emt.uniform(20, 40) },
        step: bridge.step,
        record: "i(B.dc)",
      })),
    ],
  },
  {
    title: "Long sweeps",
    header: ["Measure", "Result", "Target"],
    rows: [...memoryRows(1), ...memoryRows(2)],
  },
];
