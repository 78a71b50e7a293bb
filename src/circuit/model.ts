import type { Builder } from "./builder.js";
import { alternatives, EmtError, listed, quoted } from "./errors.js";
import { type Declarations, type Given, isDeclared, readParameters, type Values } from "./parameters.js";
import { type Part, readTerminal, type Terminal } from "./part.js";

/** The nodes of each terminal, by its name. */
export type Nodes<T extends readonly string[]> = { readonly [K in T[number]]: readonly string[] };

/** Everything about one kind of part. */
export interface Model<
  T extends readonly string[] = readonly string[],
  D extends Declarations = Declarations,
  S = string,
> {
  /** The name of the kind, as parts and messages show it. */
  readonly kind: string;
  /** One sentence, for the reference. */
  readonly summary?: string;
  /** The names of the terminals, in the order of the arguments. */
  readonly terminals: T;
  /** Declared with the functions of `parameter`. */
  readonly parameters: D;
  /** The parameter that a bare value stands for, as in `resistor("R1", "a", "b", 10)`. */
  readonly shorthand?: S;
  /** Sets of parameters of which at most one may be given. */
  readonly exclusive?: readonly (readonly string[])[];
  /** The signals `part.name` that it offers. */
  readonly outputs?: Readonly<Record<string, { readonly unit: string; readonly meaning: string }>>;
  /** @internal The terminals of a part that takes its nodes among its parameters, as a transformer does. */
  terminalsIn?(values: Values<D>): Part["terminals"];
  /** Checks what the declarations cannot, as the part is made. Throws an `EmtError`. */
  check?(name: string, nodes: Nodes<T>, values: Values<D>): void;
  /** Adds the part to the solver. */
  build(builder: Builder, nodes: Nodes<T>, values: Values<D>): void;
}

type Argument<D extends Declarations, S> =
  Given<D> | (S extends keyof Given<D> ? Exclude<Given<D>[S], undefined> : never);
type LastArgument<D extends Declarations, S> =
  object extends Given<D> ? [parameters?: Argument<D, S>] : [parameters: Argument<D, S>];

/** Makes parts of one kind: `kind(name, terminals…, parameters)`. */
export interface PartMaker<T extends readonly string[], D extends Declarations, S = never> {
  /** Checks the arguments, and gives a frozen part. */
  (name: string, ...rest: [...{ [K in keyof T]: Terminal }, ...LastArgument<D, S>]): Part;
  /** @internal */
  readonly model: Model;
}

// A part keeps the very model that made it, so running a cell that defines a kind again changes no earlier part.
// A part that has been through JSON or a worker finds the first model of its kind.
const modelsByPart = new WeakMap<Part, Model>();
const modelsByKind = new Map<string, Model>();
let builtIn = new Set<Model>();

/** Notes that the models declared so far are the library's own. */
export function closeBuiltInModels(): void {
  builtIn = new Set(modelsByKind.values());
}

export const isBuiltIn = (part: Part): boolean => builtIn.has(modelOf(part));

function checkModel(model: Model): void {
  const { kind, terminals, parameters, shorthand, exclusive = [], check, build }: Partial<Model> = model ?? {};
  const isNames = (names: unknown): boolean => Array.isArray(names) && names.every((name) => typeof name === "string");
  const declared = parameters && Object.values(parameters).every(isDeclared);
  if (typeof kind !== "string" || !isNames(terminals) || !declared || typeof build !== "function") {
    throw new EmtError(
      "bad-model",
      "defineModel needs a kind, a list of terminals, declared parameters and a build function.",
    );
  }
  const refuse = (field: string, rule: string): never => {
    throw new EmtError("bad-model", `In the model ${quoted(kind)}, ${field} must be ${rule}.`);
  };
  if (check !== undefined && typeof check !== "function") refuse("check", "a function");
  if (!Array.isArray(exclusive) || !exclusive.every(isNames)) refuse("exclusive", "lists of names, in a list");
  if (shorthand !== undefined && !Object.keys(parameters).includes(shorthand))
    refuse("shorthand", "the name of one of its parameters");
}

/** Declares a kind of part, and gives the function that makes one. The built-in parts are made this way. */
export function defineModel<
  const T extends readonly string[],
  D extends Declarations,
  S extends keyof D & string = never,
>(declaration: Model<T, D, S>): PartMaker<T, D, S> {
  const model = declaration as unknown as Model;
  checkModel(model);
  const { kind, terminals, shorthand } = model;
  if (!modelsByKind.has(kind)) modelsByKind.set(kind, model);
  const make = (name: string, ...rest: unknown[]): Part => {
    if (rest.length > terminals.length + 1 || rest.length < terminals.length) {
      const form = ["name", ...terminals, "parameters"].join(", ");
      throw new EmtError(
        "bad-part",
        `${kind} takes (${form}), and ${quoted(name)} was given ${rest.length + 1} arguments.`,
      );
    }
    const last = rest[terminals.length];
    const bare = shorthand !== undefined && last !== undefined && (typeof last !== "object" || Array.isArray(last));
    const nodes = Object.fromEntries(terminals.map((terminal, k) => [terminal, rest[k]]));
    return makePart(model, name, nodes, bare ? { [shorthand]: last } : last);
  };
  return Object.assign(make, { model }) as unknown as PartMaker<T, D, S>;
}

/** Checks a part's name, terminals and parameters against its model. */
export function makePart(model: Model, name: string, nodes: Readonly<Record<string, unknown>>, given: unknown): Part {
  if (typeof name !== "string" || name === "" || name !== name.trim()) {
    throw new EmtError(
      "bad-name",
      `A ${model.kind}'s name is ${quoted(name)}. Give it text, with no space at either end.`,
    );
  }
  const ends = model.terminals.map((key) => [key, readTerminal(nodes[key], `${name}'s terminal "${key}"`)]);
  const parameters = readParameters(name, model.parameters, given);
  const terminals = Object.freeze({ ...Object.fromEntries(ends), ...model.terminalsIn?.(parameters) });
  for (const keys of model.exclusive ?? []) {
    const both = keys.filter((key) => parameters[key] !== undefined);
    if (both.length > 1)
      throw new EmtError("conflicting-parameters", `${name} has ${listed(both)}. Give only one of them.`);
  }
  model.check?.(name, terminals, parameters);
  const part = Object.freeze({ kind: model.kind, name, terminals, parameters });
  modelsByPart.set(part, model);
  return part;
}

export function modelOf(part: Part): Model {
  const model = modelsByPart.get(part) ?? modelsByKind.get(part.kind);
  if (model) return model;
  throw new EmtError(
    "unknown-kind",
    `${part.name} is of the unknown kind ${quoted(part.kind)}.${alternatives(part.kind, modelsByKind.keys())}`,
  );
}

/** The part itself if a model made it; a checked copy if it came as data. */
export function checked(part: Part): Part {
  return modelsByPart.has(part) ? part : makePart(modelOf(part), part.name, part.terminals ?? {}, part.parameters);
}
