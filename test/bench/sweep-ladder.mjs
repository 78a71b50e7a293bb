// The circuit of the sweep benchmarks, and what they vary.
import * as emt from "../../dist/src/index.js";

export const ladder = (sections) =>
  emt.circuit("Energizing a ladder", [
    emt.voltageSource("V", "s", "gnd", { peak: 1e3, frequency: 60, R: 1 }),
    emt.breaker("CB", "s", "n0", { closeAt: 0 }),
    Array.from({ length: sections }, (_, k) => [
      emt.branch(`Z${k}`, `n${k}`, `n${k + 1}`, { R: 0.1, L: 1e-3 }),
      emt.capacitor(`C${k}`, `n${k + 1}`, "gnd", 1e-6),
    ]),
  ]);

export const vary = { "CB.closeAt": emt.uniform(0, 1e-3), "C0.C": emt.normal(1e-6, 1e-8) };
