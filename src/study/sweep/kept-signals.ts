// Which samples the runs of a study keep. To allocate and collect samples that nobody reads can take longer than the
// steps do, and it takes the cores that the workers need. So runs keep what earlier ones had read, and no more.
import { Run } from "../run.js";
import { readSettings, timesOf } from "../settings.js";
import { provenanceOf, type Solved } from "../simulate.js";
import { sharedSamples } from "./shared-samples.js";
import { type Changes, solveStudy, type Study } from "./study.js";

/** Whatever is derived from a run keeps this closure, so it is made apart from those that hold the run's samples. */
function provenanceIn(study: Study, changes: Changes): () => string {
  return () => {
    const circuit = study.circuit.with(changes);
    return provenanceOf(circuit, readSettings("simulate", circuit, study.options))();
  };
}

/** Makes a study's `Run`s, and learns which of their signals are read. A run still offers all: it is repeated for them. */
export class KeptSignals {
  private readonly read = new Set<string>();
  private keeps: "all for now" | "those read" | "all" = "all for now";
  /** Only parts are varied, so all runs have the same times. */
  private time?: Float64Array;

  constructor(private readonly study: Study) {}

  /** Whether the next run that is measured will narrow what is kept. */
  get isLearning(): boolean {
    return this.keeps === "all for now";
  }

  /** From now on, runs keep every signal. */
  keepAll(): void {
    this.keeps = "all";
  }

  noteMeasured(): void {
    if (this.isLearning) this.keeps = "those read";
  }

  /** The signals that the next run is to keep, unless it is to keep all. */
  names(): readonly string[] | undefined {
    return this.keeps === "those read" ? [...this.read] : undefined;
  }

  /** Whether an earlier answer of `names` still holds all that is wanted. */
  fits(names: readonly string[] | undefined): boolean {
    return !names || (this.keeps === "those read" && names.length === this.read.size);
  }

  runOf({ recording, grid, events, snapshot }: Solved, changes: Changes): Run {
    const { study } = this;
    this.time ??= timesOf(grid, sharedSamples(grid.rows));
    let { columns } = recording;
    const valuesOf = (k: number): Float64Array => {
      if (columns[k].values.length === 0) {
        // What is read differs from run to run, so later runs keep all rather than be repeated.
        this.keepAll();
        ({ columns } = solveStudy(study, changes).recording);
      }
      this.read.add(columns[k].name);
      return columns[k].values;
    };
    const provenance = provenanceIn(study, changes);
    return new Run({ ...recording, time: this.time, provenance, valuesOf }, events, snapshot);
  }
}
