// Sweeps: the gain from a second core, memory over many runs, and compilations. The gain is in wall time, so it needs
// two idle cores.
import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import * as emt from "../../dist/src/index.js";
import { compilations } from "../../dist/src/solver/kernel/wasm-kernel.js";
import { bridge } from "./converters.bench.mjs";
import { baselineCopies, show } from "./timing.mjs";

/** The target holds from the short runs up. */
const [SHORT_MILLISECONDS, LONG_MILLISECONDS] = [50, 250];

const ladder = (sections) =>
  emt.circuit("Energizing a ladder", [
    emt.voltageSource("V", "s", "gnd", { peak: 1e3, frequency: 60, R: 1 }),
    emt.breaker("CB", "s", "n0", { closeAt: 0 }),
    Array.from({ length: sections }, (_, k) => [
      emt.branch(`Z${k}`, `n${k}`, `n${k + 1}`, { R: 0.1, L: 1e-3 }),
      emt.capacitor(`C${k}`, `n${k + 1}`, "gnd", 1e-6),
    ]),
  ]);
const vary = { "CB.closeAt": emt.uniform(0, 1e-3), "C0.C": emt.normal(1e-6, 1e-8) };
const measure = (run) => emt.peak(run.signal("v(n1)"));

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

async function memoryRows(workers) {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const marks = [];
  let [count, recorded] = [0, 0];
  const before = compilations.count;
  await emt.sweep(ladder(2), {
    ...{ vary, workers, runs: 10_000, step: 1e-5, duration: 0.01 },
    async measure(run) {
      // Every signal is read, so every signal is kept.
      for (const name of run.signals) recorded += run.signal(name).values.byteLength;
      if ([2000, 10_000].includes(++count)) {
        collect();
        await sleep(50);
        marks.push(process.memoryUsage());
      }
      return measure(run);
    },
  });
  const megabytes = (bytes) => (bytes / 1e6).toFixed(0);
  const [resident, heap] = ["rss", "heapUsed"].map((kind) => marks.map((mark) => megabytes(mark[kind])).join(" → "));
  const where = workers > 1 ? "on two workers" : "in process";
  return [
    [
      `Memory after 2,000 and 10,000 runs ${where}, which record ${megabytes(recorded)} MB`,
      `${resident} MB (heap ${heap})`,
      "flat",
    ],
    ...(workers > 1 ? [] : [["Compilations in those runs", String(compilations.count - before), "1"]]),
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
    rows: [...(await memoryRows(1)), ...(await memoryRows(2))],
  },
];
