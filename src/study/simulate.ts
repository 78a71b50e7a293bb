import { asMemoryError } from "../circuit/capacity.js";
import { type Circuit, requireCircuit } from "../circuit/circuit.js";
import { EmtError, listed } from "../circuit/errors.js";
import { fingerprint } from "../circuit/fingerprint.js";
import { startProgress } from "../circuit/progress.js";
import type { SwitchEvent } from "../circuit/switch-event.js";
import type { RecordingData } from "../results/recording.js";
import type { Assembly, Published } from "../solver/assembly.js";
import { assemble } from "../solver/builder.js";
import type { Kernel, Program } from "../solver/kernel/program.js";
import { wasmKernel } from "../solver/kernel/wasm-kernel.js";
import { restoreState, saveState } from "../solver/saved-state.js";
import { Simulation } from "../solver/simulation.js";
import { Recorder, type Storage } from "./recorder.js";
import { Run } from "./run.js";
import { type Grid, gridOf, readSettings, type Settings, type SimulateOptions, timesOf } from "./settings.js";
import { Snapshot, stateOf } from "./snapshot.js";

/** Milliseconds between looks at the progress bar, the interrupt and the health of the solution. */
const GLANCE = 40;

/**
 * Runs a circuit: `simulate(c, { duration: 0.1, step: "10 µs" })`.
 * By default it starts from zero, and records every node voltage, part current and output.
 */
export function simulate(circuit: Circuit, options?: SimulateOptions): Run {
  return simulateWith(wasmKernel, circuit, options);
}

/** @internal `simulate`, on a kernel of your choice. */
export function simulateWith(
  makeKernel: (program: Program) => Kernel,
  circuit: Circuit,
  options?: SimulateOptions,
): Run {
  const settings = readSettings("simulate", requireCircuit(circuit, "simulate"), options);
  try {
    const { recording, grid, events, snapshot } = solve(makeKernel, circuit, settings);
    return new Run(
      { ...recording, time: timesOf(grid), provenance: provenanceOf(circuit, settings) },
      events,
      snapshot,
    );
  } catch (error) {
    throw asMemoryError(error);
  }
}

/** @internal What a run leaves. A signal that was not kept has no values. */
export interface Solved {
  readonly recording: Omit<RecordingData, "time" | "provenance">;
  readonly grid: Grid;
  readonly events: readonly SwitchEvent[];
  readonly snapshot: Snapshot;
}

/** @internal The very run that `simulate` makes, whichever of its samples are kept. */
export function simulateKeeping(circuit: Circuit, options: SimulateOptions, storage: Storage): Solved {
  try {
    return solve(wasmKernel, circuit, readSettings("simulate", circuit, options), storage);
  } catch (error) {
    // The error is to name the signal that `simulate` would.
    if (storage.keep && error instanceof EmtError && error.code === "diverged")
      return simulateKeeping(circuit, options, { ...storage, keep: undefined });
    throw asMemoryError(error);
  }
}

function solve(
  makeKernel: (program: Program) => Kernel,
  circuit: Circuit,
  settings: Settings,
  storage?: Storage,
): Solved {
  const { start, step } = settings;
  if (circuit.parts.length === 0) throw new EmtError("bad-circuit", "The circuit has no parts.");
  const assembly = assemble(circuit.parts, step, circuit.frequency);
  const entries = chosen(assembly, settings.record);
  const grid = gridOf(settings);
  const recorder = new Recorder(entries, grid, storage);

  const simulation = new Simulation(assembly, settings, makeKernel);
  recorder.attach(simulation.network.x);
  if (start instanceof Snapshot) restoreState(simulation.stepper, stateOf(start));
  else simulation.begin(start);
  if (start === "steady") warnOfNonlinearParts(assembly);
  timeLoop(simulation, recorder, settings, circuit.name);
  simulation.end();
  const snapshot = new Snapshot(saveState(simulation.stepper));
  simulation.network.kernel.release();

  const columns = entries.map(({ name, unit }, k) => ({ name, unit, values: recorder.columns[k] }));
  const warnings = [...circuit.warnings, ...assembly.warnings];
  const recording = { columns, title: circuit.name, frequency: circuit.frequency, warnings };
  return { recording, grid, events: simulation.stepper.log.events, snapshot };
}

/** @internal Gives the hash of a run's circuit and settings. */
export function provenanceOf({ parts, frequency }: Circuit, settings: Settings): () => string {
  const { start } = settings;
  return () => fingerprint([parts, frequency, settings, start instanceof Snapshot && stateOf(start)]);
}

function chosen(assembly: Assembly, names: readonly string[] | undefined): Published[] {
  if (!names) return assembly.usual();
  const found = names.flatMap((name) => assembly.findAll(name, "record names"));
  return [...new Map(found.map((entry) => [entry.name, entry])).values()];
}

function warnOfNonlinearParts(assembly: Assembly): void {
  for (const [how, [...names]] of assembly.nonlinear) {
    assembly.warnings.add(
      `${listed(names)} ${names.length > 1 ? "have no linear steady state. Each" : "has no linear steady state. It"} was started ${how}.`,
    );
  }
}

function timeLoop(
  simulation: Simulation,
  recorder: Recorder,
  { first, steps, firstKept, every }: Settings,
  label: string,
): void {
  const progress = startProgress(label);
  try {
    if (firstKept === first) recorder.record();
    let untilKept = firstKept === first ? every : firstKept - first;
    for (let done = 0, batch = 16; done < steps;) {
      const began = performance.now();
      const count = Math.min(batch, steps - done);
      untilKept = takeSteps(simulation, recorder, count, untilKept, every);
      done += count;
      simulation.checkNetwork();
      progress.update(done / steps);
      batch = Math.ceil(Math.min(4 * batch, 1e6, (batch * GLANCE) / (performance.now() - began)));
    }
    recorder.flush();
  } finally {
    progress.close();
  }
}

function takeSteps(
  simulation: Simulation,
  recorder: Recorder,
  count: number,
  untilKept: number,
  every: number,
): number {
  for (let k = 0; k < count; k++) {
    simulation.advance();
    if (--untilKept > 0) continue;
    recorder.record();
    untilKept = every;
  }
  return untilKept;
}
