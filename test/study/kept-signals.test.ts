// A sweep's runs keep only the samples that are read. Nothing that `measure` sees may depend on that.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import * as emt from "../../src/index.js";
import { Simulation } from "../../src/solver/simulation.js";
import { simulateKeeping } from "../../src/study/simulate.js";
import { rigOf, SAMPLE_PARTS } from "../limits/every-part.js";
import { scratch } from "../support/scratch.js";
import { converter, series, seriesPeak } from "./circuits.js";

const timing = { duration: 1e-3, step: 1e-6 };
const resistances = Array.from({ length: 12 }, (_, k) => 1 + k / 4);
const damped = { ...timing, vary: { "Z.R": resistances } };
const alone = (R) => emt.simulate(series.with({ "Z.R": R }), timing);

/** Gives the number of runs that this thread has made since. */
function countRuns() {
  const spy = vi.spyOn(Simulation.prototype, "end");
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.length;
}

test("any choice of signals is kept bit for bit, and the others take no memory", () => {
  const options = { duration: 2e-3, step: 5e-6, every: 3 };
  const whole = emt.simulate(converter, options);
  const property = fc.property(fc.subarray([...whole.signals]), (keep) => {
    const { recording, events } = simulateKeeping(converter, options, { keep });
    expect(events).toEqual(whole.events);
    for (const { name, values } of recording.columns)
      expect(values).toEqual(keep.includes(name) ? whole.signal(name).values : new Float64Array(0));
  });
  fc.assert(property, { seed: 1, numRuns: 8 });
});

describe.each([1, 2])("with %i workers", (workers) => {
  test("a measure that always reads the same signals has no run repeated", async () => {
    const made = countRuns();
    const measure = (run) => ({ peak: emt.peak(run.signal("v(b)")), drop: run.signal("v(a,b)").values[0] });
    const table = await emt.sweep(series, { ...damped, workers, measure });
    expect(made()).toBe(workers === 1 ? resistances.length : 0);
    for (const row of table.rows()) {
      expect(row.peak).toBeCloseTo(seriesPeak(row["Z.R"], 1e-5), 4);
      expect(row.drop).toBeCloseTo(1, 9);
    }
  });

  test("a signal that only later runs read is right, and only the first of them is repeated", async () => {
    const nameFor = (R) => (R < 2.5 ? "v(b)" : R < 3.2 ? "i(Z)" : "i(C)");
    const expected = resistances.map((R) => emt.peak(alone(R).signal(nameFor(R))));
    const made = countRuns();
    const measure = (run, values) => emt.peak(run.signal(nameFor(values["Z.R"])));
    const table = await emt.sweep(series, { ...damped, workers, measure });
    expect([...table.column("value")]).toEqual(expected);
    // Answers that arrive together may each be repeated.
    expect(workers === 1 ? [resistances.length + 1] : [1, 2, 3, 4]).toContain(made());
  });

  test("a run that is kept for later is the whole of what simulate gives", async () => {
    const runs = new Map();
    await emt.sweep(series, { ...damped, workers, measure: (run, values) => runs.set(values["Z.R"], run).size });
    const path = scratch();
    const saved = (run, name) => run.save(path(name)).then(() => readFileSync(path(name), "utf8"));
    const hash = async (run) => /circuit and settings (\w+)/.exec(await saved(run.signal("v(a,b)"), "a.svg"))[1];
    for (const [R, run] of runs) expect(await saved(run, "a.csv")).toBe(await saved(alone(R), "b.csv"));
    expect(await hash(runs.get(3))).toBe(await hash(alone(3)));
  });

  test("a measure that writes over its run spoils no other", async () => {
    const measure = async (run) => {
      const wave = run.signal("v(b)");
      await new Promise((resolve) => setTimeout(resolve, 2));
      const row = { end: run.time.at(-1), peak: emt.peak(wave) };
      for (const array of [run.time, wave.values]) array.fill(7);
      return row;
    };
    for (const row of (await emt.sweep(series, { ...damped, workers, measure })).rows()) {
      expect(row.end).toBeCloseTo(1e-3, 12);
      expect(row.peak).toBeCloseTo(seriesPeak(row["Z.R"], 1e-5), 4);
    }
  });

  test("every array that measure can reach is ordinary memory, so a clone of it is a copy", async () => {
    const measure = (run) => {
      const wave = () => run.signal("v(b)");
      const holders = [wave(), { ...wave() }, wave().slice(0, 5e-4), wave().named("x"), wave().times(2)];
      holders.push(run.signal("v(a,b)"), emt.rms(wave(), { frequency: 5000 }), emt.recording([wave()]).signal("v(b)"));
      const arrays = [run.time, ...holders.flatMap(({ time, values }) => [time, values])];
      for (const array of arrays) structuredClone(array).fill(7);
      structuredClone(wave()).values.fill(7);
      const ordinary = arrays.every(({ buffer }) => buffer instanceof ArrayBuffer);
      return { ordinary, end: run.time.at(-1), peak: emt.peak(wave()) };
    };
    for (const row of (await emt.sweep(series, { ...damped, workers, measure })).rows()) {
      expect(row).toMatchObject({ ordinary: 1, end: expect.closeTo(1e-3, 12) });
      expect(row.peak).toBeCloseTo(seriesPeak(row["Z.R"], 1e-5), 4);
    }
  });

  test("measurements are those of simulate's run, before and after measure changes its samples", async () => {
    const numbers = (wave) => [
      ...[emt.peak, emt.peakTime, emt.mean, emt.rateOfRise].map((of) => of(wave, { from: 1e-4 })),
      emt.overshoot(wave, { final: wave.at(1e-3) }),
      emt.ringdown(wave).frequency,
      wave.at(5e-4),
    ];
    const measure = (run) => {
      const [wave, twin, replaced] = [1, 2, 3].map(() => run.signal("v(b)"));
      const before = numbers(wave);
      twin.values.forEach((value, k, values) => (values[k] = 3 * value));
      run.time.forEach((time, k, times) => (times[k] = 2 * time));
      replaced.values = replaced.values.map((value) => -value);
      const frozen = Object.freeze(run.signal("v(b)"));
      const all = [...before, ...[wave, replaced, frozen].flatMap(numbers), frozen.values === frozen.values];
      return { all: all.join() };
    };
    const table = await emt.sweep(series, { ...damped, workers, measure });
    expect(table.column("all")).toEqual(resistances.map((R) => measure(alone(R)).all));
  });

  test("a whole run in place of a waveform is named as the mistake", async () => {
    const sweeping = emt.sweep(series, { ...damped, workers, measure: emt.peak });
    await expect(sweeping).rejects.toThrow("not a whole recording");
  });

  test("a signal that nobody reads still fails its run by overflowing, but not by being huge", async () => {
    const circuit = emt.circuit("A brief overflow", [
      ...series.parts,
      emt.pulse("blip", { period: 1, delay: 1.005e-4, width: 5e-6 }),
      emt.gain("huge", { input: "blip", gain: 7e307 }),
      emt.currentSource("G", "gnd", "far", { signal: "huge" }),
      emt.resistor("R", "far", "gnd", 1),
    ]);
    const loads = [1e-3, 1e-3, 1e-3, 1e-3, 1e-3, 1, 10, 1e-3];
    const measure = (run) => emt.peak(run.signal("v(b)"));
    const table = await emt.sweep(circuit, { ...timing, vary: { "R.R": loads }, workers, measure });
    const peaks = loads.map((R) => (R === 10 ? NaN : expect.closeTo(seriesPeak(2, 1e-5), 3)));
    expect([...table.column("value")]).toEqual(peaks);
    const { error } = table.rows()[6];
    expect(error).toContain('"v(far)" became Infinity');
    expect(() => emt.simulate(circuit.with({ "R.R": 10 }), timing)).toThrow(error);
  });
});

test.each(SAMPLE_PARTS)("workers give every signal of a $name bit for bit", async ({ make, given }) => {
  const rig = rigOf(make(...given), (k) => ({ peak: 2 + k, phase: 70 * k, frequency: 130 }));
  const options = { step: 1e-4, duration: 4e-3 };
  const runs = new Map();
  const measure = (run, values) => runs.set(values["V0.R"], run) && emt.peak(run.signal(run.signals.at(-1)));
  const table = await emt.sweep(rig, { ...options, vary: { "V0.R": [1, 2, 3, 4] }, workers: 2, measure });
  expect(table.warnings.some((warning) => /in this process/.test(warning))).toBe(make.model.kind === "functionBlock");
  expect(runs.size).toBe(4);
  for (const [R, run] of runs) {
    const whole = emt.simulate(rig.with({ "V0.R": R }), options);
    expect(table.column("value")[R - 1]).toBe(emt.peak(whole.signal(whole.signals.at(-1))));
    expect([run.signals, run.events, run.warnings]).toEqual([whole.signals, whole.events, whole.warnings]);
    for (const name of whole.signals) expect(run.signal(name).values).toEqual(whole.signal(name).values);
  }
});

test("a model of the user's own is never run twice, since it may keep a state", async () => {
  let builds = 0;
  const tally = emt.defineModel({
    kind: "tally",
    terminals: [],
    parameters: {},
    build: () => void builds++,
  });
  const circuit = emt.circuit("Counted", [...series.parts, tally("T", {})]);
  const measure = (run, values) => emt.peak(run.signal(values["Z.R"] < 2 ? "v(b)" : "i(Z)"));
  await emt.sweep(circuit, { ...damped, workers: 1, measure });
  expect(builds).toBe(resistances.length);
});

/** What a script prints as JSON. It has a process of its own, and a `circuit` with many signals. */
function printedBy(lines) {
  const script = `
    import * as emt from "${new URL("../../dist/src/index.js", import.meta.url).href}";
    const loads = Array.from({ length: 100 }, (_, k) => emt.resistor("R" + k, "a", "gnd", 1));
    const circuit = emt.circuit("Loads", [emt.voltageSource("V", "a", "gnd", { dc: 1, R: 1 }), loads]);
    const vary = { "R0.R": emt.uniform(1, 2) };
    ${lines}`;
  return JSON.parse(String(execFileSync(process.execPath, ["--expose-gc", "--input-type=module", "-e", script])));
}

test("a waveform that is kept does not keep the rest of its run", () => {
  const counts = printedBy(`
    const [waves, others] = [[], []];
    const measure = (run) => {
      others.push(new WeakRef(run.signal("i(R1)").values));
      return waves.push(run.signal("v(a)"), run.signal("v(a)").times(2));
    };
    await emt.sweep(circuit, { vary, runs: 10, duration: 1e-3, step: 1e-5, workers: 1, measure });
    await new Promise(setImmediate);
    gc();
    console.log(JSON.stringify([waves.length, others.filter((other) => other.deref()).length]));`);
  expect(counts).toEqual([20, 0]);
});

test("samples in shared memory are freed, on both sides", () => {
  const [read, held] = printedBy(`
    const measure = (run) => ({
      read: 8 * run.time.length * run.signals.filter((name) => emt.peak(run.signal(name)) > 0).length,
      held: process.memoryUsage.rss(),
    });
    const table = await emt.sweep(circuit, { vary, runs: 200, duration: 0.02, step: 1e-6, workers: 2, measure });
    console.log(JSON.stringify([table.column("read").reduce((a, b) => a + b), Math.max(...table.column("held"))]));`);
  expect(read).toBeGreaterThan(3e9);
  expect(held).toBeLessThan(read / 3);
}, 60_000);
